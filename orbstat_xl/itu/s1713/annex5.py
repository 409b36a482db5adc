"""Annex 5: the least separation from one GSO satellite, over the active arc and a footprint."""

import numpy as np

from orbstat_xl.geometry.areas.area import Area
from orbstat_xl.geometry.arrays import Values
from orbstat_xl.itu.quantities import LONGITUDE, VISIBLE_ELEVATION, checked
from orbstat_xl.itu.s1713 import searches
from orbstat_xl.itu.s1713.goals import Angle
from orbstat_xl.itu.s1713.heo import HOURS, Heo
from orbstat_xl.itu.s1713.separation import Separation, TrackSeparation
from orbstat_xl.itu.s1713.stations import MIN_ELEVATION_DEG
from orbstat_xl.itu.s1713.whole_track import worst_case


@checked(gso_lon_deg=LONGITUDE, min_elevation_deg=VISIBLE_ELEVATION)
def min_separation_to_gso(
    heo: Heo,
    active_hours: float,
    gso_lon_deg: Values,
    footprint: Area | None = None,
    min_elevation_deg: float = MIN_ELEVATION_DEG,
    start_hours: float | None = None,
    apogees: str | None = None,
) -> TrackSeparation:
    """Return the minimum angle between a HEO satellite and a GSO satellite (S.1713, Annex 5).

    The minimum is over the active arc, and over all earth stations in the GSO satellite's beam.

    Parameters
    ----------
    heo
        One orbit, from `heo_orbit`.
    active_hours
        Duration of the active arc.
    gso_lon_deg
        Longitude of the GSO satellite. An array of longitudes is searched as one batch.
    footprint
        Where the stations may be, or None for a global beam.
    min_elevation_deg
        Minimum elevation of the GSO satellite at a station.
    start_hours
        Start of the arc after the apogee, negative before it. None centres the arc on the apogee.
    apogees
        "one" or None examines only the arc at `heo.apogee_lon_deg`, as Annex 5 does. "all"
        examines every apogee of the ground track, or every longitude if it does not repeat.

    Returns
    -------
    TrackSeparation
        The angle in degrees, its geometry, and the longitude of the worst apogee.

    Raises
    ------
    NoAnswer
        If no station sees both satellites.
    """
    arc_rad = heo.timed_arc_rad(active_hours, start_hours)
    return worst_case(Angle(), heo, arc_rad, gso_lon_deg, footprint, min_elevation_deg, apogees)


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
