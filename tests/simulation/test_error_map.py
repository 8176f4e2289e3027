"""The error map, on cuts whose heights are written down from closed forms."""

import numpy as np
import pytest

from precut.engine.simulation.stock.error_map import compare
from precut.engine.simulation.stock.grid import Box, Grid
from precut.engine.simulation.stock.target import Placement, Target, design_of

STOCK = Box((-20, -20, -10), (20, 20, 0))
GRID = Grid(STOCK, 0.1)
X, Y = np.meshgrid(GRID.centres(0), GRID.centres(1))
R = np.hypot(X, Y)
SQUARE = np.maximum(abs(X), abs(Y))


def square(half):
    return half * np.array([1 + 1j, -1 + 1j, -1 - 1j, 1 - 1j])


def circle(radius, sides):
    return radius * np.exp(2j * np.pi * np.arange(sides) / sides)


def lofted(*rings):
    """Triangles that join each (outline, height) to the next."""
    nodes = [np.column_stack([ring.real, ring.imag, np.full(len(ring), z)]) for ring, z in rings]
    a, d = np.array(nodes[:-1]), np.array(nodes[1:])
    b, c = np.roll(a, 1, axis=1), np.roll(d, 1, axis=1)
    return np.stack([a, b, c, a, c, d], axis=2).reshape(-1, 3, 3)


def pocket(outline, depth=5, floor=None):
    """In a block that is larger than the stock."""
    far, floor = outline * 100, outline if floor is None else floor
    return lofted((0 * far, -10), (far, -10), (far, 0), (outline, 0), (floor, -depth), (0 * far, -depth))


def judged(triangles, heights, rows=None, tolerance=0.02, grid=GRID):
    design = design_of(Target("model", STOCK, Placement(), triangles), grid)
    rows = np.where(heights < 0, 7, -1) if rows is None else rows
    return compare(heights.astype(float), rows.astype(np.int32), design, grid, tolerance)


def summary(errors):
    return [(region.kind, round(region.depth_mm, 4)) for region in errors.regions]


@pytest.mark.parametrize("half", [10, 10.05, 10.03])
@pytest.mark.parametrize("slip", [-0.019, -1e-9, 1e-9, 0.019])
def test_a_right_pocket_has_no_errors_wherever_its_walls_fall(half, slip):
    errors = judged(pocket(square(half)), np.where(half + slip > SQUARE, -5, 0))
    assert errors.regions == []
    assert abs(errors.errors).max() < 1e-9


@pytest.mark.parametrize("sides", [24, 60, 360])
def test_facets_of_a_round_wall_are_no_error(sides):
    assert judged(pocket(circle(18, sides)), np.where(R < 18, -5, 0)).regions == []


def test_a_hexagon_is_not_a_circle():
    assert summary(judged(pocket(circle(18, 6)), np.where(R < 18, -5, 0))) == [("overcut", 5)] * 6


def test_corner_radii_are_right_only_if_the_model_has_them():
    heights = np.where(np.hypot(np.maximum(abs(X) - 7, 0), np.maximum(abs(Y) - 7, 0)) < 3, -5, 0)
    corner = 7 + 7j + 3 * np.exp(1j * np.linspace(0, np.pi / 2, 5))
    assert judged(pocket(np.concatenate([corner * 1j**turn for turn in range(4)])), heights).regions == []
    assert summary(judged(pocket(square(10)), heights)) == [("undercut", 5)] * 4


@pytest.mark.parametrize(("depth", "kind"), [(5.3, "overcut"), (4.7, "undercut")])
def test_a_floor_reports_its_own_error_up_to_the_walls(depth, kind):
    errors = judged(pocket(square(10.05)), np.where(SQUARE < 10.06, -depth, 0))
    assert summary(errors) == [(kind, 0.3)]
    assert errors.regions[0].area_mm2 == pytest.approx(20.1**2, rel=0.03)
    assert errors.regions[0].at == pytest.approx((0, 0, -depth), abs=0.1)
    assert errors.errors[200, 200] == pytest.approx(5 - depth)


@pytest.mark.parametrize(("slip", "kind"), [(0.2, "overcut"), (-0.2, "undercut")])
def test_a_wall_that_is_two_cells_off_is_reported(slip, kind):
    assert summary(judged(pocket(square(10)), np.where(10 + slip > SQUARE, -5, 0))) == [(kind, 5)]
    assert summary(judged(pocket(circle(10, 90)), np.where(10 + slip > R, -5, 0))) == [(kind, 5)]


