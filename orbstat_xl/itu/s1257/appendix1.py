"""Appendix 1: from the parameters of a link to the off-axis angle that protects it."""

import numpy as np

from orbstat_xl.api import public
from orbstat_xl.errors import NoAnswer, WrongKind, require
from orbstat_xl.geometry.arrays import Floats, Values
from orbstat_xl.geometry.orbits.orbit import GSO_RADIUS_KM
from orbstat_xl.itu.basics import slant_range_km
from orbstat_xl.itu.quantities import (
    BEAMWIDTH,
    EIRP_DENSITY,
    FREQUENCY,
    GAIN,
    RANGE,
    Quantity,
    checked,
)
from orbstat_xl.itu.s1257.basics import EARTH_RADIUS_KM

DISCRIMINATION = Quantity("dB", -500, 500)
RADIUS = Quantity("deg", 0, 180)

_RANGE_TERM_SIGNS = {"a": 0, "b": -1, "c": 0, "d": 1}
"""For each case, the sign with which 20·log(dG/dN) enters C0/I0. On an uplink both signals travel
the same distance, so the term vanishes."""
_ALWAYS_MAIN_LOBE_DB = 12.5 / np.log(10)
"""The discrimination, 5.4 dB, at which the main lobe falls as fast as the side-lobe envelope.
Nearer to the axis the envelope can rise above the main lobe, but it has no meaning there."""
_MIN_SIDE_LOBE_DBI = -10
_ANGLE_TOLERANCE_DEG = 1e-10
"""The iteration for case b ends when a step is smaller than this, far below any printed digit."""


@public
@checked(wanted_eirp_dbw_hz=EIRP_DENSITY, interfering_eirp_dbw_hz=EIRP_DENSITY, off_axis_deg=RADIUS)
def inline_ci_db(
    case: str,
    wanted_eirp_dbw_hz: Values,
    interfering_eirp_dbw_hz: Values,
    elevation_deg: Values,
    altitude_km: Values,
    off_axis_deg: Values = 0.0,
) -> Values:
    """Return the carrier-to-interference ratio C0/I0 with a GSO and a non-GSO satellite in line.

    Parameters
    ----------
    case
        Which station interferes with which. "a": a non-GSO earth station into a GSO satellite.
        "b": a non-GSO satellite into a GSO earth station. "c": a GSO earth station into a non-GSO
        satellite. "d": a GSO satellite into a non-GSO earth station.
    wanted_eirp_dbw_hz, interfering_eirp_dbw_hz
        E.i.r.p. densities of the wanted and the interfering transmitter, in dB(W/Hz).
    elevation_deg
        Elevation ε at which the two satellites are in line, in degrees.
    altitude_km
        Altitude of the non-GSO satellite, in km.
    off_axis_deg
        Radius φ of the area of sky, in degrees. Only case b uses it. It takes the range of the
        non-GSO satellite at ε + φ, the edge of the area at which that satellite is nearest.

    Returns
    -------
    float or array
        The ratio in dB.

    Raises
    ------
    OutOfRange
        If an argument is outside its range.
    WrongKind
        If the case is not one of the four.

    Notes
    -----
    C0/I0 is the wanted less the interfering e.i.r.p. density. With the ranges dG and dN of the GSO
    and the non-GSO satellite, case b subtracts 20·log(dG/dN), and case d adds it
    (equations 1 to 6).
    """
    if case not in _RANGE_TERM_SIGNS:
        raise WrongKind(f"case is {case!r}, but it must be one of: a, b, c, d.")
    gso_range_km = slant_range_km(elevation_deg, GSO_RADIUS_KM - EARTH_RADIUS_KM, EARTH_RADIUS_KM)
    above_centre_deg = np.where(case == "b", off_axis_deg, 0.0)
    non_gso_elevation_deg = np.minimum(elevation_deg + above_centre_deg, 90)
    non_gso_range_km = slant_range_km(non_gso_elevation_deg, altitude_km, EARTH_RADIUS_KM)
    range_term_db: Floats = _RANGE_TERM_SIGNS[case] * 20 * np.log10(gso_range_km / non_gso_range_km)
    return wanted_eirp_dbw_hz - interfering_eirp_dbw_hz + range_term_db


@public
@checked(
    eirp_dbw_hz=EIRP_DENSITY,
    range_km=RANGE,
    freq_ghz=FREQUENCY,
    gain_dbi=GAIN,
    noise_dbw_hz=EIRP_DENSITY,
)
def inline_in_db(
    eirp_dbw_hz: Values, range_km: Values, freq_ghz: Values, gain_dbi: Values, noise_dbw_hz: Values
) -> Values:
    """Return the interference-to-noise ratio I0/N0 with the interferer on the antenna's axis.

    Parameters
    ----------
    eirp_dbw_hz
        E.i.r.p. density E of the interferer, in dB(W/Hz).
    range_km
        Distance d to the interferer, in km.
    freq_ghz
        Frequency f, in GHz.
    gain_dbi
        Gain G on the axis of the receiving antenna, in dBi.
    noise_dbw_hz
        Noise density N0 of the receiver, in dB(W/Hz).

    Returns
    -------
    float or array
        The ratio in dB.

    Raises
    ------
    OutOfRange
        If an argument is outside its range.

    Notes
    -----
    I0/N0 = E − 92.45 − 20·log(f·d) + G − N0 (equation 11).
    """
    free_space_loss_db: Floats = 92.45 + 20 * np.log10(freq_ghz * range_km)
    return eirp_dbw_hz - free_space_loss_db + gain_dbi - noise_dbw_hz


