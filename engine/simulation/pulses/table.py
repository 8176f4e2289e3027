"""Pulses as CSV."""

import numpy as np

from ...common.arrays import Floats, Ints
from ...iso.writing.patches import literals, numbers

DECIMALS = 9
_STEPS = literals([b",-1", b",0", b",1"])


def header(axes: int) -> bytes:
    return b",".join([b"t", b"dx", b"dy", b"dz"][: axes + 1]) + b"\n"


def rows(seconds: Floats, steps: Ints) -> bytes:
    times = numbers(np.rint(seconds * 10**DECIMALS).astype(np.int64), DECIMALS, keep=DECIMALS)
    ends = np.full((len(steps), 1), ord("\n"), dtype=np.uint8)
    text = np.hstack([times, _STEPS[steps + 1].reshape(len(steps), -1), ends])
    return text.tobytes().translate(None, b"\0")
