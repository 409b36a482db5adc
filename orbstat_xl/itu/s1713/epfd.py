"""The epfd of one HEO satellite (RR No. 22.5C.1): at one geometry, and at the worst of all."""

from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

import numpy as np

from orbstat_xl.api import public, python_scalars
from orbstat_xl.geometry.arrays import Floats, Values
from orbstat_xl.itu import article22
from orbstat_xl.itu.antennas import OFF_AXIS, Pattern, reference_antenna, station_pattern
from orbstat_xl.itu.quantities import DIAMETER, FREQUENCY, POWER, RANGE, VISIBLE_ELEVATION, checked
from orbstat_xl.itu.s1713.heo import ANY_ARC_START, Heo
from orbstat_xl.itu.s1713.search.any_gso import worst_case_for_any_gso
from orbstat_xl.itu.s1713.search.objectives import LossObjective
from orbstat_xl.itu.s1713.search.polar import worst_case_at_high_latitude
from orbstat_xl.itu.s1713.separation import Separation
from orbstat_xl.itu.s1713.view import MIN_ELEVATION_DEG, round_angle_deg


class Epfd(NamedTuple):
    """One satellite's epfd at an earth station, with the geometry that gives it.

    Attributes
    ----------
    epfd_db
        The epfd in dB(W/m²), in the bandwidth of the e.i.r.p.
    geometry
        The earth station and the two satellites.
    gain_dbi
        Gain of the earth station towards the HEO satellite, in dBi.
    """

    epfd_db: float
    geometry: Separation
    gain_dbi: float


class Margin(NamedTuple):
    """The margin of one satellite's epfd to Article 22's limit for 100% of the time.

    Attributes
    ----------
    margin_db
        The limit minus the epfd, in dB. It is negative if the limit is exceeded.
    limit_db
        The limit at the station's latitude, in dB(W/m²).
    at
        The epfd and the geometry that have this margin.
    """

    margin_db: float
    limit_db: float
    at: Epfd


@dataclass(frozen=True)
class WorstEpfd:
    """One satellite's maximum epfd and its minimum margin, with the inputs that they belong to.

    Attributes
    ----------
    heo
        The orbit.
    arc_rad
        The angle from the apogee at both ends of the searched arc, in radians.
    eirp_dbw
        E.i.r.p. of the satellite in the reference bandwidth, in dBW.
    freq_ghz
        Frequency, in GHz.
    diameter_m
        Diameter of the earth station's antenna, in metres.
    bandwidth_khz
        Reference bandwidth of the limit in kHz, or None for the usual one of the band.
    pattern
        The earth station's antenna pattern.
    min_elevation_deg
        Minimum elevation of the GSO satellite at a station, in degrees.
    maximum
        The maximum epfd, over all stations, all GSO longitudes and the active arc.
    """

    heo: Heo
    arc_rad: Floats
    eirp_dbw: float
    freq_ghz: float
    diameter_m: float
    bandwidth_khz: float | None
    pattern: Pattern
    min_elevation_deg: float
    maximum: Epfd

    @cached_property
    def min_margin(self) -> Margin:
        """The minimum margin to Article 22's FSS limit for 100% of the time.

        It lies at the maximum epfd, or at a high latitude where the limit is stricter. Reading it
        raises NoAnswer if Article 22 has no limit for this frequency and antenna.
        """
        limit = article22.find_limit(self.freq_ghz, self.diameter_m, self.bandwidth_khz)
        at_maximum = _margin_of(self.maximum, limit)
        if not limit.stricter_near_poles:
            return at_maximum
        loss_db = 20 * np.log10(self.maximum.geometry.range_km) - self.maximum.gain_dbi
        worse = worst_case_at_high_latitude(
            LossObjective(self.pattern),
            self.heo,
            self.arc_rad,
            self.min_elevation_deg,
            cutoff_db=loss_db + at_maximum.limit_db,
        )
        if worse is None:
            return at_maximum
        return _margin_of(_epfd_at(worse, self.eirp_dbw, self.pattern), limit)

    @property
    def greatest(self) -> Epfd:
        """The maximum epfd. This is another name for the attribute `maximum`."""
        return self.maximum

    @property
    def least_margin(self) -> Margin:
        """The minimum margin to the limit. This is another name for `min_margin`."""
        return self.min_margin


