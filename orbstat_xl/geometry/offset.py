"""The curves at a fixed distance outside an area.

Triangles that cover the sphere are halved wherever the curve may pass, and the curve is traced
through the smallest. Its points are then moved onto it exactly: whichever point of the area is
nearest to a place stays nearest on the way there.
"""

import itertools

import numpy as np

from orbstat_xl.geometry.area import SPHERE_SR, Area, Ring
from orbstat_xl.geometry.arrays import Bools, Floats, Ints
from orbstat_xl.geometry.paths import Paths, ranks
from orbstat_xl.geometry.proximity import distance_rad, nearest_on_edges
from orbstat_xl.geometry.sphere import (
    apart_rad,
    cross,
    dot,
    from_lat_lon,
    to_lon_lat_rows,
    towards,
    unit,
)

_TRIANGLES = 6000  # along the curve, before it is traced
_FINEST_STEP_RAD = 1e-6


class Offset:
    """The closed curves around all that is within a distance of an area, longest first.

    The region lies on the left of each. There are none if it covers the sphere. A gap narrower
    than `step_rad`, about a thousandth of their whole length, counts as part of the region.
    """

    def __init__(self, area: Area, reach_rad: float) -> None:
        self._area, self._reach_rad = area, reach_rad
        points, outside, triangles, self.step_rad = _mesh(area, reach_rad)
        loops = [loop for loop in _traced(triangles, outside) if len(loop) > 3]
        used = np.unique(np.concatenate([np.empty(0, np.intp), *loops]))
        points[used] = self._onto_curve(points[used])
        sized = [(apart_rad(points[x[:-1]], points[x[1:]]).sum(), points[x]) for x in loops]
        self.loops = [
            loop
            for length_rad, loop in sorted(sized, key=lambda each: -each[0])
            if min(size_sr := left_of(loop).area_sr, SPHERE_SR - size_sr)
            > length_rad * self.step_rad / 4
        ]

    @property
    def paths(self) -> Paths:
        """The loops, of which there must be one at least."""
        return Paths.of(np.concatenate(self.loops), [len(loop) for loop in self.loops])

    def rows_deg(self, counts: Ints) -> list[Floats]:
        """So many points of each loop, about evenly spaced, as rows of longitude and latitude."""
        paths, (loop, rank) = self.paths, ranks(counts)
        points, edge = paths.at(loop, rank / counts[loop])
        start, end = paths.points[edge], paths.points[edge + 1]
        # A chord cuts inside the curve, so each point first steps out to the right.
        points = unit(points + unit(cross(end - start, start)) * self.step_rad / 4)
        reach_rad = self._reach_rad
        outside = distance_rad(points, self._area, reach_rad, reach_rad) > reach_rad
        points = np.where(outside[:, None], self._onto_curve(points), start)
        return np.split(to_lon_lat_rows(points), np.cumsum(counts)[:-1])

    def _onto_curve(self, points: Floats) -> Floats:
        return towards(nearest_on_edges(points, self._area), points, self._reach_rad)


def left_of(loop: Floats) -> Ring:
    """What lies on the left of a closed chain of unit vectors."""
    rows_deg = to_lon_lat_rows(loop)
    return Ring(rows_deg, inverted=Ring(rows_deg).left_sr < 0)


def _mesh(area: Area, reach_rad: float) -> tuple[Floats, Bools, Ints, float]:
    """Points, whether each is out of reach, the triangles near the curve, and their size."""
    points, triangles = _icosahedron()
    excess_rad = np.empty(0)
    while True:
        sides = points[triangles], points[np.roll(triangles, 1, axis=1)]
        step_rad = float(apart_rad(*sides).max())
        near_rad = 0.6 * step_rad  # every point of a triangle is this near to a corner
        new = distance_rad(
            points[len(excess_rad) :], area, reach_rad - near_rad, reach_rad + near_rad
        )
        excess_rad = np.append(excess_rad, new - reach_rad)
        triangles = triangles[np.abs(excess_rad[triangles]).min(axis=1) <= near_rad]
        fine = len(triangles) > _TRIANGLES and step_rad < reach_rad / 2
        if fine or step_rad < _FINEST_STEP_RAD or not len(triangles):
            return points, excess_rad > 0, triangles, step_rad
        points, triangles = _halved(points, triangles)


def _icosahedron() -> tuple[Floats, Ints]:
    """Its corners, and its faces anticlockwise. Halving keeps all their angles acute."""
    lat_deg = np.degrees(np.arctan(0.5)) * (-1) ** np.arange(10)
    points = from_lat_lon(np.append(lat_deg, [90, -90]), 36.0 * np.arange(12) + 1)
    points = points @ np.array([[0.8, 0, 0.6], [0, 1, 0], [-0.6, 0, 0.8]])  # off the map's lines
    faces = np.array(list(itertools.permutations(range(12), 3)))
    a, b, c = points[faces.T]
    near = (dot(a, b) > 0) & (dot(b, c) > 0) & (dot(c, a) > 0)
    return points, faces[near & (dot(cross(a, b), c) > 0) & (faces.argmin(axis=1) == 0)]


def _halved(points: Floats, triangles: Ints) -> tuple[Floats, Ints]:
    ends = np.sort([triangles, np.roll(triangles, -1, axis=1)], axis=0)
    sides, middles = np.unique(ends[0] * len(points) + ends[1], return_inverse=True)
    one, other = np.divmod(sides, len(points))
    six = np.hstack([triangles, len(points) + middles.reshape(-1, 3)])
    quarters = six[:, [[0, 3, 5], [1, 4, 3], [2, 5, 4], [3, 4, 5]]].reshape(-1, 3)
    return np.vstack([points, unit(points[one] + points[other])]), quarters


def _traced(triangles: Ints, outside: Bools) -> list[Ints]:
    """The closed chains of points just outside the curve, with the region on their left."""
    starts, ends = triangles, np.roll(triangles, -1, axis=1)
    leaving, entering = ~outside[starts] & outside[ends], outside[starts] & ~outside[ends]
    # A side is named by its inner end, then its outer. The curve crosses two sides or none.
    onward = dict(
        zip(
            zip(starts[leaving].tolist(), ends[leaving].tolist(), strict=True),
            zip(ends[entering].tolist(), starts[entering].tolist(), strict=True),
            strict=True,
        )
    )
    loops = []
    while onward:
        side = next(iter(onward))
        loop = [side[1]]
        while side in onward:
            side = onward.pop(side)
            if side[1] != loop[-1]:
                loop.append(side[1])
        loops.append(np.array(loop))
    return loops
