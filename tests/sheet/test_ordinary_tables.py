"""Tables as administrations write them, in four languages, as cells and as lines of text.

All are made up. In the text of a table, "//" separates rows and "|" separates cells.
"""

import re

import numpy as np
import pytest

from orbstat_xl import udfs
from orbstat_xl.errors import Refusal
from orbstat_xl.sheet import tables
from orbstat_xl.sheet.reading.messages import warning_lines
from tests.sheet.typed import typed
from tests.support import assert_refused, column

PATTERN, MASK, AREA = tables.pattern("t", ""), tables.mask("t", ""), tables.area("t", "")
SATELLITES, NETWORKS = tables.satellites("t", ""), tables.gso_networks("t", "")

GAINS = "0|30 // 10|27.5 // 60|0.5"
LOSSES = "0|0 // 10|2.5 // 60|29.5"
LIMITS = "0|-154 // 25|-144.5 // 90|-144.5"
CORNERS = "2.5|40 // 10|40.5 // 10|50"
NUMBERED_LAT_LON = "1|40|2.5 // 2|40.5|10 // 3|50|10"
SHELL = "1414|52|2|2|7.5"
SHELL_HEADER = "Altitude|Inclination|Planes|Satellites per plane|Phasing (deg)"
TWO_ORBITS = "Altitude|Inclination|RAAN|Mean anomaly|{} // 1200|88|0|0|{} // 1200|88|15|20|{}"
TLE = (
    "1 25544U 98067A   08264.51782528 -.00002182  00000-0 -11606-4 0  2927",
    "2 25544  51.6416 247.4627 0006703 130.5360 325.0288 15.72125391563537",
)


def as_cells(text):
    return typed(text)


def as_lines(text, separator):
    return column(separator.join(row.strip().split("|")) for row in text.split("//"))


def as_tab_lines(text):
    return as_lines(text, "\t")


def as_aligned_lines(text):
    return as_lines(text, "   ")


def as_lines_with_decimal_commas(text):
    return as_lines(re.sub(r"(?<=\d)\.(?=\d)", ",", text), ";")


every_form = pytest.mark.parametrize(
    "form", [as_cells, as_tab_lines, as_aligned_lines, as_lines_with_decimal_commas]
)


def read(argument, rows):
    """Return the value of a table, and its warnings as one text."""
    reading = argument.reading(rows)
    return reading.value, "\n".join(warning_lines(reading.messages))


def read_without_warning(argument, rows):
    value, warnings = read(argument, rows)
    assert warnings == ""
    return value


def profile_rows(profile):
    return np.column_stack([profile.angles_deg, profile.levels_db]).tolist()


def corners_of(area):
    [[ring]] = area.parts
    return np.unique(ring.rows_deg.round(9), axis=0).tolist()


@every_form
@pytest.mark.parametrize(
    "text",
    [
        f"Theta [deg]|Realized Gain [dBi] // {GAINS}",
        f"Off-axis angle φ (°)|G(φ) (dBi) // {GAINS}",
        f"Figure 2: Gain against angle // Angle|Gain // deg|dBi // {GAINS} // Note 1: gain in dBi",
        f"Angle par rapport à l'axe (°)|Gain d'émission (dBi) // {GAINS}",
        f"Gain maximal (dBi)|30 // Écart angulaire (°)|Affaiblissement (dB) // {LOSSES}",
        f"Ángulo con respecto al eje (°)|Ganancia de transmisión (dBi) // {GAINS}",
        f"Угол отклонения от оси, град.|КУ передающей антенны, дБи // {GAINS}",
    ],
)
def test_a_pattern(form, text):
    assert profile_rows(read_without_warning(PATTERN, form(text))) == typed(GAINS)


@every_form
@pytest.mark.parametrize(
    "header",
    [
        "Table 21-4 pfd limits // El (deg)|Max PFD (dBW/m^2)",
        "Angle of arrival above the horizontal plane|pfd at the Earth's surface (dB(W/m²))",
        "Angle d'incidence (°)|Densité surfacique de puissance dans 4 kHz (dBW/m²)",
        "Ángulo de incidencia (°)|Densidad de flujo de potencia máxima (dBW/m2)",
        "Угол прихода, град|Предел ППМ, дБВт/м2 в полосе 4 кГц",
    ],
)
def test_a_mask(form, header):
    assert profile_rows(read_without_warning(MASK, form(f"{header} // {LIMITS}"))) == typed(LIMITS)


