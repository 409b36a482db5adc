"""AffectedRegionM1187.xlsx: the region, and the administrations in it."""

from collections.abc import Callable

from orbstat_xl.itu.m1187.region import EARTH_RADIUS_KM
from orbstat_xl.itu.published import read_columns
from orbstat_xl.itu.quantities import Quantity
from orbstat_xl.sheet.reading.messages import UNUSED_INPUT_PREFIX
from orbstat_xl.templates.kit import (
    Book,
    Field,
    Page,
    PasteSheet,
    Sheet,
    Steps,
    Verdict,
    call,
    mark,
    orb_check,
    outline,
    quoted,
    world_map,
)
from orbstat_xl.templates.kit.messages import TEXT_LINE_POINTS
from orbstat_xl.templates.kit.status import Status

NAME = "AffectedRegionM1187"

ITALY = {"lat_deg": 42, "lon_deg": 12.5, "width_km": 1140, "length_km": 1625, "bearing_deg": 0}
"""The example's rectangle."""

_MOST_ROWS = 210  # every administration and area that the boundaries hold
_CLEARANCE = Quantity("km", 0, 20_000)
_ENDS = {
    "lat": ("φ1", "Nearest point of the area: latitude"),
    "lon": ("λ1", "Its longitude"),
    "other_lat": ("φ2", "Nearest point of the territory: latitude"),
    "other_lon": ("λ2", "Its longitude"),
}
_NO_POSITION = (
    "The boundaries are Natural Earth's, not the ITU's, and imply no position on any territory."
)
_AS_ACTIVE_AREA = (
    "No satellite may transmit unless it is above the area. If this is the area that is served, "
    "give its least elevation, or the list is too short."
)
_AS_SERVICE_AREA = (
    "A satellite may transmit only while some point of the area sees it at the elevation given, "
    "or higher."
)
_REGION_COVERS = (
    "No satellite is higher than the height given. The region ends at the geometric horizon on a "
    "sphere: refraction and the Earth's flattening can add tens of km. Only territory is "
    "examined, not stations on ships, aircraft or satellites."
)
_VERDICT_COVERS = (
    "This assumes the same as the list above. An area with no ITU symbol counts under no "
    "administration, even one that administers or claims it: look for such areas on the sheet "
    "Administrations. The name of a territory covers only that territory, not its administration."
)


