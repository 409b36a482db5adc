"""Annex 5: the minimum separation from one GSO satellite, over the active arc and a footprint."""

import numpy as np

from orbstat_xl.api import public
from orbstat_xl.geometry.areas.area import Area
from orbstat_xl.geometry.arrays import Values
from orbstat_xl.itu.quantities import LONGITUDE, VISIBLE_ELEVATION, checked
from orbstat_xl.itu.s1713.heo import HOURS, Heo
from orbstat_xl.itu.s1713.search.given_gso import worst_case_for_given_gso
from orbstat_xl.itu.s1713.search.objectives import AngleObjective
from orbstat_xl.itu.s1713.search.whole_track import require_in_view, worst_case_on_track
from orbstat_xl.itu.s1713.separation import Separation, TrackSeparation
from orbstat_xl.itu.s1713.view import MIN_ELEVATION_DEG


@public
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
    """Return the minimum angle between a HEO satellite and a given GSO satellite.

    The minimum is over the active arc, and over all earth stations in the GSO satellite's beam.

    Parameters
    ----------
    heo
        One orbit, from `heo_orbit`.
    active_hours
        Duration of the active arc, in hours.
    gso_lon_deg
        Longitude of the GSO satellite, in degrees east. An array is searched as one batch.
    footprint
        The area where the stations may be, or None for a global beam.
    min_elevation_deg
        Minimum elevation of the GSO satellite at a station, in degrees.
    start_hours
        Start of the arc in hours after the apogee, negative before it. None centres the arc on
        the apogee.
    apogees
        "one" or None examines only the arc at `heo.apogee_lon_deg`, as Annex 5 does. "all"
        examines every apogee of the ground track, or every longitude if it does not repeat.

    Returns
    -------
    TrackSeparation
        The angle in degrees, its geometry, and the longitude of the worst apogee.

    Raises
    ------
    OutOfRange
        If the arc is longer than the orbit.
    NoAnswer
        If no station sees both satellites. Its `mask` marks the GSO satellites concerned.

    Notes
    -----
    S.1713-1, Annex 5.
    """
    arc_rad = heo.timed_arc_rad(active_hours, start_hours)
    worst = worst_case_on_track(
        AngleObjective(), heo, arc_rad, gso_lon_deg, footprint, min_elevation_deg, apogees
    )
    require_in_view(worst, footprint, apogees)
    return worst


@public
@checked(hours=HOURS, gso_lon_deg=LONGITUDE, min_elevation_deg=VISIBLE_ELEVATION)
def min_separation_to_gso_at(
    heo: Heo,
    hours: Values,
    gso_lon_deg: Values,
    footprint: Area | None = None,
    min_elevation_deg: float = MIN_ELEVATION_DEG,
) -> Separation:
    """Return the minimum angle between a HEO satellite and a given GSO satellite, at one instant.

    The minimum is over all earth stations in the GSO satellite's beam.

    Parameters
    ----------
    heo
        One orbit, from `heo_orbit`.
    hours
        Time after the apogee in hours, negative before it.
    gso_lon_deg
        Longitude of the GSO satellite, in degrees east.
    footprint
        The area where the stations may be, or None for a global beam.
    min_elevation_deg
        Minimum elevation of the GSO satellite at a station, in degrees.

    Returns
    -------
    Separation
        The angle in degrees, with its geometry.

    Raises
    ------
    NoAnswer
        If no station sees both satellites. Its `mask` marks the instants concerned.

    Notes
    -----
    S.1713-1, Annex 5, Figures 13 to 16.
    """
    heo.require_single()
    theta_rad, gso_lon_deg = np.broadcast_arrays(heo.theta_rad(hours), gso_lon_deg)
    # An instant is an arc that starts and ends at the same point.
    arcs_rad = np.tile(theta_rad.ravel(), (2, 1))
    worst = worst_case_for_given_gso(
        AngleObjective(), heo, arcs_rad, gso_lon_deg, footprint, min_elevation_deg
    )
    require_in_view(worst, footprint, apogees=None)
    return worst
