"""Finds the machine that a job names."""

from dataclasses import dataclass
from pathlib import Path

from ..common.findings import refusal
from ..job.job import Job
from .discovery import find_rule_file, layers_of
from .knowledge import Knowledge
from .setup import job_rule_files, knowledge_of


@dataclass(frozen=True)
class Machine:
    name: str
    path: Path | None  # None where one of the job's rule files extends a machine


def machine_name(path: Path) -> str:
    return path.stem.replace("_", "-")


def named_machine(job: Job) -> Machine | None:
    if job.machine is not None:
        path = find_rule_file(job.machine)
        if not any(file.about("axis_letter") for file in layers_of([*job_rule_files(job), path])):
            remedy = "Start it with a line such as extends(fanuc_mill), or load it with --rules."
            raise refusal("This rule file does not say which control the machine has.", remedy, str(path), 1)
        return Machine(machine_name(path), path)
    for path in job_rule_files(job):
        if any(file.about("axis_letter") for file in layers_of([path])):
            return Machine(machine_name(path), None)
    return None


def knowledge_without_program(job: Job) -> Knowledge:
    """The rules of a job, with those of its machine if it names one."""
    machine = named_machine(job)
    return knowledge_of(job, machine.path if machine else None)
