"""One HEO satellite's epfd (RR No. 22.5C.1): at one geometry, at the worst, and against a limit."""

from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

import numpy as np

from orbstat_xl.geometry.arrays import Floats, Values
from orbstat_xl.itu import article22
from orbstat_xl.itu.antennas import OFF_AXIS, Pattern, reference_antenna, station_pattern
from orbstat_xl.itu.quantities import DIAMETER, FREQUENCY, POWER, RANGE, VISIBLE_ELEVATION, checked
from orbstat_xl.itu.s1713 import goals, polar, searches, stations
from orbstat_xl.itu.s1713.heo import ANY_ARC_START, Heo
from orbstat_xl.itu.s1713.separation import Separation


def spreading_loss_db(range_km: Values) -> Floats:
    """Return 10·log(4πd²), with d in metres: the e.i.r.p. less the power flux-density."""
    loss_db: Floats = 10 * np.log10(4 * np.pi * (1000 * range_km) ** 2)
    return loss_db


def _epfd_db(eirp_dbw: Values, range_km: Values, gain_dbi: Values, pattern: Pattern) -> Floats:
    return eirp_dbw - spreading_loss_db(range_km) + gain_dbi - pattern.peak_dbi


@checked(eirp_dbw=POWER, range_km=RANGE, off_axis_deg=OFF_AXIS, freq_ghz=FREQUENCY)
def epfd_down(
    eirp_dbw: Values,
    range_km: Values,
    off_axis_deg: Values,
    diameter_m: Values,
    freq_ghz: float,
    antenna: str | None = None,
) -> Floats:
    """The epfd in dB(W/m²), in the bandwidth of the e.i.r.p."""
    pattern = station_pattern(antenna or reference_antenna(freq_ghz), diameter_m, freq_ghz)
    return _epfd_db(eirp_dbw, range_km, pattern(np.abs(off_axis_deg)), pattern)


class Epfd(NamedTuple):
    """An epfd, and where it happens."""

    epfd_db: float
    geometry: Separation
    gain_dbi: float


class Margin(NamedTuple):
    """How far a station's epfd is below the limit at its latitude. Negative is a breach."""

    margin_db: float
    limit_db: float
    at: Epfd


@dataclass(frozen=True)
class WorstEpfd:
    """The two worst cases of an active arc, each found when it is first asked for."""

    heo: Heo
    arc_rad: Floats
    eirp_dbw: float
    freq_ghz: float
    diameter_m: float
    bandwidth_khz: float | None
    pattern: Pattern
    min_elevation_deg: float

    @cached_property
    def greatest(self) -> Epfd:
        """Over all stations, GSO longitudes and the arc."""
        goal = goals.Loss(self.pattern)
        return self._at(searches.to_any_gso(goal, self.heo, self.arc_rad, self.min_elevation_deg))

    @cached_property
    def least_margin(self) -> Margin:
        """To the FSS limit for 100% of the time: at the greatest epfd, or at a high latitude."""
        limit = article22.find_limit(self.freq_ghz, self.diameter_m, self.bandwidth_khz)

        def margin(at: Epfd) -> Margin:
            limit_db = float(limit.level_db(100.0, goals.settled(at.geometry.es_lat_deg)))
            return Margin(limit_db - at.epfd_db, limit_db, at)

        least = margin(self.greatest)
        if not limit.stricter_near_poles:
            return least
        loss_db = 20 * np.log10(least.at.geometry.range_km) - least.at.gain_dbi
        goal, ceiling_db = goals.Loss(self.pattern), loss_db + least.limit_db
        found = polar.worst(goal, self.heo, self.arc_rad, self.min_elevation_deg, ceiling_db)
        return least if found is None else margin(self._at(found))

    def _at(self, where: Separation) -> Epfd:
        where = where._replace(angle_deg=goals.settled(where.angle_deg))
        gain_dbi = float(self.pattern(where.angle_deg))
        epfd_db = float(_epfd_db(self.eirp_dbw, where.range_km, gain_dbi, self.pattern))
        return Epfd(epfd_db, where, gain_dbi)


@checked(
    arc_start=ANY_ARC_START,
    eirp_dbw=POWER,
    freq_ghz=FREQUENCY,
    diameter_m=DIAMETER,
    min_elevation_deg=VISIBLE_ELEVATION,
    arc_end=ANY_ARC_START,
    bandwidth_khz=article22.BANDWIDTH,
)
def max_epfd(
    heo: Heo,
    arc_start: float,
    arc_unit: str,
    eirp_dbw: float,
    freq_ghz: float,
    diameter_m: float,
    min_elevation_deg: float = stations.MIN_ELEVATION_DEG,
    antenna: str | None = None,
    arc_end: float | None = None,
    bandwidth_khz: float | None = None,
) -> WorstEpfd:
    """The greatest epfd of one satellite, and its least margin to Article 22's limit."""
    pattern = station_pattern(antenna or reference_antenna(freq_ghz), diameter_m, freq_ghz)
    arc_rad = heo.arc_rad(arc_start, arc_unit, arc_end)
    return WorstEpfd(
        heo, arc_rad, eirp_dbw, freq_ghz, diameter_m, bandwidth_khz, pattern, min_elevation_deg
    )
