"""Areas as shapes on a flat map, cut at 180° as RFC 7946 asks. Edges are then straight lines."""

import functools
from collections.abc import Iterable, Iterator, Sequence

import numpy as np
import shapely
import shapely.affinity
from shapely import Geometry

from orbstat_xl.geometry import sphere
from orbstat_xl.geometry.areas.area import Area, Ring
from orbstat_xl.geometry.areas.offset import left_of
from orbstat_xl.geometry.arrays import Floats

DECIMALS = 6
_GRID_DEG = 10.0**-DECIMALS
_STRAY_RAD = 1e-5  # 64 m, between an edge on the map and on the globe
_LONGEST_EDGE_DEG = 0.5  # so that a program which draws great circles shows the same shape
_WORLD = shapely.box(-180, -90, 180, 90)


def of_area(area: Area) -> list[Geometry]:
    """Polygons that do not overlap, then lines and points."""
    parts = [_odd(map(_of_ring, part)) for part in area.parts]
    lines = [
        shapely.LineString(rows) if np.ptp(rows, axis=0).any() else shapely.Point(rows[0])
        for rows in map(_followed, area.lines)
    ]
    pieces = (shapely.union_all(_folded(line), grid_size=_GRID_DEG) for line in lines)
    merged = [x if x.geom_type == "Point" else shapely.line_merge(x) for x in pieces]
    return _finished(_polygons(shapely.union_all(parts, grid_size=_GRID_DEG)) + merged)


def of_outlines(outlines: Sequence[Floats], inside: Floats) -> list[Geometry]:
    """The polygons that outlines bound, on the side of a unit vector. With none, the whole map."""
    rings = (left_of(sphere.from_lon_lat_rows(np.vstack([x, x[:1]]))) for x in outlines)
    shape = _odd(map(_of_ring, rings))
    if not shape.intersects(shapely.Point(sphere.to_lon_lat_rows(inside[None])[0])):
        shape = _odd([shape, _WORLD])
    return _finished([shape])


def without_holes(polygon: Geometry) -> Iterator[Geometry]:
    """Pieces that make it up, cut along a meridian through each hole."""
    if not polygon.interiors:
        yield polygon
        return
    cut = shapely.Polygon(polygon.interiors[0]).envelope.centroid.x
    for side in (shapely.box(-180, -90, cut, 90), shapely.box(cut, -90, 180, 90)):
        for piece in _finished(_polygons(polygon.intersection(side))):
            yield from without_holes(piece)


def _of_ring(ring: Ring) -> Geometry:
    rows = _followed(ring.rows_deg)
    if abs(turn := rows[-1, 0] - rows[0, 0]) > 180:
        # From its southernmost point, the way to the pole crosses no edge.
        low = rows[:, 1].argmin()
        rows = np.vstack([rows[low:], rows[1 : low + 1] + np.array([turn, 0])])
        rows = np.vstack([rows, [rows[-1, 0], -90], [rows[0, 0], -90]])
    pieces = _polygons(shapely.make_valid(shapely.Polygon(rows))) if len(rows) > 3 else []
    folded = [part for piece in pieces for x in _folded(piece) for part in _polygons(x)]
    shape = shapely.union_all(folded, grid_size=_GRID_DEG)
    return _odd([shape, _WORLD]) if ring.inverted else shape


def _followed(rows_deg: Floats) -> Floats:
    """With longitudes that run on past 180°, and points added along the great circles."""
    rows = np.column_stack([np.unwrap(rows_deg[:, 0], period=360), rows_deg[:, 1]])
    while True:
        points, steps = sphere.from_lon_lat_rows(rows), np.diff(rows, axis=0)
        middles, flat = sphere.unit(points[:-1] + points[1:]), rows[:-1] + steps / 2
        stray_rad = sphere.apart_rad(middles, sphere.from_lon_lat_rows(flat))
        # An edge that is symmetric about the equator strays everywhere but at its middle.
        is_long = (np.abs(steps).min(axis=1) > _LONGEST_EDGE_DEG) & (np.abs(flat[:, 1]) < 45)
        at = np.flatnonzero((stray_rad > _STRAY_RAD) | is_long)
        if not at.size:
            return rows.round(DECIMALS)
        new = sphere.to_lon_lat_rows(middles[at])
        new[:, 0] += 360 * np.round((flat[at, 0] - new[:, 0]) / 360)
        rows = np.insert(rows, at + 1, new, axis=0)


def _folded(shape: Geometry) -> list[Geometry]:
    """Its pieces in each turn of longitude, brought onto the map."""
    west, _, east, _ = shape.bounds
    first = int((west + 180) // 360)
    turns = range(first, max(int(np.ceil((east + 180) / 360)), first + 1))
    moved = (shapely.affinity.translate(shape, -360 * turn) for turn in turns)
    return [shapely.intersection(each, _WORLD, grid_size=_GRID_DEG) for each in moved]


def _odd(shapes: Iterable[Geometry]) -> Geometry:
    """What lies in an odd number of them."""

    def either(one: Geometry, other: Geometry) -> Geometry:
        found = shapely.symmetric_difference(one, other, grid_size=_GRID_DEG)
        return shapely.MultiPolygon(_polygons(found))

    return functools.reduce(
        either, (shapely.MultiPolygon(_polygons(x)) for x in shapes), shapely.MultiPolygon()
    )


def _singles(shapes: Geometry | Sequence[Geometry]) -> list[Geometry]:
    return [each for each in shapely.get_parts(shapely.get_parts(shapes)) if not each.is_empty]


def _polygons(shape: Geometry) -> list[Geometry]:
    return [each for each in _singles(shape) if each.geom_type == "Polygon"]


def _finished(shapes: Sequence[Geometry]) -> list[Geometry]:
    """Single shapes with short edges. An outer ring runs anticlockwise, and a hole clockwise."""
    short = shapely.orient_polygons(shapely.segmentize(_singles(shapes), _LONGEST_EDGE_DEG))
    return list(shapely.transform(short, lambda rows: rows.round(DECIMALS) + 0.0))
