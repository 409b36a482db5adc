"""Evaluating the equations for every satellite of a shell, at many geometries at once.

A geometry is a row of three angles in radians: the phase 2π·t/T, ΔΩ, and the inclination I_GSO of
the test point. Adding ΔΩ to every node is the same as turning the test point back by ΔΩ, which is
cheaper, so that is what this module does.
"""

from collections.abc import Iterator

import numpy as np

from orbstat_xl.geometry import sphere
from orbstat_xl.geometry.arrays import Floats, Values
from orbstat_xl.itu.profiles import Profile
from orbstat_xl.itu.s1256 import equations
from orbstat_xl.itu.s1256.constellation import Shell

PHASE, DELTA_RAAN, I_GSO = range(3)
"""The columns of an array of geometries."""

TERMS_PER_BLOCK = 32_000
"""The number of terms that are evaluated at once. Arrays of this size, 256 kB, stay in the
processor's cache. Twice the size slowed a short search by a third, and saved little on others."""

_ALONG_TRACK_LAYER = slice(1, 2)  # See `_scalar_products`. It is empty if there is one layer.


def make_geometries(
    shell: Shell, time_s: Values, delta_raan_deg: Values, gso_inclination_deg: Values
) -> Floats:
    """Return an array of geometries, with a row for each element of the broadcast arguments.

    Parameters
    ----------
    shell
        The shell whose period turns a time into a phase.
    time_s
        The time, in seconds.
    delta_raan_deg, gso_inclination_deg
        ΔΩ and the inclination of the test point, in degrees.
    """
    phase_deg = equations.orbit_phase_deg(time_s, shell.period_s)
    return np.radians(sphere.vector(phase_deg, delta_raan_deg, gso_inclination_deg)).reshape(-1, 3)


def gso_directions(delta_raan_rad: Floats, i_gso_rad: Floats) -> Floats:
    """Return the unit vectors to test points, turned back by ΔΩ. The two angles broadcast."""
    unturned = equations.gso_direction(i_gso_rad)
    x, z = unturned[..., 0], unturned[..., 2]
    return sphere.vector(x * np.cos(delta_raan_rad), -x * np.sin(delta_raan_rad), z)


def gso_directions_and_slopes(delta_raan_rad: Floats, i_gso_rad: Floats) -> Floats:
    """Return three layers: `gso_directions`, and its derivatives with respect to ΔΩ and I_GSO."""
    both_rad = np.array([i_gso_rad, i_gso_rad + np.pi / 2])
    test_point, northward = gso_directions(delta_raan_rad, both_rad)
    westward = sphere.vector(test_point[..., 1], -test_point[..., 0], 0.0)
    return np.array([test_point, westward, northward])


def sum_of_terms(shell: Shell, pattern: Profile, geometries: Floats) -> Floats:
    """Return the sum Σ G(φ)/d² of equation 12 at each geometry, in 1/km².

    Parameters
    ----------
    shell
        The satellites.
    pattern
        Their antenna gain in dBi, against the off-nadir angle in degrees.
    geometries
        Rows of phase, ΔΩ and I_GSO, in radians.
    """
    sums = [
        equations.pfd_term(pattern, radius_km, cos_gamma).sum(axis=1)
        for radius_km, cos_gamma in radius_and_cos_gamma(shell, geometries)
    ]
    return np.concatenate(sums)


def radius_and_cos_gamma(shell: Shell, geometries: Floats) -> Iterator[tuple[Floats, Floats]]:
    """Yield the satellites' radii in km and their cos γ, for one block of geometries at a time.

    cos γ has a row for each geometry and a column for each satellite. The radii broadcast with it.
    """
    vectors = gso_directions(geometries[:, DELTA_RAAN], geometries[:, I_GSO])[None]
    blocks = _scalar_products(shell, geometries[:, PHASE], vectors, TERMS_PER_BLOCK)
    return ((radius_km, products[0]) for radius_km, products in blocks)


