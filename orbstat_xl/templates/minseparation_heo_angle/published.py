"""The sheets of MinseparationHEOangle that reproduce Table 1 and Figures 5 to 8 of S.1713-1."""

from typing import Any

import numpy as np

from orbstat_xl.itu.published import read_columns, read_table
from orbstat_xl.templates.heo.inputs import EXAMPLE_LINK
from orbstat_xl.templates.heo.published import orbit_fields
from orbstat_xl.templates.kit import (
    Axis,
    Book,
    Curve,
    Field,
    Sheet,
    add_chart,
    computed,
    curves_of,
    fixed_track,
    world_map,
)

_ORBIT_KEYS = ("apogee_km", "perigee_km", "inclination_deg")

_SYSTEMS_BY_MAP_FIGURE = {5: (1, 4), 6: (5, 8), 7: (9, 12)}
"""The first and the last system of Table 1 that each of the figures of ground tracks shows."""
_FIRST_FIGURE_ON_SECOND_PAGE = 7
_FIGURE_8_SYSTEMS = (1, 4, 8)
_FIGURE_8_ANGLES_DEG = [2.5 * step for step in range(25)]

# The points on each side of the apogee, which are enough for a smooth line on a printed map.
_HALF_ORBIT_POINTS = 46
_HALF_ARC_POINTS = 11


def add_table_1(book: Book) -> None:
    """Add the sheet that shows the published values of Table 1 beside ours."""
    published = read_columns("s1713_table1")
    sheet = Sheet(
        book,
        "Table 1",
        "Table 1 of S.1713-1, published and computed",
        "The ITU's workbook searches a grid, so its minima are usually a little too high. Systems "
        "4 and 8 differ most, because the table gives the start of their arc in three forms that "
        "disagree. System 4 gives 26.92° if the start is taken as −4 h, and system 8 is nearer to "
        "the simulated value in row 10.",
        [9, *[12] * 11],
    )
    _add_angles(sheet, published)
    _add_delta_t(sheet, published)
    sheet.note(
        "Row 15 is ΔT/T at the minimum angle, which is not the maximum ΔT/T. For systems 3, 10 and "
        "11, the published value would need a satellite below the station's horizon. We do not "
        "know why systems 8 and 12 differ. Each station has a mirror image that gives the same "
        "angle. The geometry and the last column are constants, calculated when this file was made."
    )


def add_figures(book: Book) -> None:
    """Add the sheet with Figures 5 to 8, which are computed for the systems of Table 1."""
    sheet = Sheet(
        book,
        "Figures",
        "Figures 5 to 8 of S.1713-1",
        "These figures were calculated for the systems of Table 1 when this file was made. A thin "
        "line shows one revolution, and a thick line shows the active arc.",
        [61, 61],
    )
    systems = read_table("s1713_table1")
    for figure, (first, last) in _SYSTEMS_BY_MAP_FIGURE.items():
        curves = [
            curve
            for colour, system in enumerate(systems[first - 1 : last])
            for curve in _ground_track(book, system, colour)
        ]
        title = f"Figure {figure}: ground tracks of systems {first} to {last}"
        world_map(sheet, title, curves, rows=28, new_page=figure == _FIRST_FIGURE_ON_SECOND_PAGE)
    _add_figure_8(sheet, systems)


def _arc_starts(published: dict[str, list[Any]]) -> list[Any]:
    """Return the start of each system's arc in Table 1, in the unit of the column `arc_unit`."""
    return [published[f"start_{unit}"][index] for index, unit in enumerate(published["arc_unit"])]


def _add_angles(sheet: Sheet, published: dict[str, list[Any]]) -> None:
    """Add the table that compares the published minimum angles with formulas of ours."""
    ours = '=MINSEP_HEO({apogee},{perigee},{inclination},{start},{unit},"angle",0,{eccentricity})'
    fields = [
        *orbit_fields(published),
        Field("eccentricity", "Eccentricity", published["eccentricity"]),
        Field("start", "Start of arc", _arc_starts(published)),
        Field("unit", "Unit", published["arc_unit"]),
        Field("published", "Published (row 9)", published["angle"], "0.00"),
        Field("simulated", "Simulated (row 10)", published["simulated"], "0.00"),
        Field("ours", "Computed", ours, "0.000"),
        Field("difference", "Computed minus row 9", "={ours}-{published}", "+0.000;-0.000"),
    ]
    sheet.table("Minimum separation angle, degrees", fields)


