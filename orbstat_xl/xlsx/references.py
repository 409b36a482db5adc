"""The positions of cells and of ranges, and their addresses in the A1 style."""

import functools
import string
from typing import NamedTuple, TypeAlias

RowColumn: TypeAlias = tuple[int, int]
"""The position of a cell on its sheet: its row and its column, both counted from 1."""
CellKey: TypeAlias = tuple[str, RowColumn]
"""A cell of a workbook: the name of its sheet, and its position."""
BlockShape: TypeAlias = tuple[int, int]
"""The size of a range: its number of rows and its number of columns."""

LAST_ROW = 1_048_576
LAST_COLUMN = 16_384

_ALPHABET = string.ascii_uppercase


@functools.cache
def column_letters(column: int) -> str:
    """Return the letters of a column: "A" for 1, "AA" for 27, and "" for 0."""
    if column == 0:
        return ""
    leading, last = divmod(column - 1, len(_ALPHABET))
    return column_letters(leading) + _ALPHABET[last]


@functools.cache
def _column_number(letters: str) -> int:
    """Return the number of a column: 1 for "A", 27 for "AA", and 0 for no letters."""
    number = 0
    for letter in letters.upper():
        number = len(_ALPHABET) * number + _ALPHABET.index(letter) + 1
    return number


def address(position: RowColumn) -> str:
    """Return the address of a position, such as "B5"."""
    row, column = position
    return f"{column_letters(column)}{row}"


def parse_address(text: str) -> RowColumn:
    """Return the position of an address such as "$B$5". A missing row or column gives 0."""
    before_row = text.rstrip(string.digits)
    return int(text[len(before_row) :] or 0), _column_number(before_row.replace("$", ""))


class CellBlock(NamedTuple):
    """A rectangle of cells. The rows and the columns at its edges belong to it."""

    top: int
    left: int
    bottom: int
    right: int

    @staticmethod
    @functools.lru_cache(maxsize=4096)
    def parse(text: str) -> "CellBlock":
        """Return the block that an address names: "A1", "A1:B2", "A:B" or "1:2"."""
        first, _, last = text.partition(":")
        first_row, first_column = parse_address(first)
        if not last:
            return CellBlock(first_row, first_column, first_row, first_column)
        last_row, last_column = parse_address(last)
        top, bottom = sorted((first_row, last_row))
        left, right = sorted((first_column, last_column))
        return CellBlock(top or 1, left or 1, bottom or LAST_ROW, right or LAST_COLUMN)

    @classmethod
    def at(cls, top_left: RowColumn, shape: BlockShape = (1, 1)) -> "CellBlock":
        """Return the block that starts at a cell and has so many rows and columns."""
        (top, left), (height, width) = top_left, shape
        return cls(top, left, top + height - 1, left + width - 1)

    @property
    def top_left(self) -> RowColumn:
        """The position of the block's first cell."""
        return self.top, self.left

    @property
    def bottom_right(self) -> RowColumn:
        """The position of the block's last cell."""
        return self.bottom, self.right

    @property
    def shape(self) -> BlockShape:
        """The block's number of rows and its number of columns."""
        return self.bottom - self.top + 1, self.right - self.left + 1

    @property
    def size(self) -> int:
        """The number of cells in the block."""
        return (self.bottom - self.top + 1) * (self.right - self.left + 1)

    def positions(self) -> list[RowColumn]:
        """Return the positions of the block's cells, row by row."""
        columns = range(self.left, self.right + 1)
        return [(row, column) for row in range(self.top, self.bottom + 1) for column in columns]

    def __str__(self) -> str:
        return _block_text(self)


@functools.lru_cache(maxsize=4096)
def _block_text(block: CellBlock) -> str:
    """Return the shortest address of a block: "A1", "A1:B2", "A:B" or "1:2"."""
    height, width = block.shape
    if height == LAST_ROW:
        return f"{column_letters(block.left)}:{column_letters(block.right)}"
    if width == LAST_COLUMN:
        return f"{block.top}:{block.bottom}"
    if height == width == 1:
        return address(block.top_left)
    return f"{address(block.top_left)}:{address(block.bottom_right)}"


class Reference(NamedTuple):
    """A block of cells on a named sheet."""

    sheet: str
    block: CellBlock

    @classmethod
    def to_cell(cls, cell: CellKey) -> "Reference":
        """Return the reference to one cell."""
        sheet, position = cell
        return cls(sheet, CellBlock.at(position))

    @property
    def first_cell(self) -> CellKey:
        """The cell at the top left of the range."""
        return self.sheet, self.block.top_left

    def cells(self) -> list[CellKey]:
        """Return the cells of the range, row by row."""
        return [(self.sheet, position) for position in self.block.positions()]

    def overlaps(self, other: "Reference") -> bool:
        """Return whether this range and another have a cell in common."""
        mine, theirs = self.block, other.block
        share_rows = mine.top <= theirs.bottom and theirs.top <= mine.bottom
        share_columns = mine.left <= theirs.right and theirs.left <= mine.right
        return self.sheet == other.sheet and share_rows and share_columns

    def __str__(self) -> str:
        return f"{quote_sheet(self.sheet)}!{_block_text(self.block)}"


def quote_sheet(name: str) -> str:
    """Return a sheet's name in single quotes, which is valid in a formula for any name."""
    return "'" + name.replace("'", "''") + "'"


def unquote_sheet(text: str) -> str:
    """Return the name of a sheet that a formula writes with or without single quotes."""
    return text[1:-1].replace("''", "'") if text.startswith("'") else text


def full_address(cell: CellKey) -> str:
    """Return a cell's address with its sheet, such as "'Steps'!B5"."""
    sheet, position = cell
    return f"{quote_sheet(sheet)}!{address(position)}"
