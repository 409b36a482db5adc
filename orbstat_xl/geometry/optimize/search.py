"""One-dimensional minimisation, many brackets at a time, with no derivatives.

The objectives here have kinks and jumps (a satellite sets, an antenna pattern steps), and their
minima often lie on one. Sampling and narrowing converges on those as it does on smooth minima.
"""

from collections.abc import Callable

import numpy as np

from orbstat_xl.geometry.arrays import Floats, Ints


def zoom(
    objective: Callable[[Floats], Floats],
    low: Floats,
    high: Floats,
    rounds: int,
    points: int = 17,
) -> tuple[Floats, Floats]:
    """The place and the value of the least of `objective` in each bracket [low, high].

    `objective` gets the brackets' shape plus a last axis of `points` samples. Each round keeps
    the neighbourhood of the best sample, so a bracket shrinks by (points − 1)/2 a round.
    """
    fractions = np.linspace(0.0, 1.0, points)
    best_place, best_value = low, np.full(np.shape(low), np.inf)
    start, end = low, high
    for _ in range(rounds):
        values = objective(start[..., None] + (end - start)[..., None] * fractions)
        least = values.min(axis=-1)
        place = start + (end - start) * fractions[values.argmin(axis=-1)]
        best_place = np.where(least < best_value, place, best_place)
        best_value = np.minimum(least, best_value)
        step = (end - start) / (points - 1)
        start, end = np.maximum(best_place - step, low), np.minimum(best_place + step, high)
    return best_place, best_value


def dips(values: Floats, grid: Floats) -> tuple[Ints, Floats, Floats]:
    """A bracket around every finite local minimum of each row of `values`, sampled at `grid`.

    Gives each bracket's row and its two ends. The ends of a row count, and a plateau counts once.
    """
    padded = np.pad(values, ((0, 0), (1, 1)), constant_values=np.inf)
    row, column = np.nonzero((values < padded[:, :-2]) & (values <= padded[:, 2:]))
    return row, grid[np.maximum(column - 1, 0)], grid[np.minimum(column + 1, len(grid) - 1)]
