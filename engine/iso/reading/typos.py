"""Names the cause of a line that cannot be read, where it is a known slip."""

import re
import unicodedata

_SLIPS = (
    (r"[A-Z] *[-+]?\d*,\d+", "{} has a decimal comma.", "Write it with a point."),
    (
        r"(?<![A-Z])[GMTNSFXYZ][-+]?[\d.]*O(?![A-NP-Z<])[\dO.]*",
        "{} has the letter O where a zero belongs.",
        "Type the digit 0.",
    ),
    (
        r"^ *0\d{3,4} *$",
        "{} starts with a zero where the letter O of a program number belongs.",
        "Type the letter O.",
    ),
    (r"[A-Z][-+]?\d*\.\d*\.[\d.]*", "{} has two decimal points.", "Remove one."),
    (r"[A-Z][-+]{2}[\d.]+", "{} has two signs.", "Remove one."),
    (
        r"[A-Z][-+]?[\d.]+ +[\d.]+",
        "{} has a blank inside its number, or a letter is missing.",
        "Correct the word.",
    ),
    (
        r"(?<![A-Z])[GMTN]\d+[IL](?= |$)",
        "{} ends in a letter where the digit 1 may belong.",
        "Correct the word.",
    ),
    (
        r"^ *(?!WHILE|GOTO|END|THEN)[A-Z]{2,}(?: [A-Z]+)*(?![^ :.,])",
        "The text {} stands outside a comment.",
        "Put it in brackets.",
    ),
    (r"\)", "A {} closes no comment.", "Remove it, or add the (."),
)


def likely_typo(code: str) -> tuple[str, str] | None:
    """The message and remedy for one line, given in upper case with its comments blanked."""
    for char in code:
        if not char.isascii() or not char.isprintable():
            name = unicodedata.name(char, f"character {ord(char):#04x}").lower()
            return f"A {name} stands outside a comment.", "Retype it with plain ASCII characters."
    for pattern, message, remedy in _SLIPS:
        if found := re.search(pattern, code):
            return message.format(found.group().strip()), remedy
    return None
