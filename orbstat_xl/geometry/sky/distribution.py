"""The distribution of a level in dB over some unit squares, by adaptive mesh refinement.

Each square is divided into rectangular cells, and each cell has a probability. The level is sampled
at the centre and the four corners of each cell, and the cell's probability is spread over the
levels that it spans. A cell is divided again while its probability is more than a small fraction of
the probability of all higher levels.

The mesh therefore becomes fine around every peak, whatever its shape. The relative accuracy is the
same far into the upper tail, and each factor of ten in probability costs the same number of cells.
"""

from typing import NamedTuple

import numpy as np

from orbstat_xl.geometry.arrays import Floats, Ints, Values
from orbstat_xl.geometry.sky.mesh_cells import (
    MIN_RANGE_DB,
    STRIPS,
    CellLevels,
    LevelFunction,
    MeshCells,
    divide_and_sample,
    starting_cells,
)

_MAX_LINEAR_FRACTION = 1 / 200
"""The maximum probability of a cell in which the level is linear, as a fraction of the probability
of all higher levels. Larger cells save little time, and make the density less accurate."""
_MAX_BENT_FRACTION = 1 / 12_000
"""The same fraction for a cell in which the level has a corner or a step. Many such cells lie along
one edge of a lobe, and their errors add up. With this value, the largest error in
400 random links was 0.5%."""
_NEGLIGIBLE_BEND = 0.055
"""Above this bend, a cell's fraction falls from the first limit to the second, with the square of
the bend. It is about the bend of the largest cells on a smooth side lobe."""
_CELLS_PER_BLOCK = 1000
"""The cells that are divided at once. So few keep the arrays within the processor's cache."""
_MAX_CELLS = 250_000
"""The mesh never has more cells, which keeps a call under a second. Most need a tenth of it."""
_RELATIVE_BIN_WIDTH = 1 / 500
"""A histogram of the levels guides the refinement. A bin's width is this fraction of its distance
below the peak. Wider bins understate the probability above a level, and so cost more cells."""


class LevelDistribution(NamedTuple):
    """A complementary cumulative distribution, which is linear between its points."""

    levels: Floats
    """Levels in dB, in ascending order."""
    above: Floats
    """The probability that each level is exceeded."""
    is_accurate: bool = True
    """This is false if the level has more detail than the mesh can resolve."""

    def exceeding(self, level: Values) -> Floats:
        """Return the probability that a level is exceeded."""
        return np.asarray(np.interp(level, self.levels, self.above))

    def level(self, weight: Values) -> Floats:
        """Return the level that is exceeded with the probability `weight`."""
        return np.asarray(np.interp(-weight, -self.above, self.levels))


def distribution(
    function: LevelFunction, square_count: int, min_probability: float
) -> LevelDistribution:
    """Return the distribution of a level over some unit squares.

    Parameters
    ----------
    function
        Gives the terms of the level, and the probability density, at points of the squares.
    square_count
        The number of squares.
    min_probability
        The relative accuracy is kept for levels that are exceeded with at least this probability.
    """
    coarse_cells = starting_cells(square_count)
    finished: list[CellLevels] = []
    cell_count, is_accurate = STRIPS * len(coarse_cells.x), True
    while coarse_cells.x.size:
        cells, levels = _divide_in_blocks(function, coarse_cells)
        above = _probability_above(levels.max_db, [*finished, levels])
        allowed = _allowed_fraction(levels.bend) * np.maximum(above, min_probability)
        is_coarse = (levels.probability > allowed) & ~levels.is_flat
        cell_count += (STRIPS - 1) * int(np.count_nonzero(is_coarse))
        if cell_count > _MAX_CELLS:
            is_coarse[:], is_accurate = False, False

        fine = np.flatnonzero(~is_coarse)
        finished.append(CellLevels._make(field[fine] for field in levels))
        coarse_cells = cells.select(np.flatnonzero(is_coarse))
    return _accumulate(finished)._replace(is_accurate=is_accurate)


def _allowed_fraction(bend: Floats) -> Floats:
    """Return each cell's maximum probability, as a fraction of the probability of higher levels.

    `bend` says how far the level in each cell is from linear, from 0 to 1.
    """
    relative_bend = np.maximum(bend / _NEGLIGIBLE_BEND, 1)
    return np.asarray(np.maximum(_MAX_LINEAR_FRACTION / relative_bend**2, _MAX_BENT_FRACTION))


