"""The pulse train, judged by summing its CSV against closed forms and against the paper's recurrences."""

import io
import re
import tracemalloc

import numpy as np
import pytest

from precut.engine import Job
from precut.engine.run.pulses import PulseTrain
from precut.engine.simulation.pulses.settings import Settings
from support import CHECKOUT

BLU = 0.003665
PLANES = {"G17": (0, 1, 2), "G18": (2, 0, 1), "G19": (1, 2, 0)}


def train_of(blocks, blu, timing="contour", **job):
    program = f"G21 G90 G0 X0 Y0 Z0\n{blocks}\nM2\n".encode()
    return PulseTrain(program, Job(machine="linuxcnc", **job), Settings(blu, timing=timing))


def read(csv):
    """Times, steps and positions in BLU, always for three axes."""
    table = np.loadtxt(io.BytesIO(csv), delimiter=",", skiprows=1, ndmin=2)
    steps = np.zeros((len(table), 3), dtype=int)
    steps[:, : table.shape[1] - 1] = table[:, 1:]
    assert (np.abs(steps).max(axis=1) == 1).all()
    assert (np.diff(table[:, 0]) > 0).all()
    return table[:, 0], steps, steps.cumsum(axis=0)


def run(blocks, blu=BLU, **options):
    csv = io.BytesIO()
    summary = train_of(blocks, blu, **options).write(csv.write)
    return *read(csv.getvalue()), summary


def words(letters, values):
    return " ".join(f"{letter}{value:.9f}" for letter, value in zip(letters, values, strict=True))


def papers_line(dx, dy):
    """Equations 2 to 5, mirrored into each octant."""
    if abs(dy) > abs(dx):
        return [(x, y) for y, x in papers_line(dy, dx)]
    sx, sy, dx, dy = np.sign(dx), np.sign(dy), abs(dx), abs(dy)
    d, steps = 2 * dy - dx, []
    for _ in range(dx):
        steps.append((sx, sy if d > 0 else 0))
        d += 2 * (dy - dx) if d > 0 else 2 * dy
    return steps


def papers_circle(radius):
    """Equations 7 to 9, clockwise from the top and mirrored into each octant."""
    x, y, octant = 0, radius, []
    d = 4 * x - 2 * y + 3
    while x <= y:
        octant.append(complex(x, y))
        if d < 0:
            d += 4 * x + 6
        else:
            d += 4 * (x - y) + 10
            y -= 1
        x += 1
    quarter = octant + [complex(p.imag, p.real) for p in reversed(octant)]
    steps = np.diff([p * turn for turn in (1, -1j, -1, 1j) for p in quarter])
    return [(int(step.real), int(step.imag)) for step in steps if step]


def test_lines_are_the_papers_pulse_for_pulse():
    ends = [(x, y) for x in range(-12, 13) for y in range(-12, 13)] + [(40000, 10001), (-30002, 50000)]
    _, steps, _, _ = run("G91 F1000\n" + "\n".join(f"G1 X{x / 100} Y{y / 100}" for x, y in ends), 0.01)
    assert steps[:, :2].tolist() == [list(step) for end in ends for step in papers_line(*end)]


@pytest.mark.parametrize("plane", PLANES)
@pytest.mark.parametrize(("code", "mirror"), [("G2", 1), ("G3", -1)])
def test_circles_are_the_papers_pulse_for_pulse(plane, code, mirror):
    first, second, _ = PLANES[plane]
    radii = [*range(1, 100), 5000]
    _, steps, _, _ = run(
        f"{plane} F1000\n" + "\n".join(f"{code} {'IJK'[second]}{-r / 100}" for r in radii), 0.01
    )
    assert steps[:, [first, second]].tolist() == [[x * mirror, y] for r in radii for x, y in papers_circle(r)]


