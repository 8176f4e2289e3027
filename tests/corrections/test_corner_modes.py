"""Corner feeds in each mode of the control. A right angle allows 70.7 mm/min, over 0.028 mm each side."""

import cmath
import math
import random

import pytest

from precut.engine import Job, correct
from support.contours import SQUARE, START, corner_job, polyline, tool_table
from support.control import compare_paths, cutting_seconds, simulate
from support.programs import corrected, program, refusal, values

ORIGIN = "G0 X0. Y0. Z0. / "
LATHE = "G21 G18 G99 F0.2 S1000 M3"
ENDS_SLOW = "G1 X50. / Y0.02"


def slowed(blocks, machine="fanuc-mill", **options):
    return corrected(ORIGIN + blocks, corner_job(machine, **options), START).removeprefix(ORIGIN)


def turned(blocks, **options):
    return corrected(blocks, corner_job("fanuc-lathe", **options), LATHE)


def warnings(blocks, start=START, machine="fanuc-mill"):
    return " ".join(map(str, correct(program(blocks, start), corner_job(machine)).findings))


def assert_held(before, after, increment_um=1):
    stray_mm, feed_ratio = compare_paths(before, after)
    assert 1000 * stray_mm <= 1.5 * increment_um
    assert feed_ratio <= 1
    assert simulate(after).worst_um <= 10 + increment_um


def test_the_feed_is_restored_after_the_slow_stretch(rs274):
    moves = rs274(program(ORIGIN + slowed("G1 X50. F1200. / Y50. / Y100."), START))[1:]
    assert [move.feed_mm_min for move in moves] == [1200, 70.7, 70.7, 1200, 1200]
    assert all(70.7 / 60 * 0.024 <= move.length < 0.035 for move in moves[1:3])


def test_a_feed_that_is_slow_enough_is_left():
    assert slowed("G1 X50. F70. / Y50.") == "G1 X50. F70. / Y50."


@pytest.mark.parametrize(
    "block", ["G81 X60. Z-5. R1.", "G84 X60. Z-5. R1.", "G53 G1 Z0.", "M98 P1000", "G65 P9000 A1."]
)
def test_the_feed_is_restored_before_what_may_use_it(block):
    assert slowed(f"{ENDS_SLOW} / {block}").endswith(f"F70.7 / Y0.02 / F5000. / {block}")


@pytest.mark.parametrize("block", ["G32 Z-30.", "G92 X11. Z-9. / X10.6", "G90 X11. Z-9."])
def test_the_feed_is_restored_before_a_thread_or_lathe_cycle(block):
    assert turned(f"G0 X20. Z2. / G1 Z-20. / X20.02 / {block}").endswith(f"X20.02 / F0.2 / {block}")


@pytest.mark.parametrize(
    "blocks",
    [
        "G63 G1 Z-10. / Z0.",
        "S500 M3 / G1 Z-10. F625. / M4 / Z0.",
        "S500 M3 / G1 Z-10. F625. / M4 Z0.",
        "G84 Z-10. R2. F625. / X10. / Y10. / G80",
        "G61 G1 X50. / Y50.",
        "G9 G1 X50. / Y50.",
        "G1 X50. / G4 P100 / Y50.",
        "G1 X50. / G0 Y50. / G1 X0.",
    ],
)
def test_taps_and_corners_where_the_machine_rests_are_left(blocks):
    assert slowed(blocks) == blocks
    assert not warnings(ORIGIN + blocks)


def test_a_thread_with_a_corner_is_left():
    blocks = "G0 X20. Z2. / G32 Z-20. F1.5 / X24. Z-22."
    assert turned(blocks) == blocks


def test_a_block_with_an_exact_stop_stays_whole():
    assert "/ G9 Y50. / X0. F5000." in slowed("G1 X50. / G9 Y50. / X0.")
    assert "whole block" in warnings(ORIGIN + "G1 X50. / G9 Y50. / X0.")


@pytest.mark.parametrize("code", ["M0", "M5", "M9"])
def test_a_code_that_waits_for_the_move_waits_for_all_its_pieces(code):
    assert slowed(f"G1 X50. / Y50. {code}").endswith(f"Y50. F5000. / {code}")


def test_feed_per_revolution():
    assert values("F", slowed("G95 S1000 F2. / G1 X50. / Y50.")) == [2, 0.0707, 2]


