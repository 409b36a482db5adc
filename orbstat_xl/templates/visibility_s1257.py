"""VisibilityS1257.xlsx: from a link to an area of sky, and the time that satellites spend in it."""

from collections.abc import Sequence

from orbstat_xl.itu.published import read_columns
from orbstat_xl.itu.quantities import BEAMWIDTH, EIRP_DENSITY, FREQUENCY, GAIN
from orbstat_xl.itu.s1257.appendix1 import DISCRIMINATION
from orbstat_xl.itu.s1257.probability import EARTH_RADIUS_KM
from orbstat_xl.templates.kit import (
    Axis,
    Book,
    Curve,
    Field,
    Form,
    Sheet,
    add_chart,
    call,
    curves_of,
    optional,
    orb_check,
)

NAME = "VisibilityS1257"

_METHODS = {"itu": "The Recommendation's formula", "exact": "Exact"}
_PERCENT = "0.00000"
_FIGURE_5_INCLINATIONS = (30, 45, 52, 70, 90)
_VIEW = ("station_lat_deg", "elevation_deg", "azimuth_deg")
_SHELL = ("altitude_km", "inclination_deg", "satellites")


def build() -> Book:
    """Lay the workbook out."""
    book = Book("Probability of a non-GSO satellite in an area of sky")
    form = Form(
        book,
        "Area",
        "Probability of a non-GSO satellite in an area of sky",
        "Recommendation ITU-R S.1257, Appendices 2 and 3. The values given are Table 1's first "
        "row. The sheet Links works out the area's size from a link's parameters.",
    )
    form.inputs("Station and the centre of the area")
    lat, elevation, azimuth = form.arguments(
        "AREA_PROB", **dict(zip(_VIEW, (50, 2, 103), strict=True))
    )
    form.inputs("Constellation")
    shell = form.arguments("AREA_PROB", **dict(zip(_SHELL, (1406.8, 52, 48), strict=True)))
    form.inputs("Size of the area")
    width, height = form.arguments("AREA_PROB", width_deg=2, height_deg=None)

    def area(method: str, towards: str = azimuth) -> tuple[str, ...]:
        return lat, elevation, towards, width, *shell, f'"{method}"', height

    form.results("Time with a satellite in the area")
    form.count_blanks("blank_inputs")
    for method, label in _METHODS.items():
        form.result(f"percent_{method}", label, call("AREA_PROB", *area(method)), "%", _PERCENT)
    form.status("status", "AREA_PROB", *area("itu"))
    form.results("Geometry at this elevation (§ 5)")
    view = (lat, elevation, *shell[:2])
    form.result(
        "area_lat_deg",
        "Latitude of the area (equation 27)",
        call("AREA_LAT", lat, elevation, azimuth, shell[0]),
        "deg",
    )
    form.result("visible", "Azimuths with satellites", call("VISIBLE_AZIMUTHS", *view), "")
    for index in range(1, 5):
        worst = f'_xlfn.IFNA({call("WORST_AZIMUTH", *view, index)},"none")'
        form.result(f"worst_azimuth_{index}", f"Worst azimuth {index}", worst, "deg")

    _links(book)
    tables = _tables(book)
    data = book.chart_data(14)
    methods = [
        Field(method, label, form.plotted(call("AREA_PROB", *area(method, "{azimuth}"))), _PERCENT)
        for method, label in _METHODS.items()
    ]
    sweep = data.table("Against azimuth", [Field("azimuth", "Azimuth", range(0, 361, 2)), *methods])
    add_chart(
        form,
        "Probability against azimuth",
        Axis("Azimuth (degrees from north)", 0, 360, 30),
        Axis("Time (%)", 0),
        [
            *curves_of(sweep, "azimuth", methods[1:]),
            Curve(methods[0].header, sweep.cells("azimuth"), sweep.cells("itu"), "dots"),
        ],
    )
    _figure_5(tables, data)
    return book


