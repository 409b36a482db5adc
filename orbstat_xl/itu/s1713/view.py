"""How an earth station sees a HEO satellite and a GSO satellite (Annex 1, step 3).

As in the Recommendation, O is the Earth's centre, E the earth station, s the HEO satellite and G
the GSO satellite. Vectors are in axes that rotate with the Earth.
"""

from typing import NamedTuple

import numpy as np

from orbstat_xl.geometry import sphere
from orbstat_xl.geometry.arrays import Bools, Floats, Values
from orbstat_xl.geometry.optimize.boxes import estimate_lower_bounds
from orbstat_xl.geometry.orbits.orbit import GSO_RADIUS_KM
from orbstat_xl.itu.basics import EARTH_RADIUS_KM

MIN_ELEVATION_DEG = 5.0
"""The Recommendation's minimum elevation of the GSO satellite at an earth station."""

MAX_VIOLATION = 1e-12
"""A station counts up to this constraint violation, so that rounding cannot lose one on a rim."""

_ANGLE_DECIMALS = 9
"""Far finer than any result is quoted, and far coarser than the rounding errors of a processor."""


class StationView(NamedTuple):
    """The two satellites as seen from some stations. Each field varies smoothly with position."""

    angle_deg: Floats
    """The separation angle between the two satellites."""
    range_km: Floats
    """The distance to the HEO satellite."""
    violation: Floats
    """By how much the station breaks a constraint, as a difference of cosines or in radians.

    It is positive if a satellite is too low, or if the station is outside the footprint.
    """

    @property
    def is_feasible(self) -> Bools:
        """Whether each station meets every constraint, and so counts in a search."""
        return self.violation <= MAX_VIOLATION

    def bounds(self, dimensions: int) -> "ViewBounds":
        """Return the estimated extremes of this view in each cell of a lattice of samples.

        The lattice occupies the `dimensions` axes before the last one.
        """
        quantities = np.array([self.angle_deg, -self.angle_deg, self.range_km, self.violation])
        min_deg, negated_max_deg, range_km, violation = estimate_lower_bounds(
            quantities, dimensions
        )
        return ViewBounds(min_deg, -negated_max_deg, range_km, violation)


class ViewBounds(NamedTuple):
    """The extremes of a `StationView` over a region of the search space."""

    min_angle_deg: Floats
    max_angle_deg: Floats
    min_range_km: Floats
    min_violation: Floats

    @property
    def may_be_feasible(self) -> Bools:
        """Whether some station in the region may meet every constraint."""
        return self.min_violation <= MAX_VIOLATION


def view_from(station: Floats, heo_km: Floats, gso_km: Floats) -> StationView:
    """Return how stations, given as unit vectors, see the satellites at these two positions.

    The only constraint here is the HEO satellite's horizon. The caller must choose stations that
    see the GSO satellite.
    """
    station_km = EARTH_RADIUS_KM * station
    to_heo_km, to_gso_km = heo_km - station_km, gso_km - station_km
    return StationView(
        angle_deg=np.degrees(sphere.angle_between_rad(to_heo_km, to_gso_km)),
        range_km=sphere.length(to_heo_km),
        violation=-sphere.dot(station, to_heo_km) / sphere.length(heo_km),
    )


def gso_vector_km(gso_lon_deg: Values) -> Floats:
    """Return the vector from the Earth's centre to a GSO satellite at this longitude."""
    return sphere.from_lat_lon(0.0, gso_lon_deg, GSO_RADIUS_KM)


def gso_coverage_rad(elevation_rad: Values) -> Floats:
    """Return the radius of the area that sees a GSO satellite at this elevation or higher.

    The radius is an angle at the Earth's centre, from the sub-satellite point.
    """
    return sphere.central_angle_rad(elevation_rad, EARTH_RADIUS_KM / GSO_RADIUS_KM)


def on_gso_rim(bearing_rad: Values, coverage_rad: Values) -> tuple[Floats, Floats]:
    """Return the latitude and the longitude of a point on the rim of a GSO satellite's coverage.

    Both are in degrees, and the longitude is measured from the satellite. The bearing is that of
    the point from the sub-satellite point: 0 is east, and π/2 is north. `coverage_rad` is the
    radius of the coverage, as an angle at the Earth's centre.
    """
    lat_rad = np.arcsin(np.sin(coverage_rad) * np.sin(bearing_rad))
    lon_rad = np.arctan(np.tan(coverage_rad) * np.cos(bearing_rad))
    return np.degrees(lat_rad), np.degrees(lon_rad)


def rim_bearing_rad(lat_deg: Values, coverage_rad: Values) -> Floats:
    """Return the bearing at which the rim of a GSO satellite's coverage is nearest this latitude.

    The bearing is measured at the sub-satellite point: 0 is east, and π/2 is north.
    """
    sin_coverage = np.maximum(np.sin(coverage_rad), 1e-300)  # The coverage may be a single point.
    return sphere.arcsin(np.sin(np.radians(lat_deg)) / sin_coverage)


def heo_coverage_rad(radius_km: Values) -> Floats:
    """Return the angle at the Earth's centre from a satellite at this radius to its horizon."""
    return np.arccos(EARTH_RADIUS_KM / radius_km)


def round_angle_deg(angle_deg: Values) -> Floats:
    """Return an angle without its rounding errors, for looking it up in a function with steps.

    A worst case often lies exactly on a step of an antenna pattern or of a limit. The last binary
    digit must not decide on which side of the step it falls.
    """
    return np.round(angle_deg, _ANGLE_DECIMALS)
