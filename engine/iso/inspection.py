"""Finds the mistakes in a program that do not keep it from being corrected."""

import numpy as np

from ..common.arrays import last_true, previous
from ..common.findings import Finding
from ..common.quantities import AXES
from ..knowledge.proof import sentence, show_number
from ..toolpath.path import Kind
from .interpreting.program import Program
from .interpreting.roles import Use, size_the_part
from .reading.words import NO_POINT


def inspect_program(program: Program) -> list[Finding]:
    nested = np.array(program.listing.comments.nested, dtype=int)
    return [
        *_concerns(program),
        *_missing_feeds(program),
        *_missing_points(program),
        *(finding for axis in range(3) for finding in _overtravel(program, axis)),
        *program.source.findings(
            nested,
            "Brackets are nested in this comment, which most controls reject.",
            "Remove the inner ones.",
            "warning",
        ),
    ]


def _concerns(program: Program) -> list[Finding]:
    """Lists the rules' concerns about cuts.

    Each is reported where it starts, and only while no unseen code can have run.
    """
    answers = program.dialect.knowledge.ask_each(
        [(s.facts, ("concern", None, None)) for s in program.situations]
    )
    said = [{(sentence(message), sentence(remedy)) for message, remedy in found} for found in answers]
    tops = [run.first_step for run in program.trace.runs if run.from_top]
    in_sight = np.isin(last_true(program.trace.state_unknown), tops)
    moves = program.moves[in_sight[program.moves] & (program.path.kind != Kind.RAPID)]
    findings = []
    for concern in sorted(set().union(*said)):
        holds = np.array([concern in found for found in said])[program.situation[moves]]
        findings += program.source.findings(
            program.line[moves[holds & ~previous(holds, False)]], *concern, "warning"
        )
    return findings


def _missing_feeds(program: Program) -> list[Finding]:
    path, moves = program.path, program.moves
    fed = (path.is_cut | (path.kind == Kind.HOLE)) & ~program.in_profile[moves]
    stated = np.isin(moves, program.readings.of(Use.FEED).step)
    lacking = ((program.feed <= 0) | (program.in_mode("feed", "inverse_time", moves) & ~stated))[fed]
    lines = program.line[moves[fed][lacking & ~previous(lacking, False)]]
    return program.source.findings(lines, "This cut has no feed.", "Give an F word.", "warning")


def _missing_points(program: Program) -> list[Finding]:
    """Warns of lengths that seem to have lost their decimal point.

    Among lengths with a point, one without is read a thousand times too small.
    """
    words = program.readings
    lengths = words.take((size_the_part(words.use) | words.where(Use.PECK)) & (words.value != 0))
    bare = program.listing.words.decimals[lengths.word] == NO_POINT
    if program.dialect.integers != "increments" or bare.sum() > len(bare) / 2:
        return []
    return [
        program.finding(
            step,
            f"{program.listing.word_text(word)} has no decimal point, so it is read as least increments.",
            "Add the point if whole units are meant.",
            "warning",
        )
        for step, word in zip(
            lengths.step[bare][:200].tolist(), lengths.word[bare][:200].tolist(), strict=True
        )
    ]


def _overtravel(program: Program, axis: int) -> list[Finding]:
    knowledge, name, path = program.dialect.knowledge, AXES[axis], program.path
    limits = knowledge.ask("travel", name, None, None)
    if not limits:
        return []
    low, high = limits[0]
    rows = np.flatnonzero(
        path.end_known[:, axis] & (path.kind != Kind.DECLARE) & ~program.having("irregular", program.moves)
    )
    least, most = (bound[rows, axis] for bound in path.bounds())
    holes = program.holes
    steps = np.append(program.moves[path.source[rows]], holes.step[: len(holes.step) * (axis == 2)])
    least, most = (np.append(bound, holes.bottom[: len(holes.step) * (axis == 2)]) for bound in (least, most))
    order = np.argsort(steps, kind="stable")
    steps, least, most = steps[order], least[order], most[order]
    offset, remedy = knowledge.number("work_offset", name), "Move the part, or correct the program."
    if offset is not None:
        outside = (least + offset < low - 1e-6) | (most + offset > high + 1e-6)
        message = f"{name.upper()} goes beyond its travel of {show_number(low)} to {show_number(high)} mm."
        return program.source.findings(program.line[steps[outside]], message, remedy, "warning")
    # Wherever the part stands, the program cannot span more than the axis does.
    too_long = np.fmax.accumulate(most) - np.fmin.accumulate(least) > high - low + 1e-6
    message = (
        f"By here the program spans more of {name.upper()} than its travel of {show_number(high - low)} mm."
    )
    return program.source.findings(program.line[steps[too_long][:1]], message, remedy, "warning")
