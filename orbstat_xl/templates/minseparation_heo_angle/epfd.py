"""The epfd on the form: its verdict by Article 22's whole curve, its chart and its steps."""

import numpy as np
from openpyxl.workbook.defined_name import DefinedName

from orbstat_xl.itu.published import read_table
from orbstat_xl.itu.s1713.system_epfd.results import EPFD
from orbstat_xl.templates import heo_apogees, heo_steps
from orbstat_xl.templates.heo_parts import Search
from orbstat_xl.templates.kit import (
    Axis,
    Curve,
    Page,
    Status,
    Steps,
    Verdict,
    add_chart,
    call,
    mark,
)

MARGIN_FUNCTION = "HEO_EPFD_MARGIN"
"""EPFD_MARGIN's second name. The form's released name `epfd_margin` hides the first."""

_SEARCH_TOLERANCE_DB = 0.1  # the true margin can be this much lower than the one that is found
_INSTANT_TOLERANCE_DB = 0.02  # the distribution takes gains from a table, and rounds its levels
_SHORTEST_PERCENT = 1e-4  # of the time exceeded, on the chart: below every point of the tables

_BY_ARTICLE_22 = 'limit_epfd=""'
_COVERS = (
    f'This covers {{IF({_BY_ARTICLE_22},"the whole FSS curve","your limit")}} for the '
    '{diameter_m} m antenna only, with {IF(epfd_pattern="","Article 22’s","your")} pattern. '
    "Article 22 must be met for every antenna that it lists. This is not the Bureau’s S.1503 "
    "examination, and covers no uplink, inter-satellite, operational, aggregate or broadcasting "
    "limit. The sum is over {satellites} satellite(s), evenly spaced on one ground track, with "
    "the same flat e.i.r.p. density towards every station. "
)


def margin_answer(page: Page, single: Search, system: Search) -> Status:
    """Add the status and the verdict, and return the status for whatever needs a margin.

    `single` is EPFD_MAX's call, and `system` that of the margin. A band or an antenna with no limit
    is no fault: one satellite's epfd still stands, and the warning names the limits that exist.
    """
    said = page.working("The check of the margin", system.check("margin"))
    as_warning = f'IF(OR({said}="OK",LEFT({said},8)="Warning:"),{said},"Warning: "&{said})'
    # The check of the output "epfd" would advise the use of this very form.
    status = page.check("status_epfd", single.check("gain"), as_warning, after=page.status, lines=3)
    too_close = f"AND(least_margin>=0,least_margin<{_SEARCH_TOLERANCE_DB})"
    reason = (
        '{IF(ISTEXT(least_margin),"No verdict: read the warning. You may type a limit of your '
        f'own.","No verdict: the search is exact only to "&{_SEARCH_TOLERANCE_DB}&" dB.")}}'
    )
    verdict = Verdict(
        "verdict_epfd",
        "least_margin>=0",
        "The epfd stays {least_margin:2} dB under the limit, at every percentage of the time.",
        "The epfd for {margin_percent:4}% of the time is {-least_margin:2} dB over the limit.",
        ("NO BREACH", "BREACH"),
        (f"OR(ISTEXT(least_margin),{too_close})", reason),
        f"{_COVERS}{{{heo_apogees.define_track(page)}}}",
    )
    margin = f'_xlfn.IFNA({system("margin")},"no limit")'
    page.answer("least_margin", "Least margin to the epfd limit", margin, "dB", "0.00", verdict)
    heo_apogees.flag_skipped_apogees(page)
    # `Book.define` refuses the name of a function, but this name was released before the function.
    names = page.book.workbook.defined_names
    names["epfd_margin"] = DefinedName("epfd_margin", attr_text=names["least_margin"].attr_text)

    found = page.book.data.cell("There is a margin", "ISNUMBER(least_margin)")
    trusted = page.book.data.cell("The margin holds", f"AND({found},{status.trusted})")
    return status._replace(ok=found, trusted=trusted)


def worst_station_results(page: Page, system: Search) -> None:
    """Add the place and the percentage at which the margin is least."""
    for word, label, unit, format in (
        ("es_lat", "Earth station: latitude", "deg N", "0.00"),
        ("es_lon", "Earth station: longitude", "deg E", "0.00"),
        ("gso_lon", "GSO satellite: longitude", "deg E", "0.00"),
        ("epfd", "epfd of the system", EPFD.unit, "0.00"),
        ("percent", "Time for which it is not exceeded", "%", "0.0000"),
        ("limit", "Limit for that time and latitude", EPFD.unit, "0.00"),
    ):
        page.result(f"margin_{word}", label, system(word), unit, format)


