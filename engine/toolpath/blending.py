"""Finds the cuts that the control blends into one another."""

from dataclasses import dataclass

import numpy as np

from ..common.arrays import Flags, Floats, any_axis, following, previous
from ..common.indices import rows_where
from ..knowledge.knowledge import Knowledge
from .geometry.chains import Chains
from .moves import Moves
from .path import TINY_MM


@dataclass(frozen=True)
class Blending:
    chains: Chains
    feed_mm_min: Floats  # by cut, as programmed
    stops: Flags  # by cut: the machine would stop at a division of it
    skipped: Flags  # by row: it has a corner, but its geometry or feed is not known


def find_blending(moves: Moves, rules: Knowledge) -> Blending:
    path, blocks, step = moves.path, moves.blocks, moves.step
    answers = blocks.ask(rules, "rests", None)
    before, after, within = (
        np.array([[when] in found for found in answers], dtype=bool)[blocks.kind]
        for when in ("before", "after", "within")
    )
    rests = np.cumsum(before | blocks.interrupts_path | previous(after, False), dtype=np.int32)[step]
    feed_mm_min = moves.feed_mm_min
    sure = moves.may_slow & path.is_measured & ~blocks.is_irregular[step] & ~np.isnan(feed_mm_min)
    moving = rows_where(~sure | any_axis(np.abs(path.end - path.start) > TINY_MM) | (path.sweep != 0))
    is_cut, is_sure = path.is_cut[moving], sure[moving]
    blends = is_cut & previous(is_cut, False) & (rests[moving] == previous(rests[moving], -1))
    skipped = np.zeros(len(path), dtype=bool)
    skipped[moving] = ~is_sure & (blends | following(blends, False) | path.is_arc[moving])
    rows = moving[is_sure]
    chains = Chains.of(path, rows, (blends & previous(is_sure, False))[is_sure])
    return Blending(chains, feed_mm_min[rows], within[step[rows]], skipped & ~moves.is_tapping)
