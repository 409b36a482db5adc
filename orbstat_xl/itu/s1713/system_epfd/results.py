"""A HEO system's epfd (RR No. 22.5C.1) at one station, and its minimum margin to Article 22.

Only the downlink is assessed, and this is not the examination of Recommendation S.1503.
"""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from orbstat_xl.api import public
from orbstat_xl.errors import NoAnswer, WrongKind, require, require_word, show
from orbstat_xl.geometry import sphere
from orbstat_xl.geometry.arrays import Floats, Values
from orbstat_xl.itu import article22
from orbstat_xl.itu.antennas import Pattern, reference_antenna, station_pattern
from orbstat_xl.itu.quantities import (
    DIAMETER,
    FREQUENCY,
    LATITUDE,
    LONGITUDE,
    PERCENT,
    POWER,
    VISIBLE_ELEVATION,
    Quantity,
    checked,
)
from orbstat_xl.itu.s1713.ground_track import ALL_APOGEES, APOGEE_CHOICES
from orbstat_xl.itu.s1713.heo import ACTIVE_HOURS, HOURS, Heo
from orbstat_xl.itu.s1713.search.any_gso import NEVER_IN_VIEW
from orbstat_xl.itu.s1713.system_epfd.cells import Sampler
from orbstat_xl.itu.s1713.system_epfd.distribution import Distribution, distribution
from orbstat_xl.itu.s1713.system_epfd.instant import Instant, instant
from orbstat_xl.itu.s1713.system_epfd.schedule import System
from orbstat_xl.itu.s1713.system_epfd.search import Search
from orbstat_xl.itu.s1713.system_epfd.sight import beams
from orbstat_xl.itu.s1713.system_epfd.space import Space
from orbstat_xl.itu.s1713.view import MIN_ELEVATION_DEG, gso_coverage_rad

SATELLITES = Quantity(
    "", 1, 100, "count only the satellites that follow this ground track", whole=True
)
EPFD = Quantity("dB(W/m²)", -300, 0)

_MIN_ACTIVE_HOURS = 1e-6  # a shorter arc takes no time that could be counted
_INSIDE_THE_RIM = 1 - 1e-9  # so that rounding never puts the worst station below the elevation

_PERCENT_TOLERANCE_DB = 0.005
"""How much the margin may rise when its percentage is moved away from a jump. It is a tenth of the
0.05 dB to which a level is stated to be accurate."""
_SHORTER_BY = np.array([1, 0.5, 0.2, 0.1, 0.03, 0.01, 3e-3, 1e-3, 3e-4, 1e-4, 1e-5, 1e-6, 1e-8])
"""The margin is often least just beyond a jump in the distribution, such as the end of the time
with no satellite in view. So the time exceeded is shortened by the first of these fractions that
costs no more than _PERCENT_TOLERANCE_DB. A simulation then finds the same level there."""


@dataclass(frozen=True)
class StationEpfd:
    """The distribution of a system's epfd at one station, for any e.i.r.p."""

    distribution: Distribution

    @checked(eirp_dbw=POWER, percent=PERCENT)
    def level_db(self, eirp_dbw: Values, percent: Values) -> Floats:
        """Return the epfd that is not exceeded for a percentage of all time, as `epfd_level`.

        Parameters
        ----------
        eirp_dbw
            Each satellite's e.i.r.p., in dBW in the reference bandwidth.
        percent
            The percentage of all time.

        Raises
        ------
        NoAnswer
            If the station sees no active satellite for `percent` of the time or more.
        """
        unseen = self.distribution.percent_unseen
        require(
            unseen < 100,
            "This station never sees an active satellite: check its coordinates and "
            "apogee_lon_deg, which count north and east as positive.",
            error=NoAnswer,
        )
        require(
            (percent > unseen) | (unseen == 0),
            "percent is {}, but for {}% of the time this station sees no active satellite, and has "
            "no epfd: give a higher percentage.",
            percent,
            round(unseen, 6),
            error=NoAnswer,
        )
        return eirp_dbw + self.distribution.levels_db[self.distribution.rank(percent)]


class CurveMargin(NamedTuple):
    """The minimum margin to Article 22's curve, and where it is.

    Attributes
    ----------
    margin_db
        The limit less the epfd, in dB. It is negative in a breach.
    percent
        The time for which the limit applies, in percent.
    epfd_db, limit_db
        The epfd and the limit for that percentage, in dB(W/m²).
    es_lat_deg, es_lon_deg, gso_lon_deg
        The earth station and its GSO satellite, in degrees north and east.
    percent_in_view
        The percentage of all time in which the station sees an active satellite.
    instant
        A moment at which the station has this epfd.
    """

    margin_db: float
    percent: float
    epfd_db: float
    limit_db: float
    es_lat_deg: float
    es_lon_deg: float
    gso_lon_deg: float
    percent_in_view: float
    instant: Instant


