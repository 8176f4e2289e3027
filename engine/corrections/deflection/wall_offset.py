"""Moves each milling pass towards its wall by the bend of the tool."""

from dataclasses import replace

import numpy as np

from ...common.arrays import Floats, Ints, run_starts
from ...common.findings import Refused
from ...toolpath.compensation import compensation_sides, starts_or_ends_compensation
from ...toolpath.path import Path
from ...toolpath.side_offset import SideOffset
from .bend_offset import BendOffset, Goals
from .loads import Load, answers_for

_TOO_NARROW = ("The contour is too fine here to be moved by the tool's bend.", "Use --deflection feed.")
_LONGEST_MITRE = 12  # offsets


class WallOffset(BendOffset):
    predicate = "bend"

    def moved(self, bit: int) -> Path:
        program, path = self.program, self.path
        mover, compensation = (
            SideOffset(program, path, "deflection", _TOO_NARROW),
            compensation_sides(program, path),
        )
        leads_off = starts_or_ends_compensation(compensation, mover.in_plane) & (compensation == 0)
        cutting = [replace(load, rows=load.rows[~leads_off[load.rows]]) for load in self.loads]
        bend, side, tool = self._walls([load for load in cutting if len(load.rows)])
        self._voice_doubts()

        side = np.where(compensation != 0, -compensation, side)
        rows = np.flatnonzero(mover.in_plane)
        stretch = np.cumsum(run_starts(compensation) | ~program.follows_on[path.source] & (compensation == 0))
        breaks = run_starts(side[rows]) | run_starts(stretch[rows])
        breaks |= run_starts(tool[rows]) & (compensation[rows] == 0)
        for run in np.split(rows, np.flatnonzero(breaks)[1:]):
            body = run[1:] if compensation[run[0]] else run
            if side[run[0]] and np.isfinite(least := bend[body].min(initial=np.inf)):
                # One offset holds for the pass: the least, so that no part of it is cut too deep.
                self.offset[run] = offset = self.capped(body[0], float(least))
                move = mover.compensate if compensation[run[0]] else mover.move
                move(run.tolist(), offset * side[run[0]])
        return mover.path(bit)

    def _walls(self, loads: list[Load]) -> tuple[Floats, Floats, Floats]:
        """By row: the bend, 1 for a wall on the left and -1 on the right, and the tool."""
        program, path = self.program, self.path
        walls = [self.knowledge.value("wall_side", load.tool, block=load.facts) for load in loads]
        self.loads = [load for load, wall in zip(loads, walls, strict=True) if wall]
        if not self.loads:
            message = "No cut shows which side its wall is on, so there is nothing to move the path towards."
            remedy = "Use G41 or G42, or add wall=left or wall=right to --tool; or use --deflection feed."
            raise Refused(replace(program.source.finding(0, message, remedy), line=None))
        bend, side, tool = np.full(len(path), np.inf), np.zeros(len(path)), np.zeros(len(path))
        bends = answers_for(program, path, self.loads, self.predicate)
        for load, wall, value in zip(self.loads, filter(None, walls), bends, strict=True):
            bend[load.rows], side[load.rows], tool[load.rows] = value, 1 if wall == "left" else -1, load.tool
        return bend, side, tool

    def _voice_doubts(self) -> None:
        doubts = {
            text: load
            for load in reversed(self.loads)
            for (text,) in self.knowledge.ask("offset_doubt", load.tool, None, block=load.facts)
        }
        for text, load in doubts.items():
            self.warn(load.rows[0], text, "Measure a test cut first, or use --deflection feed.")

    def reach_mm(self) -> float:
        return _LONGEST_MITRE * super().reach_mm()

    def outcome(self) -> str:
        return f"the path is moved up to {self.offset.max():.4f} mm towards the wall"

    def account(self, load: Load, rows: Ints, pieces: int) -> tuple[Goals, list[str]]:
        working = [f"The pass is moved {self.offset[rows].max():.4f} mm towards the wall"]
        return [("bend", load.tool), ("wall_side", load.tool)], working
