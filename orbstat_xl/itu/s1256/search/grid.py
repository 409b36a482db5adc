"""The Recommendation's plain grid (Annex 1, § 3): an exhaustive search in equal steps.

The result is the best point of the grid. To save time, a table first gives an upper bound for each
point, and only the points that could be the best are calculated from the equations.
"""

import math
from collections.abc import Sequence

import numpy as np

from orbstat_xl.errors import TooLarge, show
from orbstat_xl.geometry.arrays import Floats, Values
from orbstat_xl.geometry.orbits.orbit import GSO_RADIUS_KM
from orbstat_xl.itu.profiles import Profile
from orbstat_xl.itu.s1256 import evaluation
from orbstat_xl.itu.s1256.constellation import Shell
from orbstat_xl.itu.s1256.evaluation import I_GSO
from orbstat_xl.itu.s1256.search.best import BestGeometry, SearchOutcome
from orbstat_xl.itu.s1256.search.cost import COST_PER_FORMULA_TERM, COST_PER_GEOMETRY
from orbstat_xl.itu.s1256.search.term_bounds import GammaBoundTable, Interval

MAX_GRID_COST = 3e9
"""A grid that would cost more than this, which is some ten seconds, is refused."""

_COST_PER_POINT = 1.5 * COST_PER_GEOMETRY
_COST_PER_UNSCREENED_TERM = COST_PER_FORMULA_TERM + 5  # It includes the satellite's position.
_POINTS_PER_BLOCK = 100_000  # The points of a block take 2.4 MB.
_ROUNDING = 1e-9  # A relative difference below this is due to rounding.

_TABLE_BINS = 1e5 / np.pi
"""The bins are about 0.005° wide, which rules out nearly every point. The number is irrational so
that no point of a grid lies on the edge of a bin."""

_MIN_GAP_FOR_TABLE_KM = 2000
"""Nearer than this to the GSO's radius, a term changes too much within a bin to rule points out."""

_ROUND_STEPS_DEG = np.outer(
    10.0 ** np.arange(-3, 2), [1, 1.2, 1.5, 2, 2.5, 3, 4, 5, 6, 7.5, 9]
).ravel()
"""The steps that a refusal may suggest, in ascending order."""


class GridTooLarge(TooLarge):
    """A grid has too many points. `affordable_step_deg` is a step that would be accepted."""

    def __init__(self, step_deg: float, affordable_step_deg: float) -> None:
        super().__init__(
            f"step_deg is {show(step_deg)}, which makes the grid too large: give "
            f"{show(affordable_step_deg)} or more, or None for the true maximum."
        )
        self.step_deg, self.affordable_step_deg = step_deg, affordable_step_deg


def require_affordable(
    shells: Sequence[Shell], max_gso_inclination_rad: float, step_deg: float
) -> None:
    """Raise GridTooLarge if the grids of all the shells together would take too long.

    Parameters
    ----------
    shells
        The satellites.
    max_gso_inclination_rad
        The maximum inclination of the test point, in radians.
    step_deg
        The step of the grid, in degrees.
    """
    steps_deg = np.append(step_deg, _ROUND_STEPS_DEG)
    costs = np.zeros(len(steps_deg))
    for shell in shells:
        cost_per_term = 1 if _can_use_table(shell) else _COST_PER_UNSCREENED_TERM
        point_count = math.prod(_grid_shape(shell, max_gso_inclination_rad, np.radians(steps_deg)))
        costs += point_count * (shell.count * cost_per_term + _COST_PER_POINT)
    if costs[0] > MAX_GRID_COST:
        raise GridTooLarge(step_deg, steps_deg[np.argmax(costs <= MAX_GRID_COST)])


def search_grid(
    shell: Shell, pattern: Profile, max_gso_inclination_rad: float, step_rad: float
) -> SearchOutcome:
    """Return the point of a grid at which the sum is highest. A grid proves no upper bound.

    Parameters
    ----------
    shell
        The satellites.
    pattern
        Their antenna gain in dBi, against the off-nadir angle in degrees.
    max_gso_inclination_rad
        The maximum inclination of the test point, in radians. The grid includes both limits.
    step_rad
        The step in phase, ΔΩ and I_GSO, in radians. The phase and ΔΩ start at 0.
    """
    shape = [int(count) for count in _grid_shape(shell, max_gso_inclination_rad, step_rad)]
    point_count = math.prod(shape)
    best = BestGeometry(shell, pattern)
    table = None
    if _can_use_table(shell):
        table = GammaBoundTable(pattern, Interval(*shell.radii_km), 0, _TABLE_BINS)

    for start in range(0, point_count, _POINTS_PER_BLOCK):
        flat_index = np.arange(start, min(start + _POINTS_PER_BLOCK, point_count))
        points = np.column_stack(np.unravel_index(flat_index, shape)).astype(float) * step_rad
        i_gso_rad = points[:, I_GSO] - max_gso_inclination_rad
        points[:, I_GSO] = np.minimum(i_gso_rad, max_gso_inclination_rad)
        if table:
            bounds = _upper_bounds(shell, table, points)
            [likely_best] = evaluation.sum_of_terms(shell, pattern, points[[bounds.argmax()]])
            points = points[bounds >= max(likely_best, best.sum) * (1 - _ROUNDING)]
        if points.size:
            best.update_best(points)
    return SearchOutcome(best.geometry, upper_bound=np.inf)


def _upper_bounds(shell: Shell, table: GammaBoundTable, points: Floats) -> Floats:
    """Return an upper bound on the shell's sum at each grid point, from a table of its terms."""
    sums = [
        np.einsum("ps->p", table.look_up(cos_gamma))  # This is faster than sum(axis=1).
        for _, cos_gamma in evaluation.radius_and_cos_gamma(shell, points)
    ]
    return np.concatenate(sums)


def _grid_shape(shell: Shell, max_gso_inclination_rad: float, step_rad: Values) -> list[Values]:
    """Return the numbers of phases, ΔΩ and I_GSO in a grid of the geometries that do not repeat."""
    spans_rad = shell.phase_span, shell.node_span, 2 * max_gso_inclination_rad + step_rad
    return [np.ceil(span_rad / step_rad - _ROUNDING) for span_rad in spans_rad]


def _can_use_table(shell: Shell) -> bool:
    """Return whether one table of bounds on a term is tight enough to rule out most grid points."""
    min_km, max_km = shell.radii_km
    return min_km == max_km and abs(min_km - GSO_RADIUS_KM) > _MIN_GAP_FOR_TABLE_KM