@every_form
@pytest.mark.parametrize(
    "text",
    [
        f"Table 4: Longitude and latitude of the points // long_dec|lat_dec // {CORNERS}",
        f"Earth station|Earth station latitude|Earth station longitude // {NUMBERED_LAT_LON}",
        f"Punto de prueba|Latitud|Longitud // {NUMBERED_LAT_LON}",
        f"Контрольная точка|Географическая широта|Географическая долгота // {NUMBERED_LAT_LON}",
        f"Точка|Ш|Д // {NUMBERED_LAT_LON}",
        f"Точка|B|L // {NUMBERED_LAT_LON}",
        f"Точка|с.ш.|в.д. // {NUMBERED_LAT_LON}",
        "Our table // Longitude|2.5|10|10 // N/S|N|N|N // Latitude|40|40.5|50",
        f"Annex 3 of filing 2026-117 // No.|Lat|Lon // {NUMBERED_LAT_LON} // Source: the operator",
        "400000N|0023000E // 403000N|0100000E // 500000N|0100000E",
        "4000N|00230E // 4030N|01000E // 5000N|01000E",
        "Lat|Lon // N 40 00.0|E 002 30.0 // N 40 30.0|E 010 00.0 // N 50 00.0|E 010 00.0",
    ],
)
def test_an_outline(form, text):
    assert corners_of(read_without_warning(AREA, form(text))) == typed(CORNERS)


def test_a_compass_letter_between_the_degrees_and_the_minutes_is_no_exponent():
    rows = [["002E3000", "40N0000"], ["010E0000", "40N3000"], ["010E00", "50N00"]]
    assert corners_of(read_without_warning(AREA, rows)) == typed(CORNERS)
    assert udfs.ORB_NUMBER("075W3036", "deg") == pytest.approx(-75.51)
    assert_refused(udfs.ORB_NUMBER("0133E", "deg"), "#VALUE!", "packed degrees and minutes")


@every_form
@pytest.mark.parametrize(
    "text",
    [
        "North|50 // South|40 // East|10 // West|2.5",
        "Name|West (°E)|East (°E)|South (°N)|North (°N) // Europe|2.5|10|40|50",
        "Западная граница|Восточная граница|Южная граница|Северная граница // 2.5|10|40|50",
    ],
)
def test_a_box(form, text):
    exact_sr = np.radians(7.5) * (np.sin(np.radians(50)) - np.sin(np.radians(40)))
    assert read_without_warning(AREA, form(text)).area_sr == pytest.approx(exact_sr, rel=1e-5)


@every_form
@pytest.mark.parametrize(
    "text",
    [
        "No.|Administration|Symbol // 1|France|F // 2|Germany|D // 3|Italy|I",
        "France, Germany and Italy",
        "France, Germany, and Italy",
        "France (F) // Germany (D) // Italy (I)",
        "1. France // 2. Germany // 3. Italy",
        "France // Germany // Italy // Total|3",
        "Symbole // F // D // I",
        "Administración // F // D // I",
        "№|Обозначение администрации // 1|F // 2|D // 3|I",
    ],
)
def test_a_list_of_countries(form, text):
    assert read_without_warning(AREA, form(text)).area_sr == AREA.read("F; D; I", {}).area_sr


def test_a_name_is_not_split_if_it_is_known_whole_or_if_its_symbol_is_another():
    assert udfs.AREA_SIZE("Trinidad and Tobago") == udfs.AREA_SIZE("TRD")
    assert_refused(udfs.AREA_SIZE("France (D)"), "#VALUE!", '"France (D)"')
    assert_refused(udfs.AREA_SIZE("France and Narnia"), "#VALUE!", "Narnia")


@pytest.mark.parametrize("text", ["S/D", "ID"])
def test_an_abbreviation_is_neither_split_into_countries_nor_dropped_as_a_header(text):
    assert_refused(udfs.AREA_SIZE(column(["F", text])), "#VALUE!", f'"{text}"')