def radius_and_cos_gamma_with_slopes(
    shell: Shell, geometries: Floats, terms_per_block: int
) -> Iterator[tuple[Floats, Floats]]:
    """Yield the satellites' radii, and cos γ with its derivatives, for one block at a time.

    Parameters
    ----------
    shell
        The satellites.
    geometries
        Rows of phase, ΔΩ and I_GSO, in radians.
    terms_per_block
        The approximate number of geometries in a block, times the number of satellites.

    Yields
    ------
    radius_km : Floats
        The radii in km, which broadcast with each layer of `layers`.
    layers : Floats
        Four layers, each with a row for each geometry and a column for each satellite: cos γ, and
        its derivatives with respect to the true anomaly, ΔΩ and I_GSO.
    """
    test_point, westward, northward = gso_directions_and_slopes(
        geometries[:, DELTA_RAAN], geometries[:, I_GSO]
    )
    vectors = np.array([test_point, test_point, westward, northward])
    return _scalar_products(shell, geometries[:, PHASE], vectors, terms_per_block)


def _scalar_products(
    shell: Shell, phase_rad: Floats, vectors: Floats, terms_per_block: int
) -> Iterator[tuple[Floats, Floats]]:
    """Yield the radii, and the scalar products of the satellites' directions with some vectors.

    Parameters
    ----------
    shell
        The satellites.
    phase_rad
        The phase of each geometry, in radians.
    vectors
        One or more layers, each with a vector for each geometry. The second layer, if there is one,
        is multiplied by each satellite's along-track direction, which is 90° ahead of it.
    terms_per_block
        The approximate number of geometries in a block, times the number of satellites.
    """
    block_length = 1 + terms_per_block // shell.count
    products = _products_on_circles if shell.circular else _products_on_ellipses
    for start in range(0, max(len(phase_rad), 1), block_length):
        block = slice(start, start + block_length)
        yield products(shell, phase_rad[block], vectors[:, block])


def _products_on_circles(shell: Shell, phase_rad: Floats, vectors: Floats) -> tuple[Floats, Floats]:
    """Return one block of `_scalar_products` for circular orbits, by a single matrix product.

    A satellite's direction is cos(phase) times its direction at the phase 0°, plus sin(phase) times
    its direction at 90°. All satellites share the two factors, so they are applied to the vectors.
    """
    by_cos, by_sin = np.cos(phase_rad)[:, None] * vectors, np.sin(phase_rad)[:, None] * vectors
    ahead = _ALONG_TRACK_LAYER
    by_cos[ahead], by_sin[ahead] = -by_sin[ahead], by_cos[ahead].copy()
    products = np.concatenate([by_cos, by_sin], axis=2) @ shell.initial_directions
    radius_km = shell.orbits.semi_major_km
    return (radius_km if shell.spread_km else radius_km[:1]), products


def _products_on_ellipses(
    shell: Shell, phase_rad: Floats, vectors: Floats
) -> tuple[Floats, Floats]:
    """Return one block of `_scalar_products` for elliptical orbits.

    A satellite's direction is cos(true anomaly) times the direction of its perigee, plus
    sin(true anomaly) times the direction 90° further on. Kepler's equation is solved only once for
    each distinct phase.
    """
    distinct_phases_rad, phase_index = np.unique(phase_rad, return_inverse=True)
    true_anomaly_rad = shell.true_anomaly(distinct_phases_rad)
    with_perigee, with_quarter = (vectors @ axis.T for axis in shell.axes)
    ahead = _ALONG_TRACK_LAYER
    with_perigee[ahead], with_quarter[ahead] = with_quarter[ahead], -with_perigee[ahead]
    with_perigee *= np.cos(true_anomaly_rad)[phase_index]
    with_quarter *= np.sin(true_anomaly_rad)[phase_index]
    return shell.radius_km(true_anomaly_rad)[phase_index], with_perigee + with_quarter
