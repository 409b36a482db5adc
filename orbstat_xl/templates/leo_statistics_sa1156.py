"""LeoStatisticsSA1156.xlsx: the interference in both directions, and where a LEO satellite is."""

from typing import Any, NamedTuple

from orbstat_xl.itu.published import read_table
from orbstat_xl.itu.quantities import PERCENT, VISIBLE_ELEVATION
from orbstat_xl.itu.sa1156 import EQUATION_22, LEAST_PERCENT, LEVEL, PFD
from orbstat_xl.templates.kit import (
    Axis,
    Book,
    Curve,
    Field,
    Look,
    Page,
    PasteSheet,
    Sheet,
    Side,
    Verdict,
    add_chart,
    call,
    computed,
    curves_of,
    level_line,
    mark,
    orb_check,
)
from orbstat_xl.templates.sa1156_steps import interference_steps

NAME = "LeoStatisticsSA1156"

_EDITION = "ITU-R SA.1156 (1995), Annex"
_FIGURE_ALTITUDES_KM = (200, 500, 800, 1500)
_LEVELS = 91
_CURVES: dict[str, tuple[str, Look, int]] = {
    "exceed": ("Time above the level (%)", "thick", 0),
    "density": ("Density (% per dB)", "thin", 2),
}
_FIGURES: dict[Side, tuple[int, int]] = {"left": (2, 0), "right": (3, 90)}


class _Direction(NamedTuple):
    sheet: str
    title: str
    note: str
    prefix: str
    station: dict[str, Any]
    criterion: tuple[float, float]
    covers: str

    def function(self, ending: str) -> str:
        return f"{self.sheet.upper().replace(' ', '_')}_{ending}"


_ACCURACY = 0.01
"""The relative accuracy of the time above a level. A PASS needs at least this margin."""
_ALSO_COVERS = (
    "The time is a long-term share of all time, not of the time in view, and assumes that the "
    "ground track does not repeat. The path is in free space, with no refraction. Only this one "
    "level is judged: check a long-term and a short-term criterion separately."
)
_PLACE = {"station_lat_deg": 38, "azimuth_deg": 90}
_UP = _Direction(
    "FS to LEO",
    "Interference from a fixed station into a LEO satellite",
    "A new form holds the example of § 3, with a limit of our own. Levels are in the bandwidth "
    "of the power. The satellite's antenna may be given on the sheet Pattern.",
    "up_",
    _PLACE | {"gain_dbi": 50, "freq_ghz": 2.05, "power_dbw": 0},
    (-170, 1),
    "This is one station, pointing as given, into one satellite. Other stations add to the "
    "interference. Your level must be in the same bandwidth as the power.",
)
_DOWN = _Direction(
    "LEO to FS",
    "Interference from a LEO satellite into a fixed station",
    "A new form holds the example of § 4, with a limit of our own. The satellite's pfd is on "
    "the sheet Mask, and levels are in its bandwidth.",
    "down_",
    _PLACE | {"gain_dbi": 35, "freq_ghz": 2.25},
    (-167, 0.1),
    "This is one satellite, at its mask, into a station pointing as given. N satellites give "
    "about N times the time, and their powers add. Your level must be in the mask's bandwidth, "
    "which is 4 kHz for equation 22.",
)


def build() -> Book:
    """Lay the workbook out."""
    book = Book("Interference between a LEO satellite and a fixed station, and its visibility")
    up, down = (_interference(book, direction) for direction in (_UP, _DOWN))
    _visibility(book)
    PasteSheet(
        book,
        "Pattern",
        "The satellite's antenna pattern",
        "Optional, for the sheet FS to LEO. Give two columns, the off-nadir angle in degrees and "
        "the gain in dBi, from 0° to the Earth's limb. The gain is linear between rows.",
        "sat_pattern",
        [],
        1000,
        (22,) * 4,
    )
    _mask(book)
    interference_steps(up, down)
    return book


