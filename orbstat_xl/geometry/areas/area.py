"""Any set of places on the sphere that outlines, lines and points can describe."""

import functools
from collections.abc import Iterable, Sequence
from typing import NamedTuple

import numpy as np

from orbstat_xl.geometry.areas.balls import Balls
from orbstat_xl.geometry.areas.meridians import Meridians, south_of_sr
from orbstat_xl.geometry.areas.paths import Paths, ranks
from orbstat_xl.geometry.arrays import Bools, Floats, Ints
from orbstat_xl.geometry.sphere import from_lon_lat_rows, to_lon_lat_rows, wrap_longitude_deg

SPHERE_SR = 4 * np.pi
_SAMPLES = 11
_ALONG_NORTH_POLE = np.array([[-180.0, 90], [-60, 90], [60, 90], [180, 90]])


class Ring(NamedTuple):
    """A closed outline with great-circle edges, and one of its two sides."""

    rows_deg: Floats
    """Longitude and latitude, ending on the first point. Each edge spans under 180° of longitude,
    and the outline passes a pole by running along latitude ±90°, as on a flat map."""
    inverted: bool = False
    """The side meant is what a flat map shows inside the outline, or south of one that circles a
    pole. If this is set, it is the other side."""

    @property
    def left_sr(self) -> float:
        """The area of the side that is not inverted: negative if it lies to the right."""
        lon_deg, lat_deg = self.rows_deg.T
        spans, lat = np.radians(wrap_longitude_deg(np.diff(lon_deg))), np.radians(lat_deg)
        return -float(south_of_sr(spans, lat[:-1], lat[1:]).sum())

    @property
    def area_sr(self) -> float:
        """The area of the side meant."""
        return SPHERE_SR - abs(self.left_sr) if self.inverted else abs(self.left_sr)


class Area:
    """The union of parts, which may overlap, and of lines.

    A part is its outer ring, then its holes. A line is rows of longitude and latitude, joined by
    great circles, and a line of one row is a point. Edge k of them all runs from `vertices[k]` to
    `ends[k]`. Where parts meet or overlap, or were cut at 180°, some edges lie inside the area.
    """

    def __init__(self, parts: Iterable[Sequence[Ring]] = (), lines: Iterable[Floats] = ()) -> None:
        self.parts, self.lines = tuple(parts), tuple(lines)

    @staticmethod
    def union(areas: Sequence["Area"]) -> "Area":
        """All the places in any of these."""
        parts = (part for area in areas for part in area.parts)
        return Area(parts, (line for area in areas for line in area.lines))

    @functools.cached_property
    def paths(self) -> Paths:
        """Every ring, then every line."""
        rows = [ring.rows_deg for part in self.parts for ring in part]
        rows += [line if len(line) > 1 else line[[0, 0]] for line in self.lines]
        return Paths.of(from_lon_lat_rows(np.concatenate(rows)), [len(each) for each in rows])

    @functools.cached_property
    def balls(self) -> Balls:
        """The edges, arranged for searching."""
        return Balls(*self.paths.edges()[:2])

    @property
    def vertices(self) -> Floats:
        """Where each edge starts, in no particular order."""
        return self.balls.starts

    @property
    def ends(self) -> Floats:
        """Where each edge ends."""
        return self.balls.ends

    @functools.cached_property
    def meridians(self) -> Meridians:
        """The rings, arranged for telling inside from outside."""
        rows, owners = [_ALONG_NORTH_POLE[:1]], [0]
        for number, part in enumerate(self.parts):
            rows += [ring.rows_deg for ring in part]
            rows += [_ALONG_NORTH_POLE for ring in part if ring.inverted]
            owners += [number] * (len(rows) - len(owners))
        starts, ends = (np.concatenate([each[cut] for each in rows]) for cut in np.s_[:-1, 1:])
        return Meridians(starts, ends, np.repeat(owners, [len(each) - 1 for each in rows]))

    @functools.cached_property
    def area_sr(self) -> float:
        """The size. What lies in several parts counts once."""
        return self.meridians.size_sr()

    def contains(self, points: Floats) -> Bools:
        """Whether each unit vector is inside. On an edge itself, either answer may come."""
        inside = np.zeros(points.shape[:-1], dtype=bool)
        inside.flat[self.meridians.holding(points.reshape(-1, 3))[0]] = True
        return inside

    def dots_deg(self, count: int) -> Floats:
        """Rows of longitude and latitude, evenly spaced along each ring and line."""
        paths = self.paths
        shares = paths.shares(count, 1)
        path, rank = ranks(shares)
        is_open = ~np.isclose(paths.points[paths.first], paths.points[paths.last]).all(axis=1)
        return to_lon_lat_rows(paths.at(path, rank / np.maximum(shares - is_open, 1)[path])[0])


class Mosaic(Area):
    """An area whose parts are known not to overlap, so that its size is a plain sum."""

    @functools.cached_property
    def area_sr(self) -> float:
        return sum(map(enclosed_sr, self.parts))


def enclosed_sr(part: Sequence[Ring]) -> float:
    """The size of a part, if its rings do not cross and its holes lie apart, inside it."""
    return part[0].area_sr - sum(hole.area_sr for hole in part[1:])


def enclosing(rings: Sequence[Ring]) -> tuple[Ints, Ints]:
    """Each pair of a ring and another that it lies in, for rings that do not cross.

    Rings may touch, so most of a few points on each decide it.
    """
    every = Area([[ring] for ring in rings])
    ring, rank = ranks(np.full(len(rings), _SAMPLES))
    points, outer = every.meridians.holding(every.paths.at(ring, (rank + 0.5) / _SAMPLES)[0])
    pairs, counts = np.unique(ring[points] * len(rings) + outer, return_counts=True)
    inner, outer = np.divmod(pairs[counts > 0.8 * _SAMPLES], len(rings))
    sizes = np.array([each.area_sr for each in rings])
    return inner[sizes[inner] < sizes[outer]], outer[sizes[inner] < sizes[outer]]


def nested(rings: Sequence[Ring]) -> list[list[Ring]]:
    """The parts that rings bound, where one inside an odd number of others is a hole."""
    inner, outer = enclosing(rings)
    depths = np.bincount(inner, minlength=len(rings))
    parts = {index: [rings[index]] for index in np.flatnonzero(depths % 2 == 0).tolist()}
    for hole, shell in zip(inner, outer, strict=True):
        if shell in parts and depths[hole] == depths[shell] + 1:
            parts[shell].append(rings[hole])
    return list(parts.values())
