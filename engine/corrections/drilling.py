"""Writes drilling cycles out as plain moves, for corrections that must reach inside them."""

import math
from dataclasses import replace

import numpy as np

from ..common.findings import Refused
from ..iso.interpreting.execution import expand_holes
from ..iso.interpreting.roles import Use
from ..toolpath.draft import Account, Correction, Draft
from ..toolpath.path import Kind

_MOST_PECKS = 2000


class Drilling(Correction):
    def apply(self, draft: Draft) -> Draft:
        program = self.program
        self.holes = draft.path.kind == Kind.HOLE
        steps = program.moves[draft.path.source[self.holes]]
        self._forms = {
            int(index): self.knowledge.value("cycle_form", block=program.situations[index].facts)
            for index in np.unique(program.situation[steps])
        }
        self._peck = program.modal(program.readings.of(Use.PECK), np.nan)
        self._clearance = self.knowledge.number("peck_clearance") or 0.0
        path = expand_holes(program, draft.path, self._moves)
        expanded = np.isin(program.moves[path.source], steps)
        if (adrift := expanded & ~(path.start_known & path.end_known)[:, 2]).any():
            self._refuse(
                int(program.moves[path.source[adrift.argmax()]]),
                "the height that it starts from is not known",
            )
        self.summary = [f"Drilling: {len(steps):,} holes are written out as plain moves."]
        removals = draft.removals | dict.fromkeys(self._cycle_words(), self.bit)
        return replace(draft, path=path.marked(expanded, self.bit), removals=removals)

    def _refuse(self, step: int, why: str) -> None:
        message = f"This cycle must be written out as plain moves, and cannot be: {why}."
        raise Refused(
            self.program.finding(step, message, "Post it as plain moves, or correct it without backlash.")
        )

    def _moves(self, step: int, plane: float, bottom: float) -> list[tuple[Kind, float]]:
        form, peck = self._forms[int(self.program.situation[step])], float(self._peck[step])
        if form in (None, "more_than_moves") or self.program.at(step).effect("repeats"):
            self._refuse(
                step,
                "it has a repeat count"
                if form not in (None, "more_than_moves")
                else "it also dwells, taps or stops the spindle",
            )
        moves = []
        if form in ("deep_pecks", "short_pecks"):
            if not 0 < (plane - bottom) / (peck or math.nan) < _MOST_PECKS:
                self._refuse(step, "its depth of peck is missing, or tiny")
            for count in range(1, math.ceil((plane - bottom) / peck - 1e-9)):
                moves += [(Kind.LINE, plane - count * peck), *[(Kind.RAPID, plane)] * (form == "deep_pecks")]
                moves.append((Kind.RAPID, plane - count * peck + self._clearance))
        return [*moves, (Kind.LINE, bottom), *[(Kind.LINE, plane)] * (form == "feed_out")]

    def _cycle_words(self) -> list[int]:
        program, listing, rows = self.program, self.program.listing, []
        in_cycle = np.flatnonzero(program.is_first_run & ~program.in_mode("cycle", "off"))
        for step in in_cycle.tolist():
            situation = program.at(step)
            for row in listing.rows(program.line[step]):
                letter = listing.letter(row)
                is_code = (
                    letter == "g" and situation.codes.groups.get(("g", listing.words.value[row])) == "cycle"
                )
                role = situation.roles[letter].use
                if is_code or role in (Use.HOLE_BOTTOM, Use.HOLE_PLANE, Use.PECK, Use.ALLOWANCE):
                    rows.append(row)
                elif letter == "p" and situation.move == "hole":
                    self._refuse(step, "it also dwells")
        return rows

    def explain(self, step: int, before: Draft, after: Draft) -> Account | None:
        move = int(self.program.move_of[step])
        if move < 0 or self.program.path.kind[move] != Kind.HOLE:
            return None
        proof = self.knowledge.proof("cycle_form", None, block=self.program.at(step).facts)
        return Account(
            [proof] if proof else [], [f"The hole is written out as {len(after.path.rows_of(move))} moves"]
        )
