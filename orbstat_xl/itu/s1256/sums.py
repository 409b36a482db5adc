"""The sum in equation 12, for many geometries at once.

A geometry is a row of phase, ΔΩ and GSO inclination, in radians. Turning the nodes by ΔΩ is the
same as turning the test point back by it.

Work is counted in terms of the sum that are read from a table, which take a few nanoseconds each.
A limit on work, unlike one on time, gives the same result on every machine.
"""

from collections.abc import Iterator

import numpy as np

from orbstat_xl.geometry import sphere
from orbstat_xl.geometry.arrays import Floats, Values
from orbstat_xl.itu.profiles import Profile
from orbstat_xl.itu.s1256.flux import flux
from orbstat_xl.itu.s1256.shells import Shell

FORMULA_WORK = 15
"""Of a term that is worked out from the formulas instead."""
PLACE_WORK = 20
"""Of making a geometry and keeping it."""
BLOCK = 32_000
"""Terms at once: so many stay in the processor's cache."""
TIE = 1 + 1e-11
"""Sums within this ratio are equal, since processors round differently."""


def gso_points(geometries: Floats) -> Floats:
    """The test points, as unit vectors (equations 6 to 8)."""
    return sphere.from_lat_lon(np.degrees(geometries[:, 2]), -np.degrees(geometries[:, 1]))


def places(shell: Shell, geometries: Floats) -> Iterator[tuple[Values, Floats]]:
    """Block by block: each satellite's radius and cos γ, with a row for each geometry."""
    return _products(shell, geometries[:, 0], gso_points(geometries)[None], BLOCK)


def slopes(shell: Shell, geometries: Floats, block: int) -> Iterator[tuple[Values, Floats]]:
    """The same, with cos γ followed by its slopes with the true anomaly, ΔΩ and I_GSO."""
    test = gso_points(geometries)
    west = sphere.vector(test[:, 1], -test[:, 0], 0.0)
    north = gso_points(geometries + np.array([0, 0, np.pi / 2]))
    return _products(shell, geometries[:, 0], np.array([test, test, west, north]), block)


def _products(
    shell: Shell, phase: Floats, vectors: Floats, block: int
) -> Iterator[tuple[Values, Floats]]:
    """Of the satellites' unit vectors with each layer of `vectors`. In layer 1, they are 90° on."""
    size = 1 + block // shell.count
    parts = [slice(start, start + size) for start in range(0, len(phase), size)]
    if shell.circular:
        radius_km = shell.orbits.semi_major_km[: None if shell.spread_km else 1]
        cos, sin = np.cos(phase)[:, None] * vectors, np.sin(phase)[:, None] * vectors
        cos[1:2], sin[1:2] = -sin[1:2], cos[1:2].copy()
        turned = np.concatenate([cos, sin], axis=2)
        for part in parts:
            yield radius_km, turned[:, part] @ shell.start
        return
    for part in parts:
        phases, which = np.unique(phase[part], return_inverse=True)
        anomaly = shell.true_anomaly(phases)
        first, second = (vectors[:, part] @ axis.T for axis in shell.axes)
        first[1:2], second[1:2] = second[1:2], -first[1:2]
        first *= np.cos(anomaly)[which]
        first += second * np.sin(anomaly)[which]
        yield shell.radius_km(anomaly)[which], first


def exact(shell: Shell, pattern: Profile, geometries: Floats) -> Floats:
    """The sum at each geometry."""
    views = places(shell, geometries)
    return np.concatenate([flux(pattern, km, cos[0]).sum(axis=1) for km, cos in views])


def first_best(values: Floats) -> int:
    """The first of those that tie for the greatest, so that every processor makes one choice."""
    return int(np.argmax(values * TIE >= values.max()))


class Best:
    """The best of the geometries tried so far."""

    def __init__(self, shell: Shell, pattern: Profile) -> None:
        self._shell, self._pattern = shell, pattern
        self.geometry, self.total = np.zeros(3), 0.0

    def beaten_by(self, geometries: Floats) -> bool:
        """Try these too."""
        totals = exact(self._shell, self._pattern, geometries)
        index = first_best(totals)
        if better := bool(totals[index] > self.total * TIE):
            self.geometry, self.total = geometries[index].copy(), float(totals[index])
        return better