def test_a_wide_tolerance_counts_sideways_too():
    assert judged(pocket(square(10)), np.where(SQUARE < 10.45, -5, 0), tolerance=0.5).regions == []
    assert judged(pocket(square(10)), np.where(SQUARE < 10.65, -5, 0), tolerance=0.5).regions


def test_a_rib_that_falls_between_the_centres_is_no_error():
    rib = lofted((square(9.99), -5), (square(9.99), 0), (square(10.04), 0), (square(10.04), -5))
    heights = np.where((SQUARE < 15) & (abs(SQUARE - 10.05) > 0.01), -5, 0)
    assert judged(np.concatenate([pocket(square(15)), rib]), heights).regions == []


@pytest.mark.parametrize("degrees", [20, 45, 58, 61, 80, 89])
def test_on_a_slope_the_tolerance_runs_along_the_normal(degrees):
    slope, secant = np.tan(np.radians(degrees)), 1 / np.cos(np.radians(degrees))
    cone = pocket(circle(18, 720), floor=circle(18 - 5 / slope, 720))
    for off in (-0.018, 0.018):
        errors = judged(cone, np.clip((R - 18) * slope + off * secant, -5, 0))
        assert errors.regions == []
        assert abs(errors.errors).max() <= 0.02
    off = 0.03 if degrees < 60 else 0.2  # a slope gets none of the slack of a wall
    assert judged(cone, np.clip((R - 18) * slope - off * secant, -5, 0)).regions[0].kind == "overcut"


def test_a_hidden_cavity_excuses_nothing():
    cavity = lofted((square(0), -6), (square(3.05), -6), (square(3.05), -8), (square(0), -8))
    errors = judged(np.concatenate([pocket(square(10)), cavity]), np.where(SQUARE < 10, -5 - 2 * (R < 6), 0))
    assert summary(errors) == [("overcut", 2)]
    assert errors.errors[R < 6] == pytest.approx(-2)


class TestWasher:
    """Six thick in a stock of ten, with a hole through it."""

    model = lofted(*((circle(r, 90), z) for r, z in ((5, 0), (15, 0), (15, -6), (5, -6), (5, 0))))

    @pytest.mark.parametrize("depth", [6, 8, 12])
    def test_scrap_and_cuts_below_it_are_no_error(self, depth):
        errors = judged(self.model, np.where((R < 5) | (abs(R - 16.5) < 1.5), -depth, 0))
        assert errors.regions == []
        assert np.isnan(errors.errors[R > 15]).all()
        assert not np.isnan(errors.errors[R < 14.9]).any()

    def test_an_uncut_hole_is_an_undercut(self):
        errors = judged(self.model, np.zeros(GRID.shape))
        assert summary(errors) == [("undercut", 6)]
        assert errors.regions[0].rows == []

    def test_a_profile_that_is_too_small_is_a_gouge(self):
        assert summary(judged(self.model, np.where((R < 5) | (R > 14.7), -6, 0))) == [("overcut", 6)]

    def test_a_hole_counts_though_the_stock_ends_in_it(self):
        half = Grid(Box((0, -20, -10), (20, 20, 0)), 0.1)
        assert summary(judged(self.model, np.zeros(half.shape), grid=half)) == [("undercut", 6)]


def test_a_gap_in_a_surface_is_not_a_hole():
    errors = judged(lofted((square(5), -1), (square(15), -1)), np.where(SQUARE > 5, -1.5, 0))
    assert summary(errors) == [("overcut", 0.5)]
    assert np.isnan(errors.errors[SQUARE < 5]).all()


def test_the_design_is_clipped_to_the_stock():
    tall = pocket(square(10), depth=9) * (1, 1, 2) + (0, 0, 3)
    assert judged(tall, np.where(SQUARE < 10, -11, 0)).regions == []


def test_regions_come_worst_first_with_the_worst_row_first():
    heights, rows = np.zeros(GRID.shape), np.full(GRID.shape, -1)
    for columns, depth, row in (
        (np.s_[10:20], 0.2, 3),
        (np.s_[20:50], 0.2, 4),
        (np.s_[50:51], 0.4, 5),
        (np.s_[80:90], 1, 6),
    ):
        heights[10:20, columns], rows[10:20, columns] = -depth, row
    errors = judged(pocket(square(10), depth=0.01), heights, rows)
    assert [(r.depth_mm, r.area_mm2, r.rows) for r in errors.regions] == [
        (1, pytest.approx(1), [6]),
        (0.4, pytest.approx(4.1), [5, 4, 3]),
    ]
