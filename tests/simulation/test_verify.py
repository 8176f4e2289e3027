"""`precut verify` through the command line. Volumes are closed forms."""

import json
import subprocess
import sys
from math import pi, radians, tan

import pytest
import trimesh

from precut.engine.simulation.stock import extra
from support import CHECKOUT

STOCK, FLAT, FANUC = "--stock 0,0,-10,60,40,0", "--tool 1=flat:6", "--machine fanuc-mill"
USUAL = f"{STOCK} {FLAT} {FANUC}"
LINUXCNC = f"{STOCK} {FLAT} --machine linuxcnc"
HEAD = "G21 G17 G90|T1 M6|"
SLOT = "G0 X10. Y10. Z5.|G1 Z-2. F100.|X30.|G0 Z5.|"
SLOT_MM3 = (20 * 6 + 9 * pi) * 2
HOLE_MM2 = 9 * pi


@pytest.fixture
def verify(cli, write):
    """A program's lines are parted by |."""

    def run(program, options=USUAL, *more, command="verify"):
        return cli(command, write("p.nc", program.replace("|", "\n") + "\n"), *options.split(), *more)

    return run


@pytest.fixture
def report(verify):
    def run(program, options=USUAL, *more):
        done = verify(program, options, *more, "--json", "--grid", "0.1")
        assert done.exit_code < 2, done.stderr
        found = json.loads(done.stdout)
        assert done.exit_code == bool(found["regions"] or found["rapid_hits"] or found["too_deep"])
        return found

    return run


def about(mm3):
    return pytest.approx(mm3, rel=0.01)


VOLUMES = {
    "slot": (SLOT, SLOT_MM3),
    "pocket": (
        "G0 X10. Y10. Z5.|G1 Z-2. F99.|X30.|Y15.|X10.|Y20.|X30.|Y10.|X10.|Y20.",
        2 * (416 - 36 + 9 * pi),
    ),
    "ramp": ("G0 X10. Y10. Z0.|G1 X30. Z-2. F99.", 20 * 6 + 2 * HOLE_MM2),
    "full circle": ("G0 X45. Y20. Z5.|G1 Z-1. F99.|G2 I-15.", pi * (18**2 - 12**2)),
    "helix": ("G0 X32. Y20. Z0.|G3 I-2. Z-3. F99.|I-2.", 25 * pi * 3),
    "G91": ("G0 X0. Y0. Z5.|G91 X10. Y10.|G1 Z-7. F99.|X20.", SLOT_MM3),
    "inch": ("G20|G0 X.5 Y.5 Z.2|G1 Z-.1 F9.|X1.5", (25.4 * 6 + HOLE_MM2) * 2.54),
    "G92": (SLOT + "X0. Y20.|G92 X0. Y0.|" + SLOT, 2 * SLOT_MM3),
    "G52": (SLOT + "G52 Y20.|" + SLOT, 2 * SLOT_MM3),
    "subprogram": ("G0 X0. Y9. Z1.|M98 P7 L3|M30|O7|G91 G0 X10.|G1 Z-3. F99.|G0 Z3.|M99", 6 * HOLE_MM2),
    "macro": ("G65 P7 A2.|M30|O7|G0 X10. Y10. Z5.|G1 Z-#1 F99.|X[#1*15]|M99", SLOT_MM3),
    "loop": ("#1=1|WHILE [#1 LE 3] DO1|G0 X[#1*10] Y9. Z1.|G1 Z-#1 F99.|G0 Z1.|#1=#1+1|END1", 6 * HOLE_MM2),
    "repeated hole": ("G0 X0. Y9. Z5.|G91 G99 G81 X10. Z-6. R-4. K3 F99.|G80", 15 * HOLE_MM2),
    "rotary axis at zero": ("G0 X0. Y0. A0.|" + SLOT + "A0.", SLOT_MM3),
    "one extra offset twice": ("G54.1 P2|" + SLOT + "G54.1 P2|" + SLOT, SLOT_MM3),
    "going home": ("G91 G28 Z0.|G90|" + SLOT + "G91 G28 Z0.|G28 X0. Y0.", SLOT_MM3),
}


@pytest.mark.parametrize("name", VOLUMES)
def test_volumes(report, name):
    program, mm3 = VOLUMES[name]
    found = report(HEAD + program)
    assert (found["removed_mm3"], found["rapid_hits"], found["notes"]) == (about(mm3), [], [])


