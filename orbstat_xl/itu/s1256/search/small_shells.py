"""The true maxima of many small shells at once, by a breadth-first branch and bound.

A list of satellites at scattered altitudes forms hundreds of shells with a few satellites each. One
by one, their searches would spend nearly all their time on the overhead of calling numpy. Here the
boxes of all the shells share the same arrays.

Each shell starts with one box that holds all its geometries. In each round, every box is bisected,
and the new boxes get upper bounds. A local search from each shell's most promising box improves
that shell's best sum, and the boxes that cannot exceed it are pruned. A shell with no box left is
proved. A shell with too many boxes is given up, and is left to the search in `branch_and_bound`.
"""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from orbstat_xl.geometry.arrays import Bools, Floats, Ints
from orbstat_xl.itu.profiles import Profile
from orbstat_xl.itu.s1256.constellation import Shell
from orbstat_xl.itu.s1256.search import tuning
from orbstat_xl.itu.s1256.search.best import (
    TIE_RATIO,
    SearchOutcome,
    box_priorities,
    prune_threshold,
)
from orbstat_xl.itu.s1256.search.box_splitter import bisect_long_sides
from orbstat_xl.itu.s1256.search.shell_batch import GeometryGrids, ShellBatch
from orbstat_xl.itu.s1256.search.term_bounds import Interval, global_term_bound

_NEIGHBOUR_STEPS = np.array([[0.0], [-1.0], [1.0]])


class _Boxes(NamedTuple):
    """Boxes of one size that belong to various shells."""

    shell_index: Ints
    centres: Floats
    """A row of phase, ΔΩ and I_GSO for each box, in radians."""
    upper_bounds: Floats

    def select(self, is_kept: Bools) -> "_Boxes":
        """Return only the marked boxes."""
        return _Boxes(self.shell_index[is_kept], self.centres[is_kept], self.upper_bounds[is_kept])


def search_small_shells(
    shells: Sequence[Shell], pattern: Profile, max_gso_inclination_rad: float
) -> dict[Shell, SearchOutcome]:
    """Return the best geometry and the upper bound of each shell whose maximum was proved.

    Parameters
    ----------
    shells
        The shells, each with a few satellites.
    pattern
        The antenna gain in dBi, against the off-nadir angle in degrees.
    max_gso_inclination_rad
        The maximum inclination of the test point, in radians.
    """
    shell_count = len(shells)
    batch = ShellBatch(shells, pattern)
    best = _BestOfEachShell(batch, max_gso_inclination_rad)
    shell_bounds = np.array([_bound_of_whole_shell(shell, pattern) for shell in shells])
    boxes = _Boxes(np.arange(shell_count), np.zeros((shell_count, 3)), shell_bounds)
    half_widths_rad = np.array([np.pi, np.pi, max_gso_inclination_rad])
    is_given_up = np.zeros(shell_count, bool)

    for _ in range(tuning.MAX_LEVELS):
        if not boxes.shell_index.size:
            break
        half_widths_rad, offsets = bisect_long_sides(half_widths_rad, weights=np.ones(3))
        angles_rad = (
            boxes.centres[:, axis] + np.outer(offsets[axis], half_widths_rad[axis])
            for axis in range(3)
        )
        children = GeometryGrids(boxes.shell_index, *angles_rad)
        bounds = batch.upper_bounds(children, half_widths_rad)
        bounds = np.minimum(bounds, boxes.upper_bounds[:, None])  # A parent's bound still holds.
        parent, child = np.nonzero(bounds > best.prune_thresholds(boxes.shell_index)[:, None])
        boxes = _Boxes(
            boxes.shell_index[parent], children.geometries(parent, child), bounds[parent, child]
        )

        best.search_from_most_promising(boxes, half_widths_rad)
        boxes = boxes.select(boxes.upper_bounds > best.prune_thresholds(boxes.shell_index))
        box_counts = np.bincount(boxes.shell_index, minlength=shell_count)
        is_given_up |= box_counts > tuning.MAX_BOXES_OF_SMALL_SHELL
        boxes = boxes.select(~is_given_up[boxes.shell_index])
    is_given_up[boxes.shell_index] = True

    best.refine()
    upper_bounds = best.prune_thresholds(np.arange(shell_count)).tolist()
    return {
        shell: SearchOutcome(best.geometries[index], upper_bounds[index])
        for index, shell in enumerate(shells)
        if not is_given_up[index]
    }


