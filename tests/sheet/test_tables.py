"""Tables, in the layouts that people have."""

import datetime

import numpy as np
import pytest

from orbstat_xl import udfs
from orbstat_xl.sheet.reading.areas.coordinates import read_named_outlines, read_shapes
from orbstat_xl.sheet.reading.grid import to_grid
from orbstat_xl.sheet.reading.messages import warning_lines
from orbstat_xl.sheet.reading.profiles import read_mask, read_pattern
from tests.sheet.typed import turned, typed
from tests.support import assert_refused, column
from tests.validation.s1713 import FOOTPRINT, TABLE_4


def angle(footprint):
    return udfs.MINSEP_GSO(35800, 35800, 63.4, -43, 8, 135, "angle", footprint)


def read(reader, rows):
    """The value that a reader gives, and its warnings."""
    reading = reader("t", to_grid("t", typed(rows) if isinstance(rows, str) else rows, 999))
    return reading.value, "\n".join(warning_lines(reading.messages))


BLANK = [None, None]
THIRDS = [
    a + b + c for a, b, c in zip(FOOTPRINT[:12], FOOTPRINT[12:24], FOOTPRINT[24:], strict=True)
]
LAYOUTS = {
    "plain": FOOTPRINT,
    "title and header": [["3 dB contour", None], BLANK, ["Longitude", "Latitude"], *FOOTPRINT],
    "a numbered column": [["No.", "lon", "lat"], *([n, *x] for n, x in enumerate(FOOTPRINT))],
    "blank rows": [*FOOTPRINT[:9], BLANK, ["", " "], *FOOTPRINT[9:]],
    "whole columns": FOOTPRINT + [BLANK] * (1_048_576 - len(FOOTPRINT)),
    "transposed": turned(FOOTPRINT),
    "transposed, with labels": turned([["lat", "lon"], *(point[::-1] for point in FOOTPRINT)]),
    "three pairs": THIRDS,
    "three pairs, with headers": [["Longitude", "Latitude"] * 3, *THIRDS],
    "French text": [[str(value).replace(".", ",") for value in point] for point in FOOTPRINT],
    "a file in one cell": "lat;lon\r\n" + "\r\n".join(f"{y};{x}" for x, y in FOOTPRINT),
}


@pytest.mark.parametrize("layout", LAYOUTS)
def test_every_layout_gives_table_4(layout):
    assert angle(LAYOUTS[layout]) == pytest.approx(TABLE_4["true_minimum"], abs=0.005)


def test_hemispheres_in_their_own_columns_place_an_area_over_america():
    area = typed("Long|E/W|Lat|N/S // 125|W|49|N // 67|W|49|N // 67|W|25|N // 125|W|25|N")
    assert udfs.IN_AFFECTED(40, -100, area, 780) is True
    assert udfs.ORB_CHECK("IN_AFFECTED", 40, -100, area, 780) == "OK"


@pytest.mark.parametrize(
    "rows",
    [
        "Long|E/W|Lat|N/S // 10.75|W|40.5|S",
        "N/S|Lat|E/W|Long // South|40.5|West|10.75",
        "Longitude|E/O|Latitude|N/S // 10,75|O|40,5|S",
        "40.5|S|10.75|W",
        "40°30'S 10°45'W",
        "(-10.75, -40.5)",
        "Lon deg|min|Lat deg|min // -10|45|-40|30",
        "Lon deg|Lat deg|Lon min|Lat min // -10|-40|45|30",
        "Longitude||||Latitude // D|M|S|H|D|M|S|H // 10|45|0|W|40|30|0|S",
        """Lon (°W)|Lon (')|Lon (")|Lat (°S)|Lat (')|Lat (") // 10|45|0|40|30|0""",
        "long_deg|long_ew|long_min|long_sec|lat_deg|lat_ns|lat_min|lat_sec // 10|W|45|0|40|S|30|0",
        "Lon|Lat // (°W)|(°S) // 10.75|40.5",
        "Lon (west positive)|Lat (N+, S−) // 10.75|-40.5",
        "Longitude (+E/-W)|Latitude (-S) // -10.75|-40.5",
        "Lon (arcmin)|Lat (gon) // -645|-45",
        "Latitud Sur|Longitud Oeste // 40.5|10.75",
        "Latitude (°S)|Longitude (°O) // 40.5|10.75",
        "Широта, ю.ш.|Долгота, з.д. // 40.5|10.75",
        "南纬|西经 // 40.5|10.75",
        "خط العرض|خط الطول // -40.5|-10.75",
        "Долгота|Широта // 10,75° з.д.|40,5° ю.ш.",
        "No.|Name|Lat|Lon // 1|Cape|-40.5|-10.75 // Source: a filing",
    ],
)
def test_a_point_however_it_is_headed(rows):
    [shape], notes = read(read_shapes, rows)
    assert (shape.rows_deg.tolist(), notes) == ([[-10.75, -40.5]], "")


