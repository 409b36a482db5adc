"""The worst case over every apogee, proved from both sides.

The oracle confirms that the reported geometry is allowed, lies on the reported apogee's arc, and
gives the reported values. Its own random search, over all apogees, must find nothing worse.
"""

from fractions import Fraction

import numpy as np
import pytest

from orbstat_xl import udfs
from orbstat_xl.errors import NoAnswer, WrongKind
from orbstat_xl.geometry.polygon import Polygon
from orbstat_xl.itu import s1713
from orbstat_xl.itu.antennas import station_pattern
from orbstat_xl.itu.s1713.search import drifting
from orbstat_xl.itu.s1713.search.any_gso import worst_case_for_any_gso
from orbstat_xl.itu.s1713.search.objectives import AngleObjective, LossObjective
from orbstat_xl.itu.s1713.view import StationView
from tests.itu.test_s1713_searches import (
    ANGLE_DEG,
    LEVEL_DB,
    LINKS,
    SEEDS,
    System,
    noise_score,
    random_system,
)
from tests.oracles import heo as oracle
from tests.support import assert_refused, column

SIDEREAL_DAY_H = 86164.0905 / 3600
CYCLES = [(1, 1), (2, 1), (3, 1), (4, 1), (3, 2), (5, 2), (4, 3), (7, 3), (1, 2), (8, 1)]
THREE_APOGEES = (27288.3, 517.4, 63.435, -83, 5.1)
DRIFTING = (31000, 1000, 63.4, 20, 5)
STATION = (11, 3, 100)
BOX = [[-20, 25], [30, 25], [30, 55], [-20, 55]]


def apogees_of(orbit):
    """The apogees' longitudes by trying every fraction, or None if the track does not repeat."""
    period_days = oracle.period_h(*orbit[:2]) / SIDEREAL_DAY_H
    for days in (1, 2, 3):
        for revolutions in range(1, 60):
            if abs(revolutions * period_days / days - 1) <= 0.005:
                step = Fraction(360 * days, revolutions)
                return [orbit[3] - float(k * step) for k in range(revolutions)]
    return None


def at_apogee(system, lon):
    return system._replace(orbit=(*system.orbit[:3], lon))


def turn_between(one, other):
    return np.abs((np.subtract(one, other) + 180) % 360 - 180)


def brute_force(system, score, rng):
    """The minimum of `score(angle, range_km, lat)` over stations, times and apogees."""
    if (apogees := apogees_of(system.orbit)) is not None:
        return min(at_apogee(system, lon).least(score, rng) for lon in apogees)

    def cost(lat, lon, hours, apogee_lon):
        angle, range_km, allowed = at_apogee(system, apogee_lon).look(
            lat, lon, system.gso_lon, hours
        )
        if system.outline is not None:
            allowed &= oracle.inside(system.outline, lat, lon)
        return np.where(allowed, score(angle, range_km, lat), np.inf)

    lows, highs = [system.gso_lon - 82, -82], [system.gso_lon + 82, 82]
    if system.outline is not None:  # great circles bulge beyond the corners
        lows, highs = np.min(system.outline, axis=0) - 6, np.max(system.outline, axis=0) + 6
    lows, highs = [*lows[::-1], system.first_h, -200], [*highs[::-1], system.last_h, 200]
    return oracle.minimise(cost, lows, highs, rng, samples=120_000, rounds=60)


def assert_worst(system, ask, ours, score, tolerance, rng):
    found = brute_force(system, score, rng)
    if isinstance(ask("angle"), str):
        assert_refused(ask("angle"), "#N/A", "any apogee")
        assert found == np.inf
        return
    lat, lon, hours, apogee_lon = map(ask, ("es_lat", "es_lon", "hours", "apogee_lon"))
    assert all(-180 <= ask(f"{word}_lon") <= 180 for word in ("es", "gso", "heo", "apogee"))
    assert turn_between(ask("gso_lon"), system.gso_lon) < 1e-9
    assert system.first_h - 1e-6 <= hours <= system.last_h + 1e-6
    if (apogees := apogees_of(system.orbit)) is not None:
        assert turn_between(apogees, apogee_lon).min() < 1e-9

    worst = at_apogee(system, apogee_lon)
    angle, range_km, allowed = worst.look(lat, lon, system.gso_lon, hours)
    assert allowed
    assert ask("angle") == pytest.approx(angle, abs=2e-4)
    assert ask("range") == pytest.approx(range_km, abs=0.02)
    radius_km = oracle.R + ask("heo_altitude")
    satellite_km = oracle.satellite(*worst.orbit, hours, system.arg_perigee)
    assert oracle.xyz(ask("heo_lat"), ask("heo_lon"), radius_km) == pytest.approx(
        satellite_km, abs=0.05
    )
    apogee_km, perigee_km = oracle.R + np.array(system.orbit[:2])
    anomaly = np.radians(ask("true_anomaly"))
    inverse_km = (1 + np.cos(anomaly)) / (2 * perigee_km) + (1 - np.cos(anomaly)) / (2 * apogee_km)
    assert radius_km == pytest.approx(1 / inverse_km)
    if system.outline is not None:
        around = np.exp(1j * np.linspace(0, 2 * np.pi, 720)) * 1e-3
        assert oracle.inside(system.outline, lat + around.imag, lon + around.real).any()
    assert ours() == pytest.approx(score(ask("angle"), range_km, lat), abs=2e-4)
    assert ours() <= found + tolerance


