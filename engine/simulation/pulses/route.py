"""The moves of a run joined end to end, each with its feed."""

from dataclasses import dataclass, replace

import numpy as np

from ...common.arrays import Flags, Floats, any_axis, last_true, previous
from ...common.findings import Finding, Refused
from ...iso.execution import executed_path
from ...iso.interpreting.dwells import dwell_seconds
from ...iso.interpreting.feeds import feeds_mm_min
from ...iso.interpreting.program import Program
from ...iso.table import table_of
from ...toolpath.path import Kind, Path


@dataclass(frozen=True)
class Route:
    path: Path  # measured from where the machine starts
    feed_mm_min: Floats
    dwelt_s: Floats  # all dwells before each move; one more entry holds the total
    findings: list[Finding]


def find_route(program: Program, rapid_mm_min: float | None) -> Route:
    path = executed_path(program)
    if not len(path):
        return Route(path, np.zeros(0), np.zeros(1), [])
    _refuse_untraceable(program, path)
    steps, findings = program.moves[path.source], _assumptions(program, path)
    dwells = np.cumsum(dwell_seconds(program, _run_of(program, path)))
    feed = np.where(path.is_cut, feeds_mm_min(program)[path.source], np.inf)
    path = _joined(path)
    travels = path.lengths() > 0
    message = "The feed of this move is not known."
    _refuse(program, path, travels & np.isnan(feed), message, "Give F, and S for a feed per revolution.")
    if (rapids := travels & (path.kind == Kind.RAPID)).any():
        feed[rapids] = rapid_mm_min or _rapid_feed(
            program, path, rapids, feed[travels & path.is_cut], findings
        )
    return Route(path.take(travels), feed[travels], np.append(dwells[steps[travels]], dwells[-1]), findings)


def _refuse(program: Program, path: Path, rows: Flags, message: str, remedy: str) -> None:
    if rows.any():
        raise Refused(program.finding(program.moves[path.source[rows.argmax()]], message, remedy))


def _refuse_untraceable(program: Program, path: Path) -> None:
    for rows, message, remedy in (
        (
            table_of(program, path).side != 0,
            "The control offsets this move itself, by an amount that is not in the program.",
            "Give --kerf with the width of the cut.",
        ),
        (
            path.kind == Kind.THREAD,
            "A thread's pulses follow the spindle, not a clock.",
            "Leave the thread out.",
        ),
        (path.kind == Kind.UNSTATED, "No motion code says how fast this move is.", "Add G0 or G1."),
        (
            np.isnan(path.sweep),
            "The circle of this arc is not known.",
            "Move to a known position first, and give a full circle by its centre.",
        ),
        (
            any_axis(~path.travel_known & ~path.end_known) & (path.kind != Kind.DECLARE),
            "Where this move ends is not known.",
            "Move to a known position first.",
        ),
    ):
        _refuse(program, path, rows, message, remedy)


def _run_of(program: Program, path: Path) -> slice:
    bounds = [*(run.first_step for run in program.trace.runs), len(program)]
    index = int(np.searchsorted(bounds, program.moves[path.source[0]], side="right"))
    return slice(bounds[index - 1], bounds[index])


def _assumptions(program: Program, path: Path) -> list[Finding]:
    findings, first = [], int(program.moves[path.source[0]])
    if (guessed := any_axis(~path.travel_known) & (path.kind != Kind.DECLARE)).any():
        step = program.moves[path.source[guessed.argmax()]]
        if not program.lost[first + 1 : step + 1].any():
            findings.append(
                program.finding(step, "The machine is taken to start at the program's origin.", "", "note")
            )
    lost = first + 1 + np.flatnonzero(any_axis(program.lost[first + 1 : _run_of(program, path).stop]))
    if len(lost):
        others = f" and at {len(lost) - 1:,} later blocks" if len(lost) > 1 else ""
        message = f"The machine moves or shifts its coordinates here{others} by an amount that is not known."
        findings.append(
            program.finding(lost[0], message, "The pulses go on from the last position.", "warning")
        )
    return findings


def _joined(path: Path) -> Path:
    """Joins the moves end to end.

    An axis starts at zero, and stays where it was whenever its position is lost.
    """
    end, declares = np.empty_like(path.end), path.kind == Kind.DECLARE
    for axis in range(3):
        known, stated = path.end_known[:, axis], path.end[:, axis]
        blind = np.cumsum(np.where(known, 0, stated - path.start[:, axis]))
        anchor = last_true(known)
        position = np.where(anchor >= 0, stated[anchor] + (blind - blind[anchor]), blind)
        renamed = np.cumsum(np.where(declares, position - previous(position, 0), 0))
        end[:, axis] = (position - renamed)[np.maximum(last_true(~declares), 0)]
    start = previous(end, 0)
    return replace(path, start=start, end=end, centre=path.centre + (start - path.start))


def _rapid_feed(program: Program, path: Path, rapids: Flags, cuts: Floats, findings: list[Finding]) -> float:
    knowledge, step = program.dialect.knowledge, program.moves[path.source[rapids.argmax()]]
    if feed := knowledge.number("rapid_feed"):
        return feed
    message, remedy = "The machine's rapid feed is not known", "Give --rapid, or rapid_feed/1 in a rule file."
    if not len(cuts) or not (feed := knowledge.number("stand_in_rapid", float(cuts.max()))):
        raise Refused(program.finding(step, f"{message}.", remedy))
    findings.append(
        program.finding(step, f"{message}, so rapids are timed at {feed:g} mm/min.", remedy, "note")
    )
    return feed
