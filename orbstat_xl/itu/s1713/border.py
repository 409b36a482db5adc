"""The worst station on the border of the part of a footprint that sees the GSO satellite.

The border is cut into short arcs, and each is followed through time on its own. An arc that comes
into view only briefly is therefore found even while other parts of the footprint stay in view.
"""

import numpy as np

from orbstat_xl.geometry import boxes, sphere
from orbstat_xl.geometry.arcs import Arcs, border_within_cap
from orbstat_xl.geometry.area import Area
from orbstat_xl.geometry.arrays import Bools, Floats, Ints
from orbstat_xl.itu.basics import EARTH_RADIUS_KM
from orbstat_xl.itu.s1713.goals import Goal, Spans, View
from orbstat_xl.itu.s1713.heo import Heo
from orbstat_xl.itu.s1713.separation import gso_vector_km, view_from
from orbstat_xl.itu.s1713.stations import heo_reach_rad

_LONGEST_ARC_RAD = np.radians(4.0)
_PATCHES_RAD = np.radians([4.0, 1.0, 0.25, 0.06])
_FEW_ARCS = 100
_BLOCK = 20_000  # pairs of patch and instant held in memory at once
_POINTS = 5


def worst(
    goal: Goal, heo: Heo, arc_rad: Floats, gso_lon_deg: float, reach_rad: float, footprint: Area
) -> tuple[float, float, Floats]:
    """The least score, which is infinite if no station sees both satellites, θ and the station."""
    gso_km = gso_vector_km(gso_lon_deg)
    arcs = border_within_cap(footprint, sphere.unit(gso_km), reach_rad).split(_LONGEST_ARC_RAD)
    stages_rad = heo.stages_rad(arc_rad, _POINTS - 1)
    track_km = heo.vector_km(np.linspace(stages_rad[:-1], stages_rad[1:], _POINTS))
    for patch_rad in _PATCHES_RAD:
        if len(arcs.half_rad) > _FEW_ARCS:
            arcs = arcs.take(_promising(goal, arcs, patch_rad, track_km, gso_km))
    if not len(arcs.half_rad):
        return np.inf, 0.0, gso_km

    def place(rows: Ints, theta_rad: Floats, along: Floats) -> tuple[Floats, View]:
        """`along` runs from 0 to 1 over the part of each arc that sees the HEO satellite."""
        own, heo_km = arcs.take(rows), heo.vector_km(theta_rad)
        low, high, _ = own.within_cap(sphere.unit(heo_km), heo_reach_rad(sphere.length(heo_km)))
        station = own.point(low + (high - low) * along)
        return station, view_from(station, heo_km, gso_km)

    def assess(rows: Ints, theta_rad: Floats, along: Floats) -> tuple[Floats, Floats]:
        view = place(rows, theta_rad, along)[1]
        return goal.score(view), goal.bound(view.spans(2))

    problems = np.zeros(len(arcs.half_rad), int)
    effort = boxes.Effort(_POINTS, goal.tolerance, goal.tie)
    least = boxes.least(assess, [stages_rad, np.array([0.0, 1.0])], problems, effort)
    return least.score[0], least.place[0, 0], place(least.row, *least.place)[0]


def _promising(goal: Goal, arcs: Arcs, patch_rad: float, heo_km: Floats, gso_km: Floats) -> Bools:
    """Which arcs could hold the worst station, judged by one station in each patch of this size."""
    middles = arcs.point(0.0)
    keys = np.floor(middles / patch_rad) @ np.ceil(4 / patch_rad) ** np.arange(3)
    _, first, patch = np.unique(keys, return_index=True, return_inverse=True)
    centres, radii_rad = middles[first], np.zeros(len(first))
    reaches_rad = sphere.angle_between_rad(middles, centres[patch]) + arcs.half_rad
    np.maximum.at(radii_rad, patch, reaches_rad)

    best, bounds = np.inf, []
    for part in np.array_split(
        np.arange(len(first)), 1 + len(first) * heo_km[..., 0].size // _BLOCK
    ):
        view = view_from(centres[part, None, None], heo_km, gso_km)
        best = goal.score(view).min(initial=best)
        at_centre, aside_km = view.spans(1), EARTH_RADIUS_KM * radii_rad[part, None, None]
        # From so far aside, each line of sight can swing by at most its parallax.
        swing_rad = aside_km / np.maximum(at_centre.range_km - aside_km, 1e-3)
        swing_deg = np.degrees(swing_rad + aside_km / (sphere.length(gso_km) - EARTH_RADIUS_KM))
        spans = Spans(
            at_centre.least_deg - swing_deg,
            at_centre.most_deg + swing_deg,
            at_centre.range_km - aside_km,
            at_centre.hidden - aside_km / EARTH_RADIUS_KM,
        )
        bounds.append(goal.bound(spans).min(axis=(1, 2)))
    return np.asarray(np.concatenate(bounds) <= best + goal.tolerance)[patch]
