"""The branching step: boxes are bisected, and each new box gets an upper bound on its sum.

Within a box, Taylor's theorem limits how far each satellite's cos γ and radius can change. The
upper bound of the box is the sum of the highest terms that the satellites have within those limits.
"""

import itertools
from typing import NamedTuple

import numpy as np

from orbstat_xl.geometry.arrays import Floats, Values
from orbstat_xl.geometry.parallel import map_in_threads
from orbstat_xl.itu.profiles import Profile
from orbstat_xl.itu.s1256 import evaluation
from orbstat_xl.itu.s1256.constellation import Shell
from orbstat_xl.itu.s1256.evaluation import PHASE, TERMS_PER_BLOCK
from orbstat_xl.itu.s1256.search.cost import (
    COST_PER_ELLIPTICAL_TERM,
    COST_PER_FORMULA_TERM,
    COST_PER_GEOMETRY,
)
from orbstat_xl.itu.s1256.search.motion import cos_gamma_remainder
from orbstat_xl.itu.s1256.search.term_bounds import Interval
from orbstat_xl.itu.s1256.search.term_table import TaylorExpansion, TermFormula, TermTable

_LONG_SIDE_FRACTION = 0.6
"""Only sides longer than this fraction of the longest are bisected. Any value a little over 0.5
makes the boxes tend to cubes, which have the tightest bounds for their volume."""

_BINS_PER_HALF_WIDTH = np.pi
"""The resolution of a table of terms. More bins give tighter bounds, and take longer to fill. It is
irrational so that no centre lies on the edge of a bin, where rounding would choose the bin."""

_TERMS_PER_TASK = 32 * TERMS_PER_BLOCK
"""A split is shared among threads in tasks of this size. One takes some milliseconds, which is far
longer than starting a thread."""


def bisect_long_sides(half_widths_rad: Floats, weights: Floats) -> tuple[Floats, list[list[float]]]:
    """Return the half-widths of a box's children, and their offsets along each of the three axes.

    A side is long if its half-width, times its weight, is near the largest. The offsets are in
    half-widths of a child: −1 and 1 along a side that is bisected, and 0 along any other.
    """
    lengths = half_widths_rad * weights
    is_bisected = lengths > _LONG_SIDE_FRACTION * lengths.max()
    offsets = [[-1.0, 1.0] if bisected else [0.0] for bisected in is_bisected]
    return half_widths_rad / np.where(is_bisected, 2, 1), offsets


class ChildBoxes(NamedTuple):
    """The boxes that result from splitting some parent boxes, without those that were pruned."""

    centres: Floats
    """A row of phase, ΔΩ and I_GSO for each box, in radians."""
    estimates: Floats
    """The approximate sum at each centre, in 1/km²."""
    upper_bounds: Floats
    """A sum that no geometry in the box exceeds, in 1/km²."""
    cost: float
    """The cost of making all the boxes, including the pruned ones."""


