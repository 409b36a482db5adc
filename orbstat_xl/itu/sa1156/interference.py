"""The distribution of the interference between a fixed station and a LEO satellite.

This is Annex 2: § 3 for interference into the satellite, and § 4 for interference from it.
"""

from typing import NamedTuple

import numpy as np

from orbstat_xl.api import public
from orbstat_xl.errors import NoAnswer, WrongKind, require, require_word
from orbstat_xl.geometry import sphere
from orbstat_xl.geometry.arrays import Floats, Values
from orbstat_xl.geometry.sky.distribution import LevelDistribution
from orbstat_xl.geometry.sky.mesh_cells import LevelTerm
from orbstat_xl.itu import antennas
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
from orbstat_xl.itu.sa1156.visible_shell import VisibleShell

LEVEL = POWER._replace(low=-1000)
PFD = Quantity("dB(W/m²)", -400, 0)
OFF_NADIR = Quantity("deg", 0, 180)
EQUATION_22 = Profile([0, 5, 25, 90], [-154, -154, -144, -144])
"""The Recommendation's pfd mask, in dB(W/m²) in 4 kHz against the elevation."""

_BIN_DB = 0.25
"""The increment of level in Annex 2, § 3, step 2."""
_MAX_PEAKS = 100
"""With more peaks in a pattern or a mask, the accuracy is not promised. Each peak adds a small
error. In trials with equal peaks, 45 of them gave 0.4%, 180 gave 0.8%, and 900 gave 3%."""
_LINK_QUANTITIES = {
    "station_lat_deg": LATITUDE,
    "azimuth_deg": ANGLE,
    "gain_dbi": GAIN,
    "freq_ghz": antennas.F1245_FREQUENCY,
    "altitude_km": ALTITUDE,
    "inclination_deg": INCLINATION,
    "elevation_deg": ELEVATION,
}


@public
@checked(elevation_deg=VISIBLE_ELEVATION)
def pfd_mask_db(elevation_deg: Values, mask: Profile | None = None) -> Values:
    """Return the pfd that a mask allows at an angle of arrival.

    Parameters
    ----------
    elevation_deg
        Elevation δ of the satellite, from 0 to 90 degrees.
    mask
        The pfd against the elevation. By default, it is the mask of equation 22.

    Returns
    -------
    float or array
        The pfd ρ(δ) in dB(W/m²), in the mask's bandwidth. That is 4 kHz for equation 22.

    Raises
    ------
    OutOfRange
        If the elevation is outside its range, or the mask does not cover it.

    Notes
    -----
    Equation 22 gives −154 up to 5°, −154 + 0.5·(δ − 5) up to 25°, and −144 above that.
    """
    mask = mask or EQUATION_22
    mask.require_cover("mask", elevation_deg, elevation_deg)
    return mask.at(elevation_deg)


@public
@checked(off_nadir_deg=OFF_NADIR)
def satellite_gain_dbi(off_nadir_deg: Values, sat_pattern: Profile) -> Values:
    """Return the gain of a satellite's antenna that points at nadir.

    Parameters
    ----------
    off_nadir_deg
        Angle from nadir, in degrees.
    sat_pattern
        The gain in dBi against the angle from nadir.

    Returns
    -------
    float or array
        The gain in dBi.

    Raises
    ------
    OutOfRange
        If the pattern does not cover the angle.

    Notes
    -----
    This is the gain GR of equation 20. It is linear in dB between the rows of the pattern.
    """
    sat_pattern.require_cover("sat_pattern", off_nadir_deg, off_nadir_deg)
    return sat_pattern.at(off_nadir_deg)


