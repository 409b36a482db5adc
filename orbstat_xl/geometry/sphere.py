"""Points on a sphere, and the triangle of station, satellite and Earth's centre.

A vector's three components lie along the last axis: x points to longitude 0, z to the north pole.
"""

import numpy as np

from orbstat_xl.geometry.arrays import Floats, Values


def wrap_longitude_deg(lon_deg: Values) -> Values:
    """The same longitude in (−180, 180]."""
    wrapped = 180.0 - (180.0 - lon_deg) % 360.0
    # Rounding can bring the remainder up to 360 itself.
    return wrapped + 360.0 * (wrapped <= -180.0)


def vector(x: Values, y: Values, z: Values) -> Floats:
    """Three components, broadcast together and joined along a last axis."""
    joined = np.empty((*np.broadcast(x, y, z).shape, 3))
    joined[..., 0], joined[..., 1], joined[..., 2] = x, y, z
    return joined


def from_lat_lon(lat_deg: Values, lon_deg: Values, radius: Values = 1.0) -> Floats:
    """The vector from the centre to a point."""
    lat, lon = np.radians(lat_deg), np.radians(lon_deg)
    from_axis = radius * np.cos(lat)
    return vector(from_axis * np.cos(lon), from_axis * np.sin(lon), radius * np.sin(lat))


def to_lat_lon(point: Floats) -> tuple[Values, Values]:
    """Latitude and longitude, in degrees, of a vector of any length."""
    x, y, z = point[..., 0], point[..., 1], point[..., 2]
    lat_deg = np.degrees(np.arctan2(z, np.hypot(x, y)))
    return lat_deg, wrap_longitude_deg(np.degrees(np.arctan2(y, x)))


def from_lon_lat_rows(rows_deg: Floats) -> Floats:
    """Unit vectors, from rows of longitude and latitude."""
    return from_lat_lon(rows_deg[..., 1], rows_deg[..., 0])


def to_lon_lat_rows(points: Floats) -> Floats:
    """Rows of longitude and latitude, the order in which outlines are written."""
    return np.column_stack(to_lat_lon(points)[::-1])


def look_direction(
    lat_deg: Values, lon_deg: Values, azimuth_deg: Values, elevation_deg: Values
) -> Floats:
    """The unit vector along which a station looks. At a pole, north continues its meridian."""
    local = from_lat_lon(elevation_deg, azimuth_deg)
    north, east = from_lat_lon(lat_deg + 90, lon_deg), from_lat_lon(0.0, lon_deg + 90)
    up = from_lat_lon(lat_deg, lon_deg)
    return np.asarray(local[..., :1] * north + local[..., 1:2] * east + local[..., 2:] * up)


def dot(a: Floats, b: Floats) -> Floats:
    """The scalar product."""
    return np.asarray(a[..., 0] * b[..., 0] + a[..., 1] * b[..., 1] + a[..., 2] * b[..., 2])


def cross(a: Floats, b: Floats) -> Floats:
    """The vector product, without the overhead that `np.cross` has on small arrays."""
    return vector(
        a[..., 1] * b[..., 2] - a[..., 2] * b[..., 1],
        a[..., 2] * b[..., 0] - a[..., 0] * b[..., 2],
        a[..., 0] * b[..., 1] - a[..., 1] * b[..., 0],
    )


def length(a: Floats) -> Floats:
    """The Euclidean length."""
    return np.sqrt(dot(a, a))


def unit(a: Floats) -> Floats:
    """The same direction with length 1. A zero vector stays zero."""
    return a / np.maximum(length(a), 1e-300)[..., None]


def angle_between_rad(a: Floats, b: Floats) -> Floats:
    """The angle between two vectors. Unlike an arc cosine, it is accurate at 0° and 180°."""
    return np.arctan2(length(cross(a, b)), dot(a, b))


def apart_rad(a: Floats, b: Floats) -> Floats:
    """The angle between unit vectors, from their chord. It is quick, and 10⁻⁸ out near 180°."""
    return 2 * arcsin(length(a - b) / 2)


def towards(start: Floats, goal: Floats, angle_rad: Values) -> Floats:
    """The unit vector at this angle from `start`, along the great circle through `goal`."""
    angle = np.asarray(angle_rad)[..., None]
    onward = unit(cross(cross(start, goal - start), start))
    return np.asarray(start * np.cos(angle) + onward * np.sin(angle))


def arccos(cosine: Values) -> Floats:
    """The arc cosine, with its argument held to [−1, 1]."""
    return np.arccos(np.minimum(np.maximum(cosine, -1.0), 1.0))


def arcsin(sine: Values) -> Floats:
    """The arc sine, with its argument held to [−1, 1]."""
    return np.arcsin(np.minimum(np.maximum(sine, -1.0), 1.0))


def central_angle_rad(elevation_rad: Values, radius_ratio: Values) -> Floats:
    """The angle at the Earth's centre between a station and a satellite seen at this elevation.

    `radius_ratio` is the Earth's radius over the satellite's distance from the centre.
    """
    return np.arccos(radius_ratio * np.cos(elevation_rad)) - elevation_rad


def elevation_rad(central_rad: Values, radius_ratio: Values) -> Floats:
    """The inverse of `central_angle_rad`."""
    return np.arctan2(np.cos(central_rad) - radius_ratio, np.sin(central_rad))


def slant_range_km(elevation_rad: Values, altitude_km: Values, earth_radius_km: Values) -> Floats:
    """The distance from a station to a satellite seen at this elevation."""
    rise_km = earth_radius_km * np.sin(elevation_rad)
    return np.sqrt(rise_km**2 + altitude_km * (altitude_km + 2 * earth_radius_km)) - rise_km
