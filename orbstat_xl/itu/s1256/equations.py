"""Equations 1 to 12 of S.1256, Annex 1, in the Recommendation's order.

Every pfd of this package is calculated by these functions. Each docstring gives the equation as it
is printed. Equations 9 to 11 are evaluated in an equivalent form that uses γ, the angle at the
Earth's centre between the satellite and the test point. Its cosine is the scalar product of the
directions from equations 3 to 5 and 6 to 8. In that form a satellite's contribution depends on only
two numbers, its radius and cos γ, so the search can put an upper bound on it.

On an elliptical orbit, the satellite's distance from the Earth's centre takes the place of a.
"""

import numpy as np

from orbstat_xl.geometry import sphere
from orbstat_xl.geometry.arrays import Bools, Floats, Values
from orbstat_xl.geometry.orbits import orbit
from orbstat_xl.geometry.orbits.orbit import GSO_RADIUS_KM
from orbstat_xl.itu.basics import EARTH_RADIUS_KM, GSO_HORIZON_RAD
from orbstat_xl.itu.profiles import Profile

MU_KM3_S2 = 398_600.0
"""The Earth's gravitational constant, rounded as it is under equation 2."""

MIN_DISTANCE_SQUARED_KM2 = 1e-4
"""A satellite within 10 m of the test point is taken to be 10 m away, to avoid division by zero."""

_KM2_TO_M2 = 1e6
_LN_RATIO_PER_DB = np.log(10) / 10  # exp(this × dB) equals 10^(dB/10), and is faster.
_COS_GSO_HORIZON, _SIN_GSO_HORIZON = np.cos(GSO_HORIZON_RAD), np.sin(GSO_HORIZON_RAD)


# Step 1: the position of a non-GSO satellite.


def orbit_phase_deg(time_s: Values, period_s: float) -> Values:
    """Return 360°·t/T, the first term of equation 1. This package calls it the phase."""
    return 360 * time_s / period_s


def mean_anomaly_rad(phase_rad: Values, initial_anomaly_rad: Values) -> Floats:
    """Return θ = 360°·t/T + ω (equation 1), from the phase 360°·t/T and the initial angle ω.

    On a circular orbit this is also the true anomaly.
    """
    return np.asarray(phase_rad + initial_anomaly_rad)


def orbit_period_s(semi_major_km: float) -> float:
    """Return the orbital period, T = 2π·√(a³/μ) (equation 2)."""
    return float(orbit.period_s(semi_major_km, MU_KM3_S2))


def satellite_direction(inclination_rad: Values, raan_rad: Values, theta_rad: Values) -> Floats:
    """Return a satellite's geocentric coordinates, divided by its radius a (equations 3 to 5).

    Parameters
    ----------
    inclination_rad
        I, the inclination of the orbit, in radians.
    raan_rad
        Ω, the right ascension of the ascending node, in radians.
    theta_rad
        θ, the satellite's angle from the ascending node, in radians.

    Returns
    -------
    Floats
        A unit vector, with x/a, y/a and z/a along the last axis.
    """
    cos_i, sin_i = np.cos(inclination_rad), np.sin(inclination_rad)
    cos_raan, sin_raan = np.cos(raan_rad), np.sin(raan_rad)
    cos_theta, sin_theta = np.cos(theta_rad), np.sin(theta_rad)
    x = cos_raan * cos_theta - cos_i * sin_raan * sin_theta  # (3)
    y = sin_raan * cos_theta + cos_i * cos_raan * sin_theta  # (4)
    z = sin_i * sin_theta  # (5)
    return sphere.vector(x, y, z)


# Step 2: the distance from the satellite to the test point on the GSO.


def gso_direction(gso_inclination_rad: Values) -> Floats:
    """Return the test point's geocentric coordinates, divided by a_GSO (equations 6 to 8)."""
    x = np.cos(gso_inclination_rad)  # (6)
    y = 0.0  # (7)
    z = np.sin(gso_inclination_rad)  # (8)
    return sphere.vector(x, y, z)


