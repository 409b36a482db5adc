"""Finding WKT or GeoJSON text in cells: pasted whole, or as a column of a GIS program's CSV."""

import re
from collections.abc import Iterator, Sequence

from orbstat_xl.errors import WrongKind
from orbstat_xl.geometry.areas.area import Area
from orbstat_xl.sheet.reading.cells import Cell, quote
from orbstat_xl.sheet.reading.formats.gis import WKT_WORD, read_gis
from orbstat_xl.sheet.reading.grid import Grid, Line, Reading, filled, padded
from orbstat_xl.sheet.reading.messages import Message, counted
from orbstat_xl.sheet.reading.numbers import is_meant_as_number
from orbstat_xl.sheet.reading.table.text_lines import split_line, text_lines

GEOMETRY_FIELDS = ("wkt", "wkt_geom", "geometry", "geom", "the_geom", "shape")
"""The names that GIS programs give to the column of geometries."""

_WKT = re.compile(
    rf'"?{WKT_WORD}(?:empty|\([\s(]*(?:[-+−.\d][-+.,e\d]*\s+[-+−.\d]|{WKT_WORD}[(e]|empty|$))',
    re.IGNORECASE,
)
_JSON = re.compile(r'(?:\[\s*)?\{\s*(?:"|$)')
_HEADER_ROWS = 20  # The header of a GIS table is looked for in so many rows at the top.
_MAX_HEADER_LENGTH = 9999  # A line of so many characters is a geometry, and is not split.


def read_gis_cells(name: str, grid: Grid) -> Reading[Area] | None:
    """Read an area from WKT or GeoJSON in a range, or return None if it holds neither.

    The cells can be joined into one text in several ways, and the first way that can be read is
    used. If none can be read, the range is refused.
    """
    if features := gis_table(grid):
        return _read_features(name, features)
    if (start := _start_of_geometry(grid)) is None:
        return None
    index, position = start
    rows = [cells for _, cells in grid.lines[index:]]
    above = [cell for _, cells in grid.lines[:index] for cell in cells]
    beside = [cell for cells in rows for cell in (*cells[:position], *cells[position + 1 :])]
    refusals = []
    for text, uses_all_cells in _possible_texts(rows, position):
        try:
            reading = read_gis(name, text)
        except WrongKind as refusal:
            refusals.append(refusal)
        else:
            ignored = above if uses_all_cells else above + beside
            return reading.adding(*_report_others(name, ignored))
    raise refusals[1]  # This is the error for the geometry's own column, read line by line.


def holds_gis_text(grid: Grid) -> bool:
    """Tell whether some cell begins as WKT or GeoJSON does."""
    return _start_of_geometry(grid) is not None


def gis_table(grid: Grid) -> Grid | None:
    """Return the header and the records of a GIS program's CSV, or None if the cells are not one.

    Lines of text are split into cells. The geometry is in the column that `GEOMETRY_FIELDS` names.
    """
    for lines in _as_cells(grid):
        for index, (_, header) in enumerate(lines[:_HEADER_ROWS]):
            position = _geometry_position(header)
            records = lines[index + 1 :]
            if position is not None and len(filled(header)) > 1 and records:
                first = str(records[0].cells[position])
                if _WKT.match(first) and first.count("(") == first.count(")"):
                    return Grid(lines[index:], len(lines) - index)
    return None


def feature_names(table: Grid) -> list[list[str]]:
    """Return the texts that may name each feature of a GIS table: all of its other attributes."""
    geometry = _geometry_position(table.lines[0].cells)
    return [
        [cell for index, cell in enumerate(cells) if isinstance(cell, str) and index != geometry]
        for _, cells in table.lines[1:]
    ]


def geometry_texts(table: Grid) -> list[str]:
    """Return the geometry of each feature of a GIS table, or an empty text if it has none."""
    position = _geometry_position(table.lines[0].cells) or 0
    return [str(cells[position] or "") for _, cells in table.lines[1:]]