def assert_least_angle(system, rng):
    def ask(word):
        given = *system.orbit, system.last_h - system.first_h, system.gso_lon, word
        options = None, system.elevation, system.arg_perigee, system.first_h, "all"
        return udfs.MINSEP_GSO(*given, system.outline, *options)

    assert_worst(system, ask, lambda: ask("angle"), lambda angle, *_: angle, ANGLE_DEG, rng)


def assert_greatest_noise(system, link, rng):
    antenna, dish, freq = link

    def ask(word):
        given = *system.orbit, system.last_h - system.first_h, system.gso_lon, -21, freq, dish, 100
        options = None, system.elevation, antenna, system.arg_perigee, system.first_h, "all"
        return udfs.DELTA_T_GSO(*given, word, system.outline, *options)

    def ours():
        assert ask("gain") == pytest.approx(oracle.gain(antenna, ask("angle"), dish, freq), 1e-4)
        return -10 * np.log10(ask("delta_t") / 100)

    assert_worst(system, ask, ours, noise_score(*link), LEVEL_DB, rng)


def random_track(rng, beam, repeats):
    system = random_system(rng, beam)
    while not repeats and apogees_of(system.orbit) is not None:
        system = random_system(rng, beam)
    if not repeats:
        return system
    revolutions, days = CYCLES[rng.integers(len(CYCLES))]
    period_h = SIDEREAL_DAY_H * days / revolutions * rng.uniform(0.996, 1.004)
    mean_altitude = (oracle.MU * (period_h * 1800 / np.pi) ** 2) ** (1 / 3) - oracle.R
    perigee = rng.choice([mean_altitude, rng.uniform(300, 1400), rng.uniform(300, mean_altitude)])
    scale = period_h / oracle.period_h(*system.orbit[:2])
    return system._replace(
        orbit=(2 * mean_altitude - perigee, perigee, *system.orbit[2:]),
        first_h=system.first_h * scale,
        last_h=system.last_h * scale,
    )


every_kind = pytest.mark.parametrize(
    ("beam", "repeats"), [("global", True), ("global", False), ("shaped", True), ("shaped", False)]
)


@every_kind
@pytest.mark.parametrize("seed", SEEDS)
def test_minsep_gso(seed, beam, repeats):
    rng = np.random.default_rng([5, seed, beam == "global", repeats])
    assert_least_angle(random_track(rng, beam, repeats), rng)


@every_kind
@pytest.mark.parametrize("seed", SEEDS)
def test_delta_t_gso(seed, beam, repeats):
    rng = np.random.default_rng([6, seed, beam == "global", repeats])
    link = LINKS[rng.choice([rng.integers(4), rng.integers(12)])]
    assert_greatest_noise(random_track(rng, beam, repeats), link, rng)


AWKWARD = {
    "an instant": System(DRIFTING[:4], 1.5, 1.5, gso_lon=10, outline=BOX),
    "over the pole": System((31000, 1000, 90, 0), -2, 2, gso_lon=10, outline=BOX),
    "equatorial": System((21500, 21500, 0, 0), -2, 2, gso_lon=10, outline=BOX),
    "a whole orbit": System((30000, 300, 40, 0), -4.365, 4.365, 200, gso_lon=-40, outline=BOX),
    "grazing the GSO": System((35640, 35640, 0, 0), -3, 3, gso_lon=10, outline=BOX),
    "a transfer orbit": System((35786, 250, 7, 0), -2, 2, 180, gso_lon=10, outline=BOX),
    "beyond the GSO": System((110000, 9000, 50, 0), -20, 9, gso_lon=60, outline=BOX),
    "in line inside": System((21500, 21500, 4, 0), -0.1, 0.1, 90, gso_lon=5, outline=BOX),
    "across 180°": System(
        DRIFTING[:4], -2, 3, gso_lon=181, outline=[[170, -40], [200, -30], [185, 10]]
    ),
    "never seen": System((1520, 1440, 80, 0), -0.02, 0.02, 90, gso_lon=10, outline=BOX),
}


