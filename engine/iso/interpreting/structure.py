"""The static structure of a file: its programs, labels, loops and subroutines."""

from bisect import bisect_right
from functools import cached_property

import numpy as np

from ...common.arrays import Flags, Floats, Ints
from ...common.findings import Finding
from ..reading.listing import Listing
from ..reading.words import LETTER

_CLOSERS = {
    "sub": "endsub",
    "if": "endif",
    "while": "endwhile",
    "do": "while",
    "repeat": "endrepeat",
    "DO": "END",
}


class Structure:
    def __init__(self, listing: Listing, active: Flags) -> None:
        self.listing = listing
        self.active = active
        self.findings: list[Finding] = []
        self.opener: dict[int, int] = {}  # of the construct that a line closes, continues or leaves
        self.closer: dict[int, int] = {}
        self.next_branch: dict[int, int] = {}  # from if or elseif to the next elseif, else or endif
        self.subroutines: dict[str, int] = {}
        self.programs: dict[float, int] = {}
        words = listing.words
        rows = np.flatnonzero(words.letter == LETTER["o"])
        rows = rows[active[words.line[rows]]]
        named = [line for line, s in listing.statements.items() if s.keyword == "PROGRAM" and active[line]]
        self.headers: list[int] = sorted([*words.line[rows].tolist(), *named])
        for row in rows.tolist():
            self.programs.setdefault(float(words.value[row]), int(words.line[row]))
        self._match_constructs()

    def program_span(self, line: int) -> tuple[int, int]:
        index = bisect_right(self.headers, line)
        end = self.headers[index] if index < len(self.headers) else len(self.active)
        return (self.headers[index - 1] if index else 0), end

    def label(self, number: float, line: int) -> int | None:
        """The block that the control finds from `line`: it searches on, then from the top of the program."""
        begin, end = self.program_span(line)
        numbers, lines = self._labels
        found = lines[np.searchsorted(numbers, number) : np.searchsorted(numbers, number, side="right")]
        inside = [int(other) for other in found if begin <= other < end]
        return next((other for other in inside if other > line), inside[0] if inside else None)

    @cached_property
    def _labels(self) -> tuple[Floats, Ints]:
        words = self.listing.words
        rows = np.flatnonzero((words.letter == LETTER["n"]) & self.active[words.line])
        rows = rows[np.argsort(words.value[rows], kind="stable")]
        return words.value[rows], words.line[rows]

    def _match_constructs(self) -> None:
        statements = self.listing.statements
        open_lines: list[int] = []
        latest_branch: dict[int, int] = {}
        for line, statement in statements.items():
            keyword, label = statement.keyword, statement.label
            if not self.active[line] or not label or keyword in ("call", "return", "PROGRAM"):
                continue
            top = open_lines[-1] if open_lines and statements[open_lines[-1]].label == label else None
            inside = statements[top].keyword if top is not None else ""
            if top is not None and inside == "if" and keyword in ("elseif", "else", "endif"):
                self.next_branch[latest_branch.get(top, top)] = line
                latest_branch[top] = line
                self.opener[line] = top
            if top is not None and _CLOSERS[inside] == keyword:
                self.opener[line], self.closer[open_lines.pop()] = top, line
            elif keyword in _CLOSERS:
                open_lines.append(line)
                if keyword == "sub":
                    self.subroutines.setdefault(label, line)
            elif keyword in ("break", "continue"):
                loops = [other for other in open_lines if statements[other].label == label]
                if loops and statements[loops[-1]].keyword in ("while", "do", "repeat"):
                    self.opener[line] = loops[-1]
            if line not in self.opener and keyword not in _CLOSERS:
                self._unmatched(line, f"This {keyword.upper()} belongs to nothing that is open here.")
        for line in open_lines:
            keyword = statements[line].keyword
            self._unmatched(line, f"This {keyword.upper()} has no {_CLOSERS[keyword].upper()}.")

    def _unmatched(self, line: int, message: str) -> None:
        self.findings.append(self.listing.source.finding(line, message, "Check the numbers and the nesting."))
