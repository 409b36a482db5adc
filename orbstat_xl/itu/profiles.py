"""A level in dB against an angle, from a table: an antenna pattern or a pfd mask."""

import functools

import numpy as np
from numpy.typing import ArrayLike

from orbstat_xl.errors import OutOfRange, require, show
from orbstat_xl.geometry.arrays import Floats, Values

_ROUNDING_DEG = 1e-6


class Profile:
    """Linear in dB between rows, which may come in any order.

    A repeated angle is a step, with its rows taken in the order given. On the step itself, the
    higher level holds.
    """

    def __init__(self, angles_deg: ArrayLike, levels_db: ArrayLike) -> None:
        angles, levels = np.asarray(angles_deg, float), np.asarray(levels_db, float)
        require(
            angles.size > 0
            and angles.shape == levels.shape
            and np.isfinite([angles, levels]).all(),
            "A pattern or a mask needs one finite level for each angle.",
        )
        if (np.diff(angles) <= 0).all():
            angles, levels = angles[::-1], levels[::-1]
        order = np.argsort(angles, kind="stable")
        self.angles_deg, self.levels_db = angles[order], levels[order]
        self._has_steps = bool((np.diff(self.angles_deg) == 0).any())

    def require_cover(self, name: str, low_deg: Values, high_deg: Values) -> None:
        """Refuse to extrapolate, naming what is missing."""
        first, last = self.angles_deg[[0, -1]]
        covered = (low_deg >= first - _ROUNDING_DEG) & (high_deg <= last + _ROUNDING_DEG)
        if np.all(covered):
            return
        low, high = np.floor(np.min(low_deg) * 100) / 100, np.ceil(np.max(high_deg) * 100) / 100
        gaps = [(low, first)] * bool(low < first) + [(last, high)] * bool(high > last)
        missing = " and ".join(f"{show(start)}° to {show(end)}°" for start, end in gaps)
        refusal = OutOfRange(
            f"{name} covers {show(first)}° to {show(last)}°, but this geometry also needs "
            f"{missing}: add rows for those angles."
        )
        refusal.mask = ~np.asarray(covered)
        raise refusal

    def at(self, angle_deg: Values) -> Floats:
        """The level, at angles that `require_cover` has admitted."""
        if self._has_steps:
            return self.highest(angle_deg, angle_deg)
        return np.asarray(np.interp(angle_deg, self.angles_deg, self.levels_db))

    def highest(self, low_deg: Values, high_deg: Values) -> Floats:
        """The greatest level between two angles."""
        angles, levels = self.angles_deg, self.levels_db
        ends = np.maximum(np.interp(low_deg, angles, levels), np.interp(high_deg, angles, levels))
        most, first = np.asarray(ends), np.searchsorted(angles, low_deg, "left")
        spans_rows = np.append(angles, np.inf)[first] <= high_deg
        if spans_rows.any():
            first, high = (np.broadcast_to(x, most.shape)[spans_rows] for x in (first, high_deg))
            count = np.searchsorted(angles, high, "right") - first
            power, runs = np.frexp(count)[1] - 1, self._runs
            rows = np.maximum(runs[power, first], runs[power, first + count - (1 << power)])
            most[spans_rows] = np.maximum(most[spans_rows], rows)
        return most

    @functools.cached_property
    def _runs(self) -> Floats:
        """Row k holds the greatest of the 2^k levels from each row on."""
        runs = [np.append(self.levels_db, -np.inf)]
        while (length := 1 << len(runs) - 1) < len(self.levels_db):
            runs.append(np.maximum(runs[-1], np.roll(runs[-1], -length)))
        return np.array(runs)
