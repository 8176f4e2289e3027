"""The design as a Z-map, and the heights at which each cell counts as right."""

import math
from dataclasses import dataclass, field

import numpy as np
from scipy import ndimage

from ...common.arrays import Column, Flags, Floats
from .grid import Box, Grid
from .raster import compiled, mesh_heights
from .walls import STEEP_DEG, Walls

_STEEP = math.tan(math.radians(STEEP_DEG))
_THIN_MM = 1e-4
_OVERVIEW_CELLS = 1000


@dataclass(frozen=True, eq=False)
class Band:
    """A cell from `low` to `high` is on the surface. They differ only at walls, edges and holes."""

    low: Floats
    high: Floats
    cosines: Floats  # of the slope: turns a vertical error into one along the normal
    on_wall: Flags  # within tolerance of one


@dataclass(frozen=True, eq=False)
class Design:
    heights: Floats  # clipped to the stock, and NaN where there is nothing to compare
    grid: Grid
    top: Floats  # not clipped, and -inf where the model has nothing, as in a through hole
    bottom: float  # of a solid, and -inf for a surface
    walls: Walls
    _bands: dict[float, Band] = field(default_factory=dict, repr=False)

    @staticmethod
    def of(top: Floats, underside: Floats, triangles: Floats, grid: Grid) -> "Design":
        covered = np.isfinite(top)
        heights = np.where(covered, top, np.nan)
        solid = 2 * np.count_nonzero(top > underside + _THIN_MM) > np.count_nonzero(covered)
        if solid and not covered.all():
            _floor_holes(heights, covered, underside, _enclosed(triangles, grid))
        np.clip(heights, grid.stock.low[2], grid.stock.high[2], out=heights)
        bottom = float(triangles[:, :, 2].min()) if solid else -math.inf
        return Design(heights, grid, top, bottom, Walls.of(triangles))

    def band(self, tolerance: float) -> Band:
        """The last one is kept, since the tolerance stays while a program is edited."""
        if (band := self._bands.get(tolerance)) is None:
            band = self._band(tolerance)
            self._bands.clear()
            self._bands[tolerance] = band
        return band

    def _band(self, tolerance: float) -> Band:
        low, high, cosines = self.top.copy(), self.top.copy(), np.ones(self.grid.shape)
        _spread(self.top, float(self.grid.step), low, high, cosines)
        np.fmax(high, self.heights, out=high, where=np.isinf(self.top))
        on_wall = self.walls.widen(low, high, self.grid, tolerance)
        low[low <= self.bottom + _THIN_MM] = -np.inf  # under a wall's foot there is only scrap
        for bound in (low, high):
            np.clip(bound, self.grid.stock.low[2], self.grid.stock.high[2], out=bound)
        high[np.isnan(self.heights)] = np.nan
        return Band(low, high, cosines, on_wall)


def _border(cells: Column) -> Column:
    return np.concatenate([cells[0], cells[-1], cells[:, 0], cells[:, -1]])


def _enclosed(triangles: Floats, grid: Grid) -> Flags | None:
    """Which cells of the border lie in a hole. Only a look at the whole model can tell."""
    x, y = triangles[:, :, 0], triangles[:, :, 1]
    whole = Box((float(x.min()), float(y.min()), 0), (float(x.max()), float(y.max()), 0))
    if all(grid.stock.low[a] <= whole.low[a] and whole.high[a] <= grid.stock.high[a] for a in (0, 1)):
        return None
    step = max(whole.high[a] - whole.low[a] for a in (0, 1)) / _OVERVIEW_CELLS
    covered = np.pad(np.isfinite(mesh_heights(triangles, Grid(whole, step))[0]), 1)
    gaps, _ = ndimage.label(~covered)
    holes = (gaps > 0) & (gaps != gaps[0, 0])
    places = np.meshgrid(grid.centres(0), grid.centres(1), copy=False)
    columns, rows = (
        np.clip((_border(places[a]) - whole.low[a]) / step + 1, 0, holes.shape[1 - a] - 1).astype(int)
        for a in (0, 1)
    )
    enclosed: Flags = holes[rows, columns]
    return enclosed


def _floor_holes(heights: Floats, covered: Flags, underside: Floats, enclosed: Flags | None) -> None:
    """A gap that the model surrounds is a through hole, to be cleared down to the underside of its rim."""
    gaps, count = ndimage.label(~covered)
    floors = np.full(count + 1, np.inf)
    for labels, under in ((gaps, underside), (gaps.T, underside.T)):
        for here, there in ((np.s_[1:], np.s_[:-1]), (np.s_[:-1], np.s_[1:])):
            rim = (labels[here] > 0) & (labels[there] == 0)
            np.minimum.at(floors, labels[here][rim], under[there][rim])
    scrap = _border(gaps)
    if enclosed is not None:
        scrap = np.setdiff1d(scrap, scrap[enclosed])
    floors[scrap] = np.nan
    heights[~covered] = floors[gaps[~covered]]


@compiled
def _rise(before: float, here: float, after: float) -> float:
    """Per cell, on the gentler side, so that a wall next door is not taken for a slope."""
    left, right = here - before, after - here
    if not math.isfinite(left):
        return right if math.isfinite(right) else 0.0
    if not math.isfinite(right):
        return left
    return 0.0 if left * right <= 0 else left if abs(left) < abs(right) else right


@compiled
def _spread(top: Floats, step: float, low: Floats, high: Floats, cosines: Floats) -> None:
    """Each cell offers its face, continued, to its neighbours. On an even slope that changes nothing."""
    rows, columns = top.shape
    for row in range(rows):
        for column in range(columns):
            z = top[row, column]
            west = top[row, column - 1] if column else math.nan
            east = top[row, column + 1] if column + 1 < columns else math.nan
            south = top[row - 1, column] if row else math.nan
            north = top[row + 1, column] if row + 1 < rows else math.nan
            along, across = _rise(west, z, east), _rise(south, z, north)
            slope = math.sqrt(along * along + across * across) / step
            cosine = 1 / math.sqrt(1 + min(slope, _STEEP) ** 2)
            if slope > _STEEP:
                along = across = 0.0
            for near_row in range(max(row - 1, 0), min(row + 2, rows)):
                for near_column in range(max(column - 1, 0), min(column + 2, columns)):
                    # At a crease, a cell cannot tell its own slope.
                    cosines[near_row, near_column] = min(cosines[near_row, near_column], cosine)
                    own = top[near_row, near_column]
                    offer = z + along * (near_column - column) + across * (near_row - row)
                    if z < own:
                        low[near_row, near_column] = min(low[near_row, near_column], max(offer, z))
                    elif z > own:
                        high[near_row, near_column] = max(high[near_row, near_column], min(offer, z))
