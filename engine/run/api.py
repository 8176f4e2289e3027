"""The functions that programs call. `program` is a path, or the program's own bytes."""

from collections.abc import Callable

from ..common.files import FilePath
from ..common.findings import Finding, Refused, in_order
from ..iso.inspection import inspect_program
from ..iso.reading.source import Source
from ..iso.written_block import find_line
from ..job.job import Job
from .explanation import Explanation, explain_line
from .pipeline import Request, finished, process
from .result import Result

Progress = Callable[[float], None] | None  # is told the share that is done


def correct(program: FilePath | bytes, job: Job, *, stamp: bool = True, progress: Progress = None) -> Result:
    """Corrects a program and checks the result, or raises `Refused`. Writes nothing."""
    return Result(finished(Source.of(program), job, Request("correct", stamp=stamp, progress=progress)))


def explain(
    program: FilePath | bytes, line: int | str, job: Job, *, progress: Progress = None
) -> Explanation:
    """Why `correct` changes a line or leaves it. `line` counts from 1, or is a sequence number: "N120"."""
    outcome = finished(Source.of(program), job, Request("correct", explains=True, progress=progress))
    return explain_line(outcome, find_line(outcome.program.listing, line))


def check(program: FilePath | bytes, job: Job | None = None, *, progress: Progress = None) -> list[Finding]:
    """All findings, by line. Raises `Refused` only where the file or the job itself is at fault."""
    source = Source.of(program)
    try:
        outcome = process(source, job or Job(), Request("check", progress=progress))
    except Refused as refused:
        findings = list(refused.findings)
    else:
        findings = [*outcome.findings, *inspect_program(outcome.program)]
        # A rule that fails while correcting must not hide the blocks that are refused.
        if outcome.corrections and any(error.file == source.name for error in outcome.errors):
            return in_order(findings)
    if faults := [f for f in findings if f.severity == "error" and f.file != source.name]:
        raise Refused(*faults)
    return in_order(findings)
