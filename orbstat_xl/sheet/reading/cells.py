"""The values that a cell can hold, and their conversion from what the hosts send."""

import datetime
import numbers
import re
from collections.abc import Sequence
from typing import Any, NamedTuple, TypeAlias

import numpy as np

from orbstat_xl.errors import Refusal, WrongKind, show

ERROR_NUMBERS = {
    "#NULL!": 2000,
    "#DIV/0!": 2007,
    "#VALUE!": 2015,
    "#REF!": 2023,
    "#NAME?": 2029,
    "#NUM!": 2036,
    "#N/A": 2042,
    "#GETTING_DATA": 2043,
    "#SPILL!": 2045,
    "#CONNECT!": 2046,
    "#BLOCKED!": 2047,
    "#UNKNOWN!": 2048,
    "#FIELD!": 2049,
    "#CALC!": 2050,
    "#BUSY!": 2051,
}
"""Each cell error, with its number in VBA's `CVErr`."""

MAX_CELL_LENGTH = 32_767
"""The maximum number of characters that a cell holds."""

DAY_ZERO = datetime.datetime(1899, 12, 30)
"""The moment from which a spreadsheet counts days."""

# COM, the interface to Excel on Windows, passes an error as this signed integer plus its number.
_COM_ERROR_BASE = 0x800A0000 - 2**32
_COM_ERRORS = {_COM_ERROR_BASE + number: code for code, number in ERROR_NUMBERS.items()}

# Text that was copied from a web page or a PDF may hold these marks, which have no width.
_INVISIBLE = re.compile("[\ufeff\u200b\u200c\u200d\u200e\u200f\u202a\u202c\u2060]")
_MAX_QUOTE_LENGTH = 40  # characters

Scalar: TypeAlias = float | str | bool
"""A result for one cell."""

Result: TypeAlias = Scalar | list[list[Scalar]]
"""The result of a call: one value, or rows of values."""

HostRows: TypeAlias = Sequence[Sequence[Any]]
"""A range as rows of equal length, with its values as the host sent them."""


class UnusableValue(NamedTuple):
    """A value that is neither a number nor text, such as TRUE or a date. Arguments refuse it."""

    description: str
    """How a message names the value."""
    day: float | None = None
    """For a date, its day number. Only a column of epochs uses it."""


Cell: TypeAlias = float | str | UnusableValue | None
"""The content of a cell, after `plain` has converted it. None is a blank."""


class InputError(Refusal):
    """An input cell holds an error such as #REF!, which becomes the result of the call."""

    def __init__(self, name: str, code: str) -> None:
        super().__init__(f"{name} holds the error {code}: correct the cell that it comes from.")
        self.code = code


def error_code(value: object) -> str | None:
    """Return the code, such as "#N/A", if an input or a result is a cell error, and else None."""
    if isinstance(value, str) and value.startswith("#"):
        code = value.partition(" ")[0]
        return code if code in ERROR_NUMBERS else None
    return None


def refusal_text(refusal: Refusal) -> str:
    """Return a refusal as the hosts receive it: the error code, a space and the reason."""
    return f"{refusal.code} {refusal}"


def day_number(moment: datetime.datetime) -> float:
    """Return a moment as a spreadsheet's count of days. One with a time zone is taken to UTC."""
    utc_offset = moment.utcoffset() or datetime.timedelta()
    return (moment.replace(tzinfo=None) - DAY_ZERO - utc_offset) / datetime.timedelta(days=1)


def plain(value: Any) -> Cell:
    """Convert a value that a host sent to a float, trimmed text, an UnusableValue, or None.

    None is a blank. A cell error becomes its code, and a time becomes a text such as "3:00:00".
    """
    if value is None:
        return None
    if isinstance(value, str):
        visible_text = value if value.isascii() else _INVISIBLE.sub("", value)
        return visible_text.strip() or None
    if isinstance(value, bool | np.bool_):
        return UnusableValue("TRUE" if value else "FALSE")
    if isinstance(value, int) and value in _COM_ERRORS:
        return _COM_ERRORS[value]
    if isinstance(value, float | numbers.Number):
        try:
            return float(value)  # type: ignore[arg-type]
        except (TypeError, ValueError, OverflowError):
            return UnusableValue("a number that no cell can hold")
    return _date_or_time(value)


def quote(cell: Cell) -> str:
    """Return a cell as a message shows it. Text is put in quotation marks, and cut if long."""
    if isinstance(cell, str):
        text = " ".join(cell.split())
        if len(text) > _MAX_QUOTE_LENGTH:
            text = text[:_MAX_QUOTE_LENGTH] + "…"
        return f'"{text}"'
    if isinstance(cell, float):
        return show(cell)
    return "blank" if cell is None else cell.description


def as_text(cell: Cell) -> str:
    """Return a cell that is meant as text, even if the spreadsheet has turned it into a number."""
    return cell if isinstance(cell, str) else quote(cell)


def as_rows(name: str, value: Any) -> HostRows:
    """Return any value as rows of equal length. A flat list is one row, and a scalar one cell.

    An empty list gives one blank cell. Rows of different lengths are refused.
    """
    if isinstance(value, np.ndarray):
        value = value.tolist()
    if not isinstance(value, list | tuple):
        return [[value]]
    if not value or not isinstance(value[0], list | tuple):
        return [value or [None]]
    all_are_rows = set(map(type, value)) <= {list, tuple}
    if not all_are_rows or len(set(map(len, value))) > 1:
        raise WrongKind(f"{name} has rows of different lengths: give a rectangular range.")
    return value if value[0] else [[None]]


def is_one_cell(rows: HostRows) -> bool:
    """Tell whether a range has one row and one column."""
    return len(rows) == len(rows[0]) == 1


def _date_or_time(value: object) -> Cell:
    """Convert a time or a duration to text, and a date or any other object to an UnusableValue."""
    if isinstance(value, datetime.time):
        value = datetime.datetime.combine(datetime.date.min, value) - datetime.datetime.min
    if isinstance(value, datetime.timedelta):
        sign = "-" if value.days < 0 else ""
        total_minutes, seconds = divmod(abs(value).total_seconds(), 60)
        hours, minutes = divmod(total_minutes, 60)
        return f"{sign}{hours:.0f}:{minutes:02.0f}:{seconds:09.6f}"
    if isinstance(value, datetime.datetime):
        # A cell has no time zone, so any zone that the host has attached is dropped.
        moment = datetime.datetime.combine(value.date(), value.time())
        return UnusableValue("a date", day_number(moment))
    if isinstance(value, datetime.date):
        return UnusableValue("a date", float((value - DAY_ZERO.date()).days))
    return UnusableValue("neither a number nor text")
