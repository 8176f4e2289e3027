"""Lowers the feed until the tool, or the bar, bends no more than the limit."""

import numpy as np

from ...common.arrays import Floats, rounded_to_digits
from ...common.findings import Finding
from ...common.indices import Rows
from ...knowledge.asked import Asked
from ...knowledge.knowledge import Knowledge
from ...toolpath.decisions import Corrected, Decision, counted
from ...toolpath.moves import Moves
from ...toolpath.slowing import slowed
from .bar import Bar
from .loads import Load, consult_each, find_loads

_LEAST_SHARE = 0.001
_HALVINGS = 24


def correct(moves: Moves, rules: Knowledge) -> Corrected:
    limit = rules.consult("deflection_limit")
    engagement, notes = _engagement(moves, rules)
    loads, findings = find_loads(moves, rules, engagement)
    turning = bool(loads) and loads[0].turns
    answers = consult_each(moves, rules, loads, "cutting_force" if turning else "bend")
    bar, bend = Bar(moves, rules, loads) if turning else None, np.zeros(len(moves))
    for load, asked in zip(loads, answers, strict=True):
        bend[load.rows] = asked.value * bar.greatest(load.rows) if bar else asked.value
    if bar:
        findings += bar.findings
        bend[bend > 0] = rounded_to_digits(bend[bend > 0], upwards=True)
    estimate = rules.consult("feed_share", bend).value.astype(float)

    share, decisions = estimate.copy(), []
    # The estimate takes the force to fall with the feed as Kienzle's does, which a shop's formula need not.
    own_formula = any(rules.ask("shop_defines", name) for name in ("cutting_force", "tool_stiffness"))
    for load, asked in zip(loads, answers, strict=True):
        rows = load.rows[np.argsort(-bend[load.rows], kind="stable")]
        if own_formula:
            share[rows] = _checked_shares(
                rules, load, asked, limit.value / np.maximum(bend[rows], 1e-12), estimate[rows]
            )
        used = [asked, *(bar.asked(load.tool, rows) if bar else [])]
        decisions += _decisions(moves, rows, used, bend[rows], estimate[rows], share[rows])
    message = "The rules' force is too high at any feed, so this cut bends beyond the limit."
    findings += moves.blocks.counted_warning(
        moves.step[np.isnan(share)], message, "Take a lighter cut, or use a stiffer tool."
    )

    result = slowed(
        moves,
        np.where(np.isnan(share), estimate, share),
        "This cut bends beyond the limit, and keeps its feed",
    )
    slower = result.moves.path.slowing < moves.path.slowing
    lowered = counted(len(np.unique(moves.line[slower])), "block")
    says = (
        f"Deflection: the greatest bend would be {bend.max(initial=0):.3f} mm, "
        f"and the limit is {limit.value:g} mm; the feed is lowered in {lowered}."
    )
    overview = Decision(says, asked=[limit], stamp=f"DEFLECTION LIMIT {limit.value:g}MM")
    thin = _warn_of_thin_chips(moves, rules, loads, np.where(slower, result.moves.path.slowing, np.nan))
    return result.with_decisions(overview, *notes, *decisions).with_findings(*findings, *thin)


def _engagement(moves: Moves, rules: Knowledge) -> tuple[Floats | None, list[Decision]]:
    """With a stock, the simulation gives each row's depth and width of cut."""
    if rules.value("stock") is None or rules.ask("trait", "lathe") or moves.simulate_stock is None:
        return None, []
    simulated = moves.simulate_stock()
    sizes = np.array(simulated.depth_and_width_mm[moves.line])
    sizes[sizes > 0] = rounded_to_digits(sizes[sizes > 0], upwards=True, digits=2)
    notes = [
        "Deflection: each block's depth and width of cut come from simulating the stock.",
        *simulated.notes,
    ]
    return sizes, [Decision("{note}", values={"note": note}) for note in notes]


def _checked_shares(
    rules: Knowledge, load: Load, programmed: Asked, allowed: Floats, estimate: Floats
) -> Floats:
    """Asks the rules again at the lowered feeds, and lowers them further until the bend is within the limit.

    `allowed` is the share of the programmed bend that each row may keep. NaN is a row that no feed can help.
    """

    def share_left(feed_shares: Floats) -> Floats:
        goal = (*programmed.goal[:-1], None)
        answers = rules.ask_each([(load.facts_at(share), goal) for share in feed_shares.tolist()])
        return np.array([found[0][0] / programmed.value if found else np.inf for found in answers])

    shares, over = estimate.copy(), np.flatnonzero(estimate < 1)
    cases, index = np.unique(np.column_stack([allowed[over], estimate[over]]), axis=0, return_inverse=True)
    most, found = cases[:, 0] * (1 + 1e-9), cases[:, 1].copy()
    left = share_left(found)
    # A force that does not depend on the feed is a measured one, and is that at the programmed feed.
    todo = np.flatnonzero((left > most) & (left != 1))
    low, high = np.full(len(todo), _LEAST_SHARE), found[todo]
    hopeless = share_left(low) > most[todo]
    for _ in range(_HALVINGS if len(todo) else 0):
        middle = (low + high) / 2
        holds = share_left(middle) <= most[todo]
        low, high = np.where(holds, middle, low), np.where(holds, high, middle)
    found[todo] = np.where(hopeless, np.nan, low)
    shares[over] = found[index.ravel()]
    return shares


def _decisions(
    moves: Moves, rows: Rows, used: list[Asked], bend: Floats, estimate: Floats, share: Floats
) -> list[Decision]:
    """One decision for the rows of a load that keep their feed, and one for each way of lowering it."""
    decisions = []
    for chosen, outcome, cites_estimate in (
        (estimate >= 1, "so the feed is left", True),
        ((estimate < 1) & ~(share < estimate), "so it may run at {estimate:.1%} of its feed", True),
        (
            share < estimate,
            "and by the rules' force it is within the limit at {share:.1%} of its feed",
            False,
        ),
    ):
        if chosen.any():
            asked = [own.among(chosen) for own in used]
            if cites_estimate:
                asked.append(Asked(("feed_share", bend[chosen], estimate[chosen])))
            values = {"bend": bend[chosen], "estimate": estimate[chosen], "share": share[chosen]}
            says = f"The bend at the programmed feed is {{bend:.4g}} mm, {outcome}"
            decisions.append(Decision(says, moves.step[rows[chosen]], asked, values))
    return decisions


def _warn_of_thin_chips(moves: Moves, rules: Knowledge, loads: list[Load], share: Floats) -> list[Finding]:
    """Warns once for each tool. `share` is NaN for the rows that are not slowed."""
    cases = [
        (load, own)
        for load in loads
        for own in dict.fromkeys(share[load.rows[~np.isnan(share[load.rows])]].tolist())
    ]
    chips = rules.ask_each([(load.facts_at(own), ("chip", load.tool, None)) for load, own in cases])
    least_mm, warned = rules.required("least_chip"), dict[int, list[Finding]]()
    for (load, own), found in zip(cases, chips, strict=True):
        if found and found[0][0] < least_mm and load.tool not in warned:
            message = (
                f"At the lowered feed the chip is at most {found[0][0]:.4f} mm thick, "
                "too thin to cut: the tool will rub."
            )
            steps = moves.step[load.rows[share[load.rows] == own]]
            warned[load.tool] = moves.blocks.warning(
                steps, message, "Take a lighter cut, or use a stiffer tool."
            )
    return [finding for findings in warned.values() for finding in findings]
