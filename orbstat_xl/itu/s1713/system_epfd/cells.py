"""The epfd at many stations, integrated over time by adaptive subdivision.

Time is divided into cells. If the track drifts, a cell also has a range of apogee longitudes. Each
cell has the epfd at its centre, and a lower and an upper bound that follow from how far the
satellites can move within it. So a main lobe cannot hide between two samples. The caller decides
which cells matter, and splits them.

A satellite whose power hardly changes within a cell is added to a constant, and is not calculated
again in the parts of that cell. So the work does not grow with the satellites that are below the
horizon, or that are weak beside one in the main lobe.

Levels are in dB(W/m²) for an e.i.r.p. of 0 dBW. A power is G/(Gmax·d²), where G is the station's
gain towards a satellite, Gmax is its peak gain, and d is the distance to the satellite in km. A
stage is an interval of time in which the same satellites stay active.
"""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from orbstat_xl.geometry.arrays import Bools, Floats, Ints
from orbstat_xl.geometry.optimize.evolution import even_sequence
from orbstat_xl.geometry.sphere import TINY
from orbstat_xl.itu.antennas import Pattern
from orbstat_xl.itu.basics import EARTH_RADIUS_KM
from orbstat_xl.itu.s1713.epfd import spreading_loss_db
from orbstat_xl.itu.s1713.system_epfd.arc import ARC_PARTS, Complexes
from orbstat_xl.itu.s1713.system_epfd.gain_table import gain_table
from orbstat_xl.itu.s1713.system_epfd.schedule import Stages, System
from orbstat_xl.itu.s1713.system_epfd.sight import Beams, Sight, sight, sight_without_bounds

UNSEEN_DB = -1000.0
"""The level of a cell in which no active satellite is in view."""

_LONGITUDE_PARTS = 8
"""The first cells of a drifting track span 45° of longitude. More parts give tighter bounds at
first, but cost time at every station."""
_CHILDREN = 4  # of a split cell: more would need fewer rounds, but waste more samples
_BLOCK = 8000  # satellite positions handled at once, which then stay in the processor's cache

_NEGLIGIBLE_PART = 0.25
"""The part of a cell's accepted spread that the satellites which are taken as constant may use. A
larger part saves little more work, since most of them are far weaker than this allows."""

_COST_PER_SATELLITE = 0.3  # the measured part of the cost of a cell that is due to one satellite
_COST_PER_POINT = 0.2  # the measured cost of a level with no bounds, in cells
_COST_OF_DRIFT = 1.4  # the measured factor by which a cell costs more if it also spans longitude

_SHIFT_STEPS = np.sqrt([[2, 3, 5], [7, 11, 13]]) / [2, 2, 1]
"""How the shifts of a cell's points in time and in longitude (the rows) change with its time, its
longitude and its stage (the columns). Square roots of primes never fall into step."""

_DB_PER_POWER_FRACTION = 10 / np.log(10)
"""A power that grows by a small fraction x gains x times this number of dB."""
_LOSS_AT_1_KM_DB = float(spreading_loss_db(1.0))


class Extent(NamedTuple):
    """Where cells lie: their station and stage, and their centres and half widths."""

    station: Ints
    stage: Ints
    hours: Floats
    half_hours: Floats
    lon_rad: Floats
    half_lon_rad: Floats
    share: Floats
    """The fraction of all time that the cell stands for."""
    followed: Bools
    """Which satellites must still be calculated, with a row for each cell."""
    others: Floats
    """The total power of the other satellites, which is taken as constant within the cell."""


class Cells(NamedTuple):
    """Cells with their levels."""

    extent: Extent
    low_db: Floats
    level_db: Floats
    high_db: Floats
    sweep_rad: Floats
    """How far the satellites that make the level uncertain can move in the sky from the centre."""
    sweep_by_time: Floats
    """The fraction of that movement that is due to time, and not to longitude."""

    def take(self, which: Ints) -> "Cells":
        """Return the cells with these indices."""
        extent = Extent._make(each.take(which, axis=0) for each in self.extent)
        return Cells(extent, *(each.take(which) for each in self[1:]))


def joined(*parts: Cells) -> Cells:
    """Return the cells of all the parts."""
    extents, *values = zip(*parts, strict=True)
    extent = Extent._make(map(np.concatenate, zip(*extents, strict=True)))
    return Cells(extent, *map(np.concatenate, values))


