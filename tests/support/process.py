"""The command line as a process of its own, for tests of its environment. Each call costs about a second."""

import os
import subprocess
import sys
from contextlib import contextmanager


def run_precut(*args, **environment):
    command = [sys.executable, "-m", "precut.cli", *map(str, args)]
    return subprocess.run(
        command, stdin=subprocess.DEVNULL, capture_output=True, env=os.environ | environment, timeout=120
    )


@contextmanager
def viewing(*arguments):
    """Serves the viewer, and gives its address."""
    command = [sys.executable, "-m", "precut.cli", "view", "--no-browser", *map(str, arguments)]
    with subprocess.Popen(command, stdin=subprocess.DEVNULL, stdout=subprocess.PIPE, text=True) as process:
        try:
            yield process.stdout.readline().strip()
        finally:
            process.terminate()
