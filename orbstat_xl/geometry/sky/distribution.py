"""The distribution of a level in dB over the unit square, by adaptive mesh refinement.

The square is divided into rectangular cells, and each cell has a probability. The level is sampled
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
    CellLevels,
    LevelFunction,
    MeshCells,
    divide_and_sample,
    starting_cells,
)

_MAX_CELL_FRACTION = 1 / 700
"""The maximum probability of a cell in which the level is linear, as a fraction of the probability
of all higher levels. Twice this saves a third of the time, but some links are then over 1% out."""
_NONLINEAR_FACTOR = 30
"""A cell in which the level bends or jumps must be up to this many times smaller. Many such cells
lie along one edge of a lobe, and their errors add up. With 10, some links are over 1% out."""
_CELLS_PER_BLOCK = 2000
"""The cells that are divided at once. So few keep the arrays within the processor's cache."""
_MAX_CELLS = 800_000
"""Division stops at this many cells, to limit time and memory. Usual links need a tenth of it."""
_RELATIVE_BIN_WIDTH = 1 / 500
"""A histogram of the levels guides the refinement. A bin's width is this fraction of its distance
below the peak. Wider bins understate the probability above a level, and so cost more cells."""


class LevelDistribution(NamedTuple):
    """A complementary cumulative distribution, which is linear between its points."""

    levels: Floats
    """Levels in dB, in ascending order."""
    above: Floats
    """The probability that each level is exceeded."""

    def exceeding(self, level: Values) -> Floats:
        """Return the probability that a level is exceeded."""
        return np.asarray(np.interp(level, self.levels, self.above))

    def level(self, weight: Values) -> Floats:
        """Return the level that is exceeded with the probability `weight`."""
        return np.asarray(np.interp(-weight, -self.above, self.levels))


def distribution(
    function: LevelFunction, min_probability: float, refinement: float = 1
) -> LevelDistribution:
    """Return the distribution of a level over the unit square, accurate down to `min_probability`.

    `refinement` makes the cells that many times smaller where the level bends. A long, narrow ridge
    needs more than 1.
    """
    coarse_cells = starting_cells()
    finished: list[CellLevels] = []
    while coarse_cells.x.size:
        cells, levels = _divide_in_blocks(function, coarse_cells)
        above = _probability_above(levels.max_db, [*finished, levels])
        allowed = _MAX_CELL_FRACTION * np.maximum(above, min_probability)
        strictness = np.maximum(_NONLINEAR_FACTOR * refinement * levels.bend, 1)
        is_coarse = (levels.probability * strictness > allowed) & ~levels.is_flat
        is_coarse &= sum(len(part.probability) for part in finished) < _MAX_CELLS

        fine = np.flatnonzero(~is_coarse)
        finished.append(CellLevels(*(field[fine] for field in levels)))
        coarse_cells = cells.select(np.flatnonzero(is_coarse))
    return _accumulate(
        np.concatenate([part.mean_db for part in finished]),
        np.concatenate([part.probability for part in finished]),
        np.concatenate([part.spread_db for part in finished]),
    )


def _divide_in_blocks(function: LevelFunction, cells: MeshCells) -> tuple[MeshCells, CellLevels]:
    """Divide any number of cells, a block at a time, and return the new cells and their levels."""
    starts = range(0, len(cells.x), _CELLS_PER_BLOCK)
    blocks = (cells.select(slice(start, start + _CELLS_PER_BLOCK)) for start in starts)
    strips, levels = zip(*(divide_and_sample(function, block) for block in blocks), strict=True)
    return (
        MeshCells(*map(np.concatenate, zip(*strips, strict=True))),
        CellLevels(*map(np.concatenate, zip(*levels, strict=True))),
    )


def _probability_above(limits_db: Floats, mesh: list[CellLevels]) -> Floats:
    """Return a lower bound on the probability that the level reaches each of some limits.

    `mesh` holds all the cells. Each is counted at its minimum level.
    """
    min_db = np.concatenate([part.min_db for part in mesh])
    probability = np.concatenate([part.probability for part in mesh])
    is_flat = np.concatenate([part.is_flat for part in mesh])

    # A histogram is much faster than sorting. Its bins become ever narrower towards the peak.
    peak_db = max(limits_db.max(), min_db.max())

    def bins_below_peak(levels_db: Floats) -> Ints:
        log_depth = np.log1p((peak_db - levels_db) / MIN_RANGE_DB)
        return np.asarray(log_depth / _RELATIVE_BIN_WIDTH).astype(np.intp)

    limit_bins = bins_below_peak(limits_db)
    sloping_probability = np.where(is_flat, 0, probability)
    histogram = np.bincount(bins_below_peak(min_db), sloping_probability, limit_bins.max())
    of_sloping_cells = np.append(0, np.cumsum(histogram))[limit_bins]

    # A flat stretch must count for a limit at its own level, which no bin can resolve. Otherwise
    # the cells along its edge would be divided almost without end.
    negated_flat_db, flat_level = np.unique(-min_db[is_flat], return_inverse=True)
    flat_sums = np.append(0, np.cumsum(np.bincount(flat_level, probability[is_flat])))
    of_flat_cells = flat_sums[np.searchsorted(negated_flat_db, MIN_RANGE_DB - limits_db)]
    return np.asarray(of_sloping_cells + of_flat_cells)


def _accumulate(mean_db: Floats, probability: Floats, spread_db: Floats) -> LevelDistribution:
    """Return the distribution of cells, each of which is uniform over its own range of levels.

    The sum runs from the highest level down, so that rounding in the bulk cannot swamp the tail.
    """
    high_db = mean_db + spread_db / 2
    low_db = mean_db - np.maximum(spread_db / 2, MIN_RANGE_DB)
    cell_density = probability / (high_db - low_db)
    levels_db = np.concatenate([high_db, low_db])
    descending = np.argsort(-levels_db)
    levels_db = levels_db[descending]
    density = np.cumsum(np.concatenate([cell_density, -cell_density])[descending])
    above = np.append(0, np.cumsum(np.maximum(density[:-1], 0) * -np.diff(levels_db)))
    return LevelDistribution(levels_db[::-1].copy(), above[::-1].copy())
