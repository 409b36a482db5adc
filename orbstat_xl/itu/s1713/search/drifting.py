"""The worst station of a footprint, for a ground track that does not repeat.

The apogees of such a track come to every longitude. So each point θ of the active arc fixes only
the satellite's altitude and latitude, and its longitude is one more variable to search.

The method is branch and bound (`optimize.adaptive_boxes`), in three steps:

1. The footprint's border is reduced to the arcs that can hold the worst station. Nearby arcs are
   grouped into patches, and the active arc is cut into stages. A pair of a patch and a stage is
   dropped if its lower bound is no better than the best station so far. This is repeated with
   smaller patches.
2. The remaining arcs are searched over θ, the satellite's longitude and the place on the arc.
3. The inside of the footprint is searched (`inside`), over θ, the satellite's longitude and the
   station's place in the plane of both satellites.
"""

from dataclasses import dataclass, replace
from functools import cached_property
from typing import NamedTuple

import numpy as np

from orbstat_xl.geometry import sphere
from orbstat_xl.geometry.areas.arcs import Arcs
from orbstat_xl.geometry.areas.area import Area
from orbstat_xl.geometry.arrays import Bools, Floats, Ints, Values
from orbstat_xl.geometry.optimize import boxes
from orbstat_xl.geometry.optimize.adaptive_boxes import BoxEvaluation, minimize
from orbstat_xl.itu.s1713.heo import Heo, without_mirror_image
from orbstat_xl.itu.s1713.search import border
from orbstat_xl.itu.s1713.search.inside import InsideSearch
from orbstat_xl.itu.s1713.search.objectives import Objective, evaluate_boxes, view_variation
from orbstat_xl.itu.s1713.separation import TrackSeparation, separation_at
from orbstat_xl.itu.s1713.view import (
    StationView,
    gso_coverage_rad,
    gso_vector_km,
    heo_coverage_rad,
    view_from,
)

# Finer first boxes cost time, and coarser ones make the estimated bounds less safe. The next four
# values keep the samples about as close together, seen from a station, as in the search of one arc.
_STAGE_RAD, _MAX_STAGE_RAD = np.radians([8.0, 45.0])
"""A stage of the active arc ends when the satellite has moved by the first angle in latitude and
altitude, seen from the Earth's centre, or by the second angle along its orbit."""
_ACROSS_SKY_EDGES = np.linspace(-1, 1, 7)
"""The first boxes, from the western end (−1) to the eastern end (1) of the visible longitudes."""
_FROM_GSO_EDGES_DEG = np.linspace(1e-6, 180, 10)
"""The first boxes of the satellite's longitude from the GSO satellite's, east or west, in step 3.

They start just above 0°, where a satellite over the equator would leave the plane undefined.
"""

_PATCH_SIZES_RAD = np.radians([16.0, 4.0, 1.0, 0.25, 0.06, 0.015, 0.004])
"""The patches of step 1. Each size is a quarter of the last, down to the detail of a coastline."""
_FEW_ARCS = 12
"""Step 1 ends with this many arcs, since searching them costs about as much as another round."""