def _links(book: Book) -> None:
    sheet = Sheet(
        book,
        "Links",
        "From a link to the time for which interference is too high",
        "Appendix 1, whose equations are reconstructed. The station, its pointing and the "
        "constellation are those of the sheet Area. The values given are illustrative. The gain "
        "and the beamwidth are those of the earth station that discriminates. A row waits until "
        "its yellow cells are filled in; only the beamwidth may be left blank.",
        [32, 12, 12, 11, 11, 8, 11, 9, 14, 9, 11, 11, 46],
    )
    eirp = Field(
        "eirp", "Interfering e.i.r.p. (dB(W/Hz))", [-10, -45, -5, -22], accepts=EIRP_DENSITY
    )
    range_km = call("SLANT_RANGE", "elevation_deg", "altitude_km", f"{EARTH_RADIUS_KM:g}")
    cases = [
        "a: non-GSO station into GSO",
        "b: non-GSO satellite into GSO",
        "c: GSO station into non-GSO",
        "d: GSO satellite into non-GSO",
    ]
    ratio = call(
        "INLINE_CI", "LEFT({case},1)", "{wanted}", "{eirp}", "elevation_deg", "altitude_km"
    )
    _chain(
        sheet,
        "By C0/I0 (equations 1 to 9)",
        ["a", "b", "c", "d"],
        [
            Field("case", "Case", cases, "text"),
            Field("range", "Range dN (km)", f'=IF(blank_inputs>0,"",{range_km})', "0"),
            eirp,
            Field(
                "wanted", "Wanted e.i.r.p. (dB(W/Hz))", [-5, -22, -10, -45], accepts=EIRP_DENSITY
            ),
            Field("limit", "Protection ratio (dB)", [30, 25, 20, 25], accepts=DISCRIMINATION),
        ],
        ("C0/I0 (dB)", ratio, "{limit}-{ratio}"),
    )
    _chain(
        sheet,
        "By I0/N0 (equations 10 and 11)",
        ["noise"],
        [
            Field("case", "Case", ["Non-GSO satellite into station"], "text"),
            eirp._replace(content=[-45]),
            Field("noise", "Noise density (dB(W/Hz))", [-207], accepts=EIRP_DENSITY),
            Field("freq", "Frequency (GHz)", [7], accepts=FREQUENCY),
            Field("limit", "Limit of I0/N0 (dB)", [-2], accepts=DISCRIMINATION),
        ],
        (
            "I0/N0 (dB)",
            call("INLINE_IN", "{eirp}", range_km, "{freq}", "{gain}", "{noise}"),
            "{ratio}-{limit}",
        ),
    )


def _chain(
    sheet: Sheet,
    heading: str,
    names: Sequence[str],
    given: list[Field],
    ratio: tuple[str, str, str],
) -> None:
    """Rows that lead from an in-line ratio (header, formula, discrimination) to the probability."""
    given = [*given, Field("gain", "Gain (dBi)", [50] * len(names), accepts=GAIN)]
    blanks = "+".join(f'IF({{{each.key}}}="",1,0)' for each in given if each.accepts)
    given.append(Field("beamwidth", "Beamwidth (deg)", [0.55] * len(names), accepts=BEAMWIDTH))

    def after_ratio(formula: str, otherwise: str = '""') -> str:
        return f"=IF(ISTEXT({{ratio}}),{otherwise},{formula})"

    angle = ("{needed}", "{gain}", optional("{beamwidth}"))
    area = (*_VIEW, "2*{angle}", *_SHELL)
    of_angle, of_area = (
        orb_check("DISCRIM_ANGLE", *angle),
        orb_check("AREA_PROB", *area),
    )
    fields = [
        *given,
        Field("ratio", ratio[0], f'=IF(blank_inputs+{blanks}>0,"",{ratio[1]})', "0.0"),
        Field("needed", "Discrimination (dB)", after_ratio(ratio[2]), "0.0"),
        Field("angle", "Angle φ (deg)", after_ratio(call("DISCRIM_ANGLE", *angle)), "0.000"),
        *(
            Field(
                method,
                f"Time, {method} (%)",
                after_ratio(call("AREA_PROB", *area, f'"{method}"')),
                _PERCENT,
            )
            for method in _METHODS
        ),
        Field(
            "status",
            "Status",
            after_ratio(f'IF({of_angle}="OK",{of_area},{of_angle})', '"An input is blank."'),
            "status",
        ),
    ]
    table = sheet.table(heading, fields)
    for row, name in enumerate(names):
        sheet.cells.row_dimensions[table.first_row + row].height = 42
        for field in fields:
            if field.accepts or field.key in ("angle", *_METHODS):
                sheet.book.define(f"link_{name}_{field.key}", table.cell(field.key, row))
    sheet.colour_verdict(f"M{table.first_row}:M{table.last_row}", "OK")


def _tables(book: Book) -> Sheet:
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
            Field(method, f"Computed, {method}", f"={ours}", _PERCENT),
            Field(f"{method}_gap", "Difference", f"={{{method}}}/{{{theirs}}}-1", "+0.0%;-0.0%"),
        ]
    sheet.table("Angles in degrees, and probabilities in % of time", fields)
    return sheet


def _figure_5(sheet: Sheet, data: Sheet) -> None:
    curves = []
    for index, inclination in enumerate(_FIGURE_5_INCLINATIONS):
        closing_in = f"={inclination}*0.998*(1-(1-({{n}}-1)/29)^2)"
        fields = [
            Field("lat", "Latitude", closing_in, "0.00"),
            Field("factor", f"i = {inclination}°", f"=LAT_FACTOR({{lat}},{inclination})", "0.00"),
        ]
        curves += curves_of(
            data.table("Figure 5", fields, 30, (4, 5 + 2 * index)), "lat", fields[1:]
        )
    add_chart(
        sheet,
        "Figure 5: the conversion factor of equation 19c",
        Axis("Latitude of the area (degrees)", 0, 90, 10),
        Axis("Factor", 0, 10, 1),
        curves,
        new_page=True,
    )
