"""The procedure of SA.1156, Annex 2, § 3, as spreadsheet formulas.

The time above a level is an integral over the visible part of the orbital shell. These formulas
estimate it by a sum over a Fibonacci lattice, which is a set of evenly spread points. Each of the
lattice's two coordinates is squared, so that the points are closest together near the antenna's
beam, where the level changes fastest. A point's weight `p` allows for that.
"""

from orbstat_xl.itu.antennas import LIGHT_M_GHZ
from orbstat_xl.itu.basics import EARTH_RADIUS_KM
from orbstat_xl.templates.kit.equation_tables import StepEquation

POINT_COUNT = 233
"""The size of the lattice, which must be a Fibonacci number. This one typically gives the time to
within 5%. Each point costs 15 formulas, so a larger lattice makes every edit slower."""
_GOLDEN_FRACTION = 0.618034
"""The step of the lattice in its second coordinate: (√5 − 1)/2."""


def _phase_at(sin_latitude: str) -> str:
    """Return formula text for the angle in radians from the node at which a latitude is reached.

    This is θs of equation 2. A latitude that the orbit does not reach gives ±π/2.
    """
    return f"ASIN(MAX(-1,MIN(1,({sin_latitude})/MAX(sin({{i}}),10^-9))))"


SETUP = (
    StepEquation("λf", "Wavelength", f"{LIGHT_M_GHZ}/{{f}}", "m", ""),
    StepEquation("β", "Radius of the orbit", f"1+{{h}}/{EARTH_RADIUS_KM:g}", "radii", "Eq. 15"),
    StepEquation(
        "Ux",
        "Direction of the antenna, x",
        "sin({ε})*cos({φp})-cos({ε})*cos({θaz})*sin({φp})",
        "",
        "Eq. 13",
    ),
    StepEquation("Uy", "Direction of the antenna, y", "cos({ε})*sin({θaz})", "", "Eq. 13"),
    StepEquation(
        "Uz",
        "Direction of the antenna, z",
        "sin({ε})*sin({φp})+cos({ε})*cos({θaz})*cos({φp})",
        "",
        "Eq. 13",
    ),
    StepEquation("D", "Diameter of the antenna, in wavelengths", "10^(({Gm}-7.7)/20)", "", "F.699"),
    StepEquation("G1", "Gain of the first side lobe", "2+15*LOG10({D})", "dBi", "F.699"),
    StepEquation(
        "φr",
        "Angle at which the side lobes start",
        "MAX(20/{D}*SQRT({Gm}-{G1}),IF({D}>100,IF({av}=1,12.02,15.85)/{D}^0.6,(1-{av})*100/{D}))",
        "deg",
        "F.699, F.1245",
    ),
    StepEquation(
        "Gs",
        "Side-lobe formula at 1°",
        "IF({av}=1,MAX(39-5*LOG10({D}),29),MAX(52-10*LOG10({D}),32))",
        "dBi",
        "F.699, F.1245",
    ),
    StepEquation(
        "φb",
        "Angle at which the side lobes stop falling",
        "IF({f}>70,120,48)",
        "deg",
        "F.699, F.1245",
    ),
    StepEquation(
        "φlim", "Geocentric angle to the horizon", "DEGREES(ACOS(1/{β}))", "deg", "Eq. 15"
    ),
    StepEquation(
        "u1",
        "Minimum visible phase",
        _phase_at("SIN(RADIANS(MAX({φp}-{φlim},-90)))"),
        "rad",
        "Eqs. 2, 15",
    ),
    StepEquation(
        "u2",
        "Maximum visible phase",
        _phase_at("SIN(RADIANS(MIN({φp}+{φlim},90)))"),
        "rad",
        "Eqs. 2, 15",
    ),
    StepEquation("d", "Range along the beam", "SQRT({β}^2-cos({ε})^2)-sin({ε})", "radii", ""),
    StepEquation(
        "u0",
        "Phase at the beam",
        f"MAX({{u1}},MIN({{u2}},{_phase_at('(sin({φp})+{d}*{Uz})/{β}')}))",
        "rad",
        "Eq. 2",
    ),
    StepEquation(
        "λ0", "Longitude at the beam", "ATAN2(cos({φp})+{d}*{Ux}+10^-12,{d}*{Uy})", "rad", ""
    ),
    StepEquation(
        "a", "Width of the range of s (see below)", "SQRT({u0}-{u1})+SQRT({u2}-{u0})", "", ""
    ),
    StepEquation("sp", "Sine of the station's latitude", "sin({φp})", "", "Eq. 12"),
    StepEquation("cp", "Cosine of the station's latitude", "cos({φp})", "", "Eq. 12"),
)
"""What is the same for all points: the antenna, and the part of the orbit that is visible."""

