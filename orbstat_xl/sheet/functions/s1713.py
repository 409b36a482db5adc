"""S.1713: the separation between a HEO satellite and the GSO."""

from collections.abc import Callable
from dataclasses import replace
from functools import partial
from typing import TypeVar

from orbstat_xl.itu import article22, s1713
from orbstat_xl.itu.quantities import (
    ALTITUDE,
    ANGLE,
    EIRP_DENSITY,
    GAIN,
    LATITUDE,
    LONGITUDE,
    PERCENT,
    POWER,
    RANGE,
    VISIBLE_ELEVATION,
)
from orbstat_xl.itu.s1713 import annex1, annex2, cautions, heo, screening, stations
from orbstat_xl.sheet import tables
from orbstat_xl.sheet.arguments import Measure, Number, Word, output
from orbstat_xl.sheet.cache import cached
from orbstat_xl.sheet.declaration import ONE_CELL, Example, Function, Mode
from orbstat_xl.sheet.functions.antennas import (
    ANY_FREQUENCY,
    DISH,
    OFF_AXIS,
    REFERENCE_ANTENNA,
    STATION_ANTENNA,
)
from orbstat_xl.sheet.functions.basics import INCLINATION_OF_ORBIT
from orbstat_xl.sheet.networks import NetworkList
from orbstat_xl.sheet.wiring import on, pick, taking

TITLE = "S.1713: a HEO satellite and the GSO"

_R = TypeVar("_R")
_Outputs = dict[str, tuple[str, str]]
"""For each `output` word: the attribute of the result, and its meaning."""

_SEARCHES_PER_CALL = 10_000


def _within(attribute: str, outputs: _Outputs) -> _Outputs:
    return {word: (f"{attribute}.{path}", text) for word, (path, text) in outputs.items()}


def _output(outputs: _Outputs) -> Word:
    return output({word: text for word, (_, text) in outputs.items()})


def _pick(method: Callable[..., object], outputs: _Outputs) -> Callable[..., object]:
    return pick(method, {word: path for word, (path, _) in outputs.items()})


def _search(method: Callable[..., _R]) -> Callable[..., _R]:
    return cached(on(s1713.heo_orbit, method))