@every_form
@pytest.mark.parametrize("header", ["Point|Country", "№|Территория", "ID|Name"])
def test_boundaries_are_named_by_their_names_and_not_by_the_numbers_of_their_points(form, header):
    text = f"{header}|Lon|Lat // 1|Atlantis|2|40 // 2|Atlantis|10|40 // 3|Atlantis|10|50"
    boundaries = read_without_warning(tables.boundaries("t", ""), form(text))
    assert [territory.name for territory in boundaries.territories] == ["Atlantis"]


@every_form
@pytest.mark.parametrize(
    "text",
    [
        "Parameter|Value // Altitude (km)|1414 // Inclination|52 // Planes|2 // "
        "Satellites per plane|2 // Phasing (deg)|7.5",
        "Table 1: Orbital parameters // Shell|Shell altitude|Inclination|Planes|Satellites/plane|"
        f"Phase offset between adjacent planes (°) // 1|{SHELL}",
        "Altitude|Inclination|Planes per shell|Satellites per shell|Phasing (°) // 1414|52|2|4|7.5",
        "Altitude|Inclinaison|Nombre de plans orbitaux|Satellites par plan|"
        f"Déphasage entre plans (°)|Angle entre plans (°) // {SHELL}|180",
        "Altura|Inclinación|Número de planos orbitales|Satélites por plano|Desfase entre planos (°)"
        f" // {SHELL}",
        "Высота круговой орбиты, км|Наклонение|Число плоскостей|Количество КА в плоскости|"
        f"Фазовый сдвиг между плоскостями, град // {SHELL}",
    ],
)
def test_a_shell(form, text):
    places = (0, 0), (0, 180), (180, 7.5), (180, 187.5)
    expected = tuple((1414, 1414, 52, node, 0, anomaly) for node, anomaly in places)
    assert read_without_warning(SATELLITES, form(text)).rows == expected


@every_form
@pytest.mark.parametrize(
    ("header", "right", "wrong"),
    [
        # At 1200 km, 2π·√(7578³ / 398 600) is 6565 s.
        ("Orbital period (min)", 109.4, 115),
        ("Période (h)", 1.82, 12),
        ("Период обращения, с", 6565, 109.4),
        ("Slot", 1, 40),
    ],
)
def test_a_column_that_adds_nothing_is_no_warning(form, header, right, wrong):
    satellites = read_without_warning(SATELLITES, form(TWO_ORBITS.format(header, right, right)))
    same, warnings = read(SATELLITES, form(TWO_ORBITS.format(header, right, wrong)))
    assert satellites.rows == same.rows == ((1200, 1200, 88, 0, 0, 0), (1200, 1200, 88, 15, 0, 20))
    assert f'"{header}" was ignored' in warnings


@pytest.mark.parametrize(
    ("header", "right", "wrong"), [("Eccentricity", 0.1, 0.11), ("Semi-major axis", 10_000, 3622)]
)
def test_an_element_beside_the_altitudes_is_a_warning_only_if_it_disagrees(header, right, wrong):
    text = f"Apogee|Perigee|i|RAAN|AoP|M|{header} // 4622|2622|63|0|270|0|"
    assert read(SATELLITES, typed(f"{text}{right}"))[1] == ""
    assert "was ignored" in read(SATELLITES, typed(f"{text}{wrong}"))[1]


@pytest.mark.parametrize("separator", "\t;,")
def test_tle_lines_may_be_the_fields_of_a_csv_file(separator):
    lines = [separator.join(["Name", "Line 1", "Line 2"]), separator.join(["ISS", *TLE])]
    [row] = udfs.ORBIT_LIST(column(lines))
    assert row[2:] == [51.6416, 247.4627, 130.536, 325.0288]


@every_form
@pytest.mark.parametrize(
    "header",
    [
        "Name|Orbital location|Earth station antenna diameter (m)|System noise temperature (K)",
        "Nom|Longitude nominale|Diamètre de l'antenne de la station terrienne (m)|"
        "Température de bruit du système (K)",
        "Red|Ubicación orbital|Diámetro de antena (m)|Temperatura de ruido del sistema (K)",
        "Спутниковая сеть|Точка стояния|Диаметр антенны ЗС, м|Шумовая температура системы, К",
    ],
)
def test_a_list_of_networks(form, header):
    entries = read_without_warning(
        NETWORKS, form(f"{header} // A|13.5° E|1.2|150 // B|03000W|2|90")
    )
    networks = [entry[:4] for entry in entries if entry]
    assert networks == [(13.5, None, 1.2, 150), (-30, None, 2, 90)]


