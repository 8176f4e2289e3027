"""Words that look like lengths. The factor is large, so that a word scaled by mistake cannot round back."""

import re

import pytest

from support.programs import corrected, job_for, scaled

FACTOR = 1.02


@pytest.mark.parametrize(
    ("machine", "blocks", "expected"),
    [
        ("fanuc-mill", "G4 X2.", "G4 X2."),
        ("fanuc-mill", "G1 X5. / G4 X2. / X2.", "G1 X5.1 / G4 X2. / X2.04"),
        ("fanuc-mill", "G16 / G1 X50. Y30. / G15 / Y30.", "G16 / G1 X51. Y30. / G15 / Y30.6"),
        ("fanuc-mill", "G16 X50. Y30. / G15", "G16 X51. Y30. / G15"),
        ("fanuc-mill", "G68 X0. Y0. R45. / G69", "G68 X0. Y0. R45. / G69"),
        ("fanuc-mill", "G68 X50. Y10. R45. / G69", "G68 X51. Y10.2 R45. / G69"),
        ("fanuc-mill", "G84 Z-10. R2. F625. / G80", "G84 Z-10.2 R2.04 F625. / G80"),
        ("fanuc-mill", "G82 Z-10. R2. P500 K3 / G80", "G82 Z-10.2 R2.04 P500 K3 / G80"),
        ("fanuc-mill", "G43 H12 Z50. S8000 M3", "G43 H12 Z51. S8000 M3"),
        ("fanuc-mill", "N30 M143 P2", "N30 M143 P2"),
        ("fanuc-mill", "G50 / G1 X50.", "G50 / G1 X51."),
        ("mach3", "G50 / G1 X50.", "G50 / G1 X51."),
        ("fanuc-lathe", "G4 U4.", "G4 U4."),
        ("fanuc-lathe", "G50 S2000", "G50 S2000"),
        ("fanuc-lathe", "G0 X20. Z0. / G1 Z-10. ,A30", "G0 X20.4 Z0. / G1 Z-10.2 ,A30"),
        ("fanuc-lathe", "G0 X20. Z5. / G32 Z-20. F1.5", "G0 X20.4 Z5.1 / G32 Z-20.4 F1.5"),
        ("fanuc-lathe", "G90 X30. Z-20. / X28.", "G90 X30.6 Z-20.4 / X28.56"),
        ("fanuc-lathe", "G92 X11. Z-9. F1.5 / X10.6", "G92 X11.22 Z-9.18 F1.5 / X10.812"),
        ("linuxcnc-lathe", "G18 G0 X10. Z5. / G33 Z-20. K1.5", "G18 G0 X10.2 Z5.1 / G33 Z-20.4 K1.5"),
    ],
)
def test_only_lengths_are_scaled(machine, blocks, expected):
    assert scaled(blocks, FACTOR, machine) == expected


def lathe_cycle(first_block, second_block):
    profile = "N100 G0 X20. / G1 Z-10. / N200 X50."
    blocks = f"G0 X50. Z5. / {first_block} / {second_block} / {profile} / G70 P100 Q200"
    return scaled(blocks, FACTOR, "fanuc-lathe").split(" / ")[1:]


def test_g73_counts_its_passes_with_r():
    assert lathe_cycle("G73 U3. W1. R4", "G73 P100 Q200 U0.5 W0.1 F0.2")[0] == "G73 U3.06 W1.02 R4"


def test_g71_and_g70_are_cycles_on_a_lathe():
    assert lathe_cycle("G71 U2. R0.5", "G71 P100 Q200 U0.5 W0.1 F0.2")[1:] == [
        "G71 P100 Q200 U0.51 W0.102 F0.2",
        "N100 G0 X20.4",
        "G1 Z-10.2",
        "N200 X51.",
        "G70 P100 Q200",
    ]


@pytest.mark.parametrize(("code", "expected"), [("G70", "G1 X3.0003"), ("G71", "G1 X3.")])
def test_g70_and_g71_on_mach3_are_units(code, expected):
    assert corrected("G1 X3.", job_for(1.0001, "mach3"), start=f"{code} G90 F10.") == expected


def test_g76_keeps_its_packed_digits_its_integers_and_its_lead():
    blocks = "G0 X22. Z5. / G76 P010060 Q100 R0.05 / G76 X18. Z-20. P900 Q300 F1.5"
    _, first, second = scaled(blocks, FACTOR, "fanuc-lathe").split(" / ")
    # Depths of cut do not shape the part, so they may scale or stay.
    assert re.fullmatch(r"G76 P010060 Q10[02] R0\.051?", first)
    assert re.fullmatch(r"G76 X18\.36 Z-20\.4 P9(00|18) Q30[06] F1\.5", second)
