"""MinseparationHEOangle.xlsx: S.1713 Annexes 1 to 4, and the epfd that Annex 3 is meant for."""

from typing import Any

import numpy as np

from orbstat_xl.itu.published import read_columns, read_table
from orbstat_xl.itu.quantities import GAIN, Quantity
from orbstat_xl.templates import heo_parts, heo_steps
from orbstat_xl.templates.heo_parts import LINK, Search, geometry_results
from orbstat_xl.templates.kit import (
    Axis,
    Book,
    Curve,
    Field,
    Page,
    Sheet,
    Verdict,
    add_chart,
    call,
    computed,
    curves_of,
    fixed_track,
    mark,
    quoted,
    world_map,
)

NAME = "MinseparationHEOangle"

_EDITION = "ITU-R S.1713-1 (2007), Annexes 1 to 3"
_EPFD = Quantity("dB(W/m²)", -300, 0)
_FIGURE_8_SYSTEMS = (1, 4, 8)
_ORBIT = ("apogee_km", "perigee_km", "inclination_deg")


def build() -> Book:
    """Lay the workbook out."""
    book = Book("A HEO system against the whole GSO: least angle, ΔT/T and epfd")
    page = Page(
        book,
        "Annex 3",
        "Minimum separation between a HEO satellite and the GSO",
        "Over all earth stations and GSO longitudes. A new form holds system 1 of Table 1.",
        _EDITION,
    )
    *orbit, lon = heo_parts.orbit_inputs(page, 35970, 4500, 50, -150)
    start = page.argument("MINSEP_HEO", "arc_start", 35, "Start of the active arc, before apogee")
    unit = page.argument("MINSEP_HEO", "arc_unit", "deg", "Given as an angle, time or height")
    eirp, freq, dish, noise, antenna = heo_parts.link_inputs(page)
    heo_parts.limit_inputs(page)
    help = "In the reference bandwidth. If blank: Article 22's limit for 100% of the time."
    page.input("limit_epfd", "epfd, if not Article 22's", None, _EPFD, required=False, help=help)
    eccentricity, elevation, perigee = heo_parts.rare_inputs(page)
    end = page.argument("MINSEP_HEO", "arc_end", None, "End of the arc, if it is uneven")
    help = "For ΔT/T at the least angle only, on the sheet Details."
    page.input(
        "own_gain_dbi", "Your own gain at the least angle", None, GAIN, required=False, help=help
    )

    arc, options = (*orbit, start, unit), (lon, eccentricity, elevation)
    annex_3 = Search("MINSEP_HEO", arc, (*options, perigee, end))
    # Given an end, the search covers the whole arc, and not only its start.
    least = Search("MINSEP_HEO", arc, (*options, perigee, 'IF(arc_end="",arc_start,arc_end)'))
    worst = Search(
        "DELTA_T_MAX", (*arc, eirp, freq, dish, noise), (*options, antenna, perigee, end)
    )

    of_link = {*LINK, antenna, "limit_percent", "limit_epfd", "own_gain_dbi"}
    advice = map(
        quoted, ('use the output "arc_angle"', "that is the answer here, but not Annex 3's")
    )
    said = call("SUBSTITUTE", annex_3.check("angle"), *advice)
    of_angle = page.check("status", said, only=page.fields.keys() - of_link, blanks="blank_inputs")
    heo_parts.angle_answer(page, "arc_angle", least("angle"))
    of_noise = page.check(
        "status_delta_t", worst.check("delta_t"), blanks="blank_link_inputs", after=of_angle
    )
    heo_parts.noise_answer(page, worst("delta_t"))
    # Article 22's limits are for its own patterns, which are the default wherever they apply.
    by_default = f'IF(ISERROR({call("GAIN_STATION", 0, dish, freq)}),{antenna},"")'
    pattern = page.working("Pattern for the epfd", by_default)
    epfd = Search("EPFD_MAX", (*arc, "eirp_dbw", freq, dish), (*options, pattern, perigee, end))
    _epfd_answer(page, epfd)

    page.status = of_angle
    page.results("Where the angle is least", "left")
    geometry_results(page, "least_", least, skip=1)
    page.results("Start of the arc, in its three forms", "right")
    for word, label, format in (
        ("deg", "Angle from the apogee", "0.00"),
        ("h", "Time to the apogee", "0.000"),
        ("km", "Height", "0"),
    ):
        converted = call("HEO_ARC", *orbit[:2], start, unit, f'"{word}"', eccentricity)
        page.result(f"start_{word}", label, converted, word, format)
    page.status = of_noise
    page.results("For the epfd", "right")
    bandwidth = f"IF({page.number(freq)}<10,4,40)"
    page.result("bandwidth_khz", "Reference bandwidth", bandwidth, "kHz", "0")
    in_band = f"{page.number(eirp)}+10*LOG10(1000*bandwidth_khz)"
    page.result("eirp_dbw", "E.i.r.p. in that bandwidth", in_band, "dBW")
    margin = f'_xlfn.IFNA({epfd("margin")},"no limit")'
    page.result("epfd_margin", "Least margin to Article 22", margin, "dB")

    page.status = of_angle
    end_h = call("HEO_ARC", *orbit[:2], least.after[-1], unit, '"h"', eccentricity)
    duration_h = "start_h+" + page.working("End of the arc", end_h)
    arc_h = heo_parts.arc_hours(page, "-start_h", duration_h)
    tracks = heo_parts.tracks(page, [*orbit, lon], (eccentricity, perigee), arc_h)
    world_map(page, "Where the angle is least", [*tracks, *heo_parts.marks(page, "least_")])

    _details(page, annex_3, worst, epfd, tracks)
    _steps(page)
    _table_1(book)
    _figures(book)
    return book