def _interference(book: Book, direction: _Direction) -> Page:
    prefix, of_level, of_percent = direction.prefix, *map(direction.function, ("PROB", "LEVEL"))
    page = Page(book, direction.sheet, direction.title, direction.note, f"{_EDITION} 2")
    page.inputs("Fixed station", "left")
    link = page.arguments(of_level, prefix, **direction.station)
    antenna = page.argument(
        of_level, "antenna", "F699", "Pattern of its antenna", f"{prefix}antenna"
    )
    page.inputs("Satellite", "right")
    link += page.arguments(of_level, prefix, altitude_km=800, inclination_deg=90)
    page.inputs("Your limit", "right")
    level_dbw, percent = direction.criterion
    level = page.input(f"{prefix}level_dbw", "This level may be exceeded", level_dbw, LEVEL)
    allowed = page.input(f"{prefix}percent", "for at most this share of all time", percent, PERCENT)
    page.rare_inputs(side="right")
    options = page.arguments(of_level, prefix, elevation_deg=0)
    if direction is _UP:
        gain = page.argument(of_level, "sat_gain_dbi", 0, name="up_sat_gain_dbi", needed=False)
        options += [gain, antenna, "sat_pattern"]
    else:
        options += ["mask", antenna]

    def probability(at: object, word: str = "exceed") -> tuple[Any, ...]:
        return of_level, at, *link, f'"{word}"', *options

    def level_for(percent: object) -> str:
        return f'_xlfn.IFNA({call(of_percent, percent, *link, *options)},"none")'

    too_rare = f"Warning: the result holds to 1% only down to {LEAST_PERCENT}% of the time."
    page.check(
        f"{prefix}status",
        *["sat_pattern_fits"] * (direction is _UP),
        orb_check(*probability(level)),
        f'IF(AND({page.number(allowed)}>0,{page.number(allowed)}<{LEAST_PERCENT}),"{too_rare}","OK")',
        blanks=f"{prefix}blank_inputs",
        lines=3,
    )
    exceeded = page.answer(
        f"{prefix}exceeded",
        "Time above your level",
        call(*probability(level)),
        "%",
        "0.0000",
        Verdict(
            f"{prefix}verdict",
            f"{prefix}exceeded<={allowed}",
            f"{{{level}}} dBW is exceeded for no more than the {{{allowed}}}% that you allow.",
            f"{{{level}}} dBW is exceeded for more than the {{{allowed}}}% that you allow.",
            unless=(
                f"AND({prefix}exceeded<={allowed},{prefix}exceeded*{1 + _ACCURACY}>{allowed})",
                f"No verdict: the time is accurate to {_ACCURACY:.0%} of its value, and "
                "is closer than that to your limit.",
            ),
            covers=f"{direction.covers} {_ALSO_COVERS}",
        ),
    )
    page.results("Against your limit", "left")
    reached = page.result(
        f"{prefix}level_reached", "Level for the share allowed", level_for(allowed), "dBW"
    )
    margin = f'IF(ISNUMBER({reached}),{page.number(level)}-{reached},"none")'
    page.result(f"{prefix}margin", "Margin", margin, "dB")
    if direction is _UP:
        used = 'IF(COUNTA(sat_pattern)=0,"constant","Pattern")'
        page.result("up_sat_antenna", "The satellite's gain used", used, "")
    page.results("Range of the interference", "right")
    visible = page.result(
        f"{prefix}visible",
        "The satellite is in view for",
        call(*probability(LEVEL.low)),
        "% of time",
    )
    peak = page.result(f"{prefix}peak", "Highest level", level_for(0), "dBW")
    floor = page.result(
        f"{prefix}floor",
        "Level for 99.9% of the time in view",
        level_for(f"0.999*{visible}"),
        "dBW",
    )

    levels = page.series(
        "Level", f"{floor}-1+({peak}-{floor}+1)*({{n}}-1)/{_LEVELS - 0.9}", _LEVELS
    )
    least = f"{LEAST_PERCENT / 10:f}"
    curves = []
    for word, (title, look, colour) in _CURVES.items():
        shares = page.spread(title, call(*probability(levels, word)), _LEVELS)
        on_scale = page.series(title, f"MAX(INDEX({shares},{{n}}),{least})", _LEVELS)
        curves.append(Curve(title, levels, on_scale, look, colour))
    x, y = page.number(level), f"MAX({page.number(allowed)},{least})"
    add_chart(
        page,
        "Distribution of the interference: it must stay out of the dashed corner",
        Axis("Level (dBW)", format="0"),
        Axis("Share of all time (%)", float(least), 100, format="0.#####", log=True),
        [
            *curves,
            level_line(page, "Your limit", (x, x), (y, "100")),
            level_line(page, "Your limit", (x, f"MAX({x},{peak})+3"), (y, y))._replace(
                in_legend=False
            ),
            mark(page, "The result", x, f"MAX({exceeded},{least})", "circle", 0),
        ],
        rows=28,
    )
    return page


