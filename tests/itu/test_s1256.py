"""The Recommendation has no example, so: closed forms, a literal loop, and properties."""

import math
import os
import subprocess
import sys
from unittest import mock

import numpy as np
import pytest

from orbstat_xl import udfs
from orbstat_xl.itu import s1256
from orbstat_xl.itu.s1256.search import true_maxima, tuning
from orbstat_xl.sheet.cache import clear_caches
from tests.itu.pfd_systems import IRIDIUM, PATTERN, random_system
from tests.oracles.s1256 import GSO, R, annealed_maximum, listed, literal_pfd, period_s
from tests.support import ROOT, SEEDS, assert_refused

PROMISED_DB = 0.02
LAST_STEP_DB = 1e-4  # the search stops just short of a peak on which a grid point may lie
ARCCOS_DB = 3e-6  # at 180° equation 10 holds only to 1.2e-6°, and patterns slope by 2 dB a degree
LEO = (1414, 52, 8, 6, 7.5)
# With the spacing of the planes last.
CONSTELLATIONS = {
    "Walker": (*LEO, None),
    "two planes": (10355, 45, 2, 5, 0, None),
    "star": (780, 86.4, 6, 11, 16.36, 31.6),
    "not Walker": (1200, 60, 5, 4, 11, None),
    "planes bunched westward": (900, 128, 4, 3, 50, -20),
    "many open planes": (900, 50, 9, 4, 13, -21),
    "near the GSO": (35000, 10, 2, 3, 20, None),
    "equatorial": (8000, 0, 3, 4, 10, None),
    "above the GSO": (60000, 30, 2, 2, 45, None),
}


def assert_true_maximum(ask, satellites, pattern, rng, tries=3000):
    """From below by the geometry reported, and from above by a search and by the ceiling."""
    place = [ask(word) for word in ("time", "delta_raan", "gso_inclination")]
    assert abs(place[2]) <= 5
    assert ask("pfd") == pytest.approx(literal_pfd(satellites, pattern, *place), abs=ARCCOS_DB)
    found = annealed_maximum(satellites, pattern, rng, tries)
    assert found <= min(ask("pfd") + PROMISED_DB, ask("ceiling") + 1e-9)
    return place


@pytest.mark.parametrize("given", CONSTELLATIONS.values(), ids=CONSTELLATIONS)
def test_the_true_maximum_of_planes(given):
    *shape, spacing = given

    def ask(word, step=None):
        return udfs.PFD_AGG(*shape, 0, PATTERN, word, spacing, 5, step)

    place = assert_true_maximum(ask, listed(*given), PATTERN, np.random.default_rng(0))
    assert udfs.PFD_AT(*shape, 0, PATTERN, *place, spacing) == pytest.approx(ask("pfd"), abs=1e-9)
    assert all(ask("pfd", step) <= ask("pfd") + LAST_STEP_DB for step in (1, 2.5))
    assert udfs.PFD_AGG_ORBITS(listed(*given), 0, PATTERN) == pytest.approx(
        ask("pfd"), abs=PROMISED_DB
    )


@pytest.mark.parametrize("seed", SEEDS)
def test_the_true_maximum_of_any_list_with_one_period(seed):
    rng = np.random.default_rng(seed)
    count, mean_km = rng.choice([1, 2, 7]), rng.uniform(800, 15000)
    swing = rng.uniform(0, mean_km - 400, count) * rng.integers(2)
    angles = rng.uniform(0, [180, 360, 360, 360], (count, 4))
    satellites = np.column_stack([mean_km + swing, mean_km - swing, angles]).tolist()
    pattern = np.column_stack([np.linspace(0, 180, 13), rng.uniform(-15, 10, 13)]).tolist()
    assert_true_maximum(
        lambda word: udfs.PFD_AGG_ORBITS(satellites, 0, pattern, word), satellites, pattern, rng
    )


