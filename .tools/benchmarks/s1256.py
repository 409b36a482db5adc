import functools

import numpy as np

from benchmarks import Row, faster, peak_mb, slower
from orbstat_xl import udfs
from tests.itu.pfd_systems import IRIDIUM, PATTERN
from tests.oracles.s1256 import listed

SMALL = (1414, 52, 8, 6, 7.5)
STARLINK = (550, 53, 72, 22, 360 * 17 / 1584)
LARGEST = (1300, 53, 150, 200, 0.204)
NARROW_BEAM = [[0, 30], [12, 28], [20, 0], [180, -10]]


def grid_maximum():
    """The baseline: 8 × 6 in steps of 0.5° over T/6, ΔΩ to 180°/8, and ±5°."""
    a, gso, i = 7792e3, 42164e3, np.radians(52)
    plane, place = np.divmod(np.arange(48), 6)
    nodes = np.radians(45 * plane + np.arange(0, 22.6, 0.5)[:, None])
    tilt, best = np.radians(np.arange(-5, 5.1, 0.5))[:, None, None], 0.0
    angles, gains = np.transpose(PATTERN)
    for phase in np.arange(0, 60, 0.5):
        theta = np.radians(60 * place + 7.5 * plane + phase)
        x = np.cos(nodes) * np.cos(theta) - np.cos(i) * np.sin(nodes) * np.sin(theta)
        along = x * np.cos(tilt) + np.sin(i) * np.sin(theta) * np.sin(tilt)
        d2 = a**2 + gso**2 - 2 * a * gso * along
        phi = np.degrees(np.arccos(np.clip((a - gso * along) / np.sqrt(d2), -1, 1)))
        gain = np.exp(np.interp(phi, angles, gains) * (np.log(10) / 10))
        best = max(best, (gain / d2 * (phi >= np.degrees(np.arcsin(6378e3 / a)))).sum(axis=2).max())
    return 10 * np.log10(best / (4 * np.pi))


def measured_list(count=600):
    """Like OneWeb's TLEs: polar planes of about 50, 4 km apart, with gaps and a few climbers."""
    rng = np.random.default_rng(0)
    plane, slot = np.divmod(np.sort(rng.choice(count // 50 * 96, count, replace=False)), 96)
    km = 1175 + 4 * plane + rng.uniform(0, 0.3, count)
    km -= (np.arange(count) % 50 == 0) * rng.uniform(0, 600, count)
    swing = rng.uniform(0.8, 1.9, count)
    angles = np.column_stack([87.9 + 0 * km, 15.2 * plane, 90 + 0 * km, 3.75 * slot])
    return np.column_stack(
        [km + swing, km - swing, rng.normal(angles, [0.01, 0.03, 0, 0.1])]
    ).tolist()


def arbitrary_list(periods, count=1000):
    rows = np.random.default_rng(0).uniform(
        [1200, 400, 0, 0, 0, 0], [2000, 1200, 180, *[360] * 3], (count, 6)
    )
    if periods == "one circular shell":
        rows[:, :2] = 1200
    elif periods == "one elliptical shell":
        rows[:, 1] = 2400 - rows[:, 0]
    return rows.tolist()


def of_planes(shape, pattern=PATTERN):
    return functools.partial(udfs.PFD_AGG, *shape, 0, pattern)


def of_list(rows):
    return functools.partial(udfs.PFD_AGG_ORBITS, rows, 0, PATTERN)


def measure():
    assert 0 <= of_planes(SMALL)() - grid_maximum() < 0.5
    yield faster("PFD_AGG, 8 × 6", of_planes(SMALL), grid_maximum, 12)
    cases = {  # with a limit in baselines, of which 13 take about a second
        "PFD_AGG, 2 × 3 at 35 000 km": (of_planes((35000, 10, 2, 3, 20)), 3),
        "PFD_AGG, 3 × 8 with a narrow beam": (of_planes((23222, 56, 3, 8, 15), NARROW_BEAM), 3),
        "PFD_AGG, 72 × 22": (of_planes(STARLINK), 10),
        "PFD_AGG, 150 × 200": (of_planes(LARGEST), 13),
        "PFD_AGG_ORBITS, 6 × 11, rounded": (of_list(IRIDIUM), 10),
        "PFD_AGG_ORBITS, 72 × 22, rounded": (of_list(np.round(listed(*STARLINK), 2).tolist()), 10),
        "PFD_AGG_ORBITS, 600 measured satellites": (of_list(measured_list()), 13),
    }
    for name in ("one circular shell", "one elliptical shell", "scattered heights"):
        cases[f"PFD_AGG_ORBITS, 1000 at random, {name}"] = of_list(arbitrary_list(name)), 13
    for name, (ask, limit) in cases.items():
        row = slower(f"{name}, against the 8 × 6 grid", ask, grid_maximum, limit, 1)
        yield row._replace(figure=f"{row.figure}; ceiling {ask('ceiling') - ask():.2f} dB above")
    megabytes = peak_mb(of_planes(LARGEST))
    yield Row("PFD_AGG, 150 × 200, memory", f"{megabytes:.0f} MB", "500 MB", megabytes < 500)
