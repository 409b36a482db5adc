import numpy as np
import pytest

from orbstat_xl.errors import OutOfRange
from orbstat_xl.geometry.polygon import BadOutline, Polygon
from orbstat_xl.geometry.sphere import from_lat_lon
from tests.oracles import heo as heo_oracle
from tests.support import star_polygon


def polygon(points):
    return Polygon(*np.transpose(points))


@pytest.mark.parametrize("seed", range(10))
def test_containment_agrees_with_ray_casting_whichever_way_round(seed):
    rng = np.random.default_rng(seed)
    outline = star_polygon(rng, 40)
    lat, lon = np.degrees(np.arcsin(rng.uniform(-1, 1, 4000))), rng.uniform(-180, 180, 4000)
    expected = heo_oracle.inside(outline, lat, lon)
    assert expected.any()
    for points in (outline, outline[::-1], [*outline, outline[0]]):
        assert (polygon(points).contains(from_lat_lon(lat, lon)) == expected).all()


def test_an_octant_has_an_eighth_of_the_sphere():
    assert polygon([[0, 0], [90, 0], [0, 90]]).area_sr == pytest.approx(np.pi / 2)


@pytest.mark.parametrize("sign", [1, -1])
@pytest.mark.parametrize("way", [1, -1])
def test_a_ring_around_a_pole_is_not_turned_inside_out(sign, way):
    cap = polygon([[lon, sign * 80] for lon in range(0, 360, 30)][::way])
    assert cap.contains(from_lat_lon(sign * np.array([90, 85, 0, -90]), 17)).tolist() == [
        1,
        1,
        0,
        0,
    ]


def test_near_duplicates_at_180_degrees_are_one_point():
    across = [[170, 0], [180, 0], [-180, 1e-9], [-170, 0], [-170, 9], [-179.9999999, 9], [180, 9]]
    assert polygon(across).contains(from_lat_lon(4.0, np.array([-175, 0]))).tolist() == [1, 0]


@pytest.mark.parametrize(
    ("points", "fragment"),
    [
        ([[0, 0], [10, 10], [10, 0], [0, 10]], "point 1 to point 2 crosses"),
        ([[0, 0], [180, 0], [90, 40]], "opposite ends"),
    ],
)
def test_an_outline_that_bounds_nothing_is_refused(points, fragment):
    with pytest.raises(BadOutline, match=fragment):
        polygon(points)


@pytest.mark.parametrize("points", [[[10, 135], [20, 140], [15, 150]], [[np.nan, 0]]])
def test_coordinates_out_of_range_are_refused(points):
    with pytest.raises(OutOfRange, match="swapped"):
        polygon(points)
