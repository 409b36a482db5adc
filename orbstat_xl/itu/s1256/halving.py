"""Boxes of geometries cut in half, with a ceiling for each part.

Within a box, a satellite's radius and cos γ can change only so far. For the second, Taylor's
formula gives the limits. The ceiling is the sum of the most that each could give within its limits.
"""

import itertools

import numpy as np

from orbstat_xl.geometry.arrays import Floats, Values
from orbstat_xl.itu.profiles import Profile
from orbstat_xl.itu.s1256.shells import Shell
from orbstat_xl.itu.s1256.sums import BLOCK, FORMULA_WORK, PLACE_WORK, slopes
from orbstat_xl.itu.s1256.terms import Table, Term

_KEPLER_WORK = 3  # of a term from a table, on an ellipse
_BINS_PER_HALF = np.pi  # not a whole number, so that no geometry lies on the edge of a bin


class Halving:
    """For boxes of ± `whole`. The ceilings hold for any shell within this one's slack."""

    def __init__(self, shell: Shell, pattern: Profile, greatest: float, whole: Floats) -> None:
        self.shell, self._whole, self._term = shell, whole, Term(shell, pattern, greatest, whole[0])
        size_km, e = shell.orbits.semi_major_km, shell.orbits.eccentricity
        self._area_km2 = (size_km**2 * np.sqrt(1 - e**2)).max()  # twice that swept in a radian
        fastest = float(self._speed(shell.radii_km[0]))
        lengths = whole * (fastest**0.5, 1, 1)  # on an ellipse, the phase counts for more
        cut = lengths > 0.6 * lengths.max()  # only the long sides
        self.half = whole / (1 + cut)
        self._signs = np.array([*itertools.product(*([-1.0, 1.0] if x else [0.0] for x in cut))])
        most = self.half @ (fastest, 1, 1) + shell.slack.along + self._margin(fastest)
        self._table = Table(self._term, self.half.max() / _BINS_PER_HALF, most, not shell.slack.km)

    def affordable(self, work: float) -> float:
        """How many boxes `parts` can take for that work."""
        by_table = (work - self._table.work) / self._box_work(0)
        return max(by_table, work / self._box_work(FORMULA_WORK))

    def parts(self, centres: Floats) -> tuple[Floats, Floats, Floats, float]:
        """Each part's centre, roughly the sum there, its ceiling, and the work that all took."""
        by_table = len(centres) * self._box_work(0) + self._table.work
        by_formula = len(centres) * self._box_work(FORMULA_WORK)
        terms = self._table if by_table < by_formula else self._term
        corners = np.column_stack([np.ones(len(self._signs)), self._signs])
        ones, sums = np.ones(self.shell.count), []
        block = BLOCK // len(corners) if self.shell.circular else BLOCK // 2
        for radius_km, series in slopes(self.shell, centres, block):
            speed = self._speed(radius_km)
            swing = self._margin(speed) + self.shell.slack.along * np.abs(series[1])
            series[1] *= speed * self.half[0]
            series[2:] *= self.half[1:, None, None]
            swing += np.abs(series[1:]).sum(axis=0)
            cosines = (corners @ series.reshape(4, -1)).reshape(-1, *swing.shape)
            sums.append([(each @ ones).T for each in terms.at(radius_km, cosines, swing)])
        values, ceilings = np.concatenate(sums, axis=1).reshape(2, -1)
        parts = (centres[:, None] + self._signs * self.half).reshape(-1, 3)
        return parts, values, ceilings, min(by_table, by_formula)

    def _speed(self, radius_km: Values) -> Values:
        """The most that the true anomaly gains in a radian of phase (Kepler's second law)."""
        if self.shell.circular:
            return 1.0
        low_km, _ = self._term.radii_within(radius_km, radius_km)
        return np.asarray(self._area_km2 / low_km**2)

    def _margin(self, speed: Values) -> Values:
        """What the slopes leave out of the change in cos γ: the remainder, and the slack across."""
        slack, (phase, node, tilt) = self.shell.slack, self._whole.tolist()
        moves: Values = speed * phase + (slack.along + node + tilt)
        return moves**2 / 2 + slack.across

    def _box_work(self, extra: float) -> float:
        term = extra + (1 if self.shell.circular else _KEPLER_WORK)
        return len(self._signs) * (PLACE_WORK + self.shell.count * term)
