import itertools
import math

import numpy as np
import pytest

from orbstat_xl import udfs
from orbstat_xl.itu.published import read_table
from tests.oracles import article22, main_lobe
from tests.oracles import heo as heo_oracle
from tests.support import SEEDS, assert_refused

SYSTEM_1 = 35970, 4500, 50, 35, "deg"


def assert_curve(table, cm, khz, levels, percents):
    """Check every point, both sides of each step, and the middle of each sloping segment."""
    service = "bss" if table == "22-1D" else "fss"

    def limit(percent):
        return udfs.EPFD_LIMIT(article22.FREQUENCIES[table], cm / 100, percent, khz, service)

    points = sorted(zip(percents.round(9).tolist(), levels.tolist(), strict=True))
    assert limit(points[0][0]) == pytest.approx(points[0][1])
    for (first, before), (last, after) in itertools.pairwise(points):
        if first == last:
            assert [limit(last), limit(last + 1e-11)] == pytest.approx([before, after], abs=1e-5)
        elif last == 100:
            assert [limit(first / 2 + 50), limit(100)] == pytest.approx([before, after])
        else:
            middle = 100 - math.sqrt((100 - first) * (100 - last))
            assert [limit(middle), limit(last)] == pytest.approx([(before + after) / 2, after])


@pytest.mark.parametrize("curve", article22.SHARC, ids=str)
def test_every_curve_equals_the_transcription_of_the_2024_edition(curve):
    levels, exceeded = article22.points(article22.SHARC[curve])
    assert_curve(*curve, levels, 100 - exceeded)


@pytest.mark.parametrize("curve", article22.CFR, ids=str)
def test_tables_22_1a_and_22_1d_equal_the_code_of_federal_regulations(curve):
    levels, percents = article22.points(article22.CFR[curve])
    if curve == ("22-1D", 240):
        # A misprint there: the limit would tighten as the percentage rises. The Regulations of 2012
        # and the transcription of those of 2024 both have −164.4.
        assert levels[4] == -161.4 > levels[5]
        levels[4] = -164.4
    assert_curve(*curve, 40, levels, percents)


def test_we_hold_no_curve_that_was_not_checked():
    ours = {(x["table"], x["diameter_m"], x["bandwidth_khz"]) for x in read_table("article22")}
    assert ours == {(table, cm / 100, khz) for table, cm, khz in article22.SHARC}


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
    assert "Table 22-1D also protects" in udfs.ORB_CHECK(*margin)


@pytest.mark.parametrize(("freq", "dish"), [(11, 3), (4, 1.8)])
def test_the_margin_of_epfd_max_warns_that_it_is_to_one_point_of_the_curve(freq, dish):
    given = "EPFD_MAX", *SYSTEM_1, 25, freq, dish
    assert udfs.ORB_CHECK(*given) == "OK"
    assert udfs.ORB_CHECK(*given, "angle") == udfs.ORB_CHECK(*given[:-1], 2, "epfd") == "OK"
    for word in ("margin", "margin_limit", "epfd"):
        said = udfs.ORB_CHECK(*given, word)
        assert said.startswith("Warning: ")
        assert "100% of the time alone" in said
        assert "EPFD_MARGIN" in said


def test_the_main_lobe_is_found_at_the_highest_latitude_that_sees_the_gso():
    """A station at 61.8276° N 0.3221° E has −25.74 at −5.9836 h, with the GSO satellite at 0°."""
    found = udfs.EPFD_MAX(35786, 35786, 55, 7.5, "h", 25, 11, 10, "margin", 0, None, 20)
    assert found == pytest.approx(-25.74, abs=0.01)


@pytest.mark.parametrize(
    "seed", [pytest.param(k, marks=[pytest.mark.slow] * (k > 3)) for k in SEEDS]
)
def test_no_station_beyond_57_5_degrees_has_less_margin_in_its_main_lobe(seed):
    rng = np.random.default_rng(seed)
    apogee = float(rng.choice([35786, rng.uniform(30_000, 50_000), rng.uniform(1500, 90_000)]))
    perigee = float(rng.choice([apogee, rng.uniform(300, apogee)]))
    orbit = apogee, perigee, float(rng.choice([55, rng.uniform(0, 20), rng.uniform(0, 180)]))
    before_h, after_h = rng.uniform(0.3, 0.5, 2) * heo_oracle.period_h(apogee, perigee)
    arg_perigee, elevation = rng.uniform(0, 360), float(rng.choice([5, 15, 18, 20, 23]))
    dish = float(rng.choice([1.2, 3, 10, 10]))
    options = 0, None, elevation, None, arg_perigee, after_h
    ours = udfs.EPFD_MAX(*orbit, before_h, "h", 30, 11, dish, "margin", *options)
    found = main_lobe.least_margin(orbit, -before_h, after_h, arg_perigee, elevation, dish, rng)
    assert ours <= found + 0.01
