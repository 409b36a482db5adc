"""The worst case along an active arc, in the beam of each of some given GSO satellites.

The method is branch and bound along the arc (`along_arc`), with one problem for each satellite:

1. The global beam is searched: every station that sees both satellites. For the path loss,
   `global_loss` does that.
2. If there is a footprint, and the worst station lies outside it, the footprint is searched. Its
   worst station lies on its border (`border`), or else inside it. There, the minimum angle is at
   a candidate of the global beam, and `inside` finds the minimum path loss.
"""

from typing import NamedTuple

import numpy as np

from orbstat_xl.geometry.areas import proximity
from orbstat_xl.geometry.areas.area import Area
from orbstat_xl.geometry.arrays import Floats, Ints, Values
from orbstat_xl.geometry.optimize import adaptive_boxes
from orbstat_xl.geometry.parallel import map_in_threads
from orbstat_xl.itu.s1713.heo import Heo
from orbstat_xl.itu.s1713.search import along_arc, border, stations
from orbstat_xl.itu.s1713.search.border import WorstStations
from orbstat_xl.itu.s1713.search.global_loss import minimize_loss
from orbstat_xl.itu.s1713.search.inside import InsideSearch
from orbstat_xl.itu.s1713.search.objectives import AngleObjective, Objective
from orbstat_xl.itu.s1713.search.stations import CandidateStations
from orbstat_xl.itu.s1713.separation import Separation, separation_at
from orbstat_xl.itu.s1713.view import StationView, gso_coverage_rad

_GLOBAL_BEAMS_PER_BATCH = 125
"""Global beams that one thread searches together. Larger batches share the cores less evenly, and
smaller ones spend more of their time on the fixed cost of each round."""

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
        if isinstance(self.objective, AngleObjective):
            return self._minimize_angle(self._candidates, np.full(len(self.gso_lon_deg), np.inf))
        found = minimize_loss(
            self.objective, self.heo, self.arc_rad, self.gso_lon_deg[:, None], self.coverage_rad
        )
        return WorstStations(found.score, found.theta_rad, found.station)

    def search_footprint(self, footprint: Area) -> WorstStations:
        """Return each problem's worst station in a footprint, on its border or inside it."""
        on_border = border.search_border(
            self.objective, self.heo, self.arc_rad, self.gso_lon_deg, self.coverage_rad, footprint
        )
        is_angle = isinstance(self.objective, AngleObjective)
        search_inside = self._min_angle_inside if is_angle else self._min_loss_inside
        return on_border.updated_with(search_inside(footprint, on_border.score))

    def _min_angle_inside(self, footprint: Area, cutoffs: Floats) -> WorstStations:
        """Return the candidate in a footprint with the minimum angle, if it is below the cutoff."""

        def candidates_inside(
            problems: Ints, theta_rad: Floats
        ) -> tuple[CandidateStations, StationView]:
            candidates, view = self._candidates(problems, theta_rad)
            heo_km = self.heo.vector_km(theta_rad)
            points = candidates.to_earth_frame(heo_km, self.gso_lon_deg[problems])
            violation = np.maximum(view.violation, proximity.distance_rad(points, footprint))
            return candidates, view._replace(violation=violation)

        return self._minimize_angle(candidates_inside, cutoffs)

    def _min_loss_inside(self, footprint: Area, cutoffs: Floats) -> WorstStations:
        """Return the station in a footprint with the minimum loss, if it is below the cutoff."""
        search = InsideSearch(
            self.objective,
            lambda _, theta_rad: self.heo.vector_km(theta_rad),
            self.gso_lon_deg,
            np.arange(len(cutoffs)),
            self.coverage_rad,
            footprint,
        )
        stages_rad = self.heo.stages_rad(self.arc_rad, adaptive_boxes.POINTS - 1)
        best, station = search.minimize([stages_rad], cutoffs)
        return WorstStations(best.score, best.coordinates[0], station)

    def _candidates(
        self, problems: Ints, theta_rad: Floats
    ) -> tuple[CandidateStations, StationView]:
        """Return the few earth stations at which the separation angle can be at its minimum.

        `problems` holds indices into the list of GSO longitudes. `theta_rad` is the HEO satellite's
        angle from the apogee, at the Earth's centre. The stations may be anywhere that sees the GSO
        satellite. The second result is what each station sees: the angle between the two
        satellites, and the distance to the HEO satellite.
        """
        radius_km = self.heo.radius_km(theta_rad)
        gamma_rad = self.heo.gamma_rad(theta_rad, self.gso_lon_deg[problems])
        candidates = stations.min_angle_candidates(radius_km, gamma_rad, self.coverage_rad)
        return candidates, candidates.view(self.coverage_rad)

    def _minimize_angle(
        self, find_candidates: along_arc.FindCandidates, cutoffs: Floats
    ) -> WorstStations:
        """Return each problem's worst candidate along the arc, if its angle is below the cutoff."""
        edges = along_arc.ARC_ONLY.edges(self.heo, self.arc_rad)
        settings = along_arc.settings_for(self.objective, along_arc.ARC_ONLY.points)
        score, theta_rad, candidate = along_arc.minimize_along_arc(
            self.objective, edges, find_candidates, cutoffs, settings
        )
        station = candidate.to_earth_frame(self.heo.vector_km(theta_rad), self.gso_lon_deg)
        return WorstStations(score, theta_rad, station)
