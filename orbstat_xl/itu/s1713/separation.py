"""Annex 1, step 3: the angle between the two satellites at one station."""

from typing import NamedTuple

import numpy as np

from orbstat_xl.geometry import sphere
from orbstat_xl.geometry.arrays import Floats, Values
from orbstat_xl.geometry.orbits.orbit import GSO_RADIUS_KM
from orbstat_xl.itu.basics import EARTH_RADIUS_KM
from orbstat_xl.itu.quantities import ALTITUDE, LATITUDE, LONGITUDE, checked
from orbstat_xl.itu.s1713.goals import View
from orbstat_xl.itu.s1713.heo import Heo


class Separation(NamedTuple):
    """A separation angle with the geometry that gives it."""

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

    `apogee_lon_deg` is an attribute, and no item of the tuple. So code that unpacks the ten values
    of a `Separation` works on this too.
    """

    apogee_lon_deg: Values

    @classmethod
    def of(cls, separation: Separation, apogee_lon_deg: Values) -> "TrackSeparation":
        """Return the same separation, with the longitude of its apogee in degrees east."""
        joined = cls(*separation)
        joined.apogee_lon_deg = apogee_lon_deg
        return joined


def view_from(station: Floats, heo_km: Floats, gso_km: Floats) -> View:
    """The triangle EsG, at stations given as unit vectors. Only s is taken to have a horizon."""
    station_km = EARTH_RADIUS_KM * station
    to_heo_km = heo_km - station_km
    return View(
        np.degrees(sphere.angle_between_rad(to_heo_km, gso_km - station_km)),
        sphere.length(to_heo_km),
        -sphere.dot(station, to_heo_km) / sphere.length(heo_km),
    )


def gso_vector_km(gso_lon_deg: Values) -> Floats:
    """The vector OG."""
    return sphere.from_lat_lon(0.0, gso_lon_deg, GSO_RADIUS_KM)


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
) -> Floats:
    """The angle φ at one station (Annex 1, step 3), whether or not the Earth hides a satellite."""
    satellite_km = sphere.from_lat_lon(sat_lat_deg, sat_lon_deg, EARTH_RADIUS_KM + sat_altitude_km)
    station = sphere.from_lat_lon(es_lat_deg, es_lon_deg)
    return view_from(station, satellite_km, gso_vector_km(gso_lon_deg)).angle_deg


def describe(heo: Heo, theta_rad: Values, gso_lon_deg: Values, station: Floats) -> Separation:
    """The angle at a station (a unit vector), worked out afresh from the geometry reported."""
    place = heo.position_at_angle(theta_rad)
    view = view_from(station, place.vector_km, gso_vector_km(gso_lon_deg))
    return Separation(
        view.angle_deg,
        *sphere.to_lat_lon(station),
        sphere.wrap_longitude_deg(gso_lon_deg),
        place.lat_deg,
        place.lon_deg,
        place.altitude_km,
        view.range_km,
        heo.hours(theta_rad),
        place.true_anomaly_deg,
    )
