"""The worst station of a footprint, for a ground track that does not repeat.

The apogees of such a track come to every longitude. So each point θ of the active arc fixes only
the satellite's altitude and latitude, and its longitude is one more variable to search.

The method is branch and bound (`geometry.adaptive_boxes`), in three steps:

1. The footprint's border is reduced to the arcs that can hold the worst station. Nearby arcs are
   grouped into patches, and a patch is dropped if its lower bound is no better than the best
   station so far. This is repeated with smaller patches.
2. The remaining arcs are searched over θ, the satellite's longitude and the place on the arc.
3. A worse station inside the footprint lies in the plane of the Earth's centre and both
   satellites, since any other can move nearer to that plane and do worse (see `stations`). These
   stations are searched over θ, the satellite's longitude and the place in the plane.
"""

from dataclasses import dataclass, replace
from functools import cached_property
from typing import NamedTuple

import numpy as np

from orbstat_xl.geometry import sphere
from orbstat_xl.geometry.areas import proximity
from orbstat_xl.geometry.areas.arcs import Arcs
from orbstat_xl.geometry.areas.area import Area
from orbstat_xl.geometry.arrays import Bools, Floats, Ints, Values
from orbstat_xl.geometry.optimize import adaptive_boxes, boxes
from orbstat_xl.geometry.optimize.adaptive_boxes import Assessment, minimize
from orbstat_xl.itu.s1713 import border, stations
from orbstat_xl.itu.s1713.goals import Angle, Goal, View
from orbstat_xl.itu.s1713.heo import Heo
from orbstat_xl.itu.s1713.separation import Separation, describe, gso_vector_km, view_from

# Finer first boxes cost time, and coarser ones make the estimated bounds less safe. These values
# keep the samples about as close together, seen from a station, as in the search of one arc.
_ACROSS_SKY_EDGES = np.linspace(-1, 1, 7)
"""The first boxes, from the western end (−1) to the eastern end (1) of the visible longitudes."""
_FROM_GSO_EDGES_DEG = np.linspace(1e-6, 180, 10)
"""The first boxes of the satellite's longitude from the GSO satellite's, east or west, in step 3.

They start just above 0°, where a satellite over the equator would leave the plane undefined.
"""
_IN_PLANE_EDGES = np.linspace(-1, 1, 5)
"""The first boxes of the station's place in step 3, from horizon to horizon of the satellite."""

_PATCH_SIZES_RAD = np.radians([16.0, 4.0, 1.0, 0.25, 0.06, 0.015, 0.004])
"""The patches of step 1. Each size is a quarter of the last, down to the detail of a coastline."""
_FEW_ARCS = 12
"""Step 1 ends with this many arcs, since searching them costs about as much as another round."""


class _Candidate(NamedTuple):
    """A score, which is infinite if no station counts, and the geometry that gives it."""

    score: float
    theta_rad: Values
    heo_lon_deg: Values
    station: Floats


def worst_in_footprint(
    goal: Goal,
    heo: Heo,
    arc_rad: Floats,
    gso_lon_deg: float,
    footprint: Area,
    min_elevation_deg: float,
) -> tuple[Separation, Values] | None:
    """Return the worst case for one GSO satellite, with the apogee at any longitude.

    Parameters
    ----------
    goal
        What to minimise, for one antenna.
    heo
        The orbit. Its `apogee_lon_deg` is ignored.
    arc_rad
        θ at both ends of the active arc.
    gso_lon_deg
        Longitude of the GSO satellite.
    footprint
        Where the stations may be.
    min_elevation_deg
        Minimum elevation of the GSO satellite at a station.

    Returns
    -------
    tuple or None
        The geometry, and the longitude of its apogee in degrees. None if no station of the
        footprint ever sees both satellites.
    """
    reach_rad = float(stations.gso_reach_rad(np.radians(min_elevation_deg)))
    search = _Search(goal, heo, arc_rad, gso_lon_deg, reach_rad)
    arcs = search.promising_arcs(border.visible_border(footprint, gso_lon_deg, reach_rad))
    if not arcs.half_rad.size:
        return None
    worst = search.on_arcs(arcs)
    if footprint.parts:  # points and lines have no inside
        inside = search.inside(footprint, ceiling=worst.score)
        worst = inside if np.isfinite(inside.score) else worst
    if not np.isfinite(worst.score):
        return None
    apogee_lon_deg = heo.apogee_lon_deg + worst.heo_lon_deg - heo.lon_deg(worst.theta_rad)
    moved = replace(heo, apogee_lon_deg=apogee_lon_deg)
    return describe(moved, worst.theta_rad, gso_lon_deg, worst.station), apogee_lon_deg


