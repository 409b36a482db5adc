"""Calling a declared function with a host's values, and explaining the call.

`call` gives the result. `check` and `notes` give the texts of ORB_CHECK and ORB_NOTES.
"""

import functools
from collections.abc import Iterator, Mapping, Sequence
from typing import Any

from orbstat_xl.errors import Refusal, show
from orbstat_xl.sheet import batch
from orbstat_xl.sheet.arguments import Number
from orbstat_xl.sheet.call_arguments import CallArguments
from orbstat_xl.sheet.declaration import Function, Mode
from orbstat_xl.sheet.reading.cells import Result, plain, quote
from orbstat_xl.sheet.reading.messages import Message, note_lines, warning_lines
from orbstat_xl.sheet.reading.numbers import O_IS_WEST, has_letter_o
from orbstat_xl.sheet.results import cell_result, compute_result, method_arguments, result_or_error


def call(function: Function, values: Sequence[Any]) -> Result:
    """Return the function's result for the values that a host sent, in the order of its arguments.

    This never raises. An error is returned as text: the error code, a space and the reason.
    """
    return result_or_error(lambda: _compute(function, values))


def check(function: Function, values: Sequence[Any]) -> Result:
    """Return a status for each cell of a call's result: "OK", warnings, or the error's reason."""
    try:
        given = CallArguments(function, values)
        if given.ranges:
            return given.map_cells(functools.partial(_cell_status, given))
        return _cell_status(given, given.singles)
    except Refusal as refusal:
        return str(refusal)


def notes(function: Function, values: Sequence[Any]) -> Result:
    """Return one text with a line for each fact about how the call's input was read and used.

    If a range stands where a single value belongs, only the tables get notes.
    """
    try:
        given = CallArguments(function, values)
        if given.ranges:
            messages = given.table_messages
        else:
            messages = _input_messages(given, given.singles, given.convert(given.singles))
    except Refusal:
        return "The input was refused: ORB_CHECK gives the reason."
    return "\n".join(note_lines(messages))


def _compute(function: Function, values: Sequence[Any]) -> Result:
    """Return the result of a call, computed on arrays if the function allows it."""
    if function.mode is Mode.RAW:
        result: Result = function.compute(*values)
        return result
    given = CallArguments(function, values)
    if not given.ranges:
        return compute_result(function, given.convert(given.singles))
    if batch.can_use_arrays(given):
        return batch.compute_on_arrays(given)
    return given.map_cells(functools.partial(cell_result, given))


def _cell_status(given: CallArguments, cells: Mapping[str, Any]) -> str:
    """Return "OK", the warnings, or the reason for the error, for one cell of a call's result.

    `given` is the whole call, which may have ranges. `cells` has the values for this one result by
    argument name, as the host sent them. They are converted to numbers in our units, and the
    function is run to see whether it refuses them.
    """
    function = given.function
    try:
        arguments = given.convert(cells)
        compute_result(function, arguments)
    except Refusal as refusal:
        return str(refusal)
    messages = _input_messages(given, cells, arguments)
    if function.warn:
        warnings = function.warn(**method_arguments(function, arguments)) or ""
        messages += map(Message.warning, warnings.splitlines())
    return "\n".join(warning_lines(messages)) or "OK"


def _input_messages(
    given: CallArguments, cells: Mapping[str, Any], arguments: Mapping[str, Any]
) -> list[Message]:
    """Return the notes and the warnings about the input for one result cell.

    `cells` holds the values as the host sent them, and `arguments` holds them after conversion.
    """
    function = given.function
    messages: list[Message] = []
    if function.messages:
        messages += function.messages(**method_arguments(function, arguments))
    messages += given.table_messages
    messages += _report_numbers_given_as_text(cells, arguments)
    messages += _warn_of_implausible_numbers(function, arguments)
    return messages


def _report_numbers_given_as_text(
    cells: Mapping[str, Any], arguments: Mapping[str, Any]
) -> Iterator[Message]:
    """Yield a note for each text that was read as a number, and a warning if it ends in "O"."""
    for name, value in cells.items():
        cell = plain(value)
        if isinstance(cell, str) and isinstance(arguments[name], float):
            yield Message.note(f"{name} is {quote(cell)}, read as {show(arguments[name])}.")
            if has_letter_o(cell):
                yield Message.warning(f"{name} has the letter O. {O_IS_WEST}")


def _warn_of_implausible_numbers(
    function: Function, arguments: Mapping[str, Any]
) -> Iterator[Message]:
    """Yield a warning for each number that is in range, but below its plausible minimum."""
    for argument in function.arguments:
        if isinstance(argument, Number) and argument.quantity.warning_below:
            plausible_minimum, reason = argument.quantity.warning_below
            value = arguments[argument.name]
            if value is not None and value < plausible_minimum:
                yield Message.warning(f"{argument.name} is {show(value)}, and {reason}.")
