"""The pages of MinseparationHEOangle.xlsx: S.1713's Annexes 1 to 4, and the epfd of Article 22."""

from orbstat_xl.templates.heo import answers, apogees, maps, steps
from orbstat_xl.templates.kit import Book, Curve, Look, Page, Status, mark, style, world_map
from orbstat_xl.templates.minseparation_heo_angle import (
    angle,
    delta_t,
    epfd,
    epfd_chart,
    epfd_steps,
    published,
)
from orbstat_xl.templates.minseparation_heo_angle.inputs import Annex3Inputs, add_inputs

NAME = "MinseparationHEOangle"

_MAP_ROWS = 26


def build() -> Book:
    """Lay out the workbook MinseparationHEOangle, with system 1 of Table 1 as its example."""
    book = Book("A HEO system against the whole GSO: minimum angle, ΔT/T and epfd")
    page = Page(
        book,
        "Annex 3",
        "Minimum separation between a HEO satellite and the GSO",
        "This form examines the downlink, over all earth stations and GSO longitudes. A new form "
        "contains system 1 of the Recommendation's Table 1.",
        "ITU-R S.1713-1 (2007), Annexes 1 to 3, and RR Article 22 (2012)",
        answers=3,
        has_remark=True,
    )
    heo = add_inputs(page)
    angle_results = angle.add_answer(page, heo)
    delta_t_results = delta_t.add_answer(page, heo, angle_results)
    epfd_results = epfd.add_answer(page, heo, delta_t_results.which_apogees)

    with page.under(angle_results.status):
        page.results("Geometry of the minimum angle", "left")
        answers.add_geometry_results(page, "least_", angle_results.over_arc, with_angle=False)
    epfd.add_worst_station_results(page, epfd_results)
    with page.under(delta_t_results.status):
        epfd.add_bandwidth_results(page)
    epfd_chart.add_distribution_chart(page, heo, epfd_results)

    details = page.continued(
        "Details",
        "Where ΔT/T and the epfd reach their maximum",
        "Annex 3 examines only the minimum angle, at the start of the arc. However, an antenna's "
        "gain rises again at large off-axis angles, and other earth stations are nearer to the HEO "
        "satellite.",
    )
    delta_t.add_details(details, angle_results, delta_t_results)
    angle.add_start_results(details, angle_results)
    epfd.add_details(details, epfd_results)
    _add_map(details, heo, epfd_results.with_limit)
    _add_steps(page, epfd_results.with_limit)
    published.add_table_1(book)
    published.add_figures(book)
    return book


def _add_map(page: Page, heo: Annex3Inputs, margin_status: Status) -> None:
    """Add the map of the active arcs, with the worst earth station for each of the four results."""
    angle_status, delta_t_status = page.statuses["status"], page.statuses["status_delta_t"]
    with page.under(angle_status.for_searches):
        arc_times_h = maps.write_arc_times(page, "arc_first_h", "arc_last_h-arc_first_h")
        tracks = maps.ground_track_curves(page, heo.orbit, heo.rare, arc_times_h)
    with page.under(delta_t_status.for_searches):
        examined_arcs = apogees.examined_arcs(page, heo.orbit, heo.rare, arc_times_h)

    def station(status: Status, name: str, prefix: str, look: Look, colour: int) -> Curve:
        with page.under(status):
            return mark(page, name, f"{prefix}es_lon", f"{prefix}es_lat", look, colour)

    stations = [
        station(angle_status, "Minimum angle", "least_", "circle", style.ORANGE),
        station(delta_t_status, "Maximum ΔT/T", "worst_", "triangle", style.RED),
        station(page.statuses["status_epfd"], "Maximum epfd", "epfd_", "diamond", style.GREEN),
        station(margin_status, "Minimum margin", "margin_", "square", style.PURPLE),
    ]
    curves = [examined_arcs, *tracks, *stations]
    world_map(page, "The worst earth stations", curves, _MAP_ROWS, legend_lines=2)


def _add_steps(page: Page, margin_status: Status) -> None:
    """Add the sheet Steps. Each section is empty while the status of its result holds an error."""
    with page.under(page.statuses["status"]):
        sheet = steps.start_steps(page)
        steps.add_minimum_angle_section(sheet, "least_", "arc_angle")
    with page.under(page.statuses["status_delta_t"]):
        steps.add_delta_t_section(sheet)
    with page.under(page.statuses["status_epfd"]):
        epfd_steps.add_single_satellite_section(sheet)
    with page.under(margin_status):
        epfd_steps.add_system_section(sheet)