def _epfd_answer(page: Page, epfd: Search) -> None:
    by_table = f'IF(limit_epfd="",{epfd.check("margin")},"OK")'
    said = page.working("Article 22 has a limit", by_table)
    # No limit is no fault: the epfd still stands, and the reason names the limits that exist.
    no_limit = f'IF(OR({said}="OK",LEFT({said},8)="Warning:"),"OK","Warning: "&{said})'
    page.check("status_epfd", epfd.check("epfd"), no_limit, after=page.status)
    margin = 'IF(limit_epfd="",epfd_margin,limit_epfd-greatest_epfd)'
    verdict = Verdict(
        "verdict_epfd",
        f"{margin}>=0",
        f"It stays {{{margin}:2}} dB under the limit. One satellite cannot show compliance.",
        f"This satellite alone exceeds the limit by {{-{margin}:2}} dB.",
        ("NO BREACH", "BREACH"),
        (f"ISTEXT({margin})", "No verdict: type a limit of your own."),
    )
    page.answer(
        "greatest_epfd", "Greatest epfd of one satellite", epfd("epfd"), _EPFD.unit, "0.00", verdict
    )


def _details(
    first: Page, annex_3: Search, worst: Search, epfd: Search, tracks: list[Curve]
) -> None:
    page = first.continued(
        "Details",
        "Where ΔT/T and the epfd are greatest",
        "Annex 3 looks only at the least angle, at the start of the arc. But an antenna's gain "
        "rises again at wide angles, and other stations are nearer to the satellite.",
    )
    eirp, freq, dish, noise = LINK

    page.status = page.statuses["status"]
    page.results("By Annex 3", "left")
    geometry_results(page, "", annex_3)
    page.status = page.statuses["status_delta_t"]
    own = page.number("own_gain_dbi")
    gain = call("GAIN_STATION", "angle", dish, freq, "antenna")
    page.result("gain_dbi", "Gain of the station", f'IF({own}="",{gain},{own})', "dBi")
    at_least = call("DELTA_T", eirp, "range_km", freq, "gain_dbi", noise)
    page.result("delta_t_percent", "ΔT/T", at_least, "%", "0.000")
    page.results("Greatest ΔT/T", "right")
    geometry_results(page, "worst_", worst)
    page.result("worst_gain_dbi", "Gain of the station", worst("gain"), "dBi")
    stations = [mark(page, "Greatest ΔT/T", "worst_es_lon", "worst_es_lat", "triangle", 1)]

    page.status = page.statuses["status_epfd"]
    page.results("Greatest epfd", "left")
    geometry_results(page, "epfd_", epfd)
    page.result("epfd_gain_dbi", "Gain of the station", epfd("gain"), "dBi")
    peak = call("GAIN_STATION", 0, dish, freq, epfd.after[-3])
    page.result("peak_gain_dbi", "Its gain on the axis", peak, "dBi")
    page.results("Least margin to Article 22", "right")

    def at_margin(word: str) -> str:
        return f'_xlfn.IFNA({epfd(f"margin_{word}")},"")'

    geometry_results(page, "margin_", at_margin)
    page.result("margin_epfd", "epfd", at_margin("epfd"), _EPFD.unit)
    page.result("margin_limit", "Limit at that latitude", at_margin("limit"), _EPFD.unit)
    stations += [
        mark(page, "Greatest epfd", "epfd_es_lon", "epfd_es_lat", "diamond", 2),
        mark(page, "Least margin", "margin_es_lon", "margin_es_lat", "square", 3),
    ]
    world_map(page, "The worst stations", [*tracks, *stations], 26)


def _steps(page: Page) -> None:
    page.status = page.statuses["status"]
    steps = heo_steps.least_angle_steps(page, "least_", "arc_angle")
    page.status = page.statuses["status_delta_t"]
    heo_steps.noise_steps(steps, new_page=True)
    page.status = page.statuses["status_epfd"]
    steps.section("The greatest epfd")
    heo_steps.angle_steps(steps, "epfd_")
    steps.found("G", "Gain of the station at φ", "epfd_gain_dbi", "dBi", source="Its pattern")
    steps.found("Gmax", "Its gain on the axis", "peak_gain_dbi", "dBi", source="Its pattern")
    steps.found("B", "Reference bandwidth", "bandwidth_khz", "kHz", "0", "RR Table 22-1")
    pfd = "{E1}+10*LOG10(1000*{B})-10*LOG10(4*PI()*(1000*{sE})^2)"
    steps.step("pfd", "Power flux-density", pfd, _EPFD.unit, "RR No. 22.5C.1")
    steps.step("epfd", "Equivalent pfd", "{pfd}+{G}-{Gmax}", _EPFD.unit, "RR No. 22.5C.1")
    steps.compare("epfd", "greatest_epfd", "dB", 0.001)


def _table_1(book: Book) -> None:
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


def _figures(book: Book) -> None:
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