@pytest.mark.parametrize(
    ("seed", "most"),
    [(seed, 200) for seed in range(8)]
    + [pytest.param(seed, 1500, marks=pytest.mark.slow) for seed in range(8, 24)],
)
def test_the_true_maximum_of_random_systems(seed, most):
    system = random_system(seed, most)
    rng = np.random.default_rng(seed)
    assert_true_maximum(system.ask, system.satellites, system.pattern, rng)


@pytest.mark.parametrize("seed", [1067, 1080], ids=["equal ceilings", "a nearly cleared scan"])
def test_a_system_near_the_gso_is_found_and_proved(seed):
    system, rng = random_system(seed), np.random.default_rng(0)
    assert_true_maximum(system.ask, system.satellites, system.pattern, rng)
    assert system.ask("ceiling") - system.ask("pfd") <= PROMISED_DB


def test_a_spike_in_a_rounded_list_is_found_and_proved():
    """The planes that the list rounds have their maximum in a spike 0.005° wide, as it does."""
    words = [["pfd", "ceiling", "time", "delta_raan", "gso_inclination"]]
    [[pfd, ceiling, *place]] = udfs.PFD_AGG_ORBITS(IRIDIUM, 0, PATTERN, words)
    assert literal_pfd(IRIDIUM, PATTERN, *place) == pytest.approx(pfd, abs=ARCCOS_DB)
    assert ceiling - PROMISED_DB <= pfd == pytest.approx(-155.062, abs=PROMISED_DB)
    assert udfs.PFD_AT_ORBITS(IRIDIUM, 0, PATTERN, *place) == pytest.approx(pfd, abs=1e-9)


@pytest.mark.parametrize("name", ["Walker", "star", "not Walker", "near the GSO"])
def test_the_grid_is_the_recommendations_own(name):
    *shape, spacing = CONSTELLATIONS[name]
    steps = (
        np.arange(0, 360 / shape[3], 2.5) / 360 * period_s(listed(*shape)),
        np.arange(0, 360, 2.5),
        np.arange(-5, 6, 2.5),
    )
    expected = literal_pfd(listed(*shape, spacing), PATTERN, *np.meshgrid(*steps)).max()
    assert udfs.PFD_AGG(*shape, 0, PATTERN, None, spacing, 5, 2.5) == pytest.approx(
        expected, abs=1e-9
    )
    assert "a grid can miss" in udfs.ORB_CHECK("PFD_AGG", *shape, 0, PATTERN, None, spacing, 5, 2.5)


def spreading_db(metres):
    return -10 * math.log10(4 * math.pi * metres**2)


def test_one_isotropic_satellite_is_worst_when_nearest():
    assert udfs.PFD_AGG(1000, 70, 1, 1, 0, -3, 5) == pytest.approx(
        2 + spreading_db(GSO - R - 1e6), abs=1e-4
    )
    assert udfs.PFD_AGG(1000, 70, 1, 1, 0, -3, 5, "visible") == 1


def test_a_beam_towards_the_earth_is_worst_at_the_limb():
    radius = R + 1e6
    limb_deg = math.degrees(math.asin(R / radius))
    expected = (
        30
        - 30 * limb_deg / 90
        + spreading_db(math.sqrt(radius**2 - R**2) + math.sqrt(GSO**2 - R**2))
    )
    beam = [[0, 30], [90, 0], [180, 0]]
    assert udfs.PFD_AGG(1000, 70, 1, 1, 0, 0, beam) == pytest.approx(expected, abs=0.001)
    assert_refused(udfs.PFD_AT(1000, 70, 1, 1, 0, 0, beam, 0, 180, 0), "#N/A", "hides")


def test_a_spike_between_rows_is_not_missed():
    spike = [[0, 0], [120, 0], [120.005, 20], [120.01, 0], [180, 0]]
    radius, phi = R + 1e6, math.radians(120.005)
    metres = radius * math.cos(phi) + math.sqrt(GSO**2 - (radius * math.sin(phi)) ** 2)
    found = udfs.PFD_AGG(1000, 70, 1, 1, 0, 0, spike)
    assert found == pytest.approx(20 + spreading_db(metres), abs=PROMISED_DB)


