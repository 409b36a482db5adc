"""Converting values between Calc and the worker.

Calc represents a cell error as a NaN whose lowest 16 bits are the error's number.
"""

from __future__ import annotations

import struct
from typing import Any

_CALC_ERROR_NUMBERS = {
    "#NUM!": 503,
    "#VALUE!": 519,
    "#NULL!": 521,
    "#REF!": 524,
    "#NAME?": 525,
    "#DIV/0!": 532,
    "#N/A": 32767,
}
_ERROR_CODES = {number: code for code, number in _CALC_ERROR_NUMBERS.items()}
_QUIET_NAN_BITS = 0x7FF8_0000_0000_0000
_ERROR_NUMBER_MASK = 0xFFFF


def from_calc(argument: Any) -> Any:
    """Return an argument from Calc as a single value or a list of rows, with errors as codes.

    Calc passes a required argument as an array, even if it is a single value.
    """
    if not isinstance(argument, tuple):
        return argument
    # Only a NaN is not equal to itself. Unlike math.isnan, this test also accepts a text.
    rows = [
        [_nan_to_error(value) if value != value else value for value in row] for row in argument
    ]
    is_one_cell = len(rows) == len(rows[0]) == 1
    return rows[0][0] if is_one_cell else rows


def filled_part(argument: Any) -> Any:
    """Return a range from Calc without the empty rows and columns at its end.

    The reader uses a range's shape to tell whether a small table runs across or down, so a tall
    range stays taller than its filled part.
    """
    if not isinstance(argument, tuple):
        return argument
    row_count, column_count = len(argument), len(argument[0])
    empty_row = ("",) * column_count
    while row_count > 1 and argument[row_count - 1] == empty_row:
        row_count -= 1
    filled_rows = argument[:row_count]
    while column_count > 1 and all(row[column_count - 1] == "" for row in filled_rows):
        column_count -= 1
    return tuple(row[:column_count] for row in argument[: max(row_count, column_count) + 1])


def to_calc(rows: list[list[Any]]) -> tuple[tuple[Any, ...], ...]:
    """Return the worker's result as an array for Calc, with errors as Calc represents them."""
    # Most values are floats, so they skip the function call.
    return tuple(
        tuple([value if type(value) is float else _to_calc_value(value) for value in row])
        for row in rows
    )


def _to_calc_value(value: Any) -> Any:
    """Return one value for Calc, in which TRUE is the number 1 and an error is a NaN."""
    if isinstance(value, dict):
        return _error_to_nan(value["error"])
    return float(value) if isinstance(value, bool) else value


def _nan_to_error(nan: float) -> str:
    """Return the error code, such as #N/A, that one of Calc's NaNs represents."""
    (bits,) = struct.unpack("<Q", struct.pack("<d", nan))
    return _ERROR_CODES.get(bits & _ERROR_NUMBER_MASK, "#VALUE!")


def _error_to_nan(code: str) -> float:
    """Return the NaN with which Calc represents an error code such as #N/A."""
    number = _CALC_ERROR_NUMBERS.get(code, _CALC_ERROR_NUMBERS["#VALUE!"])
    (nan,) = struct.unpack("<d", struct.pack("<Q", _QUIET_NAN_BITS | number))
    return float(nan)
