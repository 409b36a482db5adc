"""The worst earth station inside a footprint, found by branch and bound.

A station that is not in the plane of the Earth's centre and both satellites can move nearer to that
plane and do worse (see `stations`). So a worst station that is not on the footprint's border lies
in that plane. Its place there is the last coordinate of the search. The other coordinates place the
HEO satellite, and are the caller's.
"""

from collections.abc import Callable, Sequence
from typing import NamedTuple

import numpy as np

from orbstat_xl.geometry import sphere
from orbstat_xl.geometry.areas import proximity
from orbstat_xl.geometry.areas.area import Area
from orbstat_xl.geometry.arrays import Bools, Floats, Ints
from orbstat_xl.geometry.optimize import adaptive_boxes, boxes
from orbstat_xl.geometry.optimize.adaptive_boxes import BoxEvaluation
from orbstat_xl.itu.s1713.search.objectives import Objective, evaluate_boxes
from orbstat_xl.itu.s1713.view import StationView, gso_vector_km, heo_coverage_rad, view_from

_IN_PLANE_EDGES = np.linspace(-1, 1, 5)
"""The first boxes of the station's place, from horizon to horizon of the HEO satellite."""

_ASIDE_DEG = 1e-7
"""The plane is taken through a point this far east of the GSO satellite. It is then defined even if
the HEO satellite is exactly above or below that satellite."""

_CELL_RADIUS_FACTOR = 1.25
"""The stations of a cell lie within this many times the distance from its middle to its farthest
corner. The excess allows for sides that are curved on the Earth."""


class InsideSearch(NamedTuple):
    """The stations inside a footprint, against each of some GSO satellites."""

    objective: Objective
    """What to minimise. It may have an antenna for each GSO satellite."""
    heo_km: Callable[..., Floats]
    """Takes the row of each box and the caller's coordinates, and returns the vector in km from the
    Earth's centre to the HEO satellite."""
    gso_lon_deg: Floats
    problem_of_row: Ints
    """For each row of the search, the index of its GSO satellite."""
    coverage_rad: float
    """Radius of a GSO satellite's coverage, as an angle at the Earth's centre."""
    footprint: Area

    def minimize(self, edges: Sequence[Floats], cutoffs: Floats) -> tuple[boxes.Minimum, Floats]:
        """Return each GSO satellite's minimum, and the unit vector to the station that has it.

        `edges` holds the edges of the first boxes for each of the caller's coordinates. The score
        is infinite if no station is below that satellite's element of `cutoffs`.
        """

        def evaluate(rows: Ints, *coordinates: Floats) -> BoxEvaluation:
            problems, dimensions = self.problem_of_row[rows], len(coordinates)
            station, view = self._locate(rows, *coordinates)
            scores, bounds, variation = evaluate_boxes(
                self.objective.take(problems), view, dimensions
            )
            # The footprint is costly to test, so only what can beat the cutoff is tested.
            can_win = scores < cutoffs[problems]
            can_win[can_win] = self.footprint.contains(station[can_win])
            may_win = _may_touch(self.footprint, station, bounds < cutoffs[problems])
            movement = adaptive_boxes.variation(np.moveaxis(station, -1, 0), dimensions)
            return BoxEvaluation(
                np.where(can_win, scores, np.inf),
                np.where(may_win, bounds, np.inf),
                np.maximum(variation, movement),
            )

        accuracy = self.objective.tolerance, self.objective.resolution
        best = adaptive_boxes.minimize(
            evaluate, [*edges, _IN_PLANE_EDGES], self.problem_of_row, cutoffs, *accuracy
        )
        return best, self._locate(best.row, *best.coordinates)[0]

    def _locate(self, rows: Ints, *coordinates: Floats) -> tuple[Floats, StationView]:
        """Return the stations as unit vectors, and their view, at some coordinates of the search.

        The last coordinate is 0 below the HEO satellite, and 1 on its horizon towards the GSO
        satellite.
        """
        heo_km = self.heo_km(rows, *coordinates[:-1])
        gso_lon_deg = self.gso_lon_deg[self.problem_of_row[rows]]
        from_heo_rad = coordinates[-1] * heo_coverage_rad(sphere.length(heo_km))
        beside_gso = sphere.from_lat_lon(0.0, gso_lon_deg + _ASIDE_DEG)
        station = sphere.towards(sphere.unit(heo_km), beside_gso, from_heo_rad)
        gso_km = gso_vector_km(gso_lon_deg)
        outside_coverage = np.cos(self.coverage_rad) - sphere.dot(station, sphere.unit(gso_km))
        return station, view_from(station, heo_km, gso_km)._replace(violation=outside_coverage)


def _may_touch(footprint: Area, stations: Floats, is_wanted: Bools) -> Bools:
    """Return which of the wanted cells of a lattice of stations may have a station in a footprint.

    Parameters
    ----------
    footprint
        Where the stations may be.
    stations
        Unit vectors. The axes are each coordinate of the search, the box, and xyz.
    is_wanted
        Whether to test each cell between those samples. The result is False for the others.
    """
    *cell, box = np.nonzero(is_wanted)
    # `steps` leads from a cell's first corner to each of its corners, along each coordinate.
    steps = np.indices((2,) * len(cell)).reshape(len(cell), -1, 1)
    corners = stations[(*(index + step for index, step in zip(cell, steps, strict=True)), box)]
    middles = sphere.unit(corners.sum(axis=0))
    radii_rad = _CELL_RADIUS_FACTOR * sphere.unit_vector_angle_rad(corners, middles).max(axis=0)
    distances_rad = proximity.distance_rad(middles, footprint, radii_rad, radii_rad)
    may_touch = np.zeros_like(is_wanted)
    may_touch[is_wanted] = distances_rad <= radii_rad
    return may_touch
