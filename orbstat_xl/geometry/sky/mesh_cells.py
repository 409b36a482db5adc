"""The cells of an adaptive mesh on the unit square, and what samples tell of a level in each.

A cell is divided into a row of equal strips, which are the new cells. The level is sampled at the
centre and the four corners of each strip. Neighbouring strips share two corners, so the whole row
is sampled at once.
"""

from collections.abc import Callable
from typing import NamedTuple, TypeAlias

import numpy as np

from orbstat_xl.geometry.arrays import Bools, Floats, Ints, Values
from orbstat_xl.geometry.sphere import TINY

MIN_RANGE_DB = 1e-9
"""A cell whose level varies by less than this is flat."""

_FIRST_CELLS_PER_SIDE = 40
"""The first mesh has 1600 cells, and even a level with no peak needs that many. The number must be
even. Otherwise a cell lies across y = ½, about which a level is often symmetric, and its corners do
not show that the level changes along y."""
_STRIPS = 4
"""The number of strips into which a cell is divided. With two or three, a link takes longer."""
_MAX_LINEAR_BEND = 0.2
"""A cell counts as linear if its level departs from a plane by under this fraction of its range."""
_WIDE_RANGE_DB = 4
"""If only one term varies, and by this much, the cell may hold a flat stretch in its middle and
still look linear. It is then treated as bent."""
_ARGUMENT_MARGIN = 1.5
"""Within a cell, a term's argument is taken to stray this many times as far from its value at the
centre as it does at the corners. That covers an extreme between the samples."""

# The samples of a row of strips are the strips' centres, then the corners on one side of the row,
# and then those on the other side. Their offsets from the centre of the divided cell, along the
# row and across it, are fractions of that cell's size.
_CORNERS_ALONG = np.linspace(-0.5, 0.5, _STRIPS + 1)
_CENTRES_ALONG = (_CORNERS_ALONG[:-1] + _CORNERS_ALONG[1:]) / 2
_OFFSETS_ALONG = np.concatenate([_CENTRES_ALONG, _CORNERS_ALONG, _CORNERS_ALONG])[:, None]
_OFFSETS_ACROSS = np.repeat([0, -0.5, 0.5], [_STRIPS, _STRIPS + 1, _STRIPS + 1])[:, None]
_SAMPLES_OF_FIRST_STRIP = [0, _STRIPS, _STRIPS + 1, 2 * _STRIPS + 1, 2 * _STRIPS + 2]
_SAMPLES_OF_STRIPS = np.add.outer(_SAMPLES_OF_FIRST_STRIP, np.arange(_STRIPS))
"""For each strip, a column with the indices of the samples at its centre and its four corners."""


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


class MeshCells(NamedTuple):
    """Rectangles in the unit square, each given by its centre and its size."""

    x: Floats
    y: Floats
    width: Floats
    height: Floats
    divides_along_x: Bools
    """Whether the cell's strips would lie side by side along x, and not along y."""

    def select(self, which: Ints | slice) -> "MeshCells":
        """Return the cells that an index array or a slice selects."""
        x, y, width, height, along_x = self
        return MeshCells(x[which], y[which], width[which], height[which], along_x[which])


class CellLevels(NamedTuple):
    """What five samples tell about the level in each of some cells."""

    probability: Floats
    mean_db: Floats
    spread_db: Floats
    """The width of the range of levels over which the cell's probability is spread."""
    min_db: Floats
    max_db: Floats
    """The maximum level, including any peak between the samples."""
    bend: Floats
    """How far the level is from linear, from 0 to 1."""

    @property
    def is_flat(self) -> Bools:
        """Whether the level is constant within each cell."""
        return self.max_db <= self.min_db + MIN_RANGE_DB


def starting_cells() -> MeshCells:
    """Return the cells whose strips are the squares of the first mesh."""
    columns, rows = _FIRST_CELLS_PER_SIDE // _STRIPS, _FIRST_CELLS_PER_SIDE
    x, y = np.meshgrid((np.arange(columns) + 0.5) / columns, (np.arange(rows) + 0.5) / rows)
    ones = np.ones(x.size)
    return MeshCells(x.ravel(), y.ravel(), ones / columns, ones / rows, ones.astype(bool))


