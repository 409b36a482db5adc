"""Between Calc's values and the worker's. To Calc, an error is a NaN that carries its number."""

from __future__ import annotations

import struct
from typing import Any

_ERROR_NUMBERS = {
    "#NUM!": 503,
    "#VALUE!": 519,
    "#NULL!": 521,
    "#REF!": 524,
    "#NAME?": 525,
    "#DIV/0!": 532,
    "#N/A": 32767,
}
_ERROR_CODES = {number: code for code, number in _ERROR_NUMBERS.items()}
_QUIET_NAN = 0x7FF8_0000_0000_0000


def from_calc(value: Any) -> Any:
    """An argument, with each error turned into its code. Calc wraps a required one in an array."""
    if not isinstance(value, tuple):
        return value
    rows = [[_code(cell) if cell != cell else cell for cell in row] for row in value]
    return rows[0][0] if len(rows) == len(rows[0]) == 1 else rows


def to_calc(rows: list[list[Any]]) -> tuple[tuple[Any, ...], ...]:
    """The worker's rows, with real errors."""
    return tuple(
        tuple([cell if type(cell) is float else _cell(cell) for cell in row]) for row in rows
    )


def _cell(value: Any) -> Any:
    if isinstance(value, dict):
        return _nan(value["error"])
    return float(value) if isinstance(value, bool) else value  # to Calc, TRUE is the number 1


def _code(nan: float) -> str:
    (bits,) = struct.unpack("<Q", struct.pack("<d", nan))
    return _ERROR_CODES.get(bits & 0xFFFF, "#VALUE!")


def _nan(code: str) -> float:
    bits = _QUIET_NAN | _ERROR_NUMBERS.get(code, _ERROR_NUMBERS["#VALUE!"])
    return float(struct.unpack("<d", struct.pack("<Q", bits))[0])
