"""Outlines and tracks as people list them: which way each edge goes, and which side is meant.

An edge normally follows the shorter great-circle arc. There are two exceptions. An edge from −180°
to 180° at one latitude follows that parallel around the Earth. An edge that reaches or passes a
pole is replaced by meridians and a line along the pole, as a flat map shows it.
"""

from typing import NamedTuple

import numpy as np

from orbstat_xl.geometry.areas.area import SPHERE_SR, Ring
from orbstat_xl.geometry.areas.flat import subdivided
from orbstat_xl.geometry.areas.validity import SAME_POINT_RAD, BadOutline, simple_ring
from orbstat_xl.geometry.arrays import Bools, Floats, Ints, enumerate_groups
from orbstat_xl.geometry.sphere import from_lon_lat_rows, length

_SAME_DEG = 1e-6
"""Coordinates that differ by less than this are equal. It is 0.1 m on the Earth."""
_LONG_EDGE_DEG = 45
"""An outline with a longer edge is a rough sketch, so a jump of over 180° in its longitudes may be
meant as one long edge. In a finer outline, such a jump can only be a crossing of 180°."""
_NEARLY_HALF_SR = 0.45 * SPHERE_SR
"""For an area larger than this, the other side of its outline might have been meant."""


class Route(NamedTuple):
    """A line in the form that rings have: short great-circle edges, and none across a pole."""

    rows_deg: Floats
    """Rows of longitude and latitude. The longitudes continue past ±180° without a jump."""
    origins: Ints
    """For each row, the index of the given point that it is or follows."""
    follows_parallel: Bools
    """For each given edge, whether it goes around the Earth along a parallel."""


def outline_ring(closed_deg: Floats) -> tuple[Ring, str]:
    """Return the ring that an outline means, and what was assumed if it could mean another.

    The outline is rows of longitude and latitude, the last of which repeats the first. It means
    what it encloses on a flat map, or its smaller side if it crosses 180° or circles a pole. The
    assumption is the rest of a sentence that begins "The outline", and is empty if there is none.
    """
    rows_deg, origins, follows_parallel = route(closed_deg, is_closed=True)
    ring = simple_ring(rows_deg, origins % (len(closed_deg) - 1))
    lon_deg = rows_deg[:, 0]
    circles_pole = abs(lon_deg[-1] - lon_deg[0]) > 180
    west_deg, east_deg = lon_deg.min() + _SAME_DEG, lon_deg.max() - _SAME_DEG
    # The outline leaves the map if its west and east ends are on different sides of a 180° line.
    leaves_map = (west_deg + 180) // 360 < (east_deg + 180) // 360
    crosses_180 = leaves_map and not follows_parallel.any()
    if circles_pole or crosses_180:
        ring = ring._replace(inverted=ring.area_sr > SPHERE_SR / 2)

    if circles_pole:
        pole = "north" if ring.inverted else "south"
        return ring, f"circles a pole, and is taken as its smaller side, to the {pole}"
    is_huge = ring.area_sr > _NEARLY_HALF_SR
    has_jump = (np.abs(np.diff(closed_deg[:, 0])) > 180).any()
    has_long_edge = np.abs(np.diff(rows_deg, axis=0)).max() > _LONG_EDGE_DEG
    if crosses_180 and (is_huge or (has_jump and has_long_edge)):
        return ring, "is taken the short way across 180°, and as its smaller side"
    if is_huge or (follows_parallel & ~_adjoins_meridian_edge(closed_deg, is_closed=True)).any():
        return ring, "is taken as what it encloses on a flat map"
    return ring, ""


def route(rows_deg: Floats, is_closed: bool) -> Route:
    """Return a line as a Route: points that short great-circle edges can join.

    An edge follows the shorter great-circle arc, with two exceptions. An edge that spans 360° at
    one latitude may follow that parallel (see `_follows_parallel`). An edge that reaches or passes
    a pole follows meridians and the line of the pole, as on a flat map. Points are inserted along
    both of these kinds of edge.

    Parameters
    ----------
    rows_deg
        The given points, as rows of longitude and latitude in degrees.
    is_closed
        Whether the line is an outline, whose last row repeats the first.

    Returns
    -------
    Route
        The new rows, whose longitudes have no jump at ±180°; for each new row, the index of the
        given point that it is or follows; and which given edges follow a parallel.

    Raises
    ------
    BadOutline
        If an edge joins two opposite points of the Earth.
    """
    _require_no_opposite_points(rows_deg, is_closed)
    lon_deg, lat_deg = rows_deg.T
    lat_deg = np.where(np.abs(lat_deg) > 90 - _SAME_DEG, 90 * np.sign(lat_deg), lat_deg)
    lon_steps_deg = np.diff(lon_deg)
    ends_on_pole = np.maximum(np.abs(lat_deg[:-1]), np.abs(lat_deg[1:])) == 90
    follows_parallel = _follows_parallel(rows_deg, is_closed)

    # Whole turns are added to each step in longitude, so that the edge takes the short way.
    keeps_step = follows_parallel | (ends_on_pole & (np.abs(lon_steps_deg) < 360))
    added_turns = np.where(keeps_step, 0, -np.round(lon_steps_deg / 360))
    if is_closed and ends_on_pole.any():
        # The added turns must sum to zero, so that the outline ends at its first longitude. At a
        # pole all longitudes are one point, so the excess is subtracted from the widest step there.
        widest_at_pole = np.argmax(np.where(ends_on_pole, np.abs(lon_steps_deg), -1))
        added_turns[widest_at_pole] -= added_turns.sum()
    continuous_lon_deg = lon_deg + 360 * np.append(0, np.cumsum(added_turns))

    # An edge that spans 180° of longitude goes over the nearer pole. If its two latitudes sum to
    # zero, neither pole is nearer: it runs from one pole to the other.
    spans_half_turn = _is_same(np.abs(lon_steps_deg + 360 * added_turns), 180)
    passes_pole = (ends_on_pole | spans_half_turn) & (lat_deg[:-1] + lat_deg[1:] != 0)
    # The corners are the given points and the points inserted on a pole. For each edge between two
    # corners, `given_edge` is the index of the given edge that it is part of.
    corners_deg, given_edge = _with_corners_on_pole(continuous_lon_deg, lat_deg, passes_pole)
    is_straight_on_map = (follows_parallel | ends_on_pole | passes_pole)[given_edge]
    # For each row of `dense_deg`, `corner` is the index of the corner that it is or follows.
    dense_deg, corner = subdivided(corners_deg, is_straight_on_map)
    # Given edge k starts at given point k. The last corner starts no edge, and is the last point.
    given_point = np.append(given_edge, len(lon_steps_deg))
    return Route(dense_deg, given_point[corner], follows_parallel)


