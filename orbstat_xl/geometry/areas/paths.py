"""Chains of great-circle arcs, and points spaced along them."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from orbstat_xl.geometry.arrays import Floats, Ints
from orbstat_xl.geometry.sphere import angle_between_rad, towards


def ranks(counts: Ints) -> tuple[Ints, Ints]:
    """For groups of these sizes, laid end to end: each member's group, and its place in it."""
    groups = np.repeat(np.arange(len(counts)), counts)
    return groups, np.arange(len(groups)) - (np.cumsum(counts) - counts)[groups]


class Paths(NamedTuple):
    """Path k runs over `points[first[k] : last[k] + 1]`, which are two unit vectors or more."""

    points: Floats
    first: Ints
    last: Ints

    @classmethod
    def of(cls, points: Floats, counts: Sequence[int] | Ints) -> "Paths":
        """From the points of all paths in a row, and the number in each."""
        ends = np.cumsum(counts)
        return cls(points, ends - counts, ends - 1)

    def edges(self) -> tuple[Floats, Floats, Ints]:
        """The start, the end and the path of each edge."""
        path, rank = ranks(self.last - self.first)
        starts = self.first[path] + rank
        return self.points[starts], self.points[starts + 1], path

    def along_rad(self) -> Floats:
        """The running length at each point."""
        return np.append(0, np.cumsum(angle_between_rad(self.points[:-1], self.points[1:])))

    def lengths_rad(self) -> Floats:
        """The length of each path."""
        along_rad = self.along_rad()
        return along_rad[self.last] - along_rad[self.first]

    def at(self, path: Ints, fraction: Floats) -> tuple[Floats, Ints]:
        """The points at these fractions of the length of these paths, and the edge of each."""
        along_rad, first, last = self.along_rad(), self.first[path], self.last[path]
        wanted_rad = along_rad[first] + fraction * (along_rad[last] - along_rad[first])
        edge = np.clip(np.searchsorted(along_rad, wanted_rad) - 1, first, last - 1)
        return towards(self.points[edge], self.points[edge + 1], wanted_rad - along_rad[edge]), edge

    def shares(self, count: int, least: int) -> Ints:
        """`count` points shared out by length, after `least` to each of the longest paths."""
        lengths = self.lengths_rad() + 1e-12
        shares = np.zeros(len(lengths), np.intp)
        shares[np.argsort(-lengths, kind="stable")[: max(count // (2 * least), 1)]] = least
        if len(lengths) * least <= count:
            shares[:] = least
        weights = np.cumsum(lengths * (shares > 0))
        rest = np.round(weights / weights[-1] * (count - shares.sum())).astype(np.intp)
        return np.asarray(shares + np.diff(rest, prepend=0))
