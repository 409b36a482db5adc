"""Upper bounds for a whole grid of boxes, at a cost for each ring instead of each satellite.

The sum over one ring depends on only two angles: β, from the ring's plane to the test point, and
the lead, by which the ring's first satellite is ahead of the test point along the ring. So one
table of upper bounds against β and the lead serves every ring. A row of that table gives a ring's
bounds at all the phases, and the rows of all the rings are added.
"""

import dataclasses
import itertools
from collections.abc import Iterator
from typing import TypeAlias

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view
from numpy.typing import NDArray

from orbstat_xl.geometry import sphere
from orbstat_xl.geometry.arrays import Floats, Ints
from orbstat_xl.geometry.parallel import map_in_threads
from orbstat_xl.itu.profiles import Profile
from orbstat_xl.itu.s1256.constellation import FULL_TURN_RAD, Shell, orbits_in_planes
from orbstat_xl.itu.s1256.evaluation import (
    DELTA_RAAN,
    I_GSO,
    PHASE,
    TERMS_PER_BLOCK,
    gso_directions,
)
from orbstat_xl.itu.s1256.search.cost import (
    COST_PER_FORMULA_TERM,
    COST_PER_GEOMETRY,
    COST_PER_SCAN_ENTRY,
)
from orbstat_xl.itu.s1256.search.rings import search_region
from orbstat_xl.itu.s1256.search.term_bounds import GammaBoundTable, Interval

_Singles: TypeAlias = NDArray[np.float32]

_CANDIDATE_STEPS_RAD = np.geomspace(np.e, 1e-5, 300)
"""The sides of a box from which a scan chooses, from coarse to fine, about 4% apart."""

_MAX_ENTRIES_PER_TEST_POINT = 5e6
"""The limit on the number of rings times the number of phases. It keeps a block under 20 MB."""

_ENTRIES_PER_SUM = 16 * TERMS_PER_BLOCK
"""The entries of the table that are copied and added at once. They are small and are only added, so
there can be more of them than of terms."""

_SUMS_PER_TASK = 16
"""A scan is shared among threads in tasks of so many sums. One takes some milliseconds, which is
far longer than starting a thread."""

_BOXES_PER_BLOCK = 2_000_000
"""The boxes whose bounds are returned at once. The queue picks the highest of one large block much
sooner than those of many small ones. It needs about 40 MB for this many."""

_COST_PER_ROW = COST_PER_GEOMETRY / 2
"""The cost of finding one ring's row in the table, for one test point."""

_ROWS_PER_PLANE_SHIFT = 4
"""One more step of the moving sum over the planes costs as much as adding so many rows."""

_BINS_TIMES_ERROR_RAD = 40
"""The table of terms has this number of bins, divided by the uncertainty of γ. A bin then spans
under a tenth of that uncertainty. With 8, the ceiling of 1000 satellites was 0.15 dB higher."""

_SINGLE_PRECISION_ERROR = 3e-7
"""A safe limit on the relative rounding error that one ring adds to a sum in single precision."""

_MAX_SPACING_TO_SHIFT_RAD = 0.5
"""Planes farther apart than this have so few shifts that a moving sum would save nothing."""

_MAX_SHIFTS_PER_RAD = 500
"""Planes closer together than the inverse of this would need too long a row of planes."""


