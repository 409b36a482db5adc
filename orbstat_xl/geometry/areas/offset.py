"""The offset curves of an area: the closed curves at a fixed distance outside it.

`contour_mesh` finds the sides of a mesh that the curves cross. Bisection along each side gives a
point just outside a curve. That point is then projected onto the curve, by moving it towards the
nearest point of the area. This is exact, because the same point stays the nearest on the way.
"""

import numpy as np

from orbstat_xl.geometry.areas.area import SPHERE_SR, Area, Ring
from orbstat_xl.geometry.areas.contour_mesh import MIN_STEP_RAD, contour_mesh
from orbstat_xl.geometry.areas.paths import Paths
from orbstat_xl.geometry.areas.proximity import distance_rad, nearest_on_edges
from orbstat_xl.geometry.arrays import Bools, Floats, Ints, enumerate_groups
from orbstat_xl.geometry.sphere import (
    cross,
    dot,
    to_lon_lat_rows,
    towards,
    unit,
    unit_vector_angle_rad,
)

_BISECTIONS = 7
"""Seven bisections find a crossing to 1% of a side. Each costs one search for all the points."""
_MIN_CHORD_PER_STEP = 1 / 20
"""A point is dropped if it is nearer than this many mesh steps to the one before. That is several
times the error of the bisection, which could otherwise put two points in the wrong order."""
_MIN_WIDTH_PER_STEP = 1 / 4
"""A loop is dropped if its area divided by its length is under this many mesh steps. It is then
narrower than half a step, and the mesh has found only fragments of it."""
_SAGITTA_DIVISOR = 6
"""A chord c of a circle of radius r is at most c²/8r inside it. Using 6 for 8 adds a margin."""
_MAX_INWARD_PER_CHORD = 1 / 50
"""If the curve passes inside a chord by more than this fraction of its length, it has a notch."""


class OffsetCurves:
    """The closed curves around the region that is within `offset_rad` of an area.

    Attributes
    ----------
    loops
        The curves as chains of unit vectors, longest first. Each ends on its first point, and has
        the region on its left. There is none if the region covers the sphere.
    step_rad
        The step of the mesh, which is about a thousandth of the total length of the curves. A gap
        narrower than this counts as part of the region.
    """

    def __init__(self, area: Area, offset_rad: float) -> None:
        self._area, self._offset_rad = area, offset_rad
        mesh = contour_mesh(area, offset_rad)
        self.step_rad = mesh.step_rad
        sides, loop_sizes = mesh.crossed_sides()
        inner_ends, outer_ends = mesh.points[sides.T]
        on_curve = self._project_onto_curve(self._bisect(inner_ends, outer_ends))
        self.loops = self._closed_loops(np.split(on_curve, np.cumsum(loop_sizes))[:-1])

    @property
    def paths(self) -> Paths:
        """The loops as paths. There must be at least one loop."""
        return Paths.from_counts(np.concatenate(self.loops), [len(loop) for loop in self.loops])

    def sample_deg(self, counts: Ints) -> list[Floats]:
        """Return `counts[k]` points of each loop k, as rows of longitude and latitude.

        The points are about evenly spaced, and each is exactly at the offset from the area. A point
        that would fall in a notch (a sharp inward corner) is moved to the vertex before the notch.
        """
        paths = self.paths
        # For each point: the index of its loop, and its number along that loop.
        loop, position = enumerate_groups(counts)
        on_chord, chord = paths.interpolate(loop, position / counts[loop])
        start, end = paths.points[chord], paths.points[chord + 1]
        chord_rad = unit_vector_angle_rad(start, end)

        # A chord runs inside the curve, but the projection must start from outside it.
        outward = unit(cross(end - start, start))
        outward_step_rad = chord_rad**2 / (_SAGITTA_DIVISOR * self._offset_rad) + MIN_STEP_RAD
        outside = unit(on_chord + outward * outward_step_rad[:, None])
        on_curve = self._project_onto_curve(outside)

        # A chord across a notch does not follow the curve. Its start replaces all of its points.
        from_chord_rad = dot(on_curve, outward)
        follows_chord = self._is_beyond(outside) & (from_chord_rad < outward_step_rad)
        follows_chord &= from_chord_rad > -_MAX_INWARD_PER_CHORD * chord_rad
        is_on_notch = np.isin(chord, chord[~follows_chord])
        rows_deg = to_lon_lat_rows(np.where(is_on_notch[:, None], start, on_curve))
        return np.split(rows_deg, np.cumsum(counts)[:-1])

    def _bisect(self, inner: Floats, outer: Floats) -> Floats:
        """Return a point just outside the curve, between each point inside it and one outside."""
        for _ in range(_BISECTIONS):
            middle = unit(inner + outer)
            is_beyond = self._is_beyond(middle)[:, None]
            inner, outer = np.where(is_beyond, inner, middle), np.where(is_beyond, middle, outer)
        return outer

    def _closed_loops(self, chains: list[Floats]) -> list[Floats]:
        """Close the chains, drop crowded points and thin loops, and put the longest loop first."""
        lengths_and_loops = []
        for chain in chains:
            chords_rad = unit_vector_angle_rad(chain, np.roll(chain, 1, axis=0))
            length_rad = chords_rad.sum()
            spaced = chain[chords_rad > _MIN_CHORD_PER_STEP * self.step_rad]
            loop = np.vstack([spaced, spaced[:1]])
            left_sr = ring_on_left(loop).area_sr
            smaller_side_sr = min(left_sr, SPHERE_SR - left_sr)
            if smaller_side_sr > length_rad * self.step_rad * _MIN_WIDTH_PER_STEP:
                lengths_and_loops.append((length_rad, loop))
        lengths_and_loops.sort(key=lambda length_and_loop: -length_and_loop[0])
        return [loop for _, loop in lengths_and_loops]

    def _is_beyond(self, points: Floats) -> Bools:
        """Return whether each point is farther from the area than the offset."""
        offset_rad = self._offset_rad
        return distance_rad(points, self._area, offset_rad, offset_rad) > offset_rad

    def _project_onto_curve(self, points: Floats) -> Floats:
        """Move each point that is beyond the offset straight towards the area, onto the curve."""
        return towards(nearest_on_edges(points, self._area), points, self._offset_rad)


def ring_on_left(loop: Floats) -> Ring:
    """Return the ring for the side that is on the left of a closed chain of unit vectors."""
    rows_deg = to_lon_lat_rows(loop)
    return Ring(rows_deg, inverted=Ring(rows_deg).signed_area_sr < 0)