class Interference(NamedTuple):
    """The long-term distribution of the interference on one path (equation 11).

    `fs_to_leo` and `leo_to_fs` return it. All percentages are of all time, and not of the time for
    which the satellite is in view.

    Attributes
    ----------
    spread
        The distribution of the terms that vary with the satellite's position. `distribution` is a
        clearer name for it.
    offset_db
        The sum of the constant terms, such as the power, in dB.
    """

    spread: LevelDistribution
    offset_db: Values = 0.0

    @property
    def distribution(self) -> LevelDistribution:
        """The distribution of the level in dBW, less `offset_db`."""
        return self.spread

    @property
    def is_accurate(self) -> bool:
        """Whether the accuracy of 1% was reached. A table with over 100 peaks can prevent that."""
        return self.distribution.is_accurate

    @property
    def visible_percent(self) -> float:
        """The percentage of time for which the satellite is above the horizon."""
        return 100 * float(self.distribution.above[0])

    @public
    @checked(level_dbw=LEVEL)
    def percent_above(self, level_dbw: Values) -> Values:
        """Return the percentage of time for which the interference exceeds a level.

        Parameters
        ----------
        level_dbw
            The level of interference, in dBW.

        Returns
        -------
        float or array
            The time in percent. It is accurate to 1% of its value, down to 0.0001% of the time,
            unless `is_accurate` is false.
        """
        return 100 * self.distribution.exceeding(level_dbw - self.offset_db)

    @public
    def percent_per_db(self, level_dbw: Values) -> Values:
        """Return the probability density p(I) of the interference at a level.

        Parameters
        ----------
        level_dbw
            The level of interference, in dBW.

        Returns
        -------
        float or array
            The mean density in percent per dB, over the Recommendation's increment of 0.25 dB.
        """
        above_lower_edge = self.percent_above(level_dbw - _BIN_DB / 2)
        above_upper_edge = self.percent_above(level_dbw + _BIN_DB / 2)
        return (above_lower_edge - above_upper_edge) / _BIN_DB

    @public
    def percent(self, level_dbw: Values, output: str) -> Values:
        """Return the result of either `percent_above` or `percent_per_db`, chosen by a word.

        Parameters
        ----------
        level_dbw
            The level of interference, in dBW.
        output
            "exceed" for `percent_above`, or "density" for `percent_per_db`.

        Returns
        -------
        float or array
            The time in percent, or the density in percent per dB.
        """
        methods = {"exceed": self.percent_above, "density": self.percent_per_db}
        return require_word("output", output, methods)(level_dbw)

    @public
    @checked(percent=PERCENT)
    def level_dbw(self, percent: Values) -> Values:
        """Return the level that the interference exceeds for a percentage of time.

        Parameters
        ----------
        percent
            The time in percent. For 0, the result is the maximum level.

        Returns
        -------
        float or array
            The level in dBW.

        Raises
        ------
        NoAnswer
            If the satellite is in view for less than that time.
        """
        require(
            (percent <= self.visible_percent) & (self.visible_percent > 0),
            "percent is {}, but the satellite is in view for only {}% of the time, so no level is "
            "exceeded for so long.",
            percent,
            float(f"{self.visible_percent:.4g}"),
            error=NoAnswer,
        )
        return self.distribution.level(percent / 100) + self.offset_db


@public
@checked(**_LINK_QUANTITIES, power_dbw=POWER, sat_gain_dbi=GAIN)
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
    """Return the distribution of the interference from a fixed station into a LEO satellite.

    Parameters
    ----------
    station_lat_deg
        Latitude of the fixed station, in degrees.
    azimuth_deg
        Azimuth of its antenna, in degrees from north.
    gain_dbi
        Gain on the axis of its antenna, in dBi. The antenna's size follows from it.
    freq_ghz
        Frequency, in GHz.
    power_dbw
        Power PT into the station's antenna, in dBW. The result is in the same bandwidth.
    altitude_km
        Altitude of the satellite's circular orbit, in km.
    inclination_deg
        Inclination of the orbit, in degrees.
    elevation_deg
        Elevation of the station's antenna, in degrees.
    sat_gain_dbi
        Gain GR of the satellite's antenna in dBi, if it is the same in all directions.
    antenna
        Pattern of the station's antenna: "F699" for the envelope, or "F1245" for the average.
    sat_pattern
        In place of `sat_gain_dbi`: the satellite's gain in dBi against the angle from nadir.

    Returns
    -------
    Interference
        The distribution of the power that the satellite receives.

    Raises
    ------
    OutOfRange
        If an argument is outside its range, or `sat_pattern` does not reach the Earth's limb.
    WrongKind
        If the antenna is unknown, or both `sat_gain_dbi` and `sat_pattern` are given.

    Notes
    -----
    I = PT·GT(φ)·GR·λ² / (4π·R)², where R is the range (Annex 2, § 3, equation 20).
    """
    shell = VisibleShell(station_lat_deg, azimuth_deg, elevation_deg, altitude_km, inclination_deg)
    if sat_pattern:
        if sat_gain_dbi:
            raise WrongKind("sat_gain_dbi and sat_pattern are both given: give only one of them.")
        limb_deg = np.degrees(np.arcsin(1 / shell.radius))
        sat_pattern.require_cover("sat_pattern", 0.0, limb_deg)

    def path_terms(range_km: Floats, sin_elevation: Floats) -> list[LevelTerm]:
        """Return the term for the range, and that for the satellite's pattern if it has one."""
        terms = [_inverse_square_term(range_km)]
        if sat_pattern:
            sin_off_nadir = np.sqrt(np.maximum(1 - sin_elevation**2, 0)) / shell.radius
            terms.append(_profile_term(sat_pattern, sin_off_nadir))
        return terms

    pattern = _station_pattern(antenna, gain_dbi, freq_ghz)
    varying = shell.level_distribution(pattern, path_terms)
    if sat_pattern and _count_peaks(sat_pattern) > _MAX_PEAKS:
        varying = varying._replace(is_accurate=False)
    wavelength_term_db = 20 * np.log10(antennas.wavelength_m(freq_ghz) / (4 * np.pi))
    return Interference(varying, power_dbw + sat_gain_dbi + wavelength_term_db)


