"""Distances are held against geographiclib, on the Recommendation's sphere."""

import math

import numpy as np
import pytest
from geographiclib.geodesic import Geodesic

from orbstat_xl import udfs
from orbstat_xl.geometry.sphere import to_lon_lat_rows
from orbstat_xl.itu.m1187 import boundaries
from tests.oracles.heo import inside
from tests.support import ROOT, assert_refused, column, star_polygon
from tests.validation.m1187 import ITALY

R = 6367.0
SPHERE = Geodesic(R, 0)
MEMBER_STATES = 194  # the 193 members of the United Nations, and the Vatican


def reach_km(altitude_km):
    return R * math.acos(R / (R + altitude_km))


def to_outline_km(lon, lat, outline):
    """By a golden-section search along each edge."""
    least = math.inf
    for start, end in zip(outline, [*outline[1:], outline[0]], strict=True):
        edge = SPHERE.InverseLine(*start[::-1], *end[::-1])

        def apart(along, edge=edge):
            at = edge.Position(along)
            return SPHERE.Inverse(lat, lon, at["lat2"], at["lon2"])["s12"]

        low, high = 0.0, edge.s13
        while high - low > 0.05:
            one, other = high - 0.618 * (high - low), low + 0.618 * (high - low)
            low, high = (low, other) if apart(one) < apart(other) else (one, high)
        least = min(least, apart(0), apart(low))
    return least


def admins(area, altitude_km=780, own=None):
    header, *rows = udfs.AFFECTED_ADMINS(area, altitude_km, own)
    assert header[:2] == ["ITU symbol", "Name"]
    return {name: (symbol, *rest) for symbol, name, *rest in rows}


@pytest.mark.parametrize("seed", range(8))
def test_distances_between_areas_agree_with_geographiclib(seed):
    rng = np.random.default_rng(seed)
    area, other = star_polygon(rng, 15, 5), star_polygon(rng, 15, 5)
    pairs = ((area, other), (other, area))
    expected = min(to_outline_km(*point, b) for a, b in pairs for point in a)
    if any(inside(b, *np.transpose(a)[::-1]).any() for a, b in pairs):
        expected = 0
    found = admins(area, 400_000, [["X", *point] for point in other])
    if expected > reach_km(400_000):
        assert found == {}
    else:
        assert found["X"][1:3] == pytest.approx((expected, reach_km(400_000) - expected), abs=0.06)


def test_areas_that_cross_with_no_vertex_inside_touch():
    bar = [["X", -1, -20], ["X", 1, -20], ["X", 1, 20], ["X", -1, 20]]
    assert admins([[-20, -1], [20, -1], [20, 1], [-20, 1]], 1, bar)["X"][1] == 0


AREAS = {
    "point": [[-180, -33]],
    "track": [[170, 60], [-120, 75]],
    "across 180": [[175, -10], [-170, -10], [-170, 5], [175, 5]],
    "around a pole": [[0, 80], [120, 80], [240, 80]],
    "bay": [[0, 0], [60, 0], [60, 45], [50, 45], [45, 10], [15, 10], [10, 45], [0, 45]],
    "straight": [[0, 0], [10, 0], [20, 0]],
} | {f"star {seed}": star_polygon(np.random.default_rng(seed), 30) for seed in range(3)}


@pytest.mark.parametrize(
    ("area", "altitude_km"),
    [*zip(AREAS.values(), [780, 35786, 30] * 3, strict=True)],
    ids=list(AREAS),
)
def test_the_outline_is_at_d_and_encloses_what_in_affected_accepts(area, altitude_km):
    outline = udfs.AFFECTED_REGION(area, altitude_km, 720)
    assert len({tuple(point) for point in outline}) == 720
    for point in outline[::145]:
        assert to_outline_km(*point, area) == pytest.approx(reach_km(altitude_km), abs=0.01)
    lon, lat = map(column, np.transpose(outline).tolist())
    assert udfs.IN_AFFECTED(lat, lon, area, altitude_km) == [[True]] * 720
    assert udfs.IN_AFFECTED(lat, lon, area, altitude_km * 0.999) == [[False]] * 720

    # By Gauss and Bonnet the outline gives the area on its left, which a count must match.
    enclosed = SPHERE.Polygon()
    for each_lon, each_lat in outline:
        enclosed.AddPoint(each_lat, each_lon)
    share = enclosed.Compute(sign=False)[2] / (4 * math.pi * R**2)
    index = np.arange(40_000)
    places = np.degrees(np.arcsin((index + 0.5) / 20_000 - 1)), index * 137.50776405
    counted = np.mean(udfs.IN_AFFECTED(*(column(x.tolist()) for x in places), area, altitude_km))
    assert share == pytest.approx(counted, abs=0.001)


def test_a_region_with_a_gap_gives_its_outer_outline_and_a_warning():
    horseshoe = [[0, 0], [40, 0], [40, 40], [21, 40], [21, 35], [35, 35], [35, 5], [5, 5]]
    horseshoe += [[5, 35], [19, 35], [19, 40], [0, 40]]
    assert udfs.IN_AFFECTED(20, 20, horseshoe, 100) is False
    assert not any(5 < x < 35 and 5 < y < 35 for x, y in udfs.AFFECTED_REGION(horseshoe, 100))
    assert "encloses a gap" in udfs.ORB_CHECK("AFFECTED_REGION", horseshoe, 100)


