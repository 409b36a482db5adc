"""Sorting a list of satellites into shells, and finding the symmetries of each shell."""

import numpy as np
from numpy.typing import ArrayLike

from orbstat_xl.api import public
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
from orbstat_xl.itu.s1256.constellation import (
    FULL_TURN_RAD,
    SYMMETRY_TOLERANCE_RAD,
    Orbits,
    Shell,
    require_count,
)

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
"""The name of each figure that `summarize_shell` returns."""

# Semi-major axes are compared in whole millimetres, so that rounding cannot decide.
_MM_PER_KM = 1e6
_ROUNDING_OFFSET_RAD = np.e  # It keeps round numbers of degrees away from the steps of `_rounded`.


@public
@checked(shell_tolerance_km=SHELL_TOLERANCE)
def shells_of(satellites: ArrayLike, shell_tolerance_km: float = 1.0) -> list[Shell]:
    """Sort a list of satellites into shells, each of which has one orbital period.

    Parameters
    ----------
    satellites
        One row for each satellite: the altitudes of the apogee and the perigee in km, and then the
        inclination, RAAN, argument of perigee and mean anomaly in degrees.
    shell_tolerance_km
        The maximum difference between two semi-major axes in one shell, in km. The satellites of a
        shell keep their relative positions, with the period of their mean semi-major axis.

    Returns
    -------
    list of Shell
        The shells, from the lowest to the highest.

    Raises
    ------
    WrongKind
        If `satellites` is not a table of numbers with six columns and at least one row.
    OutOfRange
        If a value is out of range, a perigee is above its apogee, or there are more than
        `MAX_SATELLITES` satellites.

    Notes
    -----
    Annex 1, § 1 extends the method to uneven and elliptical constellations, which it simulates over
    the period after which they repeat. Only satellites with the same period ever repeat.
    """
    orbits = _orbits_from_rows(np.atleast_2d(np.asarray(satellites, float)))
    semi_major_mm = np.round(orbits.semi_major_km * _MM_PER_KM)
    orbits = orbits._replace(semi_major_km=semi_major_mm / _MM_PER_KM)
    shell_index = _cluster(semi_major_mm, round(shell_tolerance_km * _MM_PER_KM))

    elements_by_shell = np.array(orbits)[:, np.argsort(shell_index, kind="stable")]
    shell_starts = np.cumsum(np.bincount(shell_index))[:-1]
    return [
        _shell_with_symmetries(Orbits(*elements))
        for elements in np.split(elements_by_shell, shell_starts, axis=1)
    ]


def summarize_shell(shell: Shell) -> tuple[float, ...]:
    """Return the figures that describe a shell, in the order of `SHELL_COLUMNS`."""
    return (
        shell.count,
        shell.semi_major_km - EARTH_RADIUS_KM,
        round(shell.spread_km, 6),
        np.degrees(shell.orbits.inclination_rad.min()),
        np.degrees(shell.orbits.inclination_rad.max()),
        shell.orbits.eccentricity.max(),
        shell.period_s,
    )


def _orbits_from_rows(rows: Floats) -> Orbits:
    """Check rows of apogee, perigee (km) and four angles (degrees), and return their elements."""
    require(rows.shape[1:] == (6,), "satellites must have six columns.", error=WrongKind)
    require(len(rows) > 0, "satellites has no rows: give at least one.", error=WrongKind)
    require_count(len(rows))
    apogee_km, perigee_km = rows[:, 0], rows[:, 1]
    ALTITUDE.check("An altitude", rows[:, :2])
    INCLINATION.check("An inclination", rows[:, 2])
    ANGLE.check("An angle", rows[:, 3:])
    require_apogee_above_perigee(apogee_km, perigee_km)

    semi_major_km, eccentricity = orbit.ellipse(apogee_km, perigee_km, EARTH_RADIUS_KM)
    inclination_rad, raan_rad, arg_perigee_rad, mean_anomaly_rad = np.radians(rows[:, 2:].T)
    is_circular = eccentricity == 0  # A circle has no perigee, so its anomaly starts at the node.
    return Orbits(
        eccentricity=np.asarray(eccentricity),
        inclination_rad=inclination_rad,
        raan_rad=raan_rad,
        arg_perigee_rad=np.where(is_circular, 0, arg_perigee_rad),
        mean_anomaly_rad=mean_anomaly_rad + np.where(is_circular, arg_perigee_rad, 0),
        semi_major_km=np.asarray(semi_major_km),
    )


