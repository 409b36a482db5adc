"""MinseparationHEOangle.xlsx: S.1713 Annexes 1 to 4."""

from typing import Any

from orbstat_xl.itu.published import read_columns
from orbstat_xl.itu.quantities import ALTITUDE, GAIN
from orbstat_xl.templates.heo_parts import geometry_results, orbit_fields, orbit_inputs
from orbstat_xl.templates.kit import (
    Axis,
    Book,
    Curve,
    Field,
    Form,
    Sheet,
    Table,
    add_chart,
    call,
    curves_of,
)

NAME = "MinseparationHEOangle"

_TRACK_POINTS = 37
_ARC_POINTS = 13
_FIGURE_8_SYSTEMS = (1, 4, 8)
_TABLE_1_LINK = {"eirp_dbw_hz": -21, "freq_ghz": 11, "diameter_m": 3, "noise_temp_k": 100}


def build() -> Book:
    """Lay the workbook out."""
    book = Book("Minimum separation between a HEO satellite and the GSO")
    _form(book)
    _figures(book, _table_1(book))
    return book


def _form(book: Book) -> None:
    form = Form(
        book,
        "Annex 3",
        "Minimum separation between a HEO satellite and the GSO",
        "Recommendation ITU-R S.1713-1, Annexes 1 to 3. This form mirrors the inputs and outputs "
        "that the text lists. It is not a copy of the ITU's own .xls file.",
    )
    orbit, apogee_lon, eccentricity = orbit_inputs(form)
    form.inputs("Start of the active arc")
    unit = form.argument("MINSEP_HEO", "arc_unit", "deg", "Given as: deg, h (from apogee) or km")
    start = form.input(
        "arc_start", "Angle, time or height", 35, ALTITUDE._replace(low=-180), unit="as above"
    )
    form.inputs("GSO link")
    options = (apogee_lon, eccentricity, form.argument("MINSEP_HEO", "min_elevation_deg", 5))
    arc = (*orbit, start, unit)

    form.results("Least separation, at the start of the arc")
    form.count_blanks("blank_inputs")
    form.status("status", "MINSEP_HEO", *arc, '"angle"', *options)
    geometry_results(form, "", lambda word: call("MINSEP_HEO", *arc, word, *options))
    whole_arc = call("MINSEP_HEO", *arc, '"arc_angle"', *options)
    form.result("arc_angle", "Least angle anywhere on the arc", whole_arc, "deg", "0.000")
    form.results("Start of the arc, in its three forms")
    for word, label, format in (
        ("deg", "Angle from the apogee", "0.00"),
        ("h", "Time to the apogee", "0.000"),
        ("km", "Height", "0"),
    ):
        converted = call("HEO_ARC", *orbit[:2], start, unit, f'"{word}"', eccentricity)
        form.result(f"start_{word}", label, converted, word, format)

    form.inputs("For ΔT/T (Annex 2, S.1428 antenna)")
    eirp, freq, dish, noise = (
        form.argument("DELTA_T_MAX", *each) for each in _TABLE_1_LINK.items()
    )
    own_gain = form.input(
        "own_gain_dbi",
        "Gain by another pattern (optional)",
        None,
        GAIN,
        required=False,
        help="The station's gain at the least angle. The greatest ΔT/T always uses S.1428.",
    )
    worst = (*arc, eirp, freq, dish, noise)
    form.results("ΔT/T")
    form.count_blanks("blank_link_inputs")
    form.status("status_delta_t", "DELTA_T_MAX", *worst, '"delta_t"', *options)
    gain = form.result(
        "gain_dbi",
        "Station's gain at the least angle",
        f'IF({own_gain}="",{call("GAIN_S1428", "angle", dish, freq)},own_gain_dbi)',
        "dBi",
    )
    at_least = call("DELTA_T", eirp, "range_km", freq, gain, noise)
    form.result("delta_t_percent", "ΔT/T at the least angle (Annex 3)", at_least, "%", "0.000")
    greatest = call("DELTA_T_MAX", *worst, '"delta_t"', *options)
    form.result("delta_t_max_percent", "Greatest ΔT/T anywhere", greatest, "%", "0.000")
    form.results("Where ΔT/T is greatest")
    geometry_results(form, "worst_", lambda word: call("DELTA_T_MAX", *worst, word, *options))


def _table_1(book: Book) -> Table:
    published = read_columns("s1713_table1")
    sheet = Sheet(
        book,
        "Table 1",
        "Table 1 of S.1713-1, published and computed",
        "The ITU's workbook searches a grid, so its minima are usually a little high. Systems 4 "
        "and 8 differ most because their three forms of the arc's start disagree: system 4 gives "
        "26.92° from its −4 h, and system 8 is nearer to the simulated row 10.",
        [9, *[12] * 11],
    )
    units = published["arc_unit"]
    starts = [published[f"start_{unit}"][index] for index, unit in enumerate(units)]
    arc = "{apogee},{perigee},{inclination},{start},{unit}"
    table = sheet.table(
        "Minimum separation angle, degrees",
        [
            *orbit_fields(published),
            Field("eccentricity", "Eccentricity", published["eccentricity"]),
            Field("start", "Start of arc", starts),
            Field("unit", "Unit", units),
            Field("published", "Published (row 9)", published["angle"], "0.00"),
            Field("simulated", "Simulated (row 10)", published["simulated"], "0.00"),
            Field(
                "ours", "Computed", f'=MINSEP_HEO({arc},"angle",{{lon}},{{eccentricity}})', "0.000"
            ),
            Field("difference", "Computed less row 9", "={ours}-{published}", "+0.000;-0.000"),
        ],
    )
    _table_1_noise(sheet, table, published)
    return table


