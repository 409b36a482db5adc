"""AffectedRegionM1187.xlsx: the region, and the administrations in it."""

from orbstat_xl.itu.published import read_columns
from orbstat_xl.templates.kit import Book, Curve, Field, Form, Sheet, call, orb_check
from orbstat_xl.templates.maps import add_map, outline_points, point_inputs

NAME = "AffectedRegionM1187"

_ROOM = 100
_MOST_ROWS = 210
_ITALY = {"lat_deg": 42, "lon_deg": 12.5, "width_km": 1140, "length_km": 1625, "bearing_deg": 0}
_AROUND_ITALY = ([6.5, 13.9, 18.7, 15.3, 8.2], [45.9, 46.9, 40.0, 36.5, 38.8])
_NO_POSITION = (
    "The boundaries are Natural Earth's, not the ITU's, and imply no position on any territory."
)


def build() -> Book:
    """Lay the workbook out."""
    book = Book("The region affected by an MSS network")
    form = Form(
        book,
        "Region",
        "The region affected by an MSS network",
        "Recommendation ITU-R M.1187-1. The values given are the Italy example of § 2.2, with a "
        f"centre that we have assumed. {_NO_POSITION}",
    )
    form.inputs("Satellite")
    altitude = form.argument("AFFECTED_DIST", "altitude_km", 780)
    form.inputs("Active sub-satellite area")
    way = form.input(
        "area_given_by", "Given by: size, or points (on their sheet)", "size", ["size", "points"]
    )
    rectangle = [form.argument("SUBSAT_RECT", *each, needed=False) for each in _ITALY.items()]
    area = f'IF({way}="size",corners,IF({way}="points",area_points,"?"))'

    form.results("Affected region")
    form.count_blanks("blank_inputs")
    form.result(
        "beta_deg",
        "Geocentric angle β (equation 1)",
        call("AFFECTED_DIST", altitude, '"deg"'),
        "deg",
    )
    form.result(
        "distance_km", "Distance D (equation 2)", call("AFFECTED_DIST", altitude), "km", "0.0"
    )
    admins = (area, altitude, '""')
    count = call("ROWS", call("AFFECTED_ADMINS", *admins, '""', 1))
    form.result(
        "listed",
        "Administrations and areas listed",
        f"IF(ISTEXT({call('AFFECTED_ADMINS', *admins, 1, 1)}),{count}-1,NA())",
        "",
        "0",
    )
    region_check = orb_check("AFFECTED_REGION", area, altitude)
    size_check = orb_check("SUBSAT_RECT", *rectangle)
    form.message("status", f'IF(AND({way}="size",{size_check}<>"OK"),{size_check},{region_check})')

    _administrations(book, admins)
    points = Sheet(
        book,
        "Points",
        "The area as points",
        f"Used when the area is given by points. Up to {_ROOM}, in order around it, joined by "
        f"great circles. One point, or two for a track, will do.",
        [24, 24, 40],
    )
    point_inputs(points, "area_points", *_AROUND_ITALY, _ROOM)
    _example(book)

    data = book.chart_data(11)
    corners = [
        Field(key, key, f'=IFERROR({call("SUBSAT_RECT", *rectangle, "{n}", number)},"")', "0.00")
        for number, key in enumerate(("Longitude", "Latitude"), 1)
    ]
    book.define(
        "corners", data.table("Corners, from the size", corners, 4).cells("Longitude", "Latitude")
    )
    own = outline_points(data, form, "Area", ("AREA_OUTLINE", area), 60, 4)
    region = outline_points(data, form, "Region", ("AFFECTED_REGION", area, altitude), 240, 7)
    curves = [
        Curve("Sub-satellite area", *own, "dots", 0),
        Curve("Affected region", *region, "dots", 1),
    ]
    add_map(form, "The sub-satellite area and the affected region", data, 10, curves)
    return book


def _administrations(book: Book, admins: tuple[str, ...]) -> None:
    sheet = Sheet(
        book,
        "Administrations",
        "Administrations in the affected region, nearest first",
        f"{_NO_POSITION} A disputed or unassigned area stands under its own name, with no symbol. "
        "Check a margin of a few km against official boundaries.",
        [11, 42, 13, 13, 42],
    )
    columns = (
        ("ITU symbol", "text"),
        ("Name", "text"),
        ("Distance from the area (km)", "0"),
        ("Margin to D (km)", "0"),
        ("Nearest territory", "text"),
    )
    shown = '=IF(ISNUMBER(listed),IF({{n}}>listed,"",{}),"")'
    fields = [
        Field(
            f"c{number}",
            title,
            shown.format(call("AFFECTED_ADMINS", *admins, "{n}+1", number)),
            format,
        )
        for number, (title, format) in enumerate(columns, 1)
    ]
    sheet.table("From the sheet Region", fields, _MOST_ROWS)


def _example(book: Book) -> None:
    sheet = Sheet(
        book,
        "Example",
        "§ 2.2 of M.1187-1, published and computed",
        "For a satellite at 780 km. The text rounds β and D. Its figure is lost from our copy, so "
        "we assume an area centred on 42° N, 12.5° E, and we chose a point in each place that it "
        "names.",
        [48, 14, 14, 14],
    )
    sheet.table(
        "Width of the region",
        [
            Field("what", "Quantity", ["β (degrees)", "D (km)"], "text"),
            Field("published", "Published", [27, 3000]),
            Field("ours", "Computed", ['=AFFECTED_DIST(780,"deg")', "=AFFECTED_DIST(780)"], "0.00"),
            Field("difference", "Difference", "={ours}-{published}", "+0.00;-0.00"),
        ],
    )
    places = read_columns("m1187")
    inside = call("IN_AFFECTED", "{lat}", "{lon}", call("SUBSAT_RECT", *_ITALY.values()), 780)
    sheet.table(
        "Places that the text says are reached",
        [
            Field("place", "Place", places["place"], "text"),
            Field("lat", "Latitude", places["lat"], "0.00"),
            Field("lon", "Longitude", places["lon"], "0.00"),
            Field("inside", "In the region", f'=IF({inside},"yes","no")'),
        ],
    )