def test_surface_speed_counts_the_spindles_speed_at_the_corner():
    feeds = values("F", turned("G50 S4000 / G96 S200 / G0 X20. Z2. / G1 Z-20. / X40."))
    assert feeds == [math.floor(70.711 / (200_000 / (math.pi * 20)) * 1e4) / 1e4, 0.2]


@pytest.mark.parametrize(
    "blocks", ["G1 X50. F100. / Y50. F100.", "G1 X0.09 F9000. / Y0.09 F9000. / X0. F9000."]
)
def test_inverse_time_keeps_the_speed_of_each_piece(rs274, blocks):
    output = slowed(f"G93 {blocks}", "linuxcnc")
    assert all(0 < feed < 10000 for feed in values("F", output))
    assert_held(*(rs274(program(ORIGIN + text, START)) for text in (f"G93 {blocks}", output)))


def test_increments_add_up_to_the_same_ends(rs274):
    blocks = "G91 G1 X50. / X10. Y33.333 / G3 X-7. Y7. I-7. / G1 Y-3.001 Z1."
    assert_held(*(rs274(program(ORIGIN + text, START)) for text in (blocks, slowed(blocks))))


def test_inches(rs274):
    source = program(ORIGIN + "G1 X2. / Y2. / G2 X2.2 R0.1 / G1 X3.", "G20 G90 G17 F200.")
    assert_held(rs274(source), rs274(correct(source, corner_job()).output), 2.54)


def test_u_and_w_reach_the_same_points():
    x, z, corners = 0, 0, []
    for block in turned("G0 X20. Z2. / G1 W-20. / U20. / W-20.").split(" / "):
        x = (values("X", block) or [x])[0] + sum(values("U", block))
        z = (values("Z", block) or [z])[0] + sum(values("W", block))
        corners.append((round(x, 6), round(z, 6)))
    assert len(corners) == 8
    assert [corners[index] for index in (2, 5, 7)] == [(20, -18), (40, -18), (40, -38)]


@pytest.mark.parametrize(
    "blocks",
    [
        "G1 X50. / /Y50. / X0. / Y-9.",
        "G1 X50. / /X60. / Y50.",
        "G1 X50. / /Y0.02 / X100.",
        "G1 X50. / Y0.02 / /F1000. / G4 P1 / X100.",
        "G1 X50. / /Y50. F1000. / X20. F3000. / Y-9.",
    ],
)
def test_block_delete_on_and_off(rs274, blocks):
    texts = blocks, slowed(blocks, "linuxcnc")
    for kept in (lambda block: True, lambda block: not block.startswith("/")):
        run = (" / ".join(block.lstrip("/") for block in text.split(" / ") if kept(block)) for text in texts)
        before, after = (rs274(program(ORIGIN + text, START)) for text in run)
        if "G4" in blocks:
            assert after[-1].feed_mm_min == before[-1].feed_mm_min
        else:
            assert_held(before, after)


@pytest.mark.parametrize(
    ("body", "calls", "slowest"),
    [
        ("G91 G1 Y10. / X10. / G90", "G1 X50. / o1 call / o1 call / G1 X0.", 1.5),
        ("G91 G1 Z-1. F300. / G90 X50. F5000. / Y50. / X0. / Y0.", "o1 call / o1 call / o1 call", 1.3),
        ("G1 X60. Y0. / Y10.", "o1 call / G0 X0. Y-9. / o1 call", 71),
    ],
)
def test_a_subprogram_holds_the_tolerance_in_every_run(rs274, body, calls, slowest):
    source = program(f"o1 sub / {body} / o1 endsub / {ORIGIN}{calls}", START)
    before, after = rs274(source), rs274(correct(source, corner_job("linuxcnc")).output)
    assert_held(before, after)
    assert cutting_seconds(after) < slowest * cutting_seconds(before)


def test_a_subprogram_that_inherits_different_feeds_is_left_with_a_warning():
    blocks = "M98 P2 / G0 X0. Y0. / F1000. / M98 P2 / M30 / O2 / G1 X60. / Y10. / M99"
    assert slowed(blocks) == blocks
    assert "F of its own" in warnings(ORIGIN + blocks)


