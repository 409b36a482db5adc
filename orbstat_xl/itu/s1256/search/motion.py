"""Limits on how far a satellite can move within a box, from Kepler's laws and Taylor's theorem."""

from typing import NamedTuple

import numpy as np

from orbstat_xl.geometry.arrays import Floats, Values
from orbstat_xl.itu.s1256.constellation import Shell
from orbstat_xl.itu.s1256.search.term_bounds import Interval


class MotionLimits(NamedTuple):
    """The constants that limit the motion on an orbit, or on any of the orbits of a shell."""

    min_radius_km: Values
    max_radius_km: Values
    semi_major_km: Values
    radial_acceleration_km: Values
    """The maximum second derivative of the radius with respect to the phase, at the perigee."""
    angular_momentum_km2: Values
    """The radius squared, times the derivative of the true anomaly with respect to the phase."""
    radial_error_km: Values = 0.0
    """How far the real radius can be from that of an idealised orbit."""

    @classmethod
    def of_orbits(cls, semi_major_km: Floats, eccentricity: Floats) -> "MotionLimits":
        """Return the limits of each orbit, as arrays."""
        return cls(
            min_radius_km=semi_major_km * (1 - eccentricity),
            max_radius_km=semi_major_km * (1 + eccentricity),
            semi_major_km=semi_major_km,
            radial_acceleration_km=semi_major_km * eccentricity / (1 - eccentricity) ** 2,
            angular_momentum_km2=semi_major_km**2 * np.sqrt(1 - eccentricity**2),
        )

    @classmethod
    def of_shell(cls, shell: Shell) -> "MotionLimits":
        """Return one set of limits that holds for every satellite of a shell."""
        each = cls.of_orbits(shell.orbits.semi_major_km, shell.orbits.eccentricity)
        return cls(
            *shell.radii_km,
            # On circles, the radius does not change, however much the satellites' radii differ.
            semi_major_km=0.0 if shell.circular else np.max(each.semi_major_km),
            radial_acceleration_km=np.max(each.radial_acceleration_km),
            angular_momentum_km2=np.max(each.angular_momentum_km2),
            radial_error_km=shell.position_error.radial_km,
        )

    def radius_range_km(self, start_km: Interval, max_phase_change_rad: float) -> Interval:
        """Return the range that a radius can reach while the phase changes by at most this angle.

        The radius r changes by a·√((r_apogee − r)·(r − r_perigee))/r for each radian of phase.
        """
        product_km2 = (self.max_radius_km - start_km.low) * (start_km.high - self.min_radius_km)
        max_speed_km = self.semi_major_km * np.sqrt(np.abs(product_km2)) / start_km.low
        remainder_km = self.radial_acceleration_km * max_phase_change_rad**2 / 2
        max_change_km = max_speed_km * max_phase_change_rad + (remainder_km + self.radial_error_km)
        return Interval(
            np.maximum(start_km.low - max_change_km, self.min_radius_km),
            np.minimum(start_km.high + max_change_km, self.max_radius_km),
        )

    def max_angular_rate(self, min_radius_km: Values) -> Values:
        """Return the most that the true anomaly grows for each radian of phase, above a radius.

        This is Kepler's second law: the rate is a²·√(1 − e²)/r².
        """
        return self.angular_momentum_km2 / min_radius_km**2


def cos_gamma_remainder(total_rotation_rad: Values) -> Values:
    """Return the most that cos γ can differ from its first-order Taylor expansion.

    The argument is the sum of all the angles through which the satellite and the test point turn.
    """
    return total_rotation_rad**2 / 2
