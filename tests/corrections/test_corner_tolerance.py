"""The paper's figures, and the tolerance as an independent simulation finds it in rs274's moves."""

import functools
import json
import math
import re

import pytest

from precut.engine import Job, correct
from precut.engine.run.corner_report import one_corner, worst_corners
from support import CORPUS, NO_CORPUS
from support.contours import (
    CHORD_CIRCLE,
    PAPER_TURNS,
    SMALL_ARC,
    SQUARE,
    START,
    corner_job,
    polyline,
    random_path,
    turning,
)
from support.control import compare_paths, cutting_seconds, simulate
from support.programs import program

TURNS = (90, 120, 135, 150)
PAPER_ERRORS_UM = {
    5000: [707.1, 866.0, 923.9, 965.9],
    1000: [141.4, 173.2, 184.8, 193.2],
    100: [14.1, 17.3, 18.5, 19.3],
}
PAPER_FEEDS = [70.711, 57.735, 54.120, 51.764]
INCREMENT_UM = {"mm": 1, "inch": 2.54}

both_profiles = pytest.mark.parametrize("profile", ["linear", "s-curve"])


@pytest.fixture(scope="module")
def rs274(rs274):
    """Each input is judged under both profiles."""
    return functools.cache(rs274)


def held(rs274, source, profile, machine="fanuc-mill"):
    """Checks tolerance, path and feeds, and returns the simulated error after correction."""
    before, after = rs274(source), rs274(correct(source, corner_job(machine, accel_profile=profile)).output)
    increment = INCREMENT_UM[before[-1].units]
    stray_mm, feed_ratio = compare_paths(before, after)
    assert 1000 * stray_mm <= 1.5 * increment
    assert feed_ratio <= 1
    error = simulate(after, 48, profile).worst_um
    assert error <= 10 + increment
    return error


@pytest.mark.parametrize("feed", PAPER_ERRORS_UM)
def test_the_papers_errors(feed):
    errors = [one_corner(turn, feed, Job(accel_time=48)).error_um for turn in TURNS]
    assert [round(error, 1) for error in errors] == PAPER_ERRORS_UM[feed]


def test_the_papers_feeds():
    assert [round(one_corner(turn, None, corner_job()).max_feed, 3) for turn in TURNS] == PAPER_FEEDS


def test_the_calculator_prints_json(cli):
    options = ("--accel-time", 48, "--corner-tolerance", 0.01, "--accel-profile", "s-curve", "--json")
    found = json.loads(cli("corners", "--angle", 90, "--feed", 5000, *options).stdout)
    error_um = 13 * math.sqrt(2) / 144 * 48 * 5000 / 60
    assert (found["error_um"], found["max_feed"]) == pytest.approx((error_um, 5000 * 10 / error_um))


def test_the_judging_simulation_gives_the_closed_forms(rs274):
    moves = rs274(program(PAPER_TURNS, START))
    assert simulate(moves).miss_um == pytest.approx(PAPER_ERRORS_UM[5000], abs=0.2)
    s_curve = [error * 13 / 18 for error in PAPER_ERRORS_UM[5000]]
    assert simulate(moves, 48, "s-curve").miss_um == pytest.approx(s_curve, abs=0.2)
    circle = rs274(program("G0 X0. Y0. / G2 I20.", START))
    assert simulate(circle).off_path_um == pytest.approx(1000 * 4**2 / (24 * 20), abs=0.1)


@both_profiles
@pytest.mark.parametrize(
    "blocks", [PAPER_TURNS, CHORD_CIRCLE, SMALL_ARC, SQUARE], ids=["paper", "chords", "arc", "square"]
)
def test_the_tolerance_is_held_and_used_and_both_simulations_agree(rs274, blocks, profile):
    source = program(blocks, START)
    error = held(rs274, source, profile)
    assert error > 9
    report = worst_corners(source, corner_job(accel_profile=profile))
    assert report.error_after_um == pytest.approx(error, abs=0.1)
    assert report.error_um == pytest.approx(simulate(rs274(source), 48, profile).worst_um, abs=0.3)


CROWDED = {
    "fine zigzag": turning([90, -90] * 10, 0.02),
    "fine polygon": turning([20] * 30, 0.02),
    "polygon": turning([20] * 30, 0.5),
    "hairpin": polyline([0, 20, 20 + 0.003j, 0.003j]),
    "reversal": polyline([0, 20, 20, 0]),
}


@pytest.mark.parametrize(
    ("name", "profile"), [*((name, "linear") for name in CROWDED), ("fine polygon", "s-curve")]
)
def test_crowded_corners(rs274, name, profile):
    held(rs274, program(CROWDED[name], START), profile)


@pytest.mark.parametrize("seed", range(4))
def test_random_lines_and_helices(rs274, seed):
    held(rs274, program(random_path(seed), START), "s-curve" if seed % 2 else "linear")


def at_f5000(pattern):
    if not CORPUS.is_dir():
        pytest.skip(NO_CORPUS)
    source = next(CORPUS.glob(pattern)).read_bytes()
    return re.sub(rb"(?i)F *[\d.]+", b"F196.85" if re.search(rb"(?i)G20", source) else b"F5000.", source)


@both_profiles
@pytest.mark.parametrize("pattern", ["mill/*__tort.ngc", "mill/*__cds.ngc", "plasma/*__plasmatest.ngc"])
def test_corpus_programs(rs274, pattern, profile):
    held(rs274, at_f5000(pattern), profile, "linuxcnc")


@both_profiles
def test_a_square_takes_little_longer(rs274, profile):
    source = program(SQUARE, START)
    after = cutting_seconds(rs274(correct(source, corner_job(accel_profile=profile)).output))
    assert after <= 1.3 * 200 / (5000 / 60)
    report = worst_corners(source, corner_job(accel_profile=profile))
    assert (report.time_before_s, report.time_after_s) == pytest.approx((2.4, after))


def test_the_worst_corners_are_listed_by_line(cli, write):
    command = ("corners", write("part.nc", program(PAPER_TURNS, START)), "--machine", "fanuc-mill")
    corners = json.loads(cli(*command, "--accel-time", 48, "--json").stdout)["corners"][:4]
    assert [(corner["line"], round(corner["angle"])) for corner in corners] == [
        (7, 150),
        (6, 135),
        (5, 120),
        (4, 90),
    ]
    assert "--accel-time" in cli(*command).stderr
