"""Every form of an area, through the worksheet functions."""

import json
import math

import numpy as np
import pytest
import shapely

from orbstat_xl import udfs
from tests.support import assert_refused, column

R = 6367.0
EARTH_KM2 = 4 * math.pi * R**2
LOW_KM = 1  # so that the region reaches only 1.02° beyond the area


def box_km2(width_deg, south, north):
    sines = math.sin(math.radians(north)) - math.sin(math.radians(south))
    return R**2 * math.radians(width_deg) * sines


def holds(area, *places):
    return [udfs.IN_AFFECTED(lat, lon, area, LOW_KM) for lon, lat in places]


def check(area):
    return udfs.ORB_CHECK("AREA_SIZE", area)


def corners(west, east, south, north):
    return [[west, south], [east, south], [east, north], [west, north]]


def dotted(west, east, south, north, step=10):
    along = range(west, east + 1, step)
    return [[lon, south] for lon in along] + [[lon, north] for lon in along[::-1]]


def parallel(lat, lons):
    return [[lon, lat] for lon in lons]


def closed(rows):
    return [*rows, rows[0]]


def wrapped(rows):
    return [[(lon + 180) % 360 - 180, lat] for lon, lat in rows]


CAP = parallel(-60, range(-180, 181))
POLE, ZERO, PACIFIC = (0, -90), (0, 0), (-170, 0)
OUTLINES = [  # rows; the box of the same size; a place inside and one outside; the note
    (corners(-180, 180, -70, 70), (360, -70, 70), ZERO, (0, 80), "94% of the Earth"),
    (corners(-180, 180, 10, 30), (360, 10, 30), (180, 20), ZERO, "OK"),
    (corners(0, 360, -70, 70), (360, -70, 70), ZERO, (9, -80), "flat map"),
    (corners(-180, 180, 60, 90), (360, 60, 90), (0, 90), (0, 50), "OK"),
    (corners(-180, 180, -60, 90), (360, -60, 90), ZERO, POLE, "93.3%"),
    (corners(0, 180, -90, 90), (180, -90, 90), (90, 0), PACIFIC, "50%"),
    (corners(-180, 0, -60, 60), (180, -90, 90), PACIFIC, (90, 0), "50%"),
    (dotted(-130, 150, -55, 70), None, ZERO, PACIFIC, "flat map"),
    (wrapped(dotted(-30, 250, -55, 70)), None, (-70, 0), ZERO, "smaller"),
    (corners(-130, 150, -55, 70), None, PACIFIC, ZERO, "short way"),
    (corners(170, -170, -5, 5), None, (180, 0), ZERO, "OK"),
    (CAP[:-1], (360, -90, -60), POLE, ZERO, "to the south"),
    (CAP, (360, -90, -60), POLE, ZERO, "to the south"),
    ([*CAP, [180, -90], [-180, -90]], (360, -90, -60), POLE, ZERO, "OK"),
    ([*CAP, [180, 90], [-180, 90]], (360, -60, 90), ZERO, POLE, "flat map"),
    ([*CAP[50:331], [150, -90], [-130, -90]], (280, -90, -60), (0, -70), (-170, -70), "OK"),
    ([[170, 0], [-170, 0], [0, 90]], (20, 0, 90), (180, 9), (0, 9), "short way"),
    ([[-180, 0], [180, 0], [90, 40], [0, 50], [-90, 40]], None, (0, 20), (0, 70), "flat map"),
]


@pytest.mark.parametrize(("rows", "box", "inside", "outside", "note"), OUTLINES)
def test_an_outline_means_the_same_side_whichever_way_it_is_listed(
    rows, box, inside, outside, note
):
    for each in (rows, rows[::-1], closed(rows), rows[2:] + rows[:2]):
        assert holds(each, inside, outside) == [True, False]
        assert note in check(each)
        if box:  # great circles of 1° stray 0.1 km from the parallel
            assert udfs.AREA_SIZE(each) == pytest.approx(box_km2(*box), rel=1e-4)


def test_the_whole_earth_is_an_area():
    for area in (corners(-180, 180, -90, 90), shapely.box(-180, -90, 180, 90).wkt):
        assert udfs.AREA_SIZE(area) == pytest.approx(EARTH_KM2, rel=1e-12)
        assert_refused(udfs.AFFECTED_REGION(area, 780), "#N/A", "whole Earth")


