"""The profiles of lathe roughing and finishing cycles: blocks that describe a shape, from N(P) to N(Q)."""

import numpy as np

from ...common.arrays import Flags
from ...common.indices import steps_where
from .steps import Steps


def profile_lines(steps: Steps) -> Flags:
    inside = np.zeros(len(steps.source), dtype=bool)
    cycles = steps_where(steps.having("profile"))
    for step in cycles[np.unique(steps.line[cycles], return_index=True)[1]].tolist():
        line = int(steps.line[step])
        ends: list[int] = []
        for letter in steps.at(step).effect("profile") or ():
            row = steps.listing.find(line, letter)
            number = np.nan if row is None else steps.listing.words.value[row]
            found = steps.structure.label(number, ends[0] - 1 if ends else line)
            if found is None or (ends and found < ends[0]):
                named = letter.upper() if row is None else steps.listing.word_text(row)
                message = (
                    f"The cycle's {named} names no block of a profile in this program, "
                    "so the control will stop here."
                )
                steps.findings.append(
                    steps.finding(step, message, "Correct P and Q, or the sequence numbers.", "warning")
                )
                break
            ends.append(found)
        else:
            inside[ends[0] : ends[1] + 1] = True
    return inside
