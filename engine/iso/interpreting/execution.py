"""The moves that the machine makes, with drilling cycles written out."""

from collections.abc import Callable

import numpy as np

from ...common.arrays import Flags, ranges
from ...common.findings import Refused
from ...toolpath.path import Kind, Path
from .program import Program
from .roles import Use

Pecks = Callable[[int, float, float], list[tuple[Kind, float]]]
"""From a hole's step, plane and bottom to its moves along Z, starting at the plane."""


def executed_steps(program: Program) -> Flags:
    """The file's first program that moves or branches blindly, as it runs with block delete off."""
    runs, steps = program.trace.runs, np.zeros(len(program), dtype=bool)
    stops = [*(run.first_step for run in runs[1:]), len(program)]
    for run, stop in zip(runs, stops, strict=False):
        own = slice(run.first_step, stop)
        # A branch may jump over every move, and the moves are then in a later run.
        acts = (program.move_of[own] >= 0).any() or program.trace.undecided[own].any()
        if run.from_top and not run.skipping and acts:
            steps[own] = True
            break
    return steps


def executed_path(program: Program, rotary_at_zero: bool = False) -> Path:
    """For simulating the program. `rotary_at_zero` lets pass rotary axes that are only ever sent to zero."""
    steps = executed_steps(program)
    _refuse_unknowns(program, steps, rotary_at_zero)
    path = program.path.take(steps[program.moves])
    if program.trace.idle.any():
        path = path.take(~program.trace.idle[program.moves[path.source]])
    return expand_holes(program, path, lambda _, plane, bottom: [(Kind.LINE, bottom)])


def _refuse_unknowns(program: Program, steps: Flags, rotary_at_zero: bool) -> None:
    if (undecided := steps & program.trace.undecided).any():
        message = "Which way the program goes here depends on a value that only the machine knows."
        raise Refused(
            program.finding(int(undecided.argmax()), message, "Give the variable a value in the program.")
        )
    irregular, turning = steps & program.has_hidden_path, np.zeros(len(program), dtype=bool)
    if rotary_at_zero and irregular.any():
        angles = program.readings.of(Use.ROTARY)
        turning[angles.step[angles.value != 0]] = True
        irregular &= turning | program.having("irregular") | program.in_profile
    if irregular.any():
        step = int(irregular.argmax())
        message = f"precut cannot simulate {program.irregularity(step)}."
        raise Refused(program.finding(step, message, "Post the program as plain moves in X, Y and Z."))
    words = program.readings
    unknown = steps[words.step] & (
        np.isnan(words.value) & (words.use <= Use.ALLOWANCE) | (words.use == Use.READBACK)
    )
    unknown[unknown] = words.use[unknown] != Use.DECLARE
    if unknown.any():
        message = "A length here depends on a value that only the machine knows."
        raise Refused(
            program.finding(
                words.step[unknown.argmax()], message, "Give the variable a value in the program."
            )
        )


def expand_holes(program: Program, path: Path, pecks: Pecks) -> Path:
    rows = np.flatnonzero(path.kind == Kind.HOLE)
    if not len(rows):
        return path
    holes, legs = program.holes, []
    for row in rows.tolist():
        step = int(program.moves[path.source[row]])
        index = int(np.searchsorted(holes.step, step))
        shift = program.frames.origins[program.frames.frame[step], 2]
        start, plane, bottom, end = (
            float(level[index] + shift) for level in (holes.start, holes.plane, holes.bottom, holes.end)
        )
        if np.isnan([plane, bottom]).any():
            message = "The levels of this hole are not known, or it is not drilled along Z."
            raise Refused(
                program.finding(step, message, "Move to a known Z first, give R and Z, and use G17.")
            )
        # The tool crosses over at its own height, or at the plane if that is higher.
        own = [(Kind.RAPID, plane, False)] * (start < plane) + [(Kind.RAPID, np.maximum(start, plane), True)]
        down = [(Kind.RAPID, plane)] * (not start <= plane) + pecks(step, plane, bottom)
        down += [(Kind.RAPID, end)] * (down[-1][1] != end)
        legs.append(own + [(kind, z, True) for kind, z in down])
    counts = np.ones(len(path), dtype=np.int32)
    counts[rows] = [len(own) for own in legs]
    result = path.take(np.repeat(np.arange(len(path)), counts))
    firsts = (np.cumsum(counts) - counts)[rows]
    target = ranges(firsts, counts[rows])
    kind, z, arrived = (
        np.array(column) for column in zip(*(leg for own in legs for leg in own), strict=True)
    )
    result.kind[target], result.end[target, 2], result.end_known[target, 2] = (
        kind,
        np.nan_to_num(z),
        ~np.isnan(z),
    )
    waiting = target[~arrived]
    result.end[waiting, :2], result.end_known[waiting, :2] = (
        result.start[waiting, :2],
        result.start_known[waiting, :2],
    )
    result.travel_known[waiting, :2] = True
    later = np.setdiff1d(target, firsts)
    result.start[later], result.start_known[later] = result.end[later - 1], result.end_known[later - 1]
    moved_before = later[~np.isin(later - 1, waiting)]
    result.travel_known[moved_before, :2] = True
    result.travel_known[target, 2] = result.start_known[target, 2] & result.end_known[target, 2]
    return result