def instant_results(page: Page, system: Search) -> None:
    """Add the strongest satellite, at one instant at which the worst station has that epfd."""
    for name, label, word, unit, format in (
        ("in_view", "Active satellites in view", "in_view", "", "0"),
        ("angle", "The strongest: separation angle", "angle", "deg", "0.000"),
        ("apogee_lon", "Longitude of its apogee", "apogee_lon", "deg E", "0.00"),
        ("heo_lat", "Its latitude", "heo_lat", "deg N", "0.00"),
        ("heo_lon", "Its longitude", "heo_lon", "deg E", "0.00"),
        ("hours", "Its time after apogee", "hours", "h", "0.000"),
        ("true_anomaly", "Its true anomaly", "true_anomaly", "deg", "0.00"),
        ("range_km", "Its distance from the station", "range", "km", "0"),
        ("gain_dbi", "Gain of the station towards it", "gain", "dBi", "0.00"),
        ("others_db", "What the others add to its epfd", "others", "dB", "0.00"),
    ):
        page.result(f"margin_{name}", label, system(word), unit, format)


def distribution_chart(page: Page, system: Search, rows: int) -> None:
    """Plot the worst station's distribution of the epfd against the limit at its latitude."""
    *heo, eirp, freq, dish = system.before
    apogees, eccentricity, _, pattern, perigee, start, *_ = system.after
    exceeded = _percents_exceeded()
    x = page.book.data.column("Time exceeded (%)", exceeded)
    percents = page.book.data.column("Time not exceeded (%)", [round(100 - q, 9) for q in exceeded])
    place = "margin_es_lat", "margin_es_lon", "margin_gso_lon"
    options = apogees, eccentricity, pattern, perigee, start
    levels = call("EPFD_LEVEL", *heo, *place, eirp, freq, dish, percents, *options)
    by_table = call("EPFD_LIMIT", freq, dish, percents, '""', '""', "margin_es_lat")
    table = page.spread("Article 22's limit", by_table, len(exceeded))
    limit = f"IF({_BY_ARTICLE_22},INDEX({table},{{n}}),{page.number('limit_epfd')})"
    least_x = f"MAX(100-margin_percent,{_SHORTEST_PERCENT})"
    add_chart(
        page,
        "The epfd at the worst station",
        Axis("Time for which the level is exceeded (%)", _SHORTEST_PERCENT, 100, log=True),
        Axis(f"epfd, {EPFD.unit}", format="0"),
        [
            Curve("This system", x, page.spread("epfd", levels, len(exceeded)), "line", 0),
            Curve("Limit", x, page.series("Limit", limit, len(exceeded)), "dashed", 1),
            mark(page, "Least margin", least_x, "margin_epfd", "square", 3),
        ],
        rows,
    )


def _percents_exceeded() -> list[float]:
    """Return the chart's abscissae: an even spread, and both sides of every corner of a limit."""
    corners = [100 - row["percent"] for row in read_table("article22") if row["table"] != "22-1D"]
    corners = [each for each in corners if each > 0]
    spread = [*np.geomspace(_SHORTEST_PERCENT, 10, 61), *np.arange(12, 100, 2)]
    everywhere = [*spread, *corners, *(0.9999 * each for each in corners)]
    return sorted({round(float(each), 8) for each in everywhere})


def single_steps(steps: Steps) -> None:
    """Add the steps for one satellite's maximum epfd."""
    steps.section("The greatest epfd of one satellite")
    heo_steps.angle_steps(steps, "epfd_")
    steps.found("B", "Reference bandwidth", "bandwidth_khz", "kHz", "0", "RR Table 22-1")
    steps.found("Gmax", "Gain on the axis", "peak_gain_dbi", "dBi", source="Its pattern")
    _one_satellite(steps, "epfd_gain_dbi")
    steps.compare("epfd", "greatest_epfd", "dB", 0.001)


def system_steps(steps: Steps) -> None:
    """Add the steps for one instant at the worst station, and from there to the margin."""
    steps.section(
        "The system's epfd: one instant at the worst station, and its strongest satellite",
        new_page=True,
    )
    heo_steps.angle_steps(steps, "margin_", any_apogee=True)
    _one_satellite(steps, "margin_gain_dbi")
    steps.found("Δ", "What the other satellites in view add", "margin_others_db", "dB")
    steps.step("Σ", "epfd of the system", "{epfd}+{Δ}", EPFD.unit, "RR No. 22.5C.1")
    steps.found("p", "Time for which that is not exceeded", "margin_percent", "%")
    steps.found("Lim", "Limit for p at λE", "margin_limit", EPFD.unit, source="The form")
    steps.step("M", "Margin", "{Lim}-{Σ}", "dB", "RR No. 22.5C")
    steps.compare("M", "least_margin", "dB", _INSTANT_TOLERANCE_DB)


def _one_satellite(steps: Steps, gain: str) -> None:
    steps.found("G", "Gain of the station at φ", gain, "dBi", source="Its pattern")
    pfd = "{E1}+10*LOG10(1000*{B})-10*LOG10(4*PI()*(1000*{sE})^2)"
    steps.step("pfd", "Power flux-density", pfd, EPFD.unit, "RR No. 22.5C.1")
    steps.step("epfd", "Equivalent pfd", "{pfd}+{G}-{Gmax}", EPFD.unit, "RR No. 22.5C.1")
