"""Turns a draft into bytes."""

from dataclasses import dataclass

import numpy as np

from ...common.arrays import Flags, Floats, Ints
from ...toolpath.draft import Draft
from ...toolpath.path import Path
from ..interpreting.program import Program
from ..interpreting.roles import Use
from ..interpreting.steps import Steps
from ..reading.words import LETTER, Words
from .blocks import BlockWriter
from .edits import Edits
from .lengths import expression_patches, loose_patches
from .patches import NOTE_AFTER, NOTE_BEFORE, literals
from .rounding import round_path
from .stamp import stamp_line
from .style import Style


@dataclass(frozen=True)
class Written:
    """The output, with what it is meant to do."""

    data: bytes
    path: Path
    feed: Floats
    new_line: Ints  # by source line, as are the next two
    before: Ints
    after: Ints
    changed: Ints  # source lines
    fixed_words: Words  # those that must come through untouched
    loose_kept: Flags  # by loose length: its word is still there


def write(program: Program, draft: Draft, stamp: bytes | None) -> Written:
    style, edits = Style(program), Edits(program)
    rounded = round_path(program, draft, style)
    blocks = BlockWriter(program, draft, rounded, style, edits)
    blocks.write()
    edits.add(loose_patches(program, draft, style))
    edits.add(expression_patches(program, draft))
    edits.remove(np.array(sorted(draft.removals), dtype=np.int32))
    edits.move_closing_codes()
    for after, order in ((False, NOTE_BEFORE), (True, NOTE_AFTER)):
        chosen = [insertion for insertion in draft.insertions if insertion.after == after]
        lines = np.array([insertion.line for insertion in chosen], dtype=np.int32)
        edits.insert(lines, literals([insertion.text.encode("ascii") for insertion in chosen]), order)
    if stamp:
        edits.stamp(stamp_line(program), stamp)
    path, feed = rounded.path, blocks.modal.feed
    del rounded, blocks
    fixed = fixed_words(program, np.concatenate(edits.removed))
    loose_kept = ~np.isin(program.loose.word, np.concatenate(edits.removed))
    changed = np.flatnonzero(edits.changed).astype(np.int32)
    return Written(
        edits.output(), path, feed, edits.new_lines(), edits.before, edits.after, changed, fixed, loose_kept
    )


def unchanged(program: Program) -> Written:
    """For a job with no corrections, which only reads the program."""
    lines, none = np.arange(len(program.source)), np.zeros(len(program.source), dtype=np.int32)
    fixed, loose = Words.empty(0), np.ones(len(program.loose), dtype=bool)
    return Written(
        program.source.data, program.path, program.feed, lines, none, none, lines[:0], fixed, loose
    )


def fixed_words(program: Steps, removed: Ints) -> Words:
    """All but lengths, feeds and motion codes."""
    words = program.listing.words
    fixed = np.ones(len(words), dtype=bool)
    for readings in program.readings.in_batches():
        fixed[readings.word[readings.use <= Use.FEED]] = False
    codes = np.flatnonzero(words.letter == LETTER["g"])
    fixed[codes[np.isin(words.value[codes], program.plain_move_codes())]] = fixed[removed] = False
    return words.take(np.flatnonzero(fixed))
