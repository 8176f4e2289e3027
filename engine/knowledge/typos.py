"""Slips that are valid Prolog. Left alone, they make a rule do nothing, or do it everywhere."""

import re
from collections.abc import Iterator, Mapping, Sequence

from ..common.findings import nearest
from .prolog import Term
from .proof import show_term

Slip = tuple[str, str]  # a message and a remedy
Signatures = Mapping[tuple[str, int], Sequence[str]]  # the names of each predicate's arguments

_AXES = ("x", "y", "z")
_CHOICES = {
    "move": ("rapid", "line", "clockwise", "counterclockwise", "thread", "hole", "unstated", "declare"),
    "arc_centres": ("from_start", "from_centre"),
}
_USES = ("move", "place", "point", "declare", "origin", "other")
_EFFECTS = (
    "forgets", "sets", "irregular", "refused", "changes_tool", "ends", "returns", "calls", "repeats",
    "profile", "plain_points", "moves_origin", "clears_origin", "meets_home",
    "states_diameter", "rewrites_offsets",
)  # fmt: skip
_NUMBER = re.compile(r"(Mm|PerDegree|Celsius|PerMin|Degrees|Decimals|Number)$")
_NAMES = ("Material", "Name", "Axis", "Letter", "Group")


def slips_in(goal: tuple[Term, ...], signatures: Signatures) -> Iterator[Slip]:
    """Judges the arguments that are written out, in a head or in a goal of a body."""
    name, *arguments = goal
    if name == "job" and len(arguments) == 2 and arguments[0] is not None:
        known = sorted(key for key, arity in signatures if arity == 1)
        if arguments[0] not in known:
            hint = nearest(str(arguments[0])[:6], known)
            yield f"A job has no value called {show_term(arguments[0])}.", f"{hint}Write job(temp, T)."
    for kind, value in zip(signatures.get((name, len(arguments)), ()), arguments, strict=False):
        if value is not None and (wanted := _wanted(name, kind, value)):
            yield f"{name}/{len(arguments)} cannot take {show_term(value)}.", f"Give {wanted}."


def stray_variable(head: tuple[Term, ...], text: str, signatures: Signatures) -> Iterator[Slip]:
    """material_expansion(Acetal, ...) would answer for every material."""
    kinds = signatures.get((head[0], len(head) - 1), ())
    if any(kind in _NAMES and value is None for kind, value in zip(kinds, head[1:], strict=False)):
        words = re.findall(r"\b[A-Z]\w*", re.sub(r"\"[^\"]*\"|'[^']*'|%.*", "", text))
        if word := next((word for word in words if words.count(word) == 1), None):
            message = f"{word} starts with a capital, so it is a variable and matches anything."
            yield message, f"Write {word.lower()}, or _ if anything is meant."


def _wanted(name: str, kind: str, value: Term) -> str | None:
    head = value[0] if isinstance(value, tuple) else value
    either = [re.sub(r"(?<=.)(?=[A-Z])", "_", part).lower() for part in re.split(r"Or(?=[A-Z])", kind)]
    choices = _CHOICES.get(name) or (_AXES if kind == "Axis" else either if len(either) > 1 else None)
    if choices:
        return None if value in choices else " or ".join(choices)
    if _NUMBER.search(kind) and not isinstance(value, int | float):
        return "a number; a sum belongs in a body, after `is`" if head != value else "a number"
    if kind == "Letter" and not (isinstance(value, str) and re.fullmatch(r",?[a-z]|[$@^]", value)):
        return "one letter, in lower case"
    if name == "code" and not (
        head in ("g", "m") and head != value and isinstance(value[1], int | float | None)
    ):
        return "a code such as g(1) or m(3)"
    if (name, kind) == ("axis_words", "Use") and head not in _USES:
        return f"{', '.join(_USES[:-1])} or other(Text)"
    if (name, kind) == ("code_effect", "Effect"):
        if head not in _EFFECTS:
            return f"one of {', '.join(_EFFECTS)}"
        if head == "forgets" and (head == value or value[1] not in (*_AXES, "all", None)):
            return "forgets(x), forgets(y), forgets(z) or forgets(all)"
        if head == "sets" and (head == value or len(value) != 3):
            return "sets(Group, Name)"
        if head in ("irregular", "refused") and head == value:
            return f"{head}(Text)"
    return None


def syntax_remedy(line: str) -> str:
    """Prolog's own words for a syntax error rarely name its cause."""
    code = re.sub(r"\"[^\"]*\"|'[^']*'|%.*", "", line).rstrip()
    if re.search("[\u2018\u2019\u201c\u201d]", code):
        return "Retype the curly quotes as plain ones."
    if re.search(r"[(,\s-]\.\d|\d\.[,)eE]", code):
        return "Write a digit on each side of the point: 0.5, 3.0."
    if code.endswith(".") and code.count("(") + code.count("[") > code.count(")") + code.count("]"):
        return "A closing bracket is missing."
    return "Check the brackets, commas, quotes and the closing full stop."
