"""S.1256 on random systems: the times, and the misses against a method that shares no code."""

import time

import numpy as np

from benchmarks import Row, duration
from benchmarks.s1256 import grid_maximum
from orbstat_xl.itu import s1256
from orbstat_xl.itu.profiles import Profile
from tests.itu.pfd_systems import random_small_shells, random_system
from tests.oracles.s1256 import annealed_maximum

SEEDS = range(1000, 1200)
SMALL_SHELL_SEEDS = range(1000, 1020)
ORACLE_TERMS = 2e6
MAX_TRIES = 40_000


def cpu_s(action):
    start = time.process_time()
    action()
    return time.process_time() - start


def outcome(seed):
    system = random_system(seed)
    taken_s, pfd = cpu_s(lambda: system.ask("pfd")), system.ask("pfd")
    tries = int(np.clip(ORACLE_TERMS / len(system.satellites), 1000, MAX_TRIES))
    other = annealed_maximum(system.satellites, system.pattern, np.random.default_rng(0), tries)
    assert other <= system.ask("ceiling") + 1e-6, seed
    return taken_s, system.ask("ceiling") - pfd, other - pfd, system.form == "planes"


def small_shell_outcomes(seed):
    """Yield the gap and the miss of each shell in a list of small shells, which share a search."""
    lists, pattern = random_small_shells(seed)
    shells = [shell for satellites in lists for shell in s1256.shells_of(satellites)]
    peaks = s1256.max_pfd_of_shells(shells, 0, Profile(*np.transpose(pattern)))
    for satellites, peak in zip(lists, peaks, strict=True):
        other = annealed_maximum(satellites, pattern, np.random.default_rng(0), MAX_TRIES)
        assert other <= peak.upper_bound + 1e-6, seed
        yield peak.upper_bound - peak.pfd, other - peak.pfd


def accuracy_row(name, gaps, misses):
    return Row(
        f"S.1256, {len(gaps)} random {name}",
        f"{(gaps <= 0.02).sum()} proved to 0.02 dB, {(gaps <= 0.1).sum()} to 0.1 dB, and all to "
        f"{gaps.max():.2f} dB; greatest miss {misses.max():.3f} dB; the other method came within "
        f"0.02 dB in {(misses > -0.02).sum()}",
        "0.02 dB",
        bool(misses.max() <= 0.02),
    )


def small_shell_row():
    outcomes = [outcome for seed in SMALL_SHELL_SEEDS for outcome in small_shell_outcomes(seed)]
    return accuracy_row("small shells, 12 to a list", *np.transpose(outcomes))


def measure():
    outcomes, baselines = [], []
    for seed in SEEDS:
        outcomes.append(outcome(seed))
        if seed % 10 == 0:
            baselines.append(cpu_s(grid_maximum))
    times_s, gaps, misses, planes = np.transpose(outcomes)
    for name, percent in (("median", 50), ("95th percentile", 95), ("worst", 100)):
        taken_s = np.percentile(times_s, percent)
        figure = f"{taken_s / np.median(baselines):.1f}× the 8 × 6 grid ({duration(taken_s)})"
        yield Row(f"S.1256, {len(SEEDS)} random systems, {name}", figure)
    for name, chosen in (("planes", planes == 1), ("lists", planes == 0)):
        yield accuracy_row(name, gaps[chosen], misses[chosen])
    yield small_shell_row()
