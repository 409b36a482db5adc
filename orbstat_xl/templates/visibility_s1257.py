"""VisibilityS1257.xlsx: how much, how often and how long satellites are in an area of sky."""

import itertools
from collections.abc import Sequence

from orbstat_xl.itu.published import read_columns
from orbstat_xl.itu.quantities import PERCENT
from orbstat_xl.itu.s1257.events import DURATION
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
    level_line,
    mark,
    optional,
    orb_check,
    quoted,
    style,
)
from orbstat_xl.templates.s1257_links import IS_CIRCULAR, SHARE, SHELL, VIEW, links
from orbstat_xl.templates.s1257_steps import area_steps

NAME = "VisibilityS1257"

_METHODS = ("itu", "exact")
_FIGURE_5_INCLINATIONS = (30, 45, 52, 70, 90)
# The sky is the same on both sides of the meridian, so only its eastern half is computed.
_MAP_AZIMUTHS, _MAP_ELEVATIONS = range(5, 180, 10), range(5, 90, 10)
_SWEEP = range(0, 181, 2)
_SHADES = {
    "Over 1/2 of the greatest": "08306B",
    "Over 1/4": "2171B5",
    "Over 1/8": "6BAED6",
    "Over 1/16": "B5D4E9",
    "Less": "E1ECF7",
}
_AZIMUTH_AXIS = Axis("Azimuth (degrees from north)", 0, 360, 30)
_HAS_EVENTS = f'AND({IS_CIRCULAR},height_deg="")'
_TIME_COVERS = (
    "This is a long-term mean for this one direction, with the horizon at 0° and no refraction. It "
    "assumes that the ground track does not repeat. On a repeating track, or on a single day, the "
    "time can be many times greater. "
    '{IF(perigee_km="","",IF(arg_perigee_deg="","It is also the mean over all arguments of '
    'perigee.","The perigee is held where you gave it."))}'
)
_PASS_COVERS = (
    "This is the pass of one satellite. Passes of several satellites can overlap or follow each "
    "other, and keep the area occupied for longer."
)


def build() -> Book:
    """Lay the workbook out."""
    book = Book("How much, how often and how long non-GSO satellites are in an area of sky")
    page = Page(
        book,
        "Area",
        "Non-GSO satellites in an area of sky",
        "A new form holds Table 1's first row, with limits of our own. The sheet Links works "
        "out the area's size from a link's parameters.",
        "ITU-R S.1257 (1997), with our own method for passes",
    )
    page.inputs("Station and area")
    page.arguments("AREA_PROB", station_lat_deg=50, elevation_deg=2, azimuth_deg=103, width_deg=2)
    page.inputs("Constellation")
    page.argument("AREA_PROB", "altitude_km", 1406.8, "Height of the orbit, or its apogee")
    page.arguments("AREA_PROB", inclination_deg=52, satellites=48)
    page.inputs("Your limits", "left")
    page.input("limit_percent", "Greatest share of the time", 0.5, PERCENT)
    page.input("limit_s", "Longest pass", 60, DURATION)
    page.rare_inputs(side="right")
    page.argument("AREA_PROB", "height_deg", None)
    page.input(
        "width_along",
        "Its width is measured along the",
        "sky",
        ["sky", "azimuth"],
        help="sky: an angle across the sky, like a beamwidth. azimuth: a span of azimuth.",
    )
    page.argument("AREA_PROB", "perigee_km", None, "Perigee of an elliptical orbit")
    page.argument("AREA_PROB", "arg_perigee_deg", None)

    _answers(page)
    _geometry(page)
    _sky_figures(page, _sky_map(page))
    area_steps(page, links(page))
    _tables(book)
    return book


def _width(page: Page, method: str, elevation: str) -> str:
    """The width as a method takes it, so that both describe the same rectangle."""
    width, half = page.number("width_deg"), f"{page.number('height_deg')}/2"
    low, high = f"MAX({elevation}-{half},0)", f"MIN(MAX({elevation}+{half},0),90)"
    cosine = f"COS(RADIANS(({low}+{high})/2))"
    own, converted = {
        "itu": ("sky", f"{width}*{cosine}"),
        "exact": ("azimuth", f"MIN({width}/{cosine},360)"),
    }[method]
    as_typed = f'OR(height_deg="",width_along="{own}",{width}="",ABS(N({width})-180)>180)'
    return f"IF({as_typed},width_deg,IFERROR({converted},width_deg))"


def _area(method: str, view: tuple[str, ...] = VIEW, width: str = "") -> tuple[str, ...]:
    """AREA_PROB and its arguments."""
    options = map(optional, ("height_deg", "perigee_km", "arg_perigee_deg"))
    return "AREA_PROB", *view, width or f"width_{method}", *SHELL, f'"{method}"', *options