@dataclass(frozen=True)
class _Search:
    """The three steps of the search, for one GSO satellite."""

    goal: Goal
    heo: Heo
    arc_rad: Floats
    gso_lon_deg: float
    reach_rad: float

    def promising_arcs(self, arcs: Arcs) -> Arcs:
        """Return the arcs of a border that can hold its worst station (step 1)."""
        for patch_rad in _PATCH_SIZES_RAD:
            if len(arcs.half_rad) <= _FEW_ARCS:
                break
            patches = border.group_into_patches(arcs, patch_rad)
            best = self._best_station(patches.centres)
            keep = self._can_improve(patches, float(best.score[0]))[patches.patch_of_arc]
            if np.isfinite(best.score[0]):
                keep[patches.centre_arc[best.row[0]]] = True
            arcs = arcs.take(keep)
        return arcs

    def on_arcs(self, arcs: Arcs) -> _Candidate:
        """Return the worst station on these arcs (step 2)."""

        def place(
            rows: Ints, theta_rad: Floats, across_sky: Floats, along: Floats
        ) -> tuple[Floats, Floats]:
            """`along` runs from −1 at one end of an arc to 1 at the other."""
            own = arcs.take(rows)
            station, middle = own.point(along * own.half_rad), own.point(0.0)
            # All stations of an arc share the satellite's longitude, as far as they see it there.
            # The score then changes slowly along the arc, which saves much splitting.
            middle_lon_deg, range_deg = self._visible_longitudes(middle, theta_rad, own.half_rad)
            arc_width_deg = np.degrees(own.half_rad) / np.cos(self.reach_rad)
            shared_east_deg = across_sky * (range_deg + arc_width_deg)
            lon_deg, range_deg = self._visible_longitudes(station, theta_rad)
            east_deg = shared_east_deg + sphere.wrap_longitude_deg(middle_lon_deg - lon_deg)
            return station, lon_deg + np.clip(east_deg, -range_deg, range_deg)

        def assess(rows: Ints, theta_rad: Floats, across_sky: Floats, along: Floats) -> Assessment:
            station, heo_lon_deg = place(rows, theta_rad, across_sky, along)
            return self._assess(self._view(station, theta_rad, heo_lon_deg), 3)

        edges = [self._stages_rad, _ACROSS_SKY_EDGES, np.array([-1.0, 1.0])]
        one_problem, goal = np.zeros(len(arcs.half_rad), int), self.goal
        best = minimize(assess, edges, one_problem, np.array([np.inf]), goal.tolerance, goal.tie)
        station, heo_lon_deg = place(best.row[0], *best.place[:, 0])
        return _Candidate(best.score[0], best.place[0, 0], heo_lon_deg, station)

    def inside(self, footprint: Area, ceiling: float) -> _Candidate:
        """Return the worst station inside the footprint, if it is below the ceiling (step 3)."""

        def place(theta_rad: Floats, lon_deg: Floats, in_plane: Floats) -> tuple[Floats, View]:
            """`in_plane` is 0 below the satellite, and 1 on its horizon towards the GSO's."""
            heo_km = self._heo_vector_km(theta_rad, lon_deg)
            from_heo_rad = in_plane * stations.heo_reach_rad(self.heo.radius_km(theta_rad))
            gso_direction = sphere.unit(self._gso_km)
            station = sphere.towards(sphere.unit(heo_km), gso_direction, from_heo_rad)
            beyond_reach = np.cos(self.reach_rad) - sphere.dot(station, gso_direction)
            return station, view_from(station, heo_km, self._gso_km)._replace(hidden=beyond_reach)

        def heo_lon_deg(rows: Ints, from_gso_deg: Floats) -> Floats:
            """Row 0 has the satellite east of the GSO satellite, and row 1 west of it."""
            return self.gso_lon_deg + np.where(rows == 0, from_gso_deg, -from_gso_deg)

        def assess(
            rows: Ints, theta_rad: Floats, from_gso_deg: Floats, in_plane: Floats
        ) -> Assessment:
            station, view = place(theta_rad, heo_lon_deg(rows, from_gso_deg), in_plane)
            # The distance to the footprint is costly, so only boxes that can improve get it.
            hopeful = (self.goal.bound(view.spans(3)) < ceiling).any(axis=(0, 1, 2))
            outside_rad = np.full(view.hidden.shape, np.pi)
            outside_rad[..., hopeful] = proximity.distance_rad(station[..., hopeful, :], footprint)
            return self._assess(view._replace(hidden=np.maximum(view.hidden, outside_rad)), 3)

        edges = [self._stages_rad, _FROM_GSO_EDGES_DEG, _IN_PLANE_EDGES]
        one_problem, goal = np.zeros(2, int), self.goal
        best = minimize(assess, edges, one_problem, np.array([ceiling]), goal.tolerance, goal.tie)
        theta_rad, from_gso_deg, in_plane = best.place[:, 0]
        lon_deg = heo_lon_deg(best.row[0], from_gso_deg)
        return _Candidate(best.score[0], theta_rad, lon_deg, place(theta_rad, lon_deg, in_plane)[0])

    def _best_station(self, points: Floats) -> boxes.Least:
        """Return the minimum score of these stations. Its `row` is the station that has it."""

        def assess(rows: Ints, theta_rad: Floats, across_sky: Floats) -> Assessment:
            lon_deg, range_deg = self._visible_longitudes(points[rows], theta_rad)
            view = self._view(points[rows], theta_rad, lon_deg + across_sky * range_deg)
            return self._assess(view, 2)

        edges, one_problem = [self._stages_rad, _ACROSS_SKY_EDGES], np.zeros(len(points), int)
        return minimize(assess, edges, one_problem, np.array([np.inf]), self.goal.tolerance / 2)

    def _can_improve(self, patches: border.Patches, best_score: float) -> Bools:
        """Return whether each patch may hold a score that is notably below `best_score`."""
        tolerance = self.goal.tolerance / 2  # half for the ceiling, and half for the search
        ceiling = best_score - tolerance

        def assess(rows: Ints, theta_rad: Floats, across_sky: Floats) -> Assessment:
            centre, radius_rad = patches.centres[rows], patches.radii_rad[rows]
            lon_deg, range_deg = self._visible_longitudes(centre, theta_rad, radius_rad)
            heo_lon_deg = lon_deg + across_sky * range_deg
            view = self._view(centre, theta_rad, heo_lon_deg)
            to_gso_km = self._gso_km - self._heo_vector_km(theta_rad, heo_lon_deg)
            apart_km = sphere.length(to_gso_km).max(axis=(0, 1))
            # With no dimensions, the spans are those of the samples themselves.
            at_samples, in_cells = (
                self.goal.bound(border.widened(view.spans(dimensions), radius_rad, apart_km))
                for dimensions in (0, 2)
            )
            # One sample below the ceiling settles the question, so it ends that patch's search.
            scores = np.where(at_samples < ceiling, -np.inf, at_samples)
            return Assessment(scores, in_cells, self._variation(view, 2))

        count, edges = len(patches.centres), [self._stages_rad, _ACROSS_SKY_EDGES]
        found = minimize(assess, edges, np.arange(count), np.full(count, ceiling), tolerance)
        return found.row >= 0

    def _assess(self, view: View, dimensions: int) -> Assessment:
        bounds = self.goal.bound(view.spans(dimensions))
        return Assessment(self.goal.score(view), bounds, self._variation(view, dimensions))

    def _variation(self, view: View, dimensions: int) -> Floats:
        """Return how much the score's inputs change along each side, in radians or as a ratio."""
        sample_axes = tuple(range(dimensions))
        # A box that is in view throughout needs no splitting to find where the view ends.
        partly_hidden = (view.hidden > 0).any(axis=sample_axes)
        inputs = [np.radians(view.angle_deg), view.hidden * partly_hidden]
        if not isinstance(self.goal, Angle):
            inputs.append(np.log(view.range_km))
        return adaptive_boxes.variation(np.array(inputs), dimensions)

    def _visible_longitudes(
        self, station: Floats, theta_rad: Floats, margin_rad: Values = 0.0
    ) -> tuple[Values, Floats]:
        """Return the station's longitude, and how far east or west of it the satellite is in view.

        Both are in degrees. `margin_rad` moves the horizon outwards by that central angle.
        """
        lat_deg, lon_deg = sphere.to_lat_lon(station)
        lat_rad, heo_lat_rad = np.radians(lat_deg), self.heo.lat_rad(theta_rad)
        horizon_rad = stations.heo_reach_rad(self.heo.radius_km(theta_rad)) + margin_rad
        range_rad = sphere.arccos(
            (np.cos(horizon_rad) - np.sin(lat_rad) * np.sin(heo_lat_rad))
            / (np.cos(lat_rad) * np.cos(heo_lat_rad))
        )
        return lon_deg, np.degrees(range_rad)

    def _view(self, station: Floats, theta_rad: Floats, heo_lon_deg: Floats) -> View:
        """Return how a station sees both satellites, at one of its `_visible_longitudes`.

        The HEO satellite is then hidden only if its latitude is out of the station's sight.
        """
        view = view_from(station, self._heo_vector_km(theta_rad, heo_lon_deg), self._gso_km)
        apart_rad = np.abs(sphere.arcsin(station[..., 2]) - self.heo.lat_rad(theta_rad))
        hidden_rad = apart_rad - stations.heo_reach_rad(self.heo.radius_km(theta_rad))
        return view._replace(hidden=np.broadcast_to(hidden_rad, heo_lon_deg.shape))

    def _heo_vector_km(self, theta_rad: Floats, heo_lon_deg: Floats) -> Floats:
        lat_deg = np.degrees(self.heo.lat_rad(theta_rad))
        return sphere.from_lat_lon(lat_deg, heo_lon_deg, self.heo.radius_km(theta_rad))

    @cached_property
    def _gso_km(self) -> Floats:
        return gso_vector_km(self.gso_lon_deg)

    @cached_property
    def _stages_rad(self) -> Floats:
        return self.heo.stages_rad(self.arc_rad, adaptive_boxes.POINTS - 1)
