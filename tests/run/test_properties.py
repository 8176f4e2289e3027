"""What holds for every input. The examples are the same on each run: see conftest.py."""

import pytest
from hypothesis import given
from hypothesis import strategies as st

from precut.engine import Refused, check, correct
from support.generated import mill_programs
from support.programs import at_20, faults_after_scaling, job_for, program, refusal, values

MACHINES = st.sampled_from(["fanuc-mill", "fanuc-lathe", "haas-mill", "linuxcnc", "grbl"])
FACTORS = st.integers(-3000, 3000).filter(bool).map(lambda millionths: 1 + millionths / 1e6)

# Random bytes seldom get past the reader's first test, so pieces of G-code are shuffled too.
PIECES = [
    *b"G0 G1 G2 G4 G20 G28 G76 G81 G91 G92 M30 M98 N1 O1 o1 sub X1. y-.5 Z+0 U2. I5. R5. P1 F9. X".split(),
    *b"#1 #<a> = [ ] ( ) (NOTE) ; % / , . - * 1e9 99999999999999999999 \xff \xef\xbb\xbf \0".split(),
    *[b" ", b"\t", b"\r", b"\r\n", b"\n", b"\n", b"\n"],
]
ANY_BYTES = st.binary(max_size=200) | st.lists(st.sampled_from(PIECES), max_size=25).map(b"".join)


@st.composite
def damaged_programs(draw):
    source = draw(mill_programs()).source
    at = draw(st.integers(0, len(source)))
    return source[:at] + draw(st.sampled_from(PIECES)) + source[at + draw(st.integers(0, 3)) :]


def end_points(source):
    """X, Y and Z after each block of a generated program, in one flat list."""
    at, incremental, path = dict.fromkeys("XYZ", 0.0), False, []
    for block in source.decode().splitlines():
        incremental = "G91" in block or (incremental and "G90" not in block)
        for letter in at:
            for value in values(letter, block):
                at[letter] = value + (at[letter] if incremental else 0)
        path += at.values()
    return path


def errors_in(source, job):
    try:
        return [finding for finding in check(source, job) if finding.severity == "error"]
    except Refused as refused:  # the bytes are no program at all
        return list(refused.findings)


@given(ANY_BYTES | damaged_programs(), MACHINES)
def test_any_bytes_rejoin_exactly_unless_check_finds_an_error(source, machine):
    """Random bytes have no outcome that can be written down, so `check` names the one that must follow."""
    job = at_20(machine, units="mm", integers="whole")
    if errors := errors_in(source, job):
        assert refusal(source, job).findings[0] in errors
    else:
        assert correct(source, job, stamp=False).output == source


@given(mill_programs())
def test_a_sound_program_rejoins_exactly(generated):
    assert correct(generated.source, at_20("linuxcnc"), stamp=False).output == generated.source


@pytest.mark.parametrize(
    "damage",
    [b"X", b"X1.2.3", b"X-", b"G999", b"X[1", b")", b"X1. X2.", b"G0 G1 X1.", b"\xff", b"X" + b"9" * 20],
)
def test_a_damaged_block_is_refused_at_its_line(damage):
    source = program("G0 X1. / DAMAGE / G1 X2.").replace(b"DAMAGE", damage)
    assert refusal(source, at_20(integers="whole")).line == 3


@given(mill_programs(), FACTORS)
def test_a_generated_program_agrees_with_rs274(rs274, generated, factor):
    assert faults_after_scaling(rs274, generated.source, factor) == []


@given(mill_programs(), FACTORS)
def test_a_factor_and_its_inverse_return_within_one_increment(generated, factor):
    there = correct(generated.source, job_for(factor, "linuxcnc"), stamp=False).output
    back = correct(there, job_for(1 / factor, "linuxcnc"), stamp=False).output
    assert end_points(back) == pytest.approx(end_points(generated.source), abs=generated.increment * 1.001)
