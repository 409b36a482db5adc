"""Points on a sphere, and the triangle of station, satellite and Earth's centre.

A vector's three components lie along the last axis of an array: x points to longitude 0, and z to
the north pole. All arguments broadcast.
"""

import numpy as np

from orbstat_xl.geometry.arrays import Floats, Values

TINY = 1e-300
"""A divisor is raised to at least this value, so that 0/0 gives 0 and no warning."""


def wrap_longitude_deg(lon_deg: Values) -> Values:
    """Return the equivalent longitude that is above −180° and at most 180°."""
    wrapped = 180.0 - (180.0 - lon_deg) % 360.0
    # Rounding can bring the remainder up to 360 itself.
    return wrapped + 360.0 * (wrapped <= -180.0)


def vector(x: Values, y: Values, z: Values) -> Floats:
    """Return the vectors that have these three components."""
    joined = np.empty((*np.broadcast(x, y, z).shape, 3))
    joined[..., 0], joined[..., 1], joined[..., 2] = x, y, z
    return joined


def from_lat_lon(lat_deg: Values, lon_deg: Values, radius: Values = 1.0) -> Floats:
    """Return the vector from the centre of a sphere to the point at a latitude and longitude."""
    lat_rad, lon_rad = np.radians(lat_deg), np.radians(lon_deg)
    from_axis = radius * np.cos(lat_rad)
    x, y = from_axis * np.cos(lon_rad), from_axis * np.sin(lon_rad)
    return vector(x, y, radius * np.sin(lat_rad))


def to_lat_lon(point: Floats) -> tuple[Values, Values]:
    """Return the latitude and the longitude, in degrees, of a vector of any length."""
    x, y, z = point[..., 0], point[..., 1], point[..., 2]
    lat_deg = np.degrees(np.arctan2(z, np.hypot(x, y)))
    return lat_deg, wrap_longitude_deg(np.degrees(np.arctan2(y, x)))


def from_lon_lat_rows(rows_deg: Floats) -> Floats:
    """Return the unit vector for each row of longitude and latitude."""
    return from_lat_lon(rows_deg[..., 1], rows_deg[..., 0])


def to_lon_lat_rows(points: Floats) -> Floats:
    """Return a row of longitude and latitude, in degrees, for each vector."""
    lat_deg, lon_deg = to_lat_lon(points)
    return np.column_stack([lon_deg, lat_deg])


def look_direction(
    lat_deg: Values, lon_deg: Values, azimuth_deg: Values, elevation_deg: Values
) -> Floats:
    """Return the unit vector along which a station looks at an azimuth and an elevation.

    At a pole, north is the direction that it has just short of the pole, on the given longitude.
    """
    north_east_up = from_lat_lon(elevation_deg, azimuth_deg)
    northward, eastward, upward = (north_east_up[..., axis, None] for axis in range(3))
    north = from_lat_lon(lat_deg + 90, lon_deg)
    east = from_lat_lon(0.0, lon_deg + 90)
    up = from_lat_lon(lat_deg, lon_deg)
    return np.asarray(northward * north + eastward * east + upward * up)


def dot(a: Floats, b: Floats) -> Floats:
    """Return the scalar product of two vectors."""
    return np.asarray(a[..., 0] * b[..., 0] + a[..., 1] * b[..., 1] + a[..., 2] * b[..., 2])


def cross(a: Floats, b: Floats) -> Floats:
    """Return the vector product of two vectors. On small arrays this is faster than `np.cross`."""
    return vector(
        a[..., 1] * b[..., 2] - a[..., 2] * b[..., 1],
        a[..., 2] * b[..., 0] - a[..., 0] * b[..., 2],
        a[..., 0] * b[..., 1] - a[..., 1] * b[..., 0],
    )


def length(a: Floats) -> Floats:
    """Return the Euclidean length of a vector."""
    return np.sqrt(dot(a, a))


def unit(a: Floats) -> Floats:
    """Return the vector of length 1 that has the direction of `a`. A zero vector stays zero."""
    return a / np.maximum(length(a), TINY)[..., None]


def angle_between_rad(a: Floats, b: Floats) -> Floats:
    """Return the angle between two vectors. Unlike an arc cosine, it is accurate at 0° and 180°."""
    return np.arctan2(length(cross(a, b)), dot(a, b))


def unit_vector_angle_rad(a: Floats, b: Floats) -> Floats:
    """Return the angle between two unit vectors, from the length of their chord.

    This is faster than `angle_between_rad`, but near 180° its error is 10⁻⁸ radians.
    """
    return 2 * arcsin(length(a - b) / 2)


def cap_half_width_rad(lat_rad: Values, centre_lat_rad: Values, radius_rad: Values) -> Floats:
    """Return how far in longitude a spherical cap extends from its centre, along one parallel.

    The parallel is at `lat_rad`. The result is 0 if the cap does not reach that parallel, and π if
    the cap covers all of it.
    """
    numerator = np.cos(radius_rad) - np.sin(lat_rad) * np.sin(centre_lat_rad)
    return arccos(numerator / (np.cos(lat_rad) * np.cos(centre_lat_rad)))


def towards(start: Floats, goal: Floats, angle_rad: Values) -> Floats:
    """Return the point reached by moving through an angle from `start` towards `goal`.

    The points are unit vectors, and the path is their great circle. It may go past `goal`.
    """
    angle = np.asarray(angle_rad)[..., None]
    tangent = unit(cross(cross(start, goal - start), start))
    return np.asarray(start * np.cos(angle) + tangent * np.sin(angle))


def arccos(cosine: Values) -> Floats:
    """Return the arc cosine in radians, after clipping the argument to the range from −1 to 1."""
    return np.arccos(np.minimum(np.maximum(cosine, -1.0), 1.0))


def arcsin(sine: Values) -> Floats:
    """Return the arc sine in radians, after clipping the argument to the range from −1 to 1."""
    return np.arcsin(np.minimum(np.maximum(sine, -1.0), 1.0))


def central_angle_rad(elevation_rad: Values, radius_ratio: Values) -> Floats:
    """Return the angle at the Earth's centre between a station and a satellite at an elevation.

    `radius_ratio` is the Earth's radius divided by the satellite's distance from the centre.
    """
    return np.arccos(radius_ratio * np.cos(elevation_rad)) - elevation_rad


def elevation_rad(central_rad: Values, radius_ratio: Values) -> Floats:
    """Return a satellite's elevation, from its angle to the station at the Earth's centre.

    `radius_ratio` is the Earth's radius divided by the satellite's distance from the centre.
    """
    return np.arctan2(np.cos(central_rad) - radius_ratio, np.sin(central_rad))


def slant_range_km(elevation_rad: Values, altitude_km: Values, earth_radius_km: Values) -> Floats:
    """Return the distance from a station to a satellite that it sees at an elevation.

    With the Earth's radius R, it is √((R·sin ε)² + h·(h + 2R)) − R·sin ε, by the law of cosines.
    """
    r_sin_km = earth_radius_km * np.sin(elevation_rad)
    return np.sqrt(r_sin_km**2 + altitude_km * (altitude_km + 2 * earth_radius_km)) - r_sin_km