def build() -> Book:
    """Lay the workbook out."""
    book = Book("The region that an MSS network affects, and the administrations in it")
    page = Page(
        book,
        "Region",
        "The region affected by an MSS network",
        f"A new form holds § 2.2's Italy, with an assumed centre. {_NO_POSITION}",
        "ITU-R M.1187-1 (2006), Annex 1",
    )
    page.inputs("Satellites and their area", "left")
    altitude = page.argument("AFFECTED_DIST", "altitude_km", 780)
    page.input(
        "countries",
        "Countries (or use the sheet Area)",
        None,
        (),
        required=False,
        help="ITU symbols or English names, parted by semicolons: F; Germany.",
    )
    page.cells.merge_cells(None, page.row - 2, 2, page.row - 2, 3)  # it has no unit, and is long
    service = page.argument(
        "AFFECTED_ADMINS", "service_elevation_deg", None, "If a service area: least elevation"
    )
    page.inputs("Or a rectangle", "right")
    rectangle = [page.argument("SUBSAT_RECT", *each, needed=False) for each in ITALY.items()]
    page.inputs("Your limit", "left")
    page.input(
        "territory",
        "Administration to check",
        "SDN",
        (),
        required=False,
        help="An ITU symbol, or the English name of a country or a territory.",
    )
    help = "It allows for the error of the boundaries."
    page.input("limit_km", "Least clearance from the region", 1, _CLEARANCE, help=help)
    page.rare_inputs(side="right")
    page.input(
        "area_given_by",
        "The area is given by",
        "auto",
        ["auto", "countries", "points", "size"],
        help="auto takes the countries or the sheet Area (points), or else the rectangle (size).",
    )
    level = page.argument(
        "GXT_CONTOUR", "gain_db", None, "Contour of a .gxt file", "contour_db", needed=False
    )
    beam = page.argument("GXT_CONTOUR", "beam", None, "Beam of a .gxt file", "gxt_beam")

    _corners(book, rectangle)
    contour = ("GXT_CONTOUR", "area_points", level, beam)
    area = (
        'IF(area_in_use="size",corners,IF(area_in_use="countries",countries,'
        f'IF(contour_db="",area_points,{call(*contour)})))'
    )

    def admins(column: int) -> str:
        return call("AFFECTED_ADMINS", area, altitude, '""', '""', column, service)

    of_region = _check_area(
        page,
        'IF(area_in_use="points",area_points_fits,"OK")',
        f'IF(area_in_use="size",{orb_check("SUBSAT_RECT", *rectangle)},"OK")',
        f'IF(AND(area_in_use="points",contour_db<>""),{orb_check(*contour)},"OK")',
        orb_check("AFFECTED_ADMINS", area, altitude, *['""'] * 3, service),
    )
    page.answer(
        "listed",
        "Administrations and areas affected",
        f"ROWS({admins(1)})-1",
        "",
        "0",
        "They have territory within {reach_km:0} km of the area. The sheet Administrations gives "
        "each one's distance.",
    )
    _show_assumptions(page, page, page.row)
    page.row += 1
    ends = _clearance(page, area)
    page.status = of_region
    _symbols(page, admins(1))
    _sizes(page, area, altitude, service)
    _map(page, area, altitude, service, ends)

    PasteSheet(
        book,
        "Area",
        "The area, in any form",
        "Rows of longitude and latitude (an outline, or a line under the title Track), boxes under "
        "West, East, South and North, countries, WKT, GeoJSON, or a whole .gxt file. Whatever "
        "stands here replaces the rectangle.",
        "area_points",
        [],
        room=5000,
    )
    _administrations(page, admins)
    _steps(page, ends)
    _example(book)
    return book


def _corners(book: Book, rectangle: list[str]) -> None:
    fields = [
        Field(key, key, f'=IFERROR({call("SUBSAT_RECT", *rectangle, "{n}", number)},"")')
        for number, key in enumerate(("Longitude", "Latitude"), 1)
    ]
    book.define("corners", book.data.block("Corners", fields, 4).cells("Longitude", "Latitude"))


def _check_area(page: Page, *checks: str) -> Status:
    """Settle which of the three forms of the area counts, and never drop another in silence."""
    typed, pasted = 'IFERROR(TRIM(countries)<>"",1=1)', "COUNTA(area_points)>0"
    found = f'IF({typed},"countries",IF({pasted},"points","size"))'
    way = f'IFERROR(IF(area_given_by="auto",{found},LOWER(area_given_by)),"")'
    page.book.data.cell("The form of the area that is used", way, "area_in_use")
    page.strike(ITALY, 'area_in_use<>"size"')
    aside = {
        "the sheet Area is": f'AND({pasted},area_in_use<>"points")',
        "the countries are": f'AND({typed},area_in_use<>"countries")',
        "the contour's level is": 'AND(contour_db<>"",area_in_use<>"points")',
    }
    warnings = [
        f'IF({test},"{UNUSED_INPUT_PREFIX}{what} ignored, because the area is given by "'
        '&area_in_use&".","OK")'
        for what, test in aside.items()
    ]
    return page.check(
        "status",
        *checks,
        *warnings,
        only=page.fields.keys() - {"territory", "limit_km"},
        blanks="blank_inputs",
        tables={
            f'AND(area_given_by="auto",{typed},{pasted})': "There are countries here, and an area "
            "on the sheet Area: clear one of them.",
            f'AND(area_in_use="points",NOT({pasted}))': "The sheet Area is empty: paste it there.",
            f'AND(area_in_use="countries",NOT({typed}))': "No countries are given: type them in.",
            'AND(gxt_beam<>"",contour_db="")': "A beam of a .gxt file needs its contour too.",
        },
        lines=4,
        note_lines=4,
    )


