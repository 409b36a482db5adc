"""MinseparationHEOangle.xlsx: S.1713 Annexes 1 to 4, and the epfd that Annex 3 is meant for."""

from orbstat_xl.itu.quantities import GAIN
from orbstat_xl.itu.s1713.ground_track import ALL_APOGEES
from orbstat_xl.itu.s1713.system_epfd.results import EPFD, SATELLITES
from orbstat_xl.templates import heo_apogees, heo_parts, heo_steps
from orbstat_xl.templates.heo_parts import LINK, Search, geometry_results
from orbstat_xl.templates.kit import (
    Book,
    Curve,
    Page,
    Status,
    Verdict,
    call,
    mark,
    quoted,
    world_map,
)
from orbstat_xl.templates.minseparation_heo_angle import epfd, published

NAME = "MinseparationHEOangle"

_EDITION = "ITU-R S.1713-1 (2007), Annexes 1 to 3, and RR Article 22 (2012)"
_ANGLE_COVERS = (
    "The angle and ΔT/T are the same for every apogee. All three verdicts assume the following. "
    + heo_apogees.GEOMETRY_ASSUMPTIONS
)
_NOISE_COVERS = (
    "The value is for one satellite. Up to {active_at_once} can be active at once, and PASS needs "
    "that many times the value to be within the limit. No satellite exceeds the e.i.r.p. given, "
    "and the stations have the antenna and the noise temperature given."
)


def build() -> Book:
    """Lay the workbook out."""
    book = Book("A HEO system against the whole GSO: least angle, ΔT/T and epfd")
    page = Page(
        book,
        "Annex 3",
        "Minimum separation between a HEO satellite and the GSO",
        "For the downlink, over all earth stations and GSO longitudes. A new form holds system 1 "
        "of Table 1.",
        _EDITION,
    )
    *orbit, lon = heo_parts.orbit_inputs(page, 35970, 4500, 50, -150)
    start = page.argument("MINSEP_HEO", "arc_start", 35, "Start of the active arc, before apogee")
    unit = page.argument("MINSEP_HEO", "arc_unit", "deg", "Given as an angle, time or height")
    help = "They follow one ground track, evenly spaced in time. They count for ΔT/T and the epfd."
    satellites = page.input("satellites", "Number of satellites", 1, SATELLITES, help=help)
    apogees = heo_apogees.apogees_input(page, ALL_APOGEES)
    eirp, freq, dish, noise, antenna = heo_parts.link_inputs(page)
    heo_parts.limit_inputs(page)
    help = "For 100% of the time, in the reference bandwidth. If blank: Article 22's whole curve."
    label = "epfd, if not Article 22's"
    own_limit = page.input("limit_epfd", label, None, EPFD, required=False, help=help)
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

    of_link = {*LINK, antenna, satellites, apogees, "limit_percent", "limit_epfd", "own_gain_dbi"}
    advice = map(
        quoted, ('use the output "arc_angle"', "that is the answer here, but not Annex 3's")
    )
    said = call("SUBSTITUTE", annex_3.check("angle"), *advice)
    of_angle = page.check("status", said, only=page.fields.keys() - of_link, blanks="blank_inputs")
    end_h = call("HEO_ARC", *orbit[:2], least.after[-1], unit, '"h"', eccentricity)
    first_h = book.define("arc_first_h", page.working("Start of the arc", "-start_h"))
    last_h = book.define("arc_last_h", page.working("End of the arc", end_h))
    duration_h = page.working("Duration of the arc", f"{last_h}-{first_h}")
    heo_parts.angle_answer(page, "arc_angle", least("angle"), _ANGLE_COVERS)

    of_noise = page.check(
        "status_delta_t", worst.check("delta_t"), blanks="blank_link_inputs", after=of_angle
    )
    _noise_answer(page, worst("delta_t"), duration_h)
    # Article 22's limits are for its own patterns, which are the default wherever they apply.
    by_default = f'IF(ISERROR({call("GAIN_STATION", 0, dish, freq)}),{antenna},"")'
    pattern = book.define("epfd_pattern", page.working("Pattern for the epfd", by_default))
    link = ("eirp_dbw", freq, dish)
    single = Search("EPFD_MAX", (*arc, *link), (*options, pattern, perigee, end))
    system = Search(
        epfd.MARGIN_FUNCTION,
        (*orbit, lon, duration_h, satellites, *link),
        (apogees, eccentricity, elevation, pattern, perigee, first_h, '""', own_limit),
    )
    of_margin = epfd.margin_answer(page, single, system)

    with page.under(of_angle):
        page.results("Where the angle is least", "left")
        geometry_results(page, "least_", least, skip=1)
        arc_h = heo_parts.arc_hours(page, first_h, duration_h)
        path = [*orbit, lon], (eccentricity, perigee), arc_h
        tracks = heo_parts.tracks(page, *path)
    with page.under(of_margin):
        page.results("Where the epfd margin is least", "right")
        epfd.worst_station_results(page, system)
    with page.under(of_noise):
        tracks.insert(0, heo_apogees.examined_arcs(page, *path))
        bandwidth = f"IF({page.number(freq)}<10,4,40)"
        page.result("bandwidth_khz", "Reference bandwidth", bandwidth, "kHz", "0")
        in_band = f"{page.number(eirp)}+10*LOG10(1000*bandwidth_khz)"
        page.result("eirp_dbw", "E.i.r.p. in that bandwidth", in_band, "dBW")
    with page.under(of_margin):
        epfd.distribution_chart(page, system, 17)

    details = page.continued(
        "Details",
        "Where ΔT/T and the epfd are greatest",
        "Annex 3 looks only at the least angle, at the start of the arc. But an antenna's gain "
        "rises again at wide angles, and other stations are nearer to the satellite.",
    )
    _angle_and_noise_details(details, annex_3, worst)
    _epfd_details(details, single, system, of_margin)
    _map(details, tracks, of_margin)
    _steps(page, of_margin)
    published.add_table_1(book)
    published.add_figures(book)
    return book


