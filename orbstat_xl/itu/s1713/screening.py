"""Screening a list of GSO networks against one HEO system (Annexes 2 and 5).

There are two steps. `find_worst_paths` searches for each network's worst earth station, which does
not depend on the power. `assess_paths` then applies the power, the noise temperature and the
threshold, so a change of those needs no new search. A faulty network does not affect the others.
"""

import functools
import math
from collections import defaultdict
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from orbstat_xl.api import as_numbers, public
from orbstat_xl.errors import Refusal
from orbstat_xl.geometry.arrays import Floats
from orbstat_xl.itu.antennas.earth import scope_caution, station_pattern
from orbstat_xl.itu.quantities import (
    DIAMETER,
    EIRP_DENSITY,
    FREQUENCY,
    LONGITUDE,
    PERCENT,
    VISIBLE_ELEVATION,
    checked,
)
from orbstat_xl.itu.s1713.annex2 import NOISE_TEMPERATURE, delta_t_percent
from orbstat_xl.itu.s1713.heo import Heo
from orbstat_xl.itu.s1713.search.objectives import AngleObjective, LossObjective
from orbstat_xl.itu.s1713.search.whole_track import worst_case_on_track
from orbstat_xl.itu.s1713.view import MIN_ELEVATION_DEG, round_angle_deg

AFFECTED, NOT_AFFECTED, NOT_ASSESSED = "Affected", "Not affected", "Not assessed"

THRESHOLD_PERCENT = 6.0
"""The ΔT/T above which coordination is required, from Appendix 8 of the Radio Regulations."""

_NEVER_IN_VIEW_NOTE = "No station sees both satellites."


class GsoNetwork(NamedTuple):
    """A GSO network to be screened. A value that is None is taken from the common link.

    Attributes
    ----------
    lon_deg
        Longitude of the GSO satellite, in degrees east.
    freq_ghz
        Frequency of its downlink, in GHz.
    diameter_m
        Diameter of its earth stations' antennas, in metres.
    noise_temp_k
        Noise temperature of its link, in kelvin.
    antenna
        Name of its earth stations' antenna pattern.
    """

    lon_deg: float
    freq_ghz: float | None = None
    diameter_m: float | None = None
    noise_temp_k: float | None = None
    antenna: str | None = None


class ScreeningResult(NamedTuple):
    """The result for one GSO network, with the values that were used. None stands for no value.

    Attributes
    ----------
    angle_deg
        The minimum separation angle, in degrees.
    delta_t_percent
        The maximum ΔT/T, in percent.
    verdict
        "Affected", "Not affected" or "Not assessed".
    note
        A warning, or the reason why the network has no ΔT/T.
    lon_deg
        Longitude of the GSO satellite, in degrees east.
    freq_ghz
        The frequency used, in GHz.
    diameter_m
        The antenna diameter used, in metres.
    noise_temp_k
        The noise temperature used, in kelvin.
    antenna
        The antenna pattern used.
    apogee_lon_deg
        Longitude of the apogee that gives the maximum ΔT/T, in degrees east.
    """

    angle_deg: float | None = None
    delta_t_percent: float | None = None
    verdict: str | None = None
    note: str | None = None
    lon_deg: float | None = None
    freq_ghz: float | None = None
    diameter_m: float | None = None
    noise_temp_k: float | None = None
    antenna: str | None = None
    apogee_lon_deg: float | None = None


class WorstPaths(NamedTuple):
    """The worst interference path into each network of a list, before any power is applied.

    Each array has a value for each row. It is NaN if the row has no path.
    """

    rows: list[ScreeningResult]
    """Each network's own values, or the final result of a row that cannot be assessed."""
    min_angle_deg: Floats
    range_km: Floats
    gain_dbi: Floats
    apogee_lon_deg: Floats


