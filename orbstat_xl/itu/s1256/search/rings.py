"""Idealising a shell as rings, and using their symmetries to shrink the region of the search.

A ring is a circular orbit with evenly spaced satellites. Evenly filled planes are rings already. A
list whose planes are nearly rings, as when its figures are rounded, becomes exact rings with a
small position error. In any other list, each satellite becomes a ring of one.

The rings can have symmetries that the real satellites lack. While the boxes of the search are much
larger than the position error, one box is searched in place of all its symmetric copies.
"""

from typing import NamedTuple

import numpy as np

from orbstat_xl.geometry.arrays import Floats, Values
from orbstat_xl.itu.s1256.constellation import FULL_TURN_RAD, PositionError, Shell, circular_orbits
from orbstat_xl.itu.s1256.evaluation import DELTA_RAAN

_RING_TOLERANCE_RAD = np.radians(0.07)
"""Satellites within this angle of their ideal places count as a ring. It admits angles that were
rounded to 0.1°. A wider tolerance would admit more lists, with looser bounds."""

_RADIAL_ERROR_WEIGHT = 3
"""In the total position error, a relative error of the radius counts as so many times that angle
in radians. The total only decides when the real shell replaces the rings."""

_REGION_OFFSET_RAD = np.array([0.001 * np.e, 0.001 * np.pi, 0.0])
"""The search starts at these irrational angles, so that no centre lies on the edge of a table's
bin, where rounding would choose the bin."""

_ROUNDING = 1e-9  # A ratio that exceeds a whole number by less than this is that whole number.
_EQUATORIAL_RAD = 1e-12  # An inclination below this is 0, apart from rounding.

# The three angles that place a satellite on a circle. θ is measured from the ascending node.
_INCLINATION, _RAAN, _THETA = range(3)


class Symmetries(NamedTuple):
    """Transformations that leave the sum unchanged: geometry × signs + shifts.

    Each row is one transformation. The default is the identity alone.
    """

    signs: Floats = np.ones((1, 3))
    shifts_rad: Floats = np.zeros((1, 3))

    @property
    def copy_count(self) -> int:
        """The number of symmetric copies of a geometry, which includes the geometry itself."""
        return len(self.signs)

    def copies_of(self, geometries: Floats) -> Floats:
        """Return all the symmetric copies of each geometry, as rows."""
        return (geometries[:, None] * self.signs + self.shifts_rad).reshape(-1, 3)


def idealize_as_rings(shell: Shell) -> tuple[Shell, Symmetries]:
    """Return a shell of rings that represents a real shell, and the symmetries that it has gained.

    The satellites of the new shell are listed ring after ring. The symmetric copies of its
    `search_region` cover every geometry of the real shell that does not repeat.
    """
    if shell.planes:
        return shell, Symmetries()
    orbits = shell.orbits
    theta_rad = orbits.arg_perigee_rad + orbits.mean_anomaly_rad
    angles_rad, errors_rad = _sort_into_rings(
        np.array([orbits.inclination_rad, orbits.raan_rad, theta_rad])
    )
    _, ring_count, ring_size = angles_rad.shape

    node_span, shift_to_next_ring_rad = shell.node_span, np.zeros(3)
    if walker := _fit_walker_pattern((angles_rad - errors_rad)[..., 0], ring_size):
        phasing_rad, ring_errors_rad = walker
        node_span = FULL_TURN_RAD / ring_count
        shift_to_next_ring_rad = np.array([phasing_rad, node_span, 0])
        errors_rad += ring_errors_rad[..., None]

    error = _position_error(shell, errors_rad)
    radius_km = shell.radii_km[0] + error.radial_km
    inclination_rad, raan_rad, theta_rad = (angles_rad - errors_rad).reshape(3, -1)
    ideal_orbits = circular_orbits(inclination_rad, raan_rad, theta_rad, radius_km)
    rings = Shell(radius_km, ideal_orbits, FULL_TURN_RAD / ring_size, node_span, slack=error)
    return rings, _gained_symmetries(shell, rings, shift_to_next_ring_rad)


def search_region(rings: Shell, max_gso_inclination_rad: float) -> tuple[Floats, Floats]:
    """Return the lowest corner and the sides of a box that holds a copy of every geometry.

    Both are in radians. Half an orbit later, each satellite of a ring is on the opposite side of
    the Earth's centre, so only test points north of the equator are needed.
    """
    corner_rad = _REGION_OFFSET_RAD.copy()
    sides_rad = np.array([rings.phase_span, rings.node_span, max_gso_inclination_rad])
    if planes := rings.planes:
        # Equally spaced planes are their own mirror image, with their order and the time reversed.
        # So half of the range of ΔΩ is enough, if it starts at the mirror.
        corner_rad[DELTA_RAAN] = (np.pi - (planes.plane_count - 1) * planes.spacing_rad) / 2
        sides_rad[DELTA_RAAN] /= 2
    if _is_equatorial(rings):
        sides_rad[DELTA_RAAN] = 0  # ΔΩ then has the same effect as the phase.
    return corner_rad, sides_rad


def _is_equatorial(rings: Shell) -> bool:
    """Return whether all the satellites circle in one direction, exactly above the equator."""
    inclination_rad = rings.orbits.inclination_rad
    deviations = np.sin(inclination_rad[0]), np.ptp(inclination_rad), rings.position_error.total_rad
    return bool(max(deviations) < _EQUATORIAL_RAD)


