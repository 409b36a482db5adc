"""Speed and memory: `python3 .tools/run.py benchmark [NAME…]`.

Each module here has a `measure()` that yields rows. Times are compared only within one run. A
module whose name begins with _ is slow, and runs only when it is named.
"""

import time
import tracemalloc
from typing import NamedTuple

from orbstat_xl.sheet.cache import clear_caches


class Row(NamedTuple):
    work: str
    figure: str
    target: str = ""
    met: bool | None = None


def seconds(action, repeats=5, clock=time.perf_counter):
    """The best of a few runs, each starting with no remembered results."""
    times = []
    for _ in range(repeats):
        clear_caches()
        start = clock()
        result = action()
        times.append(clock() - start)
        if isinstance(result, str) and result.startswith("#"):
            raise RuntimeError(f"The work was refused: {result}")
    return min(times)


def processor_seconds(action, repeats=1):
    """The processor time on all cores together, which other programs hardly change."""
    return seconds(action, repeats, time.process_time)


def peak_mb(action):
    """The most memory that Python and numpy hold at once for the work."""
    clear_caches()
    tracemalloc.start()
    try:
        action()
        return tracemalloc.get_traced_memory()[1] / 1e6
    finally:
        tracemalloc.stop()


def duration(taken_s):
    return f"{taken_s:.2f} s" if taken_s >= 1 else f"{taken_s * 1e3:.3g} ms"


def _in_turn(ours, baseline, repeats):
    """Alternating, so that a busy moment of the machine slows both alike."""
    return map(
        min, zip(*((seconds(ours, 2), seconds(baseline, 2)) for _ in range(repeats)), strict=True)
    )


def faster(work, ours, baseline, target, repeats=7):
    ours_s, baseline_s = _in_turn(ours, baseline, repeats)
    ratio = baseline_s / ours_s
    figure = f"{ratio:.1f}× faster ({duration(ours_s)} against {duration(baseline_s)})"
    return Row(work, figure, f"{target:g}× faster", ratio >= target)


def slower(work, ours, baseline, limit, repeats=7):
    ours_s, baseline_s = _in_turn(ours, baseline, repeats)
    ratio = ours_s / baseline_s
    figure = f"{ratio:.2f}× the time ({duration(ours_s)} against {duration(baseline_s)})"
    return Row(work, figure, f"at most {limit:g}×", ratio <= limit)
