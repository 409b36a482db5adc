"""Slant range, central angle and period, on the Earth of 6378 km that most Recommendations use."""

import numpy as np

from orbstat_xl.api import public
from orbstat_xl.geometry import sphere
from orbstat_xl.geometry.arrays import Values
from orbstat_xl.geometry.orbits import orbit
from orbstat_xl.itu.quantities import (
    ALTITUDE,
    VISIBLE_ELEVATION,
    Quantity,
    checked,
    require_apogee_above_perigee,
)

__all__ = [
    "EARTH_RADIUS",
    "EARTH_RADIUS_KM",
    "GSO_HORIZON_RAD",
    "geocentric_angle_deg",
    "orbit_period_s",
    "slant_range_km",
]

EARTH_RADIUS_KM = 6378.0
GSO_HORIZON_RAD = float(np.arccos(EARTH_RADIUS_KM / orbit.GSO_RADIUS_KM))
"""The central angle between a GSO satellite and a station that sees it on the horizon."""
EARTH_RADIUS = Quantity("km", 1000, 100_000, ALTITUDE.advice)


@public
@checked(elevation_deg=VISIBLE_ELEVATION, altitude_km=ALTITUDE, earth_radius_km=EARTH_RADIUS)
def slant_range_km(
    elevation_deg: Values, altitude_km: Values, earth_radius_km: Values = EARTH_RADIUS_KM
) -> Values:
    """Return the distance from a station to a satellite that it sees at an elevation.

    Parameters
    ----------
    elevation_deg
        Elevation ε of the satellite, from 0 to 90 degrees.
    altitude_km
        Altitude h of the satellite, in km.
    earth_radius_km
        Radius R of the Earth, in km.

    Returns
    -------
    float or array
        The slant range in km.

    Raises
    ------
    OutOfRange
        If an argument is outside its range.

    Notes
    -----
    d = √((R·sin ε)² + h·(h + 2R)) − R·sin ε, as in S.1257, equations 1 and 2.
    """
    return sphere.slant_range_km(np.radians(elevation_deg), altitude_km, earth_radius_km)


@public
@checked(elevation_deg=VISIBLE_ELEVATION, altitude_km=ALTITUDE, earth_radius_km=EARTH_RADIUS)
def geocentric_angle_deg(
    elevation_deg: Values, altitude_km: Values, earth_radius_km: Values = EARTH_RADIUS_KM
) -> Values:
    """Return the angle at the Earth's centre between a station and a satellite that it sees.

    Parameters
    ----------
    elevation_deg
        Elevation ε of the satellite, from 0 to 90 degrees.
    altitude_km
        Altitude h of the satellite, in km.
    earth_radius_km
        Radius R of the Earth, in km.

    Returns
    -------
    float or array
        The angle in degrees.

    Raises
    ------
    OutOfRange
        If an argument is outside its range.

    Notes
    -----
    θ = acos(R·cos ε / (R + h)) − ε, as in S.1257, equation 22.
    """
    radius_ratio = earth_radius_km / (earth_radius_km + altitude_km)
    return np.degrees(sphere.central_angle_rad(np.radians(elevation_deg), radius_ratio))


@public
@checked(apogee_km=ALTITUDE, perigee_km=ALTITUDE)
def orbit_period_s(apogee_km: Values, perigee_km: Values | None = None) -> Values:
    """Return the period of a Keplerian orbit.

    Parameters
    ----------
    apogee_km
        Altitude of the apogee, in km.
    perigee_km
        Altitude of the perigee, in km. By default, the orbit is circular.

    Returns
    -------
    float or array
        The period in seconds.

    Raises
    ------
    OutOfRange
        If an altitude is outside its range, or the perigee is above the apogee.

    Notes
    -----
    T = 2π·√(a³/μ), where a is the semi-major axis, as in S.1256, equation 2.
    """
    perigee_km = apogee_km if perigee_km is None else perigee_km
    require_apogee_above_perigee(apogee_km, perigee_km)
    semi_major_km, _ = orbit.ellipse(apogee_km, perigee_km, EARTH_RADIUS_KM)
    return orbit.period_s(semi_major_km)
