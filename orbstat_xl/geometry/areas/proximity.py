"""The minimum distance to the edges of an area, by branch and bound on trees of bounding caps.

The distance between the centres of two caps is an upper bound on the minimum, because each centre
lies on an edge. That distance less the two radii is a lower bound for all the edges in those caps.
A pair whose lower bound exceeds the best upper bound is dropped. Any other pair is replaced by its
children, until only single edges are left, which are measured exactly.
"""

from collections.abc import Callable

import numpy as np

from orbstat_xl.geometry.areas.area import Area
from orbstat_xl.geometry.areas.cap_tree import BoundingCapTree
from orbstat_xl.geometry.areas.edges import (
    edge_to_edge_rad,
    nearest_point_of_edge,
    point_to_edge_rad,
)
from orbstat_xl.geometry.arrays import Floats, Ints, Values
from orbstat_xl.geometry.sphere import unit_vector_angle_rad

_PAIRS_PER_BLOCK = 30_000
"""The pairs that one step handles. Larger blocks need more memory, and smaller ones more steps."""


def distance_rad(
    points: Floats, area: Area, low_rad: Values = 0.0, high_rad: Values = np.pi
) -> Floats:
    """Return the distance from each unit vector to an area, which is 0 inside the area.

    Only a distance between `low_rad` and `high_rad` is exact. For a smaller one the result is some
    value of at most `low_rad`, and for a larger one it is some value above `high_rad`. Limits that
    are close together make the search much faster.
    """
    shape = points.shape[:-1]
    points = points.reshape(-1, 3)
    low = np.broadcast_to(low_rad, shape).ravel()
    high = np.broadcast_to(high_rad, shape).ravel()
    distances_rad, _ = _nearest_edges(points, area.cap_tree, low, high)
    # A point inside the area has the distance 0. The test is needed only above the lower limit.
    far_from_edges = np.flatnonzero(distances_rad > low)
    distances_rad[far_from_edges[area.contains(points[far_from_edges])]] = 0
    return distances_rad.reshape(shape)


def nearest_on_edges(points: Floats, area: Area) -> Floats:
    """Return, for each unit vector, the nearest point on the edges of an area."""
    no_low_limit, no_high_limit = np.full(len(points), -1.0), np.full(len(points), np.pi)
    _, edge = _nearest_edges(points, area.cap_tree, no_low_limit, no_high_limit)
    return nearest_point_of_edge(points, area.vertices[edge], area.ends[edge])


def min_distances_rad(others: BoundingCapTree, area: Area, limit_rad: float) -> Floats:
    """Return, for each owner in a tree of other edges, its minimum distance to an area's edges.

    An owner is the territory or other object that a group of edges belongs to. A distance above
    `limit_rad` is not calculated, and is returned as infinity.
    """
    tree = area.cap_tree
    minimum_rad = np.full(len(others.roots), np.inf)
    # These are the rows of `pairs` that hold the node of each tree. Row 0 holds the owner.
    other_row, area_row = 1, 2

    def branch(pairs: Ints) -> Ints:
        """Handle columns of an owner, a node of `others` and a node of the area."""
        owner, other_node, area_node = pairs
        is_area_leaf = tree.is_leaf(area_node)
        is_other_leaf = others.is_leaf(other_node)

        # An edge of the area may be long, so the distance is measured to it, and not to its cap.
        upper_bound_rad = unit_vector_angle_rad(others.centres[other_node], tree.centres[area_node])
        edge = area_node[is_area_leaf]
        upper_bound_rad[is_area_leaf] = point_to_edge_rad(
            others.centres[other_node[is_area_leaf]], tree.starts[edge], tree.ends[edge]
        )
        np.minimum.at(minimum_rad, owner, upper_bound_rad)
        other_radius_rad = others.radii_rad[other_node]
        area_radius_rad = np.where(is_area_leaf, 0, tree.radii_rad[area_node])
        lower_bound_rad = np.maximum(upper_bound_rad - other_radius_rad - area_radius_rad, 0)
        can_improve = (lower_bound_rad < minimum_rad[owner]) & (lower_bound_rad <= limit_rad)

        is_two_edges = can_improve & is_area_leaf & is_other_leaf
        edge, other_edge = area_node[is_two_edges], other_node[is_two_edges]
        exact_rad = edge_to_edge_rad(
            tree.starts[edge], tree.ends[edge], others.starts[other_edge], others.ends[other_edge]
        )
        np.minimum.at(minimum_rad, owner[is_two_edges], exact_rad)

        # In each pair that is left, the larger cap is replaced by its children.
        is_left = can_improve & ~is_two_edges
        splits_other = (other_radius_rad > area_radius_rad) & ~is_other_leaf
        with_other_split = _with_children(pairs[:, is_left & splits_other], other_row, others)
        with_area_split = _with_children(pairs[:, is_left & ~splits_other], area_row, tree)
        return np.concatenate([with_other_split, with_area_split], axis=1)

    owners = np.arange(len(others.roots))
    _branch_until_done(branch, np.stack(np.broadcast_arrays(owners, others.roots, tree.roots)))
    return np.where(minimum_rad <= limit_rad, minimum_rad, np.inf)


