"""The speed of S.1257's passes, and of its exact method."""

from benchmarks import Row, duration, seconds
from orbstat_xl import udfs

TABLE_1 = (50, 2, 103, 2, 1406.8, 52)
HARD = {
    "at the highest latitude": (65, 1, 81, 4, 1406.85, 52),
    "at the zenith": (10, 89.999, 33, 30, 600, 98),
    "equatorial": (5, 40, 130, 40, 1400, 0),
    "passes of several revolutions": (0, 60, 90, 60, 33000, 10),
}
SKY_MAP = ([[elevation] for elevation in range(5, 90, 10)], [list(range(5, 180, 10))])
ELLIPSE = (60, 80, 180, 2, 39750, 63.4, 1, "exact", None, 600)


def measure():
    """Yield the rows of the benchmark."""
    for name, area in ({"Table 1": TABLE_1} | HARD).items():
        taken_s = seconds(lambda area=area: udfs.AREA_EVENTS(*area))
        yield Row(f"AREA_EVENTS, {name}", duration(taken_s), "under 20 ms", taken_s < 0.02)
    taken_s = seconds(lambda: udfs.AREA_PROB(50, *SKY_MAP, 2, 1406.8, 52, 48, "exact"))
    yield Row("AREA_PROB, exact, a sky map of 162 directions", duration(taken_s))
    for name, argument in {"a fixed": 270, "a turning": None}.items():
        taken_s = seconds(lambda argument=argument: udfs.AREA_PROB(*ELLIPSE, argument))
        yield Row(f"AREA_PROB, elliptical with {name} perigee", duration(taken_s))
    refused_s = seconds(lambda: udfs.ORB_CHECK("AREA_EVENTS", 0, 90, 0, 20, 35787, 0), 2)
    yield Row("AREA_EVENTS, slowest: refusing a geostationary orbit", duration(refused_s))
