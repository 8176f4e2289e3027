"""`precut calibrate`."""

from contextlib import ExitStack
from pathlib import Path
from typing import Annotated

import typer

from ..engine.common.files import atomic_file
from ..engine.common.findings import refusal
from .printing import as_line, refusals_reported, say, say_json


def calibrate_command(
    table: Annotated[
        Path, typer.Argument(metavar="MEASUREMENTS.csv", help="Columns temp, axis, nominal and measured.")
    ],
    output: Annotated[
        Path | None, typer.Option("-o", "--output", metavar="MODULE.pl", help="Write a module for --rules.")
    ] = None,
    plot: Annotated[
        Path | None, typer.Option(metavar="FILE", help="Draw the fit: .png, .svg or .pdf.")
    ] = None,
    rules: Annotated[
        list[Path] | None,
        typer.Option(metavar="FILE.pl", help="Rules of your own, such as significance_level/1. Repeats."),
    ] = None,
    as_json: Annotated[bool, typer.Option("--json", help="Print JSON.")] = False,
) -> None:
    """Fit each axis's growth with temperature to measured test cuts."""
    # Imported here, so that the other commands do not wait for it.
    from ..engine.calibration import calibrate, module_text, plot_image, report_data, report_text

    with refusals_reported():
        calibration = calibrate(table, rules or ())
        files = []
        if output:
            if output.suffix.lower() != ".pl":
                raise refusal("The name of a module ends in .pl.", "Choose another name.", str(output))
            files.append((output, module_text(calibration).encode()))
        if plot:
            files.append((plot, plot_image(calibration, str(plot))))
        with ExitStack() as stack:  # neither file appears unless both can be written
            for path, content in files:
                stack.enter_context(atomic_file(path, [table, *calibration.rule_files])).write(content)
    for finding in calibration.findings:
        say(as_line(finding), err=True)
    if as_json:
        say_json(report_data(calibration))
    else:
        say(report_text(calibration))
    if output:
        if proven := [fit.axis.upper() for fit in calibration.axes if fit.proven]:
            say(f"Wrote {output}, which corrects {', '.join(proven)}. Load it with --rules.", err=True)
        else:
            say(f"{output}: warning: No scale is proven, so this module corrects nothing.", err=True)
