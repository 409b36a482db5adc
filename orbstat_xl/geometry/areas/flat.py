"""Edges that are straight on a flat map of longitude and latitude, followed by great circles."""

import numpy as np

from orbstat_xl.errors import TooLarge
from orbstat_xl.geometry.areas.area import Area, Ring
from orbstat_xl.geometry.areas.paths import ranks
from orbstat_xl.geometry.arrays import Bools, Floats, Ints

_TOLERANCE_RAD = 1e-6  # 6 m on the Earth
_MOST_POINTS = 1_000_000


def subdivided(rows_deg: Floats, straight: Bools | bool = True) -> tuple[Floats, Ints]:
    """Rows of longitude and latitude, with more along the edges that are straight on the map.

    Also gives, for each row, the given row that it is or follows.
    """
    steps_deg = np.diff(rows_deg, axis=0, append=rows_deg[-1:])
    east, north = np.abs(np.radians(steps_deg.T))
    along_pole = (np.abs(rows_deg[:, 1]) == 90) & (north == 0)
    # How far the great circle can stray. It falls with the square of the number of pieces.
    bulge_rad = np.where(along_pole, 0, east * (east + 4 * north) / 16)
    pieces = 1 + np.maximum(np.sqrt(bulge_rad / _TOLERANCE_RAD), east + north)
    pieces[:-1] = np.where(straight, pieces[:-1], 1)
    if pieces.sum() > _MOST_POINTS:
        raise TooLarge("The area has too many long edges: simplify it.")
    counts = pieces.astype(np.intp)
    origins, rank = ranks(counts)
    return rows_deg[origins] + steps_deg[origins] * (rank / counts[origins])[:, None], origins


def box(west_deg: float, east_deg: float, south_deg: float, north_deg: float) -> Area:
    """What lies between two parallels, eastward from one meridian to another."""
    width_deg = (east_deg - west_deg) % 360 or 360 * (east_deg != west_deg)
    west_deg = (west_deg + 180) % 360 - 180
    lon_deg = west_deg + width_deg * np.array([0, 1, 1, 0, 0])
    lat_deg = [south_deg, south_deg, north_deg, north_deg, south_deg]
    return Area([[Ring(subdivided(np.column_stack([lon_deg, lat_deg]))[0])]])
