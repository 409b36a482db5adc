"""PfdAggS1256.xlsx: the aggregate pfd at the GSO, against RR No. 22.5A.

The planes and the list are each worked out under their own names, `pfd` and `list_pfd`. The form
shows the list's results as soon as there is one, and otherwise those of the planes.
"""

from typing import NamedTuple

from orbstat_xl.itu.quantities import Quantity
from orbstat_xl.itu.s1256 import LIMIT_DBW_M2, SHELL_COLUMNS
from orbstat_xl.templates import pfd_steps
from orbstat_xl.templates.kit import (
    Axis,
    Book,
    Curve,
    Field,
    Page,
    PasteSheet,
    Sheet,
    Side,
    Verdict,
    add_chart,
    call,
    level_line,
    mark,
    optional,
    orb_check,
)
from orbstat_xl.templates.kit.status import Status, build_status

NAME = "PfdAggS1256"

PLANES = {
    "altitude_km": 1414,
    "inclination_deg": 52,
    "planes": 8,
    "sats_per_plane": 6,
    "phasing_deg": 7.5,
}
"""The example's constellation."""
PATTERN = {0: 0, 30: 3, 50: 6, 55: 6, 60: 2, 70: -8, 90: -15, 180: -20}
"""Made up, in the manner of an antenna that evens out the pfd on the ground."""

_UNIT = "dB(W/m²)"
_PFD = Quantity(_UNIT, -300, 0)
_POINTS = 61
_SHELL_ROWS = 32
_SHARED = {
    "power_dbw_4khz": "Power, if the list has its own",
    "max_gso_inclination_deg": "GSO inclination, for the list",
    "step_deg": "Step of a grid, for the list",
}
_PLACE = {
    "time": ("Time", "s", "0.00"),
    "delta_raan": ("Offset of the nodes, ΔΩ", "deg", "0.000"),
    "gso_inclination": ("Inclination of the test point", "deg", "0.000"),
    "visible": ("Satellites in view", "", "0"),
}
_COVERS = (
    "This covers ±{searched_deg}° around the GSO, for this one system. Every satellite sends the "
    "power given, through the same pattern around nadir. So these two must cover all beams that "
    "share a 4 kHz band, added together, wherever they are steered. The planes, phases and "
    "perigees in a shell stay as given: another phasing can give several dB more. The Earth hides "
    "a satellite at its geometric limb, with no refraction."
)
_CEILING_GAP_DB = 0.02
"""How far above the maximum a finished search leaves its ceiling."""
_SATELLITES = "IF(COUNTA(phases)=0,satellites,ORBIT_LIST(satellites,phases))"


class _Search(NamedTuple):
    """PFD_AGG or PFD_AGG_ORBITS: the arguments before `output`, and those after it."""

    prefix: str
    function: str
    given: tuple[str, ...]
    options: tuple[str, ...]

    def arguments(self, word: str) -> tuple[str, ...]:
        return self.function, *self.given, f'"{word}"', *self.options


def build(satellites: int = pfd_steps.USUAL_ROWS) -> Book:
    """Lay the workbook out, with room in its steps for so many satellites."""
    book = Book("The aggregate pfd at the GSO from planes or a list of satellites, against −168")
    page = Page(
        book,
        "Constellation",
        "Aggregate pfd at the GSO",
        "Against RR No. 22.5A, in any 4 kHz. A new form holds a made-up system. A list on "
        "the sheet Satellites (TLE, OMM, SNS or plain rows) replaces the planes.",
        "ITU-R S.1256 (1997), Annex 1",
    )
    planes, listed = _inputs(page)
    book.data.cell("There is a list", "COUNTA(satellites)+COUNTA(phases)>0", "uses_list")
    of_planes = _work_out(page, planes, [*PLANES, "plane_spacing_deg", *_SHARED], {})
    of_list = _work_out(
        page,
        listed,
        [*(f"list_{name}" for name in _SHARED), "shell_tolerance_km"],
        {
            "COUNTA(satellites)=0": "The sheet Satellites is empty: paste the orbits there.",
            'AND(list_power_dbw_4khz="",power_dbw_4khz="")': "The power is blank: fill it in.",
        },
        "satellites_fits",
        "phases_fits",
        f'IF(COUNTA(phases)=0,"OK",{orb_check("ORBIT_LIST", "satellites", "phases")})',
    )
    _results(page, f"IF(uses_list,{of_list.notes},{of_planes.notes})")
    _charts(page, planes, listed)

    _paste_sheets(page)
    _shells(page, listed.options[-1])
    places = ("ORBITS_AT_MAX", _SATELLITES, "pattern", *listed.options)
    pfd_steps.PfdSteps(page, places, satellites)
    return book


