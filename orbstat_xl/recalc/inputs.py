"""Finding a cell by its name, and reading the value that a user gives for it."""

import datetime
import math
import re
from collections.abc import Iterable
from typing import TypeAlias

from orbstat_xl.errors import CommandError, Refusal, suggestion
from orbstat_xl.itu.quantities import Quantity
from orbstat_xl.sheet.reading.numbers import normalise, read_number
from orbstat_xl.xlsx.formats import shows_date, shows_percent, shows_time
from orbstat_xl.xlsx.references import NUMBER, Key, Reference, cell_name, quoted, unquoted
from orbstat_xl.xlsx.renames import RENAMED
from orbstat_xl.xlsx.sheet_xml import Value
from orbstat_xl.xlsx.workbook import Workbook

Setting: TypeAlias = str | float | bool | None
"""Text is read as if it were typed into the cell."""

_OTHER_SPELLING = RENAMED | {new: old for old, new in RENAMED.items()}
_PLAIN, _HOURS = (Quantity(unit, -math.inf, math.inf) for unit in ("", "h"))


def locate(book: Workbook, name: str) -> Reference:
    """The cells meant by a defined name, or by Sheet!A1. With one sheet, A1 is enough."""
    owner, _, word = name.strip().rpartition("!")
    owner, lower = unquoted(owner), word.lower()
    for spelling in (lower, _OTHER_SPELLING.get(lower, lower)):
        scopes = [owner] if owner or ("", spelling) in book.names else list(book.sheets)
        found = {text for scope in scopes if (text := book.definition(scope, spelling))}
        if len(found) > 1:
            raise CommandError(f"Several sheets have a name {word}: write Sheet!{word}.")
        if found:
            if cells := book.reference(definition := found.pop()):
                return cells
            raise CommandError(f"{name} stands for ={definition}: name cells instead.")
    first = next(iter(book.sheets.values())).name
    if not (cells := book.reference(f"{quoted(owner or first)}!{word}")):
        known = [each.spelling for each in book.names.values()]
        known += [f"{sheet.name}!{word}" for sheet in book.sheets.values() if owner]
        advice = suggestion(name, known) or " Give a defined name, or a cell like Sheet!B5."
        raise CommandError(f"The workbook has no name or cell {name}.{advice}")
    if not owner and len(book.sheets) > 1:
        raise CommandError(f"The workbook has several sheets: write {name} like {first}!{word}.")
    return cells


def locate_one(book: Workbook, name: str) -> Key:
    """The same, where one cell is wanted."""
    cells = locate(book, name)
    if cells.area.size > 1:
        raise CommandError(f"{name} is the range {cells}: name one cell.")
    return cells.corner


def read_settings(book: Workbook, settings: Iterable[tuple[str, Setting]]) -> dict[Key, Value]:
    """The cells to change, with their new values."""
    values: dict[Key, Value] = {}
    for name, given in settings:
        key = locate_one(book, name)
        sheet = book.sheets[key[0].lower()]
        if key[1] in sheet.filled or sheet.name not in book.stored:
            raise CommandError(
                f"{name} is a result, and not an input: set the cells that it reads."
            )
        if key in values:
            raise CommandError(f"{cell_name(key)} is set twice: give {name} once.")
        text = given if isinstance(given, str) else "" if given is None else str(given)
        try:
            values[key] = _typed(book, name, text.strip(), sheet.formats.get(key[1], ""))
        except Refusal as refusal:
            raise CommandError(str(refusal)) from refusal
    return values


def _typed(book: Workbook, name: str, text: str, format: str) -> Value:
    """What a cell of that format holds after this is typed. A leading ' keeps it as text."""
    if not text or text.startswith("'") or format == "@":
        return text.removeprefix("'") or None
    if text.upper() in ("TRUE", "FALSE"):
        return text.upper() == "TRUE"
    if text.startswith("="):
        raise CommandError(f"{name} is given a formula: give a value, or put ' before the text.")
    if shows_time(format) or shows_date(format):
        return _moment(name, text, format, book.day_zero)
    if text.endswith("%") and (number := _number(name, text[:-1])) is not None:
        if not shows_percent(format):
            raise CommandError(f"{name} is not a cell for percentages: give a number with no %.")
        return number / 100
    number = _number(name, text)
    return text if number is None else number


def _number(name: str, text: str) -> float | None:
    """A point is always the decimal point. A comma is too, unless it may group thousands."""
    plain = normalise(text)
    if NUMBER.fullmatch(plain):
        number = float(plain)
    elif re.fullmatch(r"[+-]?(\d{1,3}([.,' ]\d{3})+|\d*)([.,]\d+)?(?<=\d)(e[+-]?\d+)?", plain):
        number = read_number(name, text, _PLAIN)
    else:
        return None
    if not math.isfinite(number):
        raise CommandError(f"{name} is {text}, which no cell can hold: give a smaller number.")
    return number


def _moment(name: str, text: str, format: str, epoch: datetime.datetime) -> float:
    """A bare number would be taken as days there, so it is refused."""
    if shows_time(format) and ":" in text:
        return read_number(name, text, _HOURS) / 24
    try:
        since = datetime.datetime.fromisoformat(text) - epoch
    except (ValueError, TypeError):
        wanted = "a time, like 3:00" if shows_time(format) else "a date, like 2026-05-03"
        raise CommandError(f"{name} has the format {format}: give {wanted}.") from None
    return since / datetime.timedelta(days=1)