def test_degrees_minutes_and_seconds():
    [shape], _ = read(read_shapes, "Lon deg|min|Lat deg|min|sec // 10|45|40|50|36 // 0|-30|1|0|0")
    assert shape.rows_deg == pytest.approx(np.array([[10.75, 40 + 50 / 60 + 0.01], [-0.5, 1]]))


@pytest.mark.parametrize(
    "line", ["{};{}", "{}, {}", "{},{}", "{}\t{}", "{} {}", "{}    {}", '"{}","{}"', "{}|{}"]
)
@pytest.mark.parametrize("header", [False, True])
def test_rows_of_a_text_file_in_one_column(line, header):
    points = [[10.5, 40.2], [-11, 41], [12, 40.125]]
    rows = [["Lat", "Lon"], *(point[::-1] for point in points)] if header else points
    for comma in [False] if line == "{},{}" else [False, True]:
        lines = [line.format(*row) for row in rows]
        cells = column(["Our area", *(x.replace(".", ",") if comma else x for x in lines)])
        assert read(read_shapes, cells)[0][0].rows_deg.tolist() == points


ISLANDS = [[[0, 0], [1, 0], [1, 1]], [[5, 5], [6, 5], [6, 6]]]


@pytest.mark.parametrize(
    "rows",
    [
        "A|0|0 // A|1|0 // A|1|1 // B|5|5 // B|6|5 // B|6|6",
        "1|0|0 // 1|1|0 // 1|1|1 // 2|5|5 // 2|6|5 // 2|6|6",
        "Beam|Lon|Lat // a|0|0 // a|1|0 // a|1|1 // b|5|5 // b|6|5 // b|6|6",
        "id|x|y // 7|0|0 // 7|1|0 // 7|1|1 // 3|5|5 // 3|6|5 // 3|6|6",
        "Island|Lon|Lat // North|0|0 // |1|0 // |1|1 // South|5|5 // |6|5 // |6|6",
        "Lon|Lat // Corsica // 0|0 // 1|0 // 1|1 // Sardinia // Lon|Lat // 5|5 // 6|5 // 6|6",
        "0|0 // 1|0 // 1|1 // 0|0 // 5|5 // 6|5 // 6|6 // 5|5",
    ],
)
def test_the_parts_of_an_area(rows):
    assert [each.rows_deg[:3].tolist() for each in read(read_shapes, rows)[0]] == ISLANDS


def test_named_outlines_end_at_a_new_name_or_a_blank_row():
    rows = "Pays|Lat|Lon // A|0|0 // A|0|1 // | // A|5|5 // |5|6 // B|6|6"
    shapes, _ = read(read_named_outlines, rows)
    assert [(each.label, len(each.places)) for each in shapes] == [("A", 2), ("A", 2), ("B", 1)]


@pytest.mark.parametrize(
    "rows",
    [
        "North|South|East|West // 49|25|-67|-125",
        "Ouest|-125 // Est|-67 // Sud|25 // Nord|49",
        "Lon min|Lon max|Lat min|Lat max // -125|-67|25|49",
        "West (°W)|East (°W)|South (°N)|North (°N) // 125|67|25|49",
        "west,east,south,north // -125,-67,25,49",
    ],
)
def test_a_box(rows):
    [shape], notes = read(read_shapes, rows)
    assert (shape.kind, shape.rows_deg.tolist(), notes) == ("box", [[-125, -67, 25, 49]], "")


@pytest.mark.parametrize("top", ["Ground track", "Track lon|Track lat", "Трасса // Lon|Lat"])
def test_a_track_is_called_so(top):
    assert read(read_shapes, f"{top} // 0|0 // 1|0 // 1|1")[0][0].kind == "track"


