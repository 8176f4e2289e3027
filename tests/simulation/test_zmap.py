"""The Z-map against closed forms, and against tool positions sampled densely."""

import math
from concurrent.futures import ThreadPoolExecutor
from dataclasses import fields

import numba
import numpy as np
import pytest

from precut.engine.simulation.stock import pieces
from precut.engine.simulation.stock.cutter import Cutter
from precut.engine.simulation.stock.grid import Box, Grid
from precut.engine.simulation.stock.zmap import cut_stock
from precut.engine.toolpath.path import Kind, Path

FLAT, BALL, BULL = Cutter(3), Cutter(3, 3), Cutter(3, 1)
VEE, DRILL = Cutter(3, tip_angle_deg=90), Cutter(3, tip_angle_deg=118)
each_cutter = pytest.mark.parametrize(
    "cutter", [FLAT, BALL, BULL, VEE, DRILL], ids=["flat", "ball", "bull", "vee", "drill"]
)
GRID = Grid(Box((-20, -20, -20), (20, 20, 0)), 0.1)
COARSE = Grid(Box((-10.03, -10.01, -20), (10, 10, 0)), 0.73)


def moves(start, end, centre=None, sweep=0.0, normal=2):
    start, end = np.array(start, float).reshape(-1, 3), np.array(end, float).reshape(-1, 3)
    n = len(start)
    kind = Kind.LINE if not sweep else Kind.COUNTERCLOCKWISE if sweep > 0 else Kind.CLOCKWISE
    centre = np.zeros((n, 3)) + (centre or 0)
    known = [np.ones((n, 3), bool) for _ in range(3)]
    rest = np.ones(n), np.zeros(n, bool)
    sweep = np.full(n, float(sweep))
    return Path(np.arange(n), np.full(n, kind), np.full(n, normal), start, end, centre, sweep, *known, *rest)


def through(*points):
    return moves(points[:-1], points[1:])


def arc(orbit, first, sweep, z0, z1, growth=0.0):
    last, out = first + sweep, orbit + growth
    start = orbit * math.cos(first), orbit * math.sin(first), z0
    return moves(start, (out * math.cos(last), out * math.sin(last), z1), sweep=sweep)


def divided(path, count, row=-1):
    return path.split(np.full(count - 1, row % len(path)), np.arange(1, count) / count)[0]


def cut(path, cutter=FLAT, grid=GRID, progress=None):
    return cut_stock(grid, path, np.zeros(len(path), int), [cutter], progress)


def centres(grid):
    return np.meshgrid(grid.centres(0), grid.centres(1))


def end_of(cutter, distance):
    if cutter.tip_angle_deg:
        height = distance / math.tan(math.radians(cutter.tip_angle_deg / 2))
    else:
        corner = cutter.corner_radius
        out = np.clip(distance - cutter.radius + corner, 0, corner)
        height = corner - np.sqrt((corner - out) * (corner + out))
    return np.where(distance <= cutter.radius, height, np.inf)


def sampled(path, cutter, grid):
    """One move: for each cell, the lowest of many tool positions, then of ever closer ones around it."""
    x, y = (axis.reshape(-1, 1) for axis in centres(grid))
    shares, reach = np.linspace(0, 1, 3001)[None], 1 / 3000
    for _ in range(7):
        tips = path.point_at(np.zeros(shares.size, int), shares.ravel()).reshape(*shares.shape, 3)
        heights = tips[..., 2] + end_of(cutter, np.hypot(x - tips[..., 0], y - tips[..., 1]))
        best = np.take_along_axis(np.broadcast_to(shares, heights.shape), heights.argmin(1)[:, None], 1)
        shares, reach = np.clip(best + np.linspace(-reach, reach, 17), 0, 1), reach / 8
    return np.clip(heights.min(1), grid.stock.low[2], grid.stock.high[2]).reshape(grid.shape)


