"""A sheet with a title, on which cells, notes and tables are written from the top down."""

import textwrap
from collections.abc import Sequence
from typing import TYPE_CHECKING, Any, cast

from openpyxl.cell.cell import ILLEGAL_CHARACTERS_RE, Cell
from openpyxl.formatting.rule import Rule
from openpyxl.styles.differential import DifferentialStyle
from openpyxl.utils import get_column_letter, quote_sheetname
from openpyxl.worksheet.cell_range import CellRange
from openpyxl.worksheet.datavalidation import DataValidation
from openpyxl.worksheet.page import PageMargins
from openpyxl.worksheet.properties import PageSetupProperties

from orbstat_xl.errors import CommandError, show
from orbstat_xl.itu.quantities import Quantity
from orbstat_xl.templates.kit import style
from orbstat_xl.templates.kit.formulas import TRUE, quoted
from orbstat_xl.templates.kit.tables import Accepts, Field, Table
from orbstat_xl.templates.kit.verdict import CHECK_INPUT

if TYPE_CHECKING:
    from orbstat_xl.templates.kit.book import Book

# Excel's own limits.
_MAX_PROMPT_CHARACTERS = 255
_MAX_CELL_CHARACTERS = 32_767

_A4_PAPER = 9  # The code for this paper size in an .xlsx file.
MAX_PORTRAIT_WIDTH = 160
"""A wider sheet is printed in landscape, since its type would be too small in portrait."""
_NOTE_CHARACTERS_PER_WIDTH = 1.1
"""A column's width counts digits in 11-point type. A note is in 10-point type, so more fits."""
_TITLE_POINTS = 28
_FORMULA_STARTS = ("=", "+", "-", "@", "#")
"""A spreadsheet takes typed text that begins with one of these for a formula or an error."""


