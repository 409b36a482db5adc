"""Checking that an outline bounds an area, which it does not if it crosses itself.

Pairs of edges that may meet are found by sweep and prune: the edges' bounding boxes are sorted
along one axis, and only boxes that overlap on that axis are compared.
"""

from collections.abc import Iterator, Sequence

import numpy as np

from orbstat_xl.api import public
from orbstat_xl.errors import OutOfRange
from orbstat_xl.geometry.areas.area import Area, Ring, part_area_sr, require_columns
from orbstat_xl.geometry.areas.edges import TOUCHING_RAD, edge_normals, edges_cross, edges_meet
from orbstat_xl.geometry.arrays import Floats, Ints, enumerate_groups
from orbstat_xl.geometry.sphere import dot, from_lon_lat_rows, length

SAME_POINT_RAD = 2e-7
"""Points that are closer together than this are one point. It is about a metre on the Earth."""

_ROUNDING_OVERLAP_RAD = 2e-5
"""Coordinates rounded to 0.001° can make edges cross by this much. That counts as touching."""
_RELATIVE_SIZE_TOLERANCE = 1e-4
"""The fraction of a polygon's smallest ring that may be lost or doubled where edges overlap by
rounding. A real crossing changes the size by far more."""
_SIZE_ROUNDING_SR = 1e-9
"""The rounding error that is allowed in any size. It is 0.04 km² on the Earth."""
_PAIRS_PER_BLOCK = 200_000
"""The pairs of edges that are held at once. This needs some tens of MB."""


class BadOutline(OutOfRange):
    """The points of an outline do not bound an area.

    Parameters
    ----------
    template
        The message, with a `{}` for each point that it names.
    *points
        The index of each of those points in the outline, from 0.
    """

    def __init__(self, template: str, *points: int) -> None:
        super().__init__(template.format(*(f"point {point + 1}" for point in points)))
        self.template, self.points = template, points

    @public
    def located(self, name: str, places: Sequence[str]) -> OutOfRange:
        """Return the same error, with each point named by its place in the user's input.

        Parameters
        ----------
        name
            The name of the input.
        places
            For each point of the outline, where it was given, such as "row 7".

        Returns
        -------
        OutOfRange
            The error, for the caller to raise.
        """
        named_places = (places[point] for point in self.points)
        return OutOfRange(f"In {name}, {self.template.format(*named_places)}")


@public
def simple_ring(rows_deg: Floats, origins: Ints) -> Ring:
    """Return the ring for a closed outline, after checking that it does not cross itself.

    The outline may touch itself, as along a cut at 180°, if its inside stays on the same side.

    Parameters
    ----------
    rows_deg
        Rows of longitude and latitude in degrees, in the form that `Ring` describes.
    origins
        For each row, the index of the user's point that it is or follows. An error names those.

    Returns
    -------
    Ring
        The ring, not inverted.

    Raises
    ------
    BadOutline
        If two edges cross.
    """
    require_columns("rows_deg", rows_deg, ("longitude", "latitude"))
    ring, points = Ring(rows_deg), from_lon_lat_rows(rows_deg)
    # Edges of no length are left out. `start_rows` holds the row at which each other edge starts.
    start_rows = np.flatnonzero(length(np.diff(points, axis=0)) > SAME_POINT_RAD)
    starts, ends = points[start_rows], points[start_rows + 1]

    def crossing_error(one_edge: int, other_edge: int) -> BadOutline:
        one, other = (int(origins[start_rows[edge]]) for edge in sorted([one_edge, other_edge]))
        point_count = int(origins.max()) + 1
        return BadOutline(
            "the edge from {} to {} crosses or touches the edge from {} to {}: "
            "list the points in order around a single outline, or name each outline in a column "
            "Part.",
            *(point % point_count for point in (one, one + 1, other, other + 1)),
        )

    touching_edges = None
    for first, second in _pairs_that_may_meet(starts, ends):
        four_ends = starts[first], ends[first], starts[second], ends[second]
        is_crossing = edges_cross(*four_ends, _ROUNDING_OVERLAP_RAD)
        if is_crossing.any():
            raise crossing_error(first[is_crossing][0], second[is_crossing][0])
        if touching_edges is None and (is_touching := edges_meet(*four_ends)).any():
            touching_edges = first[is_touching][0], second[is_touching][0]
    # An outline can also cross itself exactly at a vertex. Only its size shows that.
    if touching_edges and not is_sound([ring]):
        raise crossing_error(*touching_edges)
    return ring


