"""Asks a shop's own rules what they propose for the blocks that they watch."""

import math
import re
from collections.abc import Iterator
from dataclasses import dataclass, field

import numpy as np

from ...common.arrays import Flags, Floats, Ints
from ...common.findings import Finding, Refused
from ...common.quantities import AXES
from ...iso.interpreting.program import Program
from ...iso.interpreting.roles import Use
from ...iso.reading.listing import Listing
from ...iso.reading.source import Source
from ...knowledge.knowledge import Answer
from ...knowledge.prolog import Term
from ...knowledge.proof import sentence, show_term
from ...toolpath.path import Path
from .block_facts import BlockFacts, situation_facts

_PLAIN_BLOCK = re.compile(r"[A-Za-z][A-Za-z0-9 .+$-]*(\([A-Za-z0-9 .,=+-]*\))?|\([A-Za-z0-9 .,=+-]*\)")
_ACTIONS = (
    "shift(Axis, Mm), cap_feed(MmPerMin), insert_before(Text), insert_after(Text), warn(Text) or refuse(Text)"
)
_BATCH = 50_000
# The blocks after an inserted one were written for these modes.
_KEPT_MODES = {
    "motion", "cycle", "plane", "units", "distance", "centres", "diameter", "feed", "compensation",
    "work_offset", "polar", "rotation", "scaling", "mirror", "retract",
}  # fmt: skip


@dataclass
class Proposal:
    """All that the rules ask of one block."""

    shift: list[float] = field(default_factory=lambda: [0.0, 0.0, 0.0])
    cap_mm_min: float = math.inf
    texts: list[tuple[str, str, str]] = field(default_factory=list)  # the action, its text and its rule
    rules: set[str] = field(default_factory=set)


class Proposer:
    def __init__(self, program: Program, path: Path) -> None:
        self.program, self.knowledge = program, program.dialect.knowledge
        self.facts = BlockFacts(program, path)
        self._situations = situation_facts(program)
        self.reasons = {
            name: sentence(reason) for name, reason in reversed(self.knowledge.ask("correction", None, None))
        }
        answers = self.knowledge.ask_each([(facts, ("watches", None)) for facts in self._situations])
        self._watchers = [
            sorted({name for (name,) in found if name in self.reasons}, key=str) for found in answers
        ]
        self._sound_blocks: set[str] = set()

    @property
    def watched(self) -> Flags:
        """By step."""
        return np.array([bool(names) for names in self._watchers], dtype=bool)[self.program.situation]

    def propose(self, steps: Ints, rows: Ints, points: Floats) -> Iterator[Proposal]:
        for first in range(0, len(steps), _BATCH):
            part = slice(first, first + _BATCH)
            situations = self.program.situation[steps[part]].tolist()
            keys = list(zip(situations, self.facts.of(steps[part], rows[part], points[part]), strict=True))
            examples = dict(zip(reversed(keys), reversed(steps[part].tolist()), strict=True))
            ordered = sorted(examples, key=lambda key: key[0])
            goals = [
                (self._situations[situation], ("with", list(own), ("proposes", name, None)))
                for situation, own in ordered
                for name in self._watchers[situation]
            ]
            answers = iter(self.knowledge.ask_each(goals))
            read = {}
            for key in ordered:
                actions = [(name, action) for name in self._watchers[key[0]] for (action,) in next(answers)]
                read[key] = self._read(actions, examples[key], [*self._situations[key[0]], *key[1]])
            yield from (read[key] for key in keys)

    def prove(self, step: int, row: int, point: Floats) -> list[tuple[str, Answer]]:
        [own] = self.facts.of(np.array([step]), np.array([row]), point[None])
        situation = int(self.program.situation[step])
        block = [*self._situations[situation], *own]
        return [
            (name, answer)
            for name in self._watchers[situation]
            for answer in self.knowledge.prove("proposes", name, None, block=block)
        ]

    def _read(self, actions: list[tuple[str, Term]], step: int, block: list[Term]) -> Proposal:
        proposal = Proposal()
        shifted: dict[str, tuple[str, Term]] = {}
        for name, action in actions:
            proposal.rules.add(name)
            match action:
                case ("shift", axis, int() | float() as mm) if axis in AXES and abs(mm) < 1e6:
                    if shifted.setdefault(axis, (name, action))[1] != action:
                        raise self._contradiction(shifted[axis], (name, action), step, block)
                    proposal.shift[AXES.index(axis)] = mm
                case ("cap_feed", int() | float() as feed) if feed > 0:
                    proposal.cap_mm_min = min(proposal.cap_mm_min, feed)
                case ("insert_before" | "insert_after" | "warn" | "refuse" as kind, pieces):
                    text = sentence(pieces)
                    if kind.startswith("insert") and (fault := self._fault_of(text)):
                        raise self._blame(name, action, block, f"inserts {text!r}, {fault}")
                    proposal.texts += [(kind, text, name)] * ((kind, text, name) not in proposal.texts)
                case _:
                    raise self._blame(
                        name, action, block, f"proposes {show_term(action)}, which is not {_ACTIONS}"
                    )
        return proposal

    def _fault_of(self, text: str) -> str | None:
        if text in self._sound_blocks:
            return None
        if not _PLAIN_BLOCK.fullmatch(text) or len(text) > 200:
            return "which is not one plain block"
        alone = Program(Listing(Source(text.encode("ascii"), "")), self.program.dialect)
        if (
            len(alone.moves)
            or len(alone.loose)
            or any(s.effect("forgets") or s.effect("calls") for s in alone.situations)
        ):
            return "which moves the tool; use shift/2"
        if alone.findings:
            return f"which cannot be read ({alone.findings[0].message.rstrip('.')})"
        for situation in alone.situations:
            if any(role.use == Use.FEED for role in situation.roles.values()):
                return "which sets the feed of all later blocks; use cap_feed/1"
            if groups := sorted(_KEPT_MODES.intersection(situation.codes.groups.values())):
                return f"which changes a mode ({groups[0]}) that later blocks rely on"
            if any(situation.effect(name) is not None for name in ("ends", "returns")):
                return "which ends the program; use refuse/1"
        self._sound_blocks.add(text)
        return None

    def _answer(self, name: str, action: Term, block: list[Term]) -> Answer:
        answers = self.knowledge.prove("proposes", name, None, block=block)
        return next((answer for answer in answers if answer.values[0] == action), answers[0])

    def _blame(self, name: str, action: Term, block: list[Term], complaint: str) -> Refused:
        proof = self._answer(name, action, block).proof
        return Refused(
            Finding(f"The rule {name} {complaint}.", "Correct the rule.", proof.source, proof.line)
        )

    def _contradiction(
        self, first: tuple[str, Term], second: tuple[str, Term], step: int, block: list[Term]
    ) -> Refused:
        one, other = (
            f"{name} ({self._answer(name, action, block).proof.place}) asks for {show_term(action)}"
            for name, action in (first, second)
        )
        message = f"Two rules contradict each other here: {one}, and {other}."
        return Refused(
            self.program.finding(step, message, "Combine them into one rule, or narrow what each watches.")
        )