def distance_squared_km2(radius_km: Values, cos_gamma: Values) -> Floats:
    """Return d², the square of the distance from a satellite to the test point (equation 9).

    The printed equation is d = √((x_GSO − x)² + y² + (z_GSO − z)²). Multiplied out, it is
    d² = (a_GSO − a)² + 2·a_GSO·a·(1 − cos γ).
    """
    radial_km2 = (GSO_RADIUS_KM - radius_km) ** 2
    transverse_km2 = 2 * GSO_RADIUS_KM * radius_km * (1 - cos_gamma)
    return np.maximum(radial_km2 + transverse_km2, MIN_DISTANCE_SQUARED_KM2)


# Step 3: the off-axis angle of the satellite's antenna, which points at the nadir.


def off_nadir_deg(radius_km: Values, cos_gamma: Values) -> Floats:
    """Return φ, the angle at a satellite between its nadir and the test point (equation 10).

    The printed equation is φ = arccos((a² + d² − a_GSO²) / (2·a·d)). An arc cosine loses half its
    digits near 180°, so the same triangle is solved by tan φ = sin γ / (a/a_GSO − cos γ).
    """
    sin_gamma = np.sqrt(np.abs(1 - cos_gamma * cos_gamma))
    off_nadir_rad = np.arctan2(sin_gamma, radius_km / GSO_RADIUS_KM - cos_gamma)
    return np.asarray(off_nadir_rad * (180 / np.pi))


# Step 4: the gain of a satellite that the Earth does not hide.


def cos_gamma_at_limb(radius_km: Values) -> Floats:
    """Return the cos γ at which a satellite sees the test point on the Earth's limb (equation 11).

    The printed equation is φ_min = arcsin(R/a). At that off-nadir angle the line of sight touches
    the Earth, so γ = (90° − φ_min) + arccos(R/a_GSO).
    """
    sin_phi_min = EARTH_RADIUS_KM / radius_km  # (11)
    cos_phi_min = np.sqrt(1 - sin_phi_min * sin_phi_min)
    return np.asarray(sin_phi_min * _COS_GSO_HORIZON - cos_phi_min * _SIN_GSO_HORIZON)


def is_visible(radius_km: Values, cos_gamma: Values) -> Bools:
    """Return whether a satellite sees the test point: the condition φ ≥ φ_min of equation 12.

    A satellite above the GSO can also see the test point in front of the Earth, with φ < φ_min.
    The comparison of γ with its value at the limb is right in that case too.
    """
    return np.asarray(cos_gamma >= cos_gamma_at_limb(radius_km))


# Step 5: the aggregate pfd.


def gain_over_distance_squared(gain_dbi: Values, distance_km2: Values) -> Floats:
    """Return G/d² of equation 12, in 1/km², from the gain in dBi and d² in km²."""
    return np.asarray(np.exp(_LN_RATIO_PER_DB * gain_dbi) / distance_km2)


def pfd_term(pattern: Profile, radius_km: Values, cos_gamma: Values) -> Floats:
    """Return one satellite's term of the sum in equation 12, G(φ)/d².

    Parameters
    ----------
    pattern
        The satellite's antenna gain in dBi, against the off-nadir angle in degrees.
    radius_km
        The satellite's distance from the Earth's centre, in km.
    cos_gamma
        The cosine of the angle at the Earth's centre between the satellite and the test point.

    Returns
    -------
    Floats
        The term in 1/km². It is 0 where the Earth hides the satellite.
    """
    gain_dbi = pattern.at(off_nadir_deg(radius_km, cos_gamma))
    term = gain_over_distance_squared(gain_dbi, distance_squared_km2(radius_km, cos_gamma))
    return np.asarray(is_visible(radius_km, cos_gamma) * term)


def aggregate_pfd_dbw_m2(power_dbw_4khz: Values, sum_of_terms: Values) -> Floats:
    """Return pfd = P/(4π) · Σ G(φ)/d² (equation 12), in dB(W/m²) in 4 kHz.

    The sum is that of `pfd_term` over all the satellites, in 1/km².
    """
    return np.asarray(power_dbw_4khz + 10 * np.log10(sum_of_terms / (4 * _KM2_TO_M2 * np.pi)))
