"""Corner feeds: which blocks are divided, and what is told. A right angle allows 70.711 mm/min."""

import pytest

from precut.engine import Job, correct, explain
from support.contours import START, corner_job
from support.programs import corrected, program, refusal, values

ORIGIN = "G0 X0. Y0. Z0. / "  # line 2
CORNER = ORIGIN + "G1 X50. / Y50."
# Lines that turn by 2 degrees on a radius of 1 mm, which alone would allow 612 mm/min.
SHORT_ARC = ORIGIN + "G1 X50. / G3 X50.035 Y0.001 I0. J1. / G1 X100.005 Y1.746"
CUTTER = corner_job(tools=["1=flat:6"])


def told(blocks, line, job=None):
    return " ".join(str(explain(program(blocks, START), line, job or corner_job())).split())


def job_with(write, rules, **options):
    return Job(machine="fanuc-mill", accel_time=48, rules=[write("shop.pl", rules)], **options)


def test_a_turn_is_explained_with_its_line_and_its_feed():
    assert "The 90.0° turn into line 4 allows 70.711 mm/min" in told(CORNER, 3)


def test_a_turn_is_rounded_up_before_the_rules_are_asked():
    """It is 90 + atan(0.035 / 50) = 90.04 degrees."""
    assert "a turn of 90.1° allows" in told(ORIGIN + "G1 X50. / X49.965 Y50.", 3)


def test_a_tangent_junction_is_not_explained_as_a_corner():
    text = told(ORIGIN + "G1 X50. / G3 Y4. J2. / G1 X0.", 3)
    assert "with the corners and arcs near it" in text
    assert "a turn of" not in text


def test_the_summary_counts_the_corners_and_the_time():
    """100 mm at F5000 take 1.2 s, and 0.06 mm at F70.7 take 0.05 s more."""
    summary = " ".join(correct(program(CORNER.replace("Y50.", "Y52."), START), corner_job()).summary)
    assert "limited at 1 junction and on 0 arcs, and cutting takes 1.3 s instead of 1.2 s" in summary


def test_a_block_that_stays_whole_says_why():
    assert "The whole block is slowed for its corner, since its exact stop" in told(
        ORIGIN + "G1 X50. / G9 Y50.", 4
    )


def test_a_short_arc_runs_well_above_the_feed_for_its_radius_and_below_that_for_its_turn():
    """A turn of 2 degrees allows 70.711 / sqrt(1 - cos 2) = 2865 mm/min."""
    assert 1.5 * 612 < min(values("F", corrected(SHORT_ARC, corner_job(), START))) <= 2865


def test_only_a_short_arc_is_said_to_be_too_short_to_shrink():
    arcs = (SHORT_ARC, ORIGIN + "G1 X50. / G3 Y4. J2. / G1 X0.")
    assert ["too short to shrink" in told(blocks, 4) for blocks in arcs] == [True, False]


def test_a_shops_limit_of_zero_is_refused(write):
    (found,) = refusal(program(CORNER, START), job_with(write, "corner_feed(_, 0).\n")).findings
    assert found.file.endswith("shop.pl")
    assert "above zero" in found.message


def test_a_corner_that_just_holds_a_shops_formula_gets_all_of_its_feed(write):
    job = job_with(write, "corner_error(_, Feed, Mm) :- Mm is Feed / 123456.\n", corner_tolerance=0.01)
    assert min(values("F", corrected(CORNER, job, START))) == 1234.5


def test_a_subprogram_at_several_feeds_is_not_also_said_to_be_slowed_whole():
    blocks = ORIGIN + "M98 P2 / G0 X9. Y0. / F1000. / M98 P2 / M30 / O2 / G1 X60. / Y10. / M99"
    findings = correct(program(blocks, START), corner_job()).findings
    assert [found.remedy for found in findings] == ["Give the block an F of its own."]


def test_a_subprogram_that_runs_above_and_below_zero_is_divided_all_the_same():
    blocks = "G0 X0. Y0. Z1. / M98 P2 / G0 X0. Y0. Z-1. / M98 P2 / M30 / O2 / G1 X50. / Y50. / M99"
    assert "G1 X49.97 / G1 X50. F70.7" in corrected(blocks, corner_job(), START)


def test_under_compensation_only_the_ends_of_a_side_are_slowed():
    """The control trims 3 mm at each inside corner, and the slow stretch reaches a little beyond."""
    blocks = corrected(ORIGIN + "G41 D1 G1 X10. / X50. / Y50. / X0. / G40 X-10.", CUTTER, START)
    assert values("Y", blocks)[1:] == pytest.approx([3.2, 46.8, 50], abs=0.05)


def test_a_plunge_under_compensation_stays_one_block():
    blocks = corrected(ORIGIN + "G41 D1 G1 X10. / X50. / Z-20. / X90. / G40 X99.", CUTTER, START)
    assert values("Z", blocks) == [0, -20]


def test_the_first_move_of_a_program_is_not_taken_to_lead_off_compensation():
    blocks = corrected("G91 G1 X50. / Y50. / G41 D1 Y10. / Y10. / G40 Y10.", CUTTER, START)
    assert values("X", blocks) == [49.97, 0.03]


