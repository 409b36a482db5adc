"""Where a satellite on a circular orbit spends its time (Annex 1, and § 2 of Annex 2)."""

import numpy as np

from orbstat_xl.api import public
from orbstat_xl.errors import NoAnswer, require
from orbstat_xl.geometry import sphere
from orbstat_xl.geometry.arrays import Values
from orbstat_xl.geometry.orbits import orbit
from orbstat_xl.itu.basics import EARTH_RADIUS_KM
from orbstat_xl.itu.quantities import (
    ALTITUDE,
    BEAMWIDTH,
    ELEVATION,
    INCLINATION,
    LATITUDE,
    Quantity,
    checked,
)

LONGITUDE_SPAN = Quantity("deg", 0, 360)

_SAME_LATITUDE_DEG = 1e-9
"""A latitude this near to the orbit's highest one is equal to it but for rounding."""
_GEOSTATIONARY_WITHIN_KM = 1
"""An orbit this near to the GSO's radius, which is rounded to 1 km, counts as geostationary."""


@public
@checked(
    lat1_deg=LATITUDE, lat2_deg=LATITUDE, lon_span_deg=LONGITUDE_SPAN, inclination_deg=INCLINATION
)
def region_percent(
    lat1_deg: Values, lat2_deg: Values, lon_span_deg: Values, inclination_deg: Values
) -> Values:
    """Return the percentage of time that a satellite spends over a box of latitude and longitude.

    Parameters
    ----------
    lat1_deg, lat2_deg
        The two limits φ1 and φ2 in latitude, in degrees and in either order.
    lon_span_deg
        The extent Δλ in longitude, in degrees.
    inclination_deg
        Inclination i of the circular orbit, in degrees.

    Returns
    -------
    float or array
        The time in percent. Latitudes that the orbit does not reach add nothing.

    Raises
    ------
    OutOfRange
        If an argument is outside its range.

    Notes
    -----
    P = Δλ/2π² · |asin(sin φ2 / sin i) − asin(sin φ1 / sin i)| (equations 1 and 10).
    """
    sin_inclination = np.sin(np.radians(inclination_deg))
    u1_rad = orbit.argument_of_latitude_rad(np.sin(np.radians(lat1_deg)), sin_inclination)
    u2_rad = orbit.argument_of_latitude_rad(np.sin(np.radians(lat2_deg)), sin_inclination)
    return np.asarray(100 * np.radians(lon_span_deg) * np.abs(u2_rad - u1_rad) / (2 * np.pi**2))


@public
@checked(lat_deg=LATITUDE, inclination_deg=INCLINATION)
def latitude_density(lat_deg: Values, inclination_deg: Values) -> Values:
    """Return the probability density of a satellite's latitude.

    Parameters
    ----------
    lat_deg
        Latitude φ, in degrees.
    inclination_deg
        Inclination i of the circular orbit, in degrees.

    Returns
    -------
    float or array
        The density per radian. It is 0 at a latitude that the orbit does not reach.

    Raises
    ------
    OutOfRange
        If an argument is outside its range, or the latitude is the orbit's highest, where the
        density is infinite.

    Notes
    -----
    p(φ) = cos φ / (π·√(sin²i − sin²φ)) (equation 5).
    """
    is_polar = inclination_deg == 90  # Then cos φ cancels, even at the pole.
    beyond_highest_deg = np.abs(lat_deg) + np.abs(inclination_deg - 90) - 90
    require(
        is_polar | (np.abs(beyond_highest_deg) > _SAME_LATITUDE_DEG),
        "lat_deg is {}, the orbit's highest latitude, where the density is infinite: calculate "
        "the probability of a band of latitudes instead.",
        lat_deg,
    )
    lat_rad = np.radians(lat_deg)
    root = orbit.sin_latitude_rate(np.sin(lat_rad), np.sin(np.radians(inclination_deg)))
    return np.where(is_polar, 1.0, np.cos(lat_rad) / np.where(root > 0, root, np.inf)) / np.pi


@public
def position_density(lat_deg: Values, inclination_deg: Values) -> Values:
    """Return the joint probability density of a satellite's latitude and longitude.

    Parameters
    ----------
    lat_deg
        Latitude φ, in degrees.
    inclination_deg
        Inclination i of the circular orbit, in degrees.

    Returns
    -------
    float or array
        The density per square radian. It is the same at all longitudes.

    Raises
    ------
    OutOfRange
        If an argument is outside its range, or the latitude is the orbit's highest, where the
        density is infinite.

    Notes
    -----
    p(φ, λ) = cos φ / (2π²·√(sin²i − sin²φ)) (equation 8).
    """
    return latitude_density(lat_deg, inclination_deg) / (2 * np.pi)


@public
@checked(altitude_km=ALTITUDE, beamwidth_deg=BEAMWIDTH, elevation_deg=ELEVATION)
def max_beam_minutes(altitude_km: Values, beamwidth_deg: Values, elevation_deg: Values) -> Values:
    """Return the time that a satellite takes to cross a station's beam, along the equator.

    Parameters
    ----------
    altitude_km
        Altitude of the circular orbit, in km.
    beamwidth_deg
        Full width of the beam, in degrees. Only the part above the horizon counts.
    elevation_deg
        Elevation of the beam's axis, in degrees.

    Returns
    -------
    float or array
        The time in minutes.

    Raises
    ------
    OutOfRange
        If an argument is outside its range.
    NoAnswer
        If the satellite is geostationary.

    Notes
    -----
    This is the worst case of Annex 1, § 3: a station on the equator, and an eastward equatorial
    orbit. The time is the central angle that the beam covers, divided by the satellite's angular
    rate relative to the turning Earth.
    """
    radius_km = EARTH_RADIUS_KM + altitude_km
    require(
        np.abs(radius_km - orbit.GSO_RADIUS_KM) > _GEOSTATIONARY_WITHIN_KM,
        "altitude_km is {}, so the satellite is geostationary and never leaves the beam.",
        altitude_km,
        error=NoAnswer,
    )
    # An elevation above 90° is behind the zenith, and has a negative central angle.
    lower_edge_rad = np.radians(np.clip(elevation_deg - beamwidth_deg / 2, 0, 180))
    upper_edge_rad = np.radians(np.clip(elevation_deg + beamwidth_deg / 2, 0, 180))
    entry_rad = sphere.central_angle_rad(lower_edge_rad, EARTH_RADIUS_KM / radius_km)
    exit_rad = sphere.central_angle_rad(upper_edge_rad, EARTH_RADIUS_KM / radius_km)
    relative_rate_rad_s = np.abs(2 * np.pi / orbit.period_s(radius_km) - orbit.EARTH_RATE_RAD_S)
    return np.asarray((entry_rad - exit_rad) / relative_rate_rad_s / 60)
