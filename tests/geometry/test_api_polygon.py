"""The Python API of areas."""

import numpy as np
import pytest

from orbstat_xl.errors import WrongKind
from orbstat_xl.geometry import polygon
from tests.itu.api_checks import (
    assert_all_called,
    assert_python_scalars,
    assert_wrong_types_refused,
    call,
)

X, Y, Z = np.eye(3).tolist()
TRIANGLE = [[0, 0], [10, 0], [0, 10], [0, 0]]
AREA = polygon.Polygon([-10, 10, 0], [-10, -10, 10])
CALLS = [
    call(polygon.Polygon, [0, 10, 0], [0, 0, 10]),
    call(polygon.track, TRIANGLE),
    call(polygon.simple_ring, TRIANGLE, [0, 1, 2, 0]),
    call(polygon.is_sound, AREA.parts[0]),
    call(polygon.distance_to_arcs_rad, Z, X, Y),
    call(polygon.arcs_meet, X, Y, Y, Z),
    call(polygon.Area.union, [AREA, AREA]),
    call(AREA.contains, X),
    call(AREA.dots_deg, 12),
    call(polygon.BadOutline("{} is bad", 0).located, "area", ["row 1"], free_text=("name",)),
]


def test_every_function_is_called():
    assert_all_called(polygon, CALLS)


@pytest.mark.parametrize("valid", CALLS)
def test_single_numbers_give_python_scalars(valid):
    assert_python_scalars(valid.function(*valid.arguments))


@pytest.mark.parametrize("valid", CALLS)
def test_a_wrong_type_is_refused(valid):
    assert_wrong_types_refused(valid)


def test_a_latitude_and_a_longitude_are_not_taken_for_a_vector():
    assert AREA.contains(X) is True
    with pytest.raises(WrongKind, match="x, y, z"):
        AREA.contains([[0, 0], [1, 1], [2, 2]])


def test_the_released_names_of_the_search_structures_still_work():
    assert AREA.balls is AREA.cap_tree
    assert AREA.meridians is AREA.ray_caster