def divide_and_sample(function: LevelFunction, cells: MeshCells) -> tuple[MeshCells, CellLevels]:
    """Divide each cell into strips, and return the strips and the level in each of them."""
    along_x = cells.divides_along_x
    x = cells.x + cells.width * np.where(along_x, _OFFSETS_ALONG, _OFFSETS_ACROSS)
    y = cells.y + cells.height * np.where(along_x, _OFFSETS_ACROSS, _OFFSETS_ALONG)
    terms, density = function(x, y)

    width = np.tile(np.where(along_x, cells.width / _STRIPS, cells.width), _STRIPS)
    height = np.tile(np.where(along_x, cells.height, cells.height / _STRIPS), _STRIPS)
    # Two opposite corners are at the two ends in x, so this is Simpson's rule.
    at_centre, at_corner, _, _, at_opposite_corner = _by_strip(density)
    probability = (4 * at_centre + at_corner + at_opposite_corner) / 6 * width * height

    levels, preference_along_row = _estimate_levels(terms, probability)
    preference_for_x = np.where(np.tile(along_x, _STRIPS), 1, -1) * preference_along_row
    centre_x, centre_y = x[:_STRIPS].ravel(), y[:_STRIPS].ravel()
    return MeshCells(centre_x, centre_y, width, height, preference_for_x > 0), levels


def _estimate_levels(terms: list[LevelTerm], probability: Floats) -> tuple[CellLevels, Floats]:
    """Return the level in each strip from the samples of its terms, and how best to divide it.

    The second result is positive where the level changes more along the row of strips than across.
    """
    levels_db = np.zeros((len(_SAMPLES_OF_STRIPS), len(probability)))
    varying_terms, hidden_peak_db, preference_along_row = np.zeros((3, len(probability)))
    for term in terms:
        term_db = _by_strip(np.asarray(term.level_db(term.argument)))
        levels_db += term_db
        lowest_db, highest_db = term_db.min(axis=0), term_db.max(axis=0)
        varying_terms += highest_db > lowest_db

        argument = _by_strip(term.argument)
        reach = _ARGUMENT_MARGIN * np.abs(argument[1:] - argument[0]).max(axis=0)
        upper_bound_db = term.max_level_db(argument[0] - reach, argument[0] + reach)
        explained_by_slope_db = (highest_db - lowest_db) / 2
        hidden_peak_db += np.maximum(upper_bound_db - highest_db - explained_by_slope_db, 0)

        along, across = _changes(argument)
        direction = (along - across) / (along + across + TINY)
        preference_along_row += (upper_bound_db - lowest_db) * direction

    # On a plane, two opposite corners differ from the centre by opposite amounts.
    from_centre_db = levels_db[1:] - levels_db[0]
    one_diagonal_db, other_diagonal_db = from_centre_db[:2] + from_centre_db[:1:-1]
    nonlinear_db = (np.abs(one_diagonal_db) + np.abs(other_diagonal_db)) / 2
    min_db, max_db = levels_db.min(axis=0), levels_db.max(axis=0)
    range_db = max_db - min_db + MIN_RANGE_DB
    risk_of_flat_stretch = np.where(varying_terms == 1, (range_db / _WIDE_RANGE_DB) ** 2, 0)
    bend = np.minimum((nonlinear_db + hidden_peak_db) / range_db + risk_of_flat_stretch, 1)

    # A bent cell counts at its centre alone. Spread out, it would carry part of a flat stretch
    # past that stretch's level, where the probability jumps.
    is_linear = bend < _MAX_LINEAR_BEND
    mean_corner_db = (one_diagonal_db + other_diagonal_db) / 4
    mean_db = levels_db[0] + np.where(is_linear, mean_corner_db / 3, 0)
    # This spread gives the variance of a plane. It is cut short where it would pass the maximum.
    along_db, across_db = _changes(levels_db)
    spread_db = np.minimum(np.sqrt(along_db**2 + across_db**2), 2 * (max_db - mean_db))
    levels = CellLevels(
        probability,
        mean_db,
        spread_db=np.where(is_linear, spread_db, 0),
        min_db=min_db,
        max_db=max_db + hidden_peak_db,
        bend=bend,
    )
    return levels, preference_along_row


def _by_strip(samples: Floats) -> Floats:
    """Arrange the samples of some divided cells as five rows, with a column for each strip.

    The first row is the strips' centres. The others are the two corners on one side of the row of
    strips, and then the two on the other side.
    """
    return samples[_SAMPLES_OF_STRIPS].reshape(len(_SAMPLES_OF_STRIPS), -1)


def _changes(by_strip: Floats) -> tuple[Floats, Floats]:
    """Return how much a value changes within each strip, along the row of strips and across it."""
    _centre, near_start, near_end, far_start, far_end = by_strip
    along = (np.abs(near_end - near_start) + np.abs(far_end - far_start)) / 2
    across = (np.abs(far_start - near_start) + np.abs(far_end - near_end)) / 2
    return along, across
