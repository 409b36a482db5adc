"""A bounding volume hierarchy for edges on the sphere, in which each volume is a spherical cap.

The edges are sorted along a Morton curve (Z-order), so that the edges in any cell of an octree are
neighbours in the list. The tree is built from the leaves up: each level joins the nodes that lie in
one cell of a coarser level of the octree.
"""

from typing import NamedTuple

import numpy as np

from orbstat_xl.geometry.arrays import Bools, Floats, Ints, enumerate_groups
from orbstat_xl.geometry.sphere import unit, unit_vector_angle_rad

_OCTREE_DEPTH = 11
"""How often the box around all edges is halved. For the whole Earth the smallest cells are 6 km
wide, which is about the length of an edge of the shipped boundaries."""
_MIN_MEAN_CHILDREN = 3
"""A level of the octree is skipped if its nodes would have fewer children than this, on average.
Such a level would cost a search one more step, and would exclude few edges."""
_ROUNDING_RAD = 1e-7
"""Each cap is widened by this angle, which is ten times the largest error of a measured angle."""


class _TreeLevel(NamedTuple):
    """The nodes of one level of the tree."""

    centres: Floats
    radii_rad: Floats
    first_child: Ints
    child_count: Ints


class BoundingCapTree:
    """A tree of caps around great-circle edges, with one root for each owner of edges.

    Parameters
    ----------
    starts, ends
        The unit vectors at the two ends of each edge.
    owners
        For each edge, the number of the territory or other object that it belongs to.

    Attributes
    ----------
    starts, ends
        The edges in the tree's order. Edge k is also node k, which is a leaf.
    centres, radii_rad
        For each node, a cap that holds all of its edges. The centre is a point on one of them.
    roots
        The top node of each owner, in the order of the owners' numbers.
    """

    def __init__(self, starts: Floats, ends: Floats, owners: Ints | int = 0) -> None:
        middles = unit(starts + ends)
        # The owner takes the highest bits of the key, so that no node joins edges of two owners.
        keys = (np.asarray(owners, np.int64) << 3 * _OCTREE_DEPTH) | _morton_codes(middles)
        order = np.argsort(keys)
        self.starts, self.ends = starts[order], ends[order]
        half_lengths_rad = unit_vector_angle_rad(self.starts, middles[order]) + _ROUNDING_RAD

        levels = _build_levels(keys[order], middles[order], half_lengths_rad)
        nodes = _TreeLevel(*map(np.concatenate, zip(*levels, strict=True)))
        self.centres, self.radii_rad = nodes.centres, nodes.radii_rad
        self._first_child, self._child_count = nodes.first_child, nodes.child_count
        node_count, root_count = len(self.centres), len(levels[-1].centres)
        self.roots: Ints = np.arange(node_count - root_count, node_count)

    def is_leaf(self, nodes: Ints) -> Bools:
        """Return whether each node is a single edge."""
        return nodes < len(self.starts)

    def children(self, nodes: Ints) -> tuple[Ints, Ints]:
        """Return, for every child of some nodes, its parent's index in `nodes`, and the child.

        A leaf counts as its own only child.
        """
        parent, position = enumerate_groups(self._child_count[nodes])
        return parent, self._first_child[nodes][parent] + position


def _build_levels(keys: Ints, middles: Floats, half_lengths_rad: Floats) -> list[_TreeLevel]:
    """Return the levels of a tree from the leaves to the roots, for edges sorted by their keys.

    The nodes are numbered through all levels in that order.
    """
    first_leaf = np.arange(len(keys))  # under each node of the level that was built last
    levels = [_TreeLevel(middles, half_lengths_rad, first_leaf, np.ones_like(first_leaf))]
    level_start = 0  # the number of the first node of that level
    for coarseness in range(_OCTREE_DEPTH + 1):
        # Dropping three bits of a key gives the cell of the next coarser level of the octree.
        # `first_in_cell` indexes the first node in each such cell.
        cells = keys[first_leaf] >> 3 * coarseness
        first_in_cell = np.flatnonzero(np.diff(cells, prepend=-1))
        has_few_children = _MIN_MEAN_CHILDREN * len(first_in_cell) > len(first_leaf)
        if has_few_children and coarseness < _OCTREE_DEPTH:
            continue
        first_child = level_start + first_in_cell
        child_count = np.diff(first_in_cell, append=len(first_leaf))
        level_start += len(first_leaf)

        first_leaf = first_leaf[first_in_cell]
        leaf_count = np.diff(first_leaf, append=len(keys))
        centres = middles[first_leaf + leaf_count // 2]
        to_middles_rad = unit_vector_angle_rad(np.repeat(centres, leaf_count, axis=0), middles)
        radii_rad = np.maximum.reduceat(to_middles_rad + half_lengths_rad, first_leaf)
        levels.append(_TreeLevel(centres, radii_rad, first_child, child_count))
    return levels


def _morton_codes(points: Floats) -> Ints:
    """Return each point's place on a Morton curve through the cube around all the points.

    The code interleaves the bits of the x, y and z indices of the point's cell in the octree.
    """
    cells_per_side = 2**_OCTREE_DEPTH
    offsets = points - points.min(axis=0)
    cell_indices = (offsets / (offsets.max() + _ROUNDING_RAD) * cells_per_side).astype(np.intp)
    # This table gives any index with two zero bits inserted after each of its bits.
    all_indices = np.arange(cells_per_side, dtype=np.int64)
    spaced_bits = sum((all_indices >> bit & 1) << 3 * bit for bit in range(_OCTREE_DEPTH))
    return np.asarray(np.asarray(spaced_bits)[cell_indices] @ [1, 2, 4])
