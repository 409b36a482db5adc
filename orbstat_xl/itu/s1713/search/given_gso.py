"""The worst case along an active arc, in the beam of each of some given GSO satellites.

The method is branch and bound along the arc (`along_arc`), with one problem for each satellite:

1. The global beam is searched: every station that sees both satellites.
2. If there is a footprint, and the worst station lies outside it, the footprint is searched. Its
   worst station lies on its border (`border`), or else is a candidate of the global beam.

For the path loss, the stations with the minimum separation are searched first, along the arc alone.
Samples hit a narrow main lobe only by luck, and a score from it prunes most of the full search.
"""

from typing import NamedTuple

import numpy as np

from orbstat_xl.geometry.areas import proximity
from orbstat_xl.geometry.areas.area import Area
from orbstat_xl.geometry.arrays import Floats, Ints, Values
from orbstat_xl.geometry.parallel import map_in_threads
from orbstat_xl.itu.s1713.heo import Heo
from orbstat_xl.itu.s1713.search import along_arc, border, stations
from orbstat_xl.itu.s1713.search.border import WorstStations
from orbstat_xl.itu.s1713.search.objectives import AngleObjective, Objective
from orbstat_xl.itu.s1713.search.stations import CandidateStations
from orbstat_xl.itu.s1713.separation import Separation, separation_at
from orbstat_xl.itu.s1713.view import StationView, gso_coverage_rad

_GLOBAL_BEAMS_PER_BATCH = 64
"""Global beams that one thread searches together. Larger batches share the cores less evenly."""

_FOOTPRINTS_PER_BATCH = 10
"""Footprints that are searched together. Each brings all the arcs of its border into memory."""


def worst_case_for_given_gso(
    objective: Objective,
    heo: Heo,
    arc_rad: Floats,
    gso_lon_deg: Values,
    footprint: Area | None,
    min_elevation_deg: float,
) -> Separation:
    """Return the geometry with the minimum score, in the beam of each GSO satellite.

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
        Longitudes of the GSO satellites.
    footprint
        Where the stations may be, or None for a global beam.
    min_elevation_deg
        Minimum elevation of the GSO satellite at a station.

    Returns
    -------
    Separation
        Each value has the shape of `gso_lon_deg`. It is NaN if no station sees both satellites.
    """
    coverage_rad = float(gso_coverage_rad(np.radians(min_elevation_deg)))
    all_beams = _BeamProblems(objective, heo, arc_rad, np.ravel(gso_lon_deg), coverage_rad)
    beams, original_to_distinct = all_beams.without_duplicates()

    count = len(beams.gso_lon_deg)
    worst = WorstStations(np.empty(count), np.empty(count), np.empty((count, 3)))
    batches = _batches(np.arange(count), _GLOBAL_BEAMS_PER_BATCH)
    solutions = map_in_threads(lambda batch: beams.take(batch).search_global_beam(), batches)
    for batch, solution in zip(batches, solutions, strict=True):
        worst.store(batch, solution)
    if footprint is not None:
        is_outside = np.isfinite(worst.score) & ~footprint.contains(worst.station)
        for batch in _batches(np.flatnonzero(is_outside), _FOOTPRINTS_PER_BATCH):
            worst.store(batch, beams.take(batch).search_footprint(footprint))

    index = original_to_distinct.reshape(np.shape(gso_lon_deg))
    separation = separation_at(heo, worst.theta_rad[index], gso_lon_deg, worst.station[index])
    is_in_view = np.isfinite(worst.score[index])
    if is_in_view.all():
        return separation
    return Separation(*(np.where(is_in_view, value, np.nan) for value in separation))


def _batches(indices: Ints, size: int) -> list[Ints]:
    """Return the indices in consecutive groups of at most `size`."""
    return [indices[start : start + size] for start in range(0, len(indices), size)]