def _nearest_edges(
    points: Floats, tree: BoundingCapTree, low_rad: Floats, high_rad: Floats
) -> tuple[Floats, Ints]:
    """Return the distance from each point to the nearest edge of a tree, and that edge's index.

    The search for a point ends early once its distance is known to be at most `low_rad`, or above
    `high_rad`. The distance is then only an upper bound, and the index has no meaning.
    """
    upper_bound_rad = np.full(len(points), np.inf)
    to_nearest_edge_rad = np.full(len(points), np.inf)
    nearest_edge = np.zeros(len(points), np.intp)

    def branch(pairs: Ints) -> Ints:
        """Handle columns of the index of a point and a node of the tree."""
        parent, node = tree.children(pairs[1])
        point = pairs[0, parent]
        to_centre_rad = unit_vector_angle_rad(points[point], tree.centres[node])
        np.minimum.at(upper_bound_rad, point, to_centre_rad)
        lower_bound_rad = to_centre_rad - tree.radii_rad[node]
        can_improve = lower_bound_rad <= np.minimum(upper_bound_rad[point], high_rad[point])
        can_improve &= upper_bound_rad[point] > low_rad[point]

        is_leaf = tree.is_leaf(node)
        measured, edge = point[can_improve & is_leaf], node[can_improve & is_leaf]
        to_edge_rad = point_to_edge_rad(points[measured], tree.starts[edge], tree.ends[edge])
        np.minimum.at(to_nearest_edge_rad, measured, to_edge_rad)
        is_nearest = to_edge_rad == to_nearest_edge_rad[measured]
        nearest_edge[measured[is_nearest]] = edge[is_nearest]
        return np.stack([point, node])[:, can_improve & ~is_leaf]

    _branch_until_done(branch, np.stack(np.broadcast_arrays(np.arange(len(points)), tree.roots)))
    return np.minimum(upper_bound_rad, to_nearest_edge_rad), nearest_edge


def _with_children(pairs: Ints, row: int, tree: BoundingCapTree) -> Ints:
    """Return a copy of each column for each child of the node that it has in one row."""
    parent, child = tree.children(pairs[row])
    copies = pairs[:, parent]
    copies[row] = child
    return copies


def _branch_until_done(branch: Callable[[Ints], Ints], pairs: Ints) -> None:
    """Apply a step of branch and bound to blocks of pairs, depth first, until no pair is left.

    Each pair is a column. `branch` takes some pairs, and returns those that replace them.
    """
    pending = [pairs]
    while pending:
        pairs = pending.pop()
        if pairs.shape[1] > _PAIRS_PER_BLOCK:
            pending += np.array_split(pairs, 2, axis=1)
        elif pairs.size:
            pending.append(branch(pairs))
