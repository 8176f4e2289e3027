"""Edits, saving and the page's data, without a browser."""

import base64
import codecs
import subprocess
import sys
import zlib

import numpy as np
import pytest

from precut.cli.viewer.document import Document
from precut.cli.viewer.map_data import chosen_cells
from precut.cli.viewer.session import Session
from precut.engine import Job, Refused, correct
from precut.engine.iso.reading.source import Source
from precut.engine.simulation.stock.verifier import Setup

PLAIN = "G21 G90 G17\nG0 X0. Y0. Z5.\nG1 X500. F200.\nM30\n"
WARM = {"temp": 30, "material": "6061"}


def unpacked(value):
    data = zlib.decompress(base64.b64decode(value["data"]))
    return data.decode().split("\n") if value["packed"] == "lines" else np.frombuffer(data, value["packed"])


def session_of(path, output=None, machine="fanuc-mill", **job):
    return Session(path, Job(machine=machine, **job), Setup(), output)


@pytest.mark.parametrize("ending", ["\n", "\r\n", "\r", "\r\r\n", "\n\r\r"])
@pytest.mark.parametrize(
    ("mark", "encoding", "comment"),
    [
        (b"", "ascii", "(CUT)"),
        (codecs.BOM_UTF8, "utf-8", "(Ø6)"),
        (codecs.BOM_UTF16_LE, "utf-16-le", "(외경)"),
        (b"", "cp949", "(외경 가공)"),
        (b"", "cp1251", "(Фреза)"),
        (b"", "latin-1", "(Fräser)"),
    ],
)
def test_edits_keep_the_form_of_the_file(mark, encoding, comment, ending):
    def file(*lines):
        return mark + "".join(line + ending for line in lines).encode(encoding)

    original = file(comment, "G0 X1. ", "G1 X2.", "M30")
    document = Document(Source.of(original))
    document.delete(0)
    document.replace(1, f"G1 X3. {comment}")
    document.insert(0, "G21")
    document.insert(4, "%")
    edited = file("G21", "G0 X1. ", f"G1 X3. {comment}", "M30", "%")
    assert document.raw == edited
    while document.can_undo:
        document.undo()
    assert document.raw == original
    while document.can_redo:
        document.redo()
    assert document.raw == edited


@pytest.mark.parametrize(
    ("before", "edit", "after"),
    [
        (b"A\nB\r\nC\n", ("replace", 1, "X"), b"A\nX\r\nC\n"),
        (b"A\nB\r\nC\n", ("insert", 1, "X"), b"A\nX\r\nB\r\nC\n"),
        (b"A\r\nB", ("insert", 2, "X"), b"A\r\nB\r\nX"),
        (b"A\r\nB\x1a", ("replace", 1, "X"), b"A\r\nX\x1a"),
        (b"A\n\n\nB\n", ("delete", 1), b"A\n\nB\n"),
        (b"A\r\n\r\nB\r\n", ("replace", 1, "X"), b"A\r\nX\r\nB\r\n"),
        (b"A\r\n\r\nB\r\n", ("delete", 0), b"\r\nB\r\n"),
        (b"A\r\n\r\nB\r\n", ("delete", 1), b"A\r\nB\r\n"),
        (b"A\r\r\rB\r", ("delete", 0), b"\r\rB\r"),
    ],
)
def test_other_lines_keep_their_bytes(before, edit, after):
    document = Document(Source.of(before))
    getattr(document, edit[0])(*edit[1:])
    assert document.raw == after


@pytest.mark.parametrize(
    ("raw", "edit", "message"),
    [
        (b"G0 X1.\n", ("replace", 0, "(Ø6)"), "ASCII, which cannot hold 'Ø'"),
        ("(Fräser)\n".encode("latin-1"), ("insert", 0, "(외경)"), "LATIN-1"),
        (b"G0 X1.\n", ("replace", 0, "G0\nX1."), "line break"),
        (b"G0 X1.\n", ("replace", 0, "X" * 5000), "longer than"),
        (b"G0 X1.\n", ("replace", -1, "X1."), "no line"),
        (b"G0 X1.\n", ("delete", 0), "empty"),
        (b"G0 X1.\n", ("undo",), "nothing to undo"),
    ],
)
def test_an_impossible_edit_changes_nothing(raw, edit, message):
    document = Document(Source.of(raw))
    with pytest.raises(Refused, match=message):
        getattr(document, edit[0])(*edit[1:])
    assert document.raw == raw and not document.can_undo


