"""One block of the input beside the blocks that it became, for explaining it."""

import re
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from ..common.arrays import Floats, run_starts
from ..common.findings import refusal
from ..common.indices import Line, Rows, Step
from ..common.quantities import AXES
from ..knowledge.proof import sentence
from ..toolpath.moves import Moves, Shorthand
from ..toolpath.path import Path
from .interpreting.arcs import CENTRE_USES
from .interpreting.program import Program
from .interpreting.roles import Role, Use
from .interpreting.word_reader import mm_per_number
from .reading.listing import Listing
from .reading.words import NO_POINT
from .writing.writer import Written

_PLACING = (Use.TO, Use.BY, Use.DECLARE)


@dataclass(frozen=True)
class WordNote:
    word: str
    changed: bool
    text: str
    source: str


@dataclass(frozen=True)
class Span:
    """A length in mm, and where on its axis it is measured from."""

    start_mm: float
    mm: float


@dataclass(frozen=True)
class _Word:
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


def _words_on(program: Program, line: Line) -> list[_Word]:
    """Reads one line afresh, since a long program's table of words is given up before the self-check."""
    listing = Listing(program.source.excerpt(line))
    words = listing.words
    return [
        _Word(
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
    def new_words(self) -> list[_Word]:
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

    def lengths(self, tables: Sequence[Moves]) -> list["Length"]:
        """The block's lengths that are still there in the output, and the axis words that it has gained."""
        program, found = self.program, []
        stays_one_arc = all(
            len(path.rows_of(self.move)) == 1 and path.is_arc[path.rows_of(self.move)].all()
            for path in (*(moves.path for moves in tables), self.written.path)
        )
        sizes = program.sizes.word[program.sizes.step == self.step].tolist()
        first_size = int(np.searchsorted(program.sizes.step, self.step))
        for index, word in self.words.items():
            role = self.situation.roles[word.letter]
            if any(index in words for words in self.written.taken_out.values()) or self._is_read_back(index):
                continue
            if index in sizes:
                found.append(Length(self, word, role, size=first_size + sizes.index(index)))
            elif role.use in _PLACING or (role.use in CENTRE_USES and stays_one_arc):
                found.append(Length(self, word, role))
        use = Use.BY if self.situation.modes.get("distance") == "incremental" else Use.TO
        placed = {role.axis for role in self.situation.roles.values() if role.use in _PLACING}
        for axis in np.flatnonzero(self.output.named[self.written_rows].any(axis=0)).tolist():
            if axis not in placed:
                letter = program.dialect.letter_to_write(("axis", AXES[axis]))
                found.append(
                    Length(
                        self, _Word(letter, letter.upper(), 0.0, False), Role(use, axis, None), is_added=True
                    )
                )
        return found

    def _is_read_back(self, index: int) -> bool:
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
        if self._is_read_back(index):
            return ", but it is read from the machine's position or a probe, so it is left"
        if use == Use.ALLOWANCE and index not in self.program.sizes.word:
            return "; it has no decimal point and does not size the part, so it is left"
        return "; its number stays the same" if use.is_length else ", so it is left"


@dataclass(frozen=True)
class Length:
    """One length of a block. It can be looked up in any table of moves, and in the output."""

    block: WrittenBlock
    word: _Word
    role: Role
    size: int | None = None  # its place among the program's sizes, if the path does not hold it
    is_added: bool = False  # the source block has no word for this axis

    @property
    def text(self) -> str:
        return self.word.text

    @property
    def axis(self) -> int:
        return self.role.axis

    @property
    def is_expression(self) -> bool:
        return bool(np.isnan(self.word.value))

    @property
    def is_rewritten(self) -> bool:
        return all(word.text != self.text for word in self.block.new_words)

    @property
    def mm_per_unit(self) -> float:
        return mm_per_number(self.block.program.dialect, self.block.situation, self.role)[self.word.is_bare]

    def span_in(self, moves: Moves) -> Span:
        if self.size is not None:
            return Span(float(moves.blocks.sizes.measured_from[self.size]), float(moves.sizes_mm[self.size]))
        origin = moves.origins[self.block.program.frames.frame[self.block.step]]
        return self._span_on(moves.path, self.block.rows_in(moves), origin)

    def _span_on(self, path: Path, rows: Rows, origin: Floats) -> Span:
        start, end, centre = (
            float(point[self.axis])
            for point in (path.start[rows[0]], path.end[rows[-1]], path.centre[rows[0]])
        )
        if self.role.use == Use.RADIUS:
            return Span(np.nan, float(np.copysign(np.abs(path.spokes(rows[:1])[0][0]), self.word.value)))
        first, last = {
            Use.BY: (start, end),
            Use.CENTRE_BY: (start, centre),
            Use.CENTRE_BACK: (centre, start),
            Use.CENTRE_AT: (float(origin[self.axis]), centre),
        }.get(self.role.use, (float(origin[self.axis]), end))
        return Span(first, last - first)

    def as_written(self, intended: Span) -> str:
        """The end of a sum: what the output has for this length."""
        block, output, rows = self.block, self.block.output, self.block.written_rows
        own = [word for word in block.new_words if word.letter == self.word.letter]
        if (
            self.size is None
            and self.role.use in _PLACING
            and not self.is_expression
            and (len(rows) > 1 or not own)
        ):
            origin = output.frames.origins[output.frames.frame[output.moves.take(rows[-1])]]
            mm = self._span_on(output.path, rows, origin).mm
            how = "add up to" if self.role.use == Use.BY else "end at"
            text = (
                f"as {len(rows)} moves that {how} "
                f"{self.word.letter.upper()}{show_length(mm / self.mm_per_unit)}"
            )
        elif own:
            mm, text = (
                own[0].value
                * mm_per_number(block.program.dialect, block.situation, self.role)[own[0].is_bare],
                own[0].text,
            )
        else:
            return ", but the arc is written by its centre, which fits its rounded ends better"
        if text == self.text and abs(mm - intended.mm) < 1e-9:
            return ""
        is_nearest = abs(mm - intended.mm) <= block.program.increment_mm(np.array([block.step]))[0] / 2 + 1e-9
        return f", written {text}{'' if is_nearest else self._why_not_nearest()}"

    def _why_not_nearest(self) -> str:
        if self.role.use in CENTRE_USES:
            return " to fit the arc's rounded ends"
        if self.role.use == Use.PECK:
            return " since a peck is rounded up"
        return " since positions are rounded, and not increments" if self.role.use == Use.BY else ""
