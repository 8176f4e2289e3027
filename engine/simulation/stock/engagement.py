"""Each block's depth and width of cut, for the deflection rules."""

import numpy as np

from ...common.indices import Line, column
from ...iso.interpreting.program import Program
from ...toolpath.moves import Engagement
from ...toolpath.path import Kind
from .cautions import cautions
from .equipment import Equipment
from .extra import require_extra
from .grid import Grid
from .tool_path import tool_path


def engagement_by_line(program: Program) -> Engagement:
    """Simulates the stock, and gives the heaviest of each line's passes."""
    require_extra("verify", "numba")
    from .zmap import cut_stock

    # Stock that an undescribed tool would remove stays, so later cuts seem heavier, never lighter.
    equipment = Equipment(program, partial=True)
    moves = tool_path(program, equipment)
    radii = np.array([cutter.radius for cutter in moves.cutters])[moves.cutter_of_row]
    grid = Grid.over(equipment.stock(moves.path, radii, None), None)
    cut = cut_stock(grid, moves.path, moves.cutter_of_row, moves.cutters)
    heaviest = np.full((len(program.source), 2), np.nan)
    np.fmax.at(heaviest, moves.lines - 1, np.column_stack([cut.depth, cut.width]))
    # A cut that is simulated by its end alone would seem light.
    heaviest[
        moves.lines[(moves.path.kind != Kind.RAPID) & ~moves.path.start_known[:, :2].all(axis=1)] - 1
    ] = np.nan
    notes = [*equipment.notes, *map(str, moves.findings), *cautions(moves, cut)]
    return Engagement(column(Line, heaviest), notes)
