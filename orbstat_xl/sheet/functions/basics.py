"""The declarations of the worksheet functions for slant range, central angle and period."""

from orbstat_xl.itu import basics
from orbstat_xl.itu.quantities import ALTITUDE, INCLINATION, LATITUDE, VISIBLE_ELEVATION
from orbstat_xl.sheet.arguments import Number
from orbstat_xl.sheet.declaration import Example, Function

TITLE = "Geometry"

SATELLITE_ALTITUDE = Number("altitude_km", "Altitude of the satellite", ALTITUDE)
SATELLITE_ELEVATION = Number("elevation_deg", "Elevation of the satellite", VISIBLE_ELEVATION)
STATION_LATITUDE = Number("station_lat_deg", "Latitude of the station", LATITUDE)
INCLINATION_OF_ORBIT = Number("inclination_deg", "Inclination of the orbit", INCLINATION)

_LINE_OF_SIGHT = (
    SATELLITE_ELEVATION,
    SATELLITE_ALTITUDE,
    Number(
        "earth_radius_km",
        "Radius of the Earth",
        basics.EARTH_RADIUS,
        default=basics.EARTH_RADIUS_KM,
    ),
)

FUNCTIONS = (
    Function(
        "SLANT_RANGE",
        "Distance from a station to a satellite seen at an elevation, in km.",
        "S.1257 equations 1 and 2",
        _LINE_OF_SIGHT,
        basics.slant_range_km,
        Example((0, 6378), 11047.02005, 1e-5, "closed form: 6378·√3"),
    ),
    Function(
        "GEOCENTRIC_ANGLE",
        "Angle at the Earth's centre between a station and a satellite, in degrees.",
        "S.1257 equation 22",
        _LINE_OF_SIGHT,
        basics.geocentric_angle_deg,
        Example((0, 6378), 60.0, 1e-9, "closed form: acos(1/2)"),
    ),
    Function(
        "ORBIT_PERIOD",
        "Period of an orbit, in seconds.",
        "S.1256 equation 2",
        (
            Number("apogee_km", "Altitude of the apogee", ALTITUDE),
            Number("perigee_km", "Altitude of the perigee", ALTITUDE, if_blank="a circular orbit"),
        ),
        basics.orbit_period_s,
        Example((35786,), 86164.1, 1.6, "the sidereal day; half a km of altitude is 1.5 s"),
    ),
)
