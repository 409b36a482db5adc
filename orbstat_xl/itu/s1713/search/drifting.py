"""The worst station of a footprint, for a ground track that does not repeat.

The apogees of such a track come to every longitude. So each point θ of the active arc fixes only
the satellite's altitude and latitude, and its longitude is one more variable to search.

The method is branch and bound (`optimize.adaptive_boxes`), in three steps:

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
from orbstat_xl.geometry.optimize.adaptive_boxes import BoxEvaluation, minimize
from orbstat_xl.itu.s1713.heo import Heo
from orbstat_xl.itu.s1713.search import border
from orbstat_xl.itu.s1713.search.objectives import AngleObjective, Objective
from orbstat_xl.itu.s1713.separation import TrackSeparation, separation_at
from orbstat_xl.itu.s1713.view import (
    StationView,
    gso_coverage_rad,
    gso_vector_km,
    heo_coverage_rad,
    view_from,
)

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


def worst_case_in_footprint(
    objective: Objective,
    heo: Heo,
    arc_rad: Floats,
    gso_lon_deg: float,
    footprint: Area,
    min_elevation_deg: float,
) -> TrackSeparation | None:
    """Return the worst case for one GSO satellite, with the apogee at any longitude.

    Parameters
    ----------
    objective
        What to minimise, for one antenna.
    heo
        The orbit. Its `apogee_lon_deg` is ignored.
    arc_rad
        The angle from the apogee at both ends of the active arc.
    gso_lon_deg
        Longitude of the GSO satellite.
    footprint
        Where the stations may be.
    min_elevation_deg
        Minimum elevation of the GSO satellite at a station.

    Returns
    -------
    TrackSeparation or None
        The geometry, with the longitude of its apogee. None if no station of the
        footprint ever sees both satellites.
    """
    coverage_rad = float(gso_coverage_rad(np.radians(min_elevation_deg)))
    search = _FootprintSearch(objective, heo, arc_rad, gso_lon_deg, coverage_rad)
    arcs = search.promising_arcs(border.visible_border(footprint, gso_lon_deg, coverage_rad))
    if not arcs.half_rad.size:
        return None
    worst = search.search_arcs(arcs)
    if footprint.parts:  # Points and lines have no inside.
        inside = search.search_inside(footprint, cutoff=worst.score)
        worst = inside if np.isfinite(inside.score) else worst
    if not np.isfinite(worst.score):
        return None
    apogee_lon_deg = heo.apogee_lon_deg + worst.heo_lon_deg - heo.lon_deg(worst.theta_rad)
    moved = replace(heo, apogee_lon_deg=apogee_lon_deg)
    separation = separation_at(moved, worst.theta_rad, gso_lon_deg, worst.station)
    return TrackSeparation.of(separation, apogee_lon_deg)


@dataclass(frozen=True)
class _FootprintSearch:
    """The three steps of the search, for one GSO satellite."""

    objective: Objective
    heo: Heo
    arc_rad: Floats
    gso_lon_deg: float
    coverage_rad: float

    def promising_arcs(self, arcs: Arcs) -> Arcs:
        """Return the arcs of a border that can hold its worst station.

        Arcs are grouped into ever smaller patches. A patch is dropped if it cannot improve on the
        best of the patches' centres.
        """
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

    def search_arcs(self, arcs: Arcs) -> _Candidate:
        """Return the station with the minimum score on these arcs of a border."""

        def locate(
            rows: Ints, theta_rad: Floats, across_sky: Floats, along: Floats
        ) -> tuple[Floats, Floats]:
            """Return the station, and the HEO satellite's longitude in degrees.

            `along` runs from −1 at one end of an arc to 1 at the other. `across_sky` runs from −1
            to 1, from the western to the eastern end of the longitudes that the arc sees.
            """
            row_arcs = arcs.take(rows)
            station, middle = row_arcs.point(along * row_arcs.half_rad), row_arcs.point(0.0)
            # All stations of an arc share the satellite's longitude, as far as they see it there.
            # The score then changes slowly along the arc, which saves much splitting.
            middle_lon_deg, half_width_deg = self._visible_longitudes(
                middle, theta_rad, row_arcs.half_rad
            )
            arc_width_deg = np.degrees(row_arcs.half_rad) / np.cos(self.coverage_rad)
            shared_east_deg = across_sky * (half_width_deg + arc_width_deg)
            lon_deg, half_width_deg = self._visible_longitudes(station, theta_rad)
            east_deg = shared_east_deg + sphere.wrap_longitude_deg(middle_lon_deg - lon_deg)
            return station, lon_deg + np.clip(east_deg, -half_width_deg, half_width_deg)

        def evaluate(
            rows: Ints, theta_rad: Floats, across_sky: Floats, along: Floats
        ) -> BoxEvaluation:
            station, heo_lon_deg = locate(rows, theta_rad, across_sky, along)
            return self._evaluate(self._view(station, theta_rad, heo_lon_deg), 3)

        edges = [self._stages_rad, _ACROSS_SKY_EDGES, np.array([-1.0, 1.0])]
        one_problem, objective = np.zeros(len(arcs.half_rad), int), self.objective
        best = minimize(
            evaluate,
            edges,
            one_problem,
            np.array([np.inf]),
            objective.tolerance,
            objective.resolution,
        )
        station, heo_lon_deg = locate(best.row[0], *best.coordinates[:, 0])
        return _Candidate(best.score[0], best.coordinates[0, 0], heo_lon_deg, station)

    def search_inside(self, footprint: Area, cutoff: float) -> _Candidate:
        """Return the worst station inside a footprint, if its score is below the cutoff.

        Only stations in the plane of both satellites and the Earth's centre are searched, since
        a worst station that is not on the border must lie in that plane.
        """

        def locate(
            theta_rad: Floats, lon_deg: Floats, in_plane: Floats
        ) -> tuple[Floats, StationView]:
            """Return the station and its view, with the HEO satellite at the longitude `lon_deg`.

            `in_plane` is 0 below the HEO satellite, and 1 on its horizon towards the GSO satellite.
            """
            heo_km = self._heo_vector_km(theta_rad, lon_deg)
            from_heo_rad = in_plane * heo_coverage_rad(self.heo.radius_km(theta_rad))
            gso_direction = sphere.unit(self._gso_km)
            station = sphere.towards(sphere.unit(heo_km), gso_direction, from_heo_rad)
            outside_coverage = np.cos(self.coverage_rad) - sphere.dot(station, gso_direction)
            return station, view_from(station, heo_km, self._gso_km)._replace(
                violation=outside_coverage
            )

        def heo_lon_deg(rows: Ints, from_gso_deg: Floats) -> Floats:
            """Row 0 has the satellite east of the GSO satellite, and row 1 west of it."""
            return self.gso_lon_deg + np.where(rows == 0, from_gso_deg, -from_gso_deg)

        def evaluate(
            rows: Ints, theta_rad: Floats, from_gso_deg: Floats, in_plane: Floats
        ) -> BoxEvaluation:
            station, view = locate(theta_rad, heo_lon_deg(rows, from_gso_deg), in_plane)
            # The distance to the footprint is costly, so only boxes that can improve get it.
            is_promising = (self.objective.lower_bound(view.bounds(3)) < cutoff).any(axis=(0, 1, 2))
            outside_rad = np.full(view.violation.shape, np.pi)
            outside_rad[..., is_promising] = proximity.distance_rad(
                station[..., is_promising, :], footprint
            )
            return self._evaluate(
                view._replace(violation=np.maximum(view.violation, outside_rad)), 3
            )

        edges = [self._stages_rad, _FROM_GSO_EDGES_DEG, _IN_PLANE_EDGES]
        one_problem, objective = np.zeros(2, int), self.objective
        best = minimize(
            evaluate,
            edges,
            one_problem,
            np.array([cutoff]),
            objective.tolerance,
            objective.resolution,
        )
        theta_rad, from_gso_deg, in_plane = best.coordinates[:, 0]
        lon_deg = heo_lon_deg(best.row[0], from_gso_deg)
        return _Candidate(
            best.score[0], theta_rad, lon_deg, locate(theta_rad, lon_deg, in_plane)[0]
        )

    def _best_station(self, points: Floats) -> boxes.Minimum:
        """Return the minimum score of these stations. Its `row` is the station that has it."""

        def evaluate(rows: Ints, theta_rad: Floats, across_sky: Floats) -> BoxEvaluation:
            lon_deg, half_width_deg = self._visible_longitudes(points[rows], theta_rad)
            view = self._view(points[rows], theta_rad, lon_deg + across_sky * half_width_deg)
            return self._evaluate(view, 2)

        edges, one_problem = [self._stages_rad, _ACROSS_SKY_EDGES], np.zeros(len(points), int)
        return minimize(
            evaluate, edges, one_problem, np.array([np.inf]), self.objective.tolerance / 2
        )

    def _can_improve(self, patches: border.BorderPatches, best_score: float) -> Bools:
        """Return whether each patch may hold a score that is notably below `best_score`."""
        tolerance = self.objective.tolerance / 2  # The other half is the search's own.
        cutoff = best_score - tolerance

        def evaluate(rows: Ints, theta_rad: Floats, across_sky: Floats) -> BoxEvaluation:
            centre, radius_rad = patches.centres[rows], patches.radii_rad[rows]
            lon_deg, half_width_deg = self._visible_longitudes(centre, theta_rad, radius_rad)
            heo_lon_deg = lon_deg + across_sky * half_width_deg
            view = self._view(centre, theta_rad, heo_lon_deg)
            to_gso_km = self._gso_km - self._heo_vector_km(theta_rad, heo_lon_deg)
            distance_km = sphere.length(to_gso_km).max(axis=(0, 1))
            # With no dimensions, the bounds are those of the samples themselves.
            around_samples = border.widen_to_patch(view.bounds(0), radius_rad, distance_km)
            around_cells = border.widen_to_patch(view.bounds(2), radius_rad, distance_km)
            at_samples = self.objective.lower_bound(around_samples)
            in_cells = self.objective.lower_bound(around_cells)
            # One sample below the cutoff settles the question, so it ends that patch's search.
            scores = np.where(at_samples < cutoff, -np.inf, at_samples)
            return BoxEvaluation(scores, in_cells, self._variation(view, 2))

        count, edges = len(patches.centres), [self._stages_rad, _ACROSS_SKY_EDGES]
        found = minimize(evaluate, edges, np.arange(count), np.full(count, cutoff), tolerance)
        return found.row >= 0

    def _evaluate(self, view: StationView, dimensions: int) -> BoxEvaluation:
        """Return the scores, the lower bounds and the variation of boxes with this view."""
        bounds = self.objective.lower_bound(view.bounds(dimensions))
        return BoxEvaluation(self.objective.score(view), bounds, self._variation(view, dimensions))

    def _variation(self, view: StationView, dimensions: int) -> Floats:
        """Return how much the score's inputs change along each side, in radians or as a ratio."""
        sample_axes = tuple(range(dimensions))
        # A box that is in view throughout needs no splitting to find where the view ends.
        partly_hidden = (view.violation > 0).any(axis=sample_axes)
        inputs = [np.radians(view.angle_deg), view.violation * partly_hidden]
        if not isinstance(self.objective, AngleObjective):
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
        horizon_rad = heo_coverage_rad(self.heo.radius_km(theta_rad)) + margin_rad
        half_width_rad = sphere.cap_half_width_rad(lat_rad, heo_lat_rad, horizon_rad)
        return lon_deg, np.degrees(half_width_rad)

    def _view(self, station: Floats, theta_rad: Floats, heo_lon_deg: Floats) -> StationView:
        """Return how a station sees both satellites, at one of its `_visible_longitudes`.

        The HEO satellite is then hidden only if its latitude is out of the station's sight.
        """
        view = view_from(station, self._heo_vector_km(theta_rad, heo_lon_deg), self._gso_km)
        apart_rad = np.abs(sphere.arcsin(station[..., 2]) - self.heo.lat_rad(theta_rad))
        hidden_rad = apart_rad - heo_coverage_rad(self.heo.radius_km(theta_rad))
        return view._replace(violation=np.broadcast_to(hidden_rad, heo_lon_deg.shape))

    def _heo_vector_km(self, theta_rad: Floats, heo_lon_deg: Floats) -> Floats:
        """Return the HEO satellite's position at this angle from the apogee, and this longitude."""
        lat_deg = np.degrees(self.heo.lat_rad(theta_rad))
        return sphere.from_lat_lon(lat_deg, heo_lon_deg, self.heo.radius_km(theta_rad))

    @cached_property
    def _gso_km(self) -> Floats:
        """The vector from the Earth's centre to the GSO satellite."""
        return gso_vector_km(self.gso_lon_deg)

    @cached_property
    def _stages_rad(self) -> Floats:
        """The angles from the apogee that cut the active arc into the first boxes."""
        return self.heo.stages_rad(self.arc_rad, adaptive_boxes.POINTS - 1)