@public
@checked(discrimination_db=DISCRIMINATION, gain_dbi=GAIN, beamwidth_deg=BEAMWIDTH)
def discrimination_angle_deg(
    discrimination_db: Values, gain_dbi: Values, beamwidth_deg: Values | None = None
) -> Values:
    """Return the off-axis angle beyond which an antenna's gain is a given amount below its peak.

    Parameters
    ----------
    discrimination_db
        The reduction in gain that is needed, in dB.
    gain_dbi
        Gain G on the axis of the earth station's antenna, in dBi.
    beamwidth_deg
        Its full beamwidth at 3 dB, in degrees. By default, only its side lobes are used.

    Returns
    -------
    float or array
        The angle φ in degrees. It is 0 if no discrimination is needed.

    Raises
    ------
    OutOfRange
        If an argument is outside its range.
    NoAnswer
        If no angle gives so much discrimination, because the side lobes level off at −10 dBi.

    Notes
    -----
    The discrimination is G − (29 − 25·log φ) in the side lobes (equation 8), and 12·(φ/φ3dB)² in
    the main lobe (equation 9). The main lobe applies as far as it is the higher of the two.
    """
    angle_deg: Floats = np.power(10.0, (29 - gain_dbi + discrimination_db) / 25)
    if beamwidth_deg is not None:
        main_lobe_deg = beamwidth_deg * np.sqrt(np.maximum(discrimination_db, 0) / 12)
        is_main_lobe = (discrimination_db <= _ALWAYS_MAIN_LOBE_DB) | (main_lobe_deg > angle_deg)
        angle_deg = np.where(is_main_lobe, main_lobe_deg, angle_deg)
    angle_deg = np.where(discrimination_db > 0, angle_deg, 0.0)
    max_discrimination_db = np.maximum(gain_dbi - _MIN_SIDE_LOBE_DBI, 0)
    require(
        (discrimination_db <= max_discrimination_db) & (angle_deg <= 180),
        "The discrimination needed is {} dB, which an antenna of {} dBi gives in no direction: "
        f"its side lobes stop falling at {_MIN_SIDE_LOBE_DBI} dBi. The limit is exceeded wherever "
        "the satellite is.",
        np.round(discrimination_db, 3),
        gain_dbi,
        error=NoAnswer,
    )
    return angle_deg


@public
@checked(protection_db=DISCRIMINATION)
def inline_angle_deg(
    case: str,
    wanted_eirp_dbw_hz: Values,
    interfering_eirp_dbw_hz: Values,
    elevation_deg: Values,
    altitude_km: Values,
    protection_db: Values,
    gain_dbi: Values,
    beamwidth_deg: Values | None = None,
) -> Values:
    """Return the angle between a GSO and a non-GSO satellite at which C/I reaches a given ratio.

    Parameters
    ----------
    case
        Which station interferes with which. "a": a non-GSO earth station into a GSO satellite.
        "b": a non-GSO satellite into a GSO earth station. "c": a GSO earth station into a non-GSO
        satellite. "d": a GSO satellite into a non-GSO earth station.
    wanted_eirp_dbw_hz, interfering_eirp_dbw_hz
        E.i.r.p. densities of the wanted and the interfering transmitter, in dB(W/Hz).
    elevation_deg
        Elevation ε at which the two satellites are in line, in degrees.
    altitude_km
        Altitude of the non-GSO satellite, in km.
    protection_db
        The protection ratio, which is the minimum C/I, in dB.
    gain_dbi
        Gain G on the axis of the earth station's antenna, in dBi.
    beamwidth_deg
        Its full beamwidth at 3 dB, in degrees. By default, only its side lobes are used.

    Returns
    -------
    float or array
        The off-axis angle φ in degrees. It is 0 if the ratio is met with the satellites in line.

    Raises
    ------
    OutOfRange
        If an argument is outside its range.
    WrongKind
        If the case is not one of the four.
    NoAnswer
        If no angle gives enough discrimination.

    Notes
    -----
    The discrimination needed is the protection ratio less C0/I0 (equation 7), and equations 8 and 9
    give its angle. In case b, C0/I0 itself depends on φ, so φ is found by fixed-point iteration.
    """
    link = case, wanted_eirp_dbw_hz, interfering_eirp_dbw_hz, elevation_deg, altitude_km
    angle_deg: Values = 0.0
    while True:  # Each step widens the angle, and it cannot pass 180°, so the loop ends.
        needed_db = np.maximum(protection_db - inline_ci_db(*link, angle_deg), 0)
        next_angle_deg = discrimination_angle_deg(needed_db, gain_dbi, beamwidth_deg)
        if np.all(next_angle_deg - angle_deg < _ANGLE_TOLERANCE_DEG):
            return next_angle_deg
        angle_deg = np.maximum(angle_deg, next_angle_deg)
