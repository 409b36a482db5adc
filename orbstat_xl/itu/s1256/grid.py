"""Annex 1, § 3: the Recommendation's plain grid."""

import math
from collections.abc import Sequence

import numpy as np

from orbstat_xl.errors import TooLarge, show
from orbstat_xl.geometry.arrays import Floats, Values
from orbstat_xl.geometry.orbits.orbit import GSO_RADIUS_KM
from orbstat_xl.itu.profiles import Profile
from orbstat_xl.itu.s1256 import sums
from orbstat_xl.itu.s1256.flux import ceilings_by_gamma
from orbstat_xl.itu.s1256.shells import Shell

MAX_WORK = 3e9

_POINTS = 100_000  # at once
_BINS = 1e5 / np.pi
_STEEP_NEAR_GSO_KM = 2000
_STEPS_DEG = np.outer(10.0 ** np.arange(-3, 2), [1, 1.2, 1.5, 2, 2.5, 3, 4, 5, 6, 7.5, 9]).ravel()


def require_affordable(shells: Sequence[Shell], max_tilt_rad: float, step_deg: float) -> None:
    """Refuse a grid that would block a cell, naming a step that would not."""
    steps_deg = np.append(step_deg, _STEPS_DEG)
    works = np.zeros(len(steps_deg))
    for shell in shells:
        terms = shell.count * (1 if _can_screen(shell) else sums.FORMULA_WORK + 5)
        points = math.prod(_counts(shell, max_tilt_rad, np.radians(steps_deg)))
        works += points * (terms + 1.5 * sums.PLACE_WORK)
    if works[0] > MAX_WORK:
        raise TooLarge(
            f"step_deg is {show(step_deg)}, which makes a grid too large for a cell: give "
            f"{show(steps_deg[np.argmax(works <= MAX_WORK)])} or more, or leave it blank for the "
            "true maximum."
        )


def grid_maximum(shell: Shell, pattern: Profile, max_tilt_rad: float, step_rad: float) -> Floats:
    """The best point of a grid. Only those whose ceiling could win are worked out exactly."""
    shape = [int(count) for count in _counts(shell, max_tilt_rad, step_rad)]
    best, size = sums.Best(shell, pattern), math.prod(shape)
    ceiling = ceilings_by_gamma(pattern, shell.radii_km, 0, _BINS) if _can_screen(shell) else None
    for start in range(0, size, _POINTS):
        index = np.unravel_index(np.arange(start, min(start + _POINTS, size)), shape)
        points = np.column_stack(index).astype(float) * step_rad
        points[:, 2] = np.minimum(points[:, 2] - max_tilt_rad, max_tilt_rad)
        if ceiling:
            views = sums.places(shell, points)
            ceilings = np.concatenate([np.einsum("gs->g", ceiling(cos[0])) for _, cos in views])
            [leading] = sums.exact(shell, pattern, points[[ceilings.argmax()]])
            points = points[ceilings >= max(leading, best.total) * (1 - 1e-9)]
        if points.size:
            best.beaten_by(points)
    return best.geometry


def _counts(shell: Shell, max_tilt_rad: float, step_rad: Values) -> list[Values]:
    """Of phases, ΔΩ and GSO inclinations, over all that does not repeat."""
    spans = shell.phase_span, shell.node_span, 2 * max_tilt_rad + step_rad
    return [np.ceil(span / step_rad - 1e-9) for span in spans]


def _can_screen(shell: Shell) -> bool:
    """Whether one table of ceilings is close enough to rule most points out."""
    least_km, most_km = shell.radii_km
    return least_km == most_km and abs(least_km - GSO_RADIUS_KM) > _STEEP_NEAR_GSO_KM
