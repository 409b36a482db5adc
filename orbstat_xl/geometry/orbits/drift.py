"""Mean elements, as TLEs and OMMs give them, and their steady drift under the Earth's flattening.

These are the secular terms of SGP4 to first order in J2, with its WGS 72 constants.
"""

import numpy as np

from orbstat_xl.geometry.arrays import Floats

_WGS72_MU_KM3_S2 = 398_600.8
_WGS72_RADIUS_KM = 6378.135
_WGS72_J2 = 0.001_082_616
_DAY_S = 86_400


def kepler_semi_major_km(rev_per_day: Floats) -> Floats:
    """Return the semi-major axis of an orbit with this mean motion, by Kepler's third law."""
    seconds_per_rad = _DAY_S / (2 * np.pi * rev_per_day)
    return np.asarray(np.cbrt(_WGS72_MU_KM3_S2 * seconds_per_rad**2))


def mean_semi_major_km(
    rev_per_day: Floats, eccentricity: Floats, inclination_deg: Floats
) -> Floats:
    """Return the mean semi-major axis of an orbit, from the mean motion that its TLE gives.

    That mean motion is Kozai's: it includes the effect of J2. The effect depends on the axis, so it
    is estimated twice, as SGP4 does.
    """
    kepler_km = kepler_semi_major_km(rev_per_day)
    cos_inclination = np.cos(np.radians(inclination_deg))
    first_increase = _mean_motion_increase(kepler_km, eccentricity, cos_inclination)
    estimate_km = kepler_km * (1 - first_increase / 3)
    increase = _mean_motion_increase(estimate_km, eccentricity, cos_inclination)
    return np.asarray(kepler_km * (1 + increase) ** (2 / 3))


def drift_deg(
    semi_major_km: Floats, eccentricity: Floats, inclination_deg: Floats, days: Floats
) -> tuple[Floats, Floats, Floats]:
    """Return how far the node, the argument of perigee and the mean anomaly move in some days."""
    mean_motion_deg_s = np.degrees(np.sqrt(_WGS72_MU_KM3_S2 / semi_major_km**3))
    unperturbed_deg = mean_motion_deg_s * _DAY_S * days
    j2_factor = _j2_factor(semi_major_km, eccentricity)
    cos_inclination = np.cos(np.radians(inclination_deg))
    node_deg = -2 * j2_factor * cos_inclination * unperturbed_deg
    perigee_deg = j2_factor * (5 * cos_inclination**2 - 1) * unperturbed_deg
    increase = _mean_motion_increase(semi_major_km, eccentricity, cos_inclination)
    return node_deg, perigee_deg, (1 + increase) * unperturbed_deg


def _j2_factor(semi_major_km: Floats, eccentricity: Floats) -> Floats:
    """Return ¾·J2·(R/p)², which all the secular rates contain. p is the semi-latus rectum."""
    semi_latus_rectum_km = semi_major_km * (1 - eccentricity**2)
    return np.asarray(0.75 * _WGS72_J2 * (_WGS72_RADIUS_KM / semi_latus_rectum_km) ** 2)


def _mean_motion_increase(
    semi_major_km: Floats, eccentricity: Floats, cos_inclination: Floats
) -> Floats:
    """Return the fraction by which J2 increases the rate of the mean anomaly."""
    orbit_factor = np.sqrt(1 - eccentricity**2) * (3 * cos_inclination**2 - 1)
    return np.asarray(_j2_factor(semi_major_km, eccentricity) * orbit_factor)