@pytest.mark.parametrize(
    "rows",
    [
        "Peak gain|30|dBi // Angle|Attenuation (dB) // 0|0 // 60|10 // 180|30",
        "Beam 2, peak gain 30 dBi // Angle|Gain (dBc) // 0|0 // 60|-10 // 180|-30",
        "Angle|Relative gain||Peak gain (dBi) // 0|0||30 // 60|-10 // 180|-30",
        "Angle|Gain|Gmax // |(dB rel. peak) // 0|0|30 // 60|-10|30 // 180|-30|30",
        "Angle hors axe|Affaiblissement // 0|0 // 60|10 // 180|30 // Gain de crête|30",
        "Normalised pattern // Gmax = 27.85 dBd // 0|0 // 60|-10 // 180|-30",
        "Peak gain,30 // angle,attenuation // 0,0 // 60,10 // 180,30",
        "Off-axis angle φ (°)|Gain (dBd) // 0|27.85 // 60|17.85 // 180|-2.15",
        "Phi|Max gain|Cross-polar gain // 0|30|0 // 60|20|-5 // 180|0|-9",
        "0 30; 60 20; 180 0",
        "Angle (rad)|Co-polar // 0|30 // 1.04719755|20 // 3.1416|0",
        "Gmax|30 // Angle|dB below peak // 0|0 // 60|10 // 180|30",
        "dBi|deg // 30|0 // 20|60 // 0|180",
        "Theta|Phi|Gain // 0|0|30 // 0|90|30 // 60|0|20 // 60|90|3 // 180|0|-5 // 180|90|0",
        "Angle|Gain // -180|0 // -60|20 // 0|30 // 60|19 // 180|-1",
    ],
)
def test_a_pattern_however_it_is_given(rows):
    pattern, _ = read(read_pattern, rows)
    assert pattern.at(np.array([0, 30, 60, 180])) == pytest.approx([30, 25, 20, 0])


def test_an_envelope_keeps_a_step_and_covers_cuts_on_different_angles():
    rows = "θ|φ|G // 0|0|9 // 50|0|9 // 50|0|0 // 180|0|0 // 0|90|1 // 100|90|5 // 180|90|-9"
    pattern, notes = read(read_pattern, rows)
    assert pattern.at(np.array([49.0, 50, 75, 100])) == pytest.approx([9, 9, 4, 5])
    assert 'envelope over "φ"' in notes


def test_a_mask_in_milliwatts():
    mask, _ = read(read_mask, "Angle of arrival δ|pfd (dBm/m² in 4 kHz) // 0|-124 // 90|-114")
    assert mask.levels_db.tolist() == [-154, -144]


@pytest.mark.parametrize(
    ("rows", "fragment"),
    [
        ("Lon|Lat|Height (m) // 1|2|3", 'not used: in area, column "Height (m)" was ignored'),
        ("Lon|Lon error|Lat|Status // 1|2|3|old", 'column "Lon error" was ignored'),
        ("N|Lon|Lat // 4|0|0 // 4|1|0 // 4|1|1", 'column "N" was ignored'),
        ("Lon|Lat|Unit // 0|0|rad // 1|0|rad // 1|1|rad", 'column "Unit" was ignored'),
        ("Altitude|780 // Lon|Lat // 1|2", '"Altitude 780" (row 1) was ignored'),
        ("Name|Lon|Lat // a|0|0 // b|1|0 // c|1|1 // Total|2|1", "was ignored as a total"),
        ("Lon (rad)|Lat // 1|1", 'column "Lat" names no unit, and was taken as deg'),
        ("Service area|Version 2 // 1|2", "was taken as the longitude"),
        ("Foo|Bar // 1|2", 'column "Foo" was taken as the longitude'),
        ("Gateway longitude|Lat // 1|2", "was taken as the longitude"),
        ("Longitude||Latitude // 10|45|40|50", "column 2 was taken as minutes"),
        ("Lon|Lat|Flag // 1|2|S", "was taken as the hemisphere of the latitude"),
        ("0|0 // 1|0 // 1|1 // | // 5|5 // 6|5 // 6|6", "gap at row 5 were joined"),
        ("0.5|1.5|2.5 // 0|4|0", "the rows were taken as longitude, latitude"),
        ("All in radians // Lon|Lat // 1|1", "state any other unit in its header"),
        ("West is positive // Lon|Lat // 1|1", 'write "°W" in its header'),
        ("Latitude, longitude // 1|2 // 3|4 // 5|0", "were read as longitude, latitude"),
        ("Lon|Lat // (as filed)|(approx.) // 1|2", "has no number, and was ignored"),
    ],
)
def test_orb_check_names_each_guess_and_all_that_is_not_used(rows, fragment):
    assert fragment in udfs.ORB_CHECK("IN_AFFECTED", 0, 0, typed(rows), 780)


