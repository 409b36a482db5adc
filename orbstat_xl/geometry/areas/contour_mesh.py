"""Finding the contour at a fixed distance from an area, by marching triangles on an adaptive mesh.

The mesh starts as an icosahedron. Each triangle that the contour may cross is divided into four,
and the others are dropped, until the triangles are small enough. The contour then crosses every
side that has one end within the distance and one end beyond it.
"""

import itertools
from typing import NamedTuple

import numpy as np

from orbstat_xl.geometry.areas.area import Area
from orbstat_xl.geometry.areas.proximity import distance_rad
from orbstat_xl.geometry.arrays import Bools, Floats, Ints
from orbstat_xl.geometry.sphere import cross, dot, from_lat_lon, unit, unit_vector_angle_rad

MIN_STEP_RAD = 1e-6
"""The mesh is never made finer than this, which is 6 m on the Earth."""

_MIN_TRIANGLES = 6000
"""The mesh is refined until more triangles than this are near the contour. A side is then about a
thousandth of the contour's length. The time grows in proportion to this number."""
_CIRCUMRADIUS_PER_SIDE = 0.6
"""In an acute triangle, every point is within 1/√3 = 0.577 of the longest side from some corner."""

_TILT = np.array([[0.8, 0, 0.6], [0, 1, 0], [-0.6, 0, 0.8]])
"""A rotation that moves the mesh off the poles, the equator and the meridians at round longitudes,
where the edges of areas often lie."""
_QUARTERS = [[0, 3, 5], [1, 4, 3], [2, 5, 4], [3, 4, 5]]
"""The four parts of a triangle, whose corners are 0 to 2, and the middles of whose sides 3 to 5."""


class ContourMesh(NamedTuple):
    """The triangles that are near the contour at a fixed distance from an area."""

    points: Floats
    """Unit vectors."""
    is_beyond: Bools
    """Whether each point is farther from the area than the contour is."""
    triangles: Ints
    """For each triangle, the indices of its three corners in anticlockwise order."""
    step_rad: float
    """The length of the longest side."""

    def crossed_sides(self) -> tuple[Ints, Ints]:
        """Return the sides that the contour crosses, and the number of them in each of its loops.

        A side is a row with the index of its inner end and then of its outer end. The sides are in
        order along one loop after another, with the area on the left.
        """
        starts, ends = self.triangles, np.roll(self.triangles, -1, axis=1)
        runs_outward = ~self.is_beyond[starts] & self.is_beyond[ends]
        runs_inward = self.is_beyond[starts] & ~self.is_beyond[ends]
        # The contour enters a triangle by its one outward side, and leaves by its one inward side.
        entries = zip(starts[runs_outward].tolist(), ends[runs_outward].tolist(), strict=True)
        exits = zip(ends[runs_inward].tolist(), starts[runs_inward].tolist(), strict=True)
        next_side = dict(zip(entries, exits, strict=True))

        sides: list[tuple[int, int]] = []
        loop_sizes = []
        while next_side:
            count_before = len(sides)
            side = next(iter(next_side))
            while side in next_side:
                side = next_side.pop(side)
                sides.append(side)
            loop_sizes.append(len(sides) - count_before)
        return np.array(sides, np.intp).reshape(-1, 2), np.array(loop_sizes, np.intp)


def contour_mesh(area: Area, offset_rad: float) -> ContourMesh:
    """Return a fine mesh along the contour of the points that are `offset_rad` from an area.

    The mesh has no triangles if there is no such contour, because all of the sphere is nearer.
    """
    points, triangles = _icosahedron()
    beyond_rad = np.empty(0)  # each point's distance from the area, less the offset
    while True:
        step_rad = float(
            unit_vector_angle_rad(points[triangles], points[np.roll(triangles, 1, axis=1)]).max()
        )
        margin_rad = _CIRCUMRADIUS_PER_SIDE * step_rad
        new_points = points[len(beyond_rad) :]
        new_rad = distance_rad(new_points, area, offset_rad - margin_rad, offset_rad + margin_rad)
        beyond_rad = np.append(beyond_rad, new_rad - offset_rad)
        # The contour can cross a triangle only if some corner is within `margin_rad` of it.
        triangles = triangles[np.abs(beyond_rad[triangles]).min(axis=1) <= margin_rad]

        # With sides under half the offset, even the loop around a single point holds some corners.
        is_fine = len(triangles) > _MIN_TRIANGLES and step_rad < offset_rad / 2
        if is_fine or step_rad < MIN_STEP_RAD or not len(triangles):
            return ContourMesh(points, beyond_rad > 0, triangles, step_rad)
        points, triangles = _divide_in_four(points, triangles)


def _icosahedron() -> tuple[Floats, Ints]:
    """Return the 12 corners of an icosahedron, and its 20 faces with their corners anticlockwise.

    However often these faces are divided in four, all their angles stay acute.
    """
    zigzag_lat_deg = np.degrees(np.arctan(0.5)) * (-1) ** np.arange(10)
    lat_deg = np.append(zigzag_lat_deg, [90, -90])
    lon_deg = 36.0 * np.arange(12) + 1  # The extra degree keeps the corners off round longitudes.
    corners = from_lat_lon(lat_deg, lon_deg) @ _TILT

    triples = np.array(list(itertools.permutations(range(12), 3)))
    a, b, c = corners[triples.T]
    are_neighbours = (dot(a, b) > 0) & (dot(b, c) > 0) & (dot(c, a) > 0)
    is_anticlockwise = dot(cross(a, b), c) > 0
    starts_at_lowest_index = triples.argmin(axis=1) == 0  # This keeps each face once.
    return corners, triples[are_neighbours & is_anticlockwise & starts_at_lowest_index]


def _divide_in_four(points: Floats, triangles: Ints) -> tuple[Floats, Ints]:
    """Divide each triangle at the middles of its sides. Return all points and the new triangles.

    The old points keep their indices. Two triangles that share a side share its middle too.
    """
    # The two point indices of a side are packed into one key, so that a shared side is found once.
    lower_end, higher_end = np.sort([triangles, np.roll(triangles, -1, axis=1)], axis=0)
    side_keys, side_index = np.unique(lower_end * len(points) + higher_end, return_inverse=True)
    one_end, other_end = np.divmod(side_keys, len(points))
    middles = unit(points[one_end] + points[other_end])
    corners_and_middles = np.hstack([triangles, len(points) + side_index.reshape(-1, 3)])
    return np.vstack([points, middles]), corners_and_middles[:, _QUARTERS].reshape(-1, 3)
