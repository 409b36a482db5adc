"""The ceilings of a whole grid of boxes, at a cost for each ring instead of each satellite.

A ring's sum depends only on the test point's angle β from its plane, and on the ring's phase past
the test point. So one table of ceilings serves every ring, and a row of it gives all the phases.
"""

import dataclasses
import itertools
from collections.abc import Iterator

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view
from numpy.typing import NDArray

from orbstat_xl.geometry import sphere
from orbstat_xl.geometry.arrays import Floats
from orbstat_xl.itu.profiles import Profile
from orbstat_xl.itu.s1256.flux import ceilings_by_gamma
from orbstat_xl.itu.s1256.rings import search_box
from orbstat_xl.itu.s1256.shells import TURN, Shell
from orbstat_xl.itu.s1256.sums import BLOCK, FORMULA_WORK, PLACE_WORK, gso_points

_ENTRY_WORK = 0.06  # of adding one entry of a row
_MOST_AT_ONCE = 5e6  # entries, for one test point
_STEPS_RAD = np.geomspace(np.e, 1e-5, 300)


class Scan:
    """The finest grid that the work allows, down to `step_rad` or to the rings' slack."""

    def __init__(self, rings: Shell, max_tilt_rad: float, work: float, step_rad: float = 0) -> None:
        self._size = round(TURN / rings.phase_span)
        self._corner, sides = search_box(rings, max_tilt_rad)
        self._rings, self._turns = _with_turns(rings)
        if len(self._turns) > 1:
            sides[1] = abs(self._turns[1, 1])
        counts = np.maximum(np.ceil(sides / _STEPS_RAD[:, None]), 1)
        phases, rows = counts[:, 0], self._rings.count / self._size + 4 * len(self._turns)
        works = counts[:, 1] * counts[:, 2] * rows * (PLACE_WORK / 2 + _ENTRY_WORK * phases)
        works += np.pi / _STEPS_RAD * (phases + 1) * (self._size + FORMULA_WORK)  # for the table
        useful = max(rings.slack.blur, step_rad) < _STEPS_RAD
        finest = np.count_nonzero(((works <= work) & (rows * phases < _MOST_AT_ONCE) & useful)[1:])
        self._counts, self._beta_step = counts[finest].astype(int).tolist(), _STEPS_RAD[finest] / 2
        self.half: Floats = sides / counts[finest] / 2

    def blocks(self, pattern: Profile) -> Iterator[tuple[Floats, NDArray[np.float32]]]:
        """Centres of boxes at the first phase, each with a row of ceilings for all the phases."""
        rings, (phases, nodes, tilts) = self._rings, self._counts
        table = self._table(pattern)
        # Axes: β, an even or an odd number of half steps, whole steps, and the row from there on.
        twice = np.tile(table.reshape(len(table), -1, 2).transpose(0, 2, 1), 2)
        rows = sliding_window_view(twice, phases, axis=2)
        first, second = (axis[:: self._size] for axis in rings.axes)
        start = rings.orbits.anomaly[:: self._size, None] + self._corner[0] + self.half[0]

        cells = 1 + 8 * BLOCK // (len(first) * (phases + PLACE_WORK))
        for begin in range(0, nodes * tilts, cells):
            node, tilt = np.divmod(np.arange(begin, min(begin + cells, nodes * tilts)), tilts)
            centres = self._corner + (2 * sphere.vector(0, node, tilt) + 1) * self.half
            test = gso_points(centres).T
            x, y = first @ test, second @ test
            beta = (sphere.arccos(np.sqrt(x * x + y * y)) / self._beta_step).astype(np.intp)
            lead = np.rint((start - np.arctan2(y, x)) / self.half[0]).astype(np.intp)
            totals = _running_sums(rows[beta, lead & 1, (lead >> 1) % phases], len(self._turns))
            yield (self._turns[:, None] + centres).reshape(-1, 3), totals.reshape(-1, phases)

    def _table(self, pattern: Profile) -> NDArray[np.float32]:
        """A ring's ceilings, with a row for each β and a column for each half step of phase."""
        rings, phases, half_step = self._rings, self._counts[0], self.half[0]
        # The test point may be anywhere in its box, and the ring anywhere in its cell of the table.
        swing = np.hypot(*self.half[1:]) + np.hypot(self._beta_step, half_step) / 2
        swing += rings.slack.along + rings.slack.across
        ceilings = ceilings_by_gamma(pattern, rings.radii_km, swing, 8 / swing)
        betas = (np.arange(np.pi / 2 / self._beta_step + 1) + 0.5) * self._beta_step
        leads = half_step * (np.arange(phases + 1) + 2 * phases * np.arange(self._size)[:, None])
        across, along = np.cos(betas)[:, None, None], np.cos(leads)
        blocks = np.array_split(across, min(1 + across.size * along.size // BLOCK, across.size))
        # Single precision is faster. The factor covers its rounding, in the sum over the rings too.
        ahead = np.concatenate([ceilings(x * along).sum(axis=1) for x in blocks], dtype=np.float32)
        ahead *= 1 + 3e-7 * rings.count / self._size
        # A box is two half steps long, and its lead is rounded, so it can touch three cells.
        padded = np.hstack([ahead[:, 1:2], ahead, ahead[:, -2:-1]])
        ahead = np.maximum(np.maximum(padded[:, :-2], padded[:, 2:]), ahead)
        return np.hstack([ahead, ahead[:, -2:0:-1]])  # a ring looks the same behind as ahead


def _with_turns(rings: Shell) -> tuple[Shell, Floats]:
    """A longer row of planes, and the shift of the geometry that each run of them stands for.

    Turning planes by one spacing only drops the first and adds one after the last, even if they do
    not close up. So one pass along the row gives every such turn.
    """
    planes = rings.planes
    spacing = abs(planes.spacing) if planes and rings.node_span == TURN else 0
    if not planes or not 1 / min(planes.number, 500) < spacing < 0.5:  # it would save nothing
        return rings, np.zeros((1, 3))
    turns = np.arange(np.pi / spacing + 1)
    longer = planes._replace(number=planes.number + len(turns) - 1).orbits(rings.semi_major_km)
    shifts = np.outer(turns, [planes.phasing, planes.spacing, 0])
    return dataclasses.replace(rings, orbits=longer), shifts


def _running_sums(rows: NDArray[np.float32], count: int) -> NDArray[np.float32]:
    """The sums of `count` runs of rows, each starting one row later. The last ends with them."""
    length = len(rows) - count + 1
    totals = np.concatenate([rows[:length].sum(axis=0)[None], rows[length:] - rows[: count - 1]])
    for before, total in itertools.pairwise(totals):
        total += before
    return totals
