"""A reported worst case is proved from both sides: the oracle confirms that its geometry is allowed
and gives that value, and the oracle's own search finds nothing worse."""

import os
from typing import NamedTuple

import numpy as np
import pytest

from orbstat_xl import udfs
from tests.oracles import heo as oracle
from tests.support import assert_refused, column

ANGLE_DEG, LEVEL_DB = 0.001, 0.01
ON_THE_LIMIT_DEG = 1e-4
QUICK, ALL = 4, int(os.environ.get("ORBSTAT_SEEDS", 24))
SEEDS = [pytest.param(k, marks=[pytest.mark.slow] * (k >= QUICK)) for k in range(ALL)]
LINKS = [
    *(("S1428", dish, 11) for dish in (0.6, 1.2, 3, 10)),
    *((antenna, dish, 4) for antenna in ("S580", "S465", "AP8", "22-1E") for dish in (1.8, 8)),
]


class System(NamedTuple):
    """A HEO system, and the stations that count."""

    orbit: tuple
    first_h: float
    last_h: float
    arg_perigee: float = 270
    elevation: float = 5
    gso_lon: float | None = None
    outline: list | None = None

    def look(self, lat, lon, gso_lon, hours):
        """The oracle's angle and range, and whether the station sees both satellites."""
        angle, heo_elevation, gso_elevation, range_km = oracle.look(
            oracle.xyz(lat, lon, oracle.R),
            oracle.satellite(*self.orbit, hours, self.arg_perigee),
            oracle.xyz(0, gso_lon, oracle.GSO),
        )
        lowest = np.minimum(heo_elevation, gso_elevation - self.elevation)
        return angle, range_km, lowest >= -ON_THE_LIMIT_DEG

    def least(self, score, rng):
        """Of `score(angle, range_km, lat)`, by brute force."""

        def cost(lat, lon, hours, aside=0):
            gso_lon = lon + aside if self.gso_lon is None else self.gso_lon + 0 * lon
            angle, range_km, allowed = self.look(lat, lon, gso_lon, hours)
            if self.outline is not None:
                allowed &= oracle.inside(self.outline, lat, lon)
            return np.where(allowed, score(angle, range_km, lat), np.inf)

        lons = [-200, 200] if self.gso_lon is None else [self.gso_lon - 82, self.gso_lon + 82]
        limits = [[-82, 82], lons, [self.first_h, self.last_h]]
        return oracle.minimise(
            cost, *np.transpose(limits + [[-82, 82]] * (self.gso_lon is None)), rng
        )

    def assert_worst(self, ours, ask, score, tolerance, rng):
        found = self.least(score, rng)
        if isinstance(ask("angle"), str):
            assert_refused(ask("angle"), "#N/A")
            assert found == np.inf
            return found
        lat, lon, gso_lon, hours = (ask(word) for word in ("es_lat", "es_lon", "gso_lon", "hours"))
        angle, range_km, allowed = self.look(lat, lon, gso_lon, hours)
        assert allowed
        assert self.first_h - 1e-6 <= hours <= self.last_h + 1e-6
        assert ask("angle") == pytest.approx(angle, abs=2e-4)
        assert ask("range") == pytest.approx(range_km, abs=0.02)
        place = (ask(word) for word in ("heo_lat", "heo_lon", "heo_altitude"))
        assert udfs.SEP_ANGLE(lat, lon, gso_lon, *place) == pytest.approx(angle, abs=2e-4)
        if self.outline is not None:
            around = np.exp(1j * np.linspace(0, 2 * np.pi, 720)) * 1e-3
            assert oracle.inside(self.outline, lat + around.imag, lon + around.real).any()
        assert ours() == pytest.approx(score(ask("angle"), range_km, round(lat, 8)), abs=2e-4)
        assert ours() <= found + tolerance
        return found

    def assert_least_angle(self, ask, rng):
        return self.assert_worst(lambda: ask("angle"), ask, lambda angle, *_: angle, ANGLE_DEG, rng)

    def minsep_gso(self, word="angle"):
        timing = self.last_h - self.first_h, self.gso_lon
        options = self.outline, None, self.elevation, self.arg_perigee, self.first_h
        return udfs.MINSEP_GSO(*self.orbit, *timing, word, *options)


