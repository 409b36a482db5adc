"""The share of time that a satellite on a circular orbit spends in an area of a station's sky.

Over a long time its argument of latitude u and its longitude λ are both spread evenly. So an area
on the orbital shell holds it for ∬ du dλ / 2π² of the time, which by Green's theorem is an
integral around the area's outline.
"""

from typing import NamedTuple

import numpy as np

from orbstat_xl.geometry import sphere
from orbstat_xl.geometry.arrays import Bools, Floats, Values
from orbstat_xl.geometry.orbits import orbit

MIN_SIN_INCLINATION = 1e-10
"""An equatorial orbit is given this tilt. Where an area's edge lies along the orbit, the satellite
is then inside for half the time, and rounding does not decide. The value is far above rounding
errors, and far below the size of the narrowest beam."""

_MOST_SEGMENTS = 100_000
_ROUNDS = 14
_SEGMENT_ERROR = 1e-7  # as a share of the whole
_LONGEST_TURN_RAD = 0.05
_ROUNDING = 1e-15


def shell_sin_lat(station_lat_rad: Values, azimuth_rad: Values, central_rad: Values) -> Floats:
    """The sine of the latitude at a bearing and a central angle from a station."""
    northward = np.cos(station_lat_rad) * np.cos(azimuth_rad)
    return np.asarray(
        np.cos(central_rad) * np.sin(station_lat_rad) + np.sin(central_rad) * northward
    )


def shell_lon_rad(station_lat_rad: Values, azimuth_rad: Values, central_rad: Values) -> Floats:
    """The longitude of the same point, from the station's."""
    away, north = np.sin(central_rad), np.sin(station_lat_rad) * np.cos(azimuth_rad)
    outward = np.cos(central_rad) * np.cos(station_lat_rad) - away * north
    return np.asarray(np.arctan2(away * np.sin(azimuth_rad), outward))


class SkyArea(NamedTuple):
    """A circle, or a rectangle in azimuth and elevation, as far as it is above the horizon."""

    elevation_rad: Values
    azimuth_rad: Values
    width_rad: Values
    height_rad: Values | None
    """None for a circle, whose diameter is the width."""

    @property
    def edges_rad(self) -> tuple[Floats, Floats]:
        """The lowest and the highest elevation."""
        half_rad = (self.width_rad if self.height_rad is None else self.height_rad) / 2
        low, high = self.elevation_rad - half_rad, self.elevation_rad + half_rad
        return np.maximum(low, 0.0), np.minimum(np.maximum(high, 0.0), np.pi / 2)

    def half_width_rad(self, elevation_rad: Values) -> Floats:
        """How far it reaches in azimuth to either side, at an elevation between its edges."""
        if self.height_rad is not None:
            return self.width_rad / 2 + np.zeros(np.shape(elevation_rad))
        radius, rise = self.width_rad / 2, elevation_rad - self.elevation_rad
        scale = np.maximum(np.cos(elevation_rad) * np.cos(self.elevation_rad), 1e-300)
        haversine = np.sin((radius + rise) / 2) * np.sin((radius - rise) / 2) / scale
        half_rad = 2 * sphere.arcsin(np.sqrt(np.maximum(haversine, 0)))
        return np.where(np.cos(self.elevation_rad) < 1e-9, np.pi, half_rad)

    def outline_rad(self, along: Floats) -> tuple[Floats, Floats]:
        """Azimuth and elevation around it: up one side as `along` goes to 1, and home at 4."""
        low, high = self.edges_rad
        # The two sides of a circle that holds the zenith meet behind it, a whole turn apart.
        beyond = np.maximum(self.elevation_rad + self.width_rad / 2 - np.pi / 2, 0.0)
        beyond = beyond * (self.height_rad is None)
        rise = (1 - np.cos(np.pi * np.interp(along, range(5), (0, 1, 1, 0, 0)))) / 2
        elevation_rad = low + rise * np.maximum(high - beyond - low, 0.0)
        side = np.interp(along, range(5), (1, 1, -1, -1, 1))
        turn = 2 * np.pi * np.clip(along - 1, 0, 1) * (beyond > 0)
        return self.azimuth_rad + side * self.half_width_rad(elevation_rad) + turn, elevation_rad

    @property
    def cones(self) -> tuple[Floats, Floats]:
        """The cones on which the outline lies: axes (north, east, up), and half-angles' cosines."""
        elevation, azimuth, half = self.elevation_rad, self.azimuth_rad, self.width_rad / 2
        if self.height_rad is None:
            cones = [(elevation, azimuth, half), (np.pi / 2, 0.0, np.pi / 2)]
        else:
            cones = [(np.pi / 2, 0.0, np.pi / 2 - edge) for edge in self.edges_rad]
            cones += [(0.0, azimuth + side + np.pi / 2, np.pi / 2) for side in (-half, half)]
        *direction, half_angle = np.array(cones).T
        return sphere.from_lat_lon(*np.degrees(direction)), np.cos(half_angle)

    def holds(self, sight: Floats) -> Bools:
        """Whether each vector (north, east, up) points into it."""
        elevation, azimuth = map(np.radians, sphere.to_lat_lon(sight))
        aside = np.abs((azimuth - self.azimuth_rad + np.pi) % (2 * np.pi) - np.pi)
        low, high = self.edges_rad
        is_level = (elevation > low) & (elevation < high)
        return np.asarray(is_level & (aside <= self.half_width_rad(elevation)))


