"""The Python API of SA.1156."""

import pytest

from orbstat_xl.itu import sa1156
from orbstat_xl.itu.profiles import Profile
from tests.itu.api_checks import (
    assert_all_called,
    assert_python_scalars,
    assert_wrong_types_refused,
    call,
)

SAT_PATTERN = Profile([0, 90], [10, -10])
INTERFERENCE = sa1156.fs_to_leo(38, 90, 50, 2.05, 0, 800, 90)
CALLS = [
    call(sa1156.region_percent, 0, 45, 180, 90),
    call(sa1156.latitude_density, 0, 30),
    call(sa1156.position_density, 0, 30),
    call(sa1156.max_beam_minutes, 800, 10, 30),
    call(sa1156.pfd_mask_db, 15, sa1156.EQUATION_22),
    call(sa1156.satellite_gain_dbi, 15, SAT_PATTERN),
    call(sa1156.fs_to_leo, 38, 90, 50, 2.05, 0, 800, 90, 0, 0, "F699", SAT_PATTERN),
    call(sa1156.leo_to_fs, 38, 90, 35, 2.25, 800, 90, 0, sa1156.EQUATION_22, "F1245"),
    call(INTERFERENCE.percent_above, -170),
    call(INTERFERENCE.percent_per_db, -150),
    call(INTERFERENCE.percent, -170, "exceed"),
    call(INTERFERENCE.level_dbw, 1),
]


def test_every_function_is_called():
    assert_all_called(sa1156, CALLS)


@pytest.mark.parametrize("valid", CALLS)
def test_single_numbers_give_python_scalars(valid):
    assert_python_scalars(valid.function(*valid.arguments))


@pytest.mark.parametrize("valid", CALLS)
def test_a_wrong_type_is_refused(valid):
    assert_wrong_types_refused(valid)