def _show_assumptions(page: Page, sheet: Sheet, row: int) -> None:
    """Print what the list of administrations assumes, across one row of a sheet."""
    is_service = f'{page.number("service_elevation_deg")}<>""'
    of_area = call("IF", is_service, quoted(_AS_SERVICE_AREA), quoted(_AS_ACTIVE_AREA))
    text = f"{quoted('The list assumes the following. ')}&{of_area}&{quoted(' ' + _REGION_COVERS)}"
    sheet.put(row, 1, page.guarded(text), "message", span=len(sheet.widths))
    sheet.set_height(row, 4 * TEXT_LINE_POINTS)


def _clearance(page: Page, area: str) -> dict[str, str]:
    """The verdict on one territory. Gives the cells of its distance and of the nearest points."""
    said = call(
        "SUBSTITUTE",
        orb_check("AREA_GAP", area, "territory"),
        '"row 1 of other"',
        '"“Administration to check”"',
    )
    # Warnings about the area alone are already shown above.
    of_area = orb_check("AREA_SIZE", area)
    page.check(
        "status_territory",
        f'IF(territory="","OK",IF({said}={of_area},"OK",{said}))',
        after=page.status,
        lines=2,
    )
    ends = {
        word: page.working(
            f"Gap to the territory: {word}",
            call("IFERROR", call("AREA_GAP", area, "territory", f'"{word}"'), '""'),
        )
        for word in ("km", *_ENDS)
    }
    page.answer(
        "clearance_km",
        "Clearance of the one to check",
        f'IF(territory="","",{ends["km"]}-reach_km)',
        "km",
        "0",
        Verdict(
            "verdict",
            "clearance_km>limit_km",
            "{territory} lies outside the region, by more than your limit of {limit_km} km.",
            "{territory} has territory in the region, or within your limit of {limit_km} km of it.",
            ("CLEAR", "AFFECTED"),
            ('territory=""', "Name an administration to check."),
            _VERDICT_COVERS,
        ),
    )
    return ends


def _symbols(page: Page, column: str) -> None:
    top, (left, right) = page.place(5, None)
    page.heading(
        top,
        left,
        "Their ITU symbols, nearest first (some areas have none: see the sheet Administrations)",
        right,
    )
    width = len("ITU symbol ")
    text = f"TRIM(MID({call('ORB_JOIN', column, width)},{width + 1},{width * _MOST_ROWS}))"
    page.put(top + 1, left, page.guarded(text), "status")
    page.cells.merge_cells(None, top + 1, left, top + 4, right)
    page.book.define("symbols", page.address(top + 1, left))
    for row in range(top + 1, top + 5):
        page.set_height(row, 20)


def _sizes(page: Page, area: str, altitude: str, service: str) -> None:
    page.results("Width of the region", "left")
    page.result("beta_deg", "Angle β (equation 1)", call("AFFECTED_DIST", altitude, '"deg"'), "deg")
    page.result(
        "distance_km", "Distance D (equation 2)", call("AFFECTED_DIST", altitude), "km", "0.0"
    )
    beyond = call("AFFECTED_DIST", altitude, '"km"', service)
    is_service = f'{page.number("service_elevation_deg")}<>""'
    page.result(
        "active_km", "Active beyond a service area", f"IF({is_service},{beyond},0)", "km", "0.0"
    )
    page.result("reach_km", "In all, from the area", "distance_km+active_km", "km", "0.0")
    page.results("The area, as it was read", "right")
    source = 'SUBSTITUTE(SUBSTITUTE(area_in_use,"size","rectangle"),"points","sheet Area")'
    page.result("area_source", "Taken from", source, "")
    page.result(
        "area_kind", "Taken as", f'IF({is_service},"service area","sub-satellite area")', ""
    )
    page.result("area_km2", "Size", call("AREA_SIZE", area), "km²", "#,##0")


