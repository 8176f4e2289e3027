"""From a program and a job to checked output: read, plan, correct, write, read back."""

from collections.abc import Callable
from dataclasses import dataclass, field, replace
from typing import Any

from ..common.findings import Finding, Refused, in_order, refuse_on_errors
from ..iso.interpreting.dialect import Dialect
from ..iso.interpreting.program import Program
from ..iso.reading.listing import Listing
from ..iso.reading.source import Source
from ..iso.recognition import possible_machines
from ..iso.writing.selfcheck import SelfCheck
from ..iso.writing.stamp import find_stamp, stamp_text
from ..iso.writing.writer import Written, unchanged, write
from ..job.job import Job
from ..knowledge.machines import Machine, knowledge_without_program
from ..knowledge.setup import knowledge_of
from ..toolpath.draft import Correction, Draft
from .planning import Plan, correction_named, make_plan


@dataclass
class Outcome:
    """As far as the work got on one machine. It is whole unless `findings` holds an error."""

    program: Program
    plan: Plan
    findings: list[Finding]
    corrections: list[Correction] = field(default_factory=list)
    drafts: list[Draft] = field(default_factory=list)  # before each correction and after the last, if kept
    written: Written | None = None
    largest_shift_mm: float = 0.0
    evidence: list[str] = field(default_factory=list)
    seen: Any = None  # what the request's `look` returned

    @property
    def errors(self) -> list[Finding]:
        return [finding for finding in self.findings if finding.severity == "error"]


@dataclass(frozen=True)
class Request:
    purpose: str  # correct, check or read
    stamp: bool = False
    keep_drafts: bool = False
    look: Callable[[Outcome], Any] | None = None  # called before the input's words are given up
    progress: Callable[[float], None] | None = None

    def report(self, share: float) -> None:
        """The shares are about those of the time that each stage takes."""
        if self.progress:
            self.progress(share)


def process(source: Source, job: Job, request: Request) -> Outcome:
    """Raises only where the program cannot be read at all; other refusals are among the findings."""
    listing = Listing(source)
    request.report(0.1)
    machines, evidence = possible_machines(listing, job)
    if len(machines) == 1:
        outcome = _attempt(listing, job, machines[0], request)
    else:
        outcome, machines = _where_all_agree(listing, job, machines, request)
    if job.machine is None and machines[0].path is not None:
        names = " or ".join(machine.name for machine in machines)
        alike = ", which all give this output" if len(machines) > 1 else ""
        outcome.evidence = [f"Machine: {names}{alike}.", *(f"  {line}" for line in evidence)]
    return outcome


def finished(source: Source, job: Job, request: Request) -> Outcome:
    outcome = process(source, job, request)
    refuse_on_errors(outcome.findings)
    return outcome


def check_job(job: Job) -> Job:
    """Refuses a job that is at fault whatever the program."""
    knowledge = knowledge_without_program(job)
    refuse_on_errors(make_plan(job, knowledge, None, "correct").findings)
    return job


def _attempt(listing: Listing, job: Job, machine: Machine, request: Request, name_it: bool = True) -> Outcome:
    knowledge = knowledge_of(job, machine.path)
    program = Program(listing, Dialect(knowledge, machine.name))
    plan = make_plan(job, knowledge, program, request.purpose)
    stamped = find_stamp(listing.source) if plan.corrections or request.purpose != "read" else None
    outcome = Outcome(program, plan, [stamped] if stamped else in_order([*plan.findings, *program.findings]))
    if not outcome.errors:
        try:
            _correct(outcome, request, [machine.name] if name_it else [])
        except Refused as refused:
            outcome.findings += refused.findings
    return outcome


def _correct(outcome: Outcome, request: Request, machine: list[str]) -> None:
    program = outcome.program
    draft = Draft.of(program)
    for index, name in enumerate(outcome.plan.corrections):
        request.report(0.25 + 0.2 * index / len(outcome.plan.corrections))
        correction = correction_named(name)(program, 1 << index)
        outcome.drafts += [draft] * request.keep_drafts
        draft = correction.apply(draft)
        if not request.keep_drafts:
            correction.forget_working()
        outcome.corrections.append(correction)
        outcome.findings += correction.findings
    outcome.drafts.append(draft)
    refuse_on_errors(outcome.findings)
    if not outcome.corrections and not request.stamp:
        outcome.written = unchanged(program)
        return
    conditions = [condition for correction in outcome.corrections for condition in correction.conditions]
    request.report(0.45)
    written = write(program, draft, stamp_text([*conditions, *machine]) if request.stamp else None)
    if request.look:
        outcome.seen = request.look(replace(outcome, written=written))
    program.release()
    request.report(0.65)
    check = SelfCheck(program, draft, written)
    request.report(0.9)
    outcome.largest_shift_mm = check.run()
    outcome.findings += check.findings
    outcome.written = written


def _where_all_agree(
    listing: Listing, job: Job, machines: list[Machine], request: Request
) -> tuple[Outcome, list[Machine]]:
    """A machine that cannot read the program is not its machine. One that only lacks a setting may be."""
    best: Outcome | None = None
    verdicts: dict[Machine, object] = {}
    for machine in machines:
        outcome = _attempt(listing, job, machine, request, name_it=False)
        if all(finding.needs for finding in outcome.program.findings if finding.severity == "error"):
            verdicts[machine] = (
                outcome.written.data
                if outcome.written
                else str(outcome.errors[0]).removeprefix(f"{listing.source.name}:")
            )
        if best is None or _standing(outcome) > _standing(best):
            best = outcome
    assert best is not None
    if len(set(verdicts.values())) > 1 and not any(finding.line is None for finding in best.errors):
        groups: dict[object, list[str]] = {}
        for machine, verdict in verdicts.items():
            groups.setdefault(verdict, []).append(machine.name)
        told = (
            ", ".join(names) + (f" (line {v.rstrip('.')})" if isinstance(v, str) else "")
            for v, names in groups.items()
        )
        message = (
            "The result depends on the machine, and the program does not "
            f"show which it is: {'; or '.join(told)}."
        )
        best.findings.insert(0, Finding(message, "Give --machine.", listing.source.name, needs="machine"))
    return best, list(verdicts) or machines


def _standing(outcome: Outcome) -> tuple[bool, int]:
    unreadable = [finding for finding in outcome.errors if not finding.needs]
    return outcome.written is not None, -len(unreadable)
