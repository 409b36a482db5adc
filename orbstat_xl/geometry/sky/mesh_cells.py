"""The cells of an adaptive mesh on some unit squares, and what samples tell of a level in each.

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
STRIPS = 4
"""The number of strips into which a cell is divided. With two or three, a link takes longer."""

_FIRST_COLUMNS, _FIRST_ROWS = 96, 12
"""The cells of each square's first mesh, along x and along y. The density and most terms depend on
x alone, so the errors in one column add up, and the columns must be narrow. With 24 of them, the
distribution's slope can be 2% out. Their number must be a multiple of STRIPS."""
_MAX_LINEAR_BEND = 0.2
"""A cell counts as linear if its level departs from a plane by under this fraction of its range."""
_WIDE_RANGE_DB = 4
"""If the level varies by this much, the cell may hold a flat stretch in its middle and still look
linear. It is then treated as bent. The risk falls with the fourth power of the range, so that the
usual cells, which span about 1 dB, are not divided for it."""
_ARGUMENT_MARGIN = 1.5
"""Within a cell, a term's argument is taken to stray this many times as far from its value at the
centre as it does at the corners. That covers an extreme between the samples."""
_SAG_WEIGHT = 25
"""In choosing how to divide a cell, a curve's sag counts this many times as much as a slope's rise,
because only curvature causes errors. With 4, a link needs a quarter more cells."""

# The samples of a row of strips are the strips' centres, then the corners on one side of the row,
# and then those on the other side. Their offsets from the centre of the divided cell, along the
# row and across it, are fractions of that cell's size.
_CORNERS_ALONG = np.linspace(-0.5, 0.5, STRIPS + 1)
_CENTRES_ALONG = (_CORNERS_ALONG[:-1] + _CORNERS_ALONG[1:]) / 2
_OFFSETS_ALONG = np.concatenate([_CENTRES_ALONG, _CORNERS_ALONG, _CORNERS_ALONG])[:, None]
_OFFSETS_ACROSS = np.repeat([0, -0.5, 0.5], [STRIPS, STRIPS + 1, STRIPS + 1])[:, None]


class LevelTerm(NamedTuple):
    """One term of a level in dB, as a function of a smooth argument such as an angle."""

    argument: Floats
    """The argument's value at each sample."""
    level_db: Callable[[Floats], Values]
    """Returns the term for values of the argument."""
    max_level_db: Callable[[Floats, Floats], Values]
    """Returns the term's maximum between two values. This finds a beam narrower than a cell."""


LevelFunction: TypeAlias = Callable[[Ints, Floats, Floats], tuple[list[LevelTerm], Floats]]
"""Takes the index of a square, x and y. Returns the terms of the level, and the probability density
there. The density must not depend on y."""


class MeshCells(NamedTuple):
    """Rectangles, each given by the index of its unit square, its centre and its size."""

    square: Ints
    x: Floats
    y: Floats
    width: Floats
    height: Floats
    divides_along_x: Bools
    """Whether the cell's strips would lie side by side along x, and not along y."""

    def select(self, which: Ints | slice) -> "MeshCells":
        """Return the cells that an index array or a slice selects."""
        return MeshCells._make(field[which] for field in self)


class CellLevels(NamedTuple):
    """What five samples tell about the level in each of some cells."""

    probability: Floats
    mean_db: Floats
    offset_db: Floats
    """Half of the probability is centred this far above the mean, and half as far below it."""
    spread_db: Floats
    """The width of the range of levels over which each half of the probability is spread."""
    min_db: Floats
    max_db: Floats
    """The maximum level, including any peak between the samples."""
    bend: Floats
    """How far the level is from linear, from 0 to 1."""

    @property
    def is_flat(self) -> Bools:
        """Whether the level is constant within each cell."""
        return self.max_db <= self.min_db + MIN_RANGE_DB


class _StripSamples:
    """The samples of one quantity in some divided cells, each of which is a row of strips.

    The argument has a row for each sample and a column for each divided cell. Every result has a
    row for each strip, and the same columns.
    """

    def __init__(self, samples: Floats) -> None:
        self.centre = samples[:STRIPS]
        self._near_corners, self._far_corners = samples[STRIPS:].reshape(2, STRIPS + 1, -1)

    def extremes(self) -> tuple[Floats, Floats]:
        """Return the minimum and the maximum of the five samples of each strip."""
        lower = np.minimum(self._near_corners, self._far_corners)
        higher = np.maximum(self._near_corners, self._far_corners)
        return (
            np.minimum(np.minimum(lower[:-1], lower[1:]), self.centre),
            np.maximum(np.maximum(higher[:-1], higher[1:]), self.centre),
        )

    def changes(self) -> tuple[Floats, Floats]:
        """Return how much the quantity changes within each strip, along the row and across it."""
        near, far = self._near_corners, self._far_corners
        along = np.abs(near[1:] - near[:-1]) + np.abs(far[1:] - far[:-1])
        across = np.abs(far - near)
        return along / 2, (across[:-1] + across[1:]) / 2

    def direction(self) -> Floats:
        """Return 1 where a strip's variation is all along the row, and −1 where it is all across.

        The variation includes the curvature, or a ridge along the middle of the row would not show.
        """
        # A sag is how far the two ends of a parabola are from its middle. Along one strip it is ⅛
        # of the second difference of the centres. The rest of the corners' sag is across the row.
        first, second, *_ = self.centre
        *_, next_to_last, last = self.centre
        second_difference = ((last - next_to_last) - (second - first)) / (STRIPS - 2)
        sag_along = second_difference / 8
        sag_across = np.add(*self.diagonal_excesses()) / 2 - sag_along
        along, across = self.changes()
        along += _SAG_WEIGHT * np.abs(sag_along)
        across += _SAG_WEIGHT * np.abs(sag_across)
        return np.asarray((along - across) / (along + across + TINY))

    def diagonal_excesses(self) -> tuple[Floats, Floats]:
        """Return, for each diagonal of a strip, the mean of its two corners less the centre.

        Both results are 0 where the quantity is linear.
        """
        near, far = self._near_corners, self._far_corners
        return (near[:-1] + far[1:]) / 2 - self.centre, (near[1:] + far[:-1]) / 2 - self.centre


