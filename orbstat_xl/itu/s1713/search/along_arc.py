"""Branch and bound along the active arc, over a few candidate stations at each position.

The first coordinate of the search is θ, the HEO satellite's angle from the apogee. For the
separation angle, that is the only one. For the path loss, the candidates lie on a circle around
the sub-satellite point, and the size of that circle is a second coordinate, called `outward`.

Near the main lobe, the loss has a narrow valley across these two coordinates, and the estimated
bounds there are loose. But no station has a smaller angle than the minimum separation at the same
θ, which varies smoothly. That fact tightens the bounds, and saves most of the boxes.
"""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from orbstat_xl.geometry.arrays import Floats, Ints, Values
from orbstat_xl.geometry.optimize import boxes
from orbstat_xl.itu.s1713.heo import Heo
from orbstat_xl.itu.s1713.search.objectives import AngleObjective, Objective, index_of_min_score
from orbstat_xl.itu.s1713.search.stations import CandidateStations, min_angle_candidates
from orbstat_xl.itu.s1713.view import StationView

FindCandidates = Callable[..., tuple[CandidateStations, StationView]]
"""Takes the indices of some problems, and then each coordinate. Returns the candidate stations
there, and how they see the two satellites."""

STEEP_GAIN_DEG = 20.0
"""Within this off-axis angle, an antenna's gain changes quickly. Only there does a search for the
path loss use the minimum separation, as a first solution and as a bound: elsewhere it costs more
time than it saves."""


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
    coverage_rad: Values,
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
    coverage_rad
        Radius of a GSO satellite's coverage, as an angle at the Earth's centre.
    """

    def evaluate(problems: Ints, *coordinates: Floats) -> tuple[Floats, Floats]:
        candidates, view = find_candidates(problems, *coordinates)
        return evaluate_candidates(objective.take(problems), candidates, view, coverage_rad)

    problems = np.arange(len(cutoffs))
    minimum = boxes.minimize(evaluate, edges, problems, cutoffs, settings)
    candidates, view = find_candidates(problems, *minimum.coordinates)
    station = candidates.select(index_of_min_score(objective, view))
    return ArcMinimum(minimum.score, minimum.coordinates[0], station)


def evaluate_candidates(
    objective: Objective, candidates: CandidateStations, view: StationView, coverage_rad: Values
) -> tuple[Floats, Floats]:
    """Return the minimum score at each sample, and its lower bound in each cell between samples.

    Parameters
    ----------
    objective
        What to minimise. It may have an antenna for each box.
    candidates, view
        The stations and their view. The axes are the candidate, each coordinate, and the box.
    coverage_rad
        Radius of a GSO satellite's coverage, as an angle at the Earth's centre.
    """
    dimensions = view.angle_deg.ndim - 2
    bounds = view.bounds(dimensions)
    # Only the search for the path loss has two coordinates. Against the whole GSO, each candidate
    # has its own GSO satellite, so they have no minimum separation in common.
    is_path_loss = dimensions == 2
    share_one_gso = candidates.gamma_rad.ndim < candidates.x.ndim
    if is_path_loss and share_one_gso:
        _tighten_angle_bounds(bounds.min_angle_deg, candidates, coverage_rad)
    return objective.score(view).min(axis=0), objective.lower_bound(bounds).min(axis=0)


def _tighten_angle_bounds(
    min_angle_deg: Floats, candidates: CandidateStations, coverage_rad: Values
) -> None:
    """Raise estimated lower bounds of the angle, in place, to the minimum over all stations.

    Only boxes near the antenna's axis are changed, since elsewhere the gain hardly varies.

    Parameters
    ----------
    min_angle_deg
        The bounds. The axes are the candidate, the angle from the apogee, the circle, and the box.
    candidates
        The sampled stations, which all point at the same GSO satellite.
    coverage_rad
        Radius of that satellite's coverage, as an angle at the Earth's centre.
    """
    near_axis = np.flatnonzero((min_angle_deg < STEEP_GAIN_DEG).any(axis=(0, 1, 2)))
    if not near_axis.size:
        return
    radius_km = candidates.radius_km[:, 0, near_axis]
    gamma_rad = candidates.gamma_rad[:, 0, near_axis]
    floor_deg = _min_separation_bound_deg(radius_km, gamma_rad, coverage_rad)
    min_angle_deg[..., near_axis] = np.maximum(min_angle_deg[..., near_axis], floor_deg[:, None])


def _min_separation_bound_deg(radius_km: Floats, gamma_rad: Floats, coverage_rad: Values) -> Floats:
    """Return a lower bound of the separation angle at all stations, between samples of the arc.

    `radius_km` is the HEO satellite's distance from the Earth's centre, and `gamma_rad` its angle
    there from the GSO satellite. Both have a row for each sample, and a column for each box.
    """
    view = min_angle_candidates(radius_km, gamma_rad, coverage_rad).view(coverage_rad)
    bound_deg: Floats = AngleObjective().lower_bound(view.bounds(dimensions=1)).min(axis=0)
    return np.minimum(bound_deg, 180.0)


def settings_for(
    objective: Objective, points: int, polishing_boxes: int = 16
) -> boxes.BoxSearchSettings:
    """Return the settings that minimise an objective to its own tolerance and resolution."""
    return boxes.BoxSearchSettings(
        points, objective.tolerance, objective.resolution, polishing_boxes
    )