def test_an_outline_may_touch_itself_but_not_cross_there():
    keyhole = [*corners(0, 30, 0, 30), [0, 1], *closed(corners(10, 20, 10, 20))[::-1], [0, 1]]
    assert holds(keyhole, (5, 15), (15, 15)) == [True, False]
    bow_tie = [[0, 0], [5, 5], [10, 10], [10, 0], [5, 5], [0, 10]]
    assert_refused(udfs.AREA_SIZE(bow_tie), "#NUM!", "crosses or touches", "row")


SIDES = ["West", "East", "South", "North"]


@pytest.mark.parametrize(
    ("rows", "size_km2", "inside", "outside"),
    [
        ([[-130, 150, -55, 70]], box_km2(280, -55, 70), (0, 0), (-170, 0)),
        ([[150, -130, -55, 70]], box_km2(80, -55, 70), (-170, 0), (0, 0)),
        ([[0, 360, 60, 90]], box_km2(360, 60, 90), (0, 90), (0, 58)),
        ([[0, 20, 0, 10], [10, 30, 0, 10], [30, 40, 0, 10]], box_km2(40, 0, 10), (35, 5), (45, 5)),
    ],
)
def test_boxes(rows, size_km2, inside, outside):
    assert udfs.AREA_SIZE([SIDES, *rows]) == pytest.approx(size_km2, rel=1e-5)
    assert holds([SIDES, *rows], inside, outside) == [True, False]


def test_a_box_that_may_be_the_wrong_way_round_is_not_taken_silently():
    assert "eastward" in check([SIDES, [20, 10, 0, 10]])
    assert_refused(udfs.AREA_SIZE([SIDES, [0, 10, 50, 40]]), "#VALUE!", "row 2", "swap")


def test_a_track_is_open_and_may_cross_itself():
    bend = [[0, 0], [40, 0], [40, 40], [20, -10]]
    track = [["Ground track", None], *bend]
    assert udfs.AREA_SIZE(track) == 0
    assert holds(track, (40, 20), (37, 5), (10, -5)) == [True, False, False]
    dots = udfs.AREA_OUTLINE(track, 20)
    assert [*dots[0], *dots[-1]] == pytest.approx([*bend[0], *bend[-1]], abs=1e-9)


def test_a_track_that_lists_180_degrees_twice_does_not_go_round_the_earth():
    track = [["Track", None], [170, 0], [180, 5], [-180, 5], [-170, 10]]
    assert holds(track, (180, 5), (0, 5)) == [True, False]
    assert holds([["Track", None], [-180, 5], [180, 5]], (0, 5)) == [True]


def named(label, rows):
    return [[label, *row] for row in rows]


ISLANDS = corners(0, 10, 0, 10), corners(100, 120, -30, -20)


@pytest.mark.parametrize(
    "area",
    [closed(ISLANDS[0]) + closed(ISLANDS[1]), named("A", ISLANDS[0]) + named("B", ISLANDS[1])],
)
def test_two_islands_are_their_union(area):
    assert holds(area, (5, 5), (110, -25), (50, -10)) == [True, True, False]
    assert udfs.AREA_SIZE(area) == pytest.approx(sum(map(udfs.AREA_SIZE, ISLANDS)))
    assert {lon < 50 for lon, _ in udfs.AREA_OUTLINE(area, 8)} == {True, False}
    outlines = udfs.AFFECTED_REGION(area, 780, 400)
    assert len(outlines) == 400
    assert "2 outlines" in udfs.ORB_CHECK("AFFECTED_REGION", area, 780, 400)
    apart_km2 = sum(udfs.AREA_SIZE(udfs.AFFECTED_REGION(each, 780)) for each in ISLANDS)
    assert udfs.AREA_SIZE(outlines) == pytest.approx(apart_km2, rel=1e-3)
    assert "only the longest 1" in udfs.ORB_CHECK("AFFECTED_REGION", area, 780, 5)


def test_a_hole_is_named_so():
    outer, inner = corners(0, 30, 0, 30), corners(10, 20, 10, 20)
    area = named("land", outer) + named("a hole", inner)
    assert holds(area, (5, 5), (15, 15)) == [True, False]
    assert udfs.AREA_SIZE(area) == pytest.approx(udfs.AREA_SIZE(outer) - udfs.AREA_SIZE(inner))
    assert "not taken as a hole" in check(closed(outer) + closed(inner))
    for astray in (corners(25, 35, 10, 20), corners(50, 60, 10, 20)):
        assert_refused(
            udfs.AREA_SIZE(named("land", outer) + named("hole", astray)), "#NUM!", "row 5"
        )
    assert_refused(udfs.AREA_SIZE(named("hole", inner) + named("land", outer)), "#NUM!", "row 1")


