"""The territories that can be affected: Natural Earth's, or the user's own.

The shipped boundaries are not the ITU's, and imply no position on any territory.
"""

import functools
import reprlib
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np

from orbstat_xl.api import public
from orbstat_xl.errors import WrongKind
from orbstat_xl.geometry.areas.area import Area, DisjointArea, Ring, nested
from orbstat_xl.geometry.areas.cap_tree import BoundingCapTree
from orbstat_xl.geometry.areas.paths import Paths
from orbstat_xl.geometry.areas.ray_casting import RayCaster
from orbstat_xl.geometry.arrays import Floats, Ints
from orbstat_xl.geometry.sphere import from_lon_lat_rows
from orbstat_xl.itu.m1187.names import (
    Territory,
    TerritoryIndex,
    islands_box_deg,
    symbol_of,
    territory,
)

ROUNDING_KM = 0.1
"""No shipped line is farther than this from Natural Earth's: see .tools/make_boundaries.py."""

_DATA_FILE = Path(__file__).with_name("boundaries.npz")


@dataclass(frozen=True, eq=False)
class Boundaries:
    """The outlines of some territories. Use `own_boundaries` to make your own.

    Attributes
    ----------
    territories
        The symbol and the names of each territory.
    rings
        The outlines of all territories, as chains of unit vectors.
    owners
        For each ring, the index of its territory.
    holding
        A function that takes unit vectors, and returns the indices of the territories in which any
        of them lie.
    error_km
        How far the outlines may be from their source, in km.
    """

    territories: Sequence[Territory]
    rings: Paths
    owners: Ints
    holding: Callable[[Floats], Ints]
    error_km: float = 0.0

    @functools.cached_property
    def cap_tree(self) -> BoundingCapTree:
        """The edges in a tree of bounding caps with a root per territory, for finding distances."""
        starts, ends, ring_of_edge = self.rings.edges()
        return BoundingCapTree(starts, ends, self.owners[ring_of_edge])

    @property
    def balls(self) -> BoundingCapTree:
        """An older name for `cap_tree`."""
        return self.cap_tree


@public
def own_boundaries(outlines: Sequence[tuple[str, Area] | list[Any]]) -> Boundaries:
    """Return boundaries that are made of your own named areas.

    Parameters
    ----------
    outlines
        Pairs of a name and an area. A name may occur several times. A name that is a Member State's
        gets that state's ITU symbol.

    Returns
    -------
    Boundaries
        The boundaries, to pass to `affected_administrations`.

    Raises
    ------
    WrongKind
        If there is no item, or an item is not a pair of a text and an area.

    Notes
    -----
    They take the place of Natural Earth's, in finding the administrations of recommends 2.
    """
    _require_named_areas(outlines)
    distinct_names = dict.fromkeys(name for name, _ in outlines)
    index_of = {name: index for index, name in enumerate(distinct_names)}
    union = Area.union([area for _, area in outlines])
    part_owners = np.array([index_of[name] for name, area in outlines for _ in area.parts], np.intp)
    line_owners = np.array([index_of[name] for name, area in outlines for _ in area.lines], np.intp)
    ring_owners = np.repeat(part_owners, [len(part) for part in union.parts])

    def territories_containing(points: Floats) -> Ints:
        _, parts = union.ray_caster.containing_parts(points)
        return part_owners[parts]

    return Boundaries(
        [Territory(symbol_of(name), name, name) for name in index_of],
        union.paths,
        np.append(ring_owners, line_owners),
        territories_containing,
    )


def _require_named_areas(outlines: Sequence[Sequence[object]]) -> None:
    """Raise WrongKind unless there are some items, and each is a pair of a text and an area."""
    if not outlines:
        raise WrongKind("outlines is empty: give at least one pair of a name and an area.")
    for item in outlines:
        if not (len(item) == 2 and isinstance(item[0], str) and isinstance(item[1], Area)):
            raise WrongKind(
                f"An item of outlines is {reprlib.repr(item)}, but it must be a name and an area."
            )


