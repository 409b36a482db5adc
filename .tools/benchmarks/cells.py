"""The cost of a call itself: converting cells, reading tables, and starting Python."""

import csv
import json
import subprocess
import sys
import time

import numpy as np

from benchmarks import Row, duration, peak_mb, seconds, slower
from orbstat_xl import udfs
from orbstat_xl.sheet import tables
from tests.support import column

CALLS = {
    "SLANT_RANGE": (10.0, 780.0),
    "GAIN_S1428": (10.0, 3.0, 11.0),
    "AREA_PROB": (50.0, 2.0, 103.0, 2.0, 1406.8, 52.0, 48.0),
}


def bare_formula(elevation_deg):
    """Return S.1257's equations 19 to 27 for an array of elevations, with no checks or cells."""
    radius_ratio = 6376 / (6376 + 1406.8)
    lat, azimuth, half, inclination = np.radians([10, 103, 1, 52])
    elevation = np.radians(elevation_deg)
    low, high = (
        np.arccos(radius_ratio * np.cos(e)) - e for e in (elevation - half, elevation + half)
    )
    centre = (low + high) / 2
    across = 2 * np.arctan(np.tan(half) * np.sin(centre) / np.cos(elevation))
    sin_lat = np.cos(centre) * np.sin(lat) + np.sin(centre) * np.cos(lat) * np.cos(azimuth)
    area = np.pi / 4 * (low - high) * across
    density = 1 / (2 * np.pi**2 * np.sqrt(np.sin(inclination) ** 2 - sin_lat**2))
    return 100 * 48 * area * density


def importing(modules):
    """Return an action that starts Python and imports the modules.

    The flag -E lets the first run write compiled files, as an installed package has them.
    """
    script = f"import {modules}, os; os._exit(0)"
    return lambda: subprocess.check_call([sys.executable, "-E", "-c", script])


def network_lines(count):
    """Return the lines of a made-up list of networks, with names, dates and links as real ones."""
    header = "Network Name,Longitude,ITU Administration,Previous Name,Status,Filed,Used,Link"
    records = (
        f"NET{index % 97}SAT-{index}E,{index * 0.37 % 360 - 180:.1f},F,n/a,Non-Planned,"
        f"{2000 + index % 23}-0{1 + index % 9}-{10 + index % 19},n/a,"
        f"https://example.org/list/result.asp?type=C&name=NET{index % 97}SAT-{index}E&plan="
        for index in range(count)
    )
    return [header, *records]


def paste_area(satellite_count, height=2500):
    """Return a range of 48 columns, with a list of satellites at the top and blanks elsewhere."""
    rows = [
        [1200.0, 1200.0, 87.9, 0.3 * n % 360, 0.0, 7.0 * n % 360] for n in range(satellite_count)
    ]
    rows += [[]] * (height - len(rows))
    return [row + [None] * (48 - len(row)) for row in rows]


def growth(work, usual, tenfold):
    """Compare the time and the memory of an action with those of one on ten times the input."""
    time_ratio = seconds(tenfold, 3) / seconds(usual, 5)
    usual_mb, tenfold_mb = peak_mb(usual), peak_mb(tenfold)
    memory = f"{tenfold_mb / usual_mb:.1f}× the memory ({tenfold_mb:.0f} MB)"
    return Row(work, f"{time_ratio:.1f}× the time, {memory}")


def read_again(work, argument, rows):
    """Compare reading a range a second time with decoding it, as Calc's worker must do."""
    request = json.dumps(rows)
    argument.reading(json.loads(request))
    decoding_s, reading_s = [], []
    for _ in range(9):
        start = time.perf_counter()
        decoded = json.loads(request)
        middle = time.perf_counter()
        argument.reading(decoded)
        decoding_s.append(middle - start)
        reading_s.append(time.perf_counter() - middle)
    ratio = min(reading_s) / min(decoding_s)
    figure = f"{ratio:.2f}× the time of decoding it ({duration(min(reading_s))})"
    return Row(work, figure)


def measure_tables():
    """Yield the cost of reading a table for the first time, and for each further cell."""
    networks, satellites = tables.gso_networks("networks", ""), tables.satellites("satellites", "")

    def reading(argument, rows):
        return lambda: argument.reading(rows)

    lines = network_lines(3442)
    first_s = seconds(reading(networks, column(lines)))
    ratio = first_s / seconds(lambda: list(csv.reader(lines)))
    yield Row(
        "Reading 3442 GSO networks",
        f"{ratio:.0f}× the time of splitting their lines ({duration(first_s)})",
    )
    yield read_again("The same networks in another cell", networks, list(csv.reader(lines)))
    yield read_again("6 satellites in 2500 × 48 cells, in another cell", satellites, paste_area(6))
    yield read_again("600 satellites there, in another cell", satellites, paste_area(600))
    yield growth(
        "Reading 10 000 networks (the limit), against 1000",
        reading(networks, column(network_lines(1000))),
        reading(networks, column(network_lines(10_000))),
    )
    yield growth(
        "Reading 6000 satellites, against 600",
        reading(satellites, paste_area(600)),
        reading(satellites, paste_area(6000, 25_000)),
    )


def measure():
    """Yield the rows of this benchmark."""
    elevations = np.linspace(2, 80, 100_000)
    usual, tenfold = column(elevations.tolist()), column(elevations.tolist() * 10)

    def ours(cells=usual):
        return udfs.AREA_PROB(10, cells, 103, 2, 1406.8, 52, 48)

    assert np.allclose(np.ravel(ours()), bare_formula(elevations))
    yield slower("AREA_PROB, 100 000 cells", ours, lambda: bare_formula(elevations), 5)
    yield growth("AREA_PROB, ten times the cells", ours, lambda: ours(tenfold))
    yield from measure_tables()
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
