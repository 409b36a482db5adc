"""The points from which the search for the worst station starts. `space` defines the coordinates.

Any first part of each list is itself evenly spread, so the search can stop when its budget ends.
"""

import numpy as np

from orbstat_xl.geometry import sphere
from orbstat_xl.geometry.arrays import Floats
from orbstat_xl.geometry.optimize.evolution import even_sequence
from orbstat_xl.itu.s1713.search.objectives import AngleObjective
from orbstat_xl.itu.s1713.search.stations import min_angle_candidates
from orbstat_xl.itu.s1713.system_epfd.arc import Arc, Complexes
from orbstat_xl.itu.s1713.system_epfd.schedule import Stages
from orbstat_xl.itu.s1713.system_epfd.sight import on_beam_km
from orbstat_xl.itu.s1713.system_epfd.space import PASSES, PLACE, Aims, Space, no_aims

_NEAR_BEAM_DEG = 12.0
"""Points are aimed if a satellite comes this near to any beam. At wider angles the side lobes are
broad enough for the evenly spread points to find them."""

_NEARLY_NEAREST = 1.3  # a side lobe at this multiple of the minimum angle is 3 dB lower
_MAIN_LOBE_DEG = 1.0  # about the radius of the main lobe of Article 22's smaller antennas
_SCAN_STEPS = 4096  # along the arc: a pass by the perigee still gets several of them
_PASSES_IN_TURN = (1, 2, 1, 2, 2, 3)
"""The number of passes through the beam for successive points, repeated in a cycle. Double passes
get the most points because they are harder to find, and triple ones get few as they are rare."""
_GUESSES = 24  # times tried for each point: with more, most points would choose the same few
_GUESSES_IN_TURN = (_GUESSES, 1, _GUESSES, 4, _GUESSES)
"""The number of guesses for the first pass of successive points, repeated in a cycle. Some points
get only a few, so that all parts of the arc are tried."""
_SAME_PASS_KM = 1e6  # added to a guess's miss, to rank it after all the others

_PAIR_DRAWS, _PAIRS_AIMED, _PAIRS_KEPT = 20_000, 250, 16
"""Moments with two satellites are drawn, the most promising are aimed, and the best are kept. Each
step costs about a hundred times more for one point than the step before it."""

_PAIRS_APART_RAD = 0.03  # two guesses that end closer together have found the same point

FIRST_AIM_ROUNDS = 12
"""Gauss-Newton steps that bring nearly every first guess to its aim."""


def spread_points(space: Space, count: int) -> Floats:
    """Return points all over the space, closer together near the rim of the coverage."""
    area, bearing, gso = even_sequence(count, PLACE).T
    station = np.pi / 2 * np.sqrt(area) * np.exp(2j * np.pi * bearing)
    gso_rad = np.radians(space.system.heo.apogee_lon_deg) + (gso - 0.5) * space.symmetry_rad
    return np.column_stack([station.real, station.imag, gso_rad, np.zeros((count, PASSES))])


def aimed_points(space: Space, count: int) -> tuple[Floats, Aims]:
    """Return first guesses of points in a main lobe, for `Space.aim` to correct.

    The stations are spread over the coverage. Each pass is the one of a few times in the arc that
    comes nearest to the station's beam. There are no points if no satellite comes near any beam.
    """
    arc, near_h = space.system.arc, _hours_near_a_beam(space)
    if not len(near_h):
        return spread_points(space, 0), no_aims(0)
    points, aims, rows = spread_points(space, count), no_aims(count), np.arange(count)
    passes = (1,) if space.system.drifts else _PASSES_IN_TURN
    aims.used[:] = np.arange(PASSES) < np.resize(passes, count)[:, None]
    draws = even_sequence(count * _GUESSES, 1).reshape(count, _GUESSES)
    guesses_h = near_h[(draws * len(near_h)).astype(np.intp)]
    xy_km, z_km, _, z_km_h, _ = arc.at(guesses_h)
    # Column 2 is the GSO longitude. It is 0 until the first pass has been chosen.
    points[:, 2] = 0
    beam_xy_km, beam_z_km = on_beam_km(space.places_deg(points), np.hypot(np.abs(xy_km), z_km))

    # The first pass needs only the right latitude, since the GSO longitude can follow it.
    misses_km = np.abs(z_km - beam_z_km)
    misses_km[np.arange(_GUESSES) >= np.resize(_GUESSES_IN_TURN, count)[:, None]] = np.inf
    # `chosen` has an array for each pass, with the index of the best guess for each point.
    chosen = [misses_km.round(3).argmin(axis=1)]
    points[:, 2] = np.angle(xy_km * beam_xy_km.conj())[rows, chosen[0]]

    # The later passes may be on any arc, but must not be an earlier pass over again.
    beam_xy_km *= np.exp(1j * points[:, 2:3])
    arcs = space.system.arcs
    nearest_arc = np.rint(np.angle(beam_xy_km * xy_km.conj()) / (2 * np.pi) * arcs) % arcs
    turn = np.exp(2j * np.pi * nearest_arc / arcs)
    misses_km, rising = np.hypot(np.abs(xy_km * turn - beam_xy_km), z_km - beam_z_km), z_km_h > 0
    for later in range(1, PASSES):
        # A guess repeats the previous pass if it is on the same arc, and also goes north or south
        # as that pass does.
        same_arc = turn == aims.turn[:, later - 1, None]
        misses_km[same_arc & (rising == rising[rows, chosen[-1], None])] += _SAME_PASS_KM
        chosen.append(misses_km.round(3).argmin(axis=1))
        aims.turn[:, later] = turn[rows, chosen[-1]]
    hours = guesses_h[rows, np.array(chosen)].T
    points[:, PLACE:] = _time_coordinate(hours, arc)
    return points, aims