@every_form
@pytest.mark.parametrize(
    ("argument", "text", "warning"),
    [
        (AREA, "2.5|10|40|50", "For a box"),
        (AREA, "Lon from|Lat from|Lon to|Lat to // 2.5|40|10|50", "For a box"),
        (AREA, "Point|Longitude|Latitude // SW|2.5|40 // NE|10|50", "For a box"),
        (AREA, f"Southern hemisphere // Lon|Lat // {CORNERS}", "read with N positive"),
        (SATELLITES, "Altitude|i|RAAN|M // 1200|87.9|15500|20", "lost decimal sign"),
        (PATTERN, f"Table 3: gain of 2 beams // Angle|Gain // {GAINS}", "If it gives a value"),
        (NETWORKS, "A|13.5|11.7 // B|-30|12.5", "add a header"),
        (NETWORKS, "1|A|F|13.5 // 2|B|D|-30", "add a header"),
        (NETWORKS, "Name|Longitude // A|13 // Western hemisphere // B|30", "read with E positive"),
        (NETWORKS, "Name|Longitude|Satellite antenna diameter (m) // A|13|2", "was ignored"),
        (NETWORKS, "Name|Longitude|Satellite noise temperature (K) // A|13|600", "was ignored"),
        (NETWORKS, "Name|Earth station longitude // A|13", "not fully understood"),
        (NETWORKS, "Name|Longitude // A|13 // West // B|30", "read with E positive"),
        (NETWORKS, "Name|Longitude|Band // A|13|Ku // B|30|Ka", "Give each band"),
        (NETWORKS, "Name|Longitude|Envelope // A|13|S.580-6", 'head it "Pattern"'),
        (NETWORKS, "Name|Position (°O) // A|13", "German Ost"),
        (AREA, "Point|Latitude|Longitude // From|40|2.5 // To|50|10", "For a box"),
        (AREA, f"Lon|Lat // {CORNERS} // Malta", "either countries or coordinates"),
        (AREA, "West|East|South|North // 0|20|30.5|50 // 5|10|35|40", "not taken as a hole"),
        (PATTERN, "Angle|Gain // 0|0 // 10|-3.5 // 60|-35", "reach 0 dB"),
        (PATTERN, "Normalised pattern // Angle|Gain (dBi) // 0|0 // 60|-3.5", "Relative gain"),
        (PATTERN, "Angle|Gain // 0|1 // 10|0.5 // 60|0.01", "as ratios do"),
        (PATTERN, "Angle|Gain (abs) // 0|40 // 20|1.5", "not fully understood"),
        (MASK, f"Angle|pfd // {LIMITS} // Angle is measured from nadir", "read as the elevation"),
        (NETWORKS, "Name|Longitude|Remarks // A|13|60 cm dishes", "Diameter (m)"),
        (NETWORKS, "Name|Longitude|Direction // A|13|Uplink // A|13|Downlink", "as a downlink"),
        (SATELLITES, TWO_ORBITS.format("Status", "Active", "Spare"), '"Status" was ignored'),
        (SATELLITES, TWO_ORBITS.format("Option", "A", "B"), '"Option" was ignored'),
        (AREA, "Latitude|40|50.5 // Longitude|2.5|10", "For a box"),
        (AREA, f"All coordinates are South // Lon|Lat // {CORNERS}", "read with N positive"),
        (AREA, "Lon|Lat // 70 W|10.5 // 60|10 // 60|20", "no letter were taken as E"),
        (AREA, f"Lon|Lat // {CORNERS} // Centre // 7|44", "starts a new part"),
        (AREA, f"Lon|Lat // {CORNERS} // Beam peak: // 7|44", "starts a new part"),
        (SATELLITES, f"{SHELL_HEADER}|Type // {SHELL}|Walker Star", "Plane spacing"),
        (SATELLITES, f"Constellation en étoile // {SHELL_HEADER} // {SHELL}", "Plane spacing"),
        (SATELLITES, TWO_ORBITS.format("Satellite", "1-6", "7-12"), "ranges of numbers"),
        (SATELLITES, TWO_ORBITS.format("Plane", "1", "2–8"), "ranges of numbers"),
        (SATELLITES, TWO_ORBITS.format("Name", "A (6 satellites)", "B"), '"Name" was ignored'),
        (
            PATTERN,
            "Beam|Angle|Gain // Tx|0|30 // Tx|60|0.5 // Rx|1|28 // Rx|50|2",
            "several curves",
        ),
        (PATTERN, "Angle|Gain // 0|-0.1 // 60|-35 // Relative to the peak", "Relative gain"),
        (MASK, f"Elevation|pfd (dB(W/m²/MHz)) // {LIMITS}", "not converted to 4 kHz"),
        (MASK, f"Elevation|pfd // {LIMITS} // Note: in any 40 kHz", "not converted to 4 kHz"),
    ],
)
def test_a_table_that_may_mean_something_else_is_a_warning(form, argument, text, warning):
    assert warning in read(argument, form(text))[1]


