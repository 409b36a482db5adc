"""How long a user waits after an edit of a form, in a real LibreOffice Calc.

Each time is given as a multiple of G, the time of the 8 × 6 grid of `benchmarks.s1256`. The grid is
timed between the edits, so that a busy moment of the machine slows both alike. Every edit enters a
value that the cell has not held before, so that no remembered result can answer it.
"""

import tempfile
import time
from pathlib import Path

import numpy as np
import openpyxl

from benchmarks import Row, duration, seconds
from benchmarks.s1256 import grid_maximum, measured_list
from orbstat_xl.exchange.importing import import_files
from orbstat_xl.templates import shipped
from tests.hosts.libreoffice.real_calc import Profile

EXAMPLE_TARGET_G = 4
EXAMPLE_INPUTS = {
    "MinseparationHEOangle": ("inclination_deg", "eirp_dbw_hz", "limit_percent"),
    "MinSepAnnex5": ("inclination_deg", "eirp_dbw_hz", "limit_percent"),
    "ScreeningS1713": ("inclination_deg", "eirp_dbw_hz", "limit_percent"),
    "VisibilityS1257": ("altitude_km", "link_b_eirp", "limit_percent"),
    "LeoStatisticsSA1156": ("up_altitude_km", "down_altitude_km", "up_power_dbw", "up_percent"),
    "PfdAggS1256": ("altitude_km", "power_dbw_4khz", "limit_dbw_m2"),
    "AffectedRegionM1187": ("altitude_km", "lat_deg", "limit_km"),
}
"""The inputs to edit on each example: the geometry, a power if there is one, and a limit."""

REPEATS = 5
STEP = 0.01
"""Each edit adds this to the input, in its own unit. It is small, so the case stays the same."""

PROBE_CELL = "A100000"
"""A cell of the first sheet that lies far below all that a form uses."""

EARTH_RADIUS_KM = 6378.0
EARTH_MU_KM3_S2 = 398_600.0


def with_checksum(line):
    """Return a line of a TLE with its last digit added."""
    total = sum(int(character) for character in line if character.isdigit()) + line.count("-")
    return f"{line}{total % 10}"


def made_up_tle_lines():
    """Yield a name and two lines for each of 600 satellites in a constellation like OneWeb's."""
    for number, (apogee_km, perigee_km, *angles_deg) in enumerate(measured_list(), 80_001):
        inclination, node, perigee, anomaly = (f"{angle % 360:8.4f}" for angle in angles_deg)
        radius_km = EARTH_RADIUS_KM + (apogee_km + perigee_km) / 2
        eccentricity = f"{(apogee_km - perigee_km) / (2 * radius_km):.7f}".removeprefix("0.")
        turns_per_day = 86_400 * np.sqrt(EARTH_MU_KM3_S2 / radius_km**3) / (2 * np.pi)
        yield f"MADE-UP {number}"
        yield with_checksum(
            f"1 {number}U 24001A   24100.50000000  .00000000  00000+0  00000+0 0  999"
        )
        yield with_checksum(
            f"2 {number} {inclination} {node} {eccentricity} {perigee} {anomaly} "
            f"{turns_per_day:11.8f}    1"
        )


def made_up_network_lines():
    """Yield a header and 3442 GSO networks at 823 longitudes, as many as the real filings have."""
    yield "Name,Adm,Longitude"
    for number in range(3442):
        yield f"NET-{number},AAA,{number % 823 * 0.4 - 165:.2f}"


def imported(path, lines):
    """Write the lines to a file, import it, and return the path of the filled form."""
    path.write_text("\n".join(lines))
    form = path.with_suffix(".xlsx")
    import_files([path], form)
    return form


def open_with_probe(calc, path):
    """Open a form, calculate it, and add a cell that depends on every other cell.

    With no window, Calc calculates a cell only when it is read. Reading the probe therefore
    finishes all the work that an edit has caused, on every sheet.
    """
    book = openpyxl.load_workbook(path, read_only=True)
    counts = [f"COUNT($'{sheet.title}'.{sheet.calculate_dimension()})" for sheet in book]
    book.close()
    calc.open(path)
    calc.calculate()
    calc.put(PROBE_CELL, "=" + "+".join(counts))


def time_edit(calc, name):
    """Return the shortest time of several edits of an input, and that of the grid, in seconds."""
    [[value]] = calc.get(name)
    [[numbers_before]] = calc.get(PROBE_CELL)
    edit_times, grid_times = [], []
    for repeat in range(1, REPEATS + 1):
        start = time.perf_counter()
        calc.put(name, value + repeat * STEP)
        [[numbers_after]] = calc.get(PROBE_CELL)
        edit_times.append(time.perf_counter() - start)
        grid_times.append(seconds(grid_maximum, 1))
        # A form that refuses an input empties its results, and would seem very fast.
        if numbers_after < 0.9 * numbers_before:
            raise RuntimeError(f"The form lost its results after the edit of {name}.")
    return min(edit_times), min(grid_times)


def measure_form(calc, path, title, names, target_g):
    """Yield a row for the edit of each named input of a form."""
    open_with_probe(calc, path)
    for name in names:
        edit_s, grid_s = time_edit(calc, name)
        figure = f"{edit_s / grid_s:.1f} G ({duration(edit_s)} against {duration(grid_s)})"
        yield Row(f"{title}: `{name}`", figure, f"{target_g} G", edit_s <= target_g * grid_s)


def measure():
    """Yield the times of edits on every form's example, and on two forms with long lists."""
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        satellites = imported(folder / "satellites.tle", made_up_tle_lines())
        networks = imported(folder / "networks.csv", made_up_network_lines())
        with Profile(folder).installed().calc() as calc:
            for form, names in EXAMPLE_INPUTS.items():
                path = shipped.FOLDER / f"{form}.xlsx"
                yield from measure_form(calc, path, form, names, EXAMPLE_TARGET_G)
            title, names = "PfdAggS1256, 600 satellites", ("power_dbw_4khz", "limit_dbw_m2")
            yield from measure_form(calc, satellites, title, names, 4)
            title, names = "ScreeningS1713, 3442 networks", ("eirp_dbw_hz", "limit_percent")
            yield from measure_form(calc, networks, title, names, 13)
