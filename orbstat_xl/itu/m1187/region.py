"""The affected region: everything within the distance D of the active sub-satellite area.

This is Annex 1, § 2 of the Recommendation.
"""

from typing import NamedTuple

import numpy as np

from orbstat_xl.api import public
from orbstat_xl.errors import NoAnswer
from orbstat_xl.geometry import sphere
from orbstat_xl.geometry.areas.area import SPHERE_SR, Area
from orbstat_xl.geometry.areas.offset import OffsetCurves, ring_on_left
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
SIDE = Quantity("km", 0.01, 15_000, ALTITUDE.advice)
POINTS = Quantity("", 3, 10_000, whole=True)

_MIN_ROWS_PER_OUTLINE = 4
"""The smallest outline that a chart can show is a triangle, with its first point repeated."""
_ON_OUTLINE_RAD = 1e-8
"""The region is widened by 6 cm, so that the points of its own outline count as inside."""


@public
def affected_angle_deg(altitude_km: Values, min_elevation_deg: Values = 0.0) -> Values:
    """Return the angle β, at the Earth's centre, from the sub-satellite area to the region's edge.

    Parameters
    ----------
    altitude_km
        Altitude h of the satellite, in km.
    min_elevation_deg
        Elevation ε of the satellite at the edge of the region, in degrees. The Recommendation
        takes 0.

    Returns
    -------
    float or array
        The angle in degrees.

    Raises
    ------
    OutOfRange
        If a number is outside its range.

    Notes
    -----
    β = acos(R·cos ε / (R + h)) − ε, with R = 6367 km. For ε = 0, this is equation 1.
    """
    return geocentric_angle_deg(min_elevation_deg, altitude_km, EARTH_RADIUS_KM)


@public
def affected_distance_km(altitude_km: Values, min_elevation_deg: Values = 0.0) -> Values:
    """Return the distance D, along the ground, from the sub-satellite area to the region's edge.

    Parameters
    ----------
    altitude_km
        Altitude h of the satellite, in km.
    min_elevation_deg
        Elevation ε of the satellite at the edge of the region, in degrees. The Recommendation
        takes 0.

    Returns
    -------
    float or array
        The distance in km.

    Raises
    ------
    OutOfRange
        If a number is outside its range.

    Notes
    -----
    D = R·β, with R = 6367 km and β in radians (equation 2).
    """
    return EARTH_RADIUS_KM * np.radians(affected_angle_deg(altitude_km, min_elevation_deg))


class RegionMargin(NamedTuple):
    """How far the region extends beyond the sub-satellite area, as a distance and as an angle."""

    distance_km: Values
    angle_deg: Values


def region_margin(altitude_km: Values, min_elevation_deg: Values = 0.0) -> RegionMargin:
    """Return the distance D of equation 2 together with the angle β of equation 1."""
    return RegionMargin(
        affected_distance_km(altitude_km, min_elevation_deg),
        affected_angle_deg(altitude_km, min_elevation_deg),
    )


@checked(service_elevation_deg=VISIBLE_ELEVATION)
def reach_rad(altitude_km: Values, service_elevation_deg: Values | None = None) -> Floats:
    """Return the angle at the Earth's centre from the given area to the edge of the region.

    With an elevation, the given area is the service area. The active sub-satellite area then lies
    around it, as far out as a satellite is seen at that elevation (§ 1).
    """
    reach_deg = affected_angle_deg(altitude_km)
    if service_elevation_deg is not None:
        reach_deg = reach_deg + affected_angle_deg(altitude_km, service_elevation_deg)
    return np.radians(reach_deg)


@public
def area_size_km2(area: Area) -> float:
    """Return the size of an area.

    Parameters
    ----------
    area
        The area. Where its parts overlap, the overlap counts once.

    Returns
    -------
    float
        The size in km².

    Raises
    ------
    TooLarge
        If the outline is so intricate that the calculation would take minutes.

    Notes
    -----
    The Earth is the sphere of 6367 km that Annex 1, § 2 uses.
    """
    return area.area_sr * EARTH_RADIUS_KM**2


@public
@checked(lat_deg=LATITUDE, lon_deg=LONGITUDE)
def in_affected_region(
    lat_deg: Values,
    lon_deg: Values,
    area: Area,
    altitude_km: Values,
    service_elevation_deg: Values | None = None,
) -> bool | Bools:
    """Return whether a place is in the affected region.

    Parameters
    ----------
    lat_deg, lon_deg
        Latitude and longitude of the place, in degrees.
    area
        The active sub-satellite area, or the service area if `service_elevation_deg` is given.
    altitude_km
        Maximum altitude of the satellites, in km.
    service_elevation_deg
        Minimum elevation at which the service area is served, in degrees. The sub-satellite area is
        then everywhere that a satellite can be seen that high from some point of `area`.

    Returns
    -------
    bool or array of bool
        True for a place inside the region, or on its edge.

    Raises
    ------
    OutOfRange
        If a number is outside its range.

    Notes
    -----
    The region is the sub-satellite area and everything within D of its edges (Annex 1, § 2.1).
    """
    limit_rad = reach_rad(altitude_km, service_elevation_deg) + _ON_OUTLINE_RAD
    lats_deg, lons_deg, limits_rad = np.broadcast_arrays(lat_deg, lon_deg, limit_rad)
    places = sphere.from_lat_lon(lats_deg, lons_deg)
    return np.asarray(distance_rad(places, area, limits_rad, limits_rad) <= limits_rad)


