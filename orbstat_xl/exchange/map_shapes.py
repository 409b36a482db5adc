"""Turning areas on the sphere into shapes on a flat map, cut at 180° as RFC 7946 asks.

On the map an edge is a straight line, so points are added along each great circle.
"""

import functools
from collections.abc import Iterable, Iterator, Sequence

import numpy as np
import shapely
import shapely.affinity
from shapely import Geometry

from orbstat_xl.geometry import sphere
from orbstat_xl.geometry.areas.area import Area, Ring
from orbstat_xl.geometry.areas.offset import ring_on_left
from orbstat_xl.geometry.arrays import Floats

DECIMALS = 6
"""The decimals of a degree that are written, which is about 0.1 m."""

_GRID_DEG = 10.0**-DECIMALS
_MAX_DEVIATION_RAD = 1e-5  # 64 m, between an edge on the map and the same edge on the globe
_MAX_EDGE_DEG = 0.5  # With edges so short, a program that draws great circles shows the same shape.
_EQUATORIAL_BELT_DEG = 45
_WORLD = shapely.box(-180, -90, 180, 90)


def shapes_of_area(area: Area) -> list[Geometry]:
    """Return an area as polygons that do not overlap, followed by its lines and points."""
    parts = [_symmetric_difference(map(_ring_polygon, part)) for part in area.parts]
    polygons = _joined_where_they_meet([each for part in parts for each in _polygons_in(part)])
    return _tidied(polygons + [_line_or_point(rows_deg) for rows_deg in area.lines])


def shapes_within_outlines(outlines: Sequence[Floats], inside: Floats) -> list[Geometry]:
    """Return the polygons that some outlines bound, on the side of the unit vector `inside`.

    With no outline, the result is the whole map.
    """
    closed = (sphere.from_lon_lat_rows(np.vstack([rows, rows[:1]])) for rows in outlines)
    shape = _symmetric_difference(_ring_polygon(ring_on_left(points)) for points in closed)
    if not shape.intersects(shapely.Point(sphere.to_lon_lat_rows(inside[None])[0])):
        shape = _symmetric_difference([shape, _WORLD])
    return _tidied([shape])


def pieces_without_holes(polygon: Geometry) -> Iterator[Geometry]:
    """Cut a polygon along a meridian through each of its holes, and yield the pieces."""
    if not polygon.interiors:
        yield polygon
        return
    cut_deg = shapely.Polygon(polygon.interiors[0]).envelope.centroid.x
    for side in (shapely.box(-180, -90, cut_deg, 90), shapely.box(cut_deg, -90, 180, 90)):
        for piece in _tidied(_polygons_in(polygon.intersection(side))):
            yield from pieces_without_holes(piece)


def _joined_where_they_meet(polygons: Sequence[Geometry]) -> list[Geometry]:
    """Return the union of some polygons, as polygons that do not overlap.

    A union is slow, and most islands of a country meet nothing. So those are left out of it.
    """
    if not polygons:
        return []
    one, other = shapely.STRtree(polygons).query(polygons, predicate="intersects")
    meeting = set(one[one != other].tolist())
    union = shapely.union_all([polygons[index] for index in sorted(meeting)], grid_size=_GRID_DEG)
    alone = [polygon for index, polygon in enumerate(polygons) if index not in meeting]
    return _polygons_in(union) + alone


def _line_or_point(rows_deg: Floats) -> Geometry:
    """Return an open line, or a single point, on the map."""
    rows = _densified(rows_deg)
    is_point = not np.ptp(rows, axis=0).any()
    shape = shapely.Point(rows[0]) if is_point else shapely.LineString(rows)
    on_map = shapely.union_all(_wrapped_onto_map(shape), grid_size=_GRID_DEG)
    return on_map if on_map.geom_type == "Point" else shapely.line_merge(on_map)


