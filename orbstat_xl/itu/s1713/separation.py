"""The separation angle between two satellites at an earth station (Annex 1, step 3)."""

from typing import NamedTuple

from orbstat_xl.api import public, python_scalars
from orbstat_xl.geometry import sphere
from orbstat_xl.geometry.arrays import Floats, Values
from orbstat_xl.itu.basics import EARTH_RADIUS_KM
from orbstat_xl.itu.quantities import ALTITUDE, LATITUDE, LONGITUDE, checked
from orbstat_xl.itu.s1713.heo import Heo
from orbstat_xl.itu.s1713.view import gso_vector_km, view_from


class Separation(NamedTuple):
    """A separation angle between a HEO satellite and a GSO satellite, with its geometry.

    Attributes
    ----------
    angle_deg
        The angle between the two satellites at the earth station, in degrees.
    es_lat_deg, es_lon_deg
        Latitude and longitude of the earth station, in degrees north and east.
    gso_lon_deg
        Longitude of the GSO satellite, in degrees east.
    heo_lat_deg, heo_lon_deg
        Latitude and longitude of the HEO satellite, in degrees north and east.
    heo_altitude_km
        Altitude of the HEO satellite, in km.
    range_km
        Distance from the earth station to the HEO satellite, in km.
    hours
        Time after the apogee in hours, negative before it.
    true_anomaly_deg
        True anomaly of the HEO satellite in degrees. It is 180 at the apogee.
    """

    angle_deg: Values
    es_lat_deg: Values
    es_lon_deg: Values
    gso_lon_deg: Values
    heo_lat_deg: Values
    heo_lon_deg: Values
    heo_altitude_km: Values
    range_km: Values
    hours: Values
    true_anomaly_deg: Values


class TrackSeparation(Separation):
    """A `Separation`, with the longitude of the apogee whose active arc holds it.

    `apogee_lon_deg` is an attribute, but not an item of the tuple. So code that unpacks the ten
    values of a `Separation` works on this class too.

    Attributes
    ----------
    angle_deg, es_lat_deg, es_lon_deg, gso_lon_deg, heo_lat_deg, heo_lon_deg, true_anomaly_deg
        The angles of a `Separation`, in degrees.
    heo_altitude_km, range_km
        The distances of a `Separation`, in km.
    hours
        Time after the apogee in hours, negative before it.
    apogee_lon_deg
        Longitude of the apogee, in degrees east.
    """

    apogee_lon_deg: Values

    @classmethod
    def of(cls, separation: Separation, apogee_lon_deg: Values) -> "TrackSeparation":
        """Join a separation and the longitude of its apogee.

        Parameters
        ----------
        separation
            The angle and its geometry.
        apogee_lon_deg
            Longitude of the apogee, in degrees east.

        Returns
        -------
        TrackSeparation
            The same values, with each single number as a Python float.
        """
        joined = cls(*python_scalars(separation))
        joined.apogee_lon_deg = python_scalars(apogee_lon_deg)
        return joined


@public
@checked(
    es_lat_deg=LATITUDE,
    es_lon_deg=LONGITUDE,
    gso_lon_deg=LONGITUDE,
    sat_lat_deg=LATITUDE,
    sat_lon_deg=LONGITUDE,
    sat_altitude_km=ALTITUDE,
)
def separation_angle_deg(
    es_lat_deg: Values,
    es_lon_deg: Values,
    gso_lon_deg: Values,
    sat_lat_deg: Values,
    sat_lon_deg: Values,
    sat_altitude_km: Values,
) -> Values:
    """Return the angle at an earth station between a GSO satellite and another satellite.

    The angle is returned even if a satellite is below the station's horizon.

    Parameters
    ----------
    es_lat_deg, es_lon_deg
        Latitude and longitude of the earth station, in degrees north and east.
    gso_lon_deg
        Longitude of the GSO satellite, in degrees east.
    sat_lat_deg, sat_lon_deg
        Latitude and longitude of the other satellite, in degrees north and east.
    sat_altitude_km
        Altitude of the other satellite, in km.

    Returns
    -------
    float or numpy.ndarray
        The separation angle φ, from 0 to 180 degrees.

    Raises
    ------
    OutOfRange
        If a coordinate is outside its range.

    Notes
    -----
    S.1713-1, Annex 1, step 3.
    """
    satellite_km = sphere.from_lat_lon(sat_lat_deg, sat_lon_deg, EARTH_RADIUS_KM + sat_altitude_km)
    station = sphere.from_lat_lon(es_lat_deg, es_lon_deg)
    return view_from(station, satellite_km, gso_vector_km(gso_lon_deg)).angle_deg


def separation_at(heo: Heo, theta_rad: Values, gso_lon_deg: Values, station: Floats) -> Separation:
    """Return the separation angle and its full geometry, at a point that a search has found.

    The angle is calculated again from the positions, so it always agrees with those reported.

    Parameters
    ----------
    heo, theta_rad
        The orbit, and the HEO satellite's angle from the apogee.
    gso_lon_deg
        Longitude of the GSO satellite.
    station
        The earth station, as a unit vector in axes that rotate with the Earth.
    """
    position = heo.position_at_angle(theta_rad)
    view = view_from(station, position.vector_km, gso_vector_km(gso_lon_deg))
    es_lat_deg, es_lon_deg = sphere.to_lat_lon(station)
    return Separation(
        angle_deg=view.angle_deg,
        es_lat_deg=es_lat_deg,
        es_lon_deg=es_lon_deg,
        gso_lon_deg=sphere.wrap_longitude_deg(gso_lon_deg),
        heo_lat_deg=position.lat_deg,
        heo_lon_deg=position.lon_deg,
        heo_altitude_km=position.altitude_km,
        range_km=view.range_km,
        hours=heo.hours(theta_rad),
        true_anomaly_deg=position.true_anomaly_deg,
    )
