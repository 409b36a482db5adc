"""The minimum path loss in the global beams of many GSO satellites, by branch and bound.

A long list of networks spends nearly all its time here. The method has three steps:

1. The active arc is cut into short stages. A few stations are sampled along each, and a stage is
   dropped if even its minimum range and its maximum gain together cannot beat the best sample.
2. In the stages that come near an antenna's axis, the stations with the minimum separation are
   searched. Samples hit a narrow main lobe only by luck, and its score prunes most of step 3.
3. The stages that are left are searched over θ, the HEO satellite's angle from the apogee, and over
   the circles of `stations.min_loss_candidates`.

Near the main lobe, the loss has a narrow valley across the two coordinates of step 3, and the
estimated bounds are loose there. Two facts that depend only on θ tighten them: no station has less
than the minimum separation, and no station in the main lobe is much nearer to the HEO satellite
than the one that is in line with both satellites.
"""

from typing import NamedTuple

import numpy as np

from orbstat_xl.geometry import sphere
from orbstat_xl.geometry.arrays import Floats, Ints, Values
from orbstat_xl.geometry.optimize import boxes
from orbstat_xl.geometry.optimize.boxes import estimate_lower_bounds
from orbstat_xl.geometry.orbits.orbit import GSO_RADIUS_KM
from orbstat_xl.itu.antennas import Pattern
from orbstat_xl.itu.basics import EARTH_RADIUS_KM
from orbstat_xl.itu.s1713.heo import Heo
from orbstat_xl.itu.s1713.search import along_arc, stations
from orbstat_xl.itu.s1713.search.objectives import LossObjective, index_of_min_score
from orbstat_xl.itu.s1713.search.stations import circle_around_heo_rad
from orbstat_xl.itu.s1713.view import StationView, ViewBounds, heo_coverage_rad

_STEEP_GAIN_DEG = 20.0
"""Within this off-axis angle, an antenna's gain changes quickly. Only there does a search for the
path loss use the minimum separation, as a first solution and as a bound: elsewhere it costs more
time than it saves."""

_NEAR_AXIS_POINTS = 17
"""Samples in each box of step 2. More would need fewer rounds, but most boxes end in the first."""

_SAMPLED_CIRCLES = np.array([0.0, 0.5, 1.0])
"""The circles that step 1 samples. More of them would cost more time than their scores save."""

_SAMPLES_PER_BLOCK = 3000
"""Positions that step 1 handles at once. Their six stations then stay in the processor's cache."""

_MAIN_LOBE_DB = 0.0025 * np.degrees(1.0) ** 2
"""A main lobe falls by this many dB, times (φ·D/λ)² with the off-axis angle φ in radians."""

_DB_PER_NEPER = 20 / np.log(10)  # a range that grows by a small fraction x loses x times this


class MinimumLoss(NamedTuple):
    """The solution of each problem. The score is infinite if no station sees both satellites."""

    score: Floats
    beam: Ints
    """The index of the beam that has this score."""
    theta_rad: Floats
    station: Floats
    """A unit vector in axes that rotate with the Earth."""


def minimize_loss(
    objective: LossObjective, heo: Heo, arc_rad: Floats, gso_lon_deg: Floats, coverage_rad: float
) -> MinimumLoss:
    """Return the minimum path loss of each problem, over the active arc and some global beams.

    Parameters
    ----------
    objective
        The path loss. It may have an antenna for each problem.
    heo
        One orbit.
    arc_rad
        The angle from the apogee at both ends of the active arc.
    gso_lon_deg
        Longitudes of the GSO satellites, with a row for each problem and a column for each of its
        beams. A problem has several beams if they stand for the apogees of a ground track.
    coverage_rad
        Radius of a GSO satellite's coverage, as an angle at the Earth's centre.
    """
    count = len(gso_lon_deg)
    best = MinimumLoss(
        np.full(count, np.inf), np.zeros(count, int), np.zeros(count), np.zeros((count, 3))
    )
    stages = _promising_stages(objective, heo, arc_rad, gso_lon_deg, coverage_rad)
    for is_near_axis in True, False:
        is_wanted = stages.min_loss_db < best.score[stages.problem]
        if is_near_axis:
            is_wanted &= stages.min_angle_deg < _STEEP_GAIN_DEG
        if is_wanted.any():
            wanted = _Stages._make(field[..., is_wanted] for field in stages)
            lon_deg = gso_lon_deg[wanted.problem, wanted.beam]
            _StageSearch(objective, heo, wanted, lon_deg, coverage_rad).improve(best, is_near_axis)
    return best


