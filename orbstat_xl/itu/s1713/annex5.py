"""Annex 5: the least separation from one GSO satellite, over the active arc and a footprint."""

import numpy as np

from orbstat_xl.geometry.area import Area
from orbstat_xl.geometry.arrays import Values
from orbstat_xl.itu.quantities import LONGITUDE, VISIBLE_ELEVATION, checked
from orbstat_xl.itu.s1713 import searches
from orbstat_xl.itu.s1713.goals import Angle
from orbstat_xl.itu.s1713.heo import HOURS, Heo
from orbstat_xl.itu.s1713.separation import Separation
from orbstat_xl.itu.s1713.stations import MIN_ELEVATION_DEG


@checked(gso_lon_deg=LONGITUDE, min_elevation_deg=VISIBLE_ELEVATION)
def min_separation_to_gso(
    heo: Heo,
    active_hours: float,
    gso_lon_deg: Values,
    footprint: Area | None = None,
    min_elevation_deg: float = MIN_ELEVATION_DEG,
    start_hours: float | None = None,
) -> Separation:
    """The least separation over an arc of `active_hours`. An array of longitudes is one search."""
    arc_rad = heo.timed_arc_rad(active_hours, start_hours)
    return searches.to_gso(Angle(), heo, arc_rad, gso_lon_deg, footprint, min_elevation_deg)


@checked(hours=HOURS, gso_lon_deg=LONGITUDE, min_elevation_deg=VISIBLE_ELEVATION)
def min_separation_to_gso_at(
    heo: Heo,
    hours: Values,
    gso_lon_deg: Values,
    footprint: Area | None = None,
    min_elevation_deg: float = MIN_ELEVATION_DEG,
) -> Separation:
    """The least separation at an instant after the apogee (Figures 13 to 16)."""
    heo.require_single()
    theta_rad, gso_lon_deg = np.broadcast_arrays(heo.theta_rad(hours), gso_lon_deg)
    instants_rad = np.tile(theta_rad.ravel(), (2, 1))
    return searches.to_gso(Angle(), heo, instants_rad, gso_lon_deg, footprint, min_elevation_deg)
