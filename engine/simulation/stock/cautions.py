"""Why a simulation that found nothing may have shown nothing."""

from typing import TYPE_CHECKING

from .tool_path import ToolPath

if TYPE_CHECKING:
    from .zmap import Cut


def cautions(moves: ToolPath, cut: "Cut") -> list[str]:
    notes, radius = [], min(cutter.radius for cutter in moves.cutters)
    if cut.grid.step > radius:
        notes.append(f"Cells of {cut.grid.step:g} mm can miss the cuts of a {2 * radius:g} mm tool.")
    if not cut.removed_mm3.any():
        notes.append(f"The tool never enters the stock, {cut.grid.stock}. Check --stock.")
    return notes
