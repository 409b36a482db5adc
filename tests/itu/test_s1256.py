"""The Recommendation has no example, so: closed forms, a literal loop, and properties."""

import math

import numpy as np
import pytest

from orbstat_xl import udfs
from orbstat_xl.itu import s1256
from orbstat_xl.itu.profiles import Profile
from orbstat_xl.itu.s1256.flux import flux, flux_ceiling
from tests.support import SEEDS, assert_refused

R, GSO, MU = 6378e3, 42164e3, 3.986e14
PROMISED_DB = 0.02
LAST_STEP_DB = 1e-4  # the search stops just short of a peak on which a grid point may lie
ARCCOS_DB = 3e-6  # at 180° equation 10 holds only to 1.2e-6°, and patterns slope by 2 dB a degree
PATTERN = [[0, 0], [30, 3], [50, 6], [55, 6], [60, 2], [70, -8], [90, -15], [180, -20]]
LEO = (1414, 52, 8, 6, 7.5)
# With the spacing of the planes last.
CONSTELLATIONS = {
    "Walker": (*LEO, None),
    "two planes": (10355, 45, 2, 5, 0, None),
    "star": (780, 86.4, 6, 11, 16.36, 31.6),
    "not Walker": (1200, 60, 5, 4, 11, None),
    "planes bunched westward": (900, 128, 4, 3, 50, -20),
    "equatorial": (8000, 0, 3, 4, 10, None),
    "above the GSO": (60000, 30, 2, 2, 45, None),
}


def listed(altitude, inclination, planes, size, phasing, spacing=None):
    spacing = 360 / planes if spacing is None else spacing
    return [
        [altitude, altitude, inclination, j * spacing, 0, 360 * i / size + j * phasing]
        for j in range(planes)
        for i in range(size)
    ]


def literal_pfd(satellites, pattern, time_s, delta_raan, gso_inclination):
    """Equations 1 to 12, a satellite at a time, in metres. Takes arrays of geometries."""
    tilt, total = np.radians(gso_inclination), 0.0
    x_gso, z_gso = GSO * np.cos(tilt), GSO * np.sin(tilt)
    for apogee, perigee, *angles in satellites:
        i, node, argument, start = np.radians(angles)
        a = R + 500 * (apogee + perigee)
        e = 500 * (apogee - perigee) / a
        eccentric = mean = start + time_s * math.sqrt(MU / a**3)
        for _ in range(120 if e else 0):
            eccentric = mean + e * np.sin(eccentric)
        r = a * (1 - e * np.cos(eccentric))
        theta = argument + np.arctan2(
            math.sqrt(1 - e * e) * np.sin(eccentric), np.cos(eccentric) - e
        )
        omega = node + np.radians(delta_raan)
        x = r * (np.cos(omega) * np.cos(theta) - np.cos(i) * np.sin(omega) * np.sin(theta))
        y = r * (np.sin(omega) * np.cos(theta) + np.cos(i) * np.cos(omega) * np.sin(theta))
        z = r * np.sin(i) * np.sin(theta)
        d = np.sqrt((x_gso - x) ** 2 + y**2 + (z_gso - z) ** 2)
        phi = np.arccos(np.clip((r**2 + d**2 - GSO**2) / (2 * r * d), -1, 1))
        seen = (phi >= np.arcsin(R / r)) | (d < r * np.cos(phi))  # or it stops short of the Earth
        total = (
            total + seen * 10 ** (np.interp(np.degrees(phi), *np.transpose(pattern)) / 10) / d**2
        )
    return 10 * np.log10(np.maximum(total, 1e-300) / (4 * np.pi))


def random_search(satellites, pattern, rng):
    period_s = 2 * math.pi * math.sqrt((R + 500 * sum(satellites[0][:2])) ** 3 / MU)
    low, high = np.array([0, 0, -5]), np.array([period_s, 360, 5])
    points = rng.uniform(low, high, (30_000, 3))
    for step in range(30):
        best = points[np.argsort(-literal_pfd(satellites, pattern, *points.T))[:40]]
        spread = np.array([period_s / 360, 1, 1]) * 2 * 0.75**step
        cloud = np.repeat(best, 15, axis=0) + rng.normal(size=(600, 3)) * spread
        points = np.vstack([best, np.clip(cloud, [-np.inf, -np.inf, -5], [np.inf, np.inf, 5])])
    return literal_pfd(satellites, pattern, *points.T).max()


def assert_true_maximum(ask, satellites, pattern, rng):
    """From below by the geometry reported, and from above by a search and by the ceiling."""
    place = [ask(word) for word in ("time", "delta_raan", "gso_inclination")]
    assert abs(place[2]) <= 5
    assert ask("pfd") == pytest.approx(literal_pfd(satellites, pattern, *place), abs=ARCCOS_DB)
    found = random_search(satellites, pattern, rng)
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


