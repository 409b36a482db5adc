"""Any set of places on the sphere that outlines, lines and points can describe."""

import functools
from collections.abc import Iterable, Sequence
from typing import NamedTuple

import numpy as np

from orbstat_xl.api import public
from orbstat_xl.errors import WrongKind
from orbstat_xl.geometry.areas.cap_tree import BoundingCapTree
from orbstat_xl.geometry.areas.paths import Paths
from orbstat_xl.geometry.areas.ray_casting import RayCaster, area_south_of_edge_sr
from orbstat_xl.geometry.arrays import Bools, Floats, Ints, enumerate_groups
from orbstat_xl.geometry.sphere import from_lon_lat_rows, to_lon_lat_rows, wrap_longitude_deg

SPHERE_SR = 4 * np.pi

_TOP_OF_MAP_DEG = np.array([[-180.0, 90], [-60, 90], [60, 90], [180, 90]])
"""A ring along the north pole. Every place has it to the north, so adding it to a part swaps the
part's inside and outside."""

_SAMPLES_PER_RING = 11
"""The number of points of a ring that are tested against other rings. A prime number seldom falls
on the corners of a regular shape, where rings are most likely to touch."""
_MIN_FRACTION_INSIDE = 0.8
"""A ring is inside another if more than this fraction of its test points are. That allows for two
points at which the rings touch."""


class Ring(NamedTuple):
    """A closed outline with great-circle edges, and one of its two sides.

    Attributes
    ----------
    rows_deg
        Rows of longitude and latitude in degrees. The last row repeats the first point. Each edge
        spans less than 180° of longitude. To pass a pole, the outline runs along the latitude ±90°,
        as on a flat map.
    inverted
        If false, the ring stands for the side that a flat map shows inside the outline, or for the
        side to the south if the outline circles a pole. If true, it stands for the other side.
    """

    rows_deg: Floats
    inverted: bool = False

    @property
    def signed_area_sr(self) -> float:
        """The size of the side that is not inverted, in steradians, with a sign.

        It is positive if that side is on the left of the outline, and negative if on the right.
        """
        lon_deg, lat_deg = self.rows_deg.T
        spans_rad = np.radians(wrap_longitude_deg(np.diff(lon_deg)))
        lat_rad = np.radians(lat_deg)
        return -float(area_south_of_edge_sr(spans_rad, lat_rad[:-1], lat_rad[1:]).sum())

    @property
    def area_sr(self) -> float:
        """The size of the side that the ring stands for, in steradians."""
        not_inverted_sr = abs(self.signed_area_sr)
        return SPHERE_SR - not_inverted_sr if self.inverted else not_inverted_sr


class Area:
    """A set of places on the sphere: the union of some polygons, lines and points.

    Polygons may overlap. Where they do, or where they touch or were cut at 180°, some edges lie
    inside the area.

    Parameters
    ----------
    parts
        The polygons. Each is a list of its outer ring and then the rings of its holes.
    lines
        The lines. Each is an array of rows of longitude and latitude in degrees, joined by great
        circles. A line of one row is a point.
    """

    def __init__(self, parts: Iterable[Sequence[Ring]] = (), lines: Iterable[Floats] = ()) -> None:
        self.parts = tuple(parts)
        self.lines = tuple(lines)

    @staticmethod
    @public
    def union(areas: Sequence["Area"]) -> "Area":
        """Return the union of several areas.

        Parameters
        ----------
        areas
            The areas. They may overlap.

        Returns
        -------
        Area
            All the places that are in at least one of them.
        """
        parts = (part for area in areas for part in area.parts)
        lines = (line for area in areas for line in area.lines)
        return Area(parts, lines)

    @public
    def contains(self, points: Floats) -> Bools:
        """Return whether each point is inside the area.

        Parameters
        ----------
        points
            Unit vectors from the Earth's centre, with x, y and z along the last axis.

        Returns
        -------
        bool or array of bool
            One value for each point. For a point exactly on an edge, it can be true or false.

        Raises
        ------
        WrongKind
            If the points are not vectors of three numbers.
        """
        require_columns("points", points, ("x", "y", "z"))
        inside = np.zeros(points.shape[:-1], dtype=bool)
        contained, _ = self.ray_caster.containing_parts(points.reshape(-1, 3))
        inside.flat[contained] = True
        return inside

    @public
    def dots_deg(self, count: int) -> Floats:
        """Return points that are evenly spaced along every ring and line, for a chart.

        Parameters
        ----------
        count
            The number of points in all. Longer rings and lines get more of them.

        Returns
        -------
        array
            Rows of longitude and latitude in degrees.
        """
        paths = self.paths
        point_counts = paths.allocate_points(count, minimum=1)
        is_closed = np.isclose(paths.first_points, paths.points[paths.last]).all(axis=1)
        # An open line gets a point on each of its ends, so it has one gap less than it has points.
        gap_counts = np.maximum(np.where(is_closed, point_counts, point_counts - 1), 1)
        path, position = enumerate_groups(point_counts)
        points, _ = paths.interpolate(path, position / gap_counts[path])
        return to_lon_lat_rows(points)

    @functools.cached_property
    def area_sr(self) -> float:
        """The size of the area in steradians. Where parts overlap, the overlap counts once."""
        return self.ray_caster.union_area_sr()

    @property
    def vertices(self) -> Floats:
        """The unit vector at which each edge starts. The edges are not in their order of travel."""
        return self.cap_tree.starts

    @property
    def ends(self) -> Floats:
        """The unit vector at which each edge ends, in the same order as `vertices`."""
        return self.cap_tree.ends

    @functools.cached_property
    def paths(self) -> Paths:
        """Every ring and then every line, as chains of unit vectors."""
        chains_deg = [ring.rows_deg for part in self.parts for ring in part]
        # A single point becomes an edge of no length.
        chains_deg += [line if len(line) > 1 else line[[0, 0]] for line in self.lines]
        points = from_lon_lat_rows(np.concatenate(chains_deg))
        return Paths.from_counts(points, [len(chain) for chain in chains_deg])

    @functools.cached_property
    def cap_tree(self) -> BoundingCapTree:
        """The edges in a tree of bounding caps, for finding distances."""
        starts, ends, _ = self.paths.edges()
        return BoundingCapTree(starts, ends)

    @functools.cached_property
    def ray_caster(self) -> RayCaster:
        """The edges of the rings, prepared for telling the inside from the outside."""
        # The first chain has no edge. It lets an area with no parts be handled like any other.
        chains_deg, part_of_chain = [_TOP_OF_MAP_DEG[:1]], [0]
        for index, part in enumerate(self.parts):
            own_chains_deg = [ring.rows_deg for ring in part]
            own_chains_deg += [_TOP_OF_MAP_DEG for ring in part if ring.inverted]
            chains_deg += own_chains_deg
            part_of_chain += [index] * len(own_chains_deg)
        starts_deg = np.concatenate([chain[:-1] for chain in chains_deg])
        ends_deg = np.concatenate([chain[1:] for chain in chains_deg])
        part_of_edge = np.repeat(part_of_chain, [len(chain) - 1 for chain in chains_deg])
        return RayCaster(starts_deg, ends_deg, part_of_edge)

    @property
    def balls(self) -> BoundingCapTree:
        """An older name for `cap_tree`."""
        return self.cap_tree

    @property
    def meridians(self) -> RayCaster:
        """An older name for `ray_caster`."""
        return self.ray_caster


