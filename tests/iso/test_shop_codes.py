"""Cycles and settings of each control. Every length is 1.02 times its own; nothing else changes."""

import pytest

from support.programs import job_for, program, refusal, scaled

FACTOR = 1.02


@pytest.mark.parametrize(
    ("machine", "blocks", "expected"),
    [
        ("fanuc-mill", "G10 L2 P1 X-100. / G52 X10. / G0 X5.", "G10 L2 P1 X-100. / G52 X10.2 / G0 X5.1"),
        ("fanuc-mill", "G60 X10. / G93 G1 X20. F2.", "G60 X10.2 / G93 G1 X20.4 F2."),
        ("fanuc-mill", "G1 X5. / G4 X2. P5", "G1 X5.1 / G4 X2. P5"),
        ("fanuc-lathe", "G25 / G69 / G34 Z-10. F1. K0.5", "G25 / G69 / G34 Z-10.2 F1. K0.5"),
        ("fanuc-lathe", "G40 G0 X30. I2. K1.", "G40 G0 X30.6 I2. K1."),
        ("fanuc-lathe", "G75 R1. / G75 X10. Z-5. P1000 Q2000", "G75 R1.02 / G75 X10.2 Z-5.1 P1000 Q2000"),
        ("haas-mill", "G40 G13 I5. K10. Z-2. D1", "G40 G13 I5.1 K10.2 Z-2.04 D1"),
        ("haas-mill", "G70 I20. J15. L6", "G70 I20.4 J15. L6"),
        ("haas-lathe", "G14 / G184 Z-10. R2. F1. / G80 / G15", "G14 / G184 Z-10.2 R2.04 F1. / G80 / G15"),
        ("haas-lathe", "G241 X10. R22. C90. / G80 / G199 R30.", "G241 X10.2 R22.44 C90. / G80 / G199 R30."),
        ("haas-lathe", "G17 G112 / G2 X5. Y5. R5. / G113", "G17 G112 / G2 X5.1 Y5.1 R5.1 / G113"),
        ("linuxcnc", "G0 X10. Y0. / G90.1 G2 X30. I20. J0.", "G0 X10.2 Y0. / G90.1 G2 X30.6 I20.4 J0."),
        ("grbl", "$H / G0 X10.", "$H / G0 X10.2"),
    ],
)
def test_codes_of_each_control(machine, blocks, expected):
    assert scaled(blocks, FACTOR, machine) == expected


@pytest.mark.parametrize(
    ("machine", "move", "setting"),
    [
        ("linuxcnc", "G0 X0. Y0. / G2 X10. R5.", "M19 R90."),
        ("linuxcnc", "G0 X0. Y0. Z5. / G83 X1. Z-5. R1. Q1.", "M101 P2. Q3."),
        ("fanuc-lathe", "G1 X10.", "M200 R90."),
        ("fanuc-lathe", "G1 X10.", "G10 L50 / N1420 R5000 / G11"),
    ],
)
def test_a_modal_move_does_not_take_the_words_of_a_setting(machine, move, setting):
    assert scaled(f"{move} / {setting}", FACTOR, machine).endswith(setting)


def test_a_float_printed_by_a_script_is_read():
    assert float(scaled("G1 Z-0.15000000000000002", FACTOR, "grbl").removeprefix("G1 Z")) == -0.153


@pytest.mark.parametrize(
    ("block", "cause"),
    [("G1 X6.1e-15", "exponent"), ("roughing pass", "outside a comment"), ("N1l G0 X1.", "digit 1")],
)
def test_a_slip_is_named(block, cause):
    refused = refusal(program(block), job_for(FACTOR))
    assert refused.line == 2
    assert cause in str(refused)


@pytest.mark.parametrize("code", ["G27", "G28"])
def test_the_way_home_through_a_point_declared_from_home_stays(code):
    blocks = f"G50 X200. Z100. / G0 X20. Z5. / {code} X200. Z100. / G0 X20. Z5. / G28 X50. Z10."
    expected = f"G50 X200. Z100. / G0 X20.4 Z5.1 / {code} X200. Z100. / G0 X20.4 Z5.1 / G28 X51. Z10.2"
    assert scaled(blocks, FACTOR, "fanuc-lathe") == expected
