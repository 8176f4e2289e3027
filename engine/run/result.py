"""A corrected program, and the record of each change."""

from collections.abc import Iterator
from dataclasses import asdict, dataclass
from functools import cached_property
from typing import Any

import numpy as np

from ..common.arrays import Ints, last_true
from ..common.files import FilePath, write_file
from ..common.findings import Finding, in_order
from ..iso.reading.source import Source
from ..iso.writing.writer import Written
from ..knowledge.grounds import grounds_of
from .pipeline import Outcome


@dataclass(frozen=True)
class Change:
    """`new` holds one line for each block that the source line became."""

    line: int
    old: str
    new: str
    rules: tuple[str, ...]
    facts: tuple[str, ...]


class Result:
    def __init__(self, outcome: Outcome) -> None:
        assert outcome.written is not None
        self._outcome, self._written, self._source = outcome, outcome.written, outcome.program.source
        self.output: bytes = self._source.form.restore(outcome.written.data)
        self.machine: str = outcome.program.dialect.machine
        self.findings: list[Finding] = in_order(outcome.findings)
        self.largest_shift_mm: float = outcome.largest_shift_mm

    @cached_property
    def summary(self) -> list[str]:
        outcome, written = self._outcome, self._written
        blocks = np.count_nonzero(np.diff(outcome.program.listing.first_word))
        added = int(written.before.sum() + written.after.sum())
        counts = f"{len(written.changed):,} of {blocks:,} blocks changed" + (
            f", {added:,} added" if added else ""
        )
        told = [line for correction in outcome.corrections for line in correction.summary]
        return [*outcome.evidence, *told, f"{counts}; the largest shift is {self.largest_shift_mm:.3f} mm."]

    @cached_property
    def changes(self) -> list[Change]:
        return list(changes_of(self._outcome, self._written.changed))

    def write(self, path: FilePath) -> None:
        """All or nothing, and never over the input."""
        write_file(path, self.output, protect=[self._source.name])

    def diff(self) -> str:
        """A unified diff without context, and without the stamp."""
        lines = [f"--- {self._source.name}", f"+++ {self._source.name} (corrected)"]
        for change in self.changes:
            new, index = change.new.split("\n"), change.line - 1
            first = self._written.new_line[index] - self._written.before[index] + 1
            lines += [f"@@ -{change.line} +{first},{len(new)} @@ {', '.join(change.rules)}", f"-{change.old}"]
            lines += [f"+{block}" for block in new]
        return "\n".join(lines) + "\n"

    def report(self) -> dict[str, Any]:
        """Ready for JSON."""
        return {
            "program": self._source.name,
            "machine": self.machine,
            "summary": self.summary,
            "largest_shift_mm": round(self.largest_shift_mm, 6),
            "findings": [asdict(finding) for finding in self.findings],
            "changes": [vars(change) for change in self.changes],
        }


def changes_of(outcome: Outcome, lines: Ints) -> Iterator[Change]:
    written, program = outcome.written, outcome.program
    assert written is not None
    output, knowledge = Source(written.data, program.source.name), program.dialect.knowledge
    facts = {c.name: tuple(map(str, grounds_of(knowledge, c.grounds))) for c in outcome.corrections}
    credits: dict[int, tuple[tuple[str, ...], tuple[str, ...]]] = {}
    for line, by in zip(lines.tolist(), _corrections_by_line(outcome, written)[lines].tolist(), strict=True):
        if by not in credits:
            names = tuple(correction.name for correction in outcome.corrections if correction.bit & by)
            credits[by] = names, tuple(dict.fromkeys(fact for name in names for fact in facts[name]))
        new = range(
            written.new_line[line] - written.before[line], written.new_line[line] + written.after[line] + 1
        )
        yield Change(line + 1, program.source.text(line), "\n".join(map(output.text, new)), *credits[by])


def _corrections_by_line(outcome: Outcome, written: Written) -> Ints:
    program, draft, path = outcome.program, outcome.drafts[-1], written.path
    by, lines = np.zeros(len(program.source), dtype=np.uint8), program.line[program.moves[path.source]]
    np.bitwise_or.at(by, lines, path.by)
    by[program.line[program.loose.step]] |= np.uint8(draft.scaled_by)
    for insertion in draft.insertions:
        by[insertion.line] |= insertion.by
    for word, bit in draft.removals.items():
        by[program.listing.words.line[word]] |= bit
    # A block that only restates a feed or a code owes that to the last block that was corrected.
    latest = path.by[last_true(path.by > 0)]
    by[lines] = np.where(by[lines] == 0, latest, by[lines])
    return by
