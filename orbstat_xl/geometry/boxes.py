"""Minimisation over boxes by branch and bound, for many problems at once.

The scores here have steps and narrow peaks (a satellite sets, an antenna's lobe begins), but are
made from quantities that vary smoothly (an angle, a range). So each box is sampled on a small
lattice, `floor` bounds those quantities between the samples, and the cells that could still hold a
better score become the next boxes.

Samples have one axis for each coordinate, and the boxes along the last axis.
"""

import functools
import math
from collections.abc import Callable, Sequence
from typing import NamedTuple

import numpy as np

from orbstat_xl.geometry.arrays import Floats, Ints

_BLOCK = 8000  # samples assessed at once, which then stay in the processor's cache
_FINEST = 1e-11  # the part of a first box at which a search ends in any case
_POLISHED = 16  # boxes that go on once they are within the tolerance


class Effort(NamedTuple):
    """How closely to search."""

    points: int
    """Samples along each side of a box."""
    tolerance: float
    """Every box is followed that could improve the score by more than this, up to `most`."""
    tie: float
    """Scores are rounded to this. The first of equals then wins, whatever the processor."""
    most: int = 300


class Least(NamedTuple):
    """For each problem: the least score (infinite if none), and its row and coordinates."""

    score: Floats
    row: Ints
    place: Floats


def floor(samples: Floats, dimensions: int) -> Floats:
    """A lower bound in each cell of the lattice: its least corner, less the bend nearby.

    That is twice what a kink between two samples can hide, and eight times what a parabola can.
    """
    for axis in range(-1 - dimensions, -1):
        along = samples.swapaxes(0, axis)
        least, rise = np.minimum(along[:-1], along[1:]), along[1:] - along[:-1]
        bend = np.abs(rise[1:] - rise[:-1])
        least[1:-1] -= np.maximum(bend[:-1], bend[1:])
        least[0] -= bend[0]
        least[-1] -= bend[-1]
        samples = least.swapaxes(0, axis)
    return samples


def least(
    assess: Callable[..., tuple[Floats, Floats]],
    edges: Sequence[Floats],
    problems: Ints,
    effort: Effort,
    ceiling: float = np.inf,
) -> Least:
    """The least score of each problem, if it is below `ceiling`.

    Row k belongs to `problems[k]`, which counts up from 0. `edges` cuts each coordinate of each row
    into the first boxes: it is one list for all rows, or has a column for each. `assess(rows,
    *coordinates)` gives the score at each sample, and a lower bound for it in each cell.
    """
    row, low, width = _first_boxes(edges, len(problems))
    fractions, nodes, cells = _lattice(len(edges), effort.points)
    count = problems[-1] + 1
    best = np.full(count, np.rint(ceiling / effort.tie))
    best_row, best_place = np.full(count, -1), np.zeros((len(edges), count))
    for _ in range(math.ceil(math.log(1 / _FINEST, effort.points - 1))):
        scores, bounds = _assess_in_blocks(assess, row, low, width, fractions)
        scores, bounds = np.rint(scores / effort.tie), np.rint(bounds / effort.tie)
        problem, lowest = problems[row], scores.min(axis=0)
        order, rank = _ranked(problem, lowest)
        box = order[(rank == 0) & (lowest < best[problem])[order]]
        better = problem[box]
        best[better], best_row[better] = lowest[box], row[box]
        best_place[:, better] = low[:, box] + width[:, box] * nodes[:, scores[:, box].argmin(0)]

        cell, box = np.nonzero(bounds < best[problem])
        if not width.all():  # a side of no length needs only its first cell
            needed = ((width[:, box] > 0) | (cells[:, cell] == 0)).all(axis=0)
            cell, box = cell[needed], box[needed]
        if not box.size:
            break
        if box.size > _POLISHED:
            bound = bounds[cell, box]
            order, rank = _ranked(problem[box], bound)
            notable = (bound + effort.tolerance / effort.tie < best[problem[box]])[order]
            kept = order[rank < np.where(notable, effort.most, _POLISHED)]
            cell, box = cell[kept], box[kept]
        row, low = row[box], low[:, box] + width[:, box] * cells[:, cell]
        width = width[:, box] / (effort.points - 1)
    return Least(np.where(best_row < 0, np.inf, best * effort.tie), best_row, best_place)


def _first_boxes(edges: Sequence[Floats], rows: int) -> tuple[Ints, Floats, Floats]:
    """Each box's row, and its low corner and its widths with the coordinates first."""
    row, *index = np.indices((rows, *(len(each) - 1 for each in edges))).reshape(1 + len(edges), -1)
    low, high = (
        np.array(
            [
                each[at + step] if each.ndim == 1 else each[at + step, row]
                for each, at in zip(edges, index, strict=True)
            ]
        )
        for step in (0, 1)
    )
    return row, low, high - low


@functools.cache
def _lattice(dimensions: int, points: int) -> tuple[list[Floats], Floats, Floats]:
    """As fractions of a box: its samples along each axis, all of them, and its cells' corners."""
    steps = np.linspace(0, 1, points)
    fractions = [steps.reshape(-1, *[1] * (dimensions - axis)) for axis in range(dimensions)]
    nodes, cells = (
        steps[np.indices((count,) * dimensions).reshape(dimensions, -1)]
        for count in (points, points - 1)
    )
    return [each[(None,) * axis] for axis, each in enumerate(fractions)], nodes, cells


def _assess_in_blocks(
    assess: Callable[..., tuple[Floats, Floats]],
    row: Ints,
    low: Floats,
    width: Floats,
    fractions: list[Floats],
) -> tuple[Floats, Floats]:
    """The scores and the bounds, with a column for each box."""
    size = _BLOCK // fractions[0].size ** len(fractions)
    scores, bounds = [], []
    for start in range(0, len(row), size):
        part = slice(start, start + size)
        coordinates = (low[k, part] + width[k, part] * each for k, each in enumerate(fractions))
        score, bound = assess(row[part], *coordinates)
        scores.append(score.reshape(-1, score.shape[-1]))
        bounds.append(bound.reshape(-1, bound.shape[-1]))
    return np.concatenate(scores, axis=1), np.concatenate(bounds, axis=1)


def _ranked(problem: Ints, values: Floats) -> tuple[Ints, Ints]:
    """The order by problem and then by value, and the rank within its problem of each in turn."""
    order = np.lexsort((values, problem))
    in_order = problem[order]
    return order, np.arange(len(order)) - in_order.searchsorted(in_order)
