"""Lowers the feed until the tool, or the bar, bends no more than the limit."""

from dataclasses import replace

import numpy as np

from ...common.arrays import Floats
from ...knowledge.proof import show_number
from ...simulation.stock.engagement import engagement_by_line
from ...toolpath.draft import Account, Correction, Draft
from ...toolpath.path import Path
from ...toolpath.repeats import Repeats, feed_varies
from ...toolpath.slowing import FEED_VARIES, counted, require_feeds, warn_once
from ..corners.limits import cautious
from .bar import Bar
from .loads import answers_for, find_loads, load_of


class DeflectionFeed(Correction):
    def apply(self, draft: Draft) -> Draft:
        program, path = self.program, draft.path
        engagement, notes = self._engagement(path)
        self.loads, self.findings = find_loads(program, path, engagement)
        self.bend = self._bends(path)
        bending = np.flatnonzero(self.bend > 0)
        unique, index = np.unique(self.bend[bending], return_inverse=True)
        goals = [("feed_share", bend, None) for bend in unique.tolist()]
        answers = self.knowledge.ask_each([([], goal) for goal in goals])
        share = np.ones(len(path))
        share[bending] = np.array([found[0][0] for found in answers], dtype=float)[index]
        repeats = Repeats.of(program, path)
        fixed = feed_varies(program, path, repeats)
        left = path.source[fixed & (share < 1)]
        self.findings += warn_once(
            program, left, "This cut bends beyond the limit, and keeps its feed", *FEED_VARIES
        )
        share = np.where(fixed, 1, repeats.least(share))
        slower = share < path.slowing
        require_feeds(program, path, slower, np.where(program.feed > 0, program.feed, np.nan)[path.source])
        self._warn_of_thin_chips(path, np.where(slower, share, np.nan))

        limit = self.knowledge.number("deflection_limit") or 0.0
        self.grounds = [proof for proof in [self.knowledge.proof("deflection_limit", None)] if proof]
        self.conditions = [f"DEFLECTION LIMIT {limit:g}MM"]
        blocks = len(np.unique(program.line[program.moves[path.source[slower]]]))
        self.summary = [
            f"Deflection: the greatest bend would be {self.bend.max(initial=0):.3f} mm, "
            f"and the limit is {limit:g} mm; "
            f"the feed is lowered in {counted(blocks, 'block')}.",
            *notes,
        ]
        return replace(
            draft, path=replace(path, slowing=np.minimum(path.slowing, share)).marked(slower, self.bit)
        )

    def _engagement(self, path: Path) -> tuple[Floats | None, list[str]]:
        """With a stock, the simulation gives each row's depth and width of cut."""
        program = self.program
        if self.knowledge.value("stock") is None or self.knowledge.ask("trait", "lathe"):
            return None, []
        by_line, notes = engagement_by_line(program)
        cutting = by_line > 0
        by_line[cutting] = cautious(by_line[cutting], upwards=True, digits=2)
        told = "Deflection: each block's depth and width of cut come from simulating the stock."
        return by_line[program.line[program.moves[path.source]]], [told, *notes]

    def _bends(self, path: Path) -> Floats:
        bend = np.zeros(len(path))
        turning = bool(self.loads) and self.loads[0].turns
        values = answers_for(self.program, path, self.loads, "cutting_force" if turning else "bend")
        self.bar = Bar(self.program, path, self.loads) if turning else None
        for load, value in zip(self.loads, values, strict=True):
            bend[load.rows] = value * self.bar.greatest(load.rows) if self.bar else value
        if self.bar:
            self.findings += self.bar.findings
            bend[bend > 0] = cautious(bend[bend > 0], upwards=True)
        return bend

    def _warn_of_thin_chips(self, path: Path, share: Floats) -> None:
        least = self.knowledge.number("least_chip") or 0.0
        slowed = [load for load in self.loads if not np.isnan(share[load.rows]).all()]
        chips = self.knowledge.ask_each([(load.facts, ("chip", load.tool, None)) for load in slowed])
        warned = set()
        for load, found in zip(slowed, chips, strict=True):
            thin = load.rows[found[0][0] * share[load.rows] < least] if found else []
            if len(thin) and load.tool not in warned:
                warned.add(load.tool)
                message = (
                    f"At the lowered feed the chip is at most {found[0][0] * share[thin[0]]:.4f} mm thick, "
                    "too thin to cut: the tool will rub."
                )
                step = self.program.moves[path.source[thin[0]]]
                self.findings.append(
                    self.program.finding(
                        step, message, "Take a lighter cut, or use a stiffer tool.", "warning"
                    )
                )

    def explain(self, step: int, before: Draft, after: Draft) -> Account | None:
        rows = before.path.rows_of(int(self.program.move_of[step]))
        row = rows[np.argsort(-self.bend[rows], kind="stable")[:1]]
        load = load_of(self.loads, row)
        if load is None:
            return None
        bend = float(self.bend[row[0]])
        goals: list[tuple[object, ...]] = [("bend", load.tool)]
        if self.bar:
            goals = self.bar.goals(load.tool, row)
        proofs = [
            self.knowledge.proof(*goal, None, block=load.facts) for goal in (*goals, ("feed_share", bend))
        ]
        share = float(after.path.slowing[row[0]])
        outcome = (
            f"so it runs at {share:.1%} of its feed"
            if after.path.by[row[0]] & self.bit
            else "so the feed is left"
        )
        return Account(
            [proof for proof in proofs if proof],
            [f"The bend at the programmed feed is {show_number(round(bend, 5))} mm, {outcome}"],
        )
