"""S.1713: the separation between a HEO satellite and the GSO."""

from dataclasses import replace
from functools import partial
from typing import Any

from orbstat_xl.geometry.arrays import Floats
from orbstat_xl.itu import s1713
from orbstat_xl.itu.quantities import (
    ALTITUDE,
    EIRP_DENSITY,
    GAIN,
    LATITUDE,
    LONGITUDE,
    PERCENT,
)
from orbstat_xl.itu.s1713 import annex2, heo, screening
from orbstat_xl.sheet import tables
from orbstat_xl.sheet.arguments import Number, Word
from orbstat_xl.sheet.cache import cached
from orbstat_xl.sheet.declaration import ROW_AND_COLUMN, Example, Function, Mode
from orbstat_xl.sheet.functions.antennas import (
    ANY_FREQUENCY,
    DISH,
    STATION_ANTENNA,
)
from orbstat_xl.sheet.heo_arguments import (
    ACTIVE_HOURS,
    ANNEX_3_OPTIONS,
    APOGEE,
    APOGEE_LON,
    APOGEES,
    ARC_END,
    ARC_UNIT,
    ARC_WORDS,
    ARG_PERIGEE,
    ECCENTRICITY,
    GEOMETRY_OUTPUTS,
    GSO_LON,
    HEO_RANGE,
    LINK_OUTPUTS,
    MIN_ELEVATION,
    ORBIT,
    PERIGEE,
    SEARCHES_PER_CALL,
    START_HOURS,
    arc_arguments,
    cached_search,
    nested,
    output_argument,
    pick_output,
)
from orbstat_xl.sheet.wiring import compose, ignore_extra_kwargs
from orbstat_xl.sheet.wording import s1713 as wording

TITLE = "S.1713: a HEO satellite and the GSO"


_POSITION = {
    "lat": ("lat_deg", "Latitude"),
    "lon": ("lon_deg", "Longitude"),
    "altitude": ("altitude_km", "Altitude, km"),
    "true_anomaly": GEOMETRY_OUTPUTS["true_anomaly"],
}
_MIN_ANGLE = nested("reported", GEOMETRY_OUTPUTS) | {
    "arc_angle": ("over_arc.angle_deg", "The minimum angle anywhere on the active arc")
}
_NOISE_INCREASE = {"delta_t": ("delta_t_percent", "ΔT/T, %")} | LINK_OUTPUTS

_APOGEE_OUTPUT = {"apogee_lon": ("apogee_lon_deg", "Longitude of the apogee whose arc is worst")}
_ANGLE_TO_GSO = GEOMETRY_OUTPUTS | _APOGEE_OUTPUT
_NOISE_TO_GSO = _NOISE_INCREASE | nested("geometry", _APOGEE_OUTPUT)
_DOWNLINK = " Only the downlink is assessed."

_APOGEES = replace(APOGEES, if_blank='"one", with a warning if the track has other apogees')
_ROW, _COLUMN = ROW_AND_COLUMN
_HOURS = Number("hours", "Time after the apogee, negative before it", heo.HOURS)
_EIRP = Number("eirp_dbw_hz", "E.i.r.p. density of the HEO satellite", EIRP_DENSITY)
_NOISE = Number("noise_temp_k", "Noise temperature of the GSO link", annex2.NOISE_TEMPERATURE)
_NETWORKS = tables.gso_networks("networks", "The GSO networks")
_ANNEX_5_OPTIONS = (
    tables.area("footprint", "Outline of the GSO satellite's beam", if_blank="a global beam"),
    ECCENTRICITY,
    MIN_ELEVATION,
)


_DEGREES = replace(ARC_UNIT, default="deg")
_min_separation_report = cached_search(wording.MinSeparationReport)
_find_worst_paths = cached(screening.find_worst_paths)


def _warn_about_min_separation(output: str, **arc: Any) -> str | None:
    """Return the warning of MINSEP_HEO, from the same cached search as its result."""
    return wording.warn_about_min_separation(_min_separation_report(**arc), output)


def _screen(
    orbit: s1713.Heo, eirp_dbw_hz: float, noise_temp_k: float, threshold_percent: float, **rest: Any
) -> list[list[float | str]]:
    """Return the rows of SCREEN_GSO. The search is cached apart from the three named values."""
    paths = _find_worst_paths(orbit, **rest)
    results = screening.assess_paths(paths, eirp_dbw_hz, noise_temp_k, threshold_percent)
    return wording.screening_rows(results)


def _apogee_rows(orbit: s1713.Heo) -> Floats:
    """Return the longitudes of an orbit's apogees, with one in each row."""
    return s1713.apogee_longitudes_deg(orbit)[:, None]


