"""The speed of M.1187's functions, and of a search over a country, with the slowest countries."""

import functools

import numpy as np

from benchmarks import Row, duration, peak_mb, seconds, slower
from orbstat_xl import udfs
from orbstat_xl.itu.m1187.boundaries import shipped_boundaries
from tests.itu.test_countries import SYMBOLS

ORBITS = [(39000, 1350, 63.4, 8), (39000, 1350, 63.4, 11.9), (42000, 29600, 43, 23.7)]
SLOTS = {"CAN": -100, "RUS": 90, "INS": 120, "USA": -100}


def coast_like(count):
    """Return a wavy, ragged outline with `count` vertices, as rows of longitude and latitude."""
    turn = np.arange(count) * 2 * np.pi / count
    radius = 8 + 2 * np.sin(7 * turn) + np.random.default_rng(0).uniform(0, 40 / count, count)
    return np.column_stack([12 + radius * np.cos(turn), 42 + radius * np.sin(turn)]).tolist()


def slowest(work, cases, limit_s):
    """Time every named case once, and return the row for the slowest."""
    taken_s, name = max((seconds(action, 1), name) for name, action in cases.items())
    figure = f"{duration(taken_s)} ({name}), {peak_mb(cases[name]):.0f} MB"
    return Row(work, figure, f"{limit_s} s", taken_s < limit_s)


def measure():
    """Yield the rows of the benchmark."""
    yield Row(
        "Boundaries, first use",
        duration(seconds(lambda: shipped_boundaries.__wrapped__().cap_tree)),
    )
    udfs.AFFECTED_ADMINS("I", 780)
    for name in ("AFFECTED_ADMINS", "AFFECTED_REGION"):
        query = getattr(udfs, name)
        cases = {symbol: functools.partial(query, symbol, 780) for symbol in SYMBOLS}
        yield slowest(f"{name}, the slowest Member State", cases, 1)
        many, few = (functools.partial(query, coast_like(count), 780) for count in (5000, 4))
        yield slower(f"{name}, 5000 vertices against 4", many, few, 10, 2)
    cases = {
        f"{symbol}, {hours} h": functools.partial(
            udfs.MINSEP_GSO, *orbit, lon, hours, lon, "angle", symbol
        )
        for symbol, lon in SLOTS.items()
        for *orbit, hours in ORBITS
    }
    yield slowest("MINSEP_GSO over a large country, the slowest", cases, 1)