@public
def is_sound(part: list[Ring]) -> bool:
    """Return whether a polygon is valid: no rings cross, and its holes are separate and inside it.

    Parameters
    ----------
    part
        The polygon's outer ring, and then the rings of its holes.

    Returns
    -------
    bool
        Whether its size by the even-odd rule equals that of its outer ring less its holes.
    """
    smallest_ring_sr = min(ring.area_sr for ring in part)
    tolerance_sr = _RELATIVE_SIZE_TOLERANCE * smallest_ring_sr + _SIZE_ROUNDING_SR
    return abs(Area([part]).area_sr - part_area_sr(part)) < tolerance_sr


def _pairs_that_may_meet(starts: Floats, ends: Floats) -> Iterator[tuple[Ints, Ints]]:
    """Yield blocks of index pairs of a ring's edges that may meet, other than as neighbours.

    Edge k runs from the unit vector `starts[k]` to `ends[k]`, and the edges are in order around the
    ring. Each block is two arrays of edge indices, of equal length. A pair is left out if one edge
    lies wholly on one side of the other's great circle.
    """
    edge_count = len(starts)
    if edge_count <= 3:  # All the edges of a triangle are neighbours.
        return
    normals = edge_normals(starts, ends)
    for first, second in _pairs_with_overlapping_boxes(starts, ends):
        sides = np.array([dot(normals[first], starts[second]), dot(normals[first], ends[second])])
        is_to_one_side = (sides.min(axis=0) > TOUCHING_RAD) | (sides.max(axis=0) < -TOUCHING_RAD)
        are_neighbours = np.isin((first - second) % edge_count, (1, edge_count - 1))
        may_meet = ~is_to_one_side & ~are_neighbours
        yield first[may_meet], second[may_meet]


def _pairs_with_overlapping_boxes(starts: Floats, ends: Floats) -> Iterator[tuple[Ints, Ints]]:
    """Yield blocks of index pairs of edges whose bounding boxes in x, y and z overlap.

    Edge k runs from the unit vector `starts[k]` to `ends[k]`. Each block is two arrays of edge
    indices, of equal length. This is the method of sweep and prune: the boxes are sorted along the
    axis on which the fewest overlap, and only those pairs are compared on all three axes. The
    blocks limit the memory.
    """
    arc_height = 1 - length(starts + ends) / 2  # of the middle of an edge, above its chord
    margin = (arc_height + TOUCHING_RAD)[:, None]
    low, high = np.minimum(starts, ends) - margin, np.maximum(starts, ends) + margin
    ranks = np.arange(len(starts))

    def sweep(axis: int) -> tuple[Ints, Ints]:
        """Return the boxes in order along an axis, and how many later boxes each one overlaps."""
        order = np.argsort(low[:, axis])
        past_last = np.searchsorted(low[order, axis], high[order, axis], side="right")
        return order, past_last - ranks - 1

    order, overlap_counts = min(map(sweep, range(3)), key=lambda swept: swept[1].sum())
    block_limits = np.arange(_PAIRS_PER_BLOCK, overlap_counts.sum(), _PAIRS_PER_BLOCK)
    for block in np.split(ranks, np.searchsorted(np.cumsum(overlap_counts), block_limits)):
        # A rank is a box's position in the sorted order. Each box is paired with the boxes that
        # directly follow it, as many as it overlaps along the axis.
        index_in_block, position = enumerate_groups(overlap_counts[block])
        rank = block[index_in_block]
        first, second = order[rank], order[rank + 1 + position]
        overlaps = ((low[first] <= high[second]) & (low[second] <= high[first])).all(axis=1)
        yield first[overlaps], second[overlaps]