@public
def epfd_level(
    heo: Heo,
    active_hours: float,
    satellites: float,
    es_lat_deg: float,
    es_lon_deg: float,
    gso_lon_deg: float,
    eirp_dbw: Values,
    freq_ghz: float,
    diameter_m: float,
    percent: Values,
    apogees: str = ALL_APOGEES,
    antenna: str | None = None,
    start_hours: float | None = None,
) -> Floats:
    """Return the downlink epfd at one station that is not exceeded for a percentage of all time.

    Parameters
    ----------
    heo
        The orbit, from `heo_orbit`.
    active_hours
        The duration of the active arc, in hours.
    satellites
        The number of satellites. They follow one ground track, evenly spaced in time over its
        cycle, or over one revolution if it does not repeat.
    es_lat_deg, es_lon_deg
        The earth station, in degrees north and east.
    gso_lon_deg
        The GSO satellite at which the station points, in degrees east.
    eirp_dbw
        Each satellite's e.i.r.p. towards every station, in dBW in the reference bandwidth.
    freq_ghz, diameter_m
        The frequency in GHz, and the diameter of the station's antenna in metres.
    percent
        The percentage of all time. An array costs no more than one value.
    apogees
        "all" if the arc of every apogee is active, or "one" for that at `apogee_lon_deg` only.
    antenna
        The station's pattern. By default, that of Article 22 for the band.
    start_hours
        The start of the active arc in hours after the apogee. By default, −`active_hours`/2.

    Returns
    -------
    float or numpy.ndarray
        The epfd in dB(W/m²), in the bandwidth of the e.i.r.p., within 0.05 dB.

    Raises
    ------
    NoAnswer
        If the station sees no active satellite for `percent` of the time or more.

    Notes
    -----
    By RR No. 22.5C.1, epfd = 10·log Σ e.i.r.p./(4πd²) · G(φ)/Gmax. The sum is over the satellites
    that are in their active arc, and above the station's horizon.
    """
    place = es_lat_deg, es_lon_deg, gso_lon_deg
    options = apogees, antenna, start_hours
    station = station_epfd(heo, active_hours, satellites, *place, freq_ghz, diameter_m, *options)
    return station.level_db(eirp_dbw, percent)


@public
def epfd_margin(
    heo: Heo,
    active_hours: float,
    satellites: float,
    eirp_dbw: float,
    freq_ghz: float,
    diameter_m: float,
    apogees: str = ALL_APOGEES,
    min_elevation_deg: float = MIN_ELEVATION_DEG,
    antenna: str | None = None,
    start_hours: float | None = None,
    bandwidth_khz: float | None = None,
    limit_db: float | None = None,
) -> CurveMargin:
    """Return a system's minimum downlink margin to the whole of Article 22's FSS curve.

    Parameters
    ----------
    heo, satellites, apogees, antenna
        As for `epfd_level`.
    active_hours, start_hours
        The duration of the active arc and its start, in hours, as for `epfd_level`.
    eirp_dbw
        Each satellite's e.i.r.p. towards every station, in dBW in the reference bandwidth.
    freq_ghz, diameter_m
        The frequency in GHz and the antenna's diameter in metres. Article 22 must list them,
        unless `limit_db` is given.
    min_elevation_deg
        The minimum elevation at which a station sees its GSO satellite, in degrees.
    bandwidth_khz
        The reference bandwidth of the limit. By default 40 kHz, or 4 kHz from 3.7 to 4.2 GHz.
    limit_db
        A limit of your own for 100% of the time, in dB(W/m²), in place of Article 22's curve.

    Returns
    -------
    CurveMargin
        The margin in dB, which is negative in a breach, with its percentage and its place.

    Raises
    ------
    NoAnswer
        If Article 22 has no such limit, or if no station sees an active satellite.

    Notes
    -----
    The margin is `article22.epfd_limit_db` less `epfd_level` (RR Nos. 22.5C and 22.5C.4). Its
    minimum is searched over all stations, GSO longitudes and percentages of the time.
    """
    options = apogees, min_elevation_deg, antenna, start_hours, bandwidth_khz, limit_db
    worst = margin_for_0_dbw(heo, active_hours, satellites, freq_ghz, diameter_m, *options)
    return with_eirp(worst, eirp_dbw)


