"""The factor, against Shin and Im's example and the closed form."""

import pytest

from precut.engine import Job, correct
from support.programs import WARM_SHOP, corrected, program, scaled

PAPER_INPUT = """\
N001 G91 G92 X0.0 Z0.0 F120
N002 G00 X100.0 Z10.0 T3
N003 G01 X-2.5 Z-50.0 S2500
N004 G02 X2.5 Z-55.0 I5.0 K0.0
N005 G01 Z-70.0
N006 G00 X100.0 Z10.0
"""
PAPER_OUTPUT = """\
N001 G91 G92 X0.0 Z0.0 F120
N002 G00 X102.21 Z10.22 T3
N003 G01 X-2.56 Z-51.10 S2500
N004 G02 X2.56 Z-56.21 I5.11 K0.0
N005 G01 Z-71.54
N006 G00 X102.21 Z10.22
"""


def test_the_papers_example_comes_out_number_for_number(cli, write):
    path = write("shaft.nc", PAPER_INPUT)
    done = cli("correct", path, "--machine", "dyna3000", "--temp", "30.5", "--alpha", "0.0021", "--no-stamp")
    assert (done.exit_code, done.stdout) == (0, PAPER_OUTPUT)
    assert "warning" in done.stderr.lower()


def test_the_papers_coefficient_draws_a_warning():
    result = correct(PAPER_INPUT.encode(), Job(machine="dyna3000", temp=30.5, alpha=0.0021))
    assert any(found.severity == "warning" and "coefficient" in found.message for found in result.findings)


def test_the_coefficient_of_a_metal_draws_none():
    result = correct(program("S1000 M3 / G1 X500."), Job(machine="fanuc-mill", temp=30, alpha=23.6e-6))
    assert [found for found in result.findings if "coefficient" in found.message] == []


# 500 (1 + a_work (T - 20)) / (1 + 11.5e-6 (T_machine - 20)), or 500 (1 + alpha (T - 20)).
@pytest.mark.parametrize(
    ("conditions", "word"),
    [
        (WARM_SHOP, "X500.06"),
        ({"temp": 30, "machine_temp": 20, "material": "6061"}, "X500.118"),
        ({"temp": 20, "machine_temp": 32, "material": "6061"}, "X499.931"),
        ({"temp": 12, "material": "6061"}, "X499.952"),
        ({"temp": 30, "material": "1020"}, "X500.001"),
        ({"temp": 30, "alpha": 23.6e-6}, "X500.118"),
    ],
)
def test_the_machine_grows_too_unless_the_coefficient_is_net(conditions, word):
    assert corrected("G1 X500.", Job(machine="fanuc-mill", **conditions)) == f"G1 {word}"


def test_a_change_records_its_line_text_and_rules():
    result = correct(program("G1 X0. / G1 X500."), Job(machine="fanuc-mill", **WARM_SHOP), stamp=False)
    (change,) = result.changes
    assert change.line == 3
    assert "X500." in change.old
    assert "X500.06" in change.new
    assert change.rules


def test_an_origin_set_at_a_point_of_the_part_is_scaled():
    assert scaled("G0 X200. Y100. / G92 X50. Y0. / G1 X60.", 1.001) == (
        "G0 X200.2 Y100.1 / G92 X50.05 Y0. / G1 X60.06"
    )


def test_an_origin_set_from_home_does_not_creep():
    assert scaled("G50 X200. Z150. / G0 X50. Z10. / G0 X200. Z150.", 1.001, "fanuc-lathe") == (
        "G50 X200. Z150. / G0 X50.05 Z10.01 / G0 X200. Z150."
    )
