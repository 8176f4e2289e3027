"""Which cells of a grid a triangle covers, and how high a mesh stands over each."""

import math
from collections.abc import Callable
from typing import TypeVar, cast

import numba
import numpy as np

from ...common.arrays import Floats
from .grid import Grid

# The first centre's X and Y, the step, the rows and the columns: a Grid as compiled code can take it.
Lattice = tuple[float, float, float, int, int]

_SEAM_MM = 1e-7  # so that a centre on an edge cannot fall between two triangles
_Function = TypeVar("_Function", bound=Callable[..., object])


def compiled(function: _Function) -> _Function:
    try:
        return cast(_Function, numba.njit(cache=True, nogil=True, error_model="numpy")(function))
    except RuntimeError:  # no folder can hold the cache
        return cast(_Function, numba.njit(nogil=True, error_model="numpy")(function))


def lattice_of(grid: Grid) -> Lattice:
    return float(grid.centres(0)[0]), float(grid.centres(1)[0]), float(grid.step), *grid.shape


@compiled
def _between(low: float, high: float, first: float, step: float, count: int) -> tuple[int, int]:
    start = min(max((low - first) / step, 0.0), float(count))
    last = min(max((high - first) / step, -1.0), count - 1.0)
    return math.ceil(start), math.floor(last) + 1


@compiled
def extent(corners: Floats, axis: int) -> tuple[float, float]:
    a, b, c = corners[0, axis], corners[1, axis], corners[2, axis]
    return min(a, b, c), max(a, b, c)


@compiled
def rows_near(corners: Floats, reach: float, lattice: Lattice) -> tuple[int, int]:
    low, high = extent(corners, 1)
    return _between(low - reach, high + reach, lattice[1], lattice[2], lattice[3])


@compiled
def columns_near(corners: Floats, y: float, reach: float, lattice: Lattice) -> tuple[int, int]:
    """The cells of the row at `y` that lie within `reach` of the triangle, in X and in Y."""
    low, high = math.inf, -math.inf
    for corner in range(3):
        ax, ay = corners[corner, 0], corners[corner, 1]
        bx, by = corners[corner - 1, 0], corners[corner - 1, 1]
        if min(ay, by) > y + reach or max(ay, by) < y - reach:
            continue
        if ay != by:
            enter = min(max((y - reach - ay) / (by - ay), 0.0), 1.0)
            leave = min(max((y + reach - ay) / (by - ay), 0.0), 1.0)
            ax, bx = ax + enter * (bx - ax), ax + leave * (bx - ax)
        low, high = min(low, ax, bx), max(high, ax, bx)
    return _between(low - reach, high + reach, lattice[0], lattice[2], lattice[4])


@compiled
def normal_of(corners: Floats) -> tuple[float, float, float]:
    """Of unit length, or NaN for a triangle without area."""
    ax, ay, az = corners[1, 0] - corners[0, 0], corners[1, 1] - corners[0, 1], corners[1, 2] - corners[0, 2]
    bx, by, bz = corners[2, 0] - corners[0, 0], corners[2, 1] - corners[0, 1], corners[2, 2] - corners[0, 2]
    x, y, z = ay * bz - az * by, az * bx - ax * bz, ax * by - ay * bx
    length = math.sqrt(x * x + y * y + z * z)
    return x / length, y / length, z / length


@compiled
def _draw(triangles: Floats, lattice: Lattice, top: Floats, underside: Floats) -> None:
    for index in range(len(triangles)):
        corners = triangles[index]
        nx, ny, nz = normal_of(corners)
        if not abs(nz) > 1e-9:
            continue
        lowest, highest = extent(corners, 2)
        first_row, end_row = rows_near(corners, _SEAM_MM, lattice)
        for row in range(first_row, end_row):
            y = lattice[1] + row * lattice[2]
            first, end = columns_near(corners, y, _SEAM_MM, lattice)
            for column in range(first, end):
                x = lattice[0] + column * lattice[2]
                z = corners[0, 2] - (nx * (x - corners[0, 0]) + ny * (y - corners[0, 1])) / nz
                z = min(max(z, lowest), highest)
                top[row, column] = max(top[row, column], z)
                underside[row, column] = min(underside[row, column], z)


def mesh_heights(triangles: Floats, grid: Grid) -> tuple[Floats, Floats]:
    """The highest and the lowest point over each centre: -inf and inf where there is none."""
    top, underside = np.full(grid.shape, -np.inf), np.full(grid.shape, np.inf)
    _draw(triangles, lattice_of(grid), top, underside)
    return top, underside
