"""The worst case along an active arc: for any GSO satellite, or for given ones."""

from collections.abc import Callable

import numpy as np

from orbstat_xl.errors import NoAnswer, require
from orbstat_xl.geometry import boxes, proximity
from orbstat_xl.geometry.area import Area
from orbstat_xl.geometry.arrays import Floats, Ints, Values
from orbstat_xl.itu.s1713 import border, stations
from orbstat_xl.itu.s1713.goals import Angle, Goal, View, first_best
from orbstat_xl.itu.s1713.heo import Heo
from orbstat_xl.itu.s1713.separation import Separation, describe
from orbstat_xl.itu.s1713.stations import Stations

NEVER_SEEN = (
    "No station sees both the HEO satellite and the GSO at min_elevation_deg {} or more: "
    "check the orbit, or lower that elevation."
)

_OUTWARD = np.linspace(0, 1, 5)
_PROBLEMS = 100  # searched at once, which bounds the memory


def to_any_gso(goal: Goal, heo: Heo, arc_rad: Floats, min_elevation_deg: float) -> Separation:
    """The worst case over all stations and GSO longitudes.

    With both ranges fixed, the angle grows with the distance sG. So the least angle is to the GSO
    satellite on the HEO satellite's meridian, where γ is the HEO satellite's latitude.
    """
    reach_rad = stations.gso_reach_rad(np.radians(min_elevation_deg))
    family = stations.for_angle if isinstance(goal, Angle) else stations.for_level_of_any_gso

    def place(_: Ints, theta_rad: Floats, *outward: Floats) -> tuple[Stations, View]:
        lat_rad = np.abs(heo.lat_rad(theta_rad))
        found = family(heo.radius_km(theta_rad), lat_rad, reach_rad, *outward)
        return found, found.view(reach_rad)

    score, theta_rad, local = _search(goal, heo, arc_rad, place, 1, tolerance=0)
    require(np.isfinite(score[0]), NEVER_SEEN, min_elevation_deg, error=NoAnswer)
    gamma_rad, lat_rad = local.gamma_rad, np.abs(heo.lat_rad(theta_rad))
    sin_offset = np.sqrt(np.maximum(np.sin(gamma_rad - lat_rad) * np.sin(gamma_rad + lat_rad), 0))
    gso_lon_deg = heo.lon_deg(theta_rad) + np.degrees(np.arctan2(sin_offset, np.cos(gamma_rad)))
    station = local.on_earth(heo.vector_km(theta_rad), gso_lon_deg)
    return describe(heo, theta_rad[0], gso_lon_deg[0], station[0])


def to_gso(
    goal: Goal,
    heo: Heo,
    arc_rad: Floats,
    gso_lon_deg: Values,
    footprint: Area | None,
    min_elevation_deg: float,
) -> Separation:
    """The worst case in the beam of each GSO satellite. Each may have an arc of its own."""
    reach_rad = float(stations.gso_reach_rad(np.radians(min_elevation_deg)))
    lon_deg, shape = np.ravel(gso_lon_deg), np.shape(gso_lon_deg)
    score, theta_rad, station = np.empty(lon_deg.shape), 0 * lon_deg, np.empty((len(lon_deg), 3))
    size = _PROBLEMS if footprint is None else 1
    for start in range(0, len(lon_deg), size):
        part = np.arange(start, min(start + size, len(lon_deg)))
        own_rad = arc_rad if arc_rad.ndim == 1 else arc_rad[:, part]
        score[part], theta_rad[part], station[part] = _in_beam(
            goal.take(part), heo, own_rad, lon_deg[part], footprint, reach_rad
        )
    require(
        np.isfinite(score).reshape(shape),
        f"No station{'' if footprint is None else ' of the footprint'} sees both satellites at the "
        "time given: check apogee_lon_deg and gso_lon_deg, which count east as positive.",
        error=NoAnswer,
    )
    return describe(heo, theta_rad.reshape(shape)[()], gso_lon_deg, station.reshape(*shape, 3))


def _in_beam(
    goal: Goal, heo: Heo, arc_rad: Floats, lon_deg: Floats, footprint: Area | None, reach_rad: float
) -> tuple[Values, Values, Floats]:
    """The worst station is one of a global beam's few, or else lies on the footprint's border."""
    family = stations.for_angle if isinstance(goal, Angle) else stations.for_level

    def place(rows: Ints, theta_rad: Floats, *outward: Floats) -> tuple[Stations, View]:
        gamma_rad = heo.gamma_rad(theta_rad, lon_deg[rows])
        found = family(heo.radius_km(theta_rad), gamma_rad, reach_rad, *outward)
        return found, found.view(reach_rad)

    def worst(
        place: Callable[..., tuple[Stations, View]], ceiling: float = np.inf
    ) -> tuple[Floats, Floats, Floats]:
        score, theta_rad, local = _search(
            goal, heo, arc_rad, place, len(lon_deg), goal.tolerance, ceiling
        )
        return score, theta_rad, local.on_earth(heo.vector_km(theta_rad), lon_deg)

    anywhere = worst(place)
    if footprint is None or np.isinf(anywhere[0][0]) or footprint.contains(anywhere[2])[0]:
        return anywhere

    def place_inside(rows: Ints, theta_rad: Floats, *outward: Floats) -> tuple[Stations, View]:
        found, view = place(rows, theta_rad, *outward)
        points = found.on_earth(heo.vector_km(theta_rad), lon_deg)
        away_rad = proximity.distance_rad(points, footprint, 0.0, np.pi)
        return found, view._replace(hidden=np.maximum(view.hidden, away_rad))

    on_border = border.worst(goal, heo, arc_rad.ravel(), lon_deg[0], reach_rad, footprint)
    inside = worst(place_inside, on_border[0])
    return inside if np.isfinite(inside[0][0]) else on_border


def _search(
    goal: Goal,
    heo: Heo,
    arc_rad: Floats,
    place: Callable[..., tuple[Stations, View]],
    count: int,
    tolerance: float,
    ceiling: float = np.inf,
) -> tuple[Floats, Floats, Stations]:
    """For each of `count` problems: the least score, its θ and its station."""
    points, outward = (65, []) if isinstance(goal, Angle) else (5, [_OUTWARD])

    def assess(rows: Ints, *at: Floats) -> tuple[Floats, Floats]:
        view, own = place(rows, *at)[1], goal.take(rows)
        return own.score(view).min(axis=0), own.bound(view.spans(len(at))).min(axis=0)

    rows = np.arange(count)
    times = heo.stages_rad(arc_rad, points - 1) if arc_rad.ndim == 1 else arc_rad
    effort = boxes.Effort(points, tolerance, goal.tie)
    least = boxes.least(assess, [times, *outward], rows, effort, ceiling)
    found, view = place(rows, *least.place)
    return least.score, least.place[0], found.chosen(first_best(goal, view))
