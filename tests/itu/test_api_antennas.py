"""The Python API of the antenna patterns."""

import numpy as np
import pytest

from orbstat_xl.errors import OutOfRange
from orbstat_xl.itu import antennas
from tests.itu.api_checks import (
    assert_all_called,
    assert_python_scalars,
    assert_wrong_types_refused,
    call,
)

PATTERN = antennas.station_pattern("S580", 3, 11)
CALLS = [
    call(antennas.wavelength_m, 11),
    call(antennas.reference_antenna, 11),
    call(antennas.station_pattern, "S1428", 3, 11),
    call(antennas.f699_pattern, 48, 3, 11),
    call(antennas.f1245_pattern, 48, 3, 11),
    call(antennas.gain_station_dbi, 10, 3, 11, "S465"),
    call(antennas.gain_s1428_dbi, 10, 3, 11),
    call(antennas.gain_s580_dbi, 10, 3, 11, 48),
    call(antennas.gain_s465_dbi, 10, 3, 11, 48, 5),
    call(antennas.gain_ap7_dbi, 10, 48, 3, 11),
    call(antennas.gain_ap8_dbi, 10, 48, 3, 11),
    call(antennas.gain_f699_dbi, 10, 48, 3, 11),
    call(antennas.gain_f1245_dbi, 10, 48, 3, 11),
    call(antennas.gain_s672_dbi, 10, 35, 3, -25),
    call(antennas.gain_s1528_dbi, 10, 35, 3, "general", -25, 0),
    call(PATTERN.__call__, 10),
    call(PATTERN.max_gain_dbi, 5, 10),
    call(PATTERN.ceiling_dbi, 5, 10),
]


def test_every_function_is_called():
    assert_all_called(antennas, CALLS)


@pytest.mark.parametrize("valid", CALLS)
def test_single_numbers_give_python_scalars(valid):
    assert_python_scalars(valid.function(*valid.arguments))


@pytest.mark.parametrize("valid", CALLS)
def test_a_wrong_type_is_refused(valid):
    assert_wrong_types_refused(valid)


def test_a_gain_can_be_rounded():
    """At 10°, S.1428 gives 34 − 30·log 10, and S.580 gives 29 − 25·log 10."""
    assert round(antennas.gain_s1428_dbi(10, 3, 11), 3) == 4
    assert round(PATTERN(10), 3) == 4


def test_a_pattern_takes_a_list_of_angles_of_either_sign():
    assert PATTERN([-10, 10, -90]) == pytest.approx(np.array([4, 4, -10]))


def test_no_wavelength_has_a_frequency_of_zero():
    with pytest.raises(OutOfRange, match="above 0"):
        antennas.wavelength_m(0)
