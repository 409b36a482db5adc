"""Computing a call on ranges with numpy arrays, instead of calling the method for each cell.

The cells of the result are numbered row by row, and each argument gets one entry for each cell.
A method takes numbers as arrays, but not words or blanks. So the cells are grouped by the arguments
that cannot be arrays, and the method is called once for each group. A cell that is refused gets its
own error, and does not affect the others.
"""

import gc
import itertools
from collections.abc import Mapping
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from orbstat_xl.errors import Refusal, TooLarge
from orbstat_xl.geometry.arrays import Floats, Ints
from orbstat_xl.sheet.arguments import Argument, Measure, Number
from orbstat_xl.sheet.call_arguments import CallArguments
from orbstat_xl.sheet.declaration import Mode
from orbstat_xl.sheet.reading.cells import HostRows, Result, refusal_text
from orbstat_xl.sheet.results import cell_result

_IN_ARRAY = object()
"""In the key of a group, this marks an argument whose numbers are passed as an array."""


def can_use_arrays(given: CallArguments) -> bool:
    """Tell whether a call can be computed on arrays. It cannot if a unit varies between cells."""
    arguments = given.function.arguments
    unit_names = (argument.unit.name for argument in arguments if isinstance(argument, Measure))
    return given.function.mode is not Mode.EACH and given.ranges.keys().isdisjoint(unit_names)


def compute_on_arrays(given: CallArguments) -> Result:
    """Return the rows of results for a call on ranges. A refused cell holds its error as text."""
    function, batch = given.function, _Batch(given)
    groups = batch.groups()
    if len(groups) > function.max_curves:
        raise TooLarge(
            f"The ranges ask for {len(groups)} different curves, but {function.name} "
            f"gives at most {function.max_curves} in one call: use smaller ranges."
        )
    results: NDArray[Any] = batch.errors
    for group in groups:
        computed_cells, values = batch.compute(group)
        if len(computed_cells) == results.size:
            return _to_lists(values.reshape(given.shape))
        results[computed_cells] = values
        # Each remaining cell is computed alone, so that its error names its own values.
        for cell in np.setdiff1d(group.cells, computed_cells, assume_unique=True).tolist():
            row, column = divmod(cell, given.shape[1])
            results[cell] = cell_result(given, given.cells_at(row, column))
    return _to_lists(results.reshape(given.shape))


class _CellGroup(NamedTuple):
    """Cells of the result that one call of the method can compute together."""

    cells: Ints
    shared_arguments: dict[str, Any]
    """The arguments that have the same value for all these cells."""


