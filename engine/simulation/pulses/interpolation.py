"""The grid points that the line and circle interpolators of Lho, Na and Na visit. Lengths are in BLU.

Their recurrences step the fastest axis by one, and the sign of a decision variable picks the nearer grid
point for the other. In closed form that is the path, rounded, wherever the fastest axis crosses a grid line.
This form needs no octants, and holds for helixes and for ends and centres off the grid. Rounding those first,
as integer recurrences must, can put a pulse more than one BLU from the path.

The crossings are found between samples less than one BLU apart. Where two crossings are not neighbours,
as in an arc smaller than the grid, the rounded samples fill in. So no axis ever steps by more than one,
and no point is further from the path than half a cell's diagonal.
"""

from collections.abc import Iterator
from dataclasses import dataclass, replace

import numpy as np

from ...common.arrays import Flags, Floats, Ints, any_axis, dot, last_true, next_true, norm, previous
from ...toolpath.path import Path

CHUNK = 1 << 14  # samples; few enough to stay in the processor's cache
_SPACING = 0.99
_LONGEST_GAP = 3  # samples that fit between two neighbouring crossings
_TIE = 2e-8  # above the error of the arithmetic, and below the least true margin of a decision


@dataclass(frozen=True)
class Pulses:
    move: Ints
    step: Ints  # by axis: -1, 0 or 1
    share: Floats  # of the move, at the nearest point of the true path
    deviation: Floats  # from that point


def nearest_grid(points: Floats) -> Floats:
    return np.floor(points + (0.5 + _TIE))


