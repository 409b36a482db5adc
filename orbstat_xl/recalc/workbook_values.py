"""The values of a workbook's cells during a calculation."""

import functools
from collections.abc import Callable, Collection, Iterable, Mapping
from typing import Any

from orbstat_xl.errors import CommandError
from orbstat_xl.sheet.reading.grid import MAX_RANGE_CELLS
from orbstat_xl.xlsx.cell_values import CellValue
from orbstat_xl.xlsx.references import (
    LAST_COLUMN,
    LAST_ROW,
    CellBlock,
    CellKey,
    Reference,
    RowColumn,
)
from orbstat_xl.xlsx.workbook import Workbook


class WorkbookValues(dict[CellKey, CellValue]):
    """The value of each cell that has one so far.

    It begins with the workbook's constants and the `overrides`. The results are added later.
    """

    def __init__(self, book: Workbook, overrides: Mapping[CellKey, CellValue]) -> None:
        self._book = book
        for sheet in book.sheets.values():
            self.update({(sheet.name, at): value for at, value in sheet.constants.items()})
        self.update(overrides)

    def cells_covering(self, ranges: Collection[Reference]) -> Iterable[CellKey]:
        """Return the cells in these ranges that have a value.

        If the ranges are large, it is quicker to include the other cells of their columns too.
        """
        if sum(cells.block.size for cells in ranges) < len(self):
            return {cell for cells in ranges for cell in cells.cells() if cell in self}
        spans = {(sheet, block.left, block.right) for sheet, block in ranges}
        columns = {
            (sheet, column) for sheet, left, right in spans for column in range(left, right + 1)
        }
        return [(sheet, position) for sheet, position in self if (sheet, position[1]) in columns]

    def rows(
        self, cells: Reference, convert: Callable[[CellKey], Any] | None = None
    ) -> list[list[Any]]:
        """Return the values of a range, row by row, with None for a blank cell.

        If `convert` is given, it supplies the value of each cell that is not blank. A whole row or
        column ends where the workbook's cells end. The work grows with the number of cells that
        are filled, because a paste area is large and mostly empty.
        """
        top, left, bottom, right = block = self._clipped(cells.block)
        if block.size > MAX_RANGE_CELLS:
            raise CommandError(f"{cells} has over {MAX_RANGE_CELLS} cells: select just the table.")
        height, width = block.shape
        rows: list[list[Any]] = [[None] * width for _ in range(height)]
        value_of = convert or self.get
        for cell in self.cells_covering([Reference(cells.sheet, block)]):
            _, (row, column) = cell
            if top <= row <= bottom and left <= column <= right:
                rows[row - top][column - left] = value_of(cell)
        return rows

    def _clipped(self, block: CellBlock) -> CellBlock:
        """Cut a block that runs to an edge of the sheet back to the last row or column in use."""
        if block.bottom == LAST_ROW:
            block = block._replace(bottom=max(block.top, self._last_used[0]))
        if block.right == LAST_COLUMN:
            block = block._replace(right=max(block.left, self._last_used[1]))
        return block

    @functools.cached_property
    def _last_used(self) -> RowColumn:
        """The last row and the last column that any sheet uses, for a constant or for a result."""
        positions = [(1, 1), *(position for _, position in self)]
        for sheet in self._book.sheets.values():
            positions += [formula.block.bottom_right for formula in sheet.formulas.values()]
        return max(row for row, _ in positions), max(column for _, column in positions)