def _cluster(values: Floats, max_width: float) -> Ints:
    """Return the index of each value's cluster, with the clusters in ascending order.

    Each distinct value starts as its own cluster. Neighbours are then merged, across the narrowest
    gap first, unless the merged cluster would be wider than `max_width`.
    """
    distinct, index_in_distinct = np.unique(values, return_inverse=True)
    starts_cluster = np.ones(len(distinct), bool)
    other_end = list(range(len(distinct)))  # For each end of a cluster, the index of its other end.
    for below_gap in np.argsort(np.diff(distinct), kind="stable").tolist():
        above_gap = below_gap + 1
        first, last = other_end[below_gap], other_end[above_gap]
        if distinct[last] - distinct[first] <= max_width:
            other_end[first], other_end[last] = last, first
            starts_cluster[above_gap] = False
    return np.asarray(np.cumsum(starts_cluster)[index_in_distinct] - 1)


def _shell_with_symmetries(orbits: Orbits) -> Shell:
    """Return the shell of these orbits, with the phase and the ΔΩ after which it repeats.

    Both are guessed from the satellites whose orbits have the first one's shape and inclination.
    A guess is kept only if it moves every satellite of the shell onto another one.
    """
    elements = Orbits(*_rounded(np.array(orbits)))
    shapes = np.array(
        [
            elements.eccentricity,
            elements.inclination_rad,
            elements.arg_perigee_rad,
            elements.semi_major_km,
        ]
    )
    is_like_first = (shapes == shapes[:, :1]).all(axis=0)
    is_in_first_plane = is_like_first & (elements.raan_rad == elements.raan_rad[0])
    phase_span = FULL_TURN_RAD / int(is_in_first_plane.sum())
    node_span = FULL_TURN_RAD / len(set(elements.raan_rad[is_like_first].tolist()))

    next_raan = _rounded(orbits.raan_rad[:1] + node_span)
    in_next_plane = np.argmax(is_like_first & (elements.raan_rad == next_raan))
    phasing_rad = orbits.mean_anomaly_rad[in_next_plane] - orbits.mean_anomaly_rad[0]

    if not _is_unchanged_by_shift(orbits, raan_shift_rad=0, phase_shift_rad=phase_span):
        phase_span = FULL_TURN_RAD
    if not _is_unchanged_by_shift(orbits, raan_shift_rad=node_span, phase_shift_rad=phasing_rad):
        node_span = FULL_TURN_RAD
    return Shell(float(orbits.semi_major_km.mean()), orbits, phase_span, node_span)


def _is_unchanged_by_shift(orbits: Orbits, raan_shift_rad: float, phase_shift_rad: float) -> bool:
    """Return whether a shift of all the satellites only makes them take each other's places.

    Parameters
    ----------
    orbits
        The satellites.
    raan_shift_rad, phase_shift_rad
        The angles that are added to every RAAN and to every mean anomaly, in radians.
    """
    shifted = orbits._replace(
        raan_rad=orbits.raan_rad + raan_shift_rad,
        mean_anomaly_rad=orbits.mean_anomaly_rad + phase_shift_rad,
    )
    before, after = _rounded(np.array(orbits)), _rounded(np.array(shifted))
    return np.array_equal(before[:, np.lexsort(before)], after[:, np.lexsort(after)])


def _rounded(elements: Floats) -> Floats:
    """Return orbital elements, modulo 2π, in whole steps of the tolerance, for use with ==."""
    return np.floor((elements + _ROUNDING_OFFSET_RAD) % FULL_TURN_RAD / SYMMETRY_TOLERANCE_RAD)
