"""The two columns of a form's page, and keeping track of the next free row in each."""

from typing import Literal

Side = Literal["left", "right"]

COLUMN_WIDTHS = (35, 14, 11, 1.5, 35, 14, 11)
"""In characters: label, value and unit on the left, a gap, and the same three on the right."""

FIRST_COLUMN: dict[Side, int] = {"left": 1, "right": 5}
COLUMNS_PER_SIDE = 3


class TwoColumns:
    """A part of a page in which blocks are stacked in a left and a right column.

    It only counts rows, and writes no cells. Both columns start at the row `top`.
    """

    def __init__(self, top: int) -> None:
        self._top = top
        self._next_row = dict.fromkeys(FIRST_COLUMN, top)

    @property
    def first_row_below(self) -> int:
        """The first row that is free in both columns."""
        return max(self._next_row.values())

    @property
    def shorter_side(self) -> Side:
        """The side with fewer rows in use, or the left if both have the same number."""
        return "right" if self._next_row["right"] < self._next_row["left"] else "left"

    def start_block(self, side: Side, rows: int) -> int:
        """Take rows for a new block, with a blank row after any earlier one. Return the first."""
        if self._next_row[side] > self._top:
            self._next_row[side] += 1
        return self.take_rows(side, rows)

    def take_rows(self, side: Side, rows: int) -> int:
        """Take the next free rows of one column, and return the first of them."""
        first_row = self._next_row[side]
        self._next_row[side] += rows
        return first_row
