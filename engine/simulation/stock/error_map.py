"""The simulated cut less the design, and the regions where it is out of tolerance."""

from dataclasses import dataclass
from itertools import pairwise

import numpy as np
from numpy.typing import NDArray
from scipy import ndimage

from ...common.arrays import Flags, Floats, Ints, run_starts
from .design import Design
from .grid import Grid, Point
from .raster import compiled

_NOISE_MM = 1e-5  # STL and glTF hold single precision
_DOUBTFUL, _WRONG = 1, 2


@dataclass(frozen=True)
class Region:
    kind: str  # "overcut" or "undercut"
    depth_mm: float  # along Z, and positive
    area_mm2: float
    rows: list[int]  # of the path: the one at the worst spot, then by area
    at: Point  # the worst spot, on the cut surface


@dataclass(frozen=True, eq=False)
class ErrorMap:
    """`errors` is cut less design: NaN where not compared, and beyond the tolerance only in a region."""

    errors: Floats
    regions: list[Region]  # worst first


def compare(heights: Floats, last_row: Ints, design: Design, grid: Grid, tolerance_mm: float) -> ErrorMap:
    band = design.band(tolerance_mm)
    errors, signs = np.empty(grid.shape), np.zeros(grid.shape, dtype=np.int8)
    floor, limit = float(grid.stock.low[2]), tolerance_mm + _NOISE_MM
    _measure(
        heights, floor, design.heights, band.low, band.high, band.cosines, band.on_wall, limit, errors, signs
    )
    regions: list[Region] = []
    for kind, sign in (("overcut", -1), ("undercut", 1)):
        if (wrong := signs == sign * _WRONG).any():
            # Doubtful cells only join wrong ones, or a gouge along a round wall would come in crumbs.
            labels, count = ndimage.label(wrong | (signs == sign * _DOUBTFUL), np.ones((3, 3)))
            labels *= wrong
            depths, cells, spots = _survey(labels, count, errors, last_row)
            rows, columns = np.divmod(spots, grid.shape[1])
            places = zip(
                grid.centres(0)[columns].tolist(),
                grid.centres(1)[rows].tolist(),
                np.maximum(heights[rows, columns], floor).tolist(),
                strict=True,
            )
            cutters = _rows_of(labels, last_row, last_row[rows, columns])
            found = zip(depths.tolist(), (cells * grid.step**2).tolist(), cutters, places, strict=True)
            regions += [Region(kind, depth, area, by, at) for depth, area, by, at in found if area]
    regions.sort(key=lambda region: (-round(region.depth_mm, 4), -region.area_mm2))
    return ErrorMap(errors, regions)


@compiled
def _measure(
    heights: Floats,
    floor: float,
    design: Floats,
    low: Floats,
    high: Floats,
    cosines: Floats,
    on_wall: Flags,
    limit: float,
    errors: Floats,
    signs: NDArray[np.int8],
) -> None:
    for row in range(heights.shape[0]):
        for column in range(heights.shape[1]):
            z = max(heights[row, column], floor)
            error = z - high[row, column]  # NaN where there is nothing to compare
            if error <= 0:
                error = min(z - low[row, column], 0.0)
            if abs(error) * cosines[row, column] > limit:
                signs[row, column] = _WRONG if error > 0 else -_WRONG
            else:
                if abs(error) > limit:
                    error *= cosines[row, column]
                plain = (z - design[row, column]) * cosines[row, column]
                if abs(plain) > limit and not on_wall[row, column]:
                    signs[row, column] = _DOUBTFUL if plain > 0 else -_DOUBTFUL
            errors[row, column] = error


@compiled
def _survey(labels: Ints, count: int, errors: Floats, last_row: Ints) -> tuple[Floats, Ints, Ints]:
    """Each region's depth, its count of cells and its worst cell: of equals, the one nearest the middle."""
    rows, columns = labels.shape
    depths, cells = np.zeros(count), np.zeros(count, dtype=np.int64)
    row_sums, column_sums = np.zeros(count), np.zeros(count)
    for row in range(rows):
        for column in range(columns):
            region = labels[row, column] - 1
            if region >= 0:
                depths[region] = max(depths[region], abs(errors[row, column]))
                cells[region] += 1
                row_sums[region] += row
                column_sums[region] += column
    nearest, spots = np.full(count, np.inf), np.zeros(count, dtype=np.int64)
    for row in range(rows):
        for column in range(columns):
            region = labels[row, column] - 1
            if region >= 0 and abs(errors[row, column]) >= depths[region] - _NOISE_MM:
                away = abs(row - row_sums[region] / cells[region])
                away += abs(column - column_sums[region] / cells[region])
                if last_row[row, column] < 0:  # a spot that leads to a line is of more use
                    away += rows + columns
                if away < nearest[region]:
                    nearest[region], spots[region] = away, row * columns + column
    return depths, cells, spots


def _rows_of(labels: Ints, last_row: Ints, worst: Ints) -> list[list[int]]:
    cut = (labels > 0) & (last_row >= 0)
    keys = (labels[cut].astype(np.int64) - 1) << 32 | last_row[cut]
    heads = np.flatnonzero(run_starts(keys))  # sorting runs is far quicker than sorting cells
    pairs, index = np.unique(keys[heads], return_inverse=True)
    cells = np.bincount(index, np.diff(heads, append=len(keys)))
    regions, rows = pairs >> 32, pairs & 0xFFFFFFFF
    ordered = rows[np.lexsort((-cells, rows != worst[regions], regions))].tolist()
    starts = np.searchsorted(regions, np.arange(len(worst) + 1)).tolist()
    return [ordered[start:end] for start, end in pairwise(starts)]
