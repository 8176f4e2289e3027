"""Where a macro B or O-word statement leads."""

from dataclasses import dataclass

from ..reading.statements import Statement
from .structure import Structure
from .variables import Unknown, Value, Variables


@dataclass(frozen=True)
class Branch:
    """The next line is `taken` if the condition holds, else `otherwise`."""

    condition: Value
    taken: int
    otherwise: int


def branch_of(
    statement: Statement, line: int, came_from_test: bool, structure: Structure, variables: Variables
) -> Branch:
    """Finds where a loop or a conditional leads.

    `came_from_test` is whether a failed IF or ELSEIF led here.
    """
    keyword, onward = statement.keyword, line + 1
    condition = 1.0 if statement.condition is None else variables.evaluate(statement.condition)
    opener = structure.opener.get(line, line)
    closer = structure.closer.get(opener, line)
    if keyword in ("elseif", "else") and not came_from_test:
        return _always(closer)
    if keyword in ("if", "elseif"):
        return Branch(condition, onward, structure.next_branch[line])
    if keyword == "while" and opener != line:
        return Branch(condition, opener, onward)
    if keyword in ("while", "DO"):
        return Branch(condition, onward, closer + 1)
    if keyword in ("endwhile", "END"):
        return _always(opener)
    if keyword in ("repeat", "endrepeat"):
        counter = f"repeat {opener}"  # a local that no program can name
        count = condition if keyword == "repeat" else variables.local.get(counter, Unknown.SET)
        variables.store(counter, count - 1 if isinstance(count, float) else count)
        return Branch(float(count >= 0.5) if isinstance(count, float) else count, opener + 1, closer + 1)
    if keyword in ("break", "sub"):
        return _always(closer + 1)
    return _always(closer if keyword == "continue" else onward)


def _always(line: int) -> Branch:
    return Branch(1.0, line, line)