def test_a_tool_cuts_from_its_change_not_from_its_t_word(report):
    program = HEAD + "T2|" + SLOT + "M6|G0 X10. Y30. Z5.|G1 Z-3.|X30."
    mm3 = SLOT_MM3 + (20 * 8 + pi * 4**2) * 3
    assert report(program, USUAL, "--tool", "2=flat:8")["removed_mm3"] == about(mm3)


def test_a_v_groove_is_the_same_whole_or_in_pieces(report):
    start, options = HEAD + "G0 X10. Y10. Z0.|G1 F99.|", f"{STOCK} {FANUC} --tool 1=v:10,angle=90"
    pieces = "|".join(f"X{10 + 0.3 * n:.2f} Z{-0.03 * n:.2f}" for n in range(1, 101))
    whole = report(start + "X40. Z-3.", options)["removed_mm3"]
    assert report(start + pieces, options)["removed_mm3"] == pytest.approx(whole, abs=0.002)


@pytest.mark.parametrize("cycle", ["G83 Q2.", "G73 Q2.", "G85"])
def test_each_hole_is_traced_to_its_line(report, tmp_path, cycle):
    trimesh.creation.box(bounds=[[0, 0, -10], [20, 10, 0]]).export(model := tmp_path / "block.stl")
    program = HEAD + f"G0 X0. Y0. Z5.|G98 {cycle} X5. Y5. Z-9. R1. F99.|X15.|G80"
    found = report(program, f"{FANUC} --tool 1=drill:5 --stock 0,0,-10,20,10,0 --target", model)
    assert sorted((round(r["at"][0]), r["lines"]) for r in found["regions"]) == [(5, [4]), (15, [5])]
    assert found["removed_mm3"] == about(2 * pi * 2.5**2 * (9 - 2.5 / tan(radians(59)) * 2 / 3))


# The stock spans X-10 to X0, so the volume tells where the wall is.
@pytest.mark.parametrize(
    ("moves", "options", "width"),
    [
        ("G0 X0. Y-20. Z-2.|G41 D1 G1 X0. Y0. F99.|Y30.", "", 6),
        ("G0 Z-2.|G41 D1 G1 X0. Y0. F99.|Y30.", "", 6),
        ("G0 X0. Y-20. Z-2.|G42 D1 G1 X0. Y0. F99.|Y30.", "", 0),
        ("G0 X0. Y50. Z-2.|G42 D1 G1 Y30. F99.|Y0.", "", 6),
        ("G0 X9. Y-20. Z5.|G41 D1 X0. Y0.|G1 Z-2. F99.|Y30.", "", 6),
        ("G0 G41 D1 X0. Y0. Z5.|G1 Z-2. F99.|Y30.", "", 6),
        ("G0 X0. Y-20. Z5.|G41 D1|G1 Y0. F99.|Z-2.|Y30.", "", 6),
        ("G0 X0. Y-20. Z-2.|G41 D1 G1 Y0. F99.|Y30.", ",compensation=0", 3),
        ("G0 X0. Y-20. Z-2.|G41 D0 G1 Y0. F99.|Y30.", "", 3),
        ("G0 X0. Y-20. Z-2.|G41.1 D2. G1 Y0. F99.|Y30.", "", 4),
    ],
)
def test_cutter_compensation(report, moves, options, width):
    machine = "linuxcnc" if "G41.1" in moves else "fanuc-mill"
    found = report(HEAD + moves, f"--machine {machine} --stock -10,5,-10,0,25,0 {FLAT}{options}")
    assert found["removed_mm3"] == about(width * 20 * 2)


def test_the_example_reports_its_planted_line_and_nothing_once_mended(report):
    lines = (CHECKOUT / "examples/pocket.nc").read_text().splitlines()
    options = (f"{FANUC} --target", CHECKOUT / "examples/pocket.stl")
    found = report("|".join(lines), *options)
    (region,) = found["regions"]
    assert (region["kind"], region["depth_mm"]) == ("overcut", pytest.approx(0.3, abs=1e-3))
    assert set(found) >= {"removed_mm3", "stock", "grid_mm", "tolerance_mm"} and region["area_mm2"] > 0
    planted = region["lines"][0] - 1
    assert "Z-6.3" in lines[planted]
    lines[planted] = lines[planted].replace("Z-6.3", "Z-6.")
    assert report("|".join(lines), *options)["regions"] == []


