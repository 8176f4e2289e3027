"""Where the tool is, and which mode is on."""

from itertools import accumulate

import pytest

from precut.engine import Job, correct
from support.agreement import disagreements
from support.programs import corrected, faults_after_scaling, job_for, program, refusal, scaled, values


@pytest.mark.parametrize(
    ("blocks", "expected"),
    [
        pytest.param(
            "G1 X40. Z-1. / G53 G0 Z-3. / G0 X10.", "G1 X40.04 Z-1.001 / G53 G0 Z-3. / G0 X10.01", id="G53"
        ),
        pytest.param("G53 G0 Z-300. / Z-300.", "G53 G0 Z-300. / Z-300.3", id="G53 lasts one block"),
        pytest.param("G0 Z25. / G0 X60. Y30.", "G0 Z25.025 / G0 X60.06 Y30.03", id="unknown start"),
        pytest.param("G91 G28 Z0.", "G91 G28 Z0.", id="home"),
        pytest.param("G91 G1 Z0.4 / G28 Z0.", "G91 G1 Z0.4 / G28 Z0.", id="home with a remainder in hand"),
        pytest.param("G28 Z50.", "G28 Z50.05", id="home through a point of the part"),
        pytest.param("G1 X5. / Y7. / X0.", "G1 X5.005 / Y7.007 / X0.", id="modal feed moves"),
        pytest.param("G1 X50. A90.", "G1 X50.05 A90.", id="one rotary axis"),
    ],
)
def test_only_positions_on_the_part_change(blocks, expected):
    assert scaled(blocks, 1.001) == expected


def test_two_rotary_axes_are_refused():
    assert refusal(program("G1 X50. A90. C45."), job_for(1.001)).line == 2


@pytest.mark.parametrize(
    ("machine", "first", "letter"),
    [("fanuc-mill", "G91 G1", "X"), ("fanuc-lathe", "G1", "U"), ("fanuc-lathe", "G1", "W")],
)
def test_increments_carry_their_rounding_remainder(machine, first, letter):
    steps = values(letter, scaled(" / ".join([first, *[f"{letter}0.1"] * 1000]), 1.0002, machine))
    assert sum(steps) == pytest.approx(100.020, abs=1e-6)
    assert list(accumulate(steps)) == pytest.approx([0.10002 * n for n in range(1, 1001)], abs=0.000501)


def test_inches_get_four_decimals():
    assert corrected("G1 X3.", job_for(1.0001), start="G20 G90 G17 F10.") == "G1 X3.0003"


def test_units_may_change_on_the_way():
    assert scaled("G1 X3. / G20 / G1 X3.", 1.0001, "linuxcnc") == "G1 X3. / G20 / G1 X3.0003"


def test_units_are_never_guessed():
    start = "G90 G17 F10."
    assert "--units" in str(refusal(program("G1 X3.", start), job_for(1.0001)))
    assert corrected("G1 X3.", job_for(1.0001, units="inch"), start) == "G1 X3.0003"
    assert corrected("G1 X3.", job_for(1.0001, units="mm"), start) == "G1 X3."


@pytest.mark.parametrize(
    "blocks",
    [
        pytest.param("/G0 X9. / G1 X50. Y5.", id="absolute"),
        pytest.param("/G0 X9. / G91 G1 X50.", id="increment after it"),
        pytest.param("/G91 / G1 X50. / X70.", id="mode"),
        pytest.param("G91 / " + " / ".join(["/G1 X0.3 / G1 X0.3"] * 50), id="remainders"),
        pytest.param("/G0 X9. / G2 X30. Y0. R20.", id="arc after it"),
    ],
)
def test_block_delete_is_right_on_and_off(rs274, blocks):
    def switched_on(source):
        return b"\n".join(line for line in source.splitlines() if not line.startswith(b"/"))

    source = program(f"G0 X1. Y0. Z0. / {blocks}")
    output = correct(source, job_for(1.001, "linuxcnc")).output
    assert disagreements(rs274(source), rs274(output), 1.001) == []
    assert disagreements(rs274(switched_on(source)), rs274(switched_on(output)), 1.001) == []


@pytest.mark.parametrize(
    "blocks",
    [
        "G98 G81 X50. Y50. Z-20. R5. / X150. / G80",
        "G99 G82 X50. Y50. Z-20. R5. P2. / Y150. Z-30. / G80",
        "G98 G83 X50. Y50. Z-20. R5. Q7. / X150. / G80",
        "G91 G99 G81 X30. Z-20. R-15. L3 / G80",
    ],
)
def test_drilling_cycles_agree_with_rs274(rs274, blocks):
    assert faults_after_scaling(rs274, program(f"G0 X0. Y0. Z20. / {blocks}"), 1.001) == []


def test_a_repeated_increment_that_would_stay_uncorrected_is_refused():
    loop = "#1=0 / WHILE[#1LT1000]DO1 / G91 G1 X.01 / #1=#1+1 / END1"
    assert refusal(program(loop), job_for(1.01)).line == 4


def test_a_little_drift_in_a_step_down_is_accepted_with_a_warning():
    # 2.00024 is written as 2.000, twenty times.
    source = program("G0 X0 Y0 Z0 / M98 P2 L20 / M30 / O2 / G91 G1 Z-2. / G90 X10. / X0 / M99")
    [finding] = correct(source, job_for(1.00012)).findings
    assert (finding.line, finding.severity) == (6, "warning")
    assert "0.005 mm" in finding.message


def test_a_repeated_polar_increment_is_scaled():
    loop = "G0 X9. Y0 / o1 repeat [800] / G91 G1 @-.0025 ^4.5 / o1 endrepeat"
    assert "@-.002525 " in corrected(loop, job_for(1.01, "linuxcnc"))


def test_integers_stay_increments_beside_an_expression():
    job = job_for(1.01, "linuxcnc", integers="increments")
    assert "X101 " in corrected("#1=1. / G0 X100 Y#1", job)


def test_a_range_without_ends_needs_no_known_position(write):
    rules = write("all.pl", "expansion(x, -100000, 100000, 1.0e-4).\n")
    assert corrected("G91 G1 X100.", Job(machine="fanuc-mill", rules=[rules], temp=30)) == "G91 G1 X100.1"
