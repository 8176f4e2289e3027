"""Takes up the play of each axis where it reverses.

Unless the rules say otherwise, the play is taken to be closed in the direction of each axis's first move,
which is measured from the program's origin. While an axis runs the other way, every position is
commanded that much further.
"""

from dataclasses import replace

import numpy as np

from ..common.arrays import (
    Flags,
    Floats,
    Ints,
    any_axis,
    batches,
    following,
    last_true,
    next_true,
    previous,
    run_starts,
)
from ..common.findings import Refused
from ..common.quantities import AXES
from ..toolpath.compensation import compensation_sides
from ..toolpath.draft import Account, Correction, Draft
from ..toolpath.path import Kind, Path

_WAYS = {1: "forwards", -1: "backwards"}


class Backlash(Correction):
    def apply(self, draft: Draft) -> Draft:
        knowledge = self.knowledge
        # By axis: the take-up for a turn to backwards, and for one to forwards.
        self.take_ups = np.array(
            [
                [knowledge.number("take_up", axis, _WAYS[-to], _WAYS[to]) or 0.0 for to in (-1, 1)]
                for axis in AXES
            ]
        )
        self.loose: Flags = np.abs(self.take_ups).max(axis=1) > 0
        self._refuse_hidden_moves(draft)
        path = self._split_at_reversals(draft.path)
        self.before, self.after = np.zeros((2, len(path), 3))
        self.sources = path.source
        self.zeroed: list[str] = []
        for axis in np.flatnonzero(self.loose).tolist():
            self.before[:, axis], self.after[:, axis] = self._offsets(path, axis)
        turns = any_axis(self.before != self.after)
        self._describe(int(turns.sum()))
        return replace(
            draft,
            path=self._with_take_ups(path, turns),
            reach_mm=draft.reach_mm + np.abs(self.take_ups).max(),
        )

    def _refuse(
        self, step: int, what: str, remedy: str = "Write it as plain moves, or correct it without backlash."
    ) -> None:
        raise Refused(self.program.finding(step, f"precut cannot take up backlash in {what}.", remedy))

    def _refuse_hidden_moves(self, draft: Draft) -> None:
        program, path = self.program, draft.path
        step = program.moves[path.source]
        if (irregular := program.has_hidden_path).any():
            self._refuse(int(irregular.argmax()), str(program.irregularity(int(irregular.argmax()))))
        if len(program.computed):
            self._refuse(int(program.computed.step[0]), "an expression")
        if (adrift := np.isnan(path.sweep)).any():
            self._refuse(
                step[adrift.argmax()], "an arc whose start is not known", "Move to a known position first."
            )
        if draft.is_compensated_by_control and (offset := compensation_sides(program, path) != 0).any():
            self._refuse(
                step[offset.argmax()],
                "a path that the control offsets itself",
                "Give --kerf with the cutter's diameter.",
            )

    def _split_at_reversals(self, path: Path) -> Path:
        parts = [(part.start, *self._reversals(path.take(part))) for part in batches(len(path))]
        rows = np.concatenate([np.arange(0), *(first + rows for first, rows, _ in parts)])
        if not len(rows):
            return path
        if len(whole := rows[~self.program.is_splittable[path.source[rows]]]):
            self._refuse(self.program.moves[path.source[whole[0]]], "an arc that cannot be divided")
        return path.marked(rows, self.bit).split(rows, np.concatenate([shares for *_, shares in parts]))[0]

    def _reversals(self, path: Path) -> tuple[Ints, Floats]:
        rows, shares = path.quadrant_points()
        points = path.point_at(rows, shares)
        axis = np.abs(path.raised(path.flat(points - path.centre[rows], rows), 0 * points, rows)).argmax(
            axis=1
        )
        each, least = (
            np.arange(len(rows)),
            self.program.increment_mm(self.program.moves[path.source[rows]]) / 2,
        )
        # An arc that ends a hair past its extreme does not turn the axis by as much as one increment.
        near_start = run_starts(rows) & (np.abs(points - path.start[rows])[each, axis] < least)
        near_end = (rows != following(rows, -1)) & (np.abs(points - path.end[rows])[each, axis] < least)
        quarter = np.pi / 2 / np.abs(path.sweep[rows])
        wanted = self.loose[axis] & ~(near_start & (shares < quarter)) & ~(near_end & (1 - shares < quarter))
        return rows[wanted], shares[wanted]

    def _offsets(self, path: Path, axis: int) -> tuple[Floats, Floats]:
        """How far the command is from the table, before and after each move's take-up."""
        program, step = self.program, self.program.moves[path.source]
        increment, end, known = program.increment_mm(step), path.end[:, axis], path.end_known[:, axis]
        run = np.searchsorted([run.first_step for run in program.trace.runs], step, side="right")
        fresh = run_starts(run)
        last_known = previous(last_true(known), -1)
        remembered = np.where(last_known >= last_true(fresh), end[last_known], 0)
        guessed = ~path.travel_known[:, axis] & (path.kind != Kind.DECLARE)
        start = np.where(guessed, remembered, path.start[:, axis])
        way = np.sign(np.rint(end / increment) - np.rint(start / increment)).astype(np.int8)
        doubtful = guessed & (last_known >= last_true(fresh))
        if axis == 2:  # after a tool change or a move in machine coordinates, the spindle comes from above
            lifts = np.cumsum(program.each(lambda s: s.forgets("z")) | program.having("changes_tool"))[step]
            lifted = doubtful & (lifts > lifts[last_known])
            way[lifted] = -1
            doubtful &= ~lifted
        if doubtful.any() and not self.findings:
            message = (
                "The side that the table comes from is not known here, "
                "and is taken from its last known position."
            )
            self.findings.append(
                program.finding(
                    step[doubtful.argmax()], message, "Approach the point in two moves.", "warning"
                )
            )
        first_way = np.append(way, 0)[next_true(way != 0)[last_true(fresh)]]
        if stated := self.knowledge.value("play_closed", AXES[axis]):
            first_way[:] = 1 if stated == "forwards" else -1
        self.zeroed += [
            f"{AXES[axis].upper()}{'+' if first > 0 else '-'}" for first in first_way[:1] if first
        ]
        latest = last_true((way != 0) | fresh)
        against = way[latest] * first_way < 0
        after = np.where(against, self.take_ups[axis][(first_way < 0).astype(int)], 0.0)
        # A move from an unknown place takes up the play as it goes.
        before = np.where(guessed, after, previous(after, 0) * ~fresh)
        return before, after

    def _with_take_ups(self, path: Path, turns: Flags) -> Path:
        if (threads := turns & (path.kind == Kind.THREAD) & (previous(path.kind, 0) == Kind.THREAD)).any():
            self._refuse(self.program.moves[path.source[threads.argmax()]], "the middle of a thread")
        shifted = any_axis((self.before != 0) | (self.after != 0))
        parent = np.repeat(np.arange(len(path), dtype=np.int32), 1 + turns)
        result = path.marked(shifted, self.bit).take(parent)
        for part in batches(len(result)):
            offset = self.after.take(parent[part], axis=0)
            for points in (result.start, result.end, result.centre):
                points[part] += offset
        rows = np.flatnonzero(turns)
        new = rows + np.arange(len(rows))
        result.end[new] = result.start[new]
        result.start[new] = path.start[rows] + self.before[rows]
        result.end_known[new], result.travel_known[new], result.sweep[new] = result.start_known[new], True, 0
        result.kind[new] = np.where(path.is_cut[rows], Kind.LINE, Kind.RAPID)
        result.prelude[new] = (run_starts(path.source) | previous(path.prelude, False))[rows]
        return result

    def _describe(self, count: int) -> None:
        self.grounds = [proof for axis in AXES if (proof := self.knowledge.proof("backlash", axis, None))]
        said = [text for text in self.knowledge.wording([proof.goal for proof in self.grounds]) if text]
        self.summary = [f"Backlash: {'; '.join(said)}; it is taken up at {count:,} reversals."]
        self.summary += [
            f"Backlash: set the origin with the axes last moving {', '.join(self.zeroed)}."
        ] * bool(self.zeroed)
        self.conditions = [
            "BACKLASH " + " ".join(f"{proof.goal[1]}={proof.goal[2]:g}" for proof in self.grounds)
        ]

    def explain(self, step: int, before: Draft, after: Draft) -> Account | None:
        move = int(self.program.move_of[step])
        rows = np.arange(*np.searchsorted(self.sources, [move, move + 1]))
        change, proofs = self.after[rows] - self.before[rows], []
        for row, axis in np.argwhere(change).tolist():
            to = int(np.sign(change[row, axis]))
            proofs += [
                answer.proof
                for answer in self.knowledge.prove("take_up", AXES[axis], _WAYS[-to], _WAYS[to], None)
            ]
        working = [f"The arc is divided in {len(rows)} where an axis turns round"] * (
            len(rows) > len(before.path.rows_of(move))
        )
        for axis in np.flatnonzero(self.after[rows[-1]] if len(rows) else []).tolist():
            proofs += [proof for proof in self.grounds if proof.goal[1] == AXES[axis]]
            working.append(
                f"{AXES[axis].upper()} ends running against its first direction, "
                f"so it is commanded {self.after[rows[-1], axis]:+g} mm further"
            )
        return Account(proofs, working) if proofs else None
