"""Finding the peak gain that a pattern of relative gains needs, somewhere in its range."""

import re
from collections.abc import Iterator, Sequence
from typing import TypeAlias

from orbstat_xl.errors import WrongKind, show
from orbstat_xl.itu.quantities import GAIN
from orbstat_xl.sheet.reading.cells import Cell
from orbstat_xl.sheet.reading.grid import Grid, filled
from orbstat_xl.sheet.reading.numbers import is_data, to_number
from orbstat_xl.sheet.reading.spellings import only_token, words
from orbstat_xl.sheet.reading.table.columns import Column
from orbstat_xl.sheet.reading.table.headers import read_header

PEAK_GAIN = Column(
    "peak gain", GAIN, "peak | peak gain | max gain | gmax | offaxis gain", qualifiers="gain gmax"
)

_Place: TypeAlias = tuple[int, int]
"""The index of a row, and a position in it."""

_NUMBER = r"(?P<number>[+−-]?\d+(?:[.,]\d+)?)"
_KEY_AND_VALUE = re.compile(rf"(?P<key>\D+?)[\s:=]*{_NUMBER}\s*(?P<unit>[^\W\d]*)")
_NUMBER_IN_TEXT = re.compile(rf"(?<![\w.]){_NUMBER}(?!\.?\d)\s*(?P<unit>°|[^\W\d]*)")
_LONGEST_KEY = 80  # characters


def take_peak_gain(name: str, grid: Grid) -> tuple[float | None, Grid]:
    """Return the peak gain in dBi that a key gives, if any, and the cells without it.

    The key is a whole cell, such as "Peak gain", with the value beside it or below it. Or the key
    and the value are a whole cell together: "Peak gain: 30 dBi".
    """
    rows = [list(cells) for _, cells in grid.lines]
    found = set()
    for row, cells in enumerate(rows):
        for position, text in enumerate(cells):
            if isinstance(text, str) and len(text) < _LONGEST_KEY and not is_data(text):
                label = f"The peak gain in row {grid.lines[row][0]} of {name}"
                found.add(_take_value(label, rows, (row, position), text))
    peaks_dbi = sorted(each for each in found if each is not None)
    if len(peaks_dbi) > 1:
        listed = " and ".join(map(show, peaks_dbi))
        raise WrongKind(f"{name} gives the peak gain as {listed}: keep one.")
    numbered = zip((number for number, _ in grid.lines), map(tuple, rows), strict=True)
    kept = tuple(line for line in numbered if filled(line[1]))
    return (peaks_dbi[0], Grid(kept, grid.height)) if peaks_dbi and kept else (None, grid)


def peak_gain_in_title(name: str, text: str) -> float | None:
    """Return the peak gain in dBi that a longer title mentions: "Beam 2, peak gain 30 dBi".

    It is the first number after the key, apart from those with another unit, such as "at 55°".
    """
    for match in _NUMBER_IN_TEXT.finditer(text):
        said = words(text[: match.start()])
        unit = only_token(match["unit"]).unit
        follows_key = said & {"peak", "gmax"} or said >= {"max", "gain"}
        if follows_key and unit in ("", "dB", "dBi", "dBd"):
            in_dbd = unit == "dBd" or (not unit and "dbd" in text[: match.start()].lower())
            key = "peak gain dBd" if in_dbd else "peak gain"
            return _in_dbi(f"The peak gain of {name}", key, match["number"])
    return None


def _is_key(text: str) -> bool:
    header = read_header(text, (PEAK_GAIN,))
    return bool(header and header.is_whole)


def _take_value(label: str, rows: list[list[Cell]], place: _Place, text: str) -> float | None:
    """If this cell is the key, clear it and its value from the rows, and return the value."""
    if (match := _KEY_AND_VALUE.fullmatch(text)) and _is_key(match["key"]):
        unit = only_token(match["unit"]).unit
        if unit.startswith("dB") or not match["unit"]:
            rows[place[0]][place[1]] = None
            return _in_dbi(label, f"{match['key']} {match['unit']}", match["number"])
    if not _is_key(text):
        return None
    for path in _paths_from(rows, place):
        places = _value_places(rows, path, ends_at_gap=path[0][0] == place[0])
        cells = [rows[row][position] for row, position in places]
        numbers = set(filter(is_data, cells))
        if len(numbers) == 1:  # A column of different values is a pattern, and not one peak.
            units = {str(cell) for cell in filled(cells)} - set(map(str, numbers))
            for row, position in (place, *places):
                rows[row][position] = None
            return _in_dbi(label, " ".join([text, *units]), numbers.pop())
    return None


def _paths_from(rows: Sequence[Sequence[Cell]], place: _Place) -> Iterator[list[_Place]]:
    """Yield the places to the right of a cell, and then those below it."""
    row, position = place
    beside = [(row, each) for each in range(position + 1, len(rows[0]))]
    below = [(each, position) for each in range(row + 1, len(rows))]
    yield from filter(None, (beside, below))


def _value_places(
    rows: Sequence[Sequence[Cell]], path: Sequence[_Place], ends_at_gap: bool
) -> list[_Place]:
    """Return the first places of a path, as far as they hold numbers, units or nothing."""
    places: list[_Place] = []
    has_number = False
    for row, position in path:
        cell = rows[row][position]
        is_unit = isinstance(cell, str) and only_token(cell).unit
        is_skipped = cell is None and not (has_number and ends_at_gap)
        if not (is_data(cell) or is_unit or is_skipped):
            break
        has_number |= is_data(cell)
        places.append((row, position))
    return places


def _in_dbi(label: str, key: str, cell: Cell) -> float:
    """Read the value of a key, in the unit that the key states."""
    header = read_header(key, (PEAK_GAIN,))
    units = header.units if header else set()
    if len(units) > 1 or not units <= PEAK_GAIN.conversions.keys() - {"dBc"}:
        raise WrongKind(f"{label} is not in dBi: convert it.")
    offset_db = PEAK_GAIN.conversions[min(units, default="dBi")].offset
    return to_number(label, cell, GAIN) + offset_db
