"""LeoStatisticsSA1156.xlsx: where a LEO satellite is, and the interference in both directions."""

from typing import Any, NamedTuple

from orbstat_xl.itu.published import read_table
from orbstat_xl.itu.quantities import PERCENT, VISIBLE_ELEVATION
from orbstat_xl.itu.sa1156 import EQUATION_22, LEAST_PERCENT, LEVEL, PFD
from orbstat_xl.templates.kit import (
    Axis,
    Book,
    Curve,
    Field,
    Form,
    Sheet,
    add_chart,
    call,
    curves_of,
)

NAME = "LeoStatisticsSA1156"

_FIGURE_ALTITUDES_KM = (200, 500, 800, 1500)
_LEVELS = 81
_SMALL = "0.00000"


class _Direction(NamedTuple):
    sheet: str
    title: str
    figure: str
    prefix: str
    station: dict[str, Any]
    criterion: tuple[float, float]
    mask: tuple[str, ...] = ()

    def function(self, ending: str) -> str:
        return f"{self.sheet.upper().replace(' ', '_')}_{ending}"


_PLACE = {"station_lat_deg": 38, "azimuth_deg": 90}
_DIRECTIONS = (
    _Direction(
        "FS to LEO",
        "Interference from a fixed-service station into a LEO satellite (§ 3)",
        "Figure 5",
        "up_",
        _PLACE | {"gain_dbi": 50, "freq_ghz": 2.05, "power_dbw": 0},
        (-170, 1),
    ),
    _Direction(
        "LEO to FS",
        "Interference from a LEO satellite into a fixed-service station (§ 4)",
        "Figure 6",
        "down_",
        _PLACE | {"gain_dbi": 35, "freq_ghz": 2.25},
        (-167, 0.1),
        ("mask",),
    ),
)


def build() -> Book:
    """Lay the workbook out."""
    book = Book("Visibility and interference statistics of a LEO satellite")
    visibility = _visibility(book)
    note = "Recommendation ITU-R SA.1156, Annex 2, with its example and a criterion of our own."
    forms = [Form(book, each.sheet, each.title, note) for each in _DIRECTIONS]
    _mask(book)
    _examples(book)
    data = book.chart_data(6)
    _beam_figures(visibility, data)
    for form, direction in zip(forms, _DIRECTIONS, strict=True):
        _interference(form, data, direction)
    return book


def _visibility(book: Book) -> Form:
    form = Form(
        book,
        "Visibility",
        "Visibility of a LEO satellite",
        "Recommendation ITU-R SA.1156, Annex 1.",
    )
    form.inputs("Region on the orbital shell")
    region = form.arguments(
        "REGION_PROB", lat1_deg=30, lat2_deg=45, lon_span_deg=20, inclination_deg=90
    )
    form.inputs("Beam of a station on the equator")
    beam = form.arguments("MAX_BEAM_TIME", altitude_km=800, beamwidth_deg=2, elevation_deg=0)
    form.results("Time over the region and in the beam")
    form.count_blanks("blank_inputs")
    form.result(
        "region_percent", "Over the region (equation 1)", call("REGION_PROB", *region), "%", _SMALL
    )
    form.status("status_region", "REGION_PROB", *region)
    form.result(
        "beam_minutes",
        "Longest stay in the beam (§ 3)",
        call("MAX_BEAM_TIME", *beam),
        "minutes",
        "0.000",
    )
    form.status("status_beam", "MAX_BEAM_TIME", *beam)
    return form


def _beam_figures(form: Form, data: Sheet) -> None:
    for figure, elevation in ((2, 0), (3, 90)):
        times = [
            Field(f"km{km}", f"{km} km", f"=MAX_BEAM_TIME({km},{{width}},{elevation})", "0.000")
            for km in _FIGURE_ALTITUDES_KM
        ]
        points = data.table(
            f"Figure {figure}", [Field("width", "Beamwidth", [0.1, *range(1, 11)]), *times]
        )
        add_chart(
            form,
            f"Figure {figure}: longest stay in a beam at {elevation}° of elevation",
            Axis("Beamwidth (degrees)", 0, 10, 1),
            Axis("Time (minutes)", 0),
            curves_of(points, "width", times),
        )


