"""A shop's shifts and insertions: what stays one block, what is dropped, and what is refused."""

import pytest

from precut.engine import Job, correct, explain
from support.programs import corrected, program, refusal

ORIGIN = "G0 X0. Y0. Z0. / "  # line 2
ASIDE = "proposes(own, shift(x, 0.1))."


@pytest.fixture
def job_with(write):
    def make(proposals, watching="move(_)"):
        text = f'correction(own, "Why.").\nwatches(own) :- {watching}.\n{proposals}\n'
        return Job(machine="fanuc-mill", rules=[write("shop.pl", text)])

    return make


def told(blocks, line, job):
    return " ".join(str(explain(program(blocks), line, job)).split())


@pytest.mark.parametrize("rise", ["", " Z-8."], ids=["circle", "helix"])
def test_an_even_shift_leaves_a_full_turn_one_block(job_with, rise):
    blocks = corrected(f"{ORIGIN}G2 X0. Y0.{rise} I10. J0.", job_with(ASIDE))
    assert blocks == f"G0 X0.1 Y0. Z0. / G2 X0.1 Y0.{rise} I10. J0."


def test_a_shift_that_keeps_an_arc_round_leaves_it_one_block(job_with):
    job = job_with("proposes(own, shift(Axis, Mm)) :- position(Axis, At), Mm is At / 1000.")
    blocks = corrected("G0 X150. Y20. Z0. / G3 X50. Y120. I-100. J0.", job)
    assert blocks == "G0 X150.15 Y20.02 Z0. / G3 X50.05 Y120.12 I-100.1 J0."


def test_a_rapid_is_not_divided_to_follow_a_shift(job_with):
    job = job_with("proposes(own, shift(z, Mm)) :- position(x, X), Mm is X * X / 100000.")
    assert corrected(ORIGIN + "X100.", job) == ORIGIN + "X100. Z0.1"


@pytest.mark.parametrize("x", [10, 70])
def test_a_bump_near_one_end_of_a_cut_is_followed(job_with, rs274, x):
    job = job_with(f"proposes(own, shift(z, Mm)) :- position(x, X), Mm is max(0, 10 - abs(X - {x})) / 100.")
    assert (x, 0, 0.1) in [move.end for move in rs274(correct(program(ORIGIN + "G1 X80."), job).output)]


def test_a_rapid_takes_no_shift_on_an_axis_whose_position_is_not_known(job_with):
    job, blocks = job_with("proposes(own, shift(z, 0.1))."), "G0 X10. / Z5."
    assert corrected(blocks, job) == "G0 X10. / Z5.1"


def test_only_the_shift_that_is_dropped_is_said_to_be(job_with):
    job = job_with("proposes(own, shift(z, 0.1)).")
    first, second = (told("G0 X10. / Z5.", line, job) for line in (2, 3))
    assert "Z does not take this shift, since its position is not known" in first
    assert "does not take" not in second


def test_an_arc_from_an_unknown_start_may_stay_where_no_rule_shifts_it(job_with):
    blocks = corrected("G2 X10. Y0. R5. / G0 Z0. / G1 X20.", job_with(ASIDE, "move(line)"))
    assert blocks == "G2 X10. Y0. R5. / G0 Z0. / G1 X20.1"


def test_an_implausible_shift_is_warned_of_where_it_is_largest(job_with):
    job = job_with("proposes(own, shift(z, Mm)) :- position(x, X), Mm is X / 10.")
    (found,) = correct(program(ORIGIN + "X30. / X20."), job).findings
    assert (found.line, found.message[:35]) == (3, "A rule shifts this block by 3.000 m")


@pytest.mark.parametrize(
    ("action", "complaint"),
    [
        ("shift(x, 1.0e6)", "shifts X by 1e+06 mm"),
        ("cap_feed(0)", "caps the feed at 0"),
        ('insert_before("M8; M9")', "not one plain block"),
        (f'insert_before("({"A" * 199})")', "not one plain block"),
    ],
    ids=["a kilometre", "no feed", "two blocks", "201 characters"],
)
def test_an_impossible_proposal_is_blamed_on_its_clause(job_with, action, complaint):
    (found,) = refusal(program(ORIGIN + "G1 X10."), job_with(f"proposes(own, {action}).")).findings
    assert (found.file.endswith("shop.pl"), found.line) == (True, 3)
    assert complaint in found.message


