"""MinSepAnnex5.xlsx: S.1713 Annex 5."""

from orbstat_xl.itu.published import read_columns
from orbstat_xl.templates.heo_parts import geometry_results, orbit_fields, orbit_inputs
from orbstat_xl.templates.kit import (
    Axis,
    Book,
    Curve,
    Field,
    Form,
    Sheet,
    Table,
    add_chart,
    call,
    curves_of,
)
from orbstat_xl.templates.maps import add_map, outline_points, point_inputs

NAME = "MinSepAnnex5"

_ROOM = 500
_INSTANTS = 33
# Title, table, row, GSO longitudes. Those other than 135° are our choice: the figures are lost.
_FIGURES = (
    ("Figure 13: system 1", 0, 0, (135, -150, -90)),
    ("Figure 14: system 4", 0, 3, (135, -45, 45)),
    ("Figure 15: system 8", 0, 7, (135, -85, 0)),
    ("Figure 16: system 4, shaped beam at 135°", 1, 0, (135,)),
)
_ANOMALY = Axis("True anomaly (degrees)", format="0")
_ANGLE = Axis("Least separation (degrees)")


def build() -> Book:
    """Lay the workbook out."""
    book = Book("Minimum separation between a HEO satellite and one GSO satellite")
    form = Form(
        book,
        "Annex 5",
        "Minimum separation from one GSO satellite",
        "Recommendation ITU-R S.1713-1, Annex 5. This form mirrors the inputs and outputs that the "
        "text lists. It is not a copy of the ITU's own .xls file. A shaped beam is read from the "
        "sheet Footprint, and may be concave.",
    )
    orbit, apogee_lon, eccentricity = orbit_inputs(form, (35800, 35800, 63.4, -43))
    hours = form.argument("MINSEP_GSO", "active_hours", 8)
    form.inputs("GSO satellite")
    gso_lon = form.argument("MINSEP_GSO", "gso_lon_deg", 135, "Longitude, east positive")
    beam = form.input("beam", "Beam: global or shaped", "shaped", ["global", "shaped"])
    elevation = form.argument("MINSEP_GSO", "min_elevation_deg", 5)
    footprint = _footprint(book)

    # An empty footprint would be taken as a global beam, and so would a mistyped choice.
    chosen = f'IF({beam}="global","",IF({beam}="shaped",{footprint},"?"))'
    form.results("Least separation over the active arc")
    form.count_blanks("blank_inputs", (f'IF({beam}="shaped",IF(COUNTA({footprint})=0,1,0),0)',))

    def arguments(time: str, word: str) -> tuple[str, ...]:
        return *orbit, apogee_lon, time, gso_lon, word, chosen, eccentricity, elevation

    form.status("status", "MINSEP_GSO", *arguments(hours, '"angle"'))
    geometry_results(form, "", lambda word: call("MINSEP_GSO", *arguments(hours, word)))
    anomaly = call("MINSEP_GSO", *arguments(hours, '"true_anomaly"'))
    form.result("true_anomaly", "HEO satellite: true anomaly", anomaly, "deg")

    published = _tables(book)
    data = book.chart_data(13)
    place = (*orbit, apogee_lon, "{hours}")
    along = data.table(
        "Along the active arc",
        [
            Field("hours", "Hours", form.plotted(_instant(hours)), "0.00"),
            *(
                Field(
                    word,
                    title,
                    form.plotted(call("HEO_POSITION", *place, f'"{word}"', eccentricity)),
                    "0.00",
                )
                for word, title in (
                    ("true_anomaly", "True anomaly"),
                    ("lon", "Longitude"),
                    ("lat", "Latitude"),
                )
            ),
            Field(
                "angle",
                "Angle",
                form.plotted(call("MINSEP_GSO_AT", *arguments("{hours}", '"angle"'))),
                "0.00",
            ),
        ],
        _INSTANTS,
    )
    marks = data.table(
        "Marks",
        [
            Field("what", "Mark", ["Station", "GSO satellite", "Least angle"], "text"),
            Field(
                "x", "x", [form.plotted(x) for x in ("es_lon", "gso_lon", "true_anomaly")], "0.00"
            ),
            Field("y", "y", [form.plotted(y) for y in ("es_lat", "0", "angle")], "0.00"),
        ],
    )
    station, gso, least = ((marks.cell("x", row), marks.cell("y", row)) for row in range(3))
    add_chart(
        form,
        "Least separation along the active arc",
        _ANOMALY,
        _ANGLE,
        [
            Curve("At each instant", along.cells("true_anomaly"), along.cells("angle"), "dots"),
            Curve("Least of all", *least, "mark"),
        ],
        rows=17,
    )
    _figures(data, *published)
    beam_points = outline_points(data, form, "Footprint", ("AREA_OUTLINE", chosen), 90, 7)
    add_map(
        form,
        "Footprint, ground track and worst station",
        data,
        10,
        [
            Curve("Footprint", *beam_points, "dots", 2),
            Curve("Active arc", along.cells("lon"), along.cells("lat"), "dots", 0),
            Curve("Worst station", *station, "mark", 1),
            Curve("GSO satellite", *gso, "mark", 3),
        ],
    )
    return book


