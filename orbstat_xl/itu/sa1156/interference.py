"""Annex 2, §§ 3 and 4: the distribution of the interference, in each direction."""

from typing import NamedTuple

import numpy as np

from orbstat_xl.errors import NoAnswer, WrongKind, require, require_word, together
from orbstat_xl.geometry import sphere
from orbstat_xl.geometry.arrays import Floats, Values
from orbstat_xl.geometry.sky.distribution import Distribution, Term
from orbstat_xl.itu import antennas
from orbstat_xl.itu.long_term import track_caution
from orbstat_xl.itu.profiles import Profile
from orbstat_xl.itu.quantities import (
    ALTITUDE,
    ANGLE,
    ELEVATION,
    GAIN,
    INCLINATION,
    LATITUDE,
    PERCENT,
    POWER,
    VISIBLE_ELEVATION,
    Quantity,
    checked,
)
from orbstat_xl.itu.sa1156.view import LEAST_PERCENT, View

LEVEL = POWER._replace(low=-1000)
PFD = Quantity("dB(W/m²)", -400, 0)
OFF_NADIR = Quantity("deg", 0, 180)
EQUATION_22 = Profile([0, 5, 25, 90], [-154, -154, -144, -144])

_BIN_DB = 0.25  # Annex 2, § 3, step 2


@checked(elevation_deg=VISIBLE_ELEVATION)
def pfd_mask_db(elevation_deg: Values, mask: Profile | None = None) -> Floats:
    """ρ(δ) of equation 22, or the user's own."""
    mask = mask or EQUATION_22
    mask.require_cover("mask", elevation_deg, elevation_deg)
    return mask.at(elevation_deg)


@checked(off_nadir_deg=OFF_NADIR)
def satellite_gain_dbi(off_nadir_deg: Values, sat_pattern: Profile) -> Floats:
    """GR of equation 20, from the user's pattern."""
    sat_pattern.require_cover("sat_pattern", off_nadir_deg, off_nadir_deg)
    return sat_pattern.at(off_nadir_deg)


class Interference(NamedTuple):
    """The long-term distribution of one link's interference (equation 11)."""

    spread: Distribution
    offset_db: Values = 0.0

    @property
    def visible_percent(self) -> float:
        """The time for which the satellite is above the horizon."""
        return 100 * float(self.spread.above[0])

    @checked(level_dbw=LEVEL)
    def percent_above(self, level_dbw: Values) -> Floats:
        """The share of all time for which a level is exceeded."""
        return 100 * self.spread.exceeding(level_dbw - self.offset_db)

    def percent_per_db(self, level_dbw: Values) -> Floats:
        """p(I), over the Recommendation's own increment of 0.25 dB around the level."""
        below, above = (self.percent_above(level_dbw + side * _BIN_DB) for side in (-0.5, 0.5))
        return (below - above) / _BIN_DB

    def percent(self, level_dbw: Values, output: str) -> Floats:
        """`percent_above` for "exceed", and `percent_per_db` for "density"."""
        methods = {"exceed": self.percent_above, "density": self.percent_per_db}
        return require_word("output", output, methods)(level_dbw)

    @checked(percent=PERCENT)
    def level_dbw(self, percent: Values) -> Floats:
        """The level that is exceeded for this share of all time. For 0%, the peak."""
        require(
            (percent <= self.visible_percent) & (self.visible_percent > 0),
            "percent is {}, but the satellite is in view for only {}% of the time, so no level is "
            "exceeded for so long.",
            percent,
            float(f"{self.visible_percent:.4g}"),
            error=NoAnswer,
        )
        return self.spread.level(percent / 100) + self.offset_db


def level_cautions(percent: float, altitude_km: float) -> str | None:
    """Return warnings for a percentage too far down the tail, and for a track that repeats."""
    too_rare = f"the distribution is held to 1% only down to {LEAST_PERCENT}% of the time."
    return together([too_rare if 0 < percent < LEAST_PERCENT else None, track_caution(altitude_km)])


_checked_link = checked(
    station_lat_deg=LATITUDE,
    azimuth_deg=ANGLE,
    gain_dbi=GAIN,
    freq_ghz=antennas.F1245_FREQUENCY,
    power_dbw=POWER,
    altitude_km=ALTITUDE,
    inclination_deg=INCLINATION,
    elevation_deg=ELEVATION,
    sat_gain_dbi=GAIN,
)


@_checked_link
def fs_to_leo(
    station_lat_deg: float,
    azimuth_deg: float,
    gain_dbi: float,
    freq_ghz: float,
    power_dbw: float,
    altitude_km: float,
    inclination_deg: float,
    elevation_deg: float = 0.0,
    sat_gain_dbi: float = 0.0,
    antenna: str = "F699",
    sat_pattern: Profile | None = None,
) -> Interference:
    """Annex 2, § 3: from a fixed-service transmitter into the satellite (equation 20).

    `sat_pattern` is the satellite's gain against the angle off nadir.
    """
    view = View(station_lat_deg, azimuth_deg, elevation_deg, altitude_km, inclination_deg)
    if sat_pattern:
        if sat_gain_dbi:
            raise WrongKind("sat_gain_dbi and sat_pattern are both given: leave one of them blank.")
        sat_pattern.require_cover("sat_pattern", 0.0, np.degrees(np.arcsin(1 / view.beta)))

    def path(range_km: Floats, sine: Floats) -> list[Term]:
        loss = Term(np.log10(1000 * range_km), lambda log: -20 * log, lambda least, _: -20 * least)
        if not sat_pattern:
            return [loss]
        return [loss, _term(sat_pattern, np.sqrt(np.maximum(1 - sine**2, 0)) / view.beta)]

    has_ring = sat_pattern and (np.diff(sat_pattern.levels_db) > 0).any()
    spread = view.spread(_pattern(antenna, gain_dbi, freq_ghz), path, 4 if has_ring else 1)
    spreading_db = 20 * np.log10(antennas.wavelength_m(freq_ghz) / (4 * np.pi))
    return Interference(spread, power_dbw + sat_gain_dbi + spreading_db)


@_checked_link
def leo_to_fs(
    station_lat_deg: float,
    azimuth_deg: float,
    gain_dbi: float,
    freq_ghz: float,
    altitude_km: float,
    inclination_deg: float,
    elevation_deg: float = 0.0,
    mask: Profile | None = None,
    antenna: str = "F699",
) -> Interference:
    """Annex 2, § 4: from a satellite at its pfd mask into a fixed receiver (equation 21)."""
    pfd = mask or EQUATION_22
    pfd.require_cover("mask", 0.0, 90.0)
    view = View(station_lat_deg, azimuth_deg, elevation_deg, altitude_km, inclination_deg)
    spread = view.spread(_pattern(antenna, gain_dbi, freq_ghz), lambda _, sine: [_term(pfd, sine)])
    return Interference(spread, 10 * np.log10(antennas.wavelength_m(freq_ghz) ** 2 / (4 * np.pi)))


def _pattern(antenna: str, gain_dbi: float, freq_ghz: float) -> antennas.Pattern:
    if antenna == "F699":
        antennas.F699_FREQUENCY.check("freq_ghz", freq_ghz)
    return require_word("antenna", antenna, antennas.FIXED_PATTERNS)(gain_dbi, None, freq_ghz)


def _term(table: Profile, sine: Floats) -> Term:
    return Term(np.degrees(sphere.arcsin(sine)), table.at, table.highest)
