"""The limits on epfd from space to Earth: RR Article 22 (2012), Tables 22-1A to 22-1E."""

import functools
from typing import NamedTuple

import numpy as np

from orbstat_xl.errors import NoAnswer, require_word, show
from orbstat_xl.geometry.arrays import Floats, Values
from orbstat_xl.itu.published import read_table
from orbstat_xl.itu.quantities import DIAMETER, FREQUENCY, LATITUDE, PERCENT, Quantity, checked

BANDWIDTH = Quantity("kHz", 0.001, 100_000, "if it is in Hz, divide it by 1000")
STRICTER_FROM_DEG, STRICTEST_DEG = 57.5, 63.75


class _Band(NamedTuple):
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
    """One curve of a table."""

    table: str
    regions: str
    """The ITU Regions in which it holds at this frequency, as digits."""
    percents: Floats
    levels_db: Floats
    stricter_near_poles: bool

    def level_db(self, percent: Values, lat_deg: Values) -> Floats:
        """Return the limit for a percentage of the time, at a station's latitude."""
        return np.asarray(np.minimum(self.curve_db(percent), self.cap_db(lat_deg)))

    def curve_db(self, percent: Values) -> Floats:
        """Return the table's level: straight against the log of the time exceeded (No. 22.5C.5).

        At a step, the lower level applies. The logarithm never reaches 100%, so between the last
        two points of the table, the earlier level applies.
        """
        if len(self.percents) == 1:
            return np.full(np.shape(percent), self.levels_db[0])
        logs, levels_db = np.log(100 - self.percents[-2::-1]), self.levels_db[-2::-1]
        below_100_db = np.interp(np.log(np.maximum(100 - percent, 1e-300)), logs, levels_db)
        return np.where(percent == 100, self.levels_db[-1], below_100_db)

    def cap_db(self, lat_deg: Values) -> Floats:
        """Return the further limit at a latitude, for all percentages: infinite if it has none."""
        if self.stricter_near_poles:
            return polar_limit_db(lat_deg)
        return np.full(np.shape(lat_deg), np.inf)


def polar_limit_db(lat_deg: Values) -> Floats:
    """The further limit of Nos. 22.5C.4 and 22.5C.8, for 100% of the time and 40 kHz."""
    lat_deg = np.abs(lat_deg)
    sloping_db = -160 + 3.4 * np.minimum(STRICTER_FROM_DEG - lat_deg, 0) / 4
    return np.where(lat_deg <= STRICTEST_DEG, sloping_db, -165.3)


@functools.cache
def _curves() -> dict[str, dict[float, dict[float, list[tuple[float, float]]]]]:
    """The points of each curve, by table, diameter and bandwidth."""
    curves: dict[str, dict[float, dict[float, list[tuple[float, float]]]]] = {}
    for row in read_table("article22"):
        widths = curves.setdefault(row["table"], {}).setdefault(row["diameter_m"], {})
        widths.setdefault(row["bandwidth_khz"], []).append((row["percent"], row["epfd"]))
    return curves


def _spans(service: str) -> str:
    """A service's bands in words, with those of one table joined."""
    lows = {band.table: band.low_ghz for band in reversed(_BANDS[service])}
    highs = {band.table: band.high_ghz for band in _BANDS[service]}
    return ", ".join(f"{lows[table]}–{high}" for table, high in highs.items())


def has_limits(freq_ghz: float, service: str) -> bool:
    """Return whether Article 22 protects a service, "fss" or "bss", anywhere at this frequency."""
    return any(band.low_ghz <= freq_ghz <= band.high_ghz for band in _BANDS[service])


def find_limit(
    freq_ghz: float, diameter_m: float, bandwidth_khz: float | None = None, service: str = "fss"
) -> Limit:
    """The curve for a band and an antenna. By default, in the table's first bandwidth."""
    bands = require_word("service", service, _BANDS)
    bands = tuple(band for band in bands if band.low_ghz <= freq_ghz <= band.high_ghz)
    if not bands:
        raise NoAnswer(
            f"freq_ghz is {show(freq_ghz)}, where Article 22 (2012) has no {service} limit: it has "
            f"them in {_spans('fss')} GHz (fss), and {_spans('bss')} GHz (bss)."
        )
    table = bands[0].table
    dishes = _curves()[table]
    widths = dishes.get(round(diameter_m, 6))
    if widths is None:
        raise NoAnswer(
            f"diameter_m is {show(diameter_m)}, but Table {table} ({service}) has limits only for "
            f"{', '.join(map(show, dishes))} m: give one of those."
        )
    points = widths.get(min(widths) if bandwidth_khz is None else round(bandwidth_khz, 6))
    if points is None:
        raise NoAnswer(
            f"bandwidth_khz is {show(bandwidth_khz or 0)}, but Table {table} has limits only in "
            f"{' and '.join(map(show, widths))} kHz: give that, or leave it blank."
        )
    regions = "".join(sorted({region for band in bands for region in band.regions}))
    stricter = round(diameter_m, 6) >= _STRICTER_FROM_M.get(table, np.inf)
    percents, levels_db = np.transpose(points)
    return Limit(table, regions, percents, levels_db, stricter)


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
    """The level, in dB(W/m²), that may not be exceeded during this percentage of the time."""
    return find_limit(freq_ghz, diameter_m, bandwidth_khz, service).level_db(percent, lat_deg)


def region_caution(freq_ghz: float, diameter_m: float, service: str = "fss") -> str | None:
    """A warning, if the limit does not hold all over the Earth."""
    limit = find_limit(freq_ghz, diameter_m, None, service)
    if limit.regions == "123":
        return None
    where = " and ".join(f"Region {each}" for each in limit.regions)
    return f"at {show(freq_ghz)} GHz, Table {limit.table} holds only in {where}."