MOVES = {
    "level": through((-5, -2, -4), (6, 3, -4)),
    "ramp": through((-5, -2, 0.5), (6, 3, -4)),
    "climb": through((4, -5, -6), (-3, 2, -1)),
    "steep": through((1, 1, 1), (-1, 2, -9)),
    "all but a plunge": through((1, 1, 1), (1.0001, 1, -9)),
    "plunge": through((1, 1, 2), (1, 1, -5)),
    "still": through((1, 1, -2), (1, 1, -2)),
    "arc": arc(5, 0.3, 2.5, -4, -4),
    "circle": arc(2, 1, -2 * math.pi, -2, -2),
    "helix": arc(5, 2, -5, 0, -5),
    "rising helix": arc(4, 2, 4, -7, -2),
    "tight helix": arc(1.2, 0, 5 * math.pi, 0, -6),
    "steep helix": arc(1.5, 1, -4, 0, -12),
    "tiny helix": arc(0.1, 1, 6, -3, -3.5),
    "spiral": arc(5, 0, 4, -2, -4, growth=0.05),
}


@each_cutter
@pytest.mark.parametrize("name", MOVES)
def test_heights_match_sampled_positions(cutter, name):
    expected = sampled(MOVES[name], cutter, COARSE)
    error = np.abs(cut(MOVES[name], cutter, COARSE).heights - expected).max()
    assert error < (1e-3 if name == "spiral" else 3e-6)


@each_cutter
def test_short_helixes_of_any_orbit_match_sampled_positions(cutter):
    random, grid = np.random.default_rng(1), Grid(Box((-4.03, -4.01, -20), (4, 4, 0)), 0.73)
    for orbit in np.geomspace(0.05, 6, 14):
        first, sweep, rise = random.uniform(-1.5, 1.5, 3) * (4, 1, random.choice([0, 0.05, 1]))
        path = arc(orbit, first, sweep, -5, -5 + rise)
        assert np.abs(cut(path, cutter, grid).heights - sampled(path, cutter, grid)).max() < 3e-6


@each_cutter
@pytest.mark.parametrize("name", MOVES)
def test_a_move_is_the_same_whole_or_in_pieces(cutter, name):
    whole, parts = cut(MOVES[name], cutter), cut(divided(MOVES[name], 100), cutter)
    assert np.abs(whole.heights - parts.heights).max() < (1e-3 if name == "spiral" else 3e-6)
    assert parts.removed_mm3.sum() == pytest.approx(whole.removed_mm3[0])
    assert whole.removed_mm3[0] == pytest.approx(-whole.heights.sum() * 0.01)
    assert whole.deepest[0] == pytest.approx(-whole.heights.min(), abs=1e-4)
    assert parts.depth.max() == pytest.approx(whole.depth[0], abs=0.3)


@pytest.mark.parametrize(("normal", "sweep"), [(0, math.pi), (1, -math.pi)])
def test_a_ball_on_an_upright_arc_leaves_a_torus(normal, sweep):
    end = np.roll([0, 8, 0], -normal)
    along, across = centres(GRID)[:: 1 if normal else -1]
    heights = cut(moves(-end, end, sweep=sweep, normal=normal), BALL).heights
    inside = heights < 0
    off_axis = np.hypot(np.hypot(along, heights - 3) - 8, across)
    assert heights.min() == pytest.approx(-8, abs=1e-3)
    assert np.abs(off_axis[inside] - 3).max() < 2e-4


def test_a_ball_on_a_ramp_leaves_a_cylinder():
    x, y = centres(GRID)
    heights = cut(through((-30, 0, 0), (30, 0, -12)), BALL).heights
    expected = -6 - 0.2 * x + 3 - np.sqrt(np.maximum(9 - y**2, 0) * (1 + 0.2**2))
    assert np.abs(heights - np.where(np.abs(y) < 3, np.minimum(expected, 0), 0)).max() < 2e-6


def test_a_v_tool_on_a_slope_leaves_a_groove_with_flat_sides():
    x, y = centres(GRID)
    expected = np.minimum(-1 - x / 4 + np.abs(y) * math.sqrt(1 - 1 / 16), 0)
    ramp = through((-4, 0, 0), (8, 0, -3))
    for path in ramp, divided(ramp, 100):
        assert np.abs(cut(path, VEE).heights - expected)[x < 6].max() < 2e-6


DISC = 9 * math.pi
ZIGZAG = [(x * (-1) ** n, y, -3) for n, y in enumerate(range(-8, 9, 2)) for x in (-10, 10)]
OUTLINE = [(10, -8, -3), (-10, -8, -3), (-10, 8, -3)]


