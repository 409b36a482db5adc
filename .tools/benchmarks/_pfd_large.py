"""S.1256 on lists of ten times the usual length: the time, the memory and the proved gap."""

from benchmarks import Row, duration, peak_mb, seconds
from benchmarks.s1256 import arbitrary_list, grid_maximum, measured_list, of_list


def measure():
    lists = {
        "6000 measured satellites": measured_list(6000),
        "10 000 at random, scattered heights": arbitrary_list("scattered heights", 10_000),
    }
    for name, rows in lists.items():
        ask = of_list(rows)
        taken_s = seconds(ask, 1)
        gap_db = ask("ceiling") - ask()
        yield Row(
            f"PFD_AGG_ORBITS, {name}",
            f"{taken_s / seconds(grid_maximum):.0f}× the 8 × 6 grid ({duration(taken_s)}); "
            f"{peak_mb(ask):.0f} MB; ceiling {gap_db:.2f} dB above",
        )
