"""The distribution of a system's epfd over all time, at one station.

A cell is split until its bounds are close together, or until its share of time is small beside the
time in every narrow band of levels that it could reach. To put such a cell in the wrong band then
moves no percentile far. So the tails are resolved as well as the middle, up to the maximum.

The last splits need no bounds, which take most of the work. So a cell that is still wide, but is
nearly small enough, counts with the levels at some quasi-random points in it, as in stratified
sampling. Its centre would give a bias, since its place has decided that it is not split.
"""

from typing import NamedTuple

import numpy as np

from orbstat_xl.geometry.arrays import Floats, Ints, Values
from orbstat_xl.itu.s1713.system_epfd.cells import Accuracy, Cells, Negligible, Sampler
from orbstat_xl.itu.s1713.system_epfd.sight import Beams

_REPEATING = Accuracy(spread_db=0.008, share=5e-4, sweep_rad=1e-9)
"""Cells that divide only time are few, so they can be much finer than the 0.05 dB promised."""

_DRIFTING = Accuracy(spread_db=0.04, share=5e-3, sweep_rad=1e-7)
"""Cells that also divide longitude number up to a million. Their errors mostly
cancel, and these values keep the levels within 0.05 dB of those from far smaller cells."""

_POINT_COUNTS = 1, 3, 5, 8, 13, 21, 34, 55
"""The numbers of points at which a wide cell may be sampled. Fibonacci numbers give the most even
lattices. Beyond the last it is cheaper to split the cell, since some parts then need few points."""

_POINTS_PER_DB, _MAX_SPREAD_DB = 2, 40
"""A cell with fewer points than this for each dB between its bounds must be smaller in proportion,
since chance then decides which of its levels are sampled. Without this rule, the error reaches
0.1 dB where a main lobe lies along a line. A spread beyond the maximum is due to the horizon."""

_BINS_PER_BAND = 125  # 0.25 dB: a wider band would hide gaps, and a narrower one holds few cells

_MIN_BAND, _MAX_BAND = 1e-3, 0.08
"""Limits on what a band counts as holding, as parts of the time beyond a cell's level. Without the
first, the cells on a step such as the horizon would be split for ever, since no level lies within
the step. The second allows for a band whose time is bunched at one level."""

_BINS_PER_DB = 500
_LOWEST_DB = -360  # with 0 dBW, no orbit and antenna that are accepted give a lower epfd
_BINS = -_LOWEST_DB * _BINS_PER_DB
_ALWAYS_SEEN = 1e-9  # a smaller fraction of time with no satellite in view is a rounding error


class Distribution(NamedTuple):
    """Levels from the highest down, for 0 dBW, and the fraction of all time at or above each."""

    levels_db: Floats
    exceeded: Floats
    instants: Floats
    """For each level, a row that gives one instant at which the station has that level.

    It holds the index of the stage, the hours since that stage began, and the apogee's longitude.
    """

    @property
    def percent_unseen(self) -> float:
        """The percentage of all time with no active satellite in view."""
        unseen = 1 - float(self.exceeded.max(initial=0))
        return 100 * unseen if unseen > _ALWAYS_SEEN else 0.0

    def rank(self, percent: Values) -> Ints:
        """Return the index of the level that is not exceeded for this percentage of all time."""
        rank = self.exceeded.searchsorted((100 - percent) / 100, side="right")
        return np.asarray(np.minimum(rank, len(self.exceeded) - 1))


def distribution(sampler: Sampler, station: Beams) -> Distribution:
    """Return the fraction of all time for which each level of epfd is reached at one station.

    Time is divided into cells, each with bounds on its epfd, and a cell is split until it is fine
    enough. Each finished cell adds its share of the time to a histogram of levels.
    """
    accuracy = _DRIFTING if sampler.drifts else _REPEATING
    negligible = Negligible(accuracy.spread_db, floors_db=np.array([-np.inf]))
    finished, cells = _Histogram(), sampler.first_cells(station, negligible)
    while len(cells.level_db):
        is_narrow = cells.high_db - cells.low_db <= accuracy.spread_db
        counts = _points_needed(cells, finished.shares, accuracy)
        narrow = cells.take(np.flatnonzero(is_narrow))
        centres = narrow.level_db, narrow.extent.hours, narrow.extent.lon_rad
        finished.add(narrow, *np.atleast_2d(*centres))
        for count in _POINT_COUNTS:
            wide = cells.take(np.flatnonzero(~is_narrow & (counts == count)))
            finished.add(wide, *sampler.sample(wide, station, count))
        cells = sampler.split(cells.take(np.flatnonzero(counts == 0)), station, negligible)
    [filled] = finished.shares[:-1].nonzero()
    exceeded = finished.shares[filled].cumsum()
    return Distribution(-filled / _BINS_PER_DB, exceeded, finished.instants[filled])