CUT = shapely.box(150, 40, 180, 70) - shapely.box(160, 50, 170, 60), shapely.box(-180, 40, -100, 70)
EVERY_KIND = shapely.GeometryCollection(
    [
        shapely.MultiPolygon(CUT),
        shapely.LineString([(-60, -60), (60, -60)]),
        shapely.MultiPoint([(0, 0), (20, 0)]),
        shapely.Point(40, 0),
    ]
)
FEATURES = [
    {
        "type": "Feature",
        "properties": {"note": "p1=a"},
        "geometry": json.loads(shapely.to_geojson(x)),
    }
    for x in EVERY_KIND.geoms
]
COLLECTION = {"type": "FeatureCollection", "features": [*FEATURES, {"geometry": None}]}
PRETTY = json.dumps(COLLECTION, indent=2).splitlines()


def as_pasted(line):
    """A spreadsheet makes a number of what it can, and takes the quotes off a cell's start."""
    try:
        return float(line)
    except ValueError:
        return line.strip().replace('"', "", 2 * line.strip().startswith('"'))


def pieces(text, size):
    return column(text[at : at + size] for at in range(0, len(text), size))


TEXTS = {
    "WKT": EVERY_KIND.wkt,
    "WKT with heights": shapely.force_3d(EVERY_KIND, 5).wkt,
    "EWKT in quotes": f'"SRID=4326;{EVERY_KIND.wkt.lower()}"',
    "WKT under a header": column(["WKT", *(each.wkt for each in EVERY_KIND.geoms), "POINT EMPTY"]),
    "WKT down a column": column(EVERY_KIND.wkt.replace(",", ",\n").splitlines()),
    "WKT split at its commas": [EVERY_KIND.wkt.split(",")],
    "GeoJSON": shapely.to_geojson(EVERY_KIND),
    "GeoJSON down a column": column(PRETTY),
    "GeoJSON as pasted": column(map(as_pasted, PRETTY)),
    "GeoJSON cut anywhere": pieces(json.dumps(COLLECTION), 37),
    "a feature to a row": column(map(json.dumps, FEATURES)),
}


@pytest.mark.parametrize("form", TEXTS)
def test_text_from_a_gis(form):
    area = TEXTS[form]
    expected_km2 = box_km2(110, 40, 70) - box_km2(10, 50, 60)
    assert udfs.AREA_SIZE(area) == pytest.approx(expected_km2, rel=1e-5)
    assert holds(area, (180, 55), (-140, 40), (0, -60), (20, 0), (40, 0)) == [True] * 5
    assert holds(area, (165, 55), (-140, 73), (0, -74), (10, 0)) == [False] * 4
    assert check(area) == "OK"


def test_labels_that_look_like_gis_or_gxt_text_are_labels():
    size_km2 = udfs.AREA_SIZE(ISLANDS[0])
    assert udfs.AREA_SIZE([["Polygon (3 dB)", None], *ISLANDS[0]]) == size_km2
    for label in ("Point ({})", "P{}=corner"):
        rows = [[label.format(number), *row] for number, row in enumerate(ISLANDS[0], 1)]
        assert udfs.AREA_SIZE(rows) == size_km2


def test_what_is_doubtful_in_gis_text_is_said():
    assert "long way round" in check("POLYGON((170 0, -170 0, -170 10, 170 10, 170 0))")
    assert check([["WKT", "name", "size"], ["POINT(1 2)", "Site", 5]]) == "OK"
    assert "were ignored, such as 5" in check([["POINT(1 2)", "Site", 5]])


@pytest.mark.parametrize(
    ("text", "code", "fragment"),
    [
        ("POLYGON((0 0, 10 10, 10 0, 0 10, 0 0))", "#NUM!", "from (0 0) to (10 10) crosses"),
        ("POLYGON((0 0, 9 0, 0 9, 0 0), (20 0, 22 0, 20 2, 20 0))", "#NUM!", "MultiPolygon"),
        ("POLYGON((0 0, 10 0, 10 10", "#VALUE!", "not complete WKT"),
        ("POLYGON((0,5 0,5, 10,5 0,5, 10,5 10,5))", "#VALUE!", "decimal sign"),
        ("POLYGON((0 0, 10 0 10 10, 0 10))", "#VALUE!", "coordinates"),
        ("POINT(1 2) CIRCULARSTRING(0 0, 1 1, 2 0)", "#VALUE!", "type"),
        ("POINT(35 139)", "#NUM!", "swapped"),
        ("SRID=3857;POINT(10 20)", "#NUM!", "EPSG:4326"),
        ("POLYGON EMPTY", "#VALUE!", "not empty"),
        ('{"type": "Point", "coordinates": [1, 2', "#VALUE!", "not complete GeoJSON"),
        ('{"type": "Point", "coordinates": [NaN, 2]}', "#NUM!", "longitude"),
        ('{"type": "Topology", "arcs": []}', "#VALUE!", "type"),
        (json.dumps(COLLECTION | {"crs": {"properties": {"name": "EPSG:2154"}}}), "#NUM!", "2154"),
    ],
)
def test_bad_gis_text_is_refused(text, code, fragment):
    assert_refused(udfs.AREA_SIZE(text), code, fragment)


