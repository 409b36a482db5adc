"""Article 22 of the Radio Regulations: the epfd of a HEO system, and its limits."""

from collections.abc import Mapping
from dataclasses import replace
from typing import Any

from orbstat_xl.geometry.arrays import Floats, Values
from orbstat_xl.itu import article22, s1713
from orbstat_xl.itu.quantities import (
    LATITUDE,
    LONGITUDE,
    PERCENT,
    POWER,
)
from orbstat_xl.itu.s1713.ground_track import ALL_APOGEES
from orbstat_xl.itu.s1713.system_epfd import results
from orbstat_xl.sheet.arguments import Number, Word
from orbstat_xl.sheet.cache import cached
from orbstat_xl.sheet.declaration import Example, Function, Mode
from orbstat_xl.sheet.functions.antennas import (
    ANY_FREQUENCY,
    DISH,
    OFF_AXIS,
    REFERENCE_ANTENNA,
)
from orbstat_xl.sheet.heo_arguments import (
    ACTIVE_HOURS,
    ANNEX_3_OPTIONS,
    APOGEE_LON,
    APOGEES,
    ARC_END,
    ARC_UNIT,
    ARG_PERIGEE,
    ECCENTRICITY,
    GEOMETRY_OUTPUTS,
    GSO_LON,
    HEO_RANGE,
    LINK_OUTPUTS,
    MIN_ELEVATION,
    ORBIT,
    SEARCHES_PER_CALL,
    START_HOURS,
    arc_arguments,
    cached_search,
    nested,
    output_argument,
    pick_output,
)
from orbstat_xl.sheet.reading.cells import Cell
from orbstat_xl.sheet.wiring import compose, ignore_extra_kwargs
from orbstat_xl.sheet.wording import article22 as wording
from orbstat_xl.sheet.wording.s1713 import warn_about_link

TITLE = "Article 22: epfd"

_LEVEL = {"epfd": ("epfd_db", "The maximum epfd, dB(W/m²)")} | LINK_OUTPUTS
_EPFD = {
    **nested("maximum", _LEVEL),
    "margin": ("min_margin.margin_db", "The minimum margin to the limit for 100% of the time, dB"),
    "margin_limit": ("min_margin.limit_db", "The limit where the margin is smallest"),
    **{
        f"margin_{word}": (f"min_margin.at.{path}", f"`{word}` where the margin is smallest")
        for word, (path, _) in _LEVEL.items()
    },
}
_POWER = Number("eirp_dbw", "E.i.r.p. of the HEO satellite in the reference bandwidth", POWER)
_BANDWIDTH = Number(
    "bandwidth_khz",
    "Reference bandwidth of the limit",
    article22.BANDWIDTH,
    if_blank="40 kHz, or 4 kHz from 3.7 to 4.2 GHz",
)
_SYSTEM = (
    *ORBIT,
    APOGEE_LON,
    ACTIVE_HOURS,
    Number("satellites", "Number of satellites on the ground track", results.SATELLITES),
)
_EACH_POWER = replace(_POWER, help="E.i.r.p. of each satellite in the reference bandwidth")
_APOGEES = replace(APOGEES, default=ALL_APOGEES)
_AT_AN_INSTANT = "At an instant with that epfd"
_MARGIN = {
    "margin": ("margin_db", "The minimum margin to the limit, dB: negative in a breach"),
    "percent": ("percent", "The percentage of the time at which the margin is smallest"),
    "epfd": ("epfd_db", "The epfd that is not exceeded for that percentage, dB(W/m²)"),
    "limit": ("limit_db", "The limit for that percentage, at the station's latitude"),
    **{word: GEOMETRY_OUTPUTS[word] for word in ("es_lat", "es_lon", "gso_lon")},
    "percent_in_view": ("percent_in_view", "Time in which the station sees an active satellite, %"),
    "in_view": ("instant.in_view", f"{_AT_AN_INSTANT}: the number of active satellites in view"),
    "others": ("instant.others_db", f"{_AT_AN_INSTANT}: what the others add to the strongest, dB"),
    **{
        word: (f"instant.{path}", f"The strongest satellite then: {text[0].lower()}{text[1:]}")
        for word, (path, text) in (
            LINK_OUTPUTS | {"apogee_lon": ("apogee_lon_deg", "Longitude of its apogee")}
        ).items()
        if word not in ("es_lat", "es_lon", "gso_lon")
    },
}

_DISTRIBUTIONS_KEPT = 32  # each holds up to 2 MB
_STATIONS_PER_CALL, _MARGINS_PER_CALL = 2000, 200  # a call should end within a few minutes
_station_epfd = cached(compose(s1713.heo_orbit, results.station_epfd), _DISTRIBUTIONS_KEPT)
_margin_for_0_dbw = cached_search(results.margin_for_0_dbw)


class _Typed(str):
    """A word that stood in the formula, and did not come from the argument's default."""


class _TellsIfTyped(Word):
    """A `Word` whose value shows whether it was typed."""

    def _convert(self, cell: Cell, others: Mapping[str, Any]) -> str:
        return _Typed(super()._convert(cell, others))


def _warn_of_maximum(output: str, **arguments: object) -> str | None:
    """Return EPFD_MAX's warnings, with that of the 100% limit wherever a verdict rests on it.

    The form of release 0.2.0 discards the warnings about its margin, and shows only those about the
    output "epfd", which it spells out. So that word gets the warning too. A blank output does not.
    """
    is_judged = output.startswith("margin") or (output == "epfd" and isinstance(output, _Typed))
    return ignore_extra_kwargs(wording.warn_about_maximum)(is_judged=is_judged, **arguments)


