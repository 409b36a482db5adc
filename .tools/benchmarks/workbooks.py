"""Whole commands, each in a process of its own, so that start-up and the engine's memory count.

The times are processor time, of all threads together, so other programs hardly change them.
"""

import subprocess
import sys
import tempfile
from pathlib import Path
from typing import NamedTuple

from benchmarks import Row, duration, processor_seconds
from benchmarks.s1256 import grid_maximum
from orbstat_xl.exchange.importing import import_files
from orbstat_xl.templates import shipped
from tests.recalc.books import make

MAIN_WITH_COST = """
import resource, sys, time
from orbstat_xl.cli import main
status = main()
print(time.process_time())
if sys.platform == "linux":  # where ru_maxrss starts from that of the parent process
    print(int(open("/proc/self/status").read().partition("VmHWM:")[2].split()[0]) / 1e3)
else:
    print(resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / 1e6)
sys.exit(status)
"""


class CommandCost(NamedTuple):
    seconds: float
    peak_mb: float


def cost(*words):
    """Return the time and the peak memory of a command, from the quicker of two runs."""
    runs = []
    for _ in range(2):
        printed = subprocess.check_output([sys.executable, "-c", MAIN_WITH_COST, *words])
        runs.append(CommandCost(*map(float, printed.split()[-2:])))
    return min(runs)


def against_limit(work, limit_s, *words):
    """Return the row for a command that should end within so many seconds."""
    taken_s, peak_mb = cost(*words)
    return Row(work, f"{duration(taken_s)}, {peak_mb:.0f} MB", f"{limit_s} s", taken_s <= limit_s)


def against_grid(work, target_grids, *words):
    """Return the row for a command, with its time as a multiple of that of the 8 × 6 grid."""
    taken_s, peak_mb = cost(*words)
    grids = taken_s / processor_seconds(grid_maximum, 5)
    figure = f"{grids:.0f}× the 8 × 6 grid ({duration(taken_s)}, {peak_mb:.0f} MB)"
    if target_grids is None:
        return Row(work, figure)
    return Row(work, figure, f"at most {target_grids}×", grids <= target_grids)


def satellite_list(folder, count):
    """Write a CSV file with so many satellites in 12 planes, and return its path."""
    per_plane = max(count // 12, 1)
    orbits = [
        f"1200,1200,87.9,{15 * (n // per_plane)},0,{360 * (n % per_plane) / per_plane:.2f}"
        for n in range(count)
    ]
    path = folder / "orbits.csv"
    path.write_text("\n".join(["Apogee,Perigee,i,RAAN,AoP,M", *orbits]))
    return path


def form_with_600_satellites(folder):
    """Write PfdAggS1256 with a pasted list of 600 satellites, and return its path."""
    form = folder / "orbits.xlsx"
    import_files([satellite_list(folder, 600)], form)
    return form


def long_workbook(folder, rows):
    """Write a workbook with one of our calls and one plain formula in each row."""
    cells = {}
    for row in range(1, rows + 1):
        cells |= {f"A{row}": f"=ORBIT_PERIOD({500 + row})", f"B{row}": f"=A{row}/60"}
    return make(folder / "long.xlsx", cells)


def growth(work, start_up, usual, tenfold):
    """Return the row for how time and memory grow with ten times as much work.

    The last three arguments are the costs of one command with almost no work, with the usual work,
    and with ten times that. Linear growth gives ratios of 10.
    """
    time_ratio = (tenfold.seconds - start_up.seconds) / (usual.seconds - start_up.seconds)
    memory_ratio = (tenfold.peak_mb - start_up.peak_mb) / (usual.peak_mb - start_up.peak_mb)
    figure = (
        f"{time_ratio:.1f}× the time, {memory_ratio:.1f}× the memory "
        f"({duration(tenfold.seconds)}, {tenfold.peak_mb:.0f} MB)"
    )
    return Row(f"{work}, less start-up", figure)


def measure():
    for formula in ("=ORBIT_PERIOD(780)", "=ORBIT_PERIOD(780)/60"):
        yield against_limit(f"`eval {formula}`", 1, "eval", formula)
    for name in shipped.names():
        work, path = f"`recalc {name}.xlsx`", shipped.FOLDER / f"{name}.xlsx"
        if name == "ScreeningS1713":
            yield against_grid(work, 27, "recalc", path)
        else:
            yield against_limit(work, 3, "recalc", path)
    with tempfile.TemporaryDirectory() as folder:
        form = form_with_600_satellites(Path(folder))
        yield against_grid("`recalc` of PfdAggS1256 with 600 satellites", None, "recalc", form)
        costs = (cost("recalc", long_workbook(Path(folder), rows)) for rows in (1, 2500, 25_000))
        yield growth("`recalc` of 50 000 formulas against 5000", *costs)
