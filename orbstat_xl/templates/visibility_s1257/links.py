"""The sheet Links of VisibilityS1257: from a link to the time for which interference is too high.

A link's parameters give an angle φ around the antenna's axis. Interference is too high while a
satellite is within that angle, so the time is that of a circular area with the diameter 2φ.
"""

from collections.abc import Collection, Mapping

from orbstat_xl.itu.quantities import BEAMWIDTH, GAIN
from orbstat_xl.itu.s1257.basics import EARTH_RADIUS_KM
from orbstat_xl.templates.kit import (
    Field,
    Page,
    Sheet,
    Table,
    call,
    optional,
    orb_check,
    quoted,
)
from orbstat_xl.templates.kit.formulas import append_lines, reworded
from orbstat_xl.templates.kit.messages import SHEET_NAME, define_hidden_status, show_status
from orbstat_xl.templates.visibility_s1257.inputs import (
    CONSTELLATION,
    IS_CIRCULAR,
    PERCENT_FORMAT,
    POINTING,
)
from orbstat_xl.templates.visibility_s1257.link_equations import (
    LinkTable,
    carrier_table,
    noise_table,
)

_AREA_OF_LINK = (*POINTING, "2*{angle}", *CONSTELLATION)
"""The first arguments of AREA_PROB and AREA_EVENTS, for the area within a row's angle."""
_INPUT_KEYS = ("_eirp", "_wanted", "_noise", "_limit", "_freq", "_gain", "_beamwidth")
"""The endings of the defined names of the links' inputs, such as `link_a_eirp`."""
_COLUMN_OF_ARGUMENT = {"beamwidth_deg": "“Beamwidth”", "gain_dbi": "“Gain”"}
"""The header that a message shows in place of the name of a function's argument."""
_NAMED_RESULTS = ("angle", "itu", "exact", "bound", "verdict")

_WORSE_EDGE = {"b": "upper", "d": "lower", "noise": "upper"}
"""The edge of the area at which the interference is worst, for each case that depends on the range.

An interfering satellite is nearest at the upper edge, and a wanted one is farthest at the lower."""
_BOUND_ROUNDS = 8
"""Each round gives a valid upper bound, and closes about half of the gap left by the one before."""

_COVERS = (
    "Each row is judged separately, for one interferer at a time. The e.i.r.p. is the same in "
    "every direction of the area, and both earth stations are at the same place. The paths are "
    "in free space, with no rain fade of the wanted signal. The side lobes follow 29 − 25·log φ. "
    "The time is a long-term average, for a ground track that does not repeat. “Time, upper "
    "bound” uses the range at the edge of the area where the interference is worst. For a PASS, "
    "this upper bound must also be within your limit."
)
_NOT_PROVED = (
    "Warning: there is no verdict. The exact time is within your limit, but its upper bound is "
    "not. The two differ because the satellite's range changes across the area."
)


def write_links(page: Page) -> Table:
    """Write the sheet Links, and return its table of cases a to d.

    The angles and the times do not depend on the limits of the first sheet, so a change of those
    recalculates only the verdicts.
    """
    sheet = Sheet(
        page.book,
        "Links",
        "The time for which the interference into a link is too high",
        "This sheet follows our reconstruction of the equations of Appendix 1. The station, its "
        "pointing direction, the orbit and the limit of time come from the sheet Area. A new "
        "form contains made-up links. Give the gain and the beamwidth of the earth station whose "
        "antenna provides the discrimination. Only the beamwidth may be left blank. Case b uses "
        "the range at the nearer edge of the area, at the elevation ε + φ.",
        [35, 11, 11, 10.5, 10.5, 7, 11, 8, 8, 14, 8, 10, 10, 10, 8, 14],
    )
    sheet.cells.page_setup.fitToHeight = 1
    by_carrier, by_noise = carrier_table(page), noise_table()
    cases, carrier_statuses = _write_table(page, sheet, by_carrier)
    _, noise_statuses = _write_table(page, sheet, by_noise)
    sheet.note(_COVERS)
    labels = by_carrier.cases | by_noise.cases
    _write_statuses(sheet, labels, carrier_statuses | noise_statuses)
    for case, label in labels.items():
        page.add_to_messages(f"link_{case}_status", label=f"Sheet Links, {label}")
    sheet.stamp(f"Recommendation {page.edition}. ")
    _remark_on_verdicts(page, labels)
    return cases


