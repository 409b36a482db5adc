"""S.1256's equations in plain formulas: for each satellite, and spelt out for the strongest."""

from orbstat_xl.geometry.orbits.orbit import GSO_RADIUS_KM
from orbstat_xl.itu.basics import EARTH_RADIUS_KM
from orbstat_xl.templates.kit import Field, Page, Sheet, Steps, Table, call, sentence
from orbstat_xl.templates.kit.status import Status

USUAL_ROWS = 80
"""Of the sheet Terms. Each costs 14 formulas, so more are added only where they are needed."""

_MOST_ROWS = 2000  # ORB_JOIN hands a column over in one cell
_EDGE_DEG = 0.001
"""A maximum often lies on the limb or on a step of the pattern, so φ is rounded to this."""

# By symbol: the label, the formula, the unit and the source. These are ORBITS_AT_MAX's columns,
# with the formulas that give them for regular planes.
_PLACE = {
    "a": ("Radius", "{R}+{h}", "km", "Step 1"),
    "I": ("Inclination", "{I0}", "deg", "Step 1"),
    "Ω": ("Node, with ΔΩ", "MOD({δΩ}*INT(({no}-1)/{Ns})+{ΔΩ},360)", "deg", "Step 1"),
    "θ": (
        "Angle from the node",
        "MOD(360*{t}/{T}+360*({no}-1)/{Ns}+{δω}*INT(({no}-1)/{Ns}),360)",
        "deg",
        "Equation 1",
    ),
    "Ig": ("Test point's inclination", "{Ig0}", "deg", "Step 2"),
}
_VIEW = {
    "x": ("Coordinate", "{a}*(cos({Ω})*cos({θ})-cos({I})*sin({Ω})*sin({θ}))", "km", "Equation 3"),
    "y": ("Coordinate", "{a}*(sin({Ω})*cos({θ})+cos({I})*cos({Ω})*sin({θ}))", "km", "Equation 4"),
    "z": ("Coordinate", "{a}*sin({I})*sin({θ})", "km", "Equation 5"),
    "d": (
        "Distance to the test point",
        "SQRT(({ag}*cos({Ig})-{x})^2+{y}^2+({ag}*sin({Ig})-{z})^2)",
        "km",
        "Equations 6 to 9",
    ),
    "φ": (
        "Off-nadir angle",
        "ROUND(DEGREES(ACOS(MAX(-1,MIN(1,({a}^2+{d}^2-{ag}^2)/(2*{a}*{d}))))),3)",
        "deg",
        "Equation 10",
    ),
    "v": (
        "In view (1) or hidden (0)",
        "IF(OR({φ}+{ε}>=DEGREES(ASIN({R}/{a})),{d}^2<{a}^2-{R}^2),1,0)",
        "",
        "Equation 11",
    ),
}
_TERM = "{v}*10^({G}/10)/(1000*{d})^2"
_SMALL = "0.0000E+00"
_ALL = '""'


