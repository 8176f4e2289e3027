"""Which lines of a file are program, and which of those this control cannot read."""

import re

import numpy as np

from ...common import limits
from ...common.arrays import Flags, Ints
from ...common.findings import Finding
from ..reading.listing import Listing
from ..reading.statements import Statement
from ..reading.words import LETTER, NO_POINT
from .dialect import Dialect, find_effect
from .shapes import Shape

_DOLLAR_COMMAND = re.compile(r"\s*\$([HX]|\d+ *= *[\d.]+)\s*($|[;(])", re.IGNORECASE)
_SYNTAX_NAMES = {"o_words": "LinuxCNC's O-word control flow", "macro_b": "macro B", "variables": "variables"}


def program_lines(listing: Listing, dialect: Dialect) -> tuple[Flags, list[Finding]]:
    source, words = listing.source, listing.words
    inside = np.ones(len(source), dtype=bool)
    inside[: _leader_end(listing, dialect)] = False
    faults = dict(listing.faults)

    def fault(line: int, message: str, remedy: str) -> None:
        faults.setdefault(line, source.finding(line, message, remedy))

    for line, statement in listing.statements.items():
        needed = _syntax_of(statement)
        if needed and needed not in dialect.syntax:
            fault(line, f"{dialect.machine} does not have {_SYNTAX_NAMES[needed]}.", "Check --machine.")
    if "semicolon_ends_block" in dialect.syntax:
        for line in listing.comments.code_after_semicolon:
            message = "Code stands after a semicolon, which may end a block or start a comment."
            fault(line, message, "Put each block on its own line, and comments in brackets.")
    for row in np.flatnonzero(words.letter == LETTER["o"]).tolist():
        if row > listing.first_word[line := int(words.line[row])]:
            typed = listing.word_text(row - 1) + listing.word_text(row)
            fault(line, f"{typed} has the letter O where a zero belongs.", "Type the digit 0.")
    for row in _exponents(listing).tolist():
        typed = listing.word_text(row - 1) + listing.word_text(row)
        fault(
            int(words.line[row]), f"{typed} has an exponent, which no control reads.", "Write it in decimals."
        )
    for row in listing.expressions:
        if listing.letter(row) in "mno":
            fault(
                int(words.line[row]),
                f"{listing.word_text(row)} hides which code it is.",
                "Write the number out.",
            )

    notes = _notes(listing, dialect) if listing.read_whole else set()
    findings = [finding for line, finding in sorted(faults.items()) if inside[line] and line not in notes]
    if not listing.read_whole and not findings:
        findings = [listing.faults[max(listing.faults)]]
    inside[list(faults)] = False
    return inside, findings[: limits.FINDINGS_OF_A_KIND]


def _exponents(listing: Listing) -> Ints:
    """The E words that are the tail of a number such as X6.1e-15."""
    words = listing.words
    rows = np.flatnonzero(words.letter[1:] == LETTER["e"]) + 1
    signed = np.isin(np.frombuffer(listing.source.data, dtype=np.uint8)[words.number(rows)], list(b"+-"))
    after_length = np.isin(words.letter[rows - 1], [LETTER[letter] for letter in "xyzijkruwf"])
    joined = words.start[rows] == words.end(rows - 1)
    tails: Ints = rows[signed & after_length & joined & (words.decimals[rows] == NO_POINT)]
    return tails[: limits.FINDINGS_OF_A_KIND]


def _syntax_of(statement: Statement) -> str | None:
    if statement.keyword and statement.keyword != "PROGRAM":
        return "o_words" if statement.keyword.islower() else "macro_b"
    computed = any(not isinstance(word.value, float) for word in statement.words)
    return "variables" if computed or statement.assignments else None


def _leader_end(listing: Listing, dialect: Dialect) -> int:
    """Finds the first line of the program.

    Text above the first % is a note, unless that % is the one that closes the program.
    """
    marks, words = listing.tape_marks, listing.words
    if not marks or "leader_notes" not in dialect.syntax or listing.first_word[marks[0]] == len(words):
        return 0
    if len(marks) == 1:
        above = slice(0, listing.first_word[marks[0]])
        numbers = np.unique(words.value[above][words.letter[above] == LETTER["m"]])
        shapes = [Shape((("m", number),), ("m",), ()) for number in numbers[np.isfinite(numbers)].tolist()]
        effects = [effect for codes in dialect.codes(shapes) for effect in codes.effects]
        if find_effect(effects, "ends") is not None or find_effect(effects, "returns"):
            return 0
    return marks[0]


def _notes(listing: Listing, dialect: Dialect) -> set[int]:
    """Unreadable lines that the control never reads."""
    marks = listing.tape_marks
    closed = len(marks) > 1 and listing.first_word[marks[-1]] > listing.first_word[marks[0]]
    closed = closed and listing.first_word[marks[-1]] == len(listing.words)
    notes = {line for line in listing.faults if closed and line > marks[-1]}
    if "slash_comments" in dialect.syntax:
        notes |= {line for line in listing.faults if re.match(r"\s*//", listing.source.text(line))}
    if "dollar_commands" in dialect.syntax:  # only before any move, since homing moves the tool unseen
        moves = listing.words.line[listing.words.letter >= LETTER["x"]]
        above = (line for line in listing.faults if not len(moves) or line < moves[0])
        notes |= {line for line in above if _DOLLAR_COMMAND.match(listing.source.text(line))}
    return notes
