"""Warns of clauses in a shop's files that load, and yet cannot do what they seem to."""

from collections.abc import Iterator
from difflib import get_close_matches

from ..common.findings import Finding
from .knowledge import Knowledge
from .rule_file import Clause, RuleFile
from .vocabulary import facts_seen_by, usual_names, vocabulary

_DESCRIBING_A_CODE = ("axis_words", "code_word", "code_effect")


def unheeded_clauses(knowledge: Knowledge) -> list[Finding]:
    own = [(file, clause) for file in knowledge.files if not file.shipped for clause in file.clauses]
    uses = [goal for _, clause in own for goal in clause.goals]
    uses += [clause.head for _, clause in own if clause.head[0] in _DESCRIBING_A_CODE]
    used = {value for term in uses for value in term[1:] if isinstance(value, str)}
    return [
        Finding(message, remedy, file.name, clause.line, "warning")
        for file, clause in own
        for message, remedy in (
            *_unseen_facts(file, clause),
            *_unquoted_grade(knowledge, clause),
            *_misspelt_name(file, clause, used),
        )
    ]


def _misspelt_name(file: RuleFile, clause: Clause, used: set[str]) -> Iterator[tuple[str, str]]:
    """Finds a name that is nearly one that precut knows, such as the tool key `stifness`.

    A shop may have names of its own, so one that is `used` by any of its rules is left.
    """
    head, entry = clause.head, file.entry_of(clause.head)
    for type_name, previous, value in zip(entry.types if entry else (), head, head[1:], strict=False):
        usual = usual_names(type_name, previous)
        if isinstance(value, str) and value not in usual and value not in used:
            for near in get_close_matches(value, usual, n=1, cutoff=0.85):
                yield (
                    f"{head[0]}/{len(head) - 1} has {value}, which nothing asks for.",
                    f"Did you mean {near}?",
                )


def _unseen_facts(file: RuleFile, clause: Clause) -> Iterator[tuple[str, str]]:
    """Finds a rule that tests a fact of the block which its predicate is never given."""
    entry = file.entry_of(clause.head)
    if entry and entry.public and clause.goals:
        of_block = {other.name for other in vocabulary().values() if other.kind == "block"}
        seen = facts_seen_by(entry.name)
        if unseen := sorted(file.reached_by(clause) & of_block - seen):
            sees = f"only {', '.join(sorted(seen))}" if seen else "no fact of a block"
            message = (
                f"{entry.name}/{len(entry.types)} is not told {unseen[0]}, "
                "so that test never holds in this rule."
            )
            yield message, f"It sees {sees}; proposes/2 sees them all."


def _unquoted_grade(knowledge: Knowledge, clause: Clause) -> Iterator[tuple[str, str]]:
    """Finds 6061 where the other rules say '6061', which to Prolog is another material."""
    entry = vocabulary().get((clause.head[0], len(clause.head) - 1))
    for type_name, value in zip(entry.types if entry else (), clause.head[1:], strict=False):
        if (
            type_name == "material"
            and isinstance(value, int)
            and knowledge.ask("material_expansion", str(value), None)
        ):
            yield (
                f"The number {value} is not the material '{value}' that the other rules speak of.",
                f"Write '{value}', with quotes.",
            )