@pytest.mark.parametrize(
    "text",
    [
        "Western hemisphere // Lon|Lat // -70|10 // -60|10 // -60|20",
        f"Latitude and longitude of South Sudan // Lon|Lat // {CORNERS}",
        "Lon|Lat|Lon|Lat // 2.5|40|10|50 // 10|40.5|2.5|50",
        "Point|Lon|Lat // A|2.5|40 // B|10|50",
        f"Service area in West Africa // Lon|Lat // {CORNERS}",
        f"France // Lon|Lat // {CORNERS}",
        "Lon|Lat // 70 W|10 // -60|10 // 6|20",
    ],
)
def test_a_table_that_only_resembles_a_doubtful_one_is_no_warning(text):
    assert read(AREA, typed(text))[1] == ""


def test_a_total_in_a_line_of_text_may_have_more_fields_than_the_header():
    area, warnings = read(AREA, as_lines(f"Lon|Lat // {CORNERS} // Centre|6|45", ","))
    assert corners_of(area) == typed(CORNERS)
    assert "ignored as a total" in warnings


@every_form
@pytest.mark.parametrize(
    ("argument", "text", "cause"),
    [
        (AREA, "Lon|Lat // 431250|4428000 // 584000|4483000", "or metres"),
        (AREA, "Longitude from|Longitude to|Latitude from|Latitude to // 2|10|40|50", "For a box"),
        (MASK, f"Off-nadir angle|pfd // {LIMITS}", 'no elevation among "Off-nadir angle":'),
        (PATTERN, "Angle|Side lobe level (dB) // 0|0 // 60|-29.5", "levels that end at 0"),
        (SATELLITES, f"Altitude|i|Planes|Sats/plane|In-plane phasing // {SHELL}", "In-plane phas"),
        (SATELLITES, "Altitude|i|LTAN|M // 700|98|10:30|0", 'no RAAN among "LTAN":'),
        (SATELLITES, " // ".join("|".join(line.split()) for line in TLE), "with all its spaces"),
    ],
)
def test_a_refusal_names_the_real_cause(form, argument, text, cause):
    with pytest.raises(Refusal, match=cause):
        argument.reading(form(text))


def test_a_column_of_names_is_not_taken_as_a_coordinate_by_its_position():
    rows = typed("Point|Coordinates // A|40°N 2°E // B|41°N 10°E // C|50°N 10°E")
    assert_refused(udfs.AREA_SIZE(rows), "#VALUE!", 'no longitude among "Point"')


@pytest.mark.parametrize(
    ("argument", "cells"),
    [
        (AREA, [55.7, 56.8, 57.6]),
        (AREA, ["lon,lat", 55.7, 56.8]),
        (AREA, [55.7, "56,-8", "57.5,6"]),
        (PATTERN, [0.3, 60.1]),
        (PATTERN, ["angle,gain", 0.3, 10.27, 60, "180,-10"]),
        (MASK, [0.0, "25,-144"]),
    ],
)
@pytest.mark.parametrize("blank_columns", [0, 3])
def test_lines_that_a_decimal_comma_has_joined_into_numbers_are_refused(
    argument, cells, blank_columns
):
    with pytest.raises(Refusal, match=r"comma as a decimal sign.*semicolon"):
        argument.reading([[cell, *[None] * blank_columns] for cell in cells])


