"""How often a satellite on a circular orbit enters an area of sky, and how long it stays.

The method is a trapezoidal decomposition of a polygon, filled by the even-odd rule.

The orbit is cut at its southernmost and northernmost points into a northbound and a southbound
half. Within a half, two numbers place the satellite:

- Its *phase* is the time since the half began, in revolutions, from 0 to 1/2.
- Its *track* is the longitude that the ascending node had when the half began, in turns. The track
  stays the same during the half, and in the long term all tracks are equally likely.

In these coordinates the area is a closed polygon. Between the tracks of two neighbouring vertices,
every track crosses the same edges. In order of phase, the first crossing is an entry, the second an
exit, and so on. Each such pair bounds a trapezoid, here called a *band*: its width gives the rate
of passes, and its height their duration. A band that reaches the end of its half continues in the
next half.

Entries and exits are paired by counting, never by the direction of an edge. Rounding can reverse a
very short edge, but it cannot leave an entry without its exit.
"""

from typing import NamedTuple

import numpy as np

from orbstat_xl.errors import NoAnswer
from orbstat_xl.geometry import sphere
from orbstat_xl.geometry.arrays import Bools, Floats, Ints, enumerate_groups
from orbstat_xl.geometry.orbits import orbit
from orbstat_xl.geometry.sky.circular import MIN_SIN_INCLINATION
from orbstat_xl.geometry.sky.sky_area import OUTLINE_SIDES, SkyArea, shell_sin_lat_and_lon_rad

_TURN_RAD = 2 * np.pi
_END_PHASE = 0.5

_SEGMENTS = 1024
"""Edges of the polygon at first. With these, a small circle's passes are right to 1 in 10 000."""
_PIECES = 8
"""Into how many pieces a long edge is cut. More pieces need fewer rounds, but add more vertices."""
_LONG_EDGE = 2
"""An edge is cut if it is this many times as long as `_SEGMENTS` equal edges would be."""
_MAX_ROUNDS = 12
"""Rounds of cutting. Twelve find where an equatorial orbit crosses the outline to 1e-12 of it."""
_MAX_REVOLUTIONS = 100
"""How long a pass is followed. Only a nearly geostationary orbit needs more."""


class Passes(NamedTuple):
    """Groups of passes. Within a group, durations are spread evenly between two limits."""

    rate_hz: Floats
    """How many passes of each group begin in one second."""
    shortest_s: Floats
    """The minimum duration of a pass in each group."""
    longest_s: Floats
    """The maximum duration of a pass in each group."""

    @property
    def fraction_of_time(self) -> float:
        """The fraction of all time that the satellite spends in these passes."""
        return float(self.rate_hz @ (self.shortest_s + self.longest_s) / 2)

    def longer_than(self, duration_s: float) -> "Passes":
        """Return only the passes that last longer than `duration_s` seconds."""
        rate_hz, shortest_s, longest_s = (field[self.longest_s > duration_s] for field in self)
        is_cut = shortest_s < duration_s
        rate_hz[is_cut] *= (longest_s - duration_s)[is_cut] / (longest_s - shortest_s)[is_cut]
        return Passes(rate_hz, np.maximum(shortest_s, duration_s), longest_s)


class _Bands(NamedTuple):
    """Trapezoids in track and phase. Each array has a row for each side, and a column per band."""

    track: Floats
    entry_phase: Floats
    exit_phase: Floats

    @property
    def starts_inside(self) -> Bools:
        """Whether the satellite is already in the area when the half begins."""
        return np.asarray((self.entry_phase == 0).all(axis=0))

    @property
    def ends_inside(self) -> Bools:
        """Whether the satellite is still in the area when the half ends."""
        return np.asarray((self.exit_phase == _END_PHASE).all(axis=0))

    def select(self, which: Bools | Ints) -> "_Bands":
        """Return the bands that an index array or a boolean mask selects."""
        return _Bands(*(field[:, which] for field in self))


