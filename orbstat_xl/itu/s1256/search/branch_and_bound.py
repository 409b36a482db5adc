"""The true maximum of a shell's sum, by branch and bound, with a proved upper bound.

The sum jumps where a satellite sets behind the Earth, and its maxima lie on those edges, so a
gradient does not lead to them. Instead, a scan divides all geometries into boxes, and gives each an
upper bound. A box whose bound does not exceed the best sum found is pruned. The others wait in a
queue to be bisected. Every geometry lies in a pruned box or a waiting one, so whenever the search
stops, the highest of their bounds is an upper bound on the true maximum.

The boxes are taken as in a beam search with a growing beam. Each pass goes from the largest boxes
to the smallest, and splits some of each size. The size that holds the highest bound splits its
highest boxes, which lowers the upper bound. The other sizes split the boxes that are most likely to
hold a better sum. The passes end when no box waits, or when the budget is spent. A pattern search
then refines the best geometry.
"""

import itertools
from typing import NamedTuple

import numpy as np

from orbstat_xl.geometry.arrays import Floats
from orbstat_xl.itu.profiles import Profile
from orbstat_xl.itu.s1256.constellation import Shell
from orbstat_xl.itu.s1256.evaluation import I_GSO, PHASE
from orbstat_xl.itu.s1256.search import tuning
from orbstat_xl.itu.s1256.search.best import (
    BestGeometry,
    SearchOutcome,
    box_priorities,
    first_maximum_index,
    prune_threshold,
)
from orbstat_xl.itu.s1256.search.box_queue import BoxQueue
from orbstat_xl.itu.s1256.search.box_splitter import BoxSplitter, ChildBoxes
from orbstat_xl.itu.s1256.search.cost import COST_PER_FORMULA_TERM, COST_PER_GEOMETRY
from orbstat_xl.itu.s1256.search.rings import Symmetries, idealize_as_rings
from orbstat_xl.itu.s1256.search.scan import RingScan
from orbstat_xl.itu.s1256.search.term_bounds import Interval, global_term_bound

_NEIGHBOURS = np.array([*itertools.product((0, -1, 1), repeat=3)])
"""The steps from a point to itself and to its 26 neighbours on a cubic grid."""


class _BoxLevel(NamedTuple):
    """The waiting boxes of one size, and the means to split them."""

    queue: BoxQueue
    symmetries: Symmetries
    """Each box is replaced by these copies before it is split. That is needed only at the level
    where the real shell replaces the rings."""
    splitter: BoxSplitter


