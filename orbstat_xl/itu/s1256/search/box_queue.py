"""The bounded priority queue that holds the boxes of one size until they are split."""

from typing import Any

import numpy as np
from numpy.typing import NDArray

from orbstat_xl.geometry.arrays import Bools, Floats, Ints

# A box is stored as one row with these columns.
_CENTRE, _UPPER_BOUND, _PRIORITY = slice(0, 3), 3, 4


class BoxQueue:
    """A priority queue of search boxes. When full, it drops those with the lowest upper bounds.

    It is full when it holds more than twice its `capacity`, and then keeps `capacity` boxes. It
    remembers the highest bound that it has dropped in this way, so `upper_bound` stays a proof.
    """

    def __init__(self, capacity: int) -> None:
        self._capacity = capacity
        self._batches = [np.empty((0, 5))]
        self.count = 0
        """The number of boxes in the queue."""
        self.highest_queued = 0.0
        """The highest upper bound of a box in the queue."""
        self.highest_dropped = 0.0
        """The highest upper bound of a box that was dropped because the queue was full."""

    @property
    def upper_bound(self) -> float:
        """The highest upper bound of any box that is queued, or was dropped for lack of room."""
        return max(self.highest_queued, self.highest_dropped)

    def admit(self, upper_bounds: NDArray[np.floating[Any]], prune_threshold: float) -> Ints:
        """Return the indices of those among many new boxes that are worth adding to the queue.

        Every other box is pruned, because its bound does not exceed `prune_threshold`, or counts as
        dropped for lack of room. This saves calculating the centres of such boxes.
        """
        kept = np.flatnonzero(upper_bounds > max(self.highest_dropped, prune_threshold))
        if len(kept) <= 2 * self._capacity:
            return kept
        kept_bounds = upper_bounds[kept]
        has_room = mark_highest(kept_bounds, 2 * self._capacity)
        self.highest_dropped = float(kept_bounds.max(where=~has_room, initial=0))
        return kept[has_room]

    def add(self, centres: Floats, upper_bounds: Floats, priorities: Floats) -> None:
        """Add boxes to the queue.

        Parameters
        ----------
        centres
            A row of phase, ΔΩ and I_GSO for each box, in radians.
        upper_bounds
            A sum that no geometry in the box exceeds, in 1/km².
        priorities
            A guess at the highest sum in the box, in 1/km².
        """
        self._batches.append(np.column_stack([centres, upper_bounds, priorities]))
        self.count += len(upper_bounds)
        self.highest_queued = float(upper_bounds.max(initial=self.highest_queued))
        if self.count > 2 * self._capacity:
            boxes = np.concatenate(self._batches)
            is_kept = mark_highest(boxes[:, _UPPER_BOUND], self._capacity)
            dropped_bounds = boxes[:, _UPPER_BOUND].compress(~is_kept)
            self.highest_dropped = float(dropped_bounds.max(initial=self.highest_dropped))
            self._keep_only(boxes, is_kept)

    def pop(self, count: int, prune_threshold: float, by_priority: bool) -> Floats:
        """Remove the best boxes from the queue, and return their centres.

        Parameters
        ----------
        count
            The maximum number of boxes to return.
        prune_threshold
            Boxes whose upper bound does not exceed this sum, in 1/km², are discarded.
        by_priority
            Whether the best boxes are those with the highest priority, or the highest upper bound.
        """
        if count == 0 or self.count == 0:
            return np.empty((0, 3))
        boxes = np.concatenate(self._batches)
        survives = boxes[:, _UPPER_BOUND] > prune_threshold
        if survives.sum() <= count:
            is_chosen = survives
        else:
            scores = boxes[:, _PRIORITY if by_priority else _UPPER_BOUND]
            is_chosen = survives.copy()
            is_chosen[survives] = mark_highest(scores[survives], count)
        self._keep_only(boxes, survives & ~is_chosen)
        return boxes.compress(is_chosen, axis=0)[:, _CENTRE]

    def _keep_only(self, boxes: Floats, is_kept: Bools) -> None:
        """Replace the contents of the queue with the marked rows of `boxes`."""
        kept = boxes.compress(is_kept, axis=0)
        self._batches, self.count = [kept], len(kept)
        self.highest_queued = float(kept[:, _UPPER_BOUND].max(initial=0))


def mark_highest(scores: NDArray[np.floating[Any]], count: int) -> Bools:
    """Return a mask that is true for the `count` highest scores. Of equal scores, the first win.

    Scores are compared in single precision, so that equal ones are equal on every processor.
    """
    rounded = scores.astype(np.float32, copy=False)
    lowest_marked = np.partition(rounded, -count)[-count]
    is_marked: Bools = rounded > lowest_marked
    ties = np.flatnonzero(rounded == lowest_marked)
    is_marked[ties[: count - is_marked.sum()]] = True
    return is_marked
