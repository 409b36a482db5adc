"""The margin to a whole limit curve at many stations at once, by branch and bound over time.

If the epfd is at or above a level x for the fraction q of the time, the margin there is
limit(q) − x. The search only needs to know a margin that is below some ceiling, and the cells'
upper bounds show which levels could give one. Only the cells at those critical levels are split,
and the cells below them are dropped. Most stations have no critical level, and cost very little.
On a drifting track, the last splits are replaced by quasi-random points in the cells.
"""

import numpy as np

from orbstat_xl.geometry.arrays import Bools, Floats, Ints
from orbstat_xl.itu.article22 import Limit
from orbstat_xl.itu.s1713.system_epfd.cells import (
    UNSEEN_DB,
    Accuracy,
    Cells,
    Negligible,
    Sampler,
    joined,
)
from orbstat_xl.itu.s1713.system_epfd.sight import Beams, beams

_MAX_CELLS, _MAX_SAMPLES = 300, 40
"""A station is finished when it has more than _MAX_CELLS cells to split, and they would also give
more than _MAX_SAMPLES / `Accuracy.share` samples. That happens when a main lobe lies along a line
of cells, which those samples then cover well enough. Separate crossings of a lobe take fewer."""

_POINTS_PER_CELL = 21
"""On a drifting track, the last splits of a cell are replaced by so many points in it, which need
no bounds. On a repeating track that gains little, since few parts of a split cell stay coarse."""

_MAX_SAMPLED_SHARE = 0.21
"""A cell is sampled only if it holds at most this part of the time above its level. That time is
estimated from the centres of cells. With a larger part, a wide cell whose centre is in the main
lobe by chance would be its own measure, and one lucky point would give a margin far too low. The
value is not exactly a fifth, since rounding errors would then decide among five equal cells."""

_PEAK_TOLERANCE = 0.25
"""A station's maximum is not refined for a gain of less than this part of `Accuracy.spread_db`.
That is about the error of the level at a cell's centre."""

_KEY_STEPS_PER_DB = 2**13
"""Cells are sorted by whole-number keys, with this many steps in 1 dB. A step of 0.0001 dB is far
below the accuracy of a level."""
_KEYS_PER_STATION = 2048 * _KEY_STEPS_PER_DB  # covers the levels from UNSEEN_DB to −UNSEEN_DB
_INDEX_BITS = 25  # a key then still has room for 16 384 stations, with 33 million cells in all
_ALL_TIME = 2.0**60  # shares are added as whole numbers of this unit, which is exact


