"""Two-line element sets, with or without their name lines, as the table that an OMM file has."""

import datetime
import re
from collections.abc import Iterator

from orbstat_xl.errors import WrongKind
from orbstat_xl.sheet.reading.cells import Cell, day_number, quote
from orbstat_xl.sheet.reading.grid import Grid, Line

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
)
_LENGTH = 69
_START = re.compile(r"[12]\s+[\dA-Z]{1,5}[A-Z]?\s+[\d.]")
_SIGN = re.compile(r"1 +\w{1,5}[UCS] +\w* +\d{5}\.\d{8}|2 .{5} [ \d]{3}\.\d{4} .{8} \d{7} ")
_ANGLE = r"([ \d]{3}\.\d{4})"
_LINES = {
    "1": re.compile(r"1 (.{5}).{10} (\d\d)([ \d]{3}\.\d{8}) ([ +\-0]\.\d{8}) .{24}\d"),
    "2": re.compile(
        rf"2 (.{{5}}) {_ANGLE} {_ANGLE} ([ \d]{{7}}) {_ANGLE} {_ANGLE} "
        r"([ \d]{2}\.\d{8}).{5}\d"
    ),
}


def tle_table(name: str, grid: Grid) -> Grid | None:
    """One row for each set, numbered as its line 1. None if the cells hold no such line."""
    if not any(_SIGN.match(text) for _, text in _texts(grid)):
        return None
    lines = [(number, text) for number, text in _texts(grid) if _is_elements(text)]
    rows: list[Line] = [(0, _HEADER)]
    for at in range(0, len(lines), 2):
        number, text = lines[at]
        catalogue, year, day, decay = _fields(name, number, text, "1")
        if at + 1 == len(lines):
            raise WrongKind(f"Row {number} of {name} is a TLE's line 1: add its line 2.")
        other, *elements = _fields(name, *lines[at + 1], "2")
        if other != catalogue:
            raise WrongKind(
                f"Row {lines[at + 1][0]} of {name} is for satellite {other}, but the line 1 before "
                f"it is for {catalogue}: keep each pair of lines together."
            )
        elements[2] = "." + elements[2].replace(" ", "0")
        new_year = datetime.datetime(int(year) + (1900 if int(year) >= 57 else 2000), 1, 1)
        epoch = day_number(new_year) + float(day) - 1
        rows.append((number, (f"no. {catalogue}", epoch, float(decay), *map(float, elements))))
    return Grid(tuple(rows), len(rows))


def _texts(grid: Grid) -> Iterator[tuple[int, str]]:
    for number, cells in grid.lines:
        for cell in cells:
            yield from _lines_of(cell, number, len(grid.lines) == 1)


def _lines_of(cell: Cell, number: int, counted: bool) -> Iterator[tuple[int, str]]:
    for at, text in enumerate(cell.splitlines() if isinstance(cell, str) else ()):
        yield number + at * counted, text.replace("\xa0", " ").strip()


def _is_elements(text: str) -> bool:
    """Whether a line is meant as line 1 or 2, even a damaged one. Any other is a name."""
    return bool(_START.match(text)) or sum(map(str.isdigit, text)) > 24


def _fields(name: str, number: int, text: str, kind: str) -> list[str]:
    match = _LINES[kind].fullmatch(text)
    if match is None or re.search(r"\d +\d", "|".join(match.groups()[1:])):
        fault = (
            f"has {len(text)} characters, not {_LENGTH}: paste it whole, with all its spaces"
            if text.startswith(f"{kind} ") and len(text) != _LENGTH
            else f"is not the line {kind} of a TLE that belongs there: copy the set again"
        )
        raise WrongKind(f"Row {number} of {name}, {quote(text)}, {fault}.")
    if (sum(int(x) for x in text[:-1] if x.isdecimal()) + text.count("-")) % 10 != int(text[-1]):
        raise WrongKind(f"Row {number} of {name} fails its TLE checksum: copy the line again.")
    return list(match.groups())
