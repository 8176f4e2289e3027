"""Past each limit there is a clear refusal. The slow ones are tried at a lower limit."""

import pytest

from precut.engine.common import limits
from support.programs import job_for, program, refusal

JOB = job_for(1.001)


@pytest.mark.parametrize(
    ("source", "reason"),
    [
        (b"", "empty"),
        (b" \r\n", "empty"),
        (program("(" + "A" * limits.LINE_BYTES + ")"), "longer than"),
        (program("G0 X" + "1" * 16), "digits"),
        (program("G0 X999999999999."), "too large"),
        (program("G0 X" + "[" * 40 + "1." + "]" * 40), "nested deeper"),
        (program("M98 P2 / M30 / O2 / M98 P2 / M99"), "nested deeper"),
        (program("G91 G81 X1. Z-1. R-1. K99999999"), "loops or jumps"),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_a_program_past_a_limit_is_refused(source, reason):
    assert reason in str(refusal(source, JOB))


@pytest.mark.parametrize(
    ("limit", "blocks", "reason"),
    [
        ("FILE_BYTES", " / ".join(["G0 X1."] * 50), "larger than"),
        ("JUMPS", "#1=0 / WHILE[1EQ1]DO1 / #1=#1+1 / END1", "loops or jumps"),
        ("EXECUTED_LINES", "M98 P2 L99 / M30 / O2 / G0 X1. / M99", "runs more than"),
        ("DISTINCT_BLOCKS", " / ".join(f"M{n}" for n in range(200, 310)), "kinds of block"),
    ],
    ids=["size", "jumps", "lines", "kinds"],
)
def test_a_lowered_limit_is_kept(monkeypatch, write, limit, blocks, reason):
    monkeypatch.setattr(limits, limit, 100)
    assert reason in str(refusal(write("part.nc", program(blocks)), JOB))
