"""Global minimisation by branch and bound over boxes, for many problems at once.

The search space is cut into boxes. In each round, a box is sampled on a small lattice, which
divides it into cells. The best sample so far is the current solution. A cell whose lower bound is
below that solution's score becomes a box of the next round, and every other cell is pruned.

The scores here have steps and narrow peaks, for example where a satellite sets or an antenna's
lobe begins. But they are made from quantities that vary smoothly, such as an angle or a range. So
the caller bounds those quantities with `estimate_lower_bounds`, and derives the score's bound from
them. These bounds are estimates, not proofs.

An array of samples has one axis for each coordinate, and then a last axis for the boxes.
"""

import functools
from collections.abc import Callable, Sequence
from typing import NamedTuple

import numpy as np

from orbstat_xl.geometry.arrays import Bools, Floats, Ints

_SAMPLES_PER_BLOCK = 8000
"""Samples evaluated in one call. More would leave the processor's cache, and fewer cost calls."""

_MAX_ROUNDS = 60
"""The search ends after this many rounds in any case. Most problems need fewer than 15."""

_STALLED_SHRINKAGE = 64
"""Polishing ends when the boxes have become this many times narrower with no better score."""

Evaluate = Callable[..., tuple[Floats, Floats]]
"""Takes the row of each box, and then the samples of each coordinate. Returns the score at each
sample, and a lower bound of the score in each cell between the samples."""


class BoxSearchSettings(NamedTuple):
    """The accuracy of a search, and the amount of work in each round."""

    points: int
    """The number of samples along each side of a box."""
    tolerance: float
    """Every box is searched that could improve the score by more than this."""
    resolution: float
    """Scores are rounded to this step, so that every processor picks the same of equal minima."""
    polishing_boxes: int = 16
    """Boxes that are searched in each round although they promise less than the tolerance.

    This polishing usually brings the score to within `resolution` of the minimum.
    """
    max_boxes: int = 200
    """Boxes of one problem in one round. The others wait, and a better score often prunes them."""


class Minimum(NamedTuple):
    """The solution of each problem. The problems lie along the last axis."""

    score: Floats
    """The minimum score. It is infinite if no score is below the problem's cutoff."""
    row: Ints
    """The row that holds the minimum, or −1 if there is none."""
    coordinates: Floats
    """The position of the minimum, with the coordinates along the first axis."""


class _Boxes(NamedTuple):
    """Boxes along the last axis. `low` and `width` have the coordinates along the first axis."""

    row: Ints
    low: Floats
    width: Floats
    bound: Floats

    def take(self, which: Ints) -> "_Boxes":
        """Return the boxes at these indices."""
        return _Boxes(self.row[which], self.low[:, which], self.width[:, which], self.bound[which])


class _Lattice(NamedTuple):
    """The samples of a box, as fractions of the box's width from its low corner."""

    axes: list[Floats]
    """The samples of each coordinate, shaped to run along that coordinate's axis."""
    nodes: Floats
    """A column for each sample."""
    cell_corners: Floats
    """A column for the low corner of each cell between the samples."""


def estimate_lower_bounds(samples: Floats, dimensions: int) -> Floats:
    """Return an estimated lower bound of a smooth function in each cell of a lattice of samples.

    The lattice occupies the `dimensions` axes before the last one. Along each of them, the bound
    is the smaller of a cell's two ends, minus the larger second difference at those ends. That
    margin is twice what a kink between two samples can hide, and eight times what a parabola can.
    """
    for axis in range(-1 - dimensions, -1):
        along_axis = samples.swapaxes(0, axis)
        bounds = np.minimum(along_axis[:-1], along_axis[1:])
        differences = along_axis[1:] - along_axis[:-1]
        second_differences = np.abs(differences[1:] - differences[:-1])
        bounds[1:-1] -= np.maximum(second_differences[:-1], second_differences[1:])
        bounds[0] -= second_differences[0]
        bounds[-1] -= second_differences[-1]
        samples = bounds.swapaxes(0, axis)
    return samples


