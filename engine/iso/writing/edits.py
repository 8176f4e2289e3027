"""All the edits to one program, and where its lines end up."""

import numpy as np

from ...common.arrays import Flags, Ints, last_true, run_starts
from ...common.findings import Finding
from ...common.indices import Line, Step, StepIndices, column, indices
from ...knowledge.prolog import as_term
from ..interpreting.program import Program
from ..reading.words import LETTER
from .patches import BLOCK_AFTER, IN_PLACE, NOTE_AFTER, STAMP, Patches, Text, apply_patches, literal, literals


class Edits:
    def __init__(self, program: Program) -> None:
        self.program = program
        self.before, self.after = np.zeros((2, len(program.source)), dtype=np.int32)  # new blocks, by line
        self.changed: Flags = np.zeros(len(program.source), dtype=bool)
        self.removed: list[Ints] = [np.arange(0)]
        self.findings: list[Finding] = []
        self.notes: list[tuple[int, bytes]] = []  # the new blocks that do not move, each with its line
        self.stamp_line: int | None = None
        self._groups: list[Patches] = []
        self._switch = np.zeros(len(program.source), dtype=np.int8)
        for line, statement in program.listing.statements.items():
            self._switch[line] = statement.switch

    def add(self, patches: Patches) -> None:
        if len(patches.at):
            self._groups.append(patches)
            self.changed[np.searchsorted(self.program.source.breaks, patches.at)] = True

    def remove(self, rows: Ints) -> None:
        """Takes words out, in order, each with the blank before it; or after it, at the start of a line."""
        listing, data = self.program.listing, np.frombuffer(self.program.source.data, dtype=np.uint8)
        start, end, line = listing.words.start[rows], listing.words.end(rows), listing.words.line[rows]
        leading = rows - listing.first_word[line] == np.arange(len(rows)) - last_true(run_starts(line))
        start, end = (
            start - (~leading & (data[start - 1] == 32)),
            end + (leading & (data.take(end, mode="clip") == 32)),
        )
        self.removed.append(rows)
        self.add(Patches.of(start, end - start, IN_PLACE, np.zeros((len(rows), 0), dtype=np.uint8)))

    def insert(self, lines: Ints, text: Text, order: int) -> None:
        """Puts a new block beside each line, to be skipped by the same block-delete switch."""
        if not len(lines):
            return
        source = self.program.source
        line_end = literal(source.line_end, np.ones(len(lines), dtype=bool))
        starts, ends = source.inner_bounds(lines)
        text = np.hstack([self._switches(lines), text])
        counts = self.after if order >= BLOCK_AFTER else self.before
        np.add.at(counts, lines, np.int32(1))
        self.changed[lines] = True
        if order >= BLOCK_AFTER:
            self._groups.append(Patches.of(ends, 0, order, np.hstack([line_end, text])))
        else:
            self._groups.append(Patches.of(starts, 0, order, np.hstack([text, line_end])))

    def insert_notes(self, lines: list[int], texts: list[bytes], order: int) -> None:
        """Inserts blocks that do not move the tool."""
        self.notes += zip(lines, texts, strict=True)
        self.insert(np.array(lines, dtype=np.int32), literals(texts), order)

    def refuse(self, steps: StepIndices, message: str, remedy: str) -> None:
        """Notes blocks that cannot be written. The work goes on, so that `check` can list them all."""
        self.findings += self.program.source.findings(self.program.line[steps], message, remedy)

    def stamp(self, line: int, text: bytes) -> None:
        """Puts a line of its own before `line`, which may be one past the last."""
        source, self.stamp_line = self.program.source, line
        starts, ends = source.inner_bounds(np.array([min(line, len(source) - 1)]))
        at, text = (starts, text + source.line_end) if line < len(source) else (ends, source.line_end + text)
        self._groups.append(Patches.of(at, 0, STAMP if line < len(source) else IN_PLACE, literals([text])))

    def move_closing_codes(self) -> None:
        """Moves each M code that waits for its block's move to after the blocks that continue it."""
        program, words = self.program, self.program.listing.words
        codes = np.flatnonzero(words.letter == LETTER["m"])
        codes = codes[self.after[words.line[codes]] > 0]
        step_of = column(Line, indices(Step, np.zeros(len(program.source), dtype=np.int32)))
        step_of[program.line] = np.arange(len(program))
        codes = codes[program.move_of[step_of[words.line[codes]]] >= 0]

        def those(predicate: str) -> Ints:
            numbers = np.unique(words.value[codes]).tolist()
            chosen = [
                number for number in numbers if program.dialect.knowledge.ask(predicate, as_term(number))
            ]
            return np.asarray(codes[np.isin(words.value[codes], chosen)])

        message = "This move is divided, and an M code whose timing is not known stays with its first piece."
        remedy = "Give the code a block of its own, or say after_move/1 of it in a rule file."
        self.findings += program.source.findings(
            words.line[those("timing_unknown")], message, remedy, "warning"
        )
        waiting = those("after_move")
        rows = []
        for code in waiting.tolist():
            situation = program.at(step_of[words.line[code]])
            flow = situation.effect("calls") or situation.effect("returns") or ()
            found = (program.listing.find(int(words.line[code]), name) for name in flow if name in LETTER)
            rows.append([code, *(row for row in found if row is not None)])
        texts = [" ".join(map(program.listing.word_text, group)).encode("ascii", "replace") for group in rows]
        self.remove(np.unique(np.array([row for group in rows for row in group], dtype=np.int32)))
        self.insert_notes(words.line[waiting].tolist(), texts, NOTE_AFTER)

    def output(self) -> bytes:
        return apply_patches(self.program.source.data, self._groups)

    def new_lines(self) -> Ints:
        """The line of the output that each source line has become."""
        lines = np.cumsum(1 + self.before + self.after, dtype=np.int32) - 1 - self.after
        if self.stamp_line is not None:
            lines[self.stamp_line :] += 1
        return lines

    def _switches(self, lines: Ints) -> Text:
        switch = self._switch[lines]
        names = literals([b"", b"/", *(b"/%d " % number for number in range(2, 10))])
        return names[switch] if switch.any() else np.zeros((len(lines), 0), dtype=np.uint8)