@public
def territory_area(*names: str) -> Area:
    """Return the land of some administrations or territories.

    Parameters
    ----------
    *names
        ITU symbols or English names. A state's name includes its overseas territories, and a name
        such as "F mainland" leaves them out.

    Returns
    -------
    Area
        The land, from Natural Earth's boundaries.

    Raises
    ------
    WrongKind
        If no name is given, or a name is unknown.

    Notes
    -----
    The result can serve as the sub-satellite area or the service area of Annex 1, § 1.
    """
    if not names:
        raise WrongKind("No administration is named: give an ITU symbol or an English name.")
    keys = {key for name in names for key in shipped_names().keys(name)}
    # Some islands may be named both by themselves and with their territory, but count once.
    parts_by_identity = {id(part): part for key in sorted(keys) for part in _parts(key)}
    return DisjointArea(parts_by_identity.values())


@functools.cache
def shipped_boundaries() -> Boundaries:
    """Return Natural Earth's 1:10m countries, which are read on first use."""
    rows_deg, row_counts, ring_keys = _shipped_rings()
    keys, ring_owners = np.unique(ring_keys, return_inverse=True)
    rings = Paths.from_counts(from_lon_lat_rows(rows_deg), row_counts)
    edge_starts = np.delete(np.arange(len(rows_deg)), rings.last)
    edge_owners = np.repeat(ring_owners, row_counts - 1)
    ray_caster = RayCaster(rows_deg[edge_starts], rows_deg[edge_starts + 1], edge_owners)

    def territories_containing(points: Floats) -> Ints:
        _, territories = ray_caster.containing_parts(points.reshape(-1, 3))
        return territories

    territories = [territory(key) for key in keys.tolist()]
    return Boundaries(territories, rings, ring_owners, territories_containing, ROUNDING_KM)


@functools.cache
def shipped_names() -> TerritoryIndex:
    """Return the index of the names by which the shipped territories can be found."""
    with np.load(_DATA_FILE) as data:
        return TerritoryIndex(np.unique(data["keys"]).tolist())


def coastlines() -> Floats:
    """Return rough coastlines for a chart, as rows of longitude and latitude with NaN between."""
    with np.load(_DATA_FILE) as data:
        return np.asarray(data["coastlines"])


class _StoredRings(NamedTuple):
    """The rings in the data file."""

    rows_deg: Floats
    """Longitude and latitude of the points of one ring after another."""
    row_counts: Ints
    """The number of points in each ring."""
    keys: list[str]
    """The key of each ring's territory."""


@functools.cache
def _shipped_rings() -> _StoredRings:
    """Read the rings from the data file, which stores each point as a step from the one before."""
    with np.load(_DATA_FILE) as data:
        rows_deg = np.cumsum(data["steps"], axis=1).T / data["per_degree"]
        return _StoredRings(rows_deg, data["counts"], data["keys"].tolist())


@functools.cache
def _parts(key: str) -> list[list[Ring]]:
    """Return the polygons of a territory, or of some of its islands, each as its rings."""
    territory_key, _, islands_symbol = key.partition("/")
    if islands_symbol:
        west, east, south, north = islands_box_deg(islands_symbol)
        parts = _parts(territory_key)
        lon, lat = np.array([outer.rows_deg[0] for outer, *_ in parts]).T
        in_box = (west < lon) & (lon < east) & (south < lat) & (lat < north)
        return [part for part, is_inside in zip(parts, in_box, strict=True) if is_inside]
    rows_deg, row_counts, ring_keys = _shipped_rings()
    rings = [
        Ring(rows_deg[stop - count : stop])
        for ring_key, count, stop in zip(ring_keys, row_counts, np.cumsum(row_counts), strict=True)
        if ring_key == key
    ]
    return nested(rings)
