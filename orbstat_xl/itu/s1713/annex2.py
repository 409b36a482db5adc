"""Annex 2: the rise in a GSO link's noise, at one geometry and at the worst of all."""

from typing import NamedTuple

import numpy as np

from orbstat_xl.geometry.areas.area import Area
from orbstat_xl.geometry.arrays import Floats, Values
from orbstat_xl.itu.antennas import Pattern, station_pattern
from orbstat_xl.itu.quantities import (
    DIAMETER,
    EIRP_DENSITY,
    FREQUENCY,
    GAIN,
    LONGITUDE,
    RANGE,
    VISIBLE_ELEVATION,
    Quantity,
    checked,
)
from orbstat_xl.itu.s1713 import goals, searches
from orbstat_xl.itu.s1713.heo import ANY_ARC_START, Heo
from orbstat_xl.itu.s1713.separation import Separation, TrackSeparation
from orbstat_xl.itu.s1713.stations import MIN_ELEVATION_DEG
from orbstat_xl.itu.s1713.whole_track import worst_case

NOISE_TEMPERATURE = Quantity("K", 1, 1_000_000)

_BOLTZMANN_DB = -228.6
_LIGHT_M_GHZ = 0.3  # as Annex 2 rounds it


class WorstNoise(NamedTuple):
    """The greatest ΔT/T, and where it happens."""

    delta_t_percent: Values
    geometry: Separation
    gain_dbi: Values


class WorstTrackNoise(WorstNoise):
    """A `WorstNoise` whose geometry also has the longitude of the worst apogee."""

    geometry: TrackSeparation


@checked(
    eirp_dbw_hz=EIRP_DENSITY,
    range_km=RANGE,
    freq_ghz=FREQUENCY,
    gain_dbi=GAIN,
    noise_temp_k=NOISE_TEMPERATURE,
)
def delta_t_percent(
    eirp_dbw_hz: Values, range_km: Values, freq_ghz: Values, gain_dbi: Values, noise_temp_k: Values
) -> Floats:
    """ΔT/T, by the equation of Annex 2."""
    loss_db = 20 * np.log10(4 * np.pi * range_km * 1000 / (_LIGHT_M_GHZ / freq_ghz))
    noise_dbw_hz = _BOLTZMANN_DB + 10 * np.log10(noise_temp_k)
    rise_db: Floats = eirp_dbw_hz - loss_db + gain_dbi - noise_dbw_hz
    return 100 * np.power(10.0, rise_db / 10)


def _noise(
    where: Separation, pattern: Pattern, eirp_dbw_hz: Values, freq_ghz: Values, noise_temp_k: Values
) -> WorstNoise:
    where = where._replace(angle_deg=goals.settled(where.angle_deg))
    gain_dbi = pattern(where.angle_deg)[()]
    percent = delta_t_percent(eirp_dbw_hz, where.range_km, freq_ghz, gain_dbi, noise_temp_k)
    return WorstNoise(percent, where, gain_dbi)


@checked(
    arc_start=ANY_ARC_START,
    freq_ghz=FREQUENCY,
    diameter_m=DIAMETER,
    min_elevation_deg=VISIBLE_ELEVATION,
    arc_end=ANY_ARC_START,
)
def max_delta_t(
    heo: Heo,
    arc_start: float,
    arc_unit: str,
    eirp_dbw_hz: float,
    freq_ghz: float,
    diameter_m: float,
    noise_temp_k: float,
    min_elevation_deg: float = MIN_ELEVATION_DEG,
    antenna: str = "S1428",
    arc_end: float | None = None,
) -> WorstNoise:
    """The greatest ΔT/T over all stations, GSO longitudes and the arc."""
    pattern = station_pattern(antenna, diameter_m, freq_ghz)
    arc_rad = heo.arc_rad(arc_start, arc_unit, arc_end)
    where = searches.to_any_gso(goals.Loss(pattern), heo, arc_rad, min_elevation_deg)
    return _noise(where, pattern, eirp_dbw_hz, freq_ghz, noise_temp_k)


@checked(
    gso_lon_deg=LONGITUDE,
    freq_ghz=FREQUENCY,
    diameter_m=DIAMETER,
    min_elevation_deg=VISIBLE_ELEVATION,
)
def max_delta_t_to_gso(
    heo: Heo,
    active_hours: float,
    gso_lon_deg: Values,
    eirp_dbw_hz: Values,
    freq_ghz: Values,
    diameter_m: Values,
    noise_temp_k: Values,
    footprint: Area | None = None,
    min_elevation_deg: float = MIN_ELEVATION_DEG,
    antenna: str = "S1428",
    start_hours: float | None = None,
    apogees: str | None = None,
) -> WorstTrackNoise:
    """Return the maximum ΔT/T that a HEO satellite causes to a GSO downlink (Annexes 2 and 5).

    The maximum is over the active arc, and over all earth stations in the GSO satellite's beam.
    Arrays of networks are searched as one batch.

    Parameters
    ----------
    heo
        One orbit, from `heo_orbit`.
    active_hours
        Duration of the active arc.
    gso_lon_deg
        Longitude of the GSO satellite.
    eirp_dbw_hz
        E.i.r.p. density of the HEO satellite, the same towards every station.
    freq_ghz, diameter_m, noise_temp_k
        Frequency, antenna diameter and noise temperature of the GSO link.
    footprint
        Where the stations may be, or None for a global beam.
    min_elevation_deg
        Minimum elevation of the GSO satellite at a station.
    antenna
        Name of the stations' antenna pattern.
    start_hours
        Start of the arc after the apogee, negative before it. None centres the arc on the apogee.
    apogees
        "one" or None examines only the arc at `heo.apogee_lon_deg`, as Annex 5 does. "all"
        examines every apogee of the ground track, or every longitude if it does not repeat.

    Returns
    -------
    WorstTrackNoise
        ΔT/T in percent, its geometry with the worst apogee, and the station's gain in dBi.

    Raises
    ------
    NoAnswer
        If no station sees both satellites.
    """
    networks = np.broadcast_arrays(gso_lon_deg, diameter_m, freq_ghz)
    pattern = station_pattern(antenna, *networks[1:])
    arc_rad = heo.timed_arc_rad(active_hours, start_hours)
    goal = goals.Loss(pattern)
    where = worst_case(goal, heo, arc_rad, networks[0], footprint, min_elevation_deg, apogees)
    noise = _noise(where, pattern, eirp_dbw_hz, freq_ghz, noise_temp_k)
    geometry = TrackSeparation.of(noise.geometry, where.apogee_lon_deg)
    return WorstTrackNoise(noise.delta_t_percent, geometry, noise.gain_dbi)
