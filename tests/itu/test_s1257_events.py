import math

import numpy as np
import pytest

from orbstat_xl import udfs
from tests.itu import leo_oracle as oracle
from tests.support import SEEDS, assert_refused

R = 6376.0
WITHIN = 0.02

# Latitude, elevation, azimuth, width, altitude, inclination.
AREAS = {
    "prograde": (40, 30, 100, 40, 800, 53),
    "retrograde, cut by the horizon": (-40, 2, 300, 30, 1200, 128),
    "polar, holding the pole": (75, 15, 0, 30, 1000, 90),
    "cut by the highest latitude": (65, 1, 81, 12, 1406.85, 52),
    "holding the zenith": (-30, 80, 200, 60, 1200, 98),
    "MEO": (20, 10, 60, 20, 10355, 45),
    "MEO at its highest latitude": (50, 80, 0, 30, 23222, 56),
    "equatorial MEO": (5, 40, 100, 20, 8062, 0),
    "passes of several revolutions": (0, 60, 90, 60, 33000, 10),
}


def events(area, word, longer_than_s=0):
    return udfs.AREA_EVENTS(*area, 1, word, longer_than_s)


def assert_as_simulated(area, satellites=2500, steps=1200):
    lat, elevation, azimuth, width, altitude, inclination = area

    def holds(position):
        return oracle.in_area(oracle.look(position, lat, R), elevation, azimuth, width)

    stays, period_s = oracle.stepped_passes(holds, R + altitude, inclination, satellites, steps)
    assert events(area, "max_s") == pytest.approx(stays.max(), rel=WITHIN)
    for least_s in (0, stays.max() / 2):
        long = stays[stays > least_s]
        per_day = len(long) / satellites * 86400 / period_s
        assert events(area, "per_day", least_s) == pytest.approx(per_day, rel=WITHIN)
        assert events(area, "mean_s", least_s) == pytest.approx(long.mean(), rel=WITHIN)


@pytest.mark.parametrize("area", AREAS.values(), ids=AREAS)
def test_events_agree_with_a_simulation(area):
    assert_as_simulated(area)


@pytest.mark.slow
@pytest.mark.parametrize("seed", SEEDS[:8])
def test_events_agree_with_a_simulation_of_random_areas(seed):
    rng = np.random.default_rng(seed)
    area = rng.uniform([-50, 0, 0, 15, 600, 60], [50, 90, 360, 90, 25000, 120]).tolist()
    assert_as_simulated(area, 8000, 1000)


@pytest.mark.parametrize("area", [*AREAS.values(), (50, 2, 103, 0.01, 1406.8, 52)])
def test_rate_times_mean_duration_is_the_exact_probability(area):
    per_day, mean_s = udfs.AREA_EVENTS(*area, 48, [["per_day", "mean_s"]])[0]
    assert per_day * mean_s / 864 == pytest.approx(udfs.AREA_PROB(*area, 48, "exact"))


@pytest.mark.parametrize(("inclination", "sign"), [(0, -1), (180, 1)])
def test_an_equatorial_pass_in_closed_form(inclination, sign):
    """At one Earth radius up, the station sees a third of each turn over the ground."""
    turn_s = 2 * math.pi / (math.sqrt(oracle.MU / (2 * R) ** 3) + sign * oracle.SPIN)
    [found] = events((0, 90, 0, 180, R, inclination), [["per_day", "mean_s", "max_s"]])
    assert found == pytest.approx([86400 / turn_s, turn_s / 3, turn_s / 3], rel=1e-4)


def test_the_chords_of_a_small_circle_in_closed_form():
    """Overhead, it is a circle on the shell too. Its chords are spread evenly across it."""
    area = (30, 90, 0, 0.05, 800, 70)
    longest_s, per_day = events(area, "max_s"), events(area, "per_day")
    assert events(area, "mean_s") == pytest.approx(longest_s * math.pi / 4, rel=1e-3)
    assert events(area, "per_day", 0.96 * longest_s) == pytest.approx(0.28 * per_day, rel=5e-3)


def test_where_there_is_no_pass():
    never, often = (80, 10, 0, 5, 800, 30), AREAS["prograde"]
    assert events(never, "per_day") == events(often, "per_day", 9999) == 0
    assert_refused(events(never, "mean_s"), "#N/A", "No satellite")
    assert_refused(events(often, "max_s", 9999), "#N/A", "the longest is")
    assert_refused(events((0, 90, 0, 20, 35787, 0), "per_day"), "#N/A", "geostationary")