def _noise_answer(page: Page, formula: str, duration_h: str) -> None:
    """Show one satellite's maximum ΔT/T. It passes only if the sum over the system must pass."""
    # Satellite n − 1 is this part of a revolution into an arc when satellite 0 starts its own.
    count, period_h = page.number("satellites"), "ORBIT_PERIOD(apogee_km,perigee_km)/3600"
    share = page.working("Active part of a revolution", f"{duration_h}/({period_h})")
    ahead = "({n}-1)*MAX(track_apogees,1)"
    ahead = f'IF(apogees="{ALL_APOGEES}",MOD({ahead},{count}),{ahead})/{count}'
    is_active = page.guarded(f"IF(AND({{n}}<={count},{ahead}<={share}),1,0)")
    active = page.book.data.column("Active at once", is_active, int(SATELLITES.high))
    page.book.define("active_at_once", page.working("Active at once", f"SUM({active})"))

    alone_passes = "delta_t_max_percent<=limit_percent"
    verdict = Verdict(
        "verdict_delta_t",
        alone_passes,
        "ΔT/T stays within your limit of {limit_percent}% at every station.",
        "ΔT/T exceeds your limit of {limit_percent}%.",
        unless=(
            f"AND({alone_passes},active_at_once*delta_t_max_percent>limit_percent)",
            "No verdict: one satellite is within your limit, but {active_at_once} together may "
            "exceed it.",
        ),
        covers=_NOISE_COVERS,
    )
    page.answer("delta_t_max_percent", "Greatest ΔT/T", formula, "%", "0.000", verdict)


def _angle_and_noise_details(page: Page, annex_3: Search, worst: Search) -> None:
    eirp, freq, dish, noise = LINK
    with page.under(page.statuses["status"]):
        page.results("By Annex 3", "left")
        geometry_results(page, "", annex_3)
    with page.under(page.statuses["status_delta_t"]):
        own = page.number("own_gain_dbi")
        gain = call("GAIN_STATION", "angle", dish, freq, "antenna")
        page.result("gain_dbi", "Gain of the station", f'IF({own}="",{gain},{own})', "dBi")
        at_least = call("DELTA_T", eirp, "range_km", freq, "gain_dbi", noise)
        page.result("delta_t_percent", "ΔT/T", at_least, "%", "0.000")
        page.results("Greatest ΔT/T", "right")
        geometry_results(page, "worst_", worst)
        page.result("worst_gain_dbi", "Gain of the station", worst("gain"), "dBi")
    with page.under(page.statuses["status"]):
        page.results("Start of the arc, in its three forms", "right")
        apogee, perigee, _, start, unit = annex_3.before
        for word, label, format in (
            ("deg", "Angle from the apogee", "0.00"),
            ("h", "Time to the apogee", "0.000"),
            ("km", "Height", "0"),
        ):
            converted = call("HEO_ARC", apogee, perigee, start, unit, f'"{word}"', annex_3.after[1])
            page.result(f"start_{word}", label, converted, word, format)


def _epfd_details(page: Page, single: Search, system: Search, of_margin: Status) -> None:
    with page.under(page.statuses["status_epfd"]):
        page.results("Greatest epfd of one satellite", "left")
        page.result("greatest_epfd", "epfd", single("epfd"), EPFD.unit)
        geometry_results(page, "epfd_", single)
        page.result("epfd_gain_dbi", "Gain of the station", single("gain"), "dBi")
        peak = call("GAIN_STATION", 0, "diameter_m", "freq_ghz", "epfd_pattern")
        page.result("peak_gain_dbi", "Its gain on the axis", peak, "dBi")
    with page.under(of_margin):
        page.results("One instant with the epfd of the least margin", "right")
        epfd.instant_results(page, system)


def _map(page: Page, tracks: list[Curve], of_margin: Status) -> None:
    with page.under(page.statuses["status"]):
        least_angle = mark(page, "Least angle", "least_es_lon", "least_es_lat", "circle", 4)
    with page.under(page.statuses["status_delta_t"]):
        noise = mark(page, "Greatest ΔT/T", "worst_es_lon", "worst_es_lat", "triangle", 1)
    with page.under(page.statuses["status_epfd"]):
        single = mark(page, "Greatest epfd", "epfd_es_lon", "epfd_es_lat", "diamond", 2)
    with page.under(of_margin):
        margin = mark(page, "Least margin", "margin_es_lon", "margin_es_lat", "square", 3)
    world_map(page, "The worst stations", [*tracks, least_angle, noise, single, margin], 26)


def _steps(page: Page, of_margin: Status) -> None:
    with page.under(page.statuses["status"]):
        steps = heo_steps.least_angle_steps(page, "least_", "arc_angle")
    with page.under(page.statuses["status_delta_t"]):
        heo_steps.noise_steps(steps, new_page=True)
    with page.under(page.statuses["status_epfd"]):
        epfd.single_steps(steps)
    with page.under(of_margin):
        epfd.system_steps(steps)
