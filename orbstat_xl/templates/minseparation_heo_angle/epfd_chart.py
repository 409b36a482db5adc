"""The chart of MinseparationHEOangle that compares the distribution of the epfd with its limit."""

import numpy as np

from orbstat_xl.itu.published import read_table
from orbstat_xl.itu.s1713.system_epfd.results import EPFD
from orbstat_xl.templates.heo.calls import BLANK, REFERENCE_EIRP
from orbstat_xl.templates.kit import Axis, Curve, Page, add_chart, call, mark, style
from orbstat_xl.templates.minseparation_heo_angle.epfd import (
    ABOVE_REFERENCE_DB,
    EpfdResults,
    system_arguments,
)
from orbstat_xl.templates.minseparation_heo_angle.inputs import Annex3Inputs

_CHART_ROWS = 17
_MIN_PERCENT = 1e-4
"""The left end of the axis of time exceeded. It is below every point of Article 22's tables."""
_MAX_EPFD_DB = -100
"""The top of the epfd axis, far above every limit of Article 22. Left to itself, a spreadsheet
ends the axis at 0, and the curves are then too close to tell apart."""
_JUST_BELOW = 0.9999
"""A second point, at this fraction of a corner's percentage, makes a step of the limit vertical."""
_BROADCASTING_TABLE = "22-1D"


def add_distribution_chart(page: Page, heo: Annex3Inputs, epfd: EpfdResults) -> None:
    """Add the chart of the epfd at the worst station, and of the limit at its latitude."""
    exceeded = _percentages_exceeded()
    points = len(exceeded)
    x_values = page.book.data.column("Time exceeded (%)", exceeded)
    not_exceeded = page.book.data.column(
        "Time not exceeded (%)", [round(100 - percent, 9) for percent in exceeded]
    )
    latitude = epfd.system("es_lat")
    place = (latitude, epfd.system("es_lon"), epfd.system("gso_lon"))
    band_and_antenna = (heo.station.freq_ghz, heo.station.diameter_m)
    required = (*system_arguments(heo), *place, REFERENCE_EIRP, *band_and_antenna, not_exceeded)
    rare = heo.rare
    optional = ("apogees", rare.eccentricity, "epfd_pattern", rare.arg_perigee_deg, "arc_first_h")
    level_call = call("EPFD_LEVEL", *required, *optional)
    limit_call = call("EPFD_LIMIT", *band_and_antenna, not_exceeded, BLANK, BLANK, latitude)
    with page.under(epfd.with_limit.for_searches):
        at_reference = page.joined_number("epfd at the reference e.i.r.p.", level_call)
        article_22 = page.joined_number("Article 22's limit", limit_call)

    with page.under(epfd.with_limit):
        own_limit = page.number("limit_epfd")
        level = f"{at_reference}+{ABOVE_REFERENCE_DB}"
        limit = f'IF({own_limit}="",{article_22},{own_limit})'
        worst_percent = f"MAX(100-margin_percent,{_MIN_PERCENT})"
        curves = [
            Curve("This system", x_values, page.series("epfd", level, points), "line", style.BLUE),
            Curve("Limit", x_values, page.series("Limit", limit, points), "dashed", style.RED),
            mark(page, "Minimum margin", worst_percent, "margin_epfd", "square", style.PURPLE),
        ]
    x_axis = Axis("Time for which the level is exceeded (%)", _MIN_PERCENT, 100, log=True)
    y_axis = Axis(f"epfd, {EPFD.unit}", high=_MAX_EPFD_DB, format="0")
    add_chart(page, "The epfd at the worst earth station", x_axis, y_axis, curves, _CHART_ROWS)


def _percentages_exceeded() -> list[float]:
    """Return the x values of the chart: a regular series, and both sides of every corner."""
    rows = [row for row in read_table("article22") if row["table"] != _BROADCASTING_TABLE]
    corners = [100 - row["percent"] for row in rows if row["percent"] < 100]
    regular = [*np.geomspace(_MIN_PERCENT, 10, 61), *np.arange(12, 100, 2)]
    percentages = [*regular, *corners, *(_JUST_BELOW * corner for corner in corners)]
    return sorted({round(float(percent), 8) for percent in percentages})
