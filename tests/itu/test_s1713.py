"""S.1713's functions. test_s1713_searches.py holds the searches against brute force."""

import numpy as np
import pytest

from orbstat_xl import udfs
from orbstat_xl.errors import OutOfRange, WrongKind
from orbstat_xl.itu import s1713
from tests.oracles import heo as oracle
from tests.support import assert_refused
from tests.validation import s1713 as tables

ANNEX_1_DEG = 0.001
ANNEX_5_DEG = 0.005


@pytest.mark.parametrize("row", tables.TABLE_2, ids=lambda row: row["system"])
def test_no_published_station_beats_our_minimum(row):
    assert tables.annex_5(row) <= min(row["angle"], tables.angle_at_published_station(row))
    assert tables.annex_5(row) <= tables.annex_5(row, footprint=[[row["es_lon"], row["es_lat"]]])


@pytest.mark.parametrize("row", tables.TABLE_1, ids=lambda row: row["system"])
def test_the_greatest_delta_t_exceeds_that_at_the_least_angle(row):
    assert tables.greatest_delta_t(row) > tables.delta_t_at_least_angle(row)


def test_a_footprint_may_be_given_in_any_form():
    def angle(footprint, shift=0):
        return udfs.MINSEP_GSO(35800, 35800, 63.4, -43 + shift, 8, 135 + shift, "angle", footprint)

    points = tables.FOOTPRINT
    across_180 = [[(lon + 95 + 180) % 360 - 180, lat] for lon, lat in points]
    results = [
        angle(points[::-1]),
        angle([*points, points[0]]),
        angle([*points[:5], points[4], *points[5:]]),
        angle(across_180, 95),
        angle([[lon + 190, lat] for lon, lat in points], 190),
    ]
    assert results == pytest.approx([tables.TABLE_4["true_minimum"]] * 5, abs=ANNEX_5_DEG)


def test_a_footprint_past_the_horizon_on_all_sides_is_a_global_beam():
    row = tables.TABLE_2[0]
    around = [[135 + 86, 0], [135, 86], [135 - 86, 0], [135, -86]]
    assert tables.annex_5(row, footprint=around) == pytest.approx(80.42, abs=ANNEX_5_DEG)


def test_a_self_crossing_footprint_is_refused_by_its_rows():
    bow_tie = [["lon", "lat"], [100, 0], [120, 20], [120, 0], [100, 20]]
    result = udfs.MINSEP_GSO(35800, 35800, 63.4, -43, 8, 135, None, bow_tie)
    assert_refused(result, "#NUM!", "row 2 to row 3", "row 4 to row 5")


def test_an_instant_is_never_below_the_whole_arc():
    orbit = (35800, 35800, 63.4, -43)
    hours = [np.linspace(-4, 4, 81).tolist()]
    [angles] = udfs.MINSEP_GSO_AT(*orbit, hours, 135, "angle", tables.FOOTPRINT)
    least = min(angle for angle in angles if not isinstance(angle, str))
    assert least == pytest.approx(tables.TABLE_4["true_minimum"], abs=0.01)


@pytest.mark.parametrize(
    "arguments",
    [(35786, 35786, 0, 0), (20000, 20000, 180, 30), (50000, 1000, 60, 90), (20000, 900, 4, 10)],
)
def test_a_satellite_in_line_with_the_gso_gives_zero(arguments):
    assert udfs.MINSEP_HEO(*arguments) == pytest.approx(0, abs=1e-6)


def test_a_retrograde_orbit_has_its_apogee_where_stated_and_moves_west():
    place = [udfs.HEO_POSITION(20000, 1000, 120, 30, 0, word) for word in ("lat", "lon")]
    assert place == pytest.approx([60, 30])
    assert udfs.HEO_POSITION(20000, 1000, 120, 30, 0.1, "lon") < 30 - 1.5


def test_orb_check_warns_when_the_arc_holds_a_lesser_angle():
    past_the_equator = (35970, 4500, 50, 130)
    assert udfs.MINSEP_HEO(*past_the_equator) > 1
    assert udfs.MINSEP_HEO(*past_the_equator, "deg", "arc_angle") == pytest.approx(0, abs=1e-6)
    assert "not at the start of the active arc. It is 0.000°" in udfs.ORB_CHECK(
        "MINSEP_HEO", *past_the_equator
    )


