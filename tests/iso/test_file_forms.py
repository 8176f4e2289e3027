"""Files as people save them: the output keeps the form that the input came in."""

import codecs

import pytest

from precut.engine import correct
from support.programs import at_20, job_for, refusal

FORM = "%\nO1 ({comment})\nG21 G90\nG1 X{x} F100. ({comment})\nM30\n%\n"

ENCODINGS = [
    pytest.param(b"", "utf-8", "Ø8 фреза 荒加工", id="UTF-8"),
    pytest.param(codecs.BOM_UTF8, "utf-8", "Ø8", id="UTF-8 with BOM"),
    pytest.param(codecs.BOM_UTF16_LE, "utf-16-le", "Ø8 上", id="UTF-16 LE"),
    pytest.param(codecs.BOM_UTF16_BE, "utf-16-be", "Ø8 上", id="UTF-16 BE"),
    # The second bytes of these characters are those of "[", "\" and "]".
    pytest.param(b"", "shift_jis", "ワーク表ゾ", id="Shift-JIS"),
    pytest.param(b"", "cp949", "황삭 똠", id="CP949"),
    # 0x85 is a line end to str.splitlines.
    pytest.param(b"", "cp1251", "Черновая… X5.", id="CP1251"),
    pytest.param(b"", "latin-1", "Ø8 FRÄSER 45°", id="Latin-1"),
]
LINE_ENDS = ["\n", "\r\n", "\r", "\n\r\r", "\r\r\n"]


def text(x, comment="ROUGH", line_end="\n"):
    return FORM.format(x=x, comment=comment).replace("\n", line_end)


@pytest.mark.parametrize(("mark", "encoding", "comment"), ENCODINGS)
def test_the_encoding_is_kept(mark, encoding, comment):
    source = mark + text("500.", comment).encode(encoding)
    assert correct(source, at_20(), stamp=False).output == source
    assert correct(source, job_for(1.001), stamp=False).output == mark + text("500.5", comment).encode(
        encoding
    )


@pytest.mark.parametrize(("mark", "encoding", "comment"), ENCODINGS)
def test_the_stamp_is_written_in_the_same_encoding(mark, encoding, comment):
    output = correct(mark + text("500.", comment).encode(encoding), job_for(1.001)).output
    assert output.startswith(mark)
    lines = output.removeprefix(mark).decode(encoding).split("\n")
    unstamped = [line for line in lines if not line.startswith("(PRECUT")]
    assert (len(lines) - len(unstamped), "\n".join(unstamped)) == (1, text("500.5", comment))


@pytest.mark.parametrize("line_end", LINE_ENDS, ids=repr)
def test_line_ends_are_kept_and_the_stamp_has_them_too(line_end):
    output = correct(text("500.", line_end=line_end).encode(), job_for(1.001)).output.decode()
    lines = [line for line in output.split(line_end) if not line.startswith("(PRECUT")]
    assert lines == text("500.5").split("\n")


@pytest.mark.parametrize("line_end", LINE_ENDS, ids=repr)
def test_a_line_end_counts_once(line_end):
    assert refusal(text("1.2.3", line_end=line_end).encode(), job_for(1.001)).line == 4


@pytest.mark.parametrize(
    "form",
    [
        pytest.param("G21 G90\r\nG0 X{}\nM30\r", id="mixed line ends"),
        pytest.param("G21 G90\nG0 X{}", id="no last line end"),
        pytest.param("\0" * 40 + "%\nG21 G90\nG0 X{}\nM30\n%\n" + "\0" * 40, id="tape leader"),
        pytest.param("G21 G90\r\nG0 X{}\r\nM30\r\n\x1a", id="DOS end of file"),
    ],
)
def test_the_ends_of_a_file_are_kept(form):
    output = correct(form.format("500.").encode(), job_for(1.001), stamp=False).output
    assert output == form.format("500.5").encode()


def test_a_binary_file_is_refused(write):
    path = write("photo.nc", b"\x89PNG\r\n\x1a\n" + bytes(range(256)) * 20)
    assert "photo.nc" in str(refusal(path, job_for(1.001)))
