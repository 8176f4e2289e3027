"""Divides cuts into pieces, so that a speed limit slows little more than the stretch that needs it."""

from dataclasses import dataclass

import numpy as np

from ...common.arrays import Flags, Floats, Ints, following, ranges, run_starts
from ...toolpath.geometry.chains import Chains
from ...toolpath.geometry.speed_profile import lowest_cover, merge_pieces
from ...toolpath.repeats import Repeats


@dataclass(frozen=True)
class Stretches:
    """Distances along the chains, and the most mm/s between them."""

    low: Floats
    high: Floats
    speed: Floats

    def over(self, borders: Floats) -> Floats:
        """For each gap between `borders`, the least speed of the stretches that reach into it."""
        low = borders[np.searchsorted(borders, self.low, side="right") - 1]
        return lowest_cover(borders, low, borders[np.searchsorted(borders, self.high)], self.speed)


@dataclass(frozen=True)
class Room:
    """Where each cut may be divided."""

    whole: Flags
    shortest: Floats  # the least length of a piece
    head: Floats  # no division lies within this of the start
    tail: Floats  # or within this of the end


@dataclass(frozen=True)
class Pieces:
    cut: Ints
    start: Floats  # as a share of the cut's length
    slowing: Floats  # the share of the programmed feed

    @property
    def end(self) -> Floats:
        return np.where(following(self.cut, -1) == self.cut, following(self.start, 1), 1)


def slow_pieces(
    chains: Chains,
    stretches: Stretches,
    programmed: Floats,
    limit: Floats,
    room: Room,
    repeats: Repeats,
    worth_s: float,
) -> Pieces:
    """`programmed` and `limit` are speeds by cut. A further piece must save `worth_s` seconds."""
    pieces = _at_each_border(chains, stretches, programmed, limit, room.whole, worth_s)
    if repeats.exist:
        pieces = _overlaid(pieces, repeats.first)
    pieces = _merged(pieces, chains.length, programmed, room, worth_s)
    return _for_each_run(pieces, repeats.first) if repeats.exist else pieces


def _at_each_border(
    chains: Chains, stretches: Stretches, programmed: Floats, limit: Floats, whole: Flags, worth_s: float
) -> Pieces:
    """Divides the cuts wherever a stretch starts or ends, unless they must stay `whole`."""
    by_cut = np.append(chains.start, chains.end[-1])
    lowest = np.minimum(limit, stretches.over(by_cut))
    # A cut that is over too soon to gain from being divided keeps the number of borders down.
    whole = whole | (chains.length / lowest - chains.length / limit < 2 * worth_s)
    edges = np.append(stretches.low, stretches.high)
    borders = np.union1d(by_cut, edges[~whole[np.searchsorted(chains.start, edges, side="right") - 1]])
    cut = np.searchsorted(chains.start, borders[:-1], side="right") - 1
    return Pieces(
        cut,
        (borders[:-1] - chains.start[cut]) / chains.length[cut],
        np.minimum(limit[cut], stretches.over(borders)) / programmed[cut],
    )


def _overlaid(pieces: Pieces, first: Ints) -> Pieces:
    """The pieces of all runs, laid over the first run."""
    low, high = first[pieces.cut] + pieces.start, first[pieces.cut] + pieces.end
    borders = np.union1d(low, high)
    slowing = lowest_cover(borders, low, high, pieces.slowing)
    covered = np.isfinite(slowing)
    start, cut = np.modf(borders[:-1][covered])
    return Pieces(cut.astype(np.int64), start, slowing[covered])


def _for_each_run(pieces: Pieces, first: Ints) -> Pieces:
    counts = np.bincount(pieces.cut, minlength=len(first))[first]
    index = ranges(np.searchsorted(pieces.cut, first), counts)
    return Pieces(np.repeat(np.arange(len(first)), counts), pieces.start[index], pieces.slowing[index])


def _merged(pieces: Pieces, length: Floats, programmed: Floats, room: Room, worth_s: float) -> Pieces:
    cut, speed = pieces.cut, pieces.slowing * programmed[pieces.cut]
    start, end = pieces.start * length[cut], pieces.end * length[cut]
    for barred in (start < room.head[cut], length[cut] - end < room.tail[cut]):
        least = np.full(len(length), np.inf)
        np.minimum.at(least, cut[barred], speed[barred])
        speed[barred] = least[cut[barred]]
    heads, speed = merge_pieces(cut, end - start, speed, room.shortest, worth_s)
    cut = cut[heads]
    return Pieces(cut, np.where(run_starts(cut), 0, pieces.start[heads]), speed / programmed[cut])
