"""The rules decide: a rule file changes the output, with no Python edit."""

import pytest

from precut.engine import Job, correct
from support.programs import corrected, program, refusal, values

RANGES = """\
extends(fanuc_mill).
expansion(x,   0, 300, 1.0e-5).
expansion(x, 300, 600, 2.0e-5).
"""


def job_on(module, temp=30):
    return Job(machine=str(module), temp=temp, alpha=4e-5)


# The shift is ten degrees times the integral of the coefficient from 0; outside the ranges that is 4e-5.
@pytest.mark.parametrize(
    ("x", "expected"),
    [(100, 100.01), (300, 300.03), (301, 301.03), (500, 500.07), (700, 700.13), (-100, -100.04)],
)
def test_ranges_accumulate_so_that_the_path_has_no_steps(write, x, expected):
    assert corrected(f"G0 X{x}.", job_on(write("mill.pl", RANGES))) == f"G0 X{expected}"


def test_an_axis_without_ranges_takes_the_jobs_coefficient(write):
    assert corrected("G0 X100. Y100.", job_on(write("mill.pl", RANGES))) == "G0 X100.01 Y100.04"


def test_editing_a_rule_file_changes_the_output(write):
    for coefficient, word in (("1.0e-5", "X100.01"), ("3.0e-5", "X100.03")):
        rules = write("shop.pl", f"expansion(x, 0, 300, {coefficient}).\n")
        job = Job(machine="fanuc-mill", rules=(rules,), temp=30, alpha=4e-5)
        assert corrected("G0 X100.", job) == f"G0 {word}"


def test_one_jobs_rules_do_not_reach_the_next(write):
    assert corrected("G0 X100.", job_on(write("mill.pl", RANGES))) == "G0 X100.01"
    assert corrected("G0 X100.", job_on("fanuc-mill")) == "G0 X100.04"


@pytest.mark.parametrize(("temp", "word"), [(30, "X200.025"), (25, "X200.04")])
def test_a_rule_may_compute_from_the_job(write, temp, word):
    rule = "expansion(x, 0, 300, A) :- job(temp, T), T > 25, A is 1.2e-5 + (T - 25) * 1.0e-7.\n"
    module = write("mill.pl", "extends(fanuc_mill).\n" + rule)
    assert corrected("G0 X200.", job_on(module, temp)) == f"G0 {word}"


def test_a_rule_file_may_have_any_name_and_any_comment(write):
    module = write("Bob's mill/старый 100%.pl", '% 1/2" END MILL, 30 °C\n' + RANGES)
    assert corrected("G0 X100.", job_on(module)) == "G0 X100.01"


def test_a_syntax_error_is_refused_rather_than_losing_a_clause(write):
    refused = refusal(
        program("G0 X100."), job_on(write("mill.pl", RANGES + "expansion(y, 0, 300 1.0e-5).\n"))
    )
    assert "mill.pl:4" in str(refused)


def called_from(first_x, second_x):
    calls = f"G0 X{first_x}. Y0. Z0. / o1 call / G0 X{second_x}. / o1 call"
    return program(f"o1 sub / G91 G1 X100. / G90 / o1 endsub / {calls}")


def test_a_subprogram_called_in_two_ranges_is_refused(write):
    """Its increment would have to be 100.01 in one and 100.02 in the other."""
    module = write("mill.pl", RANGES.replace("fanuc_mill", "linuxcnc"))
    refused = refusal(called_from(100, 400), job_on(module))
    assert refused.line == 3
    assert "runs more than once" in refused.findings[0].message
    assert "absolute positions" in refused.findings[0].remedy


def test_a_subprogram_called_twice_in_one_range_is_corrected(rs274, write):
    module = write("mill.pl", RANGES.replace("fanuc_mill", "linuxcnc"))
    moves = rs274(correct(called_from(350, 400), job_on(module)).output)
    assert [move.end[0] for move in moves if move.kind == "feed"] == pytest.approx([450.06, 500.07])


def test_increments_follow_the_range_that_they_are_in(write):
    output = corrected("G0 X200. Y0. Z0. / G91 G1 X100. / X100.", job_on(write("mill.pl", RANGES)))
    assert values("X", output) == [200.02, 100.01, 100.02]