def margins(
    sampler: Sampler, limit: Limit, places_deg: Floats, ceilings_db: Floats, accuracy: Accuracy
) -> Floats:
    """Return each station's minimum margin over all percentages, for an e.i.r.p. of 0 dBW.

    The margin is infinite at a station that sees no active satellite.

    Parameters
    ----------
    sampler
        The system and the station's antenna.
    limit
        The epfd limit as a function of the percentage of time.
    places_deg
        Rows of station latitude, station longitude and GSO longitude, in degrees.
    ceilings_db
        For each station, the highest margin that is of interest, in dB. A margin above its ceiling
        may be returned as a lower bound that is also above the ceiling.
    accuracy
        The criteria for a cell that needs no more splitting.
    """
    count, stations = len(places_deg), beams(*places_deg.T)
    limit = _with_later_steps(limit, accuracy.share)
    caps_db = limit.cap_db(places_deg[:, 0])
    highest_limits_db = np.minimum(limit.curve_db(100.0), caps_db)

    def limits_db(ranking: _Ranking, exceeded: Floats) -> Floats:
        curve_db = limit.curve_db(100 - 100 * exceeded)
        return np.asarray(np.minimum(curve_db, caps_db.take(ranking.station)))

    results_db, peaks_db = np.full(count, np.inf), np.full(count, -np.inf)
    # No level below the lowest point of the limit, less the ceiling, can give a margin of interest.
    floors_db = np.minimum(limit.levels_db.min(), caps_db) - ceilings_db
    cells = sampler.first_cells(stations, Negligible(accuracy.spread_db, floors_db))
    points = _POINTS_PER_CELL if sampler.drifts else 1
    to_sample: list[Cells] = []
    fine: list[Cells] = []
    while len(cells.level_db):
        np.maximum.at(peaks_db, cells.extent.station, cells.level_db)
        # `at_peaks_db` is the margin of the highest level so far, to the limit for 100% of the
        # time. Only a margin below `wanted_db` would still change the result.
        at_peaks_db = highest_limits_db - peaks_db
        wanted_db = np.minimum(ceilings_db, at_peaks_db - _PEAK_TOLERANCE * accuracy.spread_db)

        # The upper bounds of the levels give a lower bound on each station's margin.
        high = _Ranking(cells.extent.station, cells.extent.share, cells.high_db)
        allowed_db = limits_db(high, high.exceeded)
        bounds_db = high.minimum(allowed_db - high.levels_db, count)
        results_db = np.where(np.isfinite(bounds_db), bounds_db, results_db)
        results_db = np.where(at_peaks_db < ceilings_db, at_peaks_db, results_db)
        # A cell is critical if its upper bound could give a margin below `wanted_db`. At each
        # station, the critical levels lie between `bottom_db` and `top_db`. The cells that are
        # wholly below that range are dropped.
        lowest_db = allowed_db - wanted_db.take(high.station)
        critical = high.levels_db > lowest_db
        bottom_db = high.minimum(np.where(critical, lowest_db, np.inf), count)
        top_db = -high.minimum(np.where(critical, -high.levels_db, np.inf), count)
        needed = high.levels_db > np.maximum(bottom_db, UNSEEN_DB).take(high.station)
        cells = cells.take(high.order[needed])

        station, share = cells.extent.station, cells.extent.share
        centres = _Ranking(station, share, cells.level_db)
        coarse, to_split = _coarse_cells(cells, centres, top_db, accuracy, points)
        # The level at the centre of a wide cell is exceeded in about half of that cell.
        wide = cells.high_db - cells.low_db > accuracy.spread_db
        exceeded = centres.exceeded - (share / 2 * wide).take(centres.order)
        estimates_db = centres.minimum(limits_db(centres, exceeded) - centres.levels_db, count)
        estimates_db = np.minimum(estimates_db, at_peaks_db)
        results_db = np.where(np.isfinite(top_db), estimates_db, results_db)

        # A cell is kept only while its station still has some cell to split. A finished station
        # that still has coarse cells is set aside, so that those are sampled at the end.
        unfinished = np.bincount(station[to_split], minlength=count) > 0
        is_sampled = ~unfinished & (np.bincount(station[coarse], minlength=count) > 0)
        if points > 1 and is_sampled.any():
            to_sample.append(cells.take(np.flatnonzero(is_sampled.take(station) & coarse)))
            fine.append(cells.take(np.flatnonzero(is_sampled.take(station) & ~coarse)))
        negligible = Negligible(accuracy.spread_db, bottom_db)
        children = sampler.split(cells.take(np.flatnonzero(to_split)), stations, negligible)
        cells = joined(cells.take(np.flatnonzero(unfinished.take(station) & ~to_split)), children)

    if to_sample:
        sampled = _ranked_points(sampler, stations, joined(*to_sample), joined(*fine))
        margins_db = limits_db(sampled, sampled.exceeded) - sampled.levels_db
        estimates_db = np.minimum(sampled.minimum(margins_db, count), highest_limits_db - peaks_db)
        results_db[sampled.station] = estimates_db.take(sampled.station)
    return np.where(peaks_db > UNSEEN_DB, results_db, np.inf)


def _with_later_steps(limit: Limit, fraction: float) -> Limit:
    """Return the limit with each of its steps at a time exceeded that is longer by this fraction.

    The worst station is often just on the strict side of a step. If the error of its cells could
    put it there, its exact margin would be higher by the whole step.
    """
    percents = limit.percents
    # A step in the curve is listed as two points with the same percentage.
    is_step = (percents == percents[:, None]).sum(axis=0) > 1
    return limit._replace(percents=percents - fraction * (100 - percents) * is_step)