def _add_delta_t(sheet: Sheet, published: dict[str, list[Any]]) -> None:
    """Add the table that compares the published ΔT/T with ours at the minimum angle."""
    arcs = (*(published[key] for key in _ORBIT_KEYS), _arc_starts(published), published["arc_unit"])
    options = (published["apogee_lon_deg"], published["eccentricity"])

    def at_minimum_angle(output: str) -> list[Any]:
        return computed("MINSEP_HEO", *arcs, output, *options)

    eirp_dbw_hz, freq_ghz, diameter_m, noise_temp_k = EXAMPLE_LINK.values()
    ours = f"=DELTA_T({eirp_dbw_hz},{{range}},{freq_ghz},{{gain}},{noise_temp_k})"
    maxima = computed("DELTA_T_MAX", *arcs, *EXAMPLE_LINK.values(), "delta_t", *options)
    fields = [
        Field("system", "System", published["system"]),
        Field("es_lat", "Station latitude", at_minimum_angle("es_lat"), "0.00"),
        Field("es_lon", "Station longitude", at_minimum_angle("es_lon"), "0.00"),
        Field("gso_lon", "GSO longitude", at_minimum_angle("gso_lon"), "0.00"),
        Field("angle", "Minimum angle", at_minimum_angle("angle"), "0.00"),
        Field("range", "Range (km)", [round(km) for km in at_minimum_angle("range")], "0"),
        Field("gain", "Gain (dBi)", f"=GAIN_S1428({{angle}},{diameter_m},{freq_ghz})", "0.00"),
        Field("published", "Published (row 15)", published["delta_t"], "0.000"),
        Field("ours", "Computed", ours, "0.000"),
        Field("difference", "Relative difference", "={ours}/{published}-1", "+0.0%;-0.0%"),
        Field("maximum", "Maximum at any station", maxima, "0.000"),
    ]
    link = f"{eirp_dbw_hz} dB(W/Hz), {freq_ghz} GHz, a {diameter_m} m antenna and {noise_temp_k} K"
    sheet.table(f"ΔT/T, % (for {link})", fields)


def _add_figure_8(sheet: Sheet, systems: list[dict[str, Any]]) -> None:
    """Add the chart of the minimum separation angle against the angle from the apogee."""
    angle_fields = []
    for number in _FIGURE_8_SYSTEMS:
        system = systems[number - 1]
        arc = (*(system[key] for key in _ORBIT_KEYS), _FIGURE_8_ANGLES_DEG, "deg")
        angles_deg = computed("MINSEP_HEO", *arc, "angle", 0, system["eccentricity"])
        angle_fields.append(Field(f"system_{number}", f"System {number}", angles_deg))
    fields = [Field("theta", "θ (deg)", _FIGURE_8_ANGLES_DEG), *angle_fields]
    add_chart(
        sheet,
        "Figure 8: minimum separation angle against the angle from the apogee",
        Axis("Angle from the apogee, θ (degrees)", 0, 60, 10),
        Axis("Minimum separation angle (degrees)", 0),
        curves_of(sheet.book.data.block("Figure 8", fields), "theta", angle_fields),
        rows=26,
    )


def _ground_track(book: Book, system: dict[str, Any], colour: int) -> list[Curve]:
    """Return a ground track, as a thin line for a revolution and a thick one for the arc."""
    apogee_km, perigee_km, inclination_deg = (system[key] for key in _ORBIT_KEYS)
    eccentricity = system["eccentricity"]

    def converted(start: Any, from_unit: str, to_unit: str) -> list[Any]:
        arguments = (apogee_km, perigee_km, start, from_unit, to_unit, eccentricity)
        return computed("HEO_ARC", *arguments, decimals=6)

    def around_apogee(half_angle_deg: float, points: int) -> Curve:
        """Return the track from this angle before the apogee to the same angle after it."""
        after_h = converted(np.linspace(0, half_angle_deg, points).tolist(), "deg", "h")
        before_h = [-time_h for time_h in reversed(after_h[1:])]
        orbit = (apogee_km, perigee_km, inclination_deg, system["apogee_lon_deg"])
        longitudes, latitudes = (
            computed("HEO_POSITION", *orbit, before_h + after_h, output, eccentricity, decimals=1)
            for output in ("lon", "lat")
        )
        curve = fixed_track(book, f"System {system['system']:g}", longitudes, latitudes)
        return curve._replace(colour=colour)

    unit = system["arc_unit"]
    [half_arc_deg] = converted(system[f"start_{unit}"], unit, "deg")
    return [
        around_apogee(180, _HALF_ORBIT_POINTS)._replace(look="thin", in_legend=False),
        around_apogee(half_arc_deg, _HALF_ARC_POINTS)._replace(look="thick"),
    ]