def _inputs(page: Page) -> tuple[_Search, _Search]:
    page.inputs("Regular planes, unless there is a list", "left")
    shape = page.arguments("PFD_AGG", **PLANES)
    spacing = page.argument("PFD_AGG", "plane_spacing_deg", None)
    page.strike([*PLANES, "plane_spacing_deg"], "uses_list")
    page.inputs("Emission (the antenna is on its sheet)", "right")
    power = page.argument("PFD_AGG", "power_dbw_4khz", -18, "Peak power in 4 kHz")
    page.inputs("Your limit", "left")
    page.input("limit_dbw_m2", "Limit in any 4 kHz", LIMIT_DBW_M2, _PFD)
    page.rare_inputs(side="right")
    search = page.arguments("PFD_AGG", max_gso_inclination_deg=5, step_deg=None)
    tolerance = page.argument(
        "PFD_AGG_ORBITS", "shell_tolerance_km", 1, "Heights this close form one shell"
    )
    for name, label in _SHARED.items():
        page.input(
            f"list_{name}",
            label,
            None,
            page.fields[name].accepts,
            required=False,
            help="Leave it blank, and the list takes the value above.",
        )
    own_power, *own_search = (f'IF(list_{x}="",{optional(x)},list_{x})' for x in _SHARED)
    return (
        _Search("", "PFD_AGG", (*shape, power, "pattern"), (spacing, *search)),
        _Search(
            "list_", "PFD_AGG_ORBITS", (_SATELLITES, own_power, "pattern"), (*own_search, tolerance)
        ),
    )


def _work_out(
    page: Page, search: _Search, names: list[str], tables: dict[str, str], *checks: str
) -> Status:
    """One search's status and results, in named cells that are not shown."""
    prefix, cell = search.prefix, page.book.data.cell
    inputs = [page.fields[name] for name in names]
    checks += ("pattern_fits", orb_check(*search.arguments("pfd")))
    tables |= {"COUNTA(pattern)=0": "The sheet Pattern is empty: paste the antenna there."}
    known = [page.fields[name] for name in dict.fromkeys([*names, *_SHARED])]
    status = build_status(
        page.book, f"{prefix}status", checks, inputs, known, f"{prefix}blank_inputs", None, tables
    )
    cell(status.name, status.formula, status.name)
    formulas = {
        word: f'_xlfn.IFNA({call(*search.arguments(word))},"none")'
        for word in ("pfd", "ceiling", *_PLACE)
    }
    formulas["margin"] = f"{LIMIT_DBW_M2}-{prefix}pfd"
    # A grid's ceiling is the text "none", which compares as greater than every number.
    is_proved = f"{prefix}ceiling<={LIMIT_DBW_M2}+{_CEILING_GAP_DB}"
    passing = f'IF({is_proved},{status.passing("PASS")},"")'
    formulas["verdict"] = f'IF({prefix}margin>=0,{passing},"FAIL")'
    for word, formula in formulas.items():
        cell(prefix + word, f'IF({status.ok},{formula},"")', prefix + word)
    return status


def _either(name: str) -> str:
    return f"IF(uses_list,list_{name},{name})"


def _results(page: Page, notes: str) -> None:
    page.check(
        "system_status",
        _either("status"),
        only={"limit_dbw_m2"},
        lines=5,
        notes=notes,
        note_lines=9,
    )
    own, shared = (page.number(f"{x}max_gso_inclination_deg") for x in ("list_", ""))
    searched = f'IF(AND(uses_list,{own}<>""),{own},{shared})'
    page.book.data.cell("GSO inclination that was searched", searched, "searched_deg")
    page.answer(
        "system_pfd",
        "Greatest pfd in 4 kHz",
        _either("pfd"),
        _UNIT,
        verdict=Verdict(
            "system_verdict",
            "system_pfd<=limit_dbw_m2",
            "No geometry exceeds your limit of {limit_dbw_m2}. The margin is {system_margin:2} dB.",
            "The pfd exceeds your limit of {limit_dbw_m2} by {-system_margin:2} dB.",
            # In a comparison, the text "none" is above every number.
            unless=(
                "AND(system_pfd<=limit_dbw_m2,system_ceiling>limit_dbw_m2)",
                "No verdict: the maximum found meets your limit, but no proved ceiling does.",
            ),
            covers=_COVERS,
        ),
    )
    page.answer(
        "system_ceiling",
        "Proved ceiling",
        _either("ceiling"),
        _UNIT,
        verdict="The search proves that no time and no place on the GSO gives more. A grid proves "
        "none.",
    )
    page.results("The system, as it was read", "left")
    page.result("system_source", "Taken from", 'IF(uses_list,"the list","the planes")', "")
    regular = f"{page.number('planes')}*{page.number('sats_per_plane')}"
    count = f"IF(uses_list,ROWS(ORBIT_LIST(satellites,phases)),{regular})"
    page.result("system_satellites", "Satellites", count, "", "0")
    shells = call("ORBIT_SHELLS", _SATELLITES, optional("shell_tolerance_km"))
    page.result(
        "system_shells", "Shells (see their sheet)", f"IF(uses_list,ROWS({shells})-1,1)", "", "0"
    )
    margin = f"{page.number('limit_dbw_m2')}-system_pfd"
    page.result("system_margin", "Margin to your limit", margin, "dB")
    page.results("The maximum, if there is one shell", "right")
    for word, (label, unit, format) in _PLACE.items():
        page.result(f"system_{word}", label, _either(word), unit, format)


