"""A question that the rules were asked, kept with the answer that was used."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np

from ..common.arrays import Flags
from .prolog import Term


@dataclass(frozen=True)
class Asked:
    """`goal` has the answer filled in. An array among its arguments stands for many such questions."""

    goal: tuple[Term, ...]
    block: Sequence[Term] | Callable[[int], Sequence[Term]] = ()  # the facts given with it, or with each

    @property
    def value(self) -> Any:
        """The answer, which is the last argument."""
        return self.goal[-1]

    def among(self, chosen: Flags) -> "Asked":
        """Only some of the questions. They must have been asked with the same facts."""
        goal = (argument[chosen] if isinstance(argument, np.ndarray) else argument for argument in self.goal)
        return Asked(tuple(goal), self.block)

    def entry(self, index: int) -> tuple[tuple[Term, ...], Sequence[Term]]:
        """One of the questions, and the facts that were given with it."""
        goal = tuple(entry_of(argument, index) for argument in self.goal)
        return goal, self.block(index) if callable(self.block) else self.block


def entry_of(value: Any, index: int) -> Any:
    """One entry of an array as a Python value. Any other value holds for all entries."""
    if isinstance(value, np.ndarray):
        value = value[index]
    return value.item() if isinstance(value, np.generic) else value