def paired_points(space: Space, stages: Stages) -> tuple[Floats, Aims]:
    """Return points with two satellites in the beam at the same moment, or nearly so.

    Such points are few and isolated. So many guesses are aimed, which costs little, and only the
    distinct ones that come nearest to their aims are returned.
    """
    arc = space.system.arc
    pair_h, turn = _closest_pairs(arc, stages, _hours_near_a_beam(space))
    points, aims = spread_points(space, len(turn)), no_aims(len(turn))
    points[:, 2] = np.angle(arc.at(pair_h[0]).xy_km)
    points[:, PLACE : PLACE + 2] = _time_coordinate(pair_h.T, arc)
    aims.used[:, :2], aims.turn[:, 1], aims.lag_h[:] = True, turn, pair_h[1] - pair_h[0]
    points = space.aim(points, aims, 2 * FIRST_AIM_ROUNDS)
    misses_km = space.miss_km(points, aims).round()
    chosen = space.best_distinct(points, misses_km, _PAIRS_KEPT, _PAIRS_APART_RAD)
    return points[chosen], aims.take(chosen)


def _time_coordinate(hours: Floats, arc: Arc) -> Floats:
    """Return the search coordinate w for times in the arc: hours = duration · (1 + sin w) / 2."""
    return sphere.arcsin(2 * hours / arc.duration_h - 1)


def _hours_near_a_beam(space: Space) -> Floats:
    """Return times in the arc at which the satellite is in some beam, or nearly nearest to one.

    The result is empty if the satellite never comes within _NEAR_BEAM_DEG of any station's beam.
    """
    hours = np.linspace(0, space.system.arc.duration_h, _SCAN_STEPS + 1)
    xy_km, z_km, *_ = space.system.arc.at(hours)
    radius_km, lat_rad = np.hypot(np.abs(xy_km), z_km), np.arctan2(np.abs(z_km), np.abs(xy_km))
    view = min_angle_candidates(radius_km, lat_rad, space.reach_rad).view(space.reach_rad)
    angle_deg = AngleObjective().score(view).min(axis=0)
    near_deg = min(_NEARLY_NEAREST * angle_deg.min() + _MAIN_LOBE_DEG, _NEAR_BEAM_DEG)
    return np.asarray(hours[angle_deg <= near_deg])


def _closest_pairs(arc: Arc, stages: Stages, near_h: Floats) -> tuple[Floats, Complexes]:
    """Return moments at which two satellites are near a beam, and close together in longitude.

    The results are two rows of times in the arc, and the turn from the first arc to the second.

    Parameters
    ----------
    arc
        The table of the active arc.
    stages
        The intervals of time, each with its active satellites.
    near_h
        The times at which a satellite is near some beam, in hours from the start of the arc.
    """
    # Each draw selects a stage (row 0), two satellites (rows 1 and 2) and a time in the stage (row
    # 3).
    draws = even_sequence(_PAIR_DRAWS, 4).T
    stage = (draws[0] * len(stages.share)).astype(np.intp)
    satellites = (draws[1:3] * len(stages.used)).astype(np.intp)
    pair_h = stages.start_h[satellites, stage] + draws[3] * stages.duration_h[stage]
    steps, near_steps = (
        np.rint(x * _SCAN_STEPS / arc.duration_h).astype(int) for x in (pair_h, near_h)
    )
    # Both satellites must be active and near a beam. They must also differ, and each pair counts in
    # one order only.
    possible = (np.isin(steps, near_steps) & stages.used[satellites, stage]).all(axis=0)
    possible &= satellites[0] < satellites[1]
    pair_h, turns = pair_h[:, possible], stages.turn[satellites, stage][:, possible]
    xy_km = arc.at(pair_h).xy_km * turns
    apart_rad = np.abs(np.angle(xy_km[0] * xy_km[1].conj())).round(9)
    closest = np.argsort(apart_rad, kind="stable")[:_PAIRS_AIMED]
    return pair_h[:, closest], (turns[1] / turns[0])[closest]