@pytest.mark.parametrize(
    ("path", "cutter", "volume"),
    [
        (through((-10, 0, -2), (10, 0, -2)), FLAT, (120 + DISC) * 2),
        (through((-8, -6, -2), (8, 6, -2)), FLAT, (120 + DISC) * 2),
        (through((-10, 0, -3), (10, 0, -3)), BALL, DISC * 10 + DISC * 2),
        (through((-30, 0, -2), (30, 0, -2)), BULL, (10 + math.pi / 2) * 40),
        (through((-30, 0, -2), (30, 0, -2)), VEE, 4 * 40),
        (through((0, 0, 1), (0, 0, -5)), FLAT, DISC * 5),
        (through((0.05, 0.05, 1), (0.05, 0.05, -5)), FLAT, DISC * 5),
        (through((0, 0, 1), (0, 0, -25)), DRILL, DISC * 20),
        (through((0, 0, 1), (0, 0, -5)), DRILL, DISC * (5 - 2 / math.tan(math.radians(59)))),
        (through((-10, 0, 0), (10, 0, -2)), FLAT, 120 + DISC * 2),
        (arc(10, 0, -2 * math.pi, -2, -2), FLAT, math.pi * (13**2 - 7**2) * 2),
        (through(*ZIGZAG, *OUTLINE), FLAT, (26 * 22 - 36 + DISC) * 3),
    ],
)
def test_volumes(path, cutter, volume):
    assert cut(path, cutter).removed_mm3.sum() == pytest.approx(volume, rel=0.01)


@pytest.mark.parametrize("at", [0.05, 0.15, -7.35, 11.45])
def test_cells_on_both_rims_count_once(at):
    for path in through((-30, at, -1), (30, at, -1)), through((at, 30, -1), (at, -30, -1)):
        assert cut(path, Cutter(1)).removed_mm3[0] == pytest.approx(80)


@each_cutter
def test_a_second_pass_and_a_retract_meet_nothing(cutter):
    a, b = (-8, 0.05, -9), (8, 0.05, -12)
    result = cut(divided(through((-8, 0.05, 1), a, b, a, (-8, 0.05, 5)), 100), cutter)
    assert result.last_row.max() == 1
    for column in result.removed_mm3, result.depth, result.width, result.deepest:
        assert column[:2].all() and not column[2:].any()


def test_each_cell_remembers_the_row_and_each_row_has_its_cutter():
    path = moves([(-30, 0, -1), (0, -30, -2), (-30, 10, -2)], [(30, 0, -1), (0, 30, -2), (30, 10, -2)])
    result = cut_stock(GRID, path, np.array([0, 1, 0]), [FLAT, Cutter(1)])
    x, y = centres(GRID)
    assert (result.last_row == np.select([abs(x) < 1, abs(y) < 3, abs(y - 10) < 3], [1, 0, 2], -1)).all()
    assert result.deepest == pytest.approx([1, 2, 2])


def test_a_cut_stops_at_the_bottom():
    result = cut(through((-30, 0, -50), (30, 0, -50), (0, 0, -60)))
    assert result.heights.min() == -20
    assert (list(result.deepest), list(result.depth), list(result.width)) == ([20, 0], [50, 0], [6, 0])


def test_no_moves_and_moves_far_away():
    assert not cut_stock(GRID, moves([], []), np.zeros(0, int), []).heights.any()
    far = through((1e30, 1e9, -1), (1e9, 1e9, -1), (-1e9, 50, -1), (0, 0, 1e6), (0, 0, 0), (5, 5, 0))
    assert (cut(far).last_row == -1).all()


def passes(angle, *offsets, z=-4.0):
    """Parallel moves right across the stock."""
    ends = [(x + 1j * y) * np.exp(1j * angle) for y in offsets for x in (-35, 35)]
    points = [(end.real, end.imag, z) for end in ends]
    return moves(points[::2], points[1::2])


