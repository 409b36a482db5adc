"""The list of affected administrations: in brief on the first sheet, and in full on its own."""

from orbstat_xl.templates.affected_region_m1187.inputs import RegionInputs, is_service_area
from orbstat_xl.templates.kit import Page, Sheet, call, quoted, sentence
from orbstat_xl.templates.kit.messages import band_points

MAX_ROWS = 210
"""The length of the list. It has room for every administration and area in the boundaries."""

BOUNDARIES_NOTICE = (
    "The boundaries come from Natural Earth, not from the ITU. They imply no opinion on the "
    "status of any territory."
)
_ASSUMED_FOR_SUB_SATELLITE_AREA = (
    "A satellite transmits only while it is above the area. If your area is a service area, give "
    "its minimum elevation, or the list will be too short."
)
_ASSUMED_FOR_SERVICE_AREA = (
    "A satellite transmits only while it is at or above the minimum elevation, as seen from some "
    "point of the area."
)
_ALWAYS_ASSUMED = (
    "No satellite is higher than the given altitude. The region ends at the geometric horizon on a "
    "spherical Earth: refraction and the Earth's flattening can add tens of km. Only territory "
    "is examined. Stations on ships, aircraft or satellites are not."
)
_COLUMN_FORMATS = {
    "ITU symbol": "text",
    "Name": "text",
    "Distance from the area (km)": "0",
    "Distance inside the region's edge (km)": "0",
    "Nearest territory": "text",
}
"""The columns of AFFECTED_ADMINS in their order, each with its format."""
_SYMBOL_BOX_ROWS = 4


def write_count(page: Page, inputs: RegionInputs) -> None:
    """Write the number of affected administrations as an answer, and what the list assumes."""
    first_column = call(*inputs.administrations(column=1))
    unit, number_format = "", "0"
    # In the sentence, the page replaces {reach_km:0} by that named cell, with no decimals.
    page.answer(
        "listed",
        "Administrations and areas affected",
        f"ROWS({first_column})-1",  # The first row is the header.
        unit,
        number_format,
        "These have territory within {reach_km:0} km of the area. The sheet Administrations "
        "lists the distances.",
        covers=_assumptions(page),
    )


def write_symbols(page: Page, inputs: RegionInputs) -> None:
    """Write a box across the first sheet that holds the ITU symbols of the list."""
    top, (left, right) = page.place(1 + _SYMBOL_BOX_ROWS, None)
    heading = (
        "ITU symbols of the affected administrations, nearest first (the sheet Administrations "
        "also lists areas with no symbol)"
    )
    page.heading(top, left, heading, right)
    # Each symbol is padded to the width of the column's header, which MID then cuts off.
    width = len("ITU symbol ")
    joined = call("ORB_JOIN", call(*inputs.administrations(1)), width)
    symbols = f"TRIM(MID({joined},{width + 1},{width * MAX_ROWS}))"
    first_row, last_row = top + 1, top + _SYMBOL_BOX_ROWS
    page.put(first_row, left, page.guarded(symbols), "status")
    page.cells.merge_cells(None, first_row, left, last_row, right)
    page.book.define("symbols", page.address(first_row, left))
    for row in range(first_row, last_row + 1):
        page.set_height(row, 20)


def write_list_sheet(page: Page, inputs: RegionInputs) -> None:
    """Write the sheet Administrations, with a row for each one in the region."""
    sheet = Sheet(
        page.book,
        "Administrations",
        "Administrations in the affected region, nearest first",
        f"{BOUNDARIES_NOTICE} A disputed or unassigned area is listed under its own name, with no "
        "ITU symbol. If a territory is within a few km of the region's edge, check it against "
        "official boundaries.",
        [12, 52, 20, 20, 52],
    )
    blank_row_under_note = sheet.row - 1
    assumptions = page.guarded(sentence(_assumptions(page)))
    sheet.put(blank_row_under_note, 1, assumptions, "message", span=len(sheet.widths))
    sheet.set_height(blank_row_under_note, band_points(3))
    fields = [
        page.listed(header, header, call(*inputs.administrations(column)), format, skip=1)
        for column, (header, format) in enumerate(_COLUMN_FORMATS.items(), 1)
    ]
    table = sheet.table("Calculated from the inputs on the sheet Region", fields, MAX_ROWS)
    header_row = table.first_row - 1
    sheet.cells.print_title_rows = f"{header_row}:{header_row}"


def _assumptions(page: Page) -> str:
    """Return what the list of administrations assumes, as a sentence with a `{formula}` in it."""
    about_area = call(
        "IF",
        is_service_area(page),
        quoted(_ASSUMED_FOR_SERVICE_AREA),
        quoted(_ASSUMED_FOR_SUB_SATELLITE_AREA),
    )
    return f"{{{about_area}}} {_ALWAYS_ASSUMED}"
