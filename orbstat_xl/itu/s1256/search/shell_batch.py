"""The sums of many small shells, and their upper bounds, calculated in the same arrays.

Each shell has its own geometries. They come in small grids, such as the eight halves of a box, so
that Kepler's equation is solved only once for each phase of a grid.
"""

import math
from collections.abc import Callable, Sequence
from typing import NamedTuple

import numpy as np

from orbstat_xl.geometry import sphere
from orbstat_xl.geometry.arrays import Floats, Ints
from orbstat_xl.geometry.orbits import orbit
from orbstat_xl.itu.profiles import Profile
from orbstat_xl.itu.s1256 import equations, evaluation
from orbstat_xl.itu.s1256.constellation import Shell, all_orbits, directions_in_orbits
from orbstat_xl.itu.s1256.evaluation import TERMS_PER_BLOCK
from orbstat_xl.itu.s1256.search.motion import MotionLimits, cos_gamma_remainder
from orbstat_xl.itu.s1256.search.term_bounds import Interval, term_upper_bound


class GeometryGrids(NamedTuple):
    """Small grids of geometries: each is every combination of some phases, ΔΩ and I_GSO.

    The three arrays of angles are in radians, and have a column for each grid.
    """

    shell_index: Ints
    """The shell that each grid belongs to."""
    phase_rad: Floats
    delta_raan_rad: Floats
    i_gso_rad: Floats

    @property
    def shape(self) -> tuple[int, int, int]:
        """The numbers of phases, of ΔΩ and of I_GSO in each grid."""
        return len(self.phase_rad), len(self.delta_raan_rad), len(self.i_gso_rad)

    def select(self, grids: slice) -> "GeometryGrids":
        """Return only some of the grids."""
        shell_index, *angles_rad = self
        return GeometryGrids(shell_index[grids], *(angle[:, grids] for angle in angles_rad))

    def geometries(self, grid: Ints, point: Ints) -> Floats:
        """Return rows of phase, ΔΩ and I_GSO, given each one's grid and its flat index in it."""
        phase, delta_raan, i_gso = np.unravel_index(point, self.shape)
        return sphere.vector(
            self.phase_rad[phase, grid],
            self.delta_raan_rad[delta_raan, grid],
            self.i_gso_rad[i_gso, grid],
        )


class _Satellites(NamedTuple):
    """The satellites of some grids, at each phase of their grid.

    The last axis of every array has an entry for each satellite of each grid.
    """

    semi_major_km: Floats
    eccentricity: Floats
    radius_km: Floats
    """The axes are the phase, an axis of length 1 for the test points, and the satellite."""
    direction: Floats
    """The unit vectors to the satellites. The axes are x, y or z, the phase, and the satellite."""
    along_track: Floats
    """The unit vectors 90° ahead of the satellites, with the same axes as `direction`."""