def passes(
    area: SkyArea,
    station_lat_rad: float,
    radius_ratio: float,
    inclination_rad: float,
    period_s: float,
) -> Passes:
    """Return all the passes of one satellite through an area of sky, in the long term.

    Parameters
    ----------
    area
        The area, no wider than 180°.
    station_lat_rad
        Latitude of the station.
    radius_ratio
        The Earth's radius divided by the radius of the orbit.
    inclination_rad
        Inclination of the orbit, from 0 to π.
    period_s
        Period of the orbit.

    Returns
    -------
    Passes
        The rates and durations. It has no groups if the satellite never enters the area.

    Raises
    ------
    NoAnswer
        If a pass can last longer than 100 revolutions.
    """
    earth_turns = orbit.EARTH_RATE_RAD_S * period_s / _TURN_RAD  # during one revolution
    nodes, phases = _outline(area, station_lat_rad, radius_ratio, inclination_rad)
    # Only the pole of the station's own hemisphere can be in view.
    pole_phases = (_END_PHASE, 0.0) if station_lat_rad > 0 else (0.0, _END_PHASE)
    halves = [
        _fill_polygon(node + earth_turns * phase, phase, pole_phase)
        for node, phase, pole_phase in zip(nodes, phases, pole_phases, strict=True)
    ]
    finished = _join(
        [
            _follow_to_exit(own, other, earth_turns)
            for own, other in zip(halves, reversed(halves), strict=True)
        ]
    )
    duration_s = period_s * np.maximum(finished.exit_phase - finished.entry_phase, 0)
    rate_hz = (finished.track[1] - finished.track[0]) / period_s
    return Passes(rate_hz, duration_s.min(axis=0), duration_s.max(axis=0))


def _outline(
    area: SkyArea, station_lat_rad: float, radius_ratio: float, inclination_rad: float
) -> tuple[Floats, Floats]:
    """Return the node's longitude in turns, and the phase, of a satellite on the area's outline.

    Each has a row for the northbound half and one for the southbound half. The longitude is
    continuous, and the last point repeats the first. A point beyond the orbit's latitudes is moved
    along its meridian to the nearest latitude that the orbit reaches.
    """
    sin_inclination = max(np.sin(inclination_rad), MIN_SIN_INCLINATION)
    cos_inclination = np.cos(inclination_rad)
    along = np.linspace(0, OUTLINE_SIDES, _SEGMENTS + 1)
    for rounds_left in reversed(range(_MAX_ROUNDS)):
        azimuth_rad, elevation_rad = area.outline_rad(along)
        central_rad = sphere.central_angle_rad(elevation_rad, radius_ratio)
        sin_lat, lon_rad = shell_sin_lat_and_lon_rad(station_lat_rad, azimuth_rad, central_rad)
        lon = np.unwrap(lon_rad) / _TURN_RAD

        # With u as the argument of latitude, sin_lat is sin i·sin u, and this is sin i·cos u.
        cosine = np.sqrt(np.maximum(sin_inclination**2 - sin_lat**2, 0))
        from_equator = np.arctan2(sin_lat, cosine) / _TURN_RAD
        east_of_node = np.arctan2(cos_inclination * sin_lat, cosine) / _TURN_RAD
        phase = _END_PHASE / 2 + np.stack([from_equator, -from_equator])
        node = lon - np.stack([east_of_node, 0.5 - east_of_node])

        can_be_crossed = (cosine[:-1] + cosine[1:] > 0) | (np.diff(from_equator) != 0)
        length = can_be_crossed * (np.abs(np.diff(phase)) + np.abs(np.diff(node))).max(axis=0)
        is_long = length > _LONG_EDGE * length.sum() / _SEGMENTS
        if not (rounds_left and is_long.any()):
            break
        cuts = np.diff(along)[is_long, None] * np.arange(1, _PIECES) / _PIECES
        along = np.sort(np.append(along, along[:-1][is_long, None] + cuts))

    # Edges that lie along the orbit's highest latitude are in line, so they can be merged.
    is_vertex = np.concatenate([[True], can_be_crossed[:-1] | can_be_crossed[1:], [True]])
    return node[:, is_vertex], phase[:, is_vertex]