def random_system(rng, beam=None):
    apogee = float(np.exp(rng.uniform(np.log(1500), np.log(90_000))))
    perigee = float(rng.choice([apogee, rng.uniform(300, 1400), rng.uniform(300, apogee)]))
    inclination = float(rng.choice([0, 90, 180, 63.4, 63.4, *rng.uniform(0, 180, 9)]))
    orbit = apogee, perigee, inclination, rng.uniform(-180, 180)
    ends = rng.uniform(0, rng.choice([0.1, 0.25, 0.5]), 2) * oracle.period_h(apogee, perigee)
    arg_perigee = rng.choice([270, 90, rng.uniform(230, 310), rng.uniform(0, 360)])
    system = System(orbit, -ends[0], ends[1], arg_perigee, rng.choice([5, 5, 0, 10, 25]))
    if beam is None:
        return system
    gso_lon = orbit[3] + rng.uniform(-120, 120)
    bearings = (np.arange(9) + rng.uniform(0, 0.8, 9)) * 2 * np.pi / 9
    centre = gso_lon + rng.uniform(-65, 65) + 1j * rng.uniform(-50, 50)
    corners = centre + rng.uniform(3, 28, 9) * np.exp(1j * bearings)
    outline = np.column_stack([corners.real, corners.imag]).tolist() if beam == "shaped" else None
    return system._replace(gso_lon=gso_lon, outline=outline)


def noise_score(antenna, dish, freq):
    """−10·log(ΔT/T), for −21 dB(W/Hz) and 100 K."""
    return lambda angle, range_km, _: (
        20 * np.log10(4e3 * np.pi * range_km * freq / 0.3)
        - oracle.gain(antenna, angle, dish, freq)
        - 187.6
    )


def assert_greatest_noise(system, ask, link, rng):
    def ours():
        return -10 * np.log10(ask("delta_t") / 100)

    system.assert_worst(ours, ask, noise_score(*link), LEVEL_DB, rng)


@pytest.mark.parametrize("seed", SEEDS)
def test_minsep_heo_at_the_start_and_over_any_arc(seed):
    rng = np.random.default_rng(seed)
    system = random_system(rng)

    def ask(*more):
        arc = *system.orbit[:3], system.first_h, "h"
        return lambda word: udfs.MINSEP_HEO(
            *arc, word, system.orbit[3], None, system.elevation, *more
        )

    system.assert_least_angle(ask(system.arg_perigee, system.last_h), rng)
    system._replace(last_h=system.first_h, arg_perigee=270).assert_least_angle(ask(), rng)


@pytest.mark.parametrize("beam", ["global", "shaped"])
@pytest.mark.parametrize("seed", SEEDS)
def test_minsep_gso(seed, beam):
    rng = np.random.default_rng([1, seed, len(beam), beam == "global"])
    system = random_system(rng, beam)
    system.assert_least_angle(system.minsep_gso, rng)


@pytest.mark.parametrize("seed", SEEDS)
def test_delta_t_max(seed):
    rng = np.random.default_rng([2, seed])
    system, link = random_system(rng), LINKS[rng.choice([rng.integers(4), rng.integers(12)])]
    antenna, dish, freq = link

    def ask(word):
        given = *system.orbit[:3], system.first_h, "h", -21, freq, dish, 100, word, system.orbit[3]
        options = None, system.elevation, antenna, system.arg_perigee, system.last_h
        return udfs.DELTA_T_MAX(*given, *options)

    assert_greatest_noise(system, ask, link, rng)


def assert_delta_t_gso(system, link, rng):
    antenna, dish, freq = link

    def ask(word):
        given = *system.orbit, system.last_h - system.first_h, system.gso_lon, -21, freq, dish, 100
        options = None, system.elevation, antenna, system.arg_perigee, system.first_h
        return udfs.DELTA_T_GSO(*given, word, system.outline, *options)

    assert_greatest_noise(system, ask, link, rng)


@pytest.mark.parametrize("beam", ["global", "shaped"])
@pytest.mark.parametrize("seed", SEEDS)
def test_delta_t_gso(seed, beam):
    rng = np.random.default_rng([3, seed, beam == "global"])
    system, link = random_system(rng, beam), LINKS[rng.choice([rng.integers(4), rng.integers(12)])]
    assert_delta_t_gso(system, link, rng)