def test_two_numbers_in_a_column_are_one_point_with_a_warning_about_decimal_commas():
    area, warnings = read(AREA, column([55.7, 56.8]))
    assert np.unique(area.lines[0], axis=0).tolist() == [[55.7, 56.8]]
    assert "semicolon" in warnings


@pytest.mark.parametrize(
    ("argument", "text"),
    [
        (SATELLITES, TWO_ORBITS.format("Satellite", "1-1", "1-2")),
        (SATELLITES, TWO_ORBITS.format("Name", "Plane 1 Satellite 1", "Plane 2 Satellite 1")),
        (SATELLITES, TWO_ORBITS.format("Status", "Active", "Active")),
        (MASK, f"Angle above the horizon|pfd // {LIMITS}"),
        (AREA, "left|top|right|bottom // 0|50|20|30"),
        (SATELLITES, f"Starlink // {SHELL_HEADER} // {SHELL}"),
        (PATTERN, "Lobe|Angle|Gain // Main|0|30 // Main|2|27 // Side|9|10 // Side|60|0.5"),
        (MASK, f"Band 2025-2110 MHz // Elevation|pfd in 4 kHz // {LIMITS}"),
    ],
)
def test_an_ordinary_label_or_title_is_no_warning(argument, text):
    assert read(argument, typed(text))[1] == ""


@pytest.mark.parametrize(
    "text",
    [
        "Name|Longitude // A|89 W.L. // B|110.5 E.L.",
        "Name|Longitude // A|西经89° // B|东经110.5°",
        "Name|Longitud (O) // A|89 // B|110.5 E",
        "Name|Longitude|Hemisferio // A|89|Oeste // B|110.5|Este",
        "Call sign|Name|Longitude // KA-1|A|-89 // KB-2|B|110.5",
    ],
)
def test_longitudes_as_national_registers_write_them(text):
    entries = read_without_warning(NETWORKS, typed(text))
    assert [entry[0] for entry in entries if entry] == [-89, 110.5]


def test_a_subheading_is_not_joined_to_the_header_and_one_among_the_records_is_named():
    table = f"Angle (deg)|Gain (dBi) // Co-polar // {GAINS}"
    assert profile_rows(read_without_warning(PATTERN, typed(table))) == typed(GAINS)
    with pytest.raises(Refusal, match=r'row 6 \("Cross-polar"\) has no number'):
        PATTERN.reading(typed(f"{table} // Cross-polar // {LOSSES}"))


def test_an_angle_from_the_horizon_is_not_the_off_nadir_angle():
    with pytest.raises(Refusal, match="no off-nadir angle"):
        PATTERN.reading(typed(f"Angle from horizon (deg)|Gain (dBi) // {GAINS}"))


def test_groups_of_columns_with_their_own_titles_are_not_joined_silently():
    text = "Zone A||Zone B // Lon|Lat|Lon|Lat // 0|0|10|10 // 5|0|15|10 // 5|5|15|15"
    assert "separate tables" in read(AREA, typed(text))[1]


@pytest.mark.parametrize(
    ("name", "symbol"),
    [
        ("Germany (Federal Republic of)", "D"),
        ("Saudi Arabia (Kingdom of)", "ARS"),
        ("China (People's Republic of)", "CHN"),
        ("Sudan (Republic of the)", "SDN"),
        ("Congo (Democratic Republic of the)", "COD"),
    ],
)
def test_the_official_name_of_a_state_is_that_state(name, symbol):
    assert read_without_warning(AREA, name).area_sr == AREA.reading(symbol).value.area_sr


def test_a_title_that_may_mean_another_state_is_refused():
    with pytest.raises(Refusal, match="not an ITU symbol"):
        AREA.reading("China (Republic of)")


def test_a_space_in_a_name_is_no_separator_where_commas_split_the_header():
    lines = as_lines("Name|Adm|Longitude // A-1|F|-76.5 // DEMO 2|E|13.25", ", ")
    assert [entry[0] for entry in read_without_warning(NETWORKS, lines) if entry] == [-76.5, 13.25]