def _position_error(shell: Shell, errors_rad: Floats) -> PositionError:
    """Return how far the satellites of a real shell can be from their places in the rings.

    `errors_rad` has three layers: each satellite's errors in inclination, in RAAN and in θ.
    """
    # The eccentric anomaly differs from the mean anomaly by at most e, and the true anomaly differs
    # from the eccentric anomaly by at most 2·arcsin(e / (1 + √(1 − e²))).
    eccentricity = shell.orbits.eccentricity.max()
    true_from_eccentric_rad = 2 * np.arcsin(eccentricity / (1 + np.sqrt(1 - eccentricity**2)))
    along_track_rad = np.abs(errors_rad[_THETA]).max() + eccentricity + true_from_eccentric_rad
    cross_track_rad = (np.abs(errors_rad[_INCLINATION]) + np.abs(errors_rad[_RAAN])).max()
    min_km, max_km = shell.radii_km
    radial_km = (max_km - min_km) / 2
    total_rad = along_track_rad + cross_track_rad + _RADIAL_ERROR_WEIGHT * radial_km / max_km
    return PositionError(along_track_rad, cross_track_rad, radial_km, total_rad)


def _gained_symmetries(shell: Shell, rings: Shell, shift_to_next_ring_rad: Floats) -> Symmetries:
    """Return the symmetries that the rings have, and that the real shell is not known to have.

    They combine a shift to another satellite of the ring, a shift to another ring, and the passage
    to the opposite side of the Earth, which adds 180° to the phase and to ΔΩ and negates I_GSO.
    """
    slot_count = int(np.ceil(shell.phase_span / rings.phase_span - _ROUNDING))
    ring_count = int(np.ceil(shell.node_span / rings.node_span - _ROUNDING))
    slot, ring, is_opposite = np.indices([slot_count, ring_count, 2]).reshape(3, -1, 1)
    shifts_rad = (
        slot * [rings.phase_span, 0, 0]
        + ring * shift_to_next_ring_rad
        + is_opposite * [np.pi, np.pi, 0]
    )
    return Symmetries(np.where(is_opposite, [1.0, 1.0, -1.0], 1.0), shifts_rad)


def _sort_into_rings(angles_rad: Floats) -> tuple[Floats, Floats]:
    """Sort satellites into rings of equal size, and return their angles and their errors.

    The argument has three rows: each satellite's inclination, RAAN and θ. Both results have the
    axes angle, ring and slot in the ring. If the satellites do not form rings within the tolerance,
    each one becomes a ring of its own, with no error.
    """
    raan_rad = angles_rad[_RAAN]
    # Two satellites of one ring can differ in RAAN by twice the tolerance, in either direction.
    max_difference_rad = 2 * _RING_TOLERANCE_RAD
    past_first_ring_rad = (raan_rad - raan_rad[0] + max_difference_rad) % FULL_TURN_RAD
    ring_size = np.count_nonzero(past_first_ring_rad < 2 * max_difference_rad)
    if len(raan_rad) % ring_size == 0:
        by_raan = np.argsort(past_first_ring_rad, kind="stable").reshape(-1, ring_size)
        rings_rad = angles_rad[:, by_raan]
        slot_rad = FULL_TURN_RAD / ring_size
        theta_rad = rings_rad[_THETA]
        past_first_slot_rad = (theta_rad - theta_rad[:, :1] + slot_rad / 2) % FULL_TURN_RAD
        by_theta = np.argsort(past_first_slot_rad, kind="stable")
        rings_rad = np.take_along_axis(rings_rad, by_theta[None], axis=2)
        steps_rad = np.array([0, 0, slot_rad])[:, None, None]
        errors_rad = _deviation_from_equal_steps(rings_rad, steps_rad, FULL_TURN_RAD)
        if np.abs(errors_rad).max() < _RING_TOLERANCE_RAD:
            return rings_rad, errors_rad
    rings_of_one_rad = angles_rad[..., None]
    return rings_of_one_rad, np.zeros_like(rings_of_one_rad)


def _fit_walker_pattern(first_slots_rad: Floats, ring_size: int) -> tuple[float, Floats] | None:
    """Return the phasing of the Walker pattern that some rings form, and each ring's errors.

    A ring is a circular orbit with `ring_size` evenly spaced satellites. `first_slots_rad` has a
    column for each ring, in the order of their RAANs. Its rows are the inclination, the RAAN and
    the argument of latitude θ of the ring's first satellite. The errors have the same layout.

    In a Walker pattern the rings are spread evenly around the equator, and the phasing is a
    multiple of 360° divided by the number of satellites. If the rings form none, the result is
    None.
    """
    ring_count = first_slots_rad.shape[1]
    phasing_unit_rad = FULL_TURN_RAD / (ring_count * ring_size)
    theta_rad = first_slots_rad[_THETA]
    second_ring_lead_rad = theta_rad[1 % ring_count] - theta_rad[0]
    phasing_rad = phasing_unit_rad * round(second_ring_lead_rad / phasing_unit_rad)

    steps_rad = np.array([[0], [FULL_TURN_RAD / ring_count], [phasing_rad]])
    periods_rad = np.array([[FULL_TURN_RAD], [FULL_TURN_RAD], [FULL_TURN_RAD / ring_size]])
    errors_rad = _deviation_from_equal_steps(first_slots_rad, steps_rad, periods_rad)
    if np.abs(errors_rad).max() < _RING_TOLERANCE_RAD:
        return phasing_rad, errors_rad
    return None


def _deviation_from_equal_steps(angles_rad: Floats, step_rad: Floats, period_rad: Values) -> Floats:
    """Return how far angles are from the best-fitting sequence with a given step, in radians.

    The sequence runs along the last axis. Angles that differ by `period_rad` count as equal.
    """
    ideal_rad = step_rad * np.arange(angles_rad.shape[-1])
    errors_rad = angles_rad - angles_rad[..., :1] - ideal_rad
    errors_rad = (errors_rad + period_rad / 2) % period_rad - period_rad / 2
    return np.asarray(errors_rad - errors_rad.mean(axis=-1, keepdims=True))
