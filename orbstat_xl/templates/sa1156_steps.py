"""The sheets Steps and Sum of LeoStatisticsSA1156: § 3's procedure, in plain formulas.

Sum has a row for each point of the sky. Steps sets it up, and repeats its highest point to show the
formulas. The points are a Fibonacci lattice, crowded towards the beam by squaring.
"""

import re

from orbstat_xl.itu.antennas import LIGHT_M_GHZ
from orbstat_xl.itu.basics import EARTH_RADIUS_KM
from orbstat_xl.itu.sa1156 import LEAST_PERCENT
from orbstat_xl.templates.kit import Field, Page, Sheet, Steps, Table, call

_POINTS = 233
_PRINTED_POINTS = 60
_INPUTS = {
    "φp": ("station_lat_deg", "deg"),
    "θaz": ("azimuth_deg", "deg"),
    "ε": ("elevation_deg", "deg"),
    "Gm": ("gain_dbi", "dBi"),
    "f": ("freq_ghz", "GHz"),
    "h": ("altitude_km", "km"),
    "i": ("inclination_deg", "deg"),
    "I0": ("level_dbw", "dBW"),
}


def _phase(sin_lat: str) -> str:
    return f"ASIN(MAX(-1,MIN(1,({sin_lat})/MAX(sin({{i}}),10^-9))))"


