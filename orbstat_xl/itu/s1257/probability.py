"""Appendices 2 and 3: the Recommendation's formula, and the exact integral beside it."""

from typing import Any

import numpy as np

from orbstat_xl.errors import WrongKind, require
from orbstat_xl.geometry import sphere
from orbstat_xl.geometry.arrays import Bools, Floats, Values
from orbstat_xl.geometry.orbits import orbit
from orbstat_xl.geometry.sky import circular, elliptical
from orbstat_xl.itu.quantities import (
    ALTITUDE,
    ANGLE,
    BEAMWIDTH,
    ELEVATION,
    INCLINATION,
    LATITUDE,
    VISIBLE_ELEVATION,
    Quantity,
    checked,
)

EARTH_RADIUS_KM = 6376.0
WIDTH = BEAMWIDTH._replace(low=0, high=360)
HEIGHT = WIDTH._replace(high=180)
SATELLITES = Quantity("", 1, 10_000_000, whole=True)
MEAN_PERCENT = Quantity("%", 0, 100 * SATELLITES.high)
AREA_QUANTITIES = {
    "station_lat_deg": LATITUDE,
    "elevation_deg": ELEVATION,
    "azimuth_deg": ANGLE,
    "width_deg": WIDTH,
    "altitude_km": ALTITUDE,
    "inclination_deg": INCLINATION,
    "satellites": SATELLITES,
}

_OUTLINE = np.linspace(0, 4, 129)[:, None]
_BLOCK = 2000
_USE_EXACT = 'use the method "exact".'
_checked_area = checked(
    **AREA_QUANTITIES, height_deg=HEIGHT, perigee_km=ALTITUDE, arg_perigee_deg=ANGLE
)


def radius_ratio(altitude_km: Values) -> Values:
    """k (equation 21)."""
    return EARTH_RADIUS_KM / (EARTH_RADIUS_KM + altitude_km)


@checked(
    station_lat_deg=LATITUDE,
    elevation_deg=VISIBLE_ELEVATION,
    azimuth_deg=ANGLE,
    altitude_km=ALTITUDE,
)
def area_latitude_deg(
    station_lat_deg: Values, elevation_deg: Values, azimuth_deg: Values, altitude_km: Values
) -> Floats:
    """The latitude L at which a line of sight meets the orbital shell (equation 27)."""
    theta = sphere.central_angle_rad(np.radians(elevation_deg), radius_ratio(altitude_km))
    sin_lat = circular.shell_sin_lat(np.radians(station_lat_deg), np.radians(azimuth_deg), theta)
    return np.degrees(sphere.arcsin(sin_lat))


@checked(area_lat_deg=LATITUDE, inclination_deg=INCLINATION)
def latitude_factor(area_lat_deg: Values, inclination_deg: Values) -> Floats:
    """1/√(sin²i − sin²L) (equation 19c)."""
    return _factor("area_lat_deg", area_lat_deg, inclination_deg)


def _factor(name: str, lat_deg: Values, inclination_deg: Values) -> Floats:
    room = orbit.latitude_room(np.sin(np.radians(lat_deg)), np.sin(np.radians(inclination_deg)))
    require(
        room > 0,
        name + " is {}, at or beyond the highest latitude of an orbit inclined at {}°, where the "
        "factor has no value: give a lower latitude.",
        lat_deg,
        inclination_deg,
    )
    return 1 / room


@checked(percent=MEAN_PERCENT, new_lat_deg=LATITUDE, new_inclination_deg=INCLINATION)
def converted_percent(
    percent: Values,
    area_lat_deg: Values,
    inclination_deg: Values,
    new_lat_deg: Values,
    new_inclination_deg: Values,
) -> Floats:
    """The probability of the same area at another latitude and inclination (equation 19d)."""
    old = latitude_factor(area_lat_deg, inclination_deg)
    return percent * _factor("new_lat_deg", new_lat_deg, new_inclination_deg) / old


def sky_area(
    elevation_deg: Values, azimuth_deg: Values, width_deg: Values, height_deg: Values | None = None
) -> circular.SkyArea:
    """A circle, or a rectangle if it has a height."""
    return circular.SkyArea(
        np.radians(elevation_deg),
        np.radians(azimuth_deg % 360),
        np.radians(width_deg),
        None if height_deg is None else np.radians(height_deg),
    )


