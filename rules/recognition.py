"""Which control a program was written for.

The engine looks for each sign in the program. Productions turn signs into evidence of a trait, and rule
out each machine that the evidence contradicts.
"""

from collections.abc import Iterator

from ..engine.knowledge.facts import Candidate, Evidence, RuledOut
from . import MATCH, NOT, TEST, P, Remark, Seen, production

# A name, where to look (name of the file, text, or code without comments), and a pattern.
SIGNS = (
    ("Siemens", "name", r"(?i)\.(mpf|spf)$"),
    (
        "Siemens",
        "code",
        r"(?i)%_N_\w+|\bCYCLE\d+|\bDEF +(REAL|INT)\b|(?<![A-Z_<#])(CR|[XYZ])=-?\w|\b(SUPA|TRAFOOF|TRAORI)\b",
    ),
    ("Heidenhain", "code", r"(?i)\bBEGIN +PGM\b|\bTOOL +CALL\b|\bCYCL +DEF\b|\bBLK +FORM\b"),
    ("a tape mark or program number", "code", r"(?m)^\s*(%|[O:]\d+ *\r?$)"),
    ("a large length without a point", "code", r"[XYZ]-?[1-9]\d{3,}(?![.\d])"),
    ("lower case", "code", r"(?<![a-z<_])[gxyz][-+]?[.\d]"),
    ("a semicolon comment", "text", r"(?m)^[^(\n]*; *[A-Za-z]{3}"),
    ("a named parameter or an O-word", "code", r"(?i)#<|\bO *(\d+|<[^>]*>) *(SUB|CALL|IF|WHILE|DO|REPEAT)"),
    ("a macro B statement", "code", r"GOTO *[\d#[]|WHILE *\[.*DO *\d|IF *\[.*THEN"),
    ("a U or W move", "code", r"(?i)(?<![A-Z])G0*(28|[01]) *[UW][-+]?[.\d]"),
    ("a limit on spindle speed", "code", r"(?i)(?<![A-Z])G50 *S\d"),
    ("constant surface speed", "code", r"(?i)(?<![A-Z])G96(?!\d)"),
    ("diameter mode", "code", r"(?i)(?<![A-Z])G0?7(?![\d.])"),
    ("a move in Y", "code", r"(?i)(?<![A-Z])Y *[-+]?(0*\.?0*[1-9]|[#[])"),
)

# A sign, and whether it shows a trait or its absence.
_SHOWS = {
    "lower case": ("tape_format", False),
    "a semicolon comment": ("tape_format", False),
    "a named parameter or an O-word": ("linuxcnc", True),
    "a macro B statement": ("tape_format", True),
    "a U or W move": ("lathe", True),
    "a limit on spindle speed": ("lathe", True),
    "constant surface speed": ("lathe", True),
    "diameter mode": ("lathe", True),
}
_FOREIGN = P(lambda what: what in ("Siemens", "Heidenhain"))


@production(Seen(what=MATCH.what & _FOREIGN, line=MATCH.line), Seen(what="unreadable lines"))
def foreign_language(what: str, line: int) -> Iterator[Remark]:
    """Refuse the languages that precut does not read, by name."""
    remedy = "Post the job for an ISO control, or use the control's own compensation."
    yield Remark(
        severity="error",
        message=f"This is a {what} program, which precut does not read.",
        remedy=remedy,
        line=line,
    )


@production(
    Seen(what="Siemens", line=MATCH.line), Candidate(machine="linuxcnc"), NOT(Seen(what="unreadable lines"))
)
def foreign_file_name(line: int) -> Iterator[Remark]:
    """A Siemens program may look like ISO code and mean something else by it."""
    message = "This looks like a Siemens program, which precut does not read."
    yield Remark(severity="error", message=message, remedy="If it is not, give --machine.", line=line)


@production(Seen(what=MATCH.what & P(lambda what: what in _SHOWS), line=MATCH.line), salience=1)
def sign_shows_trait(what: str, line: int) -> Iterator[Evidence]:
    """Some things are written for only one family of controls."""
    yield Evidence(trait=_SHOWS[what][0], present=_SHOWS[what][1], why=f"{what} on line {line}")


@production(
    NOT(Seen(what="a tape mark or program number")),
    NOT(Seen(what="a large length without a point")),
    NOT(Evidence(trait="tape_format", present=True)),
    Candidate(lacks="", traits=P(lambda traits: "tape_format" not in traits)),
    NOT(Evidence(trait="lathe", present=True)),
)
def no_tape_header() -> Iterator[Evidence]:
    """Fanuc and Haas load a program by its % and its O number."""
    yield Evidence(trait="tape_format", present=False, why="no % and no program number")


@production(Seen(what="a move in Y", line=MATCH.line), NOT(Evidence(trait="lathe", present=True)))
def y_axis_without_turning(line: int) -> Iterator[Evidence]:
    """A program that moves Y and shows no sign of turning is for a mill."""
    yield Evidence(trait="lathe", present=False, why=f"a move in Y on line {line}, and no sign of turning")


@production(
    Candidate(machine=MATCH.machine, traits=MATCH.traits),
    Evidence(trait=MATCH.trait, present=MATCH.present, why=MATCH.why),
    TEST(lambda traits, trait, present: (trait in traits) != present),
)
def evidence_contradicts_machine(machine: str, why: str) -> Iterator[RuledOut]:
    """Rule out a machine that lacks a trait that the program shows, or the reverse."""
    yield RuledOut(machine=machine, why=why)


@production(Candidate(machine=MATCH.machine, lacks=MATCH.code & P(bool)), Candidate(lacks=""))
def machine_lacks_code(machine: str, code: str) -> Iterator[RuledOut]:
    """Rule out a machine that lacks one of the program's codes, if another has them all."""
    yield RuledOut(machine=machine, why=code)