def _cells(table: Table, index: int, *keys: str) -> list[str]:
    return [table.cell(key, index) for key in keys]


def _table_1_noise(sheet: Sheet, table: Table, published: dict[str, list[Any]]) -> None:
    def each(function: str, word: str, *link: object) -> list[str]:
        return [
            "="
            + call(
                function,
                *_cells(table, index, "apogee", "perigee", "inclination", "start", "unit"),
                *link,
                f'"{word}"',
                *_cells(table, index, "lon", "eccentricity"),
            )
            for index in range(len(published["system"]))
        ]

    eirp, freq, dish, noise = _TABLE_1_LINK.values()
    sheet.table(
        f"ΔT/T, % (for {eirp} dB(W/Hz), {freq} GHz, a {dish} m antenna and {noise} K)",
        [
            Field("system", "System", published["system"]),
            Field("es_lat", "Station latitude", each("MINSEP_HEO", "es_lat"), "0.00"),
            Field("es_lon", "Station longitude", each("MINSEP_HEO", "es_lon"), "0.00"),
            Field("gso_lon", "GSO longitude", each("MINSEP_HEO", "gso_lon"), "0.00"),
            Field("angle", "Least angle", each("MINSEP_HEO", "angle"), "0.00"),
            Field("range", "Range (km)", each("MINSEP_HEO", "range"), "0"),
            Field("gain", "Gain (dBi)", f"=GAIN_S1428({{angle}},{dish},{freq})", "0.00"),
            Field("published", "Published (row 15)", published["delta_t"], "0.000"),
            Field(
                "ours", "Computed", f"=DELTA_T({eirp},{{range}},{freq},{{gain}},{noise})", "0.000"
            ),
            Field("difference", "Relative difference", "={ours}/{published}-1", "+0.0%;-0.0%"),
            Field(
                "worst",
                "Greatest anywhere",
                each("DELTA_T_MAX", "delta_t", *_TABLE_1_LINK.values()),
                "0.000",
            ),
        ],
    )
    sheet.note(
        "Row 15 is ΔT/T at the least angle. It is not the greatest: the antenna's gain rises again "
        "beyond 80°, and other stations are nearer to the satellite. We do not know why systems "
        "3, 8, 10, 11 and 12 differ from row 15. Each station has a mirror image that gives the "
        "same angle."
    )


def _figures(book: Book, table: Table) -> None:
    sheet = Sheet(
        book,
        "Figures",
        "Figures 5 to 8 of S.1713-1",
        "Drawn from the systems on the sheet Table 1. Dots follow one orbit in steps of 10°, and "
        "lines mark the active arc. Longitudes west of −180° are shown as they continue.",
        [60, 60],
    )
    data = book.chart_data(18)
    for figure in range(3):
        curves, top = [], data.row
        for colour in range(4):
            curves += _tracks(data, table, 4 * figure + colour, (top, 1 + 4 * colour), colour)
        add_chart(
            sheet,
            f"Figure {5 + figure}: ground tracks of systems {4 * figure + 1} to {4 * figure + 4}",
            Axis("Longitude (degrees east)", -270, 180, 45),
            Axis("Latitude (degrees north)", -90, 90, 30),
            curves,
            rows=24,
            new_page=figure == 2,
        )
    fields = [Field("theta", "θ (deg)", [2.5 * step for step in range(25)])]
    for system in _FIGURE_8_SYSTEMS:
        *orbit, eccentricity = _cells(
            table, system - 1, "apogee", "perigee", "inclination", "eccentricity"
        )
        angle = call("MINSEP_HEO", *orbit, "{theta}", '"deg"', '"angle"', 0, eccentricity)
        fields.append(Field(f"system{system}", f"System {system}", f"={angle}", "0.00"))
    points = data.table("Figure 8", fields)
    add_chart(
        sheet,
        "Figure 8: least separation against distance from the apogee",
        Axis("Angle from the apogee, θ (degrees)", 0, 60, 10),
        Axis("Least separation (degrees)", 0),
        curves_of(points, "theta", fields[1:]),
        rows=24,
    )


def _tracks(data: Sheet, table: Table, index: int, at: tuple[int, int], colour: int) -> list[Curve]:
    """One system's ground track over a whole orbit and over its active arc."""
    apogee, perigee, inclination, lon, eccentricity, start, unit = _cells(
        table, index, "apogee", "perigee", "inclination", "lon", "eccentricity", "start", "unit"
    )
    theta = f"180*(({{n}}-1)/{_TRACK_POINTS // 2}-1)"
    whole = f"SIGN({theta})*" + call(
        "HEO_ARC", apogee, perigee, theta, '"deg"', '"h"', eccentricity
    )
    half_arc = call("HEO_ARC", apogee, perigee, start, unit, '"h"', eccentricity)
    active = f"{half_arc}*(({{n}}-1)/{_ARC_POINTS // 2}-1)"
    curves = []
    row, column = at
    for name, hours, count in (("orbit", whole, _TRACK_POINTS), ("arc", active, _ARC_POINTS)):
        place = f"HEO_POSITION({apogee},{perigee},{inclination},0,{{hours}},"
        points = data.table(
            f"System {index + 1}, {name}",
            [
                Field("hours", "Hours", f"={hours}", "0.00"),
                Field("lon", "Longitude", f'={lon}+{place}"lon",{eccentricity})', "0.00"),
                Field("lat", "Latitude", f'={place}"lat",{eccentricity})', "0.00"),
            ],
            count,
            (row, column),
        )
        row = points.last_row + 2
        curve = Curve(
            f"System {index + 1}", points.cells("lon"), points.cells("lat"), colour=colour
        )
        curves.append(curve if name == "arc" else curve._replace(look="dots", in_legend=False))
    return curves
