"""A shop's own machine: the starter, discovery, precedence, job files, codes and materials."""

import json
import re
import shlex

import pytest

from precut.engine import Job, explain
from precut.engine.knowledge.rule_file import load_rule_file
from support import CHECKOUT
from support.programs import corrected, program, refusal

BED_MILL = """\
% The old bed mill by the door.
extends(fanuc_mill).

% expansion(Axis, FromMm, ToMm, PerDegree): net growth of this stretch of an axis.
expansion(x,   0, 300, 1.2e-5).
expansion(x, 300, 600, PerDegree) :- job(temp, T), T > 25, PerDegree is 1.2e-5 + (T - 25) * 1.0e-7.

% corner_feed(+TurnDeg, -MaxMmPerMin): the lowest answer of all rules holds.
corner_feed(Turn, 40) :- Turn > 140.
"""


@pytest.fixture(autouse=True)
def in_an_empty_shop(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    monkeypatch.setenv("XDG_CONFIG_HOME", str(tmp_path / "config"))
    monkeypatch.delenv("PRECUT_RULES", raising=False)


def growing(hundredths, parent="fanuc_mill"):
    """A machine on which X100. grows by this many hundredths at 30 C."""
    return f"extends({parent}).\nalpha({hundredths}.0e-5).\n"


def test_the_bed_mill_works_as_written(cli, write):
    write("bed_mill.pl", BED_MILL)
    write("part.nc", program("G1 X500."))
    job = ("--machine", "bed_mill.pl", "--temp", 30)
    # 10 x (300 x 1.2e-5 + 200 x 1.25e-5) = 0.061
    assert "G1 X500.061\n" in cli("correct", "part.nc", *job).stdout
    told = cli("explain", "part.nc", "--line", 2, *job).stdout
    assert re.search(r"0 to 300 mm.*bed_mill.pl:5", told)
    assert re.search(r"300 to 600 mm.*bed_mill.pl:6", told)
    assert cli("rules", "check", "bed_mill.pl").exit_code == 0


@pytest.mark.parametrize("name", ["door-mill", "Bob's mill", 'старый 1-2" 100%', "precut-rules/door"])
def test_the_command_that_the_starter_suggests_passes(cli, name):
    suggested = cli("rules", "new", name).stdout.partition("run: precut ")[2]
    assert cli(*shlex.split(suggested)).stdout == "No findings. 1 example passed.\n"
    assert cli("rules", "new", name).exit_code == 2


def test_every_line_of_the_starter_works_once_it_is_switched_on(cli, tmp_path):
    cli("rules", "new", "door")
    path = tmp_path / "door.pl"
    text, count = re.subn(r"(?m)^% (?!example)(?=\w+\()", "", path.read_text())
    path.write_text(text)
    assert count > 5
    assert cli("rules", "check", "door.pl").stdout == "No findings. 1 example passed.\n"


@pytest.mark.parametrize(("parent", "child"), [("V2", "kid"), ("base", "cell/kid"), ("base.pl", "cell/kid")])
def test_a_starter_may_extend_a_file_of_the_shop(cli, write, parent, child):
    write(parent.removesuffix(".pl") + ".pl", "extends(grbl).\n")
    cli("rules", "new", child, "--extends", parent)
    assert cli("rules", "check", f"{child}.pl").exit_code == 0


def test_a_name_is_found_in_the_nearest_folder_that_has_it(write, tmp_path, monkeypatch):
    monkeypatch.setenv("PRECUT_RULES", str(tmp_path / "Bob's é"))
    for n, folder in enumerate([".", "config/precut", "config/precut/rules", "Bob's é", "precut-rules"], 1):
        write(f"{folder}/door_mill.pl", growing(n))
        assert corrected("G0 X100.", Job(machine="door-mill", temp=30)) == f"G0 X100.0{n}"


def test_a_shop_may_refine_a_shipped_machine_under_its_name(write):
    write("precut-rules/fanuc_mill.pl", growing(3))
    assert corrected("G0 X100.", Job(machine="fanuc-mill", temp=30)) == "G0 X100.03"


def test_files_that_extend_each_other_are_refused(write):
    write("a.pl", "extends(b).\n")
    write("b.pl", "extends(a).\n")
    assert "circle" in str(refusal(program("G0 X1."), Job(machine="a.pl", temp=30)))


def test_each_level_of_precedence_beats_those_below_and_explain_says_so(write):
    write("parent.pl", growing(1))
    write("child.pl", growing(2, "parent"))
    write("first.pl", "alpha(3.0e-5).\n")
    write("second.pl", "alpha(4.0e-5).\n")
    write("job.toml", 'machine = "child.pl"\nrules = ["first.pl", "second.pl"]\ntemp = 30\nalpha = 5e-5\n')
    levels = {
        "parent.pl:2": Job(machine="parent.pl", temp=30),
        "child.pl:2": Job(machine="child.pl", temp=30),
        "first.pl:1": Job(machine="child.pl", rules=["first.pl"], temp=30),
        "second.pl:1": Job(machine="child.pl", rules=["first.pl", "second.pl"], temp=30),
        "job.toml:4": Job.from_file("job.toml"),
        "--alpha": Job.from_file("job.toml", alpha=6e-5),
    }
    for n, (winner, job) in enumerate(levels.items(), 1):
        told = explain(program("G0 X100."), 2, job)
        assert told.after == [f"G0 X100.0{n}"]
        [ground] = [ground for ground in told.shares[0].grounds if "coefficient" in ground.text]
        assert ground.source == winner
        beaten = [place for place in list(levels)[: n - 1] if ".pl" in place]
        assert [re.search(r"\((\S+)\)$", text).group(1) for text in ground.overrides] == beaten[::-1]


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16", "cp1252"])
def test_job_and_rule_files_are_read_as_windows_saves_them(write, encoding):
    write("Bob's cell/mill.pl", f"% 30 °C\n{growing(2)}".replace("\n", "\r\n").encode(encoding))
    job = write("Bob's cell/job.toml", '# 30 °C\r\nmachine = "mill.pl"\r\ntemp = "86F"\r\n'.encode(encoding))
    assert corrected("G0 X100.", Job.from_file(job)) == "G0 X100.02"


def test_a_job_file_may_be_pasted_with_no_break_spaces(write):
    job = write("job.toml", 'machine\xa0=\xa0"grbl"\ntemp =\xa030\nalpha = 2e-5\n')
    assert corrected("G0 X100.", Job.from_file(job)) == "G0 X100.02"


def test_a_job_file_is_not_taken_for_a_rule_file(write):
    job = Job(machine="grbl", rules=[write("job.toml", "temp = 30\n")])
    assert "--job" in str(refusal(program("G0 X1."), job))


def test_a_shop_may_start_from_a_copy_of_any_shipped_rule_file(write):
    for path in sorted((CHECKOUT / "rules").rglob("*.pl")):
        if path.stem != "vocabulary":
            assert load_rule_file(write(f"copy/{path.name}", path.read_bytes())).clauses


@pytest.mark.parametrize(
    ("line", "told"),
    [
        ("materal = 6061", "Did you mean material?"),
        ("temp = 30,5", "a point for decimals"),
        ('temp = "warm"', "such as 30 or 86F"),
        ("rules = 3", "a name or a path"),
        ('rules = ["shop\\old.pl"]', "single quotes"),
        ('Machine = "grbl"', "twice"),
        ('tools = { 1 = "flat:10,stikout=40" }', "Did you mean stickout?"),
    ],
)
def test_a_fault_in_a_job_file_is_named_by_line(cli, write, line, told):
    write("job.toml", f'machine = "grbl"\n{line}\n')
    done = cli("correct", write("part.nc", program("G0 X1.")), "--job", "job.toml")
    assert (done.exit_code, done.stdout) == (2, "")
    assert done.stderr.startswith("job.toml:2: error: ")
    assert told in done.stderr


def test_a_module_teaches_codes_and_a_material(write):
    rules = """\
g_code(361, once, engrave_ring).
axis_words(engrave_ring, place).
code_word(engrave_ring, r, size("the ring's radius")).
code_word(engrave_ring, a, other("the start angle")).
code_effect(engrave_ring, forgets(all)).
m_code(160, once, air_blast).
code_word(air_blast, x, other("the time of the blast")).
material_expansion(acetal, 100.0e-6).
material_alias(pom_c, acetal).
scale_expansion(0).
"""
    job = Job(machine="fanuc-mill", rules=[write("shop.pl", rules)], temp=30, material="POM-C")
    assert corrected("G0 X10. / G361 X100. R20. A45. / M160 X5.", job) == (
        "G0 X10.01 / G361 X100.1 R20.02 A45. / M160 X5."
    )
    assert "X is the time of the blast here" in str(explain(program("M160 X5."), 2, job))


def test_rules_list_and_show_give_reasons_and_sources(cli, write):
    write("door.pl", "extends(fanuc_mill).\n% Glass scales.\nscale_expansion(8.0e-6).\n")
    assert "[door.pl:3, rules/temperature.pl:" in cli("rules", "list", "--machine", "door").stdout
    shown = json.loads(cli("rules", "show", "scale-expansion", "--machine", "door", "--json").stdout)
    assert shown["passages"][0] == {
        "source": "door.pl:3",
        "text": "% Glass scales.\nscale_expansion(8.0e-6).",
    }
    assert "Did you mean expansion?" in cli("rules", "show", "expansoin").stderr
