"""How often a satellite on a circular orbit enters an area of sky, and how long it stays.

Its state is the argument of latitude u and the node's longitude Ω on the turning Earth. Both change
at a steady rate, so the *track* ψ = Ω + (ω/n)·u stays the same, and all tracks are equally likely.
The area's outline is a curve in (ψ, u), once for northbound and once for southbound passes. Each
piece of it lets in, or out, as many passes as it spans tracks.
"""

from typing import NamedTuple

import numpy as np

from orbstat_xl.errors import NoAnswer
from orbstat_xl.geometry import orbit, sky, sphere
from orbstat_xl.geometry.arrays import Bools, Floats

_TURN = 2 * np.pi
_SEGMENTS = 1024
_ROUNDS = 12
_PIECES = 8
_NUDGE_RAD = 1e-6  # off the equator, where an orbit has no node, and off the pole
_MOST_REVOLUTIONS = 100


class Passes(NamedTuple):
    """Kinds of pass: how many of each come in a second, and how long each lasts."""

    rate_hz: Floats
    duration_s: Floats


def passes(
    area: sky.SkyArea,
    station_lat_rad: float,
    radius_ratio: float,
    inclination_rad: float,
    period_s: float,
) -> Passes:
    """All the passes of one satellite through an area no wider than 180°."""
    spin = orbit.EARTH_RATE_RAD_S * period_s / _TURN  # ω/n
    lean = np.pi / 2 - inclination_rad
    tilt = np.pi / 2 - np.copysign(np.clip(abs(lean), _NUDGE_RAD, np.pi / 2 - _NUDGE_RAD), lean)
    u, node, is_edge = _outline(area, station_lat_rad, radius_ratio, tilt)
    across = _wrapped(np.diff(node)) + spin * np.diff(u)
    edges = np.stack([(node + spin * u)[:, :-1], u[:, :-1], across, np.diff(u)])
    inward = across * np.array([[-1], [1]])  # southbound, the outline runs the other way round
    entries, exits = edges[:, is_edge & (inward > 0)], edges[:, is_edge & (inward < 0)]

    shares = (np.arange(_PIECES)[:, None] + 0.5) / _PIECES
    track, start = ((entries[k] + shares * entries[k + 2]).ravel() for k in (0, 1))
    rate_hz = np.tile(np.abs(entries[2]), _PIECES) / (_PIECES * _TURN * period_s)
    stay = np.full(track.shape, np.inf)
    for revolution in range(_MOST_REVOLUTIONS):
        inside, turned = np.isinf(stay), _TURN * revolution
        if not inside.any():
            return Passes(rate_hz, stay * period_s / _TURN)
        stay[inside] = _to_next_exit(track[inside] - spin * turned, start[inside] - turned, exits)
    raise NoAnswer(
        f"A pass can last over {_MOST_REVOLUTIONS} revolutions, because the orbit is nearly "
        "geostationary: check the height, or work from the satellite's own longitude."
    )


def _wrapped(angle_rad: Floats) -> Floats:
    return angle_rad - _TURN * np.round(angle_rad / _TURN)


def _outline(
    area: sky.SkyArea, station_lat_rad: float, radius_ratio: float, tilt_rad: float
) -> tuple[Floats, Floats, Bools]:
    """u and Ω in short steps, a row for each way, and the steps that a satellite can cross."""
    along = np.linspace(0, 4, _SEGMENTS + 1)
    for rounds_left in reversed(range(_ROUNDS)):
        azimuth, elevation = area.outline_rad(along)
        central = sphere.central_angle_rad(elevation, radius_ratio)
        sin_lat = sky.shell_sin_lat(station_lat_rad, azimuth, central)
        northbound = orbit.argument_of_latitude_rad(sin_lat, np.sin(tilt_rad))
        lead = np.arctan2(np.cos(tilt_rad) * np.sin(northbound), np.cos(northbound))
        u = np.stack([northbound, np.pi - northbound])
        node = sky.shell_lon_rad(station_lat_rad, azimuth, central) - np.stack([lead, np.pi - lead])

        beyond = np.sign(sin_lat) * (np.abs(sin_lat) > np.sin(tilt_rad))
        is_edge = beyond[:-1] * beyond[1:] < 1
        length = is_edge * (np.abs(np.diff(u)) + np.abs(_wrapped(np.diff(node)))).max(axis=0)
        coarse = length > 2 * length.sum() / _SEGMENTS
        if not (rounds_left and coarse.any()):
            break
        cuts = np.diff(along)[coarse, None] * np.arange(1, _PIECES) / _PIECES
        along = np.sort(np.append(along, along[:-1][coarse, None] + cuts))
    return u, node, is_edge


def _to_next_exit(track: Floats, start: Floats, exits: Floats) -> Floats:
    """How far u grows from `start` before each track meets an exit: infinite if it meets none."""
    exit_track, exit_u, across, rise = exits
    low = np.minimum(exit_track, exit_track + across) % _TURN
    order = np.argsort(track % _TURN)
    twice_round = np.append(track[order] % _TURN, track[order] % _TURN + _TURN)
    first, last = np.searchsorted(twice_round, [low, low + np.abs(across)])
    counts = last - first
    edge = np.repeat(np.arange(len(low)), counts)
    place = np.arange(len(edge)) + (last - np.cumsum(counts))[edge]
    share = (twice_round[place] - low[edge]) / across[edge] + (across[edge] < 0)
    which = order[place % len(order)]
    ahead = exit_u[edge] + share * rise[edge] - start[which]
    nearest = np.full(track.shape, np.inf)
    np.minimum.at(nearest, which, np.where(ahead > -1e-12, np.abs(ahead), np.inf))
    return nearest
