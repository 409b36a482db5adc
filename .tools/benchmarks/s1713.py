from functools import partial

import numpy as np

from benchmarks import Row, duration, faster, processor_seconds, seconds
from benchmarks.s1256 import grid_maximum
from orbstat_xl import udfs
from tests.oracles.heo import GSO, R, satellite, xyz
from tests.validation.s1713 import FOOTPRINT, LINK

ORBIT = (35970, 4500, 50)
SYSTEM_4 = (35800, 35800, 63.4, -43, 8, 135)
LONGITUDES = [[lon] for lon in np.linspace(-180, 179, 500).tolist()]
LIST_TARGET_G = 13
COLUMNS = {
    "system 1": ((*ORBIT, -150, 6.26), False),
    "an arc that crosses the equator (the slowest seen)": ((8000, 1000, 30, 0, 3), True),
}
PAST_THE_EQUATOR = (36869, 396, 63.4, 3.1, "h", 30, 11, 10, "margin", 0, None, 5, None, 161, 3.7)
ACROSS_THE_EQUATOR = (17440, 10309, 80, -90, 6.5, -65, -21, 11, 0.6, 100, None)
SINGLE = {
    "MINSEP_GSO, least inside the arc": (udfs.MINSEP_GSO, *SYSTEM_4),
    "MINSEP_GSO with Table 3's footprint": (udfs.MINSEP_GSO, *SYSTEM_4, None, FOOTPRINT),
    "MINSEP_GSO over Canada": (udfs.MINSEP_GSO, 39000, 1350, 63.4, -100, 11.9, -100, None, "CAN"),
    "DELTA_T_GSO over Canada, across the equator": (udfs.DELTA_T_GSO, *ACROSS_THE_EQUATOR, "CAN"),
    "DELTA_T_MAX": (udfs.DELTA_T_MAX, *ORBIT, 35, "deg", *LINK),
    "EPFD_MAX, margin": (udfs.EPFD_MAX, *ORBIT, 35, "deg", 30, 11, 3, "margin"),
    "EPFD_MAX, margin in the main lobe (the slowest seen)": (udfs.EPFD_MAX, *PAST_THE_EQUATOR),
}
THREE_APOGEES = (27288.3, 517.4, 63.435, -83, 5.1)
DRIFTING = (31000, 1000, 63.4, 0, 5)
TRACKS = {
    "3 apogees": (THREE_APOGEES, 500),
    "a drifting track": (DRIFTING, 500),
    "23 apogees whose arcs cross the equator (the slowest seen)": ((8000, 1000, 30, 0, 3), 100),
}
FOOTPRINTS = {
    "3 apogees, Canada": (THREE_APOGEES, -100, "CAN"),
    "a drifting track, Table 3's footprint": (DRIFTING, 135, FOOTPRINT),
    "a drifting track, Canada": (DRIFTING, -100, "CAN"),
    "a low drifting track, Canada (the slowest seen)": ((500, 500, 50, 0, 1.5), -100, "CAN"),
}


def grid_minimum_deg(positions):
    """Stations on whole degrees that see a GSO satellite at 0° E, against each HEO position."""
    stations = xyz(*np.mgrid[-77:78, -77:78].reshape(2, -1), R)
    to_gso = np.array([GSO, 0, 0]) - stations
    to_gso /= np.linalg.norm(to_gso, axis=1, keepdims=True)
    served = (to_gso * stations).sum(axis=1) >= R * np.sin(np.radians(5))
    stations, to_gso = stations[served], to_gso[served]
    offset, best = (to_gso * stations).sum(axis=1), -1.0
    for block in np.array_split(positions, len(positions) // 4):
        height = block @ stations.T
        range_km = np.sqrt((block**2).sum(axis=1, keepdims=True) + R**2 - 2 * height)
        best = max(best, ((block @ to_gso.T - offset) / range_km)[height >= R**2].max(initial=-1))
    return np.degrees(np.arccos(best))


def measure():
    cases = {
        "MINSEP_HEO": (
            lambda: udfs.MINSEP_HEO(*ORBIT, 3.13, "h"),
            lambda: grid_minimum_deg(satellite(*ORBIT, np.arange(360), np.full(360, -3.13))),
            100,
        ),
        "MINSEP_GSO": (
            lambda: udfs.MINSEP_GSO(*ORBIT, -150, 6.26, 135),
            lambda: grid_minimum_deg(satellite(*ORBIT, -150 - 135, np.arange(-187, 188) / 60)),
            30,
        ),
    }
    for name, (ours, grid, target) in cases.items():
        assert 0 <= grid() - ours() < 0.3
        yield faster(name, ours, grid, target)
    for name, (heo, slowest) in COLUMNS.items():
        for function, link, limit_s in ((udfs.MINSEP_GSO, (), 1), (udfs.DELTA_T_GSO, LINK, 5)):
            taken_s = seconds(partial(function, *heo, LONGITUDES, *link), 1 if slowest else 3)
            target = () if slowest else (f"{limit_s} s", taken_s < limit_s)
            yield Row(f"{function.__name__}, 500 longitudes, {name}", duration(taken_s), *target)
    for work, (function, *arguments) in SINGLE.items():
        yield Row(work, duration(seconds(partial(function, *arguments), 3)))
    yield from long_lists()
    yield from all_apogees()


def long_lists():
    """Yield the times of lists of longitudes, as multiples G of the 8 × 6 grid of S.1256."""
    equator, system_1 = (8000, 1000, 30, 0, 3), (*ORBIT, -150, 6.26)
    networks = [["N", "X", lon] for [lon] in LONGITUDES]
    chart = [[lon] for lon in range(-180, 181, 2)]
    lists = {
        "DELTA_T_GSO, 500 longitudes, an arc across the equator": (
            partial(udfs.DELTA_T_GSO, *equator, LONGITUDES, *LINK),
            LIST_TARGET_G,
        ),
        "SCREEN_GSO, the same": (
            partial(udfs.SCREEN_GSO, *equator, networks, *LINK),
            LIST_TARGET_G,
        ),
        "DELTA_T_GSO, the 181 longitudes of a chart, all apogees of system 1": (
            partial(udfs.DELTA_T_GSO, *system_1, chart, *LINK, apogees="all"),
            None,
        ),
    }
    for work, (action, target_g) in lists.items():
        in_turn = [(processor_seconds(action), processor_seconds(grid_maximum)) for _ in range(5)]
        ours_s, grid_s = np.min(in_turn, axis=0)
        figure = f"{ours_s / grid_s:.1f} G of processor time ({duration(ours_s)})"
        target = (f"{target_g} G", ours_s <= target_g * grid_s) if target_g else ()
        yield Row(work, figure, *target)


def all_apogees():
    def row(work, call):
        one_s, all_s = (seconds(partial(call, word), 1) for word in ("one", "all"))
        return Row(work, f"{all_s / one_s:.2g}× the time of one apogee ({duration(all_s)})")

    for name, (heo, count) in TRACKS.items():
        networks = [["N", "X", 360 * k / count] for k in range(count)]
        screen = partial(udfs.SCREEN_GSO, *heo, networks, *LINK, *[None] * 8)
        yield row(f"SCREEN_GSO, {count} networks, {name}", screen)
    for name, (heo, lon, footprint) in FOOTPRINTS.items():
        noise = partial(udfs.DELTA_T_GSO, *heo, lon, *LINK, None, footprint, *[None] * 5)
        yield row(f"DELTA_T_GSO, {name}", noise)
