"""Every answer is held to the type that the vocabulary declares, and a wrong one is blamed on its clause."""

import pytest

from precut.engine import Job
from precut.engine.knowledge.vocabulary import description_of, vocabulary
from support.programs import corrected, program, refusal

CUT = "G0 X-10. Y0. / G41 G1 X0. / X50. / Y-50. / G40 X60."
BENDING = {"deflection_limit": 0.01, "tools": ["1=flat:10,force=100"]}


def refused(write, rule, **options):
    path = write("shop.pl", f"% The rule is on line 2.\n{rule}\n")
    message = str(refusal(program(CUT), Job(machine="grbl", rules=[path], **options)))
    assert message.startswith(f"{path}:2: ")
    return message


@pytest.mark.parametrize(
    ("rule", "told"),
    [
        ("corner_join(kerf, _, _, arcc).", "arcc, which is not arc or mitre"),
        ("corner_join(kref, _, _, arc).", "kerf or deflection or control"),
        ("compensates(backlsh).", "not backlash"),
        ("syntax(macrob, yes).", "macro_b or o_words"),
        ("take_up(x, forward, backwards, 0.05).", "forwards or backwards"),
        ("closing_gap(-1).", "zero or more"),
        ("kerf(1 + 1).", "A sum belongs in a body"),
        ("decimals(mm, 2.5, 4).", "whole number"),
        ("code_effect(dwell, forgets(w)).", "an effect such as"),
        ("stock([0, 0, 0, 9, 9, top]).", "a list of numbers"),
        ("kerf_offset(1) :- kerf_side(lft).", "left or right"),
    ],
)
def test_a_wrong_value_that_is_written_out_refuses_the_file_for_any_job(write, rule, told):
    assert told in refused(write, rule, temp=30, alpha=1e-5)


@pytest.mark.parametrize(
    ("rule", "options", "told"),
    [
        ("corner_join(_, _, _, Form) :- Form = arcc.", {"kerf": 2}, "gives arcc where arc or mitre belongs"),
        ("kerf_side(Side) :- member(Side, [up]).", {"kerf": 2}, "gives up where left or right belongs"),
        ("kerf_offset(Mm) :- Mm = 2 / 3.", {"kerf": 2}, "gives 2 / 3 where a number belongs"),
        ("kerf_offset(Mm) :- Mm is inf.", {"kerf": 2}, "where a number belongs"),
        ("kerf_offset(_).", {"kerf": 2}, "gives no value where a number belongs"),
        ("backlash(Axis, 0.1) :- member(Axis, [q]).", {}, "gives q where x or y or z belongs"),
        # Only another rule asks for this one, never Python.
        ("tool_stiffness(_, N) :- N is 5 - 10.", BENDING, "gives -5 where a number of zero or more belongs"),
    ],
)
def test_a_wrong_value_that_is_worked_out_is_refused_when_it_is_given(write, rule, options, told):
    assert told in refused(write, rule, **options)


def test_a_shops_own_helpers_may_have_the_names_of_declarations(write):
    rules = write(
        "shop.pl",
        "type(door, 2.0e-5).\npredicate(a, b, c).\nalpha(A) :- predicate(a, b, c), type(door, A).\n",
    )
    assert corrected("G0 X100.", Job(machine="grbl", rules=[rules], temp=30)) == "G0 X100.02"


def test_only_the_free_arguments_of_public_predicates_go_unchecked():
    unchecked = {
        entry.name
        for entry in vocabulary().values()
        if entry.public and any(description_of(type_name) == "a value" for type_name in entry.types)
    }
    # These take any term: a file, a code's own name, a tool's key, a goal, or a word's number.
    free = {"extends", "axis_words", "code_word", "code_effect", "does", "action", "mode", "word"}
    assert unchecked == free | {"tool_data", "example", "says"}
