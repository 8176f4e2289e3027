"""Every answer is held to the type that the vocabulary declares, and a wrong one is blamed on its clause."""

import pytest

from precut.engine import Job, correct
from support.programs import corrected, program, refusal, values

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
        ("g_code(101, motoin, line).", "Did you mean motion?"),
        ("power_on(distanse, incremental).", "Did you mean distance?"),
        ("code_effect(dwell, sets(unit, inch)).", "Did you mean units?"),
        ("packed_call(_, 12.5, 2).", "whole number"),
        ("g_code(191, distance, incrementel).", "absolute or incremental"),
        ("power_on(units, inches).", "mm or inch"),
        ("code_effect(line, sets(diameter, diamter)).", "an effect such as"),
        ("kerf_offset(1) :- mode(plane, yx).", "xy or xz or yz"),
        ("tool_data(1, cuts, insde).", "outside or inside"),
        ("tool_data(1, force, -100).", "zero or more"),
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
        (
            "power_on(distance, Mode) :- Mode = incrmental.",
            {"kerf": 2},
            "gives incrmental where absolute or incremental",
        ),
        ("cutting_force(_, N) :- N is -200.", BENDING, "gives -200 where"),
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


def test_a_shop_may_add_names_of_its_own(write):
    own = (
        "tool_data(1, coating, tialn). tool_data(1, flute, 2). "
        "m_code(19, spindle, oriented). compensates(temperature).\n"
    )
    rules = write("shop.pl", own + "alpha(2.0e-5) :- tool_data(1, flute, _).\n")
    assert corrected("G0 X100.", Job(machine="grbl", rules=[rules], temp=30)) == "G0 X100.02"


def test_a_stored_files_helper_stays_private_when_the_vocabulary_gains_its_name(write):
    rules = """
        least_turn(140). least_turn(steep).
        corner_feed(Turn, 40) :- once(least_turn(Least)), Turn > Least.
        kerf_width(1.5).
        kerf(Mm) :- kerf_width(Mm).
    """
    job = {"machine": "fanuc-mill", "rules": [write("shop.pl", rules)]}
    corners = Job(corner_tolerance=0.01, accel_time=48, kerf=0, **job)
    assert set(values("F", corrected("G0 X0. Y0. Z0. / G1 X50. F5000. / Y50. / Y0.", corners))) == {
        5000,
        70.7,
        40,
    }
    assert "X0. Y1." in corrected(CUT, Job(kerf=2, **job))
    assert "X0. Y0.75" in corrected(CUT, Job(**job))


@pytest.mark.parametrize(
    ("rule", "told"),
    [
        ("kerf_offset(Mm) :- feed(F), Mm is 1 - F / 10000.", "kerf_offset/1 is not told feed"),
        ("small :- tool(1). corner_feed(_, 20) :- small.", "corner_feed/2 is not told tool"),
        ("take_up(x, _, _, 0.1) :- position(x, X), X > 5.", "take_up/4 is not told position"),
        ("material_expansion(6061, 50.0e-6).", "is not the material '6061'"),
        ("compensates(backlsh).", "Did you mean backlash?"),
        ("m_code(3, spindle, spindel_on).", "Did you mean spindle_on?"),
        ("tool_data(1, stifness, 500).", "Did you mean stiffness?"),
        ("bar(tail_stock, 0).", "Did you mean tailstock?"),
        ("g_code(17.1, plane, uv).", "It knows xy, xz, yz."),
        ("corner_join(kerf, 90, _, mitre).", "it is not 90.0"),
        ("kerf_offset(1) :- stated_kerf(2).", "it is not 2.0"),
    ],
)
def test_a_clause_that_cannot_do_what_it_seems_to_gets_a_warning(write, rule, told):
    path = write("shop.pl", f"\n{rule}")
    findings = correct(program(CUT), Job(machine="grbl", rules=[path], kerf=2)).findings
    assert [(f.file, f.line, told in str(f)) for f in findings if f.severity == "warning"] == [
        (str(path), 2, True)
    ]


def test_a_name_that_another_of_the_shops_files_asks_for_is_no_misspelling(write):
    rules = [write("mill.pl", "trait(mill5).\n"), write("use.pl", "alpha(2.0e-5) :- trait(mill5).\n")]
    result = correct(program("G0 X100."), Job(machine="grbl", rules=rules, temp=30))
    assert b"G0 X100.02" in result.output
    assert not result.findings
