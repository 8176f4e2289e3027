"""Applies the corrections that rule files define for themselves."""

from collections import Counter
from dataclasses import replace

import numpy as np

from ...common.arrays import Flags, Floats, Ints, any_axis, last_true, previous
from ...common.findings import Refused
from ...iso.interpreting.feeds import feeds_mm_min
from ...knowledge.proof import show_term
from ...toolpath.draft import Account, Correction, Draft, Insertion
from ...toolpath.path import TINY_MM, Kind, Path
from ...toolpath.slowing import may_be_slowed, require_feeds
from ...toolpath.warp import warp_path
from .proposals import Proposal, Proposer

_SHORT_MM = 2.0  # a machine's errors do not bend a line shorter than this


class ShopRules(Correction):
    def apply(self, draft: Draft) -> Draft:
        program, path = self.program, draft.path
        self.proposer = proposer = Proposer(program, path)
        watched = proposer.watched
        rows = np.flatnonzero(watched[program.moves[path.source]])
        still = np.flatnonzero(watched & (program.move_of < 0))
        steps, nowhere = np.append(program.moves[path.source[rows]], still), np.zeros((len(still), 3))
        all_rows = np.append(rows, np.full(len(still), -1))
        proposals = list(proposer.propose(steps, all_rows, np.vstack([path.end[rows], nowhere])))
        self._describe(steps, proposals)
        insertions = self._follow_texts(steps, proposals)

        shift, cap = np.zeros((len(path), 3)), np.full(len(path), np.inf)
        shift[rows] = np.reshape([proposal.shift for proposal in proposals[: len(rows)]], (-1, 3))
        cap[rows] = [proposal.cap_mm_min for proposal in proposals[: len(rows)]]
        silent = rows[np.array([not proposal.rules for proposal in proposals[: len(rows)]], dtype=bool)]
        self._warn_of_unknown_positions(path, silent)
        path, reach = self._capped(path, cap), 0.0
        if shift.any():
            path, reach = self._shifted(path, shift, rows), float(np.abs(shift).max())
        if reach > (self.knowledge.number("plausible_shift") or 0.0):
            step = program.moves[draft.path.source[np.abs(shift).max(axis=1).argmax()]]
            message = (
                f"A rule shifts this block by {reach:.3f} mm, which is far more than a machine's usual error."
            )
            self.findings.append(
                program.finding(step, message, "Check that the rule works in mm.", "warning")
            )
        return replace(
            draft, path=path, reach_mm=draft.reach_mm + reach, insertions=(*draft.insertions, *insertions)
        )

    def _describe(self, steps: Ints, proposals: list[Proposal]) -> None:
        lines = self.program.line[steps].tolist()
        fired = {
            (line, name) for line, proposal in zip(lines, proposals, strict=True) for name in proposal.rules
        }
        counts = Counter(name for _, name in fired)
        for name, reason in self.proposer.reasons.items():
            blocks = f"{counts[name]:,} block{'s' * (counts[name] != 1)}"
            self.summary.append(f"Rule {name}, on {blocks}: {reason}")
        self.conditions = [f"RULE {name}" for name in sorted(counts)]
        self.grounds = [
            answer.proof
            for name in sorted(counts)
            for answer in self.knowledge.prove("correction", name, None)
        ]

    def _follow_texts(self, steps: Ints, proposals: list[Proposal]) -> list[Insertion]:
        program = self.program
        blocks: dict[int, set[tuple[str, str]]] = {}  # by step
        said: dict[tuple[str, str, str], list[int]] = {}
        for step, proposal in zip(steps.tolist(), proposals, strict=True):
            for kind, text, name in proposal.texts:
                if kind.startswith("insert"):
                    blocks.setdefault(step, set()).add((kind, text))
                else:
                    said.setdefault((kind, text, name), []).append(step)
        for (kind, text, name), where in said.items():
            found = program.source.findings(
                program.line[where], text, f"(rule {name})", "error" if kind == "refuse" else "warning"
            )
            self.findings += [replace(finding, rule=name) for finding in found]
        by_line = {int(program.line[step]): wanted for step, wanted in blocks.items()}
        jumped_to = program.jumped_to()
        jumped_to[[run.first_step for run in program.trace.runs]] = False
        for step in np.flatnonzero(np.isin(program.line, list(by_line))).tolist():
            wanted = by_line[int(program.line[step])]
            leaves = any(program.at(step).effect(name) is not None for name in ("ends", "returns"))
            missed = (
                {"insert_before"}
                if jumped_to[step] and program.listing.find(int(program.line[step]), "n") is not None
                else set()
            )
            if blocks.get(step) != wanted or (missed | ({"insert_after"} if leaves else set())) & {
                kind for kind, _ in wanted
            }:
                message = "A rule inserts a block here that would not run each time it should, or only then."
                raise Refused(
                    program.finding(step, message, "Narrow what the rule watches, or rearrange the program.")
                )
        return [
            Insertion(line, text, kind == "insert_after", self.bit)
            for line, wanted in by_line.items()
            for kind, text in sorted(wanted)
        ]

    def _warn_of_unknown_positions(self, path: Path, silent: Ints) -> None:
        program = self.program
        used = program.named.any(axis=0)
        lost = silent[path.is_cut[silent] & any_axis(~path.end_known[silent] & used)]
        if len(lost) and "position" in self.proposer.facts.wanted:
            message = "The position is not wholly known here, so a rule that needs it has skipped this cut."
            step = program.moves[path.source[lost[0]]]
            self.findings.append(
                program.finding(step, message, "Move every axis to a known place first.", "warning")
            )

    def _capped(self, path: Path, cap: Floats) -> Path:
        capped = np.isfinite(cap) & may_be_slowed(self.program, path)
        if not capped.any():
            return path
        feed = feeds_mm_min(self.program)[path.source]
        require_feeds(self.program, path, capped, feed)
        slower = capped & (cap < feed * path.slowing)
        return replace(path, slowing=np.where(slower, cap / feed, path.slowing)).marked(slower, self.bit)

    def _shifted(self, path: Path, shift: Floats, watched: Ints) -> Path:
        program, step = self.program, self.program.moves[path.source]
        if program.is_irregular.any() or len(program.computed):
            first = int(
                program.is_irregular.argmax() if program.is_irregular.any() else program.computed.step[0]
            )
            self._cannot_shift(first, program.irregularity(first) or "an expression")
        if (drilled := (path.kind == Kind.HOLE) & (shift[np.arange(len(path)), path.normal] != 0)).any():
            self._cannot_shift(int(step[drilled.argmax()]), "the depth of a drilling cycle")
        if (adrift := path.is_arc & ~program.is_fitted[path.source] & any_axis(shift != 0)).any():
            self._cannot_shift(int(step[adrift.argmax()]), "an arc whose start is not known")
        incremental = program.in_mode("distance", "incremental", step)
        unwritable = ~path.end_known & ~(incremental | path.is_cut)[:, None]
        joined = (np.abs(path.start - previous(path.end, np.nan)) < TINY_MM) & (
            path.start_known == previous(path.end_known, False)
        )
        shift[unwritable | program.frames.pinned[path.source]] = 0
        # A declaration does not move the tool, which keeps the shift that it has.
        declares: Flags = (path.kind == Kind.DECLARE)[:, None] & joined & ~program.frames.pinned[path.source]
        for axis in range(3):
            shift[:, axis] = shift[np.maximum(last_true(~declares[:, axis]), 0), axis]
        start_shift = previous(shift, 0) * joined
        moved = replace(
            path,
            start=path.start + start_shift,
            end=path.end + shift,
            centre=path.centre + (start_shift + shift) / 2,
        )
        moved = moved.marked(any_axis((shift != 0) | (start_shift != 0)), self.bit)

        is_watched = np.isin(np.arange(len(path)), watched)
        bends = (
            (path.kind == Kind.LINE)
            & is_watched
            & program.is_splittable[path.source]
            & (path.lengths() > _SHORT_MM)
        )
        bends &= "position" in self.proposer.facts.wanted
        rows = np.flatnonzero((bends | (np.abs(path.sweep) > 0)) & (moved.by & self.bit > 0))
        ruled_start = np.zeros_like(shift)
        ruled_start[rows] = self._shift_at(path, rows, path.start[rows], is_watched)

        def warp(path: Path, rows: Ints, shares: Floats) -> Floats:
            points = path.point_at(rows, shares)
            inherited = (start_shift[rows] - ruled_start[rows]) * (1 - shares[:, None])
            shifted: Floats = points + self._shift_at(path, rows, points, is_watched) + inherited
            return shifted

        return warp_path(program, path, moved, warp, rows)

    def _shift_at(self, path: Path, rows: Ints, points: Floats, is_watched: Flags) -> Floats:
        shift, asked = np.zeros((len(rows), 3)), is_watched[rows]
        proposals = self.proposer.propose(
            self.program.moves[path.source[rows[asked]]], rows[asked], points[asked]
        )
        shift[asked] = np.reshape([proposal.shift for proposal in proposals], (-1, 3))
        return shift

    def _cannot_shift(self, step: int, what: str) -> None:
        message = f"A rule shifts the path, and precut cannot apply that to {what}."
        raise Refused(self.program.finding(step, message, "Write it as plain moves, or leave the rule out."))

    def explain(self, step: int, before: Draft, after: Draft) -> Account | None:
        move = int(self.program.move_of[step])
        row = int(before.path.rows_of(move)[-1]) if move >= 0 else -1
        answers = self.proposer.prove(step, row, before.path.end[row] if move >= 0 else np.zeros(3))
        working = [
            f"{name} proposes {show_term(answer.values[0])}: {self.proposer.reasons[name]}"
            for name, answer in answers
        ]
        if move >= 0 and (count := len(after.path.rows_of(move))) > len(before.path.rows_of(move)):
            working.append(f"The move is divided in {count}, since the shift is not the same all along it")
        return Account([answer.proof for _, answer in answers], working) if answers else None
