"""A workbook, its sheets and their tables."""

import datetime
import functools
import io
import re
import textwrap
import zipfile
from collections.abc import Mapping, Sequence
from typing import Any, NamedTuple, cast

from openpyxl import Workbook
from openpyxl.cell.cell import ILLEGAL_CHARACTERS_RE, Cell
from openpyxl.formatting.rule import Rule
from openpyxl.styles.differential import DifferentialStyle
from openpyxl.utils import get_column_letter, quote_sheetname
from openpyxl.workbook.defined_name import DefinedName
from openpyxl.worksheet.cell_range import CellRange
from openpyxl.worksheet.datavalidation import DataValidation
from openpyxl.worksheet.page import PageMargins
from openpyxl.worksheet.properties import PageSetupProperties
from openpyxl.writer.excel import ExcelWriter

from orbstat_xl.errors import CommandError, show
from orbstat_xl.itu.quantities import Quantity
from orbstat_xl.recalc.report import CHART_DATA
from orbstat_xl.sheet.registry import FUNCTIONS
from orbstat_xl.templates.kit import style
from orbstat_xl.templates.kit.formulas import quoted

Accepts = Quantity | Sequence[str]
"""What an input cell takes: a range of numbers, or a list of words."""

CHECK_INPUT = "CHECK INPUT"
"""The verdict that replaces a passing one while some of the input is not used."""

_NO_DATE = datetime.datetime(2000, 1, 1)  # a real date would make every build differ
_FONT_ORDER = (b"b", b"i", b"strike", b"sz", b"color", b"name", b"family", b"scheme")
_LONGEST_PROMPT = 255
_LONGEST_TEXT = 32_767


class Field(NamedTuple):
    """A column of a table."""

    key: str
    header: str
    content: str | Sequence[Any]
    """The values, or one formula for all rows. In a formula, `{key}` is that column's cell in
    the same row, `{above}` is the cell above, and `{n}` counts the rows from 1."""
    format: str = "General"
    """A number format, "text" for words aligned left, or "status" for a sentence."""
    accepts: Accepts | None = None
    """Given for a column of input cells. With no words, it takes any text."""


class Table(NamedTuple):
    """Where a table's body was put."""

    sheet: "Sheet"
    columns: dict[str, int]
    first_row: int
    last_row: int

    def cells(self, first_key: str, last_key: str | None = None) -> str:
        """An absolute reference to one column, or to a run of columns."""
        left, right = (
            get_column_letter(self.columns[key]) for key in (first_key, last_key or first_key)
        )
        return f"{self.sheet.prefix}${left}${self.first_row}:${right}${self.last_row}"

    def cell(self, key: str, index: int) -> str:
        """An absolute reference to one cell, with rows counted from 0."""
        return self.sheet.address(self.first_row + index, self.columns[key])


class Book:
    """A template under construction."""

    def __init__(self, title: str) -> None:
        self.workbook = Workbook()
        self.workbook.remove(self.workbook.worksheets[0])
        properties = self.workbook.properties
        properties.title, properties.creator = title, "orbstat_xl"
        properties.created = properties.modified = _NO_DATE
        self.sheets: dict[str, Sheet] = {}

    def define(self, name: str, reference: str) -> str:
        """Give a cell or a range a name."""
        if name in self.workbook.defined_names or name.upper() in FUNCTIONS:
            raise ValueError(f"{name} is already the name of a cell or of a function")
        self.workbook.defined_names[name] = DefinedName(name, attr_text=reference)
        return name

    @functools.cached_property
    def data(self) -> "DataSheet":
        """The sheet behind the charts and the status cells."""
        return DataSheet(self)

    def fill(self, given: Mapping[str, Any]) -> "Book":
        """Replace named inputs with a user's data: a value for a cell, and rows for a range.

        A paste area grows to hold its rows. Text stays text, even if it begins with "=".
        """
        for name, value in given.items():
            [(title, cells)] = self.workbook.defined_names[name].destinations
            rows = value if isinstance(value, list | tuple) else [[value]]
            self.sheets[title].write(name, CellRange(cells.replace("$", "")), rows)
        return self

    def finish(self) -> None:
        """Add what can be written only when the sheets are complete: stamps and print areas."""
        for sheet in self.sheets.values():
            sheet.complete()
        for sheet in self.sheets.values():
            sheet.finish()

    def to_bytes(self) -> bytes:
        """The finished .xlsx file, as yet without cached values. Ask for it once."""
        self.finish()
        draft, final = io.BytesIO(), io.BytesIO()
        ExcelWriter(self.workbook, zipfile.ZipFile(draft, "w")).save()
        with zipfile.ZipFile(draft) as parts, zipfile.ZipFile(final, "w") as copy:
            for name in parts.namelist():
                content = parts.read(name)
                if name == "xl/styles.xml":
                    content = re.sub(rb"(?<=<font>).*?(?=</font>)", _in_schema_order, content)
                copy.writestr(name, content, zipfile.ZIP_DEFLATED)
        return final.getvalue()


