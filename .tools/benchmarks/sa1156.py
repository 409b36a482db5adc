"""The speed of SA.1156's distribution, against the uniform grid that its text describes."""

import functools

import numpy as np

from benchmarks import Row, faster, peak_mb, slower
from benchmarks.s1256 import grid_maximum
from orbstat_xl import udfs
from tests.oracles.leo import f699

R, BETA = 6378.0, 1 + 800 / 6378
LINK = (38, 90, 50, 2.05, 0, 800, 90)
GSO_ALTITUDE_LINK = (38, 90, 50, 2.05, 0, 35_786, 90)
RING = [[0, -10], [4.9, -10], [5, 35], [5.1, -10], [90, -10]]
COMB = [[row / 20, 30 * (row % 2)] for row in range(1801)]


def grid_curve(levels, cells):
    """Return the percentage of time above each level in § 3's example, by § 3's own procedure.

    The grid has `cells` steps in latitude, and as many in longitude.
    """
    station, reach = np.radians(38), np.arccos(1 / BETA)
    centres = (2 * np.arange(cells) + 1) / cells - 1
    half_lon = np.arcsin(np.sin(reach) / np.cos(station))
    cos_lon, sin_lon, counts = np.cos(half_lon * centres), np.sin(half_lon * centres), 0
    for lat in np.array_split(station + reach * centres[:, None], 1 + cells**2 // 50_000):
        rise = BETA * (np.cos(lat) * np.cos(station) * cos_lon + np.sin(lat) * np.sin(station)) - 1
        distance = np.sqrt(BETA**2 - 1 - 2 * rise[rise >= 0])
        angle = np.degrees(np.arccos((BETA * np.cos(lat) * sin_lon)[rise >= 0] / distance))
        level = f699(angle, 50) + 20 * np.log10(0.299792458 / 2.05 / (4e3 * np.pi * R * distance))
        counts += np.bincount(np.searchsorted(levels, level), minlength=len(levels) + 1)
    return 100 * np.cumsum(counts[::-1])[-2::-1] * 4 * reach * half_lon / cells**2 / (2 * np.pi**2)


def measure():
    """Yield the rows of the benchmark."""
    levels = np.linspace(-179, udfs.FS_TO_LEO_LEVEL(1e-4, *LINK), 100)

    def ours():
        return udfs.FS_TO_LEO_PROB([levels.tolist()], *LINK)[0]

    cells = 500
    while np.abs(grid_curve(levels, cells) / ours() - 1).max() > 0.01:
        cells = int(cells * 1.2)
    work = f"FS_TO_LEO_PROB, 100 levels (grid: {cells} × {cells}, for 1%)"
    yield faster(work, ours, lambda: grid_curve(levels, cells), 15)
    yield Row("FS_TO_LEO_PROB, memory", f"{peak_mb(ours):.0f} MB")
    hard_cases = {
        "a ring 0.2° wide, from the altitude of the GSO": (*GSO_ALTITUDE_LINK, 0, 0, "F1245", RING),
        "slowest: a pattern with 900 peaks": (*LINK, 0, 0, "F1245", COMB),
    }
    for name, link in hard_cases.items():
        work = f"FS_TO_LEO_LEVEL, {name}, against the 8 × 6 grid"
        ask = functools.partial(udfs.FS_TO_LEO_LEVEL, 1, *link)
        yield slower(work, ask, grid_maximum, 13, 1)  # 13 grids take about a second.
