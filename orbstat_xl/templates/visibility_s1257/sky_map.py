"""The sky map of VisibilityS1257: the percentage of time for the user's area in each direction.

The sky is the same on both sides of the meridian. So only the eastern half is calculated, and the
charts draw each curve a second time as its mirror image.
"""

import itertools
from collections.abc import Sequence

from orbstat_xl.templates.kit import (
    Axis,
    Curve,
    Field,
    Page,
    Sheet,
    add_chart,
    call,
    curves_of,
    level_line,
    mark,
    style,
)
from orbstat_xl.templates.visibility_s1257.inputs import PERCENT_FORMAT, area_prob, width_for_method

WORST_AZIMUTHS = tuple(f"worst_azimuth_{number}" for number in range(1, 5))
"""The names of the results with the worst azimuths. There are at most four."""

_TILE_AZIMUTHS_DEG = range(5, 180, 10)
_TILE_ELEVATIONS_DEG = range(5, 90, 10)
_CURVE_AZIMUTHS_DEG = range(0, 181, 2)
_SHADE_COLOURS = {
    "Over 1/2 of the maximum": "08306B",
    "Over 1/4": "2171B5",
    "Over 1/8": "6BAED6",
    "Over 1/16": "B5D4E9",
    "1/16 or less": "E1ECF7",
}
"""The colour of each shade by its name in the legend. Each has half the time of the one before."""
_AZIMUTH_AXIS = Axis("Azimuth (degrees from north)", 0, 360, 30)


def draw_sky_map(page: Page) -> str:
    """Draw the map on the first sheet, and return the address of its percentages.

    The percentages are in one column: all the azimuths of the lowest elevation, then the next.
    """
    directions = itertools.product(_TILE_ELEVATIONS_DEG, _TILE_AZIMUTHS_DEG)
    elevations_deg, azimuths_deg = zip(*directions, strict=True)
    percents = _calculate_tiles(page)
    tiles = _shaded_tiles(page, percents, azimuths_deg, elevations_deg)

    elevation = page.number("elevation_deg")
    first_worst, *other_worst = (
        mark(page, "Worst azimuth", name, elevation, "triangle", 4) for name in WORST_AZIMUTHS
    )
    curves = [
        *_with_mirror_images(page, azimuths_deg, tiles),
        first_worst,
        *(curve._replace(in_legend=False) for curve in other_worst),
        _mark_users_area(page, elevation),
    ]
    title = "Percentage of time for an area of your size in each direction (white: no satellites)"
    add_chart(page, title, _AZIMUTH_AXIS, Axis("Elevation (degrees)", 0, 90, 10), curves, rows=21)
    return percents


def write_sky_map_sheet(page: Page, percents: str) -> None:
    """Write the map's percentages as a table, and draw the time against azimuth under it."""
    sheet = Sheet(
        page.book,
        "Sky map",
        "The sky map as a table",
        "Each value is the exact percentage of time for an area of your size, centred on that "
        "direction. Values above your limit are red. The sky is symmetric, so the azimuth 360° − "
        "A gives the same value as A. A narrow peak can lie between two rows and be missed.",
        [12] * (1 + len(_TILE_ELEVATIONS_DEG)),
    )
    fields = [Field("azimuth", "Azimuth", _TILE_AZIMUTHS_DEG)]
    for index, elevation_deg in enumerate(_TILE_ELEVATIONS_DEG):
        tiles_before = index * len(_TILE_AZIMUTHS_DEG)
        percent = page.guarded(f"INDEX({percents},{{n}}+{tiles_before})")
        header = f"Elevation {elevation_deg}°"
        fields.append(Field(f"at{elevation_deg}", header, percent, PERCENT_FORMAT))
    table = sheet.table("Time (%)", fields)

    limit = page.book.data.cell("Limit of the time", page.number("limit_percent"), "limit_as_read")
    first_cell = f"B{table.first_row}"
    sheet.highlight(f"{first_cell}:J{table.last_row}", f"N({first_cell})>{limit}", style.BAD)
    _draw_time_against_azimuth(page, sheet)


