"""The territories that can be affected: Natural Earth's, or the user's own.

The shipped boundaries are not the ITU's, and imply no position on any territory.
"""

import functools
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from pathlib import Path

import numpy as np

from orbstat_xl.errors import WrongKind
from orbstat_xl.geometry.areas.area import Area, Mosaic, Ring, nested
from orbstat_xl.geometry.areas.balls import Balls
from orbstat_xl.geometry.areas.meridians import Meridians
from orbstat_xl.geometry.areas.paths import Paths
from orbstat_xl.geometry.arrays import Floats, Ints
from orbstat_xl.geometry.sphere import from_lon_lat_rows
from orbstat_xl.itu.m1187.names import Names, Territory, islands_box_deg, symbol_of, territory

ROUNDING_KM = 0.1
"""No shipped line is farther than this from Natural Earth's: see .tools/make_boundaries.py."""

_DATA = Path(__file__).with_name("boundaries.npz")


@dataclass(frozen=True, eq=False)
class Boundaries:
    """Territories, each made of rings."""

    territories: Sequence[Territory]
    rings: Paths
    owners: Ints
    """The territory of each ring."""
    holding: Callable[[Floats], Ints]
    """The territories in which any of some unit vectors lie."""
    error_km: float = 0.0

    @functools.cached_property
    def balls(self) -> Balls:
        """The edges of each territory, arranged for searching."""
        starts, ends, rings = self.rings.edges()
        return Balls(starts, ends, self.owners[rings])


def own_boundaries(outlines: Sequence[tuple[str, Area]]) -> Boundaries:
    """Boundaries from named areas. A name may have several."""
    names = {name: index for index, name in enumerate(dict(outlines))}
    every = Area.union([area for _, area in outlines])
    of_parts = np.array([names[name] for name, area in outlines for _ in area.parts], np.intp)
    of_lines = np.array([names[name] for name, area in outlines for _ in area.lines], np.intp)
    return Boundaries(
        [Territory(symbol_of(name), name, name) for name in names],
        every.paths,
        np.append(np.repeat(of_parts, [len(part) for part in every.parts]), of_lines),
        lambda points: of_parts[every.meridians.holding(points)[1]],
    )


@functools.cache
def shipped_boundaries() -> Boundaries:
    """Natural Earth's 1:10m countries, read on first use."""
    rows_deg, counts, keys = _rings()
    names, owners = np.unique(keys, return_inverse=True)
    rings = Paths.of(from_lon_lat_rows(rows_deg), counts)
    starts = np.delete(np.arange(len(rows_deg)), rings.last)
    meridians = Meridians(rows_deg[starts], rows_deg[starts + 1], np.repeat(owners, counts - 1))
    return Boundaries(
        [territory(key) for key in names.tolist()],
        rings,
        owners,
        lambda points: meridians.holding(points.reshape(-1, 3))[1],
        ROUNDING_KM,
    )


def territory_area(*names: str) -> Area:
    """The land of these administrations or territories, by ITU symbol or English name."""
    if not names:
        raise WrongKind("No administration is named: give an ITU symbol or an English name.")
    keys = {key for name in names for key in shipped_names().keys(name)}
    # Some islands may be named both by themselves and with their territory, but count once.
    parts = {id(part): part for key in sorted(keys) for part in _parts(key)}
    return Mosaic(parts.values())


@functools.cache
def shipped_names() -> Names:
    """The names by which the shipped territories can be asked for."""
    with np.load(_DATA) as data:
        return Names(np.unique(data["keys"]).tolist())


def coastlines() -> Floats:
    """Rows of longitude and latitude for a chart, with NaN between the lines."""
    with np.load(_DATA) as data:
        return np.asarray(data["coastlines"])


@functools.cache
def _rings() -> tuple[Floats, Ints, list[str]]:
    """The rows of all rings, the number in each, and the key of its territory."""
    with np.load(_DATA) as data:
        rows_deg = np.cumsum(data["steps"], axis=1).T / data["per_degree"]
        return rows_deg, data["counts"], data["keys"].tolist()


@functools.cache
def _parts(key: str) -> list[list[Ring]]:
    """Return the parts of a territory, or of some of its islands, each as its rings."""
    whole_key, _, symbol = key.partition("/")
    if symbol:
        west, east, south, north = islands_box_deg(symbol)
        parts = _parts(whole_key)
        lon, lat = np.array([part[0].rows_deg[0] for part in parts]).T
        in_box = (west < lon) & (lon < east) & (south < lat) & (lat < north)
        return [part for part, inside in zip(parts, in_box, strict=True) if inside]
    rows_deg, counts, keys = _rings()
    spans = zip(keys, counts, np.cumsum(counts), strict=True)
    return nested([Ring(rows_deg[end - count : end]) for own, count, end in spans if own == key])