class Sheet:
    """A titled sheet that prints on one page's width. `row` is the next free row."""

    def __init__(
        self, book: Book, name: str, title: str, note: str, widths: Sequence[float]
    ) -> None:
        self.book, self.widths = book, widths
        self.cells = book.workbook.create_sheet(name)
        book.sheets[name] = self
        self.prefix = f"{quote_sheetname(name)}!"
        self.last_printed_row: int | None = None
        """Set it to leave a table's spare rows out of the print."""
        for column, width in enumerate(widths, 1):
            self.cells.column_dimensions[get_column_letter(column)].width = width
        self.cells.sheet_view.showGridLines = False
        self.cells.sheet_properties.pageSetUpPr = PageSetupProperties(fitToPage=True)
        setup = self.cells.page_setup
        setup.paperSize, setup.fitToWidth, setup.fitToHeight = 9, 1, 0  # A4, any number of pages
        setup.orientation = "landscape" if sum(widths) > 160 else "portrait"
        self.cells.page_margins = PageMargins(0.5, 0.5, 0.5, 0.6, 0.3, 0.3)
        self.cells.oddFooter.right.text = "&A, page &P of &N"
        self.cells.oddFooter.right.size = 8
        self.put(1, 1, title, "title")
        self.set_height(1, 28)
        self.row = 2
        self.note(note)

    def complete(self) -> None:
        """Write whatever had to wait for the other sheets."""

    def finish(self) -> None:
        """Set what is printed, now that the sheet is complete."""
        last_row = self.last_printed_row or self.row - 1
        self.cells.print_area = f"A1:{get_column_letter(len(self.widths))}{last_row}"

    def address(self, row: int, column: int) -> str:
        """An absolute reference to a cell."""
        return f"{self.prefix}${get_column_letter(column)}${row}"

    def put(
        self, row: int, column: int, value: Any, look: str, format: str = "General", span: int = 1
    ) -> Cell:
        """Write one cell, which may be merged over several columns."""
        cell = cast(Cell, self.cells.cell(row, column, value))
        style.apply(cell, look)
        cell.number_format = format
        if span > 1:
            self.cells.merge_cells(None, row, column, row, column + span - 1)
        return cell

    def set_height(self, row: int, points: float) -> None:
        """Make a row at least so high."""
        dimensions = self.cells.row_dimensions[row]
        dimensions.height = max(dimensions.height or 0, points)

    def write(self, name: str, area: CellRange, rows: Sequence[Sequence[Any]]) -> None:
        """Put a user's rows in a named range, and clear the rest of it."""
        height, width = area.size["rows"], area.size["columns"]
        if len(rows) > height or any(len(row) > width for row in rows):
            raise CommandError(f"{name} has room for {height} rows of {width} columns: give fewer.")
        for row in range(height):
            for column in range(width):
                values = rows[row] if row < len(rows) else ()
                cell = cast(Cell, self.cells.cell(area.min_row + row, area.min_col + column))
                set_plain(cell, values[column] if column < len(values) else None)

    def note(self, text: str) -> None:
        """A paragraph across the sheet, and a blank row under it."""
        self.put(self.row, 1, text, "note", span=len(self.widths))
        lines = len(textwrap.wrap(text, int(1.1 * sum(self.widths))))
        self.set_height(self.row, style.LINE_POINTS * max(lines, 1))
        self.row += 2

    def stamp(self, text: str) -> None:
        """A last line, which ends with the release that did the calculation."""
        words = quoted(f"{text}Calculated with orbstat_xl ")
        formula = f'={words}&IFERROR(ORB_VERSION(),"(not loaded)")'
        self.put(self.row, 1, formula, "stamp", span=len(self.widths))
        self.row += 1

    def heading(self, row: int, column: int, text: str, width: int, look: str = "heading") -> None:
        """A band that titles a block."""
        for offset in range(width):
            self.put(row, column + offset, None if offset else text, look)

    def validate(self, cells: str, accepts: Accepts, help: str = "") -> None:
        """Offer the words, or query a number that is out of range.

        Text always passes: the functions also read "780 km", and the status says if they cannot.
        """
        if isinstance(accepts, Quantity):
            x, low, high = cells.split(":")[0], show(accepts.low), show(accepts.high)
            test = f"IF(ISNUMBER({x}),AND({x}>={low},{x}<={high}),1=1)"
            rule = DataValidation("custom", test, error=f"Expected: {accepts.span}.")
            rule.errorStyle, rule.showErrorMessage = "warning", True
        elif accepts:
            rule = DataValidation("list", f'"{",".join(accepts)}"')
        else:
            rule = DataValidation()
        rule.prompt = textwrap.shorten(help, _LONGEST_PROMPT, placeholder="…") or None
        rule.showInputMessage, rule.allowBlank = bool(help), True
        rule.add(cells)
        self.cells.add_data_validation(rule)

    def highlight(self, cells: str, test: str, look: DifferentialStyle) -> None:
        """A conditional format. The first that applies to a cell is the one shown."""
        rule = Rule("expression", formula=[test], dxf=look, stopIfTrue=True)
        self.cells.conditional_formatting.add(cells, rule)

    def colour_verdict(self, cells: str, good: str) -> None:
        """Colour verdict cells: green for the good word, amber for CHECK INPUT, or else red."""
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
        """A table at the next free row, or at a row and column, as long as its longest column."""
        top, left = at or (self.row, 1)
        rows = max([rows, *(len(f.content) for f in fields if not isinstance(f.content, str))])
        columns = {field.key: left + offset for offset, field in enumerate(fields)}
        table = Table(self, columns, top + 2, top + 1 + rows)
        self.heading(top, left, heading, len(fields))
        for field in fields:
            column = columns[field.key]
            self.put(top + 1, column, field.header or None, "header")
            lines = len(textwrap.wrap(field.header, int(self.widths[column - 1])))
            self.set_height(top + 1, style.LINE_POINTS * lines)
            self._fill(table, field)
        self.row = max(self.row, table.last_row + 2)
        return table

    def input_table(self, name: str, heading: str, fields: Sequence[Field], room: int) -> Table:
        """A named range of input cells in fixed columns, with spare rows."""
        table = self.table(heading, fields, room)
        self.book.define(name, table.cells(fields[0].key, fields[-1].key))
        return table

    def _fill(self, table: Table, field: Field) -> None:
        letters = {key: get_column_letter(column) for key, column in table.columns.items()}
        is_words = field.format in ("text", "status")
        look = field.format if is_words else "value"
        if field.accepts is not None:
            look = "free text" if is_words else "input"
        format = "General" if is_words else field.format
        rows = range(table.first_row, table.last_row + 1)
        values = [field.content] * len(rows) if isinstance(field.content, str) else field.content
        for index, row in enumerate(rows):
            value = values[index] if index < len(values) else None
            if isinstance(value, str) and value.startswith("="):
                own = {key: f"{letter}{row}" for key, letter in letters.items()}
                value = value.format(
                    **{"n": index + 1, "above": f"{letters[field.key]}{row - 1}"} | own
                )
            self.put(row, table.columns[field.key], value, look, format)
        if field.accepts:
            self.validate(
                f"{letters[field.key]}{rows[0]}:{letters[field.key]}{rows[-1]}", field.accepts
            )