class _BeamProblems(NamedTuple):
    """A batch of minimisation problems, with one problem for each GSO satellite."""

    objective: Objective
    heo: Heo
    arc_rad: Floats
    gso_lon_deg: Floats
    coverage_rad: float

    def take(self, which: Ints) -> "_BeamProblems":
        """Return the problems at these indices."""
        return self._replace(
            objective=self.objective.take(which),
            arc_rad=self.arc_rad if self.arc_rad.ndim == 1 else self.arc_rad[:, which],
            gso_lon_deg=self.gso_lon_deg[which],
        )

    def without_duplicates(self) -> tuple["_BeamProblems", Ints]:
        """Return the distinct problems, and for each original problem its index among them.

        In a real list, many networks share a longitude and a size of antenna.
        """
        if len(self.gso_lon_deg) == 1:
            return self, np.zeros(1, int)
        antenna_size = np.ravel(self.objective.antenna_size)
        keys = np.broadcast_arrays(self.gso_lon_deg, self.arc_rad[0], antenna_size)
        _, distinct, inverse = np.unique(keys, axis=1, return_index=True, return_inverse=True)
        return self.take(distinct), inverse

    def search_global_beam(self) -> WorstStations:
        """Return each problem's worst station, of all those that see both satellites."""
        no_cutoffs = np.full(len(self.gso_lon_deg), np.inf)
        sampling = along_arc.sampling_for(self.objective)
        if isinstance(self.objective, AngleObjective):
            return self._minimize(self._candidates, sampling, no_cutoffs)
        first = self._minimize(self._near_axis_candidates, along_arc.ARC_ONLY, no_cutoffs)
        return first.updated_with(self._minimize(self._candidates, sampling, first.score))

    def search_footprint(self, footprint: Area) -> WorstStations:
        """Return each problem's worst station in a footprint, on its border or inside it."""

        def candidates_inside(
            problems: Ints, theta_rad: Floats, *outward: Floats
        ) -> tuple[CandidateStations, StationView]:
            candidates, view = self._candidates(problems, theta_rad, *outward)
            heo_km = self.heo.vector_km(theta_rad)
            points = candidates.to_earth_frame(heo_km, self.gso_lon_deg[problems])
            violation = np.maximum(view.violation, proximity.distance_rad(points, footprint))
            return candidates, view._replace(violation=violation)

        on_border = border.search_border(
            self.objective, self.heo, self.arc_rad, self.gso_lon_deg, self.coverage_rad, footprint
        )
        sampling = along_arc.sampling_for(self.objective)
        return on_border.updated_with(self._minimize(candidates_inside, sampling, on_border.score))

    def _candidates(
        self, problems: Ints, theta_rad: Floats, *outward: Floats
    ) -> tuple[CandidateStations, StationView]:
        """Return the candidates for the worst station of a global beam, and their view."""
        radius_km = self.heo.radius_km(theta_rad)
        gamma_rad = self.heo.gamma_rad(theta_rad, self.gso_lon_deg[problems])
        family = stations.min_loss_candidates if outward else stations.min_angle_candidates
        candidates = family(radius_km, gamma_rad, self.coverage_rad, *outward)
        return candidates, candidates.view(self.coverage_rad)

    def _near_axis_candidates(
        self, problems: Ints, theta_rad: Floats
    ) -> tuple[CandidateStations, StationView]:
        """Return the candidates for the minimum angle. Those far off the axis are infeasible."""
        candidates, view = self._candidates(problems, theta_rad)
        excess_rad = np.radians(view.angle_deg - along_arc.STEEP_GAIN_DEG)
        return candidates, view._replace(violation=np.maximum(view.violation, excess_rad))

    def _minimize(
        self,
        find_candidates: along_arc.FindCandidates,
        sampling: along_arc.Sampling,
        cutoffs: Floats,
    ) -> WorstStations:
        """Return each problem's worst candidate along the arc, if its score is below the cutoff."""
        edges = sampling.edges(self.heo, self.arc_rad)
        settings = along_arc.settings_for(self.objective, sampling.points)
        score, theta_rad, candidate = along_arc.minimize_along_arc(
            self.objective, edges, find_candidates, cutoffs, settings, self.coverage_rad
        )
        station = candidate.to_earth_frame(self.heo.vector_km(theta_rad), self.gso_lon_deg)
        return WorstStations(score, theta_rad, station)