class _Histogram:
    """The fraction of all time in each bin of levels, and one instant with each bin's level.

    The bins count down from 0 dB(W/m²). One more bin at the end takes the time with no satellite in
    view. An instant is a row as in `Distribution.instants`.
    """

    def __init__(self) -> None:
        self.shares, self.instants = np.zeros(_BINS + 1), np.zeros((_BINS + 1, 3))

    def add(self, cells: Cells, levels_db: Floats, hours: Floats, lon_rad: Floats) -> None:
        """Add the time of some cells, shared equally among the points that were sampled in them.

        The other arguments are each point's level, its hours since the stage began and its
        longitude. They have a row for each point of a cell, and a column for each cell.
        """
        bins, points_per_cell = _bins(levels_db), len(levels_db)
        # A bin keeps the instant of its first cell. That is its largest cell, so the instant is the
        # least likely to lie on a jump of the level, such as a satellite setting.
        point, cell = np.nonzero(self.shares.take(bins) == 0)
        instants = cells.extent.stage[cell], hours[point, cell], lon_rad[point, cell]
        self.instants[bins[point, cell]] = np.column_stack(instants)
        shares = np.tile(cells.extent.share / points_per_cell, points_per_cell)
        np.add.at(self.shares, bins.ravel(), shares)


def _points_needed(cells: Cells, finished_shares: Floats, accuracy: Accuracy) -> Ints:
    """Return the smallest of _POINT_COUNTS that is enough for each cell, or 0 if it must be split.

    Parameters
    ----------
    cells
        All the cells that are not finished.
    finished_shares
        The fraction of all time that the finished cells have put into each bin of levels.
    accuracy
        The criteria for a cell that needs only one point.
    """
    shares = finished_shares + np.bincount(_bins(cells.level_db), cells.extent.share, _BINS + 1)
    # These are the bins that each cell could reach. Its bounds are narrowed by the accepted error,
    # since otherwise a cell at the maximum level would never be finished.
    first = _bins(cells.high_db - accuracy.spread_db)
    last = np.maximum(_bins(cells.low_db + accuracy.spread_db), first)
    thinnest = _thinnest_band(shares[:-1], first, last)
    spread_db = np.clip(cells.high_db - cells.low_db, accuracy.spread_db, _MAX_SPREAD_DB)

    counts = np.zeros(len(thinnest), np.intp)
    for count in reversed(_POINT_COUNTS):
        density = np.minimum(count / (_POINTS_PER_DB * spread_db), 1)
        counts[~accuracy.too_coarse(cells, count * density * thinnest)] = count
    return counts


def _thinnest_band(shares: Floats, first: Ints, last: Ints) -> Floats:
    """Return, for each cell, the smallest share of time in any band of levels that it could reach.

    A band is a group of neighbouring bins. A cell whose own share is small compared with this
    result can be put into the wrong band without moving any percentile far.

    Parameters
    ----------
    shares
        The fraction of all time in each bin of the histogram of levels.
    first, last
        For each cell, the bins of its highest and its lowest possible level.
    """
    exceeded = shares.cumsum()
    beyond = np.minimum(exceeded.take(first, mode="clip"), 1 - exceeded.take(last, mode="clip"))
    bands = shares.reshape(-1, _BINS_PER_BAND).sum(axis=1)
    # Only the bands in use are kept, with an empty one at each end for all the others.
    [used] = bands.nonzero()
    start, stop = used.min(initial=len(bands)), used.max(initial=0) + 1
    bands = np.pad(bands[start:stop], 1)
    from_row_on = np.where(np.tri(len(bands), k=-1, dtype=bool), np.inf, bands)
    row, column = (
        np.clip(x // _BINS_PER_BAND - start + 1, 0, len(bands) - 1) for x in (first, last)
    )
    thinnest = np.minimum.accumulate(from_row_on, axis=1)[row, column]
    return np.asarray(np.clip(thinnest, _MIN_BAND * beyond, _MAX_BAND * beyond))


def _bins(levels_db: Floats) -> Ints:
    """Return the bin of each level, counted down from 0 dB. The last is for nothing in view."""
    return np.clip(np.rint(-levels_db * _BINS_PER_DB), 0, _BINS).astype(np.intp)
