"""The epfd at many stations, integrated over time by adaptive subdivision.

Time is divided into cells. If the track drifts, a cell also has a range of apogee longitudes. Each
cell has the epfd at its centre, and a lower and an upper bound that follow from how far the
satellites can move within it. So a main lobe cannot hide between two samples. The caller decides
which cells matter, and splits them.

Levels are in dB(W/m²) for an e.i.r.p. of 0 dBW. G is the station's gain at the off-axis angle φ,
Gmax is its peak gain, and d is the distance to the satellite in km. A stage is an interval of time
in which the same satellites stay active.
"""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from orbstat_xl.geometry.arrays import Bools, Floats, Ints
from orbstat_xl.geometry.optimize.evolution import even_sequence
from orbstat_xl.itu.antennas import Pattern
from orbstat_xl.itu.basics import EARTH_RADIUS_KM
from orbstat_xl.itu.s1713.epfd import spreading_loss_db
from orbstat_xl.itu.s1713.system_epfd.arc import ARC_PARTS, Arc
from orbstat_xl.itu.s1713.system_epfd.schedule import Stages, System
from orbstat_xl.itu.s1713.system_epfd.sight import Beams, sight

UNSEEN_DB = -1000.0
"""The level of a cell in which no active satellite is in view."""

_LONGITUDE_PARTS = 8
"""The first cells of a drifting track span 45° of longitude. More parts give tighter bounds at
first, but cost time at every station."""
_CHILDREN = 4  # of a split cell: more would need fewer rounds, but waste more samples
_BLOCK = 12_000  # satellite positions handled at once, which then stay in the processor's cache

_ALL = -1
"""The value of `Extent.focus` for a cell in which all the satellites are still calculated."""
_NEGLIGIBLE = 0.002
"""Once the other satellites can change the sum by less than this fraction (0.009 dB) within a cell,
only the strongest is followed. That saves much of the work in a main lobe."""

_COST_PER_SATELLITE = 0.15  # the measured cost of one more satellite in a cell, in cells
_COST_OF_DRIFT = 1.6  # the measured factor by which a cell costs more if it also spans longitude

_GAIN_STEPS = 8000
"""Steps of the gain table for an antenna of one wavelength. They grow as the square root of its
size, which keeps the error of a look-up under 0.01 dB on the steepest part of the main lobe."""

_TABLE_SIZES = 100, 10_000
"""The limits on the antenna's diameter in wavelengths, where that sets the number of steps. The
lower limit keeps enough steps for a small antenna, and the upper one limits the memory."""


class GainTable(NamedTuple):
    """G(φ)/Gmax as a power ratio, at even steps of the square root of the chord 2·sin(φ/2)."""

    ratios: Floats

    def __call__(self, chord: Floats) -> Floats:
        """Return the ratio at chords of 0 or more."""
        step = np.sqrt(chord * (len(self.ratios) ** 2 / 2)).astype(np.intp)
        return self.ratios.take(step, mode="clip")


def _gain_table(pattern: Pattern, clearance: float) -> GainTable:
    """Return the gain table of a pattern. `new_sampler` explains `clearance`."""
    steps = round(_GAIN_STEPS * np.sqrt(np.clip(pattern.size, *_TABLE_SIZES)))
    angle_deg = np.degrees(2 * np.arcsin(((np.arange(steps) + 0.5) / steps) ** 2))
    gains_dbi = [pattern(angle_deg * factor) for factor in {1 - clearance, 1 + clearance}]
    return GainTable(np.exp((np.min(gains_dbi, axis=0) - pattern.peak_dbi) * (np.log(10) / 10)))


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
    focus: Ints
    """The one satellite that still has to be followed within the cell, or _ALL."""
    others: Floats
    """With a focus: the sum of G/(Gmax·d²) of the other satellites, which is taken as constant."""


class Cells(NamedTuple):
    """Cells with their levels."""

    extent: Extent
    low_db: Floats
    level_db: Floats
    high_db: Floats
    sweep_rad: Floats
    """How far the strongest satellites can move in the sky from the cell's centre."""
    sweep_by_time: Floats
    """The fraction of that movement that is due to time, and not to longitude."""

    def take(self, which: Ints) -> "Cells":
        """Return the cells with these indices."""
        extent = Extent._make(each.take(which) for each in self.extent)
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


