"""`precut check`, the inferring of the machine, and the questions at a terminal."""

import io
import json
import sys

import pytest

from precut.cli.prompts import asking
from precut.engine import Job, check, correct
from support.programs import job_for, program, refusal

FAULTY = "G21 G90\nG0 X0 Y0 Z0\nG1 X10\nG2 X30 I5 F100\nM3 S100\nG1 X400\nG81 X5 Z-150 R1\nG80\nG1 X1,5\nM2\n"
EXPECTED = [(3, "spindle"), (3, "no feed"), (4, "arc"), (6, "travel"), (7, "travel"), (9, "comma")]


def test_all_findings_come_at_once_as_text_or_json(cli, write):
    machine = write("small.pl", "extends(linuxcnc).\ntravel(x, 0, 300).\ntravel(z, -100, 0).\n")
    path = write("part.nc", FAULTY)
    text, data = (cli("check", path, "--machine", machine, *extra) for extra in ([], ["--json"]))
    assert text.exit_code == data.exit_code == 1
    findings, lines = json.loads(data.stdout)["findings"], text.stdout.splitlines()
    for (line, word), finding, shown in zip(EXPECTED, findings, lines, strict=True):
        assert finding["line"] == line
        assert word in finding["message"]
        assert shown.startswith(f"{path}:{line}:")


def test_travel_counts_the_bulge_of_an_arc_and_the_work_offset(write):
    machine = write("small.pl", "extends(linuxcnc).\ntravel(y, 0, 100).\n")
    source = program("M3 S100 / G0 X0 Y0 / G2 X40 I20")
    assert check(source, Job(machine=machine, work_offset="y=79")) == []
    assert [finding.line for finding in check(source, Job(machine=machine, work_offset="y=81"))] == [4]


def test_a_lone_missing_point_is_found():
    source = program("M3 S100 / G0 X10. Y5. / G1 X20 / Y6.")
    [finding] = check(source, Job(machine="fanuc-mill", integers="increments"))
    assert finding.line == 4
    assert "decimal point" in finding.message


def test_a_lathe_is_told_from_its_codes():
    result = correct(program("G50 S2000 / G28 U0 W0 / G92 X10. Z-5. F1.", "G21"), job_for(1.02, None))
    assert b"G92 X10.2 Z-5.1 F1." in result.output
    assert "fanuc-lathe" in "\n".join(result.summary)


def test_where_machines_differ_the_machine_is_asked_for():
    assert "--machine" in str(refusal(b"%\nO1\nG21 G0 X12500 Y1.\nM30\n%\n", job_for(1.02, None)))


def test_heidenhain_is_refused_by_name():
    source = b"0 BEGIN PGM PLATE MM\n1 L X+10 R0 FMAX\n2 END PGM PLATE MM\n"
    assert "Heidenhain" in str(refusal(source, job_for(1.02, None)))


class Terminal(io.StringIO):
    def isatty(self):
        return True


@pytest.mark.parametrize("typed", ["30\n1e-3\n", "warm\n\n86F\n0.001\n"])
def test_a_terminal_asks_until_it_has_an_answer(monkeypatch, typed):
    monkeypatch.setattr(sys, "stdin", Terminal(typed))
    monkeypatch.setattr(sys, "stderr", Terminal())
    assert b"X101." in asking(Job(machine="fanuc-mill"), lambda job: correct(program("G0 X100."), job)).output
