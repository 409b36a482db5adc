"""The distribution of a level in dB over the unit square, by adaptive mesh refinement.

The square is divided into rectangular cells, and each cell has a probability. The level is sampled
at the centre and the four corners of each cell, and the cell's probability is spread over the
levels that it spans. A cell is divided again while its probability is more than a small fraction of
the probability of all higher levels.

The mesh therefore becomes fine around every peak, whatever its shape. The relative accuracy is the
same far into the upper tail, and each factor of ten in probability costs the same number of cells.
"""

from collections.abc import Callable
from typing import NamedTuple, TypeAlias

import numpy as np

from orbstat_xl.geometry.arrays import Bools, Floats, Values
from orbstat_xl.geometry.sphere import TINY

_FIRST_CELLS_PER_SIDE = 40
"""The first mesh has 1600 cells. Even a constant density needs about that many for 1%."""
_PIECES = 4
"""Into how many pieces a cell is divided. More pieces need fewer rounds, but leave more cells."""
_MAX_CELL_FRACTION = 1 / 700
"""The maximum probability of a cell in which the level is linear, as a fraction of the probability
of all higher levels. It trades time against error, and keeps the tested links within 1%."""
_NONLINEAR_FACTOR = 30
"""A cell in which the level bends or jumps must be up to this many times smaller. Many such cells
lie along one edge of a lobe, and their errors add up."""
_MAX_LINEAR_BEND = 0.2
"""A cell counts as linear if its level departs from a plane by under this fraction of its range."""
_WIDE_RANGE_DB = 4
"""If only one term varies, and by this much, the cell may hold a flat stretch in its middle and
still look linear. It is then treated as bent."""
_ARGUMENT_MARGIN = 1.5
"""Within a cell, a term's argument is taken to stray this many times as far from its value at the
centre as it does at the corners. That covers an extreme between the samples."""
_MIN_RANGE_DB = 1e-9
"""A cell whose level varies by less than this is flat, and is never divided."""
_CELLS_PER_BLOCK = 4000
"""The cells that are sampled at once. So few keep the arrays within the processor's cache."""
_MAX_CELLS = 800_000
"""Division stops at this many cells, to limit time and memory. Usual links need a tenth of it."""
_HISTOGRAM_BINS = 2000
"""The finished cells are merged into this many bins, which are enough to guide the refinement."""

_SAMPLE_X = np.array([0, -0.5, 0.5, -0.5, 0.5])[:, None]
_SAMPLE_Y = np.array([0, -0.5, -0.5, 0.5, 0.5])[:, None]
"""The centre and then the four corners of a cell, as fractions of its size from its centre."""


class LevelTerm(NamedTuple):
    """One term of a level in dB, as a function of a smooth argument such as an angle."""

    argument: Floats
    """The argument's value at each sample."""
    level_db: Callable[[Floats], Values]
    """Returns the term for values of the argument."""
    max_level_db: Callable[[Floats, Floats], Values]
    """Returns the term's maximum between two values. This finds a beam narrower than a cell."""


LevelFunction: TypeAlias = Callable[[Floats, Floats], tuple[list[LevelTerm], Floats]]
"""Takes x and y, and returns the terms of the level, and the probability density there. The density
must depend on x alone."""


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


class _Cells(NamedTuple):
    """Rectangles in the unit square, each given by its centre and its size."""

    x: Floats
    y: Floats
    width: Floats
    height: Floats


class _Estimates(NamedTuple):
    """What five samples tell about each of some cells."""

    probability: Floats
    mean_db: Floats
    spread_db: Floats
    """The width of the range of levels over which the cell's probability is spread."""
    min_db: Floats
    max_db: Floats
    """The maximum level, including any peak between the samples."""
    bend: Floats
    """How far the level is from linear, from 0 to 1."""
    varies_more_in_x: Bools


