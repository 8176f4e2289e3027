"""`precut verify`."""

from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from ..engine import Job
from ..engine.common.files import write_file
from ..engine.iso.reading.source import Source
from ..engine.run.pipeline import Request
from ..engine.run.simulating import read_for_simulation
from ..engine.simulation.stock.extra import require_extra
from .job_options import with_job
from .printing import FINDINGS, as_line, say, say_json
from .progress import progress_bar
from .verify_options import GridStep, Target, TargetOffset, TargetRotate, TargetScale, Tolerance, setup_of
from .viewer.destination import check_output, inputs_of

if TYPE_CHECKING:
    from ..engine.simulation.stock.verifier import Verification

_SHOWN = 10


@with_job
def verify_command(
    program: Annotated[Path, typer.Argument(metavar="PROGRAM")],
    target: Target = None,
    target_scale: TargetScale = None,
    target_rotate: TargetRotate = None,
    target_offset: TargetOffset = None,
    grid: GridStep = None,
    tolerance: Tolerance = None,
    html: Annotated[
        Path | None, typer.Option(metavar="FILE", help="Also write the viewer's page, as one file.")
    ] = None,
    as_json: Annotated[bool, typer.Option("--json", help="Print JSON.")] = False,
    *,
    job: Job,
) -> None:
    """Simulate the cut, and compare it with the design."""
    setup = setup_of(target, target_scale, target_rotate, target_offset, grid, tolerance)
    from ..engine.simulation.stock.verifier import Verifier

    if html:
        require_extra("view", "plotly")
        check_output(html, inputs_of(program, job, target))
    outcome = read_for_simulation(Source.of(program), job, Request("read", explains=bool(html)))
    verifier = Verifier(setup)
    with progress_bar("Cutting") as progress:
        verification = verifier.run(outcome.program, progress)
    if html:
        from .viewer.report import report_html

        write_file(html, report_html(outcome, verification, verifier.design))
    for line in (*outcome.evidence, *map(as_line, verification.warnings), *verification.notes):
        say(line, err=True)
    say_json(verification.as_dict()) if as_json else say(_as_text(verification, str(program)))
    if not verification.is_clean:
        raise typer.Exit(FINDINGS)


def _as_text(verification: "Verification", name: str) -> str:
    found = []
    for region in verification.regions:
        lines = verification.lines_of(region)
        listed = ", ".join(map(str, lines[1:6])) + (" ..." if len(lines) > 6 else "")
        others = f"; also lines {listed}" if listed else ""
        x, y, _ = region.at
        found.append(
            f"{name}{f':{lines[0]}' if lines else ''}: {region.kind} by {region.depth_mm:.3f} mm, "
            f"over {region.area_mm2:,.2f} mm² at X{x:.2f} Y{y:.2f}{others}"
        )
    groups = (
        found,
        [f"{name}:{line}: a rapid goes through the stock" for line in verification.rapid_hits],
        [f"{name}:{line}: the cut is deeper than the tool's flutes" for line in verification.too_deep],
    )
    text = []
    for group in groups:
        text += group[:_SHOWN]
        if len(group) > _SHOWN:
            text.append(f"... and {len(group) - _SHOWN:,} more; --json lists all.")
    removed = (
        f"Removed {verification.cut.removed_mm3.sum():,.1f} mm³, "
        f"on a grid of {verification.cut.grid.step:g} mm."
    )
    if not verification.is_clean:
        return "\n".join([*text, removed])
    if verification.errors:
        return f"{removed} No findings; the cut is within {verification.tolerance_mm:g} mm of the model."
    return f"{removed} No collisions. Gouges and undercuts were not looked for: give --target."
