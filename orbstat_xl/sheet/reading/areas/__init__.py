"""Reading an area or a footprint.

`reader` finds the form in which it is given, and builds the geometry. `coordinates` and
`part_labels` read rows of coordinates, and `countries` reads names. WKT, GeoJSON and .gxt text are
read in `formats/`.
"""

from orbstat_xl.sheet.reading.areas.coordinates import MAX_BOUNDARY_POINTS
from orbstat_xl.sheet.reading.areas.reader import (
    MAX_ROWS,
    OTHER_FORMS,
    describe_parts,
    describe_size,
    read_area,
    read_boundaries,
)

__all__ = [
    "MAX_BOUNDARY_POINTS",
    "MAX_ROWS",
    "OTHER_FORMS",
    "describe_parts",
    "describe_size",
    "read_area",
    "read_boundaries",
]
