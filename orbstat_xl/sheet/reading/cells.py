"""What a cell can hold, as the hosts hand it over and as it is handed back."""

import datetime
import numbers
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

# COM hands an error over as the integer 0x800A0000 plus its number, read as signed.
_COM_ERRORS = {number - 2_146_828_288: code for code, number in ERROR_NUMBERS.items()}
_INVISIBLE = dict.fromkeys(map(ord, "\ufeff\u200b\u200c\u200d\u200e\u200f\u202a\u202c\u2060"))
_LONGEST_QUOTE = 40
DAY_ZERO = datetime.datetime(1899, 12, 30)

Scalar: TypeAlias = float | str | bool
Result: TypeAlias = Scalar | list[list[Scalar]]


class Unusable(NamedTuple):
    """A value that no argument takes: TRUE, FALSE, a date."""

    description: str
    day: float | None = None
    """For a date, which only a column of epochs takes: its `day_number`."""


Cell: TypeAlias = float | str | Unusable | None


class InputError(Refusal):
    """An error in an input cell, on its way through to the result."""

    def __init__(self, name: str, code: str) -> None:
        super().__init__(f"{name} holds the error {code}: correct the cell that it comes from.")
        self.code = code


def error_code(value: object) -> str | None:
    """The cell error that an input or a result stands for, or None if it is no error."""
    if isinstance(value, str) and value.startswith("#"):
        code = value.partition(" ")[0]
        return code if code in ERROR_NUMBERS else None
    return None


def refusal_text(refusal: Refusal) -> str:
    """A refusal as the hosts receive it: the error code, a space and the reason."""
    return f"{refusal.code} {refusal}"


def day_number(moment: datetime.datetime) -> float:
    """A moment as a spreadsheet counts it, in UTC if it names its zone."""
    offset = moment.utcoffset() or datetime.timedelta()
    return (moment.replace(tzinfo=None) - DAY_ZERO - offset) / datetime.timedelta(days=1)


def plain(value: Any) -> Cell:
    """A host's value as a float, trimmed text, Unusable, or None for a blank."""
    if value is None:
        return None
    if isinstance(value, str):
        return value.translate(_INVISIBLE).strip() or None
    if isinstance(value, bool | np.bool_):
        return Unusable("TRUE" if value else "FALSE")
    if isinstance(value, int) and value in _COM_ERRORS:
        return _COM_ERRORS[value]
    if isinstance(value, float | numbers.Number):
        try:
            return float(value)  # type: ignore[arg-type]
        except (TypeError, ValueError, OverflowError):
            return Unusable("a number that no cell can hold")
    if isinstance(value, datetime.time):
        value = datetime.datetime.combine(datetime.date.min, value) - datetime.datetime.min
    if isinstance(value, datetime.timedelta):
        minutes, seconds = divmod(abs(value).total_seconds(), 60)
        return f"{'-' * (value.days < 0)}{minutes // 60:.0f}:{minutes % 60:02.0f}:{seconds:09.6f}"
    if isinstance(value, datetime.date):
        return Unusable(
            "a date",
            day_number(datetime.datetime.fromisoformat(value.isoformat()[:26].partition("+")[0])),
        )
    return Unusable("neither a number nor text")


def quote(cell: Cell) -> str:
    """A cell's content as a message shows it."""
    if isinstance(cell, str):
        text = " ".join(cell.split())
        return f'"{text[:_LONGEST_QUOTE]}{"…" if len(text) > _LONGEST_QUOTE else ""}"'
    if isinstance(cell, float):
        return show(cell)
    return "blank" if cell is None else cell.description


def as_text(cell: Cell) -> str:
    """A cell that is meant as text, which a spreadsheet may have turned into a number."""
    return cell if isinstance(cell, str) else quote(cell)


def as_rows(name: str, value: Any) -> Sequence[Sequence[Any]]:
    """A range as rows of equal length. A flat list is one row, and a single value one cell."""
    if isinstance(value, np.ndarray):
        value = value.tolist()
    if not isinstance(value, list | tuple):
        return [[value]]
    if not value or not isinstance(value[0], list | tuple):
        return [value or [None]]
    if set(map(type, value)) - {list, tuple} or len(set(map(len, value))) > 1:
        raise WrongKind(f"{name} has rows of different lengths: give a rectangular range.")
    return value if value[0] else [[None]]