@checked(eirp_dbw=POWER)
def with_eirp(worst: CurveMargin, eirp_dbw: float) -> CurveMargin:
    """Return the result for an e.i.r.p., from that for 0 dBW. The place stays the same."""
    return worst._replace(margin_db=worst.margin_db - eirp_dbw, epfd_db=worst.epfd_db + eirp_dbw)


@checked(es_lat_deg=LATITUDE, es_lon_deg=LONGITUDE, gso_lon_deg=LONGITUDE)
def station_epfd(
    heo: Heo,
    active_hours: float,
    satellites: float,
    es_lat_deg: float,
    es_lon_deg: float,
    gso_lon_deg: float,
    freq_ghz: float,
    diameter_m: float,
    apogees: str,
    antenna: str | None,
    start_hours: float | None,
) -> StationEpfd:
    """Return the distribution of the epfd at one station, for any e.i.r.p. and percentage.

    Parameters
    ----------
    heo, satellites, apogees, antenna
        The orbit, the number of satellites, the active apogees and the pattern, as for
        `epfd_level`.
    active_hours, start_hours
        The duration of the active arc, and its start after the apogee, in hours.
    es_lat_deg, es_lon_deg, gso_lon_deg
        The earth station and its GSO satellite, in degrees north and east.
    freq_ghz, diameter_m
        The frequency in GHz, and the diameter of the station's antenna in metres.
    """
    system = _system(heo, active_hours, satellites, apogees, start_hours)
    pattern = _pattern(antenna, diameter_m, freq_ghz)
    return _at_station(system, pattern, es_lat_deg, es_lon_deg, gso_lon_deg)


@checked(min_elevation_deg=VISIBLE_ELEVATION, bandwidth_khz=article22.BANDWIDTH, limit_db=EPFD)
def margin_for_0_dbw(
    heo: Heo,
    active_hours: float,
    satellites: float,
    freq_ghz: float,
    diameter_m: float,
    apogees: str,
    min_elevation_deg: float,
    antenna: str | None,
    start_hours: float | None,
    bandwidth_khz: float | None,
    limit_db: float | None,
    effort: float = 1.0,
) -> CurveMargin:
    """Return the result of `epfd_margin` for an e.i.r.p. of 0 dBW.

    Parameters
    ----------
    heo, satellites, apogees, antenna
        The orbit, the number of satellites, the active apogees and the pattern, as for
        `epfd_level`.
    active_hours, start_hours
        The duration of the active arc, and its start after the apogee, in hours.
    freq_ghz, diameter_m
        The frequency in GHz, and the diameter of the station's antenna in metres.
    min_elevation_deg
        The minimum elevation at which a station sees its GSO satellite, in degrees.
    bandwidth_khz, limit_db
        The reference bandwidth in kHz, or the user's own limit in dB(W/m²), as for `epfd_margin`.
    effort
        A factor on the work of the search. A higher value is slower, and less likely to miss.

    Raises
    ------
    NoAnswer
        If Article 22 has no such limit, or if no station sees an active satellite.
    """
    system = _system(heo, active_hours, satellites, apogees, start_hours)
    pattern = _pattern(antenna, diameter_m, freq_ghz)
    limit = _limit(freq_ghz, diameter_m, bandwidth_khz, limit_db)
    reach_rad = _INSIDE_THE_RIM * float(gso_coverage_rad(np.radians(min_elevation_deg)))
    place_deg = Search(Space(system, reach_rad), pattern, limit, effort).worst_place_deg()
    if place_deg is None:
        raise NoAnswer(NEVER_IN_VIEW.format(show(min_elevation_deg)))
    lat_deg = float(place_deg[0])
    lon_deg, gso_deg = (float(sphere.wrap_longitude_deg(each)) for each in place_deg[1:])
    levels = _at_station(system, pattern, lat_deg, lon_deg, gso_deg).distribution

    percent = _worst_percent(levels, limit, lat_deg)
    rank = levels.rank(percent)
    epfd_db, limit_db = float(levels.levels_db[rank]), float(limit.level_db(percent, lat_deg))
    return CurveMargin(
        limit_db - epfd_db,
        percent,
        epfd_db,
        limit_db,
        lat_deg,
        lon_deg,
        gso_deg,
        100 - levels.percent_unseen,
        instant(system, pattern, (lat_deg, lon_deg, gso_deg), levels.instants[rank]),
    )


