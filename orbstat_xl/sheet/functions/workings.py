"""The geometry behind a result of S.1256 or M.1187, from which it can be checked by hand."""

from orbstat_xl.itu.m1187.gap import Gap
from orbstat_xl.itu.quantities import ANGLE
from orbstat_xl.itu.s1256 import aggregate
from orbstat_xl.itu.s1256.workings import ShellMaxima
from orbstat_xl.sheet import satellite_lists, tables
from orbstat_xl.sheet.arguments import Number, output
from orbstat_xl.sheet.cache import cached
from orbstat_xl.sheet.declaration import ROW_AND_COLUMN, Example, Function, Mode
from orbstat_xl.sheet.functions import s1256
from orbstat_xl.sheet.wiring import compose, select_output

TITLE = "The workings of S.1256 and M.1187"

_POWER, _PATTERN = s1256.EMISSION
_SEARCH_OPTIONS = (*s1256.SEARCH, s1256.TOLERANCE)
_ONE_SATELLITE = [[1414, 500, 63.4, 0, 0, 0]]
_ENDS = {
    "lat": "Latitude of the nearest point of area",
    "lon": "Its longitude",
    "other_lat": "Latitude of the nearest point of other",
    "other_lon": "Its longitude",
}

FUNCTIONS = (
    Function(
        "ORBITS_AT_MAX",
        "Position of each listed satellite when its shell's pfd is at its maximum, lowest shell "
        "first. The columns are the radius (km), inclination, node with ΔΩ, angle from the node, "
        "and the test point's inclination (degrees).",
        "S.1256 equations 1 and 2",
        (s1256.SATELLITES, _PATTERN, *_SEARCH_OPTIONS, *ROW_AND_COLUMN),
        compose(satellite_lists.shell_maxima, ShellMaxima.satellite_positions),
        Example((_ONE_SATELLITE, 0), 7792.0, 10, "closed form: the apogee is nearest", (1, 1)),
        Mode.ROWS,
    ),
    Function(
        "PFD_NEAR_MAX",
        "Aggregate pfd at the GSO from a list of satellites, at a given time and ΔΩ after each "
        "shell's maximum, in dB(W/m²) in 4 kHz.",
        "S.1256 equation 12",
        (
            s1256.SATELLITES,
            _POWER,
            _PATTERN,
            Number("time_s", "Time after the maximum", aggregate.TIME),
            Number("delta_raan_deg", "Change of ΔΩ from its value at the maximum", ANGLE),
            *_SEARCH_OPTIONS,
        ),
        compose(satellite_lists.shell_maxima, ShellMaxima.pfd_near_maximum),
        Example(
            ([[1414, 1414, 0, 0, 0, 0]], 0, 0, 0, 90, 0),
            -163.637,
            0.01,
            "closed form: −10·log(4π·(42 164² + 7792²) km²)",
        ),
        Mode.CURVE,
        max_cells=10_000,
        along=("power_dbw_4khz", "time_s", "delta_raan_deg"),
        max_curves=100,
    ),
    Function(
        "AREA_GAP",
        "Minimum distance between two areas, in km on the sphere of 6367 km, or their two nearest "
        "points.",
        "M.1187-1 § 2",
        (
            tables.area("area", "An area"),
            tables.area("other", "A second area, such as an administration's territory"),
            output({"km": "The distance, or 0 if they meet", **_ENDS}),
        ),
        select_output(cached(Gap, size=8), {"km": "distance_km"} | {x: f"ends.{x}" for x in _ENDS}),
        Example(([[0, 0], [60, 0]], [[30, 9]]), 1000.126, 0.001, "closed form: 9° of a meridian"),
    ),
)
