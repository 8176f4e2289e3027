"""A table of measured parts, as a spreadsheet saves it."""

import csv
import io
import os
import re
import unicodedata
from collections.abc import Iterator
from dataclasses import dataclass
from decimal import Decimal

from ..common import quantities
from ..common.encoding import decode_text
from ..common.files import FilePath, read_file
from ..common.findings import Finding, Refused, refusal

_TABLE_BYTES = 2_000_000
_DELIMITERS = ",;\t|"
_WORKBOOK_MARKS = (b"PK\x03\x04", b"\xd0\xcf\x11\xe0")
_NEEDED = ("temp", "axis", "nominal", "measured")
_NUMBERS = ("temp", "nominal", "measured")
_HEADINGS = {
    "temp": ("temp", "temperature"),
    "axis": ("axis",),
    "nominal": ("nominal", "target"),
    "measured": ("measured", "measurement", "actual"),
    "unit": ("unit", "units"),
}
_FILLERS = ("size", "length", "value", "part", "cut", "cutting", "at", "deg", "degrees")
_TEMP_UNITS = {"c": "c", "degc": "c", "celsius": "c", "f": "f", "degf": "f", "fahrenheit": "f"}
# Micrometres are spelt with the Greek letter, which is what NFKC makes of the micro sign.
_LENGTH_UNITS = {"mm": "mm", "um": "um", "\u03bcm": "um", '"': "in", "in": "in", "inch": "in", "inches": "in"}
_AXIS = re.compile(r"(?P<axis>[xyz])(?:[ _-]?axis)?|(?:x[ _-]*)?\(?(?:d|dia\.?|diameter|ø|⌀)\)?")
_CELL = re.compile(r"'?([-+]?[\d.,' ]*\d[.,]?(?:e[-+]?\d{1,2})?) ?°? ?(\D*)")
_GROUPED = re.compile(r"[-+]?[1-9]\d{0,2}([.,' ])\d{3}(?:(?!\1)[.,]\d*)?")
_MAYBE_THOUSANDS = re.compile(r"[-+]?[1-9]\d{0,2}([.,])\d{3}(?![\d.,e])")
_PLAIN = re.compile(r"[-+]?(?:\d{1,9}\.?\d*|\.\d+)(?:e[-+]?\d+)?")

Row = tuple[int, list[str]]  # a line number and its cells


@dataclass(frozen=True)
class Reading:
    line: int
    temp: float
    axis: str
    is_diameter: bool
    nominal_mm: float
    measured_mm: float
    step_mm: float  # the last digit of the measurement


@dataclass(frozen=True)
class Table:
    name: str
    readings: list[Reading]
    findings: list[Finding]


def read_table(path: FilePath) -> Table:
    name = os.fspath(path)
    raw = read_file(path, _TABLE_BYTES)
    if raw.startswith(_WORKBOOK_MARKS):
        raise refusal("This is a workbook, not a text table.", "Save the sheet as CSV.", name)
    text = decode_text(raw, name)
    delimiter, header, rows = _find_header(text, name)
    sheet = _Sheet(name, header, rows)
    readings, findings = [], []
    for line, cells in rows:
        if delimiter == "," and any(cells[len(header[1]) :]):
            remedy = "If it has decimal commas, write points, or save the table with semicolons."
            raise refusal("This row has more cells than the header.", remedy, name, line)
        if sheet.is_reading(cells):
            readings.append(sheet.reading(line, cells))
        elif cells != header[1] and not sheet.take_units(cells):
            findings.append(Finding("This row holds no reading, and is left out.", "", name, line, "note"))
    if not readings:
        raise refusal("There are no readings under the header.", "Add a row for each size.", name, header[0])
    return Table(name, readings, findings)


def _rows(text: str, delimiter: str, name: str) -> Iterator[Row]:
    reader = csv.reader(io.StringIO(text), delimiter=delimiter, skipinitialspace=True)
    line = 1
    try:
        for raw_cells in reader:
            cells = [_tidy(cell) for cell in raw_cells]
            # A quote that is never closed would swallow the readings below it.
            if any(part.count(delimiter) >= 3 for cell in raw_cells for part in cell.split("\n")[1:]):
                raise csv.Error
            if any(cells) and not (cells[0].startswith("#") and not any(cells[len(_NEEDED) - 1 :])):
                yield line, cells
            line = reader.line_num + 1
    except csv.Error:
        raise refusal("A cell runs on over the rows below.", "Close its quotes.", name, line) from None


def _tidy(cell: str) -> str:
    text = unicodedata.normalize("NFKC", cell.replace("º", "°")).lower()
    text = text.translate({0x2212: "-", 0x2013: "-", 0x2019: "'", 0x200B: None, 0xFEFF: None, 0x1A: None})
    return " ".join(text.split())


def _words(heading: str) -> list[str]:
    return [word for word in re.findall(r'[^\W_]+|"', heading) if word not in _FILLERS]


def _without_place(heading: str) -> str:
    """In "measured at 20 °C in mm", only the last word is a unit."""
    return re.sub(r'(?:\bat|@) ?\d+ ?°? ?[cf]\b|\bin (?=[\w°"])', " ", heading)


def _column_named(heading: str) -> str | None:
    words = _words(re.sub(r"[(\[].*", "", _without_place(heading)))
    bare = [word for word in words if word not in _TEMP_UNITS | _LENGTH_UNITS]
    return next((column for column, names in _HEADINGS.items() if len(bare) == 1 and bare[0] in names), None)