_GEOMETRY = {
    "angle": ("angle_deg", "The separation angle, degrees"),
    "es_lat": ("es_lat_deg", "Latitude of the earth station"),
    "es_lon": ("es_lon_deg", "Longitude of the earth station"),
    "gso_lon": ("gso_lon_deg", "Longitude of the GSO satellite"),
    "heo_lat": ("heo_lat_deg", "Latitude of the HEO satellite"),
    "heo_lon": ("heo_lon_deg", "Longitude of the HEO satellite"),
    "heo_altitude": ("heo_altitude_km", "Height of the HEO satellite, km"),
    "range": ("range_km", "Distance from the station to the HEO satellite, km"),
    "hours": ("hours", "Time after the apogee, negative before it"),
    "true_anomaly": ("true_anomaly_deg", "True anomaly, 180° at the apogee"),
}
_POSITION = {
    "lat": ("lat_deg", "Latitude"),
    "lon": ("lon_deg", "Longitude"),
    "altitude": ("altitude_km", "Height, km"),
    "true_anomaly": _GEOMETRY["true_anomaly"],
}
_LEAST_ANGLE = _within("reported", _GEOMETRY) | {
    "arc_angle": ("anywhere.angle_deg", "The least angle anywhere on the active arc")
}
_LINK = _within("geometry", _GEOMETRY) | {
    "gain": ("gain_dbi", "Gain of the station towards the HEO satellite, dBi")
}
_NOISE_RISE = {"delta_t": ("delta_t_percent", "ΔT/T, %")} | _LINK
_LEVEL = {"epfd": ("epfd_db", "The greatest epfd, dB(W/m²)")} | _LINK
_EPFD = {
    **_within("greatest", _LEVEL),
    "margin": ("least_margin.margin_db", "The least margin to the limit, dB: negative in a breach"),
    "margin_limit": ("least_margin.limit_db", "The limit where the margin is least"),
    **{
        f"margin_{word}": (f"least_margin.at.{path}", f"`{word}` where the margin is least")
        for word, (path, _) in _LEVEL.items()
    },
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
_RANGE = Number("range_km", "Distance from the station to the HEO satellite", RANGE)
_POWER = Number("eirp_dbw", "E.i.r.p. of the HEO satellite in the reference bandwidth", POWER)
_BANDWIDTH = Number(
    "bandwidth_khz",
    "Reference bandwidth of the limit",
    article22.BANDWIDTH,
    if_blank="40 kHz, or 4 kHz from 3.7 to 4.2 GHz",
)
_ARG_PERIGEE = Number(
    "arg_perigee_deg",
    "Argument of perigee (270 puts the apogee farthest north, and 90 farthest south)",
    ANGLE,
    default=heo.NORTHERN_APOGEE_DEG,
)
_ACTIVE_HOURS = Number("active_hours", "Whole duration of the active arc", heo.ACTIVE_HOURS)
_START_HOURS = Number(
    "start_hours",
    "Start of the active arc after the apogee, negative before it",
    heo.HOURS,
    if_blank="−active_hours/2",
)
_ARC_END = Measure(
    "arc_end",
    "End of the active arc, after the apogee",
    _ARC_UNIT,
    heo.ARC_START,
    if_blank="as far as its start",
)
_NETWORKS = NetworkList(
    "networks",
    "The GSO networks, with no header",
    max_rows=_SEARCHES_PER_CALL,
    other_forms="rows of name, administration and longitude, and then any of their own GHz, "
    "antenna diameter, noise temperature and pattern",
    cells=(
        Number("longitude", "", LONGITUDE._replace(low=-360, high=360)),
        *(replace(each, if_blank="the usual") for each in (ANY_FREQUENCY, DISH, _NOISE)),
        REFERENCE_ANTENNA,
    ),
)
_ANNEX_3_OPTIONS = (replace(_APOGEE_LON, default=0), _ECCENTRICITY, _MIN_ELEVATION)
_ANNEX_5_OPTIONS = (
    tables.area("footprint", "Outline of the GSO satellite's beam", if_blank="a global beam"),
    _ECCENTRICITY,
    _MIN_ELEVATION,
)


def _arc(unit: Word) -> tuple[Measure, Word]:
    return Measure("arc_start", "Start of the active arc", unit, heo.ARC_START), unit


_DEGREES = replace(_ARC_UNIT, default="deg")
_active_arc = _search(annex1.ActiveArc)

FUNCTIONS = (
    Function(
        "MINSEP_HEO",
        "Least angle between a HEO satellite and the GSO, over all earth stations and GSO "
        "longitudes, in degrees: at the start of the active arc, or over all of it if "
        "arg_perigee_deg or arc_end is given.",
        "S.1713-1 Annexes 1 and 3",
        (
            *_ORBIT,
            *_arc(_DEGREES),
            _output(_LEAST_ANGLE),
            *_ANNEX_3_OPTIONS,
            replace(_ARG_PERIGEE, default=None, if_blank="270"),
            replace(_ARC_END, unit=_DEGREES),
        ),
        _pick(_active_arc, _LEAST_ANGLE),
        Example(
            (35970, 4500, 50, 35, "deg", "angle", -150, 0.59),
            39.78,
            0.01,
            "Table 1, system 1, row 10",
        ),
        Mode.EACH,
        lambda output, **arc: cautions.of_least_angle(_active_arc(**arc), output),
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
            _ACTIVE_HOURS,
            _GSO_LON,
            _output(_GEOMETRY),
            *_ANNEX_5_OPTIONS,
            _ARG_PERIGEE,
            _START_HOURS,
        ),
        _pick(_search(s1713.min_separation_to_gso), _GEOMETRY),
        Example((35970, 4500, 50, -150, 6.26, 135), 80.5, 0.1, "Table 2, system 1"),
        Mode.CURVE,
        taking(cautions.of_timing),
        _SEARCHES_PER_CALL,
        along=("gso_lon_deg",),
        max_curves=_SEARCHES_PER_CALL,
    ),
    Function(
        "MINSEP_GSO_AT",
        "Least angle between a HEO satellite and one GSO satellite at one instant, over all earth "
        "stations in the beam, in degrees.",
        "S.1713-1 Annex 5, Figures 13 to 16",
        (
            *_ORBIT,
            _APOGEE_LON,
            _HOURS,
            _GSO_LON,
            _output(_GEOMETRY),
            *_ANNEX_5_OPTIONS,
            _ARG_PERIGEE,
        ),
        _pick(_search(s1713.min_separation_to_gso_at), _GEOMETRY),
        Example((35970, 4500, 50, -150, -3.13, 135), 80.5, 0.1, "Table 2, system 1"),
        Mode.CURVE,
        max_cells=_SEARCHES_PER_CALL,
        along=("hours", "gso_lon_deg"),
        max_curves=_SEARCHES_PER_CALL,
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
        warn=cautions.of_sight,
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
        on(partial(s1713.heo_orbit, inclination_deg=0.0), s1713.Heo.convert_arc),
        Example((35970, 4500, 35, "deg", "h"), 3.13, 0.02, "Table 1, system 1, row 7"),
        Mode.EACH,
    ),
    Function(
        "HEO_POSITION",
        "Where a HEO satellite is, over the turning Earth, at a time after its apogee.",
        "S.1713-1 Annex 5, §§ 1 and 2",
        (*_ORBIT, _APOGEE_LON, _HOURS, _output(_POSITION), _ECCENTRICITY, _ARG_PERIGEE),
        _pick(on(s1713.heo_orbit, s1713.Heo.position), _POSITION),
        Example((35970, 4500, 50, -150, -3.13), 38.9, 0.1, "Table 2, system 1, row 13"),
    ),
    Function(
        "DELTA_T",
        "Rise in a GSO link's noise temperature, ΔT/T, in percent.",
        "S.1713-1 Annex 2",
        (
            _EIRP,
            _RANGE,
            ANY_FREQUENCY,
            Number("gain_dbi", "Gain of the station towards the HEO satellite", GAIN),
            _NOISE,
        ),
        s1713.delta_t_percent,
        Example((-21, 30000, 11, -12, 100), 0.190018, 1e-6, "closed form: 175.6 − 202.81205 dB"),
    ),
    Function(
        "DELTA_T_MAX",
        "Greatest ΔT/T over all earth stations, GSO longitudes and the whole active arc, "
        "in percent.",
        "S.1713-1 Annex 2",
        (
            *_ORBIT,
            *_arc(_ARC_UNIT),
            _EIRP,
            ANY_FREQUENCY,
            DISH,
            _NOISE,
            _output(_NOISE_RISE),
            *_ANNEX_3_OPTIONS,
            STATION_ANTENNA,
            _ARG_PERIGEE,
            _ARC_END,
        ),
        _pick(_search(s1713.max_delta_t), _NOISE_RISE),
        Example(
            (30000, 30000, 63.4, 10, "deg", -21, 11, 3, 100),
            0.60089,
            1e-5,
            "closed form: −7 dBi, straight below the satellite",
        ),
        Mode.EACH,
        taking(cautions.of_link),
        _SEARCHES_PER_CALL,
    ),
    Function(
        "DELTA_T_GSO",
        "Greatest ΔT/T into one GSO network, over the whole active arc and all earth stations in "
        "its beam, in percent.",
        "S.1713-1 Annexes 2 and 5",
        (
            *_ORBIT,
            _APOGEE_LON,
            _ACTIVE_HOURS,
            _GSO_LON,
            _EIRP,
            ANY_FREQUENCY,
            DISH,
            _NOISE,
            _output(_NOISE_RISE),
            *_ANNEX_5_OPTIONS,
            STATION_ANTENNA,
            _ARG_PERIGEE,
            _START_HOURS,
        ),
        _pick(_search(s1713.max_delta_t_to_gso), _NOISE_RISE),
        Example(
            (30000, 30000, 63.4, 0, 0, 50, -21, 11, 3, 100),
            0.60089,
            1e-5,
            "closed form: −7 dBi, straight below the satellite",
        ),
        Mode.CURVE,
        taking(cautions.of_link),
        _SEARCHES_PER_CALL,
        along=("gso_lon_deg", "eirp_dbw_hz", "freq_ghz", "diameter_m", "noise_temp_k"),
        max_curves=_SEARCHES_PER_CALL,
    ),
    Function(
        "SCREEN_GSO",
        "For each GSO network of a list: its least angle, its greatest ΔT/T in percent, a verdict "
        "and a note, and then the longitude, GHz, diameter, K and pattern used.",
        "S.1713-1 Annexes 2 and 5",
        (
            *_ORBIT,
            _APOGEE_LON,
            _ACTIVE_HOURS,
            _NETWORKS,
            _EIRP,
            ANY_FREQUENCY,
            DISH,
            _NOISE,
            Number(
                "threshold_percent",
                "Affected if ΔT/T exceeds",
                PERCENT,
                default=screening.THRESHOLD_PERCENT,
            ),
            _ECCENTRICITY,
            _MIN_ELEVATION,
            STATION_ANTENNA,
            _ARG_PERIGEE,
            _START_HOURS,
            *ONE_CELL,
        ),
        _search(screening.screen),
        Example(
            (35970, 4500, 50, -150, 6.26, [["EXAMPLE", "AAA", 135]], -21, 11, 3, 100),
            80.5,
            0.1,
            "Table 2, system 1",
            (1, 1),
        ),
        Mode.ROWS,
        taking(cautions.of_link),
    ),
    Function(
        "EPFD_DOWN",
        "The epfd of one satellite at one earth station, in dB(W/m²) in the e.i.r.p.'s bandwidth.",
        "RR No. 22.5C.1",
        (_POWER, _RANGE, OFF_AXIS, DISH, ANY_FREQUENCY, REFERENCE_ANTENNA),
        s1713.epfd_down,
        Example((0, 1000, 0, 1.2, 11), -130.9921, 1e-4, "closed form: −10·log(4π·10¹²)"),
        Mode.CURVE,
        taking(cautions.of_link),
        along=("eirp_dbw", "range_km", "off_axis_deg", "diameter_m"),
        max_curves=100_000,
    ),
    Function(
        "EPFD_MAX",
        "Greatest epfd of one HEO satellite over all earth stations, GSO longitudes and the whole "
        "active arc, in dB(W/m²), or its least margin to Article 22's FSS limit.",
        "RR Nos. 22.5C.1 and 22.5C.4",
        (
            *_ORBIT,
            *_arc(_ARC_UNIT),
            _POWER,
            ANY_FREQUENCY,
            DISH,
            _output(_EPFD),
            *_ANNEX_3_OPTIONS,
            REFERENCE_ANTENNA,
            _ARG_PERIGEE,
            _ARC_END,
            _BANDWIDTH,
        ),
        _pick(_search(s1713.max_epfd), _EPFD),
        Example(
            (30000, 30000, 63.4, 10, "deg", 25, 11, 3),
            -191.7684,
            1e-4,
            "closed form: −7 dBi of 49.2338, straight below the satellite",
        ),
        Mode.EACH,
        taking(cautions.of_epfd),
        _SEARCHES_PER_CALL,
    ),
    Function(
        "EPFD_LIMIT",
        "The epfd that may not be exceeded during a percentage of the time, in dB(W/m²).",
        "RR Article 22 (2012), Tables 22-1A to 22-1E",
        (
            ANY_FREQUENCY,
            DISH,
            Number("percent", "Time during which it may not be exceeded", PERCENT, default=100),
            _BANDWIDTH,
            Word(
                "service",
                "The service protected",
                {"fss": "Fixed-satellite", "bss": "Broadcasting-satellite"},
                default="fss",
            ),
            Number("lat_deg", "Latitude of the earth station", LATITUDE, default=0),
        ),
        article22.epfd_limit_db,
        Example((11, 0.6, 99), -170.8, 1e-9, "Table 22-1A"),
        Mode.CURVE,
        taking(article22.region_caution),
        along=("percent", "lat_deg"),
        max_curves=100_000,
    ),
)