@pytest.mark.parametrize(
    ("blocks", "side", "line"),
    [
        ("G1 X10. M30", "after", 3),
        ("M98 P2 / M30 / O2 / G1 X10. M99", "after", 6),
        ("GOTO5 / G0 X1. / N5 G1 X10.", "before", 5),
    ],
    ids=["after the end", "after a return", "before a label"],
)
def test_an_insertion_that_would_be_passed_over_is_refused(job_with, blocks, side, line):
    job = job_with(f'proposes(own, insert_{side}("M8")).', "move(line)")
    (found,) = refusal(program(ORIGIN + blocks), job).findings
    assert found.line == line
    assert "would not run each time" in found.message


@pytest.mark.parametrize("test", ["line(4)", "start(x, X), X > 5"])
def test_a_rule_sees_the_line_and_the_start_of_a_block(job_with, test):
    job = job_with(f"proposes(own, cap_feed(50)) :- {test}.", "move(line)")
    assert corrected(ORIGIN + "G1 X10. / X20.", job) == ORIGIN + "G1 X10. / X20. F50. / F100."


def test_a_rule_sees_the_tool(job_with):
    job = job_with("proposes(own, cap_feed(50)) :- tool(2).", "move(line)")
    blocks = corrected(ORIGIN + "T1 M6 / G1 X10. / T2 M6 / X20.", job)
    assert blocks == ORIGIN + "T1 M6 / G1 X10. / T2 M6 / X20. F50. / F100."


def test_a_block_with_an_insertion_beside_it_counts_as_changed(job_with):
    result = correct(
        program(ORIGIN + "G1 X10."), job_with('proposes(own, insert_after("M8")).', "move(line)")
    )
    assert [change.line for change in result.changes] == [3]


def test_a_cap_above_the_feed_leaves_it(job_with):
    job = job_with("proposes(own, cap_feed(500)).")
    assert corrected(ORIGIN + "G1 X10.", job) == ORIGIN + "G1 X10."
    assert ["The cap is not applied" in told(ORIGIN + "G1 X10.", line, job) for line in (2, 3)] == [
        True,
        False,
    ]


def test_an_implausible_shift_in_the_middle_of_a_cut_is_warned_of(job_with):
    job = job_with("proposes(own, shift(z, Mm)) :- position(x, X), Mm is 2 * X * (100 - X) / 2500.")
    (found,) = correct(program(ORIGIN + "G1 X100."), job).findings
    assert (found.line, found.message[:35]) == (3, "A rule shifts this block by 2.000 m")


def test_a_rule_sees_the_radius_of_an_arc(job_with):
    job = job_with("proposes(own, cap_feed(Feed)) :- radius(R), Feed is 10 * R.")
    assert "G2 X6. Y0. I3. J4. F50." in corrected(ORIGIN + "G2 X6. Y0. I3. J4.", job)


def test_an_implausible_shift_below_zero_is_warned_of(job_with):
    (found,) = correct(program(ORIGIN + "X30."), job_with("proposes(own, shift(z, -3)).")).findings
    assert found.message.startswith("A rule shifts this block by 3.000 mm")


def test_the_summary_counts_the_blocks_that_a_rule_acts_on(job_with):
    summary = correct(program(ORIGIN + "G1 X10. / M8 / X20."), job_with(ASIDE, "move(line)")).summary
    assert "Rule own, on 2 blocks: Why." in summary


def test_the_largest_shift_is_that_of_the_furthest_end_or_level():
    job = Job(machine="fanuc-mill", temp=30, alpha=1e-4)
    programs = ("G0 X10. Y0. Z0. / X100. / X20.", "G0 X0. Y0. Z5. / G81 Z-200. R1. / G80")
    assert [correct(program(own), job).largest_shift_mm for own in programs] == pytest.approx([0.1, 0.2])


def test_the_largest_shift_counts_the_points_that_are_added(job_with):
    bow = job_with("proposes(own, shift(z, Mm)) :- position(x, X), Mm is 0.5 * X * (100 - X) / 2500.")
    assert correct(program(ORIGIN + "G1 X100."), bow).largest_shift_mm == pytest.approx(0.5)
    circle, play = program("G0 X10. Y0. Z0. / G3 I-10. J0. / G1 X20."), Job(machine="grbl", backlash="x=0.05")
    assert correct(circle, play).largest_shift_mm == pytest.approx(0.05, abs=1e-4)
