"""Telling whether a table's records run down or across, and finding its header row."""

from collections.abc import Sequence

from orbstat_xl.sheet.reading.grid import Grid, Line, filled
from orbstat_xl.sheet.reading.spellings import tokens
from orbstat_xl.sheet.reading.table.columns import Column, TableKind
from orbstat_xl.sheet.reading.table.headers import named_columns
from orbstat_xl.sheet.reading.table.row_types import has_data, is_remark, is_units

MAX_HEADER_ROW = 200
"""The number of filled rows at the top of a range in which a header is looked for."""

_MAX_SIDE_HEADER_CELLS = 60  # In a longer column, "EASTSAT" and "LAT-1" are names of records.
_SIDE_HEADER_COLUMNS = 3  # A header down the side is looked for in so many columns.


def transposed(lines: Sequence[Line]) -> tuple[Line, ...]:
    """Return the filled columns of some rows, each with its number."""
    columns = enumerate(zip(*(line.cells for line in lines), strict=True), 1)
    return tuple(Line(number, cells) for number, cells in columns if filled(cells))


def header_score(kind: TableKind, line: Line) -> int:
    """Return how many columns a row names, or 0 if it cannot be a header.

    A header names its columns in separate cells. In a list whose records have free names, such as
    networks, a row that has a number is never a header.
    """
    cells = filled(line.cells)
    if len(cells) == 1 and len(tokens(str(cells[0]))) > 1:
        return 0  # One long text is a title, even if it mentions a column.
    if has_data(line) and kind.independent_rows:
        return 0  # A network may be called "DISH".
    named = named_columns(kind, line.cells)
    if kind.independent_rows and named.isdisjoint(kind.required_columns):
        # A record with a bad longitude may read "SAT, D, n/a", so single letters do not count.
        named = named_columns(kind, [cell for cell in cells if len(str(cell)) > 1])
        return len(named) if len(named) > 1 else 0
    return 0 if len(named) == 1 and has_data(line) else len(named)


def find_header(kind: TableKind, lines: Sequence[Line]) -> int | None:
    """Return the index of the header row, or None if there is no header.

    It is the row that names the most columns. If none names two, it is the best of the rows above
    the numbers: one that names a column, or else the last one with several texts.
    """
    top = list(lines[:MAX_HEADER_ROW])
    while any(map(has_data, top[:-1])) and not has_data(top[-1]):
        top.pop()  # A footnote is no header, even if it mentions the columns.
    scores = [header_score(kind, line) for line in top]
    if max(scores) > 1:
        return scores.index(max(scores))
    candidates = []
    for index, (score, line) in enumerate(zip(scores, lines, strict=False)):
        if has_data(line) and (len(filled(line.cells)) > 1 or not kind.independent_rows):
            break
        has_several_texts = len(filled(line.cells)) > 1 and not is_remark(line)
        if score or (not kind.independent_rows and (has_several_texts or is_units(line))):
            candidates.append((score, not is_units(line), index))
    return max(candidates)[-1] if candidates else None


def columns_in_header(kind: TableKind, grid: Grid) -> set[Column]:
    """Return the columns that a table's header names, whether it runs across or down the side."""
    if not kind.independent_rows and has_side_header(kind, grid):
        return set().union(*(named_columns(kind, cells) for _, cells in _side_columns(grid)))
    index = find_header(kind, grid.lines)
    return set() if index is None else named_columns(kind, grid.lines[index].cells)


def has_side_header(kind: TableKind, grid: Grid) -> bool:
    """Tell whether one of the first columns is a better header than any row."""
    row_score, column_score = _header_scores(kind, grid)
    return column_score > max(row_score, 1) and any(map(has_data, grid.lines))


def runs_across_without_header(name: str, kind: TableKind, grid: Grid) -> bool:
    """Tell whether a table with no header has one row for each quantity.

    Such a table has exactly as many rows of numbers as its kind has columns. Raises WrongKind if it
    can be read both ways.
    """
    count = len(kind.default_order)
    if len(grid.lines) > count + MAX_HEADER_ROW:
        return False
    body = [line for line in grid.lines if has_data(line)]
    row_score, column_score = _header_scores(kind, grid)
    if row_score or column_score > 1 or len(body) != count:
        return False
    columns, width = transposed(body), len(body[0].cells)
    if width == count or not all(map(has_data, columns[1:])):
        return False
    columns_used = sum(map(has_data, columns))
    is_long_strip = grid.height == count and width > 2 * count
    if columns_used == count and not is_long_strip:
        if grid.height > width:
            return False
        raise kind.refusal(name, "can be read by rows or by columns")
    # A lone column in a taller range may be a table whose other columns are empty.
    return not (columns_used < count and grid.height > count)


def _header_scores(kind: TableKind, grid: Grid) -> tuple[int, int]:
    """Return the best score of a row as the header, and the best score of a column."""
    row_score = max(header_score(kind, line) for line in grid.lines[:MAX_HEADER_ROW])
    return row_score, max((header_score(kind, line) for line in _side_columns(grid)), default=0)


def _side_columns(grid: Grid) -> tuple[Line, ...]:
    """Return the first columns of the rows that have several cells, if they may be a header."""
    wide_rows = [line for line in grid.lines[:MAX_HEADER_ROW] if len(filled(line.cells)) > 1]
    columns = transposed(wide_rows)[:_SIDE_HEADER_COLUMNS]
    return tuple(line for line in columns if len(filled(line.cells)) <= _MAX_SIDE_HEADER_CELLS)
