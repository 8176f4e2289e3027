"""Edits to the source bytes, made and applied as arrays.

Text is built as a matrix with a row for each edit, in which zero bytes are padding.
"""

from dataclasses import dataclass
from io import BytesIO

import numpy as np
from numpy.typing import NDArray

from ...common.arrays import Flags, Ints, ranges

Text = NDArray[np.uint8]
_CHUNK_BYTES = 1 << 18

# The order of edits that fall at one offset.
STAMP, NOTE_BEFORE, BLOCK_BEFORE, WORD_BEFORE, WORD_AFTER, BLOCK_AFTER, MODES_AFTER, NOTE_AFTER, IN_PLACE = (
    range(9)
)


@dataclass(frozen=True)
class Patches:
    """At each offset, `cut` bytes go and `size` bytes of `text` come. `order` ranks those at one offset."""

    at: Ints
    cut: Ints
    order: Ints
    size: Ints
    text: memoryview

    def before(self, offset: int) -> "Patches":
        count = int(np.searchsorted(self.at, np.int32(offset)))
        text = self.text[: int(self.size[:count].sum())]
        return Patches(self.at[:count], self.cut[:count], self.order[:count], self.size[:count], text)

    def since(self, offset: int) -> "Patches":
        if self.at[0] >= offset:
            return self
        count = int(np.searchsorted(self.at, np.int32(offset)))
        text = self.text[int(self.size[:count].sum()) :]
        return Patches(self.at[count:], self.cut[count:], self.order[count:], self.size[count:], text)

    @staticmethod
    def of(at: Ints, cut: Ints | int, order: Ints | int, text: Text) -> "Patches":
        cuts, orders = (np.broadcast_to(np.asarray(c, dtype=np.int16), len(at)) for c in (cut, order))
        if (np.diff(at) < 0).any():
            rank = np.argsort(at, kind="stable")
            at, cuts, orders, text = at[rank], cuts[rank], orders[rank], text[rank]
        size = (text != 0).sum(axis=1, dtype=np.int16)
        return Patches(at, cuts, orders, size, memoryview(text.tobytes().translate(None, b"\0")))


def literal(text: bytes, where: Flags) -> Text:
    return np.frombuffer(text, dtype=np.uint8) * where[:, None]


def literals(texts: list[bytes]) -> Text:
    return (
        np.array(texts, dtype=bytes).view(np.uint8).reshape(len(texts), -1)
        if texts
        else np.zeros((0, 1), np.uint8)
    )


def numbers(
    counts: Ints,
    decimals: Ints | int,
    keep: Ints | int = 0,
    width: Ints | int = 1,
    point: Flags | bool = True,
    plus: Flags | bool = False,
) -> Text:
    """`counts` of the last place. Trailing zeros go, down to `keep`; `width` pads the whole digits."""
    size = len(counts)
    places = int(np.max(decimals, initial=0))
    rest: Ints = np.abs(counts.astype(np.int64)) * 10 ** (places - np.asarray(decimals, dtype=np.int64))
    whole = max(len(str(int(rest.max(initial=0)) // 10**places)), int(np.max(width, initial=1)))
    if rest.max(initial=0) < 2**32:
        rest = rest.astype(np.uint32)
    text = np.zeros((whole + places + 2, size), dtype=np.uint8)
    text[0] = np.where(counts < 0, np.uint8(45), np.uint8(43) * plus)
    text[whole + 1] = np.uint8(46) * point
    shown = np.zeros(size, dtype=bool)
    for place in range(places, 0, -1):
        rest, digit = _last_digit(rest)
        shown |= (digit > 48) | (place <= np.minimum(keep, decimals))
        text[whole + 1 + place] = digit * shown
    width = np.where(shown, width, np.maximum(width, 1))
    for place in range(whole):
        needed = (rest > 0) | (place < width)
        rest, digit = _last_digit(rest)
        text[whole - place] = digit * needed
    return text.T


def _last_digit(values: Ints) -> tuple[Ints, Text]:
    rest = values // 10
    return rest, (values - rest * 10).astype(np.uint8) + np.uint8(48)


def apply_patches(data: bytes, groups: list[Patches]) -> bytes:
    """Applies the edits to the source, a part at a time. Each group is in order of offset."""
    source, output = np.frombuffer(data, dtype=np.uint8), BytesIO()
    waiting, position = [group for group in groups if len(group.at)], 0
    for limit in range(_CHUNK_BYTES, len(data) + _CHUNK_BYTES + 1, _CHUNK_BYTES):
        due = [group.before(limit) for group in waiting if group.at[0] < limit]
        waiting = [rest for group in waiting if len((rest := group.since(limit)).at)]
        if not due:
            continue
        at, cut, order, size = (
            np.concatenate([getattr(group, name) for group in due]) for name in ("at", "cut", "order", "size")
        )
        old = source[position : int((at + cut).max())]
        # Output bytes are gathered from the old bytes and the new texts, laid end to end.
        pool = np.concatenate([old, *(np.frombuffer(group.text, dtype=np.uint8) for group in due)])
        text_at = len(old) + np.cumsum(size, dtype=np.int64) - size
        rank = np.argsort((at.astype(np.int64) << 4) + order, kind="stable")
        at, cut = at[rank] - position, cut[rank]
        kept_at = np.append(0, (at + cut)[:-1])
        starts, counts = (
            np.column_stack([kept_at, text_at[rank]]),
            np.column_stack([at - kept_at, size[rank]]),
        )
        output.write(pool.take(ranges(starts.ravel(), counts.ravel())).data)
        position += len(old)
    output.write(source[position:].data)
    return output.getvalue()
