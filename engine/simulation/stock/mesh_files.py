"""Triangles from STL, 3MF and glTF data. trimesh is handed bytes, so that it can open nothing else."""

import io
import warnings
import zipfile
from collections.abc import Iterator
from contextlib import contextmanager

import numpy as np

from ...common.arrays import Floats
from ...common.encoding import decode_text
from ...common.findings import Refused, refusal
from .extra import require_extra
from .grid import Point

EXPORT_AGAIN = "Export the model again from the CAD program."
_LARGEST_UNPACKED_BYTES = 10**9
_MM_PER_3MF_UNIT = {
    "micron": 0.001,
    "millimeter": 1,
    "centimeter": 10,
    "inch": 25.4,
    "foot": 304.8,
    "meter": 1000,
}


def read_stl(data: bytes, name: str) -> Floats:
    count = int.from_bytes(data[80:84], "little")
    size = 84 + 50 * count
    if size == len(data) or (count and 0 < len(data) - size < 50):  # some programs pad the end
        require_extra("verify", "trimesh")
        with _reading("STL", name):
            return triangles_of(data[:size], "stl")[0]
    if b"\0" in data[:84] and b"facet" not in data[:4096].replace(b"\0", b"")[5:].lower():
        message = f"This binary STL file should have {size:,} bytes, and has {len(data):,}."
        raise refusal(message, "Copy it again, or export it again from the CAD program.", name)
    return _text_stl(decode_text(data, name).lower(), name)


def _text_stl(text: str, name: str) -> Floats:
    # Read here, since trimesh drops a body that is cut short, and takes "vertex" in a name for a corner.
    corners, loops, closed = [], 0, False
    for line, content in enumerate(text.split("\n"), 1):
        words = content.split()
        if not words:
            continue
        if words[0] == "vertex":
            corners.append(corner_of(words[1:], name, line))
            closed = False
        elif words[0] == "endloop":
            loops += 1
            if len(corners) != 3 * loops:
                raise refusal("This facet does not have three corners.", EXPORT_AGAIN, name, line)
        elif words[0].startswith("endsolid") or words[:2] == ["end", "solid"]:
            closed = True
    if corners and not (closed and len(corners) == 3 * loops):
        raise refusal("This STL file is cut short: it does not end with endsolid.", EXPORT_AGAIN, name)
    return np.array(corners, dtype=np.float64).reshape(-1, 3, 3)


def corner_of(words: list[str], name: str, line: int) -> Point:
    try:
        x, y, z = words
        return float(x), float(y), float(z)
    except ValueError:
        message = f"A corner should be three numbers with decimal points, not {' '.join(words)[:60]!r}."
        raise refusal(message, EXPORT_AGAIN, name, line) from None


def read_3mf(data: bytes, name: str) -> Floats:
    require_extra("verify", "trimesh", "lxml", "networkx")
    with _reading("3MF", name):
        with zipfile.ZipFile(io.BytesIO(data)) as archive:
            if sum(part.file_size for part in archive.infolist()) > _LARGEST_UNPACKED_BYTES:
                raise refusal("This 3MF file unpacks to more than 1 GB.", "Export a coarser mesh.", name)
        triangles, unit = triangles_of(data, "3mf")
        return triangles * _MM_PER_3MF_UNIT[(unit or "millimeter").removesuffix("s")]


def triangles_of(data: bytes, kind: str) -> tuple[Floats, str | None]:
    """Those of every body, each where the file puts it, and the unit that the file names."""
    import trimesh

    scene = trimesh.load(io.BytesIO(data), file_type=kind, force="scene", process=False, skip_materials=True)
    bodies, unit = [np.empty((0, 3, 3))], None
    for node in scene.graph.nodes_geometry:
        matrix, key = scene.graph[node]
        if isinstance(mesh := scene.geometry[key], trimesh.Trimesh) and len(mesh.faces):
            vertices = np.asarray(mesh.vertices) @ matrix[:3, :3].T + matrix[:3, 3]
            bodies.append(vertices[np.asarray(mesh.faces)])
            unit = mesh.metadata.get("units", unit)
    return np.concatenate(bodies), unit


@contextmanager
def _reading(kind: str, name: str) -> Iterator[None]:
    try:
        with warnings.catch_warnings():
            warnings.simplefilter("ignore")
            yield
    except (Refused, MemoryError):
        raise
    except Exception:  # trimesh has no exception of its own for bad data
        raise refusal(f"This file is damaged, or is not {kind}.", EXPORT_AGAIN, name) from None
