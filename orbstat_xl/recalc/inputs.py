"""Finding cells by the name that a user gives, and reading a new value for an input cell."""

import datetime
import math
import re
from collections.abc import Iterable
from typing import TypeAlias

from orbstat_xl.errors import CommandError, Refusal, suggestion
from orbstat_xl.itu.quantities import Quantity
from orbstat_xl.sheet.reading.numbers import normalise, read_number
from orbstat_xl.xlsx.cell_values import CellValue
from orbstat_xl.xlsx.formula_tokens import NUMBER
from orbstat_xl.xlsx.number_formats import shows_date, shows_percent, shows_time
from orbstat_xl.xlsx.references import CellKey, Reference, full_address, quote_sheet, unquote_sheet
from orbstat_xl.xlsx.renames import RENAMED
from orbstat_xl.xlsx.workbook import Workbook

InputValue: TypeAlias = str | float | bool | None
"""A new value for a cell. Text is read as if it were typed there, and None makes it blank."""

_OTHER_SPELLING = RENAMED | {new: old for old, new in RENAMED.items()}
"""For a defined name that was renamed: its old name, and the other way round."""
_ANY_NUMBER = Quantity("", -math.inf, math.inf)
_ANY_HOURS = Quantity("h", -math.inf, math.inf)
_LOCAL_NUMBER = re.compile(r"[+-]?(\d{1,3}([.,' ]\d{3})+|\d*)([.,]\d+)?(?<=\d)(e[+-]?\d+)?")
"""A number that may have a decimal comma, or separators between its thousands."""
_TEXT_FORMAT = "@"
_HOURS_PER_DAY = 24


def find_range(book: Workbook, name: str) -> Reference:
    """Return the range that a user means by a defined name, or by an address such as Sheet!A1.

    The sheet may be left out if the workbook has only one. Raises CommandError if there is no
    such range.
    """
    sheet_text, _, word = name.strip().rpartition("!")
    sheet = unquote_sheet(sheet_text)
    if definition := _find_definition(book, sheet, word):
        if cells := book.reference(definition):
            return cells
        raise CommandError(f"{name} stands for ={definition}: name cells instead.")
    first_sheet = next(iter(book.sheets.values())).name
    cells = book.reference(f"{quote_sheet(sheet or first_sheet)}!{word}")
    if cells is None:
        choices = [defined.name for defined in book.names.values()]
        if sheet:
            choices += [f"{other.name}!{word}" for other in book.sheets.values()]
        advice = suggestion(name, choices) or " Give a defined name, or a cell like Sheet!B5."
        raise CommandError(f"The workbook has no name or cell {name}.{advice}")
    if not sheet and len(book.sheets) > 1:
        raise CommandError(
            f"The workbook has several sheets: write {name} like {first_sheet}!{word}."
        )
    return cells


def find_cell(book: Workbook, name: str) -> CellKey:
    """Return the one cell that a defined name or an address means, or raise CommandError."""
    cells = find_range(book, name)
    if cells.block.size > 1:
        raise CommandError(f"{name} is the range {cells}: name one cell.")
    return cells.first_cell


def read_new_inputs(
    book: Workbook, settings: Iterable[tuple[str, InputValue]]
) -> dict[CellKey, CellValue]:
    """Return the cells that some pairs of a name and a value change, each with its new value."""
    values: dict[CellKey, CellValue] = {}
    for name, given in settings:
        sheet_name, position = cell = find_cell(book, name)
        sheet = book.sheet(sheet_name)
        if position in sheet.result_cells or sheet_name not in book.stored_sheets:
            raise CommandError(
                f"{name} is a result, and not an input: set the cells that it reads."
            )
        if cell in values:
            raise CommandError(f"{full_address(cell)} is set twice: give {name} once.")
        text = "" if given is None else str(given).strip()
        try:
            values[cell] = _value_as_typed(book, name, text, sheet.number_formats.get(position, ""))
        except Refusal as refusal:
            raise CommandError(str(refusal)) from refusal
    return values


def _find_definition(book: Workbook, sheet: str, word: str) -> str:
    """Return what a defined name stands for, under its present or its former spelling, or "".

    If no sheet is given and the workbook as a whole has no such name, every sheet is searched.
    """
    for spelling in (word.lower(), _OTHER_SPELLING.get(word.lower(), word.lower())):
        scopes = [sheet] if sheet or ("", spelling) in book.names else list(book.sheets)
        definitions = {book.definition(scope, spelling) for scope in scopes} - {""}
        if len(definitions) > 1:
            raise CommandError(f"Several sheets have a name {word}: write Sheet!{word}.")
        if definitions:
            return definitions.pop()
    return ""


def _value_as_typed(book: Workbook, name: str, text: str, number_format: str) -> CellValue:
    """Return what a cell with this number format holds after the text is typed into it.

    As in Excel, a leading ' keeps the rest as text. `name` is used in error messages.
    """
    if not text or text.startswith("'") or number_format == _TEXT_FORMAT:
        return text.removeprefix("'") or None
    if text.upper() in ("TRUE", "FALSE"):
        return text.upper() == "TRUE"
    if text.startswith("="):
        raise CommandError(f"{name} is given a formula: give a value, or put ' before the text.")
    if shows_time(number_format) or shows_date(number_format):
        return _read_days(name, text, number_format, book.date_epoch)
    if text.endswith("%") and (percent := _read_number(name, text[:-1])) is not None:
        if not shows_percent(number_format):
            raise CommandError(f"{name} is not a cell for percentages: give a number with no %.")
        return percent / 100
    number = _read_number(name, text)
    return text if number is None else number


def _read_number(name: str, text: str) -> float | None:
    """Return the number that a text spells, or None if it is no number.

    A point is always the decimal sign. So is a comma, but one that may also separate thousands,
    as in 35,970, is refused.
    """
    normalised = normalise(text)
    if NUMBER.fullmatch(normalised):
        number = float(normalised)
    elif _LOCAL_NUMBER.fullmatch(normalised):
        number = read_number(name, text, _ANY_NUMBER)
    else:
        return None
    if not math.isfinite(number):
        raise CommandError(f"{name} is {text}, which no cell can hold: give a smaller number.")
    return number


def _read_days(name: str, text: str, number_format: str, epoch: datetime.datetime) -> float:
    """Return a time such as 3:00, or an ISO date, as the number of days that a cell holds for it.

    A plain number is refused, because a user who types 3 for three hours would get three days.
    """
    if shows_time(number_format) and ":" in text:
        return read_number(name, text, _ANY_HOURS) / _HOURS_PER_DAY
    try:
        since_epoch = datetime.datetime.fromisoformat(text) - epoch
    except (ValueError, TypeError):
        wanted = "a time, like 3:00" if shows_time(number_format) else "a date, like 2026-05-03"
        raise CommandError(f"{name} has the format {number_format}: give {wanted}.") from None
    return since_epoch / datetime.timedelta(days=1)
