"""Moves a finishing pass by the bend of the tool, or of the bar on a lathe."""

from dataclasses import replace

from ...toolpath.draft import Account, Correction, Draft
from .bar_offset import BarOffset
from .bend_offset import BendOffset
from .loads import find_loads, load_of
from .wall_offset import WallOffset


class DeflectionOffset(Correction):
    def apply(self, draft: Draft) -> Draft:
        loads, self.findings = find_loads(self.program, draft.path)
        self.conditions = ["DEFLECTION OFFSET"]
        if not loads:
            self.summary = ["Deflection: there is no cut to correct."]
            return draft
        self.method: BendOffset = (BarOffset if loads[0].turns else WallOffset)(
            self.program, draft.path, loads
        )
        path = self.method.moved(self.bit)
        self.findings += self.method.findings
        load = self.method.loads[0]
        proof = self.knowledge.proof(self.method.predicate, load.tool, None, block=load.facts)
        self.grounds, self.summary = [proof] if proof else [], [f"Deflection: {self.method.outcome()}."]
        return replace(draft, path=path, reach_mm=draft.reach_mm + self.method.reach_mm())

    def explain(self, step: int, before: Draft, after: Draft) -> Account | None:
        move = int(self.program.move_of[step])
        rows, pieces = before.path.rows_of(move), after.path.rows_of(move)
        if move < 0 or not (after.path.by[pieces] & self.bit).any():
            return None
        load = load_of(self.method.loads, rows)
        if load is None or not self.method.offset[rows].any():
            return Account([], ["The block leads onto or off a pass that is moved"])
        goals, working = self.method.account(load, rows, len(pieces))
        proofs = [self.knowledge.proof(*goal, None, block=load.facts) for goal in goals]
        return Account([proof for proof in proofs if proof], working)
