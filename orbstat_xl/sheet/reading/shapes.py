"""Reading rows of coordinates as the outlines, tracks or boxes that they list."""

import itertools
import re
from collections.abc import Sequence
from typing import Literal, NamedTuple

import numpy as np

from orbstat_xl.errors import WrongKind
from orbstat_xl.geometry.arrays import Floats
from orbstat_xl.itu.quantities import LATITUDE, LONGITUDE
from orbstat_xl.sheet.reading.cells import Cell, as_text, quote
from orbstat_xl.sheet.reading.grid import Grid, Reading
from orbstat_xl.sheet.reading.spellings import tokens, words
from orbstat_xl.sheet.reading.table.columns import LABEL, Column, Schema, TableKind, field_name
from orbstat_xl.sheet.reading.table.parsed import ParsedTable, header_names, read_table
from orbstat_xl.sheet.reading.table.row_types import joined_text

MAX_POINTS = 10_000
MAX_BOUNDARY_POINTS = 200_000

_POINTS_OF_AN_OUTLINE = 3

_LONGITUDE = Column(
    "longitude", LONGITUDE, "longitude", "x X λ", "geocentric", names_with_unit="east | west"
)
_LATITUDE = Column(
    "latitude", LATITUDE, "latitude", "y Y φ", "geocentric", names_with_unit="north | south"
)
_GIS_VERTICES = Schema(
    "a GIS program's table of vertices",
    signature=frozenset({"vertex_index", "vertex_part", "fid", "objectid", "point_x", "xcoord"}),
    fields=dict.fromkeys(("x", "point_x", "xcoord"), _LONGITUDE)
    | dict.fromkeys(("y", "point_y", "ycoord"), _LATITUDE),
    unused_fields=frozenset({"vertex_index", "vertex_part", "vertex_part_ring", "fid", "objectid"}),
    has_free_attributes=True,
)

POINTS = TableKind((_LONGITUDE, _LATITUDE), schemas=(_GIS_VERTICES,), has_parts=True)
NAMED_POINTS = TableKind((LABEL, _LONGITUDE, _LATITUDE))
BOXES = TableKind(
    (
        Column(
            "west", LONGITUDE, "west | min longitude", "xmin minx lonmin minlon", "longitude min"
        ),
        Column(
            "east", LONGITUDE, "east | max longitude", "xmax maxx lonmax maxlon", "longitude max"
        ),
        Column(
            "south", LATITUDE, "south | min latitude", "ymin miny latmin minlat", "latitude min"
        ),
        Column(
            "north", LATITUDE, "north | max latitude", "ymax maxy latmax maxlat", "latitude max"
        ),
    )
)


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
    """Read the parts of an area."""
    if header_names(grid, BOXES, BOXES.default_order):
        return read_table(name, grid, BOXES, _boxes, MAX_POINTS)
    return read_table(name, grid, POINTS, _outlines_and_tracks, MAX_POINTS)


def read_named_outlines(name: str, grid: Grid) -> Reading[list[Shape]]:
    """Read outlines that each end where the name changes, at a blank row, or where they close."""
    return read_table(name, grid, NAMED_POINTS, _named_outlines, MAX_BOUNDARY_POINTS)


def _boxes(table: ParsedTable) -> list[Shape]:
    rows_deg = np.column_stack([table.numbers(column) for column in BOXES.default_order])
    pairs = zip(rows_deg, table.places, strict=True)
    return [Shape("box", "", row[None], [place]) for row, place in pairs]


def _named_outlines(table: ParsedTable) -> list[Shape]:
    points, names = _points(table), _filled_down(table.cells(LABEL))
    if not names[0]:
        raise WrongKind(f"The name in {table.places[0]} of {table.name} is blank: fill it in.")
    shapes = [
        Shape("outline", names[ring.start], points[ring], table.places[ring])
        for part in _slices(len(names), {*_changes(names), *_after_blank_rows(table)})
        for ring in _rings(points, part)
    ]
    _warn_of_thin_parts(table, shapes)
    for column in table.spare_columns():
        runs = _changes(_filled_down(column.cells))
        if column.may_be_label and runs != _changes(names) and 2 * len(runs) < len(names):
            table.warn_unused(f"{table.title(column.position)} may name the territories instead.")
    return shapes


