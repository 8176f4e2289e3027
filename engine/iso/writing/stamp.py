"""The comment that marks a corrected program and records the conditions.

Its form is `(PRECUT 1: TEMP 30C, MATERIAL 6061, FANUC-MILL)`, where 1 is the version of the form.
"""

import re

import numpy as np

from ...common.findings import Finding
from ..interpreting.program import Program
from ..reading.source import Source

_STAMP = re.compile(rb"\( *PRECUT +\d+ *:")
_LONGEST = 200  # LinuxCNC reads 255 characters of a line


def find_stamp(source: Source) -> Finding | None:
    data = source.data.upper() if b"ecut" in source.data else source.data
    found = _STAMP.search(data) if b"PRECUT" in data else None
    if found is None:
        return None
    message = (
        "precut has already corrected this program, and correcting it again would double the correction."
    )
    return source.finding(source.line_at(found.start()), message, "Start from the original program.")


def stamp_text(conditions: list[str]) -> bytes:
    """Writes the stamp, in characters that every control takes in a comment."""
    text = re.sub(r"[^A-Z0-9 .,=+-]", "-", ", ".join(conditions).upper())
    return f"(PRECUT 1: {text[:_LONGEST]})".encode("ascii")


def stamp_line(program: Program) -> int:
    """Finds the stamp's place: after the tape mark and the program number, where a control keeps a comment
    with its program.
    """
    structure = program.structure
    has_code = structure.active & (np.diff(program.listing.first_word) > 0)
    code = int(has_code.argmax()) if has_code.any() else len(program.source)
    openers = [line for line in (*program.listing.tape_marks, *structure.headers) if line <= code]
    return max(openers) + 1 if openers else 0