@public
@checked(eirp_dbw=POWER, range_km=RANGE, off_axis_deg=OFF_AXIS, freq_ghz=FREQUENCY)
def epfd_down(
    eirp_dbw: Values,
    range_km: Values,
    off_axis_deg: Values,
    diameter_m: Values,
    freq_ghz: float,
    antenna: str | None = None,
) -> Values:
    """Return the downlink epfd of one satellite at one earth station.

    Parameters
    ----------
    eirp_dbw
        E.i.r.p. of the satellite towards the station, in dBW in the reference bandwidth.
    range_km
        Distance from the satellite to the station, in km.
    off_axis_deg
        Angle between the satellite and the axis of the station's antenna, in degrees.
    diameter_m
        Diameter of the station's antenna, in metres.
    freq_ghz
        Frequency, in GHz.
    antenna
        Name of the antenna pattern, or None for Article 22's reference pattern of the band.

    Returns
    -------
    float or numpy.ndarray
        The epfd in dB(W/m²), in the bandwidth of the e.i.r.p.

    Raises
    ------
    OutOfRange
        If a value is outside its range, or the pattern does not cover the antenna.

    Notes
    -----
    RR No. 22.5C.1, for one satellite: epfd = e.i.r.p. − 10·log(4πd²) + G(φ) − Gmax.
    """
    pattern = station_pattern(antenna or reference_antenna(freq_ghz), diameter_m, freq_ghz)
    return _epfd_db(eirp_dbw, range_km, pattern(np.abs(off_axis_deg)), pattern)


@public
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
    min_elevation_deg: float = MIN_ELEVATION_DEG,
    antenna: str | None = None,
    arc_end: float | None = None,
    bandwidth_khz: float | None = None,
) -> WorstEpfd:
    """Return the maximum downlink epfd of one HEO satellite, with its margin to Article 22.

    The maximum is over the active arc, all earth stations and all GSO longitudes. The margin is
    only to the limit for 100% of the time. `epfd_margin` assesses a whole system and curve.

    Parameters
    ----------
    heo
        One orbit, from `heo_orbit`.
    arc_start
        Start of the active arc, before the apogee, in the unit `arc_unit`.
    arc_unit
        "deg" for an angle from the apogee, "h" for hours from the apogee, or "km" for an altitude.
    eirp_dbw
        E.i.r.p. of the satellite towards every station, in dBW in the reference bandwidth.
    freq_ghz
        Frequency, in GHz.
    diameter_m
        Diameter of the earth station's antenna, in metres.
    min_elevation_deg
        Minimum elevation of the GSO satellite at a station, in degrees.
    antenna
        Name of the antenna pattern, or None for Article 22's reference pattern of the band.
    arc_end
        End of the active arc, after the apogee, in the same unit. None makes the arc symmetrical.
    bandwidth_khz
        Reference bandwidth of the limit in kHz. None is 40 kHz, or 4 kHz from 3.7 to 4.2 GHz.

    Returns
    -------
    WorstEpfd
        Its `maximum` holds the epfd in dB(W/m²), and its `min_margin` the margin in dB.

    Raises
    ------
    OutOfRange
        If an end of the arc is not on the orbit, or the pattern does not cover the antenna.
    NoAnswer
        If no station sees both the HEO satellite and the GSO.

    Notes
    -----
    RR Nos. 22.5C and 22.5C.1, with the geometry of S.1713-1, Annex 1.
    """
    pattern = station_pattern(antenna or reference_antenna(freq_ghz), diameter_m, freq_ghz)
    arc_rad = heo.arc_rad(arc_start, arc_unit, arc_end)
    geometry = worst_case_for_any_gso(LossObjective(pattern), heo, arc_rad, min_elevation_deg)
    return WorstEpfd(
        heo,
        arc_rad,
        eirp_dbw,
        freq_ghz,
        diameter_m,
        bandwidth_khz,
        pattern,
        min_elevation_deg,
        maximum=_epfd_at(geometry, eirp_dbw, pattern),
    )


def spreading_loss_db(range_km: Values) -> Floats:
    """Return 10·log(4πd²), with d in metres. An e.i.r.p. minus this is a power flux-density."""
    loss_db: Floats = 10 * np.log10(4 * np.pi * (1000 * range_km) ** 2)
    return loss_db


def _epfd_db(eirp_dbw: Values, range_km: Values, gain_dbi: Values, pattern: Pattern) -> Floats:
    """Return the epfd in dB(W/m²): the pfd, weighted by the station's gain relative to its peak."""
    return eirp_dbw - spreading_loss_db(range_km) + gain_dbi - pattern.peak_dbi


def _epfd_at(geometry: Separation, eirp_dbw: float, pattern: Pattern) -> Epfd:
    """Return the epfd and the station's gain, at the geometry that a search has found."""
    geometry = geometry._replace(angle_deg=round_angle_deg(geometry.angle_deg))
    gain_dbi = float(pattern(geometry.angle_deg))
    epfd_db = float(_epfd_db(eirp_dbw, geometry.range_km, gain_dbi, pattern))
    return Epfd(epfd_db, python_scalars(geometry), gain_dbi)


def _margin_of(epfd: Epfd, limit: article22.Limit) -> Margin:
    """Return the margin of an epfd to the limit for 100% of the time at its station's latitude."""
    limit_db = float(limit.level_db(100.0, round_angle_deg(epfd.geometry.es_lat_deg)))
    return Margin(limit_db - epfd.epfd_db, limit_db, epfd)
