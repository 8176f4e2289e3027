"""Closed loops in a cut, and how loops lie within one another."""

import math

import numpy as np

from ...common.arrays import Points
from .segments import Segment, crossings, nearby_pairs


def find_loop(cut: list[Segment], gap_mm: float) -> range | None:
    """Finds the closed part of a cut: from the first corner that it comes back to, up to its last return
    there.
    """
    corners: dict[tuple[int, int], list[int]] = {}
    for index, segment in enumerate(cut):
        corners.setdefault(_cell(segment.end, gap_mm), []).append(index)
    for first, segment in enumerate(cut):
        x, y = _cell(segment.start, gap_mm)
        near = (i for dx in (-1, 0, 1) for dy in (-1, 0, 1) for i in corners.get((x + dx, y + dy), ()))
        returns = sorted(i for i in near if i >= first and abs(cut[i].end - segment.start) <= gap_mm)
        for last in returns:
            if abs(area(cut[first : last + 1])) > 10 * gap_mm**2:
                return range(first, last + 1)
    return None


def _cell(point: complex, size: float) -> tuple[int, int]:
    return math.floor(point.real / size), math.floor(point.imag / size)


def area(loop: list[Segment]) -> float:
    """Positive if it runs counter-clockwise."""
    base = loop[0].start
    chords = sum(((s.start - base).conjugate() * (s.end - base)).imag for s in loop)
    return (chords + sum(s.radius**2 * (s.sweep - math.sin(s.sweep)) for s in loop if s.sweep)) / 2


def _outline(loop: list[Segment]) -> Points:
    counts = (max(1, math.ceil(abs(segment.sweep) * math.sqrt(segment.radius * 10))) for segment in loop)
    return np.array([s.point(i / count) for s, count in zip(loop, counts, strict=True) for i in range(count)])


def nesting(loops: list[list[Segment]]) -> tuple[list[int], list[int]]:
    """How many other loops each lies within, and the first loop that is the same as each (a second pass)."""
    outlines, sizes = [_outline(loop) for loop in loops], [abs(area(loop)) for loop in loops]
    boxes = np.array([[o.real.min(), o.imag.min(), -o.real.max(), -o.imag.max()] for o in outlines]).reshape(
        -1, 4
    )
    same = [
        next(
            j
            for j in np.flatnonzero(np.abs(boxes - box).max(axis=1) < 0.05).tolist()
            if math.isclose(sizes[j], size, rel_tol=1e-3)
        )
        for box, size in zip(boxes, sizes, strict=True)
    ]
    depths = []
    for index, outline in enumerate(outlines):
        around = [
            j
            for j in np.flatnonzero((boxes <= boxes[index] + 0.05).all(axis=1)).tolist()
            if same[j] == j != same[index]
        ]
        depths.append(sum(sizes[j] > sizes[index] and _winds_round(outlines[j], outline[0]) for j in around))
    return depths, same


def _winds_round(outline: Points, point: complex) -> bool:
    spokes = outline - point
    return bool(abs(np.angle(np.roll(spokes, -1) * spokes.conj()).sum()) > math.pi)


def clashes(loops: list[list[Segment]]) -> list[tuple[int, int]]:
    """Each pair of loops that cross each other."""
    segments = [segment for loop in loops for segment in loop]
    loop_of = [index for index, loop in enumerate(loops) for _ in loop]
    pairs = ((a, b) for a, b in nearby_pairs(segments) if loop_of[a] != loop_of[b])
    crossing = ((loop_of[a], loop_of[b]) for a, b in pairs if crossings(segments[a], segments[b]))
    return sorted({(min(pair), max(pair)) for pair in crossing})
