"""The worst station on the border of the part of a footprint that sees the GSO satellite.

The border is cut into short arcs, and each is followed through time on its own. An arc that comes
into view only briefly is therefore found even while other parts of the footprint stay in view.
"""

import functools
from typing import NamedTuple

import numpy as np

from orbstat_xl.geometry import sphere
from orbstat_xl.geometry.areas.arcs import Arcs, border_within_cap
from orbstat_xl.geometry.areas.area import Area
from orbstat_xl.geometry.arrays import Bools, Floats, Ints, Values
from orbstat_xl.geometry.optimize import boxes
from orbstat_xl.geometry.orbits.orbit import GSO_RADIUS_KM
from orbstat_xl.itu.basics import EARTH_RADIUS_KM
from orbstat_xl.itu.s1713.goals import Goal, Spans, View
from orbstat_xl.itu.s1713.heo import Heo
from orbstat_xl.itu.s1713.separation import gso_vector_km, view_from
from orbstat_xl.itu.s1713.stations import heo_reach_rad

_LONGEST_ARC_RAD = np.radians(4.0)
_PATCHES_RAD = np.radians([4.0, 1.0, 0.25, 0.06, 0.015])
_FEW_ARCS = 100
_MOST_STAGES = 100
_BLOCK = 20_000  # pairs of patch and instant held in memory at once
_POINTS = 5


def worst(
    goal: Goal, heo: Heo, arc_rad: Floats, lon_deg: Floats, reach_rad: float, footprint: Area
) -> tuple[Floats, Floats, Floats]:
    """For each GSO longitude: the least score (infinite if none), θ and the station."""
    count, gso_km = len(lon_deg), gso_vector_km(lon_deg)
    stages_rad = heo.stages_rad(arc_rad, _POINTS - 1)
    stages_rad = stages_rad.reshape(len(stages_rad), -1) + np.zeros(count)
    pieces = [
        _pieces(
            visible_border(footprint, lon_deg[k], reach_rad),
            stages_rad[:, k],
            goal.take(np.array(k)),
            heo,
            gso_km[k],
        )
        for k in range(count)
    ]
    arcs = Arcs(*map(np.concatenate, zip(*(own for own, _ in pieces), strict=True)))
    problems = np.repeat(np.arange(count), [len(own.half_rad) for own, _ in pieces])
    ceilings = np.full(count, np.inf)
    if not problems.size:
        return ceilings, 0 * lon_deg, 0 * gso_km

    def place(rows: Ints, theta_rad: Floats, along: Floats) -> tuple[Floats, View]:
        """`along` runs from 0 to 1 over the part of each arc that sees the HEO satellite."""
        own, heo_km = arcs.take(rows), heo.vector_km(theta_rad)
        low, high, _ = own.within_cap(sphere.unit(heo_km), heo_reach_rad(sphere.length(heo_km)))
        station = own.point(low + (high - low) * along)
        return station, view_from(station, heo_km, gso_km[problems[rows]])

    def assess(rows: Ints, theta_rad: Floats, along: Floats) -> tuple[Floats, Floats]:
        view, own = place(rows, theta_rad, along)[1], goal.take(problems[rows])
        return own.score(view), own.bound(view.spans(2))

    edges = [np.hstack([spans_rad for _, spans_rad in pieces]), np.array([0.0, 1.0])]
    effort = boxes.Effort(_POINTS, goal.tolerance, goal.tie, polished=100)
    least = boxes.least(assess, edges, problems, ceilings, effort)
    return least.score, least.place[0], place(least.row, *least.place)[0]


@functools.lru_cache(maxsize=1)  # a column of instants asks for the same one again and again
def visible_border(footprint: Area, lon_deg: float, reach_rad: float) -> Arcs:
    """Return, in short arcs, the border of the part of a footprint that sees a GSO satellite."""
    axis = sphere.from_lat_lon(0.0, lon_deg)
    return border_within_cap(footprint, axis, reach_rad).split(_LONGEST_ARC_RAD)


