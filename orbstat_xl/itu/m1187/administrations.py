"""The administrations that have territory in the affected region (recommends 2)."""

from typing import NamedTuple

import numpy as np

from orbstat_xl.api import public
from orbstat_xl.geometry.areas.area import Area
from orbstat_xl.geometry.areas.proximity import min_distances_rad
from orbstat_xl.geometry.arrays import Floats
from orbstat_xl.itu.m1187.boundaries import Boundaries, shipped_boundaries
from orbstat_xl.itu.m1187.region import EARTH_RADIUS_KM, reach_rad
from orbstat_xl.itu.quantities import ALTITUDE, VISIBLE_ELEVATION, checked


class Affected(NamedTuple):
    """An administration that has territory in the affected region.

    Attributes
    ----------
    symbol
        Its ITU symbol. This is empty for a disputed or unassigned area.
    name
        Its name in English.
    distance_km
        Distance from the given area to its nearest territory, in km and rounded to the metre. It is
        0 if they touch or overlap.
    margin_km
        How far the region extends beyond the nearest point of that territory, in km.
    territory
        The name of that territory, such as an overseas island.
    """

    symbol: str
    name: str
    distance_km: float
    margin_km: float
    territory: str


@public
@checked(altitude_km=ALTITUDE, service_elevation_deg=VISIBLE_ELEVATION)
def affected_administrations(
    area: Area,
    altitude_km: float,
    boundaries: Boundaries | None = None,
    service_elevation_deg: float | None = None,
) -> list[Affected]:
    """Return the administrations that have territory in the affected region.

    Parameters
    ----------
    area
        The active sub-satellite area, or the service area if `service_elevation_deg` is given.
    altitude_km
        Maximum altitude of the satellites, in km.
    boundaries
        The territories to examine, from `own_boundaries`. By default, they are Natural Earth's.
    service_elevation_deg
        Minimum elevation at which the service area is served, in degrees. The sub-satellite area is
        then everywhere that a satellite can be seen that high from some point of `area`.

    Returns
    -------
    list of Affected
        The administrations, nearest first. One that misses the region by less than the error of the
        boundaries is listed too, with a negative margin.

    Raises
    ------
    OutOfRange
        If a number is outside its range.

    Notes
    -----
    These are the administrations of recommends 2, for the region of Annex 1, § 2.1.
    """
    boundaries = boundaries or shipped_boundaries()
    reach_km = EARTH_RADIUS_KM * float(reach_rad(altitude_km, service_elevation_deg))
    distances_km = _distances_km(area, boundaries, reach_km + boundaries.error_km).tolist()
    in_region = [
        Affected(symbol, name, distance_km, reach_km - distance_km, territory)
        for (symbol, name, territory), distance_km in zip(
            boundaries.territories, distances_km, strict=True
        )
        if np.isfinite(distance_km)
    ]
    # Of an administration's territories at the same distance, its main one comes first.
    in_region.sort(key=lambda row: (row.distance_km, row.name, row.territory != row.name))
    nearest_by_name: dict[str, Affected] = {}
    for row in in_region:
        nearest_by_name.setdefault(row.name, row)
    return list(nearest_by_name.values())


def _distances_km(area: Area, boundaries: Boundaries, limit_km: float) -> Floats:
    """Return the distance from an area to each territory, rounded to the metre.

    Parameters
    ----------
    area
        The area.
    boundaries
        The territories.
    limit_km
        A distance above this limit, in km, is returned as infinity.
    """
    distances_rad = min_distances_rad(boundaries.cap_tree, area, limit_km / EARTH_RADIUS_KM)
    # Outlines that never meet may still lie one inside the other.
    is_ring_in_area = area.contains(boundaries.rings.first_points)
    distances_rad[boundaries.owners[is_ring_in_area]] = 0
    distances_rad[boundaries.holding(area.paths.first_points)] = 0
    return np.round(distances_rad * EARTH_RADIUS_KM, 3)
