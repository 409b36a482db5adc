import math

import numpy as np
import pytest

from orbstat_xl import udfs
from tests.oracles import leo as oracle
from tests.oracles.passes import simulate_passes
from tests.support import SEEDS, assert_refused

R = 6376.0
# The simulation counts some hundreds of passes, and refines only the longest.
COUNTS_WITHIN, LONGEST_WITHIN = 0.01, 0.001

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
    "higher than the GSO": (10, 40, 120, 70, 120_000, 30),
    "a narrow beam due west": (35, 5, 270, 2, 560, 97.6),
    "the whole sky": (45, 90, 0, 180, 560, 97.6),
    "the whole sky, polar": (35, 90, 270, 180, 400, 90),
    "half the sky": (45, 0, 90, 180, 560, 97.6),
    "overhead, facing west": (45, 90, 270, 90, 560, 53),
    "overhead, facing south": (35, 90, 180, 90, 1400, 53),
    "the narrowest beam, overhead": (30, 90, 0, 0.0001, 200, 70),
}
# The elevation of a random circle's centre, from its width and a number between 0 and 1.
PLACES = {
    "at the zenith": lambda width, share: 90,
    "holding the zenith": lambda width, share: 90 - share * width / 2,
    "touching the zenith": lambda width, share: 90 - width / 2,
    "on the horizon": lambda width, share: 0,
    "cut by the horizon": lambda width, share: (0.8 * share - 0.3) * width,
    "touching the horizon": lambda width, share: width / 2,
    "anywhere": lambda width, share: 90 * share,
}


def events(area, word, longer_than_s=0):
    return udfs.AREA_EVENTS(*area, 1, word, longer_than_s)


def assert_as_simulated(area):
    simulated = simulate_passes(*area)
    if not simulated.longest_s:
        assert events(area, "per_day") == 0
        return
    for longer_than_s in (0, simulated.longest_s / 2):
        long = simulated.durations_s[simulated.durations_s > longer_than_s]
        [[per_day, mean_s, max_s]] = events(area, [["per_day", "mean_s", "max_s"]], longer_than_s)
        assert per_day == pytest.approx(len(long) * simulated.per_day_each, rel=COUNTS_WITHIN)
        assert mean_s == pytest.approx(long.mean(), rel=COUNTS_WITHIN)
        assert max_s == pytest.approx(simulated.longest_s, rel=LONGEST_WITHIN)

    # Beyond the longest real pass there is nothing, not even at a tiny rate.
    too_long_s = simulated.longest_s * (1 + LONGEST_WITHIN)
    assert events(area, "per_day", too_long_s) == 0
    assert_refused(events(area, "mean_s", too_long_s), "#N/A", "the longest is")


@pytest.mark.parametrize("area", AREAS.values(), ids=AREAS)
def test_events_agree_with_a_simulation(area):
    assert_as_simulated(area)


@pytest.mark.parametrize("place", PLACES)
@pytest.mark.parametrize(
    "seed", [*SEEDS[:6], *(pytest.param(seed, marks=pytest.mark.slow) for seed in SEEDS[6:])]
)
def test_events_agree_with_a_simulation_of_random_areas(seed, place):
    rng = np.random.default_rng([seed, list(PLACES).index(place)])
    narrow, wide = 10 ** rng.uniform(-4, 0), 10 ** rng.uniform(0, 2.25)
    width = (narrow, wide, rng.uniform(60, 180), narrow, wide, 180)[seed % 6]
    inclination = rng.uniform(10, 170)
    highest_lat = min(inclination, 180 - inclination)
    lat = rng.uniform(-1, 1) * min(highest_lat + 5, 80)
    elevation = PLACES[place](width, rng.uniform())
    azimuth = rng.choice([90 * rng.integers(4), rng.uniform(0, 360)])
    altitude = 10 ** rng.uniform(2.3, 4.45)
    assert_as_simulated(np.array([lat, elevation, azimuth, width, altitude, inclination]).tolist())


@pytest.mark.parametrize("seed", SEEDS)
def test_no_pass_is_longer_than_the_slowest_crossing_of_the_whole_sky(seed):
    """Round inputs give outlines with edges of almost no length, whose direction is only noise."""
    rng = np.random.default_rng(seed)
    choices = (0, 35, 45, -60, 90), (0, 5, 45, 90), (0, 90, 180, 270), (0.01, 2, 10, 90, 180)
    choices += (400, 560, 1400), (0, 53, 90, 97.6, 180)
    for _ in range(40):
        area = [float(rng.choice(each)) for each in choices]
        radius_km = R + area[4]
        slowest_rad_s = math.sqrt(oracle.MU / radius_km**3) - oracle.SPIN
        crossing_s = 2 * math.acos(R / radius_km) / slowest_rad_s
        assert events(area, "per_day", 1.01 * crossing_s) == 0, area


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


@pytest.mark.parametrize("azimuth", [0, 180])
def test_an_edge_along_an_equatorial_orbit_holds_the_satellite_half_the_time(azimuth):
    """The southern and the northern half of the sky share the time of the whole sky equally."""
    half = (0, 0, azimuth, 180, R, 0)
    turn_s = 2 * math.pi / (math.sqrt(oracle.MU / (2 * R) ** 3) - oracle.SPIN)
    assert udfs.AREA_PROB(*half, 1, "exact") == pytest.approx(100 / 6, rel=1e-4)
    assert events(half, "max_s") == pytest.approx(turn_s / 3, rel=1e-4)


@pytest.mark.parametrize("width", [0.001, 1, 100])
@pytest.mark.parametrize(("lat", "inclination", "spin"), [(0, 0, oracle.SPIN), (90, 90, 0)])
def test_an_overhead_beam_that_every_revolution_crosses(lat, inclination, spin, width):
    half_rad = math.radians(width / 2)
    arc_rad = 2 * (half_rad - math.asin(R / (R + 800) * math.sin(half_rad)))
    rate_rad_s = math.sqrt(oracle.MU / (R + 800) ** 3) - spin
    [found] = events((lat, 90, 0, width, 800, inclination), [["per_day", "mean_s", "max_s"]])
    expected = [86400 * rate_rad_s / (2 * math.pi), arc_rad / rate_rad_s, arc_rad / rate_rad_s]
    assert found == pytest.approx(expected, rel=1e-3)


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
