"""The two pages of ScreeningS1713.xlsx: the HEO system with a summary of the list, and a map."""

from collections.abc import Sequence

from orbstat_xl.itu.s1713.ground_track import ALL_APOGEES
from orbstat_xl.itu.s1713.screening import AFFECTED, NOT_AFFECTED, NOT_ASSESSED
from orbstat_xl.templates.heo import answers, apogees, inputs, maps, steps
from orbstat_xl.templates.heo.calls import (
    EIRP_CHECK,
    TimedArcInputs,
    define_power_factor,
    search_cells,
)
from orbstat_xl.templates.kit import AfterSearch, Book, Page, Table, Verdict, quoted, world_map
from orbstat_xl.templates.kit.verdict import CHECK_INPUT
from orbstat_xl.templates.screening_s1713 import charts, networks
from orbstat_xl.templates.screening_s1713.list_calls import RESULTS_CHECK, ListCalls

NAME = "ScreeningS1713"

_EXAMPLE_EIRP_DBW_HZ = -8
"""At this density, some of the example's networks are affected, and some are not."""
_MAP_ROWS = 26
_WHERE_MAXIMUM = "Geometry of the maximum ΔT/T"
_NO_DELTA_T = "No network in the list has a ΔT/T. See the notes on the sheet Networks."


def build(listed: Sequence[networks.NetworkRow] = networks.EXAMPLES) -> Book:
    """Lay out the workbook ScreeningS1713 for these networks, with room for at least 500."""
    book = Book("Which GSO networks of a list a HEO system affects: minimum angle and ΔT/T of each")
    page = Page(
        book,
        "Screening",
        "GSO networks affected by a HEO system",
        "List the networks on the sheet Networks. Each downlink is assumed to use the same "
        "frequency as the HEO satellite, with earth stations wherever its satellite is in view.",
        "ITU-R S.1713-1 (2007), Annexes 5 and 2",
        answers=2,
        has_remark=True,
    )
    page.name_table("networks", "the sheet Networks")
    calls = _add_inputs(page)
    list_status = page.check(
        "status",
        networks.FITS_CHECK,
        calls.check(page),
        blanks="blank_inputs",
        tables={"COUNTA(networks)=0": "The sheet Networks is empty: paste a list there."},
        after_search=AfterSearch(["eirp_dbw_hz", "limit_percent"], [EIRP_CHECK, RESULTS_CHECK]),
    )
    define_power_factor(page)

    rows = max(networks.MIN_ROWS, len(listed))
    result_keys = ["angle_deg", "delta_t_percent", "apogee_lon_deg", "verdict", "note"]
    if rows == networks.MIN_ROWS:
        # The chart marks each network at its longitude. More marks would hide the curve.
        result_keys.append("lon_deg")
    with page.under(list_status.for_searches):
        results = calls.write_columns(page, result_keys, rows + networks.INSERTABLE_ROWS)
        most_affected_row = calls.write_most_affected_row(page, results["delta_t_percent"])
        _define_most_affected_network(page, calls, most_affected_row)
        arc_times_h = apogees.define_arc(page)
        which_apogees = apogees.describe_apogees(page)
        examined_arcs = apogees.examined_arcs(page, calls.heo.orbit, calls.heo.rare, arc_times_h)
    table = networks.add_sheet(page, results, rows, len(listed), which_apogees)

    _add_list_verdict(page, table, which_apogees)
    worst_apogee_lon = _add_most_affected(page, calls.heo, table, most_affected_row)
    with page.under(list_status):
        _add_counts(page, table)
        charts.add_delta_t_chart(page, calls, table, results.get("lon_deg"))
    with page.under(page.status.for_searches):
        arcs = apogees.with_worst_arc(page, examined_arcs, calls.heo, worst_apogee_lon, arc_times_h)
    map_page = page.continued(
        "Map",
        "The most affected network",
        "The map shows the active arcs that were examined. It also shows the two satellites and "
        "the earth station at the moment when ΔT/T is at its maximum.",
    )
    world_map(map_page, _WHERE_MAXIMUM, [*arcs, *maps.geometry_marks(page, "worst_")], _MAP_ROWS)

    sheet = steps.start_steps(page, "The most affected network, step by step", any_apogee=True)
    steps.add_minimum_angle_section(sheet, "least_", "least_angle", any_apogee=True)
    steps.add_delta_t_section(sheet, any_apogee=True, from_list=True)
    return book.fill({"eirp_dbw_hz": _EXAMPLE_EIRP_DBW_HZ, "networks": list(listed)})


def _add_inputs(page: Page) -> ListCalls:
    """Add the blocks of inputs, with system 1 of Table 1 as the example."""
    orbit = inputs.add_orbit_inputs(page, 35970, 4500, 50, -150)
    active_hours = page.argument("MINSEP_GSO", "active_hours", 6.26)
    which_apogees = apogees.add_apogees_input(page, ALL_APOGEES)
    station = inputs.add_link_inputs(page)
    page.inputs("Your threshold", "left")
    inputs.add_delta_t_limit(page, "A network is affected if ΔT/T exceeds")
    rare = inputs.add_rare_inputs(page)
    start_hours = inputs.add_arc_start_input(page)
    return ListCalls(TimedArcInputs(orbit, active_hours, start_hours, which_apogees, rare), station)


