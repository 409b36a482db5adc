"""Matching the values of one call to the function's arguments, and finding the result's shape."""

import itertools
from collections.abc import Callable, Mapping, Sequence
from typing import Any

import numpy as np

from orbstat_xl.errors import TooLarge, WrongKind
from orbstat_xl.sheet.declaration import Function, Mode
from orbstat_xl.sheet.reading.cells import HostRows, Result, as_rows, is_one_cell, plain
from orbstat_xl.sheet.reading.messages import Message
from orbstat_xl.sheet.tables import TableArgument


class CallArguments:
    """The values that a host sent for one call, sorted into single values, ranges and tables.

    A range stands where a single value belongs, and gives one result for each of its cells. A
    table is a range that the function reads as a whole, such as an antenna pattern. The constructor
    raises a Refusal if a table cannot be read, or if the ranges do not fit together.
    """

    def __init__(self, function: Function, values: Sequence[Any]) -> None:
        self.function = function
        self.singles: dict[str, Any] = {}
        """The single values by argument name, not yet converted."""
        self.ranges: dict[str, HostRows] = {}
        """The ranges by argument name, not yet converted."""
        self.tables: dict[str, Any] = {}
        """The value that was read from each table, by argument name."""
        self.table_messages: list[Message] = []
        """The notes and warnings from reading the tables."""

        count = len(function.arguments)
        _refuse_extra_values(function, values[count:])
        for argument, value in itertools.zip_longest(function.arguments, values[:count]):
            if isinstance(argument, TableArgument):
                reading = argument.reading(value)
                self.tables[argument.name] = reading.value
                self.table_messages += reading.messages
            elif not isinstance(value, list | tuple | np.ndarray):
                self.singles[argument.name] = value
            elif is_one_cell(rows := as_rows(argument.name, value)):
                self.singles[argument.name] = rows[0][0]
            else:
                self.ranges[argument.name] = rows
        self.shape = _result_shape(function, self.ranges) if self.ranges else (1, 1)
        """The number of rows and the number of columns of the result."""

    def cells_at(self, row: int, column: int) -> dict[str, Any]:
        """Return the unconverted values for one cell of the result, by argument name.

        A range of one row applies to every row, and a range of one column to every column.
        """
        from_ranges = {
            name: rows[row % len(rows)][column % len(rows[0])] for name, rows in self.ranges.items()
        }
        return self.singles | from_ranges

    def convert(self, cells: Mapping[str, Any]) -> dict[str, Any]:
        """Convert the values for one cell of the result, and add the values of the tables."""
        return self.tables | {
            argument.name: argument.read(cells[argument.name], cells)
            for argument in self.function.arguments
            if argument.name in cells
        }

    def map_cells(self, action: Callable[[dict[str, Any]], Any]) -> Result:
        """Call `action` with the unconverted values for each cell of the result, row by row."""
        height, width = self.shape
        return [
            [action(self.cells_at(row, column)) for column in range(width)] for row in range(height)
        ]


def _refuse_extra_values(function: Function, extra_values: Sequence[Any]) -> None:
    """Refuse the values that follow the function's last argument, unless they are all blank."""
    for value in extra_values:
        cells = itertools.chain.from_iterable(as_rows("An argument", value))
        if any(plain(cell) is not None for cell in cells):
            raise WrongKind(f"There are too many arguments: write {function.signature}.")


def _result_shape(function: Function, ranges: Mapping[str, HostRows]) -> tuple[int, int]:
    """Return the shape to which the ranges broadcast, by numpy's rules. Refuse one too large."""
    shapes = {name: (len(rows), len(rows[0])) for name, rows in ranges.items()}
    sizes = " and ".join(f"{name} is {shape[0]} × {shape[1]}" for name, shape in shapes.items())
    if function.mode is Mode.ROWS:
        raise WrongKind(f"{sizes}, but {function.name} returns a table: give one value.")
    try:
        height, width = np.broadcast_shapes(*shapes.values())
    except ValueError:
        raise WrongKind(f"{sizes}: give ranges of one size, or a column and a row.") from None
    if height * width > function.cell_limit:
        raise TooLarge(
            f"{sizes}, which asks for {height * width} results, but {function.name} gives "
            f"at most {function.cell_limit} in one call: use a smaller range."
        )
    return height, width
