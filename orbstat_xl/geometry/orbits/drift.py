"""Mean elements, as TLEs and OMMs give them, and their steady drift under the Earth's bulge.

These are the secular terms of SGP4 to first order in J2, with its WGS 72 constants.
"""

import numpy as np

from orbstat_xl.geometry.arrays import Floats

_MU_KM3_S2 = 398_600.8
_RADIUS_KM = 6378.135
_J2 = 0.001_082_616
_DAY_S = 86_400


def kepler_axis_km(rev_per_day: Floats) -> Floats:
    """The semi-major axis that has this mean motion, by Kepler's third law."""
    return np.asarray(np.cbrt(_MU_KM3_S2 * (_DAY_S / (2 * np.pi * rev_per_day)) ** 2))


def _bulge(semi_major_km: Floats, eccentricity: Floats) -> Floats:
    return np.asarray(0.75 * _J2 * (_RADIUS_KM / (semi_major_km * (1 - eccentricity**2))) ** 2)


def _anomaly_gain(semi_major_km: Floats, eccentricity: Floats, cos_i: Floats) -> Floats:
    """The share by which the bulge speeds the mean anomaly up."""
    shape = np.sqrt(1 - eccentricity**2) * (3 * cos_i**2 - 1)
    return np.asarray(_bulge(semi_major_km, eccentricity) * shape)


def mean_axis_km(rev_per_day: Floats, eccentricity: Floats, inclination_deg: Floats) -> Floats:
    """The semi-major axis behind a TLE's mean motion, which is Kozai's and includes the bulge."""
    axis_km, cos_i = kepler_axis_km(rev_per_day), np.cos(np.radians(inclination_deg))
    gain = _anomaly_gain(axis_km, eccentricity, cos_i)
    gain = _anomaly_gain(axis_km * (1 - gain / 3), eccentricity, cos_i)
    return np.asarray(axis_km * (1 + gain) ** (2 / 3))


def drift_deg(
    semi_major_km: Floats, eccentricity: Floats, inclination_deg: Floats, days: Floats
) -> tuple[Floats, Floats, Floats]:
    """How far the node, the perigee and the mean anomaly move in that time."""
    travel = np.degrees(np.sqrt(_MU_KM3_S2 / semi_major_km**3)) * _DAY_S * days
    bulge, cos_i = _bulge(semi_major_km, eccentricity), np.cos(np.radians(inclination_deg))
    return (
        -2 * bulge * cos_i * travel,
        bulge * (5 * cos_i**2 - 1) * travel,
        (1 + _anomaly_gain(semi_major_km, eccentricity, cos_i)) * travel,
    )
