"""`./run` gets the tests' tools. The package manager is a stand-in, so nothing is installed."""

import shutil
import subprocess

import pytest

from support import CHECKOUT

REAL = "bash cat chmod dirname env flock mkdir mv rm sed tar touch tr"
DEPENDS = (
    "python3:any, libboost-python1.99.0 (>= 1.99), libboost-python1.99.0-py399, libgtk-3-0, libtirpc3t64"
)
STAND_INS = {
    "swipl": "",
    "sudo": 'exec "$@"',
    "apt-get": """echo "$*" >>"$HOME/asked"
        case "$*" in
          download*) [ ! -e "$HOME/offline" ] && touch linuxcnc-uspace_9_all.deb ;;
          install*libboost*) touch "$HOME/libraries" ;;
        esac""",
    "dpkg-deb": f"""if [ "$1" = --field ]; then echo "{DEPENDS}"; else tar -c -C "$HOME/package" .; fi""",
    "ldd": """[ -e "$HOME/libraries" ] ||
        printf '\\t%s => not found\\n' libboost_python399.so.1.99.0 libtirpc.so.3""",
}
INSTALL = "install -y --no-install-recommends"


@pytest.fixture
def script(write):
    return lambda name, text: write(name, f"#!/bin/sh\n{text}\n").chmod(0o755)


@pytest.fixture
def start(write, script, tmp_path):
    """Starts a copy of `run` on a machine that has SWI-Prolog and the environment, and nothing else."""
    for name, text in STAND_INS.items():
        script(f"bin/{name}", text)
    for name in REAL.split():
        (tmp_path / "bin" / name).symlink_to(shutil.which(name))
    script("package/usr/bin/rs274", "echo unpacked")
    write("package/usr/lib/librs274.so.0", "")
    for name in ("pytest", "python", "precut"):
        script(f"clone/.venv/bin/{name}", "rs274 2>/dev/null || echo none")
    write("clone/pyproject.toml", "")
    write("clone/.venv/made-from", f"{(tmp_path / 'clone').resolve()}\n")
    write("asked", "")
    run = shutil.copy(CHECKOUT / "run", tmp_path / "clone")
    environment = {"HOME": str(tmp_path), "PATH": str(tmp_path / "bin")}
    return lambda *command: subprocess.Popen(
        [run, *command], env=environment, stdout=subprocess.PIPE, text=True
    )


def printed(process):
    return process.communicate()[0].strip()


def asked(tmp_path):
    return [line for line in (tmp_path / "asked").read_text().splitlines() if line != "update"]


@pytest.mark.parametrize(
    ("command", "more"),
    [
        ("pytest", [f"{INSTALL} chromium"]),
        ("python -m pytest -q", [f"{INSTALL} chromium"]),
        ("python tests/benchmark --runs 1", []),
    ],
)
def test_a_new_machine_gets_rs274_and_only_the_libraries_that_it_lacks(start, tmp_path, command, more):
    assert printed(start(*command.split())) == "unpacked"
    libraries = f"{INSTALL} libboost-python1.99.0 libtirpc3t64"
    assert asked(tmp_path) == ["download linuxcnc-uspace", libraries, *more]


def test_precut_itself_gets_no_tools(start, tmp_path):
    assert printed(start("precut", "check", "tests/benchmark")) == "none"
    assert asked(tmp_path) == []


def test_tools_on_the_path_are_used(start, script, tmp_path):
    script("bin/rs274", "echo own")
    script("bin/chromium", "")
    assert printed(start("pytest")) == "own"
    assert asked(tmp_path) == []


def test_runs_at_the_same_time_unpack_it_once(start, tmp_path):
    runs = [start("pytest") for _ in range(3)]
    assert [printed(run) for run in runs] == ["unpacked"] * 3
    assert asked(tmp_path).count("download linuxcnc-uspace") == 1


def test_a_failed_download_lets_the_tests_start_and_is_tried_again(start, write):
    offline = write("offline", "")
    assert printed(start("pytest")) == "none"
    offline.unlink()
    assert printed(start("pytest")) == "unpacked"


def test_a_cache_that_has_outlived_its_libraries_is_made_again(start, tmp_path):
    printed(start("pytest"))
    (tmp_path / "libraries").unlink()
    assert printed(start("pytest")) == "unpacked"
    assert (tmp_path / "libraries").exists()