class _Batch:
    """The converted arguments of a call on ranges, with one entry for each cell of the result."""

    def __init__(self, given: CallArguments) -> None:
        self._given = given
        self.errors: NDArray[np.object_] = np.empty(given.shape[0] * given.shape[1], dtype=object)
        """For each cell, the error from its first argument that was refused, or else None."""
        self._is_valid = np.ones(self.errors.size, dtype=bool)
        self._constants = dict(given.tables)
        """The arguments that have one value for the whole call."""
        self._arrays: dict[str, Floats] = {}
        """The arguments that the method takes as arrays."""
        self._group_keys: dict[str, NDArray[np.object_]] = {}
        """The arguments by whose values the cells are grouped."""
        for argument in given.function.arguments:
            if argument.name in given.ranges:
                self._add(argument, given.ranges[argument.name])
            elif argument.name in given.singles:
                self._add(argument, [[given.singles[argument.name]]])

    def groups(self) -> list[_CellGroup]:
        """Group the cells whose arguments are valid, by the arguments that cannot be arrays."""
        valid_cells = np.flatnonzero(self._is_valid)
        if not self._group_keys:
            return [_CellGroup(valid_cells, self._constants)]
        key_columns = (values[valid_cells].tolist() for values in self._group_keys.values())
        cells_by_key: dict[tuple[Any, ...], list[int]] = {}
        for cell, key in zip(valid_cells.tolist(), zip(*key_columns, strict=True), strict=True):
            cells_by_key.setdefault(key, []).append(cell)

        groups = []
        for key, cells in cells_by_key.items():
            named_values = zip(self._group_keys, key, strict=True)
            shared = {name: value for name, value in named_values if value is not _IN_ARRAY}
            groups.append(_CellGroup(np.array(cells), self._constants | shared))
        return groups

    def compute(self, group: _CellGroup) -> tuple[Ints, NDArray[Any]]:
        """Call the method on a group, and return the cells that got a result, and their results.

        If the method refuses some cells and marks which, it is called again without them.
        """
        cells = group.cells
        while cells.size:
            arguments = self._arrays_at(cells) | group.shared_arguments
            try:
                values = self._given.function.compute(**arguments)
            except TooLarge:
                raise
            except Refusal as refusal:
                if refusal.mask is None or refusal.mask.shape != cells.shape:
                    break
                cells = cells[~refusal.mask]
                continue
            values = np.broadcast_to(values, cells.shape)
            if values.dtype.kind != "f":
                return cells, values
            is_finite = np.isfinite(values)
            return cells[is_finite], values[is_finite] + 0.0  # Adding zero turns −0 into 0.
        return cells[:0], np.empty(0)

    def _arrays_at(self, cells: Ints) -> dict[str, Floats]:
        """Return the entries for these cells, from each argument that is an array."""
        if cells.size == self.errors.size:
            return self._arrays
        return {name: values[cells] for name, values in self._arrays.items()}

    def _add(self, argument: Argument, rows: HostRows) -> None:
        """Convert the values of one argument, and store them as a constant, an array or a key.

        `rows` holds the values as the host sent them. A single value becomes a constant. A range of
        numbers becomes an array, if the method takes one for this argument. Any other range becomes
        a key, by which the result's cells are grouped. A value that is refused puts its error into
        the cells that depend on it.
        """
        host_values = list(itertools.chain.from_iterable(rows))
        is_range = len(host_values) > 1
        takes_array = self._given.function.takes_array(argument)
        is_array = is_range and takes_array and isinstance(argument, Number)

        def broadcast(values: Any, dtype: type) -> NDArray[Any]:
            in_own_shape: NDArray[Any] = np.asarray(values, dtype=dtype).reshape(len(rows), -1)
            return np.broadcast_to(in_own_shape, self._given.shape).ravel()

        if is_array and (numbers := _all_numbers_in_range(argument, host_values)) is not None:
            self._arrays[argument.name] = broadcast(numbers, float)
            return

        values, errors = _convert_each(argument, host_values, self._given.singles)
        if any(errors):
            is_newly_refused = broadcast([bool(error) for error in errors], bool) & self._is_valid
            self.errors[is_newly_refused] = broadcast(errors, object)[is_newly_refused]
            self._is_valid &= ~is_newly_refused
        if is_array:
            self._arrays[argument.name] = broadcast(values, float)
            # A blank must reach the method as None, so the blank cells form a group of their own.
            keys = [None if value is None else _IN_ARRAY for value in values]
            self._group_keys[argument.name] = broadcast(keys, object)
        elif is_range:
            self._group_keys[argument.name] = broadcast(values, object)
        else:
            self._constants[argument.name] = values[0]


def _all_numbers_in_range(argument: Argument, host_values: list[Any]) -> Floats | None:
    """Return the values as an array if all are numbers in the argument's range, or else None.

    This is much faster than converting the values one by one.
    """
    if not isinstance(argument, Number) or not set(map(type, host_values)) <= {float, int}:
        return None
    try:
        numbers = np.fromiter(host_values, float, len(host_values))
    except OverflowError:
        return None
    return numbers if np.all(argument.quantity.admits(numbers)) else None


def _convert_each(
    argument: Argument, host_values: list[Any], others: Mapping[str, Any]
) -> tuple[list[Any], list[str | None]]:
    """Return the converted values of an argument, and their errors, as two lists of one length.

    A value that is refused is None in the first list. Any other is None in the second list.
    """

    def convert(value: Any) -> tuple[Any, str | None]:
        try:
            return argument.read(value, others), None
        except Refusal as refusal:
            return None, refusal_text(refusal)

    if_blank = convert(None)  # A whole column is nearly all blanks, so this is done only once.
    outcomes = [if_blank if value is None else convert(value) for value in host_values]
    return [value for value, _ in outcomes], [error for _, error in outcomes]


def _to_lists(table: NDArray[Any]) -> Result:
    """Convert a 2-D array to a list of rows.

    The garbage collector is paused, because it would scan a long column's rows again and again.
    """
    was_enabled = gc.isenabled()
    gc.disable()
    try:
        rows: Result = table.tolist()
    finally:
        if was_enabled:
            gc.enable()
    return rows
