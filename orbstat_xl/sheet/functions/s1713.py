"""S.1713: the separation between a HEO satellite and the GSO."""

import functools
from collections.abc import Callable
from dataclasses import replace
from typing import Any

import numpy as np

from orbstat_xl.geometry import sphere
from orbstat_xl.geometry.arrays import Values
from orbstat_xl.geometry.polygon import Polygon
from orbstat_xl.itu import s1713
from orbstat_xl.itu.basics import EARTH_RADIUS_KM
from orbstat_xl.itu.quantities import (
    ALTITUDE,
    EIRP_DENSITY,
    FREQUENCY,
    GAIN,
    LATITUDE,
    LONGITUDE,
    RANGE,
    VISIBLE_ELEVATION,
)
from orbstat_xl.itu.s1713 import annex2, annex5, heo, stations
from orbstat_xl.sheet import tables
from orbstat_xl.sheet.arguments import Measure, Number, Word, output
from orbstat_xl.sheet.cache import cached
from orbstat_xl.sheet.declaration import Example, Function, Mode
from orbstat_xl.sheet.functions.antennas import ANY_FREQUENCY, DISH
from orbstat_xl.sheet.functions.basics import INCLINATION_OF_ORBIT

TITLE = "S.1713: separation between a HEO satellite and the GSO"

_SEARCHES_PER_CALL = 10_000
_NOTABLE_DEG = 0.001

_GEOMETRY_WORDS = {
    "angle": "The separation angle, degrees",
    "es_lat": "Latitude of the earth station",
    "es_lon": "Longitude of the earth station",
    "gso_lon": "Longitude of the GSO satellite",
    "heo_lat": "Latitude of the HEO satellite",
    "heo_lon": "Longitude of the HEO satellite",
    "heo_altitude": "Height of the HEO satellite, km",
    "range": "Distance from the station to the HEO satellite, km",
    "hours": "Time after the apogee, negative before it",
    "true_anomaly": "True anomaly, 180° at the apogee",
}
_POSITION_WORDS = {
    "lat": "Latitude",
    "lon": "Longitude",
    "altitude": "Height, km",
    "true_anomaly": _GEOMETRY_WORDS["true_anomaly"],
}
_ARC_WORDS = {
    "deg": "Angle from the apogee, at the Earth's centre",
    "h": "Hours from the apogee, either sign",
    "km": "Height of the start",
}

_APOGEE = Number("apogee_km", "Height of the apogee", ALTITUDE)
_PERIGEE = Number("perigee_km", "Height of the perigee", ALTITUDE)
_ORBIT = (_APOGEE, _PERIGEE, INCLINATION_OF_ORBIT)
_APOGEE_LON = Number("apogee_lon_deg", "Longitude of the apogee, east positive", LONGITUDE)
_GSO_LON = Number("gso_lon_deg", "Longitude of the GSO satellite, east positive", LONGITUDE)
_HOURS = Number("hours", "Time after the apogee, negative before it", heo.HOURS)
_ECCENTRICITY = Number(
    "eccentricity", "Filed eccentricity", heo.ECCENTRICITY, if_blank="derived from the heights"
)
_MIN_ELEVATION = Number(
    "min_elevation_deg",
    "Least elevation of the GSO link",
    VISIBLE_ELEVATION,
    default=stations.MIN_ELEVATION_DEG,
)
_ARC_UNIT = Word("arc_unit", "How arc_start is given", _ARC_WORDS)
_EIRP = Number("eirp_dbw_hz", "E.i.r.p. density of the HEO satellite", EIRP_DENSITY)
_NOISE = Number("noise_temp_k", "Noise temperature of the GSO link", annex2.NOISE_TEMPERATURE)
_ANNEX_3_OPTIONS = (replace(_APOGEE_LON, default=0), _ECCENTRICITY, _MIN_ELEVATION)
_ANNEX_5_OPTIONS = (
    output(_GEOMETRY_WORDS),
    tables.area("footprint", "Outline of the GSO satellite's beam", if_blank="a global beam"),
    _ECCENTRICITY,
    _MIN_ELEVATION,
)


def _arc(unit: Word) -> tuple[Measure, Word]:
    return Measure("arc_start", "Start of the active arc", unit, heo.ARC_START), unit