class _Stages(NamedTuple):
    """Stages of the active arc, each against one beam of one problem. They lie on the last axis."""

    problem: Ints
    beam: Ints
    ends_rad: Floats
    """The angle from the apogee at the start (row 0) and at the end (row 1) of the stage."""
    min_angle_deg: Floats
    min_loss_db: Floats


def _promising_stages(
    objective: LossObjective, heo: Heo, arc_rad: Floats, gso_lon_deg: Floats, coverage_rad: float
) -> _Stages:
    """Return the stages that may hold a problem's minimum. `minimize_loss` has the arguments."""
    points = along_arc.ARC_AND_CIRCLE.points
    edges_rad = heo.stages_rad(arc_rad, points - 1)
    theta_rad = np.linspace(edges_rad[:-1], edges_rad[1:], points).T[..., None]
    radius_km = np.asarray(heo.radius_km(theta_rad))
    problem_of_beam = np.arange(len(gso_lon_deg)).repeat(gso_lon_deg.shape[1])

    def sample(beams: Ints) -> tuple[Floats, Floats, Floats]:
        """Return each stage's best score, and its lower bounds of the angle and of the loss.

        The results have the axes (stage, beam). Before that, the axes are (stage, sample, beam).
        """
        antennas = objective.take(problem_of_beam[beams])
        gamma_rad = np.asarray(heo.gamma_rad(theta_rad, gso_lon_deg.ravel()[beams]))
        view = stations.min_angle_candidates(radius_km, gamma_rad, coverage_rad).view(coverage_rad)
        min_deg = np.minimum(along_arc.min_separation_bound_deg(view).min(axis=-2), 180.0)
        # The smallest circle has the minimum range.
        nearest = _view_on_circles(radius_km, gamma_rad, coverage_rad, np.zeros(1))
        max_deg = _max_separation_deg(radius_km, gamma_rad, nearest.range_km)
        quantities = np.array([-max_deg, nearest.range_km, nearest.violation])
        negated_max_deg, *others = estimate_lower_bounds(quantities, 1).min(axis=-2)
        bounds = ViewBounds(min_deg, -negated_max_deg, *others)

        ends = np.s_[..., :: points - 1, :]
        outward = _SAMPLED_CIRCLES[:, None, None, None]
        circles = _view_on_circles(radius_km[ends], gamma_rad[ends], coverage_rad, outward)
        near_axis = StationView._make(field[ends] for field in view)
        scores = np.minimum(
            antennas.score(circles).min(axis=(0, 1, -2)),
            antennas.score(near_axis).min(axis=(0, -2)),
        )
        return scores, min_deg, antennas.lower_bound(bounds)

    block_count = 1 + gso_lon_deg.size * theta_rad.size // _SAMPLES_PER_BLOCK
    blocks = np.array_split(np.arange(gso_lon_deg.size), min(block_count, gso_lon_deg.size))
    scores, min_deg, min_db = np.concatenate([sample(beams) for beams in blocks], axis=-1).reshape(
        3, -1, *gso_lon_deg.shape
    )
    worth_db = scores.min(axis=(0, 2))[:, None] + objective.tolerance
    problem, beam, stage = np.nonzero(np.moveaxis(min_db < worth_db, 0, -1))
    index = stage, problem, beam
    return _Stages(problem, beam, edges_rad[[stage, stage + 1]], min_deg[index], min_db[index])


