"""A skip fails the run, unless it is for want of data that a clone does not hold."""

import re
import shutil
import subprocess
import sys

import pytest

from support import CHECKOUT, tools

HEAD = "import pytest\nfrom support import NO_CORPUS, NO_MEASURED\n"
FOR_WANT_OF_DATA = """
from support.corpus import each_entry
@each_entry()
def test_corpus(entry): ...
def test_measured(): pytest.skip(NO_MEASURED)
"""
FOR_OTHER_REASONS = """
@pytest.fixture
def tool(): pytest.skip("no tool")
def test_call(): pytest.skip("not today")
def test_fixture(tool): ...
def test_import(): pytest.importorskip("no_such_library")
@pytest.mark.skipif(True, reason="not here")
def test_mark(): ...
@pytest.mark.parametrize("case", [])
def test_no_cases(case): ...
"""


@pytest.fixture
def run_in_a_clone(write, tmp_path, monkeypatch):
    """Runs a test file under the real conftest.py, and returns the exit status and the counts."""
    monkeypatch.setenv("PYTEST_DISABLE_PLUGIN_AUTOLOAD", "1")  # they take seconds to start
    tests = tmp_path / "clone" / "tests"
    shutil.copytree(CHECKOUT / "tests/support", tests / "support")
    shutil.copy(CHECKOUT / "tests/conftest.py", tests)

    def run(text):
        write("clone/tests/test_it.py", HEAD + text)
        done = subprocess.run(
            [sys.executable, "-m", "pytest", "-q"], cwd=tests, capture_output=True, text=True
        )
        counts = re.findall(r"(\d+) (passed|skipped|failed|xfailed|error)", done.stdout.splitlines()[-1])
        return done.returncode, {outcome: int(count) for count, outcome in counts}

    return run


def test_absent_data_excuses_a_skip(run_in_a_clone):
    assert run_in_a_clone(FOR_WANT_OF_DATA) == (0, {"skipped": 2})


def test_the_excuse_does_not_hold_where_the_folder_is_there(run_in_a_clone, write):
    write("shared/corpus/part.nc", "")
    write("shared/measured/runs.csv", "")
    assert run_in_a_clone(FOR_WANT_OF_DATA) == (1, {"failed": 1, "error": 1})


def test_any_other_skip_fails(run_in_a_clone):
    assert run_in_a_clone(FOR_OTHER_REASONS) == (1, {"failed": 2, "error": 3})


def test_an_expected_failure_fails(run_in_a_clone):
    assert run_in_a_clone("@pytest.mark.xfail\ndef test_it(): assert False") == (1, {"failed": 1})


def test_a_file_that_skips_itself_fails(run_in_a_clone):
    assert run_in_a_clone('pytest.importorskip("no_such_library")') == (2, {"error": 1})


@pytest.mark.parametrize(
    ("find", "remedy"),
    [(tools.find_rs274, "./run"), (tools.find_chromium, "./run"), (tools.find_localedef, "libc-bin")],
)
def test_a_missing_tool_is_an_error_with_a_remedy(monkeypatch, tmp_path, find, remedy):
    monkeypatch.setenv("PATH", str(tmp_path))
    with pytest.raises(tools.MissingTool, match=re.escape(remedy)):
        find()
