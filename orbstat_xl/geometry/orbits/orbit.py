"""Keplerian orbits around a spherical Earth, with no perturbations."""

import numpy as np

from orbstat_xl.geometry.arrays import Floats, Values
from orbstat_xl.geometry.sphere import TINY, arcsin

EARTH_MU_KM3_S2 = 398_600.4418
EARTH_RATE_RAD_S = 7.292_115_9e-5  # one turn per sidereal day
GSO_RADIUS_KM = 42_164.0

_DANBY_FACTOR = 0.85
"""From Danby's first guess, E = M ± 0.85·e, Newton's method converges for every ellipse."""
_KEPLER_TOLERANCE_RAD = 1e-13
"""The error left in Kepler's equation. It is small, but safely above the rounding of an angle."""
_KEPLER_MAX_STEPS = 60
"""This only ends the loop for input such as NaN. Usual orbits need fewer than ten steps."""
_SINE_SQUARED_ROUNDING = 1e-15
"""Two squared sines that differ by less than this are equal but for rounding."""


def period_s(semi_major_km: Values, mu_km3_s2: float = EARTH_MU_KM3_S2) -> Floats:
    """Return the period of an orbit, by Kepler's third law."""
    return 2 * np.pi * np.sqrt(semi_major_km**3 / mu_km3_s2)


def ellipse(apogee_km: Values, perigee_km: Values, earth_radius_km: float) -> tuple[Values, Values]:
    """Return the semi-major axis in km and the eccentricity, from an orbit's two altitudes."""
    semi_major_km = earth_radius_km + (apogee_km + perigee_km) / 2
    return semi_major_km, (apogee_km - perigee_km) / (2 * semi_major_km)


def radius_km(true_rad: Values, semi_major_km: Values, eccentricity: Values) -> Floats:
    """Return a satellite's distance from the Earth's centre at the true anomaly `true_rad`."""
    return semi_major_km * (1 - eccentricity**2) / (1 + eccentricity * np.cos(true_rad))


def mean_anomaly_rad(true_rad: Values, eccentricity: Values) -> Floats:
    """Return the mean anomaly at a true anomaly, by Kepler's equation. Whole turns are kept."""
    eccentric_rad = _eccentric_to_true_rad(true_rad, -eccentricity)
    return eccentric_rad - eccentricity * np.sin(eccentric_rad)


def true_anomaly_rad(mean_rad: Values, eccentricity: Values) -> Floats:
    """Return the true anomaly at a mean anomaly. Whole turns are kept.

    Kepler's equation, M = E − e·sin E, is solved for the eccentric anomaly E by Newton's method.
    """
    whole_turns_rad: Floats = 2 * np.pi * np.round(mean_rad / (2 * np.pi))
    reduced_mean_rad = mean_rad - whole_turns_rad
    eccentric_rad = reduced_mean_rad + _DANBY_FACTOR * eccentricity * np.sign(reduced_mean_rad)
    for _ in range(_KEPLER_MAX_STEPS):
        residual_rad = eccentric_rad - eccentricity * np.sin(eccentric_rad) - reduced_mean_rad
        eccentric_rad = eccentric_rad - residual_rad / (1 - eccentricity * np.cos(eccentric_rad))
        if (np.abs(residual_rad) < _KEPLER_TOLERANCE_RAD).all():
            break
    return _eccentric_to_true_rad(eccentric_rad, eccentricity) + whole_turns_rad


def _eccentric_to_true_rad(anomaly_rad: Values, eccentricity: Values) -> Floats:
    """Convert an eccentric anomaly to the true anomaly, and keep its whole turns.

    With the eccentricity negated, the same formula converts a true anomaly to the eccentric one.
    """
    beta = eccentricity / (1 + np.sqrt(1 - eccentricity**2))
    lead_rad: Floats = 2 * np.arctan2(beta * np.sin(anomaly_rad), 1 - beta * np.cos(anomaly_rad))
    return anomaly_rad + lead_rad


def argument_of_latitude_rad(sin_lat: Values, sin_inclination: Values) -> Floats:
    """Return the angle from the ascending node at which an orbit reaches a latitude.

    For a latitude beyond those that the orbit reaches, the result is ±π/2.
    """
    return arcsin(sin_lat / np.maximum(sin_inclination, TINY))


def sin_latitude_rate(sin_lat: Values, sin_inclination: Values) -> Floats:
    """Return √(sin²i − sin²φ): how fast sin φ changes with the argument of latitude.

    The time that a satellite spends over a unit of area at the latitude φ is inversely proportional
    to it. At the orbit's highest latitude, and beyond it, the result is 0.
    """
    difference = sin_inclination**2 - sin_lat**2
    return np.sqrt(difference * (difference > _SINE_SQUARED_ROUNDING))