@public
@checked(altitude_km=ALTITUDE, points=POINTS, service_elevation_deg=VISIBLE_ELEVATION)
def region_outlines(
    area: Area, altitude_km: float, points: float = 360, service_elevation_deg: float | None = None
) -> list[Floats]:
    """Return the outlines of the affected region.

    Parameters
    ----------
    area
        The active sub-satellite area, or the service area if `service_elevation_deg` is given.
    altitude_km
        Maximum altitude of the satellites, in km.
    points
        The number of points on each outline.
    service_elevation_deg
        Minimum elevation at which the service area is served, in degrees. The sub-satellite area is
        then everywhere that a satellite can be seen that high from some point of `area`.

    Returns
    -------
    list of array
        The outlines, longest first, as rows of longitude and latitude in degrees. Each has the
        region on its left, and does not repeat its first point. There are several if the region has
        separate parts or encloses a gap, and there is none if it covers the Earth.

    Raises
    ------
    OutOfRange
        If a number is outside its range.

    Notes
    -----
    Every point is at the distance D from the sub-satellite area (Annex 1, § 2.1).
    """
    curves = OffsetCurves(area, float(reach_rad(altitude_km, service_elevation_deg)))
    if not curves.loops:
        return []
    return curves.sample_deg(np.full(len(curves.loops), int(points)))


class RegionChart(NamedTuple):
    """The outlines of a region as a single list of points, for a chart."""

    rows_deg: Floats
    """Rows of longitude and latitude."""
    outline_count: int
    """The number of outlines that the region has."""
    shown_count: int
    """The number of outlines that the rows hold. They are the longest ones."""
    omits_gaps: bool
    """Whether the rows hold only the outer outline, although the region encloses a gap."""


@checked(altitude_km=ALTITUDE, points=POINTS, service_elevation_deg=VISIBLE_ELEVATION)
def region_chart(
    area: Area, altitude_km: float, points: float = 360, service_elevation_deg: float | None = None
) -> RegionChart:
    """Return the outlines of the affected region as one list with a fixed number of points.

    A region around a single outline or track is given by its outer outline alone, if it has one.
    Otherwise several outlines share the points, and each then ends on its first point. If the
    region covers the Earth, NoAnswer is raised.

    Parameters
    ----------
    area
        The active sub-satellite area, or the service area if `service_elevation_deg` is given.
    altitude_km
        Maximum altitude of the satellites, in km.
    points
        The number of points in all.
    service_elevation_deg
        Minimum elevation at which the service area is served, in degrees. The sub-satellite area is
        then everywhere that a satellite can be seen that high from some point of `area`.
    """
    curves = OffsetCurves(area, float(reach_rad(altitude_km, service_elevation_deg)))
    outline_count, row_count = len(curves.loops), int(points)
    if not outline_count:
        raise NoAnswer("The region covers the whole Earth, so it has no outline: check area.")
    is_one_piece = len(area.paths.first) == 1
    has_outer_outline = is_one_piece and ring_on_left(curves.loops[0]).area_sr < SPHERE_SR / 2
    if outline_count == 1 or has_outer_outline:
        [rows_deg] = curves.sample_deg(np.array([row_count]))
        return RegionChart(rows_deg, outline_count, shown_count=1, omits_gaps=outline_count > 1)

    row_counts = curves.paths.allocate_points(row_count, min(_MIN_ROWS_PER_OUTLINE, row_count))
    open_outlines = curves.sample_deg(np.maximum(row_counts - 1, 0))
    closed = [np.vstack([outline, outline[:1]]) for outline in open_outlines if len(outline)]
    return RegionChart(np.vstack(closed), outline_count, shown_count=len(closed), omits_gaps=False)


@checked(points=POINTS)
def area_outline(area: Area, points: float = 360) -> Floats:
    """Return evenly spaced rows of longitude and latitude along an area's own edges."""
    return area.dots_deg(int(points))


@public
@checked(lat_deg=LATITUDE, lon_deg=LONGITUDE, width_km=SIDE, length_km=SIDE, bearing_deg=ANGLE)
def subsatellite_rectangle(
    lat_deg: float, lon_deg: float, width_km: float, length_km: float, bearing_deg: float = 0.0
) -> Floats:
    """Return the corners of a rectangular sub-satellite area.

    Parameters
    ----------
    lat_deg, lon_deg
        Latitude and longitude of the centre, in degrees.
    width_km, length_km
        The two sizes in km, measured along the ground through the centre.
    bearing_deg
        Direction of the length, in degrees clockwise from north.

    Returns
    -------
    array
        Four rows of longitude and latitude in degrees, in anticlockwise order.

    Raises
    ------
    OutOfRange
        If a number is outside its range.

    Notes
    -----
    The example in Annex 1, § 2.2 uses such an area. Its sides are great circles.
    """

    def to_side(size_km: float, azimuth_deg: float) -> Floats:
        """Return the vector from the centre to a side, in the plane that touches the centre."""
        direction = sphere.look_direction(lat_deg, lon_deg, azimuth_deg, 0.0)
        return np.asarray(np.tan(size_km / 2 / EARTH_RADIUS_KM) * direction)

    rightward, forward = to_side(width_km, bearing_deg + 90), to_side(length_km, bearing_deg)
    corner_signs = np.array([[-1, -1], [1, -1], [1, 1], [-1, 1]])
    corners = sphere.from_lat_lon(lat_deg, lon_deg) + corner_signs @ np.array([rightward, forward])
    return sphere.to_lon_lat_rows(corners)