class ShellBatch:
    """Several shells, whose satellites are stored one shell after another."""

    def __init__(self, shells: Sequence[Shell], pattern: Profile) -> None:
        self._pattern = pattern
        self.satellite_counts = np.array([shell.count for shell in shells])
        self._orbits = orbits = all_orbits(shells)
        to_perigee, past_perigee = directions_in_orbits(orbits, orbits.arg_perigee_rad)
        self._axes = np.array([to_perigee.T, past_perigee.T])
        """The unit vectors from the Earth's centre to each perigee, and to 90° further along the
        orbit. The shape is (2, 3, satellites)."""

    def sums(self, grids: GeometryGrids) -> Floats:
        """Return the sum in 1/km² at each geometry, with a row for each grid."""
        return self._add_over_satellites(grids, self._terms)

    def upper_bounds(self, centres: GeometryGrids, half_widths_rad: Floats) -> Floats:
        """Return a sum in 1/km² that no geometry in a box exceeds, with a row for each grid."""
        return self._add_over_satellites(
            centres, lambda block: self._term_bounds(block, half_widths_rad)
        )

    def _terms(self, grids: GeometryGrids) -> Floats:
        """Return the terms in 1/km², with the axes phase, test point and satellite."""
        satellites = self._satellites(grids)
        test_point = evaluation.gso_directions(grids.delta_raan_rad[:, None], grids.i_gso_rad)
        cos_gamma = _scalar_products(satellites.direction, self._for_satellites(grids, test_point))
        return equations.pfd_term(self._pattern, satellites.radius_km, cos_gamma)

    def _term_bounds(self, centres: GeometryGrids, half_widths_rad: Floats) -> Floats:
        """Return upper bounds on the terms in boxes, with the axes phase, test point, satellite."""
        semi_major_km, eccentricity, radius_km, direction, along_track = self._satellites(centres)
        vectors = evaluation.gso_directions_and_slopes(
            centres.delta_raan_rad[:, None], centres.i_gso_rad[None]
        )
        test_point, westward, northward = (self._for_satellites(centres, each) for each in vectors)

        phase_change_rad, delta_raan_change_rad, i_gso_change_rad = half_widths_rad.tolist()
        limits = MotionLimits.of_orbits(semi_major_km, eccentricity)
        radius_range_km = limits.radius_range_km(Interval(radius_km, radius_km), phase_change_rad)
        anomaly_change_rad = limits.max_angular_rate(radius_range_km.low) * phase_change_rad
        max_cos_change = (
            np.abs(_scalar_products(along_track, test_point)) * anomaly_change_rad
            + np.abs(_scalar_products(direction, westward)) * delta_raan_change_rad
            + np.abs(_scalar_products(direction, northward)) * i_gso_change_rad
            + cos_gamma_remainder(anomaly_change_rad + delta_raan_change_rad + i_gso_change_rad)
        )
        cos_gamma = _scalar_products(direction, test_point)
        cos_range = Interval(cos_gamma - max_cos_change, cos_gamma + max_cos_change)
        return term_upper_bound(self._pattern, radius_range_km, cos_range)

    def _add_over_satellites(
        self, grids: GeometryGrids, calculate_terms: Callable[[GeometryGrids], Floats]
    ) -> Floats:
        """Calculate terms for one block of grids at a time, and add them over each shell.

        The result has a row for each grid, and a column for each geometry of the grid.
        """
        point_count = math.prod(grids.shape)
        terms_per_grid = point_count * self.satellite_counts[grids.shell_index].mean()
        block_length = 1 + int(TERMS_PER_BLOCK / terms_per_grid)
        sums = []
        for start in range(0, len(grids.shell_index), block_length):
            block = grids.select(slice(start, start + block_length))
            terms = calculate_terms(block).reshape(point_count, -1)
            first_terms = _run_starts(self.satellite_counts[block.shell_index])
            sums.append(np.add.reduceat(terms, first_terms, axis=1).T)
        return np.concatenate(sums)

    def _satellites(self, grids: GeometryGrids) -> _Satellites:
        """Return the positions of the satellites of each grid's shell, at the grid's phases."""
        counts = self.satellite_counts[grids.shell_index]
        first_of_shell = _run_starts(self.satellite_counts)[grids.shell_index]
        index = np.arange(counts.sum()) + np.repeat(first_of_shell - _run_starts(counts), counts)
        semi_major_km = self._orbits.semi_major_km[index]
        eccentricity = self._orbits.eccentricity[index]

        mean_anomaly_rad = equations.mean_anomaly_rad(
            np.repeat(grids.phase_rad, counts, axis=1), self._orbits.mean_anomaly_rad[index]
        )
        true_anomaly_rad = orbit.true_anomaly_rad(mean_anomaly_rad, eccentricity)
        cos_anomaly, sin_anomaly = np.cos(true_anomaly_rad), np.sin(true_anomaly_rad)
        to_perigee, to_quarter = self._axes.take(index, axis=2)[:, :, None]
        return _Satellites(
            semi_major_km,
            eccentricity,
            orbit.radius_km(true_anomaly_rad, semi_major_km, eccentricity)[:, None],
            direction=cos_anomaly * to_perigee + sin_anomaly * to_quarter,
            along_track=cos_anomaly * to_quarter - sin_anomaly * to_perigee,
        )

    def _for_satellites(self, grids: GeometryGrids, vectors: Floats) -> Floats:
        """Repeat the vectors of each grid's test points for every satellite of its shell.

        The axes of the argument are ΔΩ, I_GSO, the grid, and x, y or z. Those of the result are x,
        y or z, the test point, and the satellite.
        """
        by_coordinate = vectors.reshape(-1, len(grids.shell_index), 3).transpose(2, 0, 1)
        return np.repeat(by_coordinate, self.satellite_counts[grids.shell_index], axis=2)


def _run_starts(lengths: Ints) -> Ints:
    """Return the index at which each run starts, if runs of these lengths follow one another."""
    return np.cumsum(lengths) - lengths


def _scalar_products(by_phase: Floats, by_test_point: Floats) -> Floats:
    """Return the scalar product of each satellite's vector at each phase with each test point's.

    The axes of the arguments are x, y or z, the phase or the test point, and the satellite. Those
    of the result are the phase, the test point and the satellite.
    """
    return np.asarray(np.einsum("xps,xts->pts", by_phase, by_test_point))