@pytest.mark.parametrize(
    ("rows", "code", "fragment"),
    [
        ("lon|lat // 0|0 // 70| // 1|1", "#VALUE!", "row 3"),
        ("0|0 // 70|north", "#VALUE!", "row 2"),
        ("0|0 // 1|1 // 2|0 // n/a|n/a", "#VALUE!", "row 4"),
        ("0|0 // 70|#REF!", "#REF!", "row 2"),
        ("10|135 // 20|140 // 15|150", "#NUM!", "swapped"),
        ("1|0|0 // 2|1|0 // 3|1|1", "#VALUE!", "3 filled columns"),
        ("lon|lat", "#VALUE!", "no numbers"),
        ("10|45|40|50 // 11|0|41|0 // 15|3|4|5", "#VALUE!", "degrees and minutes"),
        ("10,5,40,2 // 17,1,41,1 // 12,3,40,70", "#VALUE!", "more numbers than the table"),
        ("10,40 // 11,41", "#VALUE!", "more than one way"),
        ("Lon|Lat|Lat // 1|2|3", "#VALUE!", "both give the latitude"),
        ("Lon|Lon|Lat|Lat // 10|45|40|50", "#VALUE!", "both give the l"),
        ("Lon|Colatitude // 1|2", "#VALUE!", '"Colatitude"'),
        ("Lon (0.01°)|Lat (0.01°) // 1|2", "#VALUE!", '"Lon (0.01°)"'),
        ("X (m)|Y (m) // 1|2", "#VALUE!", "convert to deg"),
        ("Lon (DD.MM)|Lat (DMS) // 10.45|40.5", "#VALUE!", "convert to deg"),
        ("Lon (DMS)|Lat (DMS) // 10.45|40.5", "#VALUE!", "packed"),
        ("Lon (°W)|Lat // -10|1", "#VALUE!", "both a sign and a direction"),
        ("Lon|E/W|Lat // -10|W|1", "#VALUE!", "both a sign and a direction"),
        ("Lon|E/W|Lat // 10|W|1 // 11||1", "#VALUE!", "row 3 of area needs E or W"),
        ("Lon|E/W|Lat // 10|-1|1", "#VALUE!", "needs E or W"),
        ("Lon||Lat // 10|O|1", "#VALUE!", "may be east or west"),
        ("Lon|Lat|m // 10|40|50", "#VALUE!", "may hold minutes"),
        ("Sign|Lon|Lat // -|10|1", "#VALUE!", "holds signs"),
        ("Lon|min|Lat|min // 10|75|1|0", "#NUM!", "minutes of longitude in row 2"),
        ("Lon|min|Lat|min // 10.5|30|1|0", "#VALUE!", "follows a number with decimals"),
        ("Lon|Lat // 0|0 // Lat|Lon // 1|2", "#VALUE!", "row 3 is a second header"),
        ("0|0 // Lon|Lat // 1|2", "#VALUE!", "above the header"),
    ],
)
def test_a_doubtful_area_is_refused(rows, code, fragment):
    assert_refused(udfs.IN_AFFECTED(0, 0, typed(rows), 780), code, fragment)


@pytest.mark.parametrize(
    ("rows", "code", "fragment"),
    [
        ("Angle|Attenuation (dB) // 0|0 // 60|10 // 180|30", "#VALUE!", "needs the peak gain"),
        ("Angle|Relative gain // 0|0 // 180|-30", "#VALUE!", "needs the peak gain"),
        ("Angle|Level (dBc) // 0|0 // 180|-30", "#VALUE!", "needs the peak gain"),
        ("Gmax|9 // Angle|Attenuation // 0|0 // 180|-30", "#NUM!", "row 4"),
        ("Gmax|9 // Peak gain|8 // Angle|Attenuation // 0|0", "#VALUE!", "8 and 9"),
        ("Angle|Gain (linear) // 0|1 // 180|0.1", "#VALUE!", "convert to dBi"),
        ("Angle|Foo // 0|0 // 180|30", "#VALUE!", "end at 0"),
        ("f|Angle|Gain // 6|0|9 // 6|180|0 // 7|0|8 // 7|180|1", "#VALUE!", "several patterns"),
        ("Angle|EIRP // 0|1 // 180|0", "#VALUE!", '"EIRP"'),
        ("Elevation|Gain // 0|1 // 90|0", "#VALUE!", '"Elevation"'),
        ("0|1 // 180|0 // Second beam // 0|5 // 180|0", "#VALUE!", "row 3"),
    ],
)
def test_a_doubtful_pattern_is_refused(rows, code, fragment):
    assert_refused(udfs.PFD_AT(1414, 52, 1, 1, 0, 0, typed(rows), 0, 0, 0), code, fragment)


def test_a_table_over_its_limit_is_refused():
    rows = [[n / 1000, 0] for n in range(20_300)]
    assert_refused(udfs.PFD_AT(1414, 52, 1, 1, 0, 0, rows, 0, 0, 0), "#NUM!", "20000 rows")


@pytest.mark.parametrize(
    "three", ["3:00", "-3:00:00", datetime.time(3), datetime.timedelta(hours=3)]
)
def test_a_time_is_that_many_hours(three):
    assert udfs.MINSEP_HEO(35970, 4500, 50, three, "h") == pytest.approx(41.12, abs=0.005)
    assert_refused(udfs.MINSEP_HEO(35970, 4500, 50, three, "deg"), "#VALUE!", "arc_start")
