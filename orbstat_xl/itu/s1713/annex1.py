"""Annexes 1 and 3: the minimum separation, over all earth stations and all GSO longitudes."""

import numpy as np

from orbstat_xl.api import public
from orbstat_xl.errors import NoAnswer, require
from orbstat_xl.geometry.arrays import Values
from orbstat_xl.itu.quantities import VISIBLE_ELEVATION, checked
from orbstat_xl.itu.s1713.heo import ANY_ARC_START, Heo
from orbstat_xl.itu.s1713.search.any_gso import NEVER_IN_VIEW, worst_case_for_any_gso
from orbstat_xl.itu.s1713.search.objectives import AngleObjective, index_of_min_score
from orbstat_xl.itu.s1713.search.stations import min_angle_candidates
from orbstat_xl.itu.s1713.separation import Separation, separation_at
from orbstat_xl.itu.s1713.view import MIN_ELEVATION_DEG, gso_coverage_rad


@public
@checked(arc_start=ANY_ARC_START, min_elevation_deg=VISIBLE_ELEVATION)
def min_separation(
    heo: Heo,
    arc_start: Values,
    arc_unit: str = "deg",
    min_elevation_deg: Values = MIN_ELEVATION_DEG,
) -> Separation:
    """Return the minimum angle between a HEO satellite and the GSO, at the start of the active arc.

    The minimum is over all earth stations and all GSO longitudes. Annex 1 assumes that the start
    of the arc is its worst point. `min_separation_over_arc` does not assume that, so use it for
    an argument of perigee other than 90° or 270°.

    Parameters
    ----------
    heo
        An orbit, or an array of orbits, from `heo_orbit`.
    arc_start
        Start of the active arc, in the unit `arc_unit`.
    arc_unit
        "deg" for an angle from the apogee, "h" for hours from the apogee, or "km" for an altitude.
    min_elevation_deg
        Minimum elevation of the GSO satellite at a station, in degrees.

    Returns
    -------
    Separation
        The angle in degrees, with its geometry.

    Raises
    ------
    OutOfRange
        If the start of the arc is not on the orbit.
    NoAnswer
        If no station sees both the HEO satellite and the GSO.

    Notes
    -----
    S.1713-1, Annexes 1 and 3. No search is needed: the worst GSO satellite is on the HEO
    satellite's meridian, and the worst station is one of six candidates.
    """
    theta_rad = heo.arc_start_rad(arc_start, arc_unit)
    coverage_rad = gso_coverage_rad(np.radians(min_elevation_deg))
    position = heo.position_at_angle(theta_rad)
    # With both satellites on one meridian, the angle between them is the HEO satellite's latitude.
    result_shape = np.broadcast(coverage_rad, position.lon_deg).shape
    gamma_rad = np.full(result_shape, np.abs(np.radians(position.lat_deg)))

    candidates = min_angle_candidates(heo.radius_km(theta_rad), gamma_rad, coverage_rad)
    view = candidates.view(coverage_rad)
    require(view.is_feasible.any(axis=0), NEVER_IN_VIEW, min_elevation_deg, error=NoAnswer)
    worst = candidates.select(index_of_min_score(AngleObjective(), view))
    station = worst.to_earth_frame(position.vector_km, position.lon_deg)
    return separation_at(heo, theta_rad, position.lon_deg, station)


@public
@checked(arc_start=ANY_ARC_START, min_elevation_deg=VISIBLE_ELEVATION, arc_end=ANY_ARC_START)
def min_separation_over_arc(
    heo: Heo,
    arc_start: float,
    arc_unit: str = "deg",
    min_elevation_deg: float = MIN_ELEVATION_DEG,
    arc_end: float | None = None,
) -> Separation:
    """Return the minimum angle between a HEO satellite and the GSO, anywhere on the active arc.

    The minimum is also over all earth stations and all GSO longitudes.

    Parameters
    ----------
    heo
        One orbit, from `heo_orbit`.
    arc_start
        Start of the active arc, before the apogee, in the unit `arc_unit`.
    arc_unit
        "deg" for an angle from the apogee, "h" for hours from the apogee, or "km" for an altitude.
    min_elevation_deg
        Minimum elevation of the GSO satellite at a station, in degrees.
    arc_end
        End of the active arc, after the apogee, in the same unit. None makes the arc symmetrical.

    Returns
    -------
    Separation
        The angle in degrees, with its geometry.

    Raises
    ------
    OutOfRange
        If an end of the arc is not on the orbit.
    NoAnswer
        If no station sees both the HEO satellite and the GSO.

    Notes
    -----
    S.1713-1, Annexes 1 and 3, applied at every point of the arc.
    """
    arc_rad = heo.arc_rad(arc_start, arc_unit, arc_end)
    return worst_case_for_any_gso(AngleObjective(), heo, arc_rad, min_elevation_deg)
