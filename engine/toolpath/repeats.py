"""A line that runs more than once is written once, so its runs must agree on what is done to it."""

import numpy as np

from ..common.arrays import Column, Flags, Floats, Ints, any_axis, last_true, next_true, run_starts
from ..iso.interpreting.program import Program
from .path import Path

_SAME_MM = 1e-6


class Repeats:
    """`first` is, for each entry, the same entry in the first run of its line."""

    def __init__(self, first: Ints) -> None:
        self.first = first
        self.exist = bool((first != np.arange(len(first))).any())

    @staticmethod
    def of(program: Program, path: Path) -> "Repeats":
        rows = np.arange(len(path), dtype=np.int32)
        if program.is_first_run.all():
            return Repeats(rows)
        _, heads, index = np.unique(
            program.line[program.moves[path.source]], return_index=True, return_inverse=True
        )
        piece = rows - last_true(run_starts(path.source))
        return Repeats(np.minimum(heads[index] + piece, next_true(path.ends_source)[heads[index]]))

    def among(self, rows: Ints) -> "Repeats":
        _, heads, index = np.unique(self.first[rows], return_index=True, return_inverse=True)
        return Repeats(heads[index])

    def most(self, column: Column) -> Column:
        """Over all runs; of flags, whether any holds."""
        if not self.exist:
            return column
        found = column.copy()
        np.maximum.at(found, self.first, column)
        return found[self.first]

    def least(self, column: Floats) -> Floats:
        return -self.most(-column)

    def vary(self, column: Column) -> Flags:
        """A value that is not known may be any."""
        later = self.first != np.arange(len(column))
        return self.most(later & (column != column[self.first]))


def feed_varies(program: Program, path: Path, repeats: Repeats) -> Flags:
    """No F word can then put the programmed feed back."""
    varies = repeats.vary(program.feed[path.source]) | repeats.vary(path.is_cut)
    step = program.moves[path.source]
    for group, name in (("feed", "per_minute"), ("feed", "inverse_time"), ("path", "tapping_mode")):
        varies |= repeats.vary(program.in_mode(group, name, step))
    return varies


def shape_varies(program: Program, path: Path, repeats: Repeats) -> Flags:
    """No one set of blocks can then divide the move."""
    if not repeats.exist:
        return np.zeros(len(path), dtype=bool)
    own, source = program.path, path.source
    step = program.moves[source]
    travel, incremental = (own.end - own.start)[source], program.in_mode("distance", "incremental", step)
    named = (travel != 0) | (path.is_arc[:, None] & (np.arange(3) != path.normal[:, None]))
    end = (own.end[source] - program.frames.origins[program.frames.frame[step]]) * named
    varies = repeats.vary(path.kind) | repeats.vary(path.normal) | repeats.vary(incremental)
    for points in (travel, end * ~incremental[:, None]):
        varies |= any_axis(np.abs(points - points[repeats.first]) > _SAME_MM)
    return repeats.most(varies)
