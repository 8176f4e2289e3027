"""What a rule that sees whole blocks is told of each one."""

import math
import re
from collections.abc import Callable, Iterator
from functools import cached_property

import numpy as np

from ...common.arrays import Floats, Ints
from ...common.quantities import AXES
from ...iso.interpreting.feeds import feeds_mm_min, spindle_rpm, tools_in_use
from ...iso.interpreting.program import Program
from ...iso.interpreting.shapes import as_term
from ...knowledge.prolog import Term
from ...knowledge.rule_file import BLOCK_DETAILS
from ...toolpath.path import Path


def situation_facts(program: Program) -> list[list[Term]]:
    return [s.facts + [("move", s.move)] * (s.move is not None) for s in program.situations]


class BlockFacts:
    """Only facts that a rule file mentions are sent, so that blocks alike in those are asked about once."""

    def __init__(self, program: Program, path: Path) -> None:
        self.program, self.path = program, path
        text = " ".join(
            clause.text
            for file in program.dialect.knowledge.files
            if not file.shipped
            for clause in file.clauses
        )
        self.wanted = {name for name in BLOCK_DETAILS if re.search(rf"\b{name}\(", text)}

    @cached_property
    def _by_row(self) -> dict[str, Floats]:
        path, arcs = self.path, self.path.arc_rows
        radius, sweep = np.full((2, len(path)), np.nan)
        radius[arcs], sweep[arcs] = np.abs(path.spokes(arcs)[0]), np.degrees(np.abs(path.sweep[arcs]))
        columns: dict[str, Callable[[], Floats]] = {
            "feed": lambda: feeds_mm_min(self.program)[path.source],
            "rpm": lambda: spindle_rpm(self.program)[path.source],
            "distance": lambda: np.where(path.is_measured, path.lengths(), np.nan),
            "radius": lambda: radius,
            "sweep": lambda: sweep,
        }
        return {name: column() for name, column in columns.items() if name in self.wanted}

    @cached_property
    def _tools(self) -> Floats:
        return tools_in_use(self.program)

    def of(self, steps: Ints, rows: Ints, points: Floats) -> Iterator[tuple[Term, ...]]:
        """`rows` of the path are -1 for blocks that do not move. `points` stand for their positions."""
        program, path, listing, wanted = self.program, self.path, self.program.listing, self.wanted
        for step, row, point in zip(steps.tolist(), rows.tolist(), points.tolist(), strict=True):
            line = int(program.line[step])
            facts: list[tuple[Term, ...]] = [("line", line + 1)] * ("line" in wanted)
            if "word" in wanted:
                facts += [
                    ("word", listing.letter(w), as_term(float(listing.words.value[w])))
                    for w in listing.rows(line)
                ]
            if "tool" in wanted:
                facts.append(("tool", as_term(float(self._tools[step]))))
            if row >= 0:
                if "position" in wanted:
                    facts += [("position", AXES[a], point[a]) for a in range(3) if path.end_known[row, a]]
                if "start" in wanted:
                    facts += [
                        ("start", AXES[a], float(path.start[row, a]))
                        for a in range(3)
                        if path.start_known[row, a]
                    ]
                facts += [(name, float(column[row])) for name, column in self._by_row.items()]
            yield tuple(fact for fact in facts if math.isfinite(fact[-1]))