def random_moves(rng, count, size):
    """Blocks off the grid, each with its true path as a function of the share run."""
    here = np.zeros(3)
    for _ in range(count):
        plane = rng.choice(list(PLANES))
        first, second, normal = PLANES[plane]
        reach = size * rng.uniform(0.1, 1)
        if rng.random() < 0.4:
            travel = rng.normal(size=3) * reach * [1, 1, rng.integers(2)]
            block = "G1"

            def curve(u, start=here, travel=travel):
                return start + np.outer(u, travel)
        else:
            sweep = rng.choice([-1, 1]) * rng.choice([rng.uniform(0.05, 6.2), 2 * np.pi])
            spoke, rise = (
                reach * np.exp(1j * rng.uniform(0, 7)),
                rng.choice([0, 0, 0.2, 0.85, -3]) * reach * sweep,
            )
            centre = words(["IJK"[first], "IJK"[second]], [-spoke.real, -spoke.imag])
            block = f"{plane} {'G3' if sweep > 0 else 'G2'} {centre}"

            def curve(u, start=here, spoke=spoke, sweep=sweep, rise=rise, axes=(first, second, normal)):
                flat = spoke * (np.exp(1j * sweep * u) - 1)
                return start + np.column_stack([flat.real, flat.imag, rise * u])[:, np.argsort(axes)]

        here = curve(np.ones(1))[0].round(9)
        yield f"{block} {words('XYZ', here)}", curve


@pytest.mark.parametrize("size", [0.7, 2, 6, 25])
def test_pulses_reach_every_end_and_stray_at_most_one_blu(size):
    blocks, curves = zip(*random_moves(np.random.default_rng(1), 150, size * BLU), strict=True)
    _, _, at, summary = run("F5000\n" + "\n".join(blocks))
    at, done = np.vstack([np.zeros(3), at]), 0
    for curve in curves:
        visits = np.flatnonzero((at[done:] == np.rint(curve(np.ones(1))[0] / BLU)).all(axis=1))
        assert len(visits), "an end point is missed"
        done += visits[0]
    true = np.vstack([curve(np.linspace(0, 1, 100 + int(size * 60))) for curve in curves]) / BLU
    true = true[true[:, 0].argsort()]
    near = np.searchsorted(true[:, 0], at[:, :1] + [-1, 1])
    worst = max(
        np.linalg.norm(true[a:b] - point, axis=1).min() for point, (a, b) in zip(at, near, strict=True)
    )
    assert (at[-1] == np.rint(curves[-1](np.ones(1))[0] / BLU)).all()
    assert worst <= 1
    assert worst - 0.05 <= summary.deviation_blu <= np.sqrt(3) / 2


def test_no_remainder_accumulates():
    _, steps, at, _ = run("G91 F1000\n" + "G1 X0.005 Y-0.001\n" * 5000)
    assert at[-1].tolist() == [round(25 / BLU), round(-5 / BLU), 0]
    assert np.abs(steps).sum(axis=0).tolist() == np.abs(at[-1]).tolist()


def test_a_line_from_midway_between_grid_points_does_not_step_back():
    _, steps, _, _ = run("G1 Y0.005 F100\nX-1 Y0.105", 0.01)
    assert steps[:, 1].min() == 0


def test_an_arc_whose_radii_differ_is_blended():
    _, _, at, _ = run("G3 X-2.004 Y0 I-1 F1000", 0.0005)
    spoke = at[:, 0] * 0.0005 + 1 + 1j * at[:, 1] * 0.0005
    assert np.abs(np.abs(spoke) - (1 + 0.004 * np.abs(np.angle(spoke)) / np.pi)).max() <= 0.0005
    assert at[-1].tolist() == [-4008, 0, 0]


@pytest.mark.parametrize("feed", [10, 1000, 5000])
@pytest.mark.parametrize("degrees", [0, 10, 22.5, 44, 45, 112.5, 250])
def test_speed_along_a_line_holds_from_pulse_to_pulse(feed, degrees):
    way = np.array([np.cos(np.radians(degrees)), np.sin(np.radians(degrees)), 0])
    t, _, at, summary = run(f"G1 {words('XYZ', 10 * way)} F{feed}")
    speed = np.diff(at @ way) * BLU / np.diff(t) * 60
    assert speed[3:-3] == pytest.approx(feed, rel=0.01)
    assert t[-1] == pytest.approx(600 / feed, rel=0.001)
    assert summary.peak_rate_hz == pytest.approx(1 / np.diff(t).min(), rel=0.001)


@pytest.mark.parametrize("rise", [0, 5, 27, 100])
def test_speed_round_a_circle_or_helix_holds(rise):
    t, _, at, _ = run(f"G3 I-3 J-4 Z{rise} F5000")
    angle = np.unwrap(np.angle((at[:, 0] * BLU + 3 + 1j * (at[:, 1] * BLU + 4)) / (3 + 4j)))
    along = (angle * 5 * 10 * np.pi + at[:, 2] * BLU * rise) / np.hypot(10 * np.pi, rise)
    span = 100 if rise else 1
    speed = (along[span:] - along[:-span]) / (t[span:] - t[:-span]) * 60
    assert speed[3:-3] == pytest.approx(5000, rel=0.01)


