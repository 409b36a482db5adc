"""Outlines and tracks as people list them: the course of each edge, and the side that is meant."""

from collections.abc import Iterator, Sequence

import numpy as np

from orbstat_xl.errors import OutOfRange, require
from orbstat_xl.geometry.areas.area import SPHERE_SR, Area, Ring, enclosed_sr
from orbstat_xl.geometry.areas.flat import subdivided
from orbstat_xl.geometry.areas.paths import ranks
from orbstat_xl.geometry.arrays import Bools, Floats, Ints
from orbstat_xl.geometry.sphere import arcsin, cross, dot, from_lon_lat_rows, length, unit

SAME_POINT_RAD = 2e-7  # about a metre on the Earth
_SAME_DEG = 1e-6
_ON_CIRCLE_RAD = 1e-9
_SLIP_RAD = 2e-5  # coordinates rounded to 0.001° can make edges cross by this much
_SLIP_SHARE = 1e-4
_LONG_EDGE_DEG = 45
_VAST_SR = 0.45 * SPHERE_SR
_BLOCK = 200_000  # pairs held in memory at once


class BadOutline(OutOfRange):
    """The points bound no area. `points` are the indices of those that the message names."""

    def __init__(self, template: str, *points: int) -> None:
        super().__init__(template.format(*(f"point {point + 1}" for point in points)))
        self.template, self.points = template, points

    def located(self, name: str, places: Sequence[str]) -> OutOfRange:
        """The same refusal for the input of this name, with each point named by its place."""
        return OutOfRange(f"In {name}, {self.template.format(*(places[x] for x in self.points))}")


class Polygon(Area):
    """An area given by its outline. One point, or two (a track), make an area with no inside.

    The outline may run either way, be closed or not, and repeat a point. It means what it encloses
    on a flat map, or the smaller of its two sides if it crosses 180° or circles a pole. Where the
    other side might have been meant, `doubt` says which was taken.
    """

    def __init__(self, lon_deg: Floats, lat_deg: Floats) -> None:
        given = np.column_stack(np.broadcast_arrays(lon_deg, lat_deg)).astype(float)
        require(
            given.size and np.isfinite(given).all() and np.abs(given[:, 1]).max() <= 90,
            "An outline needs a point at least, and finite numbers with latitudes within ±90°: "
            "check that lon_deg and lat_deg are not swapped.",
        )
        closed = np.vstack([given, given[:1]])
        self.doubt = ""
        if len(np.unique(given, axis=0)) < 3:
            super().__init__(lines=track(closed).lines)
            return
        rows, origins, goes_round = _course(closed, closed=True)
        ring = simple_ring(rows, origins % len(given))
        circles = abs(rows[-1, 0] - rows[0, 0]) > 180
        west, east = rows[:, 0].min() + _SAME_DEG, rows[:, 0].max() - _SAME_DEG
        crosses = (west + 180) // 360 < (east + 180) // 360 and not goes_round.any()
        if circles or crosses:
            ring = ring._replace(inverted=ring.area_sr > SPHERE_SR / 2)
        super().__init__([[ring]])

        jumps = np.abs(np.diff(closed[:, 0])) > 180
        coarse = np.abs(np.diff(rows, axis=0)).max() > _LONG_EDGE_DEG
        if circles:
            pole = "north" if ring.inverted else "south"
            self.doubt = f"circles a pole, and is taken as its smaller side, to the {pole}"
        elif crosses and (ring.area_sr > _VAST_SR or (jumps.any() and coarse)):
            self.doubt = "is taken the short way across 180°, and as its smaller side"
        elif ring.area_sr > _VAST_SR or (goes_round & ~_along_cut(closed, closed=True)).any():
            self.doubt = "is taken as what it encloses on a flat map"


def track(rows_deg: Floats) -> Area:
    """The open line through rows of longitude and latitude."""
    return Area(lines=[_course(rows_deg, closed=False)[0]])


