"""The two pages of MinSepAnnex5.xlsx: S.1713's Annex 5, and ΔT/T into the same GSO network."""

from orbstat_xl.itu.s1713.ground_track import ONE_APOGEE
from orbstat_xl.templates.heo import answers, apogees, inputs, maps, steps
from orbstat_xl.templates.heo.calls import OutputCall, TimedArcInputs, define_power_factor
from orbstat_xl.templates.kit import (
    Axis,
    Book,
    Curve,
    Page,
    add_chart,
    level_line,
    mark,
    outline,
    style,
    world_map,
)
from orbstat_xl.templates.min_sep_annex5 import footprint, published
from orbstat_xl.templates.min_sep_annex5.searches import (
    CheckedSearch,
    check_angle_search,
    check_delta_t_search,
)

NAME = "MinSepAnnex5"

_FIRST_MAP_ROWS = 19
_FULL_WIDTH_ROWS = 26
_CHART_INSTANTS = 21
"""The points on the chart of the angle. Each is a search of the footprint, so more slow an edit."""
_WORST_APOGEE = "Longitude of the worst apogee"
_WHERE_MINIMUM = "Geometry of the minimum angle"
_WHERE_MAXIMUM = "Geometry of the maximum ΔT/T"
_STATIONS_COVERED = (
    'Both results cover the downlink to {IF(beam="global","every earth station that sees the GSO '
    'satellite","the earth stations inside the footprint, and to no others")}.'
)


def build() -> Book:
    """Lay out the workbook MinSepAnnex5, with the system of Table 4 as its example."""
    book = Book("A HEO system against one GSO network and its footprint: minimum angle and ΔT/T")
    page = Page(
        book,
        "Annex 5",
        "Minimum separation from one GSO satellite",
        "This form examines the downlink, over the whole active arc and all earth stations in the "
        "beam. A new form contains the system of the Recommendation's Table 4.",
        "ITU-R S.1713-1 (2007), Annexes 5 and 2",
        answers=2,
        has_remark=True,
    )
    page.name_table("footprint", "the footprint")
    page.name_table("gxt", "the .gxt file")
    heo, station = _add_inputs(page)
    area, area_checks = footprint.add_contour_inputs(page)

    angle = check_angle_search(page, heo, area, area_checks)
    with page.under(angle.status.for_searches):
        arc_times_h = apogees.define_arc(page)
        which_apogees = apogees.describe_apogees(page)
        examined_arcs = apogees.examined_arcs(page, heo.orbit, heo.rare, arc_times_h)
        beam_outline = outline(page, "Footprint", "AREA_OUTLINE", area, colour=style.GREEN)
    _add_angle_answer(page, angle, which_apogees)
    delta_t = check_delta_t_search(page, heo, station, area, angle)
    _add_delta_t_answer(page, delta_t)
    _add_geometries(page, angle, delta_t)

    def map_curves(search: CheckedSearch, prefix: str) -> list[Curve]:
        """Return the footprint, the arcs, and the geometry whose defined names have this prefix."""
        with page.under(search.in_view.for_searches):
            worst_lon = search.cell_of("apogee_lon")
            arcs = apogees.with_worst_arc(page, examined_arcs, heo, worst_lon, arc_times_h)
        with page.under(search.status):
            gso = maps.gso_mark(page, page.number("gso_lon_deg"))
        with page.under(search.in_view):
            return [beam_outline, *arcs, gso, *maps.heo_and_station_marks(page, prefix)]

    world_map(page, _WHERE_MINIMUM, map_curves(angle, ""), _FIRST_MAP_ROWS)
    footprint.add_sheet(book)

    details = page.continued(
        "Details",
        "Along the active arc",
        "The maximum ΔT/T is not always at the minimum angle. An antenna's gain rises again at "
        "large off-axis angles, and other earth stations are nearer to the HEO satellite.",
    )
    _add_angle_chart(details, heo, area, angle)
    world_map(details, _WHERE_MAXIMUM, map_curves(delta_t, "worst_"), _FULL_WIDTH_ROWS)

    with page.under(angle.in_view):
        sheet = steps.start_steps(page, any_apogee=True)
        steps.add_minimum_angle_section(sheet, "", "angle", any_apogee=True)
    with page.under(delta_t.in_view):
        steps.add_delta_t_section(sheet, any_apogee=True)
    published.add_tables_and_figures(book)
    return book


