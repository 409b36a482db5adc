"""Global minimisation by branch and bound, which splits a box only along the sides that matter.

Each box is sampled on a small lattice, and the cells whose lower bound is below the best score
become the next boxes. The module `boxes` does the same, but splits every side in every round. If a
problem hardly depends on one coordinate, that fills the rounds with near copies of one box, and
the search can end before it reaches the minimum. Here such a side is left whole.

An array of samples has one axis for each coordinate, and then a last axis for the boxes.
"""

from collections.abc import Callable, Sequence
from typing import NamedTuple

import numpy as np

from orbstat_xl.errors import TooLarge
from orbstat_xl.geometry.arrays import Floats, Ints
from orbstat_xl.geometry.optimize.boxes import Minimum, along_side, first_boxes

POINTS = 5
"""Samples along each side of a box. The bounds need three, and five take half as many rounds."""

_CELLS_PER_SIDE = POINTS - 1
_FRACTIONS = np.linspace(0, 1, POINTS)
_SAMPLES_PER_ROUND = 16_000
"""Fewer samples waste time on numpy's overhead, and more no longer fit the processor's cache."""
_SPLIT_RATIO = 0.25
"""A side is split if it varies by this share of the side that varies most: one cell's worth."""
_MIN_VARIATION = 1e-10
"""A box that varies less along every side is dropped, since only rounding errors remain."""
_MIN_WIDTH = 1e-11
"""A box that is still to be split at this width is dropped, since it lies on a discontinuity."""
_MAX_ROUNDS = 3000
"""A search that needs more is refused, after about half a minute. Most need under 100."""
_POLISHING_BOXES = 24
"""Boxes within the tolerance that are searched in each round, so that the position converges."""
_POLISHING_ROUNDS = 6
"""Polishing ends after this many rounds with no better score. Sides split in turn need several."""
_STEPS_PER_TOLERANCE = 1000
"""With no `resolution`, scores are rounded to this fraction of the tolerance, which is harmless."""


class BoxEvaluation(NamedTuple):
    """The result of sampling some boxes. The boxes lie along the last axis."""

    scores: Floats
    """The score at each sample."""
    bounds: Floats
    """A lower bound of the score in each cell between the samples."""
    variation: Floats
    """For each side of a box, how much the problem changes along it. See `variation`."""


class _Boxes(NamedTuple):
    """Boxes along the last axis. `low` and `width` have the coordinates along the first axis."""

    row: Ints
    low: Floats
    width: Floats
    bound: Floats
    parent_score: Floats

    def take(self, which: Ints) -> "_Boxes":
        """Return the boxes at these indices."""
        return _Boxes._make(field[..., which] for field in self)


def variation(samples: Floats, dimensions: int) -> Floats:
    """Return the largest step between neighbouring samples, for each side of each box.

    `samples` may hold several smooth quantities on its first axes, in comparable units.
    """
    box_count = samples.shape[-1]
    steps_by_side = (np.abs(np.diff(samples, axis=axis)) for axis in range(-1 - dimensions, -1))
    return np.array([steps.reshape(-1, box_count).max(axis=0) for steps in steps_by_side])