def _instant(active_hours: str) -> str:
    return f"{active_hours}*(({{n}}-1)/{_INSTANTS - 1}-0.5)"


def _footprint(book: Book) -> str:
    sheet = Sheet(
        book,
        "Footprint",
        "Outline of the shaped beam",
        f"Up to {_ROOM} points in order around the outline, joined by great circles. A contour "
        f"from a GIMS .gxt file can be pasted into the first column. The points given are Table "
        f"3's.",
        [22, 22, 44],
    )
    table = read_columns("s1713_table3")
    return point_inputs(sheet, "footprint", table["lon"], table["lat"], _ROOM)


def _tables(book: Book) -> tuple[Sheet, list[Table]]:
    sheet = Sheet(
        book,
        "Tables 2 and 4",
        "Tables 2 and 4 of S.1713-1, published and computed",
        "The published stations lie on whole degrees, so the true minimum is always a little "
        "lower. A minimum often lies in a long, flat valley: a station far from the published one "
        "may give almost the same angle. Table 4 uses the copy of Table 3 on the sheet Chart data.",
        [8, *[11] * 13],
    )
    tables = []
    for number, title, beam in ((2, "global beam", '""'), (4, "shaped beam", "table_3")):
        published = read_columns(f"s1713_table{number}")
        given = "{apogee},{perigee},{inclination},{lon},{hours},{gso}"
        ours = {
            word: f'=MINSEP_GSO({given},"{word}",{beam})' for word in ("angle", "es_lon", "es_lat")
        }
        fields = [
            *orbit_fields(published),
            Field("hours", "Active arc (h)", published["active_hours"]),
            Field("gso", "GSO longitude", published["gso_lon"]),
            Field("published", "Published angle", published["angle"], "0.0"),
            Field("ours", "Computed angle", ours["angle"], "0.00"),
            Field("difference", "Difference", "={ours}-{published}", "+0.00;-0.00"),
            Field("their_lon", "Published station longitude", published["es_lon"]),
            Field("their_lat", "Published station latitude", published["es_lat"]),
            Field("our_lon", "Computed station longitude", ours["es_lon"], "0.0"),
            Field("our_lat", "Computed station latitude", ours["es_lat"], "0.0"),
        ]
        tables.append(sheet.table(f"Table {number}: {title}, in degrees", fields))
    return sheet, tables


def _figures(data: Sheet, sheet: Sheet, tables: list[Table]) -> None:
    copy = read_columns("s1713_table3")
    fields = [Field("lon", "Longitude", copy["lon"]), Field("lat", "Latitude", copy["lat"])]
    data.book.define("table_3", data.table("Table 3", fields).cells("lon", "lat"))
    top = sheet.row
    for index, (title, which, row, longitudes) in enumerate(_FIGURES):
        keys = ("apogee", "perigee", "inclination", "lon", "hours")
        *place, hours = (tables[which].cell(key, row) for key in keys)
        anomaly = call("HEO_POSITION", *place, "{hours}", '"true_anomaly"')
        beam = ['"angle"', "table_3"] * which
        angles = [
            Field(
                f"at{n}",
                f"GSO at {lon}°",
                f"=IFERROR({call('MINSEP_GSO_AT', *place, '{hours}', lon, *beam)},NA())",
                "0.00",
            )
            for n, lon in enumerate(longitudes)
        ]
        times = [
            Field("hours", "Hours", f"={_instant(hours)}", "0.00"),
            Field("x", "True anomaly", f"={anomaly}", "0.00"),
        ]
        points = data.table(title, [*times, *angles], _INSTANTS)
        add_chart(
            sheet,
            title,
            _ANOMALY,
            _ANGLE,
            curves_of(points, "x", angles, "dots"),
            16,
            columns=(1, 7) if index % 2 == 0 else (8, 14),
            top=top + 17 * (index // 2),
            new_page=index == 0,
        )
