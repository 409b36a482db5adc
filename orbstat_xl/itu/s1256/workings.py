"""A list's maximum laid open, though each of its shells has its own worst geometry."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from orbstat_xl.errors import NoAnswer, require
from orbstat_xl.geometry.arrays import Floats, Values
from orbstat_xl.geometry.sphere import vector
from orbstat_xl.itu.profiles import Profile
from orbstat_xl.itu.s1256 import sums
from orbstat_xl.itu.s1256.aggregate import Peak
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

    def pfd_near(self, power_dbw_4khz: Values, time_s: Values, delta_raan_deg: Values) -> Floats:
        """Equation 12, with every shell moved on from its maximum by this time and this ΔΩ."""
        times_s, nodes_deg = np.broadcast_arrays(time_s, delta_raan_deg)
        total = np.zeros(times_s.shape)
        for shell, peak in zip(self.shells, self.peaks, strict=True):
            phase_deg = 360 * (peak.time_s + times_s) / shell.period_s
            place_deg = vector(phase_deg, peak.delta_raan_deg + nodes_deg, peak.gso_inclination_deg)
            geometries = np.radians(place_deg).reshape(-1, 3)
            total += sums.exact(shell, self.pattern, geometries).reshape(total.shape)
        require(total > 0, "The Earth hides every satellite, so there is no pfd.", error=NoAnswer)
        return np.asarray(power_dbw_4khz + 10 * np.log10(total / (4e6 * np.pi)))


def _places(shell: Shell, peak: Peak) -> Floats:
    orbits, phase = shell.orbits, TURN * peak.time_s / shell.period_s
    anomaly = shell.true_anomaly(np.array([phase]))[0]
    columns = (
        shell.radius_km(anomaly),
        np.degrees(orbits.inclination),
        (np.degrees(orbits.node) + peak.delta_raan_deg) % 360,
        np.degrees(anomaly + orbits.perigee) % 360,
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
