"""The chart of ScreeningS1713 that shows ΔT/T at every GSO longitude, and the listed networks."""

from orbstat_xl.templates.kit import Axis, Curve, Field, Page, Table, add_chart, level_line, style
from orbstat_xl.templates.screening_s1713.list_calls import JoinedColumn, ListCalls

_LONGITUDES_DEG = range(-180, 181, 5)
"""The points of the curve. Each point is a search, so more would slow every edit."""
_CHART_ROWS = 21


def add_delta_t_chart(
    page: Page, calls: ListCalls, table: Table, listed_longitudes: JoinedColumn | None
) -> None:
    """Add the chart of the maximum ΔT/T against the longitude of the GSO satellite.

    The networks of the list in `table` are marked too, if their longitudes are given.
    """
    longitudes = page.book.data.column("GSO longitude", _LONGITUDES_DEG)
    with page.under(page.status.for_searches):
        search = calls.heo.delta_t_search(longitudes, calls.station).formula("delta_t")
        at_reference = page.joined_number("ΔT/T at the reference e.i.r.p.", search)
    delta_t = page.series("ΔT/T", f"{at_reference}*power_factor", len(_LONGITUDES_DEG))
    limit = page.number("limit_percent")
    curves = [
        Curve("Every 5°, for the station of this sheet", longitudes, delta_t, "dots", style.BLUE),
        level_line(page, "Your threshold", ("-180", "180"), (limit, limit)),
    ]
    if listed_longitudes:
        curves.append(_network_marks(page, table, listed_longitudes))
    lon_axis = Axis("Longitude of the GSO satellite (degrees east)", -180, 180, 30)
    title = "Maximum ΔT/T along the GSO arc"
    add_chart(page, title, lon_axis, Axis("ΔT/T (%)", log=True), curves, _CHART_ROWS)


def _network_marks(page: Page, table: Table, longitudes: JoinedColumn) -> Curve:
    """Return a mark for each listed network that has a ΔT/T."""
    lon_deg = f"VALUE({longitudes.item('({n}-1)')})"
    # Multiplying by 1 turns the empty text of a spare row into an error, so that it is not drawn.
    delta_t = f"1*INDEX({table.cells('delta_t')},{{n}})"
    fields = [
        Field("lon", "Longitude", f"=IFERROR(MOD({lon_deg}+180,360)-180,NA())"),
        Field("delta_t", "ΔT/T", f"=IFERROR({delta_t},NA())"),
    ]
    points = page.book.data.block("Networks", fields, table.last_row - table.first_row + 1)
    return Curve(
        "Listed networks", points.cells("lon"), points.cells("delta_t"), "diamond", style.ORANGE
    )