def minimize(
    evaluate: Callable[..., BoxEvaluation],
    edges: Sequence[Floats],
    problem_of_row: Ints,
    cutoffs: Floats,
    tolerance: float,
    resolution: float | None = None,
) -> Minimum:
    """Return the minimum score of each problem, found by branch and bound with adaptive splits.

    A problem consists of one or more rows. Each row is a function of the same continuous
    coordinates, and the minimum is over all the problem's rows.

    Parameters
    ----------
    evaluate
        Called with the row of each box, and then the samples of each coordinate.
    edges
        For each coordinate, the edges of the first boxes. They are either one list for all rows,
        or a table with a column for each row.
    problem_of_row
        The index of the problem that each row belongs to.
    cutoffs
        For each problem, the score that a solution must be below. It may be infinite.
    tolerance
        Every box is searched that could improve the score by more than this.
    resolution
        If given, the best boxes are searched further, until the score improves by less than this.
        Scores are rounded to it, so that every processor chooses the same one of equal minima.

    Returns
    -------
    Minimum
        For each problem: the score (infinite if none is below the cutoff), its row and position.

    Raises
    ------
    TooLarge
        If the search does not converge. It never returns a score that it has not verified.
    """
    dimensions = len(edges)
    score_step = resolution or tolerance / _STEPS_PER_TOLERANCE
    boxes_per_round = _SAMPLES_PER_ROUND // POINTS**dimensions
    best_score, best_row = np.array(cutoffs, float), np.full(len(cutoffs), -1)
    best_coordinates = np.zeros((dimensions, len(cutoffs)))
    stalled_rounds = 0

    row, low, width = first_boxes(edges, len(problem_of_row))
    unknown = np.full(len(row), -np.inf)
    queue = _Boxes(row, low, width, bound=unknown, parent_score=unknown)
    for _ in range(_MAX_ROUNDS):
        essential, optional = _prioritize(queue, best_score[problem_of_row[queue.row]], tolerance)
        is_polishing = resolution is not None and stalled_rounds < _POLISHING_ROUNDS
        polishing_count = _POLISHING_BOXES if is_polishing else 0
        batch = queue.take(np.append(essential[:boxes_per_round], optional[:polishing_count]))
        waiting = queue.take(essential[boxes_per_round:])
        if not batch.row.size:
            return Minimum(np.where(best_row < 0, np.inf, best_score), best_row, best_coordinates)

        evaluation = evaluate(batch.row, *_sample_coordinates(batch))
        scores = np.rint(evaluation.scores.reshape(-1, len(batch.row)) / score_step) * score_step
        bounds = np.rint(evaluation.bounds / score_step) * score_step

        # Update the solution of each problem whose best box improves on it.
        min_score, problem = scores.min(axis=0), problem_of_row[batch.row]
        best_first = np.argsort(min_score, kind="stable")
        winners = best_first[np.unique(problem[best_first], return_index=True)[1]]
        winners = winners[min_score[winners] < best_score[problem[winners]]]
        improved = problem[winners]
        best_sample = np.unravel_index(scores[:, winners].argmin(axis=0), (POINTS,) * dimensions)
        offsets = batch.width[:, winners] * _FRACTIONS[np.array(best_sample)]
        best_score[improved], best_row[improved] = min_score[winners], batch.row[winners]
        best_coordinates[:, improved] = batch.low[:, winners] + offsets
        stalled_rounds = 0 if improved.size else stalled_rounds + 1

        parents = batch._replace(parent_score=min_score)
        children = _split(parents, bounds, evaluation.variation, best_score[problem])
        queue = _Boxes._make(map(np.hstack, zip(children, waiting, strict=True)))
    raise TooLarge("The search did not converge: please report this formula to the maintainers.")


def _prioritize(queue: _Boxes, best_score: Floats, tolerance: float) -> tuple[Ints, Ints]:
    """Return the indices of the essential boxes and of the optional boxes, the most urgent first.

    An essential box could improve its problem's `best_score` by more than the tolerance, and an
    optional one by less. Boxes near the best samples go first, since a good score prunes the most.
    """
    order = np.lexsort((queue.bound, queue.parent_score))
    bound, score_to_beat = queue.bound[order], best_score[order]
    is_essential = bound < score_to_beat - tolerance
    return order[is_essential], order[~is_essential & (bound < score_to_beat)]


def _sample_coordinates(boxes: _Boxes) -> list[Floats]:
    """Return the samples of each coordinate in these boxes, each along its own axis."""
    dimensions = len(boxes.low)
    return [
        boxes.low[side] + boxes.width[side] * along_side(_FRACTIONS, side, dimensions)
        for side in range(dimensions)
    ]


def _split(boxes: _Boxes, bounds: Floats, variations: Floats, best_score: Floats) -> _Boxes:
    """Split boxes along the sides that vary most, and return the parts that may beat `best_score`.

    `bounds` holds a lower bound for each cell of each box, and `variations` the change along each
    side of each box.
    """
    dimensions = len(variations)
    is_split = variations > np.maximum(_SPLIT_RATIO * variations.max(axis=0), _MIN_VARIATION)
    for side in range(dimensions):
        # Along a side that stays whole, the first cell stands for all of them.
        is_first_cell = along_side(np.arange(_CELLS_PER_SIDE), side, dimensions) == 0
        merged_bounds = np.where(is_first_cell, bounds.min(axis=side, keepdims=True), np.inf)
        bounds = np.where(is_split[side], bounds, merged_bounds)
    is_too_narrow = (is_split & (boxes.width < _MIN_WIDTH)).any(axis=0)
    can_split = is_split.any(axis=0) & ~is_too_narrow

    *cell, parent = np.nonzero((bounds < best_score) & can_split)
    width = np.where(is_split, boxes.width / _CELLS_PER_SIDE, boxes.width)[:, parent]
    low = boxes.low[:, parent] + width * np.array(cell)
    bound = bounds[(*cell, parent)]
    return _Boxes(boxes.row[parent], low, width, bound, boxes.parent_score[parent])