class BoxSplitter:
    """Bisects boxes of one size, and calculates an upper bound on the sum in each new box.

    Parameters
    ----------
    shell
        The satellites. The bounds also hold for any shell within this one's position error.
    pattern
        Their antenna gain in dBi, against the off-nadir angle in degrees.
    global_bound
        A value that no term exceeds at any geometry, in 1/km².
    half_widths_rad
        The half-widths of the parent boxes in phase, ΔΩ and I_GSO, in radians.
    """

    def __init__(
        self, shell: Shell, pattern: Profile, global_bound: float, half_widths_rad: Floats
    ) -> None:
        self.shell = shell
        self._parent_half_widths_rad = half_widths_rad
        self._formula = TermFormula(shell, pattern, global_bound, half_widths_rad[PHASE])

        min_radius_km, _ = shell.radii_km
        perigee_rate = float(self._max_angular_rate(min_radius_km))
        # A step in phase moves a satellite farther near its perigee, but not along the whole orbit.
        # The square root of the rate at the perigee is a compromise.
        weights = np.array([perigee_rate**0.5, 1, 1])
        self.child_half_widths_rad, signs = bisect_long_sides(half_widths_rad, weights)
        self._child_offsets_rad = (
            np.array([*itertools.product(*signs)]) * self.child_half_widths_rad
        )
        """For each child, the step from the parent's centre to its own along each axis."""
        self._child_count = len(self._child_offsets_rad)
        self._taylor_factors = np.ones((self._child_count, 4))
        self._taylor_factors[:, 1:] = self._child_offsets_rad

        error = shell.position_error
        max_move_rad = self.child_half_widths_rad @ (perigee_rate, 1, 1) + error.along_track_rad
        self._table = TermTable(
            self._formula,
            resolution_rad=self.child_half_widths_rad.max() / _BINS_PER_HALF_WIDTH,
            max_cos_change=float(max_move_rad + self._cos_gamma_margin(perigee_rate)),
            has_radius_rows=not error.radial_km,
        )

    def affordable_count(self, budget: float) -> float:
        """Return how many parent boxes can be split at a cost of at most `budget`."""
        with_table = (budget - self._table.cost_to_fill) / self._cost_per_parent(0)
        with_formula = budget / self._cost_per_parent(COST_PER_FORMULA_TERM)
        return max(with_table, with_formula)

    def split(self, parent_centres: Floats, prune_threshold: float = -np.inf) -> ChildBoxes:
        """Split the boxes that have these centres, and return the new boxes with their bounds.

        A new box is left out unless its upper bound exceeds `prune_threshold`, in 1/km².
        """
        table_cost = len(parent_centres) * self._cost_per_parent(0) + self._table.cost_to_fill
        formula_cost = len(parent_centres) * self._cost_per_parent(COST_PER_FORMULA_TERM)
        terms = self._table if table_cost < formula_cost else self._formula

        term_count = len(parent_centres) * self._child_count * self.shell.count
        task_count = min(1 + term_count // _TERMS_PER_TASK, len(parent_centres))
        tasks = map_in_threads(
            lambda centres: self._split_in_blocks(centres, terms, prune_threshold),
            np.array_split(parent_centres, task_count),
        )
        blocks = itertools.chain.from_iterable(tasks)
        centres, estimates, upper_bounds = map(np.concatenate, zip(*blocks, strict=True))
        return ChildBoxes(centres, estimates, upper_bounds, cost=min(table_cost, formula_cost))

    def _split_in_blocks(
        self, parent_centres: Floats, terms: TermFormula | TermTable, prune_threshold: float
    ) -> list[tuple[Floats, Floats, Floats]]:
        """Split some boxes, a block at a time, and keep the children above `prune_threshold`.

        `parent_centres` has a row for each box: the phase, ΔΩ and I_GSO in radians. `terms` gives
        each satellite's G(φ)/d² of equation 12, from the formula or from a table. For each block,
        the result holds the centres of the kept children, the approximate sums of those terms
        there, and upper bounds on the sums within the children, in 1/km².
        """
        # Each term of a parent has four layers. Elliptical orbits get larger blocks, so that more
        # boxes share each solution of Kepler's equation.
        block_divisor = 4 if self.shell.circular else 2
        blocks = evaluation.radius_and_cos_gamma_with_slopes(
            self.shell, parent_centres, TERMS_PER_BLOCK // block_divisor
        )
        results, first_parent = [], 0
        for radius_km, cos_gamma_and_slopes in blocks:
            expansion = self._expand(radius_km, cos_gamma_and_slopes)
            child, parent, estimates, bounds = terms.unpruned_children(expansion, prune_threshold)
            centres = parent_centres.take(first_parent + parent, axis=0)
            centres += self._child_offsets_rad.take(child, axis=0)
            results.append((centres, estimates, bounds))
            first_parent += len(expansion.max_cos_change)
        return results

    def _expand(self, radius_km: Floats, cos_gamma_and_slopes: Floats) -> TaylorExpansion:
        """Return the Taylor expansion of cos γ in the children of some parent boxes.

        γ is the angle at the Earth's centre between a satellite and the test point. The arguments
        have a value for each parent's centre and each satellite. `cos_gamma_and_slopes` has four
        such layers: cos γ, and its derivatives with respect to the satellite's angle along its
        orbit, ΔΩ and I_GSO.
        """
        slopes = cos_gamma_and_slopes[1:]
        angular_rate = self._max_angular_rate(radius_km)
        if not self.shell.circular:
            slopes[PHASE] *= angular_rate
        # Only rings have an along-track error. They are circular, so it counts as a phase.
        moves_rad = self.child_half_widths_rad.copy()
        moves_rad[PHASE] += self.shell.position_error.along_track_rad
        max_cos_change = (moves_rad @ np.abs(slopes).reshape(3, -1)).reshape(slopes.shape[1:])
        max_cos_change += self._cos_gamma_margin(angular_rate)
        return TaylorExpansion(
            radius_km, cos_gamma_and_slopes, self._taylor_factors, max_cos_change
        )

    def _max_angular_rate(self, radius_at_centre_km: Values) -> Values:
        """Return the most that the true anomaly grows for each radian of phase within a box."""
        if self.shell.circular:
            return 1.0
        at_centre_km = Interval(radius_at_centre_km, radius_at_centre_km)
        min_radius_km = self._formula.radius_range_km(at_centre_km).low
        return self._formula.limits.max_angular_rate(min_radius_km)

    def _cos_gamma_margin(self, angular_rate: Values) -> Values:
        """Return the most that cos γ can change within a parent box beyond what its slopes give.

        That is Taylor's remainder, plus the shell's cross-track error.
        """
        error = self.shell.position_error
        phase_rad, delta_raan_rad, i_gso_rad = self._parent_half_widths_rad.tolist()
        other_rotations_rad = error.along_track_rad + delta_raan_rad + i_gso_rad
        total_rotation_rad: Values = angular_rate * phase_rad + other_rotations_rad
        return cos_gamma_remainder(total_rotation_rad) + error.cross_track_rad

    def _cost_per_parent(self, extra_cost_per_term: float) -> float:
        """Return the cost of splitting one box, if a term costs this much more than a look-up."""
        look_up_cost = 1 if self.shell.circular else COST_PER_ELLIPTICAL_TERM
        cost_per_child = COST_PER_GEOMETRY + self.shell.count * (extra_cost_per_term + look_up_cost)
        return self._child_count * cost_per_child
