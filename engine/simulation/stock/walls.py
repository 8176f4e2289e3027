"""The steep faces of a model, where a hair's breadth sideways is a whole wall in height."""

import math
from dataclasses import dataclass

import numpy as np

from ...common.arrays import Flags, Floats, Ints, dot, norm
from .grid import Grid
from .raster import Lattice, columns_near, compiled, extent, lattice_of, normal_of, rows_near

STEEP_DEG = 60.0
_SHARPEST_FACET_DEG = 31.0  # a circle of twelve sides
_DEEPEST_SAG_MM = 0.25  # beyond this, two flat faces are more likely than a curve
_MIX = np.array([0x9E3779B97F4A7C15, 0xC2B2AE3D27D4EB4F, 0x165667B19E3779F9], dtype=np.uint64)


@dataclass(frozen=True, eq=False)
class Walls:
    triangles: Floats
    sags: Floats  # how far each may lie from the curved face that it stands for

    @staticmethod
    def of(triangles: Floats) -> "Walls":
        normals = np.cross(triangles[:, 1] - triangles[:, 0], triangles[:, 2] - triangles[:, 0])
        steep = np.abs(normals[:, 2]) < norm(normals) * math.cos(math.radians(STEEP_DEG - 1))
        walls = triangles[steep]
        return Walls(walls, _sags(walls, normals[steep]))

    def widen(self, low: Floats, high: Floats, grid: Grid, tolerance: float) -> Flags:
        """Lets each cell beside a wall take any height at which the wall is within tolerance of it.

        Returns those cells.
        """
        beside = np.zeros(grid.shape, dtype=bool)
        heights = self.triangles[:, :, 2]
        reaches = self.sags + tolerance + 1e-6
        for bound, sign in ((low, -1.0), (high, 1.0)):
            order = np.argsort((sign * heights).min(axis=1))
            _follow(self.triangles, reaches, order, lattice_of(grid), sign, bound, beside)
        return beside


def _shared_edges(triangles: Floats) -> tuple[Ints, Ints]:
    """Pairs of edges with the same ends. Edge 3t + c leads to corner c of triangle t from the one before."""
    keys = (np.round(triangles * 1e5).astype(np.int64).view(np.uint64) * _MIX).sum(axis=2)
    keys ^= keys >> np.uint64(29)
    keys *= _MIX[0]
    edges = (keys + np.roll(keys, 1, axis=1)).ravel()
    order = np.argsort(edges)
    same = np.flatnonzero(np.diff(edges[order]) == 0)
    return order[same], order[same + 1]


def _sags(triangles: Floats, normals: Floats) -> Floats:
    """Chords of width w that meet at an angle a lie w * tan(a / 4) / 2 from their arc."""
    first, second = _shared_edges(triangles)
    left, right = first // 3, second // 3
    areas = norm(normals)
    cosines = np.abs(dot(normals[left], normals[right])) / (areas[left] * areas[right])
    angles = np.arccos(np.minimum(cosines, 1))
    lengths = norm(triangles[left, first % 3] - triangles[left, first % 3 - 1])
    found = np.minimum(areas[left], areas[right]) / lengths * np.tan(angles / 4) / 2
    found[(angles > math.radians(_SHARPEST_FACET_DEG)) | (found > _DEEPEST_SAG_MM)] = 0
    sags = np.zeros(len(triangles))
    np.maximum.at(sags, left, found)
    np.maximum.at(sags, right, found)
    return sags


@compiled
def _follow(
    triangles: Floats,
    reaches: Floats,
    order: Ints,
    lattice: Lattice,
    sign: float,
    bound: Floats,
    beside: Flags,
) -> None:
    """Moves `bound` up (sign 1) or down the walls that it touches. Hidden walls touch nothing."""
    for index in order:
        corners, reach = triangles[index], reaches[index]
        nx, ny, nz = normal_of(corners)
        lowest, highest = extent(corners, 2)
        first_row, end_row = rows_near(corners, reach, lattice)
        for row in range(first_row, end_row):
            y = lattice[1] + row * lattice[2]
            first, end = columns_near(corners, y, reach, lattice)
            for column in range(first, end):
                aside = nx * (lattice[0] + column * lattice[2] - corners[0, 0]) + ny * (y - corners[0, 1])
                foot, head = lowest, highest
                if abs(nz) > 1e-9:
                    z = corners[0, 2] - aside / nz
                    foot, head = max(foot, z - reach / abs(nz)), min(head, z + reach / abs(nz))
                elif abs(aside) > reach:
                    continue
                near, far = (foot, head) if sign > 0 else (-head, -foot)
                if near <= far and near - reach <= sign * bound[row, column] < far:
                    bound[row, column] = sign * far
                beside[row, column] |= near <= far
