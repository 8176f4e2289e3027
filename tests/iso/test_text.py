"""Only the changed numbers differ; what cannot be read is refused by line."""

import pytest

from precut.engine import check, correct
from support.programs import job_for, program, refusal, scaled


@pytest.mark.parametrize(
    ("blocks", "expected"),
    [
        ("G1 X5. (80% FEED)", "G1 X5.005 (80% FEED)"),
        ("G1 (WAS X7.) X5.", "G1 (WAS X7.) X5.005"),
        ("G1 X5. (1/2\" END MILL, BOB'S \\)", "G1 X5.005 (1/2\" END MILL, BOB'S \\)"),
        ("g1 x5. y7.", "g1 x5.005 y7.007"),
        ("N10G1X5.Y7.F90.", "N10G1X5.005Y7.007F90."),
        ("  G01\tX5.   Y7.  ", "  G01\tX5.005   Y7.007  "),
        ("G1 X 65.8393", "G1 X 65.9051"),
        ("G0 X0. Y0. / G2 I 65.8393", "G0 X0. Y0. / G2 I 65.9051"),
    ],
)
def test_the_form_of_a_block_is_kept(blocks, expected):
    assert scaled(blocks, 1.001) == expected


def test_a_semicolon_starts_a_comment_on_linuxcnc():
    assert scaled("G1 X5. ; then Y7.", 1.001, "linuxcnc") == "G1 X5.005 ; then Y7."


@pytest.mark.parametrize("machine", ["fanuc-mill", "haas-mill"])
def test_notes_above_the_first_percent_sign_are_no_part_of_the_program(machine):
    form = "Set-up, side 2:\nG0 X100. Z50.\n%\nO1\nG21 G90\nG0 X{}\nM30\n%\n"
    output = correct(form.format("100.").encode(), job_for(1.001, machine), stamp=False).output
    assert output.decode() == form.format("100.1")


def test_every_program_of_a_controls_backup_is_corrected():
    def backup(x):
        programs = (f"O{number:04}(PART {number})\nG21G90\nG0X{x}\nM30\n\n" for number in range(1, 301))
        return f"%\n{''.join(programs)}%\n".replace("\n", "\n\r\r").encode()

    assert correct(backup("100."), job_for(1.001), stamp=False).output == backup("100.1")


@pytest.mark.parametrize(
    ("block", "cause"),
    [
        ("G1 X5,5", "comma"),
        ("G1 X1O.", "letter O"),
        ("GO1 X10.", "letter O"),
        ("G1 X1.2.3", "1.2.3"),
        ("G1 X Y5.", "X"),
        ("G1 X5. X6.", "X"),
        ("G1 X[#1+2.", "["),
        ("G777 X5.", "G777"),
    ],
)
def test_a_broken_block_is_refused_with_its_line_cause_and_remedy(write, block, cause):
    refused = refusal(write("part.nc", program(f"G1 X1. / {block}")), job_for(1.001))
    first = refused.findings[0]
    assert (refused.line, first.severity) == (3, "error")
    assert cause in f"{first.message} {first.remedy}"
    assert first.remedy
    assert "part.nc:3: " in str(refused)


def test_check_gives_all_that_correct_would_refuse_at_once():
    findings = check(program("S1000 M3 / G1 X5,5 / G1 X5. / G1 X1O."), job_for(1.001))
    assert [found.line for found in findings if found.severity == "error"] == [3, 5]