def starting_cells(square_count: int) -> MeshCells:
    """Return the cells whose strips are the first mesh, on so many unit squares."""
    columns, rows = _FIRST_COLUMNS // STRIPS, _FIRST_ROWS
    square, column, row = np.indices([square_count, columns, rows]).reshape(3, -1)
    x, y = (column + 0.5) / columns, (row + 0.5) / rows
    ones = np.ones(x.size)
    return MeshCells(square, x, y, ones / columns, ones / rows, ones.astype(bool))


def divide_and_sample(function: LevelFunction, cells: MeshCells) -> tuple[MeshCells, CellLevels]:
    """Divide each cell into strips, and return the strips and the level in each of them.

    Every array of the results has a row for each strip, and a column for each divided cell.
    """
    along_x = cells.divides_along_x
    x = cells.x + cells.width * np.where(along_x, _OFFSETS_ALONG, _OFFSETS_ACROSS)
    y = cells.y + cells.height * np.where(along_x, _OFFSETS_ACROSS, _OFFSETS_ALONG)
    terms, density = function(cells.square, x, y)

    # This is the midpoint rule, because the density can jump at the edge of a square.
    probability = density[:STRIPS] * (cells.width * cells.height / STRIPS)
    levels, preference_along_row = _estimate_levels(terms, probability)

    square = cells.square[None].repeat(STRIPS, axis=0)
    width = np.where(along_x, cells.width / STRIPS, cells.width)[None].repeat(STRIPS, axis=0)
    height = np.where(along_x, cells.height, cells.height / STRIPS)[None].repeat(STRIPS, axis=0)
    strips_along_x = (preference_along_row > 0) == along_x
    return MeshCells(square, x[:STRIPS], y[:STRIPS], width, height, strips_along_x), levels


def _estimate_levels(terms: list[LevelTerm], probability: Floats) -> tuple[CellLevels, Floats]:
    """Return the level in each strip from the samples of its terms, and how best to divide it.

    The second result is positive where the level changes more along the row of strips than across.
    """
    samples_db = np.zeros_like(terms[0].argument)
    hidden_peak_db, sum_of_ranges_db, preference_along_row = np.zeros((3, *probability.shape))
    for term in terms:
        term_db = np.asarray(term.level_db(term.argument))
        samples_db += term_db
        lowest_db, highest_db = _StripSamples(term_db).extremes()
        sum_of_ranges_db += highest_db - lowest_db

        argument = _StripSamples(term.argument)
        lowest, highest = argument.extremes()
        reach = _ARGUMENT_MARGIN * np.maximum(highest - argument.centre, argument.centre - lowest)
        upper_bound_db = term.max_level_db(argument.centre - reach, argument.centre + reach)
        explained_by_slope_db = (highest_db - lowest_db) / 2
        hidden_peak_db += np.maximum(upper_bound_db - highest_db - explained_by_slope_db, 0)

        preference_along_row += (upper_bound_db - lowest_db) * argument.direction()

    level = _StripSamples(samples_db)
    one_excess_db, other_excess_db = level.diagonal_excesses()
    nonlinear_db = np.abs(one_excess_db) + np.abs(other_excess_db)
    min_db, max_db = level.extremes()
    range_db = max_db - min_db + MIN_RANGE_DB
    risk_of_flat_stretch = (range_db / _WIDE_RANGE_DB) ** 4
    bend = np.minimum((nonlinear_db + hidden_peak_db) / range_db + risk_of_flat_stretch, 1)

    # A bent cell counts at its centre alone. Spread out, it would carry part of a flat stretch
    # past that stretch's level, where the probability jumps.
    is_linear = bend < _MAX_LINEAR_BEND
    corner_excess_db = (one_excess_db + other_excess_db) / 2
    mean_db = level.centre + is_linear * corner_excess_db / 3  # This is exact for a paraboloid.
    # On a plane, the level is the sum of two uniform variables. The wider one gives the spread. The
    # other is taken at the two points of Gauss's rule. Neither may carry it past the maximum.
    along_db, across_db = level.changes()
    headroom_db = (max_db - mean_db) * is_linear
    spread_db = np.minimum(np.maximum(along_db, across_db), 2 * headroom_db)
    gauss_point_db = np.minimum(along_db, across_db) / np.sqrt(12)
    offset_db = np.minimum(gauss_point_db, headroom_db - spread_db / 2)
    levels = CellLevels(
        probability, mean_db, offset_db, spread_db, min_db, max_db + hidden_peak_db, bend
    )
    # Where the terms cancel, as on a smooth peak, their own changes say little about the level's.
    terms_cancel = 2 * (range_db + hidden_peak_db) < sum_of_ranges_db
    return levels, np.where(terms_cancel, level.direction(), preference_along_row)
