"""Boxes that wait to be halved, each a row of its centre, its ceiling and its promise."""

import numpy as np

from orbstat_xl.geometry.arrays import Bools, Floats


class Pile:
    """When it holds twice its `room`, it gives up the lower half."""

    def __init__(self, room: int) -> None:
        self._room, self.count, self._parts = room, 0, [np.empty((0, 5))]
        self.highest = 0.0
        """The highest ceiling that waits."""
        self.lost = 0.0
        """The highest that was given up."""

    @property
    def ceiling(self) -> float:
        """The highest of both."""
        return max(self.highest, self.lost)

    def add(self, centres: Floats, ceilings: Floats, promises: Floats) -> None:
        """Let these wait too. A promise says how likely a box is to hold a better sum."""
        self._parts.append(np.column_stack([centres, ceilings, promises]))
        self.count += len(ceilings)
        self.highest = float(ceilings.max(initial=self.highest))
        if self.count > 2 * self._room:
            boxes = np.concatenate(self._parts)
            kept = _greatest(boxes[:, 3], self._room)
            self.lost = float(boxes[:, 3].compress(~kept).max(initial=self.lost))
            self._keep(boxes, kept)

    def take(self, count: int, bar: float, by_promise: bool) -> Floats:
        """Drop those that do not exceed the bar, and hand over the centres of the best."""
        if not (count and self.count):
            return np.empty((0, 3))
        boxes = np.concatenate(self._parts)
        hopeful = boxes[:, 3] > bar
        ranks = boxes[:, 4 if by_promise else 3]
        chosen = hopeful if hopeful.sum() <= count else _greatest(ranks * hopeful, count)
        self._keep(boxes, hopeful & ~chosen)
        return boxes.compress(chosen, axis=0)[:, :3]

    def _keep(self, boxes: Floats, kept: Bools) -> None:
        boxes = boxes.compress(kept, axis=0)
        self._parts, self.count = [boxes], len(boxes)
        self.highest = float(boxes[:, 3].max(initial=0))


def _greatest(ceilings: Floats, count: int) -> Bools:
    """Equals tie in single precision on every processor, and the first of them win."""
    ranks = ceilings.astype(np.float32)
    least = np.partition(ranks, -count)[-count]
    chosen: Bools = ranks > least
    chosen[np.flatnonzero(ranks == least)[: count - chosen.sum()]] = True
    return chosen
