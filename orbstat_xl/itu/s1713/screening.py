"""A list of GSO networks against one HEO system. A network at fault spoils no other."""

import functools
from collections import defaultdict
from collections.abc import Callable, Sequence
from typing import NamedTuple

import numpy as np

from orbstat_xl.errors import NoAnswer, Refusal
from orbstat_xl.geometry.arrays import Ints, Values
from orbstat_xl.itu.antennas.earth import scope_caution, station_pattern
from orbstat_xl.itu.s1713.annex2 import max_delta_t_to_gso
from orbstat_xl.itu.s1713.annex5 import min_separation_to_gso
from orbstat_xl.itu.s1713.heo import Heo
from orbstat_xl.itu.s1713.stations import MIN_ELEVATION_DEG

AFFECTED, NOT_AFFECTED, NOT_ASSESSED = "Affected", "Not affected", "Not assessed"
THRESHOLD_PERCENT = 6.0  # RR Appendix 8
LONGEST_NOTE = 240


class Network(NamedTuple):
    """A GSO satellite, with whatever its stations do not share with the others."""

    lon_deg: float
    freq_ghz: float | None = None
    diameter_m: float | None = None
    noise_temp_k: float | None = None
    antenna: str | None = None


class Finding(NamedTuple):
    """A network's results, and then the values used for it. Empty text stands for none."""

    angle_deg: float | str = ""
    delta_t_percent: float | str = ""
    verdict: str = ""
    note: str = ""
    lon_deg: float | str = ""
    freq_ghz: float | str = ""
    diameter_m: float | str = ""
    noise_temp_k: float | str = ""
    antenna: str = ""


def screen(
    heo: Heo,
    active_hours: float,
    networks: Sequence[Network | str | None],
    eirp_dbw_hz: float,
    freq_ghz: float,
    diameter_m: float,
    noise_temp_k: float,
    threshold_percent: float = THRESHOLD_PERCENT,
    min_elevation_deg: float = MIN_ELEVATION_DEG,
    antenna: str = "S1428",
    start_hours: float | None = None,
) -> list[Finding]:
    """A finding for each row, with a global beam. A row may be None, or why it is unread."""
    heo.timed_arc_rad(active_hours, start_hours)
    station_pattern(antenna, diameter_m, freq_ghz)  # a fault in these is no one network's
    usual = Finding(
        freq_ghz=freq_ghz, diameter_m=diameter_m, noise_temp_k=noise_temp_k, antenna=antenna
    )
    found = [_prepared(network, usual) for network in networks]
    by_antenna = defaultdict(list)
    for row, each in enumerate(found):
        if each.antenna:
            by_antenna[each.antenna].append(row)
    numbers = np.array([each[4:8] if each.antenna else [0] * 4 for each in found], float)

    def angles_deg(rows: Ints) -> Values:
        options = None, min_elevation_deg, start_hours
        return min_separation_to_gso(heo, active_hours, numbers[rows, 0], *options).angle_deg

    def rises_percent(rows: Ints) -> Values:
        lon, freq, dish, noise = numbers[rows].T
        options = None, min_elevation_deg, found[rows[0]].antenna, start_hours
        return max_delta_t_to_gso(heo, active_hours, lon, eirp_dbw_hz, freq, dish, noise, *options)[
            0
        ]

    for rows in by_antenna.values():
        angles, rises = _where_seen(angles_deg, rows), _where_seen(rises_percent, rows)
        for row in rows:
            found[row] = found[row]._replace(
                angle_deg=angles.get(row, ""),
                delta_t_percent=rises.get(row, ""),
                verdict=AFFECTED if rises.get(row, 0) > threshold_percent else NOT_AFFECTED,
                note=found[row].note if row in rises else "No station sees both satellites.",
            )
    return found


def _prepared(network: Network | str | None, usual: Finding) -> Finding:
    """The values to use for a network, or else its final finding."""
    if network is None:
        return Finding()
    if isinstance(network, str):
        return Finding(verdict=NOT_ASSESSED, note=network[:LONGEST_NOTE])
    own = usual._replace(**{k: x for k, x in network._asdict().items() if x is not None})
    try:
        return own._replace(note=_caution(own.antenna, own.diameter_m, own.freq_ghz))
    except Refusal as refusal:
        return _prepared(str(refusal), usual)


@functools.lru_cache(maxsize=64)
def _caution(antenna: str, diameter_m: float, freq_ghz: float) -> str:
    """Refuses an antenna that its pattern does not cover."""
    station_pattern(antenna, diameter_m, freq_ghz)
    caution = scope_caution(antenna, diameter_m, freq_ghz)
    return f"Warning: {caution}" if caution else ""


def _where_seen(search: Callable[[Ints], Values], rows: Sequence[int]) -> dict[int, float]:
    """The result for each row that has one."""
    left = np.array(rows)
    try:
        return dict(zip(rows, np.ravel(search(left)).tolist(), strict=True))
    except NoAnswer as unseen:
        seen = left[~np.asarray(unseen.mask)].tolist()
    return _where_seen(search, seen) if seen else {}
