"""The coordinates of the search for the worst station, and how a point is aimed at a satellite.

A point is (u, v, g, w1, w2, w3). The station lies in the direction (u, v), east and north, from the
GSO satellite at the longitude g, at the central angle reach·sin √(u² + v²). Each w is a time in the
active arc, from its middle, as half its duration times sin w. The sines keep every point within the
limits, and turn an optimum on the rim of the coverage into a smooth one.

A main lobe is too narrow to be found by sampling stations. So some points are aimed: the damped
Gauss-Newton method moves them until one, two or three passes of the track cross the station's beam,
at the times w. More passes mean more time in the main lobe, and two at once mean twice the power.

The worst beam may also lie between two passes that are close together, and cross neither. All the
beams through that spot then form a long and narrow valley, which `Space.pivoted` follows.
"""

from typing import NamedTuple

import numpy as np

from orbstat_xl.geometry import sphere
from orbstat_xl.geometry.arrays import Bools, Floats, Ints
from orbstat_xl.geometry.orbits.orbit import GSO_RADIUS_KM
from orbstat_xl.itu.basics import EARTH_RADIUS_KM
from orbstat_xl.itu.s1713.system_epfd.arc import Complexes
from orbstat_xl.itu.s1713.system_epfd.schedule import System
from orbstat_xl.itu.s1713.system_epfd.sight import beams, on_beam_km

PLACE, PASSES = 3, 3
"""The numbers of coordinates that give the place, and the times of the passes."""

_MAX_MOVE = 0.4  # of one Gauss-Newton step, in radians: a longer step would leave the linear range
_MIN_DAMPING = 1e-4  # keeps the equations solvable, since most aims have a family of solutions
_DAMPING_PER_MISS = 0.1  # more damping is slower, and less overshoots where no exact aim exists
_DIFFERENCE = 1e-6
"""The step of the numerical derivatives, in radians. A longer step adds error from curvature, and a
shorter one adds rounding error."""
_DECIMALS = 7  # points are rounded, so that no processor's last digits grow from step to step


class Aims(NamedTuple):
    """For each point: which passes are to cross the beam, and on which arcs they are."""

    used: Bools
    """For each point, whether each of its three passes must cross the beam."""
    turn: Complexes
    """For each pass, exp(iλ), where λ is the angle east from the tabulated arc to the pass's
    arc."""
    lag_h: Floats
    """How much farther along its arc the second satellite is, or NaN if it passes at any time."""

    def take(self, which: Ints) -> "Aims":
        """Return the aims of the chosen points."""
        return Aims._make(each[which] for each in self)


def no_aims(count: int) -> Aims:
    """Return the aims of points that are free to lie anywhere."""
    shape = count, PASSES
    return Aims(np.zeros(shape, bool), np.ones(shape, complex), np.full(count, np.nan))


