"""A shell as rings: circles of evenly spaced satellites, which stand for the real ones.

Planes are rings already. A list whose planes are nearly so, as rounded figures are, becomes rings
with a little slack. Any other becomes rings of one satellite. Rings have symmetries that the real
satellites lack, so while boxes are large, one of them serves for all its images.
"""

from typing import NamedTuple

import numpy as np

from orbstat_xl.geometry.arrays import Floats, Values
from orbstat_xl.itu.s1256.shells import TURN, Orbits, Shell, Slack

_NEARLY_RAD = np.radians(0.07)


class Images(NamedTuple):
    """Rows that each turn a geometry into one with the same sum."""

    signs: Floats = np.ones((1, 3))
    shifts: Floats = np.zeros((1, 3))

    def of(self, geometries: Floats) -> Floats:
        """Every image of each."""
        return (geometries[:, None] * self.signs + self.shifts).reshape(-1, 3)


def rings_of(shell: Shell) -> tuple[Shell, Images]:
    """Ring after ring; and the images that spread their `search_box` over the real shell's."""
    if shell.planes:
        return shell, Images()
    orbits = shell.orbits
    phases = orbits.perigee + orbits.anomaly
    real, errors = _in_rings(np.array([orbits.inclination, orbits.node, phases]))
    _, planes, size = real.shape
    step, node_span = np.zeros(3), shell.node_span
    if walker := _as_walker((real - errors)[..., 0], size):
        node_span, step = TURN / planes, np.array([walker[0], TURN / planes, 0])
        errors += walker[1][..., None]

    # The true anomaly leads the eccentric by at most 2·asin(β), and that the mean by at most e.
    e, (least_km, most_km) = orbits.eccentricity.max(), shell.radii_km
    along = np.abs(errors[2]).max() + e + 2 * np.arcsin(e / (1 + np.sqrt(1 - e**2)))
    across, km = np.abs(errors[:2]).sum(axis=0).max(), (most_km - least_km) / 2
    slack = Slack(along, across, km, along + across + 3 * km / most_km)
    inclination, node, phase = (real - errors).reshape(3, -1)
    circles = Orbits(0 * node, inclination, node, 0 * node, phase, 0 * node + least_km + km)
    rings = Shell(least_km + km, circles, TURN / size, node_span, slack=slack)

    copies = np.ceil(np.array([shell.phase_span * size / TURN, shell.node_span / node_span]) - 1e-9)
    place, plane, side = np.indices([*copies.astype(int).tolist(), 2]).reshape(3, -1, 1)
    shifts = place * [TURN / size, 0, 0] + plane * step + side * [np.pi, np.pi, 0]
    return rings, Images(1.0 - side * [0, 0, 2], shifts)


def search_box(rings: Shell, max_tilt_rad: float) -> tuple[Floats, Floats]:
    """The corner and the sides of a box that holds an image of every geometry."""
    # Half an orbit later, rings are their own image through the Earth's centre, so one sign of the
    # GSO inclination will do. The odd start keeps geometries off the edges of the tables' bins.
    corner = np.array([0.001 * np.e, 0.001 * np.pi, 0.0])
    sides = np.array([rings.phase_span, rings.node_span, max_tilt_rad])
    if planes := rings.planes:  # they are their own mirror image, in reverse order, run backwards
        corner[1] = (np.pi - (planes.number - 1) * planes.spacing) / 2
        sides[1] /= 2
    inclination = rings.orbits.inclination
    if max(np.sin(inclination[0]), np.ptp(inclination), rings.slack.blur) < 1e-12:
        sides[1] = 0  # on the equator, ΔΩ does only what the phase does
    return corner, sides


def _in_rings(angles: Floats) -> tuple[Floats, Floats]:
    """Inclination, node and phase, sorted by ring and by place in it; and how far each is off."""
    past_first = (angles[1] - angles[1, 0] + 2 * _NEARLY_RAD) % TURN
    size = np.count_nonzero(past_first < 4 * _NEARLY_RAD)
    if len(past_first) % size == 0:
        rings = angles[:, np.argsort(past_first, kind="stable").reshape(-1, size)]
        ahead = (rings[2] - rings[2, :, :1] + np.pi / size) % TURN
        rings = np.take_along_axis(rings, np.argsort(ahead, kind="stable")[None], axis=2)
        errors = _off_steps(rings, np.array([0, 0, TURN / size])[:, None, None], TURN)
        if np.abs(errors).max() < _NEARLY_RAD:
            return rings, errors
    return angles[..., None], 0 * angles[..., None]


def _as_walker(firsts: Floats, size: int) -> tuple[float, Floats] | None:
    """If rings with these first satellites close up evenly: the phasing, and their errors."""
    planes = firsts.shape[1]
    unit = TURN / (planes * size)
    phasing = unit * round((firsts[2, 1 % planes] - firsts[2, 0]) / unit)
    periods = np.array([[TURN], [TURN], [TURN / size]])
    errors = _off_steps(firsts, np.array([[0], [TURN / planes], [phasing]]), periods)
    return (phasing, errors) if np.abs(errors).max() < _NEARLY_RAD else None


def _off_steps(angles: Floats, steps: Floats, period: Values) -> Floats:
    """How far angles are from equal steps along their last axis."""
    errors = angles - angles[..., :1] - steps * np.arange(angles.shape[-1])
    errors = (errors + period / 2) % period - period / 2
    return np.asarray(errors - errors.mean(axis=-1, keepdims=True))