FUNCTIONS = (
    Function(
        "MINSEP_HEO",
        "Minimum angle between a HEO satellite and the GSO, over all earth stations and GSO "
        "longitudes, in degrees: at the start of the active arc, or over all of it if "
        "arg_perigee_deg or arc_end is given." + _DOWNLINK,
        "S.1713-1 Annexes 1 and 3",
        (
            *ORBIT,
            *arc_arguments(_DEGREES),
            output_argument(_MIN_ANGLE),
            *ANNEX_3_OPTIONS,
            replace(ARG_PERIGEE, default=None, if_blank="270"),
            replace(ARC_END, unit=_DEGREES),
        ),
        pick_output(_min_separation_report, _MIN_ANGLE),
        Example(
            (35970, 4500, 50, 35, "deg", "angle", -150, 0.59),
            39.78,
            0.01,
            "Table 1, system 1, row 10",
        ),
        Mode.EACH,
        _warn_about_min_separation,
        SEARCHES_PER_CALL,
    ),
    Function(
        "MINSEP_GSO",
        "Minimum angle between a HEO satellite and one GSO satellite, over the active arc of one "
        "apogee or of all, and all earth stations in the beam, in degrees." + _DOWNLINK,
        "S.1713-1 Annex 5",
        (
            *ORBIT,
            APOGEE_LON,
            ACTIVE_HOURS,
            GSO_LON,
            output_argument(_ANGLE_TO_GSO),
            *_ANNEX_5_OPTIONS,
            ARG_PERIGEE,
            START_HOURS,
            _APOGEES,
        ),
        pick_output(cached_search(s1713.min_separation_to_gso), _ANGLE_TO_GSO),
        Example(
            (35970, 4500, 50, -150, 6.26, 135, *[None] * 6, "one"), 80.5, 0.1, "Table 2, system 1"
        ),
        Mode.CURVE,
        ignore_extra_kwargs(wording.warn_about_angle_to_gso),
        SEARCHES_PER_CALL,
        along=("gso_lon_deg",),
        max_curves=SEARCHES_PER_CALL,
    ),
    Function(
        "MINSEP_GSO_AT",
        "Minimum angle between a HEO satellite and one GSO satellite at one instant, over all "
        "earth stations in the beam, in degrees." + _DOWNLINK,
        "S.1713-1 Annex 5, Figures 13 to 16",
        (
            *ORBIT,
            APOGEE_LON,
            _HOURS,
            GSO_LON,
            output_argument(GEOMETRY_OUTPUTS),
            *_ANNEX_5_OPTIONS,
            ARG_PERIGEE,
        ),
        pick_output(cached_search(s1713.min_separation_to_gso_at), GEOMETRY_OUTPUTS),
        Example((35970, 4500, 50, -150, -3.13, 135), 80.5, 0.1, "Table 2, system 1"),
        Mode.CURVE,
        max_cells=SEARCHES_PER_CALL,
        along=("hours", "gso_lon_deg"),
        max_curves=SEARCHES_PER_CALL,
    ),
    Function(
        "SEP_ANGLE",
        "Angle at one earth station between a GSO satellite and another satellite, in degrees.",
        "S.1713-1 Annex 1, step 3",
        (
            Number("es_lat_deg", "Latitude of the earth station", LATITUDE),
            Number("es_lon_deg", "Longitude of the earth station, east positive", LONGITUDE),
            GSO_LON,
            Number("sat_lat_deg", "Latitude of the other satellite", LATITUDE),
            Number("sat_lon_deg", "Longitude of the other satellite, east positive", LONGITUDE),
            Number("sat_altitude_km", "Altitude of the other satellite", ALTITUDE),
        ),
        s1713.separation_angle_deg,
        Example((0, 0, 0, 45, 0, 6378), 73.67505, 1e-5, "closed form: atan(√2/(√2 − 1))"),
        warn=wording.warn_about_horizon,
    ),
    Function(
        "HEO_ARC",
        "Converts the start of the active arc between an angle, a time and an altitude. Angles "
        "and times are positive.",
        "S.1713-1 Annex 1, step 1",
        (
            APOGEE,
            PERIGEE,
            *arc_arguments(ARC_UNIT),
            Word("to_unit", "The unit wanted", ARC_WORDS),
            ECCENTRICITY,
        ),
        compose(partial(s1713.heo_orbit, inclination_deg=0.0), s1713.Heo.convert_arc),
        Example((35970, 4500, 35, "deg", "h"), 3.13, 0.02, "Table 1, system 1, row 7"),
        Mode.EACH,
    ),
    Function(
        "HEO_POSITION",
        "Position of a HEO satellite over the rotating Earth, at a time after its apogee.",
        "S.1713-1 Annex 5, §§ 1 and 2",
        (*ORBIT, APOGEE_LON, _HOURS, output_argument(_POSITION), ECCENTRICITY, ARG_PERIGEE),
        pick_output(compose(s1713.heo_orbit, s1713.Heo.position), _POSITION),
        Example((35970, 4500, 50, -150, -3.13), 38.9, 0.1, "Table 2, system 1, row 13"),
    ),
    Function(
        "HEO_APOGEES",
        "The longitudes of a repeating ground track's apogees, as a column in the order they are "
        "flown, in degrees east. #N/A if the track does not repeat within three sidereal days.",
        "orbstat_xl",
        (APOGEE, PERIGEE, APOGEE_LON, _ROW, replace(_COLUMN, default=1)),
        compose(partial(s1713.heo_orbit, inclination_deg=0.0), _apogee_rows),
        Example((27288.3, 517.4, -83), 157.0, 1e-9, "closed form: −83 − 360/3 + 360", (2, 1)),
        Mode.ROWS,
    ),
    Function(
        "DELTA_T",
        "Increase in a GSO link's noise temperature, ΔT/T, in percent." + _DOWNLINK,
        "S.1713-1 Annex 2",
        (
            _EIRP,
            HEO_RANGE,
            ANY_FREQUENCY,
            Number("gain_dbi", "Gain of the station towards the HEO satellite", GAIN),
            _NOISE,
        ),
        s1713.delta_t_percent,
        Example((-21, 30000, 11, -12, 100), 0.190018, 1e-6, "closed form: 175.6 − 202.81205 dB"),
    ),
    Function(
        "DELTA_T_MAX",
        "Maximum ΔT/T over all earth stations, GSO longitudes and the whole active arc, "
        "in percent." + _DOWNLINK,
        "S.1713-1 Annex 2",
        (
            *ORBIT,
            *arc_arguments(ARC_UNIT),
            _EIRP,
            ANY_FREQUENCY,
            DISH,
            _NOISE,
            output_argument(_NOISE_INCREASE),
            *ANNEX_3_OPTIONS,
            STATION_ANTENNA,
            ARG_PERIGEE,
            ARC_END,
        ),
        pick_output(cached_search(s1713.max_delta_t), _NOISE_INCREASE),
        Example(
            (30000, 30000, 63.4, 10, "deg", -21, 11, 3, 100),
            0.60089,
            1e-5,
            "closed form: −7 dBi, straight below the satellite",
        ),
        Mode.EACH,
        ignore_extra_kwargs(wording.warn_about_link),
        SEARCHES_PER_CALL,
    ),
    Function(
        "DELTA_T_GSO",
        "Maximum ΔT/T into one GSO network, over the active arc of one apogee or of all, and "
        "all earth stations in its beam, in percent." + _DOWNLINK,
        "S.1713-1 Annexes 2 and 5",
        (
            *ORBIT,
            APOGEE_LON,
            ACTIVE_HOURS,
            GSO_LON,
            _EIRP,
            ANY_FREQUENCY,
            DISH,
            _NOISE,
            output_argument(_NOISE_TO_GSO),
            *_ANNEX_5_OPTIONS,
            STATION_ANTENNA,
            ARG_PERIGEE,
            START_HOURS,
            _APOGEES,
        ),
        pick_output(cached_search(s1713.max_delta_t_to_gso), _NOISE_TO_GSO),
        Example(
            (30000, 30000, 63.4, 0, 0, 50, -21, 11, 3, 100, *[None] * 7, "all"),
            0.60089,
            1e-5,
            "closed form: −7 dBi, straight below the satellite",
        ),
        Mode.CURVE,
        ignore_extra_kwargs(wording.warn_about_noise_to_gso),
        SEARCHES_PER_CALL,
        along=("gso_lon_deg", "eirp_dbw_hz", "freq_ghz", "diameter_m", "noise_temp_k"),
        max_curves=SEARCHES_PER_CALL,
    ),
    Function(
        "SCREEN_GSO",
        "For each GSO network of a list: its minimum angle, its maximum ΔT/T in percent, a verdict "
        "and a note, then the longitude, GHz, diameter, K and pattern used, and the longitude of "
        "the apogee that gives that ΔT/T." + _DOWNLINK,
        "S.1713-1 Annexes 2 and 5",
        (
            *ORBIT,
            APOGEE_LON,
            ACTIVE_HOURS,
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
            ECCENTRICITY,
            MIN_ELEVATION,
            STATION_ANTENNA,
            ARG_PERIGEE,
            START_HOURS,
            *ROW_AND_COLUMN,
            _APOGEES,
        ),
        cached_search(_screen),
        Example(
            (
                35970,
                4500,
                50,
                -150,
                6.26,
                [["EXAMPLE", "AAA", 135]],
                -21,
                11,
                3,
                100,
                *[None] * 8,
                "one",
            ),
            80.5,
            0.1,
            "Table 2, system 1",
            (1, 1),
        ),
        Mode.ROWS,
        ignore_extra_kwargs(wording.warn_about_noise_to_gso),
    ),
)
