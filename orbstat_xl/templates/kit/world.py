"""A map of the world, and the curves that go on it."""

import functools
import itertools
from collections.abc import Sequence

import numpy as np

from orbstat_xl.itu.m1187.boundaries import coastlines
from orbstat_xl.templates.kit.book import Book, Field, Sheet
from orbstat_xl.templates.kit.charts import Axis, Curve, Look, add_chart
from orbstat_xl.templates.kit.formulas import call
from orbstat_xl.templates.kit.page import Page

_OUTLINE_POINTS = 240


def outline(
    page: Page, name: str, function: str, *arguments: str, colour: int, last: Sequence[str] = ()
) -> Curve:
    """The outline that a call gives, whose next arguments are `points`, `row`, `column` and `last`.

    It is drawn in close dots, since a line would join its parts, and cut across the map at 180°.
    """
    lon, lat = (
        page.spread(
            f"{name}: {header}",
            call(function, *arguments, _OUTLINE_POINTS, '""', column, *last),
            _OUTLINE_POINTS,
        )
        for column, header in enumerate(("longitude", "latitude"), 1)
    )
    return Curve(name, lon, lat, "dots", colour)


def track(
    page: Page, name: str, lon: str, lat: str, rows: int, look: Look, colour: int | str
) -> list[Curve]:
    """An unbroken line through two columns of points, which may cross 180°.

    Its longitudes run on beyond the edge of the map, where a copy, one turn away, comes in.
    """
    own = f"INDEX({lon},{{n}})"
    onward = [own, *[f"{{above}}+MOD({own}-{{above}}+180,360)-180"] * (rows - 1)]
    fields = [
        Field("own", "Longitude", [page.plotted(each) for each in onward]),
        Field("west", "A turn to the west", page.plotted("{own}-360")),
        Field("east", "A turn to the east", page.plotted("{own}+360")),
    ]
    points = page.book.data.block(name, fields)
    return [Curve(name, points.cells(x.key), lat, look, colour, x.key == "own") for x in fields]


def fixed_track(book: Book, name: str, lon: Sequence[float], lat: Sequence[float]) -> Curve:
    """A line through points that no input changes, which leaves the map and returns at 180°."""
    points: list[tuple[float | None, float | None]] = [(lon[0], lat[0])]
    for before, after in itertools.pairwise(zip(lon, lat, strict=True)):
        if turn := 360 * round((after[0] - before[0]) / 360):
            points += [(after[0] - turn, after[1]), (None, None), (before[0] + turn, before[1])]
        points.append(after)
    return _curve(book, name, points)


def _curve(book: Book, name: str, points: Sequence[Sequence[float | None]]) -> Curve:
    lon, lat = zip(*points, strict=True)
    table = book.data.block(name, [Field("lon", "Longitude", lon), Field("lat", "Latitude", lat)])
    return Curve(name, table.cells("lon"), table.cells("lat"))


@functools.lru_cache(maxsize=1)  # so that the maps of a workbook share them
def _coasts(book: Book) -> Curve:
    points = [[None if np.isnan(x) else x for x in point] for point in coastlines().tolist()]
    curve = _curve(book, "Coasts (Natural Earth)", points)
    return curve._replace(look="thin", colour="A9B0BA", in_legend=False)


def world_map(
    sheet: Sheet, title: str, curves: Sequence[Curve], rows: int = 22, new_page: bool = False
) -> None:
    """The curves over the coastlines. Across a `Page`, it is at its widest with 26 rows."""
    above, below = 1.9 / rows, 3.5 / rows
    width = min(0.89, 0.044 * (rows - 5.4))
    add_chart(
        sheet,
        title,
        Axis("Longitude (degrees east)", -180, 180, 30),
        Axis("Latitude (degrees north)", -90, 90, 30),
        [_coasts(sheet.book), *curves],
        rows,
        new_page=new_page,
        plot=(0.525 - width / 2, above, width, 1 - above - below),
    )
