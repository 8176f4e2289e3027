"""Lines and arcs in a plane, with points as complex numbers."""

import cmath
import math
from collections.abc import Iterator
from dataclasses import dataclass, replace

import numpy as np

from ...common.arrays import ranges

NEAR_MM = 1e-6


@dataclass(frozen=True, slots=True)
class Segment:
    start: complex
    end: complex
    centre: complex = 0j
    sweep: float = 0.0  # 0 for a line
    owner: int = 0  # the index of the contour's segment that it comes from
    is_join: bool = False  # it rounds the corner after its owner

    @property
    def radius(self) -> float:
        return abs(self.start - self.centre)

    @property
    def length(self) -> float:
        return self.radius * abs(self.sweep) if self.sweep else abs(self.end - self.start)

    def point(self, share: float) -> complex:
        if not self.sweep:
            return self.start + (self.end - self.start) * share
        return self.centre + (self.start - self.centre) * cmath.exp(1j * self.sweep * share)

    def tangent(self, at_end: bool) -> complex:
        along = (
            1j * self.sweep * ((self.end if at_end else self.start) - self.centre)
            if self.sweep
            else self.end - self.start
        )
        return along / (abs(along) or 1)

    def share_of(self, point: complex) -> float:
        """Of a point on the segment's line or circle. Beyond an arc, it counts from the nearer end."""
        if not self.sweep:
            return ((point - self.start) / (self.end - self.start)).real if self.end != self.start else 0.0
        from_middle = cmath.phase((point - self.centre) / (self.point(0.5) - self.centre))
        return 0.5 + from_middle / self.sweep

    def holds(self, point: complex) -> bool:
        slack = NEAR_MM / max(self.length, NEAR_MM)
        return -slack <= self.share_of(point) <= 1 + slack

    def distance(self, point: complex) -> float:
        if not 0 <= (share := self.share_of(point)) <= 1:
            return min(abs(point - self.start), abs(point - self.end))
        if not self.sweep:
            return abs(point - self.point(share))
        return abs(
            abs(point - self.centre) - self.radius - (abs(self.end - self.centre) - self.radius) * share
        )

    def until(self, point: complex) -> "Segment":
        return replace(self, end=point, sweep=self.sweep and self.sweep * self._share_near(point, 1))

    def since(self, point: complex) -> "Segment":
        return replace(self, start=point, sweep=self.sweep and self.sweep * (1 - self._share_near(point, 0)))

    def _share_near(self, point: complex, end: int) -> float:
        """Finds how far along a segment a point lies. On a whole circle, its start is also its end."""
        share, lap = self.share_of(point), math.tau / abs(self.sweep)
        other = share + (lap if end else -lap)
        return other if abs(other - end) < min(abs(share - end), 0.1 / abs(self.sweep)) else share

    def box(self) -> tuple[float, float, float, float]:
        points = [self.start, self.end]
        if self.sweep:
            points += [p for way in (1, -1, 1j, -1j) if self.holds(p := self.centre + way * self.radius)]
        xs, ys = [p.real for p in points], [p.imag for p in points]
        return min(xs), min(ys), max(xs), max(ys)


def turn_between(before: Segment, after: Segment) -> float:
    """The turn from one segment to the next, in radians; positive to the left."""
    return cmath.phase(after.tangent(False) * before.tangent(True).conjugate())


def carrier_crossings(a: Segment, b: Segment) -> list[complex]:
    """Where the whole lines or circles of two segments meet.

    An arc's two radii may differ by rounding. Those that count are at the end of `a` and the start of `b`.
    """
    a = replace(a, start=a.end) if a.sweep else a
    if not a.sweep and not b.sweep:
        first, second = a.end - a.start, b.end - b.start
        across = (first.conjugate() * second).imag
        if abs(across) <= 1e-12 * abs(first) * abs(second):
            return []
        return [a.start + first * ((b.start - a.start).conjugate() * second).imag / across]
    if a.sweep and b.sweep:
        gap = abs(b.centre - a.centre)
        if gap < NEAR_MM:
            return []
        along = (b.centre - a.centre) / gap
        foot, circle = a.centre + along * (a.radius**2 - b.radius**2 + gap**2) / (2 * gap), a
        way = 1j * along
    else:
        line, circle = (b, a) if a.sweep else (a, b)
        foot, way = line.point(line.share_of(circle.centre)), line.tangent(False)
    if abs(foot - circle.centre) > circle.radius + NEAR_MM:
        return []
    half = math.sqrt(max(circle.radius**2 - abs(foot - circle.centre) ** 2, 0))
    return [foot + way * half, foot - way * half]


def crossings(a: Segment, b: Segment) -> list[complex]:
    return [point for point in carrier_crossings(a, b) if a.holds(point) and b.holds(point)]


def nearby_pairs(segments: list[Segment], slack: float = NEAR_MM) -> Iterator[tuple[int, int]]:
    """Pairs whose boxes overlap, the lower index first."""
    boxes = np.array([segment.box() for segment in segments]).reshape(-1, 4)
    order = np.argsort(boxes[:, 0])
    left, bottom, right, top = boxes[order].T
    counts = np.searchsorted(left, right + slack, side="right") - np.arange(len(order)) - 1
    for head in range(0, len(order), 512):
        some = np.arange(head, min(head + 512, len(order)))
        first, second = np.repeat(some, counts[some]), ranges(some + 1, counts[some])
        meet = (bottom[first] <= top[second] + slack) & (bottom[second] <= top[first] + slack)
        pairs = np.sort(np.column_stack([order[first[meet]], order[second[meet]]]), axis=1)
        yield from map(tuple, pairs.tolist())
