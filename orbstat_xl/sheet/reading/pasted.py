"""Rows of a text file that were pasted into one column, or into one cell."""

import collections
import csv
import re
from collections.abc import Iterator

from orbstat_xl.sheet.reading.cells import Cell, plain
from orbstat_xl.sheet.reading.grid import Grid
from orbstat_xl.sheet.reading.headers import LABEL_WORDS
from orbstat_xl.sheet.reading.numbers import is_data
from orbstat_xl.sheet.reading.spellings import words

_SEPARATORS = ("\t", ";", "|", ", ", ",", "  ", " ")


def text_lines(grid: Grid) -> list[tuple[int, str]] | None:
    """Each line of text with its row, or None unless the cells are one column of text."""
    lines = []
    for number, cells in grid.lines:
        [text, *others] = (cell for cell in cells if cell is not None)
        if others or not isinstance(text, str):
            return None
        step = len(grid.lines) == 1  # the lines of a lone cell are numbered as rows would be
        lines += [(number + step * at, each) for at, each in enumerate(text.splitlines())]
    return [(number, text) for number, text in lines if text.strip()]


def splittings(lines: list[tuple[int, str]]) -> Iterator[Grid]:
    """The lines as cells, for each separator that parts some of them into numbers."""
    if len(lines) == 1 and ";" in lines[0][1]:  # rows as an array constant has them: 0 0; 60 -10
        yield from splittings([*enumerate(lines[0][1].strip("{}").split(";"), 1)])
    for separator in _SEPARATORS:
        if not any(separator in text.replace("\xa0", " ") for _, text in lines):
            continue
        rows = [split_line(text, separator) for _, text in lines]
        widths = collections.Counter(len(row) for row in rows if _is_record(row))
        if not widths:
            continue
        [(usual, _)] = widths.most_common(1)
        # What is neither a record nor a header is a title, and stays whole.
        rows = [
            row if _is_record(row) or _is_header(row, usual, separator) else [plain(text)]
            for row, (_, text) in zip(rows, lines, strict=True)
        ]
        width = max(map(len, rows))
        filled = tuple(
            (number, (*row, *[None] * (width - len(row))))
            for row, (number, _) in zip(rows, lines, strict=True)
            if any(cell is not None for cell in row)
        )
        yield Grid(filled, max(len(filled), width + 1))
        if separator in "\t;|":  # these are never part of a number
            return


def _is_record(row: list[Cell]) -> bool:
    return sum(map(is_data, row)) > 1


def _is_header(row: list[Cell], width: int, separator: str) -> bool:
    if not separator.startswith(" "):
        return True
    names = words(" ".join(map(str, row))) - LABEL_WORDS - {"filler", "antenna"}
    return (
        len(row) == width and not any(map(is_data, row)) and (bool(names) or len(str(row[0])) < 3)
    )


def split_line(text: str, separator: str) -> list[Cell]:
    """The cells of one line."""
    text = re.sub(r"^ *[(\[]([^()\[\]]*\d)[)\]],?$", r"\1", text)  # (10.5, 40.2)
    if len(separator) == 1 and separator != " " and len(text) < csv.field_size_limit():
        fields = next(
            csv.reader([text.replace("\0", "")], delimiter=separator, skipinitialspace=True)
        )
    elif separator == ", ":
        fields = re.split(r",\s+", text)
    else:  # a unit in brackets stays with its name
        fields = re.split(rf"\s{{{len(separator)},}}(?![(\[\s])", text.strip())
    if separator == ",":  # so a point can only be a decimal point
        return [
            float(each) if re.fullmatch(r"-?\d+\.\d+", each) else plain(each) for each in fields
        ]
    return [plain(each) for each in fields]