def _remark_on_verdicts(page: Page, cases: Collection[str]) -> None:
    """Repeat the verdict of each case on the first sheet, once the user has changed a link."""
    names = page.book.workbook.defined_names
    inputs = [name for name in names if name.startswith("link_") and name.endswith(_INPUT_KEYS)]
    verdicts = {f"Case {case}": f"link_{case}_verdict" for case in cases}
    page.remark_on_other_verdicts("Links", page.book.still_holds_example(inputs), verdicts)


def _write_table(page: Page, sheet: Sheet, links: LinkTable) -> tuple[Table, dict[str, str]]:
    """Write a table of links. Return it, and the formula of each case's status."""
    with page.under(page.status.for_searches):
        fields = _columns(page, links)
    fields.append(_verdict_column(page))
    table = sheet.table(links.heading, fields)
    statuses = {}
    for index, case in enumerate(links.cases):
        sheet.set_height(table.first_row + index, 20)
        cells = {field.key: table.cell(field.key, index) for field in fields}
        for field in fields:
            if field.accepts or field.key in _NAMED_RESULTS:
                sheet.book.define(f"link_{case}_{field.key}", cells[field.key])
        verdict_cell = sheet.cells.cell(table.first_row + index, table.columns["verdict"])
        sheet.colour_verdict(verdict_cell.coordinate, "PASS")
        with page.under(page.status.for_searches):
            if case in _WORSE_EDGE:
                _define_upper_bound(page, case, cells)
            checks = _check_link(page, case, links.check, cells)
        statuses[case] = _status_formula(page, case, checks, cells)
    return table, statuses


def _columns(page: Page, links: LinkTable) -> list[Field]:
    """Return the columns of a table of links before the verdict: its inputs, angle and times."""

    def result(formula: object) -> str:
        return page.guarded(f'IF({IS_CIRCULAR},IFERROR({formula},""),"")')

    rows = len(links.cases)
    bounds = [f"link_{case}_worst" if case in _WORSE_EDGE else "{exact}" for case in links.cases]
    percent_itu = call("AREA_PROB", *_AREA_OF_LINK)
    percent_exact = call("AREA_PROB", *_AREA_OF_LINK, '"exact"')
    return [
        Field("case", "Case", list(links.cases.values()), "text"),
        *links.inputs,
        Field("gain", "Gain (dBi)", [50] * rows, accepts=GAIN),
        Field("beamwidth", "Beamwidth (deg)", [0.55] * rows, accepts=BEAMWIDTH),
        *(field._replace(content=result(field.content)) for field in links.results),
        Field("itu", "Time, eq. 19 (%)", result(percent_itu), PERCENT_FORMAT),
        Field("exact", "Time, exact (%)", result(percent_exact), PERCENT_FORMAT),
        Field(
            "bound", "Time, upper bound (%)", [result(bound) for bound in bounds], PERCENT_FORMAT
        ),
        Field("passes", "Passes per day", result(call("AREA_EVENTS", *_AREA_OF_LINK)), "0.0"),
    ]


def _verdict_column(page: Page) -> Field:
    """Return the column of verdicts. A PASS needs the upper bound to be within the limit too."""
    limit = page.number("limit_percent")
    # An empty upper bound is text, and text compares as greater than every number.
    passing = f'IF({{bound}}<={limit},{page.status.passing("PASS")},"")'
    verdict = f'IF({{exact}}<={limit},{passing},"FAIL")'
    can_judge = f"AND({page.status.trusted},ISNUMBER({{exact}}))"
    return Field("verdict", "Verdict", f'=IF({can_judge},{verdict},"")', "text")