def _ranked_points(sampler: Sampler, stations: Beams, coarse: Cells, fine: Cells) -> "_Ranking":
    """Return the ranking of some points in each coarse cell, and of each fine cell's centre."""
    levels_db, _, _ = sampler.sample(coarse, stations, _POINTS_PER_CELL)
    station = np.tile(coarse.extent.station, _POINTS_PER_CELL)
    share = np.tile(coarse.extent.share / _POINTS_PER_CELL, _POINTS_PER_CELL)
    return _Ranking(
        np.append(station, fine.extent.station),
        np.append(share, fine.extent.share),
        np.append(levels_db, fine.level_db),
    )


def _coarse_cells(
    cells: Cells, centres: "_Ranking", top_db: Floats, accuracy: Accuracy, points: int
) -> tuple[Bools, Bools]:
    """Return which cells are too coarse, and which of those must be split.

    A cell whose lower bound is above its station's `top_db` is never too coarse. A coarse cell must
    be split unless `points` samples in it are enough. A station with too many cells to split (see
    _MAX_CELLS) gets none, and is then finished.

    Parameters
    ----------
    cells
        The cells of all the stations.
    centres
        The same cells, sorted by the level at their centres.
    top_db
        For each station, the highest level that could decide its margin, in dB(W/m²).
    accuracy
        The criteria for a cell that needs no more splitting.
    points
        The number of points at which a coarse cell can be sampled at the end.
    """
    station = cells.extent.station
    tops_db = top_db.take(station)
    above = centres.exceeded_at(station, np.minimum(tops_db, cells.high_db) - accuracy.spread_db)
    coarse = (cells.low_db <= tops_db) & accuracy.too_coarse(cells, above)
    times_larger = min(points, max(_MAX_SAMPLED_SHARE / accuracy.share, 1))
    to_split = coarse & accuracy.too_coarse(cells, times_larger * above)
    counts = np.bincount(station[to_split], minlength=len(top_db))
    max_cells = max(_MAX_CELLS, _MAX_SAMPLES / accuracy.share / points)
    return coarse, to_split & (counts <= max_cells).take(station)


class _Ranking:
    """Cells in the order of their stations, and at each station from the highest level down.

    It is made from each cell's station, its fraction of all time, and its level.
    """

    def __init__(self, station: Ints, share: Floats, levels_db: Floats) -> None:
        keys = _keys(station, levels_db)
        # With its index in the last bits, each key is unique. So the fastest sort can be used, and
        # it still gives the same order on every processor.
        in_order = np.sort(keys << _INDEX_BITS | np.arange(len(keys)))
        self._keys, self.order = in_order >> _INDEX_BITS, in_order & (2**_INDEX_BITS - 1)
        self.station = station.take(self.order)
        self.levels_db = levels_db.take(self.order)
        counts = np.bincount(self.station)
        # `firsts` is the sorted position of each station's first cell. `_present` lists the
        # stations that have any cells.
        firsts = counts.cumsum() - counts
        self._present = np.flatnonzero(counts)
        self._firsts = firsts.take(self._present)
        # The running sum may overflow. Its differences within one station are still exact.
        self._sums = np.zeros(len(keys) + 1, np.uint64)
        shares = (share.take(self.order) * _ALL_TIME).astype(np.uint64)
        shares.cumsum(out=self._sums[1:])
        self._sums_before = self._sums.take(firsts)

    @property
    def exceeded(self) -> Floats:
        """The fraction of all time in each cell and in those before it at its station."""
        return np.asarray((self._sums[1:] - self._sums_before.take(self.station)) / _ALL_TIME)

    def exceeded_at(self, station: Ints, levels_db: Floats) -> Floats:
        """Return the fraction of all time at or above each of these levels."""
        after = self._keys.searchsorted(_keys(station, levels_db), side="right")
        return np.asarray((self._sums.take(after) - self._sums_before.take(station)) / _ALL_TIME)

    def minimum(self, values: Floats, stations: int) -> Floats:
        """Return each station's minimum of values in this order: infinite if it has no cells."""
        least = np.full(stations, np.inf)
        least[self._present] = np.minimum.reduceat(values, self._firsts)
        return least


def _keys(station: Ints, levels_db: Floats) -> Ints:
    """Return whole numbers that sort cells by station, and then from the highest level down."""
    below = ((-UNSEEN_DB - levels_db) * _KEY_STEPS_PER_DB).astype(np.intp)
    return station * _KEYS_PER_STATION + below