@pytest.mark.parametrize(("name", "given"), [("PFD_AGG", LEO), ("PFD_AGG_ORBITS", [listed(*LEO)])])
def test_more_power_shifts_the_result_with_no_new_search(name, given):
    clear_caches()
    search = true_maxima.search_shells
    with mock.patch.object(true_maxima, "search_shells", wraps=search) as spy:
        words = [["pfd"], ["margin"]]
        [[low, high], [margin, _]] = getattr(udfs, name)(*given, [[-20, -17]], PATTERN, words)
        assert udfs.ORB_CHECK(name, *given, -25, PATTERN) == "OK"
    assert (high - low, margin, spy.call_count) == pytest.approx((3, -168 - low, 1))


def test_a_megaconstellation_is_near_its_mean():
    """For so many satellites, the sum hardly moves. Its mean is that of one, times their number."""
    rng = np.random.default_rng(0)
    shape, draws = (1200, 53, 150, 200, 0.012), rng.uniform(0, [6565.3, 360], (400_000, 2)).T
    one = 10 ** (literal_pfd(listed(1200, 53, 1, 1, 0), [[0, 0]], *draws, 0.0) / 10)
    assert udfs.PFD_AGG(*shape, 0, 0, None, None, 0) == pytest.approx(
        10 * math.log10(30_000 * one.mean()), abs=PROMISED_DB
    )


@pytest.mark.parametrize(
    ("given", "step"),
    [
        ((550, 53, 72, 22, 360 / 1584 * 17, None), 0.2),
        ((1200, 87.9, 18, 40, 4.5, -10.15), 1),
        pytest.param((550, 53, 72, 22, 360 / 1584 * 39, None), 0.1, marks=pytest.mark.slow),
        pytest.param((1414, 52, 72, 22, 1.3, None), 0.5, marks=pytest.mark.slow),
        pytest.param((8000, 68, 34, 18, 4.46, None), 0.5, marks=pytest.mark.slow),
    ],
)
def test_a_large_constellation_is_no_lower_than_a_grid(given, step):
    *shape, spacing = given
    words = [["pfd", "time", "delta_raan", "gso_inclination", "ceiling"]]
    [[pfd, *place, ceiling]] = udfs.PFD_AGG(*shape, 0, PATTERN, words, spacing)
    assert ceiling <= pfd + 0.1
    assert abs(place[2]) <= 5
    assert pfd == pytest.approx(literal_pfd(listed(*given), PATTERN, *place), abs=ARCCOS_DB)
    assert pfd + LAST_STEP_DB >= udfs.PFD_AGG(*shape, 0, PATTERN, None, spacing, 5, step)


def test_a_symmetry_is_found_in_a_list_only_where_it_holds():
    satellites = listed(*LEO)[::-1]
    [shell] = s1256.shells_of(satellites)
    assert np.degrees([shell.phase_span, shell.node_span]) == pytest.approx([60, 45])
    satellites[20][5] += 0.01
    [shell] = s1256.shells_of(satellites)
    assert np.degrees([shell.phase_span, shell.node_span]) == pytest.approx([360, 360])


def test_shells_with_different_periods_give_the_sum_of_their_own_maxima():
    both = listed(1000, 70, 1, 1, 0) + listed(9000, 20, 1, 1, 0)
    expected = 10 * math.log10(sum(10 ** (spreading_db(GSO - R - h) / 10) for h in (1e6, 9e6)))
    assert udfs.PFD_AGG_ORBITS(both, 0, 0) == pytest.approx(expected, abs=1e-4)
    assert "upper bound" in udfs.ORB_NOTES("PFD_AGG_ORBITS", both, 0, 0)
    assert_refused(udfs.PFD_AGG_ORBITS(both, 0, 0, "time"), "#N/A", "2 shells")


@pytest.mark.parametrize("name", ["Walker", "two planes", "star", "not Walker"])
def test_the_maximum_of_a_usual_constellation_is_proved(name):
    *shape, spacing = CONSTELLATIONS[name]
    [[pfd, ceiling]] = udfs.PFD_AGG(*shape, 0, PATTERN, [["pfd", "ceiling"]], spacing)
    assert pfd <= ceiling <= pfd + PROMISED_DB


