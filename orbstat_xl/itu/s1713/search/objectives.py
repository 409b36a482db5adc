"""The two objective functions that the searches minimise.

Each gives a score for the view from a station, and a lower bound of that score over a region. The
score is infinite for a station that breaks a constraint, such as seeing both satellites.
"""

from typing import NamedTuple, TypeAlias

import numpy as np

from orbstat_xl.geometry.arrays import Floats, Ints, Values
from orbstat_xl.geometry.optimize.adaptive_boxes import BoxEvaluation, variation
from orbstat_xl.itu.antennas import Pattern
from orbstat_xl.itu.s1713.view import StationView, ViewBounds, round_angle_deg

_MIN_RANGE_KM = 0.5
"""Keeps the logarithm of a loose bound defined. It is below the lowest altitude that is allowed."""


class AngleObjective:
    """The separation angle between the HEO satellite and the GSO satellite, in degrees."""

    tolerance = 0.0005
    """The accuracy of a search in degrees: half of the last digit that a form shows."""
    resolution = 1e-9
    """Angles that differ by less than this, in degrees, count as equal."""
    antenna_size = 0.0
    """The angle depends on no antenna, so all problems have the same size of antenna."""

    def take(self, which: Ints) -> "AngleObjective":
        """Return the objective of the problems at these indices. It is the same for all."""
        return self

    def score(self, view: StationView) -> Floats:
        """Return the separation angle at each station, or infinity if the station is infeasible."""
        return np.where(view.is_feasible, view.angle_deg, np.inf)

    def lower_bound(self, bounds: ViewBounds) -> Floats:
        """Return a lower bound of the separation angle in each region with these extremes."""
        return np.where(bounds.may_be_feasible, np.maximum(bounds.min_angle_deg, 0), np.inf)


class LossObjective(NamedTuple):
    """The loss of the interfering path in dB, apart from a constant: 20·log d − G(φ).

    Here d is the range to the HEO satellite, and G(φ) is the station's gain towards it. The
    minimum loss gives the maximum ΔT/T and the maximum epfd.
    """

    pattern: Pattern
    """The station's antenna. It may be an array, with one antenna for each problem."""
    tolerance: float = 0.01
    """The accuracy of a search in dB: the last digit that a form shows."""
    resolution: float = 1e-8
    """Losses that differ by less than this, in dB, count as equal."""

    @property
    def antenna_size(self) -> Values:
        """The diameter of each problem's antenna in wavelengths, which fixes its pattern."""
        return self.pattern.size

    def take(self, which: Ints) -> "LossObjective":
        """Return the objective of the problems at these indices, each with its own antenna."""
        is_one_antenna = np.size(self.pattern.size) == np.size(self.pattern.peak_dbi) == 1
        return self if is_one_antenna else LossObjective(self.pattern.take(which))

    def score(self, view: StationView) -> Floats:
        """Return the loss at each station in dB, or infinity if the station is infeasible."""
        gain_dbi = self.pattern(round_angle_deg(view.angle_deg))
        loss_db = 20 * np.log10(view.range_km) - gain_dbi
        return np.where(view.is_feasible, loss_db, np.inf)

    def lower_bound(self, bounds: ViewBounds) -> Floats:
        """Return a lower bound of the loss in dB, in each region with these extremes."""
        max_gain_dbi = self.pattern.ceiling_dbi(bounds.min_angle_deg, bounds.max_angle_deg)
        loss_db = 20 * np.log10(np.maximum(bounds.min_range_km, _MIN_RANGE_KM)) - max_gain_dbi
        return np.where(bounds.may_be_feasible, loss_db, np.inf)


Objective: TypeAlias = AngleObjective | LossObjective


def index_of_min_score(objective: Objective, view: StationView) -> Ints:
    """Return the index of the candidate with the minimum score, along the view's first axis.

    Of candidates whose scores are equal within the objective's resolution, the first is chosen.
    """
    return np.asarray(np.rint(objective.score(view) / objective.resolution).argmin(axis=0))


def evaluate_boxes(objective: Objective, view: StationView, dimensions: int) -> BoxEvaluation:
    """Return the scores, the lower bounds and the variation of boxes with this view.

    The view has an axis of samples for each of the `dimensions`, and a last axis for the boxes.
    """
    bounds = objective.lower_bound(view.bounds(dimensions))
    return BoxEvaluation(objective.score(view), bounds, view_variation(objective, view, dimensions))


def view_variation(objective: Objective, view: StationView, dimensions: int) -> Floats:
    """Return how much the inputs of a score change along each side of each box.

    The changes are in radians or as a ratio. The view has an axis of samples for each of the
    `dimensions`, and a last axis for the boxes.
    """
    # A box that is in view throughout needs no splitting to find where the view ends.
    partly_hidden = (view.violation > 0).any(axis=tuple(range(dimensions)))
    inputs = [np.radians(view.angle_deg), view.violation * partly_hidden]
    if not isinstance(objective, AngleObjective):
        inputs.append(np.log(view.range_km))
    return variation(np.array(inputs), dimensions)