class Sheet:
    """A sheet with a title and an introductory note, which is printed one A4 page wide.

    `widths` are the widths of its columns, in characters. `row` is the next free row, and `cells`
    is openpyxl's worksheet. A `look` is the name of one of the cell styles in `style.py`.
    """

    def __init__(
        self, book: "Book", name: str, title: str, note: str, widths: Sequence[float]
    ) -> None:
        self.book = book
        self.widths = widths
        self.cells = book.workbook.create_sheet(name)
        book.sheets[name] = self
        self.prefix = f"{quote_sheetname(name)}!"
        self.last_printed_row: int | None = None
        """Set this to leave the spare rows of a table out of the print area."""
        for column, width in enumerate(widths, 1):
            self.cells.column_dimensions[get_column_letter(column)].width = width
        self.cells.sheet_view.showGridLines = False
        self._set_up_printing()
        self.put(1, 1, title, "title")
        self.set_height(1, _TITLE_POINTS)
        self.row = 2
        self.note(note)

    def complete(self) -> None:
        """Write the cells that depend on other sheets. A plain sheet has none."""

    def finish(self) -> None:
        """Set the print area. The workbook calls this when all its sheets are complete."""
        last_row = self.last_printed_row or self.row - 1
        self.cells.print_area = f"A1:{get_column_letter(len(self.widths))}{last_row}"

    def address(self, row: int, column: int) -> str:
        """Return the absolute address of a cell, with the name of this sheet."""
        return f"{self.prefix}${get_column_letter(column)}${row}"

    def put(
        self, row: int, column: int, value: Any, look: str, format: str = "General", span: int = 1
    ) -> Cell:
        """Write a value or a formula in a cell that is `span` columns wide, and return the cell."""
        cell = cast(Cell, self.cells.cell(row, column, value))
        self.book.styler.apply(cell, look, format)
        if span > 1:
            self.cells.merge_cells(None, row, column, row, column + span - 1)
        return cell

    def set_height(self, row: int, points: float) -> None:
        """Give a row this height, unless it is already higher."""
        dimensions = self.cells.row_dimensions[row]
        dimensions.height = max(dimensions.height or 0, points)

    def write(self, name: str, area: CellRange, rows: Sequence[Sequence[Any]]) -> None:
        """Put a user's rows in the range `area`, which has this name, and clear the rest of it."""
        height, width = area.size["rows"], area.size["columns"]
        if len(rows) > height or any(len(row) > width for row in rows):
            raise CommandError(f"{name} has room for {height} rows of {width} columns: give fewer.")
        for row in range(height):
            values = rows[row] if row < len(rows) else ()
            for column in range(width):
                cell = cast(Cell, self.cells.cell(area.min_row + row, area.min_col + column))
                set_plain(cell, values[column] if column < len(values) else None)

    def note(self, text: str) -> None:
        """Write a paragraph across the sheet, and leave a blank row under it."""
        self.put(self.row, 1, text, "note", span=len(self.widths))
        lines = len(textwrap.wrap(text, int(_NOTE_CHARACTERS_PER_WIDTH * sum(self.widths))))
        self.set_height(self.row, style.LINE_POINTS * max(lines, 1))
        self.row += 2

    def stamp(self, text: str) -> None:
        """Write a line with this text, followed by the release that calculated the workbook."""
        words = quoted(f"{text}Calculated with orbstat_xl ")
        formula = f'={words}&IFERROR(ORB_VERSION(),"(not loaded)")'
        self.put(self.row, 1, formula, "stamp", span=len(self.widths))
        self.row += 1

    def heading(self, row: int, column: int, text: str, width: int, look: str = "heading") -> None:
        """Write the heading of a block, on a coloured band that is `width` columns wide."""
        self.put(row, column, text, look)
        for offset in range(1, width):
            self.put(row, column + offset, None, look)

    def validate(self, cells: str, accepts: Accepts, help: str = "") -> None:
        """Give input cells a list of words to choose from, or a warning for a number out of range.

        `help` is shown when one of the cells is selected. Text is always let through, because our
        functions also read "780 km", and the status says so if they cannot.
        """
        if isinstance(accepts, Quantity):
            first = cells.split(":")[0]
            in_range = f"AND({first}>={show(accepts.low)},{first}<={show(accepts.high)})"
            test = f"IF(ISNUMBER({first}),{in_range},{TRUE})"
            rule = DataValidation("custom", test, error=f"Expected: {accepts.span}.")
            rule.errorStyle = "warning"
            rule.showErrorMessage = True
        elif accepts:
            rule = DataValidation("list", f'"{",".join(accepts)}"')
        else:
            rule = DataValidation()
        rule.prompt = textwrap.shorten(help, _MAX_PROMPT_CHARACTERS, placeholder="…") or None
        rule.showInputMessage = bool(help)
        rule.allowBlank = True
        rule.add(cells)
        self.cells.add_data_validation(rule)

    def highlight(self, cells: str, test: str, look: DifferentialStyle) -> None:
        """Add a conditional format, which applies while the formula text `test` is true.

        If several apply to one cell, the one that was added first is shown.
        """
        rule = Rule("expression", formula=[test], dxf=look, stopIfTrue=True)
        self.cells.conditional_formatting.add(cells, rule)

    def colour_verdict(self, cells: str, good: str) -> None:
        """Colour verdict cells: green for the word `good`, amber for CHECK INPUT, or else red."""
        first = cells.split(":")[0]
        self.highlight(cells, f'{first}="{CHECK_INPUT}"', style.DOUBTFUL)
        self.highlight(cells, f'{first}="{good}"', style.GOOD)
        self.highlight(cells, f'{first}<>""', style.BAD)

    def table(
        self,
        heading: str,
        fields: Sequence[Field],
        rows: int = 0,
        at: tuple[int, int] | None = None,
    ) -> Table:
        """Write a heading, a row of headers and a body, and return the place of the body.

        The body is as long as its longest list of values, and has at least `rows` rows. The
        heading goes at the row and column `at`, or else at the start of the next free row.
        """
        heading_row, left = at or (self.row, 1)
        header_row = heading_row + 1
        lengths = [len(field.content) for field in fields if not isinstance(field.content, str)]
        columns = {field.key: left + offset for offset, field in enumerate(fields)}
        table = Table(self, columns, header_row + 1, header_row + max([rows, *lengths]))
        self.heading(heading_row, left, heading, len(fields))
        for field in fields:
            column = columns[field.key]
            self.put(header_row, column, field.header or None, "header")
            lines = len(textwrap.wrap(field.header, int(self.widths[column - 1])))
            self.set_height(header_row, style.LINE_POINTS * lines)
            self._write_column(table, field)
        self.row = max(self.row, table.last_row + 2)
        return table

    def input_table(self, name: str, heading: str, fields: Sequence[Field], room: int) -> Table:
        """Write a table of input cells with `room` rows, and give its body a defined name."""
        table = self.table(heading, fields, room)
        self.book.define(name, table.cells(fields[0].key, fields[-1].key))
        return table

    def _set_up_printing(self) -> None:
        """Print on A4, one page wide and as many pages long as needed, with a footer."""
        self.cells.sheet_properties.pageSetUpPr = PageSetupProperties(fitToPage=True)
        setup = self.cells.page_setup
        setup.paperSize = _A4_PAPER
        setup.fitToWidth = 1
        setup.fitToHeight = 0  # Zero sets no limit.
        setup.orientation = "landscape" if sum(self.widths) > MAX_PORTRAIT_WIDTH else "portrait"
        self.cells.page_margins = PageMargins(
            left=0.5, right=0.5, top=0.5, bottom=0.6, header=0.3, footer=0.3
        )
        self.cells.oddFooter.right.text = "&A, page &P of &N"
        self.cells.oddFooter.right.size = 8

    def _write_column(self, table: Table, field: Field) -> None:
        """Write the body of one column of a table, filling in the placeholders of its formulas."""
        letters = {key: get_column_letter(column) for key, column in table.columns.items()}
        own_letter = letters[field.key]
        look, number_format = _look_and_number_format(field)
        rows = range(table.first_row, table.last_row + 1)
        values = [field.content] * len(rows) if isinstance(field.content, str) else field.content
        for index, row in enumerate(rows):
            value = values[index] if index < len(values) else None
            if isinstance(value, str) and value.startswith("="):
                placeholders = {"n": str(index + 1), "above": f"{own_letter}{row - 1}"}
                placeholders |= {key: f"{letter}{row}" for key, letter in letters.items()}
                value = value.format_map(placeholders)
            self.put(row, table.columns[field.key], value, look, number_format)
        if field.accepts:
            cells = f"{own_letter}{table.first_row}:{own_letter}{table.last_row}"
            self.validate(cells, field.accepts)


def _look_and_number_format(field: Field) -> tuple[str, str]:
    """Return the cell style and the number format for the body of a table's column."""
    is_input = field.accepts is not None
    if field.format in ("text", "status"):
        return "free text" if is_input else field.format, "General"
    return "input" if is_input else "value", field.format


def set_plain(cell: Cell, value: Any) -> None:
    """Put a user's value in a cell. Text is stored as text, and never becomes a formula."""
    if not isinstance(value, str):
        cell.value = value
        return
    if len(value) > _MAX_CELL_CHARACTERS:
        raise CommandError(
            f"A cell holds {_MAX_CELL_CHARACTERS} characters: split “{value[:30]}…”."
        )
    cell.value = ILLEGAL_CHARACTERS_RE.sub(" ", value)
    cell.data_type = "s"
    if value.startswith(_FORMULA_STARTS):
        cell.quotePrefix = True  # With this, it also stays text when the user edits the cell.
