"""The lengths of one block, as each table of moves has them and as they were written."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from ..common.arrays import Floats
from ..common.indices import Rows
from ..common.quantities import AXES
from ..toolpath.moves import Moves
from ..toolpath.path import Kind, Path
from .interpreting.roles import CENTRE_USES, PLACING_USES, Role, Use
from .interpreting.word_reader import mm_per_number
from .written_block import BlockWord, WrittenBlock, show_length


@dataclass(frozen=True)
class Span:
    """A length in mm, and where on its axis it is measured from."""

    start_mm: float
    mm: float


@dataclass(frozen=True)
class Length:
    """One length of a block. It can be looked up in any table of moves, and in the output."""

    block: WrittenBlock
    word: BlockWord
    role: Role
    size: int | None = None  # its place among the program's sizes, if the path does not hold it
    is_added: bool = False  # the source block has no word for this axis
    is_written_out: bool = False  # a level of a hole that has become plain moves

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
        rows = self.block.rows_in(moves)
        if self.size is not None and not (self.is_written_out and moves.path.kind[rows[0]] != Kind.HOLE):
            return Span(float(moves.blocks.sizes.measured_from[self.size]), float(moves.sizes_mm[self.size]))
        origin = moves.origins[self.block.program.frames.frame[self.block.step]]
        return self._span_on(moves.path, rows, origin)

    def _span_on(self, path: Path, rows: Rows, origin: Floats) -> Span:
        if self.is_written_out:
            return self._level_on(path, rows, origin)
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

    def _level_on(self, path: Path, rows: Rows, origin: Floats) -> Span:
        """The plane is where the first feed starts, and the bottom is the furthest that any gets."""
        feeds = rows[path.kind[rows] == Kind.LINE]
        plane, depths = float(path.start[feeds[0], self.axis]), path.end[feeds, self.axis]
        bottom, is_bottom = float(depths[np.abs(depths - plane).argmax()]), self.role.use == Use.HOLE_BOTTOM
        first = float(origin[self.axis])
        if self.block.situation.modes.get("distance") == "incremental":
            first = plane if is_bottom else float(path.start[rows[0], self.axis])
        return Span(first, (bottom if is_bottom else plane) - first)

    def as_written(self, intended: Span) -> str:
        """The end of a sum: what the output has for this length."""
        block, output, rows = self.block, self.block.output, self.block.written_rows
        own = [word for word in block.new_words if word.letter == self.word.letter]
        is_placed = self.size is None and self.role.use in PLACING_USES and not self.is_expression
        if self.is_written_out or (is_placed and (len(rows) > 1 or not own)):
            origin = output.frames.origins[output.frames.frame[output.moves.take(rows[-1])]]
            mm = self._span_on(output.path, rows, origin).mm
            # New words have a point, so they count whole units.
            number = show_length(mm / mm_per_number(block.program.dialect, block.situation, self.role)[False])
            how = {Use.BY: "add up to", Use.HOLE_BOTTOM: "feed to", Use.HOLE_PLANE: "start to feed at"}.get(
                self.role.use, "end at"
            )
            text = f"as {len(rows)} moves that {how} {self.word.letter.upper()}{number}"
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
        return f", written {text}{'' if is_nearest or self.is_expression else self._why_not_nearest()}"

    def _why_not_nearest(self) -> str:
        if self.role.use in CENTRE_USES:
            return " to fit the arc's rounded ends"
        if self.role.use == Use.PECK:
            return " since a peck is rounded up"
        return " since positions are rounded, and not increments" if self.role.use == Use.BY else ""


def lengths_of(block: WrittenBlock, tables: Sequence[Moves]) -> list[Length]:
    """The block's lengths that are still there in the output, and the axis words that it has gained."""
    program, found = block.program, []
    stays_one_arc = all(
        len(path.rows_of(block.move)) == 1 and path.is_arc[path.rows_of(block.move)].all()
        for path in (*(moves.path for moves in tables), block.written.path)
    )
    sizes = program.sizes.word[program.sizes.step == block.step].tolist()
    first_size = int(np.searchsorted(program.sizes.step, block.step))
    feeds = _feeds_in_all(block, tables)
    for index, word in block.words.items():
        role = block.situation.roles[word.letter]
        is_out = any(index in words for words in block.written.taken_out.values())
        is_level = role.use in (Use.HOLE_BOTTOM, Use.HOLE_PLANE) and feeds
        if (is_out and not is_level) or block.is_read_back(index):
            continue
        if index in sizes:
            found.append(Length(block, word, role, first_size + sizes.index(index), is_written_out=is_out))
        elif role.use in PLACING_USES or (role.use in CENTRE_USES and stays_one_arc):
            found.append(Length(block, word, role))
    use = Use.BY if block.situation.modes.get("distance") == "incremental" else Use.TO
    placed = {role.axis for role in block.situation.roles.values() if role.use in PLACING_USES}
    for axis in np.flatnonzero(block.output.named[block.written_rows].any(axis=0)).tolist():
        if axis not in placed:
            letter = program.dialect.letter_to_write(("axis", AXES[axis]))
            found.append(
                Length(
                    block, BlockWord(letter, letter.upper(), 0.0, False), Role(use, axis, None), is_added=True
                )
            )
    return found


def _feeds_in_all(block: WrittenBlock, tables: Sequence[Moves]) -> bool:
    """Whether the block is a hole, or feeds along a line, in each table and in the output."""
    paths = (*(moves.path for moves in tables), block.written.path)
    return all(np.isin(path.kind[path.rows_of(block.move)], (Kind.LINE, Kind.HOLE)).any() for path in paths)
