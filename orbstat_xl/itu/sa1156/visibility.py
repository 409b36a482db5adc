"""Annex 1, and § 2 of Annex 2: where a satellite on a circular orbit spends its time."""

import numpy as np

from orbstat_xl.errors import NoAnswer, require
from orbstat_xl.geometry import sphere
from orbstat_xl.geometry.arrays import Floats, Values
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


@checked(
    lat1_deg=LATITUDE, lat2_deg=LATITUDE, lon_span_deg=LONGITUDE_SPAN, inclination_deg=INCLINATION
)
def region_percent(
    lat1_deg: Values, lat2_deg: Values, lon_span_deg: Values, inclination_deg: Values
) -> Floats:
    """The time that a satellite spends over a latitude-longitude box (equations 1 and 10)."""
    phase1, phase2 = (
        orbit.argument_of_latitude_rad(np.sin(np.radians(lat)), np.sin(np.radians(inclination_deg)))
        for lat in (lat1_deg, lat2_deg)
    )
    return np.asarray(100 * np.radians(lon_span_deg) * np.abs(phase2 - phase1) / (2 * np.pi**2))


@checked(lat_deg=LATITUDE, inclination_deg=INCLINATION)
def latitude_density(lat_deg: Values, inclination_deg: Values) -> Floats:
    """p(φ), per radian (equation 5). It is 0 where the orbit never goes."""
    polar = inclination_deg == 90  # cos φ cancels, even at the pole
    require(
        polar | (np.abs(np.abs(lat_deg) + np.abs(inclination_deg - 90) - 90) > 1e-9),
        "lat_deg is {}, the orbit's highest latitude, where the density is infinite: use "
        "REGION_PROB for a band of latitudes.",
        lat_deg,
    )
    lat = np.radians(lat_deg)
    room = orbit.latitude_room(np.sin(lat), np.sin(np.radians(inclination_deg)))
    return np.where(polar, 1.0, np.cos(lat) / np.where(room > 0, room, np.inf)) / np.pi


def position_density(lat_deg: Values, inclination_deg: Values) -> Floats:
    """p(φ, λ), per square radian (equation 8)."""
    return latitude_density(lat_deg, inclination_deg) / (2 * np.pi)


@checked(altitude_km=ALTITUDE, beamwidth_deg=BEAMWIDTH, elevation_deg=ELEVATION)
def max_beam_minutes(altitude_km: Values, beamwidth_deg: Values, elevation_deg: Values) -> Floats:
    """Annex 1, § 3: an eastward equatorial pass through the beam, above the horizon."""
    radius_km = EARTH_RADIUS_KM + altitude_km
    require(
        np.abs(radius_km - orbit.GSO_RADIUS_KM) > 1,
        "altitude_km is {}, so the satellite is geostationary and never leaves the beam.",
        altitude_km,
        error=NoAnswer,
    )
    enters, leaves = (
        sphere.central_angle_rad(
            np.radians(np.clip(elevation_deg + side * beamwidth_deg, 0, 180)),
            EARTH_RADIUS_KM / radius_km,
        )
        for side in (-0.5, 0.5)
    )
    rate_rad_s = np.abs(2 * np.pi / orbit.period_s(radius_km) - orbit.EARTH_RATE_RAD_S)
    return np.asarray((enters - leaves) / rate_rad_s / 60)
