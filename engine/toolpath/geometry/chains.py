"""Runs of cuts that the control blends into one another, laid out along one axis of distance."""

from dataclasses import dataclass

import numpy as np

from ...common.arrays import Flags, Floats, Ints, following, last_true, next_true, norm
from ...common.indices import Rows
from ..path import Path


@dataclass(frozen=True)
class Chains:
    """One entry for each cut. Its junction is the one at its start."""

    rows: Rows
    joined: Flags  # it blends from the cut before
    start: Floats  # distance along all the cuts
    length: Floats
    turn_deg: Floats  # 0 where not joined
    radius: Floats  # of curvature; infinite for a line

    @staticmethod
    def of(path: Path, rows: Rows, joined: Flags) -> "Chains":
        cuts = path.take(rows)
        length, radius, arcs = cuts.lengths(), np.full(len(rows), np.inf), cuts.arc_rows
        flat_radius = np.abs(cuts.spokes(arcs)[0])
        radius[arcs] = length[arcs] ** 2 / (flat_radius * cuts.sweep[arcs] ** 2)  # a helix curves less
        change = np.zeros(len(rows))
        change[1:] = norm(cuts.tangents(at_end=False)[1:] - cuts.tangents(at_end=True)[:-1])
        turn = np.degrees(2 * np.arcsin(np.minimum(change / 2, 1))) * joined
        return Chains(rows, joined, np.cumsum(length) - length, length, turn, radius)

    def __len__(self) -> int:
        return len(self.rows)

    @property
    def end(self) -> Floats:
        return np.append(self.start[1:], self.start[-1:] + self.length[-1:])

    def extent(self) -> tuple[Ints, Ints]:
        """The first and the last cut of each cut's chain."""
        return last_true(~self.joined), next_true(~following(self.joined, False))