class ShellSearch:
    """The search of one shell. It holds the best geometry, and the boxes that could beat it.

    Parameters
    ----------
    shell
        The satellites.
    pattern
        Their antenna gain in dBi, against the off-nadir angle in degrees.
    max_gso_inclination_rad
        The maximum inclination of the test point, in radians.
    budget
        The approximate limit on the cost of the search.
    """

    def __init__(
        self, shell: Shell, pattern: Profile, max_gso_inclination_rad: float, budget: float
    ) -> None:
        self._shell, self._pattern, self._budget = shell, pattern, budget
        self._max_gso_inclination_rad = max_gso_inclination_rad
        self._rings, self._ring_symmetries = idealize_as_rings(shell)
        self._global_term_bound = global_term_bound(pattern, Interval(*shell.radii_km))
        # A queue holds about as many boxes as the first stage can make.
        box_count = budget * tuning.FIRST_STAGE_FRACTION / (COST_PER_GEOMETRY + shell.count)
        self._queue_capacity = 1 + int(min(box_count, tuning.MAX_QUEUE_CAPACITY))

        self._levels: list[_BoxLevel] = []
        self._pass_cost = tuning.FIRST_PASS_COST
        self._best = BestGeometry(shell, pattern)
        self._best_half_widths_rad = np.ones(3)
        """The half-widths of the box in which the best geometry was found."""
        self._earlier_upper_bound = np.inf
        """The upper bound that had been proved before the latest scan."""

    def run(self) -> SearchOutcome:
        """Search in a cheap first stage and, if its gap is too wide, in a costly second stage."""
        budget = self._budget
        first_step_rad = (
            tuning.FIRST_SCAN_STEP_RAD / self._shell.count**tuning.FIRST_SCAN_STEP_EXPONENT
        )
        first_scan = self._plan_scan(first_step_rad)
        self._start_from(first_scan)
        self._run_passes(budget * tuning.FIRST_STAGE_FRACTION)

        if not self._gap_is_within(tuning.EARLY_STOP_GAP_DB):
            finest_scan = self._plan_scan(min_step_rad=0)
            gain = first_scan.half_widths_rad.max() / finest_scan.half_widths_rad.max()
            if self._is_limited_by_scan() and gain > tuning.MIN_RESCAN_GAIN:
                self._start_from(finest_scan)  # A box costs far less in a scan than in a split.
                budget *= tuning.FRACTION_LEFT_AFTER_RESCAN
            self._run_passes(budget * tuning.SECOND_STAGE_FRACTION)

        self._refine_best(budget * tuning.REFINEMENT_FRACTION)
        return SearchOutcome(self._best.geometry, self._upper_bound)

    @property
    def _prune_threshold(self) -> float:
        """A box is pruned unless its upper bound exceeds this sum, which is just above the best."""
        return float(prune_threshold(self._best.sum))

    @property
    def _upper_bound(self) -> float:
        """A sum that no geometry exceeds, in 1/km²."""
        of_waiting_boxes = max((level.queue.upper_bound for level in self._levels), default=np.inf)
        return max(self._prune_threshold, min(of_waiting_boxes, self._earlier_upper_bound))

    def _gap_is_within(self, gap_db: float) -> bool:
        """Return whether the upper bound is at most `gap_db` above the best sum."""
        return bool(self._upper_bound <= self._best.sum * 10 ** (gap_db / 10))

    def _is_limited_by_scan(self) -> bool:
        """Return whether the scan's own boxes set the upper bound, and are too many to split."""
        queue, _, splitter = self._levels[0]
        affordable_count = splitter.affordable_count(self._budget * tuning.FIRST_STAGE_FRACTION)
        has_overflowed = queue.highest_dropped > self._prune_threshold
        has_too_many = has_overflowed or queue.count > affordable_count
        return has_too_many and queue.upper_bound >= self._upper_bound

    def _plan_scan(self, min_step_rad: float) -> RingScan:
        """Return the finest scan that the budget allows, with boxes of at least `min_step_rad`."""
        budget = self._budget * tuning.SCAN_FRACTION
        return RingScan(self._rings, self._max_gso_inclination_rad, budget, min_step_rad)

    def _start_from(self, scan: RingScan) -> None:
        """Replace all the waiting boxes with those of a scan. The best and the bound are kept."""
        self._earlier_upper_bound = self._upper_bound
        self._levels = []
        queue = self._add_level(self._rings, scan.half_widths_rad)
        phase_step_rad = 2 * scan.half_widths_rad[PHASE]
        for first_centres, bounds in scan.upper_bounds(self._pattern):
            kept = queue.admit(bounds.ravel(), self._prune_threshold)
            point_index, phase_index = np.divmod(kept, bounds.shape[1])
            centres = first_centres.take(point_index, axis=0)
            centres[:, PHASE] += phase_step_rad * phase_index
            kept_bounds = bounds.take(kept).astype(float)
            queue.add(centres, kept_bounds, priorities=kept_bounds)  # A scan gives only bounds.

    def _run_passes(self, budget: float) -> None:
        """Make ever larger passes, until the target gap is met or the budget is nearly spent."""
        remaining = budget
        while remaining > budget * tuning.MIN_FRACTION_FOR_PASS:
            if self._gap_is_within(tuning.TARGET_GAP_DB):
                break
            spent = self._run_pass(
                leading_budget=min(self._pass_cost, remaining * tuning.LEADING_LEVEL_FRACTION),
                other_budget=min(self._pass_cost, budget * tuning.OTHER_LEVEL_FRACTION),
            )
            if not spent and self._pass_cost > remaining:  # A larger pass could do no more.
                break
            remaining -= spent
            self._pass_cost *= tuning.PASS_GROWTH

    def _run_pass(self, leading_budget: float, other_budget: float) -> float:
        """Split some boxes of each size, from the largest to the smallest, and return the cost.

        The size that holds the highest upper bound may spend `leading_budget`. Each other size may
        spend `other_budget`.
        """
        spent = 0.0
        # The list of levels grows during the loop, as smaller boxes are made.
        for depth, level in enumerate(itertools.islice(self._levels, tuning.MAX_LEVELS)):
            queue, symmetries, splitter = level
            highest_bound = max(other.queue.highest_queued for other in self._levels)
            is_leading = queue.highest_queued >= highest_bound
            budget = leading_budget if is_leading else other_budget
            count = int(splitter.affordable_count(budget) / symmetries.copy_count)
            centres = queue.pop(count, self._prune_threshold, by_priority=not is_leading)
            if not centres.size:
                continue
            centres = symmetries.copies_of(centres)
            # Boxes with the same phase share a solution of Kepler's equation if they are adjacent.
            by_phase = np.argsort(centres[:, PHASE], kind="stable")
            children = splitter.split(centres.take(by_phase, axis=0), self._prune_threshold)
            self._take_in(children, parent_depth=depth)
            spent += children.cost
        return spent

    def _take_in(self, children: ChildBoxes, parent_depth: int) -> None:
        """Evaluate the most promising centre of some new boxes, and queue the unpruned boxes."""
        if not children.upper_bounds.size:
            return
        splitter = self._levels[parent_depth].splitter
        most_promising = children.centres[[first_maximum_index(children.estimates)]]
        if self._best.update_best(most_promising):
            self._best_half_widths_rad = splitter.child_half_widths_rad
        if parent_depth + 1 == len(self._levels):
            self._add_level(splitter.shell, splitter.child_half_widths_rad)

        kept = np.flatnonzero(children.upper_bounds > self._prune_threshold)
        bounds = children.upper_bounds[kept]
        priorities = box_priorities(children.estimates[kept], bounds)
        queue = self._levels[parent_depth + 1].queue
        queue.add(children.centres.take(kept, axis=0), bounds, priorities)

    def _add_level(self, model: Shell, half_widths_rad: Floats) -> BoxQueue:
        """Add a level for boxes of a new size, and return its empty queue.

        `model` is the rings or the real shell, whichever gave these boxes their bounds. Once the
        boxes are as small as the rings' position error, they are split with the real shell.
        """
        error_rad = model.position_error.total_rad
        error_dominates = half_widths_rad.max() < tuning.REAL_SHELL_BOX_RATIO * error_rad
        max_copy_count = 2 + self._queue_capacity * tuning.MAX_COPIES_FRACTION
        symmetries = Symmetries()
        if error_dominates and self._ring_symmetries.copy_count <= max_copy_count:
            model, symmetries = self._shell, self._ring_symmetries
        splitter = BoxSplitter(model, self._pattern, self._global_term_bound, half_widths_rad)
        queue = BoxQueue(self._queue_capacity)
        self._levels.append(_BoxLevel(queue, symmetries, splitter))
        return queue

    def _refine_best(self, budget: float) -> None:
        """Improve the best geometry by a pattern search, whose step shrinks when it fails.

        This finds the last digits, and reaches the limit of I_GSO, where no box has its centre.
        """
        cost_per_step = len(_NEIGHBOURS) * self._shell.count * COST_PER_FORMULA_TERM
        limit_rad = self._max_gso_inclination_rad
        step = tuning.FIRST_REFINEMENT_STEP
        for _ in range(int(min(budget / cost_per_step, tuning.MAX_REFINEMENT_STEPS))):
            candidates = self._best.geometry + _NEIGHBOURS * step * self._best_half_widths_rad
            candidates[:, I_GSO] = candidates[:, I_GSO].clip(-limit_rad, limit_rad)
            if not self._best.update_best(candidates):
                step /= tuning.REFINEMENT_SHRINK
            if step * self._best_half_widths_rad.max() < tuning.MIN_REFINEMENT_STEP_RAD:
                break
