"""A range as the readers of tables take it, and what they give back."""

from typing import Any, Generic, NamedTuple, TypeAlias, TypeVar

from orbstat_xl.errors import OutOfRange
from orbstat_xl.sheet.reading.cells import Cell, InputError, as_rows, error_code, plain

MAX_RANGE_CELLS = 8 * 1_048_576  # eight whole columns
SPARE_LINES = 200  # for titles and notes, when a table's size is judged before it is read
_T = TypeVar("_T")

Line: TypeAlias = tuple[int, tuple[Cell, ...]]
"""A row's number in the range, from 1, and its cells."""


class Grid(NamedTuple):
    """The rows of a range that are not blank, and the height of the whole range."""

    lines: tuple[Line, ...]
    height: int


class Reading(NamedTuple, Generic[_T]):
    """What a range was read as."""

    value: _T
    notes: tuple[str, ...] = ()
    """For ORB_CHECK: each guess, and each thing set aside, as a sentence in lower case."""


def grid_of(name: str, value: Any, max_rows: int) -> Grid:
    """The range without its blank rows. An error in a cell passes through to the result."""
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
        except ValueError:  # an array where a cell should be, which `plain` describes
            pass
        cells = tuple([cell if type(cell) is float else plain(cell) for cell in row])
        if code := next(filter(None, map(error_code, cells)), None):
            raise InputError(f"{name}, row {number},", code)
        if cells.count(None) == width - 1:
            cells = tuple(map(_with_leading_tabs, row, cells))
        if cells.count(None) < width:
            lines.append((number, cells))
            require_size(name, len(lines) - SPARE_LINES, max_rows)
    return Grid(tuple(lines), len(rows))


def _with_leading_tabs(given: Any, cell: Cell) -> Cell:
    """In a line of a text file, they stand for empty fields."""
    if not isinstance(cell, str):
        return cell
    text = str(given)
    return "\t" * (len(text) - len(text.lstrip("\t"))) + cell


def require_size(name: str, rows: int, max_rows: int) -> None:
    """Refuse a table that is over its limit."""
    if rows > max_rows:
        raise OutOfRange(f"{name} has more than {max_rows} rows: use fewer.")
