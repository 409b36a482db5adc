"""Chains of great-circle edges, and points spaced along them."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from orbstat_xl.geometry.arrays import Floats, Ints, enumerate_groups
from orbstat_xl.geometry.sphere import angle_between_rad, towards

_MIN_LENGTH_RAD = 1e-12
"""This is added to the length of every path, so that the total is never zero."""


class Paths(NamedTuple):
    """Several chains of great-circle edges, stored in one array of unit vectors.

    Path k runs from `points[first[k]]` to `points[last[k]]`, and has at least two points.
    """

    points: Floats
    first: Ints
    last: Ints

    @classmethod
    def from_counts(cls, points: Floats, counts: Sequence[int] | Ints) -> "Paths":
        """Build paths from the points of one path after another, and the number in each path."""
        stops = np.cumsum(counts)
        return cls(points, stops - counts, stops - 1)

    @property
    def first_points(self) -> Floats:
        """The point at which each path begins."""
        return self.points[self.first]

    def edges(self) -> tuple[Floats, Floats, Ints]:
        """Return the start point, the end point and the index of the path, for every edge."""
        # For each edge: the index of its path, and its number along that path.
        path, position = enumerate_groups(self.last - self.first)
        start = self.first[path] + position
        return self.points[start], self.points[start + 1], path

    def lengths_rad(self) -> Floats:
        """Return the length of each path."""
        running_rad = self._running_length_rad()
        return running_rad[self.last] - running_rad[self.first]

    def interpolate(self, path: Ints, fraction: Floats) -> tuple[Floats, Ints]:
        """Return the point at each `fraction` of the length of the path with the index `path`.

        The second result is the index, in `points`, of the start of the edge that holds the point.
        """
        running_rad = self._running_length_rad()
        first, last = self.first[path], self.last[path]
        wanted_rad = running_rad[first] + fraction * (running_rad[last] - running_rad[first])
        edge = np.clip(np.searchsorted(running_rad, wanted_rad) - 1, first, last - 1)
        along_edge_rad = wanted_rad - running_rad[edge]
        return towards(self.points[edge], self.points[edge + 1], along_edge_rad), edge

    def allocate_points(self, total: int, minimum: int) -> Ints:
        """Return how many of `total` points each path gets.

        Each path gets `minimum` points, and the rest are divided in proportion to length. If there
        are too few for that, only the longest paths get any, and their minimums use half the total.
        """
        lengths_rad = self.lengths_rad() + _MIN_LENGTH_RAD
        path_count = len(lengths_rad)
        has_enough = path_count * minimum <= total
        served_count = path_count if has_enough else max(total // (2 * minimum), 1)
        longest_first = np.argsort(-lengths_rad, kind="stable")
        counts = np.zeros(path_count, np.intp)
        counts[longest_first[:served_count]] = minimum

        # Rounding a running total, and not each count, keeps the sum exact.
        running_rad = np.cumsum(lengths_rad * (counts > 0))
        running_extra = np.round(running_rad / running_rad[-1] * (total - counts.sum()))
        return np.asarray(counts + np.diff(running_extra.astype(np.intp), prepend=0))

    def _running_length_rad(self) -> Floats:
        """Return the length from the very first point to each point, as if all were one path."""
        return np.append(0, np.cumsum(angle_between_rad(self.points[:-1], self.points[1:])))
