"""`precut pulses`."""

import sys
from collections.abc import Callable
from pathlib import Path
from typing import Annotated, Any

import typer

from ..engine import Job
from ..engine.common import quantities
from ..engine.common.files import atomic_file
from ..engine.common.findings import refusal
from ..engine.job.job import files_of
from ..engine.run.pulses import PulseTrain, Summary
from ..engine.simulation.pulses.settings import TIMINGS, Settings
from .job_options import with_job
from .printing import as_line, say


@with_job
def pulses_command(
    program: Annotated[Path, typer.Argument(metavar="PROGRAM")],
    blu: Annotated[
        str | None, typer.Option(metavar="MM", help="The basic length unit: one pulse's travel.")
    ] = None,
    output: Annotated[
        Path | None, typer.Option("--output", "-o", metavar="OUT.csv", help="Default: standard output.")
    ] = None,
    rapid: Annotated[str | None, typer.Option(metavar="F", help="The feed of G0, in mm/min.")] = None,
    timing: Annotated[
        str,
        typer.Option(metavar="contour|sqrt2", help="Hold the speed along the contour, or along the steps."),
    ] = "contour",
    *,
    job: Job,
) -> None:
    """List the pulses that a control would send to each axis, as CSV."""
    settings = Settings(
        _parsed("--blu", blu, quantities.length),
        _parsed("--rapid", rapid, quantities.number),
        _parsed("--timing", timing, quantities.choice(*TIMINGS)),
    )
    train = PulseTrain(program, job, settings)
    if output:
        with atomic_file(output, [program, *files_of(job)]) as file:
            summary = train.write(file.write)
    else:
        summary = train.write(sys.stdout.buffer.write)
        sys.stdout.buffer.flush()
    for line in (*map(as_line, summary.findings), *_summary_lines(summary)):
        say(line, err=True)


def _parsed(option: str, text: str | None, parse: Callable[[object], object]) -> Any:
    try:
        return None if text is None else parse(text)
    except ValueError as error:
        raise refusal(f"{option} cannot be {text!r}.", str(error)) from None


def _summary_lines(summary: Summary) -> list[str]:
    steps = ", ".join(f"{axis} {count:,}" for axis, count in zip("XYZ", summary.steps, strict=False))
    limit = (
        "not known (max_pulse_rate/1)" if summary.rate_limit_hz is None else f"{summary.rate_limit_hz:,.0f}"
    )
    microns = summary.deviation_blu * summary.blu_mm * 1000
    return [
        f"Pulses: {summary.pulses:,} of {summary.blu_mm:g} mm ({steps}).",
        f"Peak rate: {summary.peak_rate_hz:,.0f} a second; the machine's limit is {limit}.",
        f"Worst deviation from the path: {summary.deviation_blu:.3f} BLU ({microns:.2f} µm).",
        f"Time: {summary.time_s:,.3f} s.",
    ]
