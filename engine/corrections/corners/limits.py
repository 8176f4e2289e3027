"""The rules' feed limits for corners and arcs, asked once for each distinct angle and radius."""

from dataclasses import dataclass

import numpy as np

from ...common.arrays import Floats, following, previous
from ...knowledge.knowledge import Knowledge
from ...toolpath.geometry.chains import Chains
from ...toolpath.geometry.speed_profile import crowded_speeds

_STRAIGHT_DEG = 0.01
_WEIGHT_STEPS = 256


@dataclass(frozen=True)
class Limits:
    """In mm/s, by cut; infinite where there is none."""

    alone: Floats  # at its junction, were no other near
    at_junction: Floats
    along: Floats


def speed_limits(knowledge: Knowledge, chains: Chains, speed: Floats, seconds: float) -> Limits:
    heads = np.flatnonzero(~chains.joined)
    fastest = np.repeat(np.maximum.reduceat(speed, heads), np.diff(heads, append=len(chains)))
    alone = corner_feeds(knowledge, "corner_feed", chains.turn_deg) / 60
    arc = arc_feeds(knowledge, chains.radius) / 60
    junction = np.minimum(fastest, alone)
    if knowledge.value("corner_tolerance") is not None:
        modelled = corner_feeds(knowledge, "tolerance_feed", chains.turn_deg) / 60
        # Starting from the arcs' own speeds spares a tangent junction the passes and the ladder.
        filled = np.where(chains.length > arc * seconds / 4, arc, np.inf)
        junction = np.minimum(junction, np.minimum(filled, previous(filled, np.inf)))
        junction = crowded_speeds(chains, junction, modelled, arc, corner_weights(knowledge), seconds)
    junction[~chains.joined | (junction >= fastest)] = np.inf
    # A short arc lies within the stretches of its two junctions, which have counted it.
    ends = np.where(chains.joined, np.minimum(junction, fastest), 0)
    return Limits(alone, junction, np.maximum(arc, np.minimum(ends, following(ends, 0))))


def cautious(values: Floats, upwards: bool, digits: int = 3) -> Floats:
    """To that many significant digits."""
    scale = 10.0 ** (digits - 1 - np.floor(np.log10(values)))
    rounded: Floats = (np.ceil(values * scale - 1e-4) if upwards else np.floor(values * scale + 1e-4)) / scale
    return rounded


def corner_feeds(knowledge: Knowledge, predicate: str, turn_deg: Floats) -> Floats:
    """In mm/min; infinite where no rule sets a limit."""
    feeds, rows = np.full(len(turn_deg), np.inf), np.flatnonzero(turn_deg > _STRAIGHT_DEG)
    feeds[rows] = _lowest(knowledge, predicate, cautious(turn_deg[rows], upwards=True))
    return feeds


def arc_feeds(knowledge: Knowledge, radius_mm: Floats) -> Floats:
    feeds, rows = np.full(len(radius_mm), np.inf), np.flatnonzero(np.isfinite(radius_mm))
    feeds[rows] = _lowest(knowledge, "arc_feed", cautious(radius_mm[rows], upwards=False))
    return feeds


def corner_weights(knowledge: Knowledge) -> Floats:
    shares = (np.arange(_WEIGHT_STEPS) / (2 * _WEIGHT_STEPS)).tolist()
    return np.array(
        [found[0][0] for found in knowledge.ask_each([([], ("corner_weight", s, None)) for s in shares])]
    )


def _lowest(knowledge: Knowledge, predicate: str, values: Floats) -> Floats:
    unique = np.unique(values)
    goals = [(predicate, value, None) for value in unique.tolist()]
    lowest = []
    for goal, answers in zip(goals, knowledge.ask_each([([], goal) for goal in goals]), strict=True):
        feeds = [feed for (feed,) in answers]
        lowest.append(min(feeds, default=np.inf))
        if lowest[-1] <= 0:
            raise knowledge.bad_answer(goal, "gives a feed that is not above zero")
    return np.array(lowest)[np.searchsorted(unique, values)]
