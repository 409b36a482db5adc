"""A range in the form that the readers of tables take, and the result that they return."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from typing import Any, Generic, NamedTuple, TypeVar

from orbstat_xl.errors import OutOfRange
from orbstat_xl.sheet.reading.cells import Cell, InputError, as_rows, error_code, plain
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


def grid_of(name: str, value: Any, max_rows: int, keep_errors: bool = False) -> Grid:
    """Return the range without its blank rows.

    An error in a cell is raised, so that it passes through to the result. With `keep_errors`, it
    stays in the grid as text.
    """
    rows = as_rows(name, value)
    width = len(rows[0])
    if len(rows) * width > MAX_RANGE_CELLS:
        raise OutOfRange(
            f"{name} has {len(rows) * width} cells, and at most {MAX_RANGE_CELLS} are "
            "read: select just the table."
        )
    lines: list[Line] = []
    for number, row in enumerate(rows, 1):
        try:
            if row.count(None) == width or row.count("") == width:
                continue
        except ValueError:  # An array stands where a cell should be. `plain` describes it.
            pass
        cells = tuple([cell if type(cell) is float else plain(cell) for cell in row])
        if not keep_errors and (code := next(filter(None, map(error_code, cells)), None)):
            raise InputError(f"{name}, row {number},", code)
        if cells.count(None) == width - 1:
            cells = tuple(map(_with_leading_tabs, row, cells))
        if cells.count(None) < width:
            lines.append(Line(number, cells))
            require_size(name, len(lines) - SPARE_LINES, max_rows)
    return Grid(lines, len(rows))


def _with_leading_tabs(given: Any, cell: Cell) -> Cell:
    """Put back the tabs at the start of a text. In a line of a file, they mark empty fields."""
    if not isinstance(cell, str):
        return cell
    text = str(given)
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
