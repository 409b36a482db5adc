"""How the probability of an area of sky depends on its latitude on the orbital shell.

The orbital shell is the sphere on which a circular orbit lies. The probability itself is in
`formula.py` and `exact.py`.
"""

import numpy as np

from orbstat_xl.api import public
from orbstat_xl.errors import require
from orbstat_xl.geometry import sphere
from orbstat_xl.geometry.arrays import Floats, Values
from orbstat_xl.geometry.orbits import orbit
from orbstat_xl.geometry.sky.sky_area import shell_sin_lat
from orbstat_xl.itu.quantities import (
    ALTITUDE,
    ANGLE,
    INCLINATION,
    LATITUDE,
    VISIBLE_ELEVATION,
    checked,
)
from orbstat_xl.itu.s1257.basics import MEAN_PERCENT, radius_ratio


@public
@checked(
    station_lat_deg=LATITUDE,
    elevation_deg=VISIBLE_ELEVATION,
    azimuth_deg=ANGLE,
    altitude_km=ALTITUDE,
)
def area_latitude_deg(
    station_lat_deg: Values, elevation_deg: Values, azimuth_deg: Values, altitude_km: Values
) -> Values:
    """Return the latitude L at which a station's line of sight meets the orbital shell.

    Parameters
    ----------
    station_lat_deg
        Latitude L0 of the station, in degrees.
    elevation_deg
        Elevation of the line of sight, from 0 to 90 degrees.
    azimuth_deg
        Azimuth Λ of the line of sight, in degrees from north.
    altitude_km
        Altitude of the circular orbit, in km.

    Returns
    -------
    float or array
        The latitude in degrees.

    Raises
    ------
    OutOfRange
        If an argument is outside its range.

    Notes
    -----
    sin L = cos θ·sin L0 + sin θ·cos L0·cos Λ (equation 27), where θ is the central angle of
    equation 22.
    """
    central_rad = sphere.central_angle_rad(np.radians(elevation_deg), radius_ratio(altitude_km))
    sin_lat = shell_sin_lat(np.radians(station_lat_deg), np.radians(azimuth_deg), central_rad)
    return np.degrees(sphere.arcsin(sin_lat))


@public
@checked(area_lat_deg=LATITUDE, inclination_deg=INCLINATION)
def latitude_factor(area_lat_deg: Values, inclination_deg: Values) -> Values:
    """Return the factor by which the probability of an area depends on its latitude.

    Parameters
    ----------
    area_lat_deg
        Latitude L of the area on the orbital shell, in degrees.
    inclination_deg
        Inclination i of the orbit, in degrees.

    Returns
    -------
    float or array
        The factor F. It is 1 over the equator for a polar orbit.

    Raises
    ------
    OutOfRange
        If an argument is outside its range, or the area is at or beyond the orbit's highest
        latitude.

    Notes
    -----
    F(L, i) = 1/√(sin²i − sin²L) (equation 19c).
    """
    return _latitude_factor("area_lat_deg", area_lat_deg, inclination_deg)


@public
@checked(percent=MEAN_PERCENT, new_lat_deg=LATITUDE, new_inclination_deg=INCLINATION)
def converted_percent(
    percent: Values,
    area_lat_deg: Values,
    inclination_deg: Values,
    new_lat_deg: Values,
    new_inclination_deg: Values,
) -> Values:
    """Return a known probability, converted to another latitude and another inclination.

    The altitude of the orbit, and the elevation and the size of the area, must stay the same.

    Parameters
    ----------
    percent
        The known probability P, in percent.
    area_lat_deg, inclination_deg
        Latitude L of its area on the orbital shell, and inclination i of its orbit, in degrees.
    new_lat_deg, new_inclination_deg
        Latitude L′ of the new area, and inclination i′ of the new orbit, in degrees.

    Returns
    -------
    float or array
        The new probability in percent.

    Raises
    ------
    OutOfRange
        If an argument is outside its range, or an area is at or beyond the highest latitude of its
        orbit.

    Notes
    -----
    P′ = P·F(L′, i′)/F(L, i) (equation 19d), where F is the result of `latitude_factor`.
    """
    old_factor = latitude_factor(area_lat_deg, inclination_deg)
    new_factor = _latitude_factor("new_lat_deg", new_lat_deg, new_inclination_deg)
    return percent * new_factor / old_factor


def _latitude_factor(lat_name: str, lat_deg: Values, inclination_deg: Values) -> Floats:
    """Return 1/√(sin²i − sin²L), and refuse a latitude at which it has no value.

    Parameters
    ----------
    lat_name
        The name of the argument that gave the latitude, for the message.
    lat_deg, inclination_deg
        The latitude L and the inclination i, in degrees.
    """
    root = orbit.sin_latitude_rate(np.sin(np.radians(lat_deg)), np.sin(np.radians(inclination_deg)))
    require(
        root > 0,
        lat_name + " is {}, at or beyond the highest latitude of an orbit inclined at {}°, where "
        "the factor has no value: give a lower latitude.",
        lat_deg,
        inclination_deg,
    )
    return 1 / root
