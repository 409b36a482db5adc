"""The worst earth station on the border of a footprint, found by branch and bound.

Only the part of the footprint that sees the GSO satellite counts. Its border is cut into short
arcs, and the active arc of the orbit is cut into short stages. Each pair of a border arc and a
stage is one box of the search. So a part of the border that comes into view only briefly is found,
even while other parts of the footprint stay in view.

A country has up to 100 000 border arcs. They are first grouped into patches, and a patch whose
lower bound is worse than the best station so far is pruned. This is repeated with smaller patches.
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
from orbstat_xl.itu.s1713.heo import Heo
from orbstat_xl.itu.s1713.search.along_arc import settings_for
from orbstat_xl.itu.s1713.search.objectives import Objective
from orbstat_xl.itu.s1713.view import (
    StationView,
    ViewBounds,
    gso_vector_km,
    heo_coverage_rad,
    view_from,
)

_POINTS = 5
"""Samples along each side of a box. The bounds need three, and five take half as many rounds."""
_POLISHING_BOXES = 100
"""Many short arcs score almost the same, and polishing this many finds the worst of them."""
_MAX_ARC_RAD = np.radians(4.0)
"""A border is cut into arcs no longer than this, so that five samples follow the view along one."""
_PATCH_SIZES_RAD = np.radians([4.0, 1.0, 0.25, 0.06, 0.015])
"""The patches of each pruning. Each size is a quarter of the last, down to about 2 km."""
_FEW_ARCS = 100
"""Pruning ends with this many arcs, since searching them costs less than another pruning."""
_MAX_STAGES_TO_SPLIT = 100
"""Shorter stages prune more arcs, but each costs time. With more than this, they are left whole."""
_SAMPLES_PER_BLOCK = 20_000
"""Pairs of a patch and an instant that are evaluated at once, which limits the memory."""
_MIN_RANGE_KM = 1e-3
"""Keeps a bound finite when a patch is wider than the range to the HEO satellite."""


class WorstStations(NamedTuple):
    """The solution of each of several problems. The score is infinite if there is none."""

    score: Floats
    theta_rad: Floats
    """The HEO satellite's angle from the apogee."""
    station: Floats
    """A unit vector in axes that rotate with the Earth."""

    def store(self, indices: Ints, solutions: "WorstStations") -> None:
        """Overwrite the solutions of the problems at these indices."""
        self.score[indices] = solutions.score
        self.theta_rad[indices] = solutions.theta_rad
        self.station[indices] = solutions.station

    def updated_with(self, other: "WorstStations") -> "WorstStations":
        """Return, for each problem, the other search's solution if it has one, or else this one."""
        has_solution = np.isfinite(other.score)
        return WorstStations(
            np.where(has_solution, other.score, self.score),
            np.where(has_solution, other.theta_rad, self.theta_rad),
            np.where(has_solution[:, None], other.station, self.station),
        )


class BorderPatches(NamedTuple):
    """Groups of nearby arcs. Each group lies in a circle around the middle of one of its arcs."""

    centres: Floats
    radii_rad: Floats
    centre_arc: Ints
    """For each patch, the arc whose middle is its centre."""
    patch_of_arc: Ints
    """For each arc, the patch that holds it."""