@pytest.mark.parametrize("count", [1, 100, 350, 7000])
@pytest.mark.parametrize("angle", [0, 0.4, math.pi / 4])
@pytest.mark.parametrize(
    ("cutter", "offsets", "depth", "width"),
    [
        (FLAT, [0], 4, 6),
        (FLAT, [0, 1], 4, 1),
        (FLAT, [0, -0.3], 4, 0.3),
        (BALL, [0], 1, 2 * math.sqrt(5)),
        (BALL, [0, 2], 8, 2),
        (VEE, [0], 2, 4),
    ],
)
def test_depth_and_width_of_slots_and_side_cuts(cutter, offsets, depth, width, angle, count):
    path = divided(passes(angle, *offsets, z=-depth), count)
    result = cut(path, cutter)
    distance = np.abs((path.start + path.end)[:, :2] / 2).max(axis=1)
    last = path.source == len(offsets) - 1
    assert result.depth[last & (distance < 14)] == pytest.approx(depth)
    assert result.width[last & (distance < 14)] == pytest.approx(width, abs=0.15)
    assert not result.depth[distance > 24].any() and not result.width[distance > 24].any()


def test_a_ramp_is_as_deep_as_it_has_gone():
    ramp = through((-15, 0, 0), (15, 0, -3))
    for path in ramp, divided(ramp, 10), divided(ramp, 3000):
        result = cut(path)
        assert result.depth == pytest.approx(-path.end[:, 2], abs=0.06)
        assert result.width == pytest.approx(6, abs=0.1)


def test_a_helix_is_as_deep_as_its_pitch():
    result = cut(arc(5, 0, 10 * math.pi, 0, -5))
    assert (result.depth[0], result.width[0]) == pytest.approx((1, 6), abs=0.05)


@pytest.mark.parametrize("count", [1, 2000])
def test_a_side_cut_is_wider_inside_a_curve(count):
    """With the wall at 11 mm and the tool's axis at 9, the cosine rule gives the angle that is engaged."""
    slot, side = arc(8, 0, 2 * math.pi, -4, -4), arc(9, 0, 2 * math.pi, -4, -4)
    result = cut(divided(Path.join([slot, through(side.start[0], side.start[0]), side]), count))
    width = 3 * (1 - (11**2 - 9**2 - 3**2) / (2 * 9 * 3))
    assert result.width[2 : 3 + count * 3 // 4] == pytest.approx(width, abs=0.2)


def test_a_plunge_is_as_wide_as_the_tool_at_its_depth():
    result = cut(through((0, 0, 5), (0, 0, -1), (0, 0, -1), (0, 0, -8)), VEE)
    assert result.depth == pytest.approx([1, 0, 8])
    assert result.width == pytest.approx([2, 0, 6])


def test_a_pass_that_is_heavy_in_one_part():
    cleared = moves([(-30, 0, -4), (30, 0, -4)], [(-4, 0, -4), (4, 0, -4)])
    result = cut(Path.join([cleared, passes(0, 0.5)]))
    assert (result.depth[2], result.width[2]) == pytest.approx((4, 6), rel=0.15)


def test_a_skim_of_the_floor_does_not_make_a_side_cut_a_slot():
    result = cut(Path.join([passes(0, 0, z=-8), passes(0, 0.5, z=-8.01)]))
    assert result.width[1] == pytest.approx(0.5, abs=0.1)


def test_threads_and_batches_change_nothing(monkeypatch):
    points = np.cumsum(np.random.default_rng(1).normal(0, (0.3, 0.3, 0.05), (1500, 3)), axis=0) - (0, 0, 3)
    path, shares = through(*points), []
    monkeypatch.setattr(numba.config, "NUMBA_NUM_THREADS", 1)
    alone = cut(path, BULL)
    monkeypatch.setattr(numba.config, "NUMBA_NUM_THREADS", 3)
    monkeypatch.setattr(pieces, "_BATCH_PIECES", 100)
    with ThreadPoolExecutor(1) as worker:
        shared = worker.submit(cut, path, BULL, GRID, shares.append).result()
    for field in fields(alone)[1:]:
        assert np.array_equal(getattr(alone, field.name), getattr(shared, field.name))
    assert len(shares) > 10 and shares == sorted(shares) and shares[0] > 0 and shares[-1] == 1


def test_an_interrupt_stops_the_run(monkeypatch):
    def interrupt(share):
        assert share < 0.5
        raise KeyboardInterrupt

    monkeypatch.setattr(pieces, "_BATCH_PIECES", 10)
    with pytest.raises(KeyboardInterrupt):
        cut(passes(0, 0), progress=interrupt)
