"""The inputs of AffectedRegionM1187, and the choice between the three ways to give an area.

An area is given by countries, by points on the sheet Area, or by the size of a rectangle. The
working cell `area_in_use` holds the way that applies: "countries", "points" or "size".
"""

from typing import NamedTuple

from orbstat_xl.itu.quantities import Quantity
from orbstat_xl.sheet.reading.messages import UNUSED_INPUT_PREFIX
from orbstat_xl.templates.kit import Book, Field, Page, PasteSheet, Status, call, orb_check

ITALY = {"lat_deg": 42, "lon_deg": 12.5, "width_km": 1140, "length_km": 1625, "bearing_deg": 0}
"""The rectangle of the example, by the name of each input."""

_HAS_COUNTRIES = 'IFERROR(TRIM(countries)<>"",1=1)'
_HAS_POINTS = "COUNTA(area_points)>0"
_BLANK = '""'


class RegionInputs(NamedTuple):
    """The inputs that define the affected region, as formula text."""

    altitude: str
    service_elevation: str
    rectangle: tuple[str, ...]
    """The arguments of SUBSAT_RECT."""
    contour: tuple[str, ...]
    """The arguments of GXT_CONTOUR."""

    @property
    def area(self) -> str:
        """Formula text for the area that is in use, in whichever way it is given."""
        pasted = f'IF(contour_db="",area_points,{call("GXT_CONTOUR", *self.contour)})'
        return f'IF(area_in_use="size",corners,IF(area_in_use="countries",countries,{pasted}))'

    def administrations(self, column: int | str = _BLANK) -> tuple[str, ...]:
        """Return the name and the arguments of AFFECTED_ADMINS, for one column or for all."""
        boundaries = row = _BLANK
        options = boundaries, row, str(column), self.service_elevation
        return "AFFECTED_ADMINS", self.area, self.altitude, *options


def is_service_area(page: Page) -> str:
    """Return a formula's test of whether the area is a service area, not a sub-satellite area."""
    return f'{page.number("service_elevation_deg")}<>""'


def write_inputs(page: Page) -> RegionInputs:
    """Write the input cells of the first sheet."""
    page.inputs("Satellites and their area", "left")
    altitude = page.argument("AFFECTED_DIST", "altitude_km", 780)
    page.input(
        "countries",
        "Countries (or use the sheet Area)",
        None,
        (),
        required=False,
        help="ITU symbols or English names, separated by semicolons. For example: F; Germany.",
    )
    # The text may be long and has no unit, so its cell takes the column of the unit too.
    countries_row = page.row - 2
    page.cells.merge_cells(f"B{countries_row}:C{countries_row}")
    service_elevation = page.argument(
        "AFFECTED_ADMINS", "service_elevation_deg", None, "Minimum elevation (if a service area)"
    )

    page.inputs("Or give the area as a rectangle", "right")
    rectangle = tuple(
        page.argument("SUBSAT_RECT", name, value, needed=False) for name, value in ITALY.items()
    )

    page.inputs("Your limit", "left")
    page.input(
        "territory",
        "Administration to check",
        "SDN",
        (),
        required=False,
        help="An ITU symbol, or the English name of a country or a territory.",
    )
    page.input(
        "limit_km",
        "Required distance from the region",
        1,
        Quantity("km", 0, 20_000),
        help=(
            "A territory must be farther than this outside the region to be CLEAR. It allows for "
            "errors in the boundaries."
        ),
    )

    page.rare_inputs(side="right")
    page.input(
        "area_given_by",
        "The area is given by",
        "auto",
        ["auto", "countries", "points", "size"],
        help=(
            "countries: the cell Countries. points: the sheet Area. size: the rectangle. auto: "
            "the countries or the sheet Area if one is filled in, and otherwise the rectangle."
        ),
    )
    level = page.argument(
        "GXT_CONTOUR", "gain_db", None, "Contour level in a .gxt file", "contour_db", needed=False
    )
    beam = page.argument("GXT_CONTOUR", "beam", None, "Beam in a .gxt file", "gxt_beam")

    _define_corners(page.book, rectangle)
    _define_area_in_use(page)
    return RegionInputs(altitude, service_elevation, rectangle, ("area_points", level, beam))


