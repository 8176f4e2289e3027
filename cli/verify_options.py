"""The options that `verify` and `view` share."""

from collections.abc import Callable
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, TypeVar

import typer

from ..engine.common import quantities
from ..engine.common.findings import refusal
from ..engine.job.tools import positive
from ..engine.simulation.stock.extra import require_extra

if TYPE_CHECKING:
    from ..engine.simulation.stock.verifier import Setup

Value = TypeVar("Value")
Target = Annotated[
    Path | None, typer.Option(metavar="MODEL", help="The design: STL, OBJ, 3MF, STEP or geomdl's JSON.")
]
TargetScale = Annotated[
    str | None, typer.Option(metavar="S", help="Scale the model: 25.4 if it is in inches.")
]
TargetRotate = Annotated[str | None, typer.Option(metavar="DEG", help="Then turn it about Z.")]
TargetOffset = Annotated[str | None, typer.Option(metavar="X,Y,Z", help="Then move it.")]
GridStep = Annotated[
    str | None, typer.Option("--grid", metavar="MM", help="The size of a cell. Default: by the stock.")
]
Tolerance = Annotated[str | None, typer.Option(metavar="MM", help="The error to let pass. Default: 0.05.")]


def _parsed(flag: str, given: str | None, parse: Callable[[object], Value]) -> Value | None:
    try:
        return None if given is None else parse(given)
    except ValueError as error:
        raise refusal(f"{flag} cannot be {given!r}.", str(error)) from None


def setup_of(
    target: Path | None,
    scale: str | None,
    rotate: str | None,
    offset: str | None,
    grid: str | None,
    tolerance: str | None,
) -> "Setup":
    require_extra("verify", "numba", "scipy")
    from ..engine.simulation.stock.target import Placement
    from ..engine.simulation.stock.verifier import Setup

    if target is None and (scale or rotate or offset):
        raise refusal("There is no model to place.", "Give --target MODEL.")
    moved = _parsed("--target-offset", offset, lambda given: quantities.lengths(given, "X,Y,Z"))
    x, y, z = moved or (0, 0, 0)
    placement = Placement(
        _parsed("--target-scale", scale, positive(quantities.number)) or 1.0,
        _parsed("--target-rotate", rotate, quantities.number) or 0.0,
        (x, y, z),
    )
    size = positive(quantities.length)
    return Setup(target, placement, _parsed("--grid", grid, size), _parsed("--tolerance", tolerance, size))