_PAIRS_TO_TRY = 300
"""Each round of step 1 looks for a better score in twice this many pairs of a patch and a stage.
More would take as long as the pruning itself, and rarely find a score that prunes more."""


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
    arc_rad = without_mirror_image(heo, arc_rad)
    search = _FootprintSearch(objective, heo, arc_rad, gso_lon_deg, coverage_rad)
    arcs, ends_rad = search.promising_rows(
        border.visible_border(footprint, gso_lon_deg, coverage_rad)
    )
    if not arcs.half_rad.size:
        return None
    worst = search.search_arcs(arcs, ends_rad)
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

    def promising_rows(self, arcs: Arcs) -> tuple[Arcs, Floats]:
        """Return the pairs of a border arc and a stage of the orbit that can hold the worst case.

        Arcs are grouped into ever smaller patches. A pair of a patch and a stage is dropped if it
        cannot improve on the best of the patches' centres, and is not examined again for the parts
        of that patch. The results are the arc of each pair, and a column with the angle from the
        apogee at both ends of its stage.
        """
        stages_rad = np.array([self._stages_rad[:-1], self._stages_rad[1:]])
        # This table has a row for each patch, and a column for each stage. It starts as one patch.
        is_promising = np.ones((1, stages_rad.shape[1]), bool)
        patch_of_arc = np.zeros(len(arcs.half_rad), int)
        best_score = np.inf
        best_pair = arcs.take(patch_of_arc[:0]), stages_rad[:, :0]
        for patch_rad in _PATCH_SIZES_RAD:
            if len(arcs.half_rad) <= _FEW_ARCS:
                break
            patches = border.group_into_patches(arcs, patch_rad)
            is_promising = _inherited(is_promising, patch_of_arc, patches.patch_of_arc)
            patch, stage = np.nonzero(is_promising)
            centres, ends_rad = patches.centres[patch], stages_rad[:, stage]

            tried = _pairs_to_try(centres, best_pair[0].point(0.0))
            best = self._best_station(centres[tried], ends_rad[:, tried], best_score)
            if np.isfinite(best.score[0]):
                best_score, pair = float(best.score[0]), tried[best.row]
                best_pair = arcs.take(patches.centre_arc[patch[pair]]), ends_rad[:, pair]
            is_promising[patch, stage] = self._can_improve(
                centres, patches.radii_rad[patch], ends_rad, best_score
            )
            keep = np.take(is_promising.any(axis=1), patches.patch_of_arc)
            arcs, patch_of_arc = arcs.take(keep), patches.patch_of_arc[keep]

        arc, stage = np.nonzero(is_promising[patch_of_arc])
        all_arcs = Arcs._make(map(np.concatenate, zip(best_pair[0], arcs.take(arc), strict=True)))
        return all_arcs, np.hstack([best_pair[1], stages_rad[:, stage]])

    def search_arcs(self, arcs: Arcs, ends_rad: Floats) -> _Candidate:
        """Return the station with the minimum score on some arcs of a border.

        Each arc has a column of `ends_rad`, with the part of the active arc to search for it.
        """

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
            return evaluate_boxes(self.objective, self._view(station, theta_rad, heo_lon_deg), 3)

        edges = [ends_rad, _ACROSS_SKY_EDGES, np.array([-1.0, 1.0])]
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
        """Return the worst station inside a footprint, if its score is below the cutoff."""

        def heo_lon_deg(rows: Ints, from_gso_deg: Floats) -> Floats:
            """Row 0 has the satellite east of the GSO satellite, and row 1 west of it."""
            return self.gso_lon_deg + np.where(rows == 0, from_gso_deg, -from_gso_deg)

        def heo_km(rows: Ints, theta_rad: Floats, from_gso_deg: Floats) -> Floats:
            return self._heo_vector_km(theta_rad, heo_lon_deg(rows, from_gso_deg))

        gso_lon_deg, one_problem = np.array([self.gso_lon_deg]), np.zeros(2, int)
        search = InsideSearch(
            self.objective, heo_km, gso_lon_deg, one_problem, self.coverage_rad, footprint
        )
        best, station = search.minimize([self._stages_rad, _FROM_GSO_EDGES_DEG], np.array([cutoff]))
        theta_rad, from_gso_deg, _ = best.coordinates[:, 0]
        lon_deg = heo_lon_deg(best.row[0], from_gso_deg)
        return _Candidate(best.score[0], theta_rad, lon_deg, station[0])

    def _best_station(self, points: Floats, ends_rad: Floats, cutoff: float) -> boxes.Minimum:
        """Return the minimum score of some stations, if it is below the cutoff.

        Each station has a column of `ends_rad`, with the part of the active arc to search for it.
        The `row` of the result is the station with that score.
        """

        def evaluate(rows: Ints, theta_rad: Floats, across_sky: Floats) -> BoxEvaluation:
            lon_deg, half_width_deg = self._visible_longitudes(points[rows], theta_rad)
            view = self._view(points[rows], theta_rad, lon_deg + across_sky * half_width_deg)
            return evaluate_boxes(self.objective, view, 2)

        edges, one_problem = [ends_rad, _ACROSS_SKY_EDGES], np.zeros(len(points), int)
        return minimize(
            evaluate, edges, one_problem, np.array([cutoff]), self.objective.tolerance / 2
        )

    def _can_improve(
        self, centres: Floats, radii_rad: Floats, ends_rad: Floats, best_score: float
    ) -> Bools:
        """Return whether each patch may hold a score that is notably below `best_score`.

        A patch is a circle with its centre as a unit vector, and its radius as an angle at the
        Earth's centre. Its column of `ends_rad` is the part of the active arc to search for it.
        """
        tolerance = self.objective.tolerance / 2  # The other half is the search's own.
        cutoff = best_score - tolerance

        def evaluate(rows: Ints, theta_rad: Floats, across_sky: Floats) -> BoxEvaluation:
            centre, radius_rad = centres[rows], radii_rad[rows]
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
            return BoxEvaluation(scores, in_cells, view_variation(self.objective, view, 2))

        count, edges = len(centres), [ends_rad, _ACROSS_SKY_EDGES]
        found = minimize(evaluate, edges, np.arange(count), np.full(count, cutoff), tolerance)
        return found.row >= 0

    def _visible_longitudes(
        self, station: Floats, theta_rad: Floats, margin_rad: Values = 0.0
    ) -> tuple[Values, Floats]:
        """Return the station's longitude, and how far east or west of it the satellite is in view.

        Both are in degrees. `margin_rad` moves the horizon outwards by that central angle.

        `theta_rad` is the HEO satellite's angle from the apogee, at the Earth's centre.
        """
        lat_deg, lon_deg = sphere.to_lat_lon(station)
        lat_rad, heo_lat_rad = np.radians(lat_deg), self.heo.lat_rad(theta_rad)
        horizon_rad = heo_coverage_rad(self.heo.radius_km(theta_rad)) + margin_rad
        half_width_rad = sphere.cap_half_width_rad(lat_rad, heo_lat_rad, horizon_rad)
        return lon_deg, np.degrees(half_width_rad)

    def _view(self, station: Floats, theta_rad: Floats, heo_lon_deg: Floats) -> StationView:
        """Return how a station sees both satellites, at one of its `_visible_longitudes`.

        The HEO satellite is then hidden only if its latitude is out of the station's sight.

        `theta_rad` is the HEO satellite's angle from the apogee, at the Earth's centre.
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
        """The angles from the apogee that cut the active arc into the first boxes.

        The satellite's longitude is searched separately. So a stage may be long where the latitude
        and the altitude change slowly, as they do all along a circular orbit over the equator.
        """
        theta_rad = self.heo.grid_rad(*self.arc_rad)
        log_radius = np.log(self.heo.radius_km(theta_rad))
        moves_rad = np.hypot(np.diff(self.heo.lat_rad(theta_rad)), np.diff(log_radius))
        steps_rad = np.diff(theta_rad)
        moves_rad = np.clip(moves_rad, steps_rad * _STAGE_RAD / _MAX_STAGE_RAD, steps_rad)
        moved_rad = np.append(0, moves_rad.cumsum())
        count = 1 + int(moved_rad[-1] / _STAGE_RAD + 1e-6)
        return np.asarray(np.interp(np.linspace(0, moved_rad[-1], count + 1), moved_rad, theta_rad))


def _pairs_to_try(centres: Floats, best_so_far: Floats) -> Ints:
    """Return the indices of some patches near the best station so far, and of some all over.

    `centres` has a row with a unit vector for each patch. `best_so_far` has one such row, or none.
    """
    nearness = (centres @ best_so_far.sum(axis=0)).round(12)
    nearest = np.argsort(-nearness, kind="stable")[:_PAIRS_TO_TRY]
    return np.union1d(nearest, np.linspace(0, len(centres) - 1, _PAIRS_TO_TRY).astype(int))


def _inherited(is_promising: Bools, old_patch_of_arc: Ints, new_patch_of_arc: Ints) -> Bools:
    """Return the stages that are promising for new patches: those of any old patch of their arcs.

    `is_promising` has a row for each old patch and a column for each stage. The result has a row
    for each new patch. The other two arguments give the index of each arc's patch.
    """
    new, old = np.divmod(
        np.unique(new_patch_of_arc * len(is_promising) + old_patch_of_arc), len(is_promising)
    )
    inherited = np.zeros((new.max() + 1, is_promising.shape[1]), bool)
    np.logical_or.at(inherited, new, is_promising[old])
    return inherited
