"""The predicates that rule files share, and the types of their arguments."""

from dataclasses import dataclass
from functools import cache
from pathlib import Path

from ..common import limits
from .prolog import Term, serve

SHIPPED = Path(__file__).resolve().parents[2] / "rules"


@dataclass(frozen=True)
class Predicate:
    """An entry of the vocabulary."""

    name: str
    arguments: tuple[str, ...]  # as a header shows them: +Axis for an input, -Mm for an output
    types: tuple[str, ...]
    kind: str  # one, all or block
    public: bool
    meaning: str

    def __str__(self) -> str:
        return f"{self.name}({', '.join(self.arguments)})" if self.arguments else self.name


@cache
def _declarations() -> list[Term]:
    """Reads the declarations in vocabulary.pl, and in the other rule files that every job has."""
    paths = sorted(SHIPPED.glob("*.pl"), key=lambda path: (path.stem != "vocabulary", path))
    texts = [path.read_text(encoding="utf-8") for path in paths]
    declarations: list[Term] = serve(("start", texts, limits.RULE_MEMORY_BYTES))
    return declarations


@cache
def _types() -> dict[str, tuple[Term, ...]]:
    return {entry[1]: entry[2:] for entry in _declarations() if entry[0] == "type"}


@cache
def vocabulary() -> dict[tuple[str, int], Predicate]:
    """By name and number of arguments."""
    entries = {}
    for use, template, kind, meaning in (entry for entry in _declarations() if entry[0] != "type"):
        name, *declared = template if isinstance(template, tuple) else (template,)
        typed = [argument[1:] if argument[0] == ":" else (argument, argument[1]) for argument in declared]
        arguments = tuple(mode + word.title().replace("_", "") for (mode, word), _ in typed)
        types = tuple(type_name for _, type_name in typed)
        if unknown := sorted(set(types) - set(_types())):
            raise LookupError(
                f"{name}/{len(types)} is declared with the type {unknown[0]}, which rules/vocabulary.pl does "
                f"not have. Write the argument as NAME:TYPE, with one of {', '.join(_types())}."
            )
        entries[name, len(types)] = Predicate(name, arguments, types, kind, use == "predicate", meaning)
    return entries


def description_of(type_name: str) -> str:
    """What belongs in an argument of this type, as in "a number above zero"."""
    match _types()[type_name]:
        case (_, str() as description):
            return description
        case (("one_of", choices),):
            return " or ".join(choices)
    return "a value"
