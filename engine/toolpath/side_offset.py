"""Moves stretches of the tool path sideways, and joins them to the moves before and after."""

from dataclasses import replace
from functools import cache

import numpy as np

from ..common.arrays import Flags, Floats, Ints, previous, ranges, run_starts
from ..common.findings import Refused
from ..iso.interpreting.program import Program
from .geometry.offsetting import TooNarrow, offset_closed, offset_open
from .geometry.segments import Segment, turn_between
from .path import TINY_MM, Kind, Path

_CLOSED_MM = 0.003


class SideOffset:
    """Collects the new shape of each stretch in the XY plane; `path` then builds the whole."""

    def __init__(self, program: Program, path: Path, purpose: str, too_narrow: tuple[str, str]) -> None:
        self.program, self.source, self.purpose, self.too_narrow = program, path, purpose, too_narrow
        still = path.travel_known[:, :2].all(axis=1) & (
            np.abs(path.end - path.start)[:, :2].max(axis=1) <= TINY_MM
        )
        self.in_plane: Flags = (~still | path.is_arc) & (path.kind != Kind.DECLARE)
        parted = (np.abs(path.start - previous(path.end, np.nan))[:, :2] > TINY_MM) | (
            path.start_known != previous(path.end_known, False)
        )[:, :2]
        self.is_adrift: Flags = parted.any(axis=1)  # the move does not start where the last one ended
        self.reach_mm = 0.0
        self.shapes: dict[int, list[Segment]] = {}  # by row: its own segment, then any joins
        self.preludes: dict[int, list[Segment]] = {}
        self.joins: dict[int, float] = {}  # by row: the turn of the outside corner after it
        self.dropped: set[int] = set()
        self._moved_ends: dict[int, complex] = {}
        self._join_form = cache(
            lambda turn, mm: program.dialect.knowledge.value("corner_join", purpose, turn, mm)
        )

    def compensated_runs(self, side: Floats) -> list[list[int]]:
        """The moves in the plane between each G41 or G42 and its end."""
        program, step = self.program, self.program.moves[self.source.source]
        switches = np.cumsum(
            run_starts(program.in_mode("compensation", "left") * 2 + program.in_mode("compensation", "right"))
        )
        stretch = switches[step] + np.cumsum(self.is_adrift)
        rows = np.flatnonzero(self.in_plane & (side != 0))
        return [
            part.tolist()
            for part in np.split(rows, np.flatnonzero(run_starts(stretch[rows]))[1:])
            if len(part)
        ]

    def contour(self, rows: list[int]) -> list[Segment]:
        path, program = self.source, self.program
        for row in rows:
            source, step = path.source[row], program.moves[path.source[row]]
            # A ramp from an unknown height can be moved sideways all the same.
            flat_known = (
                path.kind[row] <= Kind.LINE
                and path.travel_known[row, :2].all()
                and path.end_known[row, :2].all()
            )
            plain = program.is_splittable[source] or (
                flat_known and not program.is_irregular[step] and step not in program.computed.step
            )
            if not plain or (path.is_arc[row] and path.normal[row] != 2):
                why = (
                    program.irregularity(step)
                    or "a cycle, an arc outside the XY plane, or a move whose start or numbers are not known"
                )
                message = f"The path must be moved sideways here, and precut cannot do that for {why}."
                raise Refused(
                    program.finding(step, message, "Write it as plain moves in G17, from a known position.")
                )
        ends = (
            (points[rows, 0] + 1j * points[rows, 1]).tolist()
            for points in (path.start, path.end, path.centre)
        )
        return list(map(Segment, *ends, path.sweep[rows].tolist()))

    def move(self, rows: list[int], left_mm: float, closed: bool = False) -> None:
        """Offsets `rows` as one contour. An open one that ends where it starts, in an inside corner, is
        closed.
        """
        contour = self.contour(rows)
        meets = abs(contour[0].start - contour[-1].end) < _CLOSED_MM
        closed = closed or (
            meets and len(rows) > 1 and turn_between(contour[-1], contour[0]) * np.sign(left_mm) > 0.02
        )

        def form(turn: float) -> str:
            return str(self._join_form(round(turn, 1), abs(left_mm)))

        try:
            moved = (offset_closed if closed else offset_open)(contour, left_mm, form)
        except TooNarrow as narrow:
            step = self.program.moves[self.source.source[rows[narrow.owner]]]
            raise Refused(self.program.finding(step, *self.too_narrow)) from None
        owned: dict[int, list[Segment]] = {}
        for segment in moved:
            owned.setdefault(segment.owner, []).append(segment)
        at = moved[0].start
        for index, row in enumerate(rows):
            own = owned.get(index, [])
            if not own or own[0].is_join:
                own = [Segment(at, at), *own]
                self.dropped.add(row)
            if own[-1].is_join:
                self.joins[row] = abs(
                    np.degrees(turn_between(contour[index], contour[(index + 1) % len(rows)]))
                )
            self.shapes[row], at = own, own[-1].end

    def translate(self, rows: list[int], shift: complex) -> None:
        for row, s in zip(rows, self.contour(rows), strict=True):
            self.shapes[row] = [Segment(s.start + shift, s.end + shift, s.centre + shift, s.sweep)]

    def compensate(self, rows: list[int], left_mm: float) -> None:
        """As a control does: the first of `rows` leads from the tool's own position onto the offset path."""
        entry, body, path = rows[0], rows[1:], self.source
        if path.is_arc[entry]:
            self.move(rows, left_mm)
            return
        loop = body and abs(complex(*(path.start[body[0]] - path.end[body[-1]])[:2])) < _CLOSED_MM
        inside = loop and turn_between(*self.contour([body[-1], body[0]])) * np.sign(left_mm) > 0.02
        rapid = path.kind[entry] == Kind.RAPID
        if body and (inside or rapid or not path.travel_known[entry, :2].all()):
            self.move(body, left_mm, closed=bool(inside))
            self.lead_to(entry, self.start_of(body[0]))
        elif path.travel_known[entry, :2].all():
            self.move(rows, left_mm)
            self.lead_to(entry, self.shapes[entry][0].end)

    def start_of(self, row: int) -> complex:
        return self.shapes[row][0].start

    def lead_to(self, row: int, point: complex) -> None:
        """Lets a straight move end at `point`, from wherever the tool is."""
        self._moved_ends[row] = point

    def approach(self, row: int) -> None:
        """Lets the straight move that positions the tool for `row` go to its new start."""
        for earlier in range(row - 1, -1, -1):
            if self.is_adrift[earlier + 1] or earlier in self.shapes:
                return
            if self.in_plane[earlier]:
                if (
                    self.source.kind[earlier] <= Kind.LINE
                    and not self.program.is_irregular[self.program.moves[self.source.source[earlier]]]
                ):
                    self.lead_to(earlier, self.start_of(row))
                return

    def path(self, bit: int) -> Path:
        source, starts, ends = self.source, self.source.start.copy(), self.source.end.copy()
        touched = np.zeros(len(source), dtype=bool)
        shapes = dict(self.shapes)
        for row in sorted({*self.shapes, *self._moved_ends}):
            at = complex(*starts[row, :2])
            if row in self._moved_ends:
                shapes[row] = [Segment(at, self._moved_ends[row]), *shapes.get(row, [])[1:]]
            elif abs(shapes[row][0].start - at) > TINY_MM:
                self.preludes[row] = [Segment(at, shapes[row][0].start)]
            touched[row] = True
            self.reach_mm = max(self.reach_mm, abs(shapes[row][-1].end - complex(*source.end[row, :2])))
            self._carry(row, shapes[row][-1].end, starts, ends, touched)
        for row in np.flatnonzero(touched & source.is_arc).tolist():
            if row not in shapes:  # an arc must start from its own start
                shapes[row] = self.contour([row])
                self.preludes[row] = [Segment(complex(*starts[row, :2]), shapes[row][0].start)]
        return self._rebuilt(replace(source, start=starts, end=ends).marked(touched, bit), shapes)

    def _carry(self, row: int, point: complex, starts: Floats, ends: Floats, touched: Flags) -> None:
        """The tool stays off the programmed path until the next move in the plane."""
        source = self.source
        for later in range(row + 1, len(source)):
            if self.is_adrift[later]:
                return
            starts[later, :2], touched[later] = (point.real, point.imag), True
            if self.in_plane[later]:
                return
            ends[later, :2] = point.real, point.imag

    def _rebuilt(self, path: Path, shapes: dict[int, list[Segment]]) -> Path:
        rows = np.array(sorted(shapes), dtype=np.int32)
        counts = np.ones(len(path), dtype=np.int32)
        lists = [[*self.preludes.get(row, []), *shapes[row]] for row in rows.tolist()]
        counts[rows] = [len(pieces) for pieces in lists]
        result = path.take(np.repeat(np.arange(len(path)), counts))
        target: Ints = ranges((np.cumsum(counts) - counts)[rows], counts[rows])
        pieces = [piece for pieces in lists for piece in pieces]
        for name in ("start", "end", "centre"):
            points = np.array([getattr(piece, name) for piece in pieces], dtype=complex)
            getattr(result, name)[target, :2] = np.column_stack([points.real, points.imag])
        sweep = np.array([piece.sweep if piece.length > 1e-5 else 0 for piece in pieces])
        prelude = np.array(
            [
                i < len(self.preludes.get(row, []))
                for row, own in zip(rows.tolist(), lists, strict=True)
                for i in range(len(own))
            ],
            dtype=bool,
        )
        join = np.array([piece.is_join for piece in pieces], dtype=bool)
        result.end[target[prelude], 2], result.start[target[join], 2] = (
            result.start[target[prelude], 2],
            result.end[target[join], 2],
        )
        result.start_known[target[join]] = result.end_known[target[join]]
        result.travel_known[target[join]] = True
        # After a rapid the corner is crossed at rapid too, on its chord: nothing is being cut, and no feed
        # may be set.
        rapid = result.kind[target] == Kind.RAPID
        sweep[rapid] = 0
        curved = np.where(sweep > 0, Kind.COUNTERCLOCKWISE, Kind.CLOCKWISE)
        result.kind[target] = np.where(rapid, Kind.RAPID, np.where(sweep == 0, Kind.LINE, curved))
        result.sweep[target], result.prelude[target] = sweep, prelude
        return result
