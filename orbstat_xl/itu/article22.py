"""The limits on epfd from space to Earth: RR Article 22 (2012), Tables 22-1A to 22-1E."""

import functools
from typing import NamedTuple

import numpy as np

from orbstat_xl.api import public
from orbstat_xl.errors import NoAnswer, require_word, show
from orbstat_xl.geometry.arrays import Floats, Values
from orbstat_xl.itu.published import read_table
from orbstat_xl.itu.quantities import DIAMETER, FREQUENCY, LATITUDE, PERCENT, Quantity, checked

__all__ = [
    "BANDWIDTH",
    "Limit",
    "epfd_limit_db",
    "find_limit",
    "has_limits",
    "polar_limit_db",
    "region_caution",
]

BANDWIDTH = Quantity("kHz", 0.001, 100_000, "if it is in Hz, divide it by 1000")
STRICTER_FROM_DEG, STRICTEST_DEG = 57.5, 63.75
"""Between these two latitudes, the additional limit of No. 22.5C.4 becomes stricter."""


class _Band(NamedTuple):
    """A frequency band, with the table that limits it and the ITU Regions where it does."""

    table: str
    low_ghz: float
    high_ghz: float
    regions: str = "123"


_BANDS = {
    "fss": (
        _Band("22-1E", 3.7, 4.2),
        _Band("22-1A", 10.7, 11.7),
        _Band("22-1A", 11.7, 12.2, "2"),
        _Band("22-1A", 12.2, 12.5, "3"),
        _Band("22-1A", 12.5, 12.75, "13"),
        _Band("22-1B", 17.8, 18.6),
        _Band("22-1C", 19.7, 20.2),
    ),
    "bss": (
        _Band("22-1D", 11.7, 12.2, "13"),
        _Band("22-1D", 12.2, 12.5, "12"),
        _Band("22-1D", 12.5, 12.7, "23"),
        _Band("22-1D", 12.7, 12.75, "3"),
    ),
}
_STRICTER_FROM_M = {"22-1A": 1.2, "22-1D": 1.8}  # Nos. 22.5C.4 and 22.5C.8


class Limit(NamedTuple):
    """One curve of epfd limits from a table of Article 22.

    Attributes
    ----------
    table
        The number of the table, such as "22-1A".
    regions
        The ITU Regions in which the curve applies at this frequency, as digits.
    percents
        The percentage of the time at each point of the curve.
    levels_db
        The epfd limit at each point of the curve, in dB(W/m²).
    stricter_near_poles
        Whether the additional limit for high latitudes applies too.
    """

    table: str
    regions: str
    percents: Floats
    levels_db: Floats
    stricter_near_poles: bool

    @public
    def level_db(self, percent: Values, lat_deg: Values) -> Floats:
        """Return the limit for a percentage of the time, at a station's latitude.

        Parameters
        ----------
        percent
            Percentage of the time for which the level may not be exceeded, in percent.
        lat_deg
            Latitude of the earth station, in degrees.

        Returns
        -------
        float or numpy.ndarray
            The lower of the curve and the limit for that latitude, in dB(W/m²).
        """
        return np.asarray(np.minimum(self.curve_db(percent), self.cap_db(lat_deg)))

    def curve_db(self, percent: Values) -> Floats:
        """Return the level of the table's curve (No. 22.5C.5).

        The level is linear in the logarithm of the time exceeded. At a step, the lower level
        applies. The logarithm never reaches 100%, so between the last two points of the table, the
        earlier level applies.

        Parameters
        ----------
        percent
            Percentage of the time for which the level may not be exceeded, in percent.

        Returns
        -------
        float or numpy.ndarray
            The limit, in dB(W/m²).
        """
        if len(self.percents) == 1:
            return np.full(np.shape(percent), self.levels_db[0])
        logs, levels_db = np.log(100 - self.percents[-2::-1]), self.levels_db[-2::-1]
        below_100_db = np.interp(np.log(np.maximum(100 - percent, 1e-300)), logs, levels_db)
        return np.where(percent == 100, self.levels_db[-1], below_100_db)

    def cap_db(self, lat_deg: Values) -> Floats:
        """Return the additional limit at a latitude, which applies for all percentages.

        Parameters
        ----------
        lat_deg
            Latitude of the earth station, in degrees.

        Returns
        -------
        float or numpy.ndarray
            The limit in dB(W/m²). It is infinite if this curve has no such limit.
        """
        if self.stricter_near_poles:
            return polar_limit_db(lat_deg)
        return np.full(np.shape(lat_deg), np.inf)


@public
def polar_limit_db(lat_deg: Values) -> Floats:
    """Return the additional epfd limit of Nos. 22.5C.4 and 22.5C.8, for 100% of the time.

    Parameters
    ----------
    lat_deg
        Latitude of the earth station, in degrees.

    Returns
    -------
    float or numpy.ndarray
        The limit, in dB(W/m²) in 40 kHz.
    """
    lat_deg = np.abs(lat_deg)
    sloping_db = -160 + 3.4 * np.minimum(STRICTER_FROM_DEG - lat_deg, 0) / 4
    return np.where(lat_deg <= STRICTEST_DEG, sloping_db, -165.3)


@functools.cache
def _curves() -> dict[str, dict[float, dict[float, list[tuple[float, float]]]]]:
    """Return the points of each curve, by table, diameter and bandwidth."""
    curves: dict[str, dict[float, dict[float, list[tuple[float, float]]]]] = {}
    for row in read_table("article22"):
        by_bandwidth = curves.setdefault(row["table"], {}).setdefault(row["diameter_m"], {})
        by_bandwidth.setdefault(row["bandwidth_khz"], []).append((row["percent"], row["epfd"]))
    return curves


