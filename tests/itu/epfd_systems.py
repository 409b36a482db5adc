"""Random HEO systems for the tests and the benchmark of EPFD_LEVEL and EPFD_MARGIN."""

from orbstat_xl import udfs
from tests.oracles import heo as oracle
from tests.oracles.article22 import FSS_LINKS
from tests.oracles.system_epfd import System

CYCLES = (1, 1), (2, 1), (2, 1), (3, 1), (3, 1), (4, 1), (6, 1), (12, 1), (1, 2), (3, 2), (4, 3)
PLACE = "es_lat", "es_lon", "gso_lon"


def random_system(rng):
    """About a third of the tracks drift, and about half of the arcs cross a main lobe."""
    revolutions, days = CYCLES[rng.integers(len(CYCLES))]
    repeating_km = oracle.GSO * (days / revolutions * rng.uniform(0.996, 1.004)) ** (2 / 3)
    mean_km = rng.choice([repeating_km, rng.uniform(8500, 50_000)], p=[0.6, 0.4]) - oracle.R
    perigee = rng.choice([mean_km, rng.uniform(400, 1500), *rng.uniform(400, mean_km, 2)])
    inclination = rng.choice(
        [63.4, 63.4, 63.4, 0, 90, *rng.uniform([0, 0, 40, 40], [25, 180, 90, 90])]
    )
    orbit = 2 * mean_km - perigee, perigee, inclination, rng.uniform(-180, 180)
    share = rng.choice([*rng.uniform([0.05, 0.2, 0.3, 0.6], [0.4, 0.5, 0.7, 1]), 1 - 1e-9])
    active_h = float(share * oracle.period_h(*orbit[:2]))
    return System(
        tuple(map(float, orbit)),
        active_h,
        int(rng.choice([1, 1, 2, 3, 3, 4, 5, 6, 8, 12, 24])),
        *FSS_LINKS[rng.choice([rng.integers(4), rng.integers(11), rng.integers(len(FSS_LINKS))])],
        str(rng.choice(["all", "all", "all", "one"])),
        float(rng.choice([270, 270, 270, 90, rng.uniform(0, 360)])),
        None if rng.random() < 0.6 else -active_h * rng.random(),
        float(rng.choice([5, 5, 5, 0, 10, 20])),
    )


def level(system, place, percent, eirp=0):
    given = (
        *system.orbit,
        system.active_h,
        system.satellites,
        *place,
        eirp,
        system.freq,
        system.dish,
    )
    options = system.apogees, None, None, system.arg_perigee, system.start_h
    return udfs.EPFD_LEVEL(*given, percent, *options)


def margin(system, word="margin", eirp=0):
    given = *system.orbit, system.active_h, system.satellites, eirp, system.freq, system.dish
    options = system.apogees, None, system.elevation, None, system.arg_perigee, system.start_h
    return udfs.EPFD_MARGIN(*given, word, *options)


def worst_place(system):
    return [margin(system, word) for word in PLACE]
