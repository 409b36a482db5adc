"""Recommends 2: the administrations that have territory in the affected region."""

from typing import NamedTuple

import numpy as np

from orbstat_xl.geometry.areas.area import Area
from orbstat_xl.geometry.areas.proximity import least_distances_rad
from orbstat_xl.itu.m1187.boundaries import Boundaries, shipped_boundaries
from orbstat_xl.itu.m1187.region import EARTH_RADIUS_KM, reach_rad
from orbstat_xl.itu.quantities import ALTITUDE, VISIBLE_ELEVATION, checked


class Affected(NamedTuple):
    """An administration in the region."""

    symbol: str
    name: str
    distance_km: float
    """From the area to its nearest territory, to the metre. 0 where they overlap."""
    margin_km: float
    """How far the region reaches from the area, less that distance."""
    territory: str


@checked(altitude_km=ALTITUDE, service_elevation_deg=VISIBLE_ELEVATION)
def affected_administrations(
    area: Area,
    altitude_km: float,
    boundaries: Boundaries | None = None,
    service_elevation_deg: float | None = None,
) -> list[Affected]:
    """Nearest first. One that misses by less than the boundaries' own error is listed too."""
    boundaries = boundaries or shipped_boundaries()
    rings, owners = boundaries.rings, boundaries.owners
    reach_km = EARTH_RADIUS_KM * float(reach_rad(altitude_km, service_elevation_deg))
    limit_rad = (reach_km + boundaries.error_km) / EARTH_RADIUS_KM
    distances_rad = least_distances_rad(boundaries.balls, area, limit_rad)
    # Outlines that never meet may still lie one inside the other.
    distances_rad[owners[area.contains(rings.points[rings.first])]] = 0
    distances_rad[boundaries.holding(area.paths.points[area.paths.first])] = 0

    found = [
        Affected(symbol, name, distance_km, reach_km - distance_km, territory)
        for (symbol, name, territory), distance_km in zip(
            boundaries.territories,
            np.round(distances_rad * EARTH_RADIUS_KM, 3).tolist(),
            strict=True,
        )
        if np.isfinite(distance_km)
    ]
    nearest: dict[str, Affected] = {}
    for each in sorted(found, key=lambda x: (x.distance_km, x.name, x.territory != x.name)):
        nearest.setdefault(each.name, each)
    return list(nearest.values())