def test_a_shops_formula_that_fails_only_near_the_programmed_feed_is_refused(write):
    rule = "corner_error(_, Feed, Mm) :- ( abs(Feed - 5000) < 100 -> Mm = 0.05 ; Mm is Feed / 1.0e6 ).\n"
    (found,) = refusal(program(CORNER, START), job_with(write, rule, corner_tolerance=0.01)).findings
    assert (found.file.endswith("shop.pl"), found.line) == (True, 1)
    assert "at 5000 mm/min" in found.message


def test_a_feed_from_before_a_change_of_units_is_never_written_in_the_new_ones():
    """LinuxCNC converts it, and other controls keep its number."""
    blocks = f"{CORNER} / X0. / Y49.99 / G20 Y4. / X1."
    assert corrected(blocks, corner_job(), START).endswith("F5000. / G20 Y4. / X1.")
    assert (
        "its feed in mm/min is not known" in correct(program(blocks, START), corner_job()).findings[0].message
    )


def test_a_line_between_the_moves_of_a_corner_is_not_explained_by_it():
    assert "turn" not in told(ORIGIN + "G1 X50. / M8 / Y50.", 4)


def test_a_turn_is_explained_with_the_stretch_on_each_side():
    """70.711 / 60 x 0.024 mm, and two increments."""
    assert "from 0.030 mm before it to 0.030 mm after" in told(CORNER, 3)


def test_only_a_repeated_block_is_said_to_take_the_lowest_feed_of_its_runs():
    blocks = ORIGIN + "M98 P2 / G0 X0. Y0. / M98 P2 / M30 / O2 / G1 X50. / Y50. / M99"
    assert "lowest feed that any of its runs needs" in told(blocks, 8)
    assert "lowest feed that any of its runs needs" not in told(CORNER, 3)


def test_in_inverse_time_each_piece_gets_the_time_for_its_own_length(rs274):
    """50 mm, 100 times a minute. A piece of 0.03 mm may be two increments longer once it is rounded."""
    source = program(ORIGIN + "G93 / G1 X50. F100. / Y50. F100.", START)
    feeds = [move.feed_mm_min for move in rs274(correct(source, corner_job("linuxcnc")).output)[1:]]
    assert feeds[0] == pytest.approx(5000, rel=1e-3)
    assert feeds[1] == pytest.approx(70.711 * 0.03 / 0.032, rel=0.03)


def test_a_whole_block_that_loses_little_time_is_explained_but_not_warned_of():
    """0.4 mm at F70.7 take a third of a second."""
    blocks = ORIGIN + "G1 X50. / G9 Y0.4"
    assert "The whole block is slowed" in told(blocks, 4)
    assert not correct(program(blocks, START), corner_job()).findings


def test_a_whole_block_gets_the_warning_of_its_own_cause_alone():
    (found,) = correct(program(ORIGIN + "G1 X50. / G9 Y50.", START), corner_job()).findings
    assert "its exact stop" in found.message


def test_a_corner_counts_where_only_one_of_its_sides_is_too_fast():
    summary = correct(program(ORIGIN + "G1 X50. F50. / Y50. F5000.", START), corner_job()).summary
    assert "limited at 1 junction" in " ".join(summary)


def test_a_cut_from_an_unknown_start_gets_one_warning():
    (found,) = correct(program("G1 X50. Y0. Z0. / Y50. / X0.", START), corner_job()).findings
    assert "its start or end is not known" in found.message


def test_a_corner_is_explained_on_both_of_its_sides_and_no_further():
    blocks = ORIGIN + "G1 X20. / X50. / Y30. / Y50."
    assert ["turn into line 5" in told(blocks, line) for line in (3, 4, 5, 6)] == [False, True, True, False]


def test_a_gentle_corner_is_divided_only_where_that_saves_time():
    """A turn of 2 degrees allows 2865 mm/min for 1.15 mm. Beyond that, 0.05 mm at F5000 would save 0.4 ms."""
    far, near = (corrected(f"{ORIGIN}G1 X{x} / X{x + 100} Y3.492", corner_job(), START) for x in (50.0, 1.2))
    assert [len(values("X", blocks)) for blocks in (far, near)] == [5, 4]


def test_under_compensation_no_piece_ends_within_what_the_control_trims():
    """The side is slowed for the gentle turn at Y3.5 too, but the cutter loses 3 mm at its corner."""
    blocks = corrected(ORIGIN + "G41 D1 G1 X10. / X50. / Y3.5 / X52. Y50. / G40 X60.", CUTTER, START)
    assert not [y for y in values("Y", blocks) if 0 < y <= 3]


@pytest.mark.parametrize("options", [{}, {"corner_tolerance": 0.01}])
@pytest.mark.parametrize("blocks", [SHORT_ARC, ORIGIN + "G1 X50. / G3 Y20. J10. / G1 X0."])
def test_a_shops_limit_holds_on_any_arc(write, rs274, blocks, options):
    output = correct(program(blocks, START), job_with(write, "arc_feed(_, 100).\n", **options)).output
    assert {move.feed_mm_min for move in rs274(output) if move.kind == "arc"} == {100}
