"""Runs the productions that decide which corrections apply, what is missing and what is implausible."""

import importlib
from dataclasses import dataclass

from ..common.findings import Finding
from ..iso.interpreting.program import Program
from ..iso.survey import program_facts
from ..job.job import Job
from ..knowledge.facts import Apply, Purpose, shipped_productions
from ..knowledge.given import given_facts
from ..knowledge.knowledge import Knowledge
from ..knowledge.productions import Conclusion, fire
from ..knowledge.remarks import remarks_of
from ..knowledge.user_productions import faults_reported, python_files, user_productions
from ..toolpath.draft import Correction


@dataclass(frozen=True)
class Plan:
    corrections: dict[str, Conclusion]  # in the order that they run, each with why
    findings: list[Finding]


def make_plan(job: Job, knowledge: Knowledge, program: Program | None, purpose: str) -> Plan:
    facts = [Purpose(name=purpose), *given_facts(knowledge), *(program_facts(program) if program else ())]
    productions = [*shipped_productions("productions"), *user_productions(job)]
    with faults_reported(python_files(job)):
        conclusions = fire(productions, facts)
    chosen = sorted((c for c in conclusions if isinstance(c.fact, Apply)), key=lambda c: c.fact["order"])
    corrections: dict[str, Conclusion] = {}
    for conclusion in chosen:
        corrections.setdefault(conclusion.fact["correction"], conclusion)
    return Plan(corrections, remarks_of(conclusions, program.source.name if program else None))


def correction_named(name: str) -> type[Correction]:
    module = importlib.import_module(
        f"..corrections.{name.replace('deflection_', 'deflection.')}", __package__
    )
    if hasattr(module, "__path__"):
        module = importlib.import_module(".correction", module.__name__)
    kinds = (
        value for value in vars(module).values() if isinstance(value, type) and issubclass(value, Correction)
    )
    return next(kind for kind in kinds if kind.__module__ == module.__name__)
