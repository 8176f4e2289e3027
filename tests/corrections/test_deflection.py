"""A bending tool or bar, against beam theory and Kienzle's formula."""

import math

import pytest

from precut.engine import Job, correct, explain
from support.contours import tool_table
from support.control import simulate
from support.moves import sample_path
from support.programs import WARM_SHOP, WARM_SHOP_FACTOR, corrected, program, refusal, values

MEASURED = "1=flat:10,stickout=40,force=100"
ESTIMATED = "1=flat:10,stickout=40,flutes=4,depth=5,width=2"
MM_PER_N = 40**3 / (3 * 580_000 * math.pi * 8**4 / 64)
BEND = 100 * MM_PER_N
SETUP = "T1 M6 / S6000 M3 / G0 X0. Y-30. Z0. / "
PASS = SETUP + "G41 D1 G1 Y-10. F1200. / Y50. / X50. / Y0. / G40 Y-30."
PASS_LINE = 6

BAR = {"tools": ["1=turn,force=100"], "bar": "diameter=20,chuck=-100", "material": "steel"}
LATHE = "G21 G18 G99 F0.2 S1000"
TURN = "T0101 / G0 X20. Z0. / G1 Z-90."


def mill(tool=MEASURED, machine="fanuc-mill", **options):
    return Job(machine=machine, tools=[tool], **options)


def lathe(machine="fanuc-lathe", **options):
    return Job(machine=machine, **(BAR | options))


def warnings(source, job):
    return " ".join(map(str, correct(source, job).findings))


def walls(rs274, blocks, job):
    """The X of the first side of the pass, the Y of the second and the X of the third."""
    moves = rs274(correct(program(blocks), job).output, compensation=False)
    return moves[2].end[0], moves[3].end[1], moves[4].end[0]


def test_a_climb_pass_is_moved_towards_the_wall(rs274):
    assert round(BEND, 4) == 0.0183
    assert walls(rs274, PASS, mill(deflection="offset")) == (0.018, 49.982, 49.982)
    assert not warnings(program(PASS), mill(deflection="offset"))


def test_a_conventional_pass_is_moved_with_a_warning(rs274):
    blocks = PASS.replace("G41", "G42")
    assert walls(rs274, blocks, mill(deflection="offset")) == (-0.018, 50.018, 50.018)
    assert "conventional" in warnings(program(blocks), mill(deflection="offset"))


@pytest.mark.parametrize(
    ("keys", "options", "offset"),
    [
        ("force=1000,stickout=40", {}, 0.05),
        ("force=100,stickout=40", {"deflection_limit": 0.01}, 0.01),
    ],
)
def test_the_offset_is_capped_with_a_warning(rs274, keys, options, offset):
    job = mill(f"1=flat:10,{keys}", deflection="offset", **options)
    assert walls(rs274, PASS, job)[0] == offset
    assert f"no more than {offset} mm" in warnings(program(PASS), job)


@pytest.mark.parametrize(
    ("keys", "bend"),
    [
        ("stiffness=4000", 100 / 4000),
        ("stickout=30,material=hss", BEND * (30 / 40) ** 3 * 580 / 200),
        ("stickout=40,flute_length=20", BEND * (1 / 8 + 7 / 8 * 0.8**4)),
    ],
)
def test_the_tools_stiffness(rs274, keys, bend):
    assert walls(rs274, PASS, mill(f"1=flat:10,force=100,{keys}", deflection="offset"))[0] == round(bend, 3)


@pytest.mark.parametrize("feeds", [(300, 600, 1200), (1200, 300, 600), (600, 1200, 300)])
def test_a_pass_is_moved_by_its_least_bend_so_that_none_of_it_is_cut_too_deep(rs274, feeds):
    blocks = SETUP + "G41 D1 G1 Y-10. F1200. / Y50. F{}. / X50. F{}. / Y0. F{}. / G40 Y-30.".format(*feeds)
    chip = min(feeds) / (6000 * 4) * math.sin(math.acos(1 - 2 * 2 / 10))
    least = 1350 * 5 * chip**0.79 * MM_PER_N
    found = walls(rs274, blocks, mill(ESTIMATED, material="steel", deflection="offset"))
    assert found == pytest.approx((least, 50 - least, 50 - least), abs=0.0005)


def test_a_stated_wall_moves_a_plain_pass_but_not_the_lead_out(rs274):
    job = mill(MEASURED + ",wall=right", deflection="offset")
    moves = rs274(correct(program(SETUP + "G1 Y50. / G0 Z5."), job).output)
    assert (moves[-2].start[0], moves[-2].end[0]) == (0.018, 0.018)
    assert corrected(PASS, job) == corrected(PASS, mill(deflection="offset"))


