"""The programs that a command line names."""

import os
from pathlib import Path

from ..engine.common.findings import refusal

# Folders also hold set-up sheets and models. Any other file is tried, since many programs have no suffix.
_NOT_PROGRAMS = {
    ".pl", ".py", ".toml", ".json", ".md", ".csv", ".tsv", ".html", ".pdf", ".png", ".jpg", ".jpeg", ".zip",
    ".stl", ".obj", ".3mf", ".step", ".stp", ".dxf", ".doc", ".docx", ".xls", ".xlsx", ".db", ".ini",
}  # fmt: skip


def programs_in(names: list[Path], skip: Path | None = None) -> list[tuple[Path, Path]]:
    """Each program, and its path below an output folder. `skip` is a folder not to search."""
    programs = []
    for name in names:
        if not os.path.isdir(name):
            programs.append((name, Path(name.name)))
            continue
        inside = skip is not None and name.resolve() in skip.resolve().parents
        found = [
            (path, path.relative_to(name))
            for path in sorted(name.rglob("*"))
            if path.is_file() and path.suffix.lower() not in _NOT_PROGRAMS
            if not any(part.startswith(".") for part in path.relative_to(name).parts)
            if not (inside and skip and path.resolve().is_relative_to(skip.resolve()))
        ]
        if not found:
            raise refusal("The folder holds no programs.", "Check its name.", str(name))
        programs += found
    return programs
