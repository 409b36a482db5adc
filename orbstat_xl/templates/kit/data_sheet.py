"""The hidden sheet Chart data, which holds a form's working cells and the points of its charts."""

from collections.abc import Sequence
from typing import TYPE_CHECKING, Any

from orbstat_xl.templates.kit.sheet import Sheet
from orbstat_xl.templates.kit.tables import Field, Table
from orbstat_xl.xlsx.conventions import CHART_DATA

if TYPE_CHECKING:
    from orbstat_xl.templates.kit.book import Book

_LABEL_COLUMN, _VALUE_COLUMN = 1, 2
_FIRST_WIDTHS = (44, 24, 3)
_TABLE_COLUMN_WIDTH = 13


class DataSheet(Sheet):
    """The last sheet of a form. It is hidden, so that it is not printed.

    Single working cells go down its first two columns. Tables go side by side to their right.
    """

    def __init__(self, book: "Book") -> None:
        note = (
            "Working cells for the statuses and the results, and the points of the charts. #N/A "
            "marks a point that is not drawn."
        )
        super().__init__(book, CHART_DATA, CHART_DATA, note, _FIRST_WIDTHS)
        self.cells.sheet_state = "hidden"
        self._tables_row = self.row
        self._next_cell_row = self.row
        # IF and IFERROR hide #NAME? in a form's other calls. The add-in looks for that error when a
        # workbook from another computer is opened, and then connects all the calls to itself.
        self.cell("Version of the add-in (#NAME? if it is not loaded)", "ORB_VERSION()")

    def cell(self, label: str, formula: str, name: str = "") -> str:
        """Write formula text in a new working cell, and return its `name` or else its address."""
        row = self._next_cell_row
        self._next_cell_row += 1
        self.put(row, _LABEL_COLUMN, label, "label")
        self.put(row, _VALUE_COLUMN, f"={formula}", "text")
        address = self.address(row, _VALUE_COLUMN)
        return self.book.define(name, address) if name else address

    def block(self, heading: str, fields: Sequence[Field], rows: int = 0) -> Table:
        """Write a table in the next free columns, with a blank column after it."""
        left = len(self.widths) + 1
        self.widths = [*self.widths, *[_TABLE_COLUMN_WIDTH] * (len(fields) + 1)]
        return self.table(heading, fields, rows, (self._tables_row, left))

    def column(self, header: str, content: str | Sequence[Any], rows: int = 0) -> str:
        """Write one column, and return its address.

        `content` is a list of values, or a formula for `rows` rows in which `{n}` counts from 1.
        """
        table = self.block(header, [Field("only", header, content)], rows)
        return table.cell("only", 0) if table.first_row == table.last_row else table.cells("only")

    def finish(self) -> None:
        """Move this sheet to the end. It gets no print area, which Calc prints even if hidden."""
        self.book.move_to_end(CHART_DATA)