class Accuracy(NamedTuple):
    """When a cell is fine enough. To meet any one of these is sufficient."""

    spread_db: float
    """The distance between its bounds."""
    share: float
    """Its share of time, as a part of a reference that the caller chooses."""
    sweep_rad: float
    """The satellites' movement in the sky. This ends the splitting at a step in the level."""

    def too_coarse(self, cells: Cells, reference: Floats) -> Bools:
        """Return which cells meet none of the three criteria, and so must be split.

        Parameters
        ----------
        cells
            The cells to test.
        reference
            For each cell, the fraction of all time with which its own share of time is compared.
        """
        return (
            (cells.high_db - cells.low_db > self.spread_db)
            & (cells.extent.share > self.share * reference)
            & (cells.sweep_rad > self.sweep_rad)
        )


class Negligible(NamedTuple):
    """How accurate the levels must be. It decides which satellites can be taken as constant."""

    spread_db: float
    """The accepted distance between the bounds of a cell."""
    floors_db: Floats
    """For each station, the lowest level that is of interest. It may be minus infinity."""

    def power(self, station: Ints, low: Floats) -> Floats:
        """Return the change of power that is negligible in each of some cells.

        `station` is the index of each cell's station, and `low` is a lower bound of its power.
        """
        floors = 10 ** (np.minimum(self.floors_db + _LOSS_AT_1_KM_DB, 0) / 10)
        fraction = _NEGLIGIBLE_PART * self.spread_db / _DB_PER_POWER_FRACTION
        return np.asarray(fraction * np.maximum(low, floors.take(station)))


class _Followed(NamedTuple):
    """A list of the satellites that are followed in some cells, with an entry for each pair."""

    position: Ints
    """The entry's position in the flattened array `Extent.followed`."""
    cell: Ints
    start_h: Floats
    """How long the satellite has been active when the cell's stage begins."""
    turn: Complexes
    """exp(iλ), where λ is the angle east from the tabulated arc to the satellite's arc."""