def _find_header(text: str, name: str) -> tuple[str, Row, list[Row]]:
    """The delimiter, the header and the rows under it. Whatever stands above the header is a title."""
    best: tuple[list[str], int | None] = (list(_NEEDED), None)
    unreadable: Refused | None = None
    for delimiter in _DELIMITERS:
        rows = _rows(text, delimiter, name)
        try:
            for line, cells in rows:
                found = {_column_named(cell) for cell in cells}
                missing = [column for column in _NEEDED if column not in found]
                if not missing:
                    return delimiter, (line, cells), list(rows)
                if len(missing) < len(best[0]):
                    best = (missing, line)
        except Refused as refused:
            unreadable = refused
    if unreadable:
        raise unreadable
    message = f"The header has no column {' or '.join(best[0])}." if best[1] else "There is no header row."
    remedy = "Name the columns temp, axis, nominal and measured, between commas, semicolons or tabs."
    raise refusal(message, remedy, name, best[1] or 1)


def _units_of(column: str) -> dict[str, str]:
    return _TEMP_UNITS if column == "temp" else _LENGTH_UNITS


class _Sheet:
    """Where the columns are, and what they are in."""

    def __init__(self, name: str, header: Row, rows: list[Row]) -> None:
        self.name = name
        self.places: dict[str, int] = {}
        self.units: dict[str, str] = {}
        line, headings = header
        for place, heading in enumerate(headings):
            if (column := _column_named(heading)) is None:
                continue
            if column in self.places:
                message = (
                    f"Both {headings[self.places[column]]!r} and {heading!r} could be the column {column}."
                )
                raise refusal(message, "Rename the one that is not.", name, line)
            self.places[column] = place
            for word in _words(_without_place(heading)):
                if column in _NUMBERS and word not in _HEADINGS[column]:
                    self.units[column] = self._unit(column, word, line)
        measured = (self._cell(cells, "measured") for _, cells in rows)
        self.decimal_marks = {
            mark
            for cell in measured
            if not _MAYBE_THOUSANDS.match(cell)
            for mark in re.findall("[.,]", cell)[-1:]
        }

    def is_reading(self, cells: list[str]) -> bool:
        numbers = (_CELL.fullmatch(self._cell(cells, column)) for column in _NUMBERS)
        return bool(_AXIS.fullmatch(self._cell(cells, "axis"))) or any(numbers)

    def take_units(self, cells: list[str]) -> bool:
        """Some sheets have a row of units under the header."""
        stated = {c: _units_of(c).get("".join(_words(self._cell(cells, c)))) for c in _NUMBERS}
        self.units |= {column: unit for column, unit in stated.items() if unit}
        return any(stated.values())

    def reading(self, line: int, cells: list[str]) -> Reading:
        for column in _NEEDED:
            if not self._cell(cells, column):
                raise refusal(
                    f"The cell for {column} is empty.", "Fill it, or delete the row.", self.name, line
                )
        if (axis := _AXIS.fullmatch(self._cell(cells, "axis"))) is None:
            message = f"{self._cell(cells, 'axis')[:40]!r} is not an axis."
            raise refusal(message, "Write x, y or z, or diameter for a turned diameter.", self.name, line)
        temp, temp_unit = self._number(line, cells, "temp")
        nominal, nominal_unit = self._number(line, cells, "nominal")
        measured, measured_unit = self._number(line, cells, "measured")
        nominal_mm = float(nominal) * quantities.length(f"1{nominal_unit or measured_unit}")
        unit_mm = quantities.length(f"1{measured_unit or nominal_unit}")
        measured_mm = float(measured) * unit_mm
        self._refuse_doubtful_mark(line, self._cell(cells, "measured"))
        # 1,200 is 1.2 or 1200, and the measurement beside it shows which.
        if _MAYBE_THOUSANDS.match(self._cell(cells, "nominal")):
            nominal_mm = min(nominal_mm, nominal_mm * 1000, key=lambda size: abs(size - measured_mm))
        return Reading(
            line,
            quantities.celsius(f"{temp}{temp_unit}"),
            axis["axis"] or "x",
            axis["axis"] is None,
            round(nominal_mm, 6),
            measured_mm,
            10.0 ** max(int(measured.as_tuple().exponent), -9) * unit_mm,
        )

    def _cell(self, cells: list[str], column: str) -> str:
        place = self.places.get(column, len(cells))
        return cells[place] if place < len(cells) else ""

    def _number(self, line: int, cells: list[str], column: str) -> tuple[Decimal, str]:
        """The number, and the unit of its cell, row or column: "" if none is stated."""
        cell = self._cell(cells, column)
        digits, unit = found.groups() if (found := _CELL.fullmatch(cell)) else ("", "")
        if (grouped := _GROUPED.fullmatch(digits)) and not _MAYBE_THOUSANDS.match(digits):
            digits = digits.replace(grouped[1], "")
        if not _PLAIN.fullmatch(digits := digits.replace(",", ".")):
            message = f"{cell[:40]!r} in the column {column} is not a number."
            raise refusal(message, "Write one number, such as 25.4 or 25,4.", self.name, line)
        if column != "temp":
            unit = unit or self._cell(cells, "unit")
        return Decimal(digits), self._unit(column, unit, line) if unit else self.units.get(column, "")

    def _unit(self, column: str, word: str, line: int) -> str:
        if unit := _units_of(column).get("".join(_words(word))):
            return unit
        remedy = "Use C or F." if column == "temp" else "Use mm, um or inch."
        raise refusal(f"{word[:40]!r} is not a unit for the column {column}.", remedy, self.name, line)

    def _refuse_doubtful_mark(self, line: int, cell: str) -> None:
        if (
            (found := _MAYBE_THOUSANDS.match(cell))
            and self.decimal_marks
            and found[1] not in self.decimal_marks
        ):
            message = f"In {cell!r}, {found[1]!r} may mark decimals or thousands."
            raise refusal(
                message, "Write decimals as in the other rows, and no thousands mark.", self.name, line
            )
