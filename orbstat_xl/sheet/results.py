"""Computing one result from single values, in a form that a cell can hold."""

import math
from collections.abc import Callable, Mapping, Sequence
from typing import Any

import numpy as np

from orbstat_xl.errors import NoAnswer, Refusal, show
from orbstat_xl.sheet.call_arguments import CallArguments
from orbstat_xl.sheet.declaration import Function, Mode
from orbstat_xl.sheet.reading.cells import Result, Scalar, refusal_text

INTERNAL_FAULT = "internal fault"
"""The reason for an error begins with this text if the cause is a bug, and not the input."""


def result_or_error(compute: Callable[[], Result]) -> Result:
    """Return the result of `compute`. If it raises, return the error code and the reason."""
    try:
        return compute()
    except Refusal as refusal:
        return refusal_text(refusal)
    except Exception as fault:  # An exception must never reach the host, which it could break.
        return (
            f"#VALUE! {INTERNAL_FAULT} ({type(fault).__name__}: {fault}): "
            "please report this formula to the maintainers."
        )


def cell_result(given: CallArguments, cells: Mapping[str, Any]) -> Result:
    """Return the result for the unconverted values of one cell, or else its error as text."""
    return result_or_error(lambda: compute_result(given.function, given.convert(cells)))


def compute_result(function: Function, arguments: Mapping[str, Any]) -> Result:
    """Call a function's method once, on converted arguments, and return plain Python values.

    If the method returns a table, the arguments `row` and `column` may select a part of it.
    """
    result = function.compute(**method_arguments(function, arguments))
    if function.mode is not Mode.ROWS:
        return _to_scalar(result)
    row_number, column_number = arguments["row"], arguments["column"]
    rows = [
        [_to_scalar(value) for value in _select(row, "column", column_number)]
        for row in _select(result, "row", row_number)
    ]
    return rows[0][0] if row_number and column_number else rows


def method_arguments(function: Function, arguments: Mapping[str, Any]) -> Mapping[str, Any]:
    """Return the arguments for the method. One that returns a table gets no `row` or `column`."""
    if function.mode is not Mode.ROWS:
        return arguments
    return {name: value for name, value in arguments.items() if name not in ("row", "column")}


def _to_scalar(value: Any) -> Scalar:
    """Return a method's result as a Python float, text or boolean. NaN or infinity is a bug."""
    if isinstance(value, np.ndarray | np.generic):
        value = value.item()
    if isinstance(value, str | bool):
        return value
    if not math.isfinite(value):
        raise ArithmeticError("the result is not finite")
    return float(value) + 0.0  # Adding zero turns −0 into 0.


def _select(items: Sequence[Any], noun: str, number: float | None) -> Sequence[Any]:
    """Return a list of the one item with this number, counted from 1, or all items for None.

    `noun` is "row" or "column", for the error if there is no such item.
    """
    if number is None:
        return items
    if number > len(items):
        raise NoAnswer(f"{noun} is {show(number)}, but the result has only {len(items)} {noun}s.")
    return [items[int(number) - 1]]
