"""Areas on the Earth that are given by an outline or a track, such as a satellite's footprint.

This is the public face of the package `geometry.areas`, which holds the methods.
"""

import numpy as np
from numpy.typing import ArrayLike

from orbstat_xl.api import public
from orbstat_xl.errors import require
from orbstat_xl.geometry.areas import edges, outlines
from orbstat_xl.geometry.areas.area import Area, Ring, require_columns
from orbstat_xl.geometry.areas.validity import SAME_POINT_RAD, BadOutline, is_sound, simple_ring
from orbstat_xl.geometry.arrays import Bools, Floats, Values

__all__ = [
    "SAME_POINT_RAD",
    "Area",
    "BadOutline",
    "Polygon",
    "Ring",
    "arcs_meet",
    "distance_to_arcs_rad",
    "is_sound",
    "simple_ring",
    "track",
]


class Polygon(Area):
    """An area that is given by the points of its outline, joined by great circles.

    The outline may run either way, may be closed or not, and may repeat a point. It means what it
    encloses on a flat map. If it crosses 180° or circles a pole, it means the smaller of its two
    sides. One point, or two, make an area that has no inside.

    Parameters
    ----------
    lon_deg, lat_deg
        Longitudes and latitudes of the points in degrees, in order along the outline.

    Attributes
    ----------
    doubt
        If the other side of the outline might have been meant, a text that says which side was
        taken. Otherwise it is empty.

    Raises
    ------
    OutOfRange
        If there is no point, a coordinate is not finite, or a latitude is beyond ±90°.
    BadOutline
        If the outline crosses itself, or an edge joins opposite points of the Earth.
    """

    @public
    def __init__(self, lon_deg: ArrayLike, lat_deg: ArrayLike) -> None:
        rows_deg = np.column_stack(np.broadcast_arrays(lon_deg, lat_deg)).astype(float)
        require(
            rows_deg.size and np.isfinite(rows_deg).all() and np.abs(rows_deg[:, 1]).max() <= 90,
            "An outline needs at least one point, finite coordinates, and latitudes within ±90°: "
            "check that lon_deg and lat_deg are not swapped.",
        )
        closed_deg = np.vstack([rows_deg, rows_deg[:1]])
        if len(np.unique(rows_deg, axis=0)) < 3:
            self.doubt = ""
            super().__init__(lines=track(closed_deg).lines)
        else:
            ring, self.doubt = outlines.outline_ring(closed_deg)
            super().__init__(parts=[[ring]])


@public
def track(rows_deg: Floats) -> Area:
    """Return the open line through some points, joined by great circles.

    Parameters
    ----------
    rows_deg
        One row for each point, with its longitude and its latitude in degrees.

    Returns
    -------
    Area
        An area that consists of the line alone, and has no inside.

    Raises
    ------
    BadOutline
        If two successive points are on opposite sides of the Earth.
    """
    require_columns("rows_deg", rows_deg, ("longitude", "latitude"))
    return Area(lines=[outlines.route(rows_deg, is_closed=False).rows_deg])


@public
def distance_to_arcs_rad(points: Floats, starts: Floats, ends: Floats) -> Values:
    """Return the distance from each point to the nearest point of a great-circle arc.

    Parameters
    ----------
    points
        Unit vectors, with x, y and z along the last axis.
    starts, ends
        The unit vectors at the two ends of each arc. They broadcast with `points`.

    Returns
    -------
    float or array
        The distance as an angle at the Earth's centre, in radians.
    """
    _require_vectors(points=points, starts=starts, ends=ends)
    return edges.point_to_edge_rad(points, starts, ends)


@public
def arcs_meet(a: Floats, b: Floats, c: Floats, d: Floats) -> bool | Bools:
    """Return whether two great-circle arcs cross or touch.

    Parameters
    ----------
    a, b
        The unit vectors at the ends of the first arc, with x, y and z along the last axis.
    c, d
        The unit vectors at the ends of the second arc. All four arguments broadcast.

    Returns
    -------
    bool or array of bool
        One value for each pair of arcs.
    """
    _require_vectors(a=a, b=b, c=c, d=d)
    return edges.edges_meet(a, b, c, d)


def _require_vectors(**arguments: Floats) -> None:
    """Raise WrongKind unless every argument is an array of vectors with three components."""
    for name, array in arguments.items():
        require_columns(name, array, ("x", "y", "z"))
