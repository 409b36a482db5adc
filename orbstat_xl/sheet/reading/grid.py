"""A range in the form that the readers of tables take, and the result that they return."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from typing import Any, Generic, NamedTuple, TypeVar

from orbstat_xl.errors import OutOfRange
from orbstat_xl.sheet.reading.cells import Cell, HostRows, InputError, as_rows, error_code, plain
from orbstat_xl.sheet.reading.messages import Message

MAX_RANGE_CELLS = 8 * 1_048_576
"""The maximum number of cells in the range of a table, which is eight whole columns."""

SPARE_LINES = 200
"""The lines allowed for titles and footnotes, when a table's size is judged before it is read."""

_T = TypeVar("_T")


class Line(NamedTuple):
    """One row of a range."""

    number: int
    """The number of the row within the range, counted from 1."""
    cells: tuple[Cell, ...]


class _GridFields(NamedTuple):
    lines: tuple[Line, ...]
    height: int


class Grid(_GridFields):
    """The rows of a range that are not blank, as `lines`, and the `height` of the whole range."""

    def __new__(cls, lines: Iterable[tuple[int, tuple[Cell, ...]]], height: int) -> "Grid":
        """Make a grid from pairs of a row's number and its cells."""
        return super().__new__(cls, tuple(map(Line._make, lines)), height)

    def top(self, count: int) -> "Grid":
        """Return the same range with only its first `count` filled rows."""
        return Grid(self.lines[:count], self.height)


@dataclass(frozen=True)
class Reading(Generic[_T]):
    """The value that a reader made of a range, with its notes and warnings."""

    value: _T
    messages: tuple[Message, ...] = ()
    split_cells: Grid | None = None
    """If the range held lines of text that were split into cells: those cells."""

    def adding(self, *messages: Message) -> "Reading[_T]":
        """Return the same reading with further messages."""
        return Reading(self.value, (*self.messages, *messages), self.split_cells)


class UsedRows(NamedTuple):
    """The rows of a range that have any content, with their values as the host sent them."""

    numbers: list[int]
    """The number of each of these rows within the range, counted from 1."""
    rows: HostRows
    height: int
    """The number of rows in the whole range."""


def to_grid(name: str, value: Any, max_rows: int, keep_errors: bool = False) -> Grid:
    """Convert the range that a host sent into a grid, which leaves out its blank rows.

    An error in a cell is raised, so that it passes through to the result. With `keep_errors`, it
    stays in the grid as text.
    """
    return convert_rows(name, used_rows(name, value), max_rows, keep_errors)


def used_rows(name: str, value: Any) -> UsedRows:
    """Return the rows of a range that are not empty. This is fast, because no cell is converted.

    A range of more than MAX_RANGE_CELLS cells is refused.
    """
    rows = as_rows(name, value)
    cell_count = len(rows) * len(rows[0])
    if cell_count > MAX_RANGE_CELLS:
        raise OutOfRange(
            f"{name} has {cell_count} cells, and at most {MAX_RANGE_CELLS} are "
            "read: select just the table."
        )
    numbers = _numbers_of_used_rows(rows)
    return UsedRows(numbers, [rows[number - 1] for number in numbers], len(rows))


def convert_rows(name: str, used: UsedRows, max_rows: int, keep_errors: bool) -> Grid:
    """Convert the used rows of a range into a grid. Unless `keep_errors`, an error is raised."""
    lines: list[Line] = []
    for number, row in zip(used.numbers, used.rows, strict=True):
        cells = [value if value is None or type(value) is float else plain(value) for value in row]
        filled_cells = filled(cells)
        if not filled_cells:
            continue  # The row holds only spaces.
        if not keep_errors and (code := next(filter(None, map(error_code, filled_cells)), None)):
            raise InputError(f"{name}, row {number},", code)
        if len(filled_cells) == 1:
            position = cells.index(filled_cells[0])
            cells[position] = _with_leading_tabs(row[position], cells[position])
        lines.append(Line(number, tuple(cells)))
        require_size(name, len(lines) - SPARE_LINES, max_rows)
    return Grid(lines, used.height)


def _numbers_of_used_rows(rows: HostRows) -> list[int]:
    """Return the number of each row that is not all None (from Excel) or all "" (from Calc)."""
    as_row = tuple if isinstance(rows[0], tuple) else list
    width = len(rows[0])
    empty_rows = as_row([None] * width), as_row([""] * width)
    try:
        return [number for number, row in enumerate(rows, 1) if row not in empty_rows]
    except ValueError:  # An array stands where a cell should be. `plain` will describe it.
        return list(range(1, len(rows) + 1))


def _with_leading_tabs(value: Any, cell: Cell) -> Cell:
    """Put back the tabs at the start of a text. In a line of a file, they mark empty fields."""
    if not isinstance(cell, str):
        return cell
    text = str(value)
    return "\t" * (len(text) - len(text.lstrip("\t"))) + cell


def require_size(name: str, rows: int, max_rows: int) -> None:
    """Refuse a table that has more rows than its limit."""
    if rows > max_rows:
        raise OutOfRange(
            f"{name} has more than {max_rows} rows, which is the limit for this kind of table: "
            "use fewer rows."
        )


def filled(cells: Sequence[Cell]) -> list[Cell]:
    """Return the cells that are not blank."""
    return [cell for cell in cells if cell is not None]


def padded(cells: Sequence[Cell], width: int) -> tuple[Cell, ...]:
    """Return the cells of a row, followed by as many blanks as make up the width."""
    return (*cells, *[None] * (width - len(cells)))
