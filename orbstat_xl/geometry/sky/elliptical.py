"""The fraction of time that a satellite on an elliptical orbit spends in an area of sky.

In the long term the node's longitude is uniformly distributed. So at each true anomaly, the
satellite is equally likely to be anywhere on one circle of latitude, here called a parallel. The
fraction of that parallel within the area is integrated over the orbit, by the adaptive Simpson's
rule. If the perigee turns too, the satellite is anywhere on one shell, as on a circular orbit.

Lengths are in Earth radii.
"""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from orbstat_xl.geometry import sphere
from orbstat_xl.geometry.arrays import Floats, Ints
from orbstat_xl.geometry.optimize import brackets
from orbstat_xl.geometry.orbits import orbit
from orbstat_xl.geometry.sky import circular
from orbstat_xl.geometry.sky.sky_area import SkyArea, shell_sin_lat

_PROBE_POSITIONS = np.arange(16) / 4
"""Sixteen points on the outline, with its corners. The integral starts from the anomalies at which
the orbit comes nearest to them, so that it cannot step over a narrow area."""
_SCAN_STEPS = 256
"""The steps of anomaly in the first scan for those nearest approaches. The distance is a smooth
function with few minima, so steps of 1.4° separate them."""
_SCAN_DECIMALS = 12
"""The scanned distances are rounded, so that rounding errors make no minima on a flat stretch."""
_ZOOM_ROUNDS = 8
"""Eight rounds find each nearest approach to 10⁻⁸ radians, well within the narrowest beam."""
_BREAK_DECIMALS = 9
"""Nearest approaches that agree to this many decimals of a radian count as one."""
_SCAN_STEPS_PER_INTERVAL = 32
"""Every 32nd point of the scan also starts an interval, so that none exceeds 1/8 of the range."""
_SEGMENTS_PER_SHELL = 64
"""The first segments of the outline on each shell, if the perigee turns. Few are needed, because a
sliver that they miss is found on the next shells."""
_INTERVAL_TOLERANCE = 3e-5
"""The error allowed in one interval, as a fraction of the integral. Even a hundred intervals with
this error stay within the 0.5% that is promised."""
_MAX_ROUNDS = 24
"""After this many halvings, an interval is as short as the error of the nearest approaches."""
_MAX_INTERVALS = 400
"""Halving stops if this many intervals would go on at once. That limits the time of one call."""

# A parallel meets a cone at the roots of a quartic in t = tan((λ − λ0)/2).
_LON_ORIGIN_RAD = 1.0
"""λ0. The longitude opposite to it has t = ∞, and no symmetry puts a root there."""
_SAMPLE_T = np.tan(np.pi * np.arange(-2, 3) / 5)
"""The values of t at five evenly spaced longitudes. Five samples determine a quartic."""
_SAMPLES_TO_QUARTIC = np.linalg.inv(np.vander(_SAMPLE_T) / (1 + _SAMPLE_T[:, None] ** 2) ** 2).T
"""This matrix gives the coefficients of a quartic q from the five samples of q(t)/(1 + t²)²."""


class EllipticalOrbit(NamedTuple):
    """An orbit whose ascending node is equally likely to be at any longitude."""

    semi_major: float
    """The semi-major axis, in Earth radii."""
    eccentricity: float
    sin_inclination: float
    arg_perigee_rad: float | None
    """The argument of perigee, or None if all of its values are equally likely."""

    def radius(self, true_rad: Floats) -> Floats:
        """Return the distance from the Earth's centre at a true anomaly, in Earth radii."""
        return orbit.radius_km(true_rad, self.semi_major, self.eccentricity)

    @property
    def anomaly_range_rad(self) -> float:
        """The range of true anomaly to integrate over. If the perigee turns, both halves agree."""
        return np.pi if self.arg_perigee_rad is None else 2 * np.pi


def fraction_of_time(area: SkyArea, station_lat_rad: float, ellipse: EllipticalOrbit) -> float:
    """Return the long-term fraction of time that a satellite is in an area of a station's sky."""

    def integrand(true_rad: Floats) -> Floats:
        """Return the probability of being in the area at a true anomaly ν, times dM/dν."""
        radius = ellipse.radius(true_rad)
        if ellipse.arg_perigee_rad is None:
            probability = circular.fraction_of_time(
                area, station_lat_rad, 1 / radius, ellipse.sin_inclination, _SEGMENTS_PER_SHELL
            )
        else:
            sin_lat = ellipse.sin_inclination * np.sin(ellipse.arg_perigee_rad + true_rad)
            probability = _fraction_of_parallel(area, station_lat_rad, radius, sin_lat)
        minor_to_major = np.sqrt(1 - ellipse.eccentricity**2)
        return np.asarray(probability * (radius / ellipse.semi_major) ** 2 / minor_to_major)

    breaks_rad = _break_points_rad(area, station_lat_rad, ellipse)
    return _adaptive_simpson(integrand, breaks_rad) / ellipse.anomaly_range_rad