def _answers(page: Page) -> None:
    cell = page.book.data.cell
    for method in _METHODS:
        width = _width(page, method, page.number("elevation_deg"))
        cell(f"Width for {method}", width, f"width_{method}")
    # The formula's check says all that the exact one does. If it refuses, the exact result stands.
    said = cell("Check of the formula", orb_check(*_area("itu")))
    has_formula = f'OR({said}="OK",LEFT({said},8)="Warning:")'
    advice = quoted(': use the method "exact".')
    no_formula = "Warning: equation 19 fails for this area, so only the exact result is given."
    notes = call("ORB_NOTES", quoted("AREA_PROB"), *_area("exact")[1:])
    page.check(
        "status",
        f'IF({has_formula},SUBSTITUTE({said},{advice},"."),{orb_check(*_area("exact"))})',
        f'IF(AND({IS_CIRCULAR},NOT({has_formula})),"{no_formula}","OK")',
        blanks="blank_inputs",
        lines=4,
        notes=f'IF(status_ok,IFERROR({notes},""),"")',
    )
    page.answer(
        "percent_exact",
        "Time with a satellite in the area",
        call(*_area("exact")),
        "%",
        "0.0000",
        Verdict(
            "verdict",
            "percent_exact<=limit_percent",
            "This is within your limit of {limit_percent}% of the time.",
            "This exceeds your limit of {limit_percent}% of the time.",
            covers=_TIME_COVERS,
        ),
    )

    def events(word: str, *longer_than: str) -> str:
        found = call("AREA_EVENTS", *VIEW, "width_deg", *SHELL, f'"{word}"', *longer_than)
        return f'IF({_HAS_EVENTS},IFERROR({found},"n/a"),"n/a")'

    page.answer(
        "longest_pass_s",
        "Longest pass through the area",
        f"IF(percent_exact=0,0,{events('max_s')})",
        "s",
        "0.0",
        Verdict(
            "verdict_pass",
            "longest_pass_s<=limit_s",
            "No pass lasts longer than your limit of {limit_s} s.",
            "Some passes last longer than your limit of {limit_s} s.",
            unless=(
                "ISTEXT(longest_pass_s)",
                "Passes need a circle up to 180° wide, and a circular orbit that is not the GSO.",
            ),
            covers=_PASS_COVERS,
        ),
    )
    page.results("Time and passes", "left")
    by_formula = f'IFERROR({call(*_area("itu"))},"n/a")'
    page.result("percent_itu", "Time by equation 19", by_formula, "%", "0.0000")
    page.result("passes_per_day", "Passes", events("per_day"), "a day")
    page.result("mean_pass_s", "Mean duration of a pass", events("mean_s"), "s", "0.0")
    too_long = events("per_day", page.number("limit_s"))
    page.result("long_passes_per_day", "Passes longer than your limit", too_long, "a day")


def _geometry(page: Page) -> None:
    def if_circular(*arguments: object) -> str:
        return f'IF({IS_CIRCULAR},IFERROR({call(*map(str, arguments))},"none"),"n/a")'

    view = (*VIEW[:2], *SHELL[:2])
    page.result(
        "area_lat_deg",
        "Latitude of the area (equation 27)",
        if_circular("AREA_LAT", *VIEW, SHELL[0]),
        "deg",
    )
    page.results("Azimuths at this elevation (§ 5)", "right")
    page.result("visible", "Those with satellites", if_circular("VISIBLE_AZIMUTHS", *view), "")
    for index in range(1, 5):
        worst = if_circular("WORST_AZIMUTH", *view, index)
        page.result(f"worst_azimuth_{index}", f"Worst azimuth {index}", worst, "deg")


def _both_halves(page: Page, azimuths: Sequence[int], curves: Sequence[Curve]) -> list[Curve]:
    """Curves over the eastern half of the sky, with their mirror images."""
    west = page.book.data.column("Azimuth, west", [360 - each for each in azimuths])
    return [*curves, *(each._replace(x=west, in_legend=False) for each in curves)]


def _sky_map(page: Page) -> str:
    """Draw it in shades, and give the address of its figures, row by row."""
    data = page.book.data
    widths = Field("width", "Width", "=" + _width(page, "exact", "{elevation}"))
    rows = data.block("Sky map", [Field("elevation", "Elevation", _MAP_ELEVATIONS), widths])
    across = data.block("Sky map", [Field(f"at{x}", "Azimuth", [x]) for x in _MAP_AZIMUTHS])
    first, *_, last = across.columns
    view = (VIEW[0], rows.cells("elevation"), across.cells(first, last))
    elevations, azimuths = zip(*itertools.product(_MAP_ELEVATIONS, _MAP_AZIMUTHS), strict=True)
    found = call(*_area("exact", view, rows.cells("width")))
    percents = page.spread("Sky map: time", found, len(azimuths))

    greatest = page.working("Greatest time on the map", f"MAX({percents})")
    halvings = f"MIN(INT(LN({greatest}/INDEX({percents},{{n}}))/LN(2)),{len(_SHADES) - 1})"
    shades = [
        Field(f"shade{index}", title, f"=IF({{shade}}={index},{{y}},NA())")
        for index, title in enumerate(_SHADES)
    ]
    place = [Field("x", "Azimuth", azimuths), Field("y", "Elevation", elevations)]
    shade = Field("shade", "Halvings", page.plotted(halvings))
    tiles = curves_of(data.block("Sky map", [*place, shade, *shades]), "x", shades, "tile")
    tiles = [each._replace(colour=_SHADES[each.name]) for each in tiles]
    elevation = page.number("elevation_deg")
    worst = [
        mark(page, "Worst azimuth", f"worst_azimuth_{index}", elevation, "triangle", 4)._replace(
            in_legend=index == 1
        )
        for index in range(1, 5)
    ]
    add_chart(
        page,
        "Sky map: the time for such an area at the centre of each tile (white: none)",
        _AZIMUTH_AXIS,
        Axis("Elevation (degrees)", 0, 90, 10),
        [*_both_halves(page, azimuths, tiles), *worst, _own_area(page, elevation)],
        rows=21,
    )
    return percents