class PfdSteps(Steps):
    """The sheets Steps and Terms. `places` is ORBITS_AT_MAX with its arguments."""

    def __init__(self, page: Page, places: tuple[str, ...], rows: int) -> None:
        super().__init__(
            page,
            "The greatest pfd, step by step",
            "S.1256, Annex 1, at the geometry that our search found. The sheet Terms does for "
            "every satellite what is spelt out here for the strongest.",
        )
        self.set_height(3, 67)  # a list's warnings are long
        of_form = page.status
        self.section("Constants")
        self.constant("R", "Radius of the Earth", EARTH_RADIUS_KM, "km")
        self.constant("ag", "Radius of the GSO", GSO_RADIUS_KM, "km", "Step 2")
        self.constant("μ", "Gravitational constant", 398_600, "km³/s²", "Equation 2")
        self.constant("ε", "Allowance for the rounding of φ", _EDGE_DEG, "deg")
        page.status = self._only_if("steps_of_planes", "NOT(uses_list)")
        self._planes()
        page.status = of_form
        too_many = f'"Warning: the steps are for up to {_MOST_ROWS} satellites. The result stands."'
        page.status = self._only_if("steps_have_room", f"system_satellites<={_MOST_ROWS}", too_many)
        terms = self._terms(places, rows)
        self._strongest(terms)
        self._total(terms.cells("term"))

    def _only_if(self, name: str, test: str, message: str = '"OK"') -> Status:
        """A status for rows that need more than the page's own, with what to say otherwise."""
        cell, ok = self.book.data.cell, self.page.status.ok
        holds = cell(f"{name}: it holds", f"IF({ok},{test},1=0)")
        cell(name, f'IF(OR({holds},NOT({ok})),"OK",{message})', name)
        return self.page.statuses["system_status"]._replace(name=name, ok=holds, trusted=holds)

    def _planes(self) -> None:
        self.section("Regular planes (empty for a list)")
        for symbol, name in (("h", "altitude_km"), ("I0", "inclination_deg"), ("Np", "planes")):
            self.given(symbol, name)
        self.given("Ns", "sats_per_plane")
        self.given("δω", "phasing_deg")
        self.given("δΩ", "plane_spacing_deg", "360/{Np}")
        self.step("T", "Period", "2*PI()*SQRT(({R}+{h})^3/{μ})", "s", "Equation 2")
        self.found("t", "Time of the maximum", "time", "s")
        self.found("ΔΩ", "Offset of the nodes", "delta_raan", "deg")
        self.found("Ig0", "Inclination of the test point", "gso_inclination", "deg")
        self.found("no", "Number of the strongest satellite", "strongest", "", "0", "Terms")
        for symbol in ("Ω", "θ"):
            self.step(symbol, *_PLACE[symbol])

    def _terms(self, places: tuple[str, ...], rows: int) -> Table:
        """Write the table. What is given back reaches over the rows that may be filled down."""
        sheet = Sheet(
            self.book,
            "Terms",
            "The terms of equation 12",
            "One row for each satellite, by the formulas of the sheet Steps. G is looked up in the "
            f"pattern, and a list's a to Ig come from our search. There are {rows} rows: for more, "
            "fill the last one down, and widen the print area.",
            [6, *[10] * 12, 12],
        )
        keys = ("no", *_PLACE, *_VIEW, "G", "term")
        first = sheet.row + 2
        whole = Table(sheet, {x: n for n, x in enumerate(keys, 1)}, first, first + _MOST_ROWS - 1)
        own = self._cells
        self._cells = {key: self.cell(key) for key in own} | {key: f"{{{key}}}" for key in keys}

        def field(key: str, unit: str, formula: str, format: str = "0.00") -> Field:
            header = f"{key} ({unit})" if unit else key
            return Field(key, header, f'=IF({{no}}="","",{formula})', format if unit else "0")

        def of_row(key: str, column: str) -> str:
            return str(self.page.listed(key, key, column, "0").content)[1:].replace("{n}", "{no}")

        number = f"ROW()-{first - 1}"
        fields = [
            Field("no", "no", self.page.guarded(f'IF({number}>system_satellites,"",{number})'))
        ]
        for column, (key, (_, formula, unit, _)) in enumerate(_PLACE.items(), 1):
            listed = of_row(key, f'IF(uses_list,{call(*places, _ALL, column)},"")')
            fields.append(field(key, unit, call("IF", "uses_list", listed, self._formula(formula))))
        fields += [field(key, x[2], self._formula(x[1])) for key, x in _VIEW.items()]
        gain = of_row("G", call("SAT_GAIN", whole.cells("φ"), "pattern"))
        fields.append(field("G", "dBi", f"IF({{v}}=1,{gain},0)"))
        fields.append(field("term", "1/m²", self._formula(_TERM), _SMALL))
        self._cells = own

        sheet.table("At the maximum", fields, rows)
        sheet.cells.freeze_panes = f"A{first}"
        sheet.cells.print_title_rows = f"{first - 1}:{first - 1}"
        return whole

    def _strongest(self, terms: Table) -> None:
        column = terms.cells("term")
        number = self.page.guarded(f"MATCH(MAX({column}),{column},0)", "1")[1:]
        self.book.data.cell("The strongest satellite", number, "strongest")
        self.section("The strongest satellite")
        for symbol, (label, _, unit, _) in _PLACE.items():
            self.found(
                symbol, label, f"INDEX({terms.cells(symbol)},strongest)", unit, source="Terms"
            )
        for symbol, parts in _VIEW.items():
            self.step(symbol, *parts, format="0" if symbol == "v" else "0.000")
        gain = f"INDEX({terms.cells('G')},strongest)"
        self.found("G", "Gain at φ, from the sheet Pattern", gain, "dBi", source="Step 4")
        self.step("term", "Its term", _TERM, "1/m²", "Equation 12", _SMALL)

    def _total(self, terms: str) -> None:
        rows = self.page.working("Rows of the sheet Terms", f"COUNT({terms})")
        advice = (
            f"Warning: the sheet Terms has rows for {{{rows}}} of the {{system_satellites}} "
            "satellites. Fill its last row down, and the sum appears."
        )
        whole = f"{rows}=system_satellites"
        self.page.status = self._only_if("steps_are_whole", whole, sentence(advice))
        self.section("All the satellites")
        self.found("Σ", "Sum of the terms", f"SUM({terms})", "1/m²", _SMALL, "Terms")
        own, usual = map(self.page.number, ("list_power_dbw_4khz", "power_dbw_4khz"))
        power = f'IF(AND(uses_list,{own}<>""),{own},{usual})'
        self.found("P", "Peak power in 4 kHz", power, "dBW", "0.0#####", "Input")
        self.step("pfd", "Aggregate pfd", "{P}+10*LOG10({Σ}/(4*PI()))", "dB(W/m²)", "Equation 12")
        self.compare("pfd", "system_pfd", "dB", 0.01)
