"""Minimisation by branch and bound, which splits a box only along the sides that matter.

As in `boxes`, each box is sampled on a small lattice, and the cells whose lower bound is below the
best score become the next boxes. `boxes` splits every side in every round. If the problem hardly
depends on one coordinate, that fills its rounds with near copies of one box, and it can run out of
rounds before it reaches the minimum. Here such a side is left whole.

Samples have one axis for each coordinate, and the boxes along the last axis.
"""

from collections.abc import Callable, Sequence
from typing import NamedTuple

import numpy as np

from orbstat_xl.errors import TooLarge
from orbstat_xl.geometry.arrays import Floats, Ints
from orbstat_xl.geometry.optimize.boxes import Least

POINTS = 5
"""Samples along each side of a box. The bounds need three, and five take half as many rounds."""

_CELLS = POINTS - 1
_SAMPLES_PER_ROUND = 16_000
"""Fewer samples waste time on numpy's overhead, and more no longer fit the processor's cache."""
_SPLIT_RATIO = 0.25
"""A side is split if it varies by this share of the side that varies most: one cell's worth."""
_MIN_VARIATION = 1e-10
"""A box that varies less along every side is dropped: the rest would be rounding errors."""
_MIN_WIDTH = 1e-11
"""A box that is still to be split at this width is dropped: it lies on a discontinuity."""
_MAX_ROUNDS = 3000
"""A search that needs more is refused, after about half a minute. Most need under 100."""
_POLISHED_BOXES = 24
"""Boxes within the tolerance that are followed in each round, so that the place settles too."""
_POLISHING_ROUNDS = 6
"""Polishing ends after this many rounds with no better score. Sides split in turn need several."""


class Assessment(NamedTuple):
    """What the samples of some boxes show. The boxes lie along the last axis."""

    scores: Floats
    """The score at each sample."""
    bounds: Floats
    """A lower bound of the score in each cell between the samples."""
    variation: Floats
    """For each side of a box, how much the problem changes along it. See `variation`."""


class _Boxes(NamedTuple):
    """Boxes along the last axis. `low` and `width` have the coordinates first."""

    row: Ints
    low: Floats
    width: Floats
    bound: Floats
    parent_score: Floats

    def take(self, which: Ints) -> "_Boxes":
        return _Boxes._make(each[..., which] for each in self)


def variation(samples: Floats, dimensions: int) -> Floats:
    """Return the largest step between neighbouring samples, for each side of each box.

    `samples` may hold several smooth quantities on its first axes, in comparable units.
    """
    steps = (np.abs(np.diff(samples, axis=axis)) for axis in range(-1 - dimensions, -1))
    return np.array([each.reshape(-1, samples.shape[-1]).max(axis=0) for each in steps])