def _bound_of_whole_shell(shell: Shell, pattern: Profile) -> float:
    """Return a sum that no geometry of a shell exceeds, which is tight for a single satellite.

    One satellite has its maximum along a whole curve of geometries, which would need a great many
    boxes. For several satellites such a bound is seldom reached, so it is not calculated.
    """
    if shell.count > 1:
        return np.inf
    radius_pieces = 1 if shell.circular else tuning.RADIUS_PIECES_OF_SINGLE_ORBIT
    return global_term_bound(pattern, Interval(*shell.radii_km), radius_pieces)


class _BestOfEachShell:
    """The geometry with the highest sum so far, for each shell of a batch."""

    def __init__(self, batch: ShellBatch, max_gso_inclination_rad: float) -> None:
        self._batch, self._max_gso_inclination_rad = batch, max_gso_inclination_rad
        shell_count = len(batch.satellite_counts)
        self._sums = np.zeros(shell_count)
        self.geometries = np.zeros((shell_count, 3))
        self._steps_rad = np.zeros((shell_count, 3))
        """The steps that the local search had reached when it found each geometry."""

    def prune_thresholds(self, shell_index: Ints) -> Floats:
        """Return, for each of these shells, the sum that a box's bound must exceed to stay."""
        return prune_threshold(self._sums[shell_index])

    def search_from_most_promising(self, boxes: _Boxes, half_widths_rad: Floats) -> None:
        """Make a short local search in each shell, from the centre of its most promising box."""
        if not boxes.shell_index.size:
            return
        centres = GeometryGrids(boxes.shell_index, *boxes.centres.T[:, None])
        priorities = box_priorities(self._batch.sums(centres), boxes.upper_bounds[:, None])
        shell_index, box, _ = _first_maximum_of_each_shell(boxes.shell_index, priorities)
        steps_rad = np.tile(half_widths_rad, (len(box), 1))
        self._local_search(shell_index, boxes.centres[box], steps_rad, tuning.LOCAL_STEPS_PER_ROUND)

    def refine(self) -> None:
        """Continue the local search of every shell from its best geometry, for the last digits."""
        shell_index = np.arange(len(self._sums))
        self._local_search(
            shell_index, self.geometries, self._steps_rad, tuning.MAX_REFINEMENT_STEPS
        )

    def _local_search(
        self, shell_index: Ints, starts: Floats, steps_rad: Floats, max_steps: int
    ) -> None:
        """Make one pattern search in each of these shells, and keep any better geometry found.

        A search moves to the best of its 26 neighbours, or shrinks its steps if none is better.
        `starts` and `steps_rad` have a row of phase, ΔΩ and I_GSO for each shell.
        """
        geometries, limit_rad = starts, self._max_gso_inclination_rad
        for _ in range(max_steps):
            offsets_rad = _NEIGHBOUR_STEPS * steps_rad.T[:, None]
            phase, delta_raan, i_gso = geometries.T[:, None] + offsets_rad
            grids = GeometryGrids(shell_index, phase, delta_raan, i_gso.clip(-limit_rad, limit_rad))
            sums = self._batch.sums(grids)
            _, grid, point = _first_maximum_of_each_shell(shell_index, sums)
            geometries, new_sums = grids.geometries(grid, point), sums[grid, point]
            has_moved = point != 0  # The first point of a grid is its centre.
            steps_rad = steps_rad / np.where(has_moved, 1, tuning.REFINEMENT_SHRINK)[:, None]

            is_better = new_sums > self._sums[shell_index] * TIE_RATIO
            improved = shell_index[is_better]
            self._sums[improved] = new_sums[is_better]
            self.geometries[improved] = geometries[is_better]
            self._steps_rad[improved] = steps_rad[is_better]

            goes_on = steps_rad.max(axis=1) >= tuning.MIN_REFINEMENT_STEP_RAD
            if not goes_on.any():
                break
            shell_index = shell_index[goes_on]
            geometries, steps_rad = geometries[goes_on], steps_rad[goes_on]


def _first_maximum_of_each_shell(shell_index: Ints, values: Floats) -> tuple[Ints, Ints, Ints]:
    """Return each distinct shell, with the row and the column of its highest value.

    `values` has a row for each entry of `shell_index`. Of values that are equal apart from
    rounding, the first is chosen.
    """
    maxima = np.zeros(shell_index.max() + 1)
    np.maximum.at(maxima, shell_index, values.max(axis=1))
    rows, columns = np.nonzero(values * TIE_RATIO >= maxima[shell_index, None])
    shells, first = np.unique(shell_index[rows], return_index=True)
    return shells, rows[first], columns[first]
