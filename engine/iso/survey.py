"""Tells the planning productions what a program holds."""

import numpy as np

from ..common.indices import Step
from ..knowledge.facts import Seen
from ..knowledge.productions import Fact
from ..knowledge.proof import show_term
from .interpreting.program import Program
from .interpreting.roles import Use
from .reading.words import LETTERS


def program_facts(program: Program) -> list[Fact]:
    def seen(what: str, value: object, step: int) -> Fact:
        return Seen(what=what, value=value, line=int(program.line[Step(step)]) + 1)

    firsts = np.unique(program.situation, return_index=True)[1].tolist()
    facts: dict[tuple[str, object], int] = {}
    for step in sorted(firsts):
        situation = program.at(step)
        for letter, number in situation.shape.codes:
            facts.setdefault(("code", f"{letter.upper()}{number:g}"), step)
        if situation.move:
            for group, name in situation.modes.items():
                facts.setdefault((group, show_term(name)), step)
    offsets = [step for (what, _), step in facts.items() if what == "work_offset"]
    if len(offsets) > 1:
        facts["second work offset", True] = offsets[1]
    facts |= _turning_axes(program)
    return [seen(what, value, step) for (what, value), step in facts.items()]


def _turning_axes(program: Program) -> dict[tuple[str, object], int]:
    """One rotary axis that turns under one work offset, or several off zero, unless the tip is followed."""
    words = program.readings.of(Use.ROTARY)
    words = words.take(~program.in_mode("tool_tip", "followed", words.step))
    offsets: dict[str, int] = {}
    offset = program.each(
        lambda s: offsets.setdefault(repr(s.modes.get("work_offset")), len(offsets)), words.step, int
    )
    by_increment = program.in_mode("distance", "incremental", words.step)
    letters = program.listing.words.letter[words.word]
    turning: dict[str, int] = {}
    tilted: dict[str, int] = {}
    facts: dict[tuple[str, object], int] = {}
    for letter in np.unique(letters).tolist():
        mine = np.flatnonzero(letters == letter)
        _, first, group = np.unique(offset[mine], return_index=True, return_inverse=True)
        resting = np.where(by_increment[mine], 0, words.value[mine[first]][group])
        kind = program.dialect.knowledge.value("rotary_letter", LETTERS[letter])
        if kind and (turns := words.value[mine] != resting).any():
            turning[LETTERS[letter]] = int(words.step[mine[turns.argmax()]])
        if kind and (tilts := words.value[mine] != 0).any():
            tilted[LETTERS[letter]] = int(words.step[mine[tilts.argmax()]])
            if kind == "head":
                facts["tilting head", True] = tilted[LETTERS[letter]]
    turning = tilted if len(tilted) > 1 else turning
    if turning:
        facts["rotary axes", tuple(turning)] = max(turning.values())
    return facts
