"""How long each G4 waits."""

from functools import cache

import numpy as np

from ...common.arrays import Floats, Ints
from ...common.findings import Refused
from ..reading.words import LETTERS, NO_POINT
from .extent import program_lines
from .program import Program


def dwell_seconds(program: Program, run: slice) -> Floats:
    """By step; zero outside `run`."""
    listing, words, knowledge = program.listing, program.listing.words, program.dialect.knowledge

    @cache
    def letter_of(situation: int) -> str | None:
        letter: str | None = knowledge.value("dwell_word", block=program.situations[situation].facts)
        return letter

    @cache
    def unit_of(situation: int, letter: str, written: str) -> float | None:
        return knowledge.number("dwell_unit", letter, written, block=program.situations[situation].facts)

    @cache
    def expressions_before() -> Ints:
        active = program_lines(listing, program.dialect)[0]
        counts = (np.bincount(words.line[np.isnan(words.value)], minlength=len(active)) * active)[
            program.line
        ]
        before: Ints = np.cumsum(counts) - counts
        return before

    seconds = np.zeros(len(program))
    dwells = program.each(lambda situation: ("does", "dwell") in situation.facts)
    for step in (run.start + np.flatnonzero(dwells[run])).tolist():
        situation, line = int(program.situation[step]), program.line[step]
        own = range(listing.first_word[line], listing.first_word[line + 1])
        letter = letter_of(situation)
        word = next((word for word in own if LETTERS[words.letter[word]] == letter), None)
        if letter is None or word is None:
            continue
        value, written = words.value[word], "bare" if words.decimals[word] == NO_POINT else "point"
        if np.isnan(value):
            index = expressions_before()[step] + np.isnan(words.value[own.start : word]).sum()
            value, written = program.trace.values[index], "expression"
        if (unit := unit_of(situation, letter, written)) is None:
            message = f"The unit of this dwell's {letter.upper()} is not known on {program.dialect.machine}."
            raise Refused(program.finding(step, message, "Give dwell_unit/3 in a rule file."))
        if not value * unit >= 0:
            message = "The time of this dwell is negative, or only the machine knows it."
            raise Refused(program.finding(step, message, "Give it a value of zero or more."))
        seconds[step] = value * unit
    return seconds
