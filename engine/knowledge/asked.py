"""A question that the rules were asked, kept with the answer that was used."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np

from ..common.arrays import Flags
from .prolog import Term, as_term
from .vocabulary import vocabulary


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
        """Keeps only some of the questions, which must have been asked with the same facts."""
        goal = (argument[chosen] if isinstance(argument, np.ndarray) else argument for argument in self.goal)
        return Asked(tuple(goal), self.block)

    def entry(self, index: int) -> tuple[tuple[Term, ...], Sequence[Term]]:
        """One of the questions, and the facts that were given with it."""
        *question, answer = (entry_of(argument, index) for argument in self.goal)
        goal = (*as_asked(tuple(question)), answer)
        return goal, self.block(index) if callable(self.block) else self.block


def as_asked(question: tuple[Term, ...]) -> tuple[Term, ...]:
    """A goal less its last argument, as Prolog must see it: there, tool 1.0 is not tool 1."""
    name, *arguments = (entry_of(argument, 0) for argument in question)
    if (entry := vocabulary().get((name, len(question)))) is None:
        raise LookupError(f"No rule file declares {name}/{len(question)} with predicate/3 or internal/3.")
    typed = zip(arguments, entry.types, strict=False)
    return name, *(
        as_term(value) if isinstance(value, float) and kind in ("tool", "count") else value
        for value, kind in typed
    )


def entry_of(value: Any, index: int) -> Any:
    """One entry of an array as a Python value. Any other value holds for all entries."""
    if isinstance(value, np.ndarray):
        value = value[index]
    return value.item() if isinstance(value, np.generic) else value