def _visibility(book: Book) -> None:
    page = Page(
        book,
        "Visibility",
        "Visibility of a LEO satellite",
        "Annex 1. At the foot are the examples of Annex 2, which its text reads roughly from its "
        "figures. We do not know why that of § 4 is half of ours.",
        f"{_EDITION} 1",
    )
    page.inputs("Region on the orbital shell")
    region = page.arguments(
        "REGION_PROB", lat1_deg=30, lat2_deg=45, lon_span_deg=20, inclination_deg=90
    )
    page.inputs("Beam of a station on the equator")
    beam = page.arguments("MAX_BEAM_TIME", altitude_km=800, beamwidth_deg=2, elevation_deg=0)
    page.check("status_region", orb_check("REGION_PROB", *region), only=region, lines=1)
    page.answer(
        "region_percent",
        "Time over the region",
        call("REGION_PROB", *region),
        "%",
        "0.0000",
        "Equation 1: one satellite, in the long term, on a ground track that does not repeat.",
    )
    page.check("status_beam", orb_check("MAX_BEAM_TIME", *beam), blanks="blank_inputs", lines=1)
    page.answer(
        "beam_minutes",
        "Longest stay in the beam",
        call("MAX_BEAM_TIME", *beam),
        "minutes",
        "0.000",
        "§ 3: an eastward pass over the equator. If the horizon cuts the beam, a slanting pass "
        "can last longer: see AREA_EVENTS.",
    )
    widths = [0.1, *range(1, 11)]
    for side, (figure, elevation) in _FIGURES.items():
        times = [
            Field(
                f"km{km}", f"{km} km", computed("MAX_BEAM_TIME", km, widths, elevation, decimals=4)
            )
            for km in _FIGURE_ALTITUDES_KM
        ]
        points = book.data.block(f"Figure {figure}", [Field("width", "Beamwidth", widths), *times])
        add_chart(
            page,
            f"Figure {figure}: longest stay at {elevation}° of elevation",
            Axis("Beamwidth (degrees)", 0, 10, 1),
            Axis("Time (minutes)", 0),
            curves_of(points, "width", times),
            side=side,
        )
    _examples(page)


def _examples(sheet: Sheet) -> None:
    rows = read_table("sa1156")
    names = ("level", "lat", "azimuth", "gain", "freq", "power", "altitude", "inclination")
    words = {"exceed": "% of time above", "density": "% per dB at"}
    ours = [
        "="
        + call(
            (_UP if row["section"] == 3 else _DOWN).function("PROB"),
            *(f"{row[name]:g}" for name in names if row[name] is not None),
            f'"{row["output"]}"',
        )
        for row in rows
    ]
    cases = [f"§ {row['section']:g}: {words[row['output']]} {row['level']:g} dBW" for row in rows]
    sheet.table(
        "The examples of Annex 2",
        [
            Field("case", "Case", cases, "text"),
            Field("published", "Published", [row["published"] for row in rows]),
            Field("ours", "Computed", ours, "0.0000"),
            Field("gap", "", []),
            Field("difference", "Difference", "={ours}/{published}-1", "+0%;-0%"),
        ],
    )


def _mask(book: Book) -> None:
    sheet = Sheet(
        book,
        "Mask",
        "The satellite's pfd against the angle of arrival",
        "For the sheet LEO to FS. A new form holds equation 22, which also applies if all are "
        "cleared. Cover 0° to 90°. The pfd is linear between rows, and a repeated angle is a step.",
        [22, 26, 50],
    )
    angles, levels = EQUATION_22.angles_deg.tolist(), EQUATION_22.levels_db.tolist()
    fields = [
        Field("elevation", "Elevation (degrees)", angles, accepts=VISIBLE_ELEVATION),
        Field("pfd", "pfd (dB(W/m²) in 4 kHz)", levels, accepts=PFD),
    ]
    sheet.input_table("mask", "Mask", fields, 30)
