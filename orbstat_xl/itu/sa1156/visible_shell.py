"""The part of the orbital shell that a fixed station sees, mapped onto the unit square.

The coordinate x runs from south to north. It follows the satellite's argument of latitude, in which
the probability density is uniform, and not its latitude, in which equation 8 becomes infinite. The
coordinate y runs in longitude, from the western horizon to the eastern one.

Vectors are in Earth radii, and the station is on the meridian 0.
"""

from collections.abc import Callable
from typing import NamedTuple, TypeAlias

import numpy as np

from orbstat_xl.geometry import sphere
from orbstat_xl.geometry.arrays import Floats
from orbstat_xl.geometry.orbits import orbit
from orbstat_xl.geometry.sky.distribution import LevelDistribution, distribution
from orbstat_xl.geometry.sky.mesh_cells import LevelTerm
from orbstat_xl.itu.antennas import Pattern
from orbstat_xl.itu.basics import EARTH_RADIUS_KM

LEAST_PERCENT = 1e-4
"""The distributions are accurate to 1% down to this percentage of time."""

_MIN_PROBABILITY = LEAST_PERCENT / 100 / 2
"""The mesh is refined down to half of that time, so that the promise holds at the limit itself."""

PathTerms: TypeAlias = Callable[[Floats, Floats], list[LevelTerm]]
"""Takes the satellite's range in km and the sine of its elevation, and returns terms of a level."""


class _Parallel(NamedTuple):
    """A circle of latitude on the orbital shell."""

    sin_lat: Floats
    cos_lat: Floats
    horizon_lon_rad: Floats
    """The longitude at which it passes below the station's eastern horizon."""
    density: Floats
    """The satellite's probability density on it, per unit of area of the square."""


class VisibleShell:
    """The positions at which a satellite on a circular orbit is above a fixed station's horizon.

    Parameters
    ----------
    lat_deg
        Latitude of the station, in degrees.
    azimuth_deg, elevation_deg
        Direction of the station's antenna, in degrees.
    altitude_km
        Altitude of the orbit, in km.
    inclination_deg
        Inclination of the orbit, in degrees.

    Attributes
    ----------
    radius
        The radius β of the orbit, in Earth radii.
    """

    def __init__(
        self,
        lat_deg: float,
        azimuth_deg: float,
        elevation_deg: float,
        altitude_km: float,
        inclination_deg: float,
    ) -> None:
        self.radius = 1 + altitude_km / EARTH_RADIUS_KM
        self._station = sphere.from_lat_lon(lat_deg, 0.0)  # equation 12
        self._axis = sphere.look_direction(lat_deg, 0.0, azimuth_deg % 360, elevation_deg)  # 13
        self._sin_inclination = np.sin(np.radians(inclination_deg))
        lat_rad, horizon_rad = np.radians(lat_deg), np.arccos(1 / self.radius)
        limits_rad = np.clip([lat_rad - horizon_rad, lat_rad + horizon_rad], -np.pi / 2, np.pi / 2)
        self._south_u_rad, self._north_u_rad = orbit.argument_of_latitude_rad(  # equation 15
            np.sin(limits_rad), self._sin_inclination
        )

    def level_distribution(
        self, pattern: Pattern, path_terms: PathTerms, refinement: float = 1
    ) -> LevelDistribution:
        """Return the distribution of a level in dB over the satellite's positions (equation 11).

        Parameters
        ----------
        pattern
            The station's antenna. Its gain towards the satellite is the first term of the level.
        path_terms
            The function that gives the other terms.
        refinement
            How many times finer than usual the mesh is where the level bends.
        """
        if self._south_u_rad == self._north_u_rad:  # The satellite is never in view.
            return LevelDistribution(np.zeros(1), np.zeros(1))

        def terms_and_density(x: Floats, y: Floats) -> tuple[list[LevelTerm], Floats]:
            """Return the terms of the level and the probability density at points (x, y)."""
            sin_lat, cos_lat, horizon_lon_rad, density = self._parallel(x)
            lon_rad = horizon_lon_rad * (2 * y - 1)
            outward, eastward = cos_lat * np.cos(lon_rad), cos_lat * np.sin(lon_rad)  # equation 18

            def sight_along(direction: Floats) -> Floats:
                """Return a component of the vector from the station to the satellite (17)."""
                a, b, c = self.radius * direction
                return np.asarray(
                    a * outward + b * eastward + (c * sin_lat - direction @ self._station)
                )

            upward = sight_along(self._station)
            distance = np.sqrt(self.radius**2 - 1 - 2 * upward)
            off_axis_deg = np.degrees(sphere.arccos(sight_along(self._axis) / distance))  # 19
            gain = LevelTerm(off_axis_deg, pattern.__call__, pattern.max_gain_dbi)
            return [gain, *path_terms(EARTH_RADIUS_KM * distance, upward / distance)], density

        return distribution(terms_and_density, _MIN_PROBABILITY, refinement)

    def _parallel(self, x: Floats) -> _Parallel:
        """Return the circle of latitude at the coordinate x.

        The argument of latitude follows 3x² − 2x³. That is slow at both ends of x, where the
        longitude of the horizon changes fast.
        """
        u_range_rad = self._north_u_rad - self._south_u_rad
        u_rad = self._south_u_rad + u_range_rad * x * x * (3 - 2 * x)
        sin_lat = self._sin_inclination * np.sin(u_rad)
        cos_lat = np.sqrt(1 - sin_lat**2)
        cos_station_lat, _, sin_station_lat = self._station
        cosines = np.maximum(cos_station_lat * cos_lat, sphere.TINY)
        cos_horizon_lon = (1 / self.radius - sin_station_lat * sin_lat) / cosines  # equation 16
        horizon_lon_rad = sphere.arccos(cos_horizon_lon)
        # This is du/dx times dλ/dy, divided by 2π² (equation 10).
        density = 6 * u_range_rad / np.pi**2 * x * (1 - x) * horizon_lon_rad
        return _Parallel(sin_lat, cos_lat, horizon_lon_rad, density)
