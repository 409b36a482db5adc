"""How a station sees a satellite, and bounds on how that changes when the satellite moves a little.

The bounds are first-order Taylor expansions, with an allowance for the remainder. The off-axis
angle φ is handled as its chord, 2·sin(φ/2), which needs no trigonometry.
"""

from typing import NamedTuple

import numpy as np

from orbstat_xl.geometry.arrays import Floats
from orbstat_xl.geometry.orbits.orbit import GSO_RADIUS_KM
from orbstat_xl.itu.basics import EARTH_RADIUS_KM
from orbstat_xl.itu.s1713.system_epfd.arc import Complexes, Motion


class Beams(NamedTuple):
    """Earth stations, and the unit vectors from them to their GSO satellites."""

    xy_km: Complexes
    z_km: Floats
    axis_xy: Complexes
    axis_z: Floats


def beams(es_lat_deg: Floats, es_lon_deg: Floats, gso_lon_deg: Floats) -> Beams:
    """Return the positions of earth stations, and the directions to their GSO satellites.

    Parameters
    ----------
    es_lat_deg, es_lon_deg
        The earth stations, in degrees north and east.
    gso_lon_deg
        The longitude of each station's GSO satellite, in degrees east.
    """
    lat_rad = np.radians(es_lat_deg)
    xy_km = EARTH_RADIUS_KM * np.cos(lat_rad) * np.exp(1j * np.radians(es_lon_deg))
    z_km = EARTH_RADIUS_KM * np.sin(lat_rad)
    to_gso_km = GSO_RADIUS_KM * np.exp(1j * np.radians(gso_lon_deg)) - xy_km
    range_km = np.hypot(np.abs(to_gso_km), z_km)
    return Beams._make([xy_km, z_km, to_gso_km / range_km, -z_km / range_km])


def on_beam_km(places_deg: Floats, radius_km: Floats) -> tuple[Complexes, Floats]:
    """Return x + iy and z of the points on stations' beams at given distances from the centre.

    Parameters
    ----------
    places_deg
        Rows of station latitude, station longitude and GSO longitude, in degrees.
    radius_km
        For each station, a row of distances from the Earth's centre.
    """
    beam = beams(*places_deg.T[..., None])
    rise_km = (beam.xy_km * beam.axis_xy.conj()).real + beam.z_km * beam.axis_z
    along_km = np.sqrt(rise_km**2 + radius_km**2 - EARTH_RADIUS_KM**2) - rise_km
    return beam.xy_km + along_km * beam.axis_xy, beam.z_km + along_km * beam.axis_z


def sight_without_bounds(
    beam: Beams, xy_km: Complexes, z_km: Floats
) -> tuple[Floats, Floats, Floats]:
    """Return `Sight.chord`, `Sight.range_km` and `Sight.above_km` alone, which need no bounds.

    `beam` is the station, and the satellites are at x + iy = `xy_km` and z = `z_km`.
    """
    look = _vector(xy_km - beam.xy_km, z_km - beam.z_km)
    up = _vector(beam.xy_km / EARTH_RADIUS_KM, beam.z_km / EARTH_RADIUS_KM)
    range_km = np.sqrt(look.dot(look))
    cosine = look.dot(_vector(beam.axis_xy, beam.axis_z)) / range_km
    return np.sqrt(np.abs(2 - 2 * cosine)), range_km, look.dot(up)


class Sight(NamedTuple):
    """A satellite at the centre of a cell, and its limits within the cell."""

    chord: Floats
    """2·sin(φ/2), where φ is the angle between the satellite and the axis of the station's beam."""
    min_chord: Floats
    max_chord: Floats
    range_km: Floats
    min_range_km: Floats
    max_range_km: Floats
    above_km: Floats
    """The height above the station's horizontal plane."""
    rise_km: Floats
    """The maximum change of that height."""
    sweep_rad: Floats
    """The maximum movement divided by the range, which is the angle that it spans in the sky."""
    by_time: Floats | float
    """The part of the uncertainty that is due to time, and not to longitude."""


def sight(
    beam: Beams, motion: Motion, turn: Complexes, half_hours: Floats, half_lon_rad: Floats | None
) -> Sight:
    """Return the off-axis angle, range and height of satellites, with bounds over each cell.

    Parameters
    ----------
    beam
        The earth station of each cell, and the direction of its antenna.
    motion
        The motion of each satellite on the tabulated arc, at the centre of the cell.
    turn
        exp(iλ), where λ is the angle east from the tabulated arc to the satellite's own arc.
    half_hours
        Half the duration of each cell, in hours.
    half_lon_rad
        Half the width of each cell in longitude, in radians, or None if the track repeats.
    """
    xy_km = motion.xy_km * turn
    look = _vector(xy_km - beam.xy_km, motion.z_km - beam.z_km)
    up = _vector(beam.xy_km / EARTH_RADIUS_KM, beam.z_km / EARTH_RADIUS_KM)
    axis = _vector(beam.axis_xy, beam.axis_z)
    range_km = np.sqrt(look.dot(look))
    cosine = look.dot(axis) / range_km
    chord = np.sqrt(np.abs(2 - 2 * cosine)) + 1e-12

    def sizes_km(move: _Vector) -> list[Floats]:
        """Return a move's length, and its components: to the station, upward and to the beam."""
        radial_km = move.dot(look) / range_km
        inward_km = (move.dot(axis) - cosine * radial_km) / chord
        return [np.sqrt(move.dot(move)), *map(np.abs, (radial_km, move.dot(up), inward_km))]

    sizes = sizes_km(_vector(motion.xy_km_h * turn * half_hours, motion.z_km_h * half_hours))
    # `bend_km` bounds how far the true path departs from a straight line within the cell.
    bend_km = motion.max_km_h2 * (half_hours**2 / 2)
    by_time: Floats | float = 1.0
    if half_lon_rad is not None:
        east = sizes_km(_Vector(-xy_km.imag * half_lon_rad, xy_km.real * half_lon_rad, 0.0))
        # Near the beam, only a move towards it changes the level much. Farther out, any move does.
        time_km, east_km = (
            inward_km + length_km * (chord + length_km / range_km)
            for length_km, *_, inward_km in (sizes, east)
        )
        by_time = (time_km + bend_km) / (time_km + bend_km + east_km + 1e-300)
        bend_km += (east[0] / 2 + sizes[0] + bend_km) * half_lon_rad
        sizes = [first + second for first, second in zip(sizes, east, strict=True)]
    moved_km, radial_km, rise_km, inward_km = (each + bend_km for each in sizes)

    min_range_km = np.maximum(range_km - radial_km, 1e-3)
    sweep_rad = moved_km / min_range_km
    inward = np.minimum(inward_km / min_range_km + sweep_rad**2, sweep_rad)
    return Sight(
        chord,
        np.maximum(chord - inward, 0),
        np.sqrt(chord * (chord + 2 * inward) + sweep_rad**2),
        range_km,
        min_range_km,
        np.sqrt(range_km * (range_km + 2 * radial_km) + moved_km**2),
        look.dot(up),
        rise_km,
        sweep_rad,
        by_time,
    )


class _Vector(NamedTuple):
    """Components in separate arrays, which numpy handles much faster than a last axis of three."""

    x: Floats
    y: Floats
    z: Floats | float

    def dot(self, other: "_Vector") -> Floats:
        return self.x * other.x + self.y * other.y + self.z * other.z


def _vector(xy: Complexes, z: Floats) -> _Vector:
    return _Vector(xy.real.copy(), xy.imag.copy(), z)  # copies are contiguous, and so faster
