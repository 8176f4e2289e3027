"""A NURBS surface as a Z-map, by Newton-Raphson, after Kim, Park and Yang (1993).

For each centre (x, y), solve f_x(u, v) = x and f_y(u, v) = y; the height is f_z(u, v). Every facet near the
centre gives a first guess, so seams, folds and overhangs all get their turn, and the highest answer wins.
"""

import math

import numpy as np

from ...common.arrays import Floats
from .grid import Grid
from .nurbs import Facets, Patch
from .raster import Lattice, columns_near, compiled, lattice_of, normal_of, rows_near

_CLOSE_MM = 1e-8
_MOST_STEPS = 30


def project(patch: Patch, facets: Facets, grid: Grid, top: Floats, underside: Floats) -> None:
    """Raises `top` and lowers `underside` to the patch."""
    reach = 2 * facets.chord_mm + 1e-7  # a curved edge bulges beyond its facets
    surface = patch.net, patch.knots_u, patch.knots_v
    # Room for the basis functions of each direction with their slopes, and for a point with its slopes.
    room = np.zeros((2, len(patch.knots_u))), np.zeros((2, len(patch.knots_v))), np.zeros((3, 4))
    _project(facets.triangles, facets.parameters, reach, surface, room, lattice_of(grid), top, underside)


_Three = tuple[Floats, Floats, Floats]


@compiled
def _basis(knots: Floats, size: int, t: float, out: Floats) -> int:
    """The functions that are not zero at `t` and their slopes, by Cox-de Boor. Returns the first's index."""
    degree = len(knots) - size - 1
    span, end = degree, size
    while end - span > 1:
        middle = (span + end) // 2
        if knots[middle] <= t and knots[middle] < 1:
            span = middle
        else:
            end = middle
    out[0, 0] = 1.0
    for order in range(1, degree + 1):
        value = slope = 0.0
        for i in range(order):
            left, right = knots[span + i + 1 - order], knots[span + i + 1]
            part = out[0, i] / (right - left)
            out[0, i], out[1, i] = value + (right - t) * part, slope - order * part
            value, slope = (t - left) * part, order * part
        out[0, order], out[1, order] = value, slope
    return span - degree


@compiled
def _height(x: float, y: float, u: float, v: float, surface: _Three, room: _Three) -> float:
    """NaN if the vertical through (x, y) does not meet the surface near (u, v)."""
    net, knots_u, knots_v = surface
    in_u, in_v, f = room
    for _ in range(_MOST_STEPS):
        first_u, first_v = _basis(knots_u, net.shape[0], u, in_u), _basis(knots_v, net.shape[1], v, in_v)
        for axis in range(4):
            value = by_u = by_v = 0.0
            for i in range(len(knots_u) - net.shape[0]):
                strip = strip_by_v = 0.0
                for j in range(len(knots_v) - net.shape[1]):
                    strip += in_v[0, j] * net[first_u + i, first_v + j, axis]
                    strip_by_v += in_v[1, j] * net[first_u + i, first_v + j, axis]
                value += in_u[0, i] * strip
                by_u += in_u[1, i] * strip
                by_v += in_u[0, i] * strip_by_v
            f[0, axis], f[1, axis], f[2, axis] = value, by_u, by_v
        weight = f[0, 3]
        fx, fy = f[0, 0] / weight, f[0, 1] / weight
        dx, dy = x - fx, y - fy
        if abs(dx) + abs(dy) < _CLOSE_MM:
            return float(f[0, 2] / weight)
        xu, yu = (f[1, 0] - fx * f[1, 3]) / weight, (f[1, 1] - fy * f[1, 3]) / weight
        xv, yv = (f[2, 0] - fx * f[2, 3]) / weight, (f[2, 1] - fy * f[2, 3]) / weight
        determinant = xu * yv - xv * yu
        if abs(determinant) > 1e-12 * (xu * xu + yu * yu + xv * xv + yv * yv):
            du, dv = (yv * dx - xv * dy) / determinant, (xu * dy - yu * dx) / determinant
        else:  # at a pole or a vertical tangent, go the one way that is open
            scale = xu * xu + yu * yu + xv * xv + yv * yv + 1e-30
            du, dv = (xu * dx + yu * dy) / scale, (xv * dx + yv * dy) / scale
        next_u, next_v = min(max(u + du, 0.0), 1.0), min(max(v + dv, 0.0), 1.0)
        if not abs(next_u - u) + abs(next_v - v) > 1e-15:
            break
        u, v = next_u, next_v
    return math.nan


@compiled
def _project(
    triangles: Floats,
    parameters: Floats,
    reach: float,
    surface: _Three,
    room: _Three,
    lattice: Lattice,
    top: Floats,
    underside: Floats,
) -> None:
    for index in range(len(triangles)):
        corners, uv = triangles[index], parameters[index]
        if not abs(normal_of(corners)[2]) > 1e-9:
            continue
        ax, ay = corners[1, 0] - corners[0, 0], corners[1, 1] - corners[0, 1]
        bx, by = corners[2, 0] - corners[0, 0], corners[2, 1] - corners[0, 1]
        area = ax * by - ay * bx
        first_row, end_row = rows_near(corners, reach, lattice)
        for row in range(first_row, end_row):
            y = lattice[1] + row * lattice[2]
            first, end = columns_near(corners, y, reach, lattice)
            for column in range(first, end):
                x = lattice[0] + column * lattice[2]
                dx, dy = x - corners[0, 0], y - corners[0, 1]
                a, b = (dx * by - dy * bx) / area, (ax * dy - ay * dx) / area
                # The guess stays just inside the facet, off any pole or crease at its edge.
                a, b, c = max(a, 1e-6), max(b, 1e-6), max(1 - a - b, 1e-6)
                u = (c * uv[0, 0] + a * uv[1, 0] + b * uv[2, 0]) / (a + b + c)
                v = (c * uv[0, 1] + a * uv[1, 1] + b * uv[2, 1]) / (a + b + c)
                z = _height(x, y, u, v, surface, room)
                if z > top[row, column]:
                    top[row, column] = z
                if z < underside[row, column]:
                    underside[row, column] = z