def minimize(
    evaluate: Evaluate,
    edges: Sequence[Floats],
    problem_of_row: Ints,
    cutoffs: Floats,
    settings: BoxSearchSettings,
) -> Minimum:
    """Return the minimum score of each problem, found by branch and bound.

    A problem consists of one or more rows. Each row is a function of the same continuous
    coordinates, for example one row for each arc of a border. The minimum is over all its rows.

    Parameters
    ----------
    evaluate
        Gives the scores at the samples of some boxes, and their lower bounds between the samples.
    edges
        For each coordinate, the edges of the first boxes. They are either one list for all rows,
        or a table with a column for each row.
    problem_of_row
        The index of the problem that each row belongs to.
    cutoffs
        For each problem, the score that a solution must be below. It may be infinite.
    settings
        The accuracy, and the amount of work in each round.
    """
    lattice = _lattice(len(edges), settings.points)
    cells_per_side = settings.points - 1
    row, low, width = first_boxes(edges, len(problem_of_row))
    boxes, waiting = _Boxes(row, low, width, np.full(len(row), -np.inf)), None
    has_zero_width = not width.all()

    # All scores and bounds below are whole multiples of the resolution.
    best_score = np.rint(cutoffs / settings.resolution)
    best_row = np.full(len(cutoffs), -1)
    best_coordinates = np.zeros((len(edges), len(cutoffs)))
    round_of_best = np.zeros(len(cutoffs))

    for round_number in range(_MAX_ROUNDS):
        row, low, width, _ = boxes
        problem = problem_of_row[row]
        scores, bounds = _evaluate_in_blocks(evaluate, boxes, lattice, settings.resolution)

        # Update the solution of each problem whose best box improves on it.
        min_score = scores.min(axis=0)
        order, rank = _rank_within_problem(problem, min_score)
        winners = order[(rank == 0) & (min_score < best_score[problem])[order]]
        if winners.size:
            improved = problem[winners]
            best_node = lattice.nodes[:, scores[:, winners].argmin(axis=0)]
            best_score[improved], best_row[improved] = min_score[winners], row[winners]
            best_coordinates[:, improved] = low[:, winners] + width[:, winners] * best_node
            round_of_best[improved] = round_number

        # Prune the cells that cannot improve it. The others become boxes.
        score_to_beat = best_score - settings.tolerance / settings.resolution
        is_polishing = cells_per_side ** (round_number - round_of_best) < _STALLED_SHRINKAGE
        prune_threshold = np.where(is_polishing, best_score, score_to_beat)
        cell, parent = np.nonzero(bounds < prune_threshold[problem])
        if has_zero_width:  # All cells along a side of zero width are equal, so keep the first.
            is_distinct = (width[:, parent] > 0) | (lattice.cell_corners[:, cell] == 0)
            cell, parent = cell[is_distinct.all(axis=0)], parent[is_distinct.all(axis=0)]
        parent_width = width[:, parent]
        cell_low = low[:, parent] + parent_width * lattice.cell_corners[:, cell]
        boxes = _Boxes(row[parent], cell_low, parent_width / cells_per_side, bounds[cell, parent])

        if waiting is not None or parent.size > settings.polishing_boxes:
            boxes, waiting = _select_boxes(boxes, waiting, problem_of_row, score_to_beat, settings)
        if not boxes.row.size:
            break
    score = np.where(best_row < 0, np.inf, best_score * settings.resolution)
    return Minimum(score, best_row, best_coordinates)


def first_boxes(edges: Sequence[Floats], row_count: int) -> tuple[Ints, Floats, Floats]:
    """Return the row, the low corner and the width of every box that a search starts with.

    `edges` cuts each coordinate into intervals: it is one list for all rows, or has a column for
    each row. There is a box for every combination of a row and one interval of each coordinate.
    """
    interval_counts = [len(coordinate_edges) - 1 for coordinate_edges in edges]
    row, *intervals = np.indices((row_count, *interval_counts)).reshape(1 + len(edges), -1)
    low, high = np.empty((2, len(edges), len(row)))
    for side, (side_edges, interval) in enumerate(zip(edges, intervals, strict=True)):
        if side_edges.ndim == 1:
            low[side], high[side] = side_edges[interval], side_edges[interval + 1]
        else:
            low[side], high[side] = side_edges[interval, row], side_edges[interval + 1, row]
    return row, low, high - low


