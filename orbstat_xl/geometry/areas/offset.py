"""The curves at a fixed distance outside an area.

Triangles that cover the sphere are halved wherever the curve may pass, and the curve is traced
through the smallest. Its points are then moved onto it exactly: whichever point of the area is
nearest to a place stays nearest on the way there.
"""

import itertools

import numpy as np

from orbstat_xl.geometry.areas.area import SPHERE_SR, Area, Ring
from orbstat_xl.geometry.areas.paths import Paths, ranks
from orbstat_xl.geometry.areas.proximity import distance_rad, nearest_on_edges
from orbstat_xl.geometry.arrays import Bools, Floats, Ints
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
_HALVINGS = 7  # of a side, to find where the curve crosses it
_FINEST_STEP_RAD = 1e-6


class Offset:
    """The closed curves around all that is within a distance of an area, longest first.

    The region lies on the left of each. There are none if it covers the sphere. A gap narrower
    than `step_rad`, about a thousandth of their whole length, counts as part of the region.
    """

    def __init__(self, area: Area, reach_rad: float) -> None:
        self._area, self._reach_rad = area, reach_rad
        points, outside, triangles, self.step_rad = _mesh(area, reach_rad)
        sides, counts = _traced(triangles, outside)
        inner, outer = points[sides.T]
        for _ in range(_HALVINGS):
            middle = unit(inner + outer)
            beyond = self._is_beyond(middle)[:, None]
            inner, outer = np.where(beyond, inner, middle), np.where(beyond, middle, outer)
        found = []
        for loop in np.split(self._onto_curve(outer), np.cumsum(counts))[:-1]:
            chords_rad = apart_rad(loop, np.roll(loop, 1, axis=0))
            loop = loop[chords_rad > self.step_rad / 20]
            loop = np.vstack([loop, loop[:1]])
            size_sr = left_of(loop).area_sr
            if min(size_sr, SPHERE_SR - size_sr) > chords_rad.sum() * self.step_rad / 4:
                found.append((chords_rad.sum(), loop))
        self.loops = [loop for _, loop in sorted(found, key=lambda each: -each[0])]

    @property
    def paths(self) -> Paths:
        """The loops, of which there must be one at least."""
        return Paths.of(np.concatenate(self.loops), [len(loop) for loop in self.loops])

    def rows_deg(self, counts: Ints) -> list[Floats]:
        """So many points of each loop, about evenly spaced, as rows of longitude and latitude."""
        paths, (loop, rank) = self.paths, ranks(counts)
        points, edge = paths.at(loop, rank / counts[loop])
        start, end = paths.points[edge], paths.points[edge + 1]
        # A chord cuts inside the curve, so each point first steps out by more than it can have cut.
        right = unit(cross(end - start, start))
        chord_rad = apart_rad(start, end)
        out_rad = chord_rad**2 / (6 * self._reach_rad) + _FINEST_STEP_RAD
        points = unit(points + right * out_rad[:, None])
        moved = self._onto_curve(points)
        # A chord across a notch does not follow the curve, and keeps only its start.
        aside_rad = dot(moved, right)
        sound = self._is_beyond(points) & (aside_rad < out_rad) & (aside_rad > -chord_rad / 50)
        rows_deg = to_lon_lat_rows(np.where(np.isin(edge, edge[~sound])[:, None], start, moved))
        return np.split(rows_deg, np.cumsum(counts)[:-1])

    def _is_beyond(self, points: Floats) -> Bools:
        reach_rad = self._reach_rad
        return distance_rad(points, self._area, reach_rad, reach_rad) > reach_rad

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


def _traced(triangles: Ints, outside: Bools) -> tuple[Ints, Ints]:
    """The sides that the curve crosses, loop by loop with the region on the left, and how many."""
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
    sides, counts = [], []
    while onward:
        side, before = next(iter(onward)), len(onward)
        while side in onward:
            sides.append(side := onward.pop(side))
        counts.append(before - len(onward))
    return np.array(sides, np.intp).reshape(-1, 2), np.array(counts, np.intp)
