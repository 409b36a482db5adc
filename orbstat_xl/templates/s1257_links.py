"""The sheet Links of VisibilityS1257: Appendix 1, from a link to the size of its area."""

from collections.abc import Sequence

from orbstat_xl.itu.quantities import BEAMWIDTH, EIRP_DENSITY, FREQUENCY, GAIN
from orbstat_xl.itu.s1257.appendix1 import DISCRIMINATION
from orbstat_xl.itu.s1257.probability import EARTH_RADIUS_KM
from orbstat_xl.templates.kit import (
    Field,
    Page,
    Sheet,
    Table,
    call,
    optional,
    orb_check,
    quoted,
    style,
)
from orbstat_xl.templates.kit.formulas import append_lines
from orbstat_xl.templates.kit.messages import TEXT_LINE_POINTS

VIEW = ("station_lat_deg", "elevation_deg", "azimuth_deg")
SHELL = ("altitude_km", "inclination_deg", "satellites")
IS_CIRCULAR = 'perigee_km=""'
SHARE = "0.00000"

_CASES = {
    "a": "a: non-GSO station into GSO",
    "b": "b: non-GSO satellite into GSO",
    "c": "c: GSO station into non-GSO",
    "d": "d: GSO satellite into non-GSO",
}
_NOISE_CASE = "Non-GSO satellite into station"
_EIRP = Field("eirp", "Interfering e.i.r.p. (dB(W/Hz))", [-10, -45, -5, -22], accepts=EIRP_DENSITY)
_LIMIT = call("ORB_NUMBER", optional("{limit}"), '"dB"')

_WORSE_EDGE = {"b": "upper", "d": "lower", "noise": "upper"}
"""Where the changing range makes the interference worst: an interfering satellite is nearest at the
upper edge of the area, and a wanted satellite is farthest at the lower edge."""
_BOUND_ROUNDS = 8
"""Each round gives a valid upper bound, and closes about half of the gap left by the one before."""
_STATUS_LINES = 5  # at most two warnings on the angle, two on the time, and one on the bound
_COVERS = (
    "What a verdict covers: one interferer at a time, at the same e.i.r.p. in every direction of "
    "the area, with both earth stations at the same place. The paths are in free space, with no "
    "rain fade of the wanted signal. The side lobes follow 29 − 25·log φ. The time is a long-term "
    "mean on a ground track that does not repeat, and each row is judged separately. “Time at "
    "most” takes the range at the worse edge of the area, and a PASS needs that time to be within "
    "your limit too."
)
_NOT_PROVED = (
    "Warning: there is no verdict. The satellite's range changes across the area, and with the "
    "range at the worse edge, the time is not within your limit."
)