@public
def screen(
    heo: Heo,
    active_hours: float,
    networks: Sequence[GsoNetwork | str | None],
    eirp_dbw_hz: float,
    freq_ghz: float,
    diameter_m: float,
    noise_temp_k: float,
    threshold_percent: float = THRESHOLD_PERCENT,
    min_elevation_deg: float = MIN_ELEVATION_DEG,
    antenna: str = "S1428",
    start_hours: float | None = None,
    apogees: str | None = None,
) -> list[ScreeningResult]:
    """Return whether a HEO satellite affects the downlink of each GSO network in a list.

    Each network is assumed to have a global beam, and to share the HEO satellite's frequency.

    Parameters
    ----------
    heo
        One orbit, from `heo_orbit`.
    active_hours
        Duration of the active arc, in hours.
    networks
        One item for each row. None is an empty row, and a text says why a row was not read.
    eirp_dbw_hz
        E.i.r.p. density of the HEO satellite in dB(W/Hz), the same towards every station.
    freq_ghz
        Frequency in GHz, for each network that has none of its own.
    diameter_m
        Antenna diameter in metres, for each network that has none of its own.
    noise_temp_k
        Noise temperature in kelvin, for each network that has none of its own.
    threshold_percent
        A network is affected if its ΔT/T exceeds this many percent.
    min_elevation_deg
        Minimum elevation of the GSO satellite at a station, in degrees.
    antenna
        Name of the antenna pattern, for each network that has none of its own.
    start_hours
        Start of the arc in hours after the apogee, negative before it. None centres the arc on
        the apogee.
    apogees
        "one" or None examines only the arc at `heo.apogee_lon_deg`, as Annex 5 does. "all"
        examines every apogee of the ground track, or every longitude if it does not repeat.

    Returns
    -------
    list of ScreeningResult
        One for each row. A row that cannot be assessed says why, and does not affect the others.

    Raises
    ------
    OutOfRange
        If a value that is common to all networks is outside its range.

    Notes
    -----
    S.1713-1, Annexes 2 and 5. The default threshold is that of RR Appendix 8.
    """
    paths = find_worst_paths(
        heo,
        active_hours,
        networks,
        freq_ghz,
        diameter_m,
        min_elevation_deg,
        antenna,
        start_hours,
        apogees,
    )
    return assess_paths(paths, eirp_dbw_hz, noise_temp_k, threshold_percent)


@checked(freq_ghz=FREQUENCY, diameter_m=DIAMETER, min_elevation_deg=VISIBLE_ELEVATION)
def find_worst_paths(
    heo: Heo,
    active_hours: float,
    networks: Sequence[GsoNetwork | str | None],
    freq_ghz: float,
    diameter_m: float,
    min_elevation_deg: float,
    antenna: str,
    start_hours: float | None,
    apogees: str | None,
) -> WorstPaths:
    """Return each network's minimum separation angle, and its path with the minimum loss.

    Parameters
    ----------
    heo, active_hours, start_hours, apogees
        The orbit, and the active arcs to examine.
    networks
        One item for each row. None is an empty row, and a text says why a row was not read.
    freq_ghz, diameter_m, antenna
        The link of each network that has no value of its own.
    min_elevation_deg
        Minimum elevation of the GSO satellite at a station.
    """
    arc_rad = heo.timed_arc_rad(active_hours, start_hours)
    station_pattern(antenna, diameter_m, freq_ghz)  # A fault here stops the whole list.
    common = ScreeningResult(freq_ghz=freq_ghz, diameter_m=diameter_m, antenna=antenna)
    rows = [_prepare_row(network, common) for network in networks]
    indices_by_antenna = defaultdict(list)
    for index, row in enumerate(rows):
        if row.antenna is not None:
            indices_by_antenna[row.antenna].append(index)

    paths = WorstPaths(rows, *np.full((4, len(rows)), np.nan))
    for name, indices in indices_by_antenna.items():
        links = [(rows[k].lon_deg, rows[k].diameter_m, rows[k].freq_ghz) for k in indices]
        longitudes_deg, diameters_m, freqs_ghz = np.array(links, float).T
        pattern = station_pattern(name, diameters_m, freqs_ghz)
        min_angle, min_loss = (
            worst_case_on_track(
                objective, heo, arc_rad, longitudes_deg, None, min_elevation_deg, apogees
            )
            for objective in (AngleObjective(), LossObjective(pattern))
        )
        paths.min_angle_deg[indices] = min_angle.angle_deg
        paths.range_km[indices] = min_loss.range_km
        paths.gain_dbi[indices] = pattern(round_angle_deg(min_loss.angle_deg))
        paths.apogee_lon_deg[indices] = min_loss.apogee_lon_deg
    return paths