def test_save_takes_a_free_name_and_keeps_it(write, tmp_path):
    session = session_of(write("part.nc", PLAIN))
    other = write("part-edited.nc", "made after the start")
    session.save(0)
    session.edit(0, "replace", 3, "G1 X400. F200.")
    assert session.is_unsaved
    session.save(1)
    assert not session.is_unsaved
    assert {path.name: path.read_text() for path in tmp_path.iterdir()} == {
        "part.nc": PLAIN,
        other.name: "made after the start",
        "part-edited-2.nc": PLAIN.replace("X500", "X400"),
    }


def test_a_named_output_is_replaced_unless_it_is_an_input(write, cli):
    program, output = write("part.nc", PLAIN), write("out.nc", "old")
    session_of(program, output).save(0)
    assert output.read_text() == PLAIN
    for command in (("view", "-o"), ("verify", "--html")):
        done = cli(command[0], program, command[1], program)
        assert done.exit_code == 2 and "never overwritten" in done.stderr


def test_the_corrected_program_is_what_correct_writes(write, tmp_path):
    program = write("part.nc", PLAIN)
    session_of(program, **WARM).save(0, corrected=True)
    wanted = correct(program, Job(machine="fanuc-mill", **WARM)).output
    assert (tmp_path / "part-corrected.nc").read_bytes() == wanted


def test_a_stale_tab_cannot_edit(write):
    session = session_of(write("part.nc", PLAIN))
    session.edit(0, "insert", 1, "(NEW)")
    with pytest.raises(Refused, match="another tab"):
        session.edit(0, "delete", 3)


def test_an_undescribed_tool_leaves_the_path_and_says_why(write):
    page = session_of(write("part.nc", PLAIN)).page()
    assert page["maps"] is None and "--tool" in page["whyNoCut"]["text"]
    assert unpacked(page["path"]["original"]["ends"])[-6:].tolist() == [0, 0, 5, 500, 0, 5]


def test_the_shift_leads_from_the_original_to_the_corrected_path(write):
    text = PLAIN.replace("M30", "G3 X400. Y100. I-100. J0.\nG98 G81 X300. Z-5. R1.\nG80\nM30")
    path = session_of(write("part.nc", text), alpha=1e-4, temp=30).page()["path"]["corrected"]
    ends, shift = (unpacked(path[name]).reshape(-1, 3) for name in ("ends", "shift"))
    assert ends[:, 2].min() == -5
    assert shift[:, :2] == pytest.approx(ends[:, :2] * 1e-3, abs=2e-3)


def test_a_lathe_shows_its_position_as_programmed(write):
    program = write("shaft.nc", "G20\nG0 X2. Z0.1\nG1 Z-1. F0.01\nM30\n")
    page = session_of(program, machine="fanuc-lathe").page()
    assert page["lathe"] and "lathe" in page["whyNoCut"]["text"]
    assert unpacked(page["states"]["position"]).reshape(-1, 3)[2, ::2].tolist() == [2, -1]


def test_a_reduced_map_keeps_a_scratch_beside_a_larger_undercut():
    errors = np.zeros((10, 10))
    errors[0, 1], errors[1, 1], errors[9, 9], errors[4, 4] = -0.1, 5, 0.2, np.nan
    assert errors[chosen_cells(errors.shape, 4, errors, 0.05)].tolist() == [
        [-0.1, 0, 0],
        [0, 0, 0],
        [0, 0, 0.2],
    ]


def test_other_commands_start_without_the_viewer():
    code = "import sys, precut.cli.main; print({'plotly', 'numba', 'http.server'} & set(sys.modules))"
    assert subprocess.check_output([sys.executable, "-c", code], text=True).strip() == "set()"