@public
@checked(**_LINK_QUANTITIES)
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
    """Return the distribution of the interference from a LEO satellite into a fixed station.

    Parameters
    ----------
    station_lat_deg
        Latitude of the fixed station, in degrees.
    azimuth_deg
        Azimuth of its antenna, in degrees from north.
    gain_dbi
        Gain on the axis of its antenna, in dBi. The antenna's size follows from it.
    freq_ghz
        Frequency, in GHz.
    altitude_km
        Altitude of the satellite's circular orbit, in km.
    inclination_deg
        Inclination of the orbit, in degrees.
    elevation_deg
        Elevation of the station's antenna, in degrees.
    mask
        The pfd that the satellite produces, against its elevation. By default, it is equation 22.
    antenna
        Pattern of the station's antenna: "F699" for the envelope, or "F1245" for the average.

    Returns
    -------
    Interference
        The distribution of the power that the station receives, in the mask's bandwidth.

    Raises
    ------
    OutOfRange
        If an argument is outside its range, or the mask does not cover 0° to 90°.
    WrongKind
        If the antenna is unknown.

    Notes
    -----
    I = ρ(δ)·G(φ)·λ² / 4π, where ρ(δ) is the pfd at the elevation δ (Annex 2, § 4, equation 21).
    """
    pfd_mask = mask or EQUATION_22
    pfd_mask.require_cover("mask", 0.0, 90.0)
    shell = VisibleShell(station_lat_deg, azimuth_deg, elevation_deg, altitude_km, inclination_deg)
    varying = shell.level_distribution(
        _station_pattern(antenna, gain_dbi, freq_ghz),
        lambda _range_km, sin_elevation: [_profile_term(pfd_mask, sin_elevation)],
    )
    if _count_peaks(pfd_mask) > _MAX_PEAKS:
        varying = varying._replace(is_accurate=False)
    isotropic_area_db = 10 * np.log10(antennas.wavelength_m(freq_ghz) ** 2 / (4 * np.pi))
    return Interference(varying, isotropic_area_db)


def _station_pattern(antenna: str, gain_dbi: float, freq_ghz: float) -> antennas.Pattern:
    """Return the pattern of the fixed station's antenna, whose size follows from its gain.

    Parameters
    ----------
    antenna
        "F699" or "F1245".
    gain_dbi
        Gain on the axis, in dBi.
    freq_ghz
        Frequency in GHz. It is refused if the pattern does not cover it.
    """
    if antenna == "F699":
        antennas.F699_FREQUENCY.check("freq_ghz", freq_ghz)
    return require_word("antenna", antenna, antennas.FIXED_PATTERNS)(gain_dbi, None, freq_ghz)


def _count_peaks(profile: Profile) -> int:
    """Return how many times the level in a table first rises and then falls."""
    changes_db = np.diff(profile.levels_db)
    is_rising = changes_db[changes_db != 0] > 0
    return int(np.count_nonzero(is_rising[:-1] & ~is_rising[1:]))


def _inverse_square_term(range_km: Floats) -> LevelTerm:
    """Return the term −20·log R of a level, where R is the range in metres."""
    return LevelTerm(
        argument=np.log10(1000 * range_km),
        level_db=lambda log_range: -20 * log_range,
        max_level_db=lambda min_log_range, _max_log_range: -20 * min_log_range,
    )


def _profile_term(profile: Profile, sin_angle: Floats) -> LevelTerm:
    """Return the term of a level that a table gives against an angle, from the angle's sine."""
    return LevelTerm(np.degrees(sphere.arcsin(sin_angle)), profile.at, profile.highest)
