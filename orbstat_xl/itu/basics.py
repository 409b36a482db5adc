"""Range, central angle and period, on the Earth of 6378 km that most Recommendations use."""

import numpy as np

from orbstat_xl.geometry import sphere
from orbstat_xl.geometry.arrays import Floats, Values
from orbstat_xl.geometry.orbits import orbit
from orbstat_xl.itu.quantities import (
    ALTITUDE,
    VISIBLE_ELEVATION,
    Quantity,
    checked,
    require_apogee_above_perigee,
)

EARTH_RADIUS_KM = 6378.0
GSO_HORIZON_RAD = float(np.arccos(EARTH_RADIUS_KM / orbit.GSO_RADIUS_KM))
EARTH_RADIUS = Quantity("km", 1000, 100_000, ALTITUDE.slip)


@checked(elevation_deg=VISIBLE_ELEVATION, altitude_km=ALTITUDE, earth_radius_km=EARTH_RADIUS)
def slant_range_km(
    elevation_deg: Values, altitude_km: Values, earth_radius_km: Values = EARTH_RADIUS_KM
) -> Floats:
    """The distance from a station to a satellite seen at this elevation."""
    return sphere.slant_range_km(np.radians(elevation_deg), altitude_km, earth_radius_km)


@checked(elevation_deg=VISIBLE_ELEVATION, altitude_km=ALTITUDE, earth_radius_km=EARTH_RADIUS)
def geocentric_angle_deg(
    elevation_deg: Values, altitude_km: Values, earth_radius_km: Values = EARTH_RADIUS_KM
) -> Floats:
    """The angle at the Earth's centre between a station and a satellite seen at this elevation."""
    ratio = earth_radius_km / (earth_radius_km + altitude_km)
    return np.degrees(sphere.central_angle_rad(np.radians(elevation_deg), ratio))


@checked(apogee_km=ALTITUDE, perigee_km=ALTITUDE)
def orbit_period_s(apogee_km: Values, perigee_km: Values | None = None) -> Floats:
    """The Keplerian period. With no perigee, the orbit is circular."""
    perigee_km = apogee_km if perigee_km is None else perigee_km
    require_apogee_above_perigee(apogee_km, perigee_km)
    return orbit.period_s(orbit.ellipse(apogee_km, perigee_km, EARTH_RADIUS_KM)[0])
