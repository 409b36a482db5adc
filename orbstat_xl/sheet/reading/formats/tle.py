"""Converting two-line element sets (TLE), with or without name lines, into an OMM table."""

import datetime
import re
from collections.abc import Iterator
from typing import NamedTuple

from orbstat_xl.errors import WrongKind
from orbstat_xl.sheet.reading.cells import Cell, day_number, quote
from orbstat_xl.sheet.reading.grid import Grid, Line, filled
from orbstat_xl.sheet.reading.table.row_types import joined_text
from orbstat_xl.sheet.reading.table.text_lines import numbered_lines

_HEADER = (
    "NORAD_CAT_ID",
    "EPOCH",
    "MEAN_MOTION_DOT",
    "INCLINATION",
    "RA_OF_ASC_NODE",
    "ECCENTRICITY",
    "ARG_OF_PERICENTER",
    "MEAN_ANOMALY",
    "MEAN_MOTION",
    "OBJECT_NAME",
)
_LINE_LENGTH = 69
_MAX_NAME_LENGTH = 26  # 24 characters, after the "0 " that Space-Track puts first
_DIGITS_OF_A_DAMAGED_LINE = 25  # A whole line has about 50 digits, and a name far fewer.
_FIRST_YEAR = 57  # A year from 57 to 99 is in the 20th century.
_ALPHA_5_LETTERS = "ABCDEFGHJKLMNPQRSTUVWXYZ"  # I and O are left out.

_LINE_START = re.compile(r"[12]\s+[\dA-Z]{1,5}[A-Z]?\s+[\d.]")
_CERTAIN_LINE = re.compile(r"1 +\w{1,5}[UCS] +\w* +\d{5}\.\d{8}|2 .{5} [ \d]{3}\.\d{4} .{8} \d{7} ")
_SPLIT_LINE_1 = re.compile(r"1[\s;,]+\w{1,5}[UCS][\s;,]+\d{5}[A-Z]")
_ANGLE = r"([ \d]{3}\.\d{4})"
_LINE_FIELDS = {
    "1": re.compile(r"1 (.{5}).{10} (\d\d)([ \d]{3}\.\d{8}) ([ +\-0]\.\d{8}) .{24}\d"),
    "2": re.compile(
        rf"2 (.{{5}}) {_ANGLE} {_ANGLE} ([ \d]{{7}}) {_ANGLE} {_ANGLE} "
        r"([ \d]{2}\.\d{8}).{5}\d"
    ),
}


class ElementSets(NamedTuple):
    """What pasted TLE lines hold."""

    table: Grid
    """An OMM header, and a row for each set, which has the number of the set's line 1."""
    other_lines: list[Line]
    """Whatever is neither a line of a set nor the name of a satellite."""


def has_element_line(grid: Grid) -> bool:
    """Tell whether some cell holds what can only be line 1 or line 2 of a TLE."""
    return any(isinstance(cell, str) and _CERTAIN_LINE.match(cell) for _, cell in _lines(grid))


def refuse_split_lines(name: str, grid: Grid) -> None:
    """Refuse TLE lines that a spreadsheet has split into several cells at their spaces."""
    for line in grid.lines:
        if _SPLIT_LINE_1.match(joined_text(line.cells)):
            raise WrongKind(
                f"Row {line.number} of {name} is a TLE line that was split into columns: paste "
                "each line whole into one cell, with all its spaces."
            )


def read_element_sets(name: str, grid: Grid) -> ElementSets:
    """Convert the TLEs in a range into an OMM table. A damaged or unpaired line is refused."""
    rows: list[Line] = [Line(0, _HEADER)]
    other_lines: list[Line] = []
    line_1: tuple[int, str] | None = None
    satellite_name = None
    previous: Cell = None
    for number, cell in _lines(grid):
        if not _is_element_line(cell):
            other_lines.append(Line(number, (cell,)))
        elif line_1 is None:
            line_1 = number, str(cell)
            _fields(name, *line_1, "1")
            if satellite_name := _satellite_name(previous):
                other_lines.pop()
        else:
            elements = _elements(name, line_1, (number, str(cell)))
            rows.append(Line(line_1[0], (*elements, satellite_name)))
            line_1 = None
        previous = cell
    if line_1:
        raise WrongKind(f"Row {line_1[0]} of {name} is a TLE's line 1: add its line 2.")
    return ElementSets(Grid(rows, len(rows)), other_lines)


