"""Rows of coordinates, as the outlines, tracks or boxes that they list."""

from typing import Literal, NamedTuple

from orbstat_xl.geometry.arrays import Floats
from orbstat_xl.itu.quantities import LATITUDE, LONGITUDE
from orbstat_xl.sheet.reading.grid import Grid, Reading
from orbstat_xl.sheet.reading.layout import Column, find_records
from orbstat_xl.sheet.reading.tables import table_data

POINT = (
    Column("longitude", LONGITUDE, r"\blo?ng|\blon|^x$|länge|долгот|经|經|طول"),
    Column("latitude", LATITUDE, r"\blat|^y$|breite|широт|纬|緯|عرض"),
)
NAMED_POINT = (Column("name", None, r"nom|name|countr|admin|pays|país|symbol|名|стран"), *POINT)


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
    table = table_data(name, POINT, find_records(name, POINT, grid))
    return Reading([Shape("outline", "", table.numbers, table.places)])


def read_named_outlines(name: str, grid: Grid) -> Reading[list[Shape]]:
    """An outline ends where the name changes, at a blank row, or back at its own first point."""
    table = table_data(name, NAMED_POINT, find_records(name, NAMED_POINT, grid))
    starts, points = [0], table.numbers.tolist()
    for index in range(1, len(points)):
        closed = index - starts[-1] > 3 and points[index - 1] == points[starts[-1]]
        apart = table.lines[index] != table.lines[index - 1] + 1
        if closed or apart or table.labels[index] != table.labels[index - 1]:
            starts.append(index)
    rings = map(slice, starts, [*starts[1:], None])
    return Reading(
        [Shape("outline", table.labels[r.start], table.numbers[r], table.places[r]) for r in rings]
    )
