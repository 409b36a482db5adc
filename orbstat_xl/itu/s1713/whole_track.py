"""The worst case for given GSO satellites, over one apogee of a ground track or over all of them.

A repeating track has a few apogees. The active arc of each is searched, and the worst is kept.

The apogees of any other track come to every longitude. In a global beam, only the difference
between the two satellites' longitudes matters. So the worst case is the one against the whole GSO
(Annex 1), turned about the Earth's axis. A footprint cannot be turned, and `drifting` searches it.
"""

from dataclasses import replace
from functools import partial

import numpy as np

from orbstat_xl.errors import NoAnswer, require, require_word
from orbstat_xl.geometry import sphere
from orbstat_xl.geometry.areas.area import Area
from orbstat_xl.geometry.arrays import Bools, Floats, Ints, Values
from orbstat_xl.geometry.optimize import boxes
from orbstat_xl.itu.s1713 import drifting, ground_track, searches, stations
from orbstat_xl.itu.s1713.goals import Angle, Goal, View
from orbstat_xl.itu.s1713.heo import Heo
from orbstat_xl.itu.s1713.separation import Separation, TrackSeparation

_EQUAL_SCORES = 1e-6
"""Of apogees whose scores differ by less than this, in degrees or dB, the first is reported.

It is far below the searches' tolerances, and far above the rounding errors of any processor.
"""

_FEW_APOGEES = 4
"""With more apogees than this, it is quicker to pick the worst one first than to search each."""

_ARCS_PER_BATCH = 500
"""Pairs of apogee and GSO satellite that are compared at once, which limits the memory."""

# While cases are compared, each is a column: the fields of a Separation, then the longitude of the
# apogee. The column of a GSO satellite that no station shares with the HEO satellite holds NaN.
_FIELDS = (*Separation._fields, "apogee_lon_deg")
_ANGLE, _RANGE, _GSO_LON = map(_FIELDS.index, ("angle_deg", "range_km", "gso_lon_deg"))
_LONGITUDES = [row for row, name in enumerate(_FIELDS) if name.endswith("_lon_deg")]