def _course(rows_deg: Floats, closed: bool) -> tuple[Floats, Ints, Bools]:
    """The same line as a Ring holds it, with longitudes that run on past ±180°.

    Also gives the given row behind each new row, and which given edges go round a parallel.
    """
    lon, lat = rows_deg.T
    lat = np.where(np.abs(lat) > 90 - _SAME_DEG, 90 * np.sign(lat), lat)
    steps, points = np.diff(lon), from_lon_lat_rows(rows_deg)
    polar = np.maximum(np.abs(lat[:-1]), np.abs(lat[1:])) == 90
    opposite = (length(points[:-1] + points[1:]) < SAME_POINT_RAD) & (steps != 0)
    if opposite.any():
        first = int(opposite.argmax())
        raise BadOutline(
            "{} and {} are at opposite ends of the Earth, so no one great circle joins them: "
            "add a point between them.",
            first,
            (first + 1) % (len(lon) - closed),
        )
    goes_round = _goes_round(rows_deg, closed)
    # An edge takes the short way. At a pole any way is as short, so the outline closes there.
    turns = np.where(goes_round | (polar & (np.abs(steps) < 360)), 0, -np.round(steps / 360))
    if closed and polar.any():
        turns[np.argmax(np.where(polar, np.abs(steps), -1))] -= turns.sum()
    rows = np.column_stack([lon + 360 * np.append(0, np.cumsum(turns)), lat])

    over_pole = (polar | _same(np.abs(steps + 360 * turns), 180)) & (lat[:-1] + lat[1:] != 0)
    corners = np.stack([rows[:-1], rows[:-1], rows[1:]], axis=1)
    corners[:, 1:, 1] = 90 * np.sign(lat[:-1] + lat[1:])[:, None]
    edge, corner = ranks(1 + 2 * over_pole)
    straight = (goes_round | polar | over_pole)[edge]
    rows, origins = subdivided(np.vstack([corners[edge, corner], rows[-1:]]), straight)
    return rows, np.append(edge, len(steps))[origins], goes_round


def _goes_round(rows_deg: Floats, closed: bool) -> Bools:
    """Which edges follow a parallel from −180° to 180°, or through any other whole turn.

    A line that crosses 180° may list the point there under both names. So no edge goes round if
    the line would then meet that parallel elsewhere, unless it goes on along the cut.
    """
    lon, lat = rows_deg.T
    whole = _same(np.abs(np.diff(lon)), 360) & _same(np.diff(lat), 0)
    doubtful = whole & ~_along_cut(rows_deg, closed)
    for edge in np.flatnonzero(doubtful):
        rise = lat[~_same((lon - lon[edge] + 180) % 360, 180)] - lat[edge]
        if rise.size and (not closed or (rise.min() < _SAME_DEG and rise.max() > -_SAME_DEG)):
            return whole & ~doubtful
    return whole


def _along_cut(rows_deg: Floats, closed: bool) -> Bools:
    """Whether each edge comes just before or after one that runs along a meridian."""
    east, north = np.diff(rows_deg, axis=0).T
    moves = np.flatnonzero(~(_same(east, 0) & _same(north, 0)))
    upright = np.pad(_same(east[moves], 0), 1, "wrap" if closed and moves.size else "constant")
    beside = np.zeros(len(east), bool)
    beside[moves] = upright[:-2] | upright[2:]
    return beside


def _same(one_deg: Floats, other_deg: float) -> Bools:
    return np.abs(one_deg - other_deg) < _SAME_DEG


