"""The chart of ScreeningS1713 that shows ΔT/T at every GSO longitude, and the listed networks."""

from orbstat_xl.itu.s1713.screening import AFFECTED, NOT_AFFECTED
from orbstat_xl.templates.kit import Axis, Curve, Field, Page, Table, add_chart, level_line, style
from orbstat_xl.templates.screening_s1713.list_calls import JoinedColumn, ListCalls

_LONGITUDES = 181
"""The curve has a point every 2°. Each point is a search, so more would slow every edit."""
_CHART_ROWS = 17


def add_delta_t_chart(
    page: Page, calls: ListCalls, table: Table, listed_longitudes: JoinedColumn | None
) -> None:
    """Add the chart of the maximum ΔT/T against the longitude of the GSO satellite.

    The networks of the list in `table` are marked too, if their longitudes are given.
    """
    with page.under(page.status.for_searches):
        lon_deg = f"360*({{n}}-1)/{_LONGITUDES - 1}-180"
        longitudes = page.series("GSO longitude", lon_deg, _LONGITUDES)
        search = calls.heo.delta_t_search(longitudes, calls.station).formula("delta_t")
        at_reference = page.spread("ΔT/T at the reference e.i.r.p.", search, _LONGITUDES)
    delta_t = page.series("ΔT/T", f"INDEX({at_reference},{{n}})*power_factor", _LONGITUDES)
    limit = page.number("limit_percent")
    curves = [
        Curve("With the earth station of this sheet", longitudes, delta_t, "dots", style.BLUE),
        level_line(page, "Your threshold", ("-180", "180"), (limit, limit)),
    ]
    if listed_longitudes:
        curves += _network_marks(page, table, listed_longitudes)
    lon_axis = Axis("Longitude of the GSO satellite (degrees east)", -180, 180, 30)
    title = "Maximum ΔT/T along the GSO arc"
    add_chart(page, title, lon_axis, Axis("ΔT/T (%)", log=True), curves, _CHART_ROWS)


def _network_marks(page: Page, table: Table, longitudes: JoinedColumn) -> list[Curve]:
    """Return a green mark for each listed network that is not affected, and a red one if it is."""
    lon_deg = f"VALUE({longitudes.item('({n}-1)')})"
    # INDEX gives an error beyond the end of a list from which the user has deleted rows.
    delta_t = f"INDEX({table.cells('delta_t')},{{n}})"
    if_within = f"IF({delta_t}<={page.number('limit_percent')},{delta_t},NA())"
    fields = [
        Field("lon", "Longitude", f"=IFERROR(MOD({lon_deg}+180,360)-180,NA())"),
        Field("within", NOT_AFFECTED, f"=IF(ISNUMBER({delta_t}),{if_within},NA())"),
        Field("above", AFFECTED, f"=IF(ISNA({{within}}),IFERROR(1*{delta_t},NA()),NA())"),
    ]
    points = page.book.data.block("Networks", fields, table.last_row - table.first_row + 1)
    return [
        Curve(NOT_AFFECTED, points.cells("lon"), points.cells("within"), "diamond", style.GREEN),
        Curve(AFFECTED, points.cells("lon"), points.cells("above"), "diamond", style.RED),
    ]