@pytest.mark.parametrize(
    ("moves", "lines"),
    [
        ("G0 X10. Y10. Z5.|G1 Z-2. F99.|G0 X30.|Z5.", [5]),
        ("G0 X10. Y10. Z5.|G1 Z-2. F99.|G0 Z5.|Z-2.|Z5.", []),
        ("G0 X10. Y10. Z5.|G1 Z-2. F99.|G28 X30. Y10.", [5]),
        (SLOT + "X50.|G28 Z-3.", [8]),
        ("G0 X0. Y0. Z5.|G99 G81 X5. Y5. Z-9. R-1. F99.|X15.|G80", [4, 5]),
    ],
)
def test_rapids_through_stock(report, moves, lines):
    assert report(HEAD + moves)["rapid_hits"] == lines


def test_cuts_deeper_than_the_flutes(verify):
    program = HEAD + "G0 X-5. Y10. Z-3.|G1 X65. F99.|G0 Y30. Z-5.|G1 X-5."
    done = verify(program, f"{STOCK} {FANUC} {FLAT},flute_length=4")
    assert done.exit_code == 1
    assert [line.split("p.nc")[1] for line in done.stdout.splitlines()[:-1]] == [
        ":6: the cut is deeper than the tool's flutes"
    ]


@pytest.mark.parametrize(
    ("program", "options", "said"),
    [
        ("(T1 D=6. CR=0. - flat end mill)|" + HEAD + SLOT, STOCK, "flat:6 from the comment on line 1"),
        ("(T4 D=6. CR=0. - flat end mill)|G21|" + SLOT, STOCK, "flat:6 from the comment on line 1"),
        ("(TOOL/MILL,6,0,20,0)|" + HEAD + SLOT, STOCK, "flat:6 from the comment on line 1"),
        ("(STOCK/BLOCK,60,40,10,0,0,10)|" + HEAD + SLOT, FLAT, "0,0,-10,60,40,0 from the program's comments"),
        (HEAD + SLOT, FLAT, "from the path's extent"),
        ("G21|" + SLOT, f"{STOCK} {FLAT} --tool 2=flat:3", "taken as tool 1"),
        (HEAD + SLOT + "T2 M6|G0 X9. Y9. Z9.", f"{STOCK} {FLAT}", "Tool 2 is not described"),
        (HEAD + SLOT + "M98 P9|M30", f"{STOCK} {FLAT}", "so what it does is not simulated"),
        (HEAD + SLOT + "G10 L2 P1 X9.|" + SLOT, f"{STOCK} {FLAT}", ":7: This may shift the coordinates"),
        (HEAD + SLOT + "G28 X0. Y0.|G92 X0. Y0.|" + SLOT, f"{STOCK} {FLAT}", ":8: This may shift"),
    ],
)
def test_it_says_what_it_assumes(report, program, options, said):
    found = report(program, f"{FANUC} {options}")
    assert found["removed_mm3"] == about(SLOT_MM3)
    assert said in " ".join(found["notes"])


def test_it_says_when_the_simulation_shows_nothing(verify):
    assert "never enters the stock" in verify(HEAD + SLOT, f"{FANUC} {FLAT} --stock 90,0,-9,99,9,0").stderr
    assert "can miss the cuts of a 6 mm tool" in verify(HEAD + SLOT, f"{USUAL} --grid 5").stderr


@pytest.mark.parametrize("stock", [STOCK, ""])
@pytest.mark.parametrize(
    ("bounds", "remedy"),
    [
        ([[200, 0, -10], [260, 40, 0]], "--target-offset"),
        ([[0, 0, -0.1], [1.5, 0.6, 0]], "--target-scale 25.4"),
    ],
)
def test_a_misplaced_model_gets_a_message(verify, tmp_path, stock, bounds, remedy):
    trimesh.creation.box(bounds=bounds).export(model := tmp_path / "block.stl")
    done = verify(HEAD + SLOT + "X34.|G1 Z-2.", f"{FANUC} {FLAT} {stock} --target", model)
    assert (done.exit_code, done.stdout) == (2, "")
    assert remedy in done.stderr