class Space(NamedTuple):
    """All the stations and GSO satellites against one system."""

    system: System
    reach_rad: float
    """The maximum central angle between a station and its GSO satellite."""

    def places_deg(self, points: Floats) -> Floats:
        """Return the station's latitude and longitude and the GSO longitude, on the last axis."""
        east, north, gso_rad = points[..., 0], points[..., 1], points[..., 2]
        size = np.hypot(east, north) + 1e-300
        central_rad = self.reach_rad * np.sin(size)
        across = np.sin(central_rad) / size
        lon_rad = gso_rad + np.arctan2(across * east, np.cos(central_rad))
        return np.degrees(sphere.vector(np.arcsin(across * north), lon_rad, gso_rad))

    @property
    def symmetry_rad(self) -> float:
        """The turn about the Earth's axis that leaves the system unchanged: 0 if any turn does."""
        return 0.0 if self.system.drifts else 2 * np.pi / self.system.arcs

    def best_distinct(self, points: Floats, scores: Floats, count: int, apart_rad: float) -> Ints:
        """Return the indices of the best points that are not close to each other, best first.

        Parameters
        ----------
        points
            Points of the search, one in each row.
        scores
            The score of each point. Lower is better, and a point with an infinite score is ignored.
        count
            The maximum number of indices to return.
        apart_rad
            A point is skipped if it is within this angle of a chosen point, in radians. Places that
            differ only by a multiple of `symmetry_rad` in longitude count as the same place.
        """
        north, lon, gso = np.radians(self.places_deg(points)).T
        east, period, scores = lon - gso, self.symmetry_rad, scores.copy()
        chosen: list[int] = []
        while len(chosen) < count and np.isfinite(scores).any():
            best = int(scores.argmin())
            turn = (gso - gso[best] + period / 2) % period - period / 2 if period else 0
            squared = (north - north[best]) ** 2 + (east - east[best]) ** 2 + turn**2
            scores[squared < apart_rad**2] = np.inf
            chosen.append(best)
        return np.array(chosen, np.intp)

    def aim(self, points: Floats, aims: Aims, rounds: int) -> Floats:
        """Return the nearest points that meet their aims, or come nearest to meeting them.

        Parameters
        ----------
        points
            Points of the search, one in each row. A point with no aim is returned unchanged.
        aims
            For each point, the passes of the track that must cross the station's beam.
        rounds
            The number of Gauss-Newton steps.
        """
        rows, points = np.flatnonzero(aims.used[:, 0]), points.copy()
        aims = aims.take(rows)
        for _ in range(rounds if rows.size else 0):
            points[rows] = self._gauss_newton_step(points[rows], aims)
        return points

    def pivoted(self, points: Floats, fractions: Floats) -> Floats:
        """Return other points whose beams go through the same spot in space as those of `points`.

        The spot is where a point's beam is at the altitude of its first pass. The line from any GSO
        satellite through that spot meets the Earth at the new station.

        Parameters
        ----------
        points
            Points of the search, one in each row.
        fractions
            Where the new stations are to be: from −1 at one end of the coverage to 1 at the other.

        Returns
        -------
        numpy.ndarray
            The new points, with the axes (point, fraction, coordinate).
        """
        arc = self.system.arc
        xy_km, z_km = arc.position_km(arc.duration_h / 2 * (1 + np.sin(points[:, PLACE, None])))
        xy_km, z_km = on_beam_km(self.places_deg(points), np.hypot(np.abs(xy_km), z_km))
        # Seen from the new GSO satellite, the spot is `east_rad` from the Earth's centre in the
        # equatorial plane. The law of sines gives the difference of their longitudes.
        edge_rad = np.arctan2(
            np.sin(self.reach_rad), GSO_RADIUS_KM / EARTH_RADIUS_KM - np.cos(self.reach_rad)
        )
        from_axis_km, east_rad = np.abs(xy_km), edge_rad * np.sin(np.pi / 2 * fractions)
        apart_rad = sphere.arcsin(GSO_RADIUS_KM / from_axis_km * np.sin(east_rad)) - east_rad
        # These are the components of the line from that satellite towards the Earth.
        down_km = GSO_RADIUS_KM - from_axis_km * np.cos(apart_rad)
        aside_km = (from_axis_km * np.sin(apart_rad) + 1j * z_km) * np.sign(down_km)
        off_nadir_rad = np.arctan2(np.abs(aside_km), np.abs(down_km))
        elevation_rad = sphere.arccos(GSO_RADIUS_KM / EARTH_RADIUS_KM * np.sin(off_nadir_rad))
        central_rad = np.pi / 2 - elevation_rad - off_nadir_rad
        central_rad = np.where(off_nadir_rad < edge_rad, central_rad, self.reach_rad)
        size = sphere.arcsin(central_rad / max(self.reach_rad, sphere.TINY))
        station = size * np.exp(1j * np.angle(aside_km))

        moved = np.repeat(points[:, None], len(fractions), axis=1)
        moved[..., :PLACE] = sphere.vector(station.real, station.imag, np.angle(xy_km) - apart_rad)
        return moved.round(_DECIMALS)

    def miss_km(self, points: Floats, aims: Aims) -> Floats:
        """Return the root sum of squares of each point's errors in meeting its aim, in km."""
        return np.asarray(EARTH_RADIUS_KM * np.linalg.norm(self._misses(points, aims), axis=-1))

    def _gauss_newton_step(self, points: Floats, aims: Aims) -> Floats:
        """Return the points after one damped Gauss-Newton step towards their aims."""
        identity = np.eye(PLACE + PASSES)
        # Row 0 leaves the point as it is. Each later row changes one coordinate, for its
        # derivative.
        nudges = np.vstack([np.zeros(len(identity)), _DIFFERENCE * identity])
        all_misses = self._misses(points + nudges[:, None], aims)
        misses = all_misses[0, ..., None]
        slopes = ((all_misses[1:] - all_misses[0]) / _DIFFERENCE).swapaxes(0, 1)
        damping = _MIN_DAMPING + _DAMPING_PER_MISS * np.linalg.norm(misses, axis=1, keepdims=True)
        move = np.linalg.solve(slopes @ slopes.mT + damping * identity, slopes @ misses)[..., 0]
        length = np.linalg.norm(move, axis=1, keepdims=True)
        moved: Floats = points - move * _MAX_MOVE / np.maximum(length, _MAX_MOVE)
        return moved.round(_DECIMALS)

    def _misses(self, points: Floats, aims: Aims) -> Floats:
        """Return the offsets of the passes from the beam in Earth radii, and the lag's error.

        The last axis holds the x, y and z offsets of the three passes, which are 0 for an unused
        pass. Its last value is the error of `Aims.lag_h` in hours, or 0 if no lag is required.
        """
        arc = self.system.arc
        beam = beams(*np.moveaxis(self.places_deg(points)[..., None, :], -1, 0))
        hours = arc.duration_h / 2 * (1 + np.sin(points[..., PLACE:]))
        xy_km, z_km, *_ = arc.at(hours)
        xy_km, z_km = xy_km * aims.turn - beam.xy_km, z_km - beam.z_km
        range_km = np.sqrt(xy_km.real**2 + xy_km.imag**2 + z_km**2)
        xy_km = (xy_km - range_km * beam.axis_xy) * aims.used
        z_km = (z_km - range_km * beam.axis_z) * aims.used
        late_h = np.nan_to_num(hours[..., 1:2] - hours[..., :1] - aims.lag_h[:, None])
        offsets = np.concatenate([xy_km.real, xy_km.imag, z_km], axis=-1) / EARTH_RADIUS_KM
        return np.concatenate([offsets, late_h], axis=-1)
