import pytest
from hypothesis import HealthCheck, settings

pytest.register_assert_rewrite("support")

# The same examples on every run. For a longer search: pytest --hypothesis-profile thorough
_common = {"deadline": None, "database": None, "suppress_health_check": [HealthCheck.too_slow]}
settings.register_profile("quick", max_examples=30, derandomize=True, **_common)
settings.register_profile("thorough", max_examples=5000, derandomize=False, **_common)
settings.load_profile("quick")


def _fail_unless_excused(report):
    """A skipped test guards nothing. Only the absence of data that a clone does not hold excuses one."""
    from support import REASONS_TO_SKIP

    if not report.skipped:
        return report
    if hasattr(report, "wasxfail"):
        reason = f"expected to fail: {report.wasxfail}"
        del report.wasxfail  # or pytest would not count the failure
    else:
        reason = report.longrepr[2].removeprefix("Skipped: ")
    if reason not in REASONS_TO_SKIP or REASONS_TO_SKIP[reason].exists():
        report.outcome = "failed"
        report.longrepr = f"Skipped ({reason}), but only a missing corpus or measured data excuses that."
    return report


# Outermost, so as to see the report after pytest has applied xfail.
@pytest.hookimpl(wrapper=True, tryfirst=True)
def pytest_runtest_makereport():
    return _fail_unless_excused((yield))


@pytest.hookimpl(wrapper=True, tryfirst=True)
def pytest_make_collect_report():
    return _fail_unless_excused((yield))


@pytest.fixture(scope="session")
def rs274():
    """A function from a program to the moves that LinuxCNC makes of it."""
    from support import judge

    # A test may expect a rejection, so an rs274 that rejects everything must fail here.
    judge.moves_of("G0 X1")
    return judge.moves_of


@pytest.fixture
def write(tmp_path):
    """Saves text or bytes under a name in a scratch folder, and returns the path."""

    def save(name, content):
        path = tmp_path / name
        path.parent.mkdir(parents=True, exist_ok=True)
        path.write_bytes(content.encode() if isinstance(content, str) else content)
        return path

    return save


@pytest.fixture
def cli():
    """Runs the command line in this process. The result has exit_code, stdout, stdout_bytes and stderr."""
    from typer.testing import CliRunner

    from precut.cli.main import app

    return lambda *args: CliRunner().invoke(app, [str(arg) for arg in args], catch_exceptions=False)
