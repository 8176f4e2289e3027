"""The centres and radii that are written for scaled arcs, against a search of the grid."""

import cmath
import math
import random
from itertools import product

import pytest

from precut.engine import correct
from support.programs import job_for, program, scaled, values

FACTOR = 1.000371
INCH = 10_000  # increments
FIT = 1.5  # increments by which two radii may differ


def on_grid(point):
    return complex(round(point.real), round(point.imag))


def misfit(start, end, centre):
    return abs(abs(start - centre) - abs(end - centre))


def arcs_as_written(count, sweeps):
    """In increments: the start, end and centre of arcs that only just fit, and of each once it is scaled."""
    rng, arcs = random.Random(1), []
    while len(arcs) < count:
        start = on_grid(cmath.rect(rng.uniform(0, 5 * INCH), rng.uniform(0, math.tau)))
        spoke = on_grid(cmath.rect(rng.uniform(INCH, 3 * INCH), rng.uniform(0, math.tau)))
        end = on_grid(start + spoke - spoke * cmath.rect(1 + 1.2 / abs(spoke), rng.uniform(*sweeps)))
        if misfit(start, end, start + spoke) < FIT:
            arcs.append((start, end, start + spoke))

    def words(letters, point):
        return f"{letters[0]}{point.real / INCH:.4f} {letters[1]}{point.imag / INCH:.4f}"

    blocks = (f"G0 {words('XY', s)} / G3 {words('XY', e)} {words('IJ', c - s)}" for s, e, c in arcs)
    source = program(" / ".join(blocks), "G20 G90 G17 F10.")
    text = correct(source, job_for(FACTOR), stamp=False).output.decode()
    points, spokes = (
        [on_grid(complex(*pair) * INCH) for pair in zip(values(u, text), values(v, text), strict=True)]
        for u, v in ("XY", "IJ")
    )
    written = zip(points[::2], points[1::2], spokes, strict=True)
    return zip(arcs, ((start, end, start + spoke) for start, end, spoke in written), strict=True)


def test_a_centre_is_rounded_plainly_or_else_to_the_nearest_point_that_fits():
    for (was_start, _, was_centre), (start, end, centre) in arcs_as_written(2000, (1.5, 4.5)):
        plain, ideal = start + on_grid((was_centre - was_start) * FACTOR), was_centre * FACTOR
        near = (on_grid(ideal) + complex(*step) for step in product((-1, 0, 1), repeat=2))
        fitting = [point for point in near if misfit(start, end, point) <= FIT]
        nearest = min(fitting, key=lambda point: abs(point - ideal))
        assert centre == (plain if misfit(start, end, plain) <= FIT else nearest)


def test_the_centre_of_a_flat_arc_slides_until_its_radii_agree():
    assert max(misfit(*written) for _, written in arcs_as_written(300, (0.01, 0.05))) <= FIT


def test_an_arc_by_radius_stays_one():
    assert scaled("G0 X0. Y0. / G2 X20. R25.", 1.001) == "G0 X0. Y0. / G2 X20.02 R25.025"


def test_a_radius_is_rounded_the_other_way_where_that_keeps_the_arc_on_its_path():
    """Scaled, R is 10.58048 and the arc rises 7.12541. Over the rounded chord, R10.58 would rise
    7.12654, which is more than an increment off; R10.581 rises 7.12448.
    """
    assert scaled("G0 X0. Y0. / G2 X20. R10.58", 1.000045).endswith("G2 X20.001 R10.581")


@pytest.mark.parametrize("radius", [10.001, 10.01, 10.05, -10.001, -10.05])
def test_near_a_semicircle_a_radius_gets_more_decimals_where_the_control_reads_them(rs274, radius):
    source = program(f"G0 X0 Y0 / G2 X20 R{radius}")
    before, after = rs274(source)[1], rs274(correct(source, job_for(1.000045, "linuxcnc")).output)[1]
    assert "R" in after.block
    assert after.point_at(0.5)[1] == pytest.approx(before.point_at(0.5)[1] * 1.000045, abs=0.0011)
