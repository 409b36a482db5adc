"""Running many add-in calls quickly.

Equal calls run once. Calls of one function that differ only in some numbers run as one batch,
with a column of numbers for each of those arguments.
"""

from collections import defaultdict
from collections.abc import Hashable, Iterator, Mapping, Sequence
from typing import Any, NamedTuple

from orbstat_xl.recalc.expression import AddinCall
from orbstat_xl.sheet.calling import call
from orbstat_xl.sheet.declaration import Function
from orbstat_xl.sheet.reading.cells import Result, error_code
from orbstat_xl.sheet.tables import TableArgument
from orbstat_xl.xlsx.cell_values import CellError, CellValue, ValueRows

_MAX_BATCH_SIZE = 500
"""Larger batches are hardly faster, and the results of their searches would not stay cached."""


class CallResult(NamedTuple):
    """The result of an add-in call."""

    rows: ValueRows
    error_reason: str = ""
    """The function's explanation of the first error in the rows, if there is one."""

    @property
    def is_array(self) -> bool:
        """Whether the result has more than one value."""
        return len(self.rows) > 1 or len(self.rows[0]) > 1


class _EqualCalls(NamedTuple):
    """The calls of one function that have the same arguments."""

    arguments: list[Any]
    calls: list[AddinCall]


def run_calls(arguments: Mapping[AddinCall, list[Any]]) -> Iterator[tuple[AddinCall, CallResult]]:
    """Run each call with the arguments given for it, and yield it with its result."""
    groups = _group_similar_calls(arguments)
    largest_group = max(map(len, groups), default=0)
    # The groups take turns. Columns of a table that share a search, such as its angle and its
    # latitude, then ask for the same rows while that search is still cached.
    for start in range(0, largest_group, _MAX_BATCH_SIZE):
        groups = [group for group in groups if len(group) > start]
        for group in groups:
            batch = group[start : start + _MAX_BATCH_SIZE]
            function = batch[0].calls[0].function
            results = _run_batch(function, [equal.arguments for equal in batch])
            for equal, result in zip(batch, map(_to_call_result, results), strict=True):
                yield from ((addin_call, result) for addin_call in equal.calls)


def _group_similar_calls(arguments: Mapping[AddinCall, list[Any]]) -> list[list[_EqualCalls]]:
    """Return the calls in groups, within which they differ only in numbers that can be batched."""
    groups: dict[Hashable, dict[Hashable, _EqualCalls]] = defaultdict(dict)
    for addin_call, values in arguments.items():
        keys = tuple(map(_argument_key, values))
        batchable = _batchable_positions(addin_call.function, values)
        fixed_keys = tuple(None if at in batchable else key for at, key in enumerate(keys))
        group = groups[addin_call.function, fixed_keys]
        group.setdefault(keys, _EqualCalls(values, [])).calls.append(addin_call)
    return [list(group.values()) for group in groups.values()]


def _argument_key(value: Any) -> object:
    """Return a key that equal arguments share. Two ranges are equal if they are the same list."""
    # The type is included because Python takes True and 1.0 as equal.
    return id(value) if isinstance(value, list) else (type(value), value)


def _batchable_positions(function: Function, values: Sequence[Any]) -> list[int]:
    """Return the positions of the numbers in a call that could be replaced by a column.

    There are none if the call already has a range where the function takes single values.
    """
    positions = []
    for position, (argument, value) in enumerate(zip(function.arguments, values, strict=False)):
        if isinstance(argument, TableArgument):
            continue
        if isinstance(value, list):
            return []
        if type(value) is float and function.takes_array(argument):
            positions.append(position)
    return positions


def _run_batch(function: Function, argument_lists: list[list[Any]]) -> Iterator[Result]:
    """Yield a function's result for each list of arguments, from one call if that is possible."""
    if len(argument_lists) > 1:
        columns = [_as_column(values) for values in zip(*argument_lists, strict=True)]
        result_column = call(function, columns)
        # Anything but a list is a refusal of the batch as a whole, perhaps for its size.
        if isinstance(result_column, list):
            return (row[0] for row in result_column)
    return (call(function, arguments) for arguments in argument_lists)


def _as_column(values: Sequence[Any]) -> Any:
    """Return one argument's values in a batch as a column, or as one value if all are equal."""
    first = values[0]
    if all(value is first or value == first for value in values):
        return first
    return [[value] for value in values]


def _to_call_result(result: Result) -> CallResult:
    """Convert a function's result, in which an error is a text such as "#NUM! The reason."."""
    rows = result if isinstance(result, list) else [[result]]
    first_error = next((str(value) for row in rows for value in row if error_code(value)), "")
    _, _, reason = first_error.partition(" ")
    return CallResult([list(map(_to_cell_value, row)) for row in rows], reason)


def _to_cell_value(value: CellValue) -> CellValue:
    code = error_code(value)
    return CellError(code) if code else value
