"""The kinds of index into a program, as types that mypy can tell apart.

A column declared as `By[Step, Line]` holds lines, and takes only steps as its index. When the program
runs, a column is a plain NumPy array and an index a plain integer, so the types cost nothing.
"""

from typing import TYPE_CHECKING, Any, Generic, TypeVar, cast, overload

import numpy as np
from numpy.typing import NDArray

from .arrays import Flags

Index = TypeVar("Index", bound=np.generic)
Other = TypeVar("Other", bound=np.generic)
Value = TypeVar("Value", bound=np.generic, covariant=True)

if TYPE_CHECKING:

    class Line(np.int32, int):  # type: ignore[misc]
        """A line of the file, counted from 0."""

    class Word(np.int32, int):  # type: ignore[misc]
        """A word of the file."""

    class Step(np.int32, int):  # type: ignore[misc]
        """One run of one line. A line in a loop or a subprogram has several."""

    class Move(np.int32, int):  # type: ignore[misc]
        """A move as it was programmed: a step that moves the tool."""

    class Row(np.int32, int):  # type: ignore[misc]
        """A row of a table of moves. Corrections may divide a programmed move into several."""

    class By(np.ndarray[Any, np.dtype[Value]], Generic[Index, Value]):
        """A column with one value for each `Index`."""

        @overload  # type: ignore[override]
        def __getitem__(self, at: Index, /) -> Value: ...
        @overload
        def __getitem__(self, at: "By[Other, Index]", /) -> "By[Other, Value]": ...
        @overload
        def __getitem__(self, at: NDArray[Index] | Flags | slice, /) -> NDArray[Value]: ...
        def __getitem__(self, at: Any, /) -> Any: ...

else:
    Line = Word = Step = Move = Row = int

    class By(Generic[Index, Value]):
        """Only ever named in annotations."""


LineIndices = NDArray[Line]
WordIndices = NDArray[Word]
StepIndices = NDArray[Step]
MoveIndices = NDArray[Move]
Rows = NDArray[Row]


def indices(kind: type[Index], values: Any) -> NDArray[Index]:
    """States what these integers are indices of."""
    return cast(NDArray[Index], np.asarray(values) if len(values) else np.arange(0))


def column(kind: type[Index], values: NDArray[Value]) -> "By[Index, Value]":
    """States that `values` has one entry for each index of this kind."""
    return cast("By[Index, Value]", values)


def rows_where(mask: Flags) -> Rows:
    return indices(Row, np.flatnonzero(mask))


def steps_where(mask: Flags) -> StepIndices:
    return indices(Step, np.flatnonzero(mask))