def _select_boxes(
    new: _Boxes,
    waiting: _Boxes | None,
    problem_of_row: Ints,
    score_to_beat: Floats,
    settings: BoxSearchSettings,
) -> tuple[_Boxes, _Boxes | None]:
    """Return the boxes to sample in the next round, and those that wait for a later one.

    A box is essential if its bound is below its problem's `score_to_beat`. Any other new box only
    polishes the solution. New boxes go before waiting ones: going depth first soon finds a good
    score, which prunes the waiting boxes.
    """
    boxes = new if waiting is None else _Boxes._make(map(np.hstack, zip(new, waiting, strict=True)))
    problem = problem_of_row[boxes.row]
    has_waited = np.arange(len(boxes.row)) >= len(new.row)
    is_essential = boxes.bound < score_to_beat[problem]

    order, rank = _rank_within_problem(problem, ~is_essential, has_waited, boxes.bound)
    is_essential, has_waited = is_essential[order], has_waited[order]
    is_polishing = (rank < settings.polishing_boxes) & ~has_waited
    is_next = np.where(is_essential, rank < settings.max_boxes, is_polishing)
    can_be_reached = rank < settings.max_boxes * _MAX_ROUNDS
    later = order[is_essential & ~is_next & can_be_reached]
    return boxes.take(order[is_next]), boxes.take(later) if later.size else None


@functools.cache
def _lattice(dimensions: int, points: int) -> _Lattice:
    """Return the lattice that has `points` evenly spaced samples along each side of a box."""
    fractions = np.linspace(0, 1, points)
    axes = [along_side(fractions, side, dimensions) for side in range(dimensions)]
    nodes = fractions[np.indices((points,) * dimensions).reshape(dimensions, -1)]
    cell_corners = fractions[np.indices((points - 1,) * dimensions).reshape(dimensions, -1)]
    return _Lattice(axes, nodes, cell_corners)


def along_side(values: Floats | Ints, side: int, dimensions: int) -> Floats:
    """Return a 1-D array reshaped so that it runs along one side of a lattice of samples."""
    shape = [-1 if axis == side else 1 for axis in range(dimensions + 1)]
    return values.astype(float).reshape(shape)


def _evaluate_in_blocks(
    evaluate: Evaluate, boxes: _Boxes, lattice: _Lattice, resolution: float
) -> tuple[Floats, Floats]:
    """Return the scores at the samples and the bounds in the cells, with a column for each box.

    Both are in units of `resolution`, and rounded to whole numbers.
    """
    boxes_per_block = _SAMPLES_PER_BLOCK // lattice.nodes.shape[1]
    all_scores, all_bounds = [], []
    for start in range(0, len(boxes.row), boxes_per_block):
        block = slice(start, start + boxes_per_block)
        coordinates = [
            boxes.low[side, block] + boxes.width[side, block] * fractions
            for side, fractions in enumerate(lattice.axes)
        ]
        scores, bounds = evaluate(boxes.row[block], *coordinates)
        all_scores.append(scores.reshape(-1, scores.shape[-1]))
        all_bounds.append(bounds.reshape(-1, bounds.shape[-1]))
    scores, bounds = np.concatenate(all_scores, axis=1), np.concatenate(all_bounds, axis=1)
    return np.rint(scores / resolution), np.rint(bounds / resolution)


def _rank_within_problem(problem: Ints, *keys: Floats | Bools) -> tuple[Ints, Ints]:
    """Sort items by their problem, and then by each key in turn, smallest first.

    Returns the indices that sort the items, and each sorted item's rank within its own problem,
    counted from 0.
    """
    order = np.lexsort((*reversed(keys), problem))
    sorted_problem = problem[order]
    first_of_problem = sorted_problem.searchsorted(sorted_problem)
    return order, np.arange(len(order)) - first_of_problem
