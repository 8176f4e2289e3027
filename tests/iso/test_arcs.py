"""Arcs stay valid, and stay the arcs that they were."""

import math

import pytest

from precut.engine import correct
from support.programs import faults_after_scaling, job_for, program, refusal, scaled, values

# Factors whose products round up, down and nearly to a tie.
FACTORS = [1.000121, 1.00005, 1.00037, 0.99991, 1.0013]


def arc_after(rs274, blocks, factor):
    return rs274(correct(program(blocks), job_for(factor, "linuxcnc")).output)[-1]


@pytest.mark.parametrize("factor", FACTORS)
@pytest.mark.parametrize(
    "blocks",
    [
        "G0 X200. Y0. / G3 X210. Y0. I5. J0.",
        "G0 X103.536 Y53.536 / G3 X96.464 Y46.464 I-3.536 J-3.536",
        "G0 X200. Y0. / G3 X210.004 Y0. I5. J0.",
    ],
)
def test_rounding_does_not_pull_the_two_radii_apart(rs274, blocks, factor):
    def mismatch(arc):
        return max(arc.radii) - min(arc.radii)

    allowed = max(0.002, mismatch(rs274(program(blocks))[-1]))
    assert mismatch(arc_after(rs274, blocks, factor)) <= allowed + 1e-9


@pytest.mark.parametrize("factor", FACTORS)
def test_a_sliver_never_becomes_a_full_circle(rs274, factor):
    assert arc_after(rs274, "G0 X10. Y0. / G3 X10. Y0.0004 I-10. J0.", factor).length < 0.002


def test_a_sliver_survives_a_shrinking_that_would_join_its_ends(rs274):
    # 0.5 and 0.501 times 0.999 both round to 0.500.
    assert arc_after(rs274, "G0 X10. Y0.5 / G3 X10. Y0.501 I-10. J0.", 0.999).length < 0.003


@pytest.mark.parametrize("factor", FACTORS)
@pytest.mark.parametrize(
    "blocks", ["G1 X15. Y0. / G2 I-15.", "G1 X15. Y0. / G2 X15. Y0. I-15.", "G91 G1 X15. / G2 X0. Y0. I-15."]
)
def test_a_full_circle_stays_one(rs274, blocks, factor):
    assert arc_after(rs274, blocks, factor).length == pytest.approx(math.tau * 15 * factor, abs=0.01)


@pytest.mark.parametrize("factor", FACTORS)
@pytest.mark.parametrize(("x", "radius"), [(0, 5), (200, 5), (33.333, 12.7), (-71.2, 50)])
def test_a_semicircle_by_radius_keeps_its_centre(rs274, x, radius, factor):
    blocks = f"G0 X{x:.3f} Y0. / G2 X{x + 2 * radius:.3f} Y0. R{radius:.3f}"
    assert arc_after(rs274, blocks, factor).centre == pytest.approx(((x + radius) * factor, 0, 0), abs=0.002)

    # rs274 forgives an R that is a little short; GRBL does not.
    output = scaled(blocks, factor, "grbl")
    start, end = values("X", output)
    assert all(end - start <= 2 * written + 1e-9 for written in values("R", output))


def test_an_arc_in_the_zx_plane_keeps_its_quarter(rs274):
    arc = arc_after(rs274, "G18 / G0 X0. Z10. / G3 X10. Z0. I0. K-10.", 1.001)
    assert arc.point_at(0.5) == pytest.approx((7.071 * 1.001, 0, 7.071 * 1.001), abs=0.002)


@pytest.mark.parametrize(
    "blocks",
    [
        pytest.param("G19 G2 Y30. Z20. J0. K20.", id="YZ plane"),
        pytest.param("G3 X10. Y50. Z-5. I-20. J20. P2", id="helix of two turns"),
        pytest.param("G2 X70. Y30. R-20.", id="three quarters by radius"),
        pytest.param("G2 X52. Y10. R900.", id="shallow"),
        pytest.param("G90.1 G2 X70. Y30. I70. J10.", id="absolute centre"),
        pytest.param("G2 X70. Y30. I20. / X90. Y10. J-20.", id="modal, with words left out"),
    ],
)
def test_arcs_agree_with_rs274(rs274, blocks):
    assert faults_after_scaling(rs274, program(f"G0 X50. Y10. Z0. / {blocks}"), 1.00137) == []


@pytest.mark.parametrize("arc", ["G2 X10. Y0. I7. J0.", "G2 X10. Y0. R4.", "G2 X10. Y0."])
def test_an_arc_that_the_control_would_reject_is_refused(arc):
    assert refusal(program(f"G0 X0. Y0. / {arc}"), job_for(1.001, "linuxcnc")).line == 3


def test_200_000_small_arcs_stay_arcs():
    arcs = ["G2 X100.2 Y0. I0.1 J0.", "G3 X100. Y0. I-0.1 J0."] * 100_000
    output = scaled(" / ".join(["G0 X100. Y0.", *arcs]), 1.001, "linuxcnc").split(" / ")[1:]
    assert len(output) == len(arcs)
    assert {block.partition(" Y")[0] for block in output} == {"G2 X100.3", "G3 X100.1"}
