"""The stock, and the grid of cells that stands for it."""

import math
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from ...common.arrays import Floats
from ...common.findings import refusal

MOST_CELLS = 40_000_000
_USUAL_CELLS = 2_000_000
_STEPS_MM = (0.01, 0.02, 0.025, 0.05, 0.1, 0.2, 0.25, 0.5, 1.0, 2.0, 5.0, 10.0, 20.0, 50.0, 100.0)
_FINEST_USUAL_MM = 0.05

Point = tuple[float, float, float]


@dataclass(frozen=True)
class Box:
    low: Point
    high: Point

    @staticmethod
    def of(corners: Sequence[float]) -> "Box":
        x0, y0, z0, x1, y1, z1 = map(float, corners)
        return Box((x0, y0, z0), (x1, y1, z1))

    def __str__(self) -> str:
        return ",".join(f"{round(value, 3) + 0:g}" for value in (*self.low, *self.high))


@dataclass(frozen=True)
class Grid:
    """Maps are arrays of `shape`, indexed [row, column], that is [y, x]. A cell is judged at its centre."""

    stock: Box
    step: float

    @staticmethod
    def over(stock: Box, step: float | None) -> "Grid":
        fits = [Grid(stock, size) for size in _STEPS_MM if Grid(stock, size).cells <= MOST_CELLS]
        if not fits:
            raise refusal(f"The stock {stock} is too large to simulate.", "Check its units.")
        if step is None:
            return next((g for g in fits if g.step >= _FINEST_USUAL_MM and g.cells <= _USUAL_CELLS), fits[-1])
        if (grid := Grid(stock, step)).cells > MOST_CELLS:
            message = (
                f"A grid of {step:g} mm makes {grid.cells:,} cells of this stock, "
                f"and {MOST_CELLS:,} is the most."
            )
            raise refusal(message, f"Give --grid {fits[0].step:g} or coarser.")
        return grid

    @property
    def shape(self) -> tuple[int, int]:
        rows, columns = (max(1, round((self.stock.high[a] - self.stock.low[a]) / self.step)) for a in (1, 0))
        return rows, columns

    @property
    def cells(self) -> int:
        return math.prod(self.shape)

    def centres(self, axis: int) -> Floats:
        """Along X for axis 0, and along Y for axis 1."""
        return self.stock.low[axis] + (np.arange(self.shape[1 - axis]) + 0.5) * self.step
