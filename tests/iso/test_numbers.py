"""How numbers are read and written."""

import pytest

from support.programs import job_for, program, refusal, scaled, values


@pytest.mark.parametrize(
    ("word", "factor", "expected"),
    [
        pytest.param("Z30.", 1.00001, "Z30.", id="too small a change"),
        pytest.param("Z1000.", 1.001, "Z1001.", id="a whole result keeps its point"),
        pytest.param("Z30.", 1.001, "Z30.03", id="no trailing zero"),
        pytest.param("Z30.000", 1.001, "Z30.030", id="the word's own zeros stay"),
        pytest.param("Z33.333", 1.000121, "Z33.337", id="no long tail"),
        pytest.param("Z33.3333", 1.000121, "Z33.3373", id="the program's own precision"),
        pytest.param("Z0.00001", 1.001, "Z0.00001", id="no exponent"),
        pytest.param("Z0.", 0.999, "Z0.", id="zero"),
        pytest.param("Z0", 1.001, "Z0", id="zero needs no point"),
        pytest.param("Z5.", 1.0001, "Z5.001", id="a tie goes away from zero"),
        pytest.param("Z-5.", 1.0001, "Z-5.001", id="a negative tie too"),
    ],
)
def test_a_number_is_written_as_a_machinist_would(word, factor, expected):
    assert scaled(f"G0 {word}", factor, "haas-mill") == f"G0 {expected}"


def test_an_increment_that_rounds_to_nothing_has_no_sign():
    words = scaled(" / ".join(["G91 G1", *["X-0.001"] * 100]), 0.98).split(" / ")[1:]
    zeros = [word for word in words if values("X", word) == [0]]
    assert len(zeros) == 2
    assert "-" not in "".join(zeros)


@pytest.mark.parametrize("machine", ["fanuc-mill", "haas-mill"])
def test_a_coordinate_without_a_point_is_never_guessed(machine):
    refused = refusal(program("G1 X5. / X12500"), job_for(1.001, machine))
    assert refused.line == 3
    assert "--integers" in str(refused)


def test_increments_stay_integers():
    assert scaled("G1 X12500 Y20.", 1.002, integers="increments") == "G1 X12525 Y20.04"


@pytest.mark.parametrize(("word", "expected"), [("X125", "X125.25"), ("X500", "X501.")])
def test_whole_units_gain_a_point(word, expected):
    assert scaled(f"G1 {word}", 1.002, integers="whole") == f"G1 {expected}"


@pytest.mark.parametrize("machine", ["linuxcnc", "grbl"])
def test_some_controls_always_read_whole_units(machine):
    assert scaled("G1 X125", 1.002, machine) == "G1 X125.25"
