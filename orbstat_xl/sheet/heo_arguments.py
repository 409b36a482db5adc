"""The arguments and outputs that the declarations of S.1713 and of Article 22 share."""

from collections.abc import Callable
from dataclasses import replace
from typing import TypeVar

from orbstat_xl.itu import s1713
from orbstat_xl.itu.quantities import (
    ALTITUDE,
    ANGLE,
    LONGITUDE,
    RANGE,
    VISIBLE_ELEVATION,
)
from orbstat_xl.itu.s1713 import ground_track, heo
from orbstat_xl.itu.s1713.view import MIN_ELEVATION_DEG
from orbstat_xl.sheet.arguments import Measure, Number, Word, output
from orbstat_xl.sheet.cache import cached
from orbstat_xl.sheet.functions.basics import INCLINATION_OF_ORBIT
from orbstat_xl.sheet.wiring import compose, select_output

_R = TypeVar("_R")
Outputs = dict[str, tuple[str, str]]
"""For each `output` word: the attribute of the result, and its meaning."""

SEARCHES_PER_CALL = 10_000


def nested(attribute: str, outputs: Outputs) -> Outputs:
    """Return the same outputs, for a result that holds their values under `attribute`."""
    return {word: (f"{attribute}.{path}", text) for word, (path, text) in outputs.items()}


def output_argument(outputs: Outputs) -> Word:
    """Return the `output` argument that offers these outputs. The first is the default."""
    return output({word: text for word, (_, text) in outputs.items()})


def pick_output(method: Callable[..., object], outputs: Outputs) -> Callable[..., object]:
    """Return a `compute` that calls `method`, and gives the part that `output` names."""
    return select_output(method, {word: path for word, (path, _) in outputs.items()})


def cached_search(method: Callable[..., _R]) -> Callable[..., _R]:
    """Return `method` with its orbit built from the arguments, and its results cached."""
    return cached(compose(s1713.heo_orbit, method))


GEOMETRY_OUTPUTS = {
    "angle": ("angle_deg", "The separation angle, degrees"),
    "es_lat": ("es_lat_deg", "Latitude of the earth station"),
    "es_lon": ("es_lon_deg", "Longitude of the earth station"),
    "gso_lon": ("gso_lon_deg", "Longitude of the GSO satellite"),
    "heo_lat": ("heo_lat_deg", "Latitude of the HEO satellite"),
    "heo_lon": ("heo_lon_deg", "Longitude of the HEO satellite"),
    "heo_altitude": ("heo_altitude_km", "Altitude of the HEO satellite, km"),
    "range": ("range_km", "Distance from the station to the HEO satellite, km"),
    "hours": ("hours", "Time after the apogee, negative before it"),
    "true_anomaly": ("true_anomaly_deg", "True anomaly, 180° at the apogee"),
}
LINK_OUTPUTS = nested("geometry", GEOMETRY_OUTPUTS) | {
    "gain": ("gain_dbi", "Gain of the station towards the HEO satellite, dBi")
}
ARC_WORDS = {
    "deg": "Angle from the apogee, at the Earth's centre",
    "h": "Hours from the apogee, with or without a sign",
    "km": "Altitude of the start",
}
APOGEE = Number("apogee_km", "Altitude of the apogee", ALTITUDE)
PERIGEE = Number("perigee_km", "Altitude of the perigee", ALTITUDE)
ORBIT = (APOGEE, PERIGEE, INCLINATION_OF_ORBIT)
APOGEE_LON = Number("apogee_lon_deg", "Longitude of the apogee, east positive", LONGITUDE)
GSO_LON = Number("gso_lon_deg", "Longitude of the GSO satellite, east positive", LONGITUDE)
ECCENTRICITY = Number(
    "eccentricity", "Filed eccentricity", heo.ECCENTRICITY, if_blank="derived from the altitudes"
)
MIN_ELEVATION = Number(
    "min_elevation_deg",
    "Minimum elevation of the GSO satellite",
    VISIBLE_ELEVATION,
    default=MIN_ELEVATION_DEG,
)
ARC_UNIT = Word("arc_unit", "How arc_start is given", ARC_WORDS)
HEO_RANGE = Number("range_km", "Distance from the station to the HEO satellite", RANGE)
ARG_PERIGEE = Number(
    "arg_perigee_deg",
    "Argument of perigee (270 puts the apogee farthest north, and 90 farthest south)",
    ANGLE,
    default=heo.NORTHERN_APOGEE_DEG,
)
ACTIVE_HOURS = Number("active_hours", "Total duration of the active arc", heo.ACTIVE_HOURS)
START_HOURS = Number(
    "start_hours",
    "Start of the active arc after the apogee, negative before it",
    heo.HOURS,
    if_blank="−active_hours/2",
)
ARC_END = Measure(
    "arc_end",
    "End of the active arc, after the apogee",
    ARC_UNIT,
    heo.ARC_START,
    if_blank="symmetrical to its start",
)
APOGEES = Word("apogees", "Which apogees are active", ground_track.APOGEE_CHOICES)
ANNEX_3_OPTIONS = (replace(APOGEE_LON, default=0), ECCENTRICITY, MIN_ELEVATION)


def arc_arguments(unit: Word) -> tuple[Measure, Word]:
    """Return the arguments `arc_start` and `arc_unit`."""
    return Measure("arc_start", "Start of the active arc", unit, heo.ARC_START), unit