def test_a_region_that_covers_the_earth_has_no_outline():
    zigzag = [[0, 50], [90, -40], [180, 50], [270, -40]]
    assert_refused(udfs.AFFECTED_REGION(zigzag, 35786), "#N/A", "whole Earth")


def test_the_rectangle_has_its_size_and_bearing():
    corners = udfs.SUBSAT_RECT(42, 12.5, 1140, 1625, 30)
    for side, (half_km, bearing) in enumerate([(812.5, 210), (570, 120), (812.5, 30), (570, 300)]):
        end = SPHERE.Direct(42, 12.5, bearing, half_km)
        edge = [corners[side], corners[(side + 1) % 4]]
        assert to_outline_km(end["lon2"], end["lat2"], edge) < 0.05


def test_the_italy_example_lists_whom_the_text_names():
    found = admins(ITALY)
    assert {"SDN", "RUS", "NOR", "MTN"} <= {symbol for symbol, *_ in found.values()}
    assert [found[name][:2] for name in ("Italy", "Vatican", "San Marino", "Monaco")] == [
        ("I", 0),
        ("CVA", 0),
        ("SMR", 0),
        ("MCO", 0),
    ]
    distances = [distance for _, distance, *_ in found.values()]
    assert distances == sorted(distances)
    assert "Canada" not in found


def test_every_member_state_can_be_found():
    found = admins([[0, 5], [120, 5], [240, 5]], 400_000)
    symbols = [symbol for symbol, *_ in found.values() if symbol]
    assert len(symbols) == len(set(symbols)) == MEMBER_STATES
    assert {"TUV", "NRU", "MLD", "LIE", "SSD", "PLW", "F", "NOR"} <= set(symbols)


@pytest.mark.parametrize(
    ("lon", "lat", "name", "symbol", "territory"),
    [
        (-50, -10, "Brazil", "B", "Brazil"),
        (28.3, -29.5, "Lesotho", "LSO", "Lesotho"),
        (180, 67, "Russian Federation", "RUS", "Russian Federation"),
        (55.5, -21.1, "France", "F", "Réunion"),
        (-40, 72, "Denmark", "DNK", "Greenland"),
        (30, 26, "Egypt", "EGY", "Egypt"),
        (-13, 24.5, "Western Sahara", "", "Western Sahara"),
        (0, -90, "Antarctica", "", "Antarctica"),
    ],
)
def test_a_point_inland_is_in_its_territory_alone(lon, lat, name, symbol, territory):
    touched = {key: row for key, row in admins([[lon, lat]], 1).items() if row[1] == 0}
    assert touched == {name: (symbol, 0, pytest.approx(reach_km(1)), territory)}


@pytest.mark.parametrize(
    ("lon", "lat", "name", "territory"),
    [
        (3.4, -54, "Norway", "Bouvet Island"),
        (-171.8, -9.2, "New Zealand", "Tokelau"),
        (-130, -25, "United Kingdom", "Pitcairn Islands"),
    ],
)
def test_a_remote_island_counts_under_its_administration(lon, lat, name, territory):
    assert admins([[lon, lat]], 3)[name][3] == territory


def test_the_search_agrees_with_a_look_at_every_point_of_the_data():
    shipped = boundaries.shipped_boundaries()
    lon, lat = np.radians(to_lon_lat_rows(shipped.rings.points).T)
    at_lon, at_lat = np.radians([-30, 35])
    haversine = np.sin((lat - at_lat) / 2) ** 2
    haversine += np.cos(lat) * np.cos(at_lat) * np.sin((lon - at_lon) / 2) ** 2
    by_ring = np.minimum.reduceat(2 * R * np.arcsin(np.sqrt(haversine)), shipped.rings.first)
    expected = {}
    for owner, km in zip(shipped.owners, by_ring, strict=True):
        name = shipped.territories[owner].administration
        expected[name] = min(km, expected.get(name, math.inf))
    found = {name: row[1] for name, row in admins([[-30, 35]], 3000).items()}
    # An edge of 0.2° can pass nearer than its ends, by 0.1 km at this distance.
    assert found == pytest.approx(
        {k: v for k, v in expected.items() if v < reach_km(3000)}, abs=0.1
    )


def test_the_rounding_of_the_data_causes_no_omission():
    distance_km = admins([[-30, 35]])["Spain"][1]
    for short_km, listed in ((0.09, True), (0.11, False)):
        altitude_km = R / math.cos((distance_km - short_km) / R) - R
        assert ("Spain" in admins([[-30, 35]], altitude_km)) is listed


def test_the_data_is_within_its_size():
    assert (ROOT / "orbstat_xl/itu/m1187/boundaries.npz").stat().st_size < 3_000_000


def test_own_boundaries_may_have_a_header_and_islands():
    own = [["Name", "Lat", "Lon"], ["France", 0, 20], [None] * 3, ["France", 0, -20], ["=X", 0, 10]]
    found = admins([[0, 0]], 780, own)
    assert [(name, row[0]) for name, row in found.items()] == [("=X", ""), ("France", "F")]
    assert found["France"][1] == pytest.approx(R * math.radians(20), abs=0.001)


def test_one_cell_of_a_table_can_be_asked_for():
    assert udfs.SUBSAT_RECT(42, 12.5, 1140, 1625, None, 3, 2) == ITALY[2][1]
    assert udfs.SUBSAT_RECT(42, 12.5, 1140, 1625, None, None, 1) == [[row[0]] for row in ITALY]
    assert_refused(udfs.SUBSAT_RECT(42, 12.5, 1140, 1625, None, 5), "#N/A", "only 4 rows")
