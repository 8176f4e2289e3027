"""Simulates a program's cut, and reports what is wrong with it."""

from collections.abc import Callable
from dataclasses import dataclass, field, replace
from typing import Any

import numpy as np

from ...common.files import FilePath
from ...common.findings import Finding, Refused, in_order, refusal
from ...iso.interpreting.dialect import MM_PER_INCH
from ...iso.interpreting.program import Program
from ...toolpath.path import Kind
from .cautions import cautions
from .equipment import Equipment
from .error_map import ErrorMap, Region, compare
from .grid import Box, Grid
from .target import Design, Placement, Target, check_placement, design_of, load_target
from .tool_path import ToolPath, tool_path
from .zmap import Cut, cut_stock

_MOST_LINES = 50


@dataclass(frozen=True)
class Setup:
    target: FilePath | None = None
    placement: Placement = field(default_factory=Placement)
    grid_mm: float | None = None
    tolerance_mm: float | None = None


@dataclass(frozen=True)
class Verification:
    moves: ToolPath
    cut: Cut
    errors: ErrorMap | None
    tolerance_mm: float
    rapid_hits: list[int]  # lines, as is the next
    too_deep: list[int]
    notes: list[str]
    warnings: list[Finding]

    @property
    def regions(self) -> list[Region]:
        return self.errors.regions if self.errors else []

    @property
    def is_clean(self) -> bool:
        return not (self.regions or self.rapid_hits or self.too_deep)

    def lines_of(self, region: Region) -> list[int]:
        """The line at its worst spot first."""
        return list(dict.fromkeys(int(self.moves.lines[row]) for row in region.rows if row >= 0))[
            :_MOST_LINES
        ]

    def as_dict(self) -> dict[str, Any]:
        stock = self.cut.grid.stock
        return {
            "removed_mm3": round(float(self.cut.removed_mm3.sum()), 3),
            "regions": [
                {
                    "kind": region.kind,
                    "depth_mm": round(region.depth_mm, 4),
                    "area_mm2": round(region.area_mm2, 3),
                    "lines": self.lines_of(region),
                    "at": [round(value, 3) for value in region.at],
                }
                for region in self.regions
            ],
            "rapid_hits": self.rapid_hits,
            "too_deep": self.too_deep,
            "stock": [*stock.low, *stock.high],
            "grid_mm": self.cut.grid.step,
            "tolerance_mm": self.tolerance_mm,
            "notes": [*self.notes, *map(str, self.warnings)],
        }


def _reworded(finding: Finding) -> Finding:
    """The interpreter words its warning of a missing subprogram for `correct`."""
    name, missing, _ = finding.message.partition(" is not in this file")
    if not missing:
        return finding
    remedy = "If it cuts the part, add it to a copy of the file."
    return replace(finding, message=f"{name}{missing}, so what it does is not simulated.", remedy=remedy)


class Verifier:
    """Keeps the stock and the design from one run to the next, so that an edited program is judged alike.

    It simulates the path as programmed. Temperature, bending and play are not simulated, so neither are the
    corrections that cancel them.
    """

    def __init__(self, setup: Setup) -> None:
        self.setup = setup
        self.target = load_target(setup.target, setup.placement) if setup.target else None
        self.grid: Grid | None = None
        self.design: Design | None = None
        self._stock_notes: list[str] = []

    def run(self, program: Program, progress: Callable[[float], None] | None = None) -> Verification:
        equipment = Equipment(program)
        moves = tool_path(program, equipment)
        notes = equipment.notes[:]
        grid = self.grid or self._prepare(equipment, moves)
        tolerance = self.setup.tolerance_mm or program.dialect.knowledge.required("verify_tolerance")
        cut = cut_stock(grid, moves.path, moves.cutter_of_row, moves.cutters, progress)
        flutes = np.array([cutter.flute_length for cutter in moves.cutters])[moves.cutter_of_row]
        rapid, bites = moves.path.kind == Kind.RAPID, cut.deepest > tolerance
        return Verification(
            moves,
            cut,
            compare(cut.heights, cut.last_row, self.design, grid, tolerance) if self.design else None,
            tolerance,
            rapid_hits=np.unique(moves.lines[rapid & bites]).tolist(),
            too_deep=np.unique(moves.lines[~rapid & bites & (cut.depth > flutes + tolerance)]).tolist(),
            notes=[*notes, *self._stock_notes, *cautions(moves, cut)],
            warnings=in_order([*moves.findings, *map(_reworded, program.findings)]),
        )

    def _prepare(self, equipment: Equipment, moves: ToolPath) -> Grid:
        radii = np.array([cutter.radius for cutter in moves.cutters])[moves.cutter_of_row]
        known = len(equipment.notes)
        stock = equipment.stock(moves.path, radii, self.target.bounds if self.target else None)
        self._stock_notes = equipment.notes[known:]
        grid = Grid.over(stock, self.setup.grid_mm)
        if self.target:
            if stock == self.target.bounds:
                self._check_against_path(self.target, equipment.reach(moves.path, radii))
            else:
                check_placement(self.target, stock)
            self.design = design_of(self.target, grid)
        self.grid = grid
        return grid

    def _check_against_path(self, target: Target, reach: Box) -> None:
        """A stock that was taken from the model cannot show that the model is misplaced, but the path can."""
        placement = self.setup.placement
        model, cuts = (np.array([box.low, box.high])[:, :2] for box in (target.bounds, reach))
        inches = (model - placement.offset[:2]) * MM_PER_INCH + placement.offset[:2]
        # The cuts may fill little of the part, so that their size alone does not give the unit away.
        dwarfed = (np.ptp(model, axis=0) < np.ptp(cuts, axis=0) / 3).all()
        if dwarfed and (inches[0] <= cuts[0]).all() and (cuts[1] <= inches[1]).all():
            message = (
                f"The model spans {target.bounds} and the cuts {reach}, so the model is probably in inches."
            )
            remedy = f"Give --target-scale {placement.scale * MM_PER_INCH:g}, or --stock."
            raise refusal(message, remedy, str(self.setup.target))
        try:
            check_placement(target, reach)
        except Refused as refused:
            found = refused.findings[0]
            message = found.message.replace("the stock", "the cuts' extent")
            remedy = found.remedy.replace("correct the stock", "--stock")
            raise Refused(replace(found, message=message, remedy=remedy)) from None
