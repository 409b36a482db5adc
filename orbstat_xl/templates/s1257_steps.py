"""The sheet Steps of VisibilityS1257."""

from orbstat_xl.geometry.orbits.orbit import GSO_RADIUS_KM
from orbstat_xl.itu.s1257.probability import EARTH_RADIUS_KM
from orbstat_xl.templates.kit import Page, Steps, Table

_AREA = (
    ("k", "Ratio of the radii", "{r}/({r}+{h})", "", "Equation 21"),
    ("ε1", "Lower edge, not below the horizon", "MAX({ε}-{v}/2,0)", "deg", "Appendix 3, § 1"),
    ("ε2", "Upper edge", "MIN(MAX({ε}+{v}/2,0),IF({c}=1,180,90))", "deg", "Appendix 3, § 1"),
    (
        "θ1",
        "Geocentric angle, lower edge",
        "DEGREES(ACOS({k}*cos({ε1})))-{ε1}",
        "deg",
        "Equation 22",
    ),
    (
        "θ2",
        "Geocentric angle, upper edge",
        "DEGREES(ACOS({k}*cos({ε2})))-{ε2}",
        "deg",
        "Equation 22",
    ),
    ("Δθε", "Length of the area", "{θ1}-{θ2}", "deg", "Equation 23"),
    ("θ", "Geocentric angle of its centre", "({θ1}+{θ2})/2", "deg", "Equation 22"),
    ("εc", "Elevation of its centre", "({ε1}+{ε2})/2", "deg", "Equation 22"),
    (
        "d",
        "Range, in radii of the orbit",
        "IF({εc}=90,1-{k},sin({θ})/cos({εc}))",
        "",
        "Equation 24",
    ),
    ("Δθβ", "Width of the area", "2*DEGREES(ATAN(tan({w}/2)*{d}))", "deg", "Equations 24, 25"),
    (
        "x",
        "Where the horizon cuts a circle",
        "MAX(1-2*({ε2}-{ε1})/MAX({v},10^-9),-1)",
        "",
        "Appendix 3, § 1",
    ),
    (
        "f",
        "Share of its box that it fills: π/4 for a whole circle",
        "IF(AND({c}=1,{x}<1),(ACOS({x})-{x}*SQRT(1-{x}^2))/(2-2*{x}),1)",
        "",
        "Equation 26",
    ),
    ("A", "Area on the orbital shell", "{f}*RADIANS({Δθε})*RADIANS({Δθβ})", "sr", "Equation 26"),
    (
        "L",
        "Latitude of the area",
        "DEGREES(ASIN(MAX(-1,MIN(1,cos({θ})*sin({L0})+sin({θ})*cos({L0})*cos({Λ})))))",
        "deg",
        "Equation 27",
    ),
    (
        "F",
        "Conversion factor",
        "IF(sin({i})>ABS(sin({L})),1/SQRT(sin({i})^2-sin({L})^2),0)",
        "",
        "Equation 19c",
    ),
    ("P", "Time, for one satellite", "100*{A}*{F}/(2*PI()^2)", "%", "Equation 19"),
    ("Pc", "Time, for the constellation", "{N}*{P}", "%", "Pc = N·P"),
)
_CASE_B = (
    (
        "dG",
        "Range to the GSO satellite",
        "SQRT({rG}^2-({r}*cos({ε}))^2)-{r}*sin({ε})",
        "km",
        "Equation 1",
    ),
    ("εN", "Elevation of the nearer edge", "MIN({ε}+{φ},90)", "deg", "Appendix 1"),
    (
        "dN",
        "Range to the non-GSO satellite",
        "SQRT(({r}+{h})^2-({r}*cos({εN}))^2)-{r}*sin({εN})",
        "km",
        "Equation 2",
    ),
    ("CI", "C0/I0", "{EG}-{EN}-20*LOG10({dG}/{dN})", "dB", "Equation 4"),
    ("D", "Discrimination needed", "MAX({PR}-{CI},0)", "dB", "Equation 7"),
    ("φs", "Angle, by the side lobes", "10^((29-{G}+{D})/25)", "deg", "Equation 8"),
    ("φm", "Angle, by the main lobe", "{φ3}*SQRT({D}/12)", "deg", "Equation 9"),
    (
        "φb",
        "Angle of the lobe that holds there",
        "IF(OR({D}=0,AND({φ3}>0,{D}<=12.5/LN(10))),{φm},MAX({φs},{φm}))",
        "deg",
        "Appendix 1",
    ),
)
_LINK_B = (
    ("EG", "Wanted e.i.r.p. density", "wanted", "dB(W/Hz)"),
    ("EN", "Interfering e.i.r.p. density", "eirp", "dB(W/Hz)"),
    ("PR", "Protection ratio", "limit", "dB"),
    ("G", "Gain of the earth station", "gain", "dBi"),
    ("φ3", "Its beamwidth, or 0 if not given", "beamwidth", "deg"),
)


def area_steps(page: Page, cases: Table) -> None:
    """Equation 19 for the form's area, and case b of the links."""
    steps = Steps(
        page,
        "Equation 19 and case b, step by step",
        "S.1257 (1997), as we reconstruct its equations. A part is empty where its equations do "
        "not apply, as on an elliptical orbit.",
    )
    cell, status = page.book.data.cell, page.status

    def only_with(result: str) -> None:
        test = cell(f"There is a {result}", f"ISNUMBER({result})")
        page.status = status._replace(ok=test, trusted=f"AND({test},{status.trusted})")

    steps.section("Inputs")
    steps.constant("r", "Radius of the Earth", EARTH_RADIUS_KM, "km", "Appendix 1")
    steps.given("L0", "station_lat_deg")
    steps.given("ε", "elevation_deg")
    steps.given("Λ", "azimuth_deg")
    steps.given("h", "altitude_km")
    steps.given("i", "inclination_deg")
    steps.given("N", "satellites")
    width = cell("Width across the sky, as read", 'IFERROR(ORB_NUMBER(width_itu,"deg"),"")')
    steps.found("w", "Width across the sky", width, "deg", source="Input")
    steps.given("v", "height_deg", "{w}")
    steps.found("c", "1 for a circle, 0 for a rectangle", 'IF(height_deg="",1,0)', "", "0", "Input")

    only_with("percent_itu")
    steps.section("The time in the area (Appendix 3)")
    for row in _AREA:
        steps.step(*row, "0.000E+00" if row[0] == "A" else "0.00000")
    steps.compare("Pc", "percent_itu", "%", 1e-4, "0.00000", relative=True)

    only_with("link_b_angle")
    steps.section("The angle of case b (Appendix 1)")
    steps.constant("rG", "Radius of the GSO", GSO_RADIUS_KM, "km")
    for symbol, label, key, unit in _LINK_B:
        read = cell(f"Case b: {label}", f'IFERROR(ORB_NUMBER({cases.cell(key, 1)},"{unit}"),0)')
        steps.found(symbol, label, read, unit, "0.0##", "Links")
    steps.found("φ", "The angle, on which dN depends", "link_b_angle", "deg")
    for row in _CASE_B:
        steps.step(*row)
    steps.compare("φb", "link_b_angle", "deg", 1e-6)
    page.status = status