class Sampler(NamedTuple):
    """A system and an antenna, whose epfd can be sampled at any stations."""

    arc: Arc
    stages: Stages
    drifts: bool
    gain: GainTable
    horizon_rad: float

    def first_cells(self, stations: Beams) -> Cells:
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
            np.full(len(cell), _ALL),
            np.zeros(len(cell)),
        )
        return self._sampled(extent, stations)

    def split(self, cells: Cells, stations: Beams) -> Cells:
        """Return the children of these cells. A cell is cut where its level is least certain."""
        parent = Extent._make(each.repeat(_CHILDREN) for each in cells.extent)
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
            parent.focus,
            parent.others,
        )
        return self._sampled(extent, stations)

    def scattered(self, cells: Cells, stations: Beams) -> Cells:
        """Return the cells, each shrunk to one quasi-random point within it."""
        extent = cells.extent
        time, lon = 2 * even_sequence(len(extent.share), 2).T - 1
        points = extent._replace(
            hours=extent.hours + time * extent.half_hours,
            half_hours=0 * time,
            lon_rad=extent.lon_rad + lon * extent.half_lon_rad,
            half_lon_rad=0 * lon,
        )
        return self._sampled(points, stations)

    def cost(self, cells: Cells) -> float:
        """Return about how much work these cells took, in cells with one satellite."""
        with_all = np.count_nonzero(cells.extent.focus == _ALL)
        more_satellites = with_all * (len(self.stages.used) - 1)
        cost = len(cells.level_db) + more_satellites * _COST_PER_SATELLITE
        return float(cost * (_COST_OF_DRIFT if self.drifts else 1))

    def _sampled(self, extent: Extent, stations: Beams) -> Cells:
        """Return the cells with their levels, and with a focus wherever one has become possible.

        The focus is the one satellite that is still calculated when the others are nearly constant.
        """
        # Rows 0 to 2 are the lower bound, the centre value and the upper bound of the power. Rows 3
        # to 6 are `sweep_rad`, `sweep_by_time`, `focus` and `others`.
        values = np.empty((7, len(extent.share)))
        for block in self._blocks(extent.focus):
            values[:, block] = self._power_sums(Extent._make(x[block] for x in extent), stations)
        powers = np.maximum(values[:3], 1e-200)
        levels_db = np.maximum(10 * np.log10(powers) - spreading_loss_db(1.0), UNSEEN_DB)
        extent = extent._replace(focus=values[5].astype(np.intp), others=values[6])
        return Cells(extent, *levels_db, *values[3:5])

    def _blocks(self, focus: Ints) -> Iterator[Ints | slice]:
        """Yield the cells in blocks, in which either all have a focus or none has."""
        if len(self.stages.used) == 1:
            yield from (slice(start, start + _BLOCK) for start in range(0, len(focus), _BLOCK))
            return
        for chosen, satellites in (focus == _ALL, len(self.stages.used)), (focus != _ALL, 1):
            which, size = np.flatnonzero(chosen), _BLOCK // satellites
            yield from (which[start : start + size] for start in range(0, len(which), size))

    def _power_sums(self, extent: Extent, stations: Beams) -> tuple[Floats | Ints, ...]:
        """Return the values of a block in the order of `Cells`, and then its focus and others.

        In place of the three levels there are sums of G/(Gmax·d²).
        """
        if extent.focus[0] == _ALL:
            _, _, start_h, turn, used = self.stages.take(extent.stage)
        else:
            # This index selects each cell's one satellite, and keeps a satellite axis of length 1.
            only = extent.focus[None], extent.stage[None]
            start_h, turn, used = (
                self.stages.start_h[only],
                self.stages.turn[only],
                self.stages.used[only],
            )
        beam = Beams._make(each.take(extent.station) for each in stations)
        if self.drifts:
            turn *= np.exp(1j * extent.lon_rad)
        motion = self.arc.at(start_h + extent.hours)
        seen = sight(
            beam, motion, turn, extent.half_hours, extent.half_lon_rad if self.drifts else None
        )

        # The gain falls with the angle, apart from steps up that are too far apart to hide a lobe.
        gain, inner, outer = (self.gain(x) for x in (seen.chord, seen.min_chord, seen.max_chord))
        min_range_km = np.maximum(seen.min_range_km, self.arc.min_radius_km - EARTH_RADIUS_KM)
        low = np.minimum(np.minimum(inner, outer), gain) / seen.max_range_km**2
        high = np.maximum(np.maximum(inner, outer), gain) / min_range_km**2
        above_km = seen.above_km - self.horizon_rad * seen.range_km
        # A satellite counts in the upper bound if it may be above the horizon anywhere in the cell,
        # and in the lower bound only if it is above the horizon in the whole cell.
        high *= used & (above_km >= -seen.rise_km)
        low *= used & (above_km >= seen.rise_km)
        centre = gain / seen.range_km**2 * (used & (above_km >= 0))
        weights = high / (high.sum(axis=0) + 1e-300)
        return (
            *(each.sum(axis=0) + extent.others for each in (low, centre, high)),
            (weights * seen.sweep_rad).sum(axis=0),
            (weights * seen.by_time).sum(axis=0),
            *(_focus(low, centre, high) if len(high) > 1 else (extent.focus, extent.others)),
        )


def _focus(low: Floats, centre: Floats, high: Floats) -> tuple[Ints, Floats]:
    """Return `Extent.focus` and `Extent.others`, from the powers of all the satellites.

    If the other satellites are nearly constant within a cell, the results are the index of the
    strongest satellite and the sum of the others. Otherwise they are _ALL and 0.

    Parameters
    ----------
    low, centre, high
        The lower bound, the centre value and the upper bound of G/(Gmax·d²), in 1/km². Each has a
        row for each satellite and a column for each cell.
    """
    strongest = low.argmax(axis=0), np.arange(low.shape[1])
    spreads = high - low
    steady = spreads.sum(axis=0) - spreads[strongest] < _NEGLIGIBLE * low[strongest]
    return np.where(steady, strongest[0], _ALL), (centre.sum(axis=0) - centre[strongest]) * steady


def new_sampler(
    system: System, stages: Stages, pattern: Pattern, clearance: float = 0.0
) -> Sampler:
    """Return the sampler of a system's stages, for one antenna.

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
    """
    return Sampler(system.arc, stages, system.drifts, _gain_table(pattern, clearance), clearance)
