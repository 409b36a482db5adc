"""A list's maximum laid open, though each of its shells has its own worst geometry."""

import contextlib
from collections.abc import Callable, Sequence
from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from orbstat_xl.errors import NoAnswer, require
from orbstat_xl.geometry.arrays import Floats
from orbstat_xl.itu.profiles import Profile
from orbstat_xl.itu.s1256.aggregate import Peak, pfd_at, power_sum_db
from orbstat_xl.itu.s1256.lists import shells_of
from orbstat_xl.itu.s1256.shells import TURN, Shell
from orbstat_xl.itu.s1256.verdict import Verdict


@dataclass(frozen=True)
class Workings:
    """Shells, each with its maximum."""

    shells: Sequence[Shell]
    peaks: Sequence[Peak]
    pattern: Profile

    def places(self) -> Floats:
        """Rows of a (km), I, Ω + ΔΩ, θ and the test point's inclination, for equations 3 to 8."""
        return np.vstack([_places(*each) for each in zip(self.shells, self.peaks, strict=True)])

    def pfd_near(self, power_dbw_4khz: float, time_s: float, delta_raan_deg: float) -> float:
        """Equation 12, with every shell moved on from its maximum by this time and this ΔΩ."""
        levels = []
        for shell, peak in zip(self.shells, self.peaks, strict=True):
            place = peak.time_s + time_s, peak.delta_raan_deg + delta_raan_deg
            with contextlib.suppress(NoAnswer):  # the Earth hides the whole shell
                levels.append(
                    pfd_at(shell, power_dbw_4khz, self.pattern, *place, peak.gso_inclination_deg)
                )
        require(bool(levels), "The Earth hides every satellite then.", error=NoAnswer)
        return power_sum_db(levels)


def _places(shell: Shell, peak: Peak) -> Floats:
    orbits, anomaly = (
        shell.orbits,
        shell.true_anomaly(np.array([TURN * peak.time_s / shell.period_s])),
    )
    columns = (
        shell.radius_km(anomaly)[0],
        np.degrees(orbits.inclination),
        (np.degrees(orbits.node) + peak.delta_raan_deg) % 360,
        np.degrees(anomaly[0] + orbits.perigee) % 360,
        np.full(shell.count, peak.gso_inclination_deg),
    )
    return np.column_stack(columns)


def of_list(
    search: Callable[..., Verdict],
    satellites: ArrayLike,
    shell_tolerance_km: float,
    pattern: Profile,
    max_gso_inclination_deg: float,
    step_deg: float | None,
) -> Workings:
    """For any list. `search` gives its `Verdict`, and may remember it from an earlier call."""
    found = search(
        satellites=satellites,
        shell_tolerance_km=shell_tolerance_km,
        pattern=pattern,
        max_gso_inclination_deg=max_gso_inclination_deg,
        step_deg=step_deg,
        power_dbw_4khz=0.0,
    )
    return Workings(shells_of(satellites, shell_tolerance_km), found.peaks, pattern)
