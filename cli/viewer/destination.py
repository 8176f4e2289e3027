"""Where Save writes. All names come from the command line, never from the page."""

import itertools
import os
from collections.abc import Sequence
from pathlib import Path

from ...engine.common.files import FilePath, same_file, write_file
from ...engine.common.findings import refusal
from ...engine.job.job import Job, files_of


class Destination:
    """A file that the user named, or else the first free name like `wanted`."""

    def __init__(self, wanted: Path, inputs: Sequence[FilePath], *, is_named: bool) -> None:
        self._wanted, self._inputs = wanted, inputs
        self._own = wanted if is_named else None
        if is_named:
            check_output(wanted, inputs)

    @property
    def path(self) -> Path:
        numbered = (with_tag(self._wanted, str(number)) for number in itertools.count(2))
        names = itertools.chain([self._wanted], numbered)
        return self._own or next(name for name in names if not os.path.lexists(name))

    def write(self, data: bytes) -> Path:
        path = self.path
        write_file(path, data, protect=self._inputs)
        self._own = path
        return path


def inputs_of(program: Path, job: Job, target: FilePath | None) -> list[FilePath]:
    return [program, *files_of(job), *([target] if target else [])]


def with_tag(path: Path, tag: str) -> Path:
    return path.with_name(f"{path.stem}-{tag}{path.suffix}")


def check_output(path: Path, inputs: Sequence[FilePath]) -> None:
    """Refuses now what would otherwise be refused only after the work is done."""
    if any(same_file(path, name) for name in inputs):
        raise refusal("This is an input file, which is never overwritten.", "Choose another name.", str(path))
    if os.path.isdir(path) or not os.path.isdir(path.parent):
        raise refusal("No file can be written here.", "Name a file in a folder that exists.", str(path))