def catalogue_number(cell: Cell) -> str:
    """Return a catalogue number in one spelling. Alpha-5 writes 100056 as A0056."""
    text = "" if cell is None else quote(cell).strip('"').upper()
    if re.fullmatch(rf"[{_ALPHA_5_LETTERS}]\d{{4}}", text):
        return f"{10 + _ALPHA_5_LETTERS.index(text[0])}{text[1:]}"
    return text.lstrip("0")


def _lines(grid: Grid) -> Iterator[tuple[int, Cell]]:
    """Yield each filled cell with its row, and a text of several lines line by line."""
    for number, cells in grid.lines:
        for cell in filled(cells):
            if isinstance(cell, str):
                for line_number, line in numbered_lines(grid, number, cell):
                    yield from ((line_number, text) for text in _fields_of_line(line) if text)
            else:
                yield number, cell


def _fields_of_line(line: str) -> list[str]:
    """Split a line of a CSV file that has TLE lines as its fields. Any other line stays whole."""
    line = line.replace("\xa0", " ")
    fields = [field.strip(' "') for field in re.split(r"[\t;,]", line)]
    return fields if any(map(_CERTAIN_LINE.match, fields)) else [line.strip()]


def _satellite_name(cell: Cell) -> str | None:
    """Return the name in the cell before a line 1, or None if that cell cannot be a name."""
    if not isinstance(cell, str) or len(cell) > _MAX_NAME_LENGTH:
        return None
    return cell.removeprefix("0 ")


def _is_element_line(cell: Cell) -> bool:
    """Tell whether a cell is meant as line 1 or line 2, even a damaged one."""
    if not isinstance(cell, str):
        return False
    return bool(_LINE_START.match(cell)) or sum(map(str.isdigit, cell)) >= _DIGITS_OF_A_DAMAGED_LINE


def _elements(name: str, line_1: tuple[int, str], line_2: tuple[int, str]) -> tuple[Cell, ...]:
    """Return the values of one set, in the order of the header.

    Each line is its row number and its text. Two lines for different satellites are refused.
    """
    catalogue, year, day, decay = _fields(name, *line_1, "1")
    other_catalogue, inclination, node, eccentricity, *others = _fields(name, *line_2, "2")
    if other_catalogue != catalogue:
        raise WrongKind(
            f"Row {line_2[0]} of {name} is for satellite {other_catalogue}, but the line 1 before "
            f"it is for {catalogue}: keep each pair of lines together."
        )
    century = 1900 if int(year) >= _FIRST_YEAR else 2000
    epoch = day_number(datetime.datetime(century + int(year), 1, 1)) + float(day) - 1
    numbers = decay, inclination, node, "." + eccentricity.replace(" ", "0"), *others
    return catalogue_number(catalogue.strip()), epoch, *map(float, numbers)


def _fields(name: str, number: int, text: str, line_number: str) -> list[str]:
    """Return the fields of a TLE's line, after checking its columns and its checksum.

    `line_number` is "1" or "2": the line of the set that `text` should be. `name` and `number` are
    the argument and the row in which it stands, for the error. The checksum is the last digit of
    the sum of all other digits, in which a minus sign counts as 1.
    """
    match = _LINE_FIELDS[line_number].fullmatch(text)
    if match is None or re.search(r"\d +\d", "|".join(match.groups()[1:])):
        if text.startswith(f"{line_number} ") and len(text) != _LINE_LENGTH:
            fault = f"has {len(text)} characters, not {_LINE_LENGTH}: paste it with all its spaces"
        else:
            fault = f"is not the line {line_number} of a TLE that belongs there: copy the set again"
        raise WrongKind(f"Row {number} of {name}, {quote(text)}, {fault}.")
    digit_sum = sum(digit * text[:-1].count(str(digit)) for digit in range(1, 10)) + text.count("-")
    if digit_sum % 10 != int(text[-1]):
        raise WrongKind(f"Row {number} of {name} fails its TLE checksum: copy the line again.")
    return list(match.groups())
