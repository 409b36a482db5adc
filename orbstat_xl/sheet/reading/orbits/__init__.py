"""Reading a list of satellites: plain rows, planes, shells, TLEs, OMM tables and SNS filings.

`reader` reads the table into one row of `elements` for each plane. On the way, `shell_rows` expands
a row that stands for a whole shell, `repeated_satellites` drops duplicates, and `counts` finds the
satellites in each plane. `planes` then places those satellites.
"""

from orbstat_xl.sheet.reading.orbits.planes import PlaneList, SatelliteList, fill_planes
from orbstat_xl.sheet.reading.orbits.reader import (
    OTHER_FORMS,
    SATELLITES,
    holds_tle_lines,
    read_planes,
    read_satellites,
)

__all__ = [
    "OTHER_FORMS",
    "SATELLITES",
    "PlaneList",
    "SatelliteList",
    "fill_planes",
    "holds_tle_lines",
    "read_planes",
    "read_satellites",
]
