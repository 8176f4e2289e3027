"""The words of a program as it runs: what each is used for, and its value."""

from collections.abc import Iterator
from dataclasses import dataclass, fields

import numpy as np

from ...common.arrays import Column, Flags, Floats, Ints, batches
from ...common.indices import StepIndices, WordIndices
from .roles import Use


@dataclass(frozen=True)
class Readings:
    """One row for each time that a word runs. Lengths are in mm, and X is never a diameter."""

    step: StepIndices
    word: WordIndices
    use: Ints
    axis: Ints
    value: Floats  # NaN where it cannot be known

    def __len__(self) -> int:
        return len(self.step)

    @staticmethod
    def empty(count: int) -> "Readings":
        columns: list[Column] = [np.empty(count, dtype=kind) for kind in ("i4", "i4", "i1", "i1", "f8")]
        return Readings(*columns)

    def put(self, first: int, readings: "Readings") -> None:
        for field in fields(self):
            getattr(self, field.name)[first : first + len(readings)] = getattr(readings, field.name)

    def take(self, rows: Ints | Flags | slice) -> "Readings":
        if not isinstance(rows, slice) and rows.dtype == bool:
            rows = np.flatnonzero(rows)
        return Readings(*(getattr(self, field.name)[rows] for field in fields(self)))

    def where(self, *uses: Use) -> Flags:
        found = np.zeros(len(self), dtype=bool)
        for use in uses:
            found |= self.use == int(use)
        return found

    def of(self, *uses: Use) -> "Readings":
        return self.take(self.where(*uses))

    def of_steps(self, first: int, last: int) -> "Readings":
        return self.take(slice(*np.searchsorted(self.step, np.array([first, last + 1], dtype=np.int32))))

    def in_batches(self) -> Iterator["Readings"]:
        return (self.take(rows) for rows in batches(len(self)))