def _map(page: Page, area: str, altitude: str, service: str, ends: dict[str, str]) -> None:
    # From this height, a satellite's horizon is as far off as the active area reaches.
    height = f"{EARTH_RADIUS_KM}/COS(active_km/{EARTH_RADIUS_KM})-{EARTH_RADIUS_KM}"
    curves = [
        outline(page, "Area", "AREA_OUTLINE", area, colour=0),
        outline(page, "Active zone, for a service area", "AFFECTED_REGION", area, height, colour=2),
        outline(
            page, "Affected region", "AFFECTED_REGION", area, altitude, colour=1, last=[service]
        ),
        mark(
            page,
            "Nearest point of the one to check",
            ends["other_lon"],
            ends["other_lat"],
            colour=3,
        ),
    ]
    world_map(page, "The area and the affected region", curves, 26)


def _administrations(page: Page, column: Callable[[int], str]) -> None:
    sheet = Sheet(
        page.book,
        "Administrations",
        "Administrations in the affected region, nearest first",
        f"{_NO_POSITION} A disputed or unassigned area stands under its own name, with no symbol. "
        "Check a margin of a few km against official boundaries.",
        [12, 52, 20, 20, 52],
    )
    _show_assumptions(page, sheet, sheet.row - 1)  # in the blank row under the note
    columns = {
        "ITU symbol": "text",
        "Name": "text",
        "Distance from the area (km)": "0",
        "Margin to the region's edge (km)": "0",
        "Nearest territory": "text",
    }
    fields = [
        page.listed(title, title, column(number), format, skip=1)
        for number, (title, format) in enumerate(columns.items(), 1)
    ]
    table = sheet.table("From the sheet Region", fields, _MOST_ROWS)
    sheet.cells.print_title_rows = f"{table.first_row - 1}:{table.first_row - 1}"


def _steps(page: Page, ends: dict[str, str]) -> None:
    steps = Steps(page, "The region and the clearance, step by step", "M.1187-1, Annex 1.")
    steps.section("Width of the region")
    steps.constant("Re", "Radius of the Earth", EARTH_RADIUS_KM, "km", "§ 2.2")
    steps.given("h", "altitude_km")
    steps.step("β", "Geocentric angle", "DEGREES(ACOS({Re}/({Re}+{h})))", "deg", "Equation 1")
    steps.step("D", "Distance to the horizon", "{Re}*RADIANS({β})", "km", "Equation 2")
    steps.compare("D", "distance_km", "km", 0.001)
    steps.section("A satellite is active as far beyond a service area as it is seen from it")
    steps.given("α", "service_elevation_deg", "90")
    active = "{Re}*(ACOS({Re}/({Re}+{h})*cos({α}))-RADIANS({α}))"
    steps.step("S", "Distance of the active area's edge", active, "km", "§ 1, Figure 2")
    steps.step("W", "Reach of the region", "{D}+{S}", "km", "§ 2")
    steps.compare("W", "reach_km", "km", 0.001)

    apart = page.book.data.cell("The two are apart", f"ISNUMBER({ends['lat']})")
    page.status = page.statuses["status_territory"]._replace(ok=apart, trusted=apart)
    steps.section("Clearance of the administration to check, unless it meets the area itself")
    for word, (symbol, label) in _ENDS.items():
        steps.found(symbol, label, ends[word], "deg")
    cosine = "sin({φ1})*sin({φ2})+cos({φ1})*cos({φ2})*cos({λ2}-{λ1})"
    steps.step("d", "Great circle between them", f"{{Re}}*ACOS(MIN(1,{cosine}))", "km")
    steps.step("C", "Clearance, negative inside the region", "{d}-{W}", "km", "Recommends 2")
    steps.compare("C", "clearance_km", "km", 0.001)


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
    inside = call("IN_AFFECTED", "{lat}", "{lon}", call("SUBSAT_RECT", *ITALY.values()), 780)
    sheet.table(
        "Places that the text says are reached",
        [
            Field("place", "Place", places["place"], "text"),
            Field("lat", "Latitude", places["lat"], "0.00"),
            Field("lon", "Longitude", places["lon"], "0.00"),
            Field("inside", "In the region", f'=IF({inside},"yes","no")'),
        ],
    )
