"""The table of words: a letter and a number, with their place in the file."""

from dataclasses import dataclass, fields
from string import ascii_lowercase

import numpy as np

from ...common.arrays import Column, Flags, Floats, Ints
from ...common.indices import LineIndices

LETTERS = (*ascii_lowercase, ",a", ",c", ",r", "@", "^", "$")
LETTER = {name: index for index, name in enumerate(LETTERS)}
NO_POINT = -1
_TYPES = (np.int32, np.uint8, np.float64, np.int8, np.int32, np.int16, np.int16)


@dataclass(frozen=True)
class Words:
    line: LineIndices
    letter: Ints  # an index into LETTERS
    value: Floats  # NaN for an expression
    decimals: Ints  # digits after the point, or NO_POINT
    start: Ints  # the byte offset of the letter
    lead: Ints  # bytes from there to the number or its sign
    size: Ints  # bytes in all

    def __len__(self) -> int:
        return len(self.line)

    def number(self, rows: Ints | slice) -> Ints:
        return self.start[rows] + self.lead[rows]

    def end(self, rows: Ints | slice) -> Ints:
        return self.start[rows] + self.size[rows]

    def take(self, rows: Ints | Flags | slice) -> "Words":
        return Words(*(getattr(self, field.name)[rows] for field in fields(self)))

    def put(self, first: int, words: "Words") -> None:
        for field in fields(self):
            getattr(self, field.name)[first : first + len(words)] = getattr(words, field.name)

    def merged(self, rows: list[tuple[int, int, float, int, int, int, int]]) -> "Words":
        """Gives the table with more words, which come in order as one tuple each."""
        table = np.array(rows, dtype=np.float64).reshape(-1, len(_TYPES)).T
        places = np.searchsorted(self.line, table[0].astype(np.int32))
        columns = (getattr(self, field.name) for field in fields(self))
        return Words(
            *(np.insert(old, places, new.astype(old.dtype)) for old, new in zip(columns, table, strict=True))
        )

    @staticmethod
    def empty(count: int) -> "Words":
        columns: list[Column] = [np.empty(count, dtype=kind) for kind in _TYPES]
        return Words(*columns)