def worst_case(
    goal: Goal,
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
    goal
        What to minimise. It may have an antenna for each GSO satellite.
    heo
        One orbit.
    arc_rad
        θ at both ends of the active arc.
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
        Each value has the shape of `gso_lon_deg`.

    Raises
    ------
    NoAnswer
        If no station sees both satellites. Its `mask` marks the GSO satellites concerned.
    """
    if apogees is not None:
        require_word("apogees", apogees, ground_track.APOGEE_CHOICES)
    if apogees != ground_track.ALL_APOGEES:
        found = searches.to_gso(goal, heo, arc_rad, gso_lon_deg, footprint, min_elevation_deg)
        apogee_lon_deg = sphere.wrap_longitude_deg(heo.apogee_lon_deg) + 0 * found.angle_deg
        return TrackSeparation.of(found, apogee_lon_deg)

    search = _drifting if ground_track.repeat_cycle(heo) is None else _repeating
    cases = search(goal, heo, arc_rad, np.ravel(gso_lon_deg), footprint, min_elevation_deg)
    cases = cases.reshape(len(_FIELDS), *np.shape(gso_lon_deg))
    require(
        ~np.isnan(cases[_ANGLE]),
        f"No station{'' if footprint is None else ' of the footprint'} sees both satellites in "
        "the active arc of any apogee: check the orbit and gso_lon_deg, where east is positive.",
        error=NoAnswer,
    )
    return TrackSeparation.of(Separation(*cases[:-1]), sphere.wrap_longitude_deg(cases[-1]))


def _repeating(
    goal: Goal,
    heo: Heo,
    arc_rad: Floats,
    gso_lon_deg: Floats,
    footprint: Area | None,
    min_elevation_deg: float,
) -> Floats:
    """Return each GSO satellite's worst case over the apogees of a repeating track."""
    count = len(gso_lon_deg)
    worst, worst_score = np.full((len(_FIELDS), count), np.nan), np.full(count, np.inf)
    apogees_deg = ground_track.apogee_longitudes_deg(heo)
    wanted = np.ones((len(apogees_deg), count), bool)
    if footprint is None and len(apogees_deg) > _FEW_APOGEES:
        # The first apogee is always searched, so that "all" is never better than "one".
        wanted[1:] = _is_worst(goal, heo, arc_rad, gso_lon_deg, min_elevation_deg)[1:]
    for apogee_lon_deg, is_wanted in zip(apogees_deg, wanted, strict=True):
        moved, rows = replace(heo, apogee_lon_deg=apogee_lon_deg), np.flatnonzero(is_wanted)
        if footprint is not None:
            # A footprint is never worse than a global beam, which is much quicker to search.
            unbounded = _one_arc(goal, moved, arc_rad, gso_lon_deg, None, min_elevation_deg)
            rows = np.flatnonzero(_score(goal, unbounded) < worst_score - _EQUAL_SCORES)
        own = goal.take(rows)
        cases = _one_arc(own, moved, arc_rad, gso_lon_deg[rows], footprint, min_elevation_deg)
        score = _score(own, cases)
        worse = score < worst_score[rows] - _EQUAL_SCORES
        worst[:, rows[worse]], worst_score[rows[worse]] = cases[:, worse], score[worse]
    return worst


def _is_worst(
    goal: Goal, heo: Heo, arc_rad: Floats, gso_lon_deg: Floats, min_elevation_deg: float
) -> Bools:
    """Return, for each apogee and GSO satellite, whether that apogee is worst in a global beam.

    All apogees share one branch and bound, so the best score of one soon rules out the others.
    """
    reach_rad = stations.gso_reach_rad(np.radians(min_elevation_deg))
    # Moving the apogee east is the same as moving the GSO satellite west.
    shifts_deg = ground_track.apogee_longitudes_deg(heo) - heo.apogee_lon_deg
    family = stations.for_angle if isinstance(goal, Angle) else stations.for_level
    points, outward = (17, []) if isinstance(goal, Angle) else (5, [np.linspace(0, 1, 4)])
    edges = [heo.stages_rad(arc_rad, points - 1), *outward]
    effort = boxes.Effort(points, goal.tolerance, goal.tie)

    def assess(
        networks: Ints, rows: Ints, theta_rad: Floats, *out: Floats
    ) -> tuple[Floats, Floats]:
        network, apogee = networks[rows // len(shifts_deg)], rows % len(shifts_deg)
        gamma_rad = heo.gamma_rad(theta_rad, gso_lon_deg[network] - shifts_deg[apogee])
        view = family(heo.radius_km(theta_rad), gamma_rad, reach_rad, *out).view(reach_rad)
        own = goal.take(network)
        return own.score(view).min(axis=0), own.bound(view.spans(len(edges))).min(axis=0)

    is_worst = np.zeros((len(shifts_deg), len(gso_lon_deg)), bool)
    batches = 1 + is_worst.size // _ARCS_PER_BATCH
    for networks in np.array_split(np.arange(len(gso_lon_deg)), batches):
        problems = np.repeat(np.arange(len(networks)), len(shifts_deg))
        ceilings = np.full(len(networks), np.inf)
        least = boxes.least(partial(assess, networks), edges, problems, ceilings, effort)
        is_worst[least.row % len(shifts_deg), networks] = np.isfinite(least.score)
    return is_worst


def _one_arc(
    goal: Goal,
    heo: Heo,
    arc_rad: Floats,
    gso_lon_deg: Floats,
    footprint: Area | None,
    min_elevation_deg: float,
) -> Floats:
    """Return each GSO satellite's worst case on the arc at `heo.apogee_lon_deg`."""
    cases, seen = np.full((len(_FIELDS), len(gso_lon_deg)), np.nan), np.arange(len(gso_lon_deg))
    while seen.size:
        try:
            cases[:-1, seen] = searches.to_gso(
                goal.take(seen), heo, arc_rad, gso_lon_deg[seen], footprint, min_elevation_deg
            )
        except NoAnswer as unseen:
            seen = seen[~np.asarray(unseen.mask)]
        else:
            cases[-1, seen] = heo.apogee_lon_deg
            break
    return cases


def _score(goal: Goal, cases: Floats) -> Floats:
    """Return the score of each case, which is infinite if no station sees both satellites."""
    hidden = np.isnan(cases[_ANGLE]).astype(float)
    return goal.score(View(cases[_ANGLE], cases[_RANGE], hidden))


def _drifting(
    goal: Goal,
    heo: Heo,
    arc_rad: Floats,
    gso_lon_deg: Floats,
    footprint: Area | None,
    min_elevation_deg: float,
) -> Floats:
    """Return each GSO satellite's worst case with the apogee at any longitude."""
    cases = _drifting_in_global_beam(goal, heo, arc_rad, gso_lon_deg, min_elevation_deg)
    if footprint is None:
        return cases
    for row in np.flatnonzero(~np.isnan(cases[_ANGLE])):
        case = Separation(*cases[:-1, row])
        if footprint.contains(sphere.from_lat_lon(case.es_lat_deg, case.es_lon_deg)[None])[0]:
            continue
        found = drifting.worst_in_footprint(
            goal.take(np.array(row)),
            heo,
            arc_rad,
            float(gso_lon_deg[row]),
            footprint,
            min_elevation_deg,
        )
        cases[:, row] = np.nan if found is None else (*found[0], found[1])
    return cases


def _drifting_in_global_beam(
    goal: Goal, heo: Heo, arc_rad: Floats, gso_lon_deg: Floats, min_elevation_deg: float
) -> Floats:
    """Search once for each size of antenna, and turn the result to each GSO satellite."""
    cases = np.full((len(_FIELDS), len(gso_lon_deg)), np.nan)
    sizes = np.ravel(0.0 if isinstance(goal, Angle) else goal.pattern.size) + 0 * gso_lon_deg
    for size in np.unique(sizes):
        rows = np.flatnonzero(sizes == size)
        try:
            found = searches.to_any_gso(goal.take(rows[0]), heo, arc_rad, min_elevation_deg)
        except NoAnswer:
            continue
        cases[:, rows] = np.array([*found, heo.apogee_lon_deg])[:, None]
    turn_deg = gso_lon_deg - cases[_GSO_LON]
    cases[_LONGITUDES] = sphere.wrap_longitude_deg(cases[_LONGITUDES] + turn_deg)
    return cases
