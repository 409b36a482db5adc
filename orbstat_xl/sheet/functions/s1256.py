"""S.1256: the aggregate pfd at the GSO."""

from orbstat_xl.itu import s1256
from orbstat_xl.itu.quantities import ANGLE, POWER
from orbstat_xl.itu.s1256 import aggregate, grouping, system
from orbstat_xl.sheet import satellite_lists, tables
from orbstat_xl.sheet.arguments import Number, output
from orbstat_xl.sheet.cache import cached
from orbstat_xl.sheet.declaration import ROW_AND_COLUMN, Example, Function, Mode
from orbstat_xl.sheet.functions.basics import INCLINATION_OF_ORBIT, SATELLITE_ALTITUDE
from orbstat_xl.sheet.wiring import compose, ignore_extra_kwargs, select_output
from orbstat_xl.sheet.wording.s1256 import PfdReport, shell_table, with_grid_advice

TITLE = "S.1256: aggregate pfd at the GSO"

_MAX_SEARCHES_PER_CALL = 1000
_POWER_IN_4_KHZ = POWER._replace(unit="dBW/4 kHz")

_CONSTELLATION = (
    SATELLITE_ALTITUDE,
    INCLINATION_OF_ORBIT,
    Number("planes", "Number of planes", s1256.COUNT),
    Number("sats_per_plane", "Satellites in each plane", s1256.COUNT),
    Number("phasing_deg", "Phase from one plane to the next", ANGLE),
)
EMISSION = (
    Number("power_dbw_4khz", "Peak power into the antenna in 4 kHz", _POWER_IN_4_KHZ),
    tables.pattern("pattern", "The satellite's antenna (or one gain for all angles)"),
)
_SPACING = Number("plane_spacing_deg", "Angle between planes", ANGLE, if_blank="360/planes")
_OUTPUT = output(
    {
        "pfd": "The maximum, dB(W/m²) in 4 kHz",
        "margin": "The limit of −168 minus the maximum, dB",
        "delta_raan": "ΔΩ at the maximum, degrees",
        "gso_inclination": "Inclination of the test point there, degrees",
        "time": "Time there, seconds",
        "visible": "Number of satellites in view there",
        "ceiling": "A proved upper bound: no geometry gives a higher pfd",
    }
)
SEARCH = (
    Number(
        "max_gso_inclination_deg",
        "Maximum inclination of the test point on the GSO",
        aggregate.MAX_GSO_INCLINATION,
        default=5,
    ),
    Number(
        "step_deg", "Step of the Recommendation's grid", aggregate.STEP, if_blank="the true maximum"
    ),
)
SATELLITES = tables.satellites("satellites", "One row for each satellite")
TOLERANCE = Number(
    "shell_tolerance_km",
    "Satellites whose semi-major axes differ by up to this distance form one shell",
    grouping.SHELL_TOLERANCE,
    default=1,
)
_GEOMETRY = (
    Number("time_s", "Time since the start", aggregate.TIME),
    Number("delta_raan_deg", "ΔΩ, added to every node", ANGLE),
    Number("gso_inclination_deg", "Inclination of the test point", aggregate.GSO_INCLINATION),
)
_OUTPUT_ATTRIBUTES = {
    "pfd": "result.pfd",
    "margin": "result.margin_db",
    "delta_raan": "only_peak.delta_raan_deg",
    "gso_inclination": "only_peak.gso_inclination_deg",
    "time": "only_peak.time_s",
    "visible": "result.visible",
    "ceiling": "upper_bound",
}
"""The attribute of a `PfdReport` that each `output` word selects."""

# A search is cached without the power, which only shifts its result.
_planes_report = compose(cached(with_grid_advice(system.search_planes)), PfdReport)
_list_report = compose(satellite_lists.search_list, PfdReport)
_planes_shell = cached(s1256.planes_shell, size=satellite_lists.CACHED_SYSTEMS)
_describe_shells = ignore_extra_kwargs(satellite_lists.describe_shells)

_EXAMPLE_BASIS = "closed form: −10·log(4π·(34 372 km)²)"

FUNCTIONS = (
    Function(
        "PFD_AGG",
        "Maximum aggregate pfd at the GSO from a constellation of circular orbits, in dB(W/m²) in "
        "4 kHz.",
        "S.1256 Annex 1",
        (*_CONSTELLATION, *EMISSION, _OUTPUT, _SPACING, *SEARCH),
        select_output(_planes_report, _OUTPUT_ATTRIBUTES),
        Example((1414, 52, 1, 1, 0, 0, 0), -161.716, 0.001, _EXAMPLE_BASIS),
        Mode.EACH,
        warn=lambda output, **arguments: _planes_report(**arguments).warnings,
        max_cells=_MAX_SEARCHES_PER_CALL,
    ),
    Function(
        "PFD_AT",
        "Aggregate pfd at the GSO at one time and place, in dB(W/m²) in 4 kHz.",
        "S.1256 equation 12",
        (*_CONSTELLATION, *EMISSION, *_GEOMETRY, _SPACING),
        compose(_planes_shell, s1256.pfd_at),
        Example((1414, 52, 1, 1, 0, 0, 0, 0, 0, 0), -161.716, 0.001, _EXAMPLE_BASIS),
        Mode.EACH,
    ),
    Function(
        "PFD_AGG_ORBITS",
        "Maximum aggregate pfd at the GSO from any list of satellites, in dB(W/m²) in 4 kHz. If "
        "they form several shells, it is an upper bound.",
        "S.1256 Annex 1",
        (SATELLITES, *EMISSION, _OUTPUT, *SEARCH, TOLERANCE),
        select_output(_list_report, _OUTPUT_ATTRIBUTES),
        Example(([[1414, 500, 63.4, 0, 0, 0]], 0, 0), -161.716, 0.001, _EXAMPLE_BASIS),
        Mode.EACH,
        warn=lambda output, **arguments: _list_report(**arguments).warnings,
        max_cells=_MAX_SEARCHES_PER_CALL,
        messages=_describe_shells,
    ),
    Function(
        "PFD_AT_ORBITS",
        "Aggregate pfd at the GSO from any list of satellites at one time and place, in dB(W/m²) "
        "in 4 kHz.",
        "S.1256 equation 12",
        (SATELLITES, *EMISSION, *_GEOMETRY, TOLERANCE),
        compose(satellite_lists.shells_of, s1256.pfd_of_shells_at),
        Example(([[1414, 500, 63.4, 0, 180, 180]], 0, 0, 0, 0, 0), -161.716, 0.001, _EXAMPLE_BASIS),
        Mode.EACH,
        messages=_describe_shells,
    ),
    Function(
        "ORBIT_SHELLS",
        "The shells that a list of satellites forms, largest first, under a header row: "
        "satellites, mean altitude, its spread, minimum and maximum inclination, maximum "
        "eccentricity, period.",
        "S.1256 equation 2",
        (SATELLITES, TOLERANCE, *ROW_AND_COLUMN),
        compose(satellite_lists.shells_of, shell_table),
        Example(
            ([[1414, 1414, 52, 0, 0, 0], [1415, 1414, 52, 0, 0, 180]],),
            1414.25,
            1e-6,
            "closed form: the mean of the four altitudes",
            (2, 2),
        ),
        Mode.ROWS,
        messages=_describe_shells,
    ),
)
