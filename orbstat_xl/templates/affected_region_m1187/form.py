"""The first sheet of AffectedRegionM1187, and the order in which the workbook is built."""

from orbstat_xl.itu.m1187.region import EARTH_RADIUS_KM
from orbstat_xl.templates.affected_region_m1187 import administrations
from orbstat_xl.templates.affected_region_m1187.clearance import GapCells, write_clearance
from orbstat_xl.templates.affected_region_m1187.inputs import (
    RegionInputs,
    check_region,
    is_service_area,
    write_area_sheet,
    write_inputs,
)
from orbstat_xl.templates.affected_region_m1187.published import write_example_sheet
from orbstat_xl.templates.affected_region_m1187.steps import write_steps
from orbstat_xl.templates.kit import Book, Page, call, mark, outline, world_map

NAME = "AffectedRegionM1187"


def build() -> Book:
    """Build the workbook, filled in with the example of the Recommendation."""
    book = Book("The region that an MSS network affects, and the administrations in it")
    page = Page(
        book,
        "Region",
        "The region affected by an MSS network",
        "A new form contains the example of § 2.2 (Italy), with an assumed centre. In the menu "
        "ITU-R, Import… fills a new form from a file, and Export map… saves the region for a "
        f"mapping program. {administrations.BOUNDARIES_NOTICE}",
        "ITU-R M.1187-1 (2006), Annex 1",
        answers=2,
    )
    page.name_table("area", "the area")
    page.name_table("gxt", "the .gxt file")
    inputs = write_inputs(page)
    region_status = check_region(page, inputs)
    administrations.write_count(page, inputs)
    gap = write_clearance(page, inputs.area)

    # A fault in the administration to check must not hide the region.
    with page.under(region_status):
        administrations.write_symbols(page, inputs)
        _write_widths(page, inputs)
        _write_area_summary(page, inputs)
        _draw_map(page, inputs, gap)
        write_area_sheet(book)
        administrations.write_list_sheet(page, inputs)
        write_steps(page, gap)
    write_example_sheet(book)
    return book


def _write_widths(page: Page, inputs: RegionInputs) -> None:
    """Write how far the affected region reaches beyond the area."""
    page.results("Width of the region", "left")
    angle = call("AFFECTED_DIST", inputs.altitude, '"deg"')
    page.result("beta_deg", "Angle β (equation 1)", angle, "deg")
    distance = call("AFFECTED_DIST", inputs.altitude)
    page.result("distance_km", "Distance D (equation 2)", distance, "km", "0.0")
    beyond_area = call("AFFECTED_DIST", inputs.altitude, '"km"', inputs.service_elevation)
    active = f"IF({is_service_area(page)},{beyond_area},0)"
    page.result("active_km", "Active zone beyond a service area", active, "km", "0.0")
    page.result("reach_km", "Total distance from the area", "distance_km+active_km", "km", "0.0")


def _write_area_summary(page: Page, inputs: RegionInputs) -> None:
    """Write where the area came from, what kind of area it is, and its size."""
    page.results("The area that was used", "right")
    source = 'SUBSTITUTE(SUBSTITUTE(area_in_use,"size","rectangle"),"points","sheet Area")'
    page.result("area_source", "Source of the area", source, "")
    kind = f'IF({is_service_area(page)},"service area","sub-satellite area")'
    page.result("area_kind", "Type of area", kind, "")
    page.result("area_km2", "Size of the area", call("AREA_SIZE", inputs.area), "km²", "#,##0")


def _draw_map(page: Page, inputs: RegionInputs, gap: GapCells) -> None:
    """Draw the area, the zone over which satellites are active, and the affected region."""
    area = inputs.area
    # The active zone is drawn as the region of a lower satellite, whose horizon is active_km away.
    lower_altitude = f"{EARTH_RADIUS_KM}/COS(active_km/{EARTH_RADIUS_KM})-{EARTH_RADIUS_KM}"
    with page.under(page.status._replace(ok="N(active_km)>0")):
        name = "Active zone"
        active_zone = outline(page, name, "AFFECTED_REGION", area, lower_altitude, colour=2)
    region = "AFFECTED_REGION", area, inputs.altitude
    curves = [
        outline(page, "Area", "AREA_OUTLINE", area, colour=0),
        active_zone,
        outline(page, "Affected region", *region, colour=1, last=[inputs.service_elevation]),
        mark(
            page,
            "Checked administration",
            gap.other_lon,
            gap.other_lat,
            colour=3,
        ),
    ]
    world_map(page, "The area and the affected region", curves, rows=22)
