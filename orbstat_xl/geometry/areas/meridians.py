"""What lies inside closed outlines, found from the edges that each meridian crosses.

A place is in a part if an odd number of that part's edges pass to its north. That needs no
direction of travel, and holes, cuts along 180° and edges along a pole all fall out of it.
"""

from collections.abc import Iterator

import numpy as np

from orbstat_xl.errors import TooLarge
from orbstat_xl.geometry.areas.paths import ranks
from orbstat_xl.geometry.arrays import Floats, Ints
from orbstat_xl.geometry.sphere import to_lat_lon, wrap_longitude_deg

_BLOCK = 300_000  # crossings held in memory at once
_MOST_CROSSINGS = 200_000_000
_SLIVER_RAD = 1e-9


def south_of_sr(span_rad: Floats, lat1_rad: Floats, lat2_rad: Floats) -> Floats:
    """The area between a great-circle edge and the south pole, with the sign of its span."""
    one, other = np.tan(lat1_rad / 2), np.tan(lat2_rad / 2)
    to_equator_sr = 2 * np.arctan2(np.tan(span_rad / 2) * (one + other), 1 + one * other)
    return np.asarray(span_rad + to_equator_sr)


class Meridians:
    """The edges of some parts, from rows of longitude and latitude. Each spans under 180°."""

    def __init__(self, starts_deg: Floats, ends_deg: Floats, parts: Ints) -> None:
        lon = np.radians(wrap_longitude_deg(np.stack([starts_deg[:, 0], ends_deg[:, 0]])))
        lat = np.radians([starts_deg[:, 1], ends_deg[:, 1]])
        eastward = (lon[1] > lon[0]) ^ (np.abs(lon[1] - lon[0]) > np.pi)
        self._west, self._east = np.where(eastward, lon, lon[::-1])
        self._slopes = np.tan(np.where(eastward, lat, lat[::-1]))
        self._parts, self._count = parts, parts.max(initial=0) + 1

    def holding(self, points: Floats) -> tuple[Ints, Ints]:
        """Each pair of a unit vector, by its index, and a part that holds it."""
        lat, lon = np.radians(np.array(to_lat_lon(points)))
        order = np.argsort(lon)
        lat, lon = np.minimum(lat[order], np.pi / 2 - _SLIVER_RAD), lon[order]
        found = []
        for which, edges in self._crossings(lon):
            north = self._lat_rad(edges, lon[which]) > lat[which] + _SLIVER_RAD / 2
            pairs = which[north] * self._count + self._parts[edges[north]]
            pairs, counts = np.unique(pairs, return_counts=True)
            found.append(pairs[counts % 2 == 1])
        which, parts = np.divmod(np.concatenate(found), self._count)
        return order[which], parts

    def size_sr(self) -> float:
        """The area of the union of the parts, added up in strips between meridians."""
        cuts = np.unique(np.concatenate([self._west, self._east, [-np.pi, np.pi]]))
        return max(self._strips_sr(cuts[:-1], cuts[1:]), 0.0)

    def _strips_sr(self, west: Floats, east: Floats) -> float:
        """No edge ends within a strip. One in which two edges cross is cut again there."""
        total_sr, middle = 0.0, (west + east) / 2
        for strip, edges in self._crossings(middle):
            order = np.lexsort((-self._lat_rad(edges, middle[strip]), strip))
            strip, edges = strip[order], edges[order]
            width = (east - west)[strip]
            sides = np.array([self._lat_rad(edges, lon[strip]) for lon in (west, east)])

            gaps = np.diff(sides, axis=1)
            crossed = (gaps.min(axis=0) < -_SLIVER_RAD) & (gaps.max(axis=0) > _SLIVER_RAD)
            at = np.flatnonzero(crossed & (np.diff(strip) == 0) & (width[1:] > _SLIVER_RAD))
            again, first = np.unique(strip[at], return_index=True)
            if again.size:
                at = at[first]
                left, right = np.abs(np.tan(sides[:, at]) - np.tan(sides[:, at + 1]))
                reach = np.arctan2(left * np.sin(width[at]), right + left * np.cos(width[at]))
                cut = west[again] + np.clip(reach, _SLIVER_RAD / 2, width[at] - _SLIVER_RAD / 2)
                bounds = np.column_stack([west[again], cut, east[again]])
                total_sr += self._strips_sr(bounds[:, :2].ravel(), bounds[:, 1:].ravel())

            signs = _union_signs(strip, strip * self._count + self._parts[edges])
            total_sr += np.sum(signs * south_of_sr(width, *sides), where=~np.isin(strip, again))
        return float(total_sr)

    def _lat_rad(self, edges: Ints, lon_rad: Floats) -> Floats:
        west, east, slopes = self._west[edges], self._east[edges], self._slopes[:, edges]
        rise = slopes[0] * np.abs(np.sin(east - lon_rad)) + slopes[1] * np.abs(
            np.sin(lon_rad - west)
        )
        return np.asarray(np.arctan2(rise, np.abs(np.sin(east - west))))

    def _crossings(self, lon_rad: Floats) -> Iterator[tuple[Ints, Ints]]:
        """Blocks of pairs of a meridian, by its index in a sorted list, and an edge across it."""
        pending = [(0, len(lon_rad), np.arange(len(self._west)))]
        while pending:
            low, high, edges = pending.pop()
            west, east = self._west[edges], self._east[edges]
            first, last = (np.searchsorted(lon_rad[low:high], lon) for lon in (west, east))
            counts = last - first + (high - low) * (east < west)
            if counts.sum() > _MOST_CROSSINGS:
                raise TooLarge("The area is too intricate for so much work: simplify its outline.")
            if counts.sum() > _BLOCK and high - low > 1:
                middle, edges = (low + high) // 2, edges[counts > 0]
                pending += [(low, middle, edges), (middle, high, edges)]
            else:
                edge, rank = ranks(counts)
                yield low + (first[edge] + rank) % (high - low), edges[edge]


def _union_signs(strips: Ints, groups: Ints) -> Ints:
    """For edges in order down each strip: 1 where the union begins, −1 where it ends, else 0."""
    order = np.argsort(groups, kind="stable")
    steps = np.empty_like(groups)
    steps[order] = 1 - 2 * (ranks(np.unique(groups, return_counts=True)[1])[1] % 2)
    before = np.cumsum(steps) - steps
    before -= before[np.searchsorted(strips, strips)]
    return np.asarray(np.sign(before + steps) - np.sign(before))
