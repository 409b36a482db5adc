"""Edges that are straight on a flat map of longitude and latitude.

An area has only great-circle edges, so such an edge is replaced by many short ones.
"""

import numpy as np

from orbstat_xl.errors import TooLarge
from orbstat_xl.geometry.areas.area import Area, Ring
from orbstat_xl.geometry.arrays import Bools, Floats, Ints, enumerate_groups

_TOLERANCE_RAD = 1e-6
"""How far the short edges may be from the straight line. It is 6 m on the Earth, which is well
within the 0.1 km to which distances are tested. A quarter of it would double the points."""
_MAX_POINTS = 1_000_000
"""The limit on the points of one line. It is nearly twice that of all shipped boundaries."""


def subdivided(rows_deg: Floats, straight: Bools | bool = True) -> tuple[Floats, Ints]:
    """Insert points into a line, so that great circles follow edges that are straight on a map.

    `rows_deg` holds longitudes and latitudes, and `straight` says which of its edges to subdivide.
    The results are the new rows and, for each, the index of the given row that it is or follows.
    Raises TooLarge if the line would need more than _MAX_POINTS points.
    """
    steps_deg = np.diff(rows_deg, axis=0, append=rows_deg[-1:])
    lon_span_rad, lat_span_rad = np.abs(np.radians(steps_deg.T))
    is_along_pole = (np.abs(rows_deg[:, 1]) == 90) & (lat_span_rad == 0)

    # This bounds the distance between the straight line and the great circle through its ends.
    # It falls with the square of the number of pieces.
    deviation_rad = np.where(
        is_along_pole, 0, lon_span_rad * (lon_span_rad + 4 * lat_span_rad) / 16
    )
    pieces_for_accuracy = np.sqrt(deviation_rad / _TOLERANCE_RAD)
    pieces_of_one_radian = lon_span_rad + lat_span_rad  # No piece may come near 180°.
    pieces = 1 + np.maximum(pieces_for_accuracy, pieces_of_one_radian)
    pieces[:-1] = np.where(straight, pieces[:-1], 1)
    if pieces.sum() > _MAX_POINTS:
        raise TooLarge("The area has too many long edges: simplify it.")

    piece_counts = pieces.astype(np.intp)
    # For each new point: the given edge that holds it, and its number along that edge.
    origins, position = enumerate_groups(piece_counts)
    fraction = position / piece_counts[origins]
    return rows_deg[origins] + steps_deg[origins] * fraction[:, None], origins


def box(west_deg: float, east_deg: float, south_deg: float, north_deg: float) -> Area:
    """Return the area between two parallels that runs eastward from one meridian to another.

    Longitudes that differ by a whole turn, such as −180° and 180°, give a belt around the Earth.
    """
    width_deg = (east_deg - west_deg) % 360
    if width_deg == 0 and east_deg != west_deg:
        width_deg = 360
    west_deg = (west_deg + 180) % 360 - 180
    lon_deg = west_deg + width_deg * np.array([0, 1, 1, 0, 0])
    lat_deg = [south_deg, south_deg, north_deg, north_deg, south_deg]
    rows_deg, _ = subdivided(np.column_stack([lon_deg, lat_deg]))
    return Area([[Ring(rows_deg)]])