_SETTING = (
    ("λf", "Wavelength", f"{LIGHT_M_GHZ}/{{f}}", "m", ""),
    ("β", "Radius of the orbit", f"1+{{h}}/{EARTH_RADIUS_KM:g}", "radii", "Eq. 15"),
    (
        "Ux",
        "Direction of the antenna, x",
        "sin({ε})*cos({φp})-cos({ε})*cos({θaz})*sin({φp})",
        "",
        "Eq. 13",
    ),
    ("Uy", "Direction of the antenna, y", "cos({ε})*sin({θaz})", "", "Eq. 13"),
    (
        "Uz",
        "Direction of the antenna, z",
        "sin({ε})*sin({φp})+cos({ε})*cos({θaz})*cos({φp})",
        "",
        "Eq. 13",
    ),
    ("D", "Its diameter, in wavelengths", "10^(({Gm}-7.7)/20)", "", "F.699"),
    ("G1", "Its first side lobe", "2+15*LOG10({D})", "dBi", "F.699"),
    (
        "φr",
        "Where its side lobes start",
        "MAX(20/{D}*SQRT({Gm}-{G1}),IF({D}>100,IF({av}=1,12.02,15.85)/{D}^0.6,(1-{av})*100/{D}))",
        "deg",
        "F.699, F.1245",
    ),
    (
        "Gs",
        "Their level at 1°",
        "IF({av}=1,MAX(39-5*LOG10({D}),29),MAX(52-10*LOG10({D}),32))",
        "dBi",
        "F.699, F.1245",
    ),
    ("φb", "Where they stop falling", "IF({f}>70,120,48)", "deg", "F.699, F.1245"),
    ("φlim", "Reach of the view", "DEGREES(ACOS(1/{β}))", "deg", "Eq. 15"),
    (
        "u1",
        "Least phase in view",
        _phase("SIN(RADIANS(MAX({φp}-{φlim},-90)))"),
        "rad",
        "Eqs. 2, 15",
    ),
    (
        "u2",
        "Greatest phase in view",
        _phase("SIN(RADIANS(MIN({φp}+{φlim},90)))"),
        "rad",
        "Eqs. 2, 15",
    ),
    ("d", "Range along the beam", "SQRT({β}^2-cos({ε})^2)-sin({ε})", "radii", ""),
    (
        "u0",
        "Phase at the beam",
        f"MAX({{u1}},MIN({{u2}},{_phase('(sin({φp})+{d}*{Uz})/{β}')}))",
        "rad",
        "Eq. 2",
    ),
    ("λ0", "Longitude at the beam", "ATAN2(cos({φp})+{d}*{Ux}+10^-12,{d}*{Uy})", "rad", ""),
    ("a", "Room on both sides of it", "SQRT({u0}-{u1})+SQRT({u2}-{u0})", "", ""),
    ("sp", "Sine of the station's latitude", "sin({φp})", "", "Eq. 12"),
    ("cp", "Its cosine", "cos({φp})", "", "Eq. 12"),
)
_PLACE = (
    (
        "s",
        "Root of the phase from the beam",
        f"{{a}}*({{n}}-0.5)/{_POINTS}-SQRT({{u0}}-{{u1}})",
        "",
        "Step 1",
    ),
    ("φs", "Latitude", "ASIN(SIN(RADIANS({i}))*SIN({u0}+{s}*ABS({s})))", "rad", "Eq. 2"),
    (
        "λm",
        "Longitude of the horizon",
        "ACOS(MAX(-1,MIN(1,(1/{β}-{sp}*SIN({φs}))/({cp}*COS({φs})))))",
        "rad",
        "Eq. 16",
    ),
    ("λc", "That in view nearest the beam", "MAX(-{λm},MIN({λm},{λ0}))", "rad", ""),
    ("b", "Room on both sides of it", "SQRT({λm}+{λc})+SQRT({λm}-{λc})", "", ""),
    ("t", "Root of the longitude from it", "{b}*MOD({n}*0.618034,1)-SQRT({λm}+{λc})", "", "Step 1"),
    ("λs", "Longitude", "{λc}+{t}*ABS({t})", "rad", "Step 1"),
    (
        "p",
        "Time that it stands for",
        f"100*4*ABS({{s}}*{{t}})*{{a}}*{{b}}/{_POINTS}/(2*PI()^2)",
        "%",
        "Eq. 10, step 4",
    ),
    (
        "R",
        "Range",
        "SQRT({β}^2+1-2*{β}*({cp}*COS({φs})*COS({λs})+{sp}*SIN({φs})))",
        "radii",
        "Eqs. 17, 18",
    ),
    (
        "φ",
        "Angle off the axis",
        "DEGREES(ACOS(MAX(-1,MIN(1,({β}*(COS({φs})*({Ux}*COS({λs})+{Uy}*SIN({λs}))+{Uz}*SIN({φs}))"
        "-SIN(RADIANS({ε})))/{R}))))",
        "deg",
        "Eq. 19",
    ),
    (
        "GT",
        "Gain of the station",
        "IF({φ}<{φr},MAX({Gm}-0.0025*({D}*{φ})^2,{G1}),{Gs}-IF({φ}<{φb},25*LOG10({φ}),ROUND(25*LOG10({φb}),0)))",
        "dBi",
        "F.699, F.1245",
    ),
    ("δ", "Elevation", "DEGREES(ASIN(MAX(0,MIN(1,({β}^2-1-{R}^2)/(2*{R})))))", "deg", "Eq. 23"),
    ("γ", "Angle off nadir", "DEGREES(ASIN(COS(RADIANS({δ}))/{β}))", "deg", ""),
)
_LEVEL = (
    "I",
    "Interference",
    f"{{GT}}+{{S}}+IF({{up}}=1,{{PT}}+20*LOG10({{λf}}/(4*PI()*{{R}}*{1000 * EARTH_RADIUS_KM:.0f})),"
    "10*LOG10({λf}^2/(4*PI())))",
    "dBW",
    "Eqs. 20, 21",
)


