"""The stock's cells, kept in square tiles so that a tile is one run of memory for vector instructions."""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from ...common.arrays import Column, Floats, Ints
from .grid import Grid

TILE = 8  # cells each way
CELLS = TILE * TILE

# Cells are judged this far off their centres, in a direction that no wall is likely to have. Of two cells on
# opposite rims of a tool, one is then in and one is out, whatever the rounding.
_NUDGE_MM = (0.618e-9, 1e-9)


class Stock(NamedTuple):
    """Indexed [band, tile, cell]. A band is a row of tiles."""

    heights: Floats
    last_row: Ints
    lowered: NDArray[np.float32]  # by the cell's last row, over all of that row's pieces
    ceilings: Floats  # the highest cell of each tile
    x: float  # of the first cell
    y: float
    step: float
    bottom: float
    top: float


def uncut(grid: Grid) -> Stock:
    """Cells that only fill up a tile are at the bottom, where nothing cuts them."""
    bands, tiles = (-(-cells // TILE) for cells in grid.shape)
    x, y = (float(grid.centres(axis)[0]) + _NUDGE_MM[axis] for axis in (0, 1))
    bottom, top = float(grid.stock.low[2]), float(grid.stock.high[2])
    heights = np.full((bands, tiles, TILE, TILE), top)
    heights[-1, :, grid.shape[0] - (bands - 1) * TILE :, :] = bottom
    heights[:, -1, :, grid.shape[1] - (tiles - 1) * TILE :] = bottom
    shape = bands, tiles, CELLS
    cells = heights.reshape(shape), np.full(shape, -1, np.int32), np.zeros(shape, np.float32)
    return Stock(*cells, np.full((bands, tiles), top), x, y, float(grid.step), bottom, top)


def untiled(tiled: Column, grid: Grid) -> Column:
    """As a map of the grid's shape. It takes over the memory of `tiled`, which may be large."""
    rows, columns = grid.shape
    plain = tiled.reshape(-1)[: rows * columns].reshape(rows, columns)
    for band, tiles in enumerate(tiled):
        strip = plain[band * TILE : (band + 1) * TILE]
        strip[:] = tiles.reshape(-1, TILE, TILE).swapaxes(0, 1).reshape(TILE, -1)[: len(strip), :columns]
    return plain