@pytest.mark.parametrize(
    "area",
    [
        "F;D",
        " f ; germany; ",
        "F, D",
        "F D",
        [["France", "D"]],
        [["Administration"], ["F"], [None], ["D"], ["F"]],
        [["No.", "ITU symbol", "Name"], [1, "F", "France"], [2, "D", "Germany"]],
    ],
)
def test_a_list_of_countries(area):
    assert udfs.AREA_SIZE(area) == pytest.approx(udfs.AREA_SIZE("F") + udfs.AREA_SIZE("D"))
    assert check(area) == "OK"


@pytest.mark.parametrize(
    ("name", "symbol"),
    [
        ("MYA", "BRM"),
        ("Korea, Republic of", "KOR"),
        ("Dem. People's Rep. of Korea", "KRE"),
        ("Congo (Rep. of the)", "COG"),
        ("Congo (Dem. Rep.)", "COD"),
        ("COTE D’IVOIRE", "CTI"),
        ("Lao P.D.R.", "LAO"),
        ("St. Kitts & Nevis", "KNA"),
        ("U.K.", "G"),
        ("Turkey", "TUR"),
        ("Andorra;", "AND"),
        ("Italy;", "I"),
    ],
)
def test_other_spellings_of_a_country(name, symbol):
    assert udfs.AREA_SIZE(name) == udfs.AREA_SIZE(symbol) > 0


def test_a_title_over_a_list_of_countries_is_named():
    area = [["Service area in 2027"], ["I"]]
    assert udfs.AREA_SIZE(area) == udfs.AREA_SIZE("I")
    assert "ignored as a title" in udfs.ORB_NOTES("AREA_SIZE", area)


def test_an_administration_has_its_territories_which_can_also_be_named_alone():
    paris, reunion = (2.3, 48.9), (55.5, -21.1)
    assert holds("F", paris, reunion) == [True, True]
    assert holds("F mainland", paris, reunion) == [True, False]
    assert holds("Reunion", paris, reunion) == [False, True]


@pytest.mark.parametrize(
    ("area", "fragment"),
    [
        ("Itly", "Did you mean Italy"),
        ("ITA", "whose ITU symbol is I?"),
        ("Korea", "South Korea"),
        ([["F"], ["Germny"]], '"Germny", in row 2'),
        ("Xxqqz", "English name"),
        ("Italy (northern part)", "Did you mean Italy"),
        ([["Unted States"], ["F"]], "Did you mean United States"),
    ],
)
def test_an_unknown_country_gets_a_suggestion(area, fragment):
    assert_refused(udfs.AREA_SIZE(area), "#VALUE!", fragment)


@pytest.mark.parametrize("elevation_deg", [0, 10, 90])
def test_a_service_area_reaches_as_far_again_as_a_satellite_is_seen(elevation_deg):
    # By the sine rule, in the triangle of station, satellite and the Earth's centre.
    nadir_deg = math.degrees(math.asin(R / (R + 780) * math.cos(math.radians(elevation_deg))))
    reach_deg = 90 - elevation_deg - nadir_deg + math.degrees(math.acos(R / (R + 780)))
    pole, edge = [[0, 90]], 90 - reach_deg
    found = udfs.IN_AFFECTED(column([edge + 1e-4, edge - 1e-4]), 0, pole, 780, elevation_deg)
    assert found == [[True], [False]]
    outline = udfs.AFFECTED_REGION(pole, 780, 12, None, None, elevation_deg)
    assert np.array(outline)[:, 1] == pytest.approx(edge)
    own = [["Near", 0, edge + 1], ["Far", 0, edge - 1]]
    [_, [_, name, _, margin_km, _]] = udfs.AFFECTED_ADMINS(
        pole, 780, own, None, None, elevation_deg
    )
    assert (name, margin_km) == ("Near", pytest.approx(R * math.radians(1), abs=0.001))
