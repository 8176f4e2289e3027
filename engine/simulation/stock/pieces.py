"""Divides a path into short lines and XY arcs, a batch at a time.

Each piece is swept exactly. They are short so that their boxes are tight, and so that the load is known along
a move.
"""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from ...common.arrays import Floats, Ints
from ...toolpath.path import Path
from .grid import Grid

WINDOW_CELLS = 8  # the travel over which the grid gives a steady load

_CHORD_ERROR_MM = 1.9e-4
_SPIRAL_ERROR_MM = 2e-5
_STRAIGHT_MM = 1e-8
_MOST_FOR_LOAD = 4096
_BATCH_CELLS = 5e7
_SEARCH_COST = 10  # a cell under an arc, against one under a line
_BATCH_PIECES = 30_000


class Pieces(NamedTuple):
    row: Ints
    cutter: Ints
    start: Floats
    end: Floats
    sweep: Floats  # about Z, a quarter turn at most; with the ends, it fixes the centre


def batches(grid: Grid, path: Path, cutter_of_row: Ints, radii: Floats) -> Iterator[tuple[Pieces, float]]:
    """With each batch, the share of the work that is done after it."""
    if not len(path):
        return
    radius = radii[cutter_of_row]
    counts = _counts(grid, path, radius)
    cells = np.minimum((2 * radius / grid.step + WINDOW_CELLS) ** 2, grid.cells)
    cells[(path.sweep != 0) & (path.normal == 2)] *= _SEARCH_COST
    work = np.append(0, np.cumsum(counts * np.maximum(cells / _BATCH_CELLS, 1 / _BATCH_PIECES)))
    firsts = np.append(0, np.cumsum(counts))
    stops = np.interp(np.arange(1, work[-1]), work, firsts).astype(np.int64)
    done = 0
    for stop in np.unique(np.append(stops[stops > 0], firsts[-1])):
        numbers = np.arange(done, stop)
        rows = np.searchsorted(firsts, numbers, side="right") - 1
        place, count = numbers - firsts[rows], counts[rows]
        start, end = path.point_at(rows, place / count), path.point_at(rows, (place + 1) / count)
        sweep = np.where(path.normal[rows] == 2, path.sweep[rows] / count, 0.0)
        # The centre of an arc that is all but straight is too far away to compute with.
        sweep[np.hypot(*(end - start)[:, :2].T) * np.abs(sweep) / 8 < _STRAIGHT_MM] = 0
        start, end = (np.ascontiguousarray(points, dtype=np.float64) for points in (start, end))
        pieces = Pieces(rows.astype(np.int32), cutter_of_row[rows].astype(np.int32), start, end, sweep)
        done = stop
        yield pieces, 1.0 if stop == firsts[-1] else float(np.interp(stop, firsts, work) / work[-1])


def _counts(grid: Grid, path: Path, radius: Floats) -> Ints:
    travel = np.hypot(path.end[:, 0] - path.start[:, 0], path.end[:, 1] - path.start[:, 1])
    rise = np.abs(path.end[:, 2] - path.start[:, 2])
    lowest = np.minimum(path.start[:, 2], path.end[:, 2])

    arcs = path.arc_rows
    first, last = (np.abs(spoke) for spoke in path.spokes(arcs))
    orbit, angle, upright = np.maximum(first, last), np.abs(path.sweep[arcs]), path.normal[arcs] != 2
    travel[arcs] = np.where(upright, travel[arcs], 0) + orbit * angle
    lowest[arcs[upright]] = (path.centre[arcs, 2] - orbit)[upright]

    # A piece's depth of cut counts from its lowest point, and its width is taken across its chord.
    steep = rise / np.maximum(2.5 * grid.step, radius / 12)
    steep[arcs] = np.maximum(steep[arcs], np.minimum(angle / (np.pi / 16), travel[arcs] / (2.5 * grid.step)))
    long = travel / np.maximum(WINDOW_CELLS * grid.step, radius / 4)
    counts = np.clip(np.maximum(long, np.minimum(steep, travel / grid.step)), 1, _MOST_FOR_LOAD)

    # In n pieces, a chord strays from its arc by r a² / 8n², and an arc from its spiral by dr a / 8n².
    spiral = np.abs(last - first) * angle / 8
    strays = np.where(
        upright, (orbit * angle**2 / 8 + 2 * spiral) / _CHORD_ERROR_MM, spiral / _SPIRAL_ERROR_MM
    )
    counts[arcs] = np.maximum(counts[arcs], np.maximum(np.sqrt(strays), angle / (np.pi / 2)))
    counts[lowest >= grid.stock.high[2]] = 1
    whole: Ints = np.ceil(counts).astype(np.int64)
    return whole