def _charts(page: Page, planes: _Search, listed: _Search) -> None:
    """Three cuts through the maximum."""
    fullest = call("ORBIT_SHELLS", _SATELLITES, listed.options[-1], 2, len(SHELL_COLUMNS))
    period_s = page.working("Period", f"IF(uses_list,{fullest},ORBIT_PERIOD(altitude_km))")
    # A list is taken to have about as many planes as satellites in each.
    in_plane, across = (
        f"IF(uses_list,SQRT(system_satellites),{page.number(name)})"
        for name in ("sats_per_plane", "planes")
    )
    seconds, degrees = "Seconds from the maximum", "ΔΩ from the maximum (degrees)"
    cuts: tuple[tuple[str, str, str, Side | None, int], ...] = (
        ("Through the maximum, against time", seconds, f"{period_s}/{in_plane}", None, 16),
        ("Close-up: ±0.5° of the orbit", seconds, f"{period_s}/360", "left", 14),
        ("Along the GSO", degrees, f"360/{across}", "right", 14),
    )
    peak = mark(page, "Maximum", "0", "system_pfd", colour=4)
    for title, label, span, side, rows in cuts:
        x = page.series(label, f"{span}*(({{n}}-1)/{_POINTS - 1}-0.5)", _POINTS)
        place, offsets = ["time", "delta_raan", "gso_inclination"], ["0", "0"]
        moved = int(label == degrees)
        place[moved] = page.series(label, f"{place[moved]}+INDEX({x},{{n}})", _POINTS)
        offsets[moved] = x
        levels = call(
            "IF",
            "uses_list",
            call("PFD_NEAR_MAX", *listed.given, *offsets, *listed.options),
            call("PFD_AT", *planes.given, *place, planes.options[0]),
        )
        ends, limit = (f"-{span}/2", f"{span}/2"), page.number("limit_dbw_m2")
        curves = [Curve("pfd", x, page.spread(title, levels, _POINTS)), peak]
        if side is None:  # it would flatten the other two
            curves.append(level_line(page, "Your limit", ends, (limit, limit)))
        axes = Axis(label), Axis(f"{_UNIT} in 4 kHz")
        add_chart(page, title, *axes, curves, rows, side=side)


def _paste_sheets(page: Page) -> None:
    book = page.book
    angles = book.data.column("Off-nadir angle", range(181))
    pattern = Curve("Gain", angles, page.spread("Gain", call("SAT_GAIN", angles, "pattern"), 181))
    sheet = PasteSheet(
        book,
        "Pattern",
        "The satellite's antenna",
        "A new form holds a MADE-UP pattern. The gain is linear in dB between rows, and a "
        "repeated angle is a step. The rows must reach from the Earth's limb to 180°.",
        "pattern",
        [["Off-nadir angle (degrees)", "Gain (dBi)"], *PATTERN.items()],
        widths=(24, 14, 14, 14),
    )
    axes = Axis("Off-nadir angle (degrees)", 0, 180, 30), Axis("Gain (dBi)")
    add_chart(
        sheet, "The pattern, as it was read", *axes, [pattern], columns=(6, 13), top=sheet.row
    )
    PasteSheet(
        book,
        "Satellites",
        "A list of satellites",
        "TLE lines, an OMM table, the SNS table orbit under its field names, or rows of apogee and "
        "perigee heights (km), inclination, RAAN, argument of perigee and mean anomaly. Whatever "
        "stands here replaces the planes.",
        "satellites",
        [],
        room=2500,
        widths=(12,) * 10,
        columns=48,
    )
    PasteSheet(
        book,
        "Phases",
        "The SNS table phase",
        "Only for a filing whose table orbit is on the sheet Satellites: orb_id, orb_sat_id and "
        "phase_ang, under those names. Without it, each plane is filled evenly.",
        "phases",
        [],
        room=2500,
        columns=12,
    )


def _shells(page: Page, tolerance: str) -> None:
    sheet = Sheet(
        page.book,
        "Shells",
        "The shells that the list forms",
        "A shell's satellites are taken to keep station. Shells drift past each other, so each is "
        "taken at its own worst, and their powers are added. Spares and climbing satellites show "
        "here as small shells.",
        [14] * len(SHELL_COLUMNS),
    )
    formats = ("0", "0.0", "0.000", "0.00", "0.00", "0.00000", "0.0")
    fields = []
    for number, (title, format) in enumerate(zip(SHELL_COLUMNS, formats, strict=True), 1):
        column = call(
            "IF", "uses_list", call("ORBIT_SHELLS", _SATELLITES, tolerance, '""', number), 0
        )
        # As text, since the header that is skipped is wider than a number.
        text = str(page.listed(title, title, column, "text", skip=1).content)[1:]
        fields.append(Field(title, title, f'=IFERROR(VALUE({text}),"")', format))
    sheet.table(f"The fullest first, up to {_SHELL_ROWS}", fields, _SHELL_ROWS)
