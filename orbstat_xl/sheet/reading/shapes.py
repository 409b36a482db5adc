"""The kinds of table that give an area by its coordinates, and their columns."""

from orbstat_xl.itu import quantities
from orbstat_xl.sheet.reading.table.columns import LABEL, Column, Schema, TableKind

LONGITUDE = Column(
    "longitude",
    quantities.LONGITUDE,
    "longitude",
    "x X λ L Д",
    "geocentric station",
    names_with_unit="east | west",
)
LATITUDE = Column(
    "latitude",
    quantities.LATITUDE,
    "latitude",
    "y Y φ B Ш",
    "geocentric station",
    names_with_unit="north | south",
)
_GIS_VERTICES = Schema(
    "a GIS program's table of vertices",
    signature=frozenset({"vertex_index", "vertex_part", "fid", "objectid", "point_x", "xcoord"}),
    fields=dict.fromkeys(("x", "point_x", "xcoord"), LONGITUDE)
    | dict.fromkeys(("y", "point_y", "ycoord"), LATITUDE),
    unused_fields=frozenset({"vertex_index", "vertex_part", "vertex_part_ring", "fid", "objectid"}),
    has_free_attributes=True,
)


def _edge(name: str, quantity: quantities.Quantity, words: str, symbols: str) -> Column:
    """Declare one edge of a box. It is named by its direction, or by `words`: "min longitude"."""
    return Column(name, quantity, f"{name} | {words}", symbols, qualifiers=words)


POINTS = TableKind(
    (LONGITUDE, LATITUDE),
    schemas=(_GIS_VERTICES,),
    has_parts=True,
    further_advice='For a box, head four columns "West", "East", "South" and "North".',
)
"""The points of outlines or of tracks."""

NAMED_POINTS = TableKind((LABEL, LONGITUDE, LATITUDE))
"""The points of the user's own boundaries, each with the name of its territory."""

BOXES = TableKind(
    (
        _edge("west", quantities.LONGITUDE, "min longitude", "xmin minx lonmin minlon left"),
        _edge("east", quantities.LONGITUDE, "max longitude", "xmax maxx lonmax maxlon right"),
        _edge("south", quantities.LATITUDE, "min latitude", "ymin miny latmin minlat bottom"),
        _edge("north", quantities.LATITUDE, "max latitude", "ymax maxy latmax maxlat top"),
    )
)
"""Boxes between two meridians and two parallels, with one row for each box."""
