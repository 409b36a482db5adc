"""The exact probability of a satellite in an area of sky, by the integrals of `geometry.sky`."""

from typing import Any

import numpy as np

from orbstat_xl.api import public
from orbstat_xl.errors import WrongKind, require
from orbstat_xl.geometry.arrays import Floats, Ints, Values
from orbstat_xl.geometry.orbits import orbit
from orbstat_xl.geometry.sky import circular, elliptical
from orbstat_xl.geometry.sky.sky_area import SkyArea
from orbstat_xl.itu.quantities import ALTITUDE, ANGLE, checked
from orbstat_xl.itu.s1257.basics import EARTH_RADIUS_KM
from orbstat_xl.itu.s1257.formula import AREA_QUANTITIES, sky_area


@public
@checked(**AREA_QUANTITIES, perigee_km=ALTITUDE, arg_perigee_deg=ANGLE)
def exact_area_percent(
    station_lat_deg: Values,
    elevation_deg: Values,
    azimuth_deg: Values,
    width_deg: Values,
    altitude_km: Values,
    inclination_deg: Values,
    satellites: Values = 1.0,
    height_deg: Values | None = None,
    perigee_km: Values | None = None,
    arg_perigee_deg: Values | None = None,
) -> Values:
    """Return the exact percentage of time that a satellite is in an area of sky.

    Parameters
    ----------
    station_lat_deg
        Latitude L0 of the station, in degrees.
    elevation_deg, azimuth_deg
        Direction of the area's centre, in degrees. Only the sky above the horizon counts.
    width_deg
        Diameter of a circle, or width of a rectangle as a span of azimuth, in degrees.
    altitude_km
        Altitude of a circular orbit, or of the apogee if `perigee_km` is given, in km.
    inclination_deg
        Inclination of the orbit, in degrees.
    satellites
        Number N of satellites that have such an orbit.
    height_deg
        Height of a rectangle, in degrees of elevation. By default, the area is a circle.
    perigee_km
        Altitude of the perigee, in km. By default, the orbit is circular.
    arg_perigee_deg
        Argument of perigee, in degrees. By default, the result is the mean over all of its values.

    Returns
    -------
    float or array
        N·P in percent, as a long-term mean over all longitudes of the orbit's node.

    Raises
    ------
    OutOfRange
        If an argument is outside its range, or the perigee is above the apogee.
    WrongKind
        If an argument of perigee is given without a perigee.

    Notes
    -----
    This is the integral that equation 19 approximates. For a circular orbit, P = |∮ u dλ| / 2π²
    around the area's outline, where u is the argument of latitude and λ is the longitude.
    """
    if perigee_km is None and arg_perigee_deg is not None:
        raise WrongKind(
            "arg_perigee_deg is given, but perigee_km is missing: give both, or neither."
        )
    perigee_km = altitude_km if perigee_km is None else perigee_km
    require(
        perigee_km <= altitude_km,
        "perigee_km is {}, above altitude_km ({}), which is the apogee: swap them.",
        perigee_km,
        altitude_km,
    )
    semi_major_km, eccentricity = orbit.ellipse(altitude_km, perigee_km, EARTH_RADIUS_KM)
    fraction = _fractions_of_time(
        sky_area(elevation_deg, azimuth_deg, width_deg, height_deg),
        np.radians(station_lat_deg),
        semi_major_km / EARTH_RADIUS_KM,
        eccentricity,
        np.sin(np.radians(inclination_deg)),
        None if arg_perigee_deg is None else np.radians(arg_perigee_deg % 360),
    )
    return np.asarray(100 * satellites * fraction)


def _fractions_of_time(
    area: SkyArea,
    station_lat_rad: Values,
    semi_major: Values,
    eccentricity: Values,
    sin_inclination: Values,
    arg_perigee_rad: Values | None,
) -> Floats:
    """Return the fraction of time that one satellite is in an area of sky. All arrays broadcast.

    The circular orbits are integrated together, and the elliptical ones are integrated one by one.

    Parameters
    ----------
    area
        The area of sky.
    station_lat_rad
        Latitude of the station, in radians.
    semi_major, eccentricity, sin_inclination, arg_perigee_rad
        The orbit, as the fields of `EllipticalOrbit`. The semi-major axis is in Earth radii.
    """
    ellipse = semi_major, eccentricity, sin_inclination, arg_perigee_rad
    given = (values for values in (*area, station_lat_rad, *ellipse) if values is not None)
    shape = np.broadcast(*given).shape
    is_elliptical = np.broadcast_to(eccentricity, shape).ravel() > 0

    def select(values: Any, cases: Ints | int) -> Any:
        """Return the values for the cases with these flat indices. None or one number is kept."""
        return np.broadcast_to(values, shape).flat[cases] if np.ndim(values) else values

    fractions = np.empty(is_elliptical.shape)
    circles = np.flatnonzero(~is_elliptical)
    if circles.size:
        fractions[circles] = circular.fraction_of_time(
            SkyArea._make(select(field, circles) for field in area),
            select(station_lat_rad, circles),
            1 / select(semi_major, circles),
            select(sin_inclination, circles),
        )
    for case in np.flatnonzero(is_elliptical).tolist():
        fractions[case] = elliptical.fraction_of_time(
            SkyArea._make(select(field, case) for field in area),
            select(station_lat_rad, case),
            elliptical.EllipticalOrbit._make(select(field, case) for field in ellipse),
        )
    return fractions.reshape(shape)
