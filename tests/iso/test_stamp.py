"""The one comment that precut adds."""

import re

import pytest

from precut.engine import Job, correct
from support.programs import WARM_SHOP, program, refusal

SOURCE = program("G1 X500.")


def warm_job(machine="fanuc-mill"):
    return Job(machine=machine, **WARM_SHOP)


def stamp_of(output):
    (stamp,) = [line for line in output.splitlines() if line.startswith(b"(PRECUT")]
    return stamp


def test_one_comment_gives_the_conditions():
    output = correct(SOURCE, warm_job()).output
    stamp = stamp_of(output)
    assert b"30" in stamp
    assert b"6061" in stamp
    assert output.replace(stamp + b"\n", b"") == program("G1 X500.06")


def test_it_is_a_comment_that_any_control_takes(write):
    module = write("Fräse (80%).pl", "extends(fanuc_mill).\n")
    stamp = stamp_of(correct(write("Öl (50%).nc", SOURCE), warm_job(str(module))).output)
    assert stamp.isascii()
    assert re.fullmatch(rb"\([^()%]*\)", stamp)


def test_the_percent_sign_and_the_program_number_stay_first():
    output = correct(b"%\nO1234 (BRACKET)\n" + SOURCE + b"%\n", warm_job()).output
    assert output.startswith(b"%\nO1234 (BRACKET)\n")
    assert output.endswith(b"M30\n%\n")
    assert stamp_of(output)


@pytest.mark.parametrize("encoding", ["ascii", "utf-16"])
def test_a_stamped_program_is_not_corrected_twice(encoding):
    output = correct(SOURCE.decode().encode(encoding), warm_job()).output
    stamp_line = output.decode(encoding).partition("(PRECUT")[0].count("\n") + 1
    assert refusal(output, warm_job()).line == stamp_line
