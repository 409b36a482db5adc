"""Minimisation over boxes by branch and bound, for many problems at once.

The scores here have steps and narrow peaks (a satellite sets, an antenna's lobe begins), but are
made from quantities that vary smoothly (an angle, a range). So each box is sampled on a small
lattice, `floor` bounds those quantities between the samples, and the cells that could still hold a
better score become the next boxes.

Samples have one axis for each coordinate, and the boxes along the last axis.
"""

import functools
from collections.abc import Callable, Sequence
from typing import NamedTuple

import numpy as np

from orbstat_xl.geometry.arrays import Bools, Floats, Ints

_BLOCK = 8000  # samples assessed at once, which then stay in the processor's cache
_ROUNDS = 60  # a search ends then in any case
_STALLED = 64  # polishing ends once the boxes have shrunk so many times with no better score


class Effort(NamedTuple):
    """How closely to search."""

    points: int
    """Samples along each side of a box."""
    tolerance: float
    """Every box is followed that could improve the score by more than this."""
    tie: float
    """Scores are rounded to this. The first of equals then wins, whatever the processor."""
    polished: int = 16
    """So many of the other boxes are followed too, which usually leaves no more than a tie."""
    most: int = 200
    """Boxes in one round, for each problem. The rest wait, and a better score often ends them."""


class Least(NamedTuple):
    """For each problem: the least score (infinite if none), and its row and coordinates."""

    score: Floats
    row: Ints
    place: Floats


class _Boxes(NamedTuple):
    """Along the last axis. The low corner and the width have the coordinates first."""

    row: Ints
    low: Floats
    width: Floats
    bound: Floats

    def take(self, which: Ints) -> "_Boxes":
        return _Boxes(self.row[which], self.low[:, which], self.width[:, which], self.bound[which])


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
    ceilings: Floats,
    effort: Effort,
) -> Least:
    """The least score of each problem, if it is below its ceiling.

    Row k belongs to `problems[k]`. `edges` cuts each coordinate into the first boxes: it is one
    list for all rows, or has a column for each. `assess(rows, *coordinates)` gives the score at
    each sample, and a lower bound for it in each cell.
    """
    boxes, waiting = _first_boxes(edges, len(problems)), None
    fractions, nodes, cells = _lattice(len(edges), effort.points)
    best, best_row = np.rint(ceilings / effort.tie), np.full(len(ceilings), -1)
    best_place, improved = np.zeros((len(edges), len(ceilings))), np.zeros(len(ceilings))
    shrink, flat = effort.points - 1, not boxes.width.all()
    for turn in range(_ROUNDS):
        row, low, width, _ = boxes
        scores, bounds = (np.rint(x / effort.tie) for x in _assess_all(assess, boxes, fractions))
        problem, lowest = problems[row], scores.min(axis=0)
        order, rank = _ranked(lowest, problem)
        box = order[(rank == 0) & (lowest < best[problem])[order]]
        if box.size:
            better = problem[box]
            best[better], best_row[better], improved[better] = lowest[box], row[box], turn
            best_place[:, better] = low[:, box] + width[:, box] * nodes[:, scores[:, box].argmin(0)]

        notable = best - effort.tolerance / effort.tie
        wanted = np.where(shrink ** (turn - improved) < _STALLED, best, notable)
        cell, box = np.nonzero(bounds < wanted[problem])
        if flat:  # a side of no length needs only its first cell
            needed = ((width[:, box] > 0) | (cells[:, cell] == 0)).all(axis=0)
            cell, box = cell[needed], box[needed]
        width = width[:, box]
        low = low[:, box] + width * cells[:, cell]
        boxes = _Boxes(row[box], low, width / shrink, bounds[cell, box])
        if waiting or box.size > effort.polished:
            boxes, waiting = _next_round(boxes, waiting, problems, notable, effort)
        if not boxes.row.size:
            break
    return Least(np.where(best_row < 0, np.inf, best * effort.tie), best_row, best_place)


def _next_round(
    new: _Boxes, waiting: _Boxes | None, problems: Ints, notable: Floats, effort: Effort
) -> tuple[_Boxes, _Boxes | None]:
    """The boxes to sample next, and those left waiting.

    New boxes go first, since going deep finds the score that rules the others out.
    """
    boxes = _Boxes._make(map(np.hstack, zip(new, waiting, strict=True))) if waiting else new
    problem, old = problems[boxes.row], np.arange(len(boxes.row)) >= len(new.row)
    needed = boxes.bound < notable[problem]
    order, rank = _ranked(boxes.bound, old, ~needed, problem)
    needed, old = needed[order], old[order]
    now = np.where(needed, rank < effort.most, (rank < effort.polished) & ~old)
    later = order[needed & ~now & (rank < effort.most * _ROUNDS)]
    return boxes.take(order[now]), boxes.take(later) if later.size else None


def _first_boxes(edges: Sequence[Floats], rows: int) -> _Boxes:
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
    return _Boxes(row, low, high - low, np.full(len(row), -np.inf))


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


def _assess_all(
    assess: Callable[..., tuple[Floats, Floats]], boxes: _Boxes, fractions: list[Floats]
) -> tuple[Floats, Floats]:
    """The scores and the bounds, with a column for each box."""
    row, low, width, _ = boxes
    size = _BLOCK // fractions[0].size ** len(fractions)
    scores, bounds = [], []
    for start in range(0, len(row), size):
        part = slice(start, start + size)
        coordinates = (low[k, part] + width[k, part] * each for k, each in enumerate(fractions))
        score, bound = assess(row[part], *coordinates)
        scores.append(score.reshape(-1, score.shape[-1]))
        bounds.append(bound.reshape(-1, bound.shape[-1]))
    return np.concatenate(scores, axis=1), np.concatenate(bounds, axis=1)


def _ranked(*keys: Floats | Bools | Ints) -> tuple[Ints, Ints]:
    """The order by the keys, the last first, and the rank of each in turn within that last key."""
    order = np.lexsort(keys)
    group = keys[-1][order]
    return order, np.arange(len(order)) - group.searchsorted(group)
