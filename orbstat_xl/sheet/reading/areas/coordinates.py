"""Reading rows of coordinates as the outlines, tracks or boxes that they list."""

from collections.abc import Sequence
from typing import Literal, NamedTuple

import numpy as np

from orbstat_xl.errors import WrongKind
from orbstat_xl.geometry.arrays import Floats
from orbstat_xl.itu.m1187.boundaries import shipped_names
from orbstat_xl.sheet.reading.areas import part_labels
from orbstat_xl.sheet.reading.areas.part_labels import (
    MIN_OUTLINE_POINTS,
    filled_down,
    label_changes,
    split_rows,
)
from orbstat_xl.sheet.reading.cells import quote
from orbstat_xl.sheet.reading.grid import Grid, Reading
from orbstat_xl.sheet.reading.shapes import BOXES, LATITUDE, LONGITUDE, NAMED_POINTS, POINTS
from orbstat_xl.sheet.reading.spellings import words
from orbstat_xl.sheet.reading.table.columns import LABEL
from orbstat_xl.sheet.reading.table.parsed import ParsedTable, header_names_columns, read_table
from orbstat_xl.sheet.reading.table.row_types import joined_text

MAX_POINTS = 10_000
"""The maximum number of rows of coordinates in one area."""

MAX_BOUNDARY_POINTS = 200_000
"""The maximum number of rows of coordinates in the user's own boundaries."""

_MAX_ROWS_LIKE_BOXES = 3  # Nobody prints an outline of so few rows in two halves.


class Shape(NamedTuple):
    """One part of an area, as it was typed. Its geometry has not been checked yet."""

    kind: Literal["outline", "track", "box"]
    label: str
    """The name of the part, if it has one."""
    rows_deg: Floats
    """Rows of longitude and latitude. A box has one row: west, east, south, north."""
    places: list[str]
    """Where each row stands in the range, as messages name it: "row 7"."""


def read_shapes(name: str, grid: Grid) -> Reading[list[Shape]]:
    """Read the parts of an area: boxes if the header names four edges, and otherwise points."""
    if header_names_columns(grid, BOXES, BOXES.default_order):
        return read_table(name, grid, BOXES, _boxes, MAX_POINTS)
    return read_table(name, grid, POINTS, _outlines_and_tracks, MAX_POINTS)


def read_named_outlines(name: str, grid: Grid) -> Reading[list[Shape]]:
    """Read outlines that each end where the name changes, at a blank row, or where they close."""
    return read_table(name, grid, NAMED_POINTS, _named_outlines, MAX_BOUNDARY_POINTS)


def _boxes(table: ParsedTable) -> list[Shape]:
    """Return one box for each record of a table of boxes."""
    rows_deg = np.column_stack([table.numbers(column) for column in BOXES.default_order])
    return [
        Shape("box", "", np.array([edges_deg]), [place])
        for edges_deg, place in zip(rows_deg, table.places, strict=True)
    ]


def _named_outlines(table: ParsedTable) -> list[Shape]:
    """Return the outlines in a table of names, longitudes and latitudes.

    A blank name repeats the one above it, so a blank in the first row is refused. A warning is
    added if an unused column may hold the names instead.
    """
    points_deg, names = _points_deg(table), filled_down(table.cells(LABEL))
    if not names[0]:
        raise WrongKind(f"The name in {table.places[0]} of {table.name} is blank: fill it in.")
    name_changes = label_changes(names)
    shapes = [
        Shape("outline", names[ring.start], points_deg[ring], table.places[ring])
        for part in split_rows(len(names), {*name_changes, *_rows_after_gaps(table)})
        for ring in _split_into_rings(points_deg, part)
    ]
    _warn_of_part_without_inside(table, shapes)
    for column in table.spare_columns():
        changes = label_changes(filled_down(column.cells))
        groups_the_points = 2 * len(changes) < len(names)
        if column.may_be_label and groups_the_points and changes != name_changes:
            table.warn_unused(f"{table.title(column.position)} may name the territories instead.")
    return shapes


def _outlines_and_tracks(table: ParsedTable) -> list[Shape]:
    """Split a table of points into its parts, and return each as a track or as closed outlines."""
    points_deg = _points_deg(table)
    labels = part_labels.label_of_each_point(table, points_deg)
    captions = table.layout.captions
    rows_after_captions = [row for row, index in enumerate(table.indices) if index in captions]
    all_are_tracks = _is_table_of_tracks(table)
    shapes = []
    rows_after_gaps = _rows_after_gaps(table)
    for part in split_rows(len(labels), {*label_changes(labels), *rows_after_captions}):
        label = labels[part.start]
        is_track = all_are_tracks or _names_track(table, label)
        kind: Literal["outline", "track"] = "track" if is_track else "outline"
        pieces = [part] if is_track else _split_into_rings(points_deg, part)
        for rows in pieces:
            shapes.append(Shape(kind, label, points_deg[rows], table.places[rows]))
            _warn_of_joined_gap(table, rows, rows_after_gaps)
    _warn_of_part_without_inside(table, shapes)
    _warn_of_ignored_countries(table)
    if not all_are_tracks and _may_be_boxes(table):
        table.warn(f"the numbers were read as {len(points_deg)} points. {POINTS.further_advice}")
    return shapes


