"""One block of the input beside the blocks that it became, for explaining it."""

import re
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from ..common.arrays import run_starts
from ..common.findings import refusal
from ..common.indices import Line, Rows, Step
from ..knowledge.proof import sentence
from ..toolpath.moves import Moves, Shorthand
from .interpreting.program import Program
from .interpreting.roles import Use
from .reading.listing import Listing
from .reading.words import NO_POINT
from .writing.writer import Written


@dataclass(frozen=True)
class WordNote:
    word: str
    changed: bool
    text: str
    source: str


@dataclass(frozen=True)
class BlockWord:
    letter: str
    text: str
    value: float
    is_bare: bool  # it has no decimal point


def show_length(value: float) -> str:
    return f"{round(value, 6) + 0.0:.6f}".rstrip("0").rstrip(".")


def find_line(listing: Listing, wanted: int | str) -> Line:
    """Finds a line by its number, counted from 1, or by a sequence number such as N120."""
    source = listing.source
    found = re.fullmatch(r"\s*([Nn]?)\s*([0-9]{1,12})\s*", str(wanted))
    if found and found.group(1):
        lines = np.unique(listing.numbered(int(found.group(2)))) + 1
        if len(lines) == 1:
            return Line(int(lines[0]) - 1)
        where = (
            f"stands on lines {', '.join(map(str, lines[:10]))}" if len(lines) else "is not in the program"
        )
        raise refusal(f"N{found.group(2)} {where}.", "Give the number of a line instead.", source.name)
    if not found or not 1 <= int(found.group(2)) <= len(source):
        remedy = f"Give a line from 1 to {len(source)}, or a sequence number such as N120."
        raise refusal(f"There is no line {wanted}.", remedy, source.name)
    return Line(int(found.group(2)) - 1)


def _words_on(program: Program, line: Line) -> list[BlockWord]:
    """Reads one line afresh, since a long program's table of words is given up before the self-check."""
    listing = Listing(program.source.excerpt(line))
    words = listing.words
    return [
        BlockWord(
            listing.letter(word),
            listing.word_text(word),
            float(words.value[word]),
            bool(words.decimals[word] == NO_POINT),
        )
        for word in listing.rows(Line(0))
    ]


class WrittenBlock:
    """`output` is the corrected program as it was read back, or None if there were no corrections."""

    def __init__(self, program: Program, written: Written, output: Program | None, step: Step) -> None:
        self.program, self.written, self.output, self.step = program, written, output or program, step
        self.line, self.move, self.situation = program.line[step], program.move_of[step], program.at(step)
        self.words = dict(zip(program.listing.rows(self.line), _words_on(program, self.line), strict=True))
        self.written_rows = written.path.rows_of(self.move)

    @cached_property
    def new_words(self) -> list[BlockWord]:
        """The words of the source line in the output."""
        return _words_on(self.output, Line(self.written.new_line[self.line]))

    def rows_in(self, moves: Moves) -> Rows:
        return moves.path.rows_of(self.move)

    def taken_out(self, shorthand: Shorthand) -> list[str]:
        return [word.text for index, word in self.words.items() if index in self.written.taken_out[shorthand]]

    def feeds_as_written(self) -> str:
        """Each stretch of the block's cuts with its F, as the control will read them."""
        rows = self.written_rows[self.output.path.take(self.written_rows).is_cut]
        feeds, path = self.output.feed[rows], self.output.path.take(rows)
        heads = np.flatnonzero(run_starts(feeds))
        lengths = np.add.reduceat(np.where(path.is_measured, path.lengths(), np.nan), heads)
        stretches = (
            f"{'' if np.isnan(mm) else f'{mm:.3f} mm '}at {show_length(feed)}"
            for mm, feed in zip(lengths, feeds[heads], strict=True)
        )
        units, mode = self.situation.modes.get("units", "mm"), self.situation.modes.get("feed")
        per = {"per_minute": f"{units}/min", "per_revolution": f"{units}/rev"}.get(
            str(mode), "in inverse time"
        )
        return f"{', then '.join(stretches)} {per}"

    def is_read_back(self, index: int) -> bool:
        word = self.words[index]
        is_length = self.situation.roles[word.letter].use.is_length
        return is_length and bool(np.isnan(word.value)) and index not in self.program.computed.word

    def word_notes(self) -> list[WordNote]:
        """What each word means here, by which rule, and why it is left if it is."""
        knowledge, facts, written = self.program.dialect.knowledge, self.situation.facts, self.written
        new_lines = range(
            written.new_line[self.line] - written.before[self.line],
            written.new_line[self.line] + written.after[self.line] + 1,
        )
        kept = {word.text for line in new_lines for word in _words_on(self.output, Line(line))}
        notes = []
        for index, word in self.words.items():
            if word.letter in ("g", "m", "n") and word.text in kept:
                continue
            role, proof = (
                self.situation.roles[word.letter],
                knowledge.proof("word_role", word.letter, None, block=facts),
            )
            assert proof is not None
            text = f"{word.letter.upper()} is {sentence(knowledge.value('role_text', role.term))} here"
            if word.text in kept and not (len(new_lines) > 1 and role.use.is_rewritable):
                text += self._why_left(index, role.use)
            rule = next(
                step for step in reversed(list(proof.walk())) if step.name in ("code_word", "axis_words")
            )
            rivals = knowledge.overridden(rule, facts) if knowledge.is_own(rule) else []
            source = rule.place + "".join(f", overrides {rival.place}" for rival in rivals)
            notes.append(WordNote(word.text, word.text not in kept, text, source))
        return notes

    def _why_left(self, index: int, use: Use) -> str:
        if self.is_read_back(index):
            return ", but it is read from the machine's position or a probe, so it is left"
        if use == Use.ALLOWANCE and index not in self.program.sizes.word:
            return "; it has no decimal point and does not size the part, so it is left"
        return "; its number stays the same" if use.is_length else ", so it is left"