def _require_no_opposite_points(rows_deg: Floats, is_closed: bool) -> None:
    """Raise BadOutline if an edge joins opposite points, other than two poles on one meridian."""
    points = from_lon_lat_rows(rows_deg)
    is_opposite = length(points[:-1] + points[1:]) < SAME_POINT_RAD
    is_opposite &= np.diff(rows_deg[:, 0]) != 0
    if is_opposite.any():
        start = int(is_opposite.argmax())
        point_count = len(rows_deg) - 1 if is_closed else len(rows_deg)
        raise BadOutline(
            "{} and {} are at opposite ends of the Earth, so no one great circle joins them: "
            "add a point between them.",
            start,
            (start + 1) % point_count,
        )


def _with_corners_on_pole(
    lon_deg: Floats, lat_deg: Floats, passes_pole: Bools
) -> tuple[Floats, Ints]:
    """Insert two points into each edge that passes a pole: the pole, on the meridian of each end.

    The results are the new rows and, for each new edge, the index of the edge that it is part of.
    """
    rows_deg = np.column_stack([lon_deg, lat_deg])
    pole_lat_deg = 90 * np.sign(lat_deg[:-1] + lat_deg[1:])
    pole_from_start = np.column_stack([lon_deg[:-1], pole_lat_deg])
    pole_from_end = np.column_stack([lon_deg[1:], pole_lat_deg])
    corners_deg = np.stack([rows_deg[:-1], pole_from_start, pole_from_end], axis=1)
    # Each edge keeps its start (corner 0). One that passes a pole also gets corners 1 and 2.
    edge, corner = enumerate_groups(np.where(passes_pole, 3, 1))
    return np.vstack([corners_deg[edge, corner], rows_deg[-1:]]), edge


def _follows_parallel(rows_deg: Floats, is_closed: bool) -> Bools:
    """Return which edges go around the Earth along a parallel, as from −180° to 180°.

    Such an edge is ambiguous, because a line that crosses 180° may list its point there twice, once
    with each sign. It certainly follows the parallel if it adjoins an edge along a meridian. Else
    it does so only in a line that is closed, and does not meet that parallel anywhere else.
    """
    lon_deg, lat_deg = rows_deg.T
    spans_whole_turn = _is_same(np.abs(np.diff(lon_deg)), 360) & _is_same(np.diff(lat_deg), 0)
    is_ambiguous = spans_whole_turn & ~_adjoins_meridian_edge(rows_deg, is_closed)
    for edge in np.flatnonzero(is_ambiguous):
        is_on_same_meridian = _is_same((lon_deg - lon_deg[edge] + 180) % 360, 180)
        north_of_edge_deg = lat_deg[~is_on_same_meridian] - lat_deg[edge]
        if not north_of_edge_deg.size:
            continue
        meets_parallel = (
            north_of_edge_deg.min() < _SAME_DEG and north_of_edge_deg.max() > -_SAME_DEG
        )
        if meets_parallel or not is_closed:
            return spans_whole_turn & ~is_ambiguous
    return spans_whole_turn


def _adjoins_meridian_edge(rows_deg: Floats, is_closed: bool) -> Bools:
    """Return whether each edge comes just before or just after an edge along a meridian.

    An edge between two equal rows is ignored.
    """
    lon_steps_deg, lat_steps_deg = np.diff(rows_deg, axis=0).T
    real_edges = np.flatnonzero(~(_is_same(lon_steps_deg, 0) & _is_same(lat_steps_deg, 0)))
    is_along_meridian = _is_same(lon_steps_deg[real_edges], 0)
    padded = np.pad(is_along_meridian, 1, "wrap" if is_closed and real_edges.size else "constant")
    adjoins = np.zeros(len(lon_steps_deg), bool)
    # The two slices hold the edge before and the edge after each edge.
    adjoins[real_edges] = padded[:-2] | padded[2:]
    return adjoins


def _is_same(angles_deg: Floats, other_deg: float) -> Bools:
    """Return whether each angle equals another but for rounding."""
    return np.abs(angles_deg - other_deg) < _SAME_DEG