def links(page: Page) -> Table:
    """Write the sheet, and give its table of cases a to d."""
    sheet = Sheet(
        page.book,
        "Links",
        "From a link to the time for which interference is too high",
        "Appendix 1, whose equations are reconstructed. The station, its pointing, the orbit and "
        "the limit are those of the sheet Area. A new form holds made-up links. The gain and "
        "the beamwidth are those of the earth station that discriminates, and only the beamwidth "
        "may be left blank. Case b takes the range at the area's nearer edge, ε + φ.",
        [29, 11, 11, 10.5, 10.5, 7, 11, 8, 8, 14, 8, 10, 10, 10, 8, 14],
    )
    gain, beamwidth, eirp = map(optional, ("{gain}", "{beamwidth}", "{eirp}"))
    in_line = ("LEFT({case},1)", optional("{wanted}"), eirp, "elevation_deg", "altitude_km")
    elevation = page.number("elevation_deg")
    edge = 'IF(LEFT({case},1)="b",{angle},0)'
    angle = ("INLINE_ANGLE", *in_line, optional("{limit}"), gain, beamwidth)
    cases, case_checks = _chain(
        page,
        sheet,
        "By C0/I0 (equations 1 to 9)",
        list(_CASES),
        [
            Field("case", "Case", list(_CASES.values()), "text"),
            _EIRP,
            Field(
                "wanted", "Wanted e.i.r.p. (dB(W/Hz))", [-5, -22, -10, -45], accepts=EIRP_DENSITY
            ),
            Field("limit", "Protection ratio (dB)", [30, 25, 20, 25], accepts=DISCRIMINATION),
            Field("spare", "", [None] * 4),
        ],
        [
            Field("range", "Range dN (km)", _range(f"MIN({elevation}+{edge},90)"), "0"),
            Field("ratio", "C0/I0 (dB)", call("INLINE_CI", *in_line, edge), "0.0"),
            Field("needed", "Discrimination (dB)", f"{_LIMIT}-{{ratio}}", "0.0"),
            Field("angle", "Angle φ (deg)", call(*angle), "0.000"),
        ],
        orb_check(*angle),
    )
    ratio = ("INLINE_IN", eirp, "{range}", optional("{freq}"), gain, optional("{noise}"))
    discrim = ("DISCRIM_ANGLE", "{needed}", gain, beamwidth)
    of_limit = f'IF({{needed}}="","The limit must be a number of dB.",{orb_check(*discrim)})'
    of_ratio = f'IF({{ratio}}="",{orb_check(*ratio)},{of_limit})'
    _, noise_checks = _chain(
        page,
        sheet,
        "By I0/N0 (equations 10 and 11)",
        ["noise"],
        [
            Field("case", "Case", [_NOISE_CASE], "text"),
            _EIRP._replace(content=[-45]),
            Field("noise", "Noise density (dB(W/Hz))", [-207], accepts=EIRP_DENSITY),
            Field("limit", "Limit of I0/N0 (dB)", [-2], accepts=DISCRIMINATION),
            Field("freq", "Frequency (GHz)", [7], accepts=FREQUENCY),
        ],
        [
            Field("range", "Range dN (km)", _range("elevation_deg"), "0"),
            Field("ratio", "I0/N0 (dB)", call(*ratio), "0.0"),
            Field("needed", "Discrimination (dB)", f"{{ratio}}-{_LIMIT}", "0.0"),
            Field("angle", "Angle φ (deg)", call(*discrim), "0.000"),
        ],
        f'IF({{range}}="",{orb_check("SLANT_RANGE", "elevation_deg", "altitude_km")},{of_ratio})',
    )
    sheet.note(_COVERS)
    _statuses(sheet, case_checks | noise_checks)
    sheet.stamp(f"Recommendation {page.edition}. ")
    return cases


def _range(elevation: str) -> str:
    return call("SLANT_RANGE", elevation, "altitude_km", f"{EARTH_RADIUS_KM:g}")


