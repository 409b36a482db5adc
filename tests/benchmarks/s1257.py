from orbstat_xl import udfs
from tests.benchmarks import Row, duration, seconds, slower

TABLE_1 = (50, 2, 103, 2, 1406.8, 52)
HARD = {
    "at the highest latitude": (65, 1, 81, 4, 1406.85, 52),
    "at the zenith": (10, 89.999, 33, 30, 600, 98),
    "equatorial": (5, 40, 130, 40, 1400, 0),
    "passes of several revolutions": (0, 60, 90, 60, 33000, 10),
}
ELLIPSE = (60, 75, 0, 2, 39750, 63.4, 1, "exact", None, 600)


def measure():
    def exact():
        return udfs.AREA_PROB(*TABLE_1, 1, "exact")

    for name, area in ({"Table 1": TABLE_1} | HARD).items():
        taken_s = seconds(lambda area=area: udfs.AREA_EVENTS(*area))
        yield Row(f"AREA_EVENTS, {name}", duration(taken_s), "under 20 ms", taken_s < 0.02)
    work = "AREA_PROB, elliptical with {}, against circular"
    yield slower(work.format("a fixed perigee"), lambda: udfs.AREA_PROB(*ELLIPSE, 270), exact, 50)
    yield slower(work.format("a turning perigee"), lambda: udfs.AREA_PROB(*ELLIPSE), exact, 50)