def assert_least_margin(system, dish, rng):
    def ask(word):
        given = *system.orbit[:3], system.first_h, "h", 30, 11, dish, word, system.orbit[3]
        options = None, system.elevation, None, system.arg_perigee, system.last_h
        return udfs.EPFD_MAX(*given, *options)

    def epfd(angle, range_km):
        gain = oracle.gain("S1428", angle, dish, 11) - oracle.gain("S1428", 0, dish, 11)
        return 30 - 10 * np.log10(4e6 * np.pi * range_km**2) + gain

    def margin(angle, range_km, lat):
        sloping = np.minimum(-160, -160 + 3.4 * (57.5 - np.abs(lat)) / 4)
        return np.where(np.abs(lat) > 63.75, -165.3, sloping) - epfd(angle, range_km)

    system.assert_worst(lambda: -ask("epfd"), ask, lambda a, d, _: -epfd(a, d), LEVEL_DB, rng)
    system.assert_worst(lambda: ask("margin"), lambda w: ask(f"margin_{w}"), margin, LEVEL_DB, rng)
    return ask


@pytest.mark.parametrize("seed", SEEDS)
def test_epfd_max_and_its_margin(seed):
    rng = np.random.default_rng([4, seed])
    assert_least_margin(random_system(rng), rng.choice([1.2, 3, 10]), rng)


@pytest.mark.parametrize(
    ("system", "lat"),
    [
        (System((35970, 4500, 50, -150), -3.13, 3.13), 63.75),
        (System((8000, 8000, 16.4, 0), -0.1, 0.1, 90), -63.75),  # in the main lobe
    ],
)
def test_the_least_margin_is_not_at_the_greatest_epfd(system, lat):
    ask = assert_least_margin(system, 3, np.random.default_rng(0))
    assert ask("margin") < udfs.EPFD_LIMIT(11, 3, lat_deg=ask("es_lat")) - ask("epfd") - 0.1
    assert ask("margin") == pytest.approx(ask("margin_limit") - ask("margin_epfd"))
    assert ask("margin_es_lat") == pytest.approx(lat)


def test_an_optimum_in_a_concavity_is_not_taken_from_the_hull():
    hull = [[115, -10], [155, -10], [155, 40], [115, 40]]
    whole = System((20_000, 20_000, 2, 135), -0.05, 0.05, gso_lon=135, outline=hull)
    notched = whole._replace(outline=[*hull[:3], [153, 40], [135, -8], [117, 40], hull[3]])
    assert not oracle.inside(notched.outline, *map(whole.minsep_gso, ("es_lat", "es_lon")))
    found = notched.assert_least_angle(notched.minsep_gso, np.random.default_rng(1))
    assert notched.minsep_gso() == pytest.approx(found, abs=0.05)
    assert found > whole.minsep_gso() + 0.1


def test_an_optimum_strictly_inside_on_the_heo_horizon():
    outline = [[-25, -72], [25, -72], [25, -50], [-25, -50]]
    system = System((80_000, 80_000, 20, 0), 0, 0, gso_lon=0, outline=outline)
    place = system.minsep_gso("es_lat"), system.minsep_gso("es_lon")
    assert place == pytest.approx((20 - np.degrees(np.arccos(6378 / 86378)), 0), abs=1e-6)
    found = system.assert_least_angle(system.minsep_gso, np.random.default_rng(1))
    assert system.minsep_gso() == pytest.approx(found, abs=0.05)


def test_a_small_footprint_that_the_line_of_both_satellites_sweeps_through():
    lat = udfs.MINSEP_GSO_AT(20_000, 20_000, 2, 0, 0.2, 0, "es_lat")
    lon = udfs.MINSEP_GSO_AT(20_000, 20_000, 2, 0, 0.2, 0, "es_lon")
    outline = [[lon + x, lat + y] for x, y in ((-0.2, -0.2), (0.2, -0.2), (0, 0.3))]
    assert udfs.MINSEP_GSO(20_000, 20_000, 2, 0, 3, 0, None, outline) == pytest.approx(0, abs=1e-6)
    in_line = udfs.DELTA_T_GSO(20_000, 20_000, 2, 0, 3, 0, -21, 11, 10, 100, "gain", outline)
    assert in_line == pytest.approx(oracle.gain("S1428", 0, 10, 11), abs=0.01)


