"""The aggregate pfd (equation 12): at one geometry, and at the worst of all."""

from collections.abc import Iterable, Sequence
from typing import NamedTuple

import numpy as np

from orbstat_xl.errors import NoAnswer, TooLarge, require
from orbstat_xl.geometry.arrays import Floats
from orbstat_xl.itu.profiles import Profile
from orbstat_xl.itu.quantities import ANGLE, POWER, Quantity, checked
from orbstat_xl.itu.s1256 import flux, grid, search, sums
from orbstat_xl.itu.s1256.shells import Shell

LIMIT_DBW_M2 = -168.0
"""RR No. 22.5A, in any 4 kHz."""

TIME = Quantity("s", -1e9, 1e9)
GSO_INCLINATION = Quantity("deg", -90, 90)
MAX_GSO_INCLINATION = GSO_INCLINATION._replace(low=0)
STEP = Quantity("deg", 0.001, 90)
MAX_SHELLS = 2500


class Peak(NamedTuple):
    """A shell's greatest pfd in dB(W/m²) in 4 kHz, with a geometry that gives it."""

    pfd: float
    ceiling: float
    """What the search has proved that no geometry exceeds. Infinite for a grid."""
    delta_raan_deg: float
    gso_inclination_deg: float
    time_s: float
    visible: int


def power_sum_db(levels_db: Iterable[float]) -> float:
    """The level of the powers added together."""
    return float(10 * np.log10(np.sum(10 ** (np.array([*levels_db]) / 10))))


def _in_db(total: float, power_dbw_4khz: float) -> float:
    require(total > 0, "The Earth hides every satellite, so there is no pfd.", error=NoAnswer)
    return float(power_dbw_4khz + 10 * np.log10(total / (4e6 * np.pi)))  # d was in km


def _at(shell: Shell, pattern: Profile, geometry: Floats) -> tuple[float, int]:
    """The sum, and the number of satellites in view."""
    [(radius_km, cos_gamma)] = sums.places(shell, geometry[None])
    visible = cos_gamma >= flux.cos_limb(radius_km)
    require(
        flux.distance_km2(radius_km, cos_gamma).min() > flux.TOUCHING_KM2,
        "A satellite is at the test point itself, where the pfd is infinite: check the height.",
    )
    if visible.any():
        angles_deg = flux.off_nadir_deg(radius_km, cos_gamma)[visible]
        pattern.require_cover("pattern", angles_deg.min(), angles_deg.max())
    return float(flux.flux(pattern, radius_km, cos_gamma).sum()), int(visible.sum())


def pfd_at(
    shell: Shell,
    power_dbw_4khz: float,
    pattern: Profile,
    time_s: float,
    delta_raan_deg: float,
    gso_inclination_deg: float,
) -> float:
    """Equation 12, in dB(W/m²) in 4 kHz."""
    place = time_s, delta_raan_deg, gso_inclination_deg
    return pfd_of_shells_at([shell], power_dbw_4khz, pattern, *place)


@checked(
    power_dbw_4khz=POWER, time_s=TIME, delta_raan_deg=ANGLE, gso_inclination_deg=GSO_INCLINATION
)
def pfd_of_shells_at(
    shells: Sequence[Shell],
    power_dbw_4khz: float,
    pattern: Profile,
    time_s: float,
    delta_raan_deg: float,
    gso_inclination_deg: float,
) -> float:
    """Equation 12 for all together, each with its own period."""
    total = 0.0
    for shell in shells:
        geometry = np.radians([360 * time_s / shell.period_s, delta_raan_deg, gso_inclination_deg])
        total += _at(shell, pattern, geometry)[0]
    return _in_db(total, power_dbw_4khz)


def max_pfd(
    shell: Shell,
    power_dbw_4khz: float,
    pattern: Profile,
    max_gso_inclination_deg: float = 5.0,
    step_deg: float | None = None,
) -> Peak:
    """The true maximum, or with `step_deg` that of the Recommendation's grid."""
    return max_pfd_of_shells([shell], power_dbw_4khz, pattern, max_gso_inclination_deg, step_deg)[0]


@checked(power_dbw_4khz=POWER, max_gso_inclination_deg=MAX_GSO_INCLINATION, step_deg=STEP)
def max_pfd_of_shells(
    shells: Sequence[Shell],
    power_dbw_4khz: float,
    pattern: Profile,
    max_gso_inclination_deg: float = 5.0,
    step_deg: float | None = None,
) -> list[Peak]:
    """Each shell's own maximum. Their `power_sum_db` is a safe upper bound for all together."""
    tilt = float(np.radians(max_gso_inclination_deg))
    if step_deg is None:
        require(
            len(shells) <= MAX_SHELLS,
            "The list forms {} shells, and a cell can search {}: raise shell_tolerance_km, or "
            "split it into parts and add their powers.",
            len(shells),
            MAX_SHELLS,
            error=TooLarge,
        )
    else:
        grid.require_affordable(shells, tilt, step_deg)
    needed_deg = np.array([flux.needed_angles_deg(shell, tilt) for shell in shells])
    pattern.require_cover("pattern", needed_deg.min(), needed_deg.max())
    peaks, count = [], sum(shell.count for shell in shells)
    for shell in shells:
        if step_deg is None:
            geometry, ceiling = search.true_maximum(shell, pattern, tilt, shell.count / count)
        else:
            geometry = grid.grid_maximum(shell, pattern, tilt, np.radians(step_deg))
            ceiling = np.inf
        total, visible = _at(shell, pattern, geometry)
        pfd, proved = (_in_db(each, power_dbw_4khz) for each in (total, max(total, ceiling)))
        phase_deg, node_deg, tilt_deg = np.degrees(geometry).tolist()
        time_s = phase_deg % 360 / 360 * shell.period_s
        peaks.append(Peak(pfd, proved, node_deg % 360, tilt_deg, time_s, visible))
    return peaks
