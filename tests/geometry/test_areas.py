"""Unions, holes and offsets, against shapely on the flat map and against closed forms."""

import numpy as np
import pytest
import shapely

from orbstat_xl.geometry.areas.area import Area, Ring, nested
from orbstat_xl.geometry.areas.flat import box, subdivided
from orbstat_xl.geometry.areas.offset import OffsetCurves, ring_on_left
from orbstat_xl.geometry.areas.proximity import distance_rad, min_distances_rad
from orbstat_xl.geometry.polygon import Polygon, distance_to_arcs_rad
from orbstat_xl.geometry.sphere import from_lat_lon, from_lon_lat_rows
from tests.support import star_polygon


def ring(line):
    return Ring(subdivided(np.array(line.coords))[0])


def blobs(rng):
    """Overlapping shapes with holes, cut by the edges of the map."""
    world, found = shapely.box(-180, -90, 180, 90), []
    for lon, lat, size in rng.uniform([-180, -90, 15], [180, 90, 80], (6, 3)):
        outer = shapely.Point(lon, lat).buffer(size, quad_segs=int(rng.integers(1, 4)))
        hole = shapely.Point(lon, lat).buffer(size * rng.uniform(0.1, 0.6), quad_segs=1)
        found += list(shapely.get_parts((outer - hole) & world))
    return found, Area([ring(each) for each in shapely.get_rings(part)] for part in found)


def size_sr(shape):
    """In Lambert's cylindrical projection, which keeps areas."""
    fine = shapely.segmentize(shape, 0.02)
    rad = shapely.transform(fine, np.radians)
    return shapely.transform(rad, lambda x: np.column_stack([x[:, 0], np.sin(x[:, 1])])).area


def scattered(rng, count):
    return np.degrees(np.arcsin(rng.uniform(-1, 1, count))), rng.uniform(-180, 180, count)


@pytest.mark.parametrize("seed", range(6))
def test_a_union_has_the_inside_and_the_size_that_shapely_finds(seed):
    rng = np.random.default_rng(seed)
    shapes, area = blobs(rng)
    union = shapely.union_all(shapes)
    lat, lon = scattered(rng, 5000)
    assert (area.contains(from_lat_lon(lat, lon)) == shapely.contains_xy(union, lon, lat)).all()
    assert area.area_sr == pytest.approx(size_sr(union), rel=1e-5)


def test_the_overlap_of_long_edges_counts_once():
    # An octant, and the same turned by 45° about the pole: three halves of an octant in all.
    turned = [Polygon([lon, lon + 90, 0], [0, 0, 90]) for lon in (150, 195)]
    assert Area.union(turned).area_sr == pytest.approx(3 * np.pi / 4, rel=1e-12)
    # Two lunes of 60° cross in a square, whose corners' angles have the cosine −sin²30°.
    lunes = [Polygon([0, 30, 0, -30], [90, 0, -90, 0]), Polygon([90, 0, -90, 0], [0, 30, 0, -30])]
    square_sr = 4 * np.arccos(-0.25) - 2 * np.pi
    assert Area.union(lunes).area_sr == pytest.approx(4 * np.pi / 3 - square_sr, rel=1e-12)


@pytest.mark.parametrize("seed", range(3))
def test_the_search_finds_what_a_look_at_every_edge_finds(seed):
    rng = np.random.default_rng(seed)
    stars = [Polygon(*np.transpose(star_polygon(rng, 12, 40))) for _ in range(6)]
    area = Area.union([*stars[:5], Area(lines=[np.array([[10.0, 20]])])])
    points = from_lat_lon(*scattered(rng, 500))
    expected = distance_to_arcs_rad(points[:, None], area.vertices, area.ends).min(axis=1)
    assert distance_rad(points, area) == pytest.approx(expected * ~area.contains(points), abs=1e-12)
    between = min(
        distance_to_arcs_rad(one.vertices[:, None], other.vertices, other.ends).min()
        for one, other in ((area, stars[5]), (stars[5], area))
    )
    crossing = len(set(area.contains(stars[5].vertices))) == 2
    assert min_distances_rad(stars[5].cap_tree, area, np.pi) == pytest.approx(
        [0 if crossing else between], abs=1e-12
    )


@pytest.mark.parametrize(("seed", "reach_deg"), [(0, 1.5), (1, 5), (2, 12), (3, 25)])
def test_the_loops_bound_just_what_is_within_reach(seed, reach_deg):
    rng = np.random.default_rng(seed)
    area, reach_rad = blobs(rng)[1], np.radians(reach_deg)
    offset = OffsetCurves(area, reach_rad)
    loops = [from_lon_lat_rows(x) for x in offset.sample_deg(np.full(len(offset.loops), 300))]
    assert distance_rad(np.vstack(loops), area) == pytest.approx(reach_rad, abs=1e-9)

    points = from_lat_lon(*scattered(rng, 3000))
    excess_rad = distance_rad(points, area) - reach_rad
    on_left = sum(Area([[ring_on_left(loop)]]).contains(points) for loop in offset.loops)
    clear = np.abs(excess_rad) > offset.step_rad
    assert ((on_left == on_left.max()) == (excess_rad < 0))[clear].all()


def test_a_belt_grows_by_the_reach_on_both_sides():
    offset = OffsetCurves(box(-180, 180, -20, 50), np.radians(10))
    south, north = offset.sample_deg(np.array([50, 50]))
    assert south[:, 1] == pytest.approx(-30, abs=1e-4)
    assert north[:, 1] == pytest.approx(60, abs=1e-4)


def test_rings_within_rings_are_holes_and_islands():
    rings = [ring(shapely.box(-size, -size, size, size).exterior) for size in (1, 4, 2, 3)]
    parts = [[each.rows_deg.max() for each in part] for part in nested(rings)]
    assert parts == [[4, 3], [2, 1]]
