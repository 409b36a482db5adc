"""A map of the world, and the curves that are drawn on it."""

import functools
import itertools
from collections.abc import Sequence

import numpy as np

from orbstat_xl.itu.m1187.boundaries import coastlines
from orbstat_xl.templates.kit.book import Book
from orbstat_xl.templates.kit.charts import Axis, Curve, Look, add_chart
from orbstat_xl.templates.kit.formulas import call
from orbstat_xl.templates.kit.page import Page
from orbstat_xl.templates.kit.sheet import Sheet
from orbstat_xl.templates.kit.tables import Field

_OUTLINE_POINTS = 240
"""More dots draw an outline better, but each costs two formulas. With these, the dots of a large
area still almost touch on a printed map."""

_COAST_COLOUR = "A9B0BA"

# The layout of a map, fitted by eye to printed pages. Widths are fractions of the chart's width.
_ROWS_FOR_TITLE = 1.9
_ROWS_FOR_AXIS = 2.5
_PLOT_WIDTH_PER_ROW = 0.044  # This makes the plot about twice as wide as it is high.
_MAX_PLOT_WIDTH = 0.89
_PLOT_CENTRE = 0.525  # It is right of the middle, to leave room for the latitude axis.


def outline(
    page: Page, name: str, function: str, *arguments: str, colour: int, last: Sequence[str] = ()
) -> Curve:
    """Return the outline that a worksheet function gives, as a curve of closely spaced dots.

    The function takes `arguments`, then `points`, `row` and `column`, and then those in `last`.
    A line is not used, because it would join separate parts and cross the whole map at 180°.
    """

    def coordinates(header: str, column: int) -> str:
        formula = call(function, *arguments, _OUTLINE_POINTS, '""', column, *last)
        return page.spread(f"{name}: {header}", formula, _OUTLINE_POINTS)

    return Curve(name, coordinates("longitude", 1), coordinates("latitude", 2), "dots", colour)


def track(
    page: Page, name: str, lon: str, lat: str, rows: int, look: Look, colour: int | str
) -> list[Curve]:
    """Return two curves that draw an unbroken line through points, even where it crosses 180°.

    `lon` is formula text for the longitude of point `{n}`, and `lat` is the address of a column
    with `rows` latitudes. The longitudes are unwrapped, so the line may run off one edge of the
    map. A copy that is shifted by 360° brings it back in at the other edge.
    """
    data = page.book.data
    nearest_to_previous = f"{{above}}+MOD({lon}-{{above}}+180,360)-180"
    formulas = [lon] + [nearest_to_previous] * (rows - 1)
    unwrapped = data.column(name, [f"=IFERROR({formula},NA())" for formula in formulas])
    shift = data.cell(f"{name}: shift of its copy", f"IFERROR(IF(MAX({unwrapped})>180,-360,360),0)")
    shifted_lon = f"=IFERROR(INDEX({unwrapped},{{n}})+{shift},NA())"
    shifted = data.column(f"{name}, shifted", shifted_lon, rows)
    curve = Curve(name, unwrapped, lat, look, colour)
    return [curve, curve._replace(x=shifted, in_legend=False)]


def fixed_track(book: Book, name: str, lon: Sequence[float], lat: Sequence[float]) -> Curve:
    """Return a line through constant points, given in degrees.

    Where it crosses 180°, it leaves the map at one edge, and returns at the other after a gap.
    """
    gap = (None, None)
    points: list[tuple[float | None, float | None]] = [(lon[0], lat[0])]
    for (from_lon, from_lat), (to_lon, to_lat) in itertools.pairwise(zip(lon, lat, strict=True)):
        jump_deg = 360 * round((to_lon - from_lon) / 360)
        if jump_deg:
            points += [(to_lon - jump_deg, to_lat), gap, (from_lon + jump_deg, from_lat)]
        points.append((to_lon, to_lat))
    return _constant_curve(book, name, points)


def world_map(
    sheet: Sheet,
    title: str,
    curves: Sequence[Curve],
    rows: int = 22,
    new_page: bool = False,
    legend_lines: int = 1,
) -> None:
    """Add a chart of the coastlines with these curves over them, `rows` rows high.

    The map keeps its proportions. On a `Page`, it fills the whole width with 26 rows.
    Room is left for a legend of `legend_lines` lines.
    """
    top_margin = _ROWS_FOR_TITLE / rows
    rows_below = _ROWS_FOR_AXIS + legend_lines
    bottom_margin = rows_below / rows
    plot_rows = rows - (_ROWS_FOR_TITLE + rows_below)
    width = min(_MAX_PLOT_WIDTH, _PLOT_WIDTH_PER_ROW * plot_rows)
    add_chart(
        sheet,
        title,
        Axis("Longitude (degrees east)", -180, 180, 30),
        Axis("Latitude (degrees north)", -90, 90, 30),
        [_coasts(sheet.book), *curves],
        rows,
        new_page=new_page,
        plot=(_PLOT_CENTRE - width / 2, top_margin, width, 1 - top_margin - bottom_margin),
    )


def _constant_curve(book: Book, name: str, points: Sequence[Sequence[float | None]]) -> Curve:
    """Write pairs of longitude and latitude on the data sheet. A pair of None breaks the line."""
    lon, lat = zip(*points, strict=True)
    table = book.data.block(name, [Field("lon", "Longitude", lon), Field("lat", "Latitude", lat)])
    return Curve(name, table.cells("lon"), table.cells("lat"))


@functools.lru_cache(maxsize=1)
def _coasts(book: Book) -> Curve:
    """Return the curve of the coastlines. It is cached, so all maps of a workbook share it."""
    points = [
        [None if np.isnan(degrees) else degrees for degrees in point]
        for point in coastlines().tolist()
    ]
    curve = _constant_curve(book, "Coasts (Natural Earth)", points)
    return curve._replace(look="thin", colour=_COAST_COLOUR, in_legend=False)