def _fill_polygon(track: Floats, phase: Floats, pole_phase: float) -> _Bands:
    """Return the bands inside a polygon, in order of track, with all tracks between 0 and 1.

    The last vertex repeats the first. If its track differs by a whole turn, the outline goes round
    a pole, and one more edge closes the polygon at `pole_phase`.
    """
    turns, fraction = np.divmod(track, 1)
    winding = round(track[-1] - track[0])
    turns[-1], fraction[-1] = turns[0] + winding, fraction[0]
    phase = np.append(phase[:-1], phase[0])
    if winding:
        turns = np.append(turns, [turns[-1], turns[0]])
        fraction = np.append(fraction, [fraction[0]] * 2)
        phase = np.append(phase, [pole_phase] * 2)

    # The vertices cut the tracks into slabs. Whole numbers say which slabs an edge spans, so that
    # every slab has an even number of crossings, whatever the rounding.
    borders = np.unique(np.append(fraction, [0, 1]))
    slab_count = len(borders) - 1
    rank = turns.astype(np.intp) * slab_count + np.searchsorted(borders, fraction)
    edge, spanned = _ranges(np.minimum(rank[:-1], rank[1:]), np.maximum(rank[:-1], rank[1:]))
    slab_turns, slab = np.divmod(spanned, slab_count)

    sides = borders[[slab, slab + 1]]
    from_vertex = (slab_turns - turns[edge]) + (sides - fraction[edge])
    edge_width = (np.diff(turns) + np.diff(fraction))[edge]
    crossing = _interpolate(phase[[edge, edge + 1]], from_vertex, edge_width)

    order = np.lexsort((crossing.sum(axis=0), slab))
    entries, exits = order[::2], order[1::2]
    bands = _Bands(sides[:, entries], crossing[:, entries], crossing[:, exits])
    return bands.select(bands.exit_phase.sum(axis=0) > bands.entry_phase.sum(axis=0))


def _follow_to_exit(own: _Bands, other: _Bands, earth_turns: float) -> _Bands:
    """Return the passes that begin in the half `own`, each followed through the halves to its exit.

    Phases are counted from the start of the half in which the pass ends, so an entry in an earlier
    half has a negative phase.
    """
    continuations = []
    for half in (other, own):
        once = half.select(half.starts_inside)
        # The second copy serves the bands that lie across the track 1, which is also the track 0.
        continuations.append(_join([once, once._replace(track=once.track + 1)]))

    current, finished = own.select(~own.starts_inside), []
    for halves_flown in range(2 * _MAX_REVOLUTIONS):
        finished.append(current.select(~current.ends_inside))
        current = current.select(current.ends_inside)
        if not current.track.size:
            return _join(finished)
        current = _into_next_half(current, continuations[halves_flown % 2], earth_turns)
    raise NoAnswer(
        f"A pass can last over {_MAX_REVOLUTIONS} revolutions, because the orbit is nearly "
        "geostationary: check the altitude, or work from the satellite's own longitude."
    )


def _into_next_half(arriving: _Bands, ahead: _Bands, earth_turns: float) -> _Bands:
    """Return each overlap of an arriving band with a band ahead, with the former's entry."""
    track = arriving.track - earth_turns * _END_PHASE
    track -= np.floor(track[0])
    first = np.searchsorted(ahead.track[1], track[0], side="right")
    end = np.searchsorted(ahead.track[0], track[1], side="left")
    source, target = _ranges(first, np.maximum(first, end))
    old, new = arriving._replace(track=track).select(source), ahead.select(target)

    overlap = np.clip(old.track, *new.track)
    entry_phase, exit_phase = (
        _interpolate(phase, overlap - sides[0], sides[1] - sides[0])
        for phase, sides in ((old.entry_phase, old.track), (new.exit_phase, new.track))
    )
    return _Bands(overlap, entry_phase - _END_PHASE, exit_phase)


def _interpolate(ends: Floats, offset: Floats, width: Floats) -> Floats:
    """Return the values at `offset` along lines that go from `ends[0]` to `ends[1]` in `width`."""
    fraction = np.divide(offset, width, out=np.zeros(offset.shape), where=width != 0)
    return np.asarray(ends[0] + np.clip(fraction, 0, 1) * (ends[1] - ends[0]))


def _ranges(starts: Ints, stops: Ints) -> tuple[Ints, Ints]:
    """Return, for every integer in several ranges, the index of its range and the integer."""
    owner, position = enumerate_groups(stops - starts)
    return owner, starts[owner] + position


def _join(parts: list[_Bands]) -> _Bands:
    """Return several sets of bands as one set, in the order given."""
    return _Bands(*(np.hstack(arrays) for arrays in zip(*parts, strict=True)))
