"""The part of the orbital shell that a fixed station sees, laid over the unit square.

x runs through the argument of latitude, not the latitude, so that equation 8 stays finite. y runs
from horizon to horizon in longitude. Vectors are in Earth radii.
"""

from collections.abc import Callable

import numpy as np

from orbstat_xl.geometry import sphere
from orbstat_xl.geometry.arrays import Floats
from orbstat_xl.geometry.orbits import orbit
from orbstat_xl.geometry.sky.distribution import Distribution, Term, distribution
from orbstat_xl.itu.antennas import Pattern
from orbstat_xl.itu.basics import EARTH_RADIUS_KM

LEAST_PERCENT = 1e-4
"""The distributions hold to 1% down to this share of the time."""


class View:
    """A station with its antenna's direction, and an orbit."""

    def __init__(
        self,
        lat_deg: float,
        azimuth_deg: float,
        elevation_deg: float,
        altitude_km: float,
        inclination_deg: float,
    ) -> None:
        self.station = sphere.from_lat_lon(lat_deg, 0.0)  # eq. 12
        self.axis = sphere.look_direction(lat_deg, 0.0, azimuth_deg % 360, elevation_deg)  # eq. 13
        self.beta = 1 + altitude_km / EARTH_RADIUS_KM
        self.sin_inclination = np.sin(np.radians(inclination_deg))
        lat, reach = np.radians(lat_deg), np.arccos(1 / self.beta)
        limits = np.sin(np.clip([lat - reach, lat + reach], -np.pi / 2, np.pi / 2))  # eq. 15
        self.first, self.last = orbit.argument_of_latitude_rad(limits, self.sin_inclination)

    def spread(
        self, pattern: Pattern, path: Callable[[Floats, Floats], list[Term]], fineness: float = 1
    ) -> Distribution:
        """Of the antenna's gain plus terms made from the range in km and the elevation's sine."""
        if self.first == self.last:
            return Distribution(np.zeros(1), np.zeros(1))

        def field(x: Floats, y: Floats) -> tuple[list[Term], Floats]:
            sin_lat, cos_lat, half_lon, weight = self._parallel(x)
            lon = half_lon * (2 * y - 1)
            out, east = cos_lat * np.cos(lon), cos_lat * np.sin(lon)  # eq. 18
            rise, ahead = (
                a * out + b * east + (c * sin_lat - to @ self.station)
                for to in (self.station, self.axis)
                for a, b, c in [self.beta * to]
            )
            distance = np.sqrt(self.beta**2 - 1 - 2 * rise)  # eq. 17
            off_axis_deg = np.degrees(sphere.arccos(ahead / distance))  # eq. 19
            others = path(EARTH_RADIUS_KM * distance, rise / distance)
            return [Term(off_axis_deg, pattern.__call__, pattern.ceiling_dbi), *others], weight

        return distribution(field, LEAST_PERCENT / 100 / 2, fineness)

    def _parallel(self, x: Floats) -> tuple[Floats, Floats, Floats, Floats]:
        """The latitude's sine and cosine, the horizon's longitude (eq. 16), and the weight (10).

        u moves slowly at both ends of x, where the horizon's longitude changes fast.
        """
        span = self.last - self.first
        sin_lat = self.sin_inclination * np.sin(self.first + span * x * x * (3 - 2 * x))
        cos_lat = np.sqrt(1 - sin_lat**2)
        across = np.maximum(self.station[0] * cos_lat, 1e-300)
        half_lon = sphere.arccos((1 / self.beta - self.station[2] * sin_lat) / across)
        return sin_lat, cos_lat, half_lon, 6 * span / np.pi**2 * x * (1 - x) * half_lon
