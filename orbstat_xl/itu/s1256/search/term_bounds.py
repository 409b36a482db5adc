"""Upper bounds on one satellite's term G(φ)/d², when its radius and cos γ lie in intervals.

The method is interval analysis: the bound is the highest gain at any off-nadir angle that can
occur, divided by the square of the shortest distance that can occur.
"""

from typing import NamedTuple

import numpy as np

from orbstat_xl.geometry import sphere
from orbstat_xl.geometry.arrays import Floats, Values
from orbstat_xl.geometry.orbits.orbit import GSO_RADIUS_KM
from orbstat_xl.itu.profiles import Profile
from orbstat_xl.itu.s1256 import equations
from orbstat_xl.itu.s1256.search.box_queue import mark_highest

_PIECES_IN_EACH_ROUND = (256, 32, 32)
"""`global_term_bound` divides γ into so many pieces, and then twice divides the highest again.
The last pieces are 0.0007° wide, over which a slope of 2 dB a degree adds about 0.001 dB."""

_PIECES_REFINED = 16
"""The number of highest pieces that are divided again. More would suit a pattern with many equal
lobes, and take longer. The bound is valid for any number."""


class Interval(NamedTuple):
    """The minimum and the maximum of a quantity. Both may be arrays."""

    low: Values
    high: Values


def term_upper_bound(pattern: Profile, radius_km: Interval, cos_gamma: Interval) -> Floats:
    """Return a value that a satellite's term cannot exceed, in 1/km².

    Parameters
    ----------
    pattern
        The antenna gain in dBi, against the off-nadir angle in degrees.
    radius_km
        The interval of the satellite's distance from the Earth's centre, in km.
    cos_gamma
        The interval of cos γ. It may reach beyond ±1.
    """
    cos_limb = equations.cos_gamma_at_limb(radius_km.high)  # The highest satellite sees farthest.
    cos_nearest = np.minimum(cos_gamma.high, 1)
    cos_farthest = np.minimum(np.maximum(cos_gamma.low, cos_limb), cos_nearest)
    angles_deg = off_nadir_range_deg(radius_km, Interval(cos_farthest, cos_nearest))
    max_gain_dbi = pattern.highest(angles_deg.low, angles_deg.high)

    # Along a line from the Earth's centre, the point nearest the test point is at a_GSO·cos γ.
    nearest_radius_km = np.minimum(
        np.maximum(GSO_RADIUS_KM * cos_nearest, radius_km.low), radius_km.high
    )
    min_distance_km2 = equations.distance_squared_km2(nearest_radius_km, cos_nearest)
    can_be_visible = cos_nearest >= cos_limb
    bound = equations.gain_over_distance_squared(max_gain_dbi, min_distance_km2)
    return np.asarray(can_be_visible * bound)


def off_nadir_range_deg(radius_km: Interval, cos_gamma: Interval) -> Interval:
    """Return the range of the off-nadir angle φ over intervals of the radius and of cos γ.

    φ always falls as the radius grows. Below the GSO, it also falls as γ grows. Above the GSO, it
    first rises with γ, to a maximum where cos γ = a_GSO/a.

    γ is the angle at the Earth's centre between the satellite and the test point.
    """
    at_farthest_deg = equations.off_nadir_deg(radius_km.high, cos_gamma.low)
    if np.max(radius_km.high) < GSO_RADIUS_KM:
        return Interval(at_farthest_deg, equations.off_nadir_deg(radius_km.low, cos_gamma.high))
    at_nearest_deg = equations.off_nadir_deg(radius_km.high, cos_gamma.high)
    cos_at_maximum = np.minimum(
        np.maximum(GSO_RADIUS_KM / radius_km.low, cos_gamma.low), cos_gamma.high
    )
    return Interval(
        np.minimum(at_farthest_deg, at_nearest_deg),
        equations.off_nadir_deg(radius_km.low, cos_at_maximum),
    )


def global_term_bound(pattern: Profile, radius_km: Interval, radius_pieces: int = 1) -> float:
    """Return a tight upper bound on a satellite's term at any γ, in 1/km².

    γ is divided into pieces, and the pieces with the highest bounds are divided again.

    Parameters
    ----------
    pattern
        The antenna gain in dBi, against the off-nadir angle in degrees.
    radius_km
        The interval of the satellite's distance from the Earth's centre, in km.
    radius_pieces
        The interval of the radius is also divided into so many pieces in each round. That usually
        tightens the bound for an elliptical orbit, but leaves fewer pieces of γ to be refined.
    """
    gamma_starts_rad, width_rad = np.zeros(1), np.pi
    radius_starts_km, height_km = np.array([radius_km.low]), radius_km.high - radius_km.low
    bound_of_the_rest = 0.0
    for gamma_pieces in _PIECES_IN_EACH_ROUND:
        width_rad, height_km = width_rad / gamma_pieces, height_km / radius_pieces
        # The axes are the piece that is divided, its parts in radius, and its parts in γ.
        gammas_rad = gamma_starts_rad[:, None, None] + width_rad * np.arange(gamma_pieces)
        radii_km = radius_starts_km[:, None, None] + height_km * np.arange(radius_pieces)[:, None]
        bounds = term_upper_bound(
            pattern,
            Interval(radii_km, radii_km + height_km),
            Interval(np.cos(gammas_rad + width_rad), np.cos(gammas_rad)),
        )
        is_refined = mark_highest(bounds.ravel(), _PIECES_REFINED).reshape(bounds.shape)
        piece, radius_part, gamma_part = np.nonzero(is_refined)
        gamma_starts_rad = gammas_rad[piece, 0, gamma_part]
        radius_starts_km = radii_km[piece, radius_part, 0]
        bound_of_the_rest = bounds[~is_refined].max(initial=bound_of_the_rest)
    return float(bounds.max(initial=bound_of_the_rest))


class GammaBoundTable:
    """A table of upper bounds on a satellite's term, for a γ that is known only approximately.

    The bins are equal steps of sin(γ/2), which one square root gives from cos γ.

    Parameters
    ----------
    pattern
        The antenna gain in dBi, against the off-nadir angle in degrees.
    radius_km
        The interval of the satellite's distance from the Earth's centre, in km.
    gamma_error_rad
        The bounds hold for any γ within this angle of the one that is looked up, in radians.
    bin_count
        The number of bins between γ = 0 and γ = 180°. It need not be a whole number.
    """

    def __init__(
        self, pattern: Profile, radius_km: Interval, gamma_error_rad: float, bin_count: float
    ) -> None:
        edges_rad = 2 * sphere.arcsin(np.arange(bin_count + 2) / bin_count)
        farthest_rad = np.minimum(edges_rad[1:] + gamma_error_rad, np.pi)
        nearest_rad = np.maximum(edges_rad[:-1] - gamma_error_rad, 0)
        cos_gamma = Interval(np.cos(farthest_rad), np.cos(nearest_rad))
        self._bounds = term_upper_bound(pattern, radius_km, cos_gamma)
        self._bin_count = bin_count

    def look_up(self, cos_gamma: Floats) -> Floats:
        """Return the upper bound on the term for each cos γ, in 1/km².

        A term is one satellite's G(φ)/d² in equation 12. γ is the angle at the Earth's centre
        between the satellite and the test point.
        """
        # sin(γ/2) = √((1 − cos γ)/2).
        position = np.sqrt(np.abs(1 - cos_gamma) * (self._bin_count**2 / 2))
        return self._bounds.take(position.astype(np.intp))
