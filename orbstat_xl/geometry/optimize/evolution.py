"""Local minimisation from many starting points at once, with no derivatives.

The method is a (1 + λ) evolution strategy with covariance adaptation. In each generation, λ trial
points are drawn around each parent, and the best replaces the parent if it is better. The cloud of
trials grows after a success and shrinks after a failure. It also stretches along the best steps, so
that it can follow a narrow valley or the edge of a cliff.

Here λ is the number of trials (`TRIALS`), a parent is the best point of one search so far, and a
score is the value to be minimised. The trials come from a low-discrepancy sequence, so the same
problem always has the same result.
"""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from orbstat_xl.geometry.arrays import Floats, Ints

TRIALS = 12
"""The number of trial points around each parent in one generation. Fewer would need more
generations, and a generation has a fixed cost of its own."""

_SELECTED = 3  # the best quarter of the trials shapes the cloud, as is usual for this method
_LEARNING_RATE = 0.35  # a higher rate turns the cloud sooner, but lets chance flatten it
_MIN_VARIANCE = 1e-5
"""The minimum variance of the cloud in any direction, as a fraction of its total variance. It keeps
the covariance positive definite. A larger value would stop the cloud from fitting a narrow
valley."""

_STEP_FACTORS = np.array([0.62, 0.95, 1.2, 1.5])
"""The factor on the step after 0, 1, 2, or more trials that are better than their parent. The step
stays about constant when one trial in ten succeeds."""


class Population(NamedTuple):
    """The state of each local search, along the first axis."""

    points: Floats
    """The best point of each search so far."""
    scores: Floats
    """The value of the objective at that point. Lower is better."""
    steps: Floats
    """The size of the cloud of trials."""
    shapes: Floats
    """The cloud's covariance matrix, with a mean variance of 1. It covers the first coordinates."""

    def take(self, which: Ints) -> "Population":
        """Return the chosen searches."""
        return Population._make(each[which] for each in self)


def even_sequence(count: int, dimensions: int, skip: int = 0) -> Floats:
    """Return points that fill the unit cube evenly, however many of them are taken.

    This is the additive recurrence whose steps are the powers of the generalised golden ratio.

    Parameters
    ----------
    count
        The number of points, which are the rows of the result.
    dimensions
        The number of coordinates of each point. Each coordinate is from 0 to 1.
    skip
        The number of points to leave out at the start of the sequence.
    """
    # The ratio solves x^(dimensions + 1) = x + 1. Each iteration at least halves the error, so 60
    # of them reach full precision.
    ratio = 2.0
    for _ in range(60):
        ratio = (1 + ratio) ** (1 / (dimensions + 1))
    steps = np.round(ratio ** -np.arange(1.0, dimensions + 1), 12)
    return np.asarray((0.5 + np.arange(skip + 1, skip + count + 1)[:, None] * steps) % 1)


def new_population(points: Floats, scores: Floats, steps: Floats, dimensions: int) -> Population:
    """Return searches with round clouds, which vary the first `dimensions` coordinates.

    Parameters
    ----------
    points
        The starting point of each search, one in each row.
    scores
        The value of the objective at each point.
    steps
        The first standard deviation of each search's trials, in the units of the coordinates.
    dimensions
        The number of leading coordinates to vary. The trials copy the others from their parent.
    """
    return Population(points, scores, steps, np.tile(np.eye(dimensions), (len(points), 1, 1)))


def evolve(
    assess: Callable[[Floats, Floats], tuple[Floats, Floats]],
    population: Population,
    generations: range,
) -> Population:
    """Continue some searches for a minimum by an evolution strategy, and return their new state.

    Each search has a point, a step size, and a shape: a covariance matrix with a mean variance of
    1, from which its trials are drawn. A point may have more coordinates than its shape has. Those
    last coordinates are labels for `assess`, and are not varied.

    Parameters
    ----------
    assess
        Takes the trial points, with the shape (searches, TRIALS, coordinates), and each parent's
        score. It returns the points, which it may move to meet a constraint, and their scores. To
        save time, it may return a lower bound for a trial that is clearly worse than its parent.
    population
        The searches to continue.
    generations
        The numbers of the generations. Each number has trials of its own.
    """
    points, scores, steps, shapes = population
    count, dimensions = shapes.shape[:2]
    search = np.arange(count)
    for generation in generations:
        # The draws come in opposite pairs, so that their mean is zero.
        half = even_sequence(TRIALS // 2, dimensions, skip=generation * TRIALS) - 0.5
        draws = np.sqrt(12) * np.vstack([half, -half])  # with a variance of 1
        trials = np.repeat(points[:, None], TRIALS, axis=1)
        trials[..., :dimensions] += steps[:, None, None] * (draws @ np.linalg.cholesky(shapes).mT)
        trials, trial_scores = assess(trials, scores)

        # For each search, `best` holds the indices of its best trials, with the lowest score first.
        best = np.argsort(trial_scores, axis=1, kind="stable")[:, :_SELECTED]
        moves = (trials[search[:, None], best] - points[:, None])[..., :dimensions]
        shapes = (1 - _LEARNING_RATE) * shapes + _LEARNING_RATE * _normalised(moves.mT @ moves)
        successes = (trial_scores < scores[:, None]).sum(axis=1)
        steps = steps * np.take(_STEP_FACTORS, successes, mode="clip")
        points = np.where(successes[:, None] > 0, trials[search, best[:, 0]], points)
        scores = np.minimum(scores, trial_scores.min(axis=1))
    return Population(points, scores, steps, shapes)


def _normalised(covariances: Floats) -> Floats:
    """Return the matrices scaled to a mean variance of 1, and kept positive definite."""
    dimensions = covariances.shape[-1]
    total = np.trace(covariances, axis1=1, axis2=2)[:, None, None]
    shares = covariances / np.maximum(total, 1e-300) + _MIN_VARIANCE * np.eye(dimensions)
    return np.asarray(dimensions * shares)
