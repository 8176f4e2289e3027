"""Progress at a terminal, and Ctrl-C."""

import os
import subprocess
import sys

from precut.engine import Job, correct
from support.programs import WARM_SHOP_OPTIONS, program

SOURCE = program("G1 X500.")


def run_after(setup, *arguments, **streams):
    code = f"import os, signal; from precut.cli import main, progress; {setup}; main.main()"
    return subprocess.run([sys.executable, "-c", code, *map(str, arguments)], check=False, **streams)


def test_progress_only_rises():
    shares = []
    correct(SOURCE, Job(machine="fanuc-mill", temp=30, material="6061"), progress=shares.append)
    assert len(shares) > 3
    assert shares == sorted(shares)
    assert 0 <= shares[0] < shares[-1] <= 1


def test_a_terminal_sees_a_bar_and_a_pipe_does_not(write):
    command = ("progress._PATIENCE_S = -1", "correct", write("p.nc", SOURCE), *WARM_SHOP_OPTIONS)
    screen, terminal = os.openpty()
    shown = run_after(*command, stdout=subprocess.PIPE, stderr=terminal)
    assert b"Correcting [###" in os.read(screen, 65536)
    for end in (screen, terminal):
        os.close(end)
    piped = run_after(*command, capture_output=True)
    assert b"Correcting" not in piped.stderr
    assert b"X500.06" in piped.stdout == shown.stdout


def test_ctrl_c_while_writing_leaves_the_old_file_and_no_other(write, tmp_path):
    path, output = write("p.nc", SOURCE), write("warm.nc", b"yesterday's")
    interrupt = "os.fsync = lambda _: signal.raise_signal(signal.SIGINT)"
    files = ("-o", output, "--report", tmp_path / "changes.json")
    done = run_after(interrupt, "correct", path, *WARM_SHOP_OPTIONS, *files, capture_output=True)
    assert done.returncode == 130
    assert b"Traceback" not in done.stderr
    assert sorted(file.name for file in tmp_path.iterdir()) == ["p.nc", "warm.nc"]
    assert output.read_bytes() == b"yesterday's"