def _own_area(page: Page, y: str) -> Curve:
    return mark(page, "Your area", f"MOD({page.number('azimuth_deg')},360)", f"MAX({y},0)")


def _sky_figures(page: Page, percents: str) -> None:
    sheet = Sheet(
        page.book,
        "Sky map",
        "The sky map in figures",
        "The exact % of time for an area of your size, centred on each direction. Red is above "
        "your limit. The sky is symmetric: 360° less an azimuth gives the same. A narrow peak can "
        "lie between two rows.",
        [12] * (1 + len(_MAP_ELEVATIONS)),
    )
    columns = [
        Field(
            f"at{elevation}",
            f"Elevation {elevation}°",
            page.guarded(f"INDEX({percents},{{n}}+{row * len(_MAP_AZIMUTHS)})"),
            SHARE,
        )
        for row, elevation in enumerate(_MAP_ELEVATIONS)
    ]
    table = sheet.table("Time (%)", [Field("azimuth", "Azimuth", _MAP_AZIMUTHS), *columns])
    limit = page.book.data.cell("Limit of the time", page.number("limit_percent"), "limit_as_read")
    first = f"B{table.first_row}"
    sheet.highlight(f"{first}:J{table.last_row}", f"N({first})>{limit}", style.BAD)
    _sweep(page, sheet)


def _sweep(page: Page, sheet: Sheet) -> None:
    east = page.book.data.column("Azimuth", _SWEEP)
    exact, itu = (
        page.spread(method, call(*_area(method, (*VIEW[:2], east))), len(_SWEEP))
        for method in ("exact", "itu")
    )
    curves = [Curve("Exact", east, exact, "line", 0), Curve("Equation 19", east, itu, "dots", 2)]
    limit = page.number("limit_percent")
    add_chart(
        sheet,
        "Time against azimuth, at your elevation",
        _AZIMUTH_AXIS,
        Axis("Time (%)", 0),
        [
            *_both_halves(page, _SWEEP, curves),
            level_line(page, "Your limit", ("0", "360"), (limit, limit)),
            _own_area(page, "percent_exact"),
        ],
        rows=24,
    )


def _tables(book: Book) -> None:
    sheet = Sheet(
        book,
        "Tables 1 to 4",
        "Tables 1 to 4 of S.1257, published and computed",
        "Table 2 misprints its first latitude as 50°. Table 4 is for one satellite, and prints "
        "thousandths of a percent. Where the area nears the orbit's highest latitude (azimuth "
        "83°), only the exact method follows the simulation.",
        [7, *[10.5] * 13],
    )
    published = read_columns("s1257")
    titles = {
        "lat": "Station latitude",
        "elevation": "Elevation",
        "azimuth": "Azimuth",
        "width": "Diameter",
        "altitude": "Height (km)",
        "inclination": "Inclination",
        "satellites": "Satellites",
    }
    fields = [
        Field(key, title, published[key]) for key, title in ({"table": "Table"} | titles).items()
    ]
    for method, theirs in zip(_METHODS, ("calculated", "simulated"), strict=True):
        ours = call("AREA_PROB", *(f"{{{key}}}" for key in titles), f'"{method}"')
        fields += [
            Field(theirs, f"Published, {theirs}", published[theirs]),
            Field(method, f"Computed, {method}", f"={ours}", SHARE),
            Field(f"{method}_gap", "Difference", f"={{{method}}}/{{{theirs}}}-1", "+0.0%;-0.0%"),
        ]
    sheet.table("Angles in degrees, and probabilities in % of time", fields)

    curves = []
    for inclination in _FIGURE_5_INCLINATIONS:
        lats = [round(inclination * 0.998 * (1 - (step / 29) ** 2), 3) for step in range(30)]
        factor = Field("factor", f"i = {inclination}°", computed("LAT_FACTOR", lats, inclination))
        points = book.data.block("Figure 5", [Field("lat", "Latitude", lats), factor])
        curves += curves_of(points, "lat", [factor])
    add_chart(
        sheet,
        "Figure 5: the conversion factor of equation 19c",
        Axis("Latitude of the area (degrees)", 0, 90, 10),
        Axis("Factor", 0, 10, 1),
        curves,
        rows=28,
    )
