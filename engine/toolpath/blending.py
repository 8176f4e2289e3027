"""Which cuts of a program the control blends into one another."""

from dataclasses import dataclass

import numpy as np

from ..common.arrays import Flags, Floats, any_axis, following, previous
from ..common.findings import Finding
from ..iso.interpreting.feeds import feeds_mm_min
from ..iso.interpreting.program import Program
from .geometry.chains import Chains
from .path import TINY_MM, Path
from .slowing import may_be_slowed, warn_once


@dataclass(frozen=True)
class Blending:
    chains: Chains
    feed_mm_min: Floats  # by cut, as programmed
    stops: Flags  # by cut: the machine would stop at a division of it
    skipped: Flags  # by row of the path: it has a corner, but its geometry or feed is not known


def find_blending(program: Program, path: Path) -> Blending:
    step = program.moves[path.source]
    answers = program.dialect.knowledge.ask_each([(s.facts, ("rests", None)) for s in program.situations])
    before, after, within = (
        np.array([[when] in found for found in answers], dtype=bool)[program.situation]
        for when in ("before", "after", "within")
    )
    # What the control does between two rows: rest, or make a move that the path does not show.
    unseen = (program.move_of < 0) & (any_axis(program.lost) | program.is_irregular)
    rests = np.cumsum(before | unseen | program.trace.adrift | previous(after, False), dtype=np.int32)[step]
    feed = feeds_mm_min(program)[path.source]
    sure = may_be_slowed(program, path) & path.is_measured & ~program.is_irregular[step] & ~np.isnan(feed)
    moving = np.flatnonzero(~sure | any_axis(np.abs(path.end - path.start) > TINY_MM) | (path.sweep != 0))
    is_cut, is_sure = path.is_cut[moving], sure[moving]
    blends = is_cut & previous(is_cut, False) & (rests[moving] == previous(rests[moving], -1))
    skipped = np.zeros(len(path), dtype=bool)
    skipped[moving] = ~is_sure & (blends | following(blends, False) | path.is_arc[moving])
    skipped &= ~program.in_mode("path", "tapping_mode", step)
    rows = moving[is_sure]
    chains = Chains.of(path, rows, (blends & previous(is_sure, False))[is_sure])
    return Blending(chains, feed[rows], within[step[rows]], skipped)


def warn_of_skipped(program: Program, path: Path, skipped: Flags) -> list[Finding]:
    """One warning for each cause."""
    moves = path.source[skipped]
    steps = program.moves[moves]
    what, findings = "The corners of this cut are left at their feed", []
    irregular, measured = program.is_irregular[steps], path.is_measured[skipped]
    kinds = np.where(program.in_profile[steps], -1, program.situation[steps])
    causes: dict[str, list[int]] = {}
    for kind, index in zip(*np.unique(kinds[irregular], return_index=True), strict=True):
        causes.setdefault(str(program.irregularity(steps[irregular][index])), []).append(kind)
    for cause, own in causes.items():
        why, remedy = (
            f"precut does not work out corners for {cause}",
            "If they matter, write it as plain moves.",
        )
        findings += warn_once(program, moves[irregular & np.isin(kinds, own)], what, why, remedy)
    for chosen, why, remedy in (
        (~measured, "its start or end is not known", "Move to a known position first."),
        (
            measured,
            "its feed in mm/min is not known",
            "Give a plain F; per revolution also S, and under G96 a limit.",
        ),
    ):
        findings += warn_once(program, moves[chosen & ~irregular], what, why, remedy)
    return findings
