"""Corrects a turned diameter along Z, as the bar bends away from the tool."""

from dataclasses import replace

import numpy as np

from ...common.arrays import Flags, Floats, Ints, following, previous, run_starts
from ...toolpath.path import TINY_MM, Kind, Path
from ...toolpath.slowing import warn_once
from ...toolpath.warp import warp_path
from .bar import Bar
from .bend_offset import BendOffset, Goals
from .loads import Load, answers_for


class BarOffset(BendOffset):
    predicate = "cutting_force"

    def moved(self, bit: int) -> Path:
        program, force = self.program, self._forces()
        bar = self.bar = Bar(program, self.path, self.loads)
        self.findings += bar.findings
        worst = np.abs(force) * bar.greatest(np.arange(len(force)))
        cap = self.capped(int(worst.argmax()), float(worst.max()))
        self.offset = np.minimum(worst, cap)

        path, parent = self._with_steps_back(force != 0)
        force, every = force[parent] * run_starts(parent), np.arange(len(path))

        def shift(rows: Ints, points: Floats) -> Floats:
            moved = np.zeros_like(points)
            moved[:, 0] = np.clip(force[rows] * bar.at(parent[rows], points[:, 2]), -cap, cap)
            return moved

        # The move that leads to a pass must end on the corrected diameter too.
        leads = (force == 0) & following(program.follows_on[path.source], False) & self._is_plain(path)
        end_shift = shift(np.minimum(every + leads, len(path) - 1), path.end)
        start_shift = previous(end_shift, 0) * _is_joined(path)[:, None]
        moved = replace(
            path,
            start=path.start + start_shift,
            end=path.end + end_shift,
            centre=path.centre + (start_shift + end_shift) / 2,
        )
        touched = (force != 0) | (start_shift[:, 0] != 0) | (end_shift[:, 0] != 0)
        at_start, at_end = start_shift - shift(every, path.start), end_shift - shift(every, path.end)

        def warp(path: Path, rows: Ints, shares: Floats) -> Floats:
            points, along = path.point_at(rows, shares), shares[:, None]
            warped: Floats = (
                points + shift(rows, points) + at_start[rows] * (1 - along) + at_end[rows] * along
            )
            return warped

        rows = np.flatnonzero((force != 0) | (touched & (np.abs(path.sweep) > 0)))
        return warp_path(program, path, moved.marked(touched, bit), warp, rows, increments=0.25)

    def _forces(self) -> Floats:
        """By row, signed as the correction is in X; 0 where there is none."""
        program, path = self.program, self.path
        force = np.zeros(len(path))
        for load, value in zip(
            self.loads, answers_for(program, path, self.loads, self.predicate), strict=True
        ):
            force[load.rows] = (
                value if self.knowledge.value("tool_data", load.tool, "cuts") == "inside" else -value
            )
        placed = (path.start_known & path.end_known)[:, [0, 2]].all(axis=1)
        plain = program.is_splittable[path.source]
        for rows, why, remedy in (
            (~placed, "its place is not known", "Start it from a known X and Z."),
            (
                placed & ~plain,
                "it cannot be divided",
                "Write it with plain numbers, and no chamfer or corner word.",
            ),
        ):
            moves = path.source[rows & (force != 0)]
            self.findings += warn_once(program, moves, "This cut is not corrected for bending", why, remedy)
        signed: Floats = force * placed * plain * np.sign(path.point_at(np.arange(len(path)), 0.5)[:, 0])
        return signed

    def _is_plain(self, path: Path) -> Flags:
        program = self.program
        steps = program.moves[path.source]
        plain: Flags = (path.kind <= Kind.COUNTERCLOCKWISE) & ~program.is_irregular[steps]
        return plain & ~np.isin(steps, program.computed.step)

    def _with_steps_back(self, corrected: Flags) -> tuple[Path, Ints]:
        """Before a thread, or another move that must keep its shape, a pass returns to its programmed end."""
        path = self.path
        rows = np.flatnonzero(corrected & following(_is_joined(path) & ~self._is_plain(path), False))
        path, parent = path.split(rows, np.ones(len(rows)))
        path.kind[~run_starts(parent)] = Kind.LINE
        return path, parent

    def outcome(self) -> str:
        return f"the diameter is changed by up to {2 * self.offset.max():.4f} mm"

    def account(self, load: Load, rows: Ints, pieces: int) -> tuple[Goals, list[str]]:
        z, change = self.bar.softest(rows)[0], 2000 * self.offset[rows].max()
        working = [f"The bar gives most at Z{z:g}, where the diameter is corrected by {change:.1f} µm"]
        working += [f"The move is divided in {pieces} to follow the bend"] * (pieces > len(rows))
        return self.bar.goals(load.tool, rows), working


def _is_joined(path: Path) -> Flags:
    joined: Flags = np.abs(path.start - previous(path.end, np.nan)).max(axis=1) < TINY_MM
    return joined