@pytest.mark.parametrize("system", AWKWARD.values(), ids=AWKWARD)
def test_awkward_tracks_that_do_not_repeat(system):
    assert apogees_of(system.orbit) is None
    rng = np.random.default_rng(0)
    assert_least_angle(system, rng)
    assert_greatest_noise(system, LINKS[2], rng)


@pytest.mark.parametrize("seed", SEEDS)
def test_a_worst_station_inside_the_footprint_is_found(seed):
    """A footprint around a global beam's worst station must give the global beam's result.

    The functions notice that without a search, so this calls the search itself.
    """
    rng = np.random.default_rng([7, seed])
    system = random_track(rng, "global", repeats=False)
    heo = s1713.heo_orbit(*system.orbit, None, system.arg_perigee)
    arc_rad = heo.timed_arc_rad(system.last_h - system.first_h, system.first_h)
    for goal in (AngleObjective(), LossObjective(station_pattern("S1428", 3, 11))):
        try:
            whole = worst_case_for_any_gso(goal, heo, arc_rad, system.elevation)
        except NoAnswer:
            continue
        lons = whole.es_lon_deg + np.array([-7, 4, 4, -7])
        footprint = Polygon(lons, whole.es_lat_deg + np.array([-4, -4, 6, 6]))
        found = drifting.worst_case_in_footprint(
            goal, heo, arc_rad, float(whole.gso_lon_deg), footprint, system.elevation
        )
        ours, expected = (
            goal.score(StationView(each.angle_deg, each.range_km, 0)) for each in (found, whole)
        )
        assert ours == pytest.approx(expected, abs=goal.tolerance)


@pytest.mark.parametrize(
    "footprint", ["I", [[12.5, 41.9]], pytest.param("NOR", marks=pytest.mark.slow)]
)
def test_a_drifting_track_is_as_bad_as_its_worst_single_arc(footprint):
    """The search of one arc is separate code, and takes countries, which the oracle cannot."""

    def angle(lon, word, apogees):
        options = footprint, None, None, None, None, apogees
        return udfs.MINSEP_GSO(*DRIFTING[:3], lon, 5, -30, word, *options)

    def noise(lon, word, apogees):
        options = footprint, None, None, None, None, None, apogees
        return udfs.DELTA_T_GSO(*DRIFTING[:3], lon, 5, -30, -21, *STATION, word, *options)

    for ask, sign, tolerance in ((angle, 1, {"abs": ANGLE_DEG}), (noise, -1, {"rel": 0.0023})):
        worst = ask(0, None, "all")
        assert ask(ask(0, "apogee_lon", "all"), None, "one") == pytest.approx(worst, **tolerance)
        others = [x for lon in range(0, 360, 30) if isinstance(x := ask(lon, None, "one"), float)]
        assert len(others) > 5
        assert min(sign * np.array(others)) >= sign * worst - 1e-6


def test_the_worst_of_many_apogees_is_the_worst_of_their_single_arcs():
    orbit, lons = (8000, 1000, 50), column([-100, 3, 77, 160])
    apogees = apogees_of((*orbit, 20))
    assert len(apogees) == 23

    def angles(apogee_lon, word):
        return udfs.MINSEP_GSO(*orbit, apogee_lon, 0.5, lons, *[None] * 6, word)

    def rises(apogee_lon, word):
        return udfs.DELTA_T_GSO(*orbit, apogee_lon, 0.5, lons, -21, *STATION, *[None] * 7, word)

    for ask, worst in ((angles, min), (rises, max)):
        singles = zip(*(ask(lon, "one") for lon in apogees), strict=True)
        expected = [worst(x for [x] in each if isinstance(x, float)) for each in singles]
        assert [x for [x] in ask(20, "all")] == pytest.approx(expected, rel=1e-5)


def screen(system, networks, apogees):
    return udfs.SCREEN_GSO(*system, networks, -15, *STATION, *[None] * 8, apogees)


def test_a_network_that_only_the_second_apogee_affects():
    [one], [every] = (screen(THREE_APOGEES, [["N", "X", 97]], word) for word in ("one", "all"))
    assert (one[1], one[2], one[9]) == (pytest.approx(1.67, abs=0.005), "Not affected", -83)
    assert (every[2], every[9]) == ("Affected", pytest.approx(157))
    system = System(THREE_APOGEES[:4], -2.55, 2.55, gso_lon=97)
    found_db = brute_force(system, noise_score("S1428", 3, 11), np.random.default_rng(0))
    assert every[1] == pytest.approx(100 * 10 ** ((6 - found_db) / 10), rel=0.005)
    assert every[1] == pytest.approx(7.63, abs=0.01)


