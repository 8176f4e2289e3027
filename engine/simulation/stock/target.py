"""The model of the finished part: reading it, placing it, and turning it into a Z-map."""

import os
from dataclasses import dataclass, replace

import numpy as np

from ...common.arrays import Floats
from ...common.files import FilePath, read_file
from ...common.findings import refusal
from .design import Design
from .grid import Box, Grid, Point
from .mesh_files import EXPORT_AGAIN, read_3mf, read_stl
from .nurbs import Facets, Patch
from .nurbs_file import read_patches
from .obj_file import read_obj
from .placement import Placement, check_fit
from .projection import project
from .raster import mesh_heights
from .step_file import read_step

__all__ = ["Design", "Placement", "Target", "check_placement", "design_of", "load_target"]

_LARGEST_BYTES = 500 * 10**6
_FARTHEST_MM = 1e9
_MESH_READERS = {".stl": read_stl, ".obj": read_obj, ".3mf": read_3mf, ".step": read_step, ".stp": read_step}


@dataclass(frozen=True, eq=False)
class Target:
    name: str
    bounds: Box
    placement: Placement
    triangles: Floats  # [triangle, corner, axis]; of NURBS surfaces, their facets
    surfaces: tuple[tuple[Patch, Facets], ...] = ()


def load_target(path: FilePath, placement: Placement) -> Target:
    name = os.fspath(path)
    suffix = os.path.splitext(name)[1].lower()
    data = read_file(name, _LARGEST_BYTES)
    if suffix not in (*_MESH_READERS, ".json"):
        remedy = "Give a .stl, .obj, .3mf, .step or .stp file, or NURBS surfaces as geomdl's .json."
        raise refusal("This is not a kind of model that precut reads.", remedy, name)
    if not data:
        raise refusal("The file is empty.", EXPORT_AGAIN, name)
    surfaces: tuple[tuple[Patch, Facets], ...] = ()
    with np.errstate(all="ignore"):  # what overflows is refused below
        if suffix == ".json":
            patches = [replace(p, points=placement.apply(p.points)) for p in read_patches(data, name)]
            surfaces = tuple((patch, patch.facets(1 / len(patches))) for patch in patches)
            triangles = np.concatenate([np.empty((0, 3, 3)), *(facets.triangles for _, facets in surfaces)])
        else:
            triangles = placement.apply(_MESH_READERS[suffix](data, name))
    return Target(name, _bounds(triangles, name), placement, triangles, surfaces)


def _bounds(triangles: Floats, name: str) -> Box:
    if not len(triangles):
        raise refusal("No faces are found in this file.", EXPORT_AGAIN, name)
    x, y, z = (triangles[:, :, axis] for axis in range(3))
    low: Point = float(x.min()), float(y.min()), float(z.min())
    high: Point = float(x.max()), float(y.max()), float(z.max())
    if not all(abs(value) < _FARTHEST_MM for value in (*low, *high)):
        raise refusal("A point of the model is not a number, or is absurdly far away.", EXPORT_AGAIN, name)
    if low[0] == high[0] or low[1] == high[1]:
        raise refusal("Seen from above, the model has no area.", "Export it with Z pointing up.", name)
    return Box(low, high)


def check_placement(target: Target, stock: Box) -> None:
    """Refuses a model that is plainly in other units or elsewhere, with the options that would fit it."""
    check_fit(target.name, target.bounds, target.placement, stock)


def design_of(target: Target, grid: Grid) -> Design:
    if target.surfaces:
        top, underside = np.full(grid.shape, -np.inf), np.full(grid.shape, np.inf)
        for patch, facets in target.surfaces:
            project(patch, facets, grid, top, underside)
    else:
        top, underside = mesh_heights(target.triangles, grid)
    if not np.isfinite(top).any():  # or a program would pass with nothing compared
        message = f"The model, which spans {target.bounds}, covers no cell of the stock, {grid.stock}."
        raise refusal(message, "Check --target-scale, --target-offset and --grid.", target.name)
    return Design.of(top, underside, target.triangles, grid)
