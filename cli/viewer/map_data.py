"""The simulated stock and its errors, reduced to what a page can hold."""

import math
from typing import Any

import numpy as np

from ...engine.common.arrays import Floats, Ints
from ...engine.iso.interpreting.program import Program
from ...engine.simulation.stock.design import Design
from ...engine.simulation.stock.verifier import Verification
from .packing import packed

_MOST_CELLS = 600_000


def map_data(program: Program, verification: Verification, design: Design | None) -> dict[str, Any]:
    cut, grid = verification.cut, verification.cut.grid
    errors = verification.errors.errors if verification.errors else None
    factor = math.ceil(math.sqrt(grid.cells / _MOST_CELLS))
    cells = chosen_cells(grid.shape, factor, errors, verification.tolerance_mm)
    steps = np.append(program.moves[verification.moves.path.source], -1)
    return {
        "rows": cells[0].shape[0],
        "columns": cells[0].shape[1],
        "cell": grid.step * factor,
        "grid": grid.step,
        "low": grid.stock.low,
        "high": grid.stock.high,
        "tolerance": verification.tolerance_mm,
        "removed": float(cut.removed_mm3.sum()),
        "height": packed(cut.heights[cells], "f4"),
        "step": packed(steps[cut.last_row[cells]], "i4"),
        "error": None if errors is None else packed(errors[cells], "f4"),
        "design": None if design is None else packed(design.heights[cells], "f4"),
    }


def chosen_cells(
    shape: tuple[int, int], factor: int, errors: Floats | None, tolerance_mm: float
) -> tuple[Ints, Ints]:
    """The row and column of one cell from each square of `factor` cells a side. A mean would hide a scratch,
    so it is the deepest overcut, else the highest undercut, else the middle.
    """
    corners = np.meshgrid(*(np.arange(0, size, factor) for size in shape), indexing="ij")

    def at(down: int, across: int) -> tuple[Ints, Ints]:
        return np.minimum(corners[0] + down, shape[0] - 1), np.minimum(corners[1] + across, shape[1] - 1)

    rows, columns = at(factor // 2, factor // 2)
    if errors is not None:
        worst = np.zeros(rows.shape)
        for offset in np.ndindex(factor, factor):
            cells = at(*offset)
            error = errors[cells]
            worse = error < np.minimum(worst, -tolerance_mm)
            worse |= (worst >= 0) & (error > np.maximum(worst, tolerance_mm))
            worst[worse], rows[worse], columns[worse] = error[worse], cells[0][worse], cells[1][worse]
    return rows, columns
