"""Computers that differ from a developer's: a decimal comma, no SWI-Prolog."""

import shutil
import subprocess

import pytest

from support.process import run_precut
from support.programs import WARM_SHOP_OPTIONS, program
from support.tools import find_localedef

ASCII_CHARMAP = "\n".join(
    [
        "<code_set_name> ANSI_X3.4-1968",
        "<escape_char> /",
        "CHARMAP",
        *(f"<U{code:04X}> /x{code:02x}" for code in range(128)),
        "END CHARMAP\n",
    ]
)
GERMAN_NUMBERS = 'LC_NUMERIC\ndecimal_point ","\nthousands_sep "."\ngrouping 3\nEND LC_NUMERIC\n'


@pytest.fixture
def german_locale(write, tmp_path):
    """Built here, since few machines have one installed and a missing locale is silently ignored."""
    sources = ["-f", write("charmap", ASCII_CHARMAP), "-i", write("numbers", GERMAN_NUMBERS)]
    built = subprocess.run([find_localedef(), "-c", *sources, tmp_path / "de_DE"], capture_output=True)
    environment = {"LOCPATH": str(tmp_path), "LC_ALL": "de_DE"}
    point = subprocess.run([shutil.which("locale"), "decimal_point"], env=environment, capture_output=True)
    assert point.stdout.strip() == b",", f"localedef could not build a German locale: {built.stderr}"
    return environment


@pytest.fixture
def no_prolog(write, tmp_path):
    """pyswip finds an installed SWI-Prolog wherever it is, so a stand-in fails at import as pyswip would."""
    write("pyswip.py", "class SwiPrologNotFoundError(Exception): ...\nraise SwiPrologNotFoundError\n")
    return {"PYTHONPATH": str(tmp_path), "PATH": str(tmp_path)}


def test_a_german_locale_gives_the_same_bytes(cli, write, german_locale):
    command = ("correct", write("part.nc", program("G1 X500. Y1234.5")), *WARM_SHOP_OPTIONS)
    output = run_precut(*command, **german_locale).stdout
    assert b"G1 X500.06 Y1234.649\n" in output
    assert output == cli(*command).stdout_bytes


def test_help_works_without_prolog(no_prolog):
    done = run_precut("--help", **no_prolog)
    assert done.returncode == 0
    assert b"correct" in done.stdout


def test_without_prolog_a_command_says_how_to_install_it(write, no_prolog):
    done = run_precut("correct", write("part.nc", program("G1 X5.")), *WARM_SHOP_OPTIONS, **no_prolog)
    assert done.returncode == 2
    assert b"SWI-Prolog" in done.stderr
    assert b"install" in done.stderr
    assert b"Traceback" not in done.stderr
