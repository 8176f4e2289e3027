"""The moves that the machine makes, with drilling cycles written out."""

import numpy as np

from ..common.arrays import Flags
from ..common.findings import Refused, refuse_on_errors
from ..common.indices import Step
from ..toolpath.holes import expand_holes, unknown_levels
from ..toolpath.path import Path
from .interpreting.program import Program
from .interpreting.roles import Use, are_lengths
from .table import table_of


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
    """Gives the moves to simulate. `rotary_at_zero` lets pass rotary axes that are only ever sent to zero."""
    steps = executed_steps(program)
    _refuse_unknowns(program, steps, rotary_at_zero)
    path = program.path.take(steps[program.moves])
    if program.trace.idle.any():
        path = path.take(~program.trace.idle[program.moves[path.source]])
    moves = table_of(program, path)
    refuse_on_errors(unknown_levels(moves))
    return expand_holes(moves)


def _refuse_unknowns(program: Program, steps: Flags, rotary_at_zero: bool) -> None:
    if (undecided := steps & program.trace.undecided).any():
        message = "Which way the program goes here depends on a value that only the machine knows."
        raise Refused(
            program.finding(Step(undecided.argmax()), message, "Give the variable a value in the program.")
        )
    irregular, turning = steps & program.has_hidden_path, np.zeros(len(program), dtype=bool)
    if rotary_at_zero and irregular.any():
        angles = program.readings.of(Use.ROTARY)
        turning[angles.step[angles.value != 0]] = True
        irregular &= turning | program.having("irregular") | program.in_profile
    if irregular.any():
        step = Step(irregular.argmax())
        message = f"precut cannot simulate {program.irregularity(step)}."
        raise Refused(program.finding(step, message, "Post the program as plain moves in X, Y and Z."))
    words = program.readings
    unknown = steps[words.step] & (
        np.isnan(words.value) & are_lengths(words.use) | (words.use == Use.READBACK)
    )
    unknown[unknown] = words.use[unknown] != Use.DECLARE
    if unknown.any():
        message = "A length here depends on a value that only the machine knows."
        raise Refused(
            program.finding(
                words.step[unknown.argmax()], message, "Give the variable a value in the program."
            )
        )
