"""Runs the torch half a kerf to the side: where G41 and G42 say, or else round each closed cut."""

from dataclasses import dataclass, replace
from functools import cache

import numpy as np

from ..common.arrays import Flags, Floats, last_true, run_starts
from ..common.findings import Refused
from ..iso.interpreting.dialect import mm_per_unit
from ..iso.reading.words import LETTER
from ..knowledge.prolog import Term
from ..toolpath.compensation import compensation_sides
from ..toolpath.draft import Account, Correction, Draft
from ..toolpath.geometry.loops import area, find_loop, first_clash, nesting
from ..toolpath.geometry.segments import turn_between
from ..toolpath.path import Path
from ..toolpath.side_offset import SideOffset

_TOO_NARROW = (
    "The slot, neck or hole here is narrower than the kerf.",
    "Widen it, or cut it with a narrower kerf.",
)


@dataclass(frozen=True)
class _Reason:
    """What the rules were asked about one stretch."""

    goals: list[Term]
    facts: list[Term]


class Kerf(Correction):
    def apply(self, draft: Draft) -> Draft:
        program, path = self.program, draft.path
        self.mover = SideOffset(program, path, "kerf", _TOO_NARROW)
        self.reasons: dict[int, _Reason] = {}  # by row
        self.offsets: set[float] = set()
        side = compensation_sides(program, path)
        told = self._follow_codes(path, side) if side.any() else self._follow_loops(path)
        widths = (
            " or ".join(f"{2 * offset:g}" for offset in sorted(self.offsets))
            or f"{self.knowledge.number('kerf'):g}"
        )
        self.summary, self.conditions = [f"Kerf: {widths} mm wide; {told}."], [f"KERF {widths}MM"]
        self.grounds = [
            proof
            for reason in list(self.reasons.values())[:1]
            if (proof := self.knowledge.proof("kerf_offset", None, block=reason.facts))
        ]
        moved = self.mover.path(self.bit)
        return replace(
            draft,
            path=moved,
            reach_mm=draft.reach_mm + self.mover.reach_mm,
            removals=draft.removals | dict.fromkeys(self._compensation_words(), self.bit),
            is_compensated_by_control=False,
        )

    def _follow_codes(self, path: Path, side: Floats) -> str:
        program, step = self.program, self.program.moves[path.source]
        steps_out = self.knowledge.value("compensation_entry") == "step_out"
        width = self._stated_widths()[step]
        offset_for = cache(
            lambda mm: self.knowledge.number("kerf_offset", block=[("stated_kerf", mm)] * (mm > 0))
        )
        runs = self.mover.compensated_runs(side)
        for rows in runs:
            stated = float(np.nan_to_num(width[rows[0]], nan=-1))
            if (offset := offset_for(stated)) is None or (
                self.knowledge.value("kerf") is None and len(set(width[rows])) > 1
            ):
                message = "The width of the kerf is not given here, or changes along the cut."
                raise Refused(
                    program.finding(
                        step[rows[0]], message, "Give it once beside the G41 or G42, or give --kerf."
                    )
                )
            self.offsets.add(offset)
            facts = [*program.at(step[rows[0]]).facts, *[("stated_kerf", stated)] * (stated > 0)]
            reason = _Reason([("kerf_offset",), ("kerf_side",)], facts)
            self.reasons |= dict.fromkeys(rows, reason) | {
                rows[0]: replace(reason, goals=[*reason.goals, ("compensation_entry",)])
            }
            left = 1 if self.knowledge.value("kerf_side", block=facts) == "left" else -1
            if offset:
                (self.mover.move if steps_out else self.mover.compensate)(rows, offset * left)
        return f"compensated cuts written as plain moves: {len(runs):,}"

    def _stated_widths(self) -> Floats:
        """By step: the last kerf that the program gave."""
        program, words = self.program, self.program.listing.words
        by_line = np.full(len(program.source), np.nan)
        if (letter := self.knowledge.value("kerf_word")) in LETTER:
            by_line[words.line[words.letter == LETTER[letter]]] = words.value[words.letter == LETTER[letter]]
        widths = by_line[program.line] * program.each(mm_per_unit, dtype=float)
        return np.append(widths, np.nan)[last_true(~np.isnan(widths))]

    def _follow_loops(self, path: Path) -> str:
        program, mover = self.program, self.mover
        offset, gap = (self.knowledge.number(name) or 0.0 for name in ("kerf_offset", "closing_gap"))
        cuts, left_open = [], []
        for rows in self._cuts(path):
            if (span := find_loop(mover.contour(rows), gap)) is None:
                left_open.append(rows[0])
            else:
                cuts.append((rows[: span.start], rows[span.start : span.stop], rows[span.stop :]))
        lines = program.line[program.moves[path.source]]
        message = "This cut is not closed, so its scrap side is not known and it is left as it is."
        self.findings += program.source.findings(
            lines[left_open], message, "Close it, or use G41 or G42.", "warning"
        )
        loops = [mover.contour(loop) for _, loop, _ in cuts]
        depths, same = nesting(loops)
        sides = {depth: self.knowledge.value("scrap_side", depth) for depth in set(depths)}
        for (lead_in, loop, lead_out), shape, depth in (
            zip(cuts, loops, depths, strict=True) if offset else ()
        ):
            left_mm = offset * (-1 if (area(shape) > 0) == (sides[depth] == "outside") else 1)
            mover.move(loop, left_mm, closed=True)
            self._follow_leads(lead_in, loop, lead_out, left_mm)
            self.reasons |= dict.fromkeys(
                [*lead_in, *loop, *lead_out], _Reason([("kerf_offset",), ("scrap_side", depth)], [])
            )
        first = [cuts[index][1] for index in sorted(set(same))] if offset else []
        if clash := first_clash(
            [[s for row in loop for s in mover.shapes[row] if s.length] for loop in first]
        ):
            one, other = (int(lines[first[index][0]]) for index in clash)
            message = f"This cut and the one at line {one + 1} cross, or lie closer than the kerf."
            raise Refused(program.source.finding(other, message, "Move the parts apart."))
        self.offsets.add(offset)
        holes = sum(sides[depth] == "inside" for depth in depths)
        return (
            f"outlines moved outwards: {len(cuts) - holes:,}, holes moved inwards: "
            f"{holes:,}, open cuts left: {len(left_open):,}"
        )

    def _cuts(self, path: Path) -> list[list[int]]:
        """Unbroken runs of feed moves in the plane, with the torch on if the program ever says so."""
        program, step = self.program, self.program.moves[path.source]
        answers = self.knowledge.ask_each(
            [(situation.facts, ("cutting",)) for situation in program.situations]
        )
        lit = np.array([bool(found) for found in answers], dtype=bool)[program.situation]
        cut: Flags = path.is_cut & self.mover.in_plane & (path.travel_known[:, :2].all(axis=1) | path.is_arc)
        if (cut & lit[step]).any():
            cut &= lit[step]
        idle = path.is_cut & path.is_measured & (path.lengths() == 0)
        stretch = np.cumsum(
            (~cut & ~idle) | run_starts(np.cumsum(run_starts(lit))[step]) | self.mover.is_adrift
        )
        rows = np.flatnonzero(cut)
        return [
            part.tolist()
            for part in np.split(rows, np.flatnonzero(run_starts(stretch[rows]))[1:])
            if len(part)
        ]

    def _follow_leads(self, lead_in: list[int], loop: list[int], lead_out: list[int], left_mm: float) -> None:
        mover = self.mover
        shift = mover.start_of(loop[0]) - mover.contour(loop[:1])[0].start
        mover.translate([*lead_in, *lead_out], shift)
        # An overcut that runs on along the contour must keep to the offset path.
        if lead_out and abs(turn_between(*mover.contour([loop[-1], lead_out[0]]))) < 0.02:
            first, again = mover.contour([loop[0], lead_out[0]])
            if (
                first.distance(again.point(0.5)) < 0.01
                and abs(turn_between(mover.contour(loop[-1:])[0], first)) < 0.02
            ):
                mover.move(lead_out[:1], left_mm)
                mover.translate(lead_out[1:], mover.shapes[lead_out[0]][-1].end - again.end)
        mover.approach((lead_in or loop)[0])

    def _compensation_words(self) -> list[int]:
        program, listing = self.program, self.program.listing
        answers = self.knowledge.ask_each(
            [(s.facts, ("compensation_word", None)) for s in program.situations]
        )
        coded = [
            bool(found) or "compensation" in s.codes.groups.values()
            for s, found in zip(program.situations, answers, strict=True)
        ]
        rows = []
        for step in np.flatnonzero(
            np.array(coded, dtype=bool)[program.situation] & program.is_first_run
        ).tolist():
            groups, letters = program.at(step).codes.groups, answers[program.situation[step]]
            for row in listing.rows(program.line[step]):
                if [listing.letter(row)] in letters or groups.get(
                    (listing.letter(row), listing.words.value[row])
                ) == "compensation":
                    rows.append(row)
        return rows

    def explain(self, step: int, before: Draft, after: Draft) -> Account | None:
        program, move = self.program, int(self.program.move_of[step])
        removed = [
            program.listing.word_text(row)
            for row in program.listing.rows(program.line[step])
            if after.removals.get(row) == self.bit
        ]
        working = [
            f"{' and '.join(removed)} is taken out, since the moves themselves now hold the offset"
        ] * bool(removed)
        rows = before.path.rows_of(move).tolist()
        row = next((row for row in rows if row in self.reasons), None)
        if row is None:
            leads = bool((after.path.by[after.path.rows_of(move)] & self.bit).any())
            working += ["The block leads onto or off the offset path"] * leads
            return Account([], working) if working else None
        reason, mover = self.reasons[row], self.mover
        goals = reason.goals + (
            [("corner_join", "kerf", round(mover.joins[row], 1), max(self.offsets))]
            if row in mover.joins
            else []
        )
        proofs = [self.knowledge.proof(*goal, None, block=reason.facts) for goal in goals]
        working += ["The move lies wholly within an inside corner, so it shrinks to a point"] * (
            row in mover.dropped
        )
        working += ["A move is added before it, to reach the offset path"] * (row in mover.preludes)
        return Account([proof for proof in proofs if proof], working)