def search_border(
    objective: Objective,
    heo: Heo,
    arc_rad: Floats,
    gso_lon_deg: Floats,
    coverage_rad: float,
    footprint: Area,
) -> WorstStations:
    """Return the station with the minimum score on a footprint's border, for each GSO satellite.

    The border is cut into short arcs, and the active arc into short stages. Each pair of an arc and
    a stage is a rectangle of two coordinates, which is searched by branch and bound.

    Parameters
    ----------
    objective
        What to minimise. It may have an antenna for each GSO satellite.
    heo
        One orbit.
    arc_rad
        The angle from the apogee at both ends of the active arc. It may have a column for each
        GSO satellite.
    gso_lon_deg
        Longitudes of the GSO satellites, in one dimension.
    coverage_rad
        Radius of a GSO satellite's coverage, as an angle at the Earth's centre.
    footprint
        Where the stations may be.

    Returns
    -------
    WorstStations
        For each GSO satellite: the minimum score, the HEO satellite's angle from the apogee, and
        the station's unit vector. The score is infinite if no station sees both satellites.
    """
    count, gso_km = len(gso_lon_deg), gso_vector_km(gso_lon_deg)
    stage_edges_rad = heo.stages_rad(arc_rad, steps=_POINTS - 1)
    # Give it a row for each edge, and a column for each GSO satellite.
    stage_edges_rad = stage_edges_rad.reshape(len(stage_edges_rad), -1) + np.zeros(count)

    # A problem is the search for one GSO satellite.
    # Each row of the search is one arc of the border, during one stage of the active arc.
    arcs_by_problem, stages_by_problem = [], []
    for problem in range(count):
        arcs, stages_rad = _promising_arcs_and_stages(
            visible_border(footprint, gso_lon_deg[problem], coverage_rad),
            stage_edges_rad[:, problem],
            objective.take(np.array(problem)),
            heo,
            gso_km[problem],
        )
        arcs_by_problem.append(arcs)
        stages_by_problem.append(stages_rad)
    all_arcs = Arcs(*map(np.concatenate, zip(*arcs_by_problem, strict=True)))
    problem_of_row = np.repeat(np.arange(count), [len(arcs.half_rad) for arcs in arcs_by_problem])
    no_cutoffs = np.full(count, np.inf)
    if not problem_of_row.size:
        return WorstStations(np.full(count, np.inf), np.zeros(count), np.zeros((count, 3)))

    def station_and_view(
        rows: Ints, theta_rad: Floats, along: Floats
    ) -> tuple[Floats, StationView]:
        """`along` runs from 0 to 1 over the part of a border arc that sees the HEO satellite."""
        arcs, heo_km = all_arcs.take(rows), heo.vector_km(theta_rad)
        horizon_rad = heo_coverage_rad(sphere.length(heo_km))
        start_rad, end_rad, _ = arcs.within_cap(sphere.unit(heo_km), horizon_rad)
        station = arcs.point(start_rad + (end_rad - start_rad) * along)
        return station, view_from(station, heo_km, gso_km[problem_of_row[rows]])

    def evaluate(rows: Ints, theta_rad: Floats, along: Floats) -> tuple[Floats, Floats]:
        _, view = station_and_view(rows, theta_rad, along)
        row_objective = objective.take(problem_of_row[rows])
        return row_objective.score(view), row_objective.lower_bound(view.bounds(dimensions=2))

    edges = [np.hstack(stages_by_problem), np.array([0.0, 1.0])]
    settings = settings_for(objective, _POINTS, _POLISHING_BOXES)
    minimum = boxes.minimize(evaluate, edges, problem_of_row, no_cutoffs, settings)
    station, _ = station_and_view(minimum.row, *minimum.coordinates)
    return WorstStations(minimum.score, minimum.coordinates[0], station)


@functools.lru_cache(maxsize=1)  # A column of instants asks for the same border many times.
def visible_border(footprint: Area, gso_lon_deg: float, coverage_rad: float) -> Arcs:
    """Return, in short arcs, the border of the part of a footprint that sees a GSO satellite.

    `coverage_rad` is the radius of that satellite's coverage, as an angle at the Earth's centre.
    """
    sub_satellite_point = sphere.from_lat_lon(0.0, gso_lon_deg)
    return border_within_cap(footprint, sub_satellite_point, coverage_rad).split(_MAX_ARC_RAD)


def group_into_patches(arcs: Arcs, patch_rad: float) -> BorderPatches:
    """Group the arcs whose middles lie in the same cube, of side `patch_rad` Earth radii."""
    middles = arcs.point(0.0)
    # A cube's three indices are the digits of one number. The base exceeds the cubes across.
    base = np.ceil(4 / patch_rad)
    cube_numbers = np.floor(middles / patch_rad) @ base ** np.arange(3)
    _, centre_arc, patch_of_arc = np.unique(cube_numbers, return_index=True, return_inverse=True)

    centres, radii_rad = middles[centre_arc], np.zeros(len(centre_arc))
    farthest_rad = sphere.angle_between_rad(middles, centres[patch_of_arc]) + arcs.half_rad
    np.maximum.at(radii_rad, patch_of_arc, farthest_rad)
    return BorderPatches(centres, radii_rad, centre_arc, patch_of_arc)


