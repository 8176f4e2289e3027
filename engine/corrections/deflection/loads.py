"""Which cuts the deflection rules apply to, and what those rules are told of each."""

from dataclasses import dataclass

import numpy as np

from ...common.arrays import Flags, Floats, Ints
from ...common.findings import Finding, Refused
from ...iso.interpreting.feeds import feeds_mm_min, spindle_rpm
from ...iso.interpreting.program import Program
from ...knowledge.prolog import Term
from ...knowledge.proof import sentence
from ...toolpath.compensation import tool_of_step
from ...toolpath.path import TINY_MM, Path
from ...toolpath.slowing import may_be_slowed

_COMPENSATION = ("compensation_off", "left", "right")


@dataclass(frozen=True)
class Load:
    """Cuts that are alike to the rules."""

    tool: int
    turns: bool  # a lathe tool, so that it is the bar that bends
    facts: list[Term]
    rows: Ints


def find_loads(
    program: Program, path: Path, engagement: Floats | None = None
) -> tuple[list[Load], list[Finding]]:
    """`engagement` is the depth and width of each row's cut, where the stock is known."""
    knowledge, step = program.dialect.knowledge, program.moves[path.source]
    shapes = dict(reversed(knowledge.ask("tool_data", None, "shape", None)))
    tool, lathe = tool_of_step(program)[step], bool(knowledge.ask("trait", "lathe"))
    travels = (np.abs(path.end - path.start) > TINY_MM) | ~path.travel_known
    sideways: Flags = path.is_arc | (travels[:, 2] if lathe else travels[:, 0] | travels[:, 1])
    cuts = sideways & may_be_slowed(program, path)
    described = np.isin(tool, list(shapes))
    findings = _undescribed(program, step, tool, cuts & ~described, refuse=not (cuts & described).any())
    kinds = [number for number, shape in shapes.items() if (shape == "turn") == lathe and shape != "drill"]
    rows = np.flatnonzero(cuts & np.isin(tool, kinds))
    if lathe and (cycles := program.having("plain_points")).any():
        message = (
            "The control makes the passes of a lathe cycle itself, so they are not corrected for bending."
        )
        findings.append(
            program.finding(
                int(cycles.argmax()), message, "Write the finishing pass as plain moves.", "warning"
            )
        )
    if (cuts & described).any() and not len(rows):
        remedy = "Describe a lathe tool as N=turn,force=... and a milling tool as N=flat:10,stickout=..."
        raise Refused(
            program.finding(
                step[(cuts & described).argmax()],
                "No tool of the job is one whose cut precut can estimate here.",
                remedy,
            )
        )

    side = program.each(
        lambda s: _COMPENSATION.index(s.modes.get("compensation", "compensation_off")), step[rows], float
    )
    columns = [
        tool[rows],
        side,
        *(column[path.source[rows]] for column in (feeds_mm_min(program), spindle_rpm(program))),
    ]
    columns += [] if engagement is None else list(engagement[rows].T)
    cases, index = np.unique(np.nan_to_num(np.column_stack(columns), nan=-1), axis=0, return_inverse=True)
    order = np.argsort(index.ravel(), kind="stable")
    groups = np.split(rows[order], np.cumsum(np.bincount(index.ravel(), minlength=len(cases)))[:-1])
    loads = [
        Load(int(case[0]), lathe, _facts(*case[1:]), group)
        for case, group in zip(cases.tolist(), groups, strict=False)
    ]
    return sorted(loads, key=lambda load: load.rows[0]), findings


def _facts(side: float, feed: float, rpm: float, *engagement: float) -> list[Term]:
    facts: list[Term] = [("mode", "compensation", _COMPENSATION[int(side)])]
    facts += [(name, value) for name, value in (("feed", feed), ("rpm", rpm)) if value > 0]
    return facts + ([("engagement", *engagement)] if engagement and min(engagement) >= 0 else [])


def _undescribed(program: Program, step: Ints, tool: Floats, cuts: Flags, refuse: bool) -> list[Finding]:
    findings = []
    for number, first in zip(*np.unique(np.nan_to_num(tool[cuts], nan=-1), return_index=True), strict=True):
        name = f"Tool {number:g} is not described" if number >= 0 else "No T word says which tool cuts here"
        remedy = (
            f"Give --tool {max(number, 1):g}=SHAPE:DIAMETER,stickout=MM,..."
            if number >= 0
            else "Add the tool change, or describe one tool only."
        )
        message = f"{name}, so its bend cannot be worked out."
        findings.append(program.finding(step[cuts][first], message, remedy, "error" if refuse else "warning"))
    return findings


def answers_for(program: Program, path: Path, loads: list[Load], predicate: str) -> list[float]:
    """The rules' number for each load. Where they have none, what they lack is asked for by name."""
    knowledge = program.dialect.knowledge
    goals = [(load.facts, (predicate, load.tool, None)) for load in loads]
    values = []
    for load, (facts, _), found in zip(loads, goals, knowledge.ask_each(goals), strict=True):
        lacking = (
            knowledge.ask("lacks", load.tool, None, None, block=facts) if not found or load.turns else []
        )
        if lacking or not found:
            names = (
                ", ".join(dict.fromkeys(sentence(what) for what, _ in lacking))
                or "data that a rule file asks for"
            )
            remedy = " ".join(dict.fromkeys(sentence(remedy) for _, remedy in lacking))
            step = program.moves[path.source[load.rows[0]]]
            raise Refused(program.finding(step, f"To work out the bend, precut needs {names}.", remedy))
        values.append(float(found[0][0]))
    return values


def load_of(loads: list[Load], rows: Ints) -> Load | None:
    return next((load for load in loads if np.isin(rows, load.rows).any()), None)
