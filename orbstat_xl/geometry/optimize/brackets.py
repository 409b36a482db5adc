"""Minimisation in one variable by repeated grid search, in many brackets at once.

A bracket is an interval that holds a local minimum. Each round samples the bracket evenly, and
narrows it to the two steps around the best sample. The method needs no derivative. That matters
here, because the minimum often lies on a kink or a jump of the objective, for example where a
satellite sets or an antenna pattern has a step.
"""

from collections.abc import Callable

import numpy as np

from orbstat_xl.geometry.arrays import Floats, Ints


def minimize_in_brackets(
    objective: Callable[[Floats], Floats],
    low: Floats,
    high: Floats,
    rounds: int,
    points: int = 17,
) -> tuple[Floats, Floats]:
    """Return the position and the value of the minimum of `objective` in each bracket.

    Parameters
    ----------
    objective
        The function to minimise. Its argument has the shape of `low`, plus a last axis of samples.
    low, high
        The two ends of each bracket.
    rounds
        How many times each bracket is sampled and narrowed.
    points
        Samples in each round. A round divides the width of a bracket by (points − 1)/2.
    """
    fractions = np.linspace(0.0, 1.0, points)
    best_position, best_value = low, np.full(np.shape(low), np.inf)
    start, end = low, high
    for _ in range(rounds):
        width = end - start
        values = objective(start[..., None] + width[..., None] * fractions)
        min_value = values.min(axis=-1)
        position = start + width * fractions[values.argmin(axis=-1)]
        best_position = np.where(min_value < best_value, position, best_position)
        best_value = np.minimum(min_value, best_value)

        step = width / (points - 1)
        start = np.maximum(best_position - step, low)
        end = np.minimum(best_position + step, high)
    return best_position, best_value


def bracket_local_minima(values: Floats, grid: Floats) -> tuple[Ints, Floats, Floats]:
    """Return a bracket around each finite local minimum of some sampled functions.

    Each row of `values` is one function, sampled at the positions `grid`. The result holds each
    bracket's row, its lower end and its upper end. A minimum at either end of a row counts, and
    a run of equal values counts once.
    """
    padded = np.pad(values, ((0, 0), (1, 1)), constant_values=np.inf)
    previous, following = padded[:, :-2], padded[:, 2:]
    row, column = np.nonzero((values < previous) & (values <= following))
    low = grid[np.maximum(column - 1, 0)]
    high = grid[np.minimum(column + 1, len(grid) - 1)]
    return row, low, high
