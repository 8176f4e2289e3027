"""NURBS surfaces from the JSON that geomdl exports."""

import json
from typing import Any

import numpy as np

from ...common.arrays import Floats
from ...common.encoding import decode_text
from ...common.findings import refusal
from .nurbs import Patch

_REMEDY = "Write the surfaces with geomdl.exchange.export_json."
_HIGHEST_DEGREE = 30


class _Unfit(Exception):
    pass


def read_patches(data: bytes, name: str) -> list[Patch]:
    try:
        shape = json.loads(decode_text(data, name))["shape"]
        kind, surfaces = shape["type"], list(shape["data"])
    except json.JSONDecodeError as error:
        raise refusal(f"This is not JSON: {error.msg}.", _REMEDY, name, error.lineno) from None
    except (KeyError, TypeError, ValueError, RecursionError):
        raise refusal("This JSON file has no shape in geomdl's form.", _REMEDY, name) from None
    if kind != "surface":
        raise refusal(f"This file holds a shape of type {str(kind)[:20]!r}, not a surface.", _REMEDY, name)
    patches = []
    for number, surface in enumerate(surfaces, 1):
        try:
            patches.append(_patch(surface))
            if (surface.get("trims") or {}).get("data"):
                message = f"Surface {number} is trimmed, and trims cannot be read."
                raise refusal(message, "Export it as STEP or as a mesh.", name)
        except _Unfit as error:
            raise refusal(f"Surface {number} {error}.", _REMEDY, name) from None
        except KeyError as error:
            raise refusal(f"Surface {number} has no {error.args[0]}.", _REMEDY, name) from None
        except (AttributeError, OverflowError, TypeError, ValueError):
            raise refusal(f"Surface {number} has a value of the wrong kind.", _REMEDY, name) from None
    return patches


def _patch(surface: dict[str, Any]) -> Patch:
    sizes = int(surface["size_u"]), int(surface["size_v"])
    points = np.array(surface["control_points"]["points"], dtype=np.float64)
    if points.shape != (sizes[0] * sizes[1], 3) or not (np.abs(points) < 1e12).all():
        raise _Unfit(f"needs {sizes[0]} × {sizes[1]} control points, of three numbers each")
    weights = np.array(surface["control_points"].get("weights", np.ones(len(points))), dtype=np.float64)
    if weights.shape != (len(points),) or not ((weights > 0) & (weights < 1e12)).all():
        raise _Unfit("needs a weight above 0 for each control point")
    knots_u, knots_v = (_knots(surface, way, size) for way, size in zip("uv", sizes, strict=True))
    return Patch(points.reshape(*sizes, 3), weights.reshape(sizes), knots_u, knots_v)


def _knots(surface: dict[str, Any], way: str, size: int) -> Floats:
    degree = int(surface[f"degree_{way}"])
    if not 1 <= degree <= min(size - 1, _HIGHEST_DEGREE):
        raise _Unfit(f"cannot have degree {degree} in {way} with {size} control points")
    knots = np.array(surface[f"knotvector_{way}"], dtype=np.float64)
    if knots.shape != (size + degree + 1,) or not np.isfinite(knots).all():
        raise _Unfit(f"needs {size + degree + 1} knots in {way}")
    if (np.diff(knots) < 0).any() or knots[degree] == knots[size]:
        raise _Unfit(f"needs knots in {way} that rise")
    scaled: Floats = (knots - knots[degree]) / (knots[size] - knots[degree])
    return scaled
