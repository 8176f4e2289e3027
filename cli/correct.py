"""`precut correct`."""

import json
import os
import sys
from contextlib import ExitStack
from pathlib import Path
from typing import Annotated

import typer

from ..engine import Job, correct
from ..engine.common.files import atomic_file
from ..engine.common.findings import refusal
from ..engine.job.job import files_of
from ..engine.run.pipeline import check_job
from .batch import Wanted, correct_all
from .job_options import with_job
from .printing import REFUSED, as_line, say
from .programs import programs_in
from .progress import with_progress
from .prompts import asking


@with_job
def correct_command(
    programs: Annotated[
        list[Path], typer.Argument(metavar="PROGRAM...", help="Programs, or folders of them.")
    ],
    output: Annotated[
        str | None,
        typer.Option(
            "-o", "--output", metavar="OUT", help="The file to write, or a folder. Default: standard output."
        ),
    ] = None,
    diff: Annotated[bool, typer.Option("--diff", help="Show the changed lines.")] = False,
    report: Annotated[Path | None, typer.Option(metavar="FILE.json", help="Record every change.")] = None,
    no_stamp: Annotated[
        bool, typer.Option("--no-stamp", help="Leave out the comment with the conditions.")
    ] = False,
    *,
    job: Job,
) -> None:
    """Correct programs, changing only the numbers that must change."""
    wanted = Wanted(not no_stamp, diff, report is not None)
    several = len(programs) > 1 or os.path.isdir(programs[0])
    if several and output is None:
        raise refusal("Several programs need a folder to go to.", "Give -o FOLDER.")
    if output is not None and several:
        _correct_several(programs_in(programs, Path(output)), Path(output), job, wanted, report)
        return
    if output is not None and (os.path.isdir(output) or output.endswith(("/", os.sep))):
        output = os.path.join(output, programs[0].name)
    _correct_single(programs[0], output, job, wanted, report)


def _correct_single(program: Path, output: str | None, job: Job, wanted: Wanted, report: Path | None) -> None:
    result = asking(job, lambda job: with_progress("Correcting", correct, program, job, stamp=wanted.stamp))
    inputs = [program, *files_of(job)]
    if report and output and os.path.realpath(report) == os.path.realpath(output):
        raise refusal("The report and the program cannot share a file.", "Choose another name.", output)
    with ExitStack() as files:  # both files appear, or neither
        if report:
            files.enter_context(atomic_file(report, inputs)).write(_as_json(result.report()))
        if output:
            files.enter_context(atomic_file(output, inputs)).write(result.output)
        else:
            sys.stdout.buffer.write(result.output)
            sys.stdout.buffer.flush()
    if wanted.diff:
        say(result.diff().removesuffix("\n"), err=output is None)
    for line in (*map(as_line, result.findings), *result.summary):
        say(line, err=True)


def _correct_several(
    programs: list[tuple[Path, Path]], folder: Path, job: Job, wanted: Wanted, report: Path | None
) -> None:
    job = asking(job, check_job)
    refused, reports = 0, []
    with ExitStack() as files:
        kept = [*files_of(job), *(path for program, name in programs for path in (program, folder / name))]
        record = files.enter_context(atomic_file(report, kept)) if report else None
        for done in correct_all(programs, folder, job, wanted):
            refused += done.refused
            reports.append(done.report)
            if done.diff:
                say(done.diff.removesuffix("\n"))
            say("\n".join(done.messages), err=True)
        if record:
            record.write(_as_json({"programs": reports}))
    say(f"{len(programs) - refused} corrected, {refused} refused.", err=True)
    if refused:
        raise typer.Exit(REFUSED)


def _as_json(data: object) -> bytes:
    return json.dumps(data, indent=1).encode("ascii") + b"\n"