@_checked_area
def area_percent(
    station_lat_deg: Values,
    elevation_deg: Values,
    azimuth_deg: Values,
    width_deg: Values,
    altitude_km: Values,
    inclination_deg: Values,
    satellites: Values = 1.0,
    height_deg: Values | None = None,
) -> Floats:
    """Pc = N·P (equation 19), for a circle of diameter `width_deg` or for a rectangle."""
    require(width_deg < 180, "width_deg is {}, too wide for equation 24: " + _USE_EXACT, width_deg)
    area = sky_area(elevation_deg, azimuth_deg, width_deg, height_deg)
    station_lat, k = np.radians(station_lat_deg), radius_ratio(altitude_km)
    sin_inclination = np.sin(np.radians(inclination_deg))
    size_sr, theta_centre, theta_span = _on_shell(area, k)
    sin_lat = circular.shell_sin_lat(station_lat, area.azimuth_rad, theta_centre)  # eq. 27
    room = orbit.latitude_room(sin_lat, sin_inclination)

    if not np.all(room):
        # No part is farther from the centre than the area's length plus its widest ring.
        ring = area.width_rad / np.cos(area.edges_rad[1]) * np.sin(theta_centre + theta_span / 2)
        near = (
            (room == 0) & (size_sr > 0) & (np.abs(sin_lat) - sin_inclination <= theta_span + ring)
        )
        require(
            ~_is_crossed(area, station_lat, k, sin_inclination, near),
            "The area's centre is at or beyond the highest latitude for inclination_deg {}, but "
            "part of the area is not, and equation 19 fails there: " + _USE_EXACT,
            inclination_deg,
        )
    probability = size_sr / (2 * np.pi**2 * np.where(room > 0, room, np.inf))  # eq. 19
    require(
        probability <= 1,
        "Equation 19 gives one satellite {}% of the time, which is impossible: " + _USE_EXACT,
        np.round(100 * probability),
    )
    return np.asarray(100 * satellites * probability)


def _on_shell(area: circular.SkyArea, k: Values) -> tuple[Floats, Floats, Floats]:
    """The area A on the orbital shell, with θ at its centre, and Δθε."""
    low, high = area.edges_rad
    fill: Values = 1.0
    if area.height_rad is None:
        high = np.maximum(area.elevation_rad + area.width_rad / 2, 0.0)  # may pass the zenith
        fill = np.pi / 4  # eq. 26
    if area.height_rad is None and not np.all(low):  # the horizon leaves a segment of the circle
        seen = np.clip((high - low) / np.maximum(area.width_rad, 1e-300), 1e-9, 1)
        cut = 1 - 2 * seen
        fill = np.maximum(np.arccos(cut) - cut * np.sqrt(1 - cut**2), 0) / (4 * seen)
    # Equation 24 is 0/0 at the zenith itself, so take it just short of there.
    short = np.maximum((low + high) / 2 - (np.pi / 2 - 1e-7), 0)
    theta_low, theta_high = (sphere.central_angle_rad(e - short, k) for e in (low, high))  # eq. 22
    theta_span, theta_centre = theta_low - theta_high, (theta_low + theta_high) / 2  # eq. 23
    across = np.tan(area.width_rad / 2) * np.sin(theta_centre) / np.cos((low + high) / 2 - short)
    return fill * theta_span * 2 * np.arctan(across), theta_centre, theta_span  # eqs. 24 to 26


def _is_crossed(
    area: circular.SkyArea, station_lat: Values, k: Values, sin_inclination: Values, among: Bools
) -> Bools:
    """Whether the orbit reaches the outline, for the areas marked."""
    crossed = np.zeros(np.shape(among), dtype=bool)
    if not np.any(among):
        return crossed
    marked = np.flatnonzero(among)
    for block in np.array_split(marked, 1 + len(marked) // _BLOCK):
        chosen: list[Any] = [
            None if each is None else np.broadcast_to(each, crossed.shape).flat[block]
            for each in (*area, station_lat, k, sin_inclination)
        ]
        *sides, lat, ratio, limit = chosen
        azimuth, elevation = circular.SkyArea(*sides).outline_rad(_OUTLINE)
        sin_lat = circular.shell_sin_lat(lat, azimuth, sphere.central_angle_rad(elevation, ratio))
        crossed.flat[block] = (sin_lat.min(axis=0) <= limit) & (sin_lat.max(axis=0) >= -limit)
    return crossed


@_checked_area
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
) -> Floats:
    """The same probability with no approximation. A rectangle's width is a span of azimuth.

    With `perigee_km`, `altitude_km` is the apogee. With no `arg_perigee_deg`, all count alike.
    """
    if perigee_km is None and arg_perigee_deg is not None:
        raise WrongKind("arg_perigee_deg is given, but perigee_km is blank: give it, or neither.")
    perigee_km = altitude_km if perigee_km is None else perigee_km
    require(
        perigee_km <= altitude_km,
        "perigee_km is {}, above altitude_km ({}), which is the apogee: swap them.",
        perigee_km,
        altitude_km,
    )
    semi_major_km, eccentricity = orbit.ellipse(altitude_km, perigee_km, EARTH_RADIUS_KM)

    def one(lat: float, size: float, e: float, sin_i: float, arg: float, *sides: float) -> float:
        area = sky_area(*sides)
        if e:
            return elliptical.share_of_time(area, lat, elliptical.Ellipse(size, e, sin_i, arg))
        return float(circular.share_of_time(area, lat, np.array([1 / size]), sin_i)[0])

    share = np.vectorize(one, otypes=[float])(
        np.radians(station_lat_deg),
        semi_major_km / EARTH_RADIUS_KM,
        eccentricity,
        np.sin(np.radians(inclination_deg)),
        None if arg_perigee_deg is None else np.radians(arg_perigee_deg % 360),
        *(elevation_deg, azimuth_deg, width_deg, height_deg),
    )
    return np.asarray(100 * satellites * share)
