"""A rule file that is unsafe, endless or mistyped ends in one clear message, and nothing is written."""

from concurrent.futures import ThreadPoolExecutor

import pytest

from precut.engine import Job, Refused, correct
from support.programs import corrected, program, refusal

WATCHING = 'correction(c, "Why."). watches(c) :- move(line). '
FAULTS = {
    "shell in a body": ("alpha(1.0e-5) :- shell('touch touched').", "shell/1 is not allowed"),
    "shell in a directive": (":- shell('touch touched').", "directive shell/1"),
    "shell at start-up": (":- initialization(shell('touch touched')).", "not allowed"),
    "file": ("alpha(1.0e-5) :- open(touched, write, _).", "open/3 is not allowed"),
    "halt": ("alpha(1.0e-5) :- halt.", "halt/0 is not allowed"),
    "loop": ("again :- again. alpha(1.0e-5) :- again.", "again never ends"),
    "loop in a proposal": (WATCHING + 'proposes(c, warn("a")) :- repeat, fail.', "never ends"),
    "memory": ("alpha(1.0e-5) :- length(_, 1000000000).", "too much memory"),
    "bracket": ("expansion(x, 0, 300, 1.2e-5.", "closing bracket is missing"),
    "bare point": ("alpha(.00001).", "digit on each side"),
    "curly quotes": ("trait(\u201cold mill\u201d).", "curly quotes"),
    "misspelt predicate": ("expansoin(x, 0, 300, 1.2e-5).", "Did you mean expansion?"),
    "missing argument": ("expansion(x, 300, 1.2e-5).", "It is written expansion("),
    "misspelt job value": ("alpha(1.0e-5) :- job(temperature, T), T > 25.", "Did you mean temp?"),
    "misspelt parent": ("extends(fanuk_mill).", "Did you mean fanuc-mill?"),
    "capital": ("material_expansion(Acetal, 1.0e-4).", "Write acetal"),
    "choice": ("expansion_frame(mashine).", "part or machine"),
    "axis": ("travel(q, 0, 1).", "x or y or z"),
    "number": ("g_code(g361, once, head).", "a number"),
    "effect": ("code_effect(line, forget(x)).", "forgets"),
    "use": ("axis_words(dwell, mvoe).", "move, place"),
    "kind of move": (WATCHING + "proposes(c, cap_feed(9)) :- move(linear).", "rapid or line"),
    "code": (WATCHING + "proposes(c, cap_feed(9)) :- code(m3).", "m(3)"),
    "detail in watches": (
        WATCHING + "fast :- feed(F), F > 9. watches(c) :- fast. proposes(c, cap_feed(9)).",
        "cannot see feed",
    ),
    "half a correction": (WATCHING, "has no proposes"),
    "action": (WATCHING + "proposes(c, slow(3)).", "which is not shift(Axis, Mm)"),
    "inserted move": (WATCHING + 'proposes(c, insert_after("G0 Z5.")).', "moves the tool"),
    "inserted feed": (WATCHING + 'proposes(c, insert_after("F9000.")).', "sets the feed"),
    "inserted mode": (WATCHING + 'proposes(c, insert_after("G91")).', "changes a mode"),
    "inserted end": (WATCHING + 'proposes(c, insert_after("M30")).', "ends the program"),
    "two facts": ("units(mm). units(inch).", "contradicts"),
    "overlap": ("expansion(x, 0, 300, 1.0e-5). expansion(x, 200, 400, 2.0e-5).", "overlap"),
}


@pytest.mark.parametrize(("rule", "told"), FAULTS.values(), ids=FAULTS)
def test_a_faulty_module_is_named_by_correct_and_by_rules_check(
    cli, write, tmp_path, monkeypatch, rule, told
):
    monkeypatch.chdir(tmp_path)
    write("mill.pl", f"extends(fanuc_mill).\n{rule}\n")
    write("part.nc", program("G0 X0. Y0. Z0. / G1 X500."))
    done = cli("correct", "part.nc", "--machine", "mill.pl", "--temp", 30, "--material", 6061, "-o", "out.nc")
    [message] = done.stderr.splitlines()
    assert (done.exit_code, done.stdout) == (2, "")
    assert message.startswith("mill.pl:2: error: ")
    assert told in message

    checked = cli("rules", "check", "mill.pl")
    assert checked.exit_code == 1
    assert told in checked.stdout
    assert sorted(path.name for path in tmp_path.iterdir()) == ["mill.pl", "part.nc"]


