"""Closing open lines, such as gain contours, along the horizon of a satellite over the equator.

The horizon is the rim of a spherical cap. Lines and loops are rows of longitude and latitude.
"""

from collections.abc import Iterator, Sequence
from typing import NamedTuple

import numpy as np

from orbstat_xl.geometry import sphere
from orbstat_xl.geometry.arrays import Floats

_RIM_STEP_DEG = 0.5
"""The spacing of the rim's points. Great circles between them follow a GSO horizon within 10 m."""
_CLEARANCE_RAD = 5e-5
"""The minimum gap between the rim and any line, 0.3 km, so that they neither cross nor touch."""
_RIM_DECIMALS = 6
"""The rim's coordinates are rounded to 0.1 m, so that a whole circle ends exactly on its start."""


class _Rim(NamedTuple):
    """The circle at an angle from a unit vector in the plane of the equator."""

    centre: Floats
    centre_lon_deg: float
    radius_rad: float

    def bearings_deg(self, rows_deg: Floats) -> Floats:
        """Return the direction of each point from the centre, clockwise from north."""
        points = sphere.from_lon_lat_rows(rows_deg)
        east = sphere.from_lat_lon(0.0, self.centre_lon_deg + 90)
        return np.degrees(np.arctan2(sphere.dot(points, east), points[:, 2]))

    def arc(self, start_deg: float, turn_deg: float) -> Floats:
        """Return the points of the rim from one bearing on, through a positive or negative turn."""
        point_count = 2 + int(abs(turn_deg) / _RIM_STEP_DEG)
        bearings_deg = start_deg + np.linspace(0, turn_deg, point_count)
        directions = sphere.look_direction(0.0, self.centre_lon_deg, bearings_deg, 0.0)
        points = sphere.towards(self.centre, directions, self.radius_rad)
        return sphere.to_lon_lat_rows(points).round(_RIM_DECIMALS)


def close_along_rim(
    lines: Sequence[Floats], others: Sequence[Floats], centre: Floats, radius_rad: float
) -> Iterator[list[Floats]]:
    """Yield the two ways of closing open lines into loops along the rim of a cap.

    The ends of the lines cut the rim into arcs. One way uses every second arc, and the other way
    uses the rest. With no lines, the two ways are no loop at all, and the whole rim.

    The cap's `centre` is a unit vector on the equator. Its radius is increased if necessary, so
    that the rim clears both the lines and the closed outlines in `others`.
    """
    all_points = sphere.from_lon_lat_rows(np.vstack([*lines, *others]))
    farthest_rad = sphere.angle_between_rad(all_points, centre).max()
    _, centre_lon_deg = sphere.to_lat_lon(centre)
    rim = _Rim(centre, float(centre_lon_deg), max(radius_rad, farthest_rad + _CLEARANCE_RAD))
    if not lines:
        yield []
        yield [rim.arc(0, 360)]
        return
    bearings_deg = rim.bearings_deg(np.vstack([line[[0, -1]] for line in lines]))
    clockwise_ends = np.argsort(bearings_deg)
    for shift in (0, 1):
        # Each row is two ends that are neighbours on the rim. The shift selects the other set of
        # arcs.
        joined_ends = np.roll(clockwise_ends, shift).reshape(-1, 2).tolist()
        yield _loops(lines, rim, bearings_deg, joined_ends)


def _loops(
    lines: Sequence[Floats], rim: _Rim, bearings_deg: Floats, joined_ends: list[list[int]]
) -> list[Floats]:
    """Close open lines into loops, by joining their ends along a satellite's horizon.

    Parameters
    ----------
    lines
        The open lines, each an array of points. Their ends are numbered: end 2k is the first point
        of line k, and end 2k + 1 is its last.
    rim
        The circle on the Earth at which the satellite is on the horizon.
    bearings_deg
        For each end, its bearing from the centre of that circle.
    joined_ends
        Pairs of ends. The circle leads clockwise from the first of each pair to the second.

    Returns
    -------
    list of array
        The points of each loop. Its last point repeats its first.
    """
    # For each end: the end that the rim leads to, and 1 if that is clockwise or −1 if it is not.
    unused_arcs = {first: (second, 1) for first, second in joined_ends}
    unused_arcs |= {second: (first, -1) for first, second in joined_ends}
    loops = []
    while unused_arcs:
        pieces = []
        entry_end = min(unused_arcs)
        while (exit_end := _opposite_end(entry_end)) in unused_arcs:
            line = lines[entry_end // 2]
            pieces.append(line if entry_end < exit_end else line[::-1])
            entry_end, direction = unused_arcs.pop(exit_end)
            del unused_arcs[entry_end]
            change_deg = bearings_deg[entry_end] - bearings_deg[exit_end]
            turn_deg = direction * (direction * change_deg % 360)
            pieces.append(rim.arc(bearings_deg[exit_end], turn_deg))
        first_point = pieces[0][:1]
        loops.append(np.vstack([*pieces, first_point]))
    return loops


def _opposite_end(end: int) -> int:
    """Return the number of the other end of the same line, where line k has ends 2k and 2k + 1."""
    return end - 1 if end % 2 else end + 1