def _outlines_and_tracks(table: ParsedTable) -> list[Shape]:
    points = _points(table)
    labels = _part_labels(table, points)
    captions = [at for at, index in enumerate(table.indices) if index in table.layout.captions]
    all_are_tracks = _is_headed_track(table)
    gaps = _after_blank_rows(table)
    shapes = []
    for part in _slices(len(labels), {*_changes(labels), *captions}):
        label = labels[part.start]
        is_track = all_are_tracks or _names_track(table, label)
        kind: Literal["outline", "track"] = "track" if is_track else "outline"
        for rows in [part] if is_track else _rings(points, part):
            shapes.append(Shape(kind, label, points[rows], table.places[rows]))
            if joined := [gap for gap in gaps if rows.start + 1 < gap < rows.stop - 1]:
                table.warn(
                    f"the points before and after the gap at {table.places[joined[0]]} were "
                    'joined. If they are separate parts, name each in a column "Part".'
                )
    _warn_of_thin_parts(table, shapes)
    return shapes


def _points(table: ParsedTable) -> Floats:
    return np.column_stack([table.numbers(_LONGITUDE), table.numbers(_LATITUDE)])


def _warn_of_thin_parts(table: ParsedTable, shapes: Sequence[Shape]) -> None:
    """Warn of an outline that has no inside, if it is one part among several."""
    outlines = (shape for shape in shapes if shape.kind == "outline")
    thin = [shape for shape in outlines if len(shape.places) < _POINTS_OF_AN_OUTLINE]
    if thin and len(shapes) > 1:
        table.warn(f"the part at {thin[0].places[0]} has under three points, and so no inside.")


def _is_headed_track(table: ParsedTable) -> bool:
    """Tell whether the header or a title says that all the points form open lines."""
    own_headers = [table.header(column).text for column in POINTS.default_order]
    if any("track" in words(text) for text in own_headers):
        return True
    if table.layout.schema:
        return False
    for line in table.layout.prose:
        if _names_track(table, joined_text(line[1])):
            table.use_prose(line)
            return True
    mentions = [text for text in table.layout.headers if "track" in words(text)]
    if mentions:
        _warn_of_track(table, mentions[0])
    return bool(mentions)


def _names_track(table: ParsedTable, text: str) -> bool:
    """Tell whether a title or a label has the word "track". In a longer text, that is a warning."""
    if "track" not in words(text):
        return False
    if not _is_key(text, "track"):
        _warn_of_track(table, text)
    return True


def _warn_of_track(table: ParsedTable, text: str) -> None:
    table.warn(
        f"the points were read as an open line, because {quote(text)} mentions a track. To "
        'confirm that, write only "Track". For an outline, remove that word.'
    )


def _is_key(text: str, *meanings: str) -> bool:
    """Tell whether a text is wholly a key with one of these meanings, with an optional number."""
    said = [token.word for token in tokens(re.sub(r"[\d.]+", " ", text))]
    return bool(said) and set(said) <= set(meanings) and len(said) == len(set(said))


