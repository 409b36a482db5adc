"""EPFD_LEVEL against a time-stepped simulation, and EPFD_MARGIN against a random search."""

import os

import numpy as np
import pytest

from orbstat_xl import udfs
from orbstat_xl.errors import NoAnswer, OutOfRange, WrongKind
from orbstat_xl.itu import s1713
from tests.itu.epfd_systems import level, margin, random_system, worst_place
from tests.oracles import article22, system_epfd
from tests.oracles import heo as heo_oracle
from tests.oracles.system_epfd import System
from tests.support import assert_refused

LEVEL_DB, MARGIN_DB = 0.05, 0.1
QUICK, ALL = 1, int(os.environ.get("ORBSTAT_SEEDS", 24))
SEEDS = [pytest.param(k, marks=[pytest.mark.slow] * (k >= QUICK)) for k in range(ALL)]
SYSTEM_1 = System((35970, 4500, 50, -150), 6.278, 1)
MOLNIYA = System((39850, 500, 63.4, 0), 8, 1)
PERCENTS = 0, 1, 10, 30, 50, 70, 80, 90, 95, 99, 99.5, 99.9, 99.97, 99.99, 99.999, 100


def simulate(system):
    """A flight with about a million positions, or four times that if the track drifts."""
    steps = 1_000_000 * (1 if system.cycle else 4)
    return system.fly(steps // max(round(system.satellites * system.active_h / system.period_h), 1))


def miscount(flight, rank):
    """Return by how many steps the simulation can be wrong, at this rank among its steps.

    It counts whole steps, so a rank can be a few off. On a drifting track it samples an area, and
    the error of a count n grows as n^¼.
    """
    beyond = min(rank, flight.steps - rank)
    return 6 if flight.system.cycle else 6 + 3 * beyond**0.25


def assert_levels(flight, place, percents):
    """Allow for the simulation's error. Above its top few steps, only a lower limit is known."""
    simulated = np.concatenate([[-np.inf], flight.levels(*place), [np.inf]])
    for percent in percents:
        ours, rank = level(flight.system, place, percent), percent / 100 * flight.steps
        slack = miscount(flight, rank)
        low, high = simulated.take([int(rank - slack), int(rank + slack) + 1], mode="clip")
        if isinstance(ours, str):
            assert_refused(ours, "#N/A", "active satellite")
            assert simulated[max(int(rank - slack), 1)] == -np.inf, percent
        else:
            assert low - LEVEL_DB <= ours <= high + LEVEL_DB, percent


@pytest.mark.parametrize("seed", SEEDS)
def test_the_levels_equal_a_simulation_anywhere_and_in_the_main_lobe(seed):
    rng = np.random.default_rng([1, seed])
    flight = simulate(random_system(rng))
    lat, lon = rng.uniform([-75, -180], [75, 180])
    in_line = system_epfd.in_line(flight.positions, rng, 20)[:2]
    for place in [(lat, lon, lon + rng.uniform(-50, 50)), *in_line.tolist()]:
        assert_levels(flight, place, PERCENTS)


def assert_least_margin(system, rng):
    """From both sides: a simulation confirms the result, and a search finds nothing worse."""
    ours, place, flight = margin(system), worst_place(system), simulate(system)
    percent, epfd, limit = (margin(system, word) for word in ("percent", "epfd", "limit"))
    assert level(system, place, percent) == epfd
    assert ours == pytest.approx(limit - epfd)
    assert limit == pytest.approx(article22.limit(system.freq, system.dish, percent, place[0]))
    assert_levels(flight, place, [percent])
    station, gso = (
        heo_oracle.xyz(*place[:2], heo_oracle.R),
        heo_oracle.xyz(0, place[2], heo_oracle.GSO),
    )
    assert heo_oracle.look(station, 2 * station, gso)[2] >= system.elevation - 1e-9
    seen = 100 * np.isfinite(flight.levels(*place)).mean()
    # With many satellites there are few steps, and the simulation's own error can exceed 0.02%.
    simulation_error = 100 * miscount(flight, seen / 100 * flight.steps) / flight.steps
    assert margin(system, "percent_in_view") == pytest.approx(seen, abs=max(0.02, simulation_error))

    for other in system_epfd.search(system, rng)[:3]:
        assert ours <= flight.margin(*other) + MARGIN_DB, other

    # The margin of one satellite to the limit for 100% of the time is an upper bound too.
    ends_h = -system.first_h, system.first_h + system.active_h
    if max(ends_h) < system.period_h / 2:
        link = 0, system.freq, system.dish, "margin", 0, None, system.elevation, None
        single = udfs.EPFD_MAX(
            *system.orbit[:3], ends_h[0], "h", *link, system.arg_perigee, ends_h[1]
        )
        assert ours <= single + MARGIN_DB


def assert_instant(system):
    """The strongest satellite's own epfd, and what the others add, make up the reported epfd."""
    lat, lon, gso_lon = worst_place(system)
    orbit = *system.orbit[:3], margin(system, "apogee_lon")
    hours = margin(system, "hours")
    heo = heo_oracle.satellite(*orbit, hours, system.arg_perigee)
    station, gso = (
        heo_oracle.xyz(lat, lon, heo_oracle.R),
        heo_oracle.xyz(0, gso_lon, heo_oracle.GSO),
    )
    angle, elevation, _, range_km = heo_oracle.look(station, heo, gso)
    assert system.first_h <= hours <= system.first_h + system.active_h
    assert elevation >= -1e-4
    assert margin(system, "angle") == pytest.approx(angle, abs=1e-3)
    assert margin(system, "range") == pytest.approx(range_km, abs=0.1)
    place = (margin(system, word) for word in ("heo_lat", "heo_lon", "heo_altitude"))
    assert udfs.SEP_ANGLE(lat, lon, gso_lon, *place) == pytest.approx(angle, abs=1e-3)
    antenna = "22-1E" if system.freq < 5 else "S1428"
    gain, peak = heo_oracle.gain(antenna, np.array([angle, 0]), system.dish, system.freq)
    assert margin(system, "gain") == pytest.approx(gain, abs=0.01)
    alone = gain - peak - 10 * np.log10(4e6 * np.pi * range_km**2)
    assert alone + margin(system, "others") == pytest.approx(margin(system, "epfd"), abs=0.02)
    assert 0 <= margin(system, "others") <= 10 * np.log10(margin(system, "in_view")) + 1e-9


@pytest.mark.parametrize("seed", SEEDS)
def test_the_margin_of_a_random_system(seed):
    rng = np.random.default_rng([2, seed])
    system = random_system(rng)
    assert_least_margin(system, rng)
    assert_instant(system)


@pytest.mark.slow
@pytest.mark.parametrize(("freq", "dish"), article22.FSS_LINKS)
def test_the_margin_for_every_band_and_antenna(freq, dish):
    rng = np.random.default_rng([3, freq, round(10 * dish)])
    system = MOLNIYA._replace(active_h=rng.uniform(6, 11.9), satellites=3, freq=freq, dish=dish)
    assert_least_margin(system, rng)


@pytest.mark.slow
@pytest.mark.parametrize(
    "system",
    [
        pytest.param(System((8062, 8062, 0, 0), 4.79, 20, 20, 0.9), id="equatorial"),
        pytest.param(System((9238, 9238, 0, 0), 3, 1), id="equatorial and drifting"),
        pytest.param(
            System((35786, 35786, 55, 0), 15, 3, 11, 10, elevation=20), id="through the GSO"
        ),
        pytest.param(System((6144, 6144, 90, 0), 3.8, 3), id="the limit at high latitudes"),
        pytest.param(MOLNIYA._replace(satellites=100), id="100 satellites"),
        pytest.param(System((31_000, 1000, 63.4, 9), 5, 3, apogees="one"), id="one, drifting"),
        pytest.param(System((28919, 28065, 141, 0), 5.7, 6, 18, 5), id="a step in the limit"),
        pytest.param(System((31_000, 1000, 63.4, 0), 9.2, 24, 11, 10), id="24 drifting"),
        pytest.param(System((52_026, 6769, 0, 0), 18.6, 20, 18, 2), id="20 along the equator"),
        pytest.param(MOLNIYA._replace(active_h=2, start_h=1.5), id="past the apogee"),
    ],
)
def test_the_margin_of_an_awkward_system(system):
    rng = np.random.default_rng(4)
    assert_least_margin(system, rng)
    assert_instant(system)


@pytest.mark.parametrize(
    ("system", "eirp", "place", "expected"),
    [
        (SYSTEM_1, 25.02, (42.2, 30, -39.7), 2.8),
        (SYSTEM_1._replace(satellites=4), 25.02, (71.4, 56.5, 98.8), -2.9),
        (MOLNIYA, 40, (49.6, 180, 112.9), -12.8),
    ],
)
def test_the_long_term_limits_are_the_ones_that_bind(system, eirp, place, expected):
    """The places and the margins are from a coarse search over a separate simulation."""
    assert expected - 0.15 <= margin(system, eirp=eirp) <= expected + 0.05
    assert margin(system, eirp=eirp) <= system.fly(100_000).margin(*place) - eirp + 0.02
    assert margin(system, "percent") < 99.5


def test_the_worst_beam_between_two_passes_is_followed_along_its_valley():
    """Two passes nearly touch, and the worst beam goes between them, from a station far aside."""
    orbit = 9457.505758, 9457.505758, 62.401061, -59.582014
    system = System(orbit, 5.503283, 20, arg_perigee=132.129979, elevation=10)
    simulated = simulate(system).margin(-1.086, -147.434, 166.104)
    assert margin(system) == pytest.approx(simulated, abs=0.05)


def test_a_lucky_sample_in_the_main_lobe_does_not_mislead_the_search():
    """The margin is that of the peak, so it equals one satellite's, which has its own search."""
    orbit, active_h, arg_perigee = (14470.65, 4241.66, 63.4), 2.976931, 352.565688
    system = System((*orbit, 70.718016), active_h, 24, 20, 5, arg_perigee=arg_perigee)
    link = 0, system.freq, system.dish, "margin"
    single = udfs.EPFD_MAX(*orbit, active_h / 2, "h", *link, arg_perigee_deg=arg_perigee)
    assert margin(system) == pytest.approx(single, abs=0.02)


@pytest.mark.slow
@pytest.mark.parametrize(
    ("system", "place"),
    [
        (System((31_000, 1000, 63.4, 0), 9.2, 100, 11, 10), (-63.74, -19.12, -17.17)),
        (System((31_000, 1000, 63.4, 0), 5, 100), (50, 0, 20)),
        (System((52_026, 6769, 0, 0), 18.6, 20, 18, 2), (0, 1, 0)),
        (System((52_026, 6769, 0, 0), 18.6, 100, 18, 2), (0, -2, 0)),
    ],
)
def test_the_levels_of_many_satellites_on_a_drifting_track(system, place):
    assert_levels(simulate(system), place, PERCENTS)


def test_two_satellites_in_one_beam_at_once_give_3_db_more():
    """A figure of eight crosses itself on the equator, where two satellites arrive together."""
    pair = System((35786, 35786, 20, 0), 23.93, 1, 4, 15)
    assert margin(pair._replace(satellites=2)) == pytest.approx(margin(pair) - 3.01, abs=0.02)
    assert margin(pair._replace(satellites=2), "others") == pytest.approx(3.01, abs=0.02)


def test_a_satellite_that_stands_still_has_one_level_all_the_time():
    """A geostationary satellite 60° away is 68.1° off the axis, where the gain is −12 dBi."""
    altitude = (heo_oracle.MU / heo_oracle.SPIN**2) ** (1 / 3) - heo_oracle.R
    system = System((altitude, altitude, 0, 60), heo_oracle.period_h(altitude, altitude), 1)
    range_km = np.sqrt((altitude + 6378) ** 2 + 6378**2 - (altitude + 6378) * 6378)
    expected = -12 - 49.2338 - 10 * np.log10(4e6 * np.pi * range_km**2)
    assert level(system, (0, 0, 0), [[0, 50, 100]]) == [pytest.approx([expected] * 3, abs=0.002)]
    five = level(system._replace(satellites=5), (0, 0, 0), 0)
    assert five == pytest.approx(expected + 10 * np.log10(5), abs=0.002)


def test_there_is_no_level_for_the_time_with_no_satellite_in_view():
    """Near the pole, both active arcs are in view throughout."""
    place, unseen = (80, 0, 0), 100 - 100 * 8 / MOLNIYA.period_h
    assert_refused(level(MOLNIYA, place, unseen - 0.001), "#N/A", f"for {unseen:.4f}"[:-1])
    assert level(MOLNIYA, place, unseen + 0.001) < level(MOLNIYA, place, 100) < -200
    assert_refused(level(MOLNIYA._replace(apogees="one"), place, 50 + unseen / 2 - 0.001), "#N/A")
    assert_refused(level(MOLNIYA, (-80, 0, 0), 100), "#N/A", "never sees")


@pytest.mark.parametrize(
    ("changes", "code", "fragment"),
    [
        ({"satellites": 0}, "#NUM!", "from 1 to 100"),
        ({"satellites": 2.5}, "#NUM!", "whole number"),
        ({"active_h": 12.5}, "#NUM!", "a whole orbit takes"),
        ({"active_h": 0}, "#N/A", "no satellite is active"),
        ({"apogees": "both"}, "#VALUE!", "one, all"),
        ({"dish": 2.4}, "#N/A", "0.6, 1.2, 3, 10 m"),
        (
            {"orbit": (500, 500, 90, 0), "active_h": 0.01, "elevation": 60},
            "#N/A",
            "No station sees",
        ),
    ],
)
def test_a_margin_is_refused_with_the_reason(changes, code, fragment):
    assert_refused(margin(MOLNIYA._replace(**changes)), code, fragment)


def test_a_level_needs_no_limit_and_takes_any_pattern():
    given = *MOLNIYA.orbit, 8, 1, 47, 2.6, 72, 40
    found = udfs.EPFD_LEVEL(*given, 7.5, 2.4, 100, None, None, "AP8")
    heo = heo_oracle.satellite(*MOLNIYA.orbit, np.linspace(-4, 4, 20_001))
    heo = np.vstack([heo, system_epfd.turned(heo, 180)])
    station, gso = heo_oracle.xyz(47, 2.6, heo_oracle.R), heo_oracle.xyz(0, 72, heo_oracle.GSO)
    angle, elevation, _, range_km = heo_oracle.look(station, heo, gso)
    gain = heo_oracle.gain("AP8", angle, 2.4, 7.5) - heo_oracle.gain("AP8", 0, 2.4, 7.5)
    epfd = 40 + gain - 10 * np.log10(4e6 * np.pi * range_km**2)
    assert found == pytest.approx(epfd[elevation >= 0].max(), abs=0.01)


def test_the_wider_bandwidth_has_a_limit_14_db_higher():
    given = *MOLNIYA.orbit, 8, 3, 40, 18, 1
    wide = udfs.EPFD_MARGIN(*given, bandwidth_khz=1000)
    assert wide == pytest.approx(udfs.EPFD_MARGIN(*given) + 14, abs=0.01)


def test_a_limit_of_ones_own_is_for_the_maximum_of_the_sum():
    given = *MOLNIYA.orbit, 8, 1, 40, 7.5, 2.4
    single = udfs.EPFD_MAX(*MOLNIYA.orbit[:3], 4, "h", 40, 7.5, 2.4, antenna="AP8")
    found = udfs.HEO_EPFD_MARGIN(*given, antenna="AP8", limit_db=-170)
    assert found == pytest.approx(-170 - single, abs=0.02)
    both = udfs.EPFD_MARGIN(*given, antenna="AP8", bandwidth_khz=40, limit_db=-170)
    assert_refused(both, "#VALUE!", "leave one of the two blank")


def test_orb_check_gives_each_doubt():
    system = 31_000, 1000, 63.4, 0, 5, 2
    at_station = "EPFD_LEVEL", *system, 47, 0
    assert udfs.ORB_CHECK(*at_station, 30, 40, 11, 3, 99) == "OK"
    assert "below this station's horizon" in udfs.ORB_CHECK(*at_station, 120, 40, 11, 3, 99)
    assert "does not repeat" in udfs.ORB_CHECK(*at_station, 30, 40, 11, 3, 99, "one")
    assert udfs.ORB_CHECK("EPFD_MARGIN", *MOLNIYA.orbit, 8, 1, 40, 11, 3, None, "one") == "OK"
    options = None, "one", None, None, "AP8", None, 0.5
    said = udfs.ORB_CHECK("EPFD_MARGIN", *system[:4], 1, 2, 40, 12, 3, *options)
    for doubt in (
        "does not include the apogee",
        "does not repeat",
        "Region 2",
        "22-1D",
        "antenna S1428",
    ):
        assert doubt in said


def test_python_has_the_same_methods():
    heo = s1713.heo_orbit(*MOLNIYA.orbit)
    levels = s1713.epfd_level(heo, 8, 1, 47, 2.6, 72, 40, 11, 3, [50, 80, 99.5])
    assert levels == pytest.approx([-179.88, -178.53, -175.03], abs=0.01)  # a separate simulation
    worst = s1713.epfd_margin(heo, 8, 1, 40, 11, 3)
    assert (worst.margin_db, worst.percent) == (
        margin(MOLNIYA, eirp=40),
        margin(MOLNIYA, "percent"),
    )
    with pytest.raises(NoAnswer, match="sees no active satellite"):
        s1713.epfd_level(heo, 8, 1, 47, 2.6, 72, 40, 11, 3, 10)
    with pytest.raises(OutOfRange, match="percent is 101"):
        s1713.epfd_level(heo, 8, 1, 47, 2.6, 72, 40, 11, 3, 101)
    with pytest.raises(WrongKind, match="one orbit"):
        s1713.epfd_margin(s1713.heo_orbit([39850, 39000], 500, 63.4), 8, 1, 40, 11, 3)


@pytest.mark.parametrize(
    "system",
    [
        SYSTEM_1,
        MOLNIYA._replace(active_h=11.5, satellites=3),
        System((31_000, 1000, 63.4, 0), 5, 2),
    ],
)
def test_the_choice_among_equal_places_does_not_hang_on_the_last_digits(system):
    apogee, *others = system.orbit
    for nudge in (7e-12, 3e-11):
        nudged = system._replace(orbit=(apogee + nudge, *others))
        assert worst_place(nudged) == pytest.approx(worst_place(system), abs=1e-6)