def test_a_pass_that_is_not_proved_is_flagged():
    power = udfs.PFD_AGG(*LEO, 0, PATTERN, "margin")
    assert "compliance is not proved" in udfs.ORB_CHECK("PFD_AGG", *LEO, power - 0.001, PATTERN)
    assert udfs.ORB_CHECK("PFD_AGG", *LEO, [[power - 0.03, power + 0.01]], PATTERN) == [["OK"] * 2]


def test_a_search_that_runs_out_of_work_says_so_and_its_ceiling_holds(monkeypatch):
    monkeypatch.setattr(tuning, "BUDGET", 0)
    clear_caches()
    [[pfd, ceiling]] = udfs.PFD_AGG_ORBITS(IRIDIUM, 0, PATTERN, [["pfd", "ceiling"]])
    warning = udfs.ORB_CHECK("PFD_AGG_ORBITS", IRIDIUM, 0, PATTERN)
    clear_caches()
    assert ceiling > max(pfd + 0.1, -155.062)
    assert "not proved to 0.1 dB" in warning
    assert f"ceiling of {math.ceil(ceiling * 100) / 100:.2f}" in warning


def test_heights_a_metre_apart_are_one_shell_unless_the_tolerance_is_0():
    exact = listed(*LEO)
    rows = [[row[0] + n / 1000, row[1] + n / 1000, *row[2:]] for n, row in enumerate(exact)]
    for each in (exact, rows):
        assert udfs.PFD_AGG_ORBITS(each, -30, 0) == pytest.approx(-177.62, abs=0.005)
    assert "0.047 km are assumed to keep" in udfs.ORB_NOTES("PFD_AGG_ORBITS", rows, -30, 0)
    apart = (rows, -30, 0, None, None, None, 0)
    nearest_db = 10 * math.log10(48) - 30 + spreading_db(GSO - R - 1414e3)
    assert udfs.PFD_AGG_ORBITS(*apart) == pytest.approx(nearest_db, abs=0.001)
    assert "in 48 shells" in udfs.ORB_NOTES("PFD_AGG_ORBITS", *apart)


def circles(heights_km):
    return [[km, km, 50 + n % 2, 0, 0, 10 * n] for n, km in enumerate(heights_km)]


def test_shells_do_not_chain_and_a_spare_does_not_split_one():
    ladder = s1256.shells_of(circles(1000 + 0.3 * np.arange(40)))
    assert [shell.count for shell in ladder] == [4] * 10
    rows = circles([1177.9, 1178.7, 1178.8, 1179.0, 1179.1, 600])
    header, *shells = udfs.ORBIT_SHELLS(rows)
    assert header[:2] == ["Satellites", "Mean height (km)"]
    assert shells[0] == pytest.approx([4, 1178.9, 0.4, 50, 51, 0, period_s(rows[1:5])])
    assert [row[1] for row in shells[1:]] == pytest.approx([600, 1177.9])
    assert udfs.ORBIT_SHELLS(rows, 2, 2, 1) == 5


def test_the_pfd_of_a_list_at_one_geometry_adds_each_shell_at_its_own_period():
    shells = [listed(*LEO), [[9000, 500, 63, 10, 250, 40], [9000.8, 500, 20, 90, 0, 0]]]
    place = (54321, 77, -3)
    expected = sum(10 ** (literal_pfd(each, PATTERN, *place) / 10) for each in shells)
    found = udfs.PFD_AT_ORBITS(shells[0] + shells[1], -7, PATTERN, *place)
    assert found == pytest.approx(10 * math.log10(expected) - 7, abs=ARCCOS_DB)
    assert "in 2 shells" in udfs.ORB_NOTES("PFD_AT_ORBITS", shells[0] + shells[1], 0, 0, *place)
    hidden, seen = [500, 500, 0, 0, 0, 180], [1000, 1000, 0, 0, 0, 0]
    assert_refused(udfs.PFD_AT_ORBITS([hidden], 0, 0, 0, 0, 0), "#N/A", "hides")
    assert udfs.PFD_AT_ORBITS([hidden, seen], 0, 0, 0, 0, 0) == pytest.approx(
        spreading_db(GSO - R - 1e6)
    )