def _pieces(
    arcs: Arcs, stages_rad: Floats, goal: Goal, heo: Heo, gso_km: Floats
) -> tuple[Arcs, Floats]:
    """The arcs that could hold the worst station, each with a stage in which it could.

    A country has up to 100 000 arcs. They are sifted in ever smaller patches, and shorter stages.
    """
    spans_rad = np.array([stages_rad[:-1], stages_rad[1:]])
    hopeful: Bools = np.ones((len(arcs.half_rad), len(stages_rad) - 1), bool)
    for patch_rad in _PATCHES_RAD:
        if len(arcs.half_rad) <= _FEW_ARCS:
            break
        steps_rad = np.linspace(spans_rad[0], spans_rad[1], _POINTS)
        hopeful, patch = _promising(arcs, patch_rad, goal, heo.vector_km(steps_rad), gso_km)
        if hopeful.any(axis=0).sum() <= _MOST_STAGES and np.ptp(spans_rad):
            spans_rad = np.array([steps_rad[:-1], steps_rad[1:]]).reshape(2, -1)
            hopeful = hopeful.reshape(len(hopeful), -1)
        else:
            hopeful = np.asarray(hopeful.any(axis=1))
        when, where = hopeful.any(axis=0), np.take(hopeful.any(axis=1), patch)
        arcs, spans_rad = arcs.take(where), spans_rad[:, when]
        hopeful = hopeful[:, when][patch[where]]
    arc, stage = np.nonzero(hopeful)
    return arcs.take(arc), spans_rad[:, stage]


def _promising(
    arcs: Arcs, patch_rad: float, goal: Goal, heo_km: Floats, gso_km: Floats
) -> tuple[Bools, Ints]:
    """Whether each patch, step and stage could hold the worst station, and each arc's patch."""
    patches = group_into_patches(arcs, patch_rad)
    count = len(patches.centres)
    best, bounds = np.inf, []
    for part in np.array_split(np.arange(count), 1 + count * heo_km[..., 0].size // _BLOCK):
        view = view_from(patches.centres[part, None, None], heo_km, gso_km)
        best = goal.score(view).min(initial=best)
        bounds.append(goal.bound(widened(view.spans(1), patches.radii_rad[part, None, None])))
    bound = np.concatenate(bounds)
    return np.isfinite(bound) & (bound <= best + goal.tolerance), patches.patch_of_arc


class Patches(NamedTuple):
    """Groups of nearby arcs. Each group lies in a circle around the middle of one of its arcs."""

    centres: Floats
    radii_rad: Floats
    centre_arc: Ints
    """For each patch, the arc whose middle is its centre."""
    patch_of_arc: Ints
    """For each arc, the patch that holds it."""


def group_into_patches(arcs: Arcs, patch_rad: float) -> Patches:
    """Group the arcs whose middles lie in the same cube, of side `patch_rad` Earth radii."""
    middles = arcs.point(0.0)
    keys = np.floor(middles / patch_rad) @ np.ceil(4 / patch_rad) ** np.arange(3)
    _, first, patch = np.unique(keys, return_index=True, return_inverse=True)
    centres, radii_rad = middles[first], np.zeros(len(first))
    reaches_rad = sphere.angle_between_rad(middles, centres[patch]) + arcs.half_rad
    np.maximum.at(radii_rad, patch, reaches_rad)
    return Patches(centres, radii_rad, first, patch)


def widened(at_centre: Spans, radius_rad: Floats, apart_km: Values = np.inf) -> Spans:
    """Return spans that hold for every station within `radius_rad` of the one that was sampled.

    `apart_km` is an upper bound of the distance between the two satellites, if one is known.
    """
    aside_km = EARTH_RADIUS_KM * radius_rad
    heo_km, gso_km = (
        np.maximum(at_centre.range_km - aside_km, 1e-3),
        GSO_RADIUS_KM - EARTH_RADIUS_KM,
    )
    # The angle changes by at most sG/(sE·EG) radians for each km that the station moves.
    swing_deg = np.degrees(aside_km * np.minimum(apart_km, heo_km + gso_km) / (heo_km * gso_km))
    return Spans(
        at_centre.least_deg - swing_deg,
        at_centre.most_deg + swing_deg,
        at_centre.range_km - aside_km,
        at_centre.hidden - radius_rad,
    )
