"""How much of the unit square a level exceeds, with the same relative accuracy far into the tail.

The square is cut into cells, and each cell's weight is spread over the levels that it spans. A cell
is cut again while it holds more than a small share of all the weight above it. So the mesh closes
in on every peak, whatever its shape, and each decade of the tail costs the same.
"""

from collections.abc import Callable
from typing import NamedTuple, TypeAlias

import numpy as np

from orbstat_xl.geometry.arrays import Floats, Ints, Values


class Term(NamedTuple):
    """A part of the level, as a function of some smooth quantity such as an angle."""

    quantity: Floats
    at: Callable[[Floats], Floats]
    highest: Callable[[Floats, Floats], Floats]
    """The greatest between two values. This finds a beam or a ring narrower than the mesh."""


Field: TypeAlias = Callable[[Floats, Floats], tuple[list[Term], Floats]]
"""From x and y: the terms of the level, and the weight per unit area, which varies with x alone."""

_FIRST_CUTS = 40
_PIECES = 4
_SHARE = 1 / 700
_KINK_FACTOR = 30  # how much smaller a cell must be where the level bends or jumps inside it
_BLOCK = 4000  # cells surveyed at once, so that the arrays stay in the processor's cache
_MOST_CELLS = 800_000
_POOLS = 2000
_NARROWEST = 1e-9
_BENT = 0.2
_WIDE_DB = 4  # so wide a cell may hold a flat stretch in its middle, and still look straight
_FIVE = np.array([[0, -1, 1, -1, 1], [0, -1, -1, 1, 1]])[..., None] / 2  # centre, then corners


class Distribution(NamedTuple):
    """Rising levels, and the weight above each. It is linear between them."""

    levels: Floats
    above: Floats

    def exceeding(self, level: Values) -> Floats:
        """The weight above a level."""
        return np.asarray(np.interp(level, self.levels, self.above))

    def level(self, weight: Values) -> Floats:
        """The inverse of `exceeding`."""
        return np.asarray(np.interp(-weight, -self.above, self.levels))


def distribution(field: Field, least_weight: float, fineness: float = 1) -> Distribution:
    """Accurate down to `least_weight`. A long, narrow ridge needs a greater `fineness`."""
    centres = (np.arange(_FIRST_CUTS) + 0.5) / _FIRST_CUTS
    x, y = (each.ravel() for each in np.meshgrid(centres, centres))
    cells = np.stack(np.broadcast_arrays(x, y, 1 / _FIRST_CUTS, 1 / _FIRST_CUTS))
    kept: list[Floats] = []  # the level, the weight and the span of each finished cell
    outline = np.empty((2, 0))  # their levels and weights, pooled
    while cells.size:
        blocks = np.array_split(cells, 1 + cells.shape[1] // _BLOCK, axis=1)
        survey = np.concatenate([_survey(field, block) for block in blocks], axis=1)
        summary, (bottom, top, bend, steeper_in_x) = survey[:3], survey[3:]
        level, weight = np.concatenate([outline, [bottom, summary[1]]], axis=1)
        order = np.argsort(-level)
        above = np.maximum(np.interp(-top, -level[order], np.cumsum(weight[order])), least_weight)
        coarse = summary[1] * np.maximum(_KINK_FACTOR * fineness * bend, 1) > _SHARE * above
        coarse &= (top > bottom + _NARROWEST) & (sum(each.shape[1] for each in kept) < _MOST_CELLS)
        kept.append(summary[:, ~coarse])
        outline = _pooled(
            level, weight, order[np.append(np.ones(outline.shape[1], bool), ~coarse)[order]]
        )
        cells = _cut(cells[:, coarse], steeper_in_x[coarse])
    return _accumulated(*np.concatenate(kept, axis=1))


def _pooled(level: Floats, weight: Floats, order: Ints) -> Floats:
    """Neighbours in this order as fewer entries: enough to steer by, and quicker to sort."""
    starts = np.arange(0, len(order), 1 + len(order) // _POOLS)
    return np.array([level[order[starts]], np.add.reduceat(weight[order], starts)])


def _survey(field: Field, cells: Floats) -> Floats:
    """From five points of each cell: its level, weight, span, bottom, top, bend and best cut."""
    x, y, width, height = cells
    terms, weights = field(x + width * _FIVE[0], y + height * _FIVE[1])
    weight = (4 * weights[0] + weights[1] + weights[2]) / 6 * width * height
    levels, (varying, hidden, towards_x) = np.zeros(weights.shape), np.zeros((3, len(x)))
    for quantity, at, highest in terms:
        own, (in_x, in_y, _) = at(quantity), _changes(quantity)
        reach = 1.5 * np.abs(quantity[1:] - quantity[0]).max(axis=0)
        ceiling = highest(quantity[0] - reach, quantity[0] + reach)
        least, most = own.min(axis=0), own.max(axis=0)
        levels += own
        varying += most > least
        hidden += np.maximum(ceiling - most - (most - least) / 2, 0)  # more than its slope explains
        towards_x += (ceiling - least) * (in_x - in_y) / (in_x + in_y + 1e-300)

    (in_x, in_y, twist), bottom, top = _changes(levels), levels.min(axis=0), levels.max(axis=0)
    rise = top - bottom + _NARROWEST
    bend = np.minimum((twist + hidden) / rise + (varying == 1) * (rise / _WIDE_DB) ** 2, 1)
    # A bent cell counts at its centre alone. Spread out, it would carry part of a flat stretch
    # past that stretch's level, where the probability jumps.
    smooth = bend < _BENT
    level = levels[0] + smooth * (levels[1:].mean(axis=0) - levels[0]) / 3
    span = smooth * np.hypot(in_x, in_y)
    return np.stack([level, weight, span, bottom, top + hidden, bend, towards_x > 0])


def _changes(five: Floats) -> Floats:
    """How much a value changes across each cell in x and in y, and how far it is from linear."""
    a, b, c, d = five[1:] - five[0]
    one, other = np.abs([[b - a, c - a, a + d], [d - c, d - b, b + c]])
    return np.asarray((one + other) / 2)


def _cut(cells: Floats, in_x: Floats) -> Floats:
    chosen = np.stack([in_x, 1 - in_x])
    size = cells[2:] / (1 + (_PIECES - 1) * chosen)
    offsets = np.arange(_PIECES) - (_PIECES - 1) / 2
    return np.concatenate(
        [[*(cells[:2] + each * size * chosen), *size] for each in offsets], axis=1
    )


def _accumulated(level: Floats, weight: Floats, span: Floats) -> Distribution:
    """Summed from the top, so that rounding in the bulk cannot swamp the tail."""
    high, low = level + span / 2, level - np.maximum(span / 2, _NARROWEST)
    slope = weight / (high - low)
    levels = np.concatenate([high, low])
    order = np.argsort(-levels)
    levels, density = levels[order], np.cumsum(np.concatenate([slope, -slope])[order])
    above = np.append(0, np.cumsum(np.maximum(density[:-1], 0) * -np.diff(levels)))
    return Distribution(levels[::-1].copy(), above[::-1].copy())
