"""A list of satellites, sorted into shells."""

from collections.abc import Sequence

import numpy as np
from numpy.typing import ArrayLike

from orbstat_xl.errors import WrongKind, require
from orbstat_xl.geometry.arrays import Floats, Ints
from orbstat_xl.geometry.orbits import orbit
from orbstat_xl.itu.basics import EARTH_RADIUS_KM
from orbstat_xl.itu.quantities import (
    ALTITUDE,
    ANGLE,
    INCLINATION,
    Quantity,
    checked,
    require_apogee_above_perigee,
)
from orbstat_xl.itu.s1256.shells import SAME_RAD, TURN, Orbits, Shell, require_count

SHELL_TOLERANCE = Quantity("km", 0, 500, ALTITUDE.slip)
SHELL_COLUMNS = (
    "Satellites",
    "Mean height (km)",
    "Spread of heights (km)",
    "Least inclination (degrees)",
    "Greatest inclination (degrees)",
    "Greatest eccentricity",
    "Period (s)",
)


@checked(shell_tolerance_km=SHELL_TOLERANCE)
def shells_of(satellites: ArrayLike, shell_tolerance_km: float = 1.0) -> list[Shell]:
    """From rows of apogee km, perigee km, inclination, RAAN, argument of perigee, mean anomaly.

    No two semi-major axes in a shell differ by more than the tolerance. The lowest comes first.
    """
    rows = np.atleast_2d(np.asarray(satellites, float))
    require(rows.shape[1:] == (6,), "satellites must have six columns.", error=WrongKind)
    require_count(len(rows))
    ALTITUDE.check("A height", rows[:, :2])
    INCLINATION.check("An inclination", rows[:, 2])
    ANGLE.check("An angle", rows[:, 3:])
    require_apogee_above_perigee(rows[:, 0], rows[:, 1])
    sizes_km, eccentricity = orbit.ellipse(rows[:, 0], rows[:, 1], EARTH_RADIUS_KM)
    sizes_mm = np.round(np.asarray(sizes_km) * 1e6)
    inclination, node, perigee, anomaly = np.radians(rows[:, 2:].T)
    folded = perigee * (eccentricity == 0)  # on a circle, only the sum of the last two counts
    columns = np.array(
        [eccentricity, inclination, node, perigee - folded, anomaly + folded, sizes_mm / 1e6]
    )
    shell_of = _grouped(sizes_mm, round(shell_tolerance_km * 1e6))
    in_order = columns[:, np.argsort(shell_of, kind="stable")]
    members = np.split(in_order, np.cumsum(np.bincount(shell_of))[:-1], axis=1)
    return [_with_symmetry(Orbits(*own)) for own in members]


def shell_table(shells: Sequence[Shell]) -> list[Sequence[str | float]]:
    """A header, and a row for each shell, with the fullest first."""
    rows = [
        (
            shell.count,
            shell.semi_major_km - EARTH_RADIUS_KM,
            round(shell.spread_km, 6),
            np.degrees(shell.orbits.inclination.min()),
            np.degrees(shell.orbits.inclination.max()),
            shell.orbits.eccentricity.max(),
            shell.period_s,
        )
        for shell in sorted(shells, key=lambda shell: -shell.count)
    ]
    return [SHELL_COLUMNS, *rows]


def _grouped(sizes: Floats, tolerance: float) -> Ints:
    """Each size's group. Gaps close from the narrowest up, unless the group would be too wide."""
    distinct, which = np.unique(sizes, return_inverse=True)
    other_end, starts = list(range(len(distinct))), np.ones(len(distinct), bool)
    for gap in np.argsort(np.diff(distinct), kind="stable").tolist():
        first, last = other_end[gap], other_end[gap + 1]
        if distinct[last] - distinct[first] <= tolerance:
            other_end[first], other_end[last], starts[gap + 1] = last, first, False
    return np.asarray(np.cumsum(starts)[which] - 1)


def _with_symmetry(orbits: Orbits) -> Shell:
    """Guess the repeats from the first satellite's neighbours, and keep those that hold for all."""

    def ticks(angle: Floats) -> Floats:
        # The shift keeps round numbers of degrees away from the edges of the rounding.
        return np.floor((angle + np.e) % TURN / SAME_RAD)

    def layout(node_shift: float = 0, phase_shift: float = 0) -> Floats:
        moved = orbits._replace(node=orbits.node + node_shift, anomaly=orbits.anomaly + phase_shift)
        keys = ticks(np.array(moved))
        return keys[:, np.lexsort(keys)]

    keys = ticks(np.array(orbits))
    alike = (keys[[0, 1, 3, 5]] == keys[[0, 1, 3, 5], :1]).all(axis=0)
    nodes = keys[2]
    phase_span = TURN / np.count_nonzero(alike & (nodes == nodes[0]))
    node_span = TURN / len(set(nodes[alike].tolist()))
    next_one = np.argmax(alike & (nodes == ticks(orbits.node[:1] + node_span)))
    phasing = orbits.anomaly[next_one] - orbits.anomaly[0]
    return Shell(
        float(orbits.semi_major_km.mean()),
        orbits,
        phase_span if np.array_equal(layout(), layout(0, phase_span)) else TURN,
        node_span if np.array_equal(layout(), layout(node_span, phasing)) else TURN,
    )