def test_orb_check_warns_of_a_satellite_below_the_horizon():
    assert "non-GSO satellite is below" in udfs.ORB_CHECK("SEP_ANGLE", 0, 0, 0, 0, 90, 1000)


@pytest.mark.parametrize("unit", ["h", "km"])
@pytest.mark.parametrize("angle", [0, 35, 120, 180])
def test_the_forms_of_the_arc_agree_with_the_oracle(unit, angle):
    hours = udfs.HEO_ARC(39000, 500, angle, "deg", "h")
    start, apogee = (oracle.satellite(39000, 500, 90, 0, at) for at in (-hours, 0.0))
    expected = {"h": hours, "km": np.linalg.norm(start) - oracle.R}[unit]
    assert start[2] / np.linalg.norm(start) == pytest.approx(np.cos(np.radians(angle)), abs=1e-9)
    assert apogee[2] == pytest.approx(39000 + oracle.R)
    assert udfs.HEO_ARC(39000, 500, angle, "deg", unit) == pytest.approx(expected)
    assert udfs.HEO_ARC(39000, 500, expected, unit, "deg") == pytest.approx(angle, abs=1e-4)


@pytest.mark.parametrize(
    ("arguments", "code", "fragment"),
    [
        ((4500, 35970, 50, 35), "#NUM!", "swapped"),
        ((35970, 4500, 50, 35, "deg", None, 0, 0.7), "#NUM!", "altitudes give 0.5913"),
        ((35970, 4500, 50, 7, "h"), "#NUM!", "perigee is only"),
        ((35970, 4500, 50, 40000, "km"), "#NUM!", "4500 to 35970"),
        ((35800, 35800, 50, 35800, "km"), "#NUM!", "circular"),
        ((35970, 4500, 50, "35°", "h"), "#VALUE!", "must be in h"),
        ((300, 300, 90, 0, "deg", None, 0, None, 30), "#N/A", "No station"),
    ],
)
def test_impossible_orbits_are_refused(arguments, code, fragment):
    assert_refused(udfs.MINSEP_HEO(*arguments), code, fragment)


def test_python_callers_pass_arrays_and_get_exceptions():
    columns = {key: np.array([row[key] for row in tables.TABLE_1]) for key in tables.TABLE_1[0]}
    orbit = s1713.heo_orbit(*tables.orbit(columns), 0, columns["eccentricity"])
    by_angle = columns["arc_unit"] == "deg"
    angles = s1713.min_separation(orbit, columns["start_deg"]).angle_deg
    assert angles[by_angle] == pytest.approx(columns["true_minimum"][by_angle], abs=ANNEX_1_DEG)
    with pytest.raises(OutOfRange, match="inclination_deg is 200"):
        s1713.heo_orbit(1000, 1000, [50, 200])
    with pytest.raises(WrongKind, match="one number"):
        s1713.min_separation_to_gso(s1713.heo_orbit(9000, 9000, 50), [1, 2], 0)
    with pytest.raises(WrongKind, match="one orbit"):
        s1713.min_separation_to_gso(orbit, 1, 0)


@pytest.mark.parametrize("inclination", [0, 50, 90, 120])
@pytest.mark.parametrize("arg_perigee", [0, 90, 135, 180, 250, -90])
def test_any_argument_of_perigee_keeps_the_apogee_at_its_longitude(inclination, arg_perigee):
    orbit, hours = (39000, 500, inclination, -62), np.linspace(-7, 20, 10)
    lat, lon, height = (
        np.ravel(udfs.HEO_POSITION(*orbit, [hours.tolist()], word, None, arg_perigee))
        for word in ("lat", "lon", "altitude")
    )
    expected = oracle.satellite(*orbit, hours, arg_perigee)
    assert oracle.xyz(lat, lon, oracle.R + height[:, None]) == pytest.approx(expected, abs=0.05)
    assert udfs.HEO_POSITION(*orbit, 0, "lon", None, arg_perigee) == pytest.approx(-62)


def test_a_southern_apogee_mirrors_a_northern_one():
    def result(word, *arg_perigee):
        return udfs.MINSEP_HEO(35970, 4500, 50, 35, "deg", word, 0, None, None, *arg_perigee)

    assert result("angle", 90) == pytest.approx(result("angle"))
    assert result("es_lat", 90) == pytest.approx(-result("es_lat"))


