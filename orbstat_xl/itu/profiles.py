"""A level in dB against an angle, from a table: an antenna pattern or a pfd mask."""

import functools

import numpy as np
from numpy.typing import ArrayLike

from orbstat_xl.api import public
from orbstat_xl.errors import OutOfRange, require, show
from orbstat_xl.geometry.arrays import Floats, Ints, Values

__all__ = ["Profile"]

_ROUNDING_DEG = 1e-6
"""A calculated angle may pass the end of a table by this much, and still count as covered."""


class Profile:
    """A table of levels against an angle, interpolated linearly in dB.

    The rows may come in any order. An angle that is repeated makes a step, whose rows are taken in
    the order given, or in reverse if the whole table descends. Exactly at the step, the higher
    level applies.

    Parameters
    ----------
    angles_deg
        The angle of each row, in degrees.
    levels_db
        The level of each row in dB, such as a gain in dBi or a pfd in dB(W/m²).

    Raises
    ------
    OutOfRange
        If the table is empty, a number is not finite, or the two columns differ in length.
    """

    @public
    def __init__(self, angles_deg: ArrayLike, levels_db: ArrayLike) -> None:
        angles, levels = np.atleast_1d(np.asarray(angles_deg, float), np.asarray(levels_db, float))
        has_level_per_angle = angles.size > 0 and angles.shape == levels.shape
        require(
            has_level_per_angle and np.isfinite([angles, levels]).all(),
            "A pattern or a mask needs one finite level for each angle.",
        )
        if (np.diff(angles) <= 0).all():
            angles, levels = angles[::-1], levels[::-1]
        order = np.argsort(angles, kind="stable")
        self.angles_deg: Floats = angles[order]
        self.levels_db: Floats = levels[order]
        self._has_steps = bool((np.diff(self.angles_deg) == 0).any())

    @public
    def require_cover(self, name: str, low_deg: Values, high_deg: Values) -> None:
        """Raise an error unless the table covers a range of angles.

        Parameters
        ----------
        name
            The name of the table, for the message.
        low_deg, high_deg
            The minimum and the maximum angle needed, in degrees.

        Raises
        ------
        OutOfRange
            If part of the range is not covered. The message says which part.
        """
        first_deg, last_deg = self.angles_deg[[0, -1]]
        is_covered = (low_deg >= first_deg - _ROUNDING_DEG) & (high_deg <= last_deg + _ROUNDING_DEG)
        if np.all(is_covered):
            return
        # The limits are rounded outward to 0.01°, so that the rows which are advised will suffice.
        min_deg = np.floor(np.min(low_deg) * 100) / 100
        max_deg = np.ceil(np.max(high_deg) * 100) / 100
        gaps = []
        if min_deg < first_deg:
            gaps.append(f"{show(min_deg)}° to {show(first_deg)}°")
        if max_deg > last_deg:
            gaps.append(f"{show(last_deg)}° to {show(max_deg)}°")
        refusal = OutOfRange(
            f"{name} covers {show(first_deg)}° to {show(last_deg)}°, but this geometry also needs "
            f"{' and '.join(gaps)}: add rows for those angles."
        )
        refusal.mask = ~np.asarray(is_covered)
        raise refusal

    @public
    def at(self, angle_deg: Values) -> Values:
        """Return the level at an angle.

        Parameters
        ----------
        angle_deg
            The angle in degrees. Beyond the table, the level of its nearest end is returned, so
            call `require_cover` first.

        Returns
        -------
        float or array
            The level in dB.
        """
        if self._has_steps:
            return self.highest(angle_deg, angle_deg)
        return np.interp(angle_deg, self.angles_deg, self.levels_db)

    @public
    def highest(self, low_deg: Values, high_deg: Values) -> Values:
        """Return the maximum level between two angles.

        Parameters
        ----------
        low_deg, high_deg
            The lower and the upper end of the range, in degrees. Both ends are included.

        Returns
        -------
        float or array
            The maximum level in dB.
        """
        angles, levels = self.angles_deg, self.levels_db
        at_low_db, at_high_db = (np.interp(end, angles, levels) for end in (low_deg, high_deg))
        max_db = np.asarray(np.maximum(at_low_db, at_high_db))

        # The maximum is at one of the two ends, unless the range includes rows of the table.
        first_row = np.searchsorted(angles, low_deg, "left")
        includes_rows = np.append(angles, np.inf)[first_row] <= high_deg
        if includes_rows.any():
            start = np.broadcast_to(first_row, max_db.shape)[includes_rows]
            end_deg = np.broadcast_to(high_deg, max_db.shape)[includes_rows]
            of_rows_db = self._max_of_rows(start, np.searchsorted(angles, end_deg, "right"))
            max_db[includes_rows] = np.maximum(max_db[includes_rows], of_rows_db)
        return max_db

    def _max_of_rows(self, start: Ints, stop: Ints) -> Floats:
        """Return the maximum level of the rows from `start` up to, but not including, `stop`.

        Two runs of 2^k rows cover any such range: one from its start, and one up to its end.
        """
        power = np.frexp(stop - start)[1] - 1  # the whole part of the logarithm to base 2
        run_length = 1 << power
        maxima = self._sparse_table
        return np.asarray(np.maximum(maxima[power, start], maxima[power, stop - run_length]))

    @functools.cached_property
    def _sparse_table(self) -> Floats:
        """A table whose element [k, i] is the maximum of the 2^k levels from the row i on."""
        maxima = [np.append(self.levels_db, -np.inf)]
        run_length = 1
        while run_length < len(self.levels_db):
            maxima.append(np.maximum(maxima[-1], np.roll(maxima[-1], -run_length)))
            run_length *= 2
        return np.array(maxima)
