"""Rows of coordinates, as the outlines, tracks or boxes that they list."""

import itertools
from typing import Literal, NamedTuple

import numpy as np

from orbstat_xl.errors import WrongKind
from orbstat_xl.geometry.arrays import Floats
from orbstat_xl.itu.quantities import LATITUDE, LONGITUDE
from orbstat_xl.sheet.reading.cells import Cell, as_text
from orbstat_xl.sheet.reading.grid import Grid, Reading
from orbstat_xl.sheet.reading.headers import LABEL, Column
from orbstat_xl.sheet.reading.layout import Form
from orbstat_xl.sheet.reading.spellings import words
from orbstat_xl.sheet.reading.tables import Table, read_table

POINT = (
    Column("longitude", LONGITUDE, "longitude", "x X λ", "geocentric"),
    Column("latitude", LATITUDE, "latitude", "y Y φ", "geocentric"),
)
NAMED_POINT = (LABEL, *POINT)
BOX = (
    Column("west", LONGITUDE, "west | min longitude", "xmin minx lonmin minlon", "longitude min"),
    Column("east", LONGITUDE, "east | max longitude", "xmax maxx lonmax maxlon", "longitude max"),
    Column("south", LATITUDE, "south | min latitude", "ymin miny latmin minlat", "latitude min"),
    Column("north", LATITUDE, "north | max latitude", "ymax maxy latmax maxlat", "latitude max"),
)


class Shape(NamedTuple):
    """One part of an area, as it was typed. No geometry has been checked."""

    kind: Literal["outline", "track", "box"]
    label: str
    """The part's name, if it has one."""
    rows_deg: Floats
    """Rows of longitude and latitude. A box has one row: west, east, south, north."""
    places: list[str]
    """Where each row stands in the range, as messages name it: "row 7"."""


def read_shapes(name: str, grid: Grid) -> Reading[list[Shape]]:
    """The parts of an area."""
    return read_table(name, grid, [Form(BOX), Form(POINT, has_parts=True)], _shapes)


def read_named_outlines(name: str, grid: Grid) -> Reading[list[Shape]]:
    """An outline ends where the name changes, at a blank row, or back at its own first point."""
    return read_table(name, grid, [Form(NAMED_POINT)], _named_outlines)


def _named_outlines(table: Table) -> list[Shape]:
    points, names = _points(table), _filled_down(table.cells(LABEL))
    if not names[0]:
        raise WrongKind(f"The name in {table.places[0]} of {table.name} is blank: fill it in.")
    return [
        Shape("outline", names[ring.start], points[ring], table.places[ring])
        for part in _cut(len(names), {*_changes(names), *_gaps(table)})
        for ring in _rings(points, part)
    ]


def _shapes(table: Table) -> list[Shape]:
    if table.has(*BOX):
        return _boxes(table)
    points, names = _points(table), _part_names(table)
    captions = [at for at, index in enumerate(table.indices) if index in table.layout.captions]
    is_track, gaps, shapes = "track" in table.words, _gaps(table), []
    for part in _cut(len(names), {*_changes(names), *captions}):
        label = names[part.start]
        kind: Literal["outline", "track"] = "outline"
        if is_track or "track" in words(label):
            kind = "track"
        for ring in [part] if kind == "track" else _rings(points, part):
            shapes.append(Shape(kind, label, points[ring], table.places[ring]))
            if joined := [at for at in gaps if ring.start + 1 < at < ring.stop - 1]:
                table.note(
                    f"the points before and after the gap at {table.places[joined[0]]} are joined: "
                    "if they are separate parts, name each in a first column."
                )
    thin = [each for each in shapes if each.kind == "outline" and len(each.places) < 3]
    if thin and len(shapes) > 1:
        table.note(f"the part at {thin[0].places[0]} has under three points, and so no inside.")
    return shapes


def _boxes(table: Table) -> list[Shape]:
    rows = np.column_stack([table.numbers(column) for column in BOX])
    return [Shape("box", "", row[None], [at]) for row, at in zip(rows, table.places, strict=True)]


def _points(table: Table) -> Floats:
    return np.column_stack([table.numbers(column) for column in POINT])


def _filled_down(cells: list[Cell]) -> list[str]:
    """A name may stand on its first row alone."""
    names = [""]
    for cell in cells:
        names.append(names[-1] if cell is None else as_text(cell))
    return names[1:]


def _part_names(table: Table) -> list[str]:
    """Each point's part. Labels name parts if their rows run on, and otherwise points."""
    columns = [_filled_down([table.layout.captions.get(at) for at in table.indices])]
    for column in (each for each in table.spare() if each.may_label):
        names, said = _filled_down(column.cells), words(column.header) - {"name", "number"}
        sizes = [len([*run]) for _, run in itertools.groupby(names)]
        sparse = None in column.cells
        runs_on = 2 * sum(size for size in sizes if size > 1) > len(names) and names[0]
        if said - {"filler"} == {"part"} or (runs_on and (not sparse or min(sizes) > 2)):
            columns.append(names)
            if sizes[1:]:
                table.use(column)
            if sizes[1:] and "part" not in said and (sparse or type(column.cells[0]) is float):
                table.note(f"each new value in {table.title(column.position)} starts a new part.")
        elif not sparse and 2 * len(set(names)) <= len(names) and "point" not in said:
            table.note(f"{table.title(column.position)} is taken to label points, not parts.")
    return [" ".join(filter(None, names)) for names in zip(*columns, strict=True)]


def _changes(names: list[str]) -> list[int]:
    return [at for at in range(1, len(names)) if names[at] != names[at - 1]]


def _gaps(table: Table) -> list[int]:
    """The points that follow a blank row. There are none in a table that is double-spaced."""
    numbers = [table.layout.records[index][0] for index in table.indices]
    gaps = [at for at in range(1, len(numbers)) if numbers[at] > numbers[at - 1] + 1]
    return gaps if len(gaps) < len(numbers) - 1 else []


def _cut(count: int, starts: set[int]) -> list[slice]:
    return [slice(*ends) for ends in itertools.pairwise(sorted({0, count, *starts}))]


def _rings(points: Floats, part: slice) -> list[slice]:
    """The part, cut after each return to the first point."""
    rows, starts = points[part].tolist(), [0]
    seen = {tuple(rows[0])}
    for at in range(1, len(rows)):
        if len(seen) > 2 and rows[at - 1] == rows[starts[-1]] != rows[at]:
            starts.append(at)
            seen = set()
        seen.add(tuple(rows[at]))
    return [slice(part.start + x.start, part.start + x.stop) for x in _cut(len(rows), {*starts})]
