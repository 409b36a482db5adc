"""A tree of caps around the edges of an outline, for searches by branch and bound."""

import numpy as np

from orbstat_xl.geometry.areas.paths import ranks
from orbstat_xl.geometry.arrays import Bools, Floats, Ints
from orbstat_xl.geometry.sphere import apart_rad, unit

_BITS = 11  # halvings of the box around all the edges
_ROUNDING_RAD = 1e-7


class Balls:
    """Node k holds edges that lie within `radii_rad[k]` of `centres[k]`, a point on one of them.

    A leaf is the single edge from `starts[k]` to `ends[k]`. The edges of each owner have a tree of
    their own, whose top is in `roots`. A node's children fill the cells of an octree.
    """

    def __init__(self, starts: Floats, ends: Floats, owners: Ints | int = 0) -> None:
        middles = unit(starts + ends)
        keys = (np.asarray(owners, np.int64) << 3 * _BITS) | _cell_numbers(middles)
        order = np.argsort(keys)
        keys, middles = keys[order], middles[order]
        self.starts, self.ends = starts[order], ends[order]
        halves_rad = apart_rad(self.starts, middles) + _ROUNDING_RAD

        firsts = np.arange(len(keys))  # the first leaf under each node of the latest level
        levels, done = [(middles, halves_rad, firsts, np.ones_like(firsts))], 0
        for halvings in range(_BITS + 1):
            opens = np.flatnonzero(np.diff(keys[firsts] >> 3 * halvings, prepend=-1))
            if 3 * len(opens) > len(firsts) and halvings < _BITS:
                continue
            children, done = (done + opens, np.diff(opens, append=len(firsts))), done + len(firsts)
            firsts = firsts[opens]
            sizes = np.diff(firsts, append=len(keys))
            centres = middles[firsts + sizes // 2]
            reach_rad = apart_rad(np.repeat(centres, sizes, axis=0), middles) + halves_rad
            levels.append((centres, np.maximum.reduceat(reach_rad, firsts), *children))
        self.centres, self.radii_rad, self._first, self._count = map(
            np.concatenate, zip(*levels, strict=True)
        )
        self.roots: Ints = done + np.arange(len(firsts))

    def is_leaf(self, nodes: Ints) -> Bools:
        """Whether each node is a single edge."""
        return nodes < len(self.starts)

    def children(self, nodes: Ints) -> tuple[Ints, Ints]:
        """For each child of these nodes: its parent's index among them, and itself.

        A leaf is its own child.
        """
        parent, rank = ranks(self._count[nodes])
        return parent, self._first[nodes][parent] + rank


def _cell_numbers(points: Floats) -> Ints:
    """Morton's order: the bits of the three coordinates in turn, so that near points are near."""
    offsets = points - points.min(axis=0)
    cells = (offsets / (offsets.max() + _ROUNDING_RAD) * 2**_BITS).astype(np.intp)
    spread = sum(
        (np.arange(2**_BITS, dtype=np.int64) >> bit & 1) << 3 * bit for bit in range(_BITS)
    )
    return np.asarray(np.asarray(spread)[cells] @ [1, 2, 4])
