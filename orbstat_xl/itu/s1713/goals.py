"""What a search minimises: the angle itself, or the path loss net of the station's gain."""

from typing import NamedTuple, TypeAlias

import numpy as np

from orbstat_xl.geometry.arrays import Floats, Ints, Values
from orbstat_xl.geometry.optimize import boxes
from orbstat_xl.itu.antennas import Pattern

IN_VIEW = 1e-12


class View(NamedTuple):
    """How stations see the two satellites. Each part varies smoothly, seen or not."""

    angle_deg: Floats
    range_km: Floats
    hidden: Floats
    """How far the station is from counting, in cosines or radians: at most IN_VIEW if it counts."""

    def spans(self, dimensions: int) -> "Spans":
        """The extremes within each cell of a lattice of samples."""
        stacked = np.array([self.angle_deg, -self.angle_deg, self.range_km, self.hidden])
        least_deg, negated_deg, range_km, hidden = boxes.floor(stacked, dimensions)
        return Spans(least_deg, -negated_deg, range_km, hidden)


class Spans(NamedTuple):
    """The angle's least and greatest values, and the least of the others."""

    least_deg: Floats
    most_deg: Floats
    range_km: Floats
    hidden: Floats


def settled(angle_deg: Values) -> Floats:
    """An angle so rounded that no stray digit decides on which side of a step it falls."""
    return np.round(angle_deg, 9)


class Angle:
    """The separation, in degrees."""

    tolerance, tie = 0.0005, 1e-9

    def take(self, which: Ints) -> "Angle":
        """The goal of these problems."""
        return self

    def score(self, view: View) -> Floats:
        """Infinite for a station that does not count."""
        return np.where(view.hidden <= IN_VIEW, view.angle_deg, np.inf)

    def bound(self, spans: Spans) -> Floats:
        """No score within the spans is lower."""
        return np.where(spans.hidden <= IN_VIEW, np.maximum(spans.least_deg, 0), np.inf)


class Loss(NamedTuple):
    """20·log d − G(φ), in dB. Each problem may have an antenna of its own."""

    pattern: Pattern
    tolerance: float = 0.01
    tie: float = 1e-8

    def take(self, which: Ints) -> "Loss":
        """The goal of these problems."""
        return Loss(self.pattern.take(which))

    def score(self, view: View) -> Floats:
        """Infinite for a station that does not count."""
        loss_db = 20 * np.log10(view.range_km) - self.pattern(settled(view.angle_deg))
        return np.where(view.hidden <= IN_VIEW, loss_db, np.inf)

    def bound(self, spans: Spans) -> Floats:
        """No score within the spans is lower."""
        ceiling_dbi = self.pattern.ceiling_dbi(spans.least_deg, spans.most_deg)
        loss_db = 20 * np.log10(np.maximum(spans.range_km, 0.5)) - ceiling_dbi
        return np.where(spans.hidden <= IN_VIEW, loss_db, np.inf)


Goal: TypeAlias = Angle | Loss


def first_best(goal: Goal, view: View) -> Ints:
    """Of the alternatives along the first axis, the first with the least score."""
    return np.asarray(np.rint(goal.score(view) / goal.tie).argmin(axis=0))