class DataSheet(Sheet):
    """Working cells and the charts' points. It comes last, and is hidden so as not to print."""

    def __init__(self, book: Book) -> None:
        note = "What the status cells and the charts are made from. #N/A marks a point left out."
        super().__init__(book, CHART_DATA, CHART_DATA, note, [44, 24, 3])
        self.cells.sheet_state = "hidden"
        self._top = self._next_cell = self.row

    def cell(self, label: str, formula: str, name: str = "") -> str:
        """A working cell. Gives its name or its address."""
        row, self._next_cell = self._next_cell, self._next_cell + 1
        self.put(row, 1, label, "label")
        self.put(row, 2, f"={formula}", "text")
        return self.book.define(name, self.address(row, 2)) if name else self.address(row, 2)

    def block(self, heading: str, fields: Sequence[Field], rows: int = 0) -> Table:
        """A table in the next free columns."""
        left = len(self.widths) + 1
        self.widths = [*self.widths, *[13] * (len(fields) + 1)]
        return self.table(heading, fields, rows, (self._top, left))

    def column(self, header: str, content: str | Sequence[Any], rows: int = 0) -> str:
        """One column of values, or of a formula in `{n}`. Gives its address."""
        table = self.block(header, [Field("x", header, content)], rows)
        return table.cell("x", 0) if table.first_row == table.last_row else table.cells("x")

    def finish(self) -> None:
        """It gets no print area, since Calc prints that even from a hidden sheet."""
        sheets = self.book.workbook.sheetnames
        self.book.workbook.move_sheet(CHART_DATA, len(sheets) - 1 - sheets.index(CHART_DATA))


def _in_schema_order(font: re.Match[bytes]) -> bytes:
    """A font's properties as Microsoft's schema orders them, which openpyxl does not."""
    properties = re.finditer(rb"<(\w+).*?/>", font[0])
    return b"".join(x[0] for x in sorted(properties, key=lambda x: _FONT_ORDER.index(x[1])))


def set_plain(cell: Cell, value: Any) -> None:
    """Put a user's value in a cell, where text stays text."""
    if not isinstance(value, str):
        cell.value = value
        return
    if len(value) > _LONGEST_TEXT:
        raise CommandError(f"A cell holds {_LONGEST_TEXT} characters: split “{value[:30]}…”.")
    cell.value = ILLEGAL_CHARACTERS_RE.sub(" ", value)
    cell.data_type = "s"
    if value.startswith(tuple("=+-@#")):
        cell.quotePrefix = True  # so that it stays text when it is edited