def _part_labels(table: ParsedTable, points: Floats) -> list[str]:
    """Return the name of each point's part, from the captions and from the columns of labels."""
    if table.layout.schema:
        return _gis_part_labels(table)
    captions = _filled_down([table.layout.captions.get(index) for index in table.indices])
    _warn_unless_clear_parts(table, "each line of text between the points", captions, points)
    columns = [captions]
    for column in table.spare_columns():
        if not column.may_be_label:
            continue
        labels, said = (
            _filled_down(column.cells),
            words(column.header) - {"name", "number", "filler"},
        )
        sizes = [len(list(run)) for _, run in itertools.groupby(labels)]
        has_blanks = None in column.cells
        mostly_in_runs = labels[0] and 2 * sum(size for size in sizes if size > 1) > len(labels)
        forms_outlines = not has_blanks or min(sizes) >= _POINTS_OF_AN_OUTLINE
        if said == {"part"} or said == {"area"} or (mostly_in_runs and forms_outlines):
            columns.append(labels)
            if len(sizes) > 1:
                table.use(column)
            if said != {"part"}:
                source = f"each new value in {table.title(column.position)}"
                _warn_unless_clear_parts(table, source, labels, points)
        elif not has_blanks and 2 * len(set(labels)) <= len(labels) and "point" not in said:
            table.warn(f"{table.title(column.position)} was taken to label points, and not parts.")
    return [" ".join(filter(None, labels)) for labels in zip(*columns, strict=True)]


def _gis_part_labels(table: ParsedTable) -> list[str]:
    """Return the part of each vertex in a GIS table. Any ring after the first is a hole."""
    fields = {field_name(column.header): column for column in table.spare_columns()}
    labels = [""] * len(table.places)
    for name, word in (("vertex_part", "part"), ("vertex_part_ring", "hole")):
        if column := fields.get(name):
            table.use(column)
            numbers = [as_text(cell) if cell else "0" for cell in column.cells]
            labels = [
                f"{label} {word} {number}".strip() if number != "0" or word == "part" else label
                for label, number in zip(labels, numbers, strict=True)
            ]
    return labels


def _warn_unless_clear_parts(
    table: ParsedTable, source: str, labels: list[str], points: Floats
) -> None:
    """Warn that labels split the points, unless they say "Part 2" or each part closes itself."""
    parts = _slices(len(labels), set(_changes(labels)))
    are_keys = all(_is_key(label, "part", "hole", "track") for label in set(labels) - {""})
    are_closed = all((points[part.start] == points[part.stop - 1]).all() for part in parts)
    if len(parts) > 1 and not are_keys and not are_closed:
        table.warn(
            f"{source} starts a new part, so there are {len(parts)}. To confirm that, name the "
            'parts in a column "Part". For one outline, remove those texts.'
        )


def _filled_down(cells: Sequence[Cell]) -> list[str]:
    """Return a label for each row. A blank cell repeats the label above it."""
    labels = [""]
    for cell in cells:
        labels.append(labels[-1] if cell is None else as_text(cell))
    return labels[1:]


def _changes(labels: list[str]) -> list[int]:
    """Return the rows whose label differs from the one above."""
    return [row for row in range(1, len(labels)) if labels[row] != labels[row - 1]]


def _after_blank_rows(table: ParsedTable) -> list[int]:
    """Return the points that follow a blank row. A table that is double-spaced has none."""
    numbers = [table.layout.records[index][0] for index in table.indices]
    gaps = [row for row in range(1, len(numbers)) if numbers[row] > numbers[row - 1] + 1]
    return gaps if len(gaps) < len(numbers) - 1 else []


def _slices(count: int, starts: set[int]) -> list[slice]:
    """Cut so many rows into slices, at these starts."""
    return [slice(*ends) for ends in itertools.pairwise(sorted({0, count, *starts}))]


def _rings(points: Floats, part: slice) -> list[slice]:
    """Cut a part into rings, after each return to the first point."""
    rows, starts = points[part].tolist(), [0]
    seen = {tuple(rows[0])}
    for row in range(1, len(rows)):
        has_closed = len(seen) >= _POINTS_OF_AN_OUTLINE and rows[row - 1] == rows[starts[-1]]
        if has_closed and rows[row] != rows[starts[-1]]:
            starts.append(row)
            seen = set()
        seen.add(tuple(rows[row]))
    rings = _slices(len(rows), set(starts))
    return [slice(part.start + ring.start, part.start + ring.stop) for ring in rings]