@pytest.mark.parametrize("seed", SEEDS)
def test_no_flux_exceeds_its_ceiling(seed):
    rng = np.random.default_rng(seed)
    pattern = Profile(np.append(rng.integers(0, 180, 40), [0, 180]), rng.uniform(-20, 20, 42))
    radii, gammas = (
        np.sort(rng.uniform(*span, (3, 5000)), 0) for span in ((6500, 70000), (0, 3.1))
    )
    ceilings = flux_ceiling(pattern, (radii[0], radii[2]), gammas[0], gammas[2])
    assert (flux(pattern, radii[1], gammas[1]) <= ceilings * (1 + 1e-12)).all()


@pytest.mark.parametrize("name", ["Walker", "star", "not Walker"])
def test_the_grid_is_the_recommendations_own(name):
    *shape, spacing = CONSTELLATIONS[name]
    period_s = 2 * math.pi * math.sqrt((R + 1000 * shape[0]) ** 3 / MU)
    steps = (
        np.arange(0, 360 / shape[3], 2.5) / 360 * period_s,
        np.arange(0, 360, 2.5),
        np.arange(-5, 6, 2.5),
    )
    expected = literal_pfd(listed(*shape, spacing), PATTERN, *np.meshgrid(*steps)).max()
    assert udfs.PFD_AGG(*shape, 0, PATTERN, None, spacing, 5, 2.5) == pytest.approx(
        expected, abs=1e-9
    )
    assert "a grid reads below" in udfs.ORB_CHECK(
        "PFD_AGG", *shape, 0, PATTERN, None, spacing, 5, 2.5
    )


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


def test_3_db_more_power_gives_3_db_more_and_less_margin():
    [[low, high], [margin, _]] = udfs.PFD_AGG(*LEO, [[-20, -17]], PATTERN, [["pfd"], ["margin"]])
    assert (high - low, margin) == pytest.approx((3, -168 - low))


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
        ((550, 53, 72, 22, 360 / 1584 * 39, None), 0.1),
        ((1414, 52, 72, 22, 1.3, None), 0.5),
        ((8000, 68, 34, 18, 4.46, None), 0.5),
        ((1200, 87.9, 18, 40, 4.5, -10.15), 0.5),
    ],
)
def test_a_large_constellation_is_no_lower_than_a_grid(given, step):
    *shape, spacing = given
    words = [["pfd", "time", "delta_raan", "gso_inclination"]]
    [[pfd, *place]] = udfs.PFD_AGG(*shape, 0, PATTERN, words, spacing)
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
    assert "upper bound" in udfs.ORB_CHECK("PFD_AGG_ORBITS", both, 0, 0)
    assert_refused(udfs.PFD_AGG_ORBITS(both, 0, 0, "time"), "#N/A", "2 shells")


@pytest.mark.parametrize("name", ["Walker", "two planes", "star", "not Walker"])
def test_the_maximum_of_a_usual_constellation_is_proved(name):
    *shape, spacing = CONSTELLATIONS[name]
    [[pfd, ceiling]] = udfs.PFD_AGG(*shape, 0, PATTERN, [["pfd", "ceiling"]], spacing)
    assert pfd <= ceiling <= pfd + PROMISED_DB


def test_a_pass_that_is_not_proved_is_flagged():
    shape = (550, 53, 72, 22, 360 / 1584 * 39)
    power = udfs.PFD_AGG(*shape, 0, PATTERN, "margin") - 0.01
    assert "could prove only" in udfs.ORB_CHECK("PFD_AGG", *shape, power, PATTERN)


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
        ("PFD_AGG_ORBITS", ([[39000, 500, 2, 0, 0, 0]], 0, 0), "within 10 km"),
        ("PFD_AGG", (*LEO, 0, 0, None, None, 5, 0.001), "leave it blank"),
        ("PFD_AGG", (550, 53, 1000, 1000, 0, 0, 0), "limit is 200000"),
        ("PFD_AGG", (550, 53, 2.5, 10, 0, 0, 0), "whole number"),
        ("PFD_AGG_ORBITS", ([[500, 900, 63, 0, 270, 0]], 0, 0), "row 1"),
        ("PFD_AGG_ORBITS", ([[900 + n, 500, 63, 0, 0, 0] for n in range(6000)], 0, 0), "split it"),
    ],
)
def test_refusals(name, arguments, fragment):
    assert_refused(getattr(udfs, name)(*arguments), "#NUM!", fragment)