@pytest.mark.parametrize(("unit", "start", "end"), [("deg", 10, 35), ("km", 35000, 27200)])
def test_an_uneven_arc_is_worst_at_its_longer_end(unit, start, end):
    def result(word):
        return udfs.MINSEP_HEO(35970, 4500, 50, start, unit, word, 0, None, None, None, end)

    assert result("angle") == pytest.approx(udfs.MINSEP_HEO(35970, 4500, 50, end, unit))
    assert result("hours") == pytest.approx(udfs.HEO_ARC(35970, 4500, end, unit, "h"))


def test_an_arcs_end_is_refused_by_its_own_name():
    assert_refused(udfs.MINSEP_HEO(35970, 4500, 50, 3, "h", arc_end=9), "#NUM!", "arc_end is 9 h")


def test_orb_check_warns_of_a_doubtful_sign():
    blanks = [None] * 5
    assert "arc_end is negative" in udfs.ORB_CHECK("MINSEP_HEO", 9000, 900, 50, 9, *blanks, 270, -5)
    verdict = udfs.ORB_CHECK("MINSEP_GSO", 35970, 4500, 50, 0, 4, 0, *blanks, 2)
    assert "does not include the apogee" in verdict


def test_at_c_band_delta_t_needs_an_antenna_that_covers_it():
    link = 30000, 30000, 63.4, 10, "deg", -21, 4, 8, 100
    assert_refused(udfs.DELTA_T_MAX(*link), "#NUM!", "10.7 to 30", "S580")
    below = udfs.DELTA_T(-21, 30000, 4, -10, 100)
    assert udfs.DELTA_T_MAX(*link, antenna="S.580") == pytest.approx(below)


def test_a_list_keeps_its_rows_and_a_bad_one_spoils_only_itself():
    heo, link = (2000, 2000, 0, -150, 0.1), (-60, 11, 3, 100)
    networks = [
        ["NEAR", "#N/A", "150 W", None],
        [None, "", " ", None],
        ["FAR", "AAA", 30, "n/a"],
        ["LOST", "AAA", "#REF!", None],
        ["OWN BAND", "AAA", -150, 22],
    ]
    found = udfs.SCREEN_GSO(*heo, networks, *link)
    assert [row[2] for row in found] == ["Affected", "", "Not affected", "Not assessed", "Affected"]
    assert found[0][:2] == pytest.approx([0, udfs.DELTA_T_GSO(*heo, -150, *link)], abs=1e-6)
    assert found[2][:4] == ["", "", "Not affected", "No station sees both satellites."]
    assert found[4][4:] == [-150, 22, 3, 100, "S1428", -150]
    assert_refused(udfs.SCREEN_GSO(*heo, networks, -60, 4, 3, 100), "#NUM!", "another antenna")
    assert_refused(udfs.SCREEN_GSO(*heo, [[10], [20]], *link), "#VALUE!", "has no longitude")


@pytest.mark.parametrize("function", [udfs.MINSEP_GSO, udfs.DELTA_T_GSO])
def test_an_outline_of_many_points_gives_what_its_corners_give(function):
    corners = oracle.xyz([10, 15, 55, 10], [-120, -70, -95, -120], 1.0)
    steps = np.linspace(corners[:-1], corners[1:], 700, endpoint=False, axis=1).reshape(-1, 3)
    lon, lat = np.arctan2(steps[:, 1], steps[:, 0]), np.arctan2(steps[:, 2], np.hypot(*steps.T[:2]))
    points = np.degrees(np.column_stack([lon, lat])).tolist()
    given = 39000, 1350, 63.4, -60, 9, -100, *[-21, 11, 3, 100] * (function is udfs.DELTA_T_GSO)
    assert function(*given, None, points) == pytest.approx(
        function(*given, None, points[::700]), rel=1e-4
    )


def test_three_printed_delta_t_values_need_a_station_beyond_the_horizon():
    rows = [row for row in tables.TABLE_1 if row["system"] in tables.UNEXPLAINED_DELTA_T]
    beyond = [x["system"] for x in rows if tables.range_for_printed_km(x) > tables.horizon_km(x)]
    assert beyond == [3, 10, 11]