def test_short_moves_keep_the_speed_without_bursts():
    points = 2 * (np.exp(1j * np.linspace(0, 2 * np.pi, 2001)) - 1)
    t, _, _, summary = run("F5000\n" + "\n".join(f"G1 {words('XY', [p.real, p.imag])}" for p in points))
    assert t[-1] == pytest.approx(4 * np.pi / 5000 * 60, rel=0.01)
    assert summary.peak_rate_hz <= 1.001 * np.sqrt(2) * 5000 / 60 / BLU


def test_the_papers_timing_holds_the_speed_of_the_staircase_only():
    t, steps, _, _ = run(
        f"G1 {words('XY', [20 * np.cos(np.pi / 8), 20 * np.sin(np.pi / 8)])} F5000", timing="sqrt2"
    )
    assert np.linalg.norm(steps, axis=1) * BLU / np.diff(t, prepend=0) * 60 == pytest.approx(5000, rel=1e-4)
    assert 20 / t[-1] * 60 / 5000 == pytest.approx(1 - 0.076, abs=0.001)


def test_chunks_leave_no_trace():
    blocks = [block for block, _ in random_moves(np.random.default_rng(2), 40, 8 * BLU)]
    interpolator = train_of("F100\n" + "\n".join(blocks), BLU)._interpolator
    small, whole = (np.vstack([each.step for each in interpolator.pulses(size)]) for size in (7, 10**6))
    assert small.tolist() == whole.tolist()


def test_memory_does_not_grow_with_a_move():
    def peak(length):
        train = train_of(f"G1 X{length} Y{length / 3} F5000", BLU)
        tracemalloc.start()
        try:
            assert train.write(len).pulses == round(length / BLU)
            return tracemalloc.get_traced_memory()[1]
        finally:
            tracemalloc.stop()

    assert peak(2000) < 1.1 * peak(200)


def test_the_papers_program(cli):
    done = cli("pulses", CHECKOUT / "examples/plasma.nc", "--machine", "kaist-plasma", "--blu", BLU)
    assert done.stdout.startswith("t,dx,dy\n"), done.stderr
    t, _, at = read(done.stdout_bytes)
    x, y = (at[:, :2] * BLU - 200).T
    pierce = np.diff(t).argmax()
    assert np.diff(t).max() == pytest.approx(5, abs=0.001)
    assert at[pierce].tolist() == [round(200 / BLU), round(200 / BLU), 0]
    edge, arc = (t > t[pierce]) & (x < 50) & (y > 30) & (y < 99), (x > 101) & (y > 101)
    assert np.abs(x[edge] + 1).max() <= BLU
    assert np.abs(np.hypot(x[arc] - 100, y[arc] - 100) - 101).max() <= BLU
    speed = -np.diff(np.arctan2(y[arc] - 100, x[arc] - 100)) * 101 / np.diff(t[arc]) * 60
    assert speed == pytest.approx(1000, rel=0.01)
    assert f"Pulses: {len(t):,} " in done.stderr
    assert "limit is 22,738" in done.stderr
    assert "rapid feed is not known" in done.stderr


def test_backlash_adds_pulses_at_a_reversal():
    _, steps, _, _ = run("G1 X1. F100\nX0", 0.01, backlash="x=0.1")
    assert steps[:, 0].tolist() == [1] * 100 + [-1] * 110


@pytest.fixture
def pulses(cli, write):
    def command(text, *options, machine="linuxcnc"):
        return cli(
            "pulses",
            write("part.nc", f"G21 G90\n{text}\nM2\n"),
            "--machine",
            machine,
            "--blu",
            0.01,
            *options,
        )

    return command


def seconds(done):
    assert done.exit_code == 0, done.stderr
    return float(re.search(r"Time: ([\d.]+) s", done.stderr).group(1))


