"""Reads the output back, as the control would, and compares it with what the rules intended."""

import numpy as np

from ...common.arrays import Flags, Floats, Ints, any_axis, batches, last_true, norm
from ...common.findings import Finding, Refused
from ...toolpath.draft import Draft
from ...toolpath.path import Kind
from ..interpreting.program import Program
from ..interpreting.roles import Use
from ..interpreting.steps import Steps
from ..reading.listing import Listing
from ..reading.source import Source
from .rounding import in_own_frame
from .writer import Written, fixed_words

_INCREMENTS = 2  # one for rounding a position, one for rounding the origin or the increment before it


class SelfCheck:
    def __init__(self, program: Program, draft: Draft, written: Written) -> None:
        self.program, self.draft, self.written = program, draft, written
        self.findings: list[Finding] = []
        self.step = program.moves[written.path.source]
        self.tolerance = _INCREMENTS * program.increment_mm(self.step) + 1e-9
        listing = Listing(Source(written.data, program.source.name))
        self.output = Program(listing, program.dialect, on_read=self._keep_fixed_words)

    def _keep_fixed_words(self, output: Steps) -> None:
        """No others are needed again, and a long program's moves need the room."""
        self._fixed_words = fixed_words(output, np.arange(0))
        output.listing.release()

    def run(self) -> float:
        """Returns the largest shift of the end of any block, in mm."""
        self._check_readable()
        self._check_same_moves()
        self._check_feeds()
        self._check_loose_lengths()
        self._check_other_words()
        self.output.release()
        self._check_points()
        arcs, ends = self.written.path.arc_rows, np.flatnonzero(self.written.path.ends_source)
        for part in batches(len(arcs)):
            self._check_arcs(arcs[part])
        shifts = [self._check_reach(ends[part]) for part in batches(len(ends))]
        return max(
            [*shifts, float(np.nanmax(np.abs(self.draft.loose - self.program.loose.value), initial=0))]
        )

    def _source_lines(self, lines: Ints) -> Ints:
        return np.searchsorted(self.written.new_line + self.written.after, lines)

    def _fail(self, line: int, fault: str) -> Refused:
        program = self.program
        line = min(line, len(program.source) - 1)
        if np.count_nonzero(program.line == line) > 1:
            message = f"This block runs more than once, and no one correction is right each time: {fault}."
            remedy = "Write its passes out with absolute positions, or correct by one coefficient alone."
        else:
            message = f"The self-check found the corrected block wrong: {fault}."
            remedy = (
                "Nothing was written. Check the blocks before it that repeat "
                "or are optional, and your rule files."
            )
        return Refused(program.source.finding(line, message, remedy))

    def _require(self, faulty: Flags, steps: Ints, fault: str) -> None:
        if faulty.any():
            raise self._fail(int(self.program.line[steps[faulty.argmax()]]), fault)

    def _check_readable(self) -> None:
        for finding in self.output.findings:
            if finding.severity == "error":
                line = self._source_lines(np.array([(finding.line or 1) - 1]))[0]
                raise self._fail(int(line), finding.message.rstrip("."))

    def _check_same_moves(self) -> None:
        meant, found = self.program.line[self.step], self._source_lines(self.output.line[self.output.moves])
        both = min(len(meant), len(found))
        differs = (meant[:both] != found[:both]) | (
            self.written.path.kind[:both] != self.output.path.kind[:both]
        )
        if differs.any() or len(meant) != len(found):
            at = int(differs.argmax()) if differs.any() else both
            lines = [int(column[at]) for column in (meant, found) if at < len(column)]
            if at and len(lines) == 2 and meant[at - 1] in lines:
                lines = [int(meant[at - 1])]
            raise self._fail(min(lines), "it would not make the moves that were intended")

    def _own(self, points: Floats, rows: Ints | slice = slice(None)) -> Floats:
        return in_own_frame(self.program, points, self.draft.origins, self.step[rows])

    def _found(self, points: Floats, rows: Ints | slice = slice(None)) -> Floats:
        return in_own_frame(self.output, points, self.output.frames.origins, self.output.moves[rows])

    def _check_points(self) -> None:
        meant, found = self.written.path, self.output.path
        error = self._found(found.end) - self._own(meant.end)
        np.abs(error, out=error)
        error[meant.kind == Kind.HOLE, 2] = 0  # its levels are loose lengths
        faulty = any_axis(error > self.tolerance[:, None])
        if faulty.any():
            faulty &= ~self._excuse_repeats(error * faulty[:, None])
        if faulty.any():
            self._require(
                faulty, self.step, f"it would end {error[faulty.argmax()].max():.4f} mm from its place"
            )

    def _excuse_repeats(self, errors: Floats) -> Flags:
        """A repeated increment cannot carry a remainder. The rules say how much drift to accept."""
        program, path = self.program, self.written.path
        error, increments = errors.max(axis=1), program.readings.of(Use.BY)
        by_increment = np.isin(self.step, increments.step)
        repeated = by_increment & ~program.is_first_run[self.step]
        latest = last_true(repeated)
        limits = [program.dialect.knowledge.required("repeat_drift", kind) for kind in ("move", "hole")]
        allowed = np.where(path.kind[latest] == Kind.HOLE, limits[1], limits[0])
        excused: Flags = (latest >= 0) & (error > 0) & (error <= allowed)
        for axis in range(3):  # an axis that has been placed since has no excuse
            placed = program.named[path.source, axis] & ~by_increment
            excused &= (errors[:, axis] <= self.tolerance) | (last_true(placed) < latest)
        if excused.any():
            drift = error[excused].max()
            message = (
                f"A repeated increment cannot hold the correction exactly, and ends up to {drift:.3f} mm off."
            )
            step = self.step[latest[excused.argmax()]]
            self.findings.append(
                program.finding(step, message, "To avoid that, write each pass out.", "warning")
            )
            self.tolerance[excused] = allowed[excused]
        return excused

    def _check_arcs(self, rows: Ints) -> None:
        meant, found = self.written.path, self.output.path
        step, source, tolerance = self.step[rows], meant.source[rows], self.tolerance[rows]
        self._require(
            ~(np.abs(found.sweep[rows] - meant.sweep[rows]) < np.pi / 2),
            step,
            "the arc would sweep otherwise",
        )
        radii = np.abs(meant.spokes(rows))
        intended = np.abs(radii[0] - radii[1])
        mismatch = np.abs(np.subtract(*np.abs(found.spokes(rows))))
        fit = self.program.dialect.knowledge.required("arc_fit")
        allowed = (
            np.maximum(np.maximum(fit, 0.75 * tolerance), intended)
            + tolerance / 2
            + 2 * tolerance * ~self.program.is_fitted[source]
        )
        self._require(mismatch > allowed, step, "the arc's radii would differ")
        # Compared across the arc: along it, the middle of a nearly closed circle is ill-defined.
        middle = self._found(found.point_at(rows, 0.5), rows) - self._own(meant.centre[rows], rows)
        stray = np.abs(np.abs(meant.flat(middle, rows)) - (radii[0] + radii[1]) / 2)
        self._require(stray > 1.5 * tolerance + intended, step, "the arc would leave its path")

    def _check_feeds(self) -> None:
        fed = (
            self.written.path.is_cut
            | (self.written.path.kind == Kind.HOLE)
            | (self.written.path.kind == Kind.THREAD)
        )
        meant, found = self.written.feed, self.output.feed
        self._require(
            fed & ~(np.abs(found - meant) <= 1e-6) & ~np.isnan(meant), self.step, "its feed would be another"
        )

    def _check_loose_lengths(self) -> None:
        program, output = self.program, self.output
        own = np.isin(output.line[output.loose.step], self.written.new_line)
        kept = self.written.loose_kept
        meant, found, step = self.draft.loose[kept], output.loose.value[own], program.loose.step[kept]
        if len(meant) != len(found):
            raise self._fail(
                int(program.line[step[0]]) if len(step) else 0, "its words would change their meaning"
            )
        self._require(
            np.abs(found - meant) > 1.001 * program.increment_mm(step), step, "a length would be another"
        )
        # Increments that the path does not follow, such as polar ones, add up all the same.
        words = program.loose.take(kept)
        adds = (
            words.where(Use.SIZE)
            & program.in_mode("distance", "incremental", step)
            & program.having("forgets", step)
        )
        adds &= ~program.is_first_run[step]
        drift = np.abs(np.bincount(words.word[adds], np.nan_to_num(found - meant)[adds]))
        allowed = program.dialect.knowledge.required("repeat_drift", "move")
        self._require(drift[words.word[adds]] > allowed, step[adds], "its rounding would add up")

    def _check_other_words(self) -> None:
        old, new = self.written.fixed_words, self._fixed_words
        new = new.take(np.isin(new.line, self.written.new_line))
        both = slice(0, min(len(old), len(new)))
        same = (old.value[both] == new.value[both]) | (np.isnan(old.value[both]) & np.isnan(new.value[both]))
        same &= (old.letter[both] == new.letter[both]) & (
            self.written.new_line[old.line[both]] == new.line[both]
        )
        if not same.all() or len(old) != len(new):
            line = old.line[same.argmin()] if len(same) else 0
            raise self._fail(int(line), "a word that no rule touched would change")

    def _check_reach(self, rows: Ints) -> float:
        program, path = self.program, self.written.path
        source = path.source[rows]
        was = in_own_frame(program, program.path.end[source], program.frames.origins, self.step[rows])
        shift = self._found(self.output.path.end[rows], rows) - was
        beyond = any_axis(np.abs(shift) > self.draft.reach_mm + self.tolerance[rows, None])
        self._require(beyond, self.step[rows], "it would move further than the rules account for")
        return float(norm(shift).max())