@checked(eirp_dbw_hz=EIRP_DENSITY, noise_temp_k=NOISE_TEMPERATURE, threshold_percent=PERCENT)
def assess_paths(
    paths: WorstPaths, eirp_dbw_hz: float, noise_temp_k: float, threshold_percent: float
) -> list[ScreeningResult]:
    """Return each network's ΔT/T and verdict, given its worst interference path.

    Parameters
    ----------
    paths
        The result of `find_worst_paths`.
    eirp_dbw_hz
        E.i.r.p. density of the HEO satellite.
    noise_temp_k
        Noise temperature of each network that has none of its own.
    threshold_percent
        A network is affected if its ΔT/T exceeds this.
    """
    has_path = ~np.isnan(paths.range_km)
    noise_temps_k = [row.noise_temp_k or noise_temp_k for row in paths.rows]
    freqs_ghz = np.array([row.freq_ghz for row in paths.rows], float)
    percents = np.full(len(paths.rows), np.nan)
    percents[has_path] = delta_t_percent(
        eirp_dbw_hz,
        paths.range_km[has_path],
        freqs_ghz[has_path],
        paths.gain_dbi[has_path],
        np.array(noise_temps_k, float)[has_path],
    )

    results = []
    for index, row in enumerate(paths.rows):
        if row.antenna is not None:
            angle_deg = float(paths.min_angle_deg[index])
            row = row._replace(
                angle_deg=None if math.isnan(angle_deg) else angle_deg,
                noise_temp_k=noise_temps_k[index],
            )
            percent, apogee_lon_deg = float(percents[index]), float(paths.apogee_lon_deg[index])
            row = _with_verdict(row, percent, apogee_lon_deg, threshold_percent)
        results.append(row)
    return results


def _with_verdict(
    row: ScreeningResult, percent: float, apogee_lon_deg: float, threshold_percent: float
) -> ScreeningResult:
    """Return a network's row with its ΔT/T and its verdict. A NaN means that it has no path."""
    if math.isnan(percent):
        return row._replace(verdict=NOT_AFFECTED, note=_NEVER_IN_VIEW_NOTE)
    verdict = AFFECTED if percent > threshold_percent else NOT_AFFECTED
    return row._replace(delta_t_percent=percent, verdict=verdict, apogee_lon_deg=apogee_lon_deg)


def _prepare_row(network: GsoNetwork | str | None, common: ScreeningResult) -> ScreeningResult:
    """Return the values to use for a network, taking from `common` those that it lacks.

    A row that is empty, or cannot be assessed, gets its final result, which has no antenna.
    """
    if network is None:
        return ScreeningResult()
    if isinstance(network, str):
        return ScreeningResult(verdict=NOT_ASSESSED, note=network)
    own_values = {name: value for name, value in network._asdict().items() if value is not None}
    row = common._replace(**own_values)
    try:
        LONGITUDE.check("lon_deg", as_numbers("lon_deg", network.lon_deg, allow_array=False))
        warning = _check_link(row.antenna, row.diameter_m, row.freq_ghz, row.noise_temp_k)
    except Refusal as refusal:
        return ScreeningResult(verdict=NOT_ASSESSED, note=str(refusal))
    return row._replace(note=warning)


@functools.lru_cache(maxsize=64)  # Thousands of networks share a few links.
@checked(diameter_m=DIAMETER, freq_ghz=FREQUENCY, noise_temp_k=NOISE_TEMPERATURE)
def _check_link(
    antenna: str, diameter_m: float, freq_ghz: float, noise_temp_k: float | None
) -> str | None:
    """Raise a Refusal for a link that cannot be assessed. Return a warning for a doubtful one."""
    station_pattern(antenna, diameter_m, freq_ghz)
    caution = scope_caution(antenna, diameter_m, freq_ghz)
    return f"Warning: {caution}" if caution else None
