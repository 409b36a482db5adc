"""An area of a station's sky: a circle, or a rectangle in azimuth and elevation."""

from typing import NamedTuple

import numpy as np

from orbstat_xl.geometry import sphere
from orbstat_xl.geometry.arrays import Bools, Floats, Values

OUTLINE_SIDES = 4
"""A position on an outline runs from 0 to this number, and each side takes one unit of it."""

_ZENITH_COSINE = 1e-9
"""A circle is centred on the zenith if the cosine of its centre's elevation is less than this."""


class SkyArea(NamedTuple):
    """A circle, or a rectangle in azimuth and elevation. Only the part above the horizon counts."""

    elevation_rad: Values
    """The elevation of the centre."""
    azimuth_rad: Values
    """The azimuth of the centre."""
    width_rad: Values
    """The diameter of a circle, or the span of azimuth of a rectangle."""
    height_rad: Values | None
    """The span of elevation of a rectangle. None makes the area a circle."""

    @property
    def elevation_limits_rad(self) -> tuple[Floats, Floats]:
        """The minimum and the maximum elevation of the area, between the horizon and the zenith."""
        half_rad = (self.width_rad if self.height_rad is None else self.height_rad) / 2
        low_rad, high_rad = self.elevation_rad - half_rad, self.elevation_rad + half_rad
        return np.maximum(low_rad, 0.0), np.minimum(np.maximum(high_rad, 0.0), np.pi / 2)

    def half_width_rad(self, elevation_rad: Values) -> Floats:
        """Return half of the area's span of azimuth, at an elevation within its limits."""
        if self.height_rad is not None:
            return self.width_rad / 2 + np.zeros(np.shape(elevation_rad))
        # This is the haversine formula, solved for the difference in azimuth.
        radius_rad = self.width_rad / 2
        above_centre_rad = elevation_rad - self.elevation_rad
        sines = np.sin((radius_rad + above_centre_rad) / 2) * np.sin(
            (radius_rad - above_centre_rad) / 2
        )
        cosines = np.maximum(np.cos(elevation_rad) * np.cos(self.elevation_rad), sphere.TINY)
        half_rad = 2 * sphere.arcsin(np.sqrt(np.maximum(sines / cosines, 0)))
        return np.where(np.cos(self.elevation_rad) < _ZENITH_COSINE, np.pi, half_rad)

    def outline_rad(self, position: Floats) -> tuple[Floats, Floats]:
        """Return the azimuth and the elevation of points on the area's outline.

        As `position` goes from 0 to 1, the point climbs the right side. It crosses the top from 1
        to 2, descends the left side from 2 to 3, and returns along the bottom from 3 to 4.
        """
        low_rad, high_rad = self.elevation_limits_rad
        # The two sides of a circle that holds the zenith meet behind it, a whole turn apart.
        past_zenith_rad: Values = 0.0
        if self.height_rad is None:
            past_zenith_rad = np.maximum(self.elevation_rad + self.width_rad / 2 - np.pi / 2, 0.0)
        extra_turn_rad = 2 * np.pi * np.clip(position - 1, 0, 1) * (past_zenith_rad > 0)

        corners = range(OUTLINE_SIDES + 1)
        climbed = np.interp(position, corners, (0, 1, 1, 0, 0))
        # The cosine makes the steps small at the top and the bottom, where a circle widens fast.
        climbed = (1 - np.cos(np.pi * climbed)) / 2
        elevation_rad = low_rad + climbed * np.maximum(high_rad - past_zenith_rad - low_rad, 0.0)
        rightward = np.interp(position, corners, (1, 1, -1, -1, 1))
        from_centre_rad = rightward * self.half_width_rad(elevation_rad)
        return self.azimuth_rad + from_centre_rad + extra_turn_rad, elevation_rad

    def boundary_cones(self) -> tuple[Floats, Floats]:
        """Return the cones on which the outline lies, all with their apex at the station.

        The results are each cone's axis, as a vector of north, east and up, and the cosine of its
        half-angle. A plane, such as the horizon, is a cone with a half-angle of 90°.
        """
        right_angle = np.pi / 2
        half_width_rad = self.width_rad / 2
        # Each cone is listed as the elevation and the azimuth of its axis, and its half-angle.
        if self.height_rad is None:
            horizon = (right_angle, 0.0, right_angle)
            cones = [(self.elevation_rad, self.azimuth_rad, half_width_rad), horizon]
        else:
            cones = [(right_angle, 0.0, right_angle - edge) for edge in self.elevation_limits_rad]
            for side_rad in (-half_width_rad, half_width_rad):
                cones.append((0.0, self.azimuth_rad + side_rad + right_angle, right_angle))
        elevation_rad, azimuth_rad, half_angle_rad = np.array(cones).T
        axes = sphere.from_lat_lon(np.degrees(elevation_rad), np.degrees(azimuth_rad))
        return axes, np.cos(half_angle_rad)

    def contains(self, north_east_up: Floats) -> Bools:
        """Return whether each vector from the station points into the area."""
        elevation_rad, azimuth_rad = map(np.radians, sphere.to_lat_lon(north_east_up))
        from_centre_rad = np.abs((azimuth_rad - self.azimuth_rad + np.pi) % (2 * np.pi) - np.pi)
        low_rad, high_rad = self.elevation_limits_rad
        is_within_height = (elevation_rad > low_rad) & (elevation_rad < high_rad)
        is_within_width = from_centre_rad <= self.half_width_rad(elevation_rad)
        return np.asarray(is_within_height & is_within_width)


def shell_sin_lat(station_lat_rad: Values, azimuth_rad: Values, central_rad: Values) -> Floats:
    """Return the sine of a satellite's latitude, from its azimuth and its central angle.

    The central angle is that between the station and the satellite, at the Earth's centre.
    """
    northward = np.cos(station_lat_rad) * np.cos(azimuth_rad)
    return np.asarray(
        np.cos(central_rad) * np.sin(station_lat_rad) + np.sin(central_rad) * northward
    )


def shell_sin_lat_and_lon_rad(
    station_lat_rad: Values, azimuth_rad: Values, central_rad: Values
) -> tuple[Floats, Floats]:
    """Return the sine of a satellite's latitude, and its longitude east of a station.

    The satellite is given by its azimuth and its central angle, which is the angle between the
    station and the satellite at the Earth's centre. This is quicker than two separate functions.
    """
    sin_station, cos_station = np.sin(station_lat_rad), np.cos(station_lat_rad)
    up, horizontal = np.cos(central_rad), np.sin(central_rad)
    north, east = horizontal * np.cos(azimuth_rad), horizontal * np.sin(azimuth_rad)
    sin_lat = up * sin_station + north * cos_station
    from_earths_axis = up * cos_station - north * sin_station
    return np.asarray(sin_lat), np.asarray(np.arctan2(east, from_earths_axis))