def _warn_of_ignored_countries(table: ParsedTable) -> None:
    """Warn of a country's name beside the coordinates, unless it is the title of an outline."""
    has_outline = len(table.places) >= MIN_OUTLINE_POINTS
    for line in list(table.layout.prose):
        text = joined_text(line.cells)
        may_be_title = has_outline and line.number < min(table.row_numbers)
        if not may_be_title and text in shipped_names():
            table.use_prose(line)
            table.warn_unused(f"{quote(text)} was ignored. Give either countries or coordinates.")


def _may_be_boxes(table: ParsedTable) -> bool:
    """Tell whether a table of points looks like the edges or the opposite corners of boxes.

    These are the signs of a box:

    - a few rows of four numbers;
    - only two points, labelled with words such as "SW" and "NE", or "From" and "To";
    - only two points, given as one row of longitudes and one row of latitudes.
    """
    if table.block_count == 2:
        headers = list(filter(None, table.layout.headers))
        repeats_its_header = len(set(headers)) < len(headers)
        return len(table.layout.records) <= _MAX_ROWS_LIKE_BOXES and not repeats_its_header
    if len(table.places) != 2:
        return False
    labels = (cell for column in table.spare_columns() for cell in column.cells)
    has_words = any(sum(map(str.isalpha, label)) > 1 for label in labels if isinstance(label, str))
    return has_words or table.layout.row_word == "column"


def _points_deg(table: ParsedTable) -> Floats:
    """Return a row of longitude and latitude for each record."""
    return np.column_stack([table.numbers(LONGITUDE), table.numbers(LATITUDE)])


def _warn_of_joined_gap(table: ParsedTable, rows: slice, rows_after_gaps: list[int]) -> None:
    """Warn if the points of one shape have a blank row among them, with two or more each side."""
    inner_gaps = [row for row in rows_after_gaps if rows.start + 1 < row < rows.stop - 1]
    if inner_gaps:
        table.warn(
            f"the points before and after the gap at {table.places[inner_gaps[0]]} were "
            'joined. If they are separate parts, name each in a column "Part".'
        )


def _warn_of_part_without_inside(table: ParsedTable, shapes: Sequence[Shape]) -> None:
    """Warn of an outline of under three points, if it is one part among several."""
    outlines = (shape for shape in shapes if shape.kind == "outline")
    too_short = [shape for shape in outlines if len(shape.places) < MIN_OUTLINE_POINTS]
    if too_short and len(shapes) > 1:
        place = too_short[0].places[0]
        table.warn(f"the part at {place} has fewer than three points, so it encloses no area.")


def _is_table_of_tracks(table: ParsedTable) -> bool:
    """Tell whether the header or a title says that all the points form open lines."""
    coordinate_headers = [table.header(column).text for column in POINTS.default_order]
    if any("track" in words(text) for text in coordinate_headers):
        return True
    if table.layout.schema:
        return False
    for line in table.layout.prose:
        if _names_track(table, joined_text(line.cells)):
            table.use_prose(line)
            return True
    other_headers = [text for text in table.layout.headers if "track" in words(text)]
    if other_headers:
        _warn_of_track(table, other_headers[0])
    return bool(other_headers)


def _names_track(table: ParsedTable, text: str) -> bool:
    """Tell whether a title or a label has the word "track". Warn if it has other words too."""
    if "track" not in words(text):
        return False
    if not part_labels.is_key(text, "track"):
        _warn_of_track(table, text)
    return True


def _warn_of_track(table: ParsedTable, text: str) -> None:
    """Warn that the points were read as a track only because a longer text mentions one."""
    table.warn(
        f"the points were read as an open line, because {quote(text)} mentions a track. To "
        'confirm that, write only "Track". For an outline, remove that word.'
    )


def _rows_after_gaps(table: ParsedTable) -> list[int]:
    """Return the index of each point that follows a blank row. A double-spaced table has none."""
    numbers = table.row_numbers
    rows = [row for row in range(1, len(numbers)) if numbers[row] > numbers[row - 1] + 1]
    is_double_spaced = len(rows) == len(numbers) - 1
    return [] if is_double_spaced else rows


def _split_into_rings(points_deg: Floats, part: slice) -> list[slice]:
    """Split the rows of a part into rings. A ring ends when it has returned to its first point."""
    points = [tuple(point) for point in points_deg[part].tolist()]
    starts = [0]
    distinct_points = {points[0]}
    for row in range(1, len(points)):
        first_point = points[starts[-1]]
        has_closed = len(distinct_points) >= MIN_OUTLINE_POINTS and points[row - 1] == first_point
        if has_closed and points[row] != first_point:
            starts.append(row)
            distinct_points = set()
        distinct_points.add(points[row])
    rings = split_rows(len(points), set(starts))
    return [slice(part.start + ring.start, part.start + ring.stop) for ring in rings]
