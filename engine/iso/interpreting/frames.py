"""Ties the program's coordinates to the part, through G92 and G52.

A position that is declared at a known point of the part moves the origin there. One that is declared
from home, or from an unknown place, states a distance on the machine: it is pinned, and so is each
later move back to it. Correcting those would make the origin creep with every part.
"""

from dataclasses import dataclass

import numpy as np

from ...common.arrays import Flags, Floats, Ints, following, last_true, next_true
from ...toolpath.path import TINY_MM, Kind
from .positions import Positions, local_origins
from .steps import Steps


@dataclass(frozen=True)
class Frames:
    origins: Floats  # a table, in part coordinates
    frame: Ints  # by step: a row of that table
    doubtful: Flags  # by step: the origin cannot be known
    pinned: Flags  # by move and axis: the end is a place on the machine


def find_frames(steps: Steps, moves: Ints, kind: Ints, found: Positions) -> Frames:
    pinned = np.zeros((len(moves), 3), dtype=bool)
    restarts = np.zeros(len(steps), dtype=bool)
    restarts[[run.first_step for run in steps.trace.runs]] = True
    clears = restarts | steps.having("clears_origin")
    local = [local_origins(steps, axis) for axis in range(3)]
    declares = np.flatnonzero(kind == Kind.DECLARE)
    unknown_from = steps.having("moves_origin")
    if not len(declares) and all(shift is None for shift in local):
        doubtful = last_true(unknown_from) >= last_true(restarts)
        return Frames(np.zeros((1, 3)), np.zeros(len(steps), dtype=np.int32), doubtful, pinned)

    origin = np.zeros((len(steps), 3))
    run_end = np.searchsorted(moves, following(next_true(restarts), len(steps))[moves[declares]])
    redeclared = [
        following(next_true((kind == Kind.DECLARE) & found.named[:, a]), len(moves)) for a in range(3)
    ]
    shifts, shift, cleared, last_clear = np.zeros((len(declares), 3)), np.zeros(3), -1, last_true(clears)
    for index, row in enumerate(declares.tolist()):
        if last_clear[moves[row]] != cleared:
            shift, cleared = np.zeros(3), int(last_clear[moves[row]])
        on_part = found.named[row] & found.start_known[row] & ~pinned[row - 1]
        on_machine = found.named[row] & ~on_part
        shift = shifts[index] = np.where(
            on_part, shift + found.start[row] - found.end[row], shift * ~on_machine
        )
        unknown_from[moves[row]] |= (on_part & ~found.end_known[row]).any()
        if on_machine.any():
            axes = np.flatnonzero(on_machine)
            stop = min(int(run_end[index]), *(int(redeclared[axis][row]) for axis in axes))
            _pin(pinned, slice(row, stop), axes, kind, found)
    origin[moves[declares]] = shifts
    clears[moves[declares]] = True
    origin = origin[last_true(clears)]

    unknown_from[[run.first_step for run in steps.trace.runs if not run.from_top]] = True
    doubtful = last_true(unknown_from) >= last_true(restarts)
    for axis, local_shift in enumerate(local):
        if local_shift is not None:
            doubtful |= np.isnan(local_shift) | ((local_shift != 0) & (origin[:, axis] != 0))
            origin[:, axis] += np.nan_to_num(local_shift)
    changes = np.ones(len(steps), dtype=bool)
    changes[1:] = (origin[1:] != origin[:-1]).any(axis=1)
    return Frames(origin[changes], np.cumsum(changes, dtype=np.int32) - 1, doubtful, pinned)


def _pin(pinned: Flags, span: slice, axes: Ints, kind: Ints, found: Positions) -> None:
    """`span` starts with the declaration, and ends before the next."""
    end, rapid = found.end[span][:, axes], kind[span] == Kind.RAPID
    same = (np.abs(end - end[0]) < TINY_MM) & found.end_known[span][:, axes]
    back = same.all(axis=1)
    # A cut that merely passes through the point is part of the contour.
    stays = next_true(~back) == len(back)
    rapid_back = back & rapid
    for column, axis in enumerate(axes):
        # The way back may be taken one axis at a time.
        on_the_way = next_true(rapid_back) < next_true(~(same[:, column] & rapid))
        keeps = stays | on_the_way
        keeps[0] = True
        moved = found.named[span, axis] | (np.abs(found.end[span, axis] - found.start[span, axis]) > TINY_MM)
        pinned[span, axis] = keeps[last_true(moved)]
