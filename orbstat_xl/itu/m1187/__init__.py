"""ITU-R M.1187-1: the region affected by an MSS network, and the administrations in it."""

from orbstat_xl.itu.m1187.administrations import Affected, affected_administrations
from orbstat_xl.itu.m1187.boundaries import Boundaries, own_boundaries, territory_area
from orbstat_xl.itu.m1187.names import Territory
from orbstat_xl.itu.m1187.region import (
    affected_angle_deg,
    affected_distance_km,
    area_size_km2,
    in_affected_region,
    region_outlines,
    subsatellite_rectangle,
)

__all__ = [
    "Affected",
    "Boundaries",
    "Territory",
    "affected_administrations",
    "affected_angle_deg",
    "affected_distance_km",
    "area_size_km2",
    "in_affected_region",
    "own_boundaries",
    "region_outlines",
    "subsatellite_rectangle",
    "territory_area",
]