def _ring_polygon(ring: Ring) -> Geometry:
    """Return the part of the map that lies inside a ring."""
    rows = _densified(ring.rows_deg)
    turn_deg = rows[-1, 0] - rows[0, 0]
    circles_a_pole = abs(turn_deg) > 180
    if circles_a_pole:
        # Close it through the south pole. From its southernmost point, that crosses no edge.
        start = rows[:, 1].argmin()
        rows = np.vstack([rows[start:], rows[1 : start + 1] + np.array([turn_deg, 0])])
        rows = np.vstack([rows, [rows[-1, 0], -90], [rows[0, 0], -90]])
    pieces = _polygons_in(shapely.make_valid(shapely.Polygon(rows))) if len(rows) > 3 else []
    wrapped = [each for piece in pieces for each in _wrapped_onto_map(piece)]
    polygons = [polygon for shape in wrapped for polygon in _polygons_in(shape)]
    enclosed = shapely.union_all(polygons, grid_size=_GRID_DEG)
    return _symmetric_difference([enclosed, _WORLD]) if ring.inverted else enclosed


def _densified(rows_deg: Floats) -> Floats:
    """Halve each edge until a straight line follows its great circle. Longitudes may pass 180°."""
    rows = np.column_stack([np.unwrap(rows_deg[:, 0], period=360), rows_deg[:, 1]])
    while True:
        points, steps_deg = sphere.from_lon_lat_rows(rows), np.diff(rows, axis=0)
        true_middles = sphere.unit(points[:-1] + points[1:])
        map_middles_deg = rows[:-1] + steps_deg / 2
        deviation_rad = sphere.unit_vector_angle_rad(
            true_middles, sphere.from_lon_lat_rows(map_middles_deg)
        )
        # An edge that is symmetric about the equator deviates everywhere but at its middle.
        is_long = np.abs(steps_deg).min(axis=1) > _MAX_EDGE_DEG
        is_near_equator = np.abs(map_middles_deg[:, 1]) < _EQUATORIAL_BELT_DEG
        edges = np.flatnonzero((deviation_rad > _MAX_DEVIATION_RAD) | (is_long & is_near_equator))
        if not edges.size:
            return rows.round(DECIMALS)
        new_rows = sphere.to_lon_lat_rows(true_middles[edges])
        new_rows[:, 0] += 360 * np.round((map_middles_deg[edges, 0] - new_rows[:, 0]) / 360)
        rows = np.insert(rows, edges + 1, new_rows, axis=0)


def _wrapped_onto_map(shape: Geometry) -> list[Geometry]:
    """Cut a shape at each 180° meridian, and move every piece between −180° and 180°."""
    west_deg, _, east_deg, _ = shape.bounds
    first_turn = int((west_deg + 180) // 360)
    end_turn = max(int(np.ceil((east_deg + 180) / 360)), first_turn + 1)
    moved = (shapely.affinity.translate(shape, -360 * turn) for turn in range(first_turn, end_turn))
    return [shapely.intersection(copy, _WORLD, grid_size=_GRID_DEG) for copy in moved]


def _symmetric_difference(shapes: Iterable[Geometry]) -> Geometry:
    """Return the polygons of whatever lies in an odd number of the shapes."""

    def in_only_one(one: Geometry, other: Geometry) -> Geometry:
        difference = shapely.symmetric_difference(one, other, grid_size=_GRID_DEG)
        return shapely.MultiPolygon(_polygons_in(difference))

    polygons = [shapely.MultiPolygon(_polygons_in(shape)) for shape in shapes]
    return functools.reduce(in_only_one, polygons) if polygons else shapely.MultiPolygon()


def _single_shapes(shapes: Geometry | Sequence[Geometry]) -> list[Geometry]:
    """Take collections apart into single points, lines and polygons."""
    return [shape for shape in shapely.get_parts(shapely.get_parts(shapes)) if not shape.is_empty]


def _polygons_in(shape: Geometry) -> list[Geometry]:
    return [single for single in _single_shapes(shape) if single.geom_type == "Polygon"]


def _tidied(shapes: Sequence[Geometry]) -> list[Geometry]:
    """Return single shapes with short edges. Outer rings run anticlockwise, and holes clockwise."""
    oriented = shapely.orient_polygons(shapely.segmentize(_single_shapes(shapes), _MAX_EDGE_DEG))
    # Adding 0.0 turns −0 into 0.
    return list(shapely.transform(oriented, lambda rows: rows.round(DECIMALS) + 0.0))
