"""The geometry behind the maximum pfd of a list, from which the result can be checked by hand."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from orbstat_xl.geometry.arrays import Floats, Values
from orbstat_xl.itu.profiles import Profile
from orbstat_xl.itu.s1256 import equations, evaluation
from orbstat_xl.itu.s1256.aggregate import pfd_from_sum
from orbstat_xl.itu.s1256.constellation import Shell
from orbstat_xl.itu.s1256.results import Peak


@dataclass(frozen=True)
class ShellMaxima:
    """The shells of a system, each with the geometry at which its own pfd is highest."""

    shells: Sequence[Shell]
    peaks: Sequence[Peak]
    pattern: Profile

    def satellite_positions(self) -> Floats:
        """Return the inputs of equations 3 to 8 for each satellite, at its shell's maximum.

        A row holds the radius in km, and then I, Ω + ΔΩ, θ and I_GSO in degrees.
        """
        pairs = zip(self.shells, self.peaks, strict=True)
        return np.vstack([_positions_at_peak(shell, peak) for shell, peak in pairs])

    def pfd_near_maximum(
        self, power_dbw_4khz: Values, time_s: Values, delta_raan_deg: Values
    ) -> Floats:
        """Return the pfd in dB(W/m²) in 4 kHz, with every shell moved away from its maximum.

        Parameters
        ----------
        power_dbw_4khz
            The peak power into each antenna in 4 kHz, in dBW.
        time_s
            The time after each shell's maximum, in seconds.
        delta_raan_deg
            The angle that is added to the ΔΩ of each shell's maximum, in degrees.
        """
        total = np.zeros(np.broadcast(time_s, delta_raan_deg).shape)
        for shell, peak in zip(self.shells, self.peaks, strict=True):
            geometries = evaluation.make_geometries(
                shell,
                peak.time_s + time_s,
                peak.delta_raan_deg + delta_raan_deg,
                peak.gso_inclination_deg,
            )
            total += evaluation.sum_of_terms(shell, self.pattern, geometries).reshape(total.shape)
        return pfd_from_sum(power_dbw_4khz, total)


def _positions_at_peak(shell: Shell, peak: Peak) -> Floats:
    """Return each satellite's radius (km), I, Ω + ΔΩ, θ and I_GSO (degrees) at the maximum."""
    orbits = shell.orbits
    phase_rad = np.radians(equations.orbit_phase_deg(peak.time_s, shell.period_s))
    [true_anomaly_rad] = shell.true_anomaly(np.atleast_1d(phase_rad))
    columns = (
        shell.radius_km(true_anomaly_rad),
        np.degrees(orbits.inclination_rad),
        (np.degrees(orbits.raan_rad) + peak.delta_raan_deg) % 360,
        np.degrees(true_anomaly_rad + orbits.arg_perigee_rad) % 360,
        np.full(shell.count, peak.gso_inclination_deg),
    )
    return np.column_stack(columns)