class RingScan:
    """A grid of equal boxes over the whole search region, as fine as a budget allows.

    Parameters
    ----------
    rings
        The satellites, listed ring after ring. The bounds also hold for any shell within their
        position error, and the boxes are never smaller than that error.
    max_gso_inclination_rad
        The maximum inclination of the test point, in radians.
    budget
        The maximum cost of the scan.
    min_step_rad
        The boxes are not made smaller than this, in radians.
    """

    def __init__(
        self, rings: Shell, max_gso_inclination_rad: float, budget: float, min_step_rad: float = 0
    ) -> None:
        self._ring_size = round(FULL_TURN_RAD / rings.phase_span)
        self._corner_rad, sides_rad = search_region(rings, max_gso_inclination_rad)
        self._rings, self._plane_shifts_rad = _extend_row_of_planes(rings)
        if len(self._plane_shifts_rad) > 1:  # The shifts cover the rest of ΔΩ.
            sides_rad[DELTA_RAAN] = abs(self._plane_shifts_rad[1, DELTA_RAAN])

        box_counts = np.maximum(np.ceil(sides_rad / _CANDIDATE_STEPS_RAD[:, None]), 1)
        is_useful = max(rings.position_error.total_rad, min_step_rad) < _CANDIDATE_STEPS_RAD
        is_allowed = is_useful & self._is_affordable(box_counts, budget)
        finest = np.count_nonzero(is_allowed[1:])  # The coarsest step is always allowed.

        self._box_counts: list[int] = box_counts[finest].astype(int).tolist()
        self._beta_step_rad = _CANDIDATE_STEPS_RAD[finest] / 2
        self.half_widths_rad: Floats = sides_rad / box_counts[finest] / 2
        """The half-widths of the boxes in phase, ΔΩ and I_GSO."""

    def upper_bounds(self, pattern: Profile) -> Iterator[tuple[Floats, _Singles]]:
        """Yield the upper bounds of all the boxes, for one block of test points at a time.

        Yields
        ------
        centres : Floats
            For each test point, the centre of its box at the first phase, in radians.
        upper_bounds : array
            For each test point, a row with the bounds of its boxes at all the phases, in 1/km².
        """
        phase_count, delta_raan_count, i_gso_count = self._box_counts
        rows = _rows_by_lead(self._ring_table(pattern))
        point_count = delta_raan_count * i_gso_count
        size_per_point = len(self._plane_shifts_rad) * (phase_count + 3)  # Bounds and a centre.
        block_length = 1 + _BOXES_PER_BLOCK // size_per_point
        for start in range(0, point_count, block_length):
            points = np.arange(start, min(start + block_length, point_count))
            box_index = sphere.vector(0, *np.divmod(points, i_gso_count))
            centres = self._corner_rad + (2 * box_index + 1) * self.half_widths_rad
            bounds = self._add_rings(rows, centres)
            shifted_centres = self._plane_shifts_rad[:, None] + centres
            yield shifted_centres.reshape(-1, 3), bounds.reshape(-1, phase_count)

    def _add_rings(self, rows: _Singles, centres: Floats) -> _Singles:
        """Return the bounds of some boxes, with the axes shift of the planes, test point and phase.

        `rows` is the result of `_rows_by_lead`. For each test point, `centres` holds the phase, ΔΩ
        and I_GSO of its box at the first phase, in radians.
        """
        phase_count, ring_count = self._box_counts[PHASE], self._rings.count // self._ring_size
        test_points = gso_directions(centres[:, DELTA_RAAN], centres[:, I_GSO]).T
        bounds = np.empty((len(self._plane_shifts_rad), len(centres), phase_count), np.float32)
        points_per_sum = 1 + _ENTRIES_PER_SUM // (ring_count * (phase_count + COST_PER_GEOMETRY))
        points_per_task = _SUMS_PER_TASK * points_per_sum

        def run_task(start: int) -> None:
            task = slice(start, start + points_per_task)
            row_index, task_bounds = self._row_indices(test_points[:, task]), bounds[:, task]
            for first in range(0, row_index.shape[1], points_per_sum):
                points = slice(first, first + points_per_sum)
                _moving_sums(rows[row_index[:, points]], out=task_bounds[:, points])

        map_in_threads(run_task, range(0, len(centres), points_per_task))
        return bounds

    def _row_indices(self, test_points: Floats) -> Ints:
        """Return indices into `_rows_by_lead`, with the axes ring and test point.

        `test_points` has a unit vector in each column.
        """
        phase_count, half_step_rad = self._box_counts[PHASE], self.half_widths_rad[PHASE]
        to_node, past_node = (axis[:: self._ring_size] for axis in self._rings.axes)
        first_theta_rad = self._rings.orbits.mean_anomaly_rad[:: self._ring_size, None]
        first_theta_rad = first_theta_rad + self._corner_rad[PHASE] + half_step_rad

        # x and y are the test point's coordinates in the plane of each ring.
        x, y = to_node @ test_points, past_node @ test_points
        beta_rad = sphere.arccos(np.sqrt(x * x + y * y))
        beta_index = (beta_rad / self._beta_step_rad).astype(np.intp)
        lead_rad = first_theta_rad - np.arctan2(y, x)
        half_steps = np.rint(lead_rad / half_step_rad).astype(np.intp)
        is_odd, whole_steps = half_steps & 1, (half_steps >> 1) % phase_count
        return np.asarray((2 * beta_index + is_odd) * (2 * phase_count) + whole_steps)

    def _is_affordable(self, box_counts: Floats, budget: float) -> NDArray[np.bool_]:
        """Return whether each candidate step fits the budget and the limit on memory.

        `box_counts` has a row for each step, with its numbers of boxes in phase, ΔΩ and I_GSO.
        """
        phase_count = box_counts[:, PHASE]
        point_count = box_counts[:, DELTA_RAAN] * box_counts[:, I_GSO]
        ring_count = self._rings.count / self._ring_size
        rows_per_point = ring_count + _ROWS_PER_PLANE_SHIFT * len(self._plane_shifts_rad)
        cost_per_row = _COST_PER_ROW + COST_PER_SCAN_ENTRY * phase_count
        table_size = np.pi / _CANDIDATE_STEPS_RAD * (phase_count + 1)
        table_cost = table_size * (self._ring_size + COST_PER_FORMULA_TERM)
        cost = point_count * rows_per_point * cost_per_row + table_cost
        return (cost <= budget) & (rows_per_point * phase_count < _MAX_ENTRIES_PER_TEST_POINT)

    def _ring_table(self, pattern: Profile) -> _Singles:
        """Return upper bounds on the sum over one ring, in 1/km².

        There is a row for each step of β, and a column for each half step of the lead, until the
        next satellite has taken the place of the first. Single precision makes the scan faster.
        """
        bounds = self._bounds_for_leads_ahead(pattern)
        ring_count = self._rings.count / self._ring_size
        bounds *= 1 + _SINGLE_PRECISION_ERROR * ring_count
        # A box is two half steps long, and its lead is rounded, so it can touch three columns.
        padded = np.hstack([bounds[:, 1:2], bounds, bounds[:, -2:-1]])
        bounds = np.maximum(np.maximum(padded[:, :-2], padded[:, 2:]), bounds)
        # A ring gives the same sum when it lags by an angle as when it leads by that angle.
        return np.hstack([bounds, bounds[:, -2:0:-1]])

    def _bounds_for_leads_ahead(self, pattern: Profile) -> _Singles:
        """Return a ring's bounds for each step of β, and for leads up to half a satellite spacing.

        Each bound holds for a test point anywhere in its box, and for a β and a lead within half a
        row and half a column of the table.
        """
        phase_count, half_step_rad = self._box_counts[PHASE], self.half_widths_rad[PHASE]
        error = self._rings.position_error
        within_box_rad = np.hypot(self.half_widths_rad[DELTA_RAAN], self.half_widths_rad[I_GSO])
        within_entry_rad = np.hypot(self._beta_step_rad, half_step_rad) / 2
        gamma_error_rad = within_box_rad + within_entry_rad
        gamma_error_rad += error.along_track_rad + error.cross_track_rad
        term_bounds = GammaBoundTable(
            pattern,
            Interval(*self._rings.radii_km),
            gamma_error_rad,
            bin_count=_BINS_TIMES_ERROR_RAD / gamma_error_rad,
        )

        beta_rad = (np.arange(np.pi / 2 / self._beta_step_rad + 1) + 0.5) * self._beta_step_rad
        slot_half_steps = 2 * phase_count * np.arange(self._ring_size)[:, None]
        lead_rad = half_step_rad * (np.arange(phase_count + 1) + slot_half_steps)
        # cos γ = cos β · cos(lead), with the axes β, satellite of the ring, and lead of the ring.
        cos_beta, cos_lead = np.cos(beta_rad)[:, None, None], np.cos(lead_rad)
        block_count = min(1 + cos_beta.size * cos_lead.size // TERMS_PER_BLOCK, cos_beta.size)
        sums = [
            term_bounds.look_up(block * cos_lead).sum(axis=1)
            for block in np.array_split(cos_beta, block_count)
        ]
        return np.concatenate(sums, dtype=np.float32)


def _rows_by_lead(ring_table: _Singles) -> _Singles:
    """Return a view of a ring's table in which one index selects its bounds at all the phases.

    For each step of β, the leads of an even number of half steps are laid out twice in a line, and
    then the odd ones twice. A row is a window on that line, so it advances by whole steps of lead.
    """
    even_and_odd = ring_table.reshape(len(ring_table), -1, 2).transpose(0, 2, 1)
    phase_count = even_and_odd.shape[2]
    return sliding_window_view(np.tile(even_and_odd, 2).ravel(), phase_count)


def _extend_row_of_planes(rings: Shell) -> tuple[Shell, Floats]:
    """Return a longer row of planes, and the shift of the geometry that each run of them gives.

    Shifting the geometry by one plane spacing and one phasing has the same effect as removing the
    first plane and adding one after the last. So a moving sum along a longer row gives all such
    shifts over 180° of ΔΩ. Where that saves nothing, the result is the same rings and no shift.
    """
    no_shift = np.zeros((1, 3))
    planes = rings.planes
    if planes is None or rings.node_span != FULL_TURN_RAD:
        return rings, no_shift
    spacing_rad = abs(planes.spacing_rad)
    min_spacing_rad = 1 / min(planes.plane_count, _MAX_SHIFTS_PER_RAD)
    if not min_spacing_rad < spacing_rad < _MAX_SPACING_TO_SHIFT_RAD:
        return rings, no_shift

    shifts = np.arange(np.pi / spacing_rad + 1)
    longer_row = planes._replace(plane_count=planes.plane_count + len(shifts) - 1)
    orbits = orbits_in_planes(longer_row, rings.semi_major_km)
    shifts_rad = np.outer(shifts, [planes.phasing_rad, planes.spacing_rad, 0])
    return dataclasses.replace(rings, orbits=orbits), shifts_rad


def _moving_sums(rows: _Singles, out: _Singles) -> None:
    """Write into `out` the sums of runs of rows, of which each starts one row after the one before.

    The runs have equal lengths. The first starts at the first row, and the last ends at the last.
    """
    run_length = len(rows) - len(out) + 1
    rows[:run_length].sum(axis=0, out=out[0])
    np.subtract(rows[run_length:], rows[: len(out) - 1], out=out[1:])
    for previous, current in itertools.pairwise(out):  # This is faster than np.cumsum here.
        current += previous
