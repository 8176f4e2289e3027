"""What holds for every input. The examples are the same on each run: see conftest.py."""

import pytest
from hypothesis import given
from hypothesis import strategies as st

from precut.engine import Refused, correct
from support.generated import mill_programs
from support.programs import at_20, faults_after_scaling, job_for, values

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


@given(ANY_BYTES | damaged_programs(), MACHINES)
def test_any_bytes_are_refused_or_rejoin_exactly(source, machine):
    try:
        output = correct(source, at_20(machine, units="mm", integers="whole"), stamp=False).output
    except Refused as refused:
        assert refused.findings[0].message
    else:
        assert output == source


@given(mill_programs(), FACTORS)
def test_a_generated_program_agrees_with_rs274(rs274, generated, factor):
    assert faults_after_scaling(rs274, generated.source, factor) == []


@given(mill_programs(), FACTORS)
def test_a_factor_and_its_inverse_return_within_one_increment(generated, factor):
    there = correct(generated.source, job_for(factor, "linuxcnc"), stamp=False).output
    back = correct(there, job_for(1 / factor, "linuxcnc"), stamp=False).output
    assert end_points(back) == pytest.approx(end_points(generated.source), abs=generated.increment * 1.001)