class Interpolator:
    def __init__(self, path: Path, blu_mm: float) -> None:
        """`path` starts at zero, and each move has a length and starts where the last one ends."""
        self.path = path = replace(
            path, start=path.start / blu_mm, end=path.end / blu_mm, centre=path.centre / blu_mm
        )
        arcs = path.arc_rows
        first, last = (np.abs(spoke) for spoke in path.spokes(arcs))
        self._travel, self._widening = path.end - path.start, np.zeros(len(path))
        self._widening[arcs] = last - first
        self.lengths: Floats = np.hypot(path.lengths(), self._widening)
        reach = self.lengths + np.abs(self._widening * path.sweep) / 2  # a spiral is fastest at its wide end
        self._counts = np.maximum(np.ceil(reach / _SPACING), 1)
        self._totals = np.cumsum(self._counts)
        self.samples = int(self._counts.sum())

    def moves_z(self) -> bool:
        return any(nearest_grid(bound[:, 2]).any() for bound in self.path.bounds())

    def pulses(self, chunk: int = CHUNK) -> Iterator[Pulses]:
        position = np.zeros(3)
        for first in range(0, self.samples, chunk):
            move, share, true, grid = self._points(first, min(first + chunk, self.samples))
            if not len(move):
                continue
            step, position = grid - previous(grid, position), grid[-1]
            if len(rows := np.flatnonzero(any_axis(step != 0))):
                nearest = self._project(move[rows], share[rows], true[rows], grid[rows])
                yield Pulses(move[rows], step[rows].astype(np.int8), *nearest)

    def _points(self, first: int, stop: int) -> tuple[Ints, Floats, Floats, Floats]:
        """The move, share, true point and grid point of all that is visited in a range of samples."""
        margin = _LONGEST_GAP + 2  # so that the result does not depend on where a chunk ends
        index = np.arange(max(first - margin, 0), min(stop + margin, self.samples))
        move = np.searchsorted(self._totals, index, side="right")
        width, left = 1 / self._counts[move], self._totals[move] - 1 - index
        share, ends = 1 - left * width, left == 0
        true = self.path.point_at(move, share)
        true[ends] = self.path.end[move[ends]]
        grid = self._rounded(move, true)
        grid[ends] = nearest_grid(true[ends])

        before = previous(true, self.path.point_at(move[:1], share[0] - width[0]))
        sample, back, crossing, at = self._crossings(move, share, width, before, true)
        each = np.arange(len(index))
        order = np.argsort(np.append(sample - back / 2, each), kind="stable")
        sample, grid = np.append(sample, each)[order], np.concatenate([at, grid])[order]
        kept = _needed(grid, np.append(np.ones(len(back), dtype=bool), ends)[order])
        kept &= (index[sample] >= first) & (index[sample] < stop)
        sample, order = sample[kept], order[kept]
        share = share[sample] - np.append(back, np.zeros(len(index)))[order] * width[sample]
        return move[sample], share, np.concatenate([crossing, true])[order], grid[kept]

    def _crossings(
        self, move: Ints, share: Floats, width: Floats, before: Floats, after: Floats
    ) -> tuple[Ints, Floats, Floats, Floats]:
        """Of each: the next sample, how far back from it (0 to 1), the true point and the grid point."""
        chord, low, high = after - before, np.floor(before), np.floor(after)
        sample, axis = np.nonzero((low != high) & (np.abs(chord) >= _largest(chord)[:, None] / 2))
        line, slope = np.maximum(low, high)[sample, axis], chord[sample, axis]
        move, share, width, each = move[sample], share[sample], width[sample], np.arange(len(sample))
        back = np.clip((after[sample, axis] - line) / slope, 0, 1)
        true = self.path.point_at(move, share - back * width)
        for _ in range(2):  # an arc bulges from its chord
            rough = np.flatnonzero(np.abs(true[each, axis] - line) > _TIE)
            miss = (true[rough, axis[rough]] - line[rough]) / slope[rough]
            back[rough] = np.clip(back[rough] + miss, 0, 1)
            true[rough] = self.path.point_at(move[rough], share[rough] - back[rough] * width[rough])
        grid = self._rounded(move, true)
        # As in the paper, it is the grid point that says which octant this is.
        heading = self._heading(move, grid)
        drives = np.abs(heading[each, axis]) >= _largest(heading) * (1 - 1e-11)
        return sample[drives], back[drives], true[drives], grid[drives]

    def _rounded(self, move: Ints, points: Floats) -> Floats:
        """Rounds positions to whole pulses.

        A line that passes midway between two points takes the straight step, not the diagonal.
        """
        rising = (self._travel[move] > _TIE) & (self.path.sweep[move] == 0)[:, None]
        rising &= points > self.path.start[move] + 4 * _TIE  # a start that lies midway was rounded up
        return nearest_grid(points - 2 * _TIE * rising)

    def _heading(self, move: Ints, points: Floats) -> Floats:
        """How fast each axis goes at a point, for each share of its move."""
        path, heading = self.path, self._travel[move]
        curved = np.flatnonzero(path.sweep[move])
        arcs = move[curved]
        spoke = path.flat(points[curved] - path.centre[arcs], arcs)
        flat = spoke * (1j * path.sweep[arcs] + self._widening[arcs] / np.maximum(np.abs(spoke), _TIE))
        heading[curved] = path.raised(flat, heading[curved], arcs)
        return heading

    def _project(self, move: Ints, share: Floats, true: Floats, grid: Floats) -> tuple[Floats, Floats]:
        heading = self._heading(move, true)
        ahead = np.clip(share + dot(grid - true, heading) / np.maximum(dot(heading, heading), _TIE), 0, 1)
        # On an arc as small as the grid, the tangent can lead further away.
        near, far = norm(grid - self.path.point_at(move, ahead)), norm(grid - true)
        return np.where(near <= far, ahead, share), np.minimum(near, far)


def _largest(vectors: Floats) -> Floats:
    size = np.abs(vectors)
    largest: Floats = np.maximum(np.maximum(size[:, 0], size[:, 1]), size[:, 2])
    return largest


def _needed(grid: Floats, fixed: Flags) -> Flags:
    """Crossings and ends are `fixed`. Other points are needed only where one pulse cannot join those."""
    last, following = last_true(fixed), next_true(fixed)
    # The machine's start comes before the first point, and is fixed too.
    padded = np.concatenate([grid, np.zeros((1, 3))])
    needed: Flags = (_largest(padded[following] - padded[last]) > 1) | (following - last > _LONGEST_GAP + 1)
    return fixed | needed
