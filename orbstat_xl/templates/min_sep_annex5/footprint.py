"""The GSO satellite's footprint on MinSepAnnex5: its inputs, its sheet and its checks."""

from orbstat_xl.itu.published import read_table
from orbstat_xl.templates.kit import Book, Page, PasteSheet, call, orb_check, sentence
from orbstat_xl.templates.kit.formulas import NEW_LINE

IS_GLOBAL = 'beam="global"'

MISSING_INPUT = {
    # Without this test, the functions would take an empty footprint for a global beam.
    'AND(beam="shaped",COUNTA(footprint)=0)': (
        "The sheet Footprint is empty: paste the footprint there, or choose a global beam."
    ),
    'AND(gxt_beam<>"",contour_db="")': (
        "A beam of a .gxt file was chosen, but no contour: give the level of the contour too."
    ),
}
"""Formula text that is true if part of the footprint is missing, and the message for each case."""

_ROWS = 2500
_SAME_LONGITUDE_DEG = 0.005
"""GIMS writes a satellite's longitude with two decimals, so a smaller difference is rounding."""
_VALUE_CHARACTERS = 30
"""So many characters after "long_nom=" are enough for any way of writing a longitude."""


def table_3_points() -> list[list[float]]:
    """Return the longitude and latitude of each corner of the shaped beam in S.1713's Table 3."""
    return [[point["lon"], point["lat"]] for point in read_table("s1713_table3")]


def add_sheet(book: Book) -> None:
    """Add the sheet on which the user pastes the range `footprint`."""
    PasteSheet(
        book,
        "Footprint",
        "Footprint of the shaped beam",
        "A new form contains the points of Table 3. Replace them with any area: the points of an "
        "outline, boxes under the headers West, East, South and North, ITU symbols or names of "
        "countries, WKT, GeoJSON, or a whole .gxt file from GIMS. If the file has several "
        "contours, give the level of one on the first sheet.",
        "footprint",
        [["Longitude", "Latitude"], *table_3_points()],
        room=_ROWS,
    )


def add_contour_inputs(page: Page) -> tuple[str, list[str]]:
    """Add the inputs that choose a contour of a pasted .gxt file to the current block.

    Return the formula text that passes the footprint to a search, and the checks of the footprint.
    """
    level = page.argument(
        "GXT_CONTOUR", "gain_db", None, "Contour of a .gxt file", "contour_db", needed=False
    )
    beam = page.argument("GXT_CONTOUR", "beam", None, "Beam of a .gxt file", "gxt_beam")
    page.strike(("contour_db", "gxt_beam"), IS_GLOBAL)
    contour = ("GXT_CONTOUR", "footprint", level, beam)
    area = f'IF({IS_GLOBAL},"",IF(contour_db="",footprint,{call(*contour)}))'
    checks = [
        f'IF({IS_GLOBAL},"OK",footprint_fits)',
        f'IF(OR({IS_GLOBAL},contour_db=""),"OK",{orb_check(*contour)})',
        _gxt_longitude_check(page),
    ]
    return area, checks


def _gxt_longitude_check(page: Page) -> str:
    """Return a check that warns if a pasted .gxt file is for a satellite at another longitude.

    The file gives that longitude in a line such as "long_nom=134.00". If there are several such
    lines, the last is read.
    """
    cell = page.book.data.cell
    lines = "INDEX(footprint,0,1)"
    has_key = f'ISNUMBER(SEARCH("long_nom",{lines}))'
    sheet_row = cell("Row of long_nom, or 0", f"SUMPRODUCT(MAX({has_key}*ROW({lines})))")
    row_in_range = f"{sheet_row}-ROW(INDEX(footprint,1,1))+1"
    line = cell("Line of long_nom", f'IF({sheet_row}=0,"",INDEX(footprint,{row_in_range},1))')
    # One cell may hold the whole file, so the value ends at a line break.
    equals_sign = f'FIND("=",{line},SEARCH("long_nom",{line}))'
    rest = f"MID({line},{equals_sign}+1,{_VALUE_CHARACTERS})&{NEW_LINE}"
    value = cell("Value of long_nom", f'IFERROR(LEFT({rest},FIND({NEW_LINE},{rest})-1),"")')
    reading = call("ORB_NUMBER", value, '"deg"', -360, 360)
    file_lon = cell("Longitude in the .gxt file", f'IF({value}="","",IFERROR({reading},""))')

    form_lon = page.number("gso_lon_deg")
    difference_deg = f"ABS(MOD({file_lon}-{form_lon}+180,360)-180)"
    warning = sentence(
        f"Warning: the .gxt file is for a satellite at {{{file_lon}}}° east, but this form has "
        f"{{{form_lon}}}° east. Check the longitude of the GSO satellite."
    )
    comparison = f'IF({difference_deg}>{_SAME_LONGITUDE_DEG},{warning},"OK")'
    return f'IF(OR({IS_GLOBAL},{file_lon}="",{form_lon}=""),"OK",{comparison})'
