"""The declarations of the worksheet functions for M.1187, and for the areas that it takes."""

from operator import attrgetter

from orbstat_xl.itu import m1187
from orbstat_xl.itu.m1187 import region
from orbstat_xl.itu.quantities import ANGLE, LATITUDE, LONGITUDE, VISIBLE_ELEVATION, Quantity
from orbstat_xl.sheet import tables
from orbstat_xl.sheet.arguments import Number, Text, output
from orbstat_xl.sheet.cache import cached
from orbstat_xl.sheet.declaration import ROW_AND_COLUMN, Example, Function, Mode
from orbstat_xl.sheet.functions.basics import SATELLITE_ALTITUDE
from orbstat_xl.sheet.reading import areas
from orbstat_xl.sheet.reading.formats import beams
from orbstat_xl.sheet.wiring import compose, select_output
from orbstat_xl.sheet.wording.m1187 import administration_rows, outline_warning

TITLE = "M.1187: the region affected by an MSS network"

_AREA = tables.area("area", "The active sub-satellite area, or the service area")
_ANY_AREA = tables.area("area", "An area or a footprint")
_POINTS = Number("points", "Number of points to return", region.POINTS, default=360)
_SERVICE_ELEVATION = Number(
    "service_elevation_deg",
    "Minimum elevation of the service. If it is given, area is the service area",
    VISIBLE_ELEVATION,
    if_blank="area is the sub-satellite area",
)
_GXT_EXAMPLE = ["[C1]", "gain=-3", "p1=0;0", "p2=20;0", "p3=0;10", "p4=0;0"]

_CACHED_RESULTS = 16
"""A form asks about one or two areas. Each result is a table, so only a few are kept."""

_chart = cached(region.region_chart, size=_CACHED_RESULTS)
_administrations = cached(m1187.affected_administrations, size=_CACHED_RESULTS)
_contour = cached(beams.contour_rows, size=_CACHED_RESULTS)

FUNCTIONS = (
    Function(
        "AFFECTED_DIST",
        "Distance D from the sub-satellite area to the edge of the affected region, in km.",
        "M.1187-1 equations 1 and 2",
        (
            SATELLITE_ALTITUDE,
            output({"km": "D (equation 2)", "deg": "β (equation 1)"}),
            Number(
                "min_elevation_deg",
                "Elevation of the satellite at the edge of the region",
                VISIBLE_ELEVATION,
                default=0,
            ),
        ),
        select_output(region.region_margin, {"km": "distance_km", "deg": "angle_deg"}),
        Example((780,), 3000.0, 5, "§ 2.2, which rounds it"),
    ),
    Function(
        "AFFECTED_REGION",
        "Outline of the affected region, as rows of longitude and latitude. If it has several "
        "outlines, they follow each other.",
        "M.1187-1 § 2.1",
        (_AREA, SATELLITE_ALTITUDE, _POINTS, *ROW_AND_COLUMN, _SERVICE_ELEVATION),
        compose(_chart, attrgetter("rows_deg")),
        Example(([[0, 90]], 6367), 30.0, 1e-9, "closed form: 90° − acos(1/2)", (1, 2)),
        Mode.ROWS,
        compose(_chart, outline_warning),
    ),
    Function(
        "IN_AFFECTED",
        "Whether a place lies in the affected region: TRUE or FALSE.",
        "M.1187-1 § 2.1",
        (
            Number("lat_deg", "Latitude of the place", LATITUDE),
            Number("lon_deg", "Longitude of the place, east positive", LONGITUDE),
            _AREA,
            SATELLITE_ALTITUDE,
            _SERVICE_ELEVATION,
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
            SATELLITE_ALTITUDE,
            tables.boundaries("boundaries", "Your own boundaries", if_blank="Natural Earth's"),
            *ROW_AND_COLUMN,
            _SERVICE_ELEVATION,
        ),
        compose(_administrations, administration_rows),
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
            *ROW_AND_COLUMN,
        ),
        m1187.subsatellite_rectangle,
        Example((0, 0, 1140, 1625), -5.129354, 1e-6, "closed form: 570/6367 radians", (1, 1)),
        Mode.ROWS,
    ),
    Function(
        "AREA_OUTLINE",
        "Points evenly spaced along all the edges of an area or a footprint, as rows of "
        "longitude and latitude, for a chart of dots.",
        "orbstat_xl",
        (_ANY_AREA, _POINTS, *ROW_AND_COLUMN),
        cached(region.area_outline, size=_CACHED_RESULTS),
        Example(([[0, 60], [180, 60]], 4), 90.0, 1e-6, "closed form: over the pole", (2, 2)),
        Mode.ROWS,
    ),
    Function(
        "AREA_SIZE",
        "Size of an area or a footprint as it was read, in km² on the sphere of 6367 km.",
        "orbstat_xl",
        (_ANY_AREA,),
        m1187.area_size_km2,
        Example(([[0, 0], [90, 0], [0, 90]],), 63_678_024, 1, "closed form: an octant"),
    ),
    Function(
        "GXT_CONTOUR",
        "The area inside one gain contour of a .gxt file, as rows of part, longitude and latitude. "
        "Use it as any area or footprint.",
        "orbstat_xl",
        (
            tables.TableArgument(
                "gxt",
                "A GIMS file",
                reader=beams.read_beams,
                max_rows=areas.MAX_ROWS,
                other_forms="the whole text of a .gxt file, in one column",
            ),
            Number("gain_db", "Level of one of the file's contours", Quantity("dB", -1000, 1000)),
            Text(
                "beam",
                "The beam_id, followed by E (emission) or R (reception) if needed",
                if_blank="the only beam",
            ),
            *ROW_AND_COLUMN,
        ),
        compose(_contour, attrgetter("value")),
        Example(([[line] for line in _GXT_EXAMPLE], -3), 20.0, 1e-9, "its second point", (2, 2)),
        Mode.ROWS,
        messages=compose(_contour, attrgetter("messages")),
    ),
)
