"""Calling a declared function with a host's values: conversion, broadcasting and refusals."""

import gc
import itertools
import math
from collections.abc import Callable, Iterator, Mapping, Sequence
from typing import Any, TypeAlias

import numpy as np
from numpy.typing import NDArray

from orbstat_xl.errors import NoAnswer, Refusal, TooLarge, WrongKind, show
from orbstat_xl.geometry.arrays import Ints
from orbstat_xl.sheet.arguments import Measure, Number
from orbstat_xl.sheet.batch import Batch
from orbstat_xl.sheet.declaration import Function, Mode
from orbstat_xl.sheet.reading.cells import Result, Scalar, as_rows, plain, quote, refusal_text
from orbstat_xl.sheet.reading.messages import Message, note_lines, warning_lines
from orbstat_xl.sheet.reading.numbers import O_IS_WEST, has_letter_o
from orbstat_xl.sheet.tables import Table

INTERNAL_FAULT = "internal fault"
"""Begins the reason when the package itself, not the input, is to blame."""

_Rows: TypeAlias = Sequence[Sequence[Any]]
_Shape: TypeAlias = tuple[int, int]


def call(function: Function, values: Sequence[Any]) -> Result:
    """The function's result for the host's values. A refusal is returned as text, never raised."""
    return _guarded(_Call(function).result, values)


def check(function: Function, values: Sequence[Any]) -> Result:
    """For each cell of the function's result: "OK", a warning, or the reason for its error."""
    try:
        return _Call(function).verdicts(values)
    except Refusal as refusal:
        return str(refusal)


def notes(function: Function, values: Sequence[Any]) -> Result:
    """Return one text with a line for each fact about how the call's input was read and used."""
    try:
        return "\n".join(_Call(function).notes(values))
    except Refusal:
        return "The input was refused: ORB_CHECK gives the reason."


def _guarded(action: Callable[[Any], Result], given: Any) -> Result:
    try:
        return action(given)
    except Refusal as refusal:
        return refusal_text(refusal)
    except Exception as fault:  # a traceback in a cell helps no one, and would break its host
        return (
            f"#VALUE! {INTERNAL_FAULT} ({type(fault).__name__}: {fault}): "
            "please report this formula to the maintainers."
        )


def _scalar(value: Any) -> Scalar:
    """A method's result as a plain Python value."""
    if isinstance(value, np.ndarray | np.generic):
        value = value.item()
    if isinstance(value, str | bool):
        return value
    if not math.isfinite(value):
        raise ArithmeticError("the result is not finite")
    return float(value) + 0.0  # the sum turns −0 into 0


def _as_lists(table: NDArray[Any]) -> Result:
    """With the garbage collector paused: it would go over a long column's rows again and again."""
    was_on = gc.isenabled()
    gc.disable()
    try:
        rows: Result = table.tolist()
    finally:
        if was_on:
            gc.enable()
    return rows


def _chosen(items: Sequence[Any], name: str, number: float | None) -> Sequence[Any]:
    """One row or one column of a table, or all of them."""
    if number is None:
        return items
    if number > len(items):
        raise NoAnswer(f"{name} is {show(number)}, but the result has only {len(items)} {name}s.")
    return [items[int(number) - 1]]


