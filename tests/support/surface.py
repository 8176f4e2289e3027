"""Describes what precut offers to other programs, as lists of lines under headings.

To add what a new release offers to the record, run this with that release installed, from tests/:
python -m support.surface >project/released/surface.txt
"""

import dataclasses
import inspect
import json
import tempfile
from pathlib import Path

from typer.main import get_command
from typer.testing import CliRunner

import precut.engine
import precut.rules
from precut.cli.main import app

from . import CHECKOUT

RELEASED = CHECKOUT / "tests/project/released"
PART, JOB_FILE = RELEASED / "part.nc", RELEASED / "job.toml"


def _parameters(name, function):
    """A new parameter must be optional, so the required ones make one line."""
    parameters = list(inspect.signature(function).parameters.values())
    yield f"{name} requires ({', '.join(p.name for p in parameters if p.default is p.empty)})"
    for index, parameter in enumerate(parameters):
        if not parameter.name.startswith("_"):
            place = "a keyword" if parameter.kind >= parameter.KEYWORD_ONLY else f"argument {index}"
            yield f"{name} takes {parameter.replace(annotation=parameter.empty)} as {place}"


def _members(name, instance):
    for member in dir(instance):
        if not member.startswith("_") and not hasattr(Exception, member):
            value = getattr(instance, member)
            yield from _parameters(f"{name}.{member}", value) if callable(value) else [f"{name}.{member}"]
    if dataclasses.is_dataclass(instance):
        yield from (
            f"{name} has the field {f.name}" for f in dataclasses.fields(instance) if f.name[0] != "_"
        )


def python_names():
    engine = precut.engine
    for module in (engine, precut.rules):
        yield from (f"{module.__name__}.{name}" for name in module.__all__ if hasattr(module, name))
    for name in ("correct", "explain", "check", "Job", "Finding", "Change", "Explanation", "Refused"):
        yield from _parameters(name, getattr(engine, name))
    yield from _parameters("production", precut.rules.production)
    job = engine.Job.from_file(JOB_FILE)
    result, explanation = engine.correct(PART, job), engine.explain(PART, 7, job)
    finding, share = result.findings[0], explanation.shares[0]
    for instance in (job, result, result.changes[0], finding, engine.Refused(finding), explanation):
        yield from _members(type(instance).__name__, instance)
    # These classes are not exported, so their names are free to change.
    inner = {"words[]": explanation.words[0], "shares[]": share, "shares[].grounds[]": share.grounds[0]}
    for name, instance in inner.items():
        yield from (f"Explanation.{name}.{member}" for member in dir(instance) if member[0] != "_")


def commands(name="precut", command=None):
    command = command or get_command(app)
    required = [
        parameter.opts[0] if parameter.param_type_name == "option" else "ARGUMENT"
        for parameter in command.params
        if parameter.required
    ]
    yield f"{name} requires ({', '.join(required)})"
    arguments = [parameter for parameter in command.params if parameter.param_type_name == "argument"]
    for index, argument in enumerate(arguments):
        yield f"{name} ARGUMENT {index}"
        if argument.nargs < 0:
            yield f"{name} ARGUMENT {index} repeats"
    for option in (parameter for parameter in command.params if parameter.param_type_name == "option"):
        for flag in (*option.opts, *option.secondary_opts):
            yield f"{name} {flag}" + ("" if option.is_flag else " VALUE")
            if option.multiple:
                yield f"{name} {flag} repeats"
    for word, inner in getattr(command, "commands", {}).items():
        yield from commands(f"{name} {word}", inner)


def _printed(*arguments):
    done = CliRunner().invoke(app, [*map(str, arguments), "--json"], catch_exceptions=False)
    assert done.stdout, done.stderr
    return json.loads(done.stdout)


def predicates():
    listed = _printed("rules", "list")
    for rule in listed["rules"]:
        if rule["kind"] in ("predicate", "fact of a block"):
            yield f"{rule['id']}/{rule['form'].count(',') + 1}, {rule['kind']}: {rule['form']}"
    yield from (f"machine {name}" for name in listed["machines"])


def _keys(value, path=""):
    if isinstance(value, dict):
        for key, inner in value.items():
            yield f"{path}.{key}"
            yield from _keys(inner, f"{path}.{key}")
    elif isinstance(value, list):
        for inner in value:
            yield from _keys(inner, f"{path}[]")


def _json_outputs(folder):
    """The inputs are chosen so that no list of objects is empty."""

    def saved(name, text):
        (folder / name).write_text(text)
        return folder / name

    def report(*programs):
        files = ("-o", folder / f"out{len(programs)}", "--report", folder / "report.json")
        CliRunner().invoke(app, list(map(str, ("correct", *programs, *job, *files))), catch_exceptions=False)
        return json.loads((folder / "report.json").read_text())

    job, examples = ("--job", JOB_FILE), CHECKOUT / "examples"
    corner = ("--machine", "fanuc-mill", "--accel-time", 48, "--corner-tolerance", 0.01)
    calls_out = saved("calls.nc", PART.read_text().replace("M30", "M98 P77\nM30"))
    # X grows twice as fast beyond 200 mm. Z has too few readings, which draws a finding.
    cuts = [
        f"{temp},x,{size},{size - (temp - 20) * 2e-5 * (size + max(0, size - 200)) + scatter:.4f}"
        for temp in (15, 20, 25, 30, 35)
        for size in (100, 200, 300, 400)
        for scatter in (-0.0003, 0.0003)
    ]
    table = saved("cuts.csv", "\n".join(["temp,axis,nominal,measured", *cuts, "20,z,50,50.001\n"]))

    yield "correct --report", report(PART)
    yield "correct --report, of several", report(PART, RELEASED / "stamped.nc")
    yield "explain", _printed("explain", PART, "--line", 7, *job)
    yield "explain", _printed("explain", PART, "--line", 5, *job)
    yield "check", _printed("check", PART, *job)
    yield "corners --angle", _printed("corners", "--angle", 90, "--feed", 5000, *corner)
    yield "corners", _printed("corners", calls_out, *corner)
    yield "calibrate", _printed("calibrate", table)
    target = ("--machine", "fanuc-mill", "--target", examples / "pocket.stl", "--grid", 0.5)
    yield "verify", _printed("verify", examples / "pocket.nc", *target)
    yield "rules list", _printed("rules", "list")
    yield "rules show", _printed("rules", "show", "material_expansion")
    yield (
        "rules check",
        _printed("rules", "check", saved("typo.pl", "extends(grbl).\nexpansoin(x, 0, 9, 0).\n")),
    )


def json_keys():
    with tempfile.TemporaryDirectory() as folder:
        return [f"{name}: {key}" for name, output in _json_outputs(Path(folder)) for key in _keys(output)]


PARTS = {"python": python_names, "commands": commands, "rules": predicates, "json": json_keys}


def recorded(part):
    sections = (RELEASED / "surface.txt").read_text(encoding="utf-8").strip().split("\n\n")
    return {heading: lines for heading, *lines in map(str.splitlines, sections)}[f"[{part}]"]


if __name__ == "__main__":
    print("\n\n".join("\n".join([f"[{part}]", *dict.fromkeys(lines())]) for part, lines in PARTS.items()))
