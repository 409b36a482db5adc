"""The least distance to an area's edges, by branch and bound.

Two balls cannot be nearer than their centres are, less their radii. So most pairs are dropped
without a closer look.
"""

from collections.abc import Callable

import numpy as np

from orbstat_xl.geometry.areas.area import Area
from orbstat_xl.geometry.areas.balls import Balls
from orbstat_xl.geometry.arrays import Floats, Ints, Values
from orbstat_xl.geometry.polygon import arcs_meet, distance_to_arcs_rad
from orbstat_xl.geometry.sphere import apart_rad, cross, dot, length, unit

_BLOCK = 30_000  # pairs split at once


def distance_rad(
    points: Floats, area: Area, low_rad: Values = 0.0, high_rad: Values = np.pi
) -> Floats:
    """From each unit vector to the area, and 0 inside it.

    Only a distance between the two bounds is exact. Any other is just on the right side of them.
    """
    shape, points = points.shape[:-1], points.reshape(-1, 3)
    low, high = (np.broadcast_to(each, shape).ravel() for each in (low_rad, high_rad))
    found_rad = _to_edges(points, area.balls, low, high)[0]
    far = np.flatnonzero(found_rad > low)
    found_rad[far[area.contains(points[far])]] = 0
    return found_rad.reshape(shape)


def nearest_on_edges(points: Floats, area: Area) -> Floats:
    """The point of the area's edges that is nearest to each of these."""
    edges = _to_edges(points, area.balls, *np.outer([-1, np.pi], np.ones(len(points))))[1]
    a, b = area.vertices[edges], area.ends[edges]
    normals = unit(cross(a, b - a))
    beside = (dot(points, cross(normals, a)) > 0) & (dot(points, cross(b, normals)) > 0)
    nearer_end = np.where((length(points - a) < length(points - b))[:, None], a, b)
    return np.where(beside[:, None], unit(cross(cross(normals, points), normals)), nearer_end)


def _to_edges(points: Floats, balls: Balls, low: Floats, high: Floats) -> tuple[Floats, Ints]:
    """The distance from each point to the edges, and the nearest edge."""
    bound, least = np.full((2, len(points)), np.inf)
    nearest = np.zeros(len(points), np.intp)

    def narrowed(pairs: Ints) -> Ints:
        parent, node = balls.children(pairs[1])
        own = pairs[0, parent]
        centre_rad = apart_rad(points[own], balls.centres[node])
        np.minimum.at(bound, own, centre_rad)
        limit = np.minimum(bound[own], high[own])
        hopeful = (centre_rad - balls.radii_rad[node] <= limit) & (bound[own] > low[own])

        leaf = balls.is_leaf(node)
        point, edge = own[hopeful & leaf], node[hopeful & leaf]
        edge_rad = distance_to_arcs_rad(points[point], balls.starts[edge], balls.ends[edge])
        np.minimum.at(least, point, edge_rad)
        best = edge_rad == least[point]
        nearest[point[best]] = edge[best]
        return np.stack([own, node])[:, hopeful & ~leaf]

    _exhaust(narrowed, np.stack(np.broadcast_arrays(np.arange(len(points)), balls.roots)))
    return np.minimum(bound, least), nearest


def least_distances_rad(others: Balls, area: Area, limit_rad: float) -> Floats:
    """For each owner of other edges: the distance to the area's, or infinity if over the limit."""
    balls, least = area.balls, np.full(len(others.roots), np.inf)

    def narrowed(pairs: Ints) -> Ints:
        owner, other, node = pairs
        centre_rad = apart_rad(others.centres[other], balls.centres[node])
        # A single edge may be long, so it is measured itself, and not by its ball.
        leaf = balls.is_leaf(node)
        a, b = balls.starts[node[leaf]], balls.ends[node[leaf]]
        centre_rad[leaf] = distance_to_arcs_rad(others.centres[other[leaf]], a, b)
        np.minimum.at(least, owner, centre_rad)
        other_rad, own_rad = others.radii_rad[other], np.where(leaf, 0, balls.radii_rad[node])
        floor_rad = np.maximum(centre_rad - other_rad - own_rad, 0)
        hopeful = (floor_rad < least[owner]) & (floor_rad <= limit_rad)

        last = hopeful & leaf & others.is_leaf(other)
        c, d = others.starts[other[last]], others.ends[other[last]]
        np.minimum.at(least, owner[last], _between_arcs_rad(a[last[leaf]], b[last[leaf]], c, d))

        split_other = (other_rad > own_rad) & ~others.is_leaf(other)
        halves = []
        for tree, row, chosen in ((others, 1, split_other), (balls, 2, ~split_other)):
            parents = pairs[:, hopeful & ~last & chosen]
            parent, child = tree.children(parents[row])
            halves.append(parents[:, parent])
            halves[-1][row] = child
        return np.concatenate(halves, axis=1)

    _exhaust(
        narrowed, np.stack(np.broadcast_arrays(np.arange(len(least)), others.roots, balls.roots))
    )
    return np.where(least <= limit_rad, least, np.inf)


def _exhaust(narrowed: Callable[[Ints], Ints], pairs: Ints) -> None:
    """Narrow the pairs, which stand in columns, a block at a time until none is left."""
    pending = [pairs]
    while pending:
        pairs = pending.pop()
        if pairs.shape[1] > _BLOCK:
            pending += np.array_split(pairs, 2, axis=1)
        elif pairs.size:
            pending.append(narrowed(pairs))


def _between_arcs_rad(a: Floats, b: Floats, c: Floats, d: Floats) -> Floats:
    ends = distance_to_arcs_rad(
        np.stack([a, b, c, d]), np.stack([c, c, a, a]), np.stack([d, d, b, b])
    )
    return np.where(arcs_meet(a, b, c, d), 0.0, ends.min(axis=0))
