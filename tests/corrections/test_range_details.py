"""Ranges of expansion/4: their order in a file, the stamp, and axes that a program never names."""

import pytest

from precut.engine import Job, correct
from support.programs import program


@pytest.fixture
def result(write):
    rules = write("rail.pl", "expansion(x, 100, 300, 2.0e-5).\nexpansion(x, 0, 100, 1.0e-5).\n")
    return correct(program("G0 X50. / G1 X200."), Job(machine="fanuc-mill", rules=[rules], temp=30))


def test_ranges_that_meet_may_be_given_from_the_far_end(result):
    """10 x (100 x 1e-5 + 100 x 2e-5) = 0.03"""
    assert b"G0 X50.005\nG1 X200.03\n" in result.output


def test_the_stamp_counts_the_ranges(result):
    assert result.output.startswith(b"(PRECUT 1: TEMP 30C, 2 RANGES, FANUC-MILL)\n")


def test_an_axis_that_is_never_named_needs_no_range(result):
    assert not result.findings
