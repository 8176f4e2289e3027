"""`precut corners`."""

from dataclasses import asdict
from pathlib import Path
from typing import Annotated

import typer

from ..engine import Job
from ..engine.common.findings import refusal
from ..engine.run.corner_report import Corner, CornerReport, one_corner, worst_corners
from .job_options import with_job
from .printing import as_line, say, say_json


@with_job
def corners_command(
    program: Annotated[Path | None, typer.Argument(metavar="[PROGRAM]")] = None,
    angle: Annotated[
        float | None, typer.Option(metavar="DEG", help="The change of direction; 0 is straight on.")
    ] = None,
    feed: Annotated[float | None, typer.Option(metavar="F", help="The feed in mm/min.")] = None,
    as_json: Annotated[bool, typer.Option("--json", help="Print JSON.")] = False,
    *,
    job: Job,
) -> None:
    """Work out one corner's error and feed, or list a program's worst corners."""
    if program is not None and angle is None and feed is None:
        report = worst_corners(program, job)
        for finding in report.findings:
            say(as_line(finding), err=True)
        say_json(asdict(report)) if as_json else say(_program_text(report))
    elif program is None and angle is not None:
        corner = one_corner(angle, feed, job)
        fields = {name: value for name, value in asdict(corner).items() if name != "line"}
        say_json(fields) if as_json else say(_corner_text(corner))
    else:
        raise refusal(
            "Give either a program, or --angle.",
            "For example: precut corners --angle 90 --feed 5000 --accel-time 48",
        )


def _corner_text(corner: Corner) -> str:
    lines = []
    if corner.error_um is not None:
        lines.append(
            f"At F{corner.feed:g}, a turn of {corner.angle:g}° is missed by {corner.error_um:.1f} µm."
        )
    if corner.max_feed is not None:
        lines.append(f"A turn of {corner.angle:g}° allows {corner.max_feed:.3f} mm/min.")
    return "\n".join(lines) or "No rule limits the feed here."


def _program_text(report: CornerReport) -> str:
    rows = [
        f"{c.line:>7}  {c.angle:>7.1f}  {c.feed:>8.1f}  {c.error_um:>9.1f}  "
        f"{'' if c.max_feed is None else f'{c.max_feed:.1f}':>8}"
        for c in report.corners
    ]
    table = ["   line   turn °      feed   error µm  max feed", *rows] if rows else ["No corner is rounded."]
    error = f"Worst simulated error: {report.error_um:.1f} µm before, {report.error_after_um:.1f} µm after."
    return "\n".join(
        [
            *table,
            error,
            f"Cycle time in cuts: {report.time_before_s:,.2f} s before, {report.time_after_s:,.2f} s after.",
        ]
    )
