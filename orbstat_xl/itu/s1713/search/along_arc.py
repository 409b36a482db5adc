"""Branch and bound along the active arc, over a few candidate stations at each position.

The first coordinate of the search is θ, the HEO satellite's angle from the apogee. For the
separation angle, that is the only one. For the path loss, the candidates lie on a circle around
the sub-satellite point, and the size of that circle is a second coordinate, called `outward`.
"""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from orbstat_xl.geometry.arrays import Floats, Ints
from orbstat_xl.geometry.optimize import boxes
from orbstat_xl.itu.s1713.heo import Heo
from orbstat_xl.itu.s1713.search.objectives import AngleObjective, Objective, index_of_min_score
from orbstat_xl.itu.s1713.search.stations import CandidateStations
from orbstat_xl.itu.s1713.view import MAX_VIOLATION, StationView

FindCandidates = Callable[..., tuple[CandidateStations, StationView]]
"""Takes the indices of some problems, and then each coordinate. Returns the candidate stations
there, and how they see the two satellites."""


class Sampling(NamedTuple):
    """The coordinates of a search along the arc, and how densely each box is sampled."""

    points: int
    """The number of samples along each side of a box."""
    other_edges: tuple[Floats, ...] = ()
    """The edges of the first boxes, for each coordinate after θ."""

    def edges(self, heo: Heo, arc_rad: Floats) -> list[Floats]:
        """Return the edges of the first boxes for every coordinate, beginning with θ."""
        return [heo.stages_rad(arc_rad, self.points - 1), *self.other_edges]


ARC_ONLY = Sampling(points=65)
"""For θ alone. Samples are then cheap, and many of them in each box save rounds."""

ARC_AND_CIRCLE = Sampling(points=5, other_edges=(np.linspace(0, 1, 4),))
"""For θ and `outward`. Five points are the fewest that shrink a box fourfold in each round."""


class ArcMinimum(NamedTuple):
    """The solution of each problem. The score is infinite if there is none."""

    score: Floats
    theta_rad: Floats
    station: CandidateStations


def sampling_for(objective: Objective) -> Sampling:
    """Return the coordinates that an objective's candidate stations depend on."""
    return ARC_ONLY if isinstance(objective, AngleObjective) else ARC_AND_CIRCLE


def minimize_along_arc(
    objective: Objective,
    edges: list[Floats],
    find_candidates: FindCandidates,
    cutoffs: Floats,
    settings: boxes.BoxSearchSettings,
) -> ArcMinimum:
    """Return the minimum score of each problem, with the position and the station that give it.

    Parameters
    ----------
    objective
        What to minimise. It may have an antenna for each problem.
    edges
        The edges of the first boxes for each coordinate, beginning with θ in radians.
    find_candidates
        Gives the stations to compare at given coordinates.
    cutoffs
        For each problem, the score that a solution must be below. It may be infinite.
    settings
        The accuracy of the search.
    """

    def evaluate(problems: Ints, *coordinates: Floats) -> tuple[Floats, Floats]:
        _, view = find_candidates(problems, *coordinates)
        return evaluate_candidates(objective.take(problems), view)

    problems = np.arange(len(cutoffs))
    minimum = boxes.minimize(evaluate, edges, problems, cutoffs, settings)
    candidates, view = find_candidates(problems, *minimum.coordinates)
    station = candidates.select(index_of_min_score(objective, view))
    return ArcMinimum(minimum.score, minimum.coordinates[0], station)


def evaluate_candidates(objective: Objective, view: StationView) -> tuple[Floats, Floats]:
    """Return the minimum score at each sample, and its lower bound in each cell between samples.

    The axes of the candidates' view are the candidate, each coordinate, and the box. The objective
    may have an antenna for each box.
    """
    scores = objective.score(view).min(axis=0)
    if isinstance(objective, AngleObjective):
        return scores, min_separation_bound_deg(view)
    return scores, objective.lower_bound(view.bounds(view.angle_deg.ndim - 2)).min(axis=0)


def min_separation_bound_deg(view: StationView) -> Floats:
    """Return a lower bound of the separation angle at all stations, between samples of the arc.

    `view` is that of `stations.min_angle_candidates`. Its first axis holds the candidates, and its
    last two axes hold the samples along the arc and the boxes.
    The bound is infinite where no station sees both satellites.
    """
    min_deg, min_violation = boxes.estimate_lower_bounds(
        np.array([view.angle_deg, view.violation]), 1
    )
    return np.asarray(
        np.where(min_violation <= MAX_VIOLATION, np.maximum(min_deg, 0), np.inf).min(axis=0)
    )


def settings_for(
    objective: Objective, points: int, polishing_boxes: int = 16
) -> boxes.BoxSearchSettings:
    """Return the settings that minimise an objective to its own tolerance and resolution."""
    return boxes.BoxSearchSettings(
        points, objective.tolerance, objective.resolution, polishing_boxes
    )
