"""Keeping the best geometry that a search has found, in the same way on every processor."""

from typing import NamedTuple

import numpy as np

from orbstat_xl.geometry.arrays import Floats, Values
from orbstat_xl.itu.profiles import Profile
from orbstat_xl.itu.s1256.constellation import Shell
from orbstat_xl.itu.s1256.evaluation import sum_of_terms
from orbstat_xl.itu.s1256.search.tuning import BOUND_WEIGHT_IN_PRIORITY, TARGET_GAP_DB

TIE_RATIO = 1 + 1e-11
"""Sums within this ratio count as equal. It is well above the differences in rounding between
processors, which would otherwise choose different ones of several equal maxima."""


class SearchOutcome(NamedTuple):
    """What a search of one shell has found and proved."""

    geometry: Floats
    """The phase, ΔΩ and I_GSO with the highest sum found, in radians."""
    upper_bound: float
    """A sum that no geometry exceeds, in 1/km². It is infinite if nothing was proved."""


class BestGeometry:
    """The geometry with the highest sum of all that have been evaluated so far."""

    def __init__(self, shell: Shell, pattern: Profile) -> None:
        self._shell, self._pattern = shell, pattern
        self.geometry = np.zeros(3)
        self.sum = 0.0

    def update_best(self, geometries: Floats) -> bool:
        """Evaluate the geometries, keep the best so far, and return whether it improved."""
        sums = sum_of_terms(self._shell, self._pattern, geometries)
        index = first_maximum_index(sums)
        has_improved = bool(sums[index] > self.sum * TIE_RATIO)
        if has_improved:
            self.geometry, self.sum = geometries[index].copy(), float(sums[index])
        return has_improved


def prune_threshold(best_sum: Values) -> Floats:
    """Return the sum, just above the best so far, that a box's bound must exceed for it to stay."""
    return np.asarray(best_sum * 10 ** (TARGET_GAP_DB / 10))


def box_priorities(sums_at_centres: Floats, upper_bounds: Floats) -> Floats:
    """Return a guess at the highest sum in each box, between that at its centre and its bound."""
    return sums_at_centres + (upper_bounds - sums_at_centres) * BOUND_WEIGHT_IN_PRIORITY


def first_maximum_index(sums: Floats) -> int:
    """Return the index of the first sum that equals the maximum, apart from rounding."""
    return int(np.argmax(sums * TIE_RATIO >= sums.max()))