def _calculate_tiles(page: Page) -> str:
    """Calculate the percentage of every tile in one call, and return the address of the column.

    The call depends on no status, so that a change of the area's direction or of a limit does not
    repeat it. Every cell that shows one of its results is empty while the status holds an error.
    """
    data = page.book.data
    width = Field("width", "Width", "=" + width_for_method(page, "exact", "{elevation}"))
    rows = data.block("Sky map", [Field("elevation", "Elevation", _TILE_ELEVATIONS_DEG), width])
    azimuth_fields = [Field(f"at{angle}", "Azimuth", [angle]) for angle in _TILE_AZIMUTHS_DEG]
    columns = data.block("Sky map", azimuth_fields)
    azimuths = columns.cells(azimuth_fields[0].key, azimuth_fields[-1].key)
    # A column of elevations and a row of azimuths give a result for each combination.
    grid = call(*area_prob("exact", rows.cells("elevation"), azimuths, rows.cells("width")))
    tile_count = len(_TILE_ELEVATIONS_DEG) * len(_TILE_AZIMUTHS_DEG)
    with page.under(page.status._replace(ok="1=1")):
        return page.spread("Sky map: time", grid, tile_count)


def _shaded_tiles(
    page: Page, percents: str, azimuths_deg: Sequence[int], elevations_deg: Sequence[int]
) -> list[Curve]:
    """Return a series of square markers for each shade, which holds the tiles of that shade."""
    maximum = page.working("Greatest time on the map", f"MAX({percents})")
    halvings = f"INT(LN({maximum}/INDEX({percents},{{n}}))/LN(2))"
    shade_number = page.plotted(f"MIN({halvings},{len(_SHADE_COLOURS) - 1})")
    shade_fields = [
        Field(f"shade{number}", name, f"=IF({{shade}}={number},{{y}},NA())")
        for number, name in enumerate(_SHADE_COLOURS)
    ]
    fields = [
        Field("x", "Azimuth", azimuths_deg),
        Field("y", "Elevation", elevations_deg),
        Field("shade", "Halvings", shade_number),
        *shade_fields,
    ]
    tiles = curves_of(page.book.data.block("Sky map", fields), "x", shade_fields, "tile")
    return [curve._replace(colour=_SHADE_COLOURS[curve.name]) for curve in tiles]


def _draw_time_against_azimuth(page: Page, sheet: Sheet) -> None:
    """Draw the results of both methods at the user's elevation, all round the horizon."""
    azimuths, count = (
        page.book.data.column("Azimuth", _CURVE_AZIMUTHS_DEG),
        len(_CURVE_AZIMUTHS_DEG),
    )
    with page.under(page.status.for_searches):
        exact = page.spread("exact", call(*area_prob("exact", azimuth=azimuths)), count)
        itu = page.spread("itu", call(*area_prob("itu", azimuth=azimuths)), count)
    methods = [
        Curve("Exact", azimuths, exact, "line", 0),
        Curve("Equation 19", azimuths, itu, "dots", 2),
    ]
    limit = page.number("limit_percent")
    curves = [
        *_with_mirror_images(page, _CURVE_AZIMUTHS_DEG, methods),
        level_line(page, "Your limit", ("0", "360"), (limit, limit)),
        _mark_users_area(page, "percent_exact"),
    ]
    title = "Percentage of time against azimuth, at your elevation"
    add_chart(sheet, title, _AZIMUTH_AXIS, Axis("Time (%)", 0), curves, rows=24)


def _with_mirror_images(
    page: Page, azimuths_deg: Sequence[int], curves: Sequence[Curve]
) -> list[Curve]:
    """Return curves over these eastern azimuths, followed by their copies in the western sky."""
    west = page.book.data.column("Azimuth, west", [360 - azimuth for azimuth in azimuths_deg])
    return [*curves, *(curve._replace(x=west, in_legend=False) for curve in curves)]


def _mark_users_area(page: Page, y: str) -> Curve:
    """Return a marker at the azimuth of the user's area. A negative `y` is drawn on the axis."""
    return mark(page, "Your area", f"MOD({page.number('azimuth_deg')},360)", f"MAX({y},0)")