def _chain(
    page: Page,
    sheet: Sheet,
    heading: str,
    names: Sequence[str],
    given: list[Field],
    found: list[Field],
    check: str,
) -> tuple[Table, dict[str, str]]:
    """Write rows that lead from a link to its angle, and on to the time and the verdict.

    Returns the table, and the formula of each row's status by the row's name.
    """
    area = (*VIEW, "2*{angle}", *SHELL)
    limit = page.number("limit_percent")

    def shown(formula: object) -> str:
        return page.guarded(f'IF({IS_CIRCULAR},IFERROR({formula},""),"")')

    # An empty bound is text, and text compares as greater than every number.
    passing = f'IF({{bound}}<={limit},{page.status.passing("PASS")},"")'
    verdict = f'IF({page.status.trusted},IF({{exact}}*1<={limit},{passing},"FAIL"),"")'
    bounds = [f"link_{name}_worst" if name in _WORSE_EDGE else "{exact}" for name in names]
    fields = [
        *given,
        Field("gain", "Gain (dBi)", [50] * len(names), accepts=GAIN),
        Field("beamwidth", "Beamwidth (deg)", [0.55] * len(names), accepts=BEAMWIDTH),
        *(each._replace(content=shown(each.content)) for each in found),
        Field("itu", "Time, eq. 19 (%)", shown(call("AREA_PROB", *area)), SHARE),
        Field("exact", "Time, exact (%)", shown(call("AREA_PROB", *area, '"exact"')), SHARE),
        Field("bound", "Time at most (%)", [shown(each) for each in bounds], SHARE),
        Field("passes", "Passes a day", shown(call("AREA_EVENTS", *area)), "0.0"),
        Field("verdict", "Verdict", shown(verdict), "text"),
    ]
    table = sheet.table(heading, fields)

    statuses = {}
    for row, name in enumerate(names):
        sheet.set_height(table.first_row + row, 20)
        cells = {field.key: table.cell(field.key, row) for field in fields}
        for field in fields:
            if field.accepts or field.key in ("angle", "itu", "exact", "bound", "verdict"):
                sheet.book.define(f"link_{name}_{field.key}", cells[field.key])
        sheet.colour_verdict(cells["verdict"].split("!")[1].replace("$", ""), "PASS")
        if name in _WORSE_EDGE:
            _bound_the_time(page, name, cells)

        is_unproved = f"AND({{exact}}<={limit},{{bound}}>{limit})"
        of_link, of_area, of_bound = (
            page.working(f"Link {name}: check", formula.format(**cells))
            for formula in (
                f'IF({IS_CIRCULAR},{check},"Appendix 1 needs a circular orbit.")',
                f'IF({{angle}}="","OK",{orb_check("AREA_PROB", *area)})',
                f'IF({is_unproved},{quoted(_NOT_PROVED)},"OK")',
            )
        )
        said = page.working(f"Link {name}: messages", f'IF({of_link}="OK","",{of_link})')
        for more in (of_bound, of_area):
            said = page.working(f"Link {name}: messages", append_lines(said, more))
        statuses[name] = page.guarded(f'IF({said}="","OK",{said})')
    return table, statuses


def _bound_the_time(page: Page, name: str, cells: dict[str, str]) -> None:
    """Define `link_…_worst`, an upper bound on the time that allows for the changing range.

    The limit can be exceeded only within some angle of the axis, at first 180°. The worst range
    within that angle gives the greatest discrimination needed, and so a smaller angle.
    """
    elevation, angle = page.number("elevation_deg"), "180"
    for _ in range(_BOUND_ROUNDS):
        if _WORSE_EDGE[name] == "upper":
            ratio = f"{cells['range']}/{_range(f'MIN({elevation}+{angle},90)')}"
        else:
            ratio = f"{_range(f'MAX({elevation}-{angle},0)')}/{cells['range']}"
        needed = f"{cells['needed']}+20*LOG10({ratio})"
        narrower = call("DISCRIM_ANGLE", needed, cells["gain"], optional(cells["beamwidth"]))
        angle = page.working(f"Link {name}: angle at most", f'IFERROR({narrower},"none")')
    time = call("AREA_PROB", *VIEW, f"2*{angle}", *SHELL, '"exact"')
    formula = f'IF(ISNUMBER({angle}),IFERROR({time},""),"")'
    page.book.data.cell(f"Link {name}: time at most", formula, f"link_{name}_worst")


def _statuses(sheet: Sheet, formulas: dict[str, str]) -> None:
    """Write each link's status across the sheet, with room to print all its messages."""
    width = len(sheet.widths)
    sheet.heading(sheet.row, 1, "Status of each link", width)
    for row, (name, formula) in enumerate(formulas.items(), sheet.row + 1):
        sheet.put(row, 1, _CASES.get(name, _NOISE_CASE), "text")
        cell = sheet.put(row, 2, formula, "status", span=width - 1).coordinate
        sheet.set_height(row, TEXT_LINE_POINTS * _STATUS_LINES)
        sheet.book.define(f"link_{name}_status", sheet.address(row, 2))
        sheet.highlight(cell, f'LEFT({cell},8)="Warning:"', style.DOUBTFUL)
        sheet.highlight(cell, f"LEN({cell})>2", style.BAD)
    sheet.row += len(formulas) + 2
