"""The Python API of the small modules that all the Recommendations share."""

import pytest

from orbstat_xl.errors import WrongKind
from orbstat_xl.itu import basics, long_term, published, quantities
from orbstat_xl.itu.profiles import Profile
from tests.itu.api_checks import (
    assert_all_called,
    assert_python_scalars,
    assert_wrong_types_refused,
    call,
)

PROFILE = Profile([0, 10, 10, 90], [0, -3, -10, -20])
CALLS = [
    call(basics.slant_range_km, 10, 800, 6378),
    call(basics.geocentric_angle_deg, 10, 800, 6378),
    call(basics.orbit_period_s, 900, 500),
    call(long_term.has_fixed_perigee, 63.4),
    call(long_term.has_daily_track, 39750, 600),
    call(published.read_table, "m1187"),
    call(published.read_columns, "m1187"),
    call(quantities.require_apogee_above_perigee, 900, 500),
    call(quantities.ALTITUDE.admits, 800),
    call(quantities.Quantity("", 1, 9, whole=True).admits, 3),
    call(Profile, [0, 45, 90], [0, -3, -20]),
    call(PROFILE.at, 5),
    call(PROFILE.highest, 5, 20),
    call(PROFILE.require_cover, "pattern", 0, 90, free_text=("name",)),
]


def test_every_function_is_called():
    for module in (basics, long_term, published):
        assert_all_called(module, CALLS)
    assert_all_called(quantities, CALLS, but=["checked"])  # Every other test goes through it.


@pytest.mark.parametrize("valid", CALLS)
def test_single_numbers_give_python_scalars(valid):
    assert_python_scalars(valid.function(*valid.arguments))


@pytest.mark.parametrize("valid", CALLS)
def test_a_wrong_type_is_refused(valid):
    assert_wrong_types_refused(valid)


def test_a_range_check_names_the_value_of_the_wrong_type():
    with pytest.raises(WrongKind, match="altitude_km is 'high'"):
        quantities.ALTITUDE.check("altitude_km", "high")
