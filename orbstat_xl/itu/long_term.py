"""What a long-term result assumes of an orbit: how its track repeats, and its perigee turns."""

import numpy as np

from orbstat_xl.geometry.arrays import Bools, Values
from orbstat_xl.geometry.orbits import orbit
from orbstat_xl.itu.basics import EARTH_RADIUS_KM

_CRITICAL_INCLINATION_DEG = 63.435
"""At this inclination, and at 180° less it, the Earth's flattening does not turn the perigee."""
_NEAR_CRITICAL_DEG = 1.0
"""Filings round the critical inclination, to 63° or 64° for example."""

_REPEATING_REVOLUTIONS = (1, 2, 3, 4)
"""Revolutions in a day that get a warning. The altitudes at which lower orbits repeat depend on the
inclination, and lie so close together that the altitude alone cannot tell."""
_PERIOD_TOLERANCE = 0.003
"""How far a period may be from an exact repeat, as a fraction. It allows for rounded altitudes."""


def has_fixed_perigee(inclination_deg: Values) -> Bools:
    """Return whether an orbit at this inclination keeps its argument of perigee."""
    prograde_deg = 90 - np.abs(inclination_deg - 90)
    return np.asarray(np.abs(prograde_deg - _CRITICAL_INCLINATION_DEG) < _NEAR_CRITICAL_DEG)


def track_caution(altitude_km: float, perigee_km: float | None = None) -> str | None:
    """Return a warning if the period is one sidereal day, or a half, a third or a quarter of it.

    With `perigee_km`, `altitude_km` is the altitude of the apogee.
    """
    semi_major_km, _ = orbit.ellipse(altitude_km, perigee_km or altitude_km, EARTH_RADIUS_KM)
    per_day = 2 * np.pi / orbit.EARTH_RATE_RAD_S / float(orbit.period_s(semi_major_km))
    if any(abs(per_day / whole - 1) < _PERIOD_TOLERANCE for whole in _REPEATING_REVOLUTIONS):
        return (
            "this orbit's ground track repeats daily. The result is the mean over all longitudes, "
            "and one station may see much more or much less."
        )
    return None