@pytest.mark.parametrize(
    ("machine", "dwell", "options", "expected"),
    [
        ("linuxcnc", "G4 P2", [], 2),
        ("linuxcnc", "#1=1.5\nG4 P[#1*2]", [], 3),
        ("grbl", "G4 P0.5", [], 0.5),
        ("fanuc-mill", "G4 P250", [], 0.25),
        ("fanuc-mill", "G4 X1.5", [], 1.5),
        ("fanuc-mill", "G4 X1500", ["--integers", "increments"], 1.5),
        ("haas-mill", "G4 P2.", [], 2),
        ("haas-mill", "G4 P2", [], 0.002),
    ],
)
def test_dwells_advance_the_time(pulses, machine, dwell, options, expected):
    done = pulses(f"G1 X1. F60.\n{dwell}\nG1 X2.\n{dwell}", *options, machine=machine)
    assert seconds(done) == pytest.approx(2 + 2 * expected)
    assert read(done.stdout_bytes)[0][[99, 100]] == pytest.approx([1, 1.01 + expected])


def test_rapids_take_the_option_then_the_rule_then_the_fastest_cut(pulses, write):
    text, rules = "G0 X10\nG1 X11 F60", write("fast.pl", "rapid_feed(600).\nmax_pulse_rate(500).\n")
    assert seconds(pulses(text)) == 11
    assert seconds(done := pulses(text, "--rules", rules)) == 2
    assert "faster than the machine" in done.stderr
    assert seconds(done := pulses(text, "--rules", rules, "--rapid", 300)) == 3
    assert "faster than the machine" not in done.stderr


@pytest.mark.parametrize(
    ("text", "end", "said"),
    [
        ("G1 X1 Y2 F60", [100, 200, 0], "start at the program's origin"),
        ("G1 X1 F60\nG92 X0\nG1 X1", [200, 0, 0], ""),
        ("G91 G1 X1 F60\nG92 X5\nG90 G1 X6", [200, 0, 0], ""),
        ("G92 X5 Y5\nG1 X6 Y5 F60", [100, 0, 0], ""),
        ("G1 X1 F60\nG28\nG91 G1 X1\nG90 X3", [300, 0, 0], "part.nc:3: warning"),
        ("G20 G1 X1 F60", [2540, 0, 0], ""),
        ("G0 X0 Y0 Z2\nG99 G81 X1 Z-1 R1 F60\nG80", [100, 0, 100], ""),
    ],
)
def test_where_the_pulses_end(pulses, text, end, said):
    done = pulses(text)
    assert read(done.stdout_bytes)[2][-1].tolist() == end
    assert done.stdout.startswith("t,dx,dy,dz\n" if end[2] else "t,dx,dy\n")
    assert said in done.stderr


def test_a_program_without_moves_has_no_pulses(pulses):
    assert pulses("M5").stdout == "t,dx,dy\n"
    assert pulses("G0 X0 Y0").stdout == "t,dx,dy\n"


@pytest.mark.parametrize(
    ("text", "options", "said"),
    [
        ("G0 X0 Y0\nG41 D1 G1 X9 F60\nY9", [], r":3: .*--kerf"),
        ("G0 X1", [], r":2: .*--rapid"),
        ("G1 X1", [], r":2: .*feed"),
        ("G1 X1 F60\nX0\nX1\nG4 P-1", ["--backlash", "x=0.1"], r":5: .*dwell"),
        ("G1 X1 A90 F60", [], r":2: .*rotary"),
        ("G1 X1 F60", ["--blu", "0"], "BLU of 0"),
        ("G1 X1 F60", ["--blu", "fine"], "--blu cannot"),
        ("G1 X1 F60", ["--timing", "sqrt"], "sqrt2"),
        ("G1 X9000 F60", ["--blu", "0.000001"], "Check --blu"),
    ],
)
def test_a_refusal_writes_nothing(pulses, tmp_path, text, options, said):
    done = pulses(text, *options, "-o", tmp_path / "out.csv")
    assert done.exit_code == 2
    assert re.search(said, done.stderr), done.stderr
    assert [path.name for path in tmp_path.iterdir()] == ["part.nc"]


def test_the_file_holds_the_same_and_never_replaces_the_program(pulses, tmp_path):
    assert pulses("G1 X1 F60", "-o", tmp_path / "out.csv").stdout == ""
    assert (tmp_path / "out.csv").read_bytes() == pulses("G1 X1 F60").stdout_bytes
    assert pulses("G1 X1 F60", "-o", tmp_path / "part.nc").exit_code == 2
