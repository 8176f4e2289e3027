"""Slows the shortest stretches that will hold the tolerance at corners and on arcs."""

from dataclasses import replace

import numpy as np

from ...common.arrays import Flags, Floats, Ints, following, previous, run_starts
from ...knowledge.proof import Proof, show_number
from ...toolpath.blending import find_blending, warn_of_skipped
from ...toolpath.compensation import under_compensation
from ...toolpath.draft import Account, Correction, Draft
from ...toolpath.path import Path
from ...toolpath.repeats import Repeats, feed_varies, shape_varies
from ...toolpath.slowing import FEED_VARIES, at_slowest_run, counted, warn_once
from .limits import cautious, speed_limits
from .stretches import Pieces, Room, Stretches, slow_pieces

_NOTABLE_S = 0.5  # a block that loses more by staying whole is worth a warning
_WHOLE = "The whole block is slowed for its corner"


class Corners(Correction):
    """Speeds here are in mm/s."""

    def apply(self, draft: Draft) -> Draft:
        program, knowledge, path = self.program, self.knowledge, draft.path
        self.seconds = (knowledge.number("accel_time") or 0.0) / 1000
        self.blending = blending = find_blending(program, path)
        self.chains = chains = blending.chains
        self.programmed = blending.feed_mm_min / 60
        self.speed = self.programmed * path.slowing[chains.rows]
        self.findings += warn_of_skipped(program, path, blending.skipped)
        outcome = "no cut can be slowed"
        if len(chains):
            self.compensated = under_compensation(
                program, path, chains, resolved=not draft.is_compensated_by_control
            )
            self.limits = speed_limits(knowledge, self.compensated.centre, self.speed, self.seconds)
            pieces = self._pieces(path)
            path, outcome = self._divided(path, pieces), self._outcome(pieces)
        self._describe(outcome)
        return replace(draft, path=path)

    def _stretches(self, increment: Floats) -> Stretches:
        compensated, centre = self.compensated, self.compensated.centre
        self.slow_junctions = slow = np.flatnonzero(np.isfinite(self.limits.at_junction))
        speed, shortest = self.limits.at_junction[slow], compensated.shortest
        reach = speed * self.seconds / 2 + (2 * increment + np.maximum(shortest, previous(shortest, 0)))[slow]
        first, last = centre.extent()
        return Stretches(
            compensated.as_programmed(centre.start[slow] - reach, first[slow], slow - 1),
            compensated.as_programmed(centre.start[slow] + reach, slow, last[slow]),
            speed,
        )

    def _pieces(self, path: Path) -> Pieces:
        program, chains, compensated = self.program, self.chains, self.compensated
        moves, by_row = path.source[chains.rows], Repeats.of(program, path)
        increment, repeats = program.increment_mm(program.moves[moves]), by_row.among(chains.rows)
        self.stretches = self._stretches(increment)
        limit = np.minimum(self.speed, self.limits.along)

        is_cut = np.zeros(len(path), dtype=bool)
        is_cut[chains.rows] = True
        undividable: dict[tuple[str, str], Flags] = {
            (
                "under cutter compensation a piece too short for the tool would alarm",
                "Give --tool with the diameter, or on a lathe the nose's radius, so that less is slowed.",
            ): compensated.radius_unknown,
            (
                "its exact stop would not stay at its end alone",
                "Stop exactly in the block before it too.",
            ): self.blending.stops,
            (
                "it runs more than once, and not always from one place",
                "Start it from the same place each time, so that less is slowed.",
            ): (shape_varies(program, path, by_row) | by_row.most(~is_cut))[chains.rows],
            (
                "it cannot be written as several",
                "Give it plain numbers and a known start, so that less is slowed.",
            ): ~program.is_splittable[moves],
        }
        shortest = repeats.most(np.maximum(2 * increment, compensated.shortest))
        head, tail = (
            repeats.most(np.where(trim > 0, trim + compensated.shortest, 0))
            for trim in (compensated.trim, following(compensated.trim, 0))
        )
        whole = repeats.most(np.any([compensated.whole, *undividable.values()], axis=0))
        worth = self.knowledge.number("worth_a_block") or 0.0
        room = Room(whole, shortest, head, tail)
        pieces = slow_pieces(chains, self.stretches, self.programmed, limit, room, repeats, worth)

        lowest = np.minimum.reduceat(pieces.slowing, np.flatnonzero(run_starts(pieces.cut))) * self.programmed
        fixed = feed_varies(program, path, by_row)[chains.rows]
        left = moves[fixed & (lowest < self.speed * (1 - 1e-9))]
        self.findings += warn_once(
            program, left, "The corners of this cut are left at their feed", *FEED_VARIES
        )
        costly = ~fixed & (chains.length / lowest - chains.length / limit > _NOTABLE_S)
        for (why, remedy), cuts in undividable.items():
            self.findings += warn_once(program, moves[cuts & costly], _WHOLE, why, remedy)
            costly &= ~cuts
        kept = ~fixed[pieces.cut] | run_starts(pieces.cut)
        return Pieces(
            pieces.cut[kept], pieces.start[kept], np.where(fixed[pieces.cut], 1, pieces.slowing)[kept]
        )

    def _divided(self, path: Path, pieces: Pieces) -> Path:
        chains, cut, inner = self.chains, pieces.cut, ~run_starts(pieces.cut)
        divided, parent = path.split(chains.rows[cut[inner]], pieces.start[inner])
        rows = np.flatnonzero(np.isin(parent, chains.rows))
        slower = pieces.slowing < divided.slowing[rows] * (1 - 1e-9)
        divided.slowing[rows[slower]] = pieces.slowing[slower]
        divided.by[rows[np.isin(cut, cut[slower])]] |= self.bit
        return at_slowest_run(self.program, divided, self.bit)

    def _outcome(self, pieces: Pieces) -> str:
        length, speed, limits = self.chains.length, self.speed, self.limits
        after = (pieces.end - pieces.start) * (length / self.programmed)[pieces.cut] / pieces.slowing
        junctions = int(np.count_nonzero(limits.at_junction < np.maximum(speed, previous(speed, 0))))
        arcs = int(np.count_nonzero(limits.along < speed))
        return (
            f"the feed is limited at {counted(junctions, 'junction')} and on {counted(arcs, 'arc')}, "
            f"and cutting takes {after.sum():,.1f} s instead of {np.sum(length / speed):,.1f} s"
        )

    def _describe(self, outcome: str) -> None:
        names = ("corner_tolerance", "accel_time", "accel_profile")
        self.grounds = [proof for name in names if (proof := self.knowledge.proof(name, None))]
        said = [text for text in self.knowledge.wording([proof.goal for proof in self.grounds]) if text]
        self.summary = [f"Corners: {'; '.join([*said, outcome])}."]
        tolerance = self.knowledge.number("corner_tolerance")
        self.conditions = [f"CORNERS {f'{tolerance:g}MM ' if tolerance else ''}{self.seconds * 1000:g}MS"]

    def explain(self, step: int, before: Draft, after: Draft) -> Account | None:
        move, chains = int(self.program.move_of[step]), self.chains
        rows = after.path.rows_of(move)
        if move < 0 or not (after.path.by[rows] & self.bit).any():
            return None
        cuts = np.flatnonzero(np.isin(chains.rows, before.path.rows_of(move)))
        proofs, working = self._junctions_near(cuts, before.path) if len(cuts) else ([], [])
        radii = self.compensated.centre.radius[cuts]
        for radius in np.unique(cautious(radii[np.isfinite(radii)], upwards=False)):
            proofs += self._lowest("arc_feed", radius)
        if np.count_nonzero(self.program.line == self.program.line[step]) > 1:
            working.append("Each part of the block takes the lowest feed that any of its runs needs")
        if len(cuts):
            feeds = self.programmed[cuts[0]] * 60 * after.path.slowing[rows]
            heads = np.flatnonzero(run_starts(feeds.round(1)))
            lengths = np.add.reduceat(after.path.take(rows).lengths(), heads)
            pieces = (
                f"{length:.3f} mm at {show_number(round(feed, 1))}"
                for length, feed in zip(lengths, feeds[heads], strict=True)
            )
            working.append(f"So the block runs {', then '.join(pieces)} mm/min")
        return Account(proofs, working)

    def _junctions_near(self, cuts: Ints, path: Path) -> tuple[list[Proof], list[str]]:
        """The three slowest that reach into these cuts."""
        chains, stretches, alone = self.chains, self.stretches, self.limits.alone
        near = np.flatnonzero(
            (stretches.high > chains.start[cuts[0]]) & (stretches.low < chains.end[cuts[-1]])
        )
        proofs, working = [], []
        for index in sorted(near[np.argsort(stretches.speed[near])[:3]].tolist()):
            junction, speed = self.slow_junctions[index], stretches.speed[index]
            turn, at = self.compensated.centre.turn_deg[junction], chains.start[junction]
            line = self.program.line[self.program.moves[path.source[chains.rows[junction]]]] + 1
            if np.isfinite(alone[junction]):
                proofs += self._lowest("corner_feed", cautious(np.array([turn]), upwards=True)[0])
            crowded = ", with the corners and arcs near it," * bool(speed < alone[junction] * 0.999)
            working.append(
                f"The {turn:.1f}° turn into line {line}{crowded} allows {speed * 60:.1f} mm/min, "
                f"from {at - stretches.low[index]:.3f} mm before it to "
                f"{stretches.high[index] - at:.3f} mm after"
            )
        return proofs, working

    def _lowest(self, predicate: str, value: float) -> list[Proof]:
        answers = self.knowledge.prove(predicate, float(value), None)
        return [min(answers, key=lambda answer: answer.values[0]).proof] if answers else []
