"""Moves that cross the borders of expansion/4, judged by rs274 against the integral of the coefficient."""

import numpy as np
import pytest

from precut.engine import Job, correct
from support.programs import program

MACHINE = """extends(linuxcnc).
expansion(x, 0, 50, 1.0e-3).
expansion(x, 50, 200, 1.0e-4).
expansion(z, -20, -5, 5.0e-4).
"""
OUTSIDE = 2e-4


def grown(points):
    """Ten degrees above 20 C."""
    x, _, z = points.T
    shift = points * OUTSIDE
    shift[:, 0] += (1e-3 - OUTSIDE) * np.clip(x, 0, 50) + (1e-4 - OUTSIDE) * (np.clip(x, 50, 200) - 50)
    shift[:, 2] += (5e-4 - OUTSIDE) * (np.clip(z, -20, -5) + 5)
    return points + 10 * shift


def polyline(moves, count):
    cuts = [move for move in moves if move.kind != "rapid"]
    return np.array([move.point_at(share) for move in cuts for share in np.linspace(0, 1, count)])


def furthest(points, line):
    start, chord = line[:-1], np.diff(line, axis=0)
    offset = points[:, None] - start
    share = np.clip((offset * chord).sum(axis=2) / np.maximum((chord**2).sum(axis=1), 1e-18), 0, 1)
    return np.linalg.norm(offset - share[..., None] * chord, axis=2).min(axis=1).max()


@pytest.mark.parametrize(
    "blocks",
    [
        "G0 X-20 Y0 Z0 / G1 X120 Y80 Z-25",
        "G0 X-20 Y0 Z0 / G91 G1 X140 Y80 / X-100 Z-12",
        "G0 X30 Y0 Z0 / G2 X70 R20 / G1 X80",
        "G0 X30 Y0 Z0 / G3 I15 Z-10",
        "G0 X30 Y0 Z0 / G91 G2 X30 I15 / G90 G1 Y10",
        "G0 X40 Y0 Z0 / G18 G2 X60 I10",
        "G0 X30 Y0 Z0 / G90.1 G2 X60 Y0 I45 J0",
        "G0 X40 Y0 Z5 / G98 G81 X60 Z-25 R1 / G80",
        "G0 X40 Y0 Z5 / G91 G98 G81 X20 Z-20 R-4 / G80",
    ],
)
def test_the_path_follows_the_growth(rs274, write, blocks):
    source = program(blocks)
    output = correct(source, Job(machine=write("bed.pl", MACHINE), temp=30, alpha=OUTSIDE)).output
    before, after = rs274(source), rs274(output)
    assert np.allclose(after[-1].end, grown(np.array([before[-1].end])), atol=0.001, rtol=0)
    assert furthest(grown(polyline(before, 40)), polyline(after, 400)) < 0.002
    assert furthest(polyline(after, 9), grown(polyline(before, 4000))) < 0.003


def warned_of_a_gap(write, blocks, **options):
    rules = write("rail.pl", "expansion(x, 0, 300, 1.0e-5).\n")
    result = correct(program(blocks), Job(machine="fanuc-mill", rules=[rules], temp=30, **options))
    return result.output, [found for found in result.findings if "No range covers" in found.message]


@pytest.mark.parametrize(
    ("block", "written", "axis"), [("X400.", "X400.03", "X"), ("X-50.", "X-50.", "X"), ("Y80.", "Y80.", "Y")]
)
def test_what_no_range_covers_stays_uncorrected_with_a_warning(write, block, written, axis):
    output, (warning,) = warned_of_a_gap(write, f"G0 X100. Y0. Z0. / G1 {block} / G1 X200.")
    assert f"\nG1 {written}\n".encode() in output
    assert (warning.line, warning.severity) == (3, "warning")
    assert f"all of {axis} " in warning.message
    assert "--material" in warning.remedy


@pytest.mark.parametrize(("block", "options"), [("X300.", {}), ("X400.", {"material": "6061"})])
def test_a_move_within_the_ranges_or_with_a_material_draws_no_warning(write, block, options):
    assert warned_of_a_gap(write, f"G0 X100. Y0. Z0. / G1 {block}", **options)[1] == []