def widen_to_patch(
    at_centre: ViewBounds, radius_rad: Floats, max_satellite_distance_km: Values = np.inf
) -> ViewBounds:
    """Return bounds on the view that hold for every station of a circular patch.

    Parameters
    ----------
    at_centre
        Bounds on the view from the station at the patch's centre.
    radius_rad
        Radius of the patch, as an angle at the Earth's centre.
    max_satellite_distance_km
        An upper bound of the distance between the two satellites, if one is known.
    """
    radius_km = EARTH_RADIUS_KM * radius_rad
    min_heo_range_km = np.maximum(at_centre.min_range_km - radius_km, _MIN_RANGE_KM)
    min_gso_range_km = GSO_RADIUS_KM - EARTH_RADIUS_KM
    distance_km = np.minimum(max_satellite_distance_km, min_heo_range_km + min_gso_range_km)
    # For each km that the station moves, the separation angle in radians changes by at most the
    # distance between the satellites, divided by the product of their ranges.
    change_deg = np.degrees(radius_km * distance_km / (min_heo_range_km * min_gso_range_km))
    return ViewBounds(
        at_centre.min_angle_deg - change_deg,
        at_centre.max_angle_deg + change_deg,
        at_centre.min_range_km - radius_km,
        at_centre.min_violation - radius_rad,
    )


def _promising_arcs_and_stages(
    arcs: Arcs, stage_edges_rad: Floats, objective: Objective, heo: Heo, gso_km: Floats
) -> tuple[Arcs, Floats]:
    """Return the pairs of a border arc and a stage of the orbit that may hold the worst case.

    Parameters
    ----------
    arcs
        The border of the footprint.
    stage_edges_rad
        The angles from the apogee that cut the active arc into stages.
    objective, heo, gso_km
        What to minimise, the orbit, and the position of the one GSO satellite.

    Returns
    -------
    tuple
        The arc of each pair, and a column with the start and the end of each pair's stage.
    """
    stages_rad = np.array([stage_edges_rad[:-1], stage_edges_rad[1:]])
    is_promising: Bools = np.ones((len(arcs.half_rad), stages_rad.shape[1]), bool)
    for patch_rad in _PATCH_SIZES_RAD:
        if len(arcs.half_rad) <= _FEW_ARCS:
            break
        patches = group_into_patches(arcs, patch_rad)
        samples_rad = np.linspace(stages_rad[0], stages_rad[1], _POINTS)
        by_step = _promising_patches(patches, objective, heo.vector_km(samples_rad), gso_km)

        are_instants = np.ptp(stages_rad) == 0
        if by_step.any(axis=0).sum() <= _MAX_STAGES_TO_SPLIT and not are_instants:
            # Each step between two samples becomes a stage of its own.
            stages_rad = np.array([samples_rad[:-1], samples_rad[1:]]).reshape(2, -1)
            by_stage = by_step.reshape(len(by_step), -1)
        else:
            by_stage = np.asarray(by_step.any(axis=1))

        keep_stage = by_stage.any(axis=0)
        keep_arc = np.take(by_stage.any(axis=1), patches.patch_of_arc)
        arcs, stages_rad = arcs.take(keep_arc), stages_rad[:, keep_stage]
        is_promising = by_stage[:, keep_stage][patches.patch_of_arc[keep_arc]]
    arc_index, stage_index = np.nonzero(is_promising)
    return arcs.take(arc_index), stages_rad[:, stage_index]


def _promising_patches(
    patches: BorderPatches, objective: Objective, heo_km: Floats, gso_km: Floats
) -> Bools:
    """Return whether each patch may hold the worst case, in each step of each stage of the orbit.

    `heo_km` holds the HEO satellite's positions, with the axes (sample, stage, xyz). A step lies
    between two samples. The result has the axes (patch, step, stage).
    """
    count = len(patches.centres)
    block_count = 1 + count * heo_km[..., 0].size // _SAMPLES_PER_BLOCK
    best_score, bounds_by_block = np.inf, []
    for block in np.array_split(np.arange(count), block_count):
        view = view_from(patches.centres[block, None, None], heo_km, gso_km)
        best_score = objective.score(view).min(initial=best_score)
        in_patch = widen_to_patch(view.bounds(dimensions=1), patches.radii_rad[block, None, None])
        bounds_by_block.append(objective.lower_bound(in_patch))
    bounds = np.concatenate(bounds_by_block)
    return np.isfinite(bounds) & (bounds <= best_score + objective.tolerance)
