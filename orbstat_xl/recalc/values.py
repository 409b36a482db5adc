"""What the cells hold so far."""

import functools
from collections.abc import Callable, Collection, Iterable, Mapping
from typing import Any

from orbstat_xl.errors import CommandError
from orbstat_xl.sheet.reading.grid import MAX_RANGE_CELLS
from orbstat_xl.xlsx.references import LAST_COLUMN, LAST_ROW, Area, Key, Reference
from orbstat_xl.xlsx.sheet_xml import Value
from orbstat_xl.xlsx.workbook import Workbook


class Values(dict[Key, Value]):
    """The constants of a workbook, some of them replaced, and then its results."""

    def __init__(self, book: Workbook, given: Mapping[Key, Value]) -> None:
        self.book = book
        for sheet in book.sheets.values():
            self.update(((sheet.name, place), value) for place, value in sheet.constants.items())
        self.update(given)

    def within(self, areas: Collection[Reference]) -> Iterable[Key]:
        """The cells in these areas that hold something, and perhaps others if that is quicker."""
        if sum(cells.area.size for cells in areas) < len(self):
            return {key for cells in areas for key in cells.cells() if key in self}
        columns = {(sheet, area.left, area.right) for sheet, area in areas}
        read = {(sheet, x) for sheet, left, right in columns for x in range(left, right + 1)}
        return [key for key in self if (key[0], key[1][1]) in read]

    def rows(self, cells: Reference, read: Callable[[Key], Any] | None = None) -> list[list[Any]]:
        """The values in an area. A whole row or column ends where the workbook's cells do."""
        top, left, bottom, right = cells.area
        bottom = max(top, self._extent[0]) if bottom == LAST_ROW else bottom
        right = max(left, self._extent[1]) if right == LAST_COLUMN else right
        if Area(top, left, bottom, right).size > MAX_RANGE_CELLS:
            raise CommandError(f"{cells} has over {MAX_RANGE_CELLS} cells: select just the table.")
        read, columns = read or self.get, range(left, right + 1)
        return [[read((cells.sheet, (row, x))) for x in columns] for row in range(top, bottom + 1)]

    @functools.cached_property
    def _extent(self) -> tuple[int, ...]:
        sheets = self.book.sheets.values()
        ends = (formula.area[2:] for sheet in sheets for formula in sheet.formulas.values())
        return tuple(map(max, zip((1, 1), *ends, *(place for _, place in self), strict=True)))
