"""Triangles from an OBJ file.

Not left to trimesh, which fills the notch of a concave face and miscounts relative indices, both silently.
"""

import numpy as np

from ...common.arrays import Floats
from ...common.encoding import decode_text
from ...common.findings import refusal
from .grid import Point
from .mesh_files import EXPORT_AGAIN, corner_of

_MOST_CORNERS = 5000


def read_obj(data: bytes, name: str) -> Floats:
    points: list[Point] = []
    faces: list[list[int]] = []
    lines: list[int] = []
    pending = ""
    for line, content in enumerate(decode_text(data, name).split("\n"), 1):
        content = pending + content.partition("#")[0].rstrip()
        pending = content[:-1] + " " if content.endswith("\\") and content.lstrip()[0] in "vf" else ""
        if pending or not (words := content.split()):
            continue
        if words[0] in ("v", "V"):
            points.append(corner_of(words[1:4], name, line))
        elif words[0] in ("f", "F"):
            faces.append(_face(words[1:], len(points), name, line))
            lines.append(line)
        elif words[0] == "surf":
            raise refusal("Free-form surfaces in OBJ cannot be read.", "Export a mesh, or STEP.", name, line)
    triangles = []
    for line, face in zip(lines, faces, strict=True):
        if min(face) < 0 or max(face) >= len(points):
            raise refusal("This face names a vertex that the file does not have.", EXPORT_AGAIN, name, line)
        if len(face) == 3:
            triangles.append(face)
        else:
            triangles += [[face[corner] for corner in ear] for ear in _ears([points[i] for i in face])]
    vertices = np.array(points, dtype=np.float64).reshape(-1, 3)
    return vertices.take(np.array(triangles, dtype=np.intp).reshape(-1, 3), axis=0)


def _face(words: list[str], known: int, name: str, line: int) -> list[int]:
    try:
        numbers = [int(word.partition("/")[0]) for word in words]
    except ValueError:
        numbers = []
    if not 3 <= len(numbers) <= _MOST_CORNERS:
        raise refusal(
            f"A face should list from 3 to {_MOST_CORNERS} vertex numbers.", EXPORT_AGAIN, name, line
        )
    return [number + known if number < 0 else number - 1 for number in numbers]


def _turn(a: complex, b: complex, c: complex) -> float:
    return ((b - a).conjugate() * (c - a)).imag


def _flattened(corners: list[Point]) -> list[complex]:
    """Seen along the axis that shows the most of it, and anticlockwise."""
    views = [[complex(p[axis - 1], p[axis]) for p in corners] for axis in range(3)]
    areas = [sum(_turn(v[0], v[i - 1], v[i]) for i in range(2, len(v))) for v in views]
    best = max(range(3), key=lambda axis: abs(areas[axis]))
    return views[best] if areas[best] > 0 else [point.conjugate() for point in views[best]]


def _ears(corners: list[Point]) -> list[tuple[int, int, int]]:
    flat = _flattened(corners)
    left, ears = list(range(len(flat))), []
    hollows = [flat[i] for i in left if _turn(flat[i - 1], flat[i], flat[(i + 1) % len(flat)]) <= 0]
    at = misses = 0
    while hollows and len(left) > 3 and misses < len(left):
        at %= len(left)
        ear = left[at - 1], left[at], left[(at + 1) % len(left)]
        a, b, c = (flat[i] for i in ear)
        inside = (
            p
            for p in hollows
            if p not in (a, b, c) and min(_turn(a, b, p), _turn(b, c, p), _turn(c, a, p)) >= 0
        )
        if _turn(a, b, c) == 0 or (_turn(a, b, c) > 0 and next(inside, None) is None):
            ears.append(ear)
            del left[at]
            misses = 0
        else:
            at, misses = at + 1, misses + 1
    return ears + [(left[0], left[i - 1], left[i]) for i in range(2, len(left))]
