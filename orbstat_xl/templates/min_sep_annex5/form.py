"""MinSepAnnex5.xlsx: S.1713 Annex 5, and ΔT/T into the same GSO network."""

from typing import Any

import numpy as np

from orbstat_xl.itu.published import read_columns, read_table
from orbstat_xl.itu.s1713.ground_track import ONE_APOGEE
from orbstat_xl.templates import heo_apogees, heo_parts, heo_steps
from orbstat_xl.templates.heo_parts import ARC_POINTS, LINK, Search, geometry_results
from orbstat_xl.templates.kit import (
    Axis,
    Book,
    Curve,
    Field,
    Page,
    PasteSheet,
    Sheet,
    add_chart,
    call,
    computed,
    curves_of,
    level_line,
    mark,
    orb_check,
    outline,
    world_map,
)

NAME = "MinSepAnnex5"

# Title, table, row, GSO longitudes. Those other than 135° are our choice: the figures are lost.
_FIGURES = (
    ("Figure 13: system 1", 2, 0, (135, -150, -90)),
    ("Figure 14: system 4", 2, 3, (135, -45, 45)),
    ("Figure 15: system 8", 2, 7, (135, -85, 0)),
    ("Figure 16: system 4, shaped beam at 135°", 4, 0, (135,)),
)
_PLACE = ("apogee_km", "perigee_km", "inclination_deg", "apogee_lon_deg")
_WORST_APOGEE = "Longitude of the worst apogee"
_STATIONS = (
    'This covers the downlink to {IF(beam="global","every station that sees the GSO '
    'satellite","the stations inside the footprint, and to no others")}.'
)
_ANGLE = Axis("Least separation (degrees)", format="0")


def build() -> Book:
    """Lay the workbook out."""
    book = Book("A HEO system against one GSO network and its footprint: least angle and ΔT/T")
    page = Page(
        book,
        "Annex 5",
        "Minimum separation from one GSO satellite",
        "For the downlink, over the active arc and all earth stations in the beam. A new form "
        "holds Table 4.",
        "ITU-R S.1713-1 (2007), Annexes 5 and 2",
    )
    orbit = heo_parts.orbit_inputs(page, 35800, 35800, 63.4, -43)
    hours = page.argument("MINSEP_GSO", "active_hours", 8)
    apogees = heo_apogees.apogees_input(page, ONE_APOGEE)
    *link, antenna = heo_parts.link_inputs(page)
    page.inputs("GSO satellite", "left")
    gso_lon = page.argument("MINSEP_GSO", "gso_lon_deg", 135, "Longitude, east positive")
    page.input("beam", "Beam: global, or shaped (see Footprint)", "shaped", ["global", "shaped"])
    heo_parts.limit_inputs(page)
    eccentricity, elevation, perigee = heo_parts.rare_inputs(page)
    start = page.argument("MINSEP_GSO", "start_hours", None, "Start after apogee, if not centred")
    level = page.argument(
        "GXT_CONTOUR", "gain_db", None, "Contour of a .gxt file", "contour_db", needed=False
    )
    gxt_beam = page.argument("GXT_CONTOUR", "beam", None, "Beam of a .gxt file", "gxt_beam")

    page.strike(("contour_db", "gxt_beam"), 'beam="global"')
    contour = ("GXT_CONTOUR", "footprint", level, gxt_beam)
    area = f'IF(beam="global","",IF(contour_db="",footprint,{call(*contour)}))'
    options = (area, eccentricity, elevation)
    arcs = (perigee, start, apogees)
    least = Search("MINSEP_GSO", (*orbit, hours, gso_lon), (*options, *arcs))
    worst = Search("DELTA_T_GSO", (*least.before, *link), (*options, antenna, *arcs))

    of_angle = page.check(
        "status",
        'IF(beam="global","OK",footprint_fits)',
        f'IF(OR(beam="global",contour_db=""),"OK",{orb_check(*contour)})',
        least.check("angle"),
        only=page.fields.keys() - {*LINK, antenna, "limit_percent"},
        blanks="blank_inputs",
        tables={
            # The functions would take an empty footprint for a global beam.
            'AND(beam="shaped",COUNTA(footprint)=0)': "The sheet Footprint is empty: paste the "
            "beam there, or choose a global beam.",
            'AND(gxt_beam<>"",contour_db="")': "A beam of a .gxt file needs its contour too.",
        },
        lines=4,
        note_lines=3,
    )
    first_h, duration_h = heo_apogees.define_arc(page)
    examined = heo_apogees.define_track(page)
    covers = f"{{{examined}}} {_STATIONS} {heo_apogees.GEOMETRY_ASSUMPTIONS}"
    heo_parts.angle_answer(page, "angle", least("angle"), covers)
    heo_apogees.flag_skipped_apogees(page)
    of_noise = page.check("status_delta_t", worst.check("delta_t"), after=of_angle)
    covers = f"For the same apogees, stations and assumptions. {heo_apogees.NOISE_ASSUMPTIONS}"
    heo_parts.noise_answer(page, worst("delta_t"), covers)
    heo_apogees.flag_skipped_apogees(page)

    page.results("Where ΔT/T is greatest", "right")
    geometry_results(page, "worst_", worst)
    page.result("worst_apogee_lon", _WORST_APOGEE, worst("apogee_lon"), "deg E")
    page.result("worst_gain_dbi", "Gain of the station", worst("gain"), "dBi")
    worst_marks = heo_parts.marks(page, "worst_")

    page.status = of_angle
    page.results("Where the angle is least", "left")
    geometry_results(page, "", least, skip=1)
    page.result("apogee_lon", _WORST_APOGEE, least("apogee_lon"), "deg E")
    arc_h = heo_parts.arc_hours(page, first_h, duration_h)
    footprint = outline(page, "Footprint", "AREA_OUTLINE", area, colour=2)
    along_arc = (eccentricity, perigee), arc_h
    every_arc = heo_apogees.examined_arcs(page, orbit, *along_arc)
    least_orbit, worst_orbit = ([*orbit[:-1], lon] for lon in ("apogee_lon", "worst_apogee_lon"))
    ground = heo_apogees.with_worst_arc(page, every_arc, least_orbit, *along_arc)
    world_map(page, "Where the angle is least", [footprint, *ground, *heo_parts.marks(page, "")])
    _footprint(book)

    details = page.continued(
        "Details",
        "Along the active arc",
        "ΔT/T need not be greatest where the angle is least: an antenna's gain rises again at wide "
        "angles, and other stations are nearer to the satellite.",
    )
    at_instants = Search("MINSEP_GSO_AT", (*least_orbit, arc_h, gso_lon), (*options, perigee))
    angles = page.spread("Angle", at_instants("angle"), ARC_POINTS)
    ends, limit = (first_h, "arc_last_h"), page.number("limit_deg")
    curves = [
        Curve("Whenever a station sees both", arc_h, angles, "dots"),
        mark(page, "Least of all", "hours", "angle", "circle", 4),
        level_line(page, "Your limit", ends, (limit, limit)),
    ]
    title = "Least separation at each instant of the worst arc"
    add_chart(details, title, Axis("Time after the apogee (hours)"), _ANGLE, curves, 26)
    details.status = of_noise
    ground = heo_apogees.with_worst_arc(details, every_arc, worst_orbit, *along_arc)
    world_map(details, "Where ΔT/T is greatest", [footprint, *ground, *worst_marks], 26)

    steps = heo_steps.least_angle_steps(page, "", "angle", any_apogee=True)
    page.status = of_noise
    heo_steps.noise_steps(steps, any_apogee=True)
    _figures(_tables(book))
    return book


