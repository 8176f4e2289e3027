"""Why a line changed, or why it did not."""

import json
import re

import pytest

from precut.engine import Job, Refused, explain
from support.programs import WARM_SHOP, WARM_SHOP_OPTIONS, program

SOURCE = program("N110 G4 X2. / N120 G1 X500.")


def explained(line):
    return str(explain(SOURCE, line, Job(machine="fanuc-mill", **WARM_SHOP)))


def test_it_shows_before_after_the_facts_and_the_rules():
    text = explained(3)
    assert re.search(r"X500\.(?!\d)", text)
    assert "X500.06" in text
    assert "6061" in text
    assert re.search(r"\w\.pl:\d+", text)


def test_a_sequence_number_finds_its_line():
    assert explained("N120") == explained(3)


def test_it_says_why_a_word_was_left_alone():
    assert "dwell" in explained(2)


def test_it_points_at_the_line_of_the_shops_own_rule(write):
    rules = write("shop.pl", "% Measured in March.\n\nexpansion(x, 0, 600, 1.0e-5).\n")
    text = str(explain(SOURCE, 3, Job(machine="fanuc-mill", rules=(rules,), **WARM_SHOP)))
    assert "X500.05" in text
    assert "shop.pl:3" in text


@pytest.mark.parametrize("line", [0, 99, "N999"])
def test_a_line_that_is_not_there_is_refused(line):
    with pytest.raises(Refused, match=str(line)):
        explained(line)


def test_the_command_prints_text_or_json(cli, write):
    command = ("explain", write("part.nc", SOURCE), "--line", "N120", *WARM_SHOP_OPTIONS)
    assert "X500.06" in cli(*command).stdout
    assert "X500.06" in str(json.loads(cli(*command, "--json").stdout))
