"""The sheet Links of VisibilityS1257: Appendix 1, from a link to the size of its area."""

from collections.abc import Sequence

from orbstat_xl.itu.quantities import BEAMWIDTH, EIRP_DENSITY, FREQUENCY, GAIN
from orbstat_xl.itu.s1257.appendix1 import DISCRIMINATION
from orbstat_xl.itu.s1257.probability import EARTH_RADIUS_KM
from orbstat_xl.templates.kit import Field, Page, Sheet, Table, call, optional, orb_check, style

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
_EIRP = Field("eirp", "Interfering e.i.r.p. (dB(W/Hz))", [-10, -45, -5, -22], accepts=EIRP_DENSITY)
_LIMIT = call("ORB_NUMBER", optional("{limit}"), '"dB"')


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
        [29, 11, 11, 10.5, 10.5, 7, 11, 8, 8, 14, 8, 10, 10, 8, 9, 44],
    )
    gain, beamwidth, eirp = map(optional, ("{gain}", "{beamwidth}", "{eirp}"))
    in_line = ("LEFT({case},1)", optional("{wanted}"), eirp, "elevation_deg", "altitude_km")
    elevation = page.number("elevation_deg")
    edge = 'IF(LEFT({case},1)="b",{angle},0)'
    angle = ("INLINE_ANGLE", *in_line, optional("{limit}"), gain, beamwidth)
    cases = _chain(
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
    _chain(
        page,
        sheet,
        "By I0/N0 (equations 10 and 11)",
        ["noise"],
        [
            Field("case", "Case", ["Non-GSO satellite into station"], "text"),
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
) -> Table:
    """Rows that lead from a link to its angle, and on to the time. A fault shows in the status."""
    area = (*VIEW, "2*{angle}", *SHELL)
    limit = page.number("limit_percent")
    found = [
        *found,
        Field("itu", "Time, eq. 19 (%)", call("AREA_PROB", *area), SHARE),
        Field("exact", "Time, exact (%)", call("AREA_PROB", *area, '"exact"'), SHARE),
        Field("passes", "Passes a day", call("AREA_EVENTS", *area), "0.0"),
        Field("verdict", "Verdict", f'IF({{exact}}*1<={limit},"PASS","FAIL")', "text"),
    ]
    status = f'IF({check}="OK",{orb_check("AREA_PROB", *area)},{check})'
    fields = [
        *given,
        Field("gain", "Gain (dBi)", [50] * len(names), accepts=GAIN),
        Field("beamwidth", "Beamwidth (deg)", [0.55] * len(names), accepts=BEAMWIDTH),
        *(
            each._replace(content=page.guarded(f'IF({IS_CIRCULAR},IFERROR({each.content},""),"")'))
            for each in found
        ),
        Field(
            "status",
            "Status",
            page.guarded(f'IF({IS_CIRCULAR},{status},"Appendix 1 needs a circular orbit.")'),
            "status",
        ),
    ]
    table = sheet.table(heading, fields)
    for row, name in enumerate(names):
        sheet.set_height(table.first_row + row, 54)
        for field in fields:
            if field.accepts or field.key in ("angle", "itu", "exact", "verdict", "status"):
                sheet.book.define(f"link_{name}_{field.key}", table.cell(field.key, row))
    verdicts, statuses = (f"{column}{table.first_row}:{column}{table.last_row}" for column in "OP")
    sheet.colour_verdict(verdicts, "PASS")
    sheet.highlight(statuses, f'LEFT(P{table.first_row},8)="Warning:"', style.DOUBTFUL)
    sheet.highlight(statuses, f"LEN(P{table.first_row})>2", style.BAD)
    return table
