"""Reading whole files with clear errors, and writing them all or not at all."""

import os
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import BinaryIO

from .findings import refusal

FilePath = str | os.PathLike[str]


def read_file(path: FilePath, limit_bytes: int) -> bytes:
    name = os.fspath(path)
    try:
        with open(name, "rb") as file:
            data = b"" if os.fstat(file.fileno()).st_size > limit_bytes else file.read(limit_bytes + 1)
            if len(data) > limit_bytes or (not data and file.read(1)):
                raise refusal(f"The file is larger than {limit_bytes // 10**6} MB.", "Split it.", name)
            return data
    except FileNotFoundError:
        raise refusal("There is no such file.", "Check the name and the folder.", name) from None
    except IsADirectoryError:
        raise refusal("This is a folder.", "Name a file in it.", name) from None
    except OSError as error:
        raise refusal(f"The file cannot be read: {error.strerror}.", "Check its permissions.", name) from None


def same_file(first: FilePath, second: FilePath) -> bool:
    try:
        return os.path.samefile(first, second)
    except OSError:
        return os.path.realpath(first) == os.path.realpath(second)


@contextmanager
def atomic_file(path: FilePath, protect: Iterable[FilePath] = ()) -> Iterator[BinaryIO]:
    """A file that takes its name only once it is whole, and never replaces one in `protect`."""
    name = os.fspath(path)
    if any(same_file(name, kept) for kept in protect):
        raise refusal("This is an input file, which is never overwritten.", "Choose another name.", name)
    target = Path(os.path.realpath(name))
    scratch = target.with_name(f".precut-{os.urandom(6).hex()}.tmp")
    try:
        if os.path.exists(name) and not os.path.isfile(name):  # a pipe or a device cannot be replaced
            with open(name, "wb") as stream:
                yield stream
            return
        try:
            with open(scratch, "xb") as file:
                yield file
                file.flush()
                os.fsync(file.fileno())
            os.replace(scratch, target)
        finally:
            scratch.unlink(missing_ok=True)
    except OSError as error:
        remedy = "Choose a file name in a folder that exists and is writable."
        raise refusal(f"The file cannot be written: {error.strerror}.", remedy, name) from None


def write_file(path: FilePath, data: bytes, protect: Iterable[FilePath] = ()) -> None:
    with atomic_file(path, protect) as file:
        file.write(data)
