"""Productions from a Python file. It is not sandboxed, so it is loaded only when the job names it."""

import traceback
from collections.abc import Iterator
from contextlib import contextmanager
from functools import cache
from pathlib import Path
from types import ModuleType

from ..common import limits
from ..common.files import read_file
from ..common.findings import Refused, refusal
from ..job.job import Job
from .facts import productions_in
from .productions import Production


def python_files(job: Job) -> list[str]:
    return [str(name) for name in job.rules if Path(name).suffix == ".py"]


def user_productions(job: Job) -> list[Production]:
    return [
        rule for name in python_files(job) for rule in _load(name, read_file(name, limits.RULE_FILE_BYTES))
    ]


@cache
def _load(name: str, source: bytes) -> list[Production]:
    module = ModuleType(Path(name).stem)
    with faults_reported([name]):
        exec(compile(source, name, "exec"), vars(module))
    if not (found := productions_in(module)):
        raise refusal("The file defines no production.", "Mark a function with @production(...).", name, 1)
    return found


@contextmanager
def faults_reported(names: list[str]) -> Iterator[None]:
    """Turns an exception in these files into a refusal that names the line."""
    try:
        yield
    except Refused:
        raise
    except (Exception, SystemExit) as error:
        if not names:
            raise
        frames = [frame for frame in traceback.extract_tb(error.__traceback__) if frame.filename in names]
        line = frames[-1].lineno if frames else getattr(error, "lineno", None)
        message = f"The Python rule file fails with {type(error).__name__}: {error}."
        raise refusal(
            message, "Correct the file.", frames[-1].filename if frames else names[0], line
        ) from None
