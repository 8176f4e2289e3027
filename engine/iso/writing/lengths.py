"""Rewrites the lengths that the path does not hold, and scales those written as expressions."""

import numpy as np

from ...common.indices import Step, WordIndices, indices
from ...toolpath.moves import Moves
from ..interpreting.program import Program
from ..interpreting.roles import PLACING_USES, Use
from .edits import Edits
from .patches import IN_PLACE, Patches, literals
from .style import Style, nearest_count


def size_patches(program: Program, intended: Moves, style: Style, taken_out: WordIndices) -> Patches:
    words = program.sizes
    plain = ~np.isnan(program.listing.words.value[words.word])
    plain &= ~np.isin(words.word, taken_out)
    chosen = np.flatnonzero(program.is_first_run[words.step] & plain & (intended.sizes_mm != words.value))
    words, values = words.take(chosen), intended.sizes_mm[chosen]
    places = style.places(words.step)
    peck = words.use == Use.PECK
    if program.dialect.reads_every_decimal:  # its rounding adds up, peck after peck
        places = np.where(peck, np.maximum(places, 6), places)
    written = values / program.word_scale(words)
    in_increments = (program.dialect.integers == "increments") & (
        program.listing.words.decimals[words.word] < 0
    )
    exact = np.where(in_increments, written, written * 10.0**places)
    # A peck rounded down could leave a sliver for one more peck.
    counts = np.where(peck & (exact > 0), np.ceil(exact - 0.01).astype(np.int64), nearest_count(exact))
    return style.rewritten(words.word, counts, places)


def expression_patches(program: Program, intended: Moves, edits: Edits, taken_out: WordIndices) -> Patches:
    computed = program.computed.take(
        program.is_first_run[program.computed.step] & (intended.expression_factor != 1)
    )
    computed = computed.take(~np.isin(computed.word, taken_out))
    placing = np.flatnonzero(computed.where(*PLACING_USES))
    on_machine = placing[
        program.frames.on_machine[program.move_of[computed.step[placing]], computed.axis[placing]]
    ]
    computed = computed.take(~np.isin(np.arange(len(computed)), on_machine))
    knowledge, words, data = program.dialect.knowledge, program.listing.words, program.source.data
    digits, deepest = int(knowledge.required("factor_decimals")), knowledge.number("bracket_depth")
    factor = f"{intended.expression_factor:.{digits}f}".rstrip("0").encode("ascii")
    texts = []
    for row, step in zip(computed.word.tolist(), computed.step.tolist(), strict=True):
        old = data[words.start[row] + words.lead[row] : words.start[row] + words.size[row]]
        # Not every control takes a sign straight after an opening bracket.
        sign = old[: len(old) - len(old.lstrip(b"+- "))]
        texts.append(sign + b"[" + old[len(sign) :] + b"*" + factor + b"]")
        depth = np.cumsum([(char == 91) - (char == 93) for char in texts[-1]]).max()
        if deepest and depth > deepest:
            message = (
                f"Scaling this expression would nest its brackets deeper than the control's {deepest:g}."
            )
            edits.refuse(indices(Step, [step]), message, "Work part of it out in a variable first.")
    number = words.number(computed.word)
    return Patches.of(number, words.end(computed.word) - number, IN_PLACE, literals(texts))