def _spans(service: str) -> str:
    """Return a service's bands in words, with those of one table joined."""
    lows = {band.table: band.low_ghz for band in reversed(_BANDS[service])}
    highs = {band.table: band.high_ghz for band in _BANDS[service]}
    return ", ".join(f"{lows[table]}–{high}" for table, high in highs.items())


@public
def has_limits(freq_ghz: float, service: str) -> bool:
    """Return whether Article 22 limits the epfd into a service at a frequency.

    Parameters
    ----------
    freq_ghz
        Frequency, in GHz.
    service
        The protected service: "fss" or "bss".

    Returns
    -------
    bool
        True if a table applies in at least one ITU Region.
    """
    return any(band.low_ghz <= freq_ghz <= band.high_ghz for band in _BANDS[service])


@public
def find_limit(
    freq_ghz: float, diameter_m: float, bandwidth_khz: float | None = None, service: str = "fss"
) -> Limit:
    """Return the curve of epfd limits for a band and an antenna.

    Parameters
    ----------
    freq_ghz
        Frequency, in GHz.
    diameter_m
        Diameter of the earth station's antenna in metres. The table must list it.
    bandwidth_khz
        Reference bandwidth in kHz, or None for the narrowest one of the table.
    service
        The protected service: "fss" or "bss".

    Returns
    -------
    Limit
        The curve.

    Raises
    ------
    NoAnswer
        If Article 22 has no limit for this band and antenna.
    """
    bands = require_word("service", service, _BANDS)
    bands = tuple(band for band in bands if band.low_ghz <= freq_ghz <= band.high_ghz)
    if not bands:
        raise NoAnswer(
            f"freq_ghz is {show(freq_ghz)}, where Article 22 (2012) has no {service} limit: it has "
            f"them in {_spans('fss')} GHz (fss), and {_spans('bss')} GHz (bss)."
        )
    table = bands[0].table
    by_diameter = _curves()[table]
    by_bandwidth = by_diameter.get(round(diameter_m, 6))
    if by_bandwidth is None:
        raise NoAnswer(
            f"diameter_m is {show(diameter_m)}, but Table {table} ({service}) has limits only for "
            f"{', '.join(map(show, by_diameter))} m: give one of those."
        )
    points = by_bandwidth.get(
        min(by_bandwidth) if bandwidth_khz is None else round(bandwidth_khz, 6)
    )
    if points is None:
        raise NoAnswer(
            f"bandwidth_khz is {show(bandwidth_khz or 0)}, but Table {table} has limits only in "
            f"{' and '.join(map(show, by_bandwidth))} kHz: give that, or leave it blank."
        )
    regions = "".join(sorted({region for band in bands for region in band.regions}))
    stricter = round(diameter_m, 6) >= _STRICTER_FROM_M.get(table, np.inf)
    percents, levels_db = np.transpose(points)
    return Limit(table, regions, percents, levels_db, stricter)


@public
@checked(
    freq_ghz=FREQUENCY,
    diameter_m=DIAMETER,
    percent=PERCENT,
    bandwidth_khz=BANDWIDTH,
    lat_deg=LATITUDE,
)
def epfd_limit_db(
    freq_ghz: float,
    diameter_m: float,
    percent: Values = 100.0,
    bandwidth_khz: float | None = None,
    service: str = "fss",
    lat_deg: Values = 0.0,
) -> Floats:
    """Return the downlink epfd that may not be exceeded during a percentage of the time.

    Parameters
    ----------
    freq_ghz
        Frequency, in GHz.
    diameter_m
        Diameter of the earth station's antenna in metres. The table must list it.
    percent
        Percentage of the time for which the level may not be exceeded, in percent.
    bandwidth_khz
        Reference bandwidth in kHz, or None for the narrowest one of the table.
    service
        The protected service: "fss" or "bss".
    lat_deg
        Latitude of the earth station, in degrees.

    Returns
    -------
    float or numpy.ndarray
        The limit, in dB(W/m²) in the reference bandwidth.

    Raises
    ------
    NoAnswer
        If Article 22 has no limit for this band and antenna.

    Notes
    -----
    RR Nos. 22.5C, 22.5C.4, 22.5C.5 and 22.5C.8, with Tables 22-1A to 22-1E.
    """
    return find_limit(freq_ghz, diameter_m, bandwidth_khz, service).level_db(percent, lat_deg)


@public
def region_caution(freq_ghz: float, diameter_m: float, service: str = "fss") -> str | None:
    """Return a warning if an epfd limit applies in only some of the ITU Regions.

    Parameters
    ----------
    freq_ghz
        Frequency, in GHz.
    diameter_m
        Diameter of the earth station's antenna in metres. The table must list it.
    service
        The protected service: "fss" or "bss".

    Returns
    -------
    str or None
        The warning, or None if the limit applies everywhere.

    Raises
    ------
    NoAnswer
        If Article 22 has no limit for this band and antenna.
    """
    limit = find_limit(freq_ghz, diameter_m, None, service)
    if limit.regions == "123":
        return None
    where = " and ".join(f"Region {region}" for region in limit.regions)
    return f"at {show(freq_ghz)} GHz, Table {limit.table} holds only in {where}."
