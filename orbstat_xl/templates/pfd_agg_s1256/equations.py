"""The equations of S.1256, Annex 1, for one satellite, as spreadsheet formulas."""

from orbstat_xl.templates.kit.equation_tables import StepEquation

ANGLE_ROUNDING_DEG = 0.001
"""The off-nadir angle is rounded to this. A maximum often lies exactly on the Earth's limb or on a
step of the pattern, where an error in the last digit would put the satellite on the wrong side."""

NODE = StepEquation("Ω", "Node, with ΔΩ", "MOD({δΩ}*INT(({no}-1)/{Ns})+{ΔΩ},360)", "deg", "Step 1")
ANGLE_FROM_NODE = StepEquation(
    "θ",
    "Angle from the node",
    "MOD(360*{t}/{T}+360*({no}-1)/{Ns}+{δω}*INT(({no}-1)/{Ns}),360)",
    "deg",
    "Equation 1",
)
POSITION = (
    StepEquation("a", "Radius", "{R}+{h}", "km", "Step 1"),
    StepEquation("I", "Inclination", "{I0}", "deg", "Step 1"),
    NODE,
    ANGLE_FROM_NODE,
    StepEquation("Ig", "Test point's inclination", "{Ig0}", "deg", "Step 2"),
)
"""Where satellite number `no` of regular planes is. For a list, ORBITS_AT_MAX gives these five."""

VIEW_FROM_GSO = (
    StepEquation(
        "x", "Coordinate", "{a}*(cos({Ω})*cos({θ})-cos({I})*sin({Ω})*sin({θ}))", "km", "Equation 3"
    ),
    StepEquation(
        "y", "Coordinate", "{a}*(sin({Ω})*cos({θ})+cos({I})*cos({Ω})*sin({θ}))", "km", "Equation 4"
    ),
    StepEquation("z", "Coordinate", "{a}*sin({I})*sin({θ})", "km", "Equation 5"),
    StepEquation(
        "d",
        "Distance to the test point",
        "SQRT(({ag}*cos({Ig})-{x})^2+{y}^2+({ag}*sin({Ig})-{z})^2)",
        "km",
        "Equations 6 to 9",
    ),
    StepEquation(
        "φ",
        "Off-nadir angle",
        "ROUND(DEGREES(ACOS(MAX(-1,MIN(1,({a}^2+{d}^2-{ag}^2)/(2*{a}*{d}))))),3)",
        "deg",
        "Equation 10",
    ),
    StepEquation(
        "v",
        "In view (1) or hidden (0)",
        "IF(OR({φ}+{ε}>=DEGREES(ASIN({R}/{a})),{d}^2<{a}^2-{R}^2),1,0)",
        "",
        "Equation 11",
    ),
)
"""How the test point on the GSO sees a satellite: its distance, its angle, and if it is hidden."""

TERM = StepEquation("term", "Its term", "{v}*10^({G}/10)/(1000*{d})^2", "1/m²", "Equation 12")
TERM_FORMAT = "0.0000E+00"
