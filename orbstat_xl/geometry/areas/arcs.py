"""Arcs of great and small circles on the unit sphere, many at a time."""

from typing import NamedTuple

import numpy as np

from orbstat_xl.geometry.areas.area import Area
from orbstat_xl.geometry.areas.paths import ranks
from orbstat_xl.geometry.arrays import Bools, Floats, Ints, Values
from orbstat_xl.geometry.sphere import angle_between_rad, arccos, cross, dot, unit


class Arcs(NamedTuple):
    """The points `centre + out·cos s + onward·sin s`, for s from −`half_rad` to `half_rad`."""

    centre: Floats
    out: Floats
    onward: Floats
    half_rad: Floats

    def point(self, along_rad: Values) -> Floats:
        """The point of each arc at s."""
        along: Floats = np.asarray(along_rad)[..., None]
        return self.centre + self.out * np.cos(along) + self.onward * np.sin(along)

    def take(self, which: Ints | Bools) -> "Arcs":
        """The chosen arcs, in the shape of the index."""
        return Arcs(*(part[which] for part in self))

    def between(self, low_rad: Floats, high_rad: Floats) -> "Arcs":
        """The part of each arc between two values of s."""
        middle_rad = (low_rad + high_rad) / 2
        out, onward = (self.point(middle_rad + turn) - self.centre for turn in (0, np.pi / 2))
        return Arcs(self.centre, out, onward, (high_rad - low_rad) / 2)

    def split(self, longest_rad: Values) -> "Arcs":
        """The same curves, in pieces no longer than this."""
        counts = 1 + (2 * self.half_rad / longest_rad).astype(int)
        parent, rank = ranks(counts)
        whole = self.take(parent)
        step_rad = 2 * whole.half_rad / counts[parent]
        return whole.between(
            rank * step_rad - whole.half_rad, (rank + 1) * step_rad - whole.half_rad
        )

    def within_cap(self, axis: Floats, radius_rad: Values) -> tuple[Floats, Floats, Floats]:
        """The span of s that lies in a cap, and by how much in cosine the arc misses the cap.

        An arc that misses gives its nearest point. One that leaves and re-enters, which only a
        small circle can, gives the longer part: the other mirrors a piece of it.
        """
        a, b = dot(self.out, axis), dot(self.onward, axis)
        needed = np.cos(radius_rad) - dot(self.centre, axis)
        amplitude, peak_rad = np.hypot(a, b), np.arctan2(b, a)
        nearest_rad = np.minimum(np.maximum(peak_rad, -self.half_rad), self.half_rad)
        width_rad = np.where(needed <= -amplitude, 2 * np.pi, arccos(needed / (amplitude + 1e-200)))
        low_rad = np.minimum(np.maximum(peak_rad - width_rad, -self.half_rad), nearest_rad)
        high_rad = np.maximum(np.minimum(peak_rad + width_rad, self.half_rad), nearest_rad)
        return low_rad, high_rad, needed - amplitude * np.cos(nearest_rad - peak_rad)


def edges_of(area: Area) -> Arcs:
    """An area's edges."""
    starts, ends = area.vertices, area.ends
    half_rad = angle_between_rad(starts, ends) / 2
    return Arcs(np.zeros_like(starts), unit(starts + ends), unit(ends - starts), half_rad)


def border_within_cap(area: Area, axis: Floats, radius_rad: float) -> Arcs:
    """The border of what an area shares with a cap whose centre is not a pole."""
    edges = edges_of(area)
    low_rad, high_rad, shortfall = edges.within_cap(axis, radius_rad)
    edges = edges.between(low_rad, high_rad).take(shortfall <= 0)

    # The cap's rim is cut where an edge ends on it. Each stretch is then wholly in or out.
    east = unit(cross(np.array([0.0, 0.0, 1.0]), axis))
    north = cross(axis, east)
    tips = np.concatenate([edges.point(-edges.half_rad), edges.point(edges.half_rad)])
    on_rim = tips[dot(tips, axis) < np.cos(radius_rad) + 1e-9]
    cuts_rad = np.unique(
        np.append(np.arctan2(dot(on_rim, north), dot(on_rim, east)), [-np.pi, np.pi])
    )
    circle = (axis * np.cos(radius_rad), east * np.sin(radius_rad), north * np.sin(radius_rad))
    centre, out, onward = (np.tile(part, (len(cuts_rad) - 1, 1)) for part in circle)
    rim = Arcs(centre, out, onward, np.empty(0)).between(cuts_rad[:-1], cuts_rad[1:])
    rim = rim.take(area.contains(rim.point(0.0)))
    return Arcs(*(np.concatenate(parts) for parts in zip(edges, rim, strict=True)))