def simple_ring(rows_deg: Floats, origins: Ints) -> Ring:
    """The ring, unless it crosses itself. A refusal names points by their `origins`.

    It may touch itself, as along a cut at 180°, so long as its inside stays on one hand.
    """
    ring, points = Ring(rows_deg), from_lon_lat_rows(rows_deg)
    edges = np.flatnonzero(length(np.diff(points, axis=0)) > SAME_POINT_RAD)
    starts, ends = points[edges], points[edges + 1]
    normals = unit(cross(starts, ends - starts))

    def refusal(*pair: int) -> BadOutline:
        firsts = origins[edges[sorted(pair)]].tolist()
        return BadOutline(
            "the edge from {} to {} crosses or touches the edge from {} to {}: "
            "list the points in order around a single outline.",
            *(end % (origins.max() + 1) for first in firsts for end in (first, first + 1)),
        )

    touch = None
    for first, second in _close_pairs(starts, ends) if len(edges) > 3 else ():
        sides = np.array([dot(normals[first], tips[second]) for tips in (starts, ends)])
        clear = (sides.min(axis=0) > _ON_CIRCLE_RAD) | (sides.max(axis=0) < -_ON_CIRCLE_RAD)
        clear |= np.isin((first - second) % len(edges), (1, len(edges) - 1))
        first, second = first[~clear], second[~clear]
        corners = starts[first], ends[first], starts[second], ends[second]
        if (crossing := _arcs_cross(*corners, _SLIP_RAD)).any():
            raise refusal(first[crossing][0], second[crossing][0])
        if touch is None and (meeting := arcs_meet(*corners)).any():
            touch = first[meeting][0], second[meeting][0]
    if touch and not is_sound([ring]):
        raise refusal(*touch)
    return ring


def is_sound(part: list[Ring]) -> bool:
    """Whether a part's size is that of its outer ring less its holes: so nothing crosses."""
    slip_sr = _SLIP_SHARE * min(ring.area_sr for ring in part)
    return abs(Area([part]).area_sr - enclosed_sr(part)) < slip_sr + _ON_CIRCLE_RAD


def _close_pairs(starts: Floats, ends: Floats) -> Iterator[tuple[Ints, Ints]]:
    """Blocks of pairs of edges whose bounding boxes overlap, by a sweep along the best axis."""
    bulge = (1 - length(starts + ends) / 2 + _ON_CIRCLE_RAD)[:, None]
    low, high = np.minimum(starts, ends) - bulge, np.maximum(starts, ends) + bulge
    rank = np.arange(len(starts))
    sweeps = (
        (order, np.searchsorted(low[order, axis], high[order, axis], side="right") - rank - 1)
        for axis, order in enumerate(np.argsort(low.T))
    )
    order, later = min(sweeps, key=lambda sweep: sweep[1].sum())
    cuts = np.searchsorted(np.cumsum(later), np.arange(_BLOCK, later.sum(), _BLOCK))
    for block in np.split(rank, cuts):
        own, offset = ranks(later[block])
        first, second = order[block[own]], order[block[own] + 1 + offset]
        overlap = ((low[first] <= high[second]) & (low[second] <= high[first])).all(axis=1)
        yield first[overlap], second[overlap]


def distance_to_arcs_rad(points: Floats, starts: Floats, ends: Floats) -> Floats:
    """The distance from each point to each great-circle arc. All three broadcast."""
    normals = unit(cross(starts, ends - starts))
    beside = (dot(points, cross(normals, starts)) > 0) & (dot(points, cross(ends, normals)) > 0)
    chord = np.minimum(length(points - starts), length(points - ends))
    return np.where(beside, arcsin(np.abs(dot(points, normals))), 2 * arcsin(chord / 2))


def arcs_meet(a: Floats, b: Floats, c: Floats, d: Floats) -> Bools:
    """Whether each arc ab crosses or touches the arc cd."""
    meet = _arcs_cross(a, b, c, d, _ON_CIRCLE_RAD / 2)
    for point, start, end in ((a, c, d), (b, c, d), (c, a, b), (d, a, b)):
        meet = meet | (distance_to_arcs_rad(point, start, end) < _ON_CIRCLE_RAD)
    return meet


def _arcs_cross(a: Floats, b: Floats, c: Floats, d: Floats, margin_rad: float) -> Bools:
    """Whether the arcs cross, with each end clear of the other arc by this margin."""
    ab, cd = unit(cross(a, b - a)), unit(cross(c, d - c))
    sides = np.array([dot(ab, d), -dot(ab, c), dot(cd, a), -dot(cd, b)])
    return np.asarray((sides.min(axis=0) > margin_rad) | (sides.max(axis=0) < -margin_rad))