EQUAL_OPTIMA = f"""
from orbstat_xl import udfs
words = [["time", "delta_raan", "gso_inclination"]]
for pattern in (0, {PATTERN}):
    for shape in ({LEO}, (1000, 70, 1, 1, 0), (8000, 0, 3, 4, 10), (1200, 90, 1, 6, 0)):
        print(*udfs.PFD_AGG(*shape, 0, pattern, words)[0])
    ellipses = [[1500, 1328, 52, node, 270, m] for node in (0, 120, 240) for m in (0, 180)]
    for rows in ({listed(*LEO)}, ellipses):
        print(*udfs.PFD_AGG_ORBITS(rows, 0, pattern, words)[0])
    small_shells = [
        [km + swing, km - swing, 52, 90 * n, 270, 120 * n]
        for km, swing in zip(range(800, 2000, 100), (0, 300) * 6)
        for n in range(1 + km % 3)
    ]
    for row in udfs.ORBITS_AT_MAX(small_shells, pattern):
        print(*row)
"""


def test_a_plainer_processor_chooses_the_same_of_equal_optima():
    features = np.show_config("dicts")["SIMD Extensions"].get("found", [])
    plain = {"NPY_DISABLE_CPU_FEATURES": " ".join(features), "OPENBLAS_CORETYPE": "Nehalem"}
    usual, other = (
        subprocess.check_output([sys.executable, "-c", EQUAL_OPTIMA], cwd=ROOT, env=os.environ | x)
        for x in ({}, plain)
    )
    assert np.array(other.split(), float) == pytest.approx(np.array(usual.split(), float), abs=1e-9)


def test_a_pattern_may_be_unsorted_and_need_not_cover_the_earth():
    expected = udfs.PFD_AGG(*LEO, 0, PATTERN)
    assert udfs.PFD_AGG(*LEO, 0, [*PATTERN[4:], *PATTERN[2:4]]) == pytest.approx(expected)


@pytest.mark.parametrize(
    ("name", "arguments", "fragment"),
    [
        ("PFD_AGG", (*LEO, 0, PATTERN[:-1]), "90° to 180°"),
        ("PFD_AGG", (*LEO, 0, PATTERN[4:]), "54.93° to 60°"),
        ("PFD_AT", (*LEO, 0, PATTERN[:-1], 0, 0, 0), "90° to 180°"),
        ("PFD_AGG_ORBITS", ([[9000, 500, 63, 0, 270, 0]], 0, PATTERN[1:]), "to 30°"),
        ("PFD_AGG", (35786, 3, 1, 1, 0, 0, 0), "within 10 km"),
        ("PFD_AGG_ORBITS", ([[39000, 500, 2, 0, 0, 0]], 0, 0), "apogee at 39000 km"),
        ("PFD_AGG", (35000, 10, 8, 6, 1, 0, 0, None, None, 5, 0.15), "too large for a cell"),
        ("PFD_AGG", (550, 53, 2, 100_000, 1, 0, 0, None, 100, 5, 0.25), "too large for a cell"),
        ("PFD_AGG", (*LEO, 0, 0, None, None, 5, 0.001), "leave it blank"),
        ("PFD_AGG", (550, 53, 1000, 1000, 0, 0, 0), "limit is 200000"),
        ("PFD_AGG", (550, 53, 2.5, 10, 0, 0, 0), "whole number"),
        ("PFD_AGG_ORBITS", ([[500, 900, 63, 0, 270, 0]], 0, 0), "row 1"),
        (
            "PFD_AGG_ORBITS",
            ([[900 + 3 * n, 500, 63, 0, 0, 0] for n in range(3000)], 0, 0),
            "split it",
        ),
    ],
)
def test_refusals(name, arguments, fragment):
    assert_refused(getattr(udfs, name)(*arguments), "#NUM!", fragment)