class Sampler:
    """A system and an antenna, whose epfd can be sampled at any stations.

    Parameters
    ----------
    system
        The satellites and their active arc.
    stages
        The intervals of time to sample, from `System.stages`.
    pattern
        The antenna pattern of the earth station.
    clearance
        A small safety margin, with two uses. A satellite counts only if it is this many radians
        above the horizon. Its gain is the lower of those at (1 ± `clearance`) times its off-axis
        angle.

    Attributes
    ----------
    work
        The work done so far. A cell with one satellite on a repeating track counts 1.
    """

    def __init__(
        self, system: System, stages: Stages, pattern: Pattern, clearance: float = 0.0
    ) -> None:
        self.arc, self.stages, self.drifts = system.arc, stages, system.drifts
        self._gain, self._horizon_rad = gain_table(pattern, clearance), clearance
        self.work = 0.0

    def first_cells(self, stations: Beams, negligible: Negligible) -> Cells:
        """Return coarse cells that cover all the stages, at each station."""
        lons = _LONGITUDE_PARTS if self.drifts else 1
        duration_h = self.stages.duration_h
        parts = np.ceil(duration_h / self.arc.duration_h * ARC_PARTS - 1e-6).astype(np.intp)
        parts = np.maximum(parts, 1)
        # Each stage is cut into `parts` intervals. For each interval, `stage` is the index of its
        # stage, and `part` is its position within that stage.
        stage = np.repeat(np.arange(len(parts)), parts)
        part = np.arange(len(stage)) - (parts.cumsum() - parts)[stage]
        # There is one cell for each station, each interval (`cell`) and each range of longitude.
        station, cell, lon = np.indices((len(stations.z_km), len(stage), lons)).reshape(3, -1)
        half_hours = (duration_h / parts / 2)[stage][cell]
        half_lon_rad = np.full(len(cell), np.pi / lons if self.drifts else 0.0)
        # The rows of cells are staggered in longitude, so that their errors do not all add up.
        extent = Extent(
            station,
            stage[cell],
            (2 * part[cell] + 1) * half_hours,
            half_hours,
            2 * (lon + even_sequence(len(stage), 1)[cell, 0]) * half_lon_rad,
            half_lon_rad,
            (self.stages.share / parts / lons)[stage][cell],
            self.stages.used.T[stage][cell],
            np.zeros(len(cell)),
        )
        return self._with_levels(extent, stations, negligible)

    def split(self, cells: Cells, stations: Beams, negligible: Negligible) -> Cells:
        """Return the children of these cells. A cell is cut where its level is least certain."""
        parent = Extent._make(each.repeat(_CHILDREN, axis=0) for each in cells.extent)
        by_time = cells.sweep_by_time.repeat(_CHILDREN)
        # A cell is cut into `times` × `lons` children: 4 × 1 if time causes most of the
        # uncertainty, 1 × 4 if longitude does, and otherwise 2 × 2. `time` and `lon` are each
        # child's position.
        times = np.where(by_time > 2 / 3, _CHILDREN, np.where(by_time > 1 / 3, 2, 1))
        lons = _CHILDREN // times
        lon, time = np.divmod(np.arange(len(by_time)) % _CHILDREN, times)
        half_hours, half_lon_rad = parent.half_hours / times, parent.half_lon_rad / lons
        extent = Extent(
            parent.station,
            parent.stage,
            parent.hours + (2 * time + 1 - times) * half_hours,
            half_hours,
            parent.lon_rad + (2 * lon + 1 - lons) * half_lon_rad,
            half_lon_rad,
            parent.share / _CHILDREN,
            parent.followed,
            parent.others,
        )
        return self._with_levels(extent, stations, negligible)

    def sample(self, cells: Cells, stations: Beams, count: int) -> tuple[Floats, Floats, Floats]:
        """Return the level at quasi-random points in each cell, without the work of any bounds.

        Parameters
        ----------
        cells
            The cells to sample.
        stations
            The earth stations to which the cells belong.
        count
            The number of points in each cell.

        Returns
        -------
        tuple
            Each point's level in dB(W/m²), its hours since the stage began, and its longitude in
            radians. Each array has a row for each point of a cell, and a column for each cell.
        """
        extent = cells.extent
        self._count_work(extent, count * _COST_PER_POINT)
        # The points of a cell are a lattice, which is shifted differently in each cell.
        time_shift, lon_shift = _lattice_shifts(extent)
        time = (np.arange(count)[:, None] + time_shift) / count
        lon = even_sequence(count, 1) + lon_shift
        hours = extent.hours + (2 * time - 1) * extent.half_hours
        lon_rad = extent.lon_rad + (2 * (lon - np.floor(lon)) - 1) * extent.half_lon_rad
        powers = np.tile(extent.others, (count, 1))
        for block in _blocks(extent.followed, _BLOCK // count):
            each = self._followed(extent.stage[block], extent.followed[block])
            xy_km, z_km = self.arc.position_km(each.start_h + hours[:, block].take(each.cell, 1))
            xy_km *= each.turn * _turn(lon_rad[:, block]).take(each.cell, 1)
            station = extent.station[block].take(each.cell)
            beam = Beams._make(field.take(station) for field in stations)
            chord, range_km, above_km = sight_without_bounds(beam, xy_km, z_km)
            power = self._gain(chord) / range_km**2 * (above_km >= self._horizon_rad * range_km)
            firsts = np.flatnonzero(np.diff(each.cell, prepend=-1))
            powers[:, block.start + each.cell[firsts]] += np.add.reduceat(power, firsts, axis=1)
        return _level_db(powers), hours, lon_rad

    def _count_work(self, extent: Extent, times: float) -> None:
        """Add to `work` the cost of finding the bounds of these cells, multiplied by `times`."""
        cells, positions = len(extent.share), np.count_nonzero(extent.followed)
        cost = cells + (positions - cells) * _COST_PER_SATELLITE
        self.work += times * cost * (_COST_OF_DRIFT if self.drifts else 1)

    def _followed(self, stage: Ints, followed: Bools) -> _Followed:
        """Return the list of the satellites that are followed in cells of these stages."""
        position, satellites = np.flatnonzero(followed), followed.shape[1]
        cell = position // satellites
        in_stages = (position - cell * satellites) * len(self.stages.share) + stage.take(cell)
        return _Followed(
            position, cell, self.stages.start_h.take(in_stages), self.stages.turn.take(in_stages)
        )

    def _with_levels(self, extent: Extent, stations: Beams, negligible: Negligible) -> Cells:
        """Return the cells with their levels. This updates `followed` and `others` in `extent`."""
        self._count_work(extent, 1.0)
        values = np.empty((5, len(extent.share)))
        for block in _blocks(extent.followed, _BLOCK):
            part = Extent._make(each[block] for each in extent)
            values[:, block] = self._power_sums(part, stations, negligible)
        return Cells(extent, *_level_db(values[:3]), *values[3:])

    def _power_sums(self, extent: Extent, stations: Beams, negligible: Negligible) -> list[Floats]:
        """Return the values of some cells in the order of `Cells`, with powers in place of levels.

        A satellite whose power is nearly constant in a cell is removed from `extent.followed`, and
        its power is added to `extent.others`.
        """
        each = self._followed(extent.stage, extent.followed)
        cell, count = each.cell, len(extent.share)

        def by_cell(values: Floats) -> Floats:
            return np.asarray(np.bincount(cell, values, count), float)

        turn, half_lon_rad = each.turn, None
        if self.drifts:
            turn = turn * _turn(extent.lon_rad).take(cell)
            half_lon_rad = extent.half_lon_rad.take(cell)
        station = extent.station.take(cell)
        beam = Beams._make(field.take(station) for field in stations)
        motion = self.arc.at(each.start_h + extent.hours.take(cell))
        seen = sight(beam, motion, turn, extent.half_hours.take(cell), half_lon_rad)
        low, centre, high = self._powers(seen)

        sums = [by_cell(power) + extent.others for power in (low, centre, high)]
        spread = high - low
        total_spread = by_cell(spread) + 1e-300
        sweep_rad = by_cell(spread * seen.sweep_rad) / total_spread
        by_time = by_cell(spread * seen.by_time) / total_spread if self.drifts else np.ones(count)
        if extent.followed.shape[1] > 1:
            # The errors of different satellites are independent, so they add as squares.
            satellites = np.maximum(np.bincount(cell, minlength=count), 1)
            allowed = negligible.power(extent.station, sums[0]) / np.sqrt(satellites)
            is_constant = spread <= allowed.take(cell)
            extent.followed.put(each.position[is_constant], False)
            extent.others[:] += by_cell(centre * is_constant)
        return [*sums, sweep_rad, by_time]

    def _powers(self, seen: Sight) -> tuple[Floats, Floats, Floats]:
        """Return the lower bound, the centre value and the upper bound of satellites' powers."""
        # The gain falls with the angle, apart from steps up that are too far apart to hide a lobe.
        gain, inner, outer = (self._gain(x) for x in (seen.chord, seen.min_chord, seen.max_chord))
        min_range_km = np.maximum(seen.min_range_km, self.arc.min_radius_km - EARTH_RADIUS_KM)
        low = np.minimum(np.minimum(inner, outer), gain) / seen.max_range_km**2
        high = np.maximum(np.maximum(inner, outer), gain) / min_range_km**2
        above_km = seen.above_km - self._horizon_rad * seen.range_km
        # A satellite counts in the upper bound if it may be above the horizon anywhere in the cell,
        # and in the lower bound only if it is above the horizon in the whole cell.
        high *= above_km >= -seen.rise_km
        low *= above_km >= seen.rise_km
        return low, gain / seen.range_km**2 * (above_km >= 0), high


def _blocks(followed: Bools, size: int) -> Iterator[slice]:
    """Yield runs of cells in which about `size` satellites are followed, on average.

    `followed` has a row for each cell, and a column for each satellite.
    """
    cells = max(size * len(followed) // max(int(np.count_nonzero(followed)), 1), 1)
    for start in range(0, len(followed), cells):
        yield slice(start, start + cells)


def _lattice_shifts(extent: Extent) -> Floats:
    """Return two quasi-random numbers from 0 to 1 for each cell, as two rows.

    They depend only on where the cell lies in time and longitude. Stations that are close together
    are then sampled at the same points, so the errors do not hide which of them is worse.
    """
    row = extent.hours / extent.half_hours
    column = extent.lon_rad / np.maximum(extent.half_lon_rad, TINY)
    shifts = _SHIFT_STEPS @ np.array([row, column, extent.stage])
    return np.asarray(shifts - np.floor(shifts))


def _turn(lon_rad: Floats) -> Complexes:
    """Return exp(iλ) for these angles λ."""
    turn = np.empty(lon_rad.shape, complex)
    turn.real, turn.imag = np.cos(lon_rad), np.sin(lon_rad)
    return turn


def _level_db(powers: Floats) -> Floats:
    """Return the epfd in dB(W/m²) for sums of G/(Gmax·d²). It is UNSEEN_DB for a sum of 0."""
    levels_db = 10 * np.log10(np.maximum(powers, 1e-200)) - _LOSS_AT_1_KM_DB
    return np.asarray(np.maximum(levels_db, UNSEEN_DB))
