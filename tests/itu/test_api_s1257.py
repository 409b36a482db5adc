"""The Python API of S.1257."""

import pytest

from orbstat_xl.itu import s1257
from orbstat_xl.itu.s1257 import probability
from tests.itu.api_checks import (
    assert_all_called,
    assert_python_scalars,
    assert_wrong_types_refused,
    call,
)

TABLE_1 = (50, 2, 103, 2, 1406.8, 52, 48)
CALLS = [
    call(s1257.area_percent, *TABLE_1, 2),
    call(s1257.exact_area_percent, *TABLE_1, 2, 900, 270),
    call(s1257.area_events, *TABLE_1, 10),
    call(s1257.area_latitude_deg, 65, 1, 83, 1406.85),
    call(s1257.latitude_factor, 60, 90),
    call(s1257.converted_percent, 0.00336, 0, 52, 31, 52),
    call(s1257.visible_azimuths, 65, 1, 1406.85, 52),
    call(s1257.worst_azimuths_deg, 65, 1, 1406.85, 52),
    call(s1257.worst_azimuth_deg, 65, 1, 1406.85, 52, 2),
    call(s1257.inline_ci_db, "a", -20, -30, 10, 800, 1),
    call(s1257.inline_in_db, -40, 1000, 10, 50, -205),
    call(s1257.discrimination_angle_deg, 46, 50, 0.5),
    call(s1257.inline_angle_deg, "b", -22, -45, 2, 500, 42, 50, 0.5),
]


def test_every_function_is_called():
    assert_all_called(s1257, CALLS)


@pytest.mark.parametrize("valid", CALLS)
def test_single_numbers_give_python_scalars(valid):
    assert_python_scalars(valid.function(*valid.arguments))


@pytest.mark.parametrize("valid", CALLS)
def test_a_wrong_type_is_refused(valid):
    assert_wrong_types_refused(valid)


def test_the_first_row_of_table_1_can_be_rounded():
    assert round(s1257.area_percent(*TABLE_1), 3) == 0.219


def test_where_the_formula_fails_the_error_names_the_exact_function():
    with pytest.raises(s1257.FormulaNotValid, match="use exact_area_percent") as caught:
        s1257.area_percent(65, 1, [78, 80.5, 83], 2, 1406.85, 52)
    assert caught.value.mask.tolist() == [False, True, False]


def test_the_released_name_of_the_result_type_still_works():
    assert isinstance(s1257.area_events(*TABLE_1), s1257.Events)


@pytest.mark.parametrize(
    "name", ["area_percent", "exact_area_percent", "area_latitude_deg", "latitude_factor"]
)
def test_a_function_can_still_be_imported_from_its_released_module(name):
    assert getattr(probability, name) is getattr(s1257, name)