@pytest.mark.parametrize(
    ("blocks", "cause"),
    [
        ("G1 X50. F#500 / Y50.", "feed in mm/min"),
        ("G95 F2. / G1 X50. / Y50.", "feed in mm/min"),
        ("G1 X50. ,R2. / Y50.", "corner word"),
        ("G1 X50. / G55 Y50.", "start or end"),
    ],
)
def test_a_corner_that_cannot_be_judged_is_named_with_its_cause(blocks, cause):
    assert slowed(blocks) == blocks
    assert cause in warnings(ORIGIN + blocks)


def compensated(contour, side=41):
    """Led onto the contour from well behind its start."""
    return program(f"T1 M6 / G0 X-30. Y0. Z0. / G{side} D1 G1 X-15. / {contour} / G40 G0 X99. Y99.", START)


def random_contour(seed):
    rng, at, heading, blocks = random.Random(seed), 0j, 0.0, ["X0."]
    for _ in range(8):
        heading += rng.choice([0, rng.uniform(-0.2, 0.2), rng.uniform(-1.8, 1.8)])
        if rng.random() < 0.6:
            at += cmath.rect(rng.uniform(3, 20), heading)
            blocks.append(f"G1 X{at.real:.3f} Y{at.imag:.3f}")
        else:
            sweep = rng.choice([1, -1]) * rng.uniform(0.6, 2)
            offset = cmath.rect(rng.uniform(3.2, 12), heading + math.copysign(math.pi / 2, sweep))
            at, heading = at + offset * (1 - cmath.exp(1j * sweep)), heading + sweep
            blocks.append(
                f"G{2 + (sweep > 0)} X{at.real:.3f} Y{at.imag:.3f} I{offset.real:.3f} J{offset.imag:.3f}"
            )
    return " / ".join(blocks)


def chords_inside():
    points = [5j - 5j * cmath.exp(0.04j * index) for index in range(100)]
    return polyline([-1, *points]).partition(" / ")[2]


@pytest.mark.parametrize(
    ("contour", "side"),
    [
        ("X50. / Y50. / X0.", 41),
        ("X50. / Y50. / X0.", 42),
        ("X50. / Y6.1 / X0.", 41),
        ("X0. / G3 Y8. J4. / G1 X-9.", 41),
        pytest.param(chords_inside(), 41, id="chords"),
        *(pytest.param(random_contour(seed), 41 + seed % 2, id=str(seed)) for seed in (3, 14, 35)),
    ],
)
def test_cutter_compensation_gives_no_alarm_and_the_tools_centre_holds(rs274, write, contour, side):
    table, source = write("tools.tbl", tool_table(6)), compensated(contour, side)
    after = rs274(correct(source, corner_job("linuxcnc", tools=["1=flat:6"])).output, tool_table=table)
    # The lead-in meets the contour at an angle that is not in the program.
    entry, first = [move for move in after if move.kind != "rapid"][:2]
    assert entry.start[0] == -30
    assert simulate(after[after.index(first) :]).worst_um <= 11


def test_without_the_tools_size_a_compensated_block_stays_whole():
    blocks = "G41 D1 G1 X10. / X50. / Y50. / G40 X70."
    assert values("[XY]", slowed(blocks)) == values("[XY]", blocks)
    assert "--tool" in warnings(ORIGIN + blocks)


def test_a_lathe_tools_nose_radius_lets_a_compensated_block_be_divided():
    output = turned("T0101 / G0 X20. Z2. / G42 G1 Z0. / Z-20. / X40. / G40 X44.", tools=["1=turn,radius=0.8"])
    assert -19.2 < values("Z", output)[2] < -19


def test_the_lowest_of_a_modules_rule_and_the_tolerance_holds(write):
    rules = write("shop.pl", "corner_feed(Turn, 40) :- Turn > 140.\n")
    blocks = "G1 X50. / Y50. / Y0."
    assert values("F", slowed(blocks, rules=[rules])) == [70.7, 5000, 40, 5000]
    assert values("F", slowed(blocks, rules=[rules], corner_tolerance=None)) == [40, 5000]


@pytest.mark.parametrize(
    ("machine", "named"),
    [
        ("fanuc-mill", "--accel-time"),
        ("grbl", "$11"),
        ("linuxcnc", "G64 P"),
        ("haas-mill", "G187"),
        ("mach3", "CV"),
    ],
)
def test_without_an_acceleration_time_the_setting_is_named(machine, named):
    assert named in str(refusal(program(SQUARE, START), Job(machine=machine, corner_tolerance=0.01)))
