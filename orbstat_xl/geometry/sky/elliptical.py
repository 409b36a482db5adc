"""The share of time that a satellite on an elliptical orbit spends in an area of a station's sky.

Its longitude is spread evenly, so at each point of its orbit it is anywhere on one parallel. The
share of that parallel within the area is integrated over the orbit. If the perigee turns too, the
satellite is anywhere on one shell, as on a circular orbit. Lengths are in Earth radii.
"""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from orbstat_xl.geometry import sphere
from orbstat_xl.geometry.arrays import Floats, Ints
from orbstat_xl.geometry.optimize import search
from orbstat_xl.geometry.orbits import orbit
from orbstat_xl.geometry.sky import circular

_RAYS = np.arange(16) / 4  # along the outline, with its corners
_SCAN = 256
_ROUNDS = 24
_ERROR = 3e-5  # of one interval, as a share of the whole
_MOST_INTERVALS = 400

# A parallel meets a cone at the roots of a quartic in t = tan((λ − λ0)/2), known by five values.
_ODD_LON_RAD = 1.0  # λ0: no symmetry puts a root opposite to it, at t = ∞
_FIVE = np.tan(np.pi * np.arange(-2, 3) / 5)
_TO_QUARTIC = np.linalg.inv(np.vander(_FIVE) / (1 + _FIVE[:, None] ** 2) ** 2).T


class Ellipse(NamedTuple):
    """An orbit whose node takes every longitude in turn."""

    semi_major: float
    eccentricity: float
    sin_inclination: float
    arg_perigee_rad: float | None
    """None if it takes every value in turn."""


def share_of_time(area: circular.SkyArea, station_lat_rad: float, path: Ellipse) -> float:
    """The fraction of time in one area."""
    semi_major, eccentricity, sin_inclination, arg_perigee = path
    azimuth, elevation = area.outline_rad(_RAYS)

    def radius(true: Floats) -> Floats:
        return orbit.radius_km(true, semi_major, eccentricity)

    def miss(true: Floats, ray: Ints) -> Floats:
        """How far the satellite's parallel, or its farthest, is from a point of the outline."""
        central = sphere.central_angle_rad(elevation[ray, None], 1 / radius(true))
        sin_lat = circular.shell_sin_lat(station_lat_rad, azimuth[ray, None], central)
        if arg_perigee is None:
            return np.abs(np.abs(sin_lat) - sin_inclination)
        return np.abs(sin_lat - sin_inclination * np.sin(arg_perigee + true))

    def integrand(true: Floats) -> Floats:
        r = radius(true)
        if arg_perigee is None:
            inside = circular.share_of_time(
                area, station_lat_rad, 1 / r, sin_inclination, segments=64
            )
        else:
            sin_lat = sin_inclination * np.sin(arg_perigee + true)
            inside = _share_of_parallel(area, station_lat_rad, r, sin_lat)
        return np.asarray(inside * (r / semi_major) ** 2 / np.sqrt(1 - eccentricity**2))  # dM/dν

    # However narrow the area, the integral finds it by starting from the nearest misses.
    end = np.pi if arg_perigee is None else 2 * np.pi
    scan = np.linspace(0, end, _SCAN + 1)
    ray, low, high = search.dips(miss(scan, np.arange(len(_RAYS))).round(12), scan)
    nearest, _ = search.zoom(lambda true: miss(true, ray), low, high, rounds=8)
    return _integral(integrand, np.unique(np.append(nearest, scan[::32]).round(9))) / end


def _integral(function: Callable[[Floats], Floats], breaks: Floats) -> float:
    """By Simpson's rule, on ever shorter intervals."""
    start, span, at_breaks = breaks[:-1], np.diff(breaks), function(breaks)
    left, middle, right = at_breaks[:-1], function(start + span / 2), at_breaks[1:]
    total = 0.0
    for rounds_left in reversed(range(_ROUNDS)):
        rough = (left + 4 * middle + right) * span / 6
        start, span = np.append(start, start + span / 2), np.tile(span / 2, 2)
        left, right = np.append(left, middle), np.append(middle, right)
        middle = function(start + span / 2)
        fine = (left + 4 * middle + right) * span / 6
        change = np.abs(fine.reshape(2, -1).sum(axis=0) - rough)
        again = np.tile(change > _ERROR * (total + fine.sum()), 2)
        again &= rounds_left > 0 and again.sum() < _MOST_INTERVALS
        total += fine[~again].sum()
        if not again.any():
            break
        start, span, left, middle, right = np.stack([start, span, left, middle, right])[:, again]
    return float(total)


def _share_of_parallel(
    area: circular.SkyArea, station_lat_rad: float, radius: Floats, sin_lat: Floats
) -> Floats:
    """Each parallel is cut where it meets the area's cones. An arc between cuts is in or out."""
    sin, cos = np.sin(station_lat_rad), np.cos(station_lat_rad)
    from_axis, z = (radius * np.sqrt(1 - sin_lat**2))[:, None], (radius * sin_lat)[:, None]

    def sight(lon: Floats) -> Floats:
        """North, east and up from the station."""
        x, y = from_axis * np.cos(lon + _ODD_LON_RAD), from_axis * np.sin(lon + _ODD_LON_RAD)
        return sphere.vector(z * cos - x * sin, y, x * cos + z * sin - 1)

    axes, cosines = area.cones
    five = sight(2 * np.arctan(_FIVE))
    excess = (five @ axes.T) ** 2 - sphere.dot(five, five)[..., None] * cosines**2
    quartic = excess.swapaxes(1, 2) @ _TO_QUARTIC
    companion = np.zeros((*quartic.shape[:2], 4, 4)) + np.eye(4, k=-1)
    companion[..., 0, :] = -quartic[..., 1:] / np.where(quartic[..., :1], quartic[..., :1], 1)
    cuts = np.sort(2 * np.arctan(np.linalg.eigvals(companion).real.reshape(len(radius), -1)))
    arcs = np.diff(cuts, append=cuts[:, :1] + 2 * np.pi)
    return np.asarray((arcs * area.holds(sight(cuts + arcs / 2))).sum(axis=1) / (2 * np.pi))
