"""The Python API of M.1187."""

import pytest

from orbstat_xl.errors import WrongKind
from orbstat_xl.geometry.polygon import Polygon
from orbstat_xl.itu import m1187
from tests.itu.api_checks import (
    assert_all_called,
    assert_python_scalars,
    assert_wrong_types_refused,
    call,
)

AREA = Polygon([0, 10, 0], [0, 0, 10])
CALLS = [
    call(m1187.affected_angle_deg, 780, 5),
    call(m1187.affected_distance_km, 780, 5),
    call(m1187.area_size_km2, AREA),
    call(m1187.in_affected_region, 20, 20, AREA, 780, 10),
    call(m1187.region_outlines, AREA, 780, 36, 10),
    call(m1187.subsatellite_rectangle, 42, 12.5, 1140, 1625, 30),
    call(m1187.own_boundaries, [("X", AREA), ["Y", AREA]]),
    call(m1187.territory_area, "MLT"),
    call(m1187.affected_administrations, AREA, 780, m1187.own_boundaries([("X", AREA)]), 10),
]


def test_every_function_is_called():
    assert_all_called(m1187, CALLS)


@pytest.mark.parametrize("valid", CALLS)
def test_single_numbers_give_python_scalars(valid):
    assert_python_scalars(valid.function(*valid.arguments))


@pytest.mark.parametrize("valid", CALLS)
def test_a_wrong_type_is_refused(valid):
    assert_wrong_types_refused(valid)


@pytest.mark.parametrize("outlines", [[], [("X", "I")], [(AREA, "X")], [("X",)], [AREA]])
def test_own_boundaries_need_pairs_of_a_name_and_an_area(outlines):
    with pytest.raises(WrongKind, match="outlines"):
        m1187.own_boundaries(outlines)
