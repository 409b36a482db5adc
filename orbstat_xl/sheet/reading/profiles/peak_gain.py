"""Finding the peak gain that a pattern of relative gains needs, somewhere in its range."""

import re
from collections.abc import Sequence
from typing import NamedTuple

from orbstat_xl.errors import WrongKind, show
from orbstat_xl.itu.quantities import GAIN
from orbstat_xl.sheet.reading.cells import Cell
from orbstat_xl.sheet.reading.grid import Grid, filled
from orbstat_xl.sheet.reading.numbers import is_meant_as_number, to_number
from orbstat_xl.sheet.reading.spellings import only_token, words
from orbstat_xl.sheet.reading.table.columns import Column
from orbstat_xl.sheet.reading.table.headers import read_header

_PEAK_GAIN = Column(
    "peak gain", GAIN, "peak | peak gain | max gain | gmax | offaxis gain", qualifiers="gain gmax"
)

_NUMBER = r"(?P<number>[+−-]?\d+(?:[.,]\d+)?)"
_KEY_AND_VALUE = re.compile(rf"(?P<key>\D+?)[\s:=]*{_NUMBER}\s*(?P<unit>[^\W\d]*)")
_NUMBER_IN_TEXT = re.compile(rf"(?<![\w.]){_NUMBER}(?!\.?\d)\s*(?P<unit>°|[^\W\d]*)")
_MAX_KEY_LENGTH = 80  # A text of more characters is a sentence.


class _Address(NamedTuple):
    """The place of a cell among the filled rows of a range, counted from 0."""

    row: int
    position: int


def take_peak_gain(name: str, grid: Grid) -> tuple[float | None, Grid]:
    """Return the peak gain in dBi that the range states, or None, and the range without it.

    The key is a whole cell, such as "Peak gain", with the value beside it or below it. Or the key
    and the value are a whole cell together: "Peak gain: 30 dBi".

    A range that states two different peak gains is refused.
    """
    rows = [list(line.cells) for line in grid.lines]
    stated_dbi = set()
    for row, cells in enumerate(rows):
        for position, cell in enumerate(cells):
            if (
                isinstance(cell, str)
                and len(cell) < _MAX_KEY_LENGTH
                and not is_meant_as_number(cell)
            ):
                label = f"The peak gain in row {grid.lines[row].number} of {name}"
                stated_dbi.add(_take_value(label, rows, _Address(row, position)))
    peaks_dbi = sorted(peak_dbi for peak_dbi in stated_dbi if peak_dbi is not None)
    if len(peaks_dbi) > 1:
        listed = " and ".join(map(show, peaks_dbi))
        raise WrongKind(f"{name} gives the peak gain as {listed}: keep one.")
    if not peaks_dbi or not any(map(filled, rows)):
        return None, grid
    remaining = zip(grid.lines, rows, strict=True)
    lines = [(line.number, tuple(cells)) for line, cells in remaining if filled(cells)]
    return peaks_dbi[0], Grid(lines, grid.height)


def peak_gain_in_title(name: str, text: str) -> float | None:
    """Return the peak gain in dBi that a longer title mentions: "Beam 2, peak gain 30 dBi".

    It is the first number after the key, apart from those with another unit, such as "at 55°".

    The result is None if the title mentions no peak gain.
    """
    for match in _NUMBER_IN_TEXT.finditer(text):
        text_before = text[: match.start()]
        words_before = words(text_before)
        unit = only_token(match["unit"]).unit
        follows_key = words_before & {"peak", "gmax"} or words_before >= {"max", "gain"}
        if follows_key and unit in ("", "dB", "dBi", "dBd"):
            is_in_dbd = unit == "dBd" or (not unit and "dbd" in text_before.lower())
            key = "peak gain dBd" if is_in_dbd else "peak gain"
            return _in_dbi(f"The peak gain of {name}", key, match["number"])
    return None


def _is_key(text: str) -> bool:
    """Tell whether a text names the peak gain, and says nothing else."""
    header = read_header(text, (_PEAK_GAIN,))
    return bool(header and header.is_whole)


def _take_value(label: str, rows: list[list[Cell]], address: _Address) -> float | None:
    """If a cell names the peak gain, clear it and its value from `rows`, and return the value.

    `label` names the value in an error.

    The result is None, and `rows` is unchanged, if the cell does not name the peak gain or has no
    single value beside it or below it.
    """
    text = str(rows[address.row][address.position])
    match = _KEY_AND_VALUE.fullmatch(text)
    if match and _is_key(match["key"]):
        unit = only_token(match["unit"]).unit
        if unit.startswith("dB") or not match["unit"]:
            rows[address.row][address.position] = None
            return _in_dbi(label, f"{match['key']} {match['unit']}", match["number"])
    if not _is_key(text):
        return None

    row, position = address
    beside = [_Address(row, other) for other in range(position + 1, len(rows[0]))]
    below = [_Address(other, position) for other in range(row + 1, len(rows))]
    for neighbours, ends_at_blank in ((beside, True), (below, False)):
        addresses = _value_addresses(rows, neighbours, ends_at_blank)
        cells = [rows[row][position] for row, position in addresses]
        numbers = set(filter(is_meant_as_number, cells))
        if len(numbers) == 1:  # A column of different values is a pattern, and not one peak.
            units = {str(cell) for cell in filled(cells) if not is_meant_as_number(cell)}
            for row, position in (address, *addresses):
                rows[row][position] = None
            return _in_dbi(label, " ".join([text, *units]), numbers.pop())
    return None


def _value_addresses(
    rows: Sequence[Sequence[Cell]], addresses: Sequence[_Address], ends_at_blank: bool
) -> list[_Address]:
    """Return the first of some addresses, as far as their cells hold numbers, units or nothing.

    With `ends_at_blank`, the first blank after a number ends them too.
    """
    found: list[_Address] = []
    has_number = False
    for address in addresses:
        cell = rows[address.row][address.position]
        is_unit = isinstance(cell, str) and only_token(cell).unit
        is_skipped = cell is None and not (has_number and ends_at_blank)
        if not (is_meant_as_number(cell) or is_unit or is_skipped):
            break
        has_number |= is_meant_as_number(cell)
        found.append(address)
    return found


def _in_dbi(label: str, key: str, cell: Cell) -> float:
    """Convert a peak gain to dBi from the unit that its key states, as in "Peak gain (dBd)".

    A key with no unit means dBi. A relative unit, an unknown one, or several units are refused.
    """
    header = read_header(key, (_PEAK_GAIN,))
    units = header.units if header else set()
    absolute_units = _PEAK_GAIN.conversions.keys() - {"dBc"}
    if len(units) > 1 or not units <= absolute_units:
        raise WrongKind(f"{label} is not in dBi: convert it.")
    offset_db = _PEAK_GAIN.conversions[min(units, default="dBi")].offset
    return to_number(label, cell, GAIN) + offset_db
