"""The facts that productions match and conclude."""

import importlib
import pkgutil
from functools import cache
from types import ModuleType

from .productions import Fact, Production

RULES_PACKAGE = f"{__name__.partition('.')[0]}.rules"


class Given(Fact):
    """name, value, source, line: a value of the job, from an option, a job file or a rule file."""


class Seen(Fact):
    """what, value, line: something that the program holds."""


class Purpose(Fact):
    """name: correct, check or read."""


class Apply(Fact):
    """correction, order: a correction that is to run. Lower orders run first."""


class Missing(Fact):
    """name, message, remedy: a value that the job needs and lacks."""


class Remark(Fact):
    """severity, message, remedy, and perhaps file and line. An error refuses the job."""


class Candidate(Fact):
    """machine, traits, lacks: a machine that the program might be for, and a code that it does not have."""


class Evidence(Fact):
    """trait, present, why, line: the program's machine has a trait, or has it not."""


class RuledOut(Fact):
    """machine, why."""


def productions_in(module: ModuleType) -> list[Production]:
    return [value for value in vars(module).values() if isinstance(value, Production)]


@cache
def shipped_productions(package: str) -> list[Production]:
    folder = importlib.import_module(f"{RULES_PACKAGE}.{package}")
    names = sorted(module.name for module in pkgutil.iter_modules(getattr(folder, "__path__", [])))
    modules = [folder, *(importlib.import_module(f"{folder.__name__}.{name}") for name in names)]
    return [production for module in modules for production in productions_in(module)]
