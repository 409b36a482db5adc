"""How far a territory is from an area, and between which two points."""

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


class Ends(NamedTuple):
    """The nearest points of the two, in degrees."""

    lat: float
    lon: float
    other_lat: float
    other_lon: float


@dataclass(eq=False)
class Gap:
    """The shortest way between two areas, on the Recommendation's sphere."""

    area: Area
    other: Area

    @property
    def distance_km(self) -> float:
        """0 where they meet."""
        return EARTH_RADIUS_KM * self._angle_rad

    @functools.cached_property
    def ends(self) -> Ends:
        """Where two outlines are nearest, one of them has a vertex."""
        if not self._angle_rad:
            raise NoAnswer("The two areas meet, so no two points are nearest.")
        pairs = self._from_vertex(self.area, self.other), self._from_vertex(self.other, self.area)
        pair = min(pairs[0], pairs[1][::-1], key=lambda each: float(sphere.apart_rad(*each)))
        return Ends(*sphere.to_lon_lat_rows(pair)[:, ::-1].ravel().tolist())

    @functools.cached_property
    def _angle_rad(self) -> float:
        for outer, inner in ((self.area, self.other), (self.other, self.area)):
            if outer.contains(inner.paths.points[inner.paths.first]).any():
                return 0.0
        return float(proximity.least_distances_rad(self.other.balls, self.area, np.pi).min())

    def _from_vertex(self, start: Area, goal: Area) -> Floats:
        vertices = start.paths.points
        apart_rad = proximity.distance_rad(vertices, goal, 0, self._angle_rad + _ROUNDING_RAD)
        vertex = vertices[[apart_rad.argmin()]]
        return np.vstack([vertex, proximity.nearest_on_edges(vertex, goal)])
