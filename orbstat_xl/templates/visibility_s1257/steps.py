"""The sheet Steps of VisibilityS1257: equation 19 and case b of the links, in plain formulas."""

from orbstat_xl.geometry.orbits.orbit import GSO_RADIUS_KM
from orbstat_xl.itu.s1257.basics import EARTH_RADIUS_KM
from orbstat_xl.templates.kit import Page, Status, Steps, Table
from orbstat_xl.templates.kit.equation_tables import StepEquation

_EQUATION_19 = (
    StepEquation(
        "k", "Ratio of the Earth's radius to the orbit's", "{r}/({r}+{h})", "", "Equation 21"
    ),
    StepEquation(
        "ε1",
        "Elevation of the lower edge (at least 0°)",
        "MAX({ε}-{v}/2,0)",
        "deg",
        "Appendix 3, § 1",
    ),
    StepEquation(
        "ε2",
        "Elevation of the upper edge",
        "MIN(MAX({ε}+{v}/2,0),IF({c}=1,180,90))",
        "deg",
        "Appendix 3, § 1",
    ),
    StepEquation(
        "θ1",
        "Geocentric angle, lower edge",
        "DEGREES(ACOS({k}*cos({ε1})))-{ε1}",
        "deg",
        "Equation 22",
    ),
    StepEquation(
        "θ2",
        "Geocentric angle, upper edge",
        "DEGREES(ACOS({k}*cos({ε2})))-{ε2}",
        "deg",
        "Equation 22",
    ),
    StepEquation("Δθε", "Length of the area", "{θ1}-{θ2}", "deg", "Equation 23"),
    StepEquation(
        "θ", "Geocentric angle of the area's centre", "({θ1}+{θ2})/2", "deg", "Equation 22"
    ),
    StepEquation("εc", "Elevation of the area's centre", "({ε1}+{ε2})/2", "deg", "Equation 22"),
    StepEquation(
        "d",
        "Range, divided by the orbit's radius",
        "IF({εc}=90,1-{k},sin({θ})/cos({εc}))",
        "",
        "Equation 24",
    ),
    StepEquation(
        "Δθβ", "Width of the area", "2*DEGREES(ATAN(tan({w}/2)*{d}))", "deg", "Equations 24, 25"
    ),
    StepEquation(
        "x",
        "Where the horizon cuts a circular area (−1 if it does not)",
        "MAX(1-2*({ε2}-{ε1})/MAX({v},10^-9),-1)",
        "",
        "Appendix 3, § 1",
    ),
    StepEquation(
        "f",
        "Fraction of the enclosing rectangle that the area fills (π/4 for a whole circle)",
        "IF(AND({c}=1,{x}<1),(ACOS({x})-{x}*SQRT(1-{x}^2))/(2-2*{x}),1)",
        "",
        "Equation 26",
    ),
    StepEquation(
        "A", "Area on the orbital shell", "{f}*RADIANS({Δθε})*RADIANS({Δθβ})", "sr", "Equation 26"
    ),
    StepEquation(
        "L",
        "Latitude of the area",
        "DEGREES(ASIN(MAX(-1,MIN(1,cos({θ})*sin({L0})+sin({θ})*cos({L0})*cos({Λ})))))",
        "deg",
        "Equation 27",
    ),
    StepEquation(
        "F",
        "Conversion factor",
        "IF(sin({i})>ABS(sin({L})),1/SQRT(sin({i})^2-sin({L})^2),0)",
        "",
        "Equation 19c",
    ),
    StepEquation(
        "P", "Percentage of time, for one satellite", "100*{A}*{F}/(2*PI()^2)", "%", "Equation 19"
    ),
    StepEquation("Pc", "Percentage of time, for all satellites", "{N}*{P}", "%", "Pc = N·P"),
)
"""From the area as the station sees it to the percentage of time (Appendix 3)."""