def test_the_tool_still_fits_a_moved_contour_in_every_run(rs274, write):
    body = (
        "G41 D1 G1 Y-10. / Y50. / G2 X10. Y60. R10. / G1 X30. / Y80. / G2 X36. Y86. R6. / G1 X70. / G40 Y99."
    )
    calls = "G0 Z-1. / o1 call / G0 Z-2. / o1 call"
    source = program(f"o1 sub / G0 X0. Y-30. / {body} / o1 endsub / {SETUP}{calls}")
    table, output = (
        write("tools.tbl", tool_table(10)),
        correct(source, mill(MEASURED, "linuxcnc", deflection="offset")).output,
    )
    sides = [
        move.end[0] for move in rs274(output, tool_table=table) if move.kind == "feed" and move.end[1] == 50
    ]
    assert sides == [-4.982, -4.982]


def test_the_feed_is_lowered_until_the_estimated_bend_is_the_limit():
    feed = values("F", corrected(PASS, mill(ESTIMATED, material="steel", deflection_limit=0.03)))[0]
    chip = feed / (6000 * 4) * math.sin(math.acos(1 - 2 * 2 / 10))
    assert 0.0299 < 1350 * 5 * chip**0.79 * MM_PER_N <= 0.03


def test_a_bend_within_the_limit_changes_nothing():
    assert corrected(PASS, mill(deflection_limit=0.02)) == PASS


def test_plunges_taps_and_other_tools_keep_their_feed(rs274):
    blocks = SETUP + "G1 X9. F900. / Z-2. / X20. / G84 Z-5. R1. / G80 / T2 M6 / G1 X30."
    output = corrected(blocks, mill(deflection_limit=0.01))
    slow = math.floor(9000 * (0.01 / BEND) ** (1 / 0.73)) / 10
    assert (
        output
        == SETUP + f"G1 X9. F{slow} / Z-2. F900. / X20. F{slow} / F900. / G84" + blocks.partition("G84")[2]
    )
    assert "Tool 2" in warnings(program(blocks), mill(deflection_limit=0.01))


def test_a_subprogram_takes_the_feed_of_its_weakest_tool():
    blocks = "T1 M6 / M98 P2 / T2 M6 / M98 P2 / M30 / O2 / G0 X0. Y0. / G1 X50. F1000. / M99"
    job = Job(
        machine="fanuc-mill", tools=[MEASURED, "2=flat:6,force=100,stiffness=2000"], deflection_limit=0.01
    )
    assert values("F", corrected(blocks, job))[0] == pytest.approx(1000 * 0.2 ** (1 / 0.73), abs=0.1)


@pytest.mark.parametrize("tool", [ESTIMATED, MEASURED, MEASURED + ",flutes=4"])
def test_a_chip_too_thin_to_cut_is_warned_of(tool):
    assert "too thin" in warnings(program(PASS), mill(tool, material="steel", deflection_limit=0.0005))
    assert not warnings(program(PASS), mill(tool, material="steel", deflection_limit=0.03))


@pytest.mark.parametrize(
    ("blocks", "job", "names"),
    [
        (
            PASS,
            mill("1=flat:10", deflection_limit=0.01),
            ["stickout", "flutes", "depth", "width", "--material"],
        ),
        (PASS, mill("2=flat:10", deflection_limit=0.01), ["--tool 1="]),
        (PASS, mill(deflection="feed"), ["--deflection-limit"]),
        (PASS, mill(MEASURED + ",material=wood", deflection="offset"), ["modulus of wood"]),
        (PASS, mill(ESTIMATED, material="nylon", deflection="offset"), ["cutting constants"]),
        (
            PASS.replace("S6000 ", ""),
            mill(ESTIMATED, material="steel", deflection="offset"),
            ["spindle speed"],
        ),
        (SETUP + "G1 Y50.", mill(deflection="offset"), ["G41", "wall="]),
    ],
)
def test_missing_data_is_asked_for_by_name(blocks, job, names):
    said = str(refusal(program(blocks), job))
    assert all(name in said for name in names)


@pytest.mark.parametrize(
    ("options", "name"),
    [
        ({"bar": "diameter=20"}, "chuck"),
        ({"material": None}, "--material"),
        ({"tools": ["1=turn"]}, "depth"),
        ({"bar": "diameter=20,chuck=100"}, "in front of the chuck"),
        ({"bar": "diameter=20,chuck=-100,tailstock=-200"}, "tailstock"),
        ({"bar": "diameter=20,chuck=-100,bore=20"}, "bore"),
    ],
)
def test_a_bar_that_is_not_described_rightly_is_refused(options, name):
    assert name in str(refusal(program(TURN, LATHE), lathe(**options)))


