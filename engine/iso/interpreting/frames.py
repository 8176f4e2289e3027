"""Ties the program's coordinates to the part, through G92 and G52.

A position that is declared at a known point of the part moves the origin there. One that is declared
from home, or from an unknown place, states a distance on the machine: that point stays on the
machine, and so does each later move back to it. Correcting those would make the origin creep with every part.
"""

from dataclasses import dataclass

import numpy as np

from ...common.arrays import Flags, Floats, Ints, following, last_true, next_true
from ...common.indices import StepIndices
from ...toolpath.path import TINY_MM, Kind
from .positions import Positions, local_origins
from .word_reader import ReadSteps


@dataclass(frozen=True)
class Frames:
    origins: Floats  # a table, in part coordinates
    frame: Ints  # by step: a row of that table
    origin_unknown: Flags  # by step: the origin cannot be known
    on_machine: Flags  # by move and axis: the end is a place on the machine


def find_frames(steps: ReadSteps, moves: StepIndices, kind: Ints, found: Positions) -> Frames:
    on_machine = np.zeros((len(moves), 3), dtype=bool)
    restarts = np.zeros(len(steps), dtype=bool)
    restarts[[run.first_step for run in steps.trace.runs]] = True
    clears = restarts | steps.having("clears_origin")
    local = [local_origins(steps, axis) for axis in range(3)]
    declares = np.flatnonzero(kind == Kind.DECLARE)
    unknown_from = steps.having("moves_origin")
    if not len(declares) and all(shift is None for shift in local):
        origin_unknown = last_true(unknown_from) >= last_true(restarts)
        return Frames(np.zeros((1, 3)), np.zeros(len(steps), dtype=np.int32), origin_unknown, on_machine)

    origin = np.zeros((len(steps), 3))
    run_end = np.searchsorted(moves, following(next_true(restarts), len(steps))[moves[declares]])
    redeclared = [
        following(next_true((kind == Kind.DECLARE) & found.named[:, a]), len(moves)) for a in range(3)
    ]
    shifts, shift, cleared, last_clear = np.zeros((len(declares), 3)), np.zeros(3), -1, last_true(clears)
    for index, row in enumerate(declares.tolist()):
        if last_clear[moves[row]] != cleared:
            shift, cleared = np.zeros(3), int(last_clear[moves[row]])
        on_part = found.named[row] & found.start_known[row] & ~on_machine[row - 1]
        from_machine = found.named[row] & ~on_part
        shift = shifts[index] = np.where(
            on_part, shift + found.start[row] - found.end[row], shift * ~from_machine
        )
        unknown_from[moves[row]] |= (on_part & ~found.end_known[row]).any()
        if from_machine.any():
            axes = np.flatnonzero(from_machine)
            stop = min(int(run_end[index]), *(int(redeclared[axis][row]) for axis in axes))
            _mark_returns(on_machine, slice(row, stop), axes, kind, found)
    origin[moves[declares]] = shifts
    clears[moves[declares]] = True
    origin = origin[last_true(clears)]

    unknown_from[[run.first_step for run in steps.trace.runs if not run.from_top]] = True
    origin_unknown = last_true(unknown_from) >= last_true(restarts)
    for axis, local_shift in enumerate(local):
        if local_shift is not None:
            origin_unknown |= np.isnan(local_shift) | ((local_shift != 0) & (origin[:, axis] != 0))
            origin[:, axis] += np.nan_to_num(local_shift)
    changes = np.ones(len(steps), dtype=bool)
    changes[1:] = (origin[1:] != origin[:-1]).any(axis=1)
    return Frames(origin[changes], np.cumsum(changes, dtype=np.int32) - 1, origin_unknown, on_machine)


def _mark_returns(on_machine: Flags, span: slice, axes: Ints, kind: Ints, found: Positions) -> None:
    """Marks a declaration and the moves back to its point. `span` runs from it up to the next one."""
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
        on_machine[span, axis] = keeps[last_true(moved)]
