"""Distances between points and great-circle edges, and whether two edges meet.

An edge is the shorter arc between two unit vectors. All arguments broadcast.
"""

import numpy as np

from orbstat_xl.geometry.arrays import Bools, Floats
from orbstat_xl.geometry.sphere import arcsin, cross, dot, length, unit

TOUCHING_RAD = 1e-9
"""A point this near to an edge is on it. It is 6 mm on the Earth, and far above rounding errors."""


def edge_normals(starts: Floats, ends: Floats) -> Floats:
    """Return the unit vector that is normal to the plane of each edge, and points to its left."""
    return unit(cross(starts, ends - starts))  # The difference keeps a short edge accurate.


def point_to_edge_rad(points: Floats, starts: Floats, ends: Floats) -> Floats:
    """Return the angular distance from each point to the nearest point of a great-circle edge.

    The points and the edges' ends are unit vectors. The three arrays broadcast against each other.
    """
    normals = edge_normals(starts, ends)
    to_great_circle_rad = arcsin(np.abs(dot(points, normals)))
    chord_to_nearer_end = np.minimum(length(points - starts), length(points - ends))
    to_nearer_end_rad = 2 * arcsin(chord_to_nearer_end / 2)
    is_beside = _is_beside(points, starts, ends, normals)
    return np.where(is_beside, to_great_circle_rad, to_nearer_end_rad)


def nearest_point_of_edge(points: Floats, starts: Floats, ends: Floats) -> Floats:
    """Return the point of an edge that is nearest to each given point.

    Each edge is the shorter arc of a great circle, from `starts` to `ends`. The arguments and the
    result are unit vectors, with x, y and z on the last axis. The other axes broadcast.
    """
    normals = edge_normals(starts, ends)
    on_great_circle = unit(cross(cross(normals, points), normals))
    is_start_nearer = length(points - starts) < length(points - ends)
    nearer_end = np.where(is_start_nearer[..., None], starts, ends)
    is_beside = _is_beside(points, starts, ends, normals)
    return np.where(is_beside[..., None], on_great_circle, nearer_end)


def edge_to_edge_rad(a: Floats, b: Floats, c: Floats, d: Floats) -> Floats:
    """Return the minimum distance between the edge from a to b and the edge from c to d.

    Unless the edges meet, it is the distance from one of the four ends to the other edge.
    """
    from_ends_rad = point_to_edge_rad(
        np.stack([a, b, c, d]), np.stack([c, c, a, a]), np.stack([d, d, b, b])
    )
    return np.where(edges_meet(a, b, c, d), 0.0, from_ends_rad.min(axis=0))


def edges_meet(a: Floats, b: Floats, c: Floats, d: Floats) -> Bools:
    """Return whether the edge from a to b crosses or touches the edge from c to d."""
    meet = edges_cross(a, b, c, d, TOUCHING_RAD / 2)
    for point, start, end in ((a, c, d), (b, c, d), (c, a, b), (d, a, b)):
        meet = meet | (point_to_edge_rad(point, start, end) < TOUCHING_RAD)
    return meet


def edges_cross(a: Floats, b: Floats, c: Floats, d: Floats, margin_rad: float) -> Bools:
    """Return whether the edge from a to b crosses the edge from c to d.

    Each of the four ends must be farther than `margin_rad` from the other edge's great circle.
    """
    ab_normal, cd_normal = edge_normals(a, b), edge_normals(c, d)
    # These four have the same sign only if each edge has its ends on opposite sides of the other,
    # and the two edges hold the same one of the two points where their great circles meet.
    sides = np.array([dot(ab_normal, d), -dot(ab_normal, c), dot(cd_normal, a), -dot(cd_normal, b)])
    return np.asarray((sides.min(axis=0) > margin_rad) | (sides.max(axis=0) < -margin_rad))


def _is_beside(points: Floats, starts: Floats, ends: Floats, normals: Floats) -> Bools:
    """Return whether the perpendicular from each point meets an edge between its two ends."""
    is_after_start = dot(points, cross(normals, starts)) > 0
    is_before_end = dot(points, cross(ends, normals)) > 0
    return is_after_start & is_before_end