@checked(active_hours=ACTIVE_HOURS, satellites=SATELLITES, start_hours=HOURS)
def _system(
    heo: Heo, active_hours: float, satellites: float, apogees: str, start_hours: float | None
) -> System:
    """Return the system, or refuse an active arc that is too short or is longer than the orbit.

    Parameters
    ----------
    heo, satellites, apogees
        The orbit, the number of satellites and the active apogees, as for `epfd_level`.
    active_hours
        The duration of the active arc, in hours.
    start_hours
        The start of the arc in hours after the apogee, or None to centre it on the apogee.
    """
    require_word("apogees", apogees, APOGEE_CHOICES)
    heo.timed_arc_rad(active_hours, start_hours)  # refuses an arc that is longer than the orbit
    require(
        active_hours >= _MIN_ACTIVE_HOURS,
        "active_hours is {}, so no satellite is active for any part of the time: give the whole "
        "duration of the active arc.",
        active_hours,
        error=NoAnswer,
    )
    start_hours = -active_hours / 2 if start_hours is None else start_hours
    active_hours = min(active_hours, float(heo.period_h))
    return System(heo, start_hours, active_hours, int(satellites), apogees)


@checked(diameter_m=DIAMETER, freq_ghz=FREQUENCY)
def _pattern(antenna: str | None, diameter_m: float, freq_ghz: float) -> Pattern:
    """Return the antenna pattern of the earth station.

    Parameters
    ----------
    antenna
        The name of the pattern, or None for that of Article 22 in this band.
    diameter_m, freq_ghz
        The diameter of the antenna in metres, and the frequency in GHz.
    """
    return station_pattern(antenna or reference_antenna(freq_ghz), diameter_m, freq_ghz)


def _limit(
    freq_ghz: float, diameter_m: float, bandwidth_khz: float | None, limit_db: float | None
) -> article22.Limit:
    """Return Article 22's limit curve, or the user's own limit if there is one.

    Parameters
    ----------
    freq_ghz, diameter_m
        The frequency in GHz and the antenna's diameter in metres, which select the curve.
    bandwidth_khz
        The reference bandwidth of the curve in kHz, or None for the default.
    limit_db
        The user's limit for 100% of the time in dB(W/m²), or None for Article 22's curve.

    Raises
    ------
    WrongKind
        If both `bandwidth_khz` and `limit_db` are given.
    """
    if limit_db is None:
        return article22.find_limit(freq_ghz, diameter_m, bandwidth_khz)
    if bandwidth_khz is not None:
        raise WrongKind(
            "bandwidth_khz chooses one of Article 22's limits, but limit_db replaces those: leave "
            "one of the two blank, and give limit_db in the bandwidth of eirp_dbw."
        )
    return article22.Limit("", "123", np.array([100.0]), np.array([limit_db]), False)


def _at_station(
    system: System, pattern: Pattern, es_lat_deg: float, es_lon_deg: float, gso_lon_deg: float
) -> StationEpfd:
    """Return the distribution of a system's epfd at one station.

    Parameters
    ----------
    system
        The satellites and their active arc.
    pattern
        The antenna pattern of the earth station.
    es_lat_deg, es_lon_deg, gso_lon_deg
        The earth station and its GSO satellite, in degrees north and east.
    """
    station = beams(*np.array([[es_lat_deg], [es_lon_deg], [gso_lon_deg]]))
    return StationEpfd(distribution(Sampler(system, system.stages(), pattern), station))


def _worst_percent(levels: Distribution, limit: article22.Limit, lat_deg: float) -> float:
    """Return the percentage of the time at which one station's margin is least.

    The percentage is moved slightly away from a jump in the distribution: see _SHORTER_BY.

    Parameters
    ----------
    levels
        The distribution of the epfd at the station.
    limit
        The epfd limit as a function of the percentage of time.
    lat_deg
        The station's latitude in degrees, on which the limit may depend.
    """
    exceeded = np.minimum(levels.exceeded, 1)
    margins_db = limit.level_db(100 - 100 * exceeded, lat_deg) - levels.levels_db
    worst = margins_db.round(6).argmin()
    percents = np.round(100 - 100 * exceeded[worst] * (1 - _SHORTER_BY), 10)
    margins_db = limit.level_db(percents, lat_deg) - levels.levels_db[levels.rank(percents)]
    margins_db[percents <= levels.percent_unseen] = np.inf
    return float(percents[np.argmax(margins_db <= margins_db.min() + _PERCENT_TOLERANCE_DB)])
