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


def grounds_of(knowledge: Knowledge, proofs: Sequence[Proof], block: Sequence[Term] = ()) -> list[Ground]:
    """Premises first, each once. A shipped helper with nothing to say is left out."""
    steps = {
        (step.place, repr(step.goal)): step for proof in proofs for step in proof.walk() if step.kind != "sum"
    }
    grounds = []
    for step, text in zip(
        steps.values(), knowledge.wording([step.goal for step in steps.values()]), strict=True
    ):
        sums = tuple(
            f"{show_term(part.goal[2])} = {show_term(part.goal[1])}"
            for part in step.steps
            if part.kind == "sum" and isinstance(part.goal[2], tuple)
        )
        if text or sums or knowledge.is_own(step) or step.kind != "clause":
            rivals = (
                knowledge.overridden(step, block) if step.kind == "given" or knowledge.is_own(step) else []
            )
            overrides = tuple(f"{show_term(rival.goal)} ({rival.place})" for rival in rivals)
            grounds.append(
                Ground(
                    "rule" if step.steps else "fact",
                    text or show_term(step.goal),
                    step.place,
                    sums,
                    overrides,
                )
            )
    return grounds
