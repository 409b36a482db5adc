"""Annex 2: the increase ΔT/T in a GSO link's noise temperature, at one geometry or at the worst."""

from typing import NamedTuple

import numpy as np

from orbstat_xl.api import public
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
from orbstat_xl.itu.s1713.heo import ANY_ARC_START, Heo
from orbstat_xl.itu.s1713.search.any_gso import worst_case_for_any_gso
from orbstat_xl.itu.s1713.search.objectives import LossObjective
from orbstat_xl.itu.s1713.search.whole_track import require_in_view, worst_case_on_track
from orbstat_xl.itu.s1713.separation import Separation, TrackSeparation
from orbstat_xl.itu.s1713.view import MIN_ELEVATION_DEG, round_angle_deg

NOISE_TEMPERATURE = Quantity("K", 1, 1_000_000)

_BOLTZMANN_DB = -228.6
"""Boltzmann's constant, in dB(W/(Hz·K))."""

_SPEED_OF_LIGHT_M_GHZ = 0.3
"""The speed of light in metres times GHz, rounded as in Annex 2."""


class WorstNoise(NamedTuple):
    """The maximum ΔT/T of a GSO link, with the geometry that gives it.

    Attributes
    ----------
    delta_t_percent
        The increase in noise temperature, in percent.
    geometry
        The earth station and the two satellites.
    gain_dbi
        Gain of the earth station towards the HEO satellite, in dBi.
    """

    delta_t_percent: Values
    geometry: Separation
    gain_dbi: Values


class WorstTrackNoise(WorstNoise):
    """The maximum ΔT/T of one GSO network, with its geometry and the apogee that gives it.

    Attributes
    ----------
    delta_t_percent
        The increase in noise temperature, in percent.
    geometry
        The earth station, the two satellites and the longitude of the apogee.
    gain_dbi
        Gain of the earth station towards the HEO satellite, in dBi.
    """

    geometry: TrackSeparation


@public
@checked(
    eirp_dbw_hz=EIRP_DENSITY,
    range_km=RANGE,
    freq_ghz=FREQUENCY,
    gain_dbi=GAIN,
    noise_temp_k=NOISE_TEMPERATURE,
)
def delta_t_percent(
    eirp_dbw_hz: Values, range_km: Values, freq_ghz: Values, gain_dbi: Values, noise_temp_k: Values
) -> Values:
    """Return the increase ΔT/T that a HEO satellite causes in a GSO link's noise temperature.

    Parameters
    ----------
    eirp_dbw_hz
        E.i.r.p. density of the HEO satellite towards the earth station, in dB(W/Hz).
    range_km
        Distance from the HEO satellite to the earth station, in km.
    freq_ghz
        Frequency, in GHz.
    gain_dbi
        Gain of the earth station towards the HEO satellite, in dBi.
    noise_temp_k
        Noise temperature of the GSO link, in kelvin.

    Returns
    -------
    float or numpy.ndarray
        ΔT/T, in percent.

    Raises
    ------
    OutOfRange
        If a value is outside its range.

    Notes
    -----
    S.1713-1, Annex 2: 10·log(ΔT/T) = E − 20·log(4πd/λ) + G(φ) − 10·log(kT).
    """
    wavelength_m = _SPEED_OF_LIGHT_M_GHZ / freq_ghz
    path_loss_db = 20 * np.log10(4 * np.pi * range_km * 1000 / wavelength_m)
    noise_dbw_hz = _BOLTZMANN_DB + 10 * np.log10(noise_temp_k)
    increase_db: Floats = eirp_dbw_hz - path_loss_db + gain_dbi - noise_dbw_hz
    return 100 * np.power(10.0, increase_db / 10)


