import subprocess
import sys

import numpy as np

from benchmarks import Row, duration, peak_mb, seconds, slower
from orbstat_xl import udfs
from tests.support import column

CALLS = {
    "SLANT_RANGE": (10.0, 780.0),
    "GAIN_S1428": (10.0, 3.0, 11.0),
    "AREA_PROB": (50.0, 2.0, 103.0, 2.0, 1406.8, 52.0, 48.0),
}


def bare_formula(elevation_deg):
    """Equations 19 to 27 on an array, with no checks and no cells."""
    k, lat, azimuth, half, i = 6376 / (6376 + 1406.8), *np.radians([10, 103, 1, 52])
    elevation = np.radians(elevation_deg)
    low, high = (np.arccos(k * np.cos(e)) - e for e in (elevation - half, elevation + half))
    centre = (low + high) / 2
    across = 2 * np.arctan(np.tan(half) * np.sin(centre) / np.cos(elevation))
    sin_lat = np.cos(centre) * np.sin(lat) + np.sin(centre) * np.cos(lat) * np.cos(azimuth)
    return (
        4800
        * np.pi
        / 4
        * (low - high)
        * across
        / (2 * np.pi**2 * np.sqrt(np.sin(i) ** 2 - sin_lat**2))
    )


def importing(modules):
    """From compiled files, as in an installed package. -E lets the first run write them."""
    script = f"import {modules}, os; os._exit(0)"
    return lambda: subprocess.check_call([sys.executable, "-E", "-c", script])


def measure():
    elevations = np.linspace(2, 80, 100_000)
    usual, tenfold = column(elevations.tolist()), column(elevations.tolist() * 10)

    def ours(cells=usual):
        return udfs.AREA_PROB(10, cells, 103, 2, 1406.8, 52, 48)

    assert np.allclose(np.ravel(ours()), bare_formula(elevations))
    usual_s = seconds(ours, 9)
    yield slower("AREA_PROB, 100 000 cells", ours, lambda: bare_formula(elevations), 5)
    growth = (
        seconds(lambda: ours(tenfold), 3) / usual_s,
        peak_mb(lambda: ours(tenfold)) / peak_mb(ours),
    )
    yield Row(
        "AREA_PROB, ten times the cells", "{:.1f}× the time, {:.1f}× the memory".format(*growth)
    )
    yield slower(
        "Starting Python with orbstat_xl.udfs, against numpy and xlwings",
        importing("orbstat_xl.udfs"),
        importing("numpy, xlwings"),
        1.3,
    )
    for name, arguments in CALLS.items():
        function = getattr(udfs, name)
        taken_s = seconds(lambda f=function, a=arguments: [f(*a) for _ in range(1000)]) / 1000
        yield Row(f"One call of {name}", duration(taken_s), "0.1 ms", taken_s <= 1e-4)