def _on_orbit(method: Callable[..., Any]) -> Callable[..., Any]:
    """A method of an orbit, taking the orbit's own arguments in its place."""

    @functools.wraps(method)
    def solve(
        apogee_km: Values,
        perigee_km: Values,
        eccentricity: Values | None,
        inclination_deg: Values = 0.0,
        apogee_lon_deg: Values = 0.0,
        **rest: Any,
    ) -> Any:
        orbit = s1713.heo_orbit(
            apogee_km, perigee_km, inclination_deg, apogee_lon_deg, eccentricity
        )
        return method(orbit, **rest)

    return solve


_at_arc_start = cached(_on_orbit(s1713.min_separation))
_over_arc = cached(_on_orbit(s1713.min_separation_over_arc))
_to_gso = cached(_on_orbit(s1713.min_separation_to_gso))
_to_gso_at = cached(_on_orbit(s1713.min_separation_to_gso_at))
_worst_noise = cached(_on_orbit(s1713.max_delta_t))
_position = _on_orbit(s1713.Heo.position)


def _pick(found: s1713.Separation, word: str) -> Values:
    return dict(zip(_GEOMETRY_WORDS, found, strict=True))[word]


def _minsep_heo(output: str, **given: Any) -> Values:
    if output == "arc_angle":
        return _pick(_over_arc(**given), "angle")
    return _pick(_at_arc_start(**given), output)


def _warn_of_lesser_angle(output: str, **given: Any) -> str | None:
    if output == "arc_angle":
        return None
    least = _over_arc(**given)
    if least.angle_deg > _at_arc_start(**given).angle_deg - _NOTABLE_DEG:
        return None
    return (
        f"the least angle of the active arc is not at its start, but {least.angle_deg:.3f}° at "
        f'{180 - least.true_anomaly_deg:.1f}° from the apogee: use the output "arc_angle".'
    )


def _warn_of_vast_footprint(footprint: Polygon | None, **_: Any) -> str | None:
    if footprint is None or footprint.area_sr < 0.45 * 4 * np.pi:
        return None
    return (
        "footprint splits the Earth nearly in half, and the smaller part is taken as the beam: "
        "check that this is meant, or leave it blank for a global beam."
    )


def _warn_of_hidden_satellite(**at: float) -> str | None:
    station = sphere.from_lat_lon(at["es_lat_deg"], at["es_lon_deg"])
    radius_km = EARTH_RADIUS_KM + at["sat_altitude_km"]
    for name, vector_km in (
        ("GSO", stations.gso_vector_km(at["gso_lon_deg"])),
        ("non-GSO", sphere.from_lat_lon(at["sat_lat_deg"], at["sat_lon_deg"], radius_km)),
    ):
        if sphere.dot(station, vector_km) < EARTH_RADIUS_KM - 0.001:
            return f"the {name} satellite is below this station's horizon: check the coordinates."
    return None


def _delta_t_max(output: str, **given: Any) -> Values:
    worst: annex2.WorstNoise = _worst_noise(**given)
    return worst.delta_t_percent if output == "delta_t" else _pick(worst.geometry, output)


