"""The depth and the width of cut of each move, from the cells that its pieces lowered."""

import math
from typing import NamedTuple

import numpy as np

from ...common.arrays import Floats
from .compiling import compiled
from .lowering import DROPS, HIGH_LEFT, HIGH_RIGHT, LEFT, RIGHT, TOP
from .pieces import WINDOW_CELLS, Pieces
from .swept import radius_at

_STILL, _SIDEWAYS, _DOWN, _UP = range(4)
_UPRIGHT = 0.01  # travel in plan, for each mm of rise or fall
_SAME_MM = 1e-6
_MOST_NEIGHBOURS = 1000


class Loads(NamedTuple):
    """By row of the path."""

    depth: Floats
    width: Floats
    heaviest: Floats  # depth times width, at the place where `width` was taken
    plunge_top: Floats  # the highest stock met so far in the straight descent that the row is part of


@compiled
def measure(
    pieces: Pieces,
    tally: Floats,
    first: int,
    stop: int,
    shapes: Floats,
    step: float,
    bottom: float,
    loads: Loads,
) -> None:
    """Adds the pieces from `first` to `stop` to `loads`. The others are there as their neighbours.

    The width is the span of the cut's top across the move: a cell counts as nearer by as much as it is lower
    than the highest, which leaves out a skim of the floor and the last pass's cusp. That is kept between the
    section's mean width (area over depth) and twice as much, as in any convex section, and within the span
    of all the cells. A plunge is as wide as the tool is at its depth.
    """
    rows, cutters, start, end, _ = pieces
    count = len(rows)
    travel, lowest, way = np.empty(count), np.empty(count), np.empty(count, np.int64)
    follows = np.empty(count, np.bool_)
    for p in range(count):
        travel[p] = math.sqrt((end[p, 0] - start[p, 0]) ** 2 + (end[p, 1] - start[p, 1]) ** 2)
        lowest[p], rise = min(start[p, 2], end[p, 2]), end[p, 2] - start[p, 2]
        if travel[p] + abs(rise) < 1e-9:
            way[p] = _STILL
        else:
            way[p] = _SIDEWAYS if travel[p] > _UPRIGHT * abs(rise) else _UP if rise > 0 else _DOWN
        follows[p] = p > 0 and cutters[p] == cutters[p - 1]
        for axis in range(3):
            follows[p] = follows[p] and abs(start[p, axis] - end[p - 1, axis]) < _SAME_MM

    for p in range(first, stop):
        row, shape = rows[p], (shapes[cutters[p], 0], shapes[cutters[p], 1], shapes[cutters[p], 2])
        if way[p] != _SIDEWAYS:
            top = tally[p, TOP]
            if way[p] <= _DOWN and follows[p] and (way[p - 1] == _DOWN or way[p - 1] == _STILL):
                top = max(top, loads.plunge_top[rows[p - 1]])
            loads.plunge_top[row] = top
            if tally[p, DROPS] == 0:
                continue
            depth = top - lowest[p]
            width = 2 * radius_at(shape, depth)
        else:
            # A piece only a few cells long meets cells by chance, so it is judged with its neighbours.
            low = high = p
            if travel[p] < WINDOW_CELLS * step / 2:
                behind = ahead = (WINDOW_CELLS * step - travel[p]) / 2
                while (
                    behind > 0 and p - low < _MOST_NEIGHBOURS and follows[low] and way[low - 1] <= _SIDEWAYS
                ):
                    low -= 1
                    behind -= travel[low]
                last = min(count - 1, p + _MOST_NEIGHBOURS)
                while ahead > 0 and high < last and follows[high + 1] and way[high + 1] <= _SIDEWAYS:
                    high += 1
                    ahead -= travel[high]
            depth = thickness = drops = length = 0.0
            top = left = right = high_left = high_right = -math.inf
            for q in range(low, high + 1):
                if way[q] == _SIDEWAYS:
                    depth = max(depth, tally[q, TOP] - lowest[q])
                    thickness = max(thickness, tally[q, TOP] - max(lowest[q], bottom))
                    drops, length = drops + tally[q, DROPS], length + travel[q]
                    left, right = max(left, tally[q, LEFT]), max(right, tally[q, RIGHT])
                    top, high_left = max(top, tally[q, TOP]), max(high_left, tally[q, HIGH_LEFT])
                    high_right = max(high_right, tally[q, HIGH_RIGHT])
            if drops == 0:
                continue
            mean = drops * step * step / (length * thickness)
            width = min(max(high_left + high_right - 2 * top + step, mean), 2 * mean)
            width = min(width, left + right + step, 2 * shape[0])
        loads.depth[row] = max(loads.depth[row], depth)
        if depth * width > loads.heaviest[row]:
            loads.heaviest[row], loads.width[row] = depth * width, width
