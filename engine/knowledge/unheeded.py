"""Warns of clauses in a shop's files that load, and yet cannot do what they seem to."""

from collections.abc import Iterator

from ..common.findings import Finding
from .knowledge import Knowledge
from .rule_file import Clause, RuleFile
from .vocabulary import facts_seen_by, vocabulary


def unheeded_clauses(knowledge: Knowledge) -> list[Finding]:
    return [
        Finding(message, remedy, file.name, clause.line, "warning")
        for file in knowledge.files
        if not file.shipped
        for clause in file.clauses
        for message, remedy in (*_unseen_facts(file, clause), *_unquoted_grade(knowledge, clause))
    ]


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
