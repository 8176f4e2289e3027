"""Asks the rules what counts as proven, and which readings cannot be right."""

from typing import Literal, cast

from ..common.findings import Finding
from ..job.job import Job
from ..knowledge.facts import Given, shipped_productions
from ..knowledge.productions import fire
from ..knowledge.remarks import remarks_of
from ..knowledge.setup import knowledge_of
from .table import Reading, Table

Cause = Literal["scale", "shift", "both", "unclear", "nothing"]


class Judge:
    def __init__(self, job: Job) -> None:
        self.knowledge = knowledge_of(job, None)
        self.reference_temp = self._number("reference_temp")
        self.level = self._number("significance_level")
        if not 0 < self.level < 1:
            raise self.knowledge.bad_answer(("significance_level", None), "must be between 0 and 1")

    def proven(self, p: float) -> bool:
        return bool(self.knowledge.ask("proven_effect", p))

    def cause(self, p_scale: float | None, p_shift: float | None, p_drift: float, alone: float) -> Cause:
        tests = ("none" if p is None else p for p in (p_scale, p_shift))
        return cast(Cause, self.knowledge.value("drift_cause", *tests, p_drift, alone))

    def faults(self, table: Table) -> list[Finding]:
        sizes = {reading.nominal_mm for reading in table.readings}
        allowed = {size: self._number("largest_miss", size) for size in sizes}
        typos = (r for r in table.readings if abs(r.measured_mm - r.nominal_mm) > allowed[r.nominal_mm])
        return [*_odd_temperatures(table), *(_typo(table, reading) for reading in typos)]

    def _number(self, *goal: str | float) -> float:
        return float(self.knowledge.required(*goal))


def _odd_temperatures(table: Table) -> list[Finding]:
    """The productions that check --temp check the coldest and the warmest cut too."""
    extremes = (pick(table.readings, key=lambda reading: reading.temp) for pick in (min, max))
    facts = [Given(name="temp", value=r.temp, source=table.name, line=r.line) for r in extremes]
    remarks = remarks_of(fire(shipped_productions("productions"), facts), table.name)
    return [remark for remark in remarks if remark.line]


def _typo(table: Table, reading: Reading) -> Finding:
    message = f"{reading.measured_mm:g} mm is too far from the nominal {reading.nominal_mm:g} mm."
    remedy = "Give the whole size, not its error, with the sign and in the unit of the nominal."
    return Finding(message, remedy, table.name, reading.line)
