"""Proofs as a machinist reads them."""

from collections.abc import Sequence
from dataclasses import dataclass

from .knowledge import Knowledge
from .prolog import Term
from .proof import Proof, show_term


@dataclass(frozen=True)
class Ground:
    """A fact that was used or a rule that fired. `source` is file:line, an option, or the program."""

    kind: str  # fact or rule
    text: str
    source: str
    arithmetic: tuple[str, ...] = ()
    overrides: tuple[str, ...] = ()

    def __str__(self) -> str:
        return f"{self.text} ({self.source})"


@dataclass(frozen=True)
class Cited:
    """An answer that a decision used, the facts that it was asked with, and its proof."""

    goal: Term
    block: Sequence[Term]
    proof: Proof | None  # None if the rules now answer otherwise, as one that calls random/1 would


def grounds_of(knowledge: Knowledge, cited: Sequence[Cited]) -> list[Ground]:
    """Lists the steps of the proofs, premises first and each once. A shipped helper with nothing to say is
    left out.
    """
    steps = {
        (step.place, repr(step.goal)): (step, own.block)
        for own in cited
        if own.proof
        for step in own.proof.walk()
        if step.kind != "sum"
    }
    grounds = []
    texts = knowledge.wording([step.goal for step, _ in steps.values()])
    for (step, block), text in zip(steps.values(), texts, strict=True):
        sums = tuple(
            f"{show_term(part.goal[2])} = {show_term(part.goal[1])}"
            for part in step.steps
            if part.kind == "sum" and show_term(part.goal[2]) != show_term(part.goal[1])
        )
        if text or sums or knowledge.is_own(step) or step.kind != "clause":
            rivals = (
                knowledge.overridden(step, block) if step.kind == "given" or knowledge.is_own(step) else []
            )
            overrides = tuple(f"{show_term(rival.goal)} ({rival.place})" for rival in rivals)
            kind = "rule" if step.steps else "fact"
            grounds.append(Ground(kind, text or show_term(step.goal), step.place, sums, overrides))
    unproved = (show_term(own.goal) for own in cited if not own.proof)
    return grounds + [
        Ground("fact", text, "a rule that does not always give the same answer") for text in unproved
    ]
