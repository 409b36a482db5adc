"""Points in polygons by ray casting, and the size of a union of polygons by slab decomposition.

The ray from a point runs along its meridian to the north pole. By the even-odd rule, the point is
inside a polygon if the ray crosses an odd number of the polygon's edges. The rule does not depend
on the direction of the outline, and it needs no special case for holes, cuts along 180° or poles.

For the size, meridians through all vertices cut the sphere into slabs. Within a slab the edges lie
one above another, and the union is the space between some of them.
"""

from collections.abc import Iterator

import numpy as np

from orbstat_xl.errors import TooLarge
from orbstat_xl.geometry.arrays import Floats, Ints, enumerate_groups
from orbstat_xl.geometry.sphere import to_lat_lon, wrap_longitude_deg

_CROSSINGS_PER_BLOCK = 300_000
"""The crossings of meridians and edges that are held at once. This needs some tens of MB."""
_MAX_CROSSINGS = 200_000_000
"""More crossings than this in one call are refused, because they would take minutes."""
_TOLERANCE_RAD = 1e-9
"""Latitudes or longitudes that differ by less than this are equal. It is 6 mm on the Earth."""


def area_south_of_edge_sr(span_rad: Floats, lat1_rad: Floats, lat2_rad: Floats) -> Floats:
    """Return the area between a great-circle edge and the south pole.

    The edge runs from the latitude `lat1_rad` to `lat2_rad`, over `span_rad` of longitude. If the
    span is negative, that is westward, so is the result.
    """
    tan1, tan2 = np.tan(lat1_rad / 2), np.tan(lat2_rad / 2)
    edge_to_equator_sr = 2 * np.arctan2(np.tan(span_rad / 2) * (tan1 + tan2), 1 + tan1 * tan2)
    equator_to_pole_sr = span_rad
    return np.asarray(equator_to_pole_sr + edge_to_equator_sr)


class RayCaster:
    """The edges of some polygons, here called parts, prepared for finding what is inside them.

    Parameters
    ----------
    starts_deg, ends_deg
        For each edge, a row of longitude and latitude. An edge spans under 180° of longitude.
    part_of_edge
        For each edge, the index of the part that it belongs to.
    """

    def __init__(self, starts_deg: Floats, ends_deg: Floats, part_of_edge: Ints) -> None:
        lon_rad = np.radians(wrap_longitude_deg(np.stack([starts_deg[:, 0], ends_deg[:, 0]])))
        lat_rad = np.radians([starts_deg[:, 1], ends_deg[:, 1]])
        crosses_180 = np.abs(lon_rad[1] - lon_rad[0]) > np.pi
        is_eastward = (lon_rad[1] > lon_rad[0]) ^ crosses_180
        self._west_rad, self._east_rad = np.where(is_eastward, lon_rad, lon_rad[::-1])
        west_lat_rad, east_lat_rad = np.where(is_eastward, lat_rad, lat_rad[::-1])
        self._west_tan_lat, self._east_tan_lat = np.tan(west_lat_rad), np.tan(east_lat_rad)
        self._part_of_edge = part_of_edge
        self._part_count = part_of_edge.max(initial=0) + 1

    def containing_parts(self, points: Floats) -> tuple[Ints, Ints]:
        """Return the index of the point and of the part, wherever a part contains a unit vector."""
        lat_rad, lon_rad = np.radians(np.array(to_lat_lon(points)))
        order = np.argsort(lon_rad)
        lon_rad = lon_rad[order]
        # A point on the north pole moves south a little, so that edges can be to its north.
        lat_rad = np.minimum(lat_rad[order], np.pi / 2 - _TOLERANCE_RAD)

        inside_keys = []
        for point, edge in self._crossings(lon_rad):
            edge_lat_rad = self._edge_lat_rad(edge, lon_rad[point])
            is_north = edge_lat_rad > lat_rad[point] + _TOLERANCE_RAD / 2
            # The point and the part are packed into one key, to count the crossings of each pair.
            pair_keys = point[is_north] * self._part_count + self._part_of_edge[edge[is_north]]
            pair_keys, crossing_counts = np.unique(pair_keys, return_counts=True)
            inside_keys.append(pair_keys[crossing_counts % 2 == 1])
        point, part = np.divmod(np.concatenate(inside_keys), self._part_count)
        return order[point], part

    def union_area_sr(self) -> float:
        """Return the size of the union of all the parts."""
        cuts_rad = np.unique(np.concatenate([self._west_rad, self._east_rad, [-np.pi, np.pi]]))
        return max(self._area_in_slabs_sr(cuts_rad[:-1], cuts_rad[1:]), 0.0)

    def _area_in_slabs_sr(self, west_rad: Floats, east_rad: Floats) -> float:
        """Return the size of the union within some slabs, which hold no vertex between their sides.

        If two edges cross within a slab, the slab is cut in two at the crossing.
        """
        total_sr = 0.0
        middle_rad = (west_rad + east_rad) / 2
        for slab, edge in self._crossings(middle_rad):
            north_to_south = np.lexsort((-self._edge_lat_rad(edge, middle_rad[slab]), slab))
            slab, edge = slab[north_to_south], edge[north_to_south]
            width_rad = (east_rad - west_rad)[slab]
            side_lat_rad = np.array(
                [self._edge_lat_rad(edge, side_rad[slab]) for side_rad in (west_rad, east_rad)]
            )

            cut_slabs, offset_rad = _first_intersections(slab, width_rad, side_lat_rad)
            if cut_slabs.size:
                west, east = west_rad[cut_slabs], east_rad[cut_slabs]
                sides_rad = np.column_stack([west, west + offset_rad, east])
                total_sr += self._area_in_slabs_sr(
                    sides_rad[:, :2].ravel(), sides_rad[:, 1:].ravel()
                )

            signs = _union_boundary_signs(slab, slab * self._part_count + self._part_of_edge[edge])
            south_sr = area_south_of_edge_sr(width_rad, *side_lat_rad)
            total_sr += np.sum(signs * south_sr, where=~np.isin(slab, cut_slabs))
        return float(total_sr)

    def _edge_lat_rad(self, edge: Ints, lon_rad: Floats) -> Floats:
        """Return the latitude at which each edge crosses a meridian between its two ends."""
        west_rad, east_rad = self._west_rad[edge], self._east_rad[edge]
        west_term = self._west_tan_lat[edge] * np.abs(np.sin(east_rad - lon_rad))
        east_term = self._east_tan_lat[edge] * np.abs(np.sin(lon_rad - west_rad))
        return np.asarray(np.arctan2(west_term + east_term, np.abs(np.sin(east_rad - west_rad))))

    def _crossings(self, lon_rad: Floats) -> Iterator[tuple[Ints, Ints]]:
        """Yield the index of the meridian and of the edge, wherever an edge crosses a meridian.

        The meridians' longitudes must be in ascending order. The results come in blocks of limited
        size, and all the crossings of one meridian are in the same block.

        Raises TooLarge if there are more than _MAX_CROSSINGS crossings.
        """
        pending = [(0, len(lon_rad), np.arange(len(self._west_rad)))]
        while pending:
            start, stop, edges = pending.pop()
            meridian_count = stop - start
            west_rad, east_rad = self._west_rad[edges], self._east_rad[edges]
            first_crossed = np.searchsorted(lon_rad[start:stop], west_rad)
            counts = np.searchsorted(lon_rad[start:stop], east_rad) - first_crossed
            counts[east_rad < west_rad] += meridian_count  # These edges cross 180°.
            if counts.sum() > _MAX_CROSSINGS:
                raise TooLarge(
                    "The outline is too complex for a calculation of this size: simplify it."
                )
            if counts.sum() > _CROSSINGS_PER_BLOCK and meridian_count > 1:
                middle, edges = (start + stop) // 2, edges[counts > 0]
                pending += [(start, middle, edges), (middle, stop, edges)]
            else:
                edge, position = enumerate_groups(counts)
                yield start + (first_crossed[edge] + position) % meridian_count, edges[edge]


