"""The sheets that reproduce Table 1 and Figures 5 to 8 of S.1713-1."""

from typing import Any

import numpy as np

from orbstat_xl.itu.published import read_columns, read_table
from orbstat_xl.templates import heo_parts
from orbstat_xl.templates.heo_parts import LINK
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

_FIGURE_8_SYSTEMS = (1, 4, 8)
_ORBIT = ("apogee_km", "perigee_km", "inclination_deg")


def add_table_1(book: Book) -> None:
    """Add the sheet that sets Table 1's published values beside ours."""
    published = read_columns("s1713_table1")
    sheet = Sheet(
        book,
        "Table 1",
        "Table 1 of S.1713-1, published and computed",
        "The ITU's workbook searches a grid, so its minima are usually a little high. Systems 4 "
        "and 8 differ most because their three forms of the arc's start disagree: system 4 gives "
        "26.92° from its −4 h, and system 8 is nearer to the simulated row 10.",
        [9, *[12] * 11],
    )
    units = published["arc_unit"]
    starts = [published[f"start_{unit}"][index] for index, unit in enumerate(units)]
    live = '=MINSEP_HEO({apogee},{perigee},{inclination},{start},{unit},"angle",0,{eccentricity})'
    sheet.table(
        "Minimum separation angle, degrees",
        [
            *heo_parts.orbit_fields(published),
            Field("eccentricity", "Eccentricity", published["eccentricity"]),
            Field("start", "Start of arc", starts),
            Field("unit", "Unit", units),
            Field("published", "Published (row 9)", published["angle"], "0.00"),
            Field("simulated", "Simulated (row 10)", published["simulated"], "0.00"),
            Field("ours", "Computed", live, "0.000"),
            Field("difference", "Computed less row 9", "={ours}-{published}", "+0.000;-0.000"),
        ],
    )

    def found(word: str, function: str = "MINSEP_HEO", *link: float) -> list[Any]:
        arc = (*(published[key] for key in _ORBIT), starts, units)
        options = (published["apogee_lon_deg"], published["eccentricity"])
        return computed(function, *arc, *link, word, *options)

    eirp, freq, dish, noise = LINK.values()
    ours = f"=DELTA_T({eirp},{{range}},{freq},{{gain}},{noise})"
    greatest = found("delta_t", "DELTA_T_MAX", *LINK.values())
    sheet.table(
        f"ΔT/T, % (for {eirp} dB(W/Hz), {freq} GHz, a {dish} m antenna and {noise} K)",
        [
            Field("system", "System", published["system"]),
            Field("es_lat", "Station latitude", found("es_lat"), "0.00"),
            Field("es_lon", "Station longitude", found("es_lon"), "0.00"),
            Field("gso_lon", "GSO longitude", found("gso_lon"), "0.00"),
            Field("angle", "Least angle", found("angle"), "0.00"),
            Field("range", "Range (km)", [round(km) for km in found("range")], "0"),
            Field("gain", "Gain (dBi)", f"=GAIN_S1428({{angle}},{dish},{freq})", "0.00"),
            Field("published", "Published (row 15)", published["delta_t"], "0.000"),
            Field("ours", "Computed", ours, "0.000"),
            Field("difference", "Relative difference", "={ours}/{published}-1", "+0.0%;-0.0%"),
            Field("worst", "Greatest anywhere", greatest, "0.000"),
        ],
    )
    sheet.note(
        "Row 15 is ΔT/T at the least angle, which is not the greatest. For systems 3, 10 and 11 it "
        "would need a satellite beyond the station's horizon. We do not know why systems 8 and 12 "
        "differ. Each station has a mirror image that gives the same angle. The geometry and the "
        "last column were computed when this file was made."
    )


def add_figures(book: Book) -> None:
    """Add the sheet of Figures 5 to 8."""
    sheet = Sheet(
        book,
        "Figures",
        "Figures 5 to 8 of S.1713-1",
        "Computed for the systems of Table 1 when this file was made. Thin lines follow one orbit, "
        "and thick ones the active arc.",
        [61, 61],
    )
    systems = read_table("s1713_table1")
    for figure, first in enumerate(range(0, len(systems), 4), 5):
        curves = [
            curve
            for colour, system in enumerate(systems[first : first + 4])
            for curve in _tracks(book, system, colour)
        ]
        title = f"Figure {figure}: ground tracks of systems {first + 1} to {first + 4}"
        world_map(sheet, title, curves, 28, new_page=figure == 7)
    thetas = [2.5 * step for step in range(25)]
    angles = []
    for number in _FIGURE_8_SYSTEMS:
        system = systems[number - 1]
        orbit = (system[key] for key in _ORBIT)
        found = computed("MINSEP_HEO", *orbit, thetas, "deg", "angle", 0, system["eccentricity"])
        angles.append(Field(f"system{number}", f"System {number}", found))
    points = book.data.block("Figure 8", [Field("theta", "θ (deg)", thetas), *angles])
    add_chart(
        sheet,
        "Figure 8: least separation against distance from the apogee",
        Axis("Angle from the apogee, θ (degrees)", 0, 60, 10),
        Axis("Least separation (degrees)", 0),
        curves_of(points, "theta", angles),
        rows=26,
    )


def _tracks(book: Book, system: dict[str, Any], colour: int) -> list[Curve]:
    """One system's ground track over a whole orbit and over its active arc."""
    orbit, eccentricity = [system[key] for key in _ORBIT], system["eccentricity"]
    name, unit = f"System {system['system']:g}", system["arc_unit"]

    def convert(start: Any, unit: str, to_unit: str) -> list[Any]:
        return computed("HEO_ARC", *orbit[:2], start, unit, to_unit, eccentricity, decimals=6)

    def out_to(theta_deg: float, count: int) -> Curve:
        after = convert(np.linspace(0, theta_deg, count).tolist(), "deg", "h")
        place = (*orbit, system["apogee_lon_deg"], [-x for x in after[:0:-1]] + after)
        lon, lat = (
            computed("HEO_POSITION", *place, x, eccentricity, decimals=1) for x in ("lon", "lat")
        )
        return fixed_track(book, name, lon, lat)._replace(colour=colour)

    [half_arc_deg] = convert(system[f"start_{unit}"], unit, "deg")
    return [
        out_to(180, 46)._replace(look="thin", in_legend=False),
        out_to(half_arc_deg, 11)._replace(look="thick"),
    ]
