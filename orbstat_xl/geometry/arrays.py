"""Names for the array types that pass between modules, and a helper for groups of unequal size."""

from typing import TypeAlias

import numpy as np
from numpy.typing import NDArray

Floats: TypeAlias = NDArray[np.float64]
Bools: TypeAlias = NDArray[np.bool_]
Ints: TypeAlias = NDArray[np.intp]
Values: TypeAlias = float | Floats
"""One number, or an array that broadcasts with the other arguments."""


def enumerate_groups(sizes: Ints) -> tuple[Ints, Ints]:
    """Return, for every member of some groups, the index of its group and its position in it.

    This replaces a loop within a loop. The sizes [2, 0, 3] give the groups [0, 0, 2, 2, 2] and the
    positions [0, 1, 0, 1, 2].
    """
    groups = np.repeat(np.arange(len(sizes)), sizes)
    group_starts = np.cumsum(sizes) - sizes
    return groups, np.arange(len(groups)) - group_starts[groups]
