"""Scales the program so that the part measures right once it is at the reference temperature."""

from dataclasses import replace
from functools import cached_property

import numpy as np

from ...common.arrays import Flags, Floats, Ints, any_axis, dot, norm, previous
from ...common.findings import Refused
from ...common.quantities import AXES
from ...iso.interpreting.program import Program
from ...iso.interpreting.roles import Use
from ...knowledge.proof import Proof, show_number
from ...toolpath.draft import Account, Correction, Draft
from ...toolpath.path import TINY_MM, Kind, Path
from ...toolpath.warp import cannot_divide, warp_path
from .growth import Stretch, declared_ranges

_ONE_COEFFICIENT = "Use one coefficient for the whole program, or write the block as plain absolute moves."


class Temperature(Correction):
    def __init__(self, program: Program, bit: int) -> None:
        super().__init__(program, bit)
        answers = self.knowledge.prove("job_factor", None)
        self.general = answers[0] if answers else None
        self.factor: float = self.general.values[0] if self.general else 1.0
        ranges = declared_ranges(self.knowledge)
        self.axes = [Stretch(spans, self.general) for spans in ranges]
        self.factors = {span.factor for axis in self.axes for span in axis.spans}
        if len(self.factors) == 1:
            [self.factor] = self.factors
        ranged = [span.proof for spans in ranges for span in spans if span.proof]
        self.grounds = [*([self.general.proof] if self.general else []), *ranged]
        self._describe(ranged)

    def apply(self, draft: Draft) -> Draft:
        if self.factors == {1.0}:
            return draft
        path, origins = draft.path, self._mapped(draft.origins)
        moved = self._move_points(path, origins - draft.origins)
        if len(self.factors) == 1:
            loose = draft.loose * self.factor
        else:
            self._refuse_what_needs_a_position(path)
            self._warn_outside_ranges(path)
            loose = self._map_loose(draft)
            moved = self._follow_borders(path, origins - draft.origins)
        loose = np.where(self._ways_home, draft.loose, loose)
        extent = sum(np.abs(points).max(initial=0) for points in (path.end, draft.origins))
        reach = draft.reach_mm + extent * max(abs(factor - 1) for factor in self.factors)
        moved = moved.marked(np.ones(len(moved), dtype=bool), self.bit)
        return replace(
            draft,
            path=moved,
            origins=origins,
            loose=loose,
            factor=self.factor,
            scaled_by=self.bit,
            reach_mm=reach,
        )

    @cached_property
    def _ways_home(self) -> Flags:
        """By loose length: G27 or G28 names the point declared from home. Scaled, it would lie past home."""
        program, words = self.program, self.program.loose
        held = np.zeros(len(words), dtype=bool)
        if not program.frames.pinned.any():
            return held
        homing = words.where(Use.POINT) & program.having("meets_home", words.step)
        declarations = program.readings.of(Use.DECLARE)
        for axis in range(3):
            declared = declarations.take(declarations.axis == axis)
            on_machine = program.frames.pinned[program.move_of[declared.step], axis]
            declared = replace(declared, value=np.where(on_machine, declared.value, np.nan))
            home = program.modal(declared, np.nan, forget=np.zeros(len(program), dtype=bool))[words.step]
            held |= homing & (words.axis == axis) & (np.abs(words.value - home) < TINY_MM)
        return held

    def _mapped(self, points: Floats) -> Floats:
        if len(self.factors) == 1:
            return points * self.factor
        return np.column_stack([axis(points[:, index]) for index, axis in enumerate(self.axes)])

    def _move_points(self, path: Path, origin_shift: Floats) -> Path:
        program = self.program
        start, end = self._mapped(path.start), self._mapped(path.end)
        if program.frames.pinned.any():
            step = program.moves[path.source]
            shift = origin_shift[program.frames.frame[step]]
            held = program.frames.pinned[path.source] & (
                np.abs(path.end - program.path.end[path.source]) < TINY_MM
            )
            end = np.where(held, path.end + shift, end)
            joined = np.abs(path.start - previous(path.end, np.nan)) < TINY_MM
            start = np.where(previous(held, False) & joined, previous(end, 0), start)
        centre = self._mapped(path.centre) if len(path.arc_rows) else path.centre
        return replace(path, start=start, end=end, centre=centre)

    def _follow_borders(self, path: Path, origin_shift: Floats) -> Path:
        path = path.split(*self._kinks(path))[0]
        moved = self._move_points(path, origin_shift)

        def warp(path: Path, rows: Ints, shares: Floats) -> Floats:
            return self._mapped(path.point_at(rows, shares))

        return warp_path(self.program, path, moved, warp, path.arc_rows)

    def _kinks(self, path: Path) -> tuple[Ints, Floats]:
        """Where straight cuts cross a border, for those that would stray by more than an increment."""
        straight = ((path.kind == Kind.LINE) | (path.kind == Kind.THREAD)) & path.is_measured
        crossings = [(np.arange(0), np.zeros(0))]
        for index, axis in enumerate(self.axes):
            start, end = path.start[:, index], path.end[:, index]
            for border in axis.borders:
                rows = np.flatnonzero(straight & ((start - border) * (end - border) < -TINY_MM))
                crossings.append((rows, (border - start[rows]) / (end[rows] - start[rows])))
        rows, shares = (np.concatenate(column) for column in zip(*crossings, strict=True))
        start = self._mapped(path.start[rows])
        chord, offset = (
            self._mapped(path.end[rows]) - start,
            self._mapped(path.point_at(rows, shares)) - start,
        )
        stray = norm(offset - chord * (dot(offset, chord) / dot(chord, chord))[:, None])
        straying = rows[stray > self.program.increment_mm(self.program.moves[path.source[rows]])]
        if len(whole := straying[~self.program.is_splittable[path.source[straying]]]):
            raise cannot_divide(self.program, int(path.source[whole.min()]))
        return rows[np.isin(rows, straying)], shares[np.isin(rows, straying)]

    def _refuse_what_needs_a_position(self, path: Path) -> None:
        program = self.program
        step = program.moves[path.source]
        uneven = np.array([not axis.is_even for axis in self.axes])
        lengths = np.zeros(len(program), dtype=bool)
        lengths[program.readings.step[program.readings.use < Use.PECK]] = True
        twisted = program.having("irregular") & ~program.having("plain_points")
        adrift = any_axis((np.abs(path.end - path.start) > TINY_MM) & ~path.end_known & uneven)
        for steps, what in (
            (program.computed.step, "an expression"),
            (step[adrift], "an increment from a position that is not known"),
            (step[path.is_arc & ~program.is_fitted[path.source]], "an arc whose start is not known"),
            (
                np.flatnonzero(lengths & program.frames.doubtful),
                "a block whose origin on the part is not known",
            ),
            (np.flatnonzero(lengths & twisted), None),
            (
                program.loose.step[program.loose.use == Use.SIZE][program.loose.of(Use.SIZE).value != 0],
                "a size with no axis",
            ),
        ):
            if len(steps):
                first = int(steps.min())
                message = (
                    "The growth differs from place to place, and precut cannot apply "
                    f"that to {what or program.irregularity(first)}."
                )
                raise Refused(program.finding(first, message, _ONE_COEFFICIENT))

    def _map_loose(self, draft: Draft) -> Floats:
        program, words = self.program, self.program.loose
        values = draft.loose * self.factor
        origin = draft.origins[program.frames.frame[words.step]]
        before = np.searchsorted(program.moves, words.step, side="right") - 1
        relative = words.where(Use.OFFSET)
        holes = words.where(Use.HOLE_BOTTOM, Use.HOLE_PLANE)
        by_hole = holes & program.in_mode("distance", "incremental", words.step)
        for index, axis in enumerate(self.axes):
            chosen = np.flatnonzero((words.axis == index) & (words.value != 0))
            base = np.where(words.use[chosen] == Use.ORIGIN, 0, origin[chosen, index])
            if not axis.is_even:
                base = np.where(
                    relative[chosen], self._position(before[chosen], words.step[chosen], index), base
                )
                base = np.where(
                    by_hole[chosen], self._hole_level(words.step[chosen], words.use[chosen]), base
                )
            if np.isnan(base).any():
                message = (
                    "The growth differs from place to place, and this distance starts from an unknown one."
                )
                raise Refused(
                    program.finding(words.step[chosen[np.isnan(base)][0]], message, _ONE_COEFFICIENT)
                )
            values[chosen] = axis(base + words.value[chosen]) - axis(base)
        return values

    def _position(self, moves: Ints, steps: Ints, axis: int) -> Floats:
        """Where the tool is on entering steps that are not moves; NaN where that is not known."""
        program = self.program
        if not len(program.moves):
            return np.full(len(steps), np.nan)
        losses = np.cumsum(program.lost[:, axis])
        kept = (moves >= 0) & (losses[steps - 1] == losses[program.moves[moves]])
        return np.where(kept & program.path.end_known[moves, axis], program.path.end[moves, axis], np.nan)

    def _hole_level(self, steps: Ints, uses: Ints) -> Floats:
        holes = self.program.holes
        if not len(holes.step):
            return np.full(len(steps), np.nan)
        hole = np.minimum(np.searchsorted(holes.step, steps), len(holes.step) - 1)
        return np.where(uses == Use.HOLE_BOTTOM, holes.plane[hole], holes.start[hole])

    def _warn_outside_ranges(self, path: Path) -> None:
        for index, axis in enumerate(self.axes if self.general is None else ()):
            reach = path.end[:, index] * path.end_known[:, index]
            open_spans = (span for span in axis.spans if span.proof is None)
            outside = np.zeros(len(path), dtype=bool)
            for span in open_spans:
                outside |= np.clip(reach, span.start, span.end) != np.clip(0, span.start, span.end)
            if outside.any():
                message = (
                    f"No range covers all of {AXES[index].upper()} here, "
                    "and what lies outside stays uncorrected."
                )
                step = self.program.moves[path.source[outside.argmax()]]
                self.findings.append(
                    self.program.finding(step, message, "Give --material or --alpha.", "warning")
                )

    def _describe(self, ranged: list[Proof]) -> None:
        facts = {
            step.name: step.goal for proof in self.grounds for step in proof.walk() if step.kind != "sum"
        }
        labels = {
            "temp": "TEMP {}C",
            "machine_temp": "MACHINE {}C",
            "part_material": "MATERIAL {}",
            "alpha": "ALPHA {}",
        }
        self.conditions = [
            label.format(value if isinstance(value := facts[name][1], str) else show_number(value))
            for name, label in labels.items()
            if name in facts
        ] + ([f"{len(ranged)} RANGES"] if ranged else [])
        if self.general:
            steps = [step for step in self.general.proof.walk() if step.kind != "sum"]
            said = dict.fromkeys(
                text for text in self.knowledge.wording([step.goal for step in steps]) if text
            )
            self.summary.append(f"Temperature: {'; '.join(said)}.")
        if ranged:
            clauses = [proof.find("expansion") or proof for proof in ranged]
            texts = self.knowledge.wording([clause.goal for clause in clauses])
            self.summary += [
                f"Temperature: {text} ({c.place})." for text, c in zip(texts, clauses, strict=True)
            ]

    def explain(self, step: int, before: Draft, after: Draft) -> Account | None:
        program = self.program
        words = program.readings.of_steps(step, step)
        words = words.take(words.use <= Use.ALLOWANCE)
        move = int(program.move_of[step])
        proofs: dict[int, Proof] = {}
        working, ways_home = [], program.loose.word[self._ways_home]
        for row, scale in enumerate(program.word_scale(words).tolist()):
            text, value = program.listing.word_text(words.word[row]), float(words.value[row])
            use, axis = Use(words.use[row]), int(words.axis[row])
            if words.word[row] in ways_home or (use <= Use.DECLARE and program.frames.pinned[move, axis]):
                working.append(
                    f"{text} is left: it names a place on the machine, which G92 or G50 declared from there."
                )
                continue
            if np.isnan(program.listing.words.value[words.word[row]]):
                parts, working_text = [], f"{text} is multiplied as a whole by {show_number(self.factor)}"
            elif use in (Use.TO, Use.BY, Use.POINT) or (len(self.factors) == 1):
                base = float(program.path.start[move, axis]) if use == Use.BY else 0.0
                base += 0 if use == Use.BY or axis < 0 else before.origins[program.frames.frame[step], axis]
                parts = self.axes[max(axis, 0)].crossed(base, base + value)
                terms = " + ".join(
                    f"{show_number(length / scale)} × {show_number(s.factor)}" for s, length in parts
                )
                total = sum(length * span.factor for span, length in parts) / scale
                working_text = f"{text}: {terms} = {total:.6f}" if parts else f"{text}: zero stays zero"
            else:
                parts, working_text = [], f"{text} follows the points that it is measured between"
            working.append(working_text)
            used = [span for span, _ in parts] or self.axes[max(axis, 0)].spans[:1]
            proofs |= {id(span.proof): span.proof for span in used if span.proof}
            working += [
                f"{span.place} overrides {rival} on this stretch" for span in used for rival in span.overrides
            ]
        if move >= 0 and (count := len(after.path.rows_of(move))) > len(before.path.rows_of(move)):
            working.append(f"The move is divided in {count}, since the growth is not the same all along it")
        return Account(list(proofs.values()), working) if working else None