@public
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
    eirp_dbw_hz: Values,
    freq_ghz: float,
    diameter_m: float,
    noise_temp_k: Values,
    min_elevation_deg: float = MIN_ELEVATION_DEG,
    antenna: str = "S1428",
    arc_end: float | None = None,
) -> WorstNoise:
    """Return the maximum ΔT/T that a HEO satellite causes to any GSO downlink.

    The maximum is over the active arc, all earth stations and all GSO longitudes.

    Parameters
    ----------
    heo
        One orbit, from `heo_orbit`.
    arc_start
        Start of the active arc, before the apogee, in the unit `arc_unit`.
    arc_unit
        "deg" for an angle from the apogee, "h" for hours from the apogee, or "km" for an altitude.
    eirp_dbw_hz
        E.i.r.p. density of the HEO satellite in dB(W/Hz), the same towards every station.
    freq_ghz
        Frequency, in GHz.
    diameter_m
        Diameter of the earth station's antenna, in metres.
    noise_temp_k
        Noise temperature of the GSO link, in kelvin.
    min_elevation_deg
        Minimum elevation of the GSO satellite at a station, in degrees.
    antenna
        Name of the earth station's antenna pattern.
    arc_end
        End of the active arc, after the apogee, in the same unit. None makes the arc symmetrical.

    Returns
    -------
    WorstNoise
        ΔT/T in percent, its geometry, and the station's gain in dBi.

    Raises
    ------
    OutOfRange
        If an end of the arc is not on the orbit, or the pattern does not cover the antenna.
    NoAnswer
        If no station sees both the HEO satellite and the GSO.

    Notes
    -----
    S.1713-1, Annex 2. The Recommendation evaluates ΔT/T at the minimum separation angle. The
    maximum can lie elsewhere, where the range is shorter.
    """
    pattern = station_pattern(antenna, diameter_m, freq_ghz)
    arc_rad = heo.arc_rad(arc_start, arc_unit, arc_end)
    geometry = worst_case_for_any_gso(LossObjective(pattern), heo, arc_rad, min_elevation_deg)
    return _noise_at(geometry, pattern, eirp_dbw_hz, freq_ghz, noise_temp_k)


@public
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
    """Return the maximum ΔT/T that a HEO satellite causes to the downlink of a given GSO network.

    The maximum is over the active arc, and over all earth stations in the GSO satellite's beam.
    Arrays of networks are searched as one batch.

    Parameters
    ----------
    heo
        One orbit, from `heo_orbit`.
    active_hours
        Duration of the active arc, in hours.
    gso_lon_deg
        Longitude of the GSO satellite, in degrees east.
    eirp_dbw_hz
        E.i.r.p. density of the HEO satellite in dB(W/Hz), the same towards every station.
    freq_ghz
        Frequency, in GHz.
    diameter_m
        Diameter of the earth station's antenna, in metres.
    noise_temp_k
        Noise temperature of the GSO link, in kelvin.
    footprint
        The area where the stations may be, or None for a global beam.
    min_elevation_deg
        Minimum elevation of the GSO satellite at a station, in degrees.
    antenna
        Name of the earth station's antenna pattern.
    start_hours
        Start of the arc in hours after the apogee, negative before it. None centres the arc on
        the apogee.
    apogees
        "one" or None examines only the arc at `heo.apogee_lon_deg`, as Annex 5 does. "all"
        examines every apogee of the ground track, or every longitude if it does not repeat.

    Returns
    -------
    WorstTrackNoise
        ΔT/T in percent, its geometry with the worst apogee, and the station's gain in dBi.

    Raises
    ------
    OutOfRange
        If the arc is longer than the orbit, or the pattern does not cover the antenna.
    NoAnswer
        If no station sees both satellites. Its `mask` marks the networks concerned.

    Notes
    -----
    S.1713-1, Annexes 2 and 5.
    """
    longitudes_deg, diameters_m, freqs_ghz = np.broadcast_arrays(gso_lon_deg, diameter_m, freq_ghz)
    pattern = station_pattern(antenna, diameters_m, freqs_ghz)
    arc_rad = heo.timed_arc_rad(active_hours, start_hours)
    worst = worst_case_on_track(
        LossObjective(pattern), heo, arc_rad, longitudes_deg, footprint, min_elevation_deg, apogees
    )
    require_in_view(worst, footprint, apogees)
    noise = _noise_at(worst, pattern, eirp_dbw_hz, freq_ghz, noise_temp_k)
    geometry = TrackSeparation.of(noise.geometry, worst.apogee_lon_deg)
    return WorstTrackNoise(noise.delta_t_percent, geometry, noise.gain_dbi)


def _noise_at(
    geometry: Separation,
    pattern: Pattern,
    eirp_dbw_hz: Values,
    freq_ghz: Values,
    noise_temp_k: Values,
) -> WorstNoise:
    """Return ΔT/T and the station's gain, at the geometry that a search has found."""
    geometry = geometry._replace(angle_deg=round_angle_deg(geometry.angle_deg))
    gain_dbi = pattern(geometry.angle_deg)
    percent = delta_t_percent(eirp_dbw_hz, geometry.range_km, freq_ghz, gain_dbi, noise_temp_k)
    return WorstNoise(percent, geometry, gain_dbi)
