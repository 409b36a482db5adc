"""The three charts of PfdAggS1256, which show how the pfd falls away from its maximum.

One call gives the points of all three curves at 0 dBW, and plain formulas add the power.
"""

from typing import NamedTuple

from orbstat_xl.templates.kit import (
    Axis,
    Curve,
    Field,
    Page,
    Side,
    Table,
    add_chart,
    call,
    level_line,
    mark,
)
from orbstat_xl.templates.pfd_agg_s1256.inputs import PFD_UNIT, number_in_use
from orbstat_xl.templates.pfd_agg_s1256.searches import PfdSearches, of_system

_POINTS = 61
"""The number of points on each curve. It is odd, so that one point is the maximum itself."""
_X_LABELS = {
    "time": "Time from the maximum (seconds)",
    "delta_raan": "ΔΩ from the maximum (degrees)",
}
"""The label of the x axis, for each quantity that a chart may vary."""


class _Cut(NamedTuple):
    """A chart of the pfd against the time or against ΔΩ, centred on the maximum."""

    title: str
    varies: str
    """The quantity on the x axis: "time" or "delta_raan"."""
    span: str
    """Formula text for the width of the x axis."""
    side: Side | None
    """The column of the page that the chart takes, or None for both."""
    rows: int


def draw_charts(page: Page, searches: PfdSearches, list_period_s: str) -> None:
    """Draw the pfd near its maximum: against time on two scales, and against ΔΩ.

    `list_period_s` is formula text for the period of the list's largest shell.
    """
    with page.under(searches.status):
        cuts = _cuts(page, searches, list_period_s)
        offsets = _write_offsets(page, cuts)
        at_zero_dbw = _level_at_zero_dbw(page, searches, offsets)
    power_dbw = page.working("Power for the charts", number_in_use(page, "power_dbw_4khz"))
    at_power = Field("pfd", "pfd", page.plotted(f"{at_zero_dbw}+{power_dbw}"))
    levels = page.book.data.block("Near the maximum", [at_power], len(cuts) * _POINTS)

    maximum = mark(page, "Maximum", "0", "system_pfd", colour=4)
    for index, cut in enumerate(cuts):
        x, y = (
            _rows_of_cut(offsets, index).cells(cut.varies),
            _rows_of_cut(levels, index).cells("pfd"),
        )
        curves = [Curve("pfd", x, y), maximum]
        if cut.side is None:  # On the two small charts, a distant limit would flatten the curve.
            ends, limit = (f"-{cut.span}/2", f"{cut.span}/2"), page.number("limit_dbw_m2")
            curves.append(level_line(page, "Your limit", ends, (limit, limit)))
        x_axis, y_axis = Axis(_X_LABELS[cut.varies]), Axis(f"{PFD_UNIT} in 4 kHz")
        add_chart(page, cut.title, x_axis, y_axis, curves, cut.rows, side=cut.side)


def _cuts(page: Page, searches: PfdSearches, list_period_s: str) -> list[_Cut]:
    """Return the charts. The first spans the gap between satellites, the last between planes."""
    period_s = page.working("Period", of_system(list_period_s, "ORBIT_PERIOD(altitude_km)"))
    # A list is taken to have about as many planes as it has satellites in each plane.
    root_of_count = f"SQRT({searches.listed.satellite_count})"
    per_plane = of_system(root_of_count, page.number("sats_per_plane"))
    plane_count = of_system(root_of_count, page.number("planes"))
    return [
        _Cut("The pfd before and after the maximum", "time", f"{period_s}/{per_plane}", None, 14),
        _Cut("The same, within ±0.5° along the orbit", "time", f"{period_s}/360", "left", 13),
        _Cut("The pfd along the GSO", "delta_raan", f"360/{plane_count}", "right", 13),
    ]


def _write_offsets(page: Page, cuts: list[_Cut]) -> Table:
    """Write each point's time and ΔΩ, counted from the maximum. The cuts follow one another."""
    fractions = [f"({point}/{_POINTS - 1}-0.5)" for point in range(_POINTS)]
    fields = []
    for quantity, label in _X_LABELS.items():
        offsets = [
            page.plotted(f"{cut.span}*{fraction}") if cut.varies == quantity else 0
            for cut in cuts
            for fraction in fractions
        ]
        fields.append(Field(quantity, label, offsets))
    return page.book.data.block("Offsets from the maximum", fields)


def _level_at_zero_dbw(page: Page, searches: PfdSearches, offsets: Table) -> str:
    """Return formula text for the pfd at 0 dBW in row `{n}` of the offsets."""
    rows = offsets.last_row - offsets.first_row + 1
    listed, planes, maximum = (
        searches.listed.inputs,
        searches.planes.inputs,
        searches.planes.at_zero_dbw,
    )
    from_maximum = [offsets.cells(quantity) for quantity in _X_LABELS]
    of_list = call("PFD_NEAR_MAX", *listed.orbits, 0, "pattern", *from_maximum, *listed.options)

    geometry = [
        page.series(quantity, f"{maximum[quantity]}+INDEX({offsets.cells(quantity)},{{n}})", rows)
        for quantity in _X_LABELS
    ]
    geometry.append(maximum["gso_inclination"])
    plane_spacing = planes.options[0]
    of_planes = call("PFD_AT", *planes.orbits, 0, "pattern", *geometry, plane_spacing)
    return page.joined_number("pfd at 0 dBW", of_system(of_list, of_planes))


def _rows_of_cut(table: Table, index: int) -> Table:
    """Return the part of a table that holds the points of one cut. `index` counts from 0."""
    first_row = table.first_row + index * _POINTS
    return table._replace(first_row=first_row, last_row=first_row + _POINTS - 1)
