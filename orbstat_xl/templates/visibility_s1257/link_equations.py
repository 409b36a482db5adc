"""The two tables of the sheet Links, as far as the angle φ within which interference is too high.

They follow S.1257, Appendix 1. One table starts from a protection ratio for C/I, and the other from
a limit of I0/N0. In a formula, `{key}` stands for that column's cell in the same row.
"""

from typing import NamedTuple

from orbstat_xl.itu.quantities import EIRP_DENSITY, FREQUENCY
from orbstat_xl.itu.s1257.appendix1 import DISCRIMINATION
from orbstat_xl.itu.s1257.basics import EARTH_RADIUS_KM
from orbstat_xl.templates.kit import Field, Page, call, optional, orb_check

_EIRP_HEADER = "Interfering e.i.r.p. (dB(W/Hz))"
_EIRP, _GAIN, _BEAMWIDTH = optional("{eirp}"), optional("{gain}"), optional("{beamwidth}")
_LIMIT_DB = call("ORB_NUMBER", optional("{limit}"), '"dB"')


class LinkTable(NamedTuple):
    """A table of links, each of which leads from its inputs to the angle φ."""

    heading: str
    cases: dict[str, str]
    """The label of each row, by the word in the names of its cells, as in `link_a_angle`."""
    inputs: list[Field]
    """The input columns, except the gain and the beamwidth, which both tables have."""
    results: list[Field]
    """The columns `range`, `ratio`, `needed` and `angle`. Their formulas have no equals sign."""
    check: str
    """Formula text that gives "OK", a warning, or the reason why a row has no angle."""


def slant_range(elevation: str) -> str:
    """Return formula text for the distance in km to a non-GSO satellite at this elevation."""
    return call("SLANT_RANGE", elevation, "altitude_km", f"{EARTH_RADIUS_KM:g}")


def carrier_table(page: Page) -> LinkTable:
    """Return the table of cases a to d, in which C/I must reach a protection ratio."""
    cases = {
        "a": "a: non-GSO station into GSO satellite",
        "b": "b: non-GSO satellite into GSO station",
        "c": "c: GSO station into non-GSO satellite",
        "d": "d: GSO satellite into non-GSO station",
    }
    inputs = [
        Field("eirp", _EIRP_HEADER, [-10, -45, -5, -22], accepts=EIRP_DENSITY),
        Field("wanted", "Wanted e.i.r.p. (dB(W/Hz))", [-5, -22, -10, -45], accepts=EIRP_DENSITY),
        Field("limit", "Protection ratio (dB)", [30, 25, 20, 25], accepts=DISCRIMINATION),
        Field("spare", "", [None] * len(cases)),  # The other table has its frequency here.
    ]
    link = "LEFT({case},1)", optional("{wanted}"), _EIRP, "elevation_deg", "altitude_km"
    angle = "INLINE_ANGLE", *link, optional("{limit}"), _GAIN, _BEAMWIDTH
    # Case b takes the range at the upper edge of the area, and the other cases at its centre.
    above_centre = 'IF(LEFT({case},1)="b",{angle},0)'
    range_km = slant_range(f"MIN({page.number('elevation_deg')}+{above_centre},90)")
    results = [
        Field("range", "Range dN (km)", range_km, "0"),
        Field("ratio", "C0/I0 (dB)", call("INLINE_CI", *link, above_centre), "0.0"),
        Field("needed", "Discrimination needed (dB)", f"{_LIMIT_DB}-{{ratio}}", "0.0"),
        Field("angle", "Angle φ (deg)", call(*angle), "0.000"),
    ]
    return LinkTable(
        "With a protection ratio for C/I (equations 1 to 9)",
        cases,
        inputs,
        results,
        orb_check(*angle),
    )


def noise_table() -> LinkTable:
    """Return the table of the one case in which I0/N0 must stay below a limit."""
    cases = {"noise": "noise: non-GSO satellite into a station"}
    inputs = [
        Field("eirp", _EIRP_HEADER, [-45], accepts=EIRP_DENSITY),
        Field("noise", "Noise density (dB(W/Hz))", [-207], accepts=EIRP_DENSITY),
        Field("limit", "Limit of I0/N0 (dB)", [-2], accepts=DISCRIMINATION),
        Field("freq", "Frequency (GHz)", [7], accepts=FREQUENCY),
    ]
    ratio = "INLINE_IN", _EIRP, "{range}", optional("{freq}"), _GAIN, optional("{noise}")
    angle = "DISCRIM_ANGLE", "{needed}", _GAIN, _BEAMWIDTH
    results = [
        Field("range", "Range dN (km)", slant_range("elevation_deg"), "0"),
        Field("ratio", "I0/N0 (dB)", call(*ratio), "0.0"),
        Field("needed", "Discrimination needed (dB)", f"{{ratio}}-{_LIMIT_DB}", "0.0"),
        Field("angle", "Angle φ (deg)", call(*angle), "0.000"),
    ]
    # The check explains the first column that has no result.
    check = f'IF({{needed}}="","The limit of I0/N0 must be a number in dB.",{orb_check(*angle)})'
    check = f'IF({{ratio}}="",{orb_check(*ratio)},{check})'
    check = f'IF({{range}}="",{orb_check("SLANT_RANGE", "elevation_deg", "altitude_km")},{check})'
    return LinkTable("With a limit of I0/N0 (equations 10 and 11)", cases, inputs, results, check)