def write_area_sheet(book: Book) -> None:
    """Write the empty sheet on which a user pastes an area."""
    PasteSheet(
        book,
        "Area",
        "The sub-satellite area or the service area",
        "An area on this sheet replaces the rectangle. It may be an outline in rows of longitude "
        "and latitude, or a line in such rows under the title Track. It may also be boxes under "
        "the headers West, East, South and North, a list of countries, WKT, GeoJSON, or the "
        "whole text of a .gxt file. The menu ITU-R > Import… fills a new form from a file.",
        "area_points",
        [],
        room=5000,
    )


def check_region(page: Page, inputs: RegionInputs) -> Status:
    """Write the status of the region. It also warns of any area that is given but not used."""
    uses_contour = 'AND(area_in_use="points",contour_db<>"")'
    return page.check(
        "status",
        'IF(area_in_use="points",area_points_fits,"OK")',
        f'IF(area_in_use="size",{orb_check("SUBSAT_RECT", *inputs.rectangle)},"OK")',
        f'IF({uses_contour},{orb_check("GXT_CONTOUR", *inputs.contour)},"OK")',
        orb_check(*inputs.administrations()),
        _warn_if_ignored("the sheet Area is", f'AND({_HAS_POINTS},area_in_use<>"points")'),
        _warn_if_ignored("the countries are", f'AND({_HAS_COUNTRIES},area_in_use<>"countries")'),
        _warn_if_ignored("the contour level is", 'AND(contour_db<>"",area_in_use<>"points")'),
        only=page.fields.keys() - {"territory", "limit_km"},
        blanks="blank_inputs",
        tables={
            f'AND(area_given_by="auto",{_HAS_COUNTRIES},{_HAS_POINTS})': (
                "Both the cell Countries and the sheet Area are filled in: clear one of them."
            ),
            f'AND(area_in_use="points",NOT({_HAS_POINTS}))': (
                "The sheet Area is empty: paste the area there."
            ),
            f'AND(area_in_use="countries",NOT({_HAS_COUNTRIES}))': (
                "The cell Countries is blank: type the countries there."
            ),
            'AND(gxt_beam<>"",contour_db="")': (
                "A beam in a .gxt file is given without a contour level: type the level too."
            ),
        },
    )


def _warn_if_ignored(subject: str, test: str) -> str:
    """Return a check that warns, while the test is true, that an input is ignored."""
    warning = f"{UNUSED_INPUT_PREFIX}{subject} ignored, because the area is given by “"
    return f'IF({test},"{warning}"&area_in_use&"”.","OK")'


def _define_corners(book: Book, rectangle: tuple[str, ...]) -> None:
    """Define the range `corners`: the longitude and latitude of the rectangle's four corners."""
    fields = [
        Field(header, header, f'=IFERROR({call("SUBSAT_RECT", *rectangle, "{n}", column)},"")')
        for column, header in enumerate(("Longitude", "Latitude"), 1)
    ]
    corners = book.data.block("Corners", fields, rows=4)
    book.define("corners", corners.cells("Longitude", "Latitude"))


def _define_area_in_use(page: Page) -> None:
    """Define the cell `area_in_use`, and strike out the rectangle while it is not used."""
    automatic = f'IF({_HAS_COUNTRIES},"countries",IF({_HAS_POINTS},"points","size"))'
    chosen = f'IFERROR(IF(area_given_by="auto",{automatic},LOWER(area_given_by)),"")'
    page.book.data.cell("The form of the area that is used", chosen, "area_in_use")
    page.strike(ITALY, 'area_in_use<>"size"')
