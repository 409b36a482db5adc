"""The worst case along an active arc: for any GSO satellite, or for given ones."""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from orbstat_xl.errors import NoAnswer, require
from orbstat_xl.geometry.areas import proximity
from orbstat_xl.geometry.areas.area import Area
from orbstat_xl.geometry.arrays import Floats, Ints, Values
from orbstat_xl.geometry.optimize import boxes
from orbstat_xl.itu.s1713 import border, stations
from orbstat_xl.itu.s1713.goals import Angle, Goal, View, first_best
from orbstat_xl.itu.s1713.heo import Heo
from orbstat_xl.itu.s1713.separation import Separation, describe
from orbstat_xl.itu.s1713.stations import Stations

NEVER_SEEN = (
    "No station sees both the HEO satellite and the GSO at min_elevation_deg {} or more: "
    "check the orbit, or lower that elevation."
)

_Place = Callable[..., tuple[Stations, View]]
"""The stations to try for some problems, at values of θ and, for a level, of `outward`."""

_OUTWARD = np.linspace(0, 1, 4)
_BEAMS, _FOOTPRINTS = 100, 10  # searched at once, which bounds the memory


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

    score, theta_rad, local = _search(goal, heo, arc_rad, place, np.array([np.inf]), polished=200)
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
    beams, copies = _Beams(goal, heo, arc_rad, np.ravel(gso_lon_deg), reach_rad).distinct()
    count = len(beams.lon_deg)
    score, theta_rad, station = np.empty(count), np.empty(count), np.empty((count, 3))
    for part in _parts(np.arange(count), _BEAMS):
        score[part], theta_rad[part], station[part] = beams.take(part).anywhere()
    if footprint is not None:
        outside = np.isfinite(score) & ~footprint.contains(station)
        for part in _parts(np.flatnonzero(outside), _FOOTPRINTS):
            score[part], theta_rad[part], station[part] = beams.take(part).within(footprint)
    copies = copies.reshape(np.shape(gso_lon_deg))
    require(
        np.isfinite(score[copies]),
        f"No station{'' if footprint is None else ' of the footprint'} sees both satellites at "
        "the time given: check apogee_lon_deg and gso_lon_deg, which count east as positive.",
        error=NoAnswer,
    )
    return describe(heo, theta_rad[copies], gso_lon_deg, station[copies])


def _parts(indices: Ints, size: int) -> list[Ints]:
    return [indices[start : start + size] for start in range(0, len(indices), size)]


class _Beams(NamedTuple):
    """A problem for each of several GSO satellites. A result is the scores, θ and the stations."""

    goal: Goal
    heo: Heo
    arc_rad: Floats
    lon_deg: Floats
    reach_rad: float

    def take(self, which: Ints) -> "_Beams":
        arc_rad = self.arc_rad if self.arc_rad.ndim == 1 else self.arc_rad[:, which]
        return _Beams(self.goal.take(which), self.heo, arc_rad, self.lon_deg[which], self.reach_rad)

    def distinct(self) -> tuple["_Beams", Ints]:
        """Those that differ, and which of them each is. Many networks share a longitude."""
        if len(self.lon_deg) == 1:
            return self, np.zeros(1, int)
        size = 0 if isinstance(self.goal, Angle) else self.goal.pattern.size
        keys = np.broadcast_arrays(self.lon_deg, self.arc_rad[0], np.ravel(size))
        _, first, copies = np.unique(keys, axis=1, return_index=True, return_inverse=True)
        return self.take(first), copies

    def anywhere(self) -> tuple[Floats, Floats, Floats]:
        return self._worst(self._place, np.full(len(self.lon_deg), np.inf))

    def within(self, footprint: Area) -> tuple[Floats, Floats, Floats]:
        """The worst station lies on the border, or else is one of a global beam's few."""

        def place(rows: Ints, theta_rad: Floats, *outward: Floats) -> tuple[Stations, View]:
            found, view = self._place(rows, theta_rad, *outward)
            points = found.on_earth(self.heo.vector_km(theta_rad), self.lon_deg[rows])
            hidden = np.maximum(view.hidden, proximity.distance_rad(points, footprint))
            return found, view._replace(hidden=hidden)

        score, theta_rad, station = border.worst(*self, footprint)
        inside = self._worst(place, score)
        worse = np.isfinite(inside[0])
        score[worse], theta_rad[worse], station[worse] = (each[worse] for each in inside)
        return score, theta_rad, station

    def _place(self, rows: Ints, theta_rad: Floats, *outward: Floats) -> tuple[Stations, View]:
        family = stations.for_angle if isinstance(self.goal, Angle) else stations.for_level
        gamma_rad = self.heo.gamma_rad(theta_rad, self.lon_deg[rows])
        found = family(self.heo.radius_km(theta_rad), gamma_rad, self.reach_rad, *outward)
        return found, found.view(self.reach_rad)

    def _worst(self, place: _Place, ceilings: Floats) -> tuple[Floats, Floats, Floats]:
        goal, heo, arc_rad = self[:3]
        score, theta_rad, local = _search(goal, heo, arc_rad, place, ceilings, polished=16)
        return score, theta_rad, local.on_earth(heo.vector_km(theta_rad), self.lon_deg)


def _search(
    goal: Goal, heo: Heo, arc_rad: Floats, place: _Place, ceilings: Floats, polished: int
) -> tuple[Floats, Floats, Stations]:
    """For each problem: the least score below its ceiling, with its θ and its station."""
    points, outward = (65, []) if isinstance(goal, Angle) else (5, [_OUTWARD])

    def assess(rows: Ints, *at: Floats) -> tuple[Floats, Floats]:
        view, own = place(rows, *at)[1], goal.take(rows)
        return own.score(view).min(axis=0), own.bound(view.spans(len(at))).min(axis=0)

    rows, edges = np.arange(len(ceilings)), [heo.stages_rad(arc_rad, points - 1), *outward]
    effort = boxes.Effort(points, goal.tolerance, goal.tie, polished)
    least = boxes.least(assess, edges, rows, ceilings, effort)
    found, view = place(rows, *least.place)
    return least.score, least.place[0], found.chosen(first_best(goal, view))
