import math

import numpy as np
import pytest

from orbstat_xl import udfs
from orbstat_xl.itu.published import read_table
from tests.support import assert_refused

FREQUENCIES = {"22-1A": 11, "22-1B": 18, "22-1C": 20, "22-1D": 12, "22-1E": 4}
SYSTEM_1 = 35970, 4500, 50, 35, "deg"


def test_every_point_of_the_tables_is_returned_and_at_a_step_the_lower():
    lowest = {}
    for row in read_table("article22"):
        service = "bss" if row["table"] == "22-1D" else "fss"
        curve = FREQUENCIES[row["table"]], row["diameter_m"]
        key = *curve, row["percent"], row["bandwidth_khz"], service
        lowest[key] = min(row["epfd"], lowest.get(key, 0))
    assert len(lowest) > 190
    assert {key: udfs.EPFD_LIMIT(*key) for key in lowest} == pytest.approx(lowest)


@pytest.mark.parametrize(
    ("arguments", "expected"),
    [
        ((11, 0.6, 100 - math.sqrt(10)), (-174 - 170.8) / 2),
        ((18, 5, 99.8), -185.4),
        ((18, 5, 99.8001), -180),
        ((18, 1), -164),
        ((18, 1, 100, "1000 kHz"), -150),
        ((3.7, 1.8, 50), -195.4),
        ((12, 1.2, 99.99999, None, "bss"), -160.4),
        ((12, 1.2, 100, None, "bss"), -160),
        ((11, 1.2, 100, None, None, 57.5), -160),
        ((11, 1.2, 100, None, None, "61.5 S"), -163.4),
        ((11, 1.2, 100, None, None, 63.75), -165.3125),
        ((11, 1.2, 100, None, None, 70), -165.3),
        ((11, 1.2, 99.991, None, None, 70), -165.3),
        ((11, 1.2, 99.5, None, None, 70), -178.4),
        ((11, 0.6, 100, None, None, 70), -160),
        ((12, 1.2, 100, None, "bss", 70), -160),
        ((12, 1.8, 100, None, "bss", 70), -165.3),
        ((12, 0.3, 100, None, "bss", 70), -158.33),
        ((20, 5, 100, None, None, 70), -154),
    ],
)
def test_a_limit_between_points_and_at_high_latitudes(arguments, expected):
    assert udfs.EPFD_LIMIT(*arguments) == pytest.approx(expected)


@pytest.mark.parametrize(
    ("arguments", "fragments"),
    [
        ((14, 1.2), ("3.7–4.2, 10.7–12.75, 17.8–18.6, 19.7–20.2", "11.7–12.75 GHz (bss)")),
        ((11, 1.2, 100, None, "bss"), ("no bss limit",)),
        ((11, 2.4), ("0.6, 1.2, 3, 10 m",)),
        ((18, 1, 100, 4), ("40 and 1000 kHz",)),
    ],
)
def test_where_there_is_no_limit_those_that_exist_are_named(arguments, fragments):
    assert_refused(udfs.EPFD_LIMIT(*arguments), "#N/A", *fragments)


def test_an_epfd_needs_no_limit_but_a_margin_does():
    assert udfs.EPFD_MAX(*SYSTEM_1, 25, 11, 2.4) < -180
    assert_refused(udfs.EPFD_MAX(*SYSTEM_1, 25, 11, 2.4, "margin"), "#N/A", "0.6, 1.2, 3, 10 m")


@pytest.mark.parametrize(
    ("freq", "dish", "width", "limit"),
    [(11, 0.6, None, -160), (4, 1.8, None, -195.4), (18, 2, None, -164), (18, 2, 1000, -150)],
)
def test_a_limit_that_is_the_same_everywhere(freq, dish, width, limit):
    margin = udfs.EPFD_MAX(*SYSTEM_1, 25, freq, dish, "margin", bandwidth_khz=width)
    assert margin == pytest.approx(limit - udfs.EPFD_MAX(*SYSTEM_1, 25, freq, dish))


def test_the_default_antenna_follows_the_band_of_each_cell():
    [found] = udfs.EPFD_DOWN(30, 1000, -10, 4.5, [[4, 11]])
    peaks = 20 * np.log10(4.5 * np.array([4, 11]) / 0.299792458) + [7.7, 8.4]
    assert found == pytest.approx(30 - 10 * math.log10(4e12 * math.pi) + 4 - peaks)
    assert_refused(udfs.EPFD_DOWN(30, 1000, 10, 4.5, 7), "#NUM!", "another antenna")


def test_orb_check_says_where_a_limit_does_not_hold():
    assert udfs.ORB_CHECK("EPFD_LIMIT", 11.7, 1.2) == "OK"
    assert "only in Region 2" in udfs.ORB_CHECK("EPFD_LIMIT", 12, 1.2)
    margin = "EPFD_MAX", *SYSTEM_1, 25, 12.6, 0.6, "margin", None, None, None
    assert "Region 1 and Region 3" in udfs.ORB_CHECK(*margin)
    assert "assumes the antenna S1428" in udfs.ORB_CHECK(*margin, "AP8")