@pytest.mark.parametrize("inclination", [0, 30])
@pytest.mark.parametrize("south", [-40, 12])
def test_a_footprint_while_the_satellite_passes_right_below_the_gso_satellite(inclination, south):
    """At that instant, every plane through the Earth's centre holds both satellites."""
    outline = [[-30, south], [35, south], [35, 45], [-30, 45]]
    system = System((9000, 9000, inclination, 0), -0.6, 0.6, 180, gso_lon=0, outline=outline)
    assert_delta_t_gso(system, ("S1428", 1.2, 11), np.random.default_rng(1))


@pytest.mark.parametrize("dish", [0.6, 3])
@pytest.mark.parametrize("gso_lon", [0, 12, 28, 40])
def test_the_main_lobe_from_the_zenith_down_to_the_rim(dish, gso_lon):
    """The worst station is a little off the line of both satellites, where the range is shorter."""
    system = System((3000, 1000, 5, 0), -0.02, 0.02, gso_lon=gso_lon)
    assert_delta_t_gso(system, ("S1428", dish, 11), np.random.default_rng(1))


def test_a_window_of_a_few_seconds_is_found():
    """A polar satellite at 1000 km just clears the horizon of one equatorial station."""
    orbit, hours = (1000, 1000, 90, 0), np.linspace(0.4, 0.5, 10_001)
    track = oracle.satellite(*orbit, hours)

    def look(lon):
        return oracle.look(oracle.xyz(0, lon, oracle.R), track, oracle.xyz(0, 0, oracle.GSO))

    seen, unseen = 70.0, 0.0
    for _ in range(30):
        middle = (seen + unseen) / 2
        seen, unseen = (middle, unseen) if look(middle)[1].max() > 2e-4 else (seen, middle)
    angle, elevation, *_ = look(seen)
    assert np.ptp(hours[elevation >= 0]) * 3600 < 5
    found = udfs.MINSEP_GSO(*orbit, 1.3, 0, None, [[seen, 0]])
    assert found == pytest.approx(angle[elevation >= 0].min(), abs=0.005)
    assert udfs.DELTA_T_GSO(*orbit, 1.3, 0, -21, 11, 3, 100, None, [[seen, 0]]) > 0
    assert_refused(udfs.MINSEP_GSO(*orbit, 1.3, 0, None, [[seen - 0.001, 0]]), "#N/A", "footprint")


def test_a_column_gives_what_its_cells_give_alone():
    lons, dishes = [-170, "76 W", "n/a", 0, 0, 30, None, 100], [3, 1.2, 3, 0.6, 3, 0.3, 3, 10]
    heo = 8000, 1000, 63.4, 0, 0.5

    def noise(lon, dish):
        return udfs.DELTA_T_GSO(*heo, lon, -21, 11, dish, 100)

    for function in (noise, lambda lon, _: udfs.MINSEP_GSO(*heo, lon, "es_lon")):
        alone = list(map(function, lons, dishes))
        assert sum(isinstance(each, float) for each in alone) >= 5
        assert function(column(lons), column(dishes)) == column(alone)


@pytest.mark.parametrize("word", ["es_lat", "es_lon", "hours"])
def test_the_choice_among_equal_optima_does_not_hang_on_the_last_digits(word):
    def places(nudge):
        return [
            udfs.MINSEP_GSO(35970 + nudge, 4500, 50, 10, 6.26, 10 + nudge, word),
            udfs.MINSEP_GSO(20000 + nudge, 20000, 2, 0, 3, nudge, word),
            udfs.DELTA_T_GSO(39000 + nudge, 500, 63.4, 10, 7, 10 + nudge, -21, 11, 3, 100, word),
            udfs.DELTA_T_MAX(30000 + nudge, 30000, 63.4, 10, "deg", -21, 11, 3, 100, word),
            udfs.EPFD_MAX(20000 + nudge, 20000, 45, 30, "deg", 30, 11, 3, f"margin_{word}"),
        ]

    for nudge in (4e-12, 1e-11):
        assert places(nudge) == pytest.approx(places(0), abs=1e-3)