class _StageSearch(NamedTuple):
    """Steps 2 and 3 of the search. Each of the stages is one row of the branch and bound."""

    objective: LossObjective
    heo: Heo
    stages: _Stages
    gso_lon_deg: Floats
    """The longitude of each stage's GSO satellite."""
    coverage_rad: float

    def improve(self, best: MinimumLoss, is_near_axis: bool) -> None:
        """Carry out step 2 if `is_near_axis`, or else step 3, and update `best` in place."""
        sampling = (
            along_arc.Sampling(_NEAR_AXIS_POINTS) if is_near_axis else along_arc.ARC_AND_CIRCLE
        )
        found = boxes.minimize(
            self._evaluate_near_axis if is_near_axis else self._evaluate_circles,
            [self.stages.ends_rad, *sampling.other_edges],
            self.stages.problem,
            best.score,
            along_arc.settings_for(self.objective, sampling.points),
        )
        improved = np.flatnonzero(np.isfinite(found.score))
        rows, (theta_rad, *outward) = found.row[improved], found.coordinates[:, improved]
        family = stations.min_angle_candidates if is_near_axis else stations.min_loss_candidates
        candidates = family(*self._geometry(rows, theta_rad), self.coverage_rad, *outward)
        view = candidates.view(self.coverage_rad)
        worst = candidates.select(index_of_min_score(self.objective.take(improved), view))
        best.score[improved], best.beam[improved] = found.score[improved], self.stages.beam[rows]
        best.theta_rad[improved] = theta_rad
        heo_km = self.heo.vector_km(theta_rad)
        best.station[improved] = worst.to_earth_frame(heo_km, self.gso_lon_deg[rows])

    def _geometry(self, rows: Ints, theta_rad: Floats) -> tuple[Floats, Floats]:
        """Return the HEO satellite's radius in km, and its central angle from the GSO satellite.

        `theta_rad` is the HEO satellite's angle from the apogee, at the Earth's centre.
        """
        gamma_rad = self.heo.gamma_rad(theta_rad, self.gso_lon_deg[rows])
        return np.asarray(self.heo.radius_km(theta_rad)), np.asarray(gamma_rad)

    def _evaluate_near_axis(self, rows: Ints, theta_rad: Floats) -> tuple[Floats, Floats]:
        """Return the loss of the candidates for the minimum angle, and its lower bounds.

        `theta_rad` is the HEO satellite's angle from the apogee, at the Earth's centre.
        """
        candidates = stations.min_angle_candidates(
            *self._geometry(rows, theta_rad), self.coverage_rad
        )
        view = candidates.view(self.coverage_rad)
        objective = self.objective.take(self.stages.problem[rows])
        return along_arc.evaluate_candidates(objective, view)

    def _evaluate_circles(
        self, rows: Ints, theta_rad: Floats, outward: Floats
    ) -> tuple[Floats, Floats]:
        """Return the minimum loss on each sampled circle, and its lower bounds between samples.

        The arrays have the axes (angle from the apogee, circle, box).
        """
        radius_km, gamma_rad = self._geometry(rows, theta_rad)
        objective = self.objective.take(self.stages.problem[rows])
        view = _view_on_circles(radius_km, gamma_rad, self.coverage_rad, outward)
        # The stations of a circle have every angle between those of its two candidates.
        extremes = [np.minimum(*view.angle_deg), -np.maximum(*view.angle_deg), view.range_km]
        min_deg, negated_max_deg, min_range_km = estimate_lower_bounds(np.array(extremes), 2)
        _tighten_angle_bounds(min_deg, radius_km, gamma_rad, self.coverage_rad)
        min_violation = estimate_lower_bounds(view.violation[:, 0], 1)[:, None]
        bounds = ViewBounds(min_deg, -negated_max_deg, min_range_km, min_violation)
        min_loss_db = objective.lower_bound(bounds)

        pattern = objective.pattern
        parabola_end_deg = np.minimum(pattern.parabola_end_deg, pattern.lobes[0].start_deg)
        if (min_deg < parabola_end_deg).any():
            in_lobe_db = _min_main_lobe_loss_db(pattern, radius_km[:, 0], gamma_rad[:, 0])
            in_lobe_db = estimate_lower_bounds(in_lobe_db, 1)[:, None]
            beyond = bounds._replace(min_angle_deg=parabola_end_deg, max_angle_deg=np.array(180.0))
            either_db = np.minimum(in_lobe_db, objective.lower_bound(beyond))
            min_loss_db = np.maximum(min_loss_db, either_db)
        return objective.score(view).min(axis=0), min_loss_db


def _tighten_angle_bounds(
    min_angle_deg: Floats, radius_km: Floats, gamma_rad: Floats, coverage_rad: Values
) -> None:
    """Raise estimated lower bounds of the angle, in place, to the minimum over all stations.

    Only boxes near the antenna's axis are changed, since elsewhere the gain hardly varies.

    Parameters
    ----------
    min_angle_deg
        The bounds. The axes are the angle from the apogee, the circle, and the box.
    radius_km, gamma_rad
        The HEO satellite's distance from the Earth's centre, and its angle there from the GSO
        satellite, at the samples. The axes are the angle from the apogee, one circle, and the box.
    coverage_rad
        Radius of the GSO satellite's coverage, as an angle at the Earth's centre.
    """
    near_axis = np.flatnonzero((min_angle_deg < _STEEP_GAIN_DEG).any(axis=(0, 1)))
    if not near_axis.size:
        return
    radius_km, gamma_rad = radius_km[:, 0, near_axis], gamma_rad[:, 0, near_axis]
    view = stations.min_angle_candidates(radius_km, gamma_rad, coverage_rad).view(coverage_rad)
    floor_deg = np.minimum(along_arc.min_separation_bound_deg(view), 180.0)
    min_angle_deg[..., near_axis] = np.maximum(min_angle_deg[..., near_axis], floor_deg[:, None])