@pytest.mark.parametrize(
    ("program", "options", "said"),
    [
        ("G21 G18|G0 X20. Z1.|G1 Z-9. F.2", "--machine fanuc-lathe", "a lathe"),
        ("%|O1|G21 G96 S99|G0 X20. Z1.|G1 Z-9. F.2", FLAT, "a lathe"),
        (
            HEAD + "G0 A0.|" + SLOT + "A90.",
            USUAL,
            ":8: error: precut cannot simulate a move of a rotary axis",
        ),
        (HEAD + "IF [#500 GT 1.] GOTO 5|" + SLOT + "N5 M30", USUAL, ":3: error: Which way the program goes"),
        (HEAD + SLOT + "IF [#500 GT 1.] GOTO 5|X0.|N5 M30", USUAL, ":7: error: Which way the program goes"),
        (HEAD + SLOT + "G1 Z#500", USUAL, "only the machine knows"),
        (HEAD + SLOT + "G55|" + SLOT, USUAL, "a second work offset"),
        (HEAD + "G54.1 P1|" + SLOT + "G54.1 P2|" + SLOT, USUAL, "a second work offset"),
        (HEAD + "G0 X0. Y9. Z5.|G87 X9. Z-3. R-12. Q1. F99.", USUAL, "back boring"),
        (HEAD + SLOT, f"{STOCK} {FANUC}", "Give --tool 1="),
        (HEAD + "M30", USUAL, "cuts nothing"),
        (HEAD + SLOT, f"{FLAT} {FANUC} --stock 0,0,-9,500,500,0 --grid 0.005", "Give --grid 0.1 or coarser"),
        (HEAD + SLOT + "X40", USUAL, "--integers"),
    ],
)
def test_refusals(verify, program, options, said):
    done = verify(program, options)
    assert (done.exit_code, done.stdout) == (2, "")
    assert said in done.stderr


@pytest.mark.parametrize(
    ("moves", "mm3"),
    [
        ("G0 X10. Y0. Z5.|G1 Z-2. F100.|X30.", SLOT_MM3 / 2),
        ("G0 X0. Y9. Z5.|G83 X9. Z-2. R1. Q2 F100|G80", 2 * HOLE_MM2),
        (SLOT + "G4 X1", SLOT_MM3),
    ],
)
def test_no_machine_is_asked_for_where_all_cut_alike(report, moves, mm3):
    assert report(f"%|O1|G21|{moves}|M30|%", f"{STOCK} {FLAT}")["removed_mm3"] == about(mm3)


def test_a_core_install_is_told_what_to_add(verify, monkeypatch):
    monkeypatch.setattr(extra, "find_spec", lambda name: None)
    done = verify(HEAD + SLOT)
    assert done.exit_code == 2
    assert "numba" in done.stderr and "precut[verify]" in done.stderr


def test_correct_does_not_import_numba(write):
    program = write("p.nc", (HEAD + "S8000|" + SLOT).replace("|", "\n"))
    options = f"{FANUC} --temp 30 --material 6061 --deflection-limit 0.01 {FLAT},stickout=30,force=100"
    command = [sys.executable, "-X", "importtime", "-m", "precut.cli", "correct", program, *options.split()]
    done = subprocess.run(command, capture_output=True, text=True, timeout=120)
    assert done.returncode == 0
    assert "numpy" in done.stderr and "numba" not in done.stderr


BENDING = f"{STOCK} {FANUC} {FLAT},stickout=30,flutes=3 --material 6061 --deflection-limit 0.15"
PASSES = HEAD + "S8000 M3|G0 X-10. Y10. Z-6.|G1 X-4. F1500.|X64.|X70.|Y10.1|X-10.|G0 Z5.|"


def test_with_a_stock_the_feed_drops_only_where_the_cut_is_heavy(verify):
    lines = verify(PASSES + "M30", BENDING, command="correct").stdout.splitlines()
    first = lines.index("G1 X-4. F1500.")
    assert float(lines[first + 1].removeprefix("X64. F")) < 500
    assert lines[first + 2 : first + 5] == ["X70. F1500.", "Y10.1", "X-10."]


def test_an_undescribed_drill_does_not_stop_the_correction(verify):
    done = verify(PASSES + "T2 M6|G0 X5. Y30. Z5.|G81 Z-3. R1.|G80|M30", BENDING, command="correct")
    assert done.exit_code == 0
    assert "Tool 2 is not described" in done.stderr and "lowered in 1 block" in done.stderr


def test_a_cut_from_an_unknown_place_is_not_taken_as_light(verify):
    done = verify(HEAD + "S8000 M3|G0 Z-6.|G1 X70. Y10. F1500.|M30", BENDING, command="correct")
    assert done.exit_code == 2 and "depth of tool 1" in done.stderr


def test_a_cycle_stored_with_no_repeats_drills_only_the_holes_after_it(report):
    holes = "G0 X5. Y5. Z5.|G99 G81 X10. Y10. Z-2. R1. F100. K0|X20. Y20.|X30.|G80"
    assert report(HEAD + holes)["removed_mm3"] == about(2 * 2 * HOLE_MM2)


def test_without_a_model_the_summary_does_not_read_as_a_pass(verify):
    assert "Gouges and undercuts were not looked for" in verify(HEAD + SLOT).stdout
