"""The part of the orbital shell that a fixed station sees, mapped onto a few unit squares.

The coordinate x runs outward, from one circle of constant elevation to the next. The range, a pfd
mask and the gain of a satellite that points at nadir all depend on x alone. So even a very thin
ring of high gain lies along the mesh, and needs few cells.

The coordinate y runs along each circle from south to north, in proportion to the time that the
satellite spends there. The probability density is therefore uniform in y, although equation 8
becomes infinite at the orbit's highest latitude.

The sky is cut into bands at the circles that touch that latitude. Each band makes two squares: its
eastern half and its western half. Lengths are in Earth radii.
"""

from collections.abc import Callable
from typing import TypeAlias

import numpy as np

from orbstat_xl.geometry import sphere
from orbstat_xl.geometry.arrays import Floats, Ints
from orbstat_xl.geometry.sky.distribution import LevelDistribution, distribution
from orbstat_xl.geometry.sky.elevation_circles import ElevationCircles, central_angle_breaks_rad
from orbstat_xl.geometry.sky.mesh_cells import LevelTerm
from orbstat_xl.itu.antennas import Pattern
from orbstat_xl.itu.basics import EARTH_RADIUS_KM

LEAST_PERCENT = 1e-4
"""The distributions are accurate to 1% down to this percentage of time."""

_MIN_PROBABILITY = LEAST_PERCENT / 100 / 2
"""The mesh is refined down to half of that time, so that the promise holds at the limit itself."""

PathTerms: TypeAlias = Callable[[Floats, Floats], list[LevelTerm]]
"""Takes the satellite's range in km and the sine of its elevation, and returns terms of a level."""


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
        self._lat_rad = np.radians(lat_deg)
        self._axis = sphere.from_lat_lon(elevation_deg, azimuth_deg % 360)  # north, east and up
        self._sin_inclination = np.sin(np.radians(inclination_deg))
        horizon_rad = np.arccos(1 / self.radius)
        breaks_rad = central_angle_breaks_rad(self._lat_rad, self._sin_inclination, horizon_rad)
        self._edge_chords = 2 * np.sin(breaks_rad / 2)
        """The chords of the central angles at the edges of the bands, on a sphere of radius 1."""

    def level_distribution(self, pattern: Pattern, path_terms: PathTerms) -> LevelDistribution:
        """Return the distribution of a level in dB over the satellite's positions (equation 11).

        Parameters
        ----------
        pattern
            The station's antenna. Its gain towards the satellite is the first term of the level.
        path_terms
            The function that gives the other terms.
        """
        band_count = len(self._edge_chords) - 1
        if band_count < 1:  # The satellite is never in view.
            return LevelDistribution(np.zeros(1), np.zeros(1))

        def terms_and_density(square: Ints, x: Floats, y: Floats) -> tuple[list[LevelTerm], Floats]:
            """Return the terms of the level and the probability density at some points."""
            band, is_west = np.divmod(square, 2)
            cos_central, slope = self._cos_central_and_slope(band, x)
            circles = ElevationCircles(cos_central, self._lat_rad, self._sin_inclination)
            cos_azimuth = circles.cos_azimuth(y)
            sin_azimuth = np.sqrt(np.abs(1 - cos_azimuth**2)) * np.where(is_west, -1.0, 1.0)

            # This is the vector from the station to the satellite (equations 17 and 18).
            horizontal, upward = self.radius * circles.sin_central, self.radius * cos_central - 1
            distance = np.sqrt(horizontal**2 + upward**2)
            north, east, up = self._axis
            along_axis = horizontal * (north * cos_azimuth + east * sin_azimuth) + up * upward
            off_axis_deg = np.degrees(sphere.arccos(along_axis / distance))  # equation 19
            gain = LevelTerm(off_axis_deg, pattern.__call__, pattern.max_gain_dbi)
            terms = [gain, *path_terms(EARTH_RADIUS_KM * distance, upward / distance)]
            return terms, circles.density * slope

        return distribution(terms_and_density, 2 * band_count, _MIN_PROBABILITY)

    def _cos_central_and_slope(self, band: Ints, x: Floats) -> tuple[Floats, Floats]:
        """Return the cosine of the central angle at x in each band, and how fast it falls with x.

        The chord of the central angle follows 3x² − 2x³. That is slow at both edges of a band,
        where the density of the circles can be infinite, so the density in x stays finite.
        """
        inner = self._edge_chords[band]
        width = self._edge_chords[band + 1] - inner
        chord = inner + width * x * x * (3 - 2 * x)
        chord_slope = 6 * width * x * (1 - x)
        return 1 - chord * chord / 2, chord * chord_slope
