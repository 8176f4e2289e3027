"""A program under edit. An edit is a splice of bytes, so all other lines keep theirs."""

import re
from dataclasses import dataclass

import numpy as np

from ...engine.common.findings import refusal
from ...engine.iso.reading.source import Source

_CONTROL_CHARACTERS = re.compile(r"[\x00-\x08\x0a-\x1f\x7f]")
_LINE_END = re.compile(rb"[\r\n]+")


@dataclass(frozen=True)
class _Splice:
    offset: int
    old: bytes
    new: bytes
    line: int


class Document:
    """Lines count from 0. Each change returns the line to look at."""

    def __init__(self, source: Source) -> None:
        self.source, self._form, self._code_page = source, source.form, source.code_page
        # A control that has been given only ASCII may take nothing else.
        is_plain = source.data.isascii() and not (source.form.mark or source.form.wide)
        self._encoding = "ascii" if is_plain else source.code_page
        self._done: list[_Splice] = []
        self._undone: list[_Splice] = []

    @property
    def raw(self) -> bytes:
        return self._form.restore(self.source.data)

    @property
    def can_undo(self) -> bool:
        return bool(self._done)

    @property
    def can_redo(self) -> bool:
        return bool(self._undone)

    def replace(self, line: int, text: str) -> int:
        start, end, _ = self._span(line)
        return self._change(start, end, self._encoded(text), line)

    def insert(self, line: int, text: str) -> int:
        """The new block becomes `line`, which may be one past the last."""
        if line == len(self.source):
            _, end, ending = self._span(line - 1)
            return self._change(end, end, (ending or self.source.line_end) + self._encoded(text), line)
        start, _, ending = self._span(line)
        return self._change(start, start, self._encoded(text) + (ending or self.source.line_end), line)

    def delete(self, line: int) -> int:
        start, end, ending = self._span(line)
        return self._change(start, end + len(ending), b"", line)

    def undo(self) -> int:
        if not self._done:
            raise refusal("There is nothing to undo.")
        splice = self._done[-1]
        self._put(splice.offset, splice.new, splice.old)
        self._undone.append(self._done.pop())
        return splice.line

    def redo(self) -> int:
        if not self._undone:
            raise refusal("There is nothing to redo.")
        splice = self._undone[-1]
        self._put(splice.offset, splice.old, splice.new)
        self._done.append(self._undone.pop())
        return splice.line

    def _span(self, line: int) -> tuple[int, int, bytes]:
        """Where the line's text starts and ends, and its own line end."""
        source = self.source
        if not 0 <= line < len(source):
            raise refusal(f"There is no line {line + 1}.")
        starts, ends = source.inner_bounds(np.arange(line, min(line + 2, len(source))))
        start, end = int(starts[0]), int(ends[0])
        ending = _LINE_END.match(source.data, end, int(starts[1]) if len(starts) > 1 else len(source.data))
        return start, end, ending.group() if ending else b""

    def _encoded(self, text: str) -> bytes:
        if _CONTROL_CHARACTERS.search(text):
            raise refusal("A block cannot hold a line break or a control character.", "Take it out.")
        try:
            return text.encode(self._encoding)
        except UnicodeEncodeError as error:
            name = (self._form.wide or self._encoding).upper()
            message = f"The file is in {name}, which cannot hold {text[error.start]!r}."
            raise refusal(message, "Use another character.") from None

    def _change(self, start: int, end: int, new: bytes, line: int) -> int:
        splice = _Splice(start, self.source.data[start:end], new, line)
        if splice.old != new:
            self._put(start, splice.old, new)
            self._done.append(splice)
            self._undone.clear()
        return line

    def _put(self, offset: int, old: bytes, new: bytes) -> None:
        data = self.source.data[:offset] + new + self.source.data[offset + len(old) :]
        source = Source(self._form.restore(data), self.source.name)
        # Guessed afresh, the code page could change with the comment that was edited.
        source.code_page = self._code_page
        self.source = source