def interference_steps(up: Page, down: Page) -> None:
    """Both sheets, for the direction that the user chooses."""
    steps = Steps(
        up,
        "The time above your level, step by step",
        f"The sheet Sum follows Annex 2, § 3 over {_POINTS} points, so it is a rough check: "
        "typically 5% out, and more in the tail. It can miss a satellite's narrow beam. The phase "
        "is θs of equation 2.",
    )
    book, directions = up.book, [up.cells.title, down.cells.title]
    steps.put(steps.row, 1, "Direction to check", "status", span=2)
    steps.validate(steps.put(steps.row, 3, directions[0], "input").coordinate, directions)
    book.define("direction", steps.address(steps.row, 3))
    steps.row += 1

    def either(one: object, other: object) -> str:
        return f'IF(direction="{directions[1]}",{other},{one})'

    def chosen(name: str, one: str, other: str) -> str:
        return book.data.cell(f"{name}, in the direction checked", either(one, other), name)

    own = up.status
    up.status = own._replace(
        name=chosen("checked_status", own.name, down.status.name),
        ok=chosen("checked_ok", own.ok, down.status.ok),
        trusted=chosen("checked_holds", own.trusted, down.status.trusted),
    )
    steps.section("The station, its antenna and the orbit")
    steps.found("up", "1 for FS to LEO, 0 for LEO to FS", either(1, 0), "", "0", "Input")
    for symbol, (key, unit) in _INPUTS.items():
        value = either(up.number(f"up_{key}"), down.number(f"down_{key}"))
        steps.found(symbol, up.fields[f"up_{key}"].label, value, unit, "0.0#####", "Input")
    power = either(up.number("up_power_dbw"), 0)
    steps.found("PT", "Power into the antenna", power, "dBW", "0.0#####", "Input")
    is_average = f'IF(RIGHT(TRIM({either("up_antenna", "down_antenna")}),4)="1245",1,0)'
    steps.found("av", "1 for F.1245, 0 for F.699", is_average, "", "0", "Input")
    for row in _SETTING:
        steps.step(*row)

    points = _sum(steps, up)
    shares, levels = points.cells("p"), points.cells("I")
    steps.section("The point of the sum with the highest level")
    steps.found("n", "Its number", f"MATCH(MAX({levels}),{levels},0)", "", "0", "Sheet Sum")
    for row in _PLACE:
        steps.step(*row)
    looked_up = f"INDEX({points.cells('S')},{steps.cell('n')})"
    steps.found("S", "The satellite's gain, or its pfd", looked_up, "dB", source="Your table")
    steps.step(*_LEVEL)
    peak = either("up_peak", "down_peak")
    steps.found("", "The form's highest level, anywhere", peak, "dBW", source="orbstat_xl")

    steps.section("The sum")
    above = f"({levels}>{steps.cell('I0')})*{shares}"
    total, margin = f"SUMPRODUCT({above})", f"SQRT(SUMPRODUCT({above}*{shares}))+{LEAST_PERCENT}"
    steps.found("P", "Sum of p over the points with I > I0", total, "%", source="Eq. 11")
    steps.found("e", "Margin for so coarse a sum: √Σp²", margin, "%", source="Sheet Sum")
    steps.compare("P", chosen("exceeded", "up_exceeded", "down_exceeded"), "%", "{e}")
    up.status = own


def _sum(steps: Steps, page: Page) -> Table:
    sheet = Sheet(
        page.book,
        "Sum",
        "The sum over the visible shell",
        f"{_POINTS} points, of which {_PRINTED_POINTS} are printed. The sheet Steps explains the "
        "symbols. Only the column S comes from the add-in, which looks it up in your table.",
        [8.5] * (len(_PLACE) + 2),
    )
    columns = {row[0]: index for index, row in enumerate(_PLACE, 1)}
    ahead = Table(sheet, columns, sheet.row + 2, sheet.row + 1 + _POINTS)
    sheet.last_printed_row = ahead.first_row + _PRINTED_POINTS - 1

    def column(symbol: str, _label: str, formula: str, unit: str, _source: str) -> Field:
        own = {*columns, "n", "S"}
        text = re.sub(r"\{(.+?)\}", lambda x: x[0] if x[1] in own else steps.cell(x[1]), formula)
        return Field(symbol, f"{symbol} ({unit})" if unit else symbol, page.guarded(text), "0.000")

    gain, pfd = (
        str(page.listed("S", "S", call(function, ahead.cells(angle), table), "0").content)[1:]
        for function, angle, table in (("SAT_GAIN", "γ", "sat_pattern"), ("PFD_MASK", "δ", "mask"))
    )
    gain = f"IF(COUNTA(sat_pattern)=0,N({page.number('up_sat_gain_dbi')}),{gain})"
    table = Field("S", "S (dB)", page.guarded(f"IF({steps.cell('up')}=1,{gain},{pfd})"), "0.000")
    return sheet.table("Points", [*(column(*x) for x in _PLACE), table, column(*_LEVEL)], _POINTS)