_CASE_B = (
    StepEquation(
        "dG",
        "Range to the GSO satellite",
        "SQRT({rG}^2-({r}*cos({ε}))^2)-{r}*sin({ε})",
        "km",
        "Equation 1",
    ),
    StepEquation("εN", "Elevation of the nearer edge", "MIN({ε}+{φ},90)", "deg", "Appendix 1"),
    StepEquation(
        "dN",
        "Range to the non-GSO satellite",
        "SQRT(({r}+{h})^2-({r}*cos({εN}))^2)-{r}*sin({εN})",
        "km",
        "Equation 2",
    ),
    StepEquation("CI", "C0/I0", "{EG}-{EN}-20*LOG10({dG}/{dN})", "dB", "Equation 4"),
    StepEquation("D", "Discrimination needed", "MAX({PR}-{CI},0)", "dB", "Equation 7"),
    StepEquation(
        "φs", "Angle from the side-lobe formula", "10^((29-{G}+{D})/25)", "deg", "Equation 8"
    ),
    StepEquation(
        "φm", "Angle from the main-lobe formula", "{φ3}*SQRT({D}/12)", "deg", "Equation 9"
    ),
    StepEquation(
        "φb",
        "Angle from the formula that applies",
        "IF(OR({D}=0,AND({φ3}>0,{D}<=12.5/LN(10))),{φm},MAX({φs},{φm}))",
        "deg",
        "Appendix 1",
    ),
)
"""From the link of case b to its angle (Appendix 1)."""

_CASE_B_INDEX = 1
"""The row of case b in the table of cases, counted from 0."""


def write_steps(page: Page, cases: Table) -> None:
    """Write the sheet Steps. `cases` is the table of cases a to d on the sheet Links."""
    steps = Steps(
        page,
        "Equation 19 and case b, step by step",
        "These steps follow our reconstruction of the equations of S.1257 (1997). A section is "
        "empty if its equations do not apply, for example to an elliptical orbit.",
    )
    _write_inputs(page, steps)
    with page.under(_while_there_is(page, "percent_itu")):
        _write_equation_19(steps)
    with page.under(_while_there_is(page, "link_b_angle")):
        _write_case_b(page, steps, cases)


def _while_there_is(page: Page, result: str) -> Status:
    """Return a status that has results only while the page has, and this one is a number."""
    is_number = page.book.data.cell(
        f"There is a {result}", f"AND({page.status.ok},ISNUMBER({result}))"
    )
    return page.status._replace(ok=is_number, trusted=f"AND({is_number},{page.status.trusted})")


def _write_inputs(page: Page, steps: Steps) -> None:
    """Write the rows that give a symbol to each input of the first sheet."""
    steps.section("Inputs")
    steps.constant("r", "Radius of the Earth", EARTH_RADIUS_KM, "km", "Appendix 1")
    steps.given("L0", "station_lat_deg")
    steps.given("ε", "elevation_deg")
    steps.given("Λ", "azimuth_deg")
    steps.given("h", "altitude_km")
    steps.given("i", "inclination_deg")
    steps.given("N", "satellites")
    width = page.book.data.cell(
        "Width across the sky, as read", 'IFERROR(ORB_NUMBER(width_itu,"deg"),"")'
    )
    steps.found("w", "Width across the sky", width, "deg", source="Input")
    steps.given("v", "height_deg", "{w}")
    steps.found("c", "1 for a circle, 0 for a rectangle", 'IF(height_deg="",1,0)', "", "0", "Input")


def _write_equation_19(steps: Steps) -> None:
    """Write the rows that lead to the percentage of time, and compare it with the form's."""
    steps.section("The time in the area (Appendix 3)")
    for equation in _EQUATION_19:
        steps.step(*equation, format="0.000E+00" if equation.unit == "sr" else "0.00000")
    steps.compare("Pc", "percent_itu", "%", 1e-4, "0.00000", relative=True)


def _write_case_b(page: Page, steps: Steps, cases: Table) -> None:
    """Write the rows that lead to the angle of case b, and compare it with the sheet Links."""
    steps.section("The angle of case b (Appendix 1)")
    steps.constant("rG", "Radius of the GSO", GSO_RADIUS_KM, "km")
    for symbol, label, column, unit in (
        ("EG", "Wanted e.i.r.p. density", "wanted", "dB(W/Hz)"),
        ("EN", "Interfering e.i.r.p. density", "eirp", "dB(W/Hz)"),
        ("PR", "Protection ratio", "limit", "dB"),
        ("G", "Gain of the earth station", "gain", "dBi"),
        ("φ3", "Its beamwidth (0 if not given)", "beamwidth", "deg"),
    ):
        typed = cases.cell(column, _CASE_B_INDEX)
        number = page.book.data.cell(f"Case b: {label}", f'IFERROR(ORB_NUMBER({typed},"{unit}"),0)')
        steps.found(symbol, label, number, unit, "0.0##", "Links")
    steps.found("φ", "Angle on the sheet Links (dN depends on it)", "link_b_angle", "deg")
    for equation in _CASE_B:
        steps.step(*equation)
    steps.compare("φb", "link_b_angle", "deg", 1e-6)