def minimize(
    assess: Callable[..., Assessment],
    edges: Sequence[Floats],
    problems: Ints,
    ceilings: Floats,
    tolerance: float,
    tie: float | None = None,
) -> Least:
    """Return the minimum score of each problem, if it is below that problem's ceiling.

    Parameters
    ----------
    assess
        Called with the boxes' rows, and then the samples of each coordinate.
    edges
        For each coordinate, the edges of the first boxes. They are the same for every row.
    problems
        The problem that each row belongs to. A problem's minimum is over all its rows.
    ceilings
        For each problem, the score that a result must be below.
    tolerance
        Every box is followed that could improve the score by more than this.
    tie
        If given, the best boxes are followed further, until the score improves by less than this.
        Scores are rounded to it, so that every processor chooses the same one of equal minima.

    Returns
    -------
    Least
        For each problem: the score (infinite if none is below the ceiling), its row and its place.

    Raises
    ------
    TooLarge
        If the search does not converge. It never returns a score that it has not verified.
    """
    dimensions, step = len(edges), tie or tolerance / 1000
    best, best_row = np.array(ceilings, float), np.full(len(ceilings), -1)
    best_place = np.zeros((dimensions, len(ceilings)))
    fractions = np.linspace(0, 1, POINTS)
    per_round, stalled_rounds = _SAMPLES_PER_ROUND // POINTS**dimensions, 0
    queue = _first_boxes(edges, len(problems))
    for _ in range(_MAX_ROUNDS):
        # Boxes near the best samples go first, since a good score rules out the most others.
        order = np.lexsort((queue.bound, queue.parent_score))
        bound, to_beat = queue.bound[order], best[problems[queue.row[order]]]
        is_needed = bound < to_beat - tolerance
        needed, minor = order[is_needed], order[~is_needed & (bound < to_beat)]
        polished = _POLISHED_BOXES if tie and stalled_rounds < _POLISHING_ROUNDS else 0
        now = queue.take(np.append(needed[:per_round], minor[:polished]))
        if not now.row.size:
            return Least(np.where(best_row < 0, np.inf, best), best_row, best_place)

        coordinates = (
            now.low[side] + now.width[side] * _along_axis(fractions, side, dimensions)
            for side in range(dimensions)
        )
        found = assess(now.row, *coordinates)
        scores = np.rint(found.scores.reshape(-1, len(now.row)) / step) * step
        lowest, problem = scores.min(axis=0), problems[now.row]
        ranked = np.argsort(lowest, kind="stable")
        leaders = ranked[np.unique(problem[ranked], return_index=True)[1]]
        leaders = leaders[lowest[leaders] < best[problem[leaders]]]
        improved = problem[leaders]
        sample = np.unravel_index(scores[:, leaders].argmin(axis=0), (POINTS,) * dimensions)
        best[improved], best_row[improved] = lowest[leaders], now.row[leaders]
        offsets = now.width[:, leaders] * fractions[np.array(sample)]
        best_place[:, improved] = now.low[:, leaders] + offsets
        stalled_rounds = 0 if improved.size else stalled_rounds + 1

        bounds = np.rint(found.bounds / step) * step
        children = _split(now._replace(parent_score=lowest), bounds, found.variation, best[problem])
        waiting = queue.take(needed[per_round:])
        queue = _Boxes._make(map(np.hstack, zip(children, waiting, strict=True)))
    raise TooLarge("The search did not converge: please report this formula to the maintainers.")


def _along_axis(values: Floats | Ints, side: int, dimensions: int) -> Floats:
    """Return the values, shaped to run along one side of a lattice of boxes."""
    shape = [-1 if axis == side else 1 for axis in range(dimensions + 1)]
    return values.astype(float).reshape(shape)


def _first_boxes(edges: Sequence[Floats], rows: int) -> _Boxes:
    row, *index = np.indices((rows, *(len(each) - 1 for each in edges))).reshape(1 + len(edges), -1)
    low = np.array([each[at] for each, at in zip(edges, index, strict=True)])
    width = np.array([np.diff(each)[at] for each, at in zip(edges, index, strict=True)])
    unknown = np.full(len(row), -np.inf)
    return _Boxes(row, low, width, unknown, unknown)


def _split(boxes: _Boxes, bounds: Floats, variations: Floats, best: Floats) -> _Boxes:
    """Return the parts of these boxes whose lower bound is below `best`."""
    is_split = variations > np.maximum(_SPLIT_RATIO * variations.max(axis=0), _MIN_VARIATION)
    for side, split in enumerate(is_split):
        # Along a side that stays whole, the first cell stands for all of them.
        is_first = _along_axis(np.arange(_CELLS), side, len(is_split)) == 0
        merged = np.where(is_first, bounds.min(axis=side, keepdims=True), np.inf)
        bounds = np.where(split, bounds, merged)
    can_split = is_split.any(axis=0) & ~(is_split & (boxes.width < _MIN_WIDTH)).any(axis=0)
    *cell, box = np.nonzero((bounds < best) & can_split)
    width = np.where(is_split, boxes.width / _CELLS, boxes.width)[:, box]
    low = boxes.low[:, box] + width * np.array(cell)
    return _Boxes(boxes.row[box], low, width, bounds[(*cell, box)], boxes.parent_score[box])