@pytest.mark.parametrize("system", [THREE_APOGEES, DRIFTING, (30000, 1000, 63.4, 20, 5)])
def test_a_list_and_a_column_give_what_each_network_gives_alone(system):
    lons, dishes = [-170, 97, 97, 0, 0, 330, 180], [3, 1.2, 3, 0.6, 0.6, 10, 3]

    def noise(lon, dish, word=None):
        return udfs.DELTA_T_GSO(*system, lon, -15, 11, dish, 100, word, *[None] * 6, "all")

    def angle(lon):
        return udfs.MINSEP_GSO(*system, lon, *[None] * 6, "all")

    networks = [["N", "X", lon, None, dish] for lon, dish in zip(lons, dishes, strict=True)]
    for row, lon, dish in zip(screen(system, networks, "all"), lons, dishes, strict=True):
        alone = angle(lon), noise(lon, dish), noise(lon, dish, "apogee_lon")
        assert (row[0], row[1], row[9]) == pytest.approx(alone)
    assert angle(column(lons)) == column(map(angle, lons))
    assert noise(column(lons), column(dishes)) == column(map(noise, lons, dishes))


def test_only_a_network_that_no_apogee_reaches_has_no_result():
    system = 35786, 35786, 0, 0, 1  # geostationary at 0° E
    seen, unseen = screen(system, [["A", "X", 100], ["B", "X", 180]], "all")
    assert seen[9] == 0
    assert (*unseen[:4], unseen[9]) == (
        "",
        "",
        "Not affected",
        "No station sees both satellites.",
        "",
    )
    with pytest.raises(NoAnswer) as refusal:
        s1713.min_separation_to_gso(s1713.heo_orbit(*system[:4]), 1, [100, 180], apogees="all")
    assert refusal.value.mask.tolist() == [False, True]


def test_of_equally_bad_apogees_the_first_is_reported():
    for nudge in (0, 1e-11, -1e-11):
        options = *[None] * 5, "all"
        assert udfs.MINSEP_GSO(39850, 500, 63.4, 10, 8, 100 + nudge, "apogee_lon", *options) == 10


@pytest.mark.parametrize(
    ("system", "words"),
    [(THREE_APOGEES, "has 3"), (DRIFTING, "every longitude"), ((35800, 35800, 63.4, -43, 8), None)],
)
def test_a_blank_means_one_apogee_and_warns_of_the_others(system, words):
    calls = {
        "MINSEP_GSO": (*system, -60, *[None] * 6),
        "DELTA_T_GSO": (*system, -60, -21, *STATION, *[None] * 7),
        "SCREEN_GSO": (*system, [["N", "X", -60]], -21, *STATION, *[None] * 8),
    }
    for name, arguments in calls.items():
        assert getattr(udfs, name)(*arguments) == getattr(udfs, name)(*arguments, "one")
        assert {udfs.ORB_CHECK(name, *arguments, word) for word in ("one", "ALL")} == {"OK"}
        status = udfs.ORB_CHECK(name, *arguments)
        assert status.startswith("Warning") and words in status if words else status == "OK"
        assert_refused(getattr(udfs, name)(*arguments, "both"), "#VALUE!", "apogees")


def test_heo_apogees():
    assert udfs.HEO_APOGEES(27288.3, 517.4, -83) == [[-83], [157], [37]]
    assert udfs.HEO_APOGEES(27288.3, 517.4, "83 W", 3) == 37
    assert udfs.HEO_APOGEES(35786, 35786, 190) == [[-170]]
    assert_refused(udfs.HEO_APOGEES(27288.3, 517.4, -83, 4), "#N/A", "only 3 rows")
    assert_refused(udfs.HEO_APOGEES(*DRIFTING[:2], 0), "#N/A", "does not repeat")
    assert_refused(udfs.HEO_APOGEES(500, 39850, 0), "#NUM!", "swapped")


@pytest.mark.parametrize("system", [THREE_APOGEES, DRIFTING])
def test_python_takes_arrays_and_keeps_the_released_tuples(system):
    heo, lons = s1713.heo_orbit(*system[:4]), np.array([[97.0, -20], [10, 150]])
    least = s1713.min_separation_to_gso(heo, system[4], lons, apogees="all")
    _, geometry, _ = s1713.max_delta_t_to_gso(
        heo, system[4], lons, -15, 11, [3, 1.2], 100, apogees="all"
    )
    assert len(least) == len(geometry) == 10
    assert least.apogee_lon_deg.shape == geometry.apogee_lon_deg.shape == (2, 2)
    alone = s1713.max_delta_t_to_gso(heo, system[4], 150, -15, 11, 1.2, 100, apogees="all")
    assert geometry.apogee_lon_deg[1, 1] == pytest.approx(alone.geometry.apogee_lon_deg)
    with pytest.raises(WrongKind, match="apogees"):
        s1713.min_separation_to_gso(heo, system[4], 97, apogees="every")