def _level(eirp_dbw: Values, percent: Values, **station: object) -> Floats:
    """Return `epfd_level`, from a distribution that all e.i.r.p.s and percentages share."""
    return _station_epfd(**station).level_db(eirp_dbw, percent)


def _margin(eirp_dbw: float, **system: object) -> results.CurveMargin:
    """Return `epfd_margin`, from a search that all e.i.r.p.s share."""
    return results.with_eirp(_margin_for_0_dbw(**system), eirp_dbw)


_EPFD_MARGIN = Function(
    "EPFD_MARGIN",
    "A HEO system's minimum downlink margin to the whole of Article 22's FSS curve, over all "
    "earth stations, GSO longitudes and percentages of the time, in dB. It is not the "
    "examination of Recommendation S.1503.",
    "RR Nos. 22.5C, 22.5C.1 and 22.5C.4",
    (
        *_SYSTEM,
        _EACH_POWER,
        ANY_FREQUENCY,
        DISH,
        output_argument(_MARGIN),
        _APOGEES,
        ECCENTRICITY,
        MIN_ELEVATION,
        REFERENCE_ANTENNA,
        ARG_PERIGEE,
        START_HOURS,
        _BANDWIDTH,
        Number(
            "limit_db",
            "A limit of your own, for 100% of the time",
            results.EPFD,
            if_blank="Article 22's curve",
        ),
    ),
    pick_output(_margin, _MARGIN),
    Example(
        (39850, 500, 63.4, 0, 8, 1, 40, 11, 3),
        -12.85,
        0.05,
        "a random search over time-stepped simulations",
    ),
    Mode.EACH,
    ignore_extra_kwargs(wording.warn_about_margin),
    _MARGINS_PER_CALL,
)

FUNCTIONS = (
    Function(
        "EPFD_DOWN",
        "The downlink epfd of one satellite at one earth station, in dB(W/m²) in the e.i.r.p.'s "
        "bandwidth.",
        "RR No. 22.5C.1",
        (_POWER, HEO_RANGE, OFF_AXIS, DISH, ANY_FREQUENCY, REFERENCE_ANTENNA),
        s1713.epfd_down,
        Example((0, 1000, 0, 1.2, 11), -130.9921, 1e-4, "closed form: −10·log(4π·10¹²)"),
        Mode.CURVE,
        ignore_extra_kwargs(warn_about_link),
        along=("eirp_dbw", "range_km", "off_axis_deg", "diameter_m"),
        max_curves=100_000,
    ),
    Function(
        "EPFD_MAX",
        "Maximum downlink epfd of one HEO satellite over all earth stations, GSO longitudes and "
        "the whole active arc, in dB(W/m²), or its minimum margin to Article 22's FSS limit for "
        "100% of the time.",
        "RR Nos. 22.5C.1 and 22.5C.4",
        (
            *ORBIT,
            *arc_arguments(ARC_UNIT),
            _POWER,
            ANY_FREQUENCY,
            DISH,
            _TellsIfTyped(**vars(output_argument(_EPFD))),
            *ANNEX_3_OPTIONS,
            REFERENCE_ANTENNA,
            ARG_PERIGEE,
            ARC_END,
            _BANDWIDTH,
        ),
        pick_output(cached_search(s1713.max_epfd), _EPFD),
        Example(
            (30000, 30000, 63.4, 10, "deg", 25, 11, 3),
            -191.7684,
            1e-4,
            "closed form: −7 dBi of 49.2338, straight below the satellite",
        ),
        Mode.EACH,
        _warn_of_maximum,
        SEARCHES_PER_CALL,
    ),
    Function(
        "EPFD_LEVEL",
        "A HEO system's downlink epfd at one earth station that is not exceeded for a percentage "
        "of all time, in dB(W/m²) in the e.i.r.p.'s bandwidth.",
        "RR No. 22.5C.1",
        (
            *_SYSTEM,
            Number("es_lat_deg", "Latitude of the earth station", LATITUDE),
            Number("es_lon_deg", "Longitude of the earth station, east positive", LONGITUDE),
            GSO_LON,
            _EACH_POWER,
            ANY_FREQUENCY,
            DISH,
            Number("percent", "Time during which the epfd is not exceeded", PERCENT),
            _APOGEES,
            ECCENTRICITY,
            REFERENCE_ANTENNA,
            ARG_PERIGEE,
            START_HOURS,
        ),
        _level,
        Example(
            (39850, 500, 63.4, 0, 8, 1, 47, 2.6, 72, 40, 11, 3, 80),
            -178.53,
            0.02,
            "a time-stepped simulation",
        ),
        Mode.CURVE,
        ignore_extra_kwargs(wording.warn_about_level),
        along=("percent", "eirp_dbw"),
        max_curves=_STATIONS_PER_CALL,
    ),
    _EPFD_MARGIN,
    replace(
        _EPFD_MARGIN,
        name="HEO_EPFD_MARGIN",
        help="The same as EPFD_MARGIN: a HEO system's minimum downlink margin to Article 22, in "
        "dB. Use this name in the form MinseparationHEOangle, whose cell epfd_margin hides the "
        "other.",
    ),
    Function(
        "EPFD_LIMIT",
        "The downlink epfd that may not be exceeded during a percentage of the time, in dB(W/m²).",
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
        ignore_extra_kwargs(article22.region_caution),
        along=("percent", "lat_deg"),
        max_curves=100_000,
    ),
)
