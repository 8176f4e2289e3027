"""What a correction returns: the new table, and its decisions.

A decision is data. The summary, the stamp, the report and `explain` all render the same decisions, and none
of them works a number out again.
"""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace
from string import Formatter
from typing import Any

import numpy as np

from ..common.findings import Finding
from ..common.indices import StepIndices
from ..knowledge.asked import Asked
from .moves import Moves


@dataclass(frozen=True)
class Stretch:
    """A part of an axis along which lengths are multiplied by one factor."""

    start: float
    end: float
    factor: float
    asked: Asked | None  # None where no rule gives a factor
    notes: tuple[str, ...] = ()


@dataclass(frozen=True)
class Decision:
    """One kind of choice, with the questions that the rules were asked for it and the values that it used.

    With `steps`, it was made once for each of them, and `explain` shows it on their lines. Any array in
    `values` or in `asked` then has one entry for each, the weightiest first. Steps are used in place of rows
    because later corrections divide rows. Without `steps`, it holds for the whole program and is a line of
    the summary.

    `says` and `stamp` are format strings over `values`. `says` may also use {grounds}, which is what the
    rules say of `asked`. Text from a user belongs in `values`, where its braces mean nothing.
    """

    says: str = ""
    steps: StepIndices | None = None
    asked: Sequence[Asked] = ()
    values: Mapping[str, Any] = field(default_factory=dict)
    stamp: str = ""  # the conditions to record in the stamp
    last_steps: StepIndices | None = None  # each entry holds for all steps up to this one
    scale: Sequence[Sequence[Stretch]] = ()  # by axis, where the choice is to multiply the blocks' lengths

    def __post_init__(self) -> None:
        """Fails at once on a slip that would otherwise show only when some line is explained."""
        count = 1 if self.steps is None else len(self.steps)
        for value in (*self.values.values(), *(part for asked in self.asked for part in asked.goal)):
            if isinstance(value, np.ndarray) and len(value) != count:
                raise ValueError(
                    f"The decision {self.says!r} has {count} steps, but an array of {len(value)}."
                )
        for _, name, _, _ in Formatter().parse(self.says + self.stamp):
            if name is not None and name != "grounds" and name not in self.values:
                raise ValueError(f"The decision {self.says or self.stamp!r} has no value called {name!r}.")


@dataclass(frozen=True)
class Corrected:
    """An error among the findings refuses the program. The table is then as near as the correction got."""

    moves: Moves
    decisions: Sequence[Decision] = ()
    findings: Sequence[Finding] = ()

    def __post_init__(self) -> None:
        path = self.moves.path
        if not np.isfinite(path.end.sum() + path.slowing.sum()):
            raise ValueError("A correction has made a position or a feed that is not a finite number.")

    def with_decisions(self, *decisions: Decision) -> "Corrected":
        """The same, with these decisions before its own."""
        return replace(self, decisions=(*decisions, *self.decisions))

    def with_findings(self, *findings: Finding) -> "Corrected":
        return replace(self, findings=(*findings, *self.findings))


def counted(count: int, noun: str) -> str:
    return f"{count:,} {noun}{'s' * (count != 1)}"
