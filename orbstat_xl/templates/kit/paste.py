"""A sheet on which a user pastes a table."""

from collections.abc import Sequence
from typing import Any

from openpyxl.utils import get_column_letter
from openpyxl.worksheet.cell_range import CellRange

from orbstat_xl.templates.kit import style
from orbstat_xl.templates.kit.book import Book, Sheet, set_plain
from orbstat_xl.templates.kit.formulas import quoted


class PasteSheet(Sheet):
    """A sheet that is one named range, for a table as people paste it: headers, notes and all.

    The spare cells are coloured by a conditional format, so only the rows in use are printed.
    The name `RANGE_fits` is a check to give to a status: it notices a paste that runs over.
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
        note += f" Paste at A4: there is room for {room} rows of {columns} columns."
        super().__init__(book, name, title, note, widths)
        self._area = CellRange(None, 1, self.row, columns, self.row + room - 1)
        self._fits = book.data.cell(f"{range_name} fits", '"OK"')
        book.define(f"{range_name}_fits", self._fits)
        self.write(book.define(range_name, ""), self._area, rows)

    def write(self, name: str, area: CellRange, rows: Sequence[Sequence[Any]]) -> None:
        area = self._area
        area.max_row = max(area.max_row, area.min_row + len(rows) - 1)
        area.max_col = max([area.max_col, *map(len, rows)])
        corner = f"${get_column_letter(area.max_col)}${area.max_row}"
        self.book.workbook.defined_names[name].value = f"{self.address(area.min_row, 1)}:{corner}"
        around = f"${get_column_letter(area.max_col + 5)}${area.max_row + 20}"
        test = f"COUNTA({self.address(area.min_row - 1, 1)}:{around})>COUNTA({name})"
        advice = quoted(
            f"The table on the sheet {self.cells.title} runs outside its yellow cells: insert rows "
            "or columns among them, and paste it again."
        )
        self.book.data.cells[self._fits.split("!")[1]] = f'=IF({test},{advice},"OK")'
        self.cells.delete_rows(area.min_row, self.cells.max_row)
        for row, values in enumerate(rows, area.min_row):
            for column, value in enumerate(values, 1):
                set_plain(self.put(row, column, None, "pasted"), value)

    def finish(self) -> None:
        self.highlight(self._area.coord, "1=1", style.SPARE)