def _max_separation_deg(radius_km: Floats, gamma_rad: Floats, min_range_km: Floats) -> Floats:
    """Return an upper bound of the separation angle φ, at all stations that see both satellites.

    With the ranges d and ρ to the satellites, and the distance s between them, the law of cosines
    gives sin²(φ/2) ≤ s²/(4·d·ρ).

    Parameters
    ----------
    radius_km
        Distance of the HEO satellite from the Earth's centre.
    gamma_rad
        Angle between the two satellites, at the Earth's centre.
    min_range_km
        The minimum range d from a station to the HEO satellite.
    """
    between_km2 = _third_side_km2(GSO_RADIUS_KM, radius_km, np.cos(gamma_rad))
    sin_squared = between_km2 / (4 * min_range_km * (GSO_RADIUS_KM - EARTH_RADIUS_KM))
    return np.degrees(sphere.arccos(1 - 2 * sin_squared))


def _min_main_lobe_loss_db(pattern: Pattern, radius_km: Floats, gamma_rad: Floats) -> Floats:
    """Return a lower bound of the loss 20·log d − G(φ), for all stations in the main lobe.

    The line through both satellites meets the Earth at the range d₀ from the HEO satellite, and at
    the angle i from the vertical. A station with the range d and the off-axis angle φ is at most
    d·ρ·φ/s from that line, where ρ is its range to the GSO satellite and s is the distance between
    the satellites. The Earth lies behind its tangent plane, so d ≥ d₀/(1 + kφ), with k = ρ·tan i/s.
    The main lobe falls as φ², so the sum of both losses is a parabola, whose minimum is returned.

    Parameters
    ----------
    pattern
        The antenna of the stations.
    radius_km
        Distance of the HEO satellite from the Earth's centre.
    gamma_rad
        Angle between the two satellites, at the Earth's centre.
    """
    between_km = np.sqrt(
        np.maximum(_third_side_km2(GSO_RADIUS_KM, radius_km, np.cos(gamma_rad)), 1)
    )
    # The line passes `miss_km` from the Earth's centre, at `along_km` from the HEO satellite.
    miss_km = GSO_RADIUS_KM * radius_km * np.sin(gamma_rad) / between_km
    along_km = np.sqrt(np.maximum(radius_km**2 - miss_km**2, 0))
    # If the line misses the Earth, the smallest half chord makes the bound too low to matter.
    half_chord_km = np.sqrt(np.maximum(EARTH_RADIUS_KM**2 - miss_km**2, 1e-6))
    in_line_km = np.maximum(along_km - half_chord_km, 1e-3)
    slope_db = _DB_PER_NEPER * GSO_RADIUS_KM / between_km * miss_km / half_chord_km
    saving_db = slope_db**2 / (4 * _MAIN_LOBE_DB * pattern.size**2)
    return np.asarray(20 * np.log10(in_line_km) - pattern.peak_dbi - saving_db)


def _view_on_circles(
    radius_km: Floats, gamma_rad: Floats, coverage_rad: Values, outward: Floats
) -> StationView:
    """Return the view from each circle's nearest and farthest station from the GSO satellite.

    The arguments are those of `stations.min_loss_candidates`. Only the angle has a first axis for
    the two stations, since they have the same range. The violation does not depend on the circle:
    it is the gap between the two satellites' coverages, in radians.
    """
    from_heo_rad = circle_around_heo_rad(radius_km, gamma_rad, coverage_rad, outward)
    cos_from_heo = np.cos(from_heo_rad)
    # The stations are at γ − and γ + the circle's radius from the GSO satellite, or on its rim.
    cosines = np.cos(gamma_rad) * cos_from_heo
    sines = np.sin(gamma_rad) * np.sin(from_heo_rad)
    cos_from_gso = np.maximum([cosines + sines, cosines - sines], np.cos(coverage_rad))

    to_heo_km = np.sqrt(_third_side_km2(radius_km, EARTH_RADIUS_KM, cos_from_heo))
    to_gso_km = np.sqrt(_third_side_km2(GSO_RADIUS_KM, EARTH_RADIUS_KM, cos_from_gso))
    between_km2 = _third_side_km2(GSO_RADIUS_KM, radius_km, np.cos(gamma_rad))
    cos_angle = (to_heo_km**2 - between_km2 + to_gso_km**2) / (2 * to_heo_km * to_gso_km)
    gap_rad = gamma_rad - coverage_rad - heo_coverage_rad(radius_km)
    return StationView(np.degrees(sphere.arccos(cos_angle)), to_heo_km, gap_rad)


def _third_side_km2(first_km: Values, second_km: Values, cosine: Floats) -> Floats:
    """Return the square of a triangle's side, from the other two and the cosine between them."""
    return np.asarray(first_km**2 + second_km**2 - 2 * first_km * second_km * cosine)
