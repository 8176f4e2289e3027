"""Where a model is put, and whether it is plainly in other units or elsewhere."""

import math
from dataclasses import dataclass

import numpy as np

from ...common.arrays import Floats
from ...common.findings import refusal
from .grid import Box, Point

# The factor, what it suggests, and how much of the stock the model must then fill to leave no doubt.
_UNITS = (
    (25.4, "is probably in inches", 0.4),
    (1000.0, "is probably in metres", 0.1),
    (10.0, "is probably in centimetres", 0.8),
    (1 / 25.4, "was probably converted from inches once too often", 0.4),
    (0.001, "is probably in micrometres", 0.1),
    (0.1, "is probably ten times too large", 0.8),
)
_SNUG = 1.25  # a stock taken from the path's extent may be a little smaller than the part
_SPECK = 1e-3


@dataclass(frozen=True)
class Placement:
    """Applied in this order."""

    scale: float = 1.0
    rotate_z_deg: float = 0.0
    offset: Point = (0.0, 0.0, 0.0)

    def __post_init__(self) -> None:
        if not 0 < self.scale < math.inf:
            raise refusal(f"The model's scale is {self.scale:g}.", "Give a --target-scale above 0.")
        if not all(math.isfinite(value) for value in (self.rotate_z_deg, *self.offset)):
            raise refusal("The model's rotation or offset is not a number.", "Give finite numbers.")

    def apply(self, points: Floats) -> Floats:
        cos, sin = (round(part(math.radians(self.rotate_z_deg)), 15) for part in (math.cos, math.sin))
        turn = self.scale * np.array([[cos, sin, 0], [-sin, cos, 0], [0, 0, 1]])
        placed: Floats = (points.reshape(-1, 3) @ turn + self.offset).reshape(points.shape)
        return placed


def check_fit(name: str, bounds: Box, placement: Placement, stock: Box) -> None:
    model, block = np.array([bounds.low, bounds.high]), np.array([stock.low, stock.high])
    size, room = model[1] - model[0], block[1] - block[0]
    factor, cause = _other_units(size, room)
    shift = _shift((model - placement.offset) * factor + placement.offset, block)
    options = [f"--target-scale {placement.scale * factor:.6g}"] if cause else []
    if shift.any():
        options.append(f"--target-offset {_listed(shift + placement.offset, ',', 4)}")
    if cause:
        message = f"The model measures {_listed(size, ' × ', 4)} and the stock {_listed(room, ' × ', 3)} mm"
        message += f", so the model {cause}."
    else:
        message = f"The model spans {bounds}, which is largely outside the stock, {stock}."
    if options:
        raise refusal(message, f"Give {' '.join(options)}, or correct the stock.", name)


def _listed(values: Floats, between: str, places: int) -> str:
    return between.join(f"{round(value, places) + 0:.10g}" for value in values.tolist())


def _other_units(size: Floats, room: Floats) -> tuple[float, str]:
    shares = size / room
    for factor, cause, fill in _UNITS:
        scaled = shares * factor
        if scaled[:2].max() < fill or scaled[:2].max() > _SNUG:
            continue
        # Thickness tells a small part in a sheet, or one feature of a large plate, from a wrong unit.
        if factor > 1 and scaled[2] > (_SNUG if size.max() > 1 else math.inf):
            continue
        if factor == 1 / 25.4 and 0 < scaled[2] < fill:
            continue
        if factor in (10, 0.1) and not fill <= scaled.min() <= scaled.max() <= _SNUG:
            continue
        return factor, cause
    if not _SPECK < (share := float(shares[:2].max())) < 1 / _SPECK:
        return float(f"{1 / share:.3g}"), "is probably in other units"
    return 1.0, ""


def _shift(model: Floats, block: Floats) -> Floats:
    """What would centre the model and bring its top to the stock's, along the axes where it is astray."""
    overlap = np.minimum(model[1], block[1]) - np.maximum(model[0], block[0])
    most = np.minimum(model[1] - model[0], block[1] - block[0])
    shares = np.maximum(overlap + 1e-3, 0) / (most + 1e-3)  # a flat surface has no thickness to share
    shift = np.zeros(3)
    if shares[0] * shares[1] < 0.6:
        shift[:2] = np.where(shares < 0.99, block.mean(axis=0) - model.mean(axis=0), 0)[:2]
    if shares[2] < 0.6:
        shift[2] = block[1, 2] - model[1, 2]
    return shift
