"""Macro B as shops write it: guards, saved modes, modal calls and positions read back."""

import pytest

from precut.engine import correct
from support.programs import job_for, program, refusal, scaled

FACTOR = 1.02


@pytest.mark.parametrize(
    "guard",
    [
        "IF[#24EQ#0]GOTO9",
        "IF[[#23EQ#0]OR[#24EQ#0]]GOTO9",
        "IF[#24EQ#0]THEN#3000=1",
        "IF[#24NE#0]GOTO2 / #3000=1 / N2",
    ],
)
def test_an_argument_that_a_guard_has_tested_is_not_empty(guard):
    assert "X[#24*1.02]" in scaled(f"{guard} / G0 X#24 / N9", FACTOR)


@pytest.mark.parametrize("guard", ["IF[#25EQ#0]GOTO9", "IF[#24NE#0]GOTO9", "IF[[#23EQ#0]AND[#24EQ#0]]GOTO9"])
def test_another_guard_proves_nothing(guard):
    assert "empty" in str(refusal(program(f"{guard} / G0 X#24 / N9"), job_for(FACTOR)))


def test_a_modal_macro_is_read_with_its_arguments():
    blocks = "G66 P2 Z-5. / G0 X10. / G67 / M30 / O2 / G1 Z#26 / M99"
    assert scaled(blocks, FACTOR) == "G66 P2 Z-5. / G0 X10.2 / G67 / M30 / O2 / G1 Z[#26*1.02] / M99"


def test_a_saved_mode_is_put_back():
    # Left in G91, each 10.01 would carry a remainder.
    blocks = "G0 X0. / #1=#4003 / G91 X5. / G#1 / " + " / ".join(["X10.01"] * 6)
    assert scaled(blocks, FACTOR).split(" / ")[-6:] == ["X10.21"] * 6


@pytest.mark.parametrize("setting", ["#1=91", "#1=#4003 / #1=#1+1"])
def test_any_other_computed_code_is_refused(setting):
    assert "which G code" in str(refusal(program(f"{setting} / G#1"), job_for(FACTOR)))


def test_a_position_read_back_on_the_first_line_is_not_scaled():
    source = b"#100=#5001\nG21 G0 X#100\nM30\n"
    assert correct(source, job_for(FACTOR), stamp=False).output == source


def test_a_tool_length_is_not_scaled():
    assert scaled("G0 Z[#2001+5.]", FACTOR, "haas-mill") == "G0 Z[#2001+5.]"


def test_many_undecided_branches_do_not_multiply():
    branches = " / ".join(f"IF[#500EQ{n}]GOTO{n} / #{100 + n}=#5001 / N{n}" for n in range(1, 25))
    assert scaled(f"{branches} / G0 X10. Z#500", FACTOR).endswith("X10.2 Z[#500*1.02]")