def test_a_bar_does_not_move_a_milling_pass():
    assert corrected(PASS, mill(bar="diameter=20,chuck=-100", temp=20, material="steel")) == PASS


def rigidity(diameter):
    return 207_000 * math.pi * diameter**4 / 64


def test_the_turning_example():
    assert round(2000 * 100 * 100**3 / (3 * rigidity(20)), 1) == 41.0
    assert "by 41.0 µm" in str(explain(program(TURN, LATHE), 4, lathe()))
    diameters = values("X", corrected(TURN, lathe(), LATHE))
    assert (diameters[0], diameters[-1]) == (19.959, 20)


@pytest.mark.parametrize(
    ("options", "mm_per_n"),
    [
        ({}, lambda z: z**3 / (3 * rigidity(20))),
        ({"tools": ["1=turn,force=100,cuts=inside"]}, lambda z: -(z**3) / (3 * rigidity(20))),
        ({"tools": ["1=turn,force=100,stiffness=10000"]}, lambda z: z**3 / (3 * rigidity(20)) + 1e-4),
        ({"bar": "diameter=10,chuck=-100"}, lambda z: min(z**3 / (3 * rigidity(10)), 0.05 / 100)),
        (
            {"bar": "diameter=10,chuck=-100,tailstock=0"},
            lambda z: z**3 * (100 - z) ** 2 * (400 - z) / (12 * rigidity(10) * 100**3),
        ),
    ],
    ids=["chuck", "bore", "soft tool", "capped", "tailstock"],
)
def test_the_turned_radius_comes_out_even(rs274, options, mm_per_n):
    source = program("T1 M6 / G0 X10 Z0 / G1 Z-90", "G21 G18 G8 F100")
    moves = rs274(correct(source, lathe("linuxcnc-lathe", **options)).output)[1:]
    assert max(abs(x + 100 * mm_per_n(z + 100) - 10) for x, _, z in sample_path(moves, 0.5)) < 0.001


@pytest.mark.parametrize("block", ["G32 Z-50. F1.5", "Z-50. ,R1. / X30."])
def test_a_move_that_must_keep_its_shape_starts_where_it_did(block):
    output = corrected(f"T0101 / G0 X20. Z2. / G1 Z0. / {block}", lathe(), LATHE)
    assert output.endswith(f"X19.959 / G1 X20. / {block}")


def test_the_feed_on_a_lathe_is_lowered_where_the_bar_is_soft():
    output = corrected(
        "T0101 / G0 X20. Z0. / G1 Z-50. / Z-90.", lathe(deflection_limit=0.01), "G21 G18 G99 F0.2"
    )
    slow, restored = values("F", output)
    assert 0.0099 < 100 * 100**3 / (3 * rigidity(20)) * (slow / 0.2) ** 0.79 <= 0.01
    assert restored == 0.2


def test_lathe_cycles_and_cuts_into_the_chuck_are_warned_of():
    assert "cycle" in warnings(program("T0101 / G0 X20. Z2. / G90 X18. Z-50.", LATHE), lathe())
    assert "chuck's face" in warnings(program(TURN.replace("90", "120"), LATHE), lathe())


@pytest.mark.parametrize(
    ("options", "share", "wall"),
    [
        ({"deflection": "offset"}, "deflection_offset", 50 - BEND),
        ({"deflection_limit": 0.01}, "deflection_feed", 50),
    ],
)
def test_temperature_corners_and_deflection_together(rs274, options, share, wall):
    job = mill(corner_tolerance=0.01, accel_time=48, **WARM_SHOP, **options)
    output = correct(program(PASS), job).output
    moves = rs274(output, compensation=False)
    assert max(move.end[1] for move in moves) == round(wall * WARM_SHOP_FACTOR, 3)
    assert simulate(moves).worst_um <= 11

    told = explain(program(PASS), PASS_LINE + 1, job)
    assert {part.correction for part in told.shares} == {"temperature", "corners", share}
    assert all(part.grounds and part.working for part in told.shares)
    assert len(told.after) == 3
    assert "\n".join(told.after).encode() in output
    assert str(told).count("mm at 70.7") == 2


def test_arcs_whose_radii_differ_by_rounding_can_be_moved():
    blocks = "G0 X0. Y20. / G42 D1 G1 X1.101 Y28.067 / G2 X5.579 Y30.027 I3.367 J-1.598 / G1 X21.827 Y27.757"
    job = Job(machine="fanuc-mill", deflection="offset", tools=["1=flat:6,force=100,stiffness=3000"])
    assert correct(program(f"{blocks} / G40 G0 X99. Y99."), job).largest_shift_mm >= 0.033
