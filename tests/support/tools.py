"""The programs that the tests and the benchmark need besides precut. `./run` provides them."""

import os
import shutil
from pathlib import Path

# Tools 1 to 99, with no length and almost no diameter.
_THIN_TOOLS = "".join(f"T{number} P{number} D0.0001 Z0\n" for number in range(1, 100))


class MissingTool(RuntimeError):
    """Fails a test. A skip would let the run pass with nothing judged."""


def _find(names, remedy):
    for name in names:
        if found := shutil.which(name):
            return os.path.abspath(found)
    raise MissingTool(f"{names[0]} is not on the PATH. {remedy}")


def find_rs274():
    return _find(
        ["rs274"],
        "Start this with ./run, which unpacks it from Debian's linuxcnc-uspace. "
        "On a system without that package, install LinuxCNC.",
    )


def find_chromium():
    return _find(
        ["chromium", "chromium-browser", "google-chrome"],
        "Start this with ./run, which installs it with apt-get. On another system, install Chromium.",
    )


def find_localedef():
    return _find(["localedef"], "Install the C library's tools: libc-bin on Debian, glibc-common on Fedora.")


def rs274_call(program, scratch, tool_table=None):
    """The keywords for subprocess that make rs274 print a program's moves.

    It keeps state in its home and in its working folder, so calls at the same time each need a `scratch`.
    """
    if tool_table is None:
        tool_table = Path(scratch, "thin.tbl")
        tool_table.write_text(_THIN_TOOLS)
    return {
        "args": [find_rs274(), "-t", os.path.abspath(tool_table), "-g", os.path.abspath(program)],
        "cwd": scratch,
        "env": os.environ | {"HOME": str(scratch)},
    }
