"""A sheet on which a user pastes a table."""

from collections.abc import Sequence
from typing import Any

from openpyxl.utils import get_column_letter
from openpyxl.worksheet.cell_range import CellRange

from orbstat_xl.templates.kit import style
from orbstat_xl.templates.kit.book import Book
from orbstat_xl.templates.kit.formulas import TRUE, quoted
from orbstat_xl.templates.kit.sheet import MAX_PORTRAIT_WIDTH, Sheet, set_plain

# A paste that is too large fills the cells next to the range, so a narrow margin is enough to
# notice it, even if the table has some blank rows or columns.
_MARGIN_ROWS, _MARGIN_COLUMNS = 20, 5

_WIDTH_PER_CHARACTER = 1.2
"""A column's width counts digits. Names and headers are often in capitals, which are wider."""
_MAX_COLUMN_WIDTH = 32
"""This holds the name or the epoch of a satellite. A longer text would make the print too small."""


class PasteSheet(Sheet):
    """A sheet with one named range, in which a table is pasted with its headers and notes.

    The range is called `range_name`, and starts with the example `rows`. It has `room` rows, and
    `columns` columns, or else one for each of the `widths`. The sheet also defines the name
    `RANGE_fits`. Give that to a status as a check: it notices a paste that is too large.
    """

    def __init__(
        self,
        book: Book,
        name: str,
        title: str,
        note: str,
        range_name: str,
        rows: Sequence[Sequence[Any]],
        room: int = 2000,
        widths: Sequence[float] = (14,) * 8,
        columns: int = 0,
    ) -> None:
        columns = columns or len(widths)
        note += f" Paste into cell A4. There is room for {room} rows of {columns} columns."
        super().__init__(book, name, title, note, widths)
        self._area = CellRange(
            min_col=1, min_row=self.row, max_col=columns, max_row=self.row + room - 1
        )
        # `write` sets this check and the address of the range, since both depend on its size.
        self._fits_check = book.data.cell(f"{range_name} fits", '"OK"')
        book.define(f"{range_name}_fits", self._fits_check)
        book.define(range_name, "")
        self.write(range_name, self._area, rows)

    def write(self, name: str, area: CellRange, rows: Sequence[Sequence[Any]]) -> None:
        """Replace the pasted table by these rows, and enlarge the named range if they need it."""
        area = self._area
        area.max_row = max(area.max_row, area.min_row + len(rows) - 1)
        area.max_col = max([area.max_col, *map(len, rows)])
        address = self._range_from(area.min_row, area.max_row, area.max_col)
        self.book.workbook.defined_names[name].value = address
        self._write_fits_check(name)
        self.cells.delete_rows(area.min_row, self.cells.max_row)
        for row, values in enumerate(rows, area.min_row):
            for column, value in enumerate(values, 1):
                set_plain(self.put(row, column, None, "pasted"), value)
        self._widen_columns(rows)

    def finish(self) -> None:
        """Colour the range with a conditional format, so that only the rows in use are printed."""
        self.highlight(self._area.coord, TRUE, style.SPARE)

    def _widen_columns(self, rows: Sequence[Sequence[Any]]) -> None:
        """Widen each column whose text the next cell would cut off. Print a wide table sideways."""
        widths = dict(enumerate(self.widths, 1))
        for values in rows:
            for column, value in enumerate(values[:-1], 1):
                if isinstance(value, str):
                    needed = min(_WIDTH_PER_CHARACTER * len(value) + 1, _MAX_COLUMN_WIDTH)
                    widths[column] = max(widths.get(column, self.widths[-1]), needed)
        for column, width in widths.items():
            self.cells.column_dimensions[get_column_letter(column)].width = width
        if sum(widths.values()) > MAX_PORTRAIT_WIDTH:
            self.cells.page_setup.orientation = "landscape"

    def _write_fits_check(self, range_name: str) -> None:
        """Write the check that no cell in a margin around the named range is filled."""
        area = self._area
        with_margin = self._range_from(
            area.min_row - 1, area.max_row + _MARGIN_ROWS, area.max_col + _MARGIN_COLUMNS
        )
        is_too_large = f"COUNTA({with_margin})>COUNTA({range_name})"
        advice = quoted(
            f"The table on the sheet {self.cells.title} runs outside its yellow cells: insert rows "
            "or columns among them, and paste it again."
        )
        coordinate = self._fits_check.split("!")[1]
        self.book.data.cells[coordinate] = f'=IF({is_too_large},{advice},"OK")'

    def _range_from(self, first_row: int, last_row: int, last_column: int) -> str:
        """Return the absolute address of these rows, from column A to `last_column`."""
        return f"{self.address(first_row, 1)}:${get_column_letter(last_column)}${last_row}"
