"""Reads lines of plain words with array operations, and names the lines that need a parser."""

import numpy as np

from ...common import limits
from ...common.arrays import Floats, Ints
from .words import Words

BLANKS = b" \t\r\f\0\x11\x12\x13\x14\x1a"
_LETTER, _BREAK, _BLANK, _POINT, _SIGN, _OTHER, _DIGIT = range(7)
_CHUNK_BYTES = 1 << 17  # small enough to stay in the processor's cache
_POWERS = 10.0 ** np.arange(limits.NUMBER_DIGITS + 1)
_LETTERS = bytes([*range(65, 91), *range(97, 123)])
_NOT_LETTERS, _NOT_DIGITS = (bytes(set(range(256)) - set(kept)) for kept in (_LETTERS, b"0123456789"))


def _classes() -> bytes:
    table = bytearray([_OTHER]) * 256
    groups = {
        _BLANK: BLANKS,
        _LETTER: _LETTERS,
        _BREAK: b"\n",
        _DIGIT: b"0123456789",
        _POINT: b".",
        _SIGN: b"+-",
    }
    for kind, members in groups.items():
        for byte in members:
            table[byte] = kind
    return bytes(table)


_CLASSES = _classes()


def scan(code: bytes, starts: Ints) -> tuple[Words, Ints]:
    """The words of the plain lines, and the other lines. `code` has no comments, and LF ends each line."""
    firsts = np.unique(np.searchsorted(starts, np.arange(0, len(code), _CHUNK_BYTES), side="right") - 1)
    offsets = [*starts[firsts].tolist(), len(code)]
    words, count, others = Words.empty(len(code.translate(None, _NOT_LETTERS))), 0, []
    for line, begin, end in zip(firsts.tolist(), offsets, offsets[1:], strict=False):
        found, odd = _scan_chunk(b"\n" + code[begin:end], begin - 1, line)
        words.put(count, found)
        count += len(found)
        others.append(odd)
    return words.take(slice(count)), np.concatenate(others)


def _scan_chunk(chunk: bytes, offset: int, first_line: int) -> tuple[Words, Ints]:
    """Finds the plain words in one part of the file.

    Works on the marks, which are all the characters but digits. A head is a letter or a line break.
    """
    classes = np.frombuffer(chunk.translate(_CLASSES), dtype=np.uint8)
    at = np.flatnonzero(classes != _DIGIT)
    kinds = classes.take(at)
    heads = np.flatnonzero(kinds <= _BREAK)
    is_word = kinds.take(heads) == _LETTER
    which = np.flatnonzero(is_word)
    head, line = heads.take(which), which - np.arange(1, len(which) + 1)

    # `mark` steps over the blanks after the letter, a sign and a point, to the mark that ends the number.
    start = at.take(head)
    mark, number = head + 1, start + 1
    spaced = np.flatnonzero(classes.take(number) == _BLANK)
    while len(spaced):
        mark[spaced] += 1
        number[spaced] += 1
        spaced = spaced[classes[number[spaced]] == _BLANK]
    signed = classes.take(number) == _SIGN
    mark += signed
    pointed, point = kinds.take(mark) == _POINT, at.take(mark)
    mark += pointed
    end = at.take(mark)
    digits, decimals = end - number - signed - pointed, end - point - 1  # NO_POINT where there is none

    # Between the end of a number, or a break, and the next head there may be only blanks.
    tails, next_heads = heads[:-1].copy(), heads[1:]
    tails[which] = mark
    strays = np.cumsum(kinds > _BLANK, dtype=np.int32)
    faulty = at.take(next_heads) - at.take(tails) != next_heads - tails
    faulty |= strays.take(next_heads) != strays.take(np.maximum(tails - 1, 0))
    faulty[which] |= (digits < 1) | (digits > limits.NUMBER_DIGITS)
    odd = np.unique(np.searchsorted(np.flatnonzero(~is_word), np.flatnonzero(faulty), side="right") - 1)

    characters = np.frombuffer(chunk, dtype=np.uint8)
    value = _whole_numbers(chunk.translate(None, _NOT_DIGITS), start - head, digits)
    value /= _POWERS.take(decimals, mode="clip")
    np.negative(value, out=value, where=characters.take(number) == ord("-"))
    letter = (characters.take(start) & 31) - np.uint8(1)
    words = Words(line + first_line, letter, value, decimals, start + offset, number - start, end - start)
    return (words.take(~np.isin(line, odd)) if len(odd) else words), odd + first_line


def _whole_numbers(digits: bytes, first: Ints, count: Ints) -> Floats:
    """Eight digits at a time, read as one 64-bit integer whose bytes are then summed pairwise."""
    windows = np.ndarray((len(digits) + 1,), dtype="<u8", buffer=digits + bytes(8), strides=(1,))

    def up_to_eight(first: Ints, count: Ints) -> Floats:
        packed = (windows[first] & np.uint64(0x0F0F0F0F0F0F0F0F)) << (64 - 8 * count).astype(np.uint64)
        for factor, shift, mask in (
            (10, 8, 0x00FF00FF00FF00FF),
            (100, 16, 0x0000FFFF0000FFFF),
            (10000, 32, 0xFFFFFFFF),
        ):
            packed = (packed * np.uint64(factor) + (packed >> np.uint64(shift))) & np.uint64(mask)
        return np.asarray(packed.view(np.int64), dtype=np.float64)

    value = up_to_eight(first, np.clip(count, 1, 8))
    long = np.flatnonzero(count > 8)
    more = np.minimum(count[long] - 8, 8)
    value[long] = value[long] * _POWERS[more] + up_to_eight(first[long] + 8, more)
    return value
