"""Triangles from a STEP file, by OpenCASCADE."""

import re
import subprocess
import sys
import tempfile
from pathlib import Path

from ...common.arrays import Floats
from ...common.encoding import unpack
from ...common.findings import refusal
from .extra import require_extra
from .mesh_files import EXPORT_AGAIN, triangles_of

_CHORD_MM = 0.004
_TURN_RAD = 0.2
_LONGEST_S = 600
_MM_PER_GLTF_UNIT = 1000
# In a process of its own, since OpenCASCADE prints what it thinks of a file, and can crash on a damaged one.
_CONVERT = f"""
import cascadio
cascadio.step_to_glb("model.step", "model.glb", tol_linear={_CHORD_MM}, tol_angular={_TURN_RAD})
"""
_TEXT_OR_COMMENT = re.compile(rb"'[^']*'|/\*.*?(?:\*/|\Z)", re.DOTALL)
# The ways in which an assembly names the files of its parts, with their short forms.
_OTHER_FILES = re.compile(
    rb"\b(?:DOCUMENT_FILE|DCMFL|PRODUCT_DEFINITION_WITH_ASSOCIATED_DOCUMENTS|PDWAD"
    rb"|APPLIED_EXTERNAL_IDENTIFICATION_ASSIGNMENT|AEIA)\s*\(",
    re.IGNORECASE,
)


def read_step(data: bytes, name: str) -> Floats:
    require_extra("step", "cascadio", "trimesh")
    data = unpack(data, name)[0]
    code = _TEXT_OR_COMMENT.sub(b" ", data)
    if not code.lstrip().startswith(b"ISO-10303-21") or b"END-ISO-10303-21" not in code:
        raise refusal("This file is cut short, or is not STEP.", EXPORT_AGAIN, name)
    if any(_OTHER_FILES.search(text) for text in (data, re.sub(rb"[\r\n]", b"", code))):
        message = "This STEP file refers to other files, which precut does not open."
        raise refusal(message, "Export the part alone, as one file.", name)
    with tempfile.TemporaryDirectory(prefix="precut-") as folder:
        Path(folder, "model.step").write_bytes(data)
        try:
            done = subprocess.run(
                [sys.executable, "-c", _CONVERT],
                cwd=folder,
                stdin=subprocess.DEVNULL,
                capture_output=True,
                timeout=_LONGEST_S,
            )
        except subprocess.TimeoutExpired:
            message = f"This STEP file is not meshed after {_LONGEST_S // 60} minutes."
            raise refusal(message, "Export the part alone, or as STL.", name) from None
        if b"ImportError" in done.stderr:
            raise refusal("cascadio is installed, but does not load.", "Install precut[step] again.", name)
        mesh = Path(folder, "model.glb")
        # OpenCASCADE leaves out what it cannot parse, and only says so.
        if (
            done.returncode
            or b"ERR StepFile" in done.stdout
            or b"ERR StepReaderData" in done.stdout
            or not mesh.exists()
        ):
            raise refusal("This STEP file is damaged, or has no faces.", EXPORT_AGAIN, name)
        # cascadio writes glTF's metres, but keeps Z up.
        return triangles_of(mesh.read_bytes(), "glb")[0] * _MM_PER_GLTF_UNIT
