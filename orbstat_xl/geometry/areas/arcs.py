"""Arcs of great and small circles on the unit sphere, and the parts of them that lie in a cap.

A cap is the part of the sphere within an angle, its radius, of a unit vector, its axis.
"""

from typing import NamedTuple

import numpy as np

from orbstat_xl.geometry.areas.area import Area
from orbstat_xl.geometry.arrays import Bools, Floats, Ints, Values, enumerate_groups
from orbstat_xl.geometry.sphere import angle_between_rad, arccos, cross, dot, unit

_NORTH_POLE = np.array([0.0, 0.0, 1.0])
_MIN_AMPLITUDE = 1e-200
"""This avoids a division by zero for an arc that keeps a constant distance from a cap's axis."""
_ON_RIM_COSINE = 1e-9
"""The rounding error allowed in the cosine of a point's angle from the axis, for it to be on the
rim of a cap."""


class Arcs(NamedTuple):
    """Many circular arcs. Each is the points `centre + to_middle·cos s + tangent·sin s`.

    The angle s runs from −`half_rad` to `half_rad`, and is 0 at the middle of the arc.
    """

    centre: Floats
    """The centre of the arc's circle. For a great circle it is the zero vector."""
    to_middle: Floats
    """The vector from the centre of the circle to the middle of the arc."""
    tangent: Floats
    """The direction of the arc at its middle, with the length of the circle's radius."""
    half_rad: Floats
    """Half of the angle that the arc spans, seen from the centre of its circle."""

    def point(self, along_rad: Values) -> Floats:
        """Return the point of each arc at the angle `along_rad` from its middle."""
        along: Floats = np.asarray(along_rad)[..., None]
        return self.centre + self.to_middle * np.cos(along) + self.tangent * np.sin(along)

    def take(self, which: Ints | Bools) -> "Arcs":
        """Return the arcs that an index array or a boolean mask selects."""
        return Arcs(*(field[which] for field in self))

    def between(self, low_rad: Floats, high_rad: Floats) -> "Arcs":
        """Return the part of each arc between two angles, which are measured from its middle."""
        middle_rad = (low_rad + high_rad) / 2
        to_middle = self.point(middle_rad) - self.centre
        tangent = self.point(middle_rad + np.pi / 2) - self.centre
        return Arcs(self.centre, to_middle, tangent, (high_rad - low_rad) / 2)

    def split(self, longest_rad: Values) -> "Arcs":
        """Return the arcs cut into equal pieces, none of which spans more than `longest_rad`."""
        piece_counts = 1 + (2 * self.half_rad / longest_rad).astype(int)
        # For each piece: the index of the arc that it is cut from, and its number along that arc.
        parent, position = enumerate_groups(piece_counts)
        parents = self.take(parent)
        step_rad = 2 * parents.half_rad / piece_counts[parent]
        low_rad = position * step_rad - parents.half_rad
        high_rad = (position + 1) * step_rad - parents.half_rad
        return parents.between(low_rad, high_rad)

    def within_cap(self, axis: Floats, radius_rad: Values) -> tuple[Floats, Floats, Floats]:
        """Return the part of each arc that lies in a cap, and by how much the arc misses the cap.

        The first two results are the angles, from the arc's middle, at which that part begins and
        ends. The third is the cosine of the cap's radius, less the cosine of the arc's minimum
        angle from the axis. If it is positive, the arc misses, and both angles give its nearest
        point.

        A small circle can leave the cap and enter it again. The result is then the longer part.
        The other part is the mirror image of a piece of it.
        """
        # Along an arc, the cosine of the angle from the axis is a sine wave plus a constant.
        cos_weight, sin_weight = dot(self.to_middle, axis), dot(self.tangent, axis)
        amplitude = np.hypot(cos_weight, sin_weight)
        peak_rad = np.arctan2(sin_weight, cos_weight)
        wave_at_rim = np.cos(radius_rad) - dot(self.centre, axis)

        is_circle_inside = wave_at_rim <= -amplitude
        peak_to_rim_rad = arccos(wave_at_rim / (amplitude + _MIN_AMPLITUDE))
        peak_to_rim_rad = np.where(is_circle_inside, 2 * np.pi, peak_to_rim_rad)
        nearest_rad = np.minimum(np.maximum(peak_rad, -self.half_rad), self.half_rad)
        low_rad = np.minimum(np.maximum(peak_rad - peak_to_rim_rad, -self.half_rad), nearest_rad)
        high_rad = np.maximum(np.minimum(peak_rad + peak_to_rim_rad, self.half_rad), nearest_rad)
        shortfall = wave_at_rim - amplitude * np.cos(nearest_rad - peak_rad)
        return low_rad, high_rad, shortfall


def edges_of(area: Area) -> Arcs:
    """Return the edges of an area as arcs of great circles."""
    starts, ends = area.vertices, area.ends
    half_rad = angle_between_rad(starts, ends) / 2
    return Arcs(np.zeros_like(starts), unit(starts + ends), unit(ends - starts), half_rad)


def border_within_cap(area: Area, axis: Floats, radius_rad: float) -> Arcs:
    """Return the border of the intersection of an area and a cap, whose axis must not be a pole.

    It consists of the area's edges inside the cap, and the cap's rim inside the area.
    """
    edges = edges_of(area)
    low_rad, high_rad, shortfall = edges.within_cap(axis, radius_rad)
    edges = edges.between(low_rad, high_rad).take(shortfall <= 0)

    # Cut where the edges end on it, the rim is in pieces that are wholly inside or wholly outside.
    edge_ends = np.concatenate([edges.point(-edges.half_rad), edges.point(edges.half_rad)])
    is_on_rim = dot(edge_ends, axis) < np.cos(radius_rad) + _ON_RIM_COSINE
    rim = _rim_cut_at(edge_ends[is_on_rim], axis, radius_rad)
    rim = rim.take(area.contains(rim.point(0.0)))
    return Arcs(*(np.concatenate(fields) for fields in zip(edges, rim, strict=True)))


def _rim_cut_at(points: Floats, axis: Floats, radius_rad: float) -> Arcs:
    """Return the rim of a cap as arcs, cut at some of its points and at its western point."""
    east = unit(cross(_NORTH_POLE, axis))
    north = cross(axis, east)
    from_east_rad = np.arctan2(dot(points, north), dot(points, east))
    cuts_rad = np.unique(np.append(from_east_rad, [-np.pi, np.pi]))
    row_per_piece = (len(cuts_rad) - 1, 1)
    circles = Arcs(
        centre=np.tile(axis * np.cos(radius_rad), row_per_piece),
        to_middle=np.tile(east * np.sin(radius_rad), row_per_piece),
        tangent=np.tile(north * np.sin(radius_rad), row_per_piece),
        half_rad=np.full(len(cuts_rad) - 1, np.pi),
    )
    return circles.between(cuts_rad[:-1], cuts_rad[1:])
