"""Whole commands, each in a process of its own, so that start-up and the engine's memory count."""

import subprocess
import sys
import tempfile
import time
from pathlib import Path

from benchmarks import Row, duration
from orbstat_xl.templates import shipped
from tests.recalc.books import make

WITH_PEAK = """
import resource, sys
from orbstat_xl.cli import main
status = main()
if sys.platform == "linux":  # where ru_maxrss starts from that of the parent process
    print(int(open("/proc/self/status").read().partition("VmHWM:")[2].split()[0]) / 1e3)
else:
    print(resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / 1e6)
sys.exit(status)
"""


def cost(*words):
    """The seconds and the megabytes of the quicker of two runs."""
    runs = []
    for _ in range(2):
        start = time.perf_counter()
        printed = subprocess.check_output([sys.executable, "-c", WITH_PEAK, *words])
        runs.append((time.perf_counter() - start, float(printed.split()[-1])))
    return min(runs)


def timed(work, limit_s, *words):
    taken_s, peak_mb = cost(*words)
    return Row(work, f"{duration(taken_s)}, {peak_mb:.0f} MB", f"{limit_s} s", taken_s <= limit_s)


def large(path, rows):
    cells = {f"A{row}": f"=ORBIT_PERIOD({500 + row})" for row in range(1, rows + 1)}
    return make(path, cells | {f"B{row}": f"=A{row}/60" for row in range(1, rows + 1)})


def measure():
    for formula in ("=ORBIT_PERIOD(780)", "=ORBIT_PERIOD(780)/60"):
        yield timed(f"`eval {formula}`", 1, "eval", formula)
    for name in shipped.names():
        yield timed(f"`recalc {name}.xlsx`", 3, "recalc", shipped.FOLDER / f"{name}.xlsx")
    with tempfile.TemporaryDirectory() as folder:
        costs = [cost("recalc", large(Path(folder, "a.xlsx"), rows)) for rows in (1, 2500, 25_000)]
    growth = ((most - bare) / (some - bare) for bare, some, most in zip(*costs, strict=True))
    yield Row(
        "50 000 formulas against 5000, less start-up",
        "{:.1f}× the time, {:.1f}× the memory".format(*growth),
    )