def share_of_time(
    area: SkyArea,
    station_lat_rad: float,
    radius_ratios: Floats,
    sin_inclination: float,
    segments: int = 512,
) -> Floats:
    """The fraction of time in one area, on each of several shells.

    By the trapezoid rule, on ever shorter segments of the outline. The first `segments` decide
    how thin a sliver within the orbit's latitudes is found.
    """
    # Counting u from the nearer pole, the only one that can be in view, lets the outline hold it.
    pole_rad = np.copysign(np.pi / 2, station_lat_rad)
    sin_inclination = max(sin_inclination, MIN_SIN_INCLINATION)
    count, step = len(radius_ratios), 4 / segments
    shell, first = np.divmod(np.arange(count * segments), segments)
    start, total, swept_rad = first * step, np.zeros(count), np.zeros(count)
    for rounds_left in reversed(range(_ROUNDS)):
        azimuth, elevation = area.outline_rad(start[:, None] + step * np.array([0, 0.5, 1]))
        central = sphere.central_angle_rad(elevation, radius_ratios[shell, None])
        sin_lat = shell_sin_lat(station_lat_rad, azimuth, central)
        u = orbit.argument_of_latitude_rad(sin_lat, sin_inclination) - pole_rad
        turn = np.diff(shell_lon_rad(station_lat_rad, azimuth, central))
        turn -= 2 * np.pi * np.round(turn / (2 * np.pi))
        fine = ((u[:, :-1] + u[:, 1:]) * turn).sum(axis=1) / 2
        gain = fine - (u[:, 0] + u[:, 2]) * turn.sum(axis=1) / 2
        whole = np.abs(total + np.bincount(shell, fine, count))
        rough = np.abs(gain) > _SEGMENT_ERROR * whole[shell] + _ROUNDING
        rough |= np.abs(turn).max(axis=1) > _LONGEST_TURN_RAD
        rough &= rounds_left > 0 and len(start) < _MOST_SEGMENTS + count * segments
        total += np.bincount(shell, (fine + gain / 3) * ~rough, count)
        swept_rad += np.bincount(shell, np.abs(turn).sum(axis=1) * ~rough, count)
        if not rough.any():
            break
        step /= 4
        start, shell = (start[rough, None] + step * np.arange(4)).ravel(), shell[rough].repeat(4)
    # An empty area leaves only rounding errors, in proportion to the longitude that was swept.
    is_real = np.abs(total) > 10 * _ROUNDING * np.minimum(swept_rad, 1)
    return np.asarray(np.abs(total) / (2 * np.pi**2) * is_real)
