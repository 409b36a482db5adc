"""The maximum pfd of a whole system, from its description as planes or as a list of satellites."""

from collections.abc import Sequence

import numpy as np
from numpy.typing import ArrayLike

from orbstat_xl.geometry.orbits import drift
from orbstat_xl.itu.long_term import has_fixed_perigee
from orbstat_xl.itu.profiles import Profile
from orbstat_xl.itu.s1256.aggregate import max_pfd_of_shells
from orbstat_xl.itu.s1256.constellation import Shell, planes_shell
from orbstat_xl.itu.s1256.grouping import shells_of
from orbstat_xl.itu.s1256.results import AggregatePfdResult, OrbitDrift

_NOTABLE_ALTITUDE_CHANGE_KM = 400.0
"""A smaller difference between apogee and perigee changes a low satellite's pfd by under 0.1 dB."""

_DAYS_PER_YEAR = np.array(365.25)


def search_planes(
    altitude_km: float,
    inclination_deg: float,
    planes: float,
    sats_per_plane: float,
    phasing_deg: float,
    plane_spacing_deg: float | None,
    pattern: Profile,
    max_gso_inclination_deg: float,
    step_deg: float | None,
) -> AggregatePfdResult:
    """Return the maximum pfd of evenly filled planes of circular orbits, at a power of 0 dBW.

    Parameters
    ----------
    altitude_km, inclination_deg, planes, sats_per_plane, phasing_deg, plane_spacing_deg
        The constellation, in km and degrees, as `planes_shell` takes it.
    pattern
        The satellites' antenna gain in dBi, against the off-nadir angle in degrees.
    max_gso_inclination_deg
        The test point is moved up to this angle north and south of the equator, in degrees.
    step_deg
        The step of the Recommendation's grid in degrees, or None for the true maximum.
    """
    shell = planes_shell(
        altitude_km, inclination_deg, planes, sats_per_plane, phasing_deg, plane_spacing_deg
    )
    peaks = max_pfd_of_shells([shell], 0, pattern, max_gso_inclination_deg, step_deg)
    no_drift = OrbitDrift()  # Circular orbits with one radius and inclination all drift together.
    return AggregatePfdResult(peaks, max_gso_inclination_deg, no_drift)


def search_list(
    satellites: ArrayLike,
    shell_tolerance_km: float,
    pattern: Profile,
    max_gso_inclination_deg: float,
    step_deg: float | None,
) -> AggregatePfdResult:
    """Return the maximum pfd of any list of satellites, at a power of 0 dBW.

    Parameters
    ----------
    satellites, shell_tolerance_km
        The rows of orbital elements, and the width of a shell in km, as `shells_of` takes them.
    pattern
        The satellites' antenna gain in dBi, against the off-nadir angle in degrees.
    max_gso_inclination_deg
        The test point is moved up to this angle north and south of the equator, in degrees.
    step_deg
        The step of the Recommendation's grid in degrees, or None for the true maximum.
    """
    shells = shells_of(satellites, shell_tolerance_km)
    peaks = max_pfd_of_shells(shells, 0, pattern, max_gso_inclination_deg, step_deg)
    return AggregatePfdResult(peaks, max_gso_inclination_deg, _fastest_drift(shells))


def _fastest_drift(shells: Sequence[Shell]) -> OrbitDrift:
    """Return the highest rates, in any shell, at which the nodes separate and the perigees turn."""
    node_rates, perigee_rates = [], []
    for shell in shells:
        eccentricity, semi_major_km = shell.orbits.eccentricity, shell.orbits.semi_major_km
        inclination_deg = np.degrees(shell.orbits.inclination_rad)
        node_deg, perigee_deg, _ = drift.drift_deg(
            semi_major_km, eccentricity, inclination_deg, _DAYS_PER_YEAR
        )
        is_elliptical = 2 * semi_major_km * eccentricity > _NOTABLE_ALTITUDE_CHANGE_KM
        perigee_matters = is_elliptical & ~has_fixed_perigee(inclination_deg)
        node_rates.append(float(np.ptp(node_deg)))
        perigee_rates.append(float(np.abs(perigee_deg[perigee_matters]).max(initial=0)))
    return OrbitDrift(max(node_rates), max(perigee_rates))
