"""M.1187: the region affected by an MSS network."""

from collections.abc import Sequence
from typing import Any

import numpy as np

from orbstat_xl.errors import NoAnswer
from orbstat_xl.geometry.arrays import Floats
from orbstat_xl.geometry.offset import points_on_outline
from orbstat_xl.geometry.polygon import Polygon
from orbstat_xl.geometry.sphere import to_lon_lat_rows
from orbstat_xl.itu import m1187
from orbstat_xl.itu.m1187 import region
from orbstat_xl.itu.quantities import ANGLE, LATITUDE, LONGITUDE, VISIBLE_ELEVATION
from orbstat_xl.sheet import tables
from orbstat_xl.sheet.arguments import Number, output
from orbstat_xl.sheet.cache import cached
from orbstat_xl.sheet.declaration import ONE_CELL, Example, Function, Mode
from orbstat_xl.sheet.functions.basics import SATELLITE_HEIGHT

TITLE = "M.1187: the region affected by an MSS network"


_HEADER = ("ITU symbol", "Name", "Distance (km)", "Margin (km)", "Nearest territory")
_AREA = tables.area("area", "The active sub-satellite area, a track or one point")
_POINTS = Number("points", "How many points to give", region.POINTS, default=360)

_outlines = cached(m1187.region_outlines, size=16)
_administrations = cached(m1187.affected_administrations, size=16)


def _region(**given: Any) -> Floats:
    loops = _outlines(**given)
    if not loops:
        raise NoAnswer("The region covers the whole Earth, so it has no outline: check area.")
    return loops[0]


def _warn_of_gaps(**given: Any) -> str | None:
    if len(_outlines(**given)) == 1:
        return None
    return (
        "the region has more than one outline, because it encloses a gap, and this is the longest: "
        "use IN_AFFECTED for a place."
    )


def _admins(**given: Any) -> Sequence[Sequence[Any]]:
    return [_HEADER, *_administrations(**given)]


def _area_outline(area: Polygon, points: float) -> Floats:
    return to_lon_lat_rows(points_on_outline(area, int(points)))


def _distance(output: str, **given: Any) -> Floats:
    method = m1187.affected_distance_km if output == "km" else m1187.affected_angle_deg
    return np.asarray(method(**given))


FUNCTIONS = (
    Function(
        "AFFECTED_DIST",
        "Distance D from the sub-satellite area to the edge of the affected region, in km.",
        "M.1187-1 equations 1 and 2",
        (
            SATELLITE_HEIGHT,
            output({"km": "D (equation 2)", "deg": "β (equation 1)"}),
            Number("min_elevation_deg", "Elevation at the edge", VISIBLE_ELEVATION, default=0),
        ),
        _distance,
        Example((780,), 3000.0, 5, "§ 2.2, which rounds it"),
    ),
    Function(
        "AFFECTED_REGION",
        "Outline of the affected region, as rows of longitude and latitude.",
        "M.1187-1 § 2.1",
        (_AREA, SATELLITE_HEIGHT, _POINTS, *ONE_CELL),
        _region,
        Example(([[0, 90]], 6367), 30.0, 1e-9, "closed form: 90° − acos(1/2)", (1, 2)),
        Mode.ROWS,
        _warn_of_gaps,
    ),
    Function(
        "IN_AFFECTED",
        "Whether a place lies in the affected region: TRUE or FALSE.",
        "M.1187-1 § 2.1",
        (
            Number("lat_deg", "Latitude of the place", LATITUDE),
            Number("lon_deg", "Longitude of the place, east positive", LONGITUDE),
            _AREA,
            SATELLITE_HEIGHT,
        ),
        m1187.in_affected_region,
        Example((27, 30, [[0, 0], [60, 0]], 780), True, 0, "§ 2.2: β is just over 27°"),
    ),
    Function(
        "AFFECTED_ADMINS",
        "The administrations in the affected region, nearest first, under a header row: ITU "
        "symbol, name, distance from the area (km), margin to D (km), nearest territory.",
        "M.1187-1, recommends 2",
        (
            _AREA,
            SATELLITE_HEIGHT,
            tables.boundaries("boundaries", "Your own boundaries", if_blank="Natural Earth's"),
            *ONE_CELL,
        ),
        _admins,
        Example(([[11.25, 43.77]], 780), "I", 0, "Florence is in Italy", (2, 1)),
        Mode.ROWS,
    ),
    Function(
        "SUBSAT_RECT",
        "Corners of a sub-satellite area with a given centre and size, as rows of longitude and "
        "latitude.",
        "M.1187-1 § 2.2",
        (
            Number("lat_deg", "Latitude of the centre", LATITUDE),
            Number("lon_deg", "Longitude of the centre, east positive", LONGITUDE),
            Number("width_km", "Width through the centre", region.SIDE),
            Number("length_km", "Length through the centre", region.SIDE),
            Number("bearing_deg", "Direction of the length, from north", ANGLE, default=0),
            *ONE_CELL,
        ),
        m1187.subsatellite_rectangle,
        Example((0, 0, 1140, 1625), -5.129354, 1e-6, "closed form: 570/6367 radians", (1, 1)),
        Mode.ROWS,
    ),
    Function(
        "AREA_OUTLINE",
        "Points evenly spaced along the great-circle edges of an area or a footprint, as rows of "
        "longitude and latitude, for a chart.",
        "orbstat_xl",
        (tables.area("area", "An area or a footprint"), _POINTS, *ONE_CELL),
        cached(_area_outline, size=16),
        Example(([[0, 60], [180, 60]], 4), 90.0, 1e-6, "closed form: over the pole", (2, 2)),
        Mode.ROWS,
    ),
)
