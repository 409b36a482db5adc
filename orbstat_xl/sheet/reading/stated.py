"""One value that is stated somewhere in a table's range: "Peak gain: 30 dBi"."""

import re

from orbstat_xl.errors import WrongKind, show
from orbstat_xl.sheet.reading.cells import Cell
from orbstat_xl.sheet.reading.grid import Grid
from orbstat_xl.sheet.reading.headers import CONVERSIONS, Column, read_header
from orbstat_xl.sheet.reading.layout import filled
from orbstat_xl.sheet.reading.numbers import is_data, to_number
from orbstat_xl.sheet.reading.spellings import only_token

_Place = tuple[int, int]
_IN_TEXT = re.compile(
    r"(?P<label>[^\d,;:=]+?)[\s:=]*(?P<number>[+−-]?\d+(?:[.,]\d+)?)(?![\d.])"
    r"(?=\s*(?P<unit>[^\W\d]*))"
)


def take_stated(name: str, grid: Grid, column: Column) -> tuple[float | None, Grid]:
    """The value, and the cells without it. It follows its label: within it, beside it or below."""
    rows = [list(cells) for _, cells in grid.lines]
    found = set()
    for row, cells in enumerate(rows):
        for at, text in enumerate(cells):
            if isinstance(text, str) and not is_data(text) and len(text) < 400:
                place = f"The {column.name} in row {grid.lines[row][0]} of {name}"
                found |= _take_from_text(place, rows, (row, at), column)
                found |= _take_from_cells(place, rows, (row, at), column)
    if len(found) > 1:
        raise WrongKind(
            f"{name} gives the {column.name} as {' and '.join(map(show, sorted(found)))}: keep one."
        )
    kept = tuple(
        (n, tuple(row)) for (n, _), row in zip(grid.lines, rows, strict=True) if filled(row)
    )
    return (found.pop(), Grid(kept, grid.height)) if found and kept else (None, grid)


def _value(place: str, label: str, cell: Cell, column: Column) -> float | None:
    """The cell in our unit, if the label names the column."""
    header = read_header(label, (column,))
    if header is None or column.quantity is None:
        return None
    known = CONVERSIONS[column.quantity.unit] | {column.quantity.unit: (1, 0)}
    if len(header.units) > 1 or not header.units <= known.keys() - {"dBc"}:
        raise WrongKind(f"{place} is not in {column.quantity.unit}: convert it.")
    factor, offset = known[min(header.units, default=column.quantity.unit)]
    return to_number(place, cell, column.quantity) * factor + offset


def _take_from_text(place: str, rows: list[list[Cell]], at: _Place, column: Column) -> set[float]:
    text = str(rows[at[0]][at[1]])
    for match in _IN_TEXT.finditer(text):
        unit = only_token(match["unit"]).unit
        if unit and not unit.startswith("dB"):
            continue  # "Peak gain at 7 GHz"
        # In a title, the label is the last few words before the number.
        for label in re.finditer(r"(?=\b(\w.*))", match["label"]):
            header = read_header(label[1], (column,))
            if header and header.sure:
                value = _value(
                    place, f"{label[1]} {match['unit'] * bool(unit)}", match["number"], column
                )
                rest = (
                    text[: match.start() + label.start()]
                    + text[match.end("unit" if unit else "number") :]
                )
                rows[at[0]][at[1]] = rest.strip(" ,;:()") or None
                return set() if value is None else {value}
    return set()


def _take_from_cells(place: str, rows: list[list[Cell]], at: _Place, column: Column) -> set[float]:
    (row, position), label = at, rows[at[0]][at[1]]
    if not isinstance(label, str) or not read_header(label, (column,)):
        return set()
    beside = [(row, each) for each in range(position + 1, len(rows[0]))]
    below = [(each, position) for each in range(row + 1, len(rows))]
    for path in (beside, below):
        taken, numbers, units = [at], set(), set()
        for each in path:
            cell = rows[each[0]][each[1]]
            if is_data(cell):
                numbers.add(cell)
            elif isinstance(cell, str) and only_token(cell).unit:
                units.add(cell)
            elif cell is not None or (numbers and path is beside):
                break
            taken.append(each)
        # A column of different values is a pattern of greatest gains, not one peak.
        if len(numbers) == 1:
            value = _value(place, " ".join([label, *units]), numbers.pop(), column)
            for each in taken:
                rows[each[0]][each[1]] = None
            return set() if value is None else {value}
    return set()