class DisjointArea(Area):
    """An area whose parts are known not to overlap, so that its size is quick to find."""

    @functools.cached_property
    def area_sr(self) -> float:
        """The size of the area in steradians, as the sum of the sizes of its parts."""
        return sum(map(part_area_sr, self.parts))


def require_columns(name: str, array: Floats, columns: Sequence[str]) -> None:
    """Raise WrongKind unless the last axis of an array has one element for each named column."""
    if array.shape[-1:] != (len(columns),):
        raise WrongKind(
            f"{name} has the shape {array.shape}, but its last axis must hold {', '.join(columns)}."
        )


def part_area_sr(part: Sequence[Ring]) -> float:
    """Return the size of a polygon's outer ring, less the sizes of its holes.

    That is the polygon's size if no rings cross, and the holes are separate and inside it.
    """
    outer, *holes = part
    return outer.area_sr - sum(hole.area_sr for hole in holes)


def enclosing(rings: Sequence[Ring]) -> tuple[Ints, Ints]:
    """Return the indices of the inner and the outer ring, wherever one ring lies inside another.

    The rings must not cross. They may touch, so several points of each ring are tested.
    """
    all_rings = Area([[ring] for ring in rings])
    ring_of_sample, position = enumerate_groups(np.full(len(rings), _SAMPLES_PER_RING))
    samples, _ = all_rings.paths.interpolate(ring_of_sample, (position + 0.5) / _SAMPLES_PER_RING)
    sample, ring_around_sample = all_rings.ray_caster.containing_parts(samples)

    # Two ring indices are packed into one key, to count the test points of each pair of rings.
    pair_keys = ring_of_sample[sample] * len(rings) + ring_around_sample
    pair_keys, samples_inside = np.unique(pair_keys, return_counts=True)
    is_inside = samples_inside > _MIN_FRACTION_INSIDE * _SAMPLES_PER_RING
    inner, outer = np.divmod(pair_keys[is_inside], len(rings))

    # A ring's own points can test as inside it, or inside a copy of it.
    sizes_sr = np.array([ring.area_sr for ring in rings])
    is_smaller = sizes_sr[inner] < sizes_sr[outer]
    return inner[is_smaller], outer[is_smaller]


def nested(rings: Sequence[Ring]) -> list[list[Ring]]:
    """Group rings into polygons, each as its outer ring and then its holes.

    A ring that lies inside an odd number of other rings is a hole in the innermost of them.
    """
    inner, outer = enclosing(rings)
    # The depth of a ring is the number of rings around it.
    depths = np.bincount(inner, minlength=len(rings))
    parts = {index: [rings[index]] for index in np.flatnonzero(depths % 2 == 0).tolist()}
    for hole, around in zip(inner, outer, strict=True):
        if around in parts and depths[hole] == depths[around] + 1:
            parts[around].append(rings[hole])
    return list(parts.values())