AT_POINT = (
    StepEquation(
        "s",
        "Signed square root of the phase from the beam",
        f"{{a}}*({{n}}-0.5)/{POINT_COUNT}-SQRT({{u0}}-{{u1}})",
        "",
        "Step 1",
    ),
    StepEquation(
        "φs", "Latitude", "ASIN(SIN(RADIANS({i}))*SIN({u0}+{s}*ABS({s})))", "rad", "Eq. 2"
    ),
    StepEquation(
        "λm",
        "Longitude of the horizon",
        "ACOS(MAX(-1,MIN(1,(1/{β}-{sp}*SIN({φs}))/({cp}*COS({φs})))))",
        "rad",
        "Eq. 16",
    ),
    StepEquation(
        "λc", "Visible longitude nearest to the beam", "MAX(-{λm},MIN({λm},{λ0}))", "rad", ""
    ),
    StepEquation("b", "Width of the range of t", "SQRT({λm}+{λc})+SQRT({λm}-{λc})", "", ""),
    StepEquation(
        "t",
        "Signed square root of the longitude from λc",
        f"{{b}}*MOD({{n}}*{_GOLDEN_FRACTION},1)-SQRT({{λm}}+{{λc}})",
        "",
        "Step 1",
    ),
    StepEquation("λs", "Longitude", "{λc}+{t}*ABS({t})", "rad", "Step 1"),
    StepEquation(
        "p",
        "Percentage of time that the point represents",
        f"100*4*ABS({{s}}*{{t}})*{{a}}*{{b}}/{POINT_COUNT}/(2*PI()^2)",
        "%",
        "Eq. 10, step 4",
    ),
    StepEquation(
        "R",
        "Range",
        "SQRT({β}^2+1-2*{β}*({cp}*COS({φs})*COS({λs})+{sp}*SIN({φs})))",
        "radii",
        "Eqs. 17, 18",
    ),
    StepEquation(
        "φ",
        "Angle from the antenna's axis",
        "DEGREES(ACOS(MAX(-1,MIN(1,({β}*(COS({φs})*({Ux}*COS({λs})+{Uy}*SIN({λs}))+{Uz}*SIN({φs}))"
        "-SIN(RADIANS({ε})))/{R}))))",
        "deg",
        "Eq. 19",
    ),
    StepEquation(
        "GT",
        "Gain of the station",
        "IF({φ}<{φr},MAX({Gm}-0.0025*({D}*{φ})^2,{G1}),{Gs}-IF({φ}<{φb},25*LOG10({φ}),ROUND(25*LOG10({φb}),0)))",
        "dBi",
        "F.699, F.1245",
    ),
    StepEquation(
        "δ", "Elevation", "DEGREES(ASIN(MAX(0,MIN(1,({β}^2-1-{R}^2)/(2*{R})))))", "deg", "Eq. 23"
    ),
    StepEquation("γ", "Off-nadir angle", "DEGREES(ASIN(COS(RADIANS({δ}))/{β}))", "deg", ""),
)
"""Where point number `n` is, the time that it represents, and how the station sees it."""

LEVEL_AT_POINT = StepEquation(
    "I",
    "Interference",
    f"{{GT}}+{{S}}+IF({{up}}=1,{{PT}}+20*LOG10({{λf}}/(4*PI()*{{R}}*{1000 * EARTH_RADIUS_KM:.0f})),"
    "10*LOG10({λf}^2/(4*PI())))",
    "dBW",
    "Eqs. 20, 21",
)
"""The interference at a point. `S` is the satellite's gain if `up` is 1, and otherwise its pfd."""
