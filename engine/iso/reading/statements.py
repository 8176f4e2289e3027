"""Parses the lines that hold more than plain words: expressions, assignments and control flow."""

import re
from dataclasses import dataclass, field

from ...common import limits
from .expressions import NUMBER, Expression, Reader, Unreadable, Variable
from .words import LETTER, NO_POINT

_SWITCH = re.compile(r"/([1-9](?![\d.]))?")
_O_WORD = re.compile(
    r"O *(?:0*(\d+)|<([^<>]+)>) *"
    r"(SUB|ENDSUB|CALL|RETURN|IF|ELSEIF|ELSE|ENDIF|WHILE|ENDWHILE|DO|REPEAT|ENDREPEAT|BREAK|CONTINUE)"
)
_COMPUTED_LABEL = re.compile(r" *O *[#[]")
_PROGRAM_NAME = re.compile(r"O? *<([^<>]+)> *$")
_MACRO_KEYWORD = re.compile(r"IF|GOTO|WHILE|DO(?= *\d)|END(?= *\d)")
_OUTPUT_COMMAND = re.compile(r"(?:DPRNT|BPRNT|POPEN|PCLOS|SETVN).*")
_LETTER = re.compile(r", *[ACR]|[A-Z@^$:]")
_SIGNED = re.compile(rf"([-+]?) *({NUMBER.pattern})")
_MOST_DECIMALS = 2 * limits.NUMBER_DIGITS  # scripts print floats such as 0.15000000000000002
_NOT_A_MOVE = frozenset(LETTER[letter] for letter in "mst")


@dataclass(frozen=True)
class Word:
    letter: int
    value: Expression
    decimals: int
    start: int
    number: int
    end: int


@dataclass
class Statement:
    words: list[Word] = field(default_factory=list)
    assignments: list[tuple[Variable, Expression]] = field(default_factory=list)
    keyword: str = ""  # upper case for macro B, lower case for an O-word
    label: str = ""  # of an O-word, or the number of a DO loop
    condition: Expression | None = None
    arguments: list[Expression] = field(default_factory=list)
    switch: int = 0  # the block-delete switch that skips the line
    partly_optional: bool = False  # a slash or an IF stands before its last words


def parse_statement(text: str) -> Statement:
    """`text` is one line in upper case, with plain blanks for its comments."""
    reader, statement = Reader(text), Statement()
    if switch := reader.match(_SWITCH):
        statement.switch = int(switch.group(1) or 1)
    if _COMPUTED_LABEL.match(text):
        raise Unreadable("The number of this O-word is computed, so it cannot be followed.", "Write it out.")
    if name := reader.match(_PROGRAM_NAME):
        statement.keyword, statement.label = "PROGRAM", name.group(1).lower()
    while reader.rest and reader.rest != "%":
        at_start = all(word.letter == LETTER["n"] for word in statement.words) and not statement.keyword
        if at_start and (o_word := reader.match(_O_WORD)):
            _o_word(reader, statement, o_word)
        elif at_start and (keyword := reader.match(_MACRO_KEYWORD)):
            _macro_keyword(reader, statement, keyword.group())
        elif at_start and reader.match(_OUTPUT_COMMAND):
            pass
        elif statement.keyword not in ("", "THEN"):
            raise Unreadable(f"{reader.rest[:12]!r} stands after {statement.keyword.upper()}.")
        elif reader.take("#"):
            target = reader.variable()
            if not reader.take("="):
                raise Unreadable("A variable stands alone, with no letter before it and no = after it.")
            statement.assignments.append((target, reader.expression()))
        elif statement.words and reader.match(_SWITCH):
            statement.partly_optional = True
        else:
            word = _word(reader)
            statement.partly_optional |= statement.keyword == "THEN"
            if statement.partly_optional and word.letter not in _NOT_A_MOVE:
                remedy = "Put the optional words in a block of their own."
                raise Unreadable(
                    "Part of this block is optional, and that part holds more than M, S or T.", remedy
                )
            statement.words.append(word)
    return statement


def _word(reader: Reader) -> Word:
    found = reader.match(_LETTER)
    if not found:
        raise Unreadable(f"{reader.rest[:12]!r} is not an NC word.", "Correct it, or put it in a comment.")
    letter = LETTER[found.group().replace(" ", "").replace(":", "O").lower()]
    begin = reader.peek()
    if number := reader.match(_SIGNED):
        sign, digits = number.groups()
        whole, point, fraction = digits.partition(".")
        if len(whole) > limits.NUMBER_DIGITS or len(fraction) > _MOST_DECIMALS:
            raise Unreadable("A number has too many digits.", "Round it.")
        decimals = len(fraction) if point else NO_POINT
        return Word(letter, float(sign + digits), decimals, found.start(), begin, reader.at)
    try:
        value = reader.operand()
    except Unreadable:
        if not re.match(r"[-+ ]*[#[]", reader.text[begin:]):
            remedy = "Give it a number, or put the text in a comment."
            raise Unreadable(f"{found.group()} has no number after it.", remedy) from None
        raise
    return Word(letter, value, 0, found.start(), begin, reader.at)


def _o_word(reader: Reader, statement: Statement, found: re.Match[str]) -> None:
    statement.label = (found.group(1) or found.group(2)).replace(" ", "").lower()
    statement.keyword = found.group(3).lower()
    while reader.rest.startswith("["):
        statement.arguments.append(reader.operand())
    if statement.keyword in ("if", "elseif", "while", "repeat"):
        if len(statement.arguments) != 1:
            raise Unreadable(f"{found.group(3)} needs one expression in square brackets.")
        statement.condition = statement.arguments.pop()


def _macro_keyword(reader: Reader, statement: Statement, keyword: str) -> None:
    if keyword in ("IF", "WHILE"):
        statement.condition = reader.expression()
        expected = ("GOTO", "THEN") if keyword == "IF" else ("DO",)
        opener, keyword = keyword, next((word for word in expected if reader.take(word)), "")
        if not keyword and opener == "IF" and reader.rest.startswith("#"):
            keyword = "THEN"
        if not keyword:
            raise Unreadable(f"{opener} has no {' or '.join(expected)} after its condition.")
    statement.keyword = keyword
    if keyword == "GOTO":
        statement.arguments.append(reader.expression())
    elif keyword in ("DO", "END"):
        number = reader.match(NUMBER)
        if not number:
            raise Unreadable(f"{keyword} has no loop number.")
        statement.label = str(int(float(number.group())))
