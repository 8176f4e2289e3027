"""Speed limits along a path: from corners that crowd together, to the pieces that each move falls into.

The control's output is a moving average of its command. At the moment that the command passes a junction,
the error is at most the sum over the corners in the window, each weighted by its distance. If the speed
stays at or below v for v t / 2 on both sides, the sum at an even v bounds it, whatever the speeds elsewhere.
Between junctions the bound is convex in time, so the junctions are the worst moments.
"""

from collections.abc import Callable

import numpy as np

from ...common.arrays import Floats, Ints, following, previous, run_starts
from .chains import Chains

_PASSES = 3
_MOST_PASSES = 200
_SLOWEST_MM_S = 1e-6
_LADDER = 1.03  # crowded corners share feeds this far apart, so that F is not restated on every block


Slopes = Callable[[Ints, Floats], Floats]
"""Takes junctions and a speed for each, and gives the share of the tolerance that each uses up, per mm/s."""


def crowded_speeds(
    chains: Chains, speed: Floats, slopes: Slopes, arc: Floats, weights: Floats, seconds: float
) -> Floats:
    """For each junction, the mm/s at which its neighbours' errors and its own add up to the tolerance.

    It is 0 where no speed is low enough. `speed` is the most to consider. `arc` is the speed at which each
    cut would use up the tolerance alone. `weights` are at even steps over half the window.
    """
    loads = _Loads(chains, slopes, 1 / arc**2, weights, seconds)
    found, active = speed.copy(), np.flatnonzero(chains.joined)
    for done in range(_MOST_PASSES):
        load = loads.at(active, found[active])
        active, load = active[load > 1 + 1e-9], load[load > 1 + 1e-9]
        if not len(active):
            break
        # The first passes approach the answer gently. One full step suffices where the error is in step with
        # the speed; where it falls more slowly, each later step is at least a rung of the ladder.
        found[active] /= (
            np.sqrt(load) if done < _PASSES else load if done == _PASSES else np.maximum(load, _LADDER)
        )
        found[active] = np.maximum(found[active], _SLOWEST_MM_S)
    lowered = found < speed
    found[lowered] = _LADDER ** np.floor(np.log(found[lowered]) / np.log(_LADDER))
    found[active] = 0
    return found


class _Loads:
    def __init__(self, chains: Chains, slopes: Slopes, arc: Floats, weights: Floats, seconds: float) -> None:
        self.start, self.end, self.slopes, self.arc, self.seconds = (
            chains.start,
            chains.end,
            slopes,
            arc,
            seconds,
        )
        self.first, self.last = chains.extent()
        self.weights = np.append(weights, 0)
        self.covered = np.append(0, np.cumsum(weights)) / (2 * weights.sum())
        self.has_arcs = bool(arc.any())

    def at(self, junctions: Ints, speed: Floats) -> Floats:
        """The share of the tolerance that is used up."""
        corners, arcs, tightest = self.slopes(junctions, speed), *np.zeros((2, len(junctions)))
        steps = len(self.weights) - 1
        per_mm, here = 2 * steps / (speed * self.seconds), self.start[junctions]
        for way, border in ((1, self.last), (-1, self.first)):
            which, cut, near = (
                np.arange(len(junctions)),
                junctions - (way < 0),
                np.zeros(len(junctions), dtype=np.int32),
            )
            while len(which):
                edge = self.end[cut] if way > 0 else self.start[cut]
                far = np.minimum(np.abs(edge - here[which]) * per_mm[which], steps).astype(np.int32)
                if self.has_arcs:
                    arcs[which] += self.arc[cut] * (
                        self.covered[np.minimum(far + 1, steps)] - self.covered[near]
                    )
                    tightest[which] = np.maximum(tightest[which], self.arc[cut])
                goes_on = np.flatnonzero((far < steps) & (cut != border[cut]))
                which, cut, near = which[goes_on], cut[goes_on] + way, far[goes_on]
                corners[which] += self.slopes(cut + (way < 0), speed[which]) * self.weights[near]
        # An arc errs most inside itself, where it fills up to twice as much of the window as at its end.
        load: Floats = corners * speed + np.minimum(2 * arcs, tightest) * speed**2
        return load


def lowest_cover(borders: Floats, low: Floats, high: Floats, speed: Floats) -> Floats:
    """For each gap between `borders`, the least speed of the stretches from `low` to `high` that cover it."""
    first, past = np.searchsorted(borders, low), np.searchsorted(borders, high)
    keep = past > first
    first, past, speed = first[keep], past[keep], speed[keep]
    level = np.frexp(past - first)[1] - 1
    lowest = np.full(len(borders) - 1, np.inf)
    # Each stretch is two overlapping blocks of a power of two, and each block hands its speed to its halves.
    for power in range(int(level.max(initial=0)), -1, -1):
        mine = np.flatnonzero(level == power)
        np.minimum.at(lowest, first[mine], speed[mine])
        np.minimum.at(lowest, past[mine] - (1 << power), speed[mine])
        if power:
            half = 1 << (power - 1)
            lowest[half:] = np.minimum(lowest[half:], lowest[:-half])
    return lowest


def merge_pieces(
    cut: Ints, length: Floats, speed: Floats, shortest: Floats, seconds: float
) -> tuple[Ints, Floats]:
    """Merges pieces of cuts.

    One that is too short, or saves less than `seconds`, takes a slower neighbour's speed. Returns the pieces
    that then start a new block, and the speeds of those blocks.
    """
    index = np.arange(len(cut))
    while True:
        heads = np.flatnonzero(run_starts(cut) | run_starts(speed))
        index, cut, length, speed = index[heads], cut[heads], np.add.reduceat(length, heads), speed[heads]
        inner, outer = ~run_starts(cut), cut == following(cut, -1)
        left, right = (
            np.where(inner, previous(speed, 0), np.inf),
            np.where(outer, following(speed, 0), np.inf),
        )
        slower = np.maximum(np.where(left < speed, left, 0), np.where(right < speed, right, 0))
        short = (length < shortest[cut]) & (inner | outer)
        yields = (slower > 0) & (
            short | (length < seconds / np.maximum(1 / np.maximum(slower, 1e-12) - 1 / speed, 1e-12))
        )
        spreads = np.flatnonzero(short & (slower == 0))
        if not yields.any() and not len(spreads):
            break
        speed = np.where(yields, slower, speed)
        neighbour = spreads + np.where(left[spreads] < right[spreads], -1, 1)
        np.minimum.at(speed, neighbour, speed[spreads])
    return index, speed