def distribution(
    function: LevelFunction, min_probability: float, refinement: float = 1
) -> LevelDistribution:
    """Return the distribution of a level over the unit square, accurate down to `min_probability`.

    `refinement` makes the cells that many times smaller where the level bends. A long, narrow ridge
    needs more than 1.
    """
    centres = (np.arange(_FIRST_CELLS_PER_SIDE) + 0.5) / _FIRST_CELLS_PER_SIDE
    x, y = (grid.ravel() for grid in np.meshgrid(centres, centres))
    size = np.full(len(x), 1 / _FIRST_CELLS_PER_SIDE)
    cells = _Cells(x, y, size, size)
    finished: list[Floats] = []  # rows of mean level, probability and spread
    finished_count = 0
    bin_db, bin_probability = np.empty(0), np.empty(0)  # a histogram of the finished cells

    while cells.x.size:
        found = _estimate_in_blocks(function, cells)
        # Each cell is counted at its minimum, so the probability above a level is not overstated.
        level_db = np.append(bin_db, found.min_db)
        probability = np.append(bin_probability, found.probability)
        descending = np.argsort(-level_db)
        above = np.interp(-found.max_db, -level_db[descending], np.cumsum(probability[descending]))

        strictness = np.maximum(_NONLINEAR_FACTOR * refinement * found.bend, 1)
        allowed = _MAX_CELL_FRACTION * np.maximum(above, min_probability)
        to_divide = found.probability * strictness > allowed
        to_divide &= (found.max_db > found.min_db + _MIN_RANGE_DB) & (finished_count < _MAX_CELLS)
        finished.append(
            np.stack([found.mean_db, found.probability, found.spread_db])[:, ~to_divide]
        )
        finished_count += finished[-1].shape[1]

        is_finished = np.append(np.ones(len(bin_db), bool), ~to_divide)
        kept = descending[is_finished[descending]]
        bin_starts = np.arange(0, len(kept), 1 + len(kept) // _HISTOGRAM_BINS)
        bin_db = level_db[kept[bin_starts]]
        bin_probability = np.add.reduceat(probability[kept], bin_starts)
        cells = _divide(
            _Cells(*(field[to_divide] for field in cells)), found.varies_more_in_x[to_divide]
        )
    return _accumulate(*np.concatenate(finished, axis=1))


def _estimate_in_blocks(function: LevelFunction, cells: _Cells) -> _Estimates:
    """Sample any number of cells, a block at a time, and return the estimates for all of them."""
    block_count = 1 + len(cells.x) // _CELLS_PER_BLOCK
    blocks = np.array_split(np.stack(cells), block_count, axis=1)
    estimates = [_estimate(function, _Cells(*block)) for block in blocks]
    return _Estimates(*map(np.concatenate, zip(*estimates, strict=True)))


def _estimate(function: LevelFunction, cells: _Cells) -> _Estimates:
    """Sample the centre and the corners of each cell, and return what they tell about it."""
    terms, density = function(cells.x + cells.width * _SAMPLE_X, cells.y + cells.height * _SAMPLE_Y)
    mean_density = (4 * density[0] + density[1] + density[2]) / 6  # by Simpson's rule in x
    probability = mean_density * cells.width * cells.height

    levels_db = np.zeros(density.shape)
    varying_terms, hidden_peak_db, preference_for_x = np.zeros((3, len(cells.x)))
    for term in terms:
        term_db = np.asarray(term.level_db(term.argument))
        levels_db += term_db
        lowest_db, highest_db = term_db.min(axis=0), term_db.max(axis=0)
        varying_terms += highest_db > lowest_db

        at_centre = term.argument[0]
        reach = _ARGUMENT_MARGIN * np.abs(term.argument[1:] - at_centre).max(axis=0)
        upper_bound_db = term.max_level_db(at_centre - reach, at_centre + reach)
        explained_by_slope_db = (highest_db - lowest_db) / 2
        hidden_peak_db += np.maximum(upper_bound_db - highest_db - explained_by_slope_db, 0)

        in_x, in_y, _ = _changes(term.argument)
        preference_for_x += (upper_bound_db - lowest_db) * (in_x - in_y) / (in_x + in_y + TINY)

    in_x_db, in_y_db, nonlinear_db = _changes(levels_db)
    min_db, max_db = levels_db.min(axis=0), levels_db.max(axis=0)
    range_db = max_db - min_db + _MIN_RANGE_DB
    risk_of_flat_stretch = np.where(varying_terms == 1, (range_db / _WIDE_RANGE_DB) ** 2, 0)
    bend = np.minimum((nonlinear_db + hidden_peak_db) / range_db + risk_of_flat_stretch, 1)

    # A bent cell counts at its centre alone. Spread out, it would carry part of a flat stretch
    # past that stretch's level, where the probability jumps.
    is_linear = bend < _MAX_LINEAR_BEND
    centre_db, corners_db = levels_db[0], levels_db[1:].mean(axis=0)
    return _Estimates(
        probability,
        mean_db=centre_db + np.where(is_linear, (corners_db - centre_db) / 3, 0),
        spread_db=np.where(is_linear, np.hypot(in_x_db, in_y_db), 0),
        min_db=min_db,
        max_db=max_db + hidden_peak_db,
        bend=bend,
        varies_more_in_x=preference_for_x > 0,
    )


def _changes(samples: Floats) -> tuple[Floats, Floats, Floats]:
    """Return a value's change across each cell in x and in y, and its departure from a plane.

    The samples have one row for the centre of the cells, and one for each corner.
    """
    low_left, low_right, up_left, up_right = samples[1:] - samples[0]
    in_x = (np.abs(low_right - low_left) + np.abs(up_right - up_left)) / 2
    in_y = (np.abs(up_left - low_left) + np.abs(up_right - low_right)) / 2
    nonlinear = (np.abs(low_left + up_right) + np.abs(low_right + up_left)) / 2
    return in_x, in_y, nonlinear


def _divide(cells: _Cells, along_x: Bools) -> _Cells:
    """Divide each cell into equal strips, side by side along x if so marked, and else along y."""
    width = np.where(along_x, cells.width / _PIECES, cells.width)
    height = np.where(along_x, cells.height, cells.height / _PIECES)
    offsets = (np.arange(_PIECES) - (_PIECES - 1) / 2)[:, None]
    x = cells.x + offsets * np.where(along_x, width, 0)
    y = cells.y + offsets * np.where(along_x, 0, height)
    return _Cells(x.ravel(), y.ravel(), np.tile(width, _PIECES), np.tile(height, _PIECES))


def _accumulate(mean_db: Floats, probability: Floats, spread_db: Floats) -> LevelDistribution:
    """Return the distribution of cells, each of which is uniform over its own range of levels.

    The sum runs from the highest level down, so that rounding in the bulk cannot swamp the tail.
    """
    high_db = mean_db + spread_db / 2
    low_db = mean_db - np.maximum(spread_db / 2, _MIN_RANGE_DB)
    cell_density = probability / (high_db - low_db)
    levels_db = np.concatenate([high_db, low_db])
    descending = np.argsort(-levels_db)
    levels_db = levels_db[descending]
    density = np.cumsum(np.concatenate([cell_density, -cell_density])[descending])
    above = np.append(0, np.cumsum(np.maximum(density[:-1], 0) * -np.diff(levels_db)))
    return LevelDistribution(levels_db[::-1].copy(), above[::-1].copy())