@pytest.mark.parametrize(
    ("rule", "told"),
    [
        ("material_expansion(acetal, 110).", "110e-6"),
        ("material_alias(pom, acetol).", "acetol is not known"),
        ("travel(x, 0, -600).", "lower limit first"),
        ("reference_temp(68).", "68 °F"),
        ("decimals(mm, 4, 3).", "in order"),
        ('g_code(361, once, head). code_word(haed, b, other("an angle")).', "Did you mean head?"),
        ("g_code(361, onse, head).", "Did you mean once?"),
        ("code_word(dwell, p, lenght).", "not a role"),
        ('example([temp(30), alpha(1.0e-5)], ["G21 G0 X100."], ["G21 G0 X100.02"]).', "X100.01"),
    ],
)
def test_rules_check_finds_what_only_some_jobs_would_meet(cli, write, rule, told):
    done = cli("rules", "check", write("mill.pl", f"extends(fanuc_mill).\n{rule}\n"))
    assert done.exit_code == 1
    assert "mill.pl:2: " in done.stdout
    assert told in done.stdout


def test_a_job_that_was_stopped_leaves_nothing_for_the_next(write):
    endless = write("endless.pl", "g_code(361, once, head).\nalpha(1.0e-5) :- repeat, fail.\n")
    assert "never ends" in str(refusal(program("G361"), Job(machine="grbl", rules=[endless], temp=30)))
    plain = Job(machine="grbl", temp=30, alpha=2e-5)
    assert corrected("G0 X100.", plain) == "G0 X100.02"
    assert "G361 is not a code" in str(refusal(program("G361"), plain))


def test_jobs_in_threads_keep_their_own_rules_and_helpers(write):
    bodies = [f"growth({n}.0e-5)." for n in range(1, 5)] + ["growth(A) :- growth(A)."]
    modules = [write(f"{n}.pl", f"{body}\nalpha(A) :- growth(A).\n") for n, body in enumerate(bodies)]

    def run(module):
        try:
            return corrected("G0 X100.", Job(machine="grbl", rules=[module], temp=30))
        except Refused as refused:
            return refused.findings[0].file

    with ThreadPoolExecutor(4) as pool:
        found = list(pool.map(run, modules * 2))
    assert found == [*(f"G0 X100.0{n}" for n in range(1, 5)), str(modules[-1])] * 2


@pytest.mark.parametrize(
    ("source", "line"),
    [("x = (\n", 1), ("import sys\nsys.exit(0)\n", 2), ("x = 1\n", 1)],
    ids=["syntax", "exit", "no production"],
)
def test_a_faulty_python_file_is_named_by_line(write, source, line):
    path = write("shop.py", source)
    with pytest.raises(Refused) as caught:
        correct(program("G0 X1."), Job(machine="grbl", rules=[path], temp=30, alpha=1e-5))
    assert str(caught.value).startswith(f"{path}:{line}: ")


@pytest.mark.parametrize(
    ("asks", "told"),
    [
        ('correction="sag", order=25', "There is no correction called 'sag'"),
        ('correction="corners.limits", order=25', "There is no correction called"),
        ('correction="deflection", order=25', "deflection_feed"),
        ("order=25", "There is no correction called"),
        ('correction="kerf"', "no order"),
    ],
)
def test_a_python_file_that_asks_for_no_real_correction_is_named(write, asks, told):
    lines = [
        "from precut.rules import *",
        '@production(Given(name="temp"))',
        "def mine():",
        f"    yield Apply({asks})",
    ]
    path = write("shop.py", "\n".join(lines))
    message = str(refusal(program("G0 X1."), Job(machine="grbl", rules=[path], temp=30, alpha=1e-5)))
    assert message.startswith(f"{path}:2: ")
    assert told in message


def test_a_correction_whose_rule_is_missing_names_that_rule(write):
    lines = [
        "from precut.rules import *",
        "@production()",
        "def mine():",
        '    yield Apply(correction="corners", order=5)',
    ]
    job = Job(machine="grbl", rules=[write("shop.py", "\n".join(lines))], temp=30, alpha=1e-5)
    assert "No rule answers accel_time(_)" in str(refusal(program("G0 X1."), job))


@pytest.mark.parametrize("fields", ['mesage="No."', 'message="No.", line="three"'])
def test_a_malformed_remark_names_its_production(write, fields):
    lines = ["from precut.rules import *", "@production()", "def mine():", f"    yield Remark({fields})"]
    path = write("shop.py", "\n".join(lines))
    message = str(refusal(program("G0 X1."), Job(machine="grbl", rules=[path], temp=30, alpha=1e-5)))
    assert message.startswith(f"{path}:2: The production mine ")
