"""The shipped rule files are written as shops are told to write theirs."""

import re
import subprocess

import pytest

from precut.engine import Job
from precut.engine.knowledge.rule_file import load_rule_file
from precut.engine.knowledge.vocabulary import vocabulary
from precut.engine.run.rule_check import check_rule_file
from support import CHECKOUT

RULES = CHECKOUT / "rules"
each_file = pytest.mark.parametrize(
    "path", sorted(RULES.rglob("*.pl")), ids=lambda path: path.relative_to(RULES).as_posix()
)

# An example is a run of `correct`, which asks nothing that these files alone could show.
WITHOUT_EXAMPLES = {"calibration", "pulses", "verifying", "vocabulary"}
WITHOUT_HEADER = {"extends", "says", "example"}

HEADER = re.compile(r"%!  (\w+)\((.+)\) is (?:det|semidet|nondet)\.")

# Reads clauses from standard input, and prints the offsets of the text between each two neighbouring goals.
# A head counts as a goal.
GAPS_BETWEEN_GOALS = """
gap(Term, parentheses_term_position(_, _, Inner), From, To) :-
    gap(Term, Inner, From, To).
gap(Term, term_position(_, _, _, _, [Left, Right]), From, To) :-
    functor(Term, Operator, 2),
    memberchk(Operator, [(:-), (','), (;), (->)]),
    arg(2, Left, From),
    arg(1, Right, To).
gap(Term, term_position(_, _, _, _, Arguments), From, To) :-
    nth1(Index, Arguments, Position),
    arg(Index, Term, Argument),
    gap(Argument, Position, From, To).

main :-
    set_stream(user_input, encoding(utf8)),
    read_string(user_input, _, Text),
    open_string(Text, Stream),
    repeat,
    read_term(Stream, Term, [subterm_positions(Position)]),
    forall(gap(Term, Position, From, To), format("~d ~d~n", [From, To])),
    Term == end_of_file.
"""


@pytest.fixture
def crowded_lines(write):
    """A function from Prolog text to the numbers of its lines that hold more than one goal."""
    command = ["swipl", "-q", "-g", "main", "-t", "halt", write("gaps.pl", GAPS_BETWEEN_GOALS)]

    def find(text):
        done = subprocess.run(command, input=text, capture_output=True, encoding="utf-8", check=True)
        gaps = [map(int, line.split()) for line in done.stdout.splitlines()]
        return sorted({text.count("\n", 0, end) + 1 for start, end in gaps if "\n" not in text[start:end]})

    return find


def header_above(lines, line):
    """The name and number of arguments in the header among the comments right above a line, if any."""
    for text in reversed(lines[: line - 1]):
        if header := HEADER.fullmatch(text):
            return header[1], len(header[2].split(","))
        if not text.startswith("%"):
            break
    return None


@each_file
def test_a_file_passes_its_check_and_all_its_examples(path):
    report = check_rule_file(str(path), Job())
    assert [str(finding) for finding in report.findings] == []
    assert report.examples_passed == len(load_rule_file(path).about("example"))
    assert report.examples_passed > 0 or path.stem in WITHOUT_EXAMPLES


@each_file
def test_each_public_predicate_has_a_header_above_its_first_clause(path):
    lines = path.read_text(encoding="utf-8").split("\n")
    public = {key for key, entry in vocabulary().items() if entry.public and entry.name not in WITHOUT_HEADER}
    first_lines = {}
    for clause in load_rule_file(path).clauses:
        first_lines.setdefault((clause.head[0], len(clause.head) - 1), clause.line)
    lacking = [key for key, line in first_lines.items() if key in public and header_above(lines, line) != key]
    assert lacking == []


@each_file
def test_no_line_holds_two_goals(path, crowded_lines):
    assert crowded_lines(path.read_text(encoding="utf-8")) == []


@pytest.mark.parametrize(
    ("text", "lines"),
    [
        ("a :- b.\n", [1]),
        ("a :-\n    b, c.\n", [2]),
        ("a :-\n    (   b -> c\n    ;   d\n    ).\n", [2]),
        ("a :-\n    b,\n    \\+ ( c ; d ).\n", [3]),
        ("a :-\n    findall(X, ( b(X), c(X) ), _).\n", [2]),
        ('a("20 °C, b :- c") :-\n    member(_, [d, e]),  % f, g\n    h.\n', []),
    ],
)
def test_goals_are_told_from_arguments_texts_and_comments(crowded_lines, text, lines):
    assert crowded_lines(text) == lines
