"""The equations of S.1256, Annex 1, for one satellite, as spreadsheet formulas."""

from orbstat_xl.templates.kit.equation_tables import StepEquation

ANGLE_ROUNDING_DEG = 0.001
"""The off-nadir angle is rounded to this. A maximum often lies exactly on the Earth's limb or on a
step of the pattern, where an error in the last digit would put the satellite on the wrong side."""

NODE = StepEquation(
    "Ω", "Ascending node, including ΔΩ", "MOD({δΩ}*INT(({no}-1)/{Ns})+{ΔΩ},360)", "deg", "Step 1"
)
ANGLE_FROM_NODE = StepEquation(
    "θ",
    "Angle from the ascending node",
    "MOD(360*{t}/{T}+360*({no}-1)/{Ns}+{δω}*INT(({no}-1)/{Ns}),360)",
    "deg",
    "Equation 1",
)
POSITION = (
    StepEquation("a", "Distance from the Earth's centre", "{R}+{h}", "km", "Step 1"),
    StepEquation("I", "Inclination", "{I0}", "deg", "Step 1"),
    NODE,
    ANGLE_FROM_NODE,
    StepEquation("Ig", "Inclination of the test point", "{Ig0}", "deg", "Step 2"),
)
"""Where satellite number `no` of regular planes is. For a list, ORBITS_AT_MAX gives these five."""

VIEW_FROM_GSO = (
    StepEquation(
        "x",
        "Position of the satellite, x",
        "{a}*(cos({Ω})*cos({θ})-cos({I})*sin({Ω})*sin({θ}))",
        "km",
        "Equation 3",
    ),
    StepEquation(
        "y",
        "Position of the satellite, y",
        "{a}*(sin({Ω})*cos({θ})+cos({I})*cos({Ω})*sin({θ}))",
        "km",
        "Equation 4",
    ),
    StepEquation("z", "Position of the satellite, z", "{a}*sin({I})*sin({θ})", "km", "Equation 5"),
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
        "Visible (1), or hidden by the Earth (0)",
        "IF(OR({φ}+{ε}>=DEGREES(ASIN({R}/{a})),{d}^2<{a}^2-{R}^2),1,0)",
        "",
        "Equation 11",
    ),
)
"""How the test point on the GSO sees a satellite: its distance, its angle, and if it is hidden."""

TERM = StepEquation(
    "term", "Its term in the sum", "{v}*10^({G}/10)/(1000*{d})^2", "1/m²", "Equation 12"
)
TERM_FORMAT = "0.0000E+00"
