"""`precut view`."""

from contextlib import suppress
from pathlib import Path
from typing import Annotated

import typer

from ..engine import Job
from ..engine.simulation.stock.extra import require_extra
from .job_options import with_job
from .printing import say
from .progress import progress_bar
from .verify_options import GridStep, Target, TargetOffset, TargetRotate, TargetScale, Tolerance, setup_of


@with_job
def view_command(
    program: Annotated[Path, typer.Argument(metavar="PROGRAM")],
    target: Target = None,
    target_scale: TargetScale = None,
    target_rotate: TargetRotate = None,
    target_offset: TargetOffset = None,
    grid: GridStep = None,
    tolerance: Tolerance = None,
    output: Annotated[
        Path | None,
        typer.Option("--output", "-o", metavar="FILE", help="Where Save writes. Default: a new name."),
    ] = None,
    port: Annotated[
        int, typer.Option(metavar="N", min=0, max=65535, show_default=False, help="Default: a free one.")
    ] = 0,
    no_browser: Annotated[bool, typer.Option("--no-browser", help="Only print the address.")] = False,
    *,
    job: Job,
) -> None:
    """See the path and the cut in a browser, and edit the program there."""
    require_extra("view", "plotly", "numba", "scipy")
    setup = setup_of(target, target_scale, target_rotate, target_offset, grid, tolerance)
    import threading
    import webbrowser

    from .viewer.server import Server
    from .viewer.session import Session

    with progress_bar("Cutting") as progress:
        session = Session(program, job, setup, output, progress)
    with Server(session, port) as server, suppress(KeyboardInterrupt):
        say(server.url)
        if session.why_no_cut:
            say(f"The cut is not simulated. {session.why_no_cut.message}", err=True)
        say("Ctrl-C stops the viewer.", err=True)
        if not no_browser:
            # Some browsers do not return until they are closed.
            threading.Thread(target=webbrowser.open, args=(server.url,), daemon=True).start()
        server.run()
    if session.is_unsaved:
        say("The last edits were not saved.", err=True)