def _break_points_rad(area: SkyArea, station_lat_rad: float, ellipse: EllipticalOrbit) -> Floats:
    """Return the true anomalies, in ascending order, that bound the integral's first intervals.

    They include those at which the satellite's parallel is nearest to points of the outline.
    """
    azimuth_rad, elevation_rad = area.outline_rad(_PROBE_POSITIONS)

    def miss_distance(true_rad: Floats, probe: Ints) -> Floats:
        """Return the difference in sin φ between a point of the outline and the satellite.

        If the perigee turns, the satellite is taken at its highest latitude.
        """
        radius_ratio = 1 / ellipse.radius(true_rad)
        central_rad = sphere.central_angle_rad(elevation_rad[probe, None], radius_ratio)
        probe_sin_lat = shell_sin_lat(station_lat_rad, azimuth_rad[probe, None], central_rad)
        if ellipse.arg_perigee_rad is None:
            return np.abs(np.abs(probe_sin_lat) - ellipse.sin_inclination)
        sin_lat = ellipse.sin_inclination * np.sin(ellipse.arg_perigee_rad + true_rad)
        return np.abs(probe_sin_lat - sin_lat)

    scan_rad = np.linspace(0, ellipse.anomaly_range_rad, _SCAN_STEPS + 1)
    scanned = miss_distance(scan_rad, np.arange(len(_PROBE_POSITIONS))).round(_SCAN_DECIMALS)
    probe, low_rad, high_rad = brackets.bracket_local_minima(scanned, scan_rad)
    nearest_rad, _ = brackets.minimize_in_brackets(
        lambda true_rad: miss_distance(true_rad, probe), low_rad, high_rad, rounds=_ZOOM_ROUNDS
    )
    breaks_rad = np.append(nearest_rad, scan_rad[::_SCAN_STEPS_PER_INTERVAL])
    return np.unique(breaks_rad.round(_BREAK_DECIMALS))


def _adaptive_simpson(function: Callable[[Floats], Floats], breaks: Floats) -> float:
    """Return the integral of a positive function from the first break point to the last.

    Each interval is halved until Simpson's rule on its two halves agrees with that on the whole.

    To limit the time, the current estimates are accepted after _MAX_ROUNDS halvings, or when
    _MAX_INTERVALS intervals would need halving at once.
    """
    start, width = breaks[:-1], np.diff(breaks)
    at_breaks = function(breaks)
    at_start, at_middle, at_end = at_breaks[:-1], function(start + width / 2), at_breaks[1:]
    integral = 0.0
    for rounds_left in reversed(range(_MAX_ROUNDS)):
        wholes = (at_start + 4 * at_middle + at_end) * width / 6
        # From here on, the arrays hold all the left halves and then all the right halves.
        start, width = np.append(start, start + width / 2), np.tile(width / 2, 2)
        at_start, at_end = np.append(at_start, at_middle), np.append(at_middle, at_end)
        at_middle = function(start + width / 2)
        halves = (at_start + 4 * at_middle + at_end) * width / 6

        error = np.abs(halves.reshape(2, -1).sum(axis=0) - wholes)
        to_halve = np.tile(error > _INTERVAL_TOLERANCE * (integral + halves.sum()), 2)
        to_halve &= rounds_left > 0 and to_halve.sum() < _MAX_INTERVALS
        integral += halves[~to_halve].sum()
        if not to_halve.any():
            break
        start, width = start[to_halve], width[to_halve]
        at_start, at_middle, at_end = at_start[to_halve], at_middle[to_halve], at_end[to_halve]
    return float(integral)


def _fraction_of_parallel(
    area: SkyArea, station_lat_rad: float, radius: Floats, sin_lat: Floats
) -> Floats:
    """Return the fraction of each circle of latitude that a station sees within an area of sky.

    Each circle is at `radius` from the Earth's centre. It is cut wherever it meets one of the cones
    that bound the area, so that each arc between two cuts is wholly inside or wholly outside.
    """
    sin_station, cos_station = np.sin(station_lat_rad), np.cos(station_lat_rad)
    from_axis = (radius * np.sqrt(1 - sin_lat**2))[:, None]
    z = (radius * sin_lat)[:, None]

    def north_east_up(lon_rad: Floats) -> Floats:
        """Return the vector from the station to each circle's point at a longitude from λ0."""
        x = from_axis * np.cos(lon_rad + _LON_ORIGIN_RAD)
        y = from_axis * np.sin(lon_rad + _LON_ORIGIN_RAD)
        north = z * cos_station - x * sin_station
        up = x * cos_station + z * sin_station - 1
        return sphere.vector(north, y, up)

    # A vector v lies on a cone where (v·axis)² − |v|²·cos²(half-angle) is zero.
    axes, cosines = area.boundary_cones()
    samples = north_east_up(2 * np.arctan(_SAMPLE_T))
    cone_equation = (samples @ axes.T) ** 2 - sphere.dot(samples, samples)[..., None] * cosines**2
    roots = _quartic_roots(cone_equation.swapaxes(1, 2) @ _SAMPLES_TO_QUARTIC)

    # The real part of a complex root only adds a needless cut, which does no harm.
    cuts_rad = np.sort(2 * np.arctan(roots.real.reshape(len(radius), -1)))
    arcs_rad = np.diff(cuts_rad, append=cuts_rad[:, :1] + 2 * np.pi)
    is_inside = area.contains(north_east_up(cuts_rad + arcs_rad / 2))
    return np.asarray((arcs_rad * is_inside).sum(axis=1) / (2 * np.pi))


def _quartic_roots(coefficients: Floats) -> Floats:
    """Return the four roots of each quartic, as the eigenvalues of its companion matrix.

    The coefficients lie along the last axis, with the highest power first. Roots may be complex.
    """
    leading = coefficients[..., :1]
    companion = np.zeros((*coefficients.shape[:-1], 4, 4)) + np.eye(4, k=-1)
    companion[..., 0, :] = -coefficients[..., 1:] / np.where(leading != 0, leading, 1)
    return np.asarray(np.linalg.eigvals(companion))
