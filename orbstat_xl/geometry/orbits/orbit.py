"""Keplerian orbits around a spherical Earth, with no perturbations."""

import numpy as np

from orbstat_xl.geometry.arrays import Floats, Values
from orbstat_xl.geometry.sphere import arcsin

EARTH_MU_KM3_S2 = 398_600.4418
EARTH_RATE_RAD_S = 7.292_115_9e-5  # one turn per sidereal day
GSO_RADIUS_KM = 42_164.0

_KEPLER_TOLERANCE_RAD = 1e-13
_KEPLER_MAX_STEPS = 60


def period_s(semi_major_km: Values, mu_km3_s2: float = EARTH_MU_KM3_S2) -> Floats:
    """Kepler's third law."""
    return 2 * np.pi * np.sqrt(semi_major_km**3 / mu_km3_s2)


def ellipse(apogee_km: Values, perigee_km: Values, earth_radius_km: float) -> tuple[Values, Values]:
    """The semi-major axis in km and the eccentricity, from the two heights."""
    semi_major_km = earth_radius_km + (apogee_km + perigee_km) / 2
    return semi_major_km, (apogee_km - perigee_km) / (2 * semi_major_km)


def radius_km(true_rad: Values, semi_major_km: Values, eccentricity: Values) -> Floats:
    """The distance from the Earth's centre at a true anomaly."""
    return semi_major_km * (1 - eccentricity**2) / (1 + eccentricity * np.cos(true_rad))


def _convert_anomaly(anomaly_rad: Values, eccentricity: Values) -> Floats:
    """Eccentric to true anomaly, or back with the eccentricity negated. Whole turns are kept."""
    beta = eccentricity / (1 + np.sqrt(1 - eccentricity**2))
    lead: Floats = 2 * np.arctan2(beta * np.sin(anomaly_rad), 1 - beta * np.cos(anomaly_rad))
    return anomaly_rad + lead


def mean_anomaly_rad(true_rad: Values, eccentricity: Values) -> Floats:
    """Kepler's equation, from the true anomaly."""
    eccentric = _convert_anomaly(true_rad, -eccentricity)
    return eccentric - eccentricity * np.sin(eccentric)


def true_anomaly_rad(mean_rad: Values, eccentricity: Values) -> Floats:
    """Kepler's equation solved by Newton's method. Whole turns are kept."""
    turns_rad: Floats = 2 * np.pi * np.round(mean_rad / (2 * np.pi))
    mean = mean_rad - turns_rad
    eccentric = mean + 0.85 * eccentricity * np.sign(mean)  # Danby's start converges for all e < 1
    for _ in range(_KEPLER_MAX_STEPS):
        residual = eccentric - eccentricity * np.sin(eccentric) - mean
        eccentric = eccentric - residual / (1 - eccentricity * np.cos(eccentric))
        if (np.abs(residual) < _KEPLER_TOLERANCE_RAD).all():
            break
    return _convert_anomaly(eccentric, eccentricity) + turns_rad


def argument_of_latitude_rad(sin_lat: Values, sin_inclination: Values) -> Floats:
    """How far from its node an orbit reaches a latitude: ±π/2 for one that it never reaches."""
    return arcsin(sin_lat / np.maximum(sin_inclination, 1e-300))


def latitude_room(sin_lat: Values, sin_inclination: Values) -> Floats:
    """√(sin²i − sin²φ), to which the time spent over unit area is inverse. 0 from φ = ±i on."""
    excess = sin_inclination**2 - sin_lat**2
    return np.sqrt(excess * (excess > 1e-15))