def _first_intersections(
    slab: Ints, width_rad: Floats, side_lat_rad: Floats
) -> tuple[Ints, Floats]:
    """Return the slabs in which two edges cross, and how far east of each slab's west side.

    The arguments have a column for each edge in each slab, in order of slab and then from north to
    south. `side_lat_rad` has one row for the edge's latitude at the west side, and one at the east.
    """
    gaps_rad = np.diff(side_lat_rad, axis=1)
    swaps_order = (gaps_rad.min(axis=0) < -_TOLERANCE_RAD) & (gaps_rad.max(axis=0) > _TOLERANCE_RAD)
    crosses_next = swaps_order & (np.diff(slab) == 0) & (width_rad[1:] > _TOLERANCE_RAD)
    # `upper` indexes the northern edge of each pair that crosses. One pair in each slab is kept.
    upper = np.flatnonzero(crosses_next)
    slabs, first_in_slab = np.unique(slab[upper], return_index=True)
    upper = upper[first_in_slab]

    # Along a great circle, the tangent of the latitude is a sine wave in the longitude. So is the
    # difference between two edges, and its zero follows from its values at the two sides.
    tan_gaps = np.tan(side_lat_rad[:, upper]) - np.tan(side_lat_rad[:, upper + 1])
    west_gap, east_gap = np.abs(tan_gaps)
    width_rad = width_rad[upper]
    offset_rad = np.arctan2(west_gap * np.sin(width_rad), east_gap + west_gap * np.cos(width_rad))
    return slabs, np.clip(offset_rad, _TOLERANCE_RAD / 2, width_rad - _TOLERANCE_RAD / 2)


def _union_boundary_signs(slab: Ints, slab_and_part: Ints) -> Ints:
    """Return 1 for an edge at which the union of the parts begins, −1 where it ends, and else 0.

    The edges are in order of slab, and then from north to south. `slab_and_part` is a key that is
    the same for all the edges of one part in one slab.
    """
    # Going south through a slab, the edges of one part lead into it and out of it in turn.
    _, edge_counts = np.unique(slab_and_part, return_counts=True)
    _, position = enumerate_groups(edge_counts)
    depth_change = np.empty_like(slab_and_part)
    depth_change[np.argsort(slab_and_part, kind="stable")] = np.where(position % 2, -1, 1)

    # The depth is the number of parts that cover a place. It is 0 at the top of each slab.
    depth_before = np.cumsum(depth_change) - depth_change
    first_in_slab = np.searchsorted(slab, slab)
    depth_before -= depth_before[first_in_slab]
    return np.asarray(np.sign(depth_before + depth_change) - np.sign(depth_before))
