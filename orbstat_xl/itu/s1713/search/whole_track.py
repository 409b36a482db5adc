"""The worst case for given GSO satellites, over one apogee of a ground track or over all of them.

A repeating track has a few apogees. The active arc of each is searched, and the worst is kept.

The apogees of any other track come to every longitude. In a global beam, only the difference
between the two satellites' longitudes matters. So the worst case is the one against the whole GSO
(Annex 1), rotated about the Earth's axis. A footprint cannot be rotated, so `drifting` searches it.
"""

from dataclasses import dataclass, replace

import numpy as np

from orbstat_xl.errors import NoAnswer, require, require_word
from orbstat_xl.geometry import sphere
from orbstat_xl.geometry.areas.area import Area
from orbstat_xl.geometry.arrays import Bools, Floats, Ints, Values
from orbstat_xl.geometry.optimize import boxes
from orbstat_xl.geometry.parallel import map_in_threads
from orbstat_xl.itu.s1713 import ground_track
from orbstat_xl.itu.s1713.heo import Heo
from orbstat_xl.itu.s1713.search import along_arc, drifting, stations
from orbstat_xl.itu.s1713.search.any_gso import worst_case_for_any_gso
from orbstat_xl.itu.s1713.search.given_gso import worst_case_for_given_gso
from orbstat_xl.itu.s1713.search.global_loss import minimize_loss
from orbstat_xl.itu.s1713.search.objectives import AngleObjective, Objective
from orbstat_xl.itu.s1713.separation import Separation, TrackSeparation
from orbstat_xl.itu.s1713.view import StationView, gso_coverage_rad

_EQUAL_SCORES = 1e-6
"""Of apogees whose scores differ by less than this, in degrees or dB, the first is reported.

It is far below the searches' tolerances, and far above the rounding errors of any processor.
"""

_FEW_APOGEES = 4
"""With more apogees than this, it is quicker to pick the worst one first than to search each."""

_ARCS_PER_BATCH = 500
"""Pairs of apogee and GSO satellite that are compared at once, which limits the memory."""

_ARC_ONLY_FOR_COMPARING = along_arc.Sampling(points=17)
"""Most apogees are pruned in the first round, so fewer samples than usual are quicker."""

# While cases are compared, they form a table with a column for each GSO satellite. Its rows are the
# fields of a Separation, and then the longitude of the apogee. A column holds NaN if no station
# sees both satellites.
_ROWS = (*Separation._fields, "apogee_lon_deg")
_ANGLE_ROW, _RANGE_ROW = _ROWS.index("angle_deg"), _ROWS.index("range_km")
_GSO_LON_ROW, _APOGEE_LON_ROW = _ROWS.index("gso_lon_deg"), _ROWS.index("apogee_lon_deg")
_LONGITUDE_ROWS = [row for row, name in enumerate(_ROWS) if name.endswith("_lon_deg")]


def worst_case_on_track(
    objective: Objective,
    heo: Heo,
    arc_rad: Floats,
    gso_lon_deg: Values,
    footprint: Area | None,
    min_elevation_deg: float,
    apogees: str | None,
) -> TrackSeparation:
    """Return the worst case in the beam of each GSO satellite, with the apogee that gives it.

    Parameters
    ----------
    objective
        What to minimise. It may have an antenna for each GSO satellite.
    heo
        One orbit.
    arc_rad
        The angle from the apogee at both ends of the active arc.
    gso_lon_deg
        Longitudes of the GSO satellites.
    footprint
        Where the stations may be, or None for a global beam.
    min_elevation_deg
        Minimum elevation of the GSO satellite at a station.
    apogees
        "one" or None for the arc at `heo.apogee_lon_deg`, or "all" for every apogee.

    Returns
    -------
    TrackSeparation
        Each value has the shape of `gso_lon_deg`. It is NaN if no station sees both satellites.
    """
    if apogees is not None:
        require_word("apogees", apogees, ground_track.APOGEE_CHOICES)
    search = _TrackSearch(
        objective, heo, arc_rad, np.ravel(gso_lon_deg), footprint, min_elevation_deg
    )
    if apogees != ground_track.ALL_APOGEES:
        cases = search.one_apogee()
    elif ground_track.repeat_cycle(heo) is None:
        cases = search.drifting_track()
    else:
        cases = search.repeating_track()
    *fields, apogee_lon_deg = cases.reshape(len(_ROWS), *np.shape(gso_lon_deg))
    return TrackSeparation.of(Separation(*fields), sphere.wrap_longitude_deg(apogee_lon_deg))


