"""The minimum distance between two areas, and the two points at which it occurs."""

import functools
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from orbstat_xl.errors import NoAnswer
from orbstat_xl.geometry import sphere
from orbstat_xl.geometry.areas import proximity
from orbstat_xl.geometry.areas.area import Area
from orbstat_xl.geometry.arrays import Floats
from orbstat_xl.itu.m1187.region import EARTH_RADIUS_KM

_ROUNDING_RAD = 1e-7
"""The search for the nearest vertex looks this much farther than the known minimum distance."""


class NearestPoints(NamedTuple):
    """The point of one area and the point of another that are nearest to each other, in degrees."""

    lat: float
    lon: float
    other_lat: float
    other_lon: float


@dataclass(eq=False)
class Gap:
    """The shortest path between two areas, on the Recommendation's sphere."""

    area: Area
    other: Area

    @property
    def distance_km(self) -> float:
        """The length of the path. It is 0 if the areas touch or overlap."""
        return EARTH_RADIUS_KM * self._distance_rad

    @functools.cached_property
    def ends(self) -> NearestPoints:
        """The two ends of the path. If the areas touch or overlap, this raises NoAnswer."""
        if not self._distance_rad:
            raise NoAnswer("The two areas meet, so no two points are nearest.")
        # At least one end of the shortest path between two outlines is a vertex.
        from_own_vertex = self._shortest_from_vertex(self.area, self.other)
        to_other_vertex = self._shortest_from_vertex(self.other, self.area)[::-1]
        ends = min(
            from_own_vertex,
            to_other_vertex,
            key=lambda two: float(sphere.unit_vector_angle_rad(*two)),
        )
        (lon, lat), (other_lon, other_lat) = sphere.to_lon_lat_rows(ends).tolist()
        return NearestPoints(lat, lon, other_lat, other_lon)

    @functools.cached_property
    def _distance_rad(self) -> float:
        """The length of the path, as an angle at the Earth's centre."""
        # Outlines that never meet may still lie one inside the other.
        for outer, inner in ((self.area, self.other), (self.other, self.area)):
            if np.any(outer.contains(inner.paths.first_points)):
                return 0.0
        return float(proximity.min_distances_rad(self.other.cap_tree, self.area, np.pi).min())

    def _shortest_from_vertex(self, start: Area, goal: Area) -> Floats:
        """Return the vertex of one area that is nearest to another, and that one's nearest point.

        Parameters
        ----------
        start
            The area whose vertices are examined.
        goal
            The area to which their distances are measured.
        """
        vertices = start.paths.points
        limit_rad = self._distance_rad + _ROUNDING_RAD
        vertex = vertices[[proximity.distance_rad(vertices, goal, 0, limit_rad).argmin()]]
        return np.vstack([vertex, proximity.nearest_on_edges(vertex, goal)])
