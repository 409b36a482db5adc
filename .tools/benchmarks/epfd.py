"""EPFD_LEVEL and EPFD_MARGIN, against one time-stepped simulation of the same system."""

from functools import partial

import numpy as np

from benchmarks import Row, duration, processor_seconds
from tests.itu.epfd_systems import level, margin, random_system, worst_place
from tests.oracles.system_epfd import System

SYSTEM_1 = System((35970, 4500, 50, -150), 6.278, 1)
SYSTEMS = {
    "system 1": SYSTEM_1,
    "system 1 with 100 satellites": SYSTEM_1._replace(satellites=100),
    "a drifting track, 12 satellites": System((31000, 1000, 63.4, 0), 5, 12),
    "3 satellites through the main lobe": System((39850, 500, 63.4, 0), 11.9, 3, 11, 10),
    "the same on a drifting track": System((31000, 1000, 63.4, 0), 9.2, 3, 11, 10),
    "the same with 24 satellites": System((31000, 1000, 63.4, 0), 9.2, 24, 11, 10),
    "the same with 100 satellites": System((31000, 1000, 63.4, 0), 9.2, 100, 11, 10),
    "20 satellites drifting along the equator": System((52026, 6769, 0, 0), 18.6, 20, 18, 2),
    "100 along the equator (the slowest seen)": System((52026, 6769, 0, 0), 18.6, 100, 18, 2),
}
RANDOM_SYSTEMS = 60
TARGET_S = 1.5


def simulation_s():
    """The baseline: one station against system 1, at steps of one second."""
    return processor_seconds(lambda: SYSTEM_1.fly(86_164).levels(42.2, 30, -39.7), 9)


def times_s(system):
    margin_s = processor_seconds(partial(margin, system))
    return margin_s, processor_seconds(partial(level, system, worst_place(system), 100))


def measure():
    baseline_s = simulation_s()
    yield Row("Baseline: one station by simulation, at steps of 1 s", duration(baseline_s))

    def rows(work, both_s):
        for name, taken_s in zip(("EPFD_MARGIN", "EPFD_LEVEL"), both_s, strict=True):
            figure = f"{taken_s / baseline_s:.3g}× the baseline ({duration(taken_s)})"
            yield Row(f"{name}, {work}", figure, "about 1 s", taken_s < TARGET_S)

    for work, system in SYSTEMS.items():
        yield from rows(work, times_s(system))
    systems = (random_system(np.random.default_rng([0, k])) for k in range(RANDOM_SYSTEMS))
    taken_s = [times_s(system) for system in systems]
    for work, percentile in ("median", 50), ("90th percentile", 90), ("slowest", 100):
        both_s = np.percentile(taken_s, percentile, axis=0)
        yield from rows(f"the {work} of {RANDOM_SYSTEMS} random systems", both_s)