def require_in_view(separation: Separation, footprint: Area | None, apogees: str | None) -> None:
    """Raise NoAnswer if a search found no station that sees both satellites.

    Parameters
    ----------
    separation
        The result of the search, which is NaN where it found no station.
    footprint, apogees
        What was searched. They choose the wording of the message.
    """
    station = "station" if footprint is None else "station of the footprint"
    if apogees == ground_track.ALL_APOGEES:
        when, check = "in the active arc of any apogee", "the orbit and gso_lon_deg"
    else:
        when, check = "at the time given", "apogee_lon_deg and gso_lon_deg"
    require(
        ~np.isnan(separation.angle_deg),
        f"No {station} sees both satellites {when}: check {check}. East is positive.",
        error=NoAnswer,
    )


@dataclass(frozen=True)
class _TrackSearch:
    """The searches over a ground track. Each returns a table with a case for each GSO satellite."""

    objective: Objective
    heo: Heo
    arc_rad: Floats
    gso_lon_deg: Floats
    footprint: Area | None
    min_elevation_deg: float

    def one_apogee(self) -> Floats:
        """Return each GSO satellite's worst case on the active arc at `heo.apogee_lon_deg`."""
        if not self.gso_lon_deg.size:
            return self._no_cases()
        separation = worst_case_for_given_gso(
            self.objective,
            self.heo,
            self.arc_rad,
            self.gso_lon_deg,
            self.footprint,
            self.min_elevation_deg,
        )
        apogee_lon_deg = np.where(np.isnan(separation.angle_deg), np.nan, self.heo.apogee_lon_deg)
        return np.array([*separation, apogee_lon_deg])

    def repeating_track(self) -> Floats:
        """Return each GSO satellite's worst case over the apogees of a repeating ground track."""
        worst_cases, worst_scores = self._no_cases(), np.full(len(self.gso_lon_deg), np.inf)
        apogees_deg = ground_track.apogee_longitudes_deg(self.heo)
        needs_search = np.ones((len(apogees_deg), len(self.gso_lon_deg)), bool)
        if self.footprint is None and len(apogees_deg) > _FEW_APOGEES:
            # The first apogee is always searched, so that "all" is never better than "one".
            needs_search[1:] = self._is_worst_apogee(apogees_deg)[1:]

        for apogee_lon_deg, is_needed in zip(apogees_deg, needs_search, strict=True):
            at_apogee = replace(self, heo=replace(self.heo, apogee_lon_deg=apogee_lon_deg))
            if self.footprint is not None:
                # A footprint is never worse than a global beam, which is much quicker to search.
                global_scores = self._scores(replace(at_apogee, footprint=None).one_apogee())
                is_needed = global_scores < worst_scores - _EQUAL_SCORES
            columns = np.flatnonzero(is_needed)
            needed = at_apogee._take(columns)
            cases = needed.one_apogee()
            scores = needed._scores(cases)
            is_worse = scores < worst_scores[columns] - _EQUAL_SCORES
            worst_cases[:, columns[is_worse]] = cases[:, is_worse]
            worst_scores[columns[is_worse]] = scores[is_worse]
        return worst_cases

    def drifting_track(self) -> Floats:
        """Return each GSO satellite's worst case when the apogee may have any longitude."""
        cases = self._drifting_track_in_global_beam()
        if self.footprint is None:
            return cases
        for column in np.flatnonzero(~np.isnan(cases[_ANGLE_ROW])):
            case = Separation(*cases[:_APOGEE_LON_ROW, column])
            station = sphere.from_lat_lon(case.es_lat_deg, case.es_lon_deg)
            if self.footprint.contains(station[None])[0]:
                continue
            found = drifting.worst_case_in_footprint(
                self.objective.take(np.array(column)),
                self.heo,
                self.arc_rad,
                float(self.gso_lon_deg[column]),
                self.footprint,
                self.min_elevation_deg,
            )
            cases[:, column] = np.nan if found is None else (*found, found.apogee_lon_deg)
        return cases

    def _drifting_track_in_global_beam(self) -> Floats:
        """Return the case with the minimum score for each GSO satellite, if there is no footprint.

        The apogee may have any longitude, so only the difference between the satellites' longitudes
        matters. One search for each size of antenna is enough, and its result is rotated to each
        GSO satellite. Each column holds the fields of a Separation and the apogee's longitude, or
        NaN if no station sees both satellites.
        """
        cases = self._no_cases()
        sizes = np.broadcast_to(np.ravel(self.objective.antenna_size), self.gso_lon_deg.shape)
        for size in np.unique(sizes):
            columns = np.flatnonzero(sizes == size)
            objective = self.objective.take(columns[0])
            try:
                found = worst_case_for_any_gso(
                    objective, self.heo, self.arc_rad, self.min_elevation_deg
                )
            except NoAnswer:
                continue
            cases[:, columns] = np.array([*found, self.heo.apogee_lon_deg])[:, None]
        rotation_deg = self.gso_lon_deg - cases[_GSO_LON_ROW]
        cases[_LONGITUDE_ROWS] = sphere.wrap_longitude_deg(cases[_LONGITUDE_ROWS] + rotation_deg)
        return cases

    def _is_worst_apogee(self, apogees_deg: Floats) -> Bools:
        """Return, for each apogee and GSO satellite, whether that apogee is worst in a global beam.

        All apogees share one branch and bound, so the best score of one soon prunes the others.
        """
        coverage_rad = float(gso_coverage_rad(np.radians(self.min_elevation_deg)))
        # Moving the apogee east is the same as moving the GSO satellite west.
        shifted_deg = self.gso_lon_deg[:, None] - (apogees_deg - self.heo.apogee_lon_deg)

        def worst_apogees(batch: Ints) -> Ints:
            """Return each GSO satellite's worst apogee, or −1 if no station sees both."""
            objective = self.objective.take(batch)
            if isinstance(objective, AngleObjective):
                return _apogees_with_min_angle(
                    self.heo, self.arc_rad, shifted_deg[batch], coverage_rad
                )
            found = minimize_loss(
                objective, self.heo, self.arc_rad, shifted_deg[batch], coverage_rad
            )
            return np.where(np.isfinite(found.score), found.beam, -1)

        batch_count = min(1 + shifted_deg.size // _ARCS_PER_BATCH, len(shifted_deg))
        batches = np.array_split(np.arange(len(shifted_deg)), batch_count)
        worst = np.concatenate(map_in_threads(worst_apogees, batches))
        return np.asarray(np.arange(len(apogees_deg))[:, None] == worst)

    def _take(self, columns: Ints) -> "_TrackSearch":
        """Return the same search for only the GSO satellites at these indices."""
        objective = self.objective.take(columns)
        return replace(self, objective=objective, gso_lon_deg=self.gso_lon_deg[columns])

    def _no_cases(self) -> Floats:
        """Return the table of cases in which no station sees both satellites."""
        return np.full((len(_ROWS), len(self.gso_lon_deg)), np.nan)

    def _scores(self, cases: Floats) -> Floats:
        """Return the score of each case, which is infinite if no station sees both satellites."""
        violation = np.isnan(cases[_ANGLE_ROW]).astype(float)
        return self.objective.score(StationView(cases[_ANGLE_ROW], cases[_RANGE_ROW], violation))


def _apogees_with_min_angle(
    heo: Heo, arc_rad: Floats, gso_lon_deg: Floats, coverage_rad: float
) -> Ints:
    """Return the apogee with the minimum separation, for each GSO satellite in a global beam.

    The result is −1 if no station sees both satellites on the arc of any apogee.

    Parameters
    ----------
    heo
        One orbit.
    arc_rad
        The angle from the apogee at both ends of the active arc.
    gso_lon_deg
        A row for each GSO satellite, with a column for each apogee. It holds the longitude that the
        satellite would have if that apogee were moved to `heo.apogee_lon_deg`.
    coverage_rad
        Radius of a GSO satellite's coverage, as an angle at the Earth's centre.
    """
    objective, sampling = AngleObjective(), _ARC_ONLY_FOR_COMPARING
    count, apogee_count = gso_lon_deg.shape

    def evaluate(rows: Ints, theta_rad: Floats) -> tuple[Floats, Floats]:
        gamma_rad = heo.gamma_rad(theta_rad, gso_lon_deg.ravel()[rows])
        candidates = stations.min_angle_candidates(
            heo.radius_km(theta_rad), gamma_rad, coverage_rad
        )
        return along_arc.evaluate_candidates(objective, candidates.view(coverage_rad))

    minimum = boxes.minimize(
        evaluate,
        sampling.edges(heo, arc_rad),
        np.arange(count).repeat(apogee_count),
        np.full(count, np.inf),
        along_arc.settings_for(objective, sampling.points),
    )
    return np.where(minimum.row < 0, -1, minimum.row % apogee_count)