def _start_of_geometry(grid: Grid) -> tuple[int, int] | None:
    """Return the index of the line and the position of the first cell that begins a geometry.

    The result is None if no cell begins one.
    """
    for index, (_, cells) in enumerate(grid.lines):
        for position, cell in enumerate(cells):
            if isinstance(cell, str) and (_WKT.match(cell) or _JSON.match(cell) or cell == "["):
                return index, position
    return None


def _as_cells(grid: Grid) -> Iterator[Sequence[Line]]:
    """Yield the cells as they are, and then split at each separator of a line that is a header."""
    yield grid.lines
    top_lines = (text_lines(grid.top(_HEADER_ROWS)) or [])[:_HEADER_ROWS]
    top_texts = [text for _, text in top_lines if len(text) < _MAX_HEADER_LENGTH]
    for separator in "\t;,|":
        headers = (split_line(text, separator) for text in top_texts)
        if any(len(row) > 1 and _geometry_position(row) is not None for row in headers):
            lines = text_lines(grid) or []
            rows = [(number, split_line(text, separator)) for number, text in lines]
            width = max((len(cells) for _, cells in rows), default=0)
            yield [Line(number, padded(cells, width)) for number, cells in rows]


def _geometry_position(header: Sequence[Cell]) -> int | None:
    """Return the position of the column of geometries in a header, or None if it has none."""
    names = [str(cell).lower() for cell in header]
    return next((names.index(name) for name in GEOMETRY_FIELDS if name in names), None)


def _read_features(name: str, table: Grid) -> Reading[Area]:
    """Read the union of the geometries of a GIS table.

    A row with no geometry is reported as unused. A geometry that is not WKT is refused.
    """
    texts = geometry_texts(table)
    for (number, _), text in zip(table.lines[1:], texts, strict=True):
        if text and not _WKT.match(text) and re.search(r"[(\d]", text):
            raise WrongKind(
                f"The geometry in row {number} of {name} is {quote(text)}, which is not WKT: "
                "export the layer again."
            )
    geometries = [text for text in texts if _WKT.match(text)]
    features = counted(len(geometries), "feature")
    messages = [
        Message.note(f"{name} is a GIS table of {features}. Its attributes are not needed.")
    ]
    if len(geometries) < len(texts):
        records = zip(table.lines[1:], texts, strict=True)
        number = next(line.number for line, text in records if not _WKT.match(text))
        messages.append(Message.unused_input(f"in {name}, row {number} has no geometry."))
    return read_gis(name, "\n".join(geometries)).adding(*messages)


def _possible_texts(rows: Sequence[Sequence[Cell]], position: int) -> Iterator[tuple[str, bool]]:
    """Yield each way to join the cells into one text, and whether it uses every cell of the rows.

    A paste may have been split at its commas, or cut into pieces that each fit a cell.
    """
    column = [cells[position] for cells in rows]
    yield "\n".join(_joined(cells, ",") for cells in rows), True
    yield _joined(column, "\n"), False
    if all(isinstance(cell, str) for cell in column):
        yield _joined(column, ""), False


def _joined(cells: Sequence[Cell], separator: str) -> str:
    """Join the filled cells into one text. A number keeps all its digits."""
    texts = (cell if isinstance(cell, str) else repr(cell) for cell in cells if cell is not None)
    return separator.join(texts)


def _report_others(name: str, cells: list[Cell]) -> Iterator[Message]:
    """Report the cells around the geometry. One that holds a number is a warning."""
    others = filled(cells)
    if numbers := [cell for cell in others if is_meant_as_number(cell) or _WKT.match(str(cell))]:
        text = f"in {name}, cells outside the geometry were ignored, such as {quote(numbers[0])}."
        yield Message.unused_input(text)
    elif others:
        yield Message.note(f"in {name}, text was ignored, such as {quote(others[0])}.")
