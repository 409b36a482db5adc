"""Tests of what a long-term result assumes of an orbit.

Such a result is a mean over all longitudes, and may be a mean over all arguments of perigee. That
holds only if the ground track does not repeat, and the perigee turns.
"""

import numpy as np

from orbstat_xl.api import public
from orbstat_xl.geometry.arrays import Bools, Values
from orbstat_xl.geometry.orbits import orbit
from orbstat_xl.itu.basics import EARTH_RADIUS_KM

__all__ = ["has_daily_track", "has_fixed_perigee"]

_CRITICAL_INCLINATION_DEG = 63.435
"""At this inclination, and at 180° less it, the Earth's flattening does not turn the perigee."""
_NEAR_CRITICAL_DEG = 1.0
"""Filings round the critical inclination, to 63° or 64° for example."""

_REPEATING_REVOLUTIONS = (1, 2, 3, 4)
"""The revolutions in a day that are recognised. The altitudes at which lower orbits repeat depend
on the inclination, and lie so close together that the altitude alone cannot tell."""
_PERIOD_TOLERANCE = 0.003
"""How far a period may be from an exact repeat, as a fraction. It allows for rounded altitudes."""


@public
def has_fixed_perigee(inclination_deg: Values) -> bool | Bools:
    """Return whether an orbit keeps its argument of perigee.

    Parameters
    ----------
    inclination_deg
        Inclination of the orbit, from 0 to 180 degrees.

    Returns
    -------
    bool or array of bool
        True within 1° of a critical inclination, which is 63.4° or 116.6°.
    """
    prograde_deg = 90 - np.abs(inclination_deg - 90)
    return np.asarray(np.abs(prograde_deg - _CRITICAL_INCLINATION_DEG) < _NEAR_CRITICAL_DEG)


@public
def has_daily_track(altitude_km: float, perigee_km: float | None = None) -> bool:
    """Return whether an orbit's ground track repeats every day, after at most four revolutions.

    Parameters
    ----------
    altitude_km
        Altitude of a circular orbit, or of the apogee, in km.
    perigee_km
        Altitude of the perigee, in km. By default, the orbit is circular.

    Returns
    -------
    bool
        True if the period is within 0.3% of a sidereal day, or a half, a third or a quarter of it.
    """
    semi_major_km, _ = orbit.ellipse(altitude_km, perigee_km or altitude_km, EARTH_RADIUS_KM)
    per_day = 2 * np.pi / orbit.EARTH_RATE_RAD_S / float(orbit.period_s(semi_major_km))
    return any(abs(per_day / whole - 1) < _PERIOD_TOLERANCE for whole in _REPEATING_REVOLUTIONS)