def _beam(table: int) -> list[list[float]] | None:
    """The footprint of Table 2, which is global, or that of Table 4."""
    return [[x["lon"], x["lat"]] for x in read_table("s1713_table3")] if table == 4 else None


def _footprint(book: Book) -> None:
    PasteSheet(
        book,
        "Footprint",
        "The shaped beam",
        "Replace Table 3's points with any area: an outline, boxes under West, East, South and "
        "North, ITU symbols or names of countries, WKT, GeoJSON, or a whole .gxt file from GIMS. "
        "If that has several contours, give the level of one on the first sheet.",
        "footprint",
        [["Longitude", "Latitude"], *(_beam(4) or ())],
        room=2500,
    )


def _tables(book: Book) -> Sheet:
    sheet = Sheet(
        book,
        "Tables 2 and 4",
        "Tables 2 and 4 of S.1713-1, published and computed",
        "The published stations lie on whole degrees, so the true minimum is always a little "
        "lower. A minimum often lies in a long, flat valley: a station far from the published one "
        "may give almost the same angle. The angles are live. Our stations and the figures were "
        "computed when this file was made.",
        [8, *[11] * 13],
    )
    points = read_columns("s1713_table3")
    copy = book.data.block("Table 3", [Field(key, key, points[key]) for key in ("lon", "lat")])
    book.define("table_3", copy.cells("lon", "lat"))
    for number, title, beam in ((2, "global beam", '""'), (4, "shaped beam", "table_3")):
        published = read_columns(f"s1713_table{number}")
        given = [published[key] for key in (*_PLACE, "active_hours", "gso_lon")]
        lon, lat = (
            computed("MINSEP_GSO", *given, word, _beam(number), decimals=0)
            for word in ("es_lon", "es_lat")
        )
        live = "{apogee},{perigee},{inclination},{lon},{hours},{gso}"
        fields = [
            *heo_parts.orbit_fields(published),
            Field("hours", "Active arc (h)", published["active_hours"]),
            Field("gso", "GSO longitude", published["gso_lon"]),
            Field("published", "Published angle", published["angle"], "0.0"),
            Field("ours", "Computed angle", f'=MINSEP_GSO({live},"angle",{beam})', "0.00"),
            Field("difference", "Difference", "={ours}-{published}", "+0.00;-0.00"),
            Field("their_lon", "Published station longitude", published["es_lon"]),
            Field("their_lat", "Published station latitude", published["es_lat"]),
            Field("our_lon", "Computed station longitude", lon),
            Field("our_lat", "Computed station latitude", lat),
        ]
        sheet.table(f"Table {number}: {title}, in degrees", fields)
    return sheet


def _figures(sheet: Sheet) -> None:
    top = sheet.row
    for index, (title, table, row, longitudes) in enumerate(_FIGURES):
        system = read_table(f"s1713_table{table}")[row]
        hours = system["active_hours"] * np.linspace(-0.5, 0.5, ARC_POINTS)
        place: list[Any] = [*(system[key] for key in _PLACE), hours.tolist()]
        anomaly = Field("x", "True anomaly", computed("HEO_POSITION", *place, "true_anomaly"))
        angles = [
            Field(
                f"at{n}",
                f"GSO at {lon}°",
                computed("MINSEP_GSO_AT", *place, lon, "angle", _beam(table), decimals=1),
            )
            for n, lon in enumerate(longitudes)
        ]
        add_chart(
            sheet,
            title,
            Axis("True anomaly (degrees)", 120, 240, 20),
            _ANGLE,
            curves_of(sheet.book.data.block(title, [anomaly, *angles]), "x", angles),
            22,
            columns=(1, 7) if index % 2 == 0 else (8, 14),
            top=top + 23 * (index // 2),
        )