def _define_upper_bound(page: Page, case: str, cells: Mapping[str, str]) -> None:
    """Define `link_CASE_worst`, an upper bound on the time that allows for the changing range.

    The limit can be exceeded only within some angle of the axis, which is 180° at first. The worst
    range within that angle gives the maximum discrimination that can be needed. That gives a
    smaller angle, from which the next round starts. `cells` are the addresses of the case's row.
    """
    elevation, angle = page.number("elevation_deg"), "180"
    for _ in range(_BOUND_ROUNDS):
        if _WORSE_EDGE[case] == "upper":
            nearest_km = _plain_range_km(page, f"MIN({elevation}+{angle},90)")
            range_ratio = f"{cells['range']}/{nearest_km}"
        else:
            farthest_km = _plain_range_km(page, f"MAX({elevation}-{angle},0)")
            range_ratio = f"{farthest_km}/{cells['range']}"
        needed_db = f"{cells['needed']}+20*LOG10({range_ratio})"
        narrower = call("DISCRIM_ANGLE", needed_db, cells["gain"], optional(cells["beamwidth"]))
        angle = page.working(f"Link {case}: angle at most", f'IFERROR({narrower},"none")')
    percent = call("AREA_PROB", *POINTING, f"2*{angle}", *CONSTELLATION, '"exact"')
    formula = f'IF(ISNUMBER({angle}),IFERROR({percent},""),"")'
    page.book.data.cell(f"Link {case}: time at most", formula, f"link_{case}_worst")


def _plain_range_km(page: Page, elevation_deg: str) -> str:
    """Return formula text for the range to the satellite at an elevation, by equation 2.

    It equals SLANT_RANGE. The upper bounds need 24 ranges, and a call for each would slow an edit.
    """
    radius_km = f"({EARTH_RADIUS_KM:g}+{page.number('altitude_km')})"
    across_km = f"{EARTH_RADIUS_KM:g}*COS(RADIANS({elevation_deg}))"
    along_km = f"{EARTH_RADIUS_KM:g}*SIN(RADIANS({elevation_deg}))"
    return f"(SQRT({radius_km}^2-({across_km})^2)-{along_km})"


def _check_link(
    page: Page, case: str, angle_check: str, cells: Mapping[str, str]
) -> tuple[str, str]:
    """Write working cells that check a link's angle and its time, and return their addresses."""
    of_angle = f'IF({IS_CIRCULAR},{angle_check},"Appendix 1 applies only to a circular orbit.")'
    of_time = f'IF({{angle}}="","OK",{orb_check("AREA_PROB", *_AREA_OF_LINK)})'
    return (
        page.working(f"Link {case}: check of the angle", of_angle.format(**cells)),
        page.working(f"Link {case}: check of the time", of_time.format(**cells)),
    )


def _status_formula(
    page: Page, case: str, checks: tuple[str, str], cells: Mapping[str, str]
) -> str:
    """Return a cell's formula that joins the messages on a link's angle, upper bound and time."""
    of_angle, of_time = checks
    limit = page.number("limit_percent")
    is_unproved = f"AND({cells['exact']}<={limit},{cells['bound']}>{limit})"
    of_bound = page.working(
        f"Link {case}: check of the upper bound", f'IF({is_unproved},{quoted(_NOT_PROVED)},"OK")'
    )

    label = f"Link {case}: messages"
    messages = page.working(label, f'IF({of_angle}="OK","",{of_angle})')
    for more in (of_bound, of_time):
        messages = page.working(label, append_lines(messages, more))
    return page.guarded(f'IF({messages}="","OK",{reworded(messages, _COLUMN_OF_ARGUMENT)})')


def _write_statuses(sheet: Sheet, labels: Mapping[str, str], formulas: Mapping[str, str]) -> None:
    """Write each link's status in a row of its own. Both mappings have the cases as their keys."""
    sheet.heading(sheet.row, 1, "Status of each link", len(sheet.widths))
    for row, (case, formula) in enumerate(formulas.items(), sheet.row + 1):
        sheet.put(row, 1, labels[case], "text")
        name = f"link_{case}_status"
        define_hidden_status(sheet, row, name, formula)
        show_status(sheet, row, name, f"on the sheet {SHEET_NAME}", "status", if_ok=name, column=2)
    sheet.row += len(formulas) + 2
