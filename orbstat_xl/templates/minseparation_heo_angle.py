"""MinseparationHEOangle.xlsx: S.1713 Annexes 1 to 4."""

from typing import Any

from orbstat_xl.itu.published import read_columns
from orbstat_xl.itu.quantities import GAIN, PERCENT, Quantity
from orbstat_xl.templates.heo_parts import angle_steps, geometry_results, orbit_fields, tracks
from orbstat_xl.templates.kit import (
    Book,
    Field,
    Page,
    Sheet,
    Steps,
    Table,
    Verdict,
    call,
    orb_check,
    world_map,
)

NAME = "MinseparationHEOangle"

_ANGLE = Quantity("deg", 0, 180)
_FIGURE_8_SYSTEMS = (1, 4, 8)
_TABLE_1_LINK = {"eirp_dbw_hz": -21, "freq_ghz": 11, "diameter_m": 3, "noise_temp_k": 100}


def build() -> Book:
    """Lay the workbook out."""
    book = Book("Minimum separation between a HEO satellite and the GSO")
    page = Page(
        book,
        "Annex 3",
        "Minimum separation between a HEO satellite and the GSO",
        "Over all earth stations and all GSO longitudes. The values given are system 1 of Table 1.",
        "ITU-R S.1713-1 (2007), Annexes 1 to 3",
    )
    page.inputs("HEO system")
    *orbit, lon = page.arguments(
        "MINSEP_GSO", apogee_km=35970, perigee_km=4500, inclination_deg=50, apogee_lon_deg=-150
    )
    start = page.argument("MINSEP_HEO", "arc_start", 35)
    unit = page.argument("MINSEP_HEO", "arc_unit", "deg", "The arc is given in")
    page.inputs("Emission and GSO link")
    link = page.arguments("DELTA_T_MAX", **_TABLE_1_LINK)
    page.inputs("Your limits", "left")
    page.input("limit_deg", "Least separation angle", 30, _ANGLE)
    page.input("limit_percent", "Greatest ΔT/T", 6, PERCENT)
    page.rare_inputs()
    eccentricity, elevation = page.arguments("MINSEP_HEO", eccentricity=None, min_elevation_deg=5)
    page.input("own_gain_dbi", "Gain by another pattern", None, GAIN, required=False)
    arc, options = (*orbit, start, unit), (lon, eccentricity, elevation)

    def least(word: str) -> tuple[str, ...]:
        return "MINSEP_HEO", *arc, word, *options

    def worst(word: str) -> tuple[str, ...]:
        return "DELTA_T_MAX", *arc, *link, word, *options

    of_angle = page.check(
        "status",
        orb_check(*least('"angle"')),
        only=page.fields.keys() - {*link, "limit_percent", "own_gain_dbi"},
        blanks="blank_inputs",
    )
    page.answer(
        "arc_angle",
        "Least separation angle",
        call(*least('"arc_angle"')),
        "deg",
        verdict=Verdict(
            "verdict",
            "arc_angle>=limit_deg",
            "No station sees the two satellites closer than your limit of {limit_deg}°.",
            "The angle falls {limit_deg-arc_angle:2}° short of your limit of {limit_deg}°.",
        ),
    )
    of_noise = page.check(
        "status_delta_t", orb_check(*worst('"delta_t"')), blanks="blank_link_inputs", after=of_angle
    )
    page.answer(
        "delta_t_max_percent",
        "Greatest ΔT/T",
        call(*worst('"delta_t"')),
        "%",
        "0.000",
        Verdict(
            "verdict_delta_t",
            "delta_t_max_percent<=limit_percent",
            "ΔT/T stays within your limit of {limit_percent}% everywhere.",
            "ΔT/T exceeds your limit of {limit_percent}%.",
        ),
    )
    page.results("Where ΔT/T is greatest", "right")
    geometry_results(page, "worst_", lambda word: call(*worst(word)))
    eirp, freq, dish, noise = link
    own = page.number("own_gain_dbi")
    gain = f'IF({own}="",{call("GAIN_S1428", "angle", dish, freq)},{own})'
    page.results("ΔT/T at the least angle (Annex 3)", "right")
    page.result("gain_dbi", "Gain of the station", gain, "dBi")
    at_least = call("DELTA_T", eirp, "range_km", freq, "gain_dbi", noise)
    page.result("delta_t_percent", "ΔT/T", at_least, "%", "0.000")

    page.status = of_angle
    page.results("Least angle, at the start of the arc", "left")
    geometry_results(page, "", lambda word: call(*least(word)))
    page.results("Start of the arc, in its three forms", "left")
    for word, label, format in (
        ("deg", "Angle from the apogee", "0.00"),
        ("h", "Time to the apogee", "0.000"),
        ("km", "Height", "0"),
    ):
        converted = call("HEO_ARC", *orbit[:2], start, unit, f'"{word}"', eccentricity)
        page.result(f"start_{word}", label, converted, word, format)

    def place(hours: str, word: str) -> str:
        return call("HEO_POSITION", *orbit, lon, hours, word, eccentricity)

    world_map(page, "Where the angle is least", tracks(page, place, "-start_h", "start_h"))

    steps = Steps(page, "The least angle and ΔT/T, step by step", "S.1713-1, Annexes 1 and 2.")
    angle_steps(
        steps, book.data.cell("True anomaly", page.guarded(call(*least('"true_anomaly"')))[1:])
    )
    page.status = of_noise
    _table_1(book)
    return book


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
