"""The judge itself, against closed forms: a blind judge would pass anything."""

import math

import pytest

from support.agreement import disagreements
from support.judge import Rejected
from support.moves import sample_path

LEG = 10 / math.sqrt(2)


@pytest.mark.parametrize(
    ("source", "middle", "length"),
    [
        ("G17 G0 X10\nG3 X0 Y10 I-10 F1", (LEG, LEG, 0), 5 * math.pi),
        ("G17 G0 X10\nG2 X0 Y10 I-10 F1", (-LEG, -LEG, 0), 15 * math.pi),
        ("G18 G0 Z10\nG3 X10 Z0 K-10 F1", (LEG, 0, LEG), 5 * math.pi),
        ("G19 G0 Y10\nG3 Y0 Z10 J-10 F1", (0, LEG, LEG), 5 * math.pi),
        ("G17 G0 X10\nG2 I-10 F1", (-10, 0, 0), 20 * math.pi),
        ("G17 G0 X10\nG3 Z-4 I-10 P2 F1", (10, 0, -2), math.hypot(40 * math.pi, 4)),
    ],
)
def test_arcs_have_their_middle_and_length(rs274, source, middle, length):
    arc = rs274(source)[-1]
    assert arc.point_at(0.5) == pytest.approx(middle, abs=1e-9)
    assert arc.length == pytest.approx(length)


def test_moves_are_in_millimetres_and_know_their_line(rs274):
    rapid, feed = rs274("G20\nN50 G0 X1\n(NOTE)\ng1 y2 f10")
    assert (rapid.kind, rapid.line, feed.kind, feed.line) == ("rapid", 2, "feed", 4)
    assert (feed.start, feed.end, feed.feed_mm_min) == ((25.4, 0, 0), (25.4, 50.8, 0), 254)


def test_samples_cover_the_path(rs274):
    assert sample_path(rs274("G1 X2 F1"), step_mm=1) == [(0, 0, 0), (1, 0, 0), (2, 0, 0)]


def test_a_bad_program_is_rejected(rs274):
    with pytest.raises(Rejected, match="Radius"):
        rs274("G2 X1 I7 F1")


@pytest.mark.parametrize(
    ("before", "after", "fault"),
    [
        ("G1 X100 F1", "G1 X200.003 F1", "end is off"),
        ("G1 X100 F1", "G1 X200 F2", "feed_mm_min"),
        ("G1 X100 F1", "G0 X200 F1", "kind"),
        ("G2 X10 I5 F1", "G3 X20 I10 F1", "turn"),
        ("G2 X10 R6 F1", "G2 X20 R12.1 F1", "middle is off"),
        ("G2 X6 I3 J-400 F1", "G2 X12 I6 J-801 F1", "centre is off"),
        ("G53 G0 Z-3\nG0 Z5", "G53 G0 Z-3\nG0 Z5", "end is off"),
    ],
)
def test_a_wrong_doubling_is_caught(rs274, before, after, fault):
    assert fault in " ".join(disagreements(rs274(before), rs274(after), 2))


def test_machine_coordinates_are_not_expected_to_scale(rs274):
    assert disagreements(rs274("G53 G0 Z-3\nG0 X5"), rs274("G53 G0 Z-3\nG0 X10"), 2) == []
