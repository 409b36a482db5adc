"""The description of a table's columns, and of the place where the table was written."""

from collections.abc import Sequence
from typing import TYPE_CHECKING, Any, NamedTuple

from openpyxl.utils import get_column_letter

from orbstat_xl.itu.quantities import Quantity

if TYPE_CHECKING:
    from orbstat_xl.templates.kit.sheet import Sheet

Accepts = Quantity | Sequence[str]
"""What an input cell accepts: a range of numbers, or a list of words. An empty list accepts all."""


class Field(NamedTuple):
    """One column of a table that is to be written."""

    key: str
    """The name by which the code, and the formulas of other columns, refer to this column."""
    header: str
    content: str | Sequence[Any]
    """The values, or one formula for all rows. In a formula, `{key}` is that column's cell in
    the same row, `{above}` is the cell above, and `{n}` is the row's number, counted from 1."""
    format: str = "General"
    """A number format, or "text" for words aligned left, or "status" for a wrapped sentence."""
    accepts: Accepts | None = None
    """For a column of input cells, what they accept. It is None for any other column."""


class Table(NamedTuple):
    """The place of a table's body on its sheet. Sheet rows and columns are counted from 1."""

    sheet: "Sheet"
    columns: dict[str, int]
    """The number of each column, by the key of its `Field`."""
    first_row: int
    last_row: int

    def cells(self, first_key: str, last_key: str | None = None) -> str:
        """Return the absolute address of one column, or of the columns from one key to another."""
        left = get_column_letter(self.columns[first_key])
        right = get_column_letter(self.columns[last_key or first_key])
        return f"{self.sheet.prefix}${left}${self.first_row}:${right}${self.last_row}"

    def cell(self, key: str, index: int) -> str:
        """Return the absolute address of one cell. `index` counts the table's rows from 0."""
        return self.sheet.address(self.first_row + index, self.columns[key])