def _define_most_affected_network(page: Page, calls: ListCalls, row: str) -> None:
    """Define names such as `worst_lon_deg` for the values of the network with the maximum ΔT/T.

    `row` is the cell with its row number in the list, which is empty if there is none.
    """
    formulas = {"name": f'IF({row}="","",IFERROR(INDEX(networks,{row},1)&"",""))'}
    for key in ("lon_deg", *inputs.StationInputs._fields):
        formulas[key] = calls.result_of_row(key, row)
    for key, formula in formulas.items():
        page.book.define(f"worst_{key}", page.working(f"Most affected network: {key}", formula))


def _add_list_verdict(page: Page, table: Table, which_apogees: str) -> None:
    """Show how many networks are affected, with the verdict on the whole list."""
    has_warning = f'LEFT({table.cells("note")},8)="Warning:"'
    warned = page.working("Rows with a warning", f"SUMPRODUCT(1*({has_warning}))")
    about_warnings = f'{{IF({warned}=0,""," Rows with a warning: "&{warned}&".")}}'
    about_unassessed = '{IF(not_assessed=0,""," Rows not assessed: "&not_assessed&".")}'
    some_unassessed = 'not_assessed&" of the "&listed&" could not be assessed"'
    why_no_verdict = f'{{IF(listed=0,"the list contains no network",{some_unassessed})}}'
    verdict = Verdict(
        "verdict",
        passes="affected=0",
        good="ΔT/T is within {limit_percent}% for every listed network." + about_warnings,
        bad="ΔT/T exceeds {limit_percent}% for {affected} of {listed} networks." + about_unassessed,
        unless=(
            "AND(affected=0,OR(not_assessed>0,listed=0))",
            f"No verdict: {why_no_verdict}. See the sheet Networks.",
        ),
        covers="The results cover the downlink of the listed networks only. "
        f"{apogees.GEOMETRY_ASSUMPTIONS} {apogees.DELTA_T_ASSUMPTIONS}",
    )
    page.answer("affected", "Networks affected", _count(table, AFFECTED), "", "0", verdict)
    apogees.remark_on_apogees(page, which_apogees)


def _add_most_affected(page: Page, heo: TimedArcInputs, table: Table, row: str) -> str:
    """Add the status, the answer and the geometry for the network with the maximum ΔT/T.

    `row` is the cell with its row number in the list. This also defines the names that the map and
    the Steps read. Return the address of the search's cell with the longitude of the worst apogee.
    """
    station = inputs.StationInputs(*(f"worst_{key}" for key in inputs.StationInputs._fields))
    delta_t_search = heo.delta_t_search("worst_lon_deg", station)
    has_delta_t = f'IF({row}="",{quoted(_NO_DELTA_T)},"OK")'
    status = page.check(
        "status_delta_t", has_delta_t, delta_t_search.check("delta_t"), after=page.status
    )
    worst = search_cells(page, "Maximum ΔT/T", delta_t_search, status)
    minimum = search_cells(page, "Minimum angle", heo.angle_search("worst_lon_deg"), status)

    sheet_row = f"{networks.FIRST_SHEET_ROW}+{row}-1"
    which = f"This is for {{worst_name}}, in row {{{sheet_row}}} of the sheet Networks."
    delta_t = f"{worst('delta_t')}*power_factor"
    page.answer("delta_t_max_percent", "Maximum ΔT/T", delta_t, "%", "0.000", which)
    page.results(_WHERE_MAXIMUM, "right")
    page.result("worst_gso_lon", "GSO satellite: longitude", worst("gso_lon"), "deg E")
    page.result("worst_es_lat", "Earth station: latitude", worst("es_lat"), "deg N")
    page.result("worst_es_lon", "Earth station: longitude", worst("es_lon"), "deg E")
    page.result("worst_apogee_lon", "Longitude of the worst apogee", worst("apogee_lon"), "deg E")
    answers.add_gain_result(page, "worst_gain_dbi", worst("gain"))
    for output in ("true_anomaly", "heo_lon", "heo_lat"):
        page.book.define(f"worst_{output}", worst(output))
    for output in ("angle", "true_anomaly", "es_lat", "es_lon", "gso_lon", "apogee_lon"):
        page.book.define(f"least_{output}", minimum(output))
    return worst("apogee_lon")


def _add_counts(page: Page, table: Table) -> None:
    """Add the block that counts the networks by verdict, and gives the minimum angle to any."""
    page.results("Summary of the list", "left")
    total = f"affected+not_affected+not_assessed+{_count(table, CHECK_INPUT)}"
    page.result("listed", "Networks listed", total, "", "0")
    page.result("not_affected", NOT_AFFECTED, _count(table, NOT_AFFECTED), "", "0")
    not_assessed = f"{_count(table, NOT_ASSESSED)}+{networks.count_rows_without_formulas(table)}"
    page.result("not_assessed", NOT_ASSESSED, not_assessed, "", "0")
    angles = table.cells("angle")
    minimum = f'IF(COUNT({angles})=0,"{answers.NO_ANGLE}",MIN({angles}))'
    page.result("angle", "Minimum angle to any network", minimum, "deg")


def _count(table: Table, verdict: str) -> str:
    """Return formula text for the number of the list's rows that have this verdict."""
    return f'COUNTIF({table.cells("verdict")},"{verdict}")'
