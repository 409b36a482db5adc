"""S.1256 on 200 random systems: the times, and the misses against a method that shares no code."""

import time

import numpy as np

from benchmarks import Row, duration
from benchmarks.s1256 import grid_maximum
from tests.itu.pfd_systems import random_system
from tests.oracles.s1256 import annealed_maximum

SEEDS = range(1000, 1200)
ORACLE_TERMS = 2e6


def cpu_s(action):
    start = time.process_time()
    action()
    return time.process_time() - start


def outcome(seed):
    system = random_system(seed)
    taken_s, pfd = cpu_s(lambda: system.ask("pfd")), system.ask("pfd")
    tries = int(np.clip(ORACLE_TERMS / len(system.satellites), 1000, 40_000))
    other = annealed_maximum(system.satellites, system.pattern, np.random.default_rng(0), tries)
    assert other <= system.ask("ceiling") + 1e-6, seed
    return taken_s, system.ask("ceiling") - pfd, other - pfd, system.form == "planes"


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
        gap, miss = gaps[chosen], misses[chosen]
        yield Row(
            f"S.1256, {len(gap)} random {name}",
            f"{(gap <= 0.02).sum()} proved to 0.02 dB, {(gap <= 0.1).sum()} to 0.1 dB, and all to "
            f"{gap.max():.2f} dB; greatest miss {miss.max():.3f} dB; the other method came within "
            f"0.02 dB in {(miss > -0.02).sum()}",
            "0.02 dB",
            bool(miss.max() <= 0.02),
        )