def _add_inputs(page: Page) -> tuple[TimedArcInputs, inputs.StationInputs]:
    """Add the blocks of inputs. The last block is that of the rarely changed inputs."""
    orbit = inputs.add_orbit_inputs(page, 35800, 35800, 63.4, -43)
    active_hours = page.argument("MINSEP_GSO", "active_hours", 8)
    which_apogees = apogees.add_apogees_input(page, ONE_APOGEE)
    station = inputs.add_link_inputs(page)
    page.inputs("GSO satellite", "left")
    page.argument("MINSEP_GSO", "gso_lon_deg", 135, "Longitude, east positive")
    page.input(
        "beam",
        "Beam: global or shaped",
        "shaped",
        ["global", "shaped"],
        help="global: every earth station that sees the satellite. shaped: only the earth stations "
        "inside the area on the sheet Footprint.",
    )
    inputs.add_limit_inputs(page)
    rare = inputs.add_rare_inputs(page)
    start_hours = inputs.add_arc_start_input(page)
    return TimedArcInputs(orbit, active_hours, start_hours, which_apogees, rare), station


def _add_angle_answer(page: Page, angle: CheckedSearch, which_apogees: str) -> None:
    """Show the minimum angle. `which_apogees` is the cell that says which were examined."""
    formula = f'IF({angle.never_in_view},"{answers.NO_ANGLE}",{angle.cell_of("angle")})'
    covers = f"{_STATIONS_COVERED} {apogees.GEOMETRY_ASSUMPTIONS}"
    answers.add_angle_answer(page, "angle", formula, covers)
    apogees.remark_on_apogees(page, which_apogees)


def _add_delta_t_answer(page: Page, delta_t: CheckedSearch) -> None:
    """Show the maximum ΔT/T at the user's e.i.r.p., which is 0 if no station sees both."""
    scaled = f"{delta_t.cell_of('delta_t')}*{define_power_factor(page)}"
    formula = f"IF({delta_t.never_in_view},0,{scaled})"
    answers.add_delta_t_answer(page, formula, apogees.DELTA_T_ASSUMPTIONS)


def _add_geometries(page: Page, angle: CheckedSearch, delta_t: CheckedSearch) -> None:
    """Add the two blocks that say where the angle is at its minimum, and ΔT/T at its maximum."""
    with page.under(angle.in_view):
        page.results(_WHERE_MINIMUM, "left")
        answers.add_geometry_results(page, "", angle.cell_of, with_angle=False)
        page.result("apogee_lon", _WORST_APOGEE, angle.cell_of("apogee_lon"), "deg E")
    with page.under(delta_t.in_view):
        page.results(_WHERE_MAXIMUM, "right")
        answers.add_geometry_results(page, "worst_", delta_t.cell_of)
        page.result("worst_apogee_lon", _WORST_APOGEE, delta_t.cell_of("apogee_lon"), "deg E")
        answers.add_gain_result(page, "worst_gain_dbi", delta_t.cell_of("gain"))


def _add_angle_chart(page: Page, heo: TimedArcInputs, area: str, angle: CheckedSearch) -> None:
    """Add the chart of the minimum angle at each instant of the worst apogee's active arc."""
    with page.under(angle.status.for_searches):
        times_h = maps.write_arc_times(
            page, "arc_first_h", "arc_last_h-arc_first_h", _CHART_INSTANTS
        )
    worst_orbit = heo.orbit._replace(apogee_lon_deg=angle.cell_of("apogee_lon"))
    required = (*worst_orbit, times_h, "gso_lon_deg")
    at_each_time = OutputCall("MINSEP_GSO_AT", required, (area, *heo.rare))
    with page.under(angle.in_view.for_searches):
        angles = page.spread("Angle", at_each_time.formula("angle"), _CHART_INSTANTS)
    with page.under(angle.in_view):
        limit = page.number("limit_deg")
        curves = [
            Curve("While a station sees both satellites", times_h, angles, "large dots"),
            mark(page, "Minimum over the arc", "hours", "angle", "circle", style.ORANGE),
            level_line(page, "Your limit", ("arc_first_h", "arc_last_h"), (limit, limit)),
        ]
    title = "Minimum separation angle at each instant of the worst arc"
    time_axis = Axis("Time after the apogee (hours)")
    add_chart(page, title, time_axis, published.ANGLE_AXIS, curves, _FULL_WIDTH_ROWS)
