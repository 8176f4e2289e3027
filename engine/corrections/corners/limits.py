"""Asks the rules for the feed limits of corners and arcs, once for each distinct angle and radius."""

from dataclasses import dataclass

import numpy as np

from ...common.arrays import Floats, Ints, following, previous, rounded_to_digits
from ...knowledge.knowledge import Knowledge
from ...toolpath.geometry.chains import Chains
from ...toolpath.geometry.speed_profile import Slopes, crowded_speeds

_WEIGHT_STEPS = 256


@dataclass(frozen=True)
class Allowed:
    """For each cut, the turn or radius that the rules were asked about, and their lowest answer."""

    size: Floats
    feed_mm_min: Floats  # infinite where no rule sets a limit


@dataclass(frozen=True)
class Limits:
    """By cut. Speeds are in mm/s, and infinite where there is no limit."""

    corner: Allowed  # at its junction, were no other near
    arc: Allowed
    at_junction: Floats
    along: Floats


def speed_limits(rules: Knowledge, chains: Chains, speed: Floats, seconds: float) -> Limits:
    heads = np.flatnonzero(~chains.joined)
    fastest = np.repeat(np.maximum.reduceat(speed, heads), np.diff(heads, append=len(chains)))
    turn_deg = np.where(chains.turn_deg > rules.required("least_turn"), chains.turn_deg, np.nan)
    corner = _lowest(rules, "corner_feed", turn_deg, larger_is_worse=True)
    arc = _lowest(rules, "arc_feed", chains.radius, larger_is_worse=False)
    junction, on_arc = np.minimum(fastest, corner.feed_mm_min / 60), arc.feed_mm_min / 60
    if rules.value("corner_tolerance") is not None:
        # Starting from the arcs' own speeds spares a tangent junction the passes and the ladder.
        filled = np.where(chains.length > on_arc * seconds / 4, on_arc, np.inf)
        junction = np.minimum(junction, np.minimum(filled, previous(filled, np.inf)))
        weights = rules.consult("corner_weight", np.arange(_WEIGHT_STEPS) / (2 * _WEIGHT_STEPS)).value
        junction = crowded_speeds(chains, junction, _slopes(rules, turn_deg), on_arc, weights, seconds)
        if not junction.all():
            turn = float(chains.turn_deg[junction.argmin()])
            raise rules.bad_answer(
                ("corner_error", turn, 1, None), "lets no feed hold the tolerance where corners crowd"
            )
        if rules.ask("shop_defines", "corner_error") and not rules.ask("shop_defines", "tolerance_feed"):
            for side in (speed, previous(speed, np.nan)):
                _try_formula(rules, corner.size, np.where(chains.joined, np.minimum(junction, side), np.nan))
    junction[~chains.joined | (junction >= fastest)] = np.inf
    if rules.ask("shop_defines", "arc_feed"):  # its limit may have any cause, so it holds on every arc
        return Limits(corner, arc, junction, on_arc)
    # A short arc lies within the stretches of its two junctions, which have counted it.
    ends = np.where(chains.joined, np.minimum(junction, fastest), 0)
    return Limits(corner, arc, junction, np.maximum(on_arc, np.minimum(ends, following(ends, 0))))


def _try_formula(rules: Knowledge, turn_deg: Floats, speed: Floats) -> None:
    """Refuses a shop's formula that fails at a speed which is run, though the search passed over it."""
    feed = np.floor(speed * 600 + 1e-6) / 10
    shares = rules.consult_if_known("tolerance_share", turn_deg, np.where(feed > 0, feed, np.nan))
    if shares and (missed := np.flatnonzero(shares.value > 1 + 1e-4)).size:
        turn, tried = float(turn_deg[missed[0]]), float(feed[missed[0]])
        complaint = (
            f"misses the tolerance for a turn of {turn:g}° at {tried:g} mm/min, but not at higher feeds; "
            "let it give the worst miss up to each feed"
        )
        raise rules.bad_answer(("corner_error", turn, tried, None), complaint)


def _slopes(rules: Knowledge, turn_deg: Floats) -> Slopes:
    """How fast each corner uses up the tolerance as the speed rises."""
    holding = _lowest(rules, "tolerance_feed", turn_deg, larger_is_worse=True)
    limit = holding.feed_mm_min / 60
    if rules.ask("error_in_step_with_feed"):
        slope = 1 / limit
        return lambda junctions, _: slope[junctions]

    def ask(junctions: Ints, speed: Floats) -> Floats:
        turns, share = ~np.isnan(turn_deg[junctions]), np.zeros(len(junctions))
        feeds = rounded_to_digits(speed[turns] * 60, upwards=True)
        share[turns] = rules.consult("tolerance_share", holding.size[junctions[turns]], feeds).value
        # The feed was rounded up to ask, which must not tip a corner that just holds the tolerance.
        return np.where(speed <= limit[junctions] * (1 + 1e-9), np.minimum(share, 1), share) / speed

    return ask


def _lowest(rules: Knowledge, predicate: str, sizes: Floats, larger_is_worse: bool) -> Allowed:
    """Asks about each finite size, rounded to three digits to keep the questions few."""
    rows = np.flatnonzero(np.isfinite(sizes))
    if not len(rows):
        return Allowed(np.broadcast_to(np.nan, len(sizes)), np.broadcast_to(np.inf, len(sizes)))
    found = Allowed(np.full(len(sizes), np.nan), np.full(len(sizes), np.inf))
    # Only the shipped formulas are known to be worse on one side, so a shop's are asked on both.
    both = any(rules.ask("shop_defines", name) for name in (predicate, "tolerance_feed", "corner_error"))
    for upwards in (not larger_is_worse, larger_is_worse) if both else (larger_is_worse,):
        asked = rounded_to_digits(sizes[rows], upwards)
        feeds = _lowest_answers(rules, predicate, asked)
        lower = feeds <= found.feed_mm_min[rows]
        found.size[rows[lower]], found.feed_mm_min[rows[lower]] = asked[lower], feeds[lower]
    return found


def _lowest_answers(rules: Knowledge, predicate: str, sizes: Floats) -> Floats:
    distinct = np.unique(sizes)
    goals = [(predicate, size, None) for size in distinct.tolist()]
    lowest = []
    for goal, answers in zip(goals, rules.ask_each([([], goal) for goal in goals]), strict=True):
        lowest.append(min((feed for (feed,) in answers), default=np.inf))
        if lowest[-1] <= 0:
            raise rules.bad_answer(goal, "allows no feed above zero")
    return np.array(lowest, dtype=float)[np.searchsorted(distinct, sizes)]
