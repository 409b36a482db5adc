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

_UNSEEN_NOTE = "No station sees both satellites."


class Network(NamedTuple):
    """A GSO satellite, with whatever its stations do not share with the others."""

    lon_deg: float
    freq_ghz: float | None = None
    diameter_m: float | None = None
    noise_temp_k: float | None = None
    antenna: str | None = None


class Finding(NamedTuple):
    """A network's results, the values used for it, and the apogee that gives its ΔT/T.

    Empty text stands for no value.
    """

    angle_deg: float | str = ""
    delta_t_percent: float | str = ""
    verdict: str = ""
    note: str = ""
    lon_deg: float | str = ""
    freq_ghz: float | str = ""
    diameter_m: float | str = ""
    noise_temp_k: float | str = ""
    antenna: str = ""
    apogee_lon_deg: float | str = ""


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
    apogees: str | None = None,
) -> list[Finding]:
    """Return whether a HEO satellite affects the downlink of each GSO network in a list.

    Each network is taken to have a global beam, and to share the HEO satellite's frequency.

    Parameters
    ----------
    heo
        One orbit, from `heo_orbit`.
    active_hours
        Duration of the active arc.
    networks
        One row for each network. None is an empty row, and a text says why a row was not read.
    eirp_dbw_hz
        E.i.r.p. density of the HEO satellite, the same towards every station.
    freq_ghz, diameter_m, noise_temp_k, antenna
        The GSO link of every network that gives no value of its own.
    threshold_percent
        A network is affected if its ΔT/T exceeds this.
    min_elevation_deg
        Minimum elevation of the GSO satellite at a station.
    start_hours
        Start of the arc after the apogee, negative before it. None centres the arc on the apogee.
    apogees
        "one" or None examines only the arc at `heo.apogee_lon_deg`, as Annex 5 does. "all"
        examines every apogee of the ground track, or every longitude if it does not repeat.

    Returns
    -------
    list of Finding
        One for each row. A row that cannot be assessed says why, and does not affect the others.
    """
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

    def angles(rows: Ints) -> Sequence[Values]:
        options = None, min_elevation_deg, start_hours, apogees
        return [min_separation_to_gso(heo, active_hours, numbers[rows, 0], *options).angle_deg]

    def rises(rows: Ints) -> Sequence[Values]:
        lon, freq, dish, noise = numbers[rows].T
        options = None, min_elevation_deg, found[rows[0]].antenna, start_hours, apogees
        worst = max_delta_t_to_gso(heo, active_hours, lon, eirp_dbw_hz, freq, dish, noise, *options)
        return worst.delta_t_percent, worst.geometry.apogee_lon_deg

    for rows in by_antenna.values():
        for row, (angle_deg,) in _where_seen(angles, rows).items():
            found[row] = found[row]._replace(angle_deg=angle_deg)
        seen = _where_seen(rises, rows)
        for row in rows:
            if row not in seen:
                found[row] = found[row]._replace(verdict=NOT_AFFECTED, note=_UNSEEN_NOTE)
                continue
            percent, apogee_lon_deg = seen[row]
            found[row] = found[row]._replace(
                delta_t_percent=percent,
                verdict=AFFECTED if percent > threshold_percent else NOT_AFFECTED,
                apogee_lon_deg=apogee_lon_deg,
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


def _where_seen(
    search: Callable[[Ints], Sequence[Values]], rows: Sequence[int]
) -> dict[int, list[float]]:
    """Return the search's values for each row in which a station sees both satellites."""
    left = np.array(rows)
    try:
        return dict(zip(rows, np.column_stack(search(left)).tolist(), strict=True))
    except NoAnswer as unseen:
        seen = left[~np.asarray(unseen.mask)].tolist()
    return _where_seen(search, seen) if seen else {}