def _divide_in_blocks(function: LevelFunction, cells: MeshCells) -> tuple[MeshCells, CellLevels]:
    """Divide any number of cells, a block at a time, and return the new cells and their levels."""
    block_count = 1 + len(cells.x) // _CELLS_PER_BLOCK
    blocks = (cells.select(slice(first, None, block_count)) for first in range(block_count))
    strips, levels = zip(*(divide_and_sample(function, block) for block in blocks), strict=True)
    return (
        MeshCells._make(np.concatenate(parts, axis=None) for parts in zip(*strips, strict=True)),
        CellLevels._make(np.concatenate(parts, axis=None) for parts in zip(*levels, strict=True)),
    )


def _probability_above(limits_db: Floats, mesh: list[CellLevels]) -> Floats:
    """Return a lower bound on the probability that the interference reaches each of some levels.

    `mesh` holds cells that cover the sky. Each has the probability that the satellite is in it,
    from 0 to 1, and is counted at the minimum level that it gives. A cell is flat if its level is
    constant. Levels in dB that differ by less than MIN_RANGE_DB count as equal. The caller compares
    each cell's own probability with this result, to decide whether to divide the cell.
    """
    min_db = np.concatenate([part.min_db for part in mesh])
    probability = np.concatenate([part.probability for part in mesh])
    flat = np.flatnonzero(np.concatenate([part.is_flat for part in mesh]))

    # A flat stretch must count for a limit at its own level, which no bin can resolve. Otherwise
    # the cells along its edge would be divided almost without end.
    negated_flat_db, flat_level = np.unique(-min_db[flat], return_inverse=True)
    flat_sums = np.append(0, np.cumsum(np.bincount(flat_level, probability[flat])))
    of_flat_cells = flat_sums[np.searchsorted(negated_flat_db, MIN_RANGE_DB - limits_db)]
    probability[flat] = 0

    # A histogram is much faster than sorting. Its bins become ever narrower towards the peak.
    peak_db = max(limits_db.max(), min_db.max())

    def bins_below_peak(levels_db: Floats) -> Ints:
        log_depth = np.log(peak_db - levels_db + MIN_RANGE_DB) - np.log(MIN_RANGE_DB)
        return np.asarray(log_depth / _RELATIVE_BIN_WIDTH).astype(np.intp)

    limit_bins = bins_below_peak(limits_db)
    histogram = np.bincount(bins_below_peak(min_db), probability, limit_bins.max())
    of_sloping_cells = np.append(0, np.cumsum(histogram))[limit_bins]
    return np.asarray(of_sloping_cells + of_flat_cells)


def _accumulate(mesh: list[CellLevels]) -> LevelDistribution:
    """Return the distribution of the level over all the cells of a mesh.

    Each half of a cell's probability is uniform over its own range of levels. The sum runs from the
    highest level down, so that rounding in the bulk cannot swamp the tail.
    """
    probability, mean_db, offset_db, spread_db = (
        np.concatenate([getattr(part, name) for part in mesh])
        for name in ("probability", "mean_db", "offset_db", "spread_db")
    )
    split = np.flatnonzero(offset_db)  # In any other cell, the two halves have the same range.
    probability[split] /= 2
    probability = np.append(probability, probability[split])
    spread_db = np.append(spread_db, spread_db[split])
    high_db = np.append(mean_db + offset_db, (mean_db - offset_db)[split]) + spread_db / 2
    low_db = high_db - np.maximum(spread_db, MIN_RANGE_DB)
    # A cell with no spread makes a jump. As a huge density, it would leave rounding errors behind.
    jumps = probability * (spread_db <= MIN_RANGE_DB)
    density_steps = (probability - jumps) / (high_db - low_db)

    levels_db = np.concatenate([high_db, low_db])
    descending = np.argsort(levels_db)[::-1]
    levels_db = levels_db[descending]
    density = np.cumsum(np.concatenate([density_steps, -density_steps])[descending])
    increments = np.concatenate([np.zeros_like(jumps), jumps])[descending]
    increments[1:] += np.maximum(density[:-1], 0) * (levels_db[:-1] - levels_db[1:])
    return LevelDistribution(levels_db[::-1].copy(), np.cumsum(increments)[::-1].copy())
