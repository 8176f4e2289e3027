"""The growth of one axis: a factor for each stretch, accumulated from the origin so that it has no steps."""

from dataclasses import dataclass
from itertools import pairwise

import numpy as np

from ...common.arrays import Floats
from ...common.findings import refusal
from ...common.quantities import AXES
from ...knowledge.knowledge import Answer, Knowledge
from ...knowledge.proof import Proof, show_number

_BEYOND_ANY_MACHINE_MM = 100_000


@dataclass(frozen=True)
class Span:
    start: float
    end: float
    factor: float
    proof: Proof | None  # None where no rule gives a factor
    overrides: tuple[str, ...] = ()  # the places of ranges of lower precedence

    @property
    def place(self) -> str:
        return (self.proof.find("expansion") or self.proof).place if self.proof else ""


class Stretch:
    def __init__(self, ranges: list[Span], outside: Answer | None) -> None:
        """`ranges` are in order of precedence."""
        borders = sorted({-np.inf, np.inf, *(edge for span in ranges for edge in (span.start, span.end))})
        self.spans: list[Span] = []
        for start, end in pairwise(borders):
            covering = [span for span in ranges if span.start <= start and end <= span.end]
            if covering:
                rivals = tuple(span.place for span in covering[1:])
                self.spans.append(Span(start, end, covering[0].factor, covering[0].proof, rivals))
            else:
                self.spans.append(
                    Span(start, end, *((outside.values[0], outside.proof) if outside else (1, None)))
                )
        self.borders = np.array([b.start for a, b in pairwise(self.spans) if a.factor != b.factor])

    @property
    def is_even(self) -> bool:
        return not len(self.borders)

    def __call__(self, position: Floats) -> Floats:
        if self.is_even:
            return position * self.spans[0].factor
        shift = np.zeros_like(position)
        for span in self.spans:
            shift += (span.factor - 1) * (
                np.clip(position, span.start, span.end) - np.clip(0, span.start, span.end)
            )
        return position + shift

    def crossed(self, start: float, end: float) -> list[tuple[Span, float]]:
        """The spans between two positions, each with the signed length that lies in it."""
        parts = [
            (s, float(np.clip(end, s.start, s.end) - np.clip(start, s.start, s.end))) for s in self.spans
        ]
        return [(span, length) for span, length in parts if length]


def declared_ranges(knowledge: Knowledge) -> list[list[Span]]:
    """For each axis, the rules' ranges in order of precedence."""
    ranges: list[list[Span]] = [[], [], []]
    for answer in knowledge.prove("range_factor", None, None, None, None):
        axis, start, end, factor = answer.values
        clause = answer.proof.find("expansion") or answer.proof
        if axis not in AXES or not start < end:
            remedy = "Write it as expansion(x, FromMm, ToMm, PerDegree), with From below To."
            raise refusal("This is not a range of the axis x, y or z.", remedy, clause.source, clause.line)
        for other in ranges[AXES.index(axis)]:
            rival = other.proof and other.proof.find("expansion")
            if rival and rival.rank == clause.rank and other.start < end and start < other.end:
                shared = f"{show_number(max(start, other.start))} to {show_number(min(end, other.end))} mm"
                message = f"This range and the one at {rival.place} overlap, on {axis.upper()} from {shared}."
                raise refusal(message, "Make each start where the other ends.", clause.source, clause.line)
        ranges[AXES.index(axis)].append(Span(_edge(start), _edge(end), factor, answer.proof))
    return ranges


def _edge(position: float) -> float:
    """A range that reaches beyond any machine has no end, so that it needs no known position."""
    return position if abs(position) < _BEYOND_ANY_MACHINE_MM else float(np.copysign(np.inf, position))