class _Call:
    """One call, with its arguments sorted into single values, ranges and tables."""

    def __init__(self, function: Function) -> None:
        self.function = function
        self.singles: dict[str, Any] = {}
        self.ranges: dict[str, _Rows] = {}
        self.tables: dict[str, Any] = {}
        self.table_messages: list[Message] = []

    def result(self, values: Sequence[Any]) -> Result:
        if self.function.mode is Mode.RAW:
            raw: Result = self.function.compute(*values)
            return raw
        shape = self._take(values)
        if not self.ranges:
            return self._compute(self._read(self.singles))
        units = (each.unit.name for each in self.function.arguments if isinstance(each, Measure))
        if self.function.mode is not Mode.EACH and self.ranges.keys().isdisjoint(units):
            return self._compute_arrays(shape)
        return self._each(shape, lambda cells: _guarded(self._compute_cells, cells))

    def verdicts(self, values: Sequence[Any]) -> Result:
        shape = self._take(values)
        return self._each(shape, self._verdict) if self.ranges else self._verdict(self.singles)

    def notes(self, values: Sequence[Any]) -> list[str]:
        """Return the notes on a call. Where an argument is a range, only the tables get notes."""
        self._take(values)
        if self.ranges:
            return note_lines(self.table_messages)
        arguments = self._read(self.singles)
        return note_lines(self._input_messages(self.singles, arguments))

    def _input_messages(
        self, cells: Mapping[str, Any], arguments: Mapping[str, Any]
    ) -> Iterator[Message]:
        """Yield the notes and the warnings that come from reading the cells as these arguments."""
        if self.function.messages:
            yield from self.function.messages(**self._for_method(arguments))
        yield from self.table_messages
        for name, given in cells.items():
            cell = plain(given)
            if isinstance(cell, str) and isinstance(arguments[name], float):
                yield Message.note(f"{name} is {quote(cell)}, read as {show(arguments[name])}.")
                if has_letter_o(cell):
                    yield Message.warning(f"{name} has the letter O. {O_IS_WEST}")
        for argument in self.function.arguments:
            if isinstance(argument, Number) and argument.quantity.doubt:
                value, (minimum, reason) = arguments[argument.name], argument.quantity.doubt
                if value is not None and value < minimum:
                    yield Message.warning(f"{argument.name} is {show(value)}, and {reason}.")

    def _take(self, values: Sequence[Any]) -> _Shape:
        """Sort the values by kind, and give the shape of the result."""
        arguments = self.function.arguments
        extras = (as_rows("An argument", extra) for extra in values[len(arguments) :])
        if any(plain(cell) is not None for rows in extras for row in rows for cell in row):
            raise WrongKind(f"There are too many arguments: write {self.function.signature}.")
        for argument, value in itertools.zip_longest(arguments, values[: len(arguments)]):
            if isinstance(argument, Table):
                reading = argument.reading(value)
                self.tables[argument.name] = reading.value
                self.table_messages += reading.messages
            elif not isinstance(value, list | tuple | np.ndarray):
                self.singles[argument.name] = value
            elif len(rows := as_rows(argument.name, value)) == len(rows[0]) == 1:
                self.singles[argument.name] = rows[0][0]
            else:
                self.ranges[argument.name] = rows
        return self._shape() if self.ranges else (1, 1)

    def _shape(self) -> _Shape:
        shapes = {name: (len(rows), len(rows[0])) for name, rows in self.ranges.items()}
        sizes = " and ".join(f"{name} is {rows} × {cols}" for name, (rows, cols) in shapes.items())
        if self.function.mode is Mode.ROWS:
            raise WrongKind(f"{sizes}, but {self.function.name} returns a table: give one value.")
        try:
            height, width = np.broadcast_shapes(*shapes.values())
        except ValueError:
            raise WrongKind(f"{sizes}: give ranges of one size, or a column and a row.") from None
        if height * width > self.function.cell_limit:
            raise TooLarge(
                f"{sizes}, which asks for {height * width} results, but {self.function.name} gives "
                f"at most {self.function.cell_limit} in one call: use a smaller range."
            )
        return height, width

    def _read(self, cells: Mapping[str, Any]) -> dict[str, Any]:
        return self.tables | {
            argument.name: argument.read(cells[argument.name], cells)
            for argument in self.function.arguments
            if argument.name in cells
        }

    def _compute(self, arguments: Mapping[str, Any]) -> Result:
        found = self.function.compute(**self._for_method(arguments))
        if self.function.mode is not Mode.ROWS:
            return _scalar(found)
        rows = [
            [_scalar(value) for value in _chosen(row, "column", arguments["column"])]
            for row in _chosen(found, "row", arguments["row"])
        ]
        return rows[0][0] if arguments["row"] and arguments["column"] else rows

    def _for_method(self, arguments: Mapping[str, Any]) -> Mapping[str, Any]:
        if self.function.mode is not Mode.ROWS:
            return arguments
        return {name: value for name, value in arguments.items() if name not in ("row", "column")}

    def _compute_cells(self, cells: Mapping[str, Any]) -> Result:
        return self._compute(self._read(cells))

    def _verdict(self, cells: Mapping[str, Any]) -> str:
        arguments = self._read_or_reason(cells)
        if isinstance(arguments, str):
            return arguments
        messages = list(self._input_messages(cells, arguments))
        if self.function.warn and (warnings := self.function.warn(**self._for_method(arguments))):
            messages += map(Message.warning, warnings.splitlines())
        return "\n".join(warning_lines(messages)) or "OK"

    def _read_or_reason(self, cells: Mapping[str, Any]) -> dict[str, Any] | str:
        """The converted arguments if they have a result, and otherwise the reason why not."""
        try:
            arguments = self._read(cells)
            self._compute(arguments)
        except Refusal as refusal:
            return str(refusal)
        return arguments

    def _cells_at(self, row: int, column: int) -> dict[str, Any]:
        return self.singles | {
            name: rows[row % len(rows)][column % len(rows[0])] for name, rows in self.ranges.items()
        }

    def _each(self, shape: _Shape, action: Callable[[dict[str, Any]], Any]) -> Result:
        columns = range(shape[1])
        return [[action(self._cells_at(row, col)) for col in columns] for row in range(shape[0])]

    def _compute_arrays(self, shape: _Shape) -> Result:
        """Compute all the good cells together, once for each combination of words and blanks."""
        batch = Batch(shape, self.singles)
        for argument in self.function.arguments:
            if argument.name not in self.tables:
                rows = self.ranges.get(argument.name) or [[self.singles[argument.name]]]
                batch.add(argument, rows, self.function.takes_array(argument))
        results: NDArray[Any] = batch.refusals
        groups = batch.groups()
        if len(groups) > self.function.max_curves:
            raise TooLarge(
                f"The ranges ask for {len(groups)} different curves, but {self.function.name} "
                f"gives at most {self.function.max_curves} in one call: use smaller ranges."
            )
        for fixed, cells in groups:
            done, found = self._compute_group(batch, self.tables | fixed, cells)
            if len(done) == results.size:
                results = found
                break
            results[done] = found
            # Each of the rest is computed alone, so that its reason names its own values.
            for cell in np.setdiff1d(cells, done, assume_unique=True).tolist():
                results[cell] = _guarded(
                    self._compute_cells, self._cells_at(*divmod(cell, shape[1]))
                )
        return _as_lists(results.reshape(shape))

    def _compute_group(
        self, batch: Batch, fixed: dict[str, Any], cells: Ints
    ) -> tuple[Ints, NDArray[Any]]:
        """The cells that can be computed together, and their results."""
        while cells.size:
            try:
                found = self.function.compute(**(batch.numbers_at(cells) | fixed))
            except TooLarge:
                raise
            except Refusal as refusal:
                if refusal.mask is None or refusal.mask.shape != cells.shape:
                    break
                cells = cells[~refusal.mask]
                continue
            found = np.broadcast_to(found, cells.shape)
            if found.dtype.kind != "f":
                return cells, found
            finite = np.isfinite(found)
            return cells[finite], found[finite] + 0.0
        return cells[:0], np.empty(0)
