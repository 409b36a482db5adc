"""The active arc as a table, which gives a satellite's place much faster than Kepler's equation.

A vector is given by its z, and by x + iy as one complex number. To multiply that number by exp(iλ)
turns the vector east by the angle λ, in radians.
"""

from typing import NamedTuple, TypeAlias

import numpy as np
from numpy.typing import NDArray

from orbstat_xl.geometry.arrays import Floats, Ints
from orbstat_xl.itu.s1713.heo import Heo

Complexes: TypeAlias = NDArray[np.complex128]

ARC_PARTS = 16
"""No cell of time is longer than this part of the active arc. More parts give tighter bounds at
first, but cost time at the many stations that are easily ruled out."""

_STEPS = 1024 * ARC_PARTS
"""Steps of the table. Straight lines between them stay within 10 m of a whole Molniya orbit."""


class Motion(NamedTuple):
    """A satellite's position and velocity, and a bound on its acceleration."""

    xy_km: Complexes
    z_km: Floats
    xy_km_h: Complexes
    z_km_h: Floats
    max_km_h2: Floats
    """The maximum acceleration within half of one of the ARC_PARTS."""


class Arc(NamedTuple):
    """The active arc at `apogee_lon_deg`. Times count from its start."""

    duration_h: float
    table: Motion
    min_radius_km: float
    spin_rad_h: float
    """How fast the table's axes turn east over the Earth."""

    def at(self, hours: Floats) -> Motion:
        """Return the motion at these times, which are in hours from the start of the arc."""
        step, since_h = self._steps(hours)
        row = Motion._make(each.take(step) for each in self.table)
        return row._replace(
            xy_km=row.xy_km + since_h * row.xy_km_h, z_km=row.z_km + since_h * row.z_km_h
        )

    def position_km(self, hours: Floats) -> tuple[Complexes, Floats]:
        """Return x + iy and z at these times, which are in hours from the start of the arc."""
        step, since_h = self._steps(hours)
        xy_km = self.table.xy_km.take(step) + since_h * self.table.xy_km_h.take(step)
        return xy_km, self.table.z_km.take(step) + since_h * self.table.z_km_h.take(step)

    def _steps(self, hours: Floats) -> tuple[Ints, Floats]:
        """Return the row of the table that precedes each time, and the hours since that row."""
        step_h = self.duration_h / _STEPS
        # Many times fall exactly on a step. No processor's last digit may choose its side.
        step = np.minimum(np.trunc(hours / step_h + 1e-6), _STEPS - 1)
        return step.astype(np.intp), hours - step * step_h


def tabulate(heo: Heo, start_hours: float, active_hours: float, drifts: bool) -> Arc:
    """Return the table of an arc, in axes that turn with the Earth unless the track drifts.

    On a drifting track, to turn all the satellites together changes no statistic. So the axes then
    follow the satellites' mean motion, in which they move least, and cells can be longest.

    Parameters
    ----------
    heo
        The orbit.
    start_hours
        The start of the active arc, in hours after the apogee.
    active_hours
        The duration of the active arc, in hours.
    drifts
        Whether the ground track does not repeat, so that the arcs come to every longitude.
    """
    hours, step_h = np.linspace(0, active_hours, _STEPS + 1), active_hours / _STEPS
    x_km, y_km, z_km = heo.vector_km(heo.theta_rad(start_hours + hours)).T.copy()
    xy_km, spin_rad_h = x_km + 1j * y_km, 0.0
    if drifts:
        # The spin is the mean rate of change of longitude, weighted by the squared distance from
        # the Earth's axis.
        swept_km2 = (xy_km[:-1].conj() * xy_km[1:]).imag.mean()
        spin_rad_h = swept_km2 / np.mean(np.abs(xy_km) ** 2) / step_h
        xy_km *= np.exp(-1j * spin_rad_h * hours)
    xy_km_h, z_km_h = np.diff(xy_km) / step_h, np.diff(z_km) / step_h
    km_h2 = np.hypot(np.abs(np.gradient(xy_km_h)), np.gradient(z_km_h)) / step_h
    # Take the maximum acceleration in each half of a part, and then over that half and its two
    # neighbours.
    halves = np.pad(km_h2.reshape(2 * ARC_PARTS, -1).max(axis=1), 1)
    nearby_km_h2 = np.max([halves[:-2], halves[1:-1], halves[2:]], axis=0)
    table = Motion(xy_km, z_km, xy_km_h, z_km_h, nearby_km_h2.repeat(_STEPS // (2 * ARC_PARTS)))
    return Arc(active_hours, table, float(np.hypot(np.abs(xy_km), z_km).min()), spin_rad_h)
