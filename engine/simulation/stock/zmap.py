"""Cuts a grid of heights by the volume that each move sweeps."""

from collections.abc import Callable, Iterator
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass

import numba
import numpy as np

from ...common.arrays import Floats, Ints
from ...toolpath.path import Path
from .cutter import Cutter
from .grid import Grid
from .loads import Loads, measure
from .lowering import DEEPEST, DROPS, empty_tally, floors_of, lower, merged
from .pieces import Pieces, batches
from .swept import shape_of
from .tiles import uncut, untiled

_MOST_THREADS = 8  # a usual tool covers no more bands of tiles than this

Tallied = tuple[Pieces, Floats]


@dataclass(frozen=True)
class Cut:
    grid: Grid
    heights: Floats  # grid.shape; from the stock's top down to its bottom, no lower
    last_row: Ints  # grid.shape; the row of the path that last lowered the cell, or -1
    removed_mm3: Floats  # by row of the path, as are the rest
    depth: Floats  # the greatest height of stock above the tool's tip that the move meets; 0 in air
    width: Floats  # the radial width of cut where the move is heaviest, at most the diameter; 0 in air
    deepest: Floats  # the most that the move lowered any one cell


def cut_stock(
    grid: Grid,
    path: Path,
    cutter_of_row: Ints,
    cutters: list[Cutter],
    progress: Callable[[float], None] | None = None,
) -> Cut:
    """Cuts every row in order, rapids too. NUMBA_NUM_THREADS limits the threads, and changes no result."""
    stock = uncut(grid)
    shapes = np.array([shape_of(cutter) for cutter in cutters]).reshape(-1, 3)
    floors = np.array([floors_of(shape_of(cutter)) for cutter in cutters])
    removed, deepest, depth, width, heaviest = (np.zeros(len(path)) for _ in range(5))
    loads = Loads(depth, width, heaviest, np.full(len(path), -np.inf))
    threads = min(numba.config.NUMBA_NUM_THREADS, _MOST_THREADS)

    def tallied(pool: ThreadPoolExecutor) -> Iterator[Tallied]:
        for pieces, done in batches(grid, path, cutter_of_row, shapes[:, 0]):
            parts = [empty_tally(len(pieces.row)) for _ in range(threads)]
            jobs = [
                pool.submit(lower, stock, pieces, shapes, floors, parts[n], n, threads)
                for n in range(1, threads)
            ]
            lower(stock, pieces, shapes, floors, parts[0], 0, threads)
            for job in jobs:
                job.result()
            tally = merged(parts)
            np.add.at(removed, pieces.row, tally[:, DROPS] * grid.step**2)
            np.maximum.at(deepest, pieces.row, tally[:, DEEPEST])
            if progress and done < 1:
                progress(done)
            yield pieces, tally

    with ThreadPoolExecutor(threads) as pool:
        for pieces, tally, first, stop in _with_neighbours(tallied(pool)):
            measure(pieces, tally, first, stop, shapes, stock.step, stock.bottom, loads)
    if progress:
        progress(1.0)
    return Cut(
        grid, untiled(stock.heights, grid), untiled(stock.last_row, grid), removed, depth, width, deepest
    )


def _with_neighbours(stream: Iterator[Tallied]) -> Iterator[tuple[Pieces, Floats, int, int]]:
    """Each batch joined to the one before and the one after, and where it starts and stops among them."""
    before, present = None, next(stream, None)
    while present:
        after = next(stream, None)
        pieces, tallies = zip(*filter(None, (before, present, after)), strict=True)
        first = len(before[1]) if before else 0
        joined = Pieces(*(np.concatenate(column) for column in zip(*pieces, strict=True)))
        yield joined, np.concatenate(tallies), first, first + len(present[1])
        before, present = present, after
