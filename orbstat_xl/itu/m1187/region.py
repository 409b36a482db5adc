"""Annex 1, § 2: everything within the distance D of the active sub-satellite area."""

from typing import NamedTuple

import numpy as np

from orbstat_xl.errors import NoAnswer
from orbstat_xl.geometry import sphere
from orbstat_xl.geometry.areas.area import SPHERE_SR, Area
from orbstat_xl.geometry.areas.offset import Offset, left_of
from orbstat_xl.geometry.areas.proximity import distance_rad
from orbstat_xl.geometry.arrays import Bools, Floats, Values
from orbstat_xl.itu.basics import geocentric_angle_deg
from orbstat_xl.itu.quantities import (
    ALTITUDE,
    ANGLE,
    LATITUDE,
    LONGITUDE,
    VISIBLE_ELEVATION,
    Quantity,
    checked,
)

EARTH_RADIUS_KM = 6367.0
SIDE = Quantity("km", 0.01, 15_000, ALTITUDE.slip)
POINTS = Quantity("", 3, 10_000, whole=True)

_ADVICE = "use IN_AFFECTED for a place."
_FEWEST_ROWS = 4  # a triangle, closed
_ON_OUTLINE_RAD = 1e-8  # 6 cm, so that the outline's own points count as inside


def affected_angle_deg(altitude_km: Values, min_elevation_deg: Values = 0.0) -> Floats:
    """β (equation 1). The Recommendation takes the elevation as 0°."""
    return geocentric_angle_deg(min_elevation_deg, altitude_km, EARTH_RADIUS_KM)


def affected_distance_km(altitude_km: Values, min_elevation_deg: Values = 0.0) -> Floats:
    """D (equation 2)."""
    return EARTH_RADIUS_KM * np.radians(affected_angle_deg(altitude_km, min_elevation_deg))


class Width(NamedTuple):
    """How far the region reaches beyond the sub-satellite area."""

    distance_km: Floats
    angle_deg: Floats


def affected_width(altitude_km: Values, min_elevation_deg: Values = 0.0) -> Width:
    """D and β together."""
    methods = affected_distance_km, affected_angle_deg
    return Width(*(method(altitude_km, min_elevation_deg) for method in methods))


@checked(service_elevation_deg=VISIBLE_ELEVATION)
def reach_rad(altitude_km: Values, service_elevation_deg: Values | None = None) -> Floats:
    """The central angle from the area to the edge of the region.

    With an elevation the area is the service area, and the active sub-satellite area lies around
    it, as far out as a satellite is seen at that elevation (§ 1).
    """
    reach_deg = affected_angle_deg(altitude_km)
    if service_elevation_deg is not None:
        reach_deg = reach_deg + affected_angle_deg(altitude_km, service_elevation_deg)
    return np.radians(reach_deg)


def area_size_km2(area: Area) -> float:
    """The size of an area, on the Recommendation's sphere."""
    return area.area_sr * EARTH_RADIUS_KM**2


@checked(lat_deg=LATITUDE, lon_deg=LONGITUDE)
def in_affected_region(
    lat_deg: Values,
    lon_deg: Values,
    area: Area,
    altitude_km: Values,
    service_elevation_deg: Values | None = None,
) -> Bools:
    """Whether a place is in the area, or within reach of its edges."""
    limit_rad = reach_rad(altitude_km, service_elevation_deg) + _ON_OUTLINE_RAD
    lat, lon, limit = np.broadcast_arrays(lat_deg, lon_deg, limit_rad)
    return np.asarray(distance_rad(sphere.from_lat_lon(lat, lon), area, limit, limit) <= limit)


@checked(altitude_km=ALTITUDE, points=POINTS, service_elevation_deg=VISIBLE_ELEVATION)
def region_outlines(
    area: Area, altitude_km: float, points: float = 360, service_elevation_deg: float | None = None
) -> list[Floats]:
    """The region's outlines, longest first, each as `points` rows of longitude and latitude.

    They are not closed, and have the region on their left. There are several if the region has
    separate parts or encloses a gap, and none if it covers the Earth.
    """
    offset = Offset(area, float(reach_rad(altitude_km, service_elevation_deg)))
    return offset.rows_deg(np.full(len(offset.loops), int(points))) if offset.loops else []


class Chart(NamedTuple):
    """All of a region's outlines in one list."""

    rows_deg: Floats
    caution: str


@checked(altitude_km=ALTITUDE, points=POINTS, service_elevation_deg=VISIBLE_ELEVATION)
def region_chart(
    area: Area, altitude_km: float, points: float = 360, service_elevation_deg: float | None = None
) -> Chart:
    """`points` rows in all. Several outlines share them, and each then ends on its first point.

    A region around a single outline or track is given by its outer outline alone, if it has one.
    """
    offset = Offset(area, float(reach_rad(altitude_km, service_elevation_deg)))
    if not offset.loops:
        raise NoAnswer("The region covers the whole Earth, so it has no outline: check area.")
    shares = offset.paths.shares(int(points), min(_FEWEST_ROWS, int(points)))
    has_outer = len(area.paths.first) == 1 and left_of(offset.loops[0]).area_sr < SPHERE_SR / 2
    if len(shares) == 1 or has_outer:
        caution = "the region encloses a gap, which its outline leaves out: " + _ADVICE
        return Chart(offset.rows_deg(np.array([int(points)]))[0], caution * (len(shares) > 1))
    loops = [loop for loop in offset.rows_deg(np.maximum(shares - 1, 0)) if len(loop)]
    given = "each in turn" if len(loops) == len(shares) else f"only the longest {len(loops)}"
    return Chart(
        np.vstack([rows for loop in loops for rows in (loop, loop[:1])]),
        f"the region has {len(shares)} outlines, because it is in parts or encloses a gap, and the "
        f"rows give {given}, back to its first point: {_ADVICE}",
    )


@checked(points=POINTS)
def area_outline(area: Area, points: float = 360) -> Floats:
    """Rows of longitude and latitude along an area's own edges, for a chart of dots."""
    return area.dots_deg(int(points))


@checked(lat_deg=LATITUDE, lon_deg=LONGITUDE, width_km=SIDE, length_km=SIDE, bearing_deg=ANGLE)
def subsatellite_rectangle(
    lat_deg: float, lon_deg: float, width_km: float, length_km: float, bearing_deg: float = 0.0
) -> Floats:
    """The four corners, as in § 2.2. The sizes are measured through the centre."""
    centre = sphere.from_lat_lon(lat_deg, lon_deg)
    across, along = (
        np.tan(size_km / 2 / EARTH_RADIUS_KM)
        * sphere.look_direction(lat_deg, lon_deg, bearing_deg + turn_deg, 0.0)
        for size_km, turn_deg in ((width_km, 90), (length_km, 0))
    )
    signs = np.array([[-1, -1], [1, -1], [1, 1], [-1, 1]])
    return sphere.to_lon_lat_rows(centre + signs @ np.array([across, along]))