FUNCTIONS = (
    Function(
        "MINSEP_HEO",
        "Least angle between a HEO satellite at the start of its active arc and the GSO, over all "
        "earth stations and GSO longitudes, in degrees.",
        "S.1713-1 Annexes 1 and 3",
        (
            *_ORBIT,
            *_arc(replace(_ARC_UNIT, default="deg")),
            output(_GEOMETRY_WORDS | {"arc_angle": "The least angle anywhere on the active arc"}),
            *_ANNEX_3_OPTIONS,
        ),
        _minsep_heo,
        Example(
            (35970, 4500, 50, 35, "deg", "angle", -150, 0.59),
            39.78,
            0.01,
            "Table 1, system 1, row 10",
        ),
        Mode.EACH,
        _warn_of_lesser_angle,
        _SEARCHES_PER_CALL,
    ),
    Function(
        "MINSEP_GSO",
        "Least angle between a HEO satellite and one GSO satellite, over the whole active arc and "
        "all earth stations in the beam, in degrees.",
        "S.1713-1 Annex 5",
        (
            *_ORBIT,
            _APOGEE_LON,
            Number("active_hours", "Whole duration of the active arc", annex5.ACTIVE_HOURS),
            _GSO_LON,
            *_ANNEX_5_OPTIONS,
        ),
        lambda output, **given: _pick(_to_gso(**given), output),
        Example((35970, 4500, 50, -150, 6.26, 135), 80.5, 0.1, "Table 2, system 1"),
        Mode.EACH,
        _warn_of_vast_footprint,
        _SEARCHES_PER_CALL,
    ),
    Function(
        "MINSEP_GSO_AT",
        "Least angle between a HEO satellite and one GSO satellite at one instant, over all earth "
        "stations in the beam, in degrees.",
        "S.1713-1 Annex 5, Figures 13 to 16",
        (*_ORBIT, _APOGEE_LON, _HOURS, _GSO_LON, *_ANNEX_5_OPTIONS),
        lambda output, **given: _pick(_to_gso_at(**given), output),
        Example((35970, 4500, 50, -150, -3.13, 135), 80.5, 0.1, "Table 2, system 1"),
        Mode.EACH,
        _warn_of_vast_footprint,
        _SEARCHES_PER_CALL,
    ),
    Function(
        "SEP_ANGLE",
        "Angle at one earth station between a GSO satellite and another satellite, in degrees.",
        "S.1713-1 Annex 1, step 3",
        (
            Number("es_lat_deg", "Latitude of the earth station", LATITUDE),
            Number("es_lon_deg", "Longitude of the earth station, east positive", LONGITUDE),
            _GSO_LON,
            Number("sat_lat_deg", "Latitude of the other satellite", LATITUDE),
            Number("sat_lon_deg", "Longitude of the other satellite, east positive", LONGITUDE),
            Number("sat_altitude_km", "Height of the other satellite", ALTITUDE),
        ),
        s1713.separation_angle_deg,
        Example((0, 0, 0, 45, 0, 6378), 73.67505, 1e-5, "closed form: atan(√2/(√2 − 1))"),
        warn=_warn_of_hidden_satellite,
    ),
    Function(
        "HEO_ARC",
        "The start of the active arc in another of its three forms. Angles and hours are positive.",
        "S.1713-1 Annex 1, step 1",
        (
            _APOGEE,
            _PERIGEE,
            *_arc(_ARC_UNIT),
            Word("to_unit", "The form wanted", _ARC_WORDS),
            _ECCENTRICITY,
        ),
        _on_orbit(s1713.Heo.convert_arc),
        Example((35970, 4500, 35, "deg", "h"), 3.13, 0.02, "Table 1, system 1, row 7"),
        Mode.EACH,
    ),
    Function(
        "HEO_POSITION",
        "Where a HEO satellite is, over the turning Earth, at a time after its apogee.",
        "S.1713-1 Annex 5, §§ 1 and 2",
        (*_ORBIT, _APOGEE_LON, _HOURS, output(_POSITION_WORDS), _ECCENTRICITY),
        lambda output, **given: dict(zip(_POSITION_WORDS, _position(**given), strict=True))[output],
        Example((35970, 4500, 50, -150, -3.13), 38.9, 0.1, "Table 2, system 1, row 13"),
    ),
    Function(
        "DELTA_T",
        "Rise in a GSO link's noise temperature, ΔT/T, in percent.",
        "S.1713-1 Annex 2",
        (
            _EIRP,
            Number("range_km", "Distance from the station to the HEO satellite", RANGE),
            Number("freq_ghz", "Frequency", FREQUENCY),
            Number("gain_dbi", "Gain of the station towards the HEO satellite", GAIN),
            _NOISE,
        ),
        s1713.delta_t_percent,
        Example((-21, 30000, 11, -12, 100), 0.190018, 1e-6, "closed form: 175.6 − 202.81205 dB"),
    ),
    Function(
        "DELTA_T_MAX",
        "Greatest ΔT/T over all earth stations, GSO longitudes and the whole active arc, for an "
        "S.1428 antenna, in percent.",
        "S.1713-1 Annex 2",
        (
            *_ORBIT,
            *_arc(_ARC_UNIT),
            _EIRP,
            ANY_FREQUENCY,
            DISH,
            _NOISE,
            output({"delta_t": "ΔT/T, %"} | _GEOMETRY_WORDS),
            *_ANNEX_3_OPTIONS,
        ),
        _delta_t_max,
        Example(
            (30000, 30000, 63.4, 10, "deg", -21, 11, 3, 100),
            0.60089,
            1e-5,
            "closed form: −7 dBi, straight below the satellite",
        ),
        Mode.EACH,
        max_cells=_SEARCHES_PER_CALL,
    ),
)