def _interference(form: Form, data: Sheet, direction: _Direction) -> None:
    prefix, of_level, of_percent = (
        direction.prefix,
        direction.function("PROB"),
        direction.function("LEVEL"),
    )
    form.inputs("Fixed-service station")
    station = form.arguments(of_level, prefix, **direction.station)
    options = form.arguments(of_level, prefix, elevation_deg=0)
    form.inputs("Satellite" + " (its pfd is on the sheet Mask)" * bool(direction.mask))
    link = [*station, *form.arguments(of_level, prefix, altitude_km=800, inclination_deg=90)]
    options += direction.mask or form.arguments(of_level, prefix, sat_gain_dbi=0)
    form.inputs("Criterion")
    level = form.input(
        f"{prefix}level_dbw", "This level may be exceeded", direction.criterion[0], LEVEL
    )
    allowed = form.input(
        f"{prefix}percent", "for at most this share of all time", direction.criterion[1], PERCENT
    )

    def probability(at: object, word: str = "exceed") -> str:
        return call(of_level, at, *link, f'"{word}"', *options)

    def level_for(percent: object) -> str:
        return call(of_percent, percent, *link, *options)

    form.results("Against the criterion")
    form.count_blanks(f"{prefix}blank_inputs")
    exceeded = form.result(
        f"{prefix}exceeded", "The level is exceeded for", probability(level), "% of time", _SMALL
    )
    form.verdict(f"{prefix}verdict", "Verdict", f"{exceeded}<={allowed}", allowed)
    at_allowed = f'_xlfn.IFNA({level_for(allowed)},"none")'
    form.result(f"{prefix}level_reached", "Level exceeded for the share allowed", at_allowed, "dBW")
    form.status(f"{prefix}status", of_level, level, *link, '"exceed"', *options)
    form.results("Range of the interference")
    visible = form.result(
        f"{prefix}visible", "The satellite is in view for", probability(-1000), "% of time"
    )
    peak = form.result(f"{prefix}peak", "Highest level", level_for(0), "dBW")
    floor = form.result(
        f"{prefix}floor",
        "Level for 99.9% of the time in view",
        level_for(f"0.999*{visible}"),
        "dBW",
    )

    steps = f"{floor}-1+({peak}-{floor}+1)*({{n}}-1)/{_LEVELS}"
    shares = [
        Field(
            word, title, form.plotted(f"1/(1/{probability('{level}', word)})"), "0.00E+00"
        )  # 0 has no logarithm
        for word, title in (
            ("exceed", "Time above the level (%)"),
            ("density", "Density (% per dB)"),
        )
    ]
    points = data.table(
        direction.figure, [Field("level", "Level", form.plotted(steps), "0.00"), *shares], _LEVELS
    )
    add_chart(
        form,
        f"{direction.figure}: distribution of the interference",
        Axis("Level (dBW)", format="0"),
        Axis("Share of all time (%)", LEAST_PERCENT / 10, 100, format="0.#####", log=True),
        [
            *curves_of(points, "level", shares),
            Curve("Criterion", form.where(level), form.where(allowed), "mark"),
        ],
        rows=24,
    )


def _mask(book: Book) -> None:
    sheet = Sheet(
        book,
        "Mask",
        "The satellite's pfd against the angle of arrival",
        "The rows given are equation 22, which also applies if all are cleared. Cover 0° to 90°. "
        "The pfd is linear between rows, and a repeated angle is a step.",
        [22, 26, 50],
    )
    fields = [
        Field(
            "elevation",
            "Elevation (degrees)",
            EQUATION_22.angles_deg.tolist(),
            accepts=VISIBLE_ELEVATION,
        ),
        Field("pfd", "pfd (dB(W/m²) in 4 kHz)", EQUATION_22.levels_db.tolist(), accepts=PFD),
    ]
    sheet.input_table("mask", "Mask", fields, 30)


def _examples(book: Book) -> None:
    sheet = Sheet(
        book,
        "Examples",
        "The examples of SA.1156, published and computed",
        'The text reads these from its figures, as "about" or "of the order of". We do not know '
        "why "
        "that of § 4 is half of ours.",
        [44, 14, 14, 14],
    )
    rows = read_table("sa1156")
    names = ("level", "lat", "azimuth", "gain", "freq", "power", "altitude", "inclination")
    words = {"exceed": "% of time above", "density": "% per dB at"}
    ours = [
        "="
        + call(
            _DIRECTIONS[int(row["section"]) - 3].function("PROB"),
            *(f"{row[name]:g}" for name in names if row[name] is not None),
            f'"{row["output"]}"',
        )
        for row in rows
    ]
    cases = [f"§ {row['section']:g}: {words[row['output']]} {row['level']:g} dBW" for row in rows]
    sheet.table(
        "Annex 2",
        [
            Field("case", "Case", cases, "text"),
            Field("published", "Published", [row["published"] for row in rows]),
            Field("ours", "Computed", ours, "0.0000"),
            Field("difference", "Difference", "={ours}/{published}-1", "+0%;-0%"),
        ],
    )
