"""A small temporary workbook for the engine: some formulas, and the values that they read."""

from collections import defaultdict
from collections.abc import Iterator, Mapping
from pathlib import Path
from typing import NamedTuple, TypeAlias, TypeVar
from xml.sax.saxutils import quoteattr

from orbstat_xl.recalc.engine import FormulaEngine
from orbstat_xl.xlsx.cell_values import CellValue, ValueRows, value_xml
from orbstat_xl.xlsx.package import Package
from orbstat_xl.xlsx.references import (
    BlockShape,
    CellBlock,
    CellKey,
    Reference,
    RowColumn,
    address,
)
from orbstat_xl.xlsx.workbook import Workbook, read_values
from orbstat_xl.xlsx.xml_text import escape_text

EngineResults: TypeAlias = Mapping[CellKey, CellValue]
"""The values of a scratch workbook's cells after the engine has calculated it."""

MAX_FORMULAS = 2000
"""The number of formulas to put in one scratch workbook.

Each workbook has a fixed cost, but the engine's time grows faster than the number of formulas."""

_SCHEMAS = "http://schemas.openxmlformats.org"
_MAIN_NAMESPACE = f'xmlns="{_SCHEMAS}/spreadsheetml/2006/main"'
_RELATIONSHIPS = f"{_SCHEMAS}/officeDocument/2006/relationships"
_CONTENT_TYPE = "application/vnd.openxmlformats-officedocument.spreadsheetml"

_Item = TypeVar("_Item")


def in_chunks(items: list[_Item]) -> Iterator[list[_Item]]:
    """Yield formulas or calls in lists that are short enough for one scratch workbook."""
    for start in range(0, len(items), MAX_FORMULAS):
        yield items[start : start + MAX_FORMULAS]


class ShapeQuery(NamedTuple):
    """The two cells in which the engine gives the size of a formula's result."""

    rows_cell: CellKey
    columns_cell: CellKey

    def read(self, results: EngineResults) -> BlockShape:
        """Return the numbers of rows and of columns. An error counts as one value."""
        height, width = results.get(self.rows_cell), results.get(self.columns_cell)
        return (
            int(height) if isinstance(height, float) else 1,
            int(width) if isinstance(width, float) else 1,
        )


class ScratchWorkbook:
    """A workbook with the sheets of the real one, at first empty, and an extra sheet after them.

    Values and formulas that belong to no real cell are stacked down the extra sheet.
    """

    def __init__(self, book: Workbook) -> None:
        self.includes_names = False
        """Whether the engine gets the defined names, for INDIRECT or for a recursive LAMBDA."""
        self._book = book
        self._cell_xml: dict[str, dict[RowColumn, str]] = defaultdict(dict)
        self._sheets_with_formulas: set[str] = set()
        self._extra_sheet = "Scratch"
        while self._extra_sheet.lower() in book.sheets:
            self._extra_sheet += "_"
        self._next_free_row = 1
        self._added_formulas: dict[str, Reference] = {}
        self._added_rows: dict[int, tuple[ValueRows, Reference]] = {}
        """By the id of each list of rows. The list is kept, so that no other one gets its id."""

    @property
    def has_formulas(self) -> bool:
        """Whether there is anything for the engine to calculate."""
        return bool(self._sheets_with_formulas)

    def set_value(self, cell: CellKey, value: CellValue) -> None:
        """Give a cell a value, unless it already has a formula."""
        sheet, position = cell
        if value is not None and position not in self._cell_xml[sheet]:
            # An empty text is written as a formula's result, or else it would become a blank.
            type_attribute, value_element = value_xml(value, is_constant=value != "")
            self._set_cell(cell, type_attribute, value_element)

    def set_subtotal(self, cell: CellKey, value: CellValue) -> None:
        """Give a cell a value as the result of a SUBTOTAL, so that other subtotals leave it out."""
        if isinstance(value, float):
            self.set_formula(Reference.to_cell(cell), f"SUBTOTAL(9,{self.add_values([[value]])})")
        else:
            self.set_value(cell, value)

    def set_formula(self, cells: Reference, formula: str, as_array: bool = True) -> None:
        """Give a block of cells a formula."""
        block = f"{address(cells.block.top_left)}:{address(cells.block.bottom_right)}"
        attributes = f' t="array" ref="{block}"' if as_array else ""
        self._set_cell(cells.first_cell, "", f"<f{attributes}>{escape_text(formula)}</f>")
        self._sheets_with_formulas.add(cells.sheet)

    def add_values(self, rows: ValueRows) -> Reference:
        """Put values on the extra sheet, and return their range.

        A formula should refer to that range, since a number written in a formula loses two digits.
        """
        if id(rows) not in self._added_rows:
            cells = self._reserve((len(rows), len(rows[0])))
            self._added_rows[id(rows)] = rows, cells
            values = (value for row in rows for value in row)
            for cell, value in zip(cells.cells(), values, strict=True):
                self.set_value(cell, value)
        return self._added_rows[id(rows)][1]

    def add_formula(self, formula: str, shape: BlockShape = (1, 1)) -> Reference:
        """Put a formula on the extra sheet, and return the range in which its result will be.

        Equal formulas share one range, unless they draw random numbers.
        """
        if formula not in self._added_formulas or may_be_random(formula):
            cells = self._added_formulas[formula] = self._reserve(shape)
            self.set_formula(cells, formula)
        return self._added_formulas[formula]

    def add_shape_query(self, formula: str) -> ShapeQuery:
        """Add the two formulas that give the size of a formula's result."""
        rows, columns = (
            self.add_formula(f"ROWS({formula})"),
            self.add_formula(f"COLUMNS({formula})"),
        )
        return ShapeQuery(rows.first_cell, columns.first_cell)

    def calculate(self, engine: FormulaEngine) -> EngineResults:
        """Have an engine calculate this workbook, and return the results of its formulas."""
        if not self.has_formulas:
            return {}
        calculated = Package(Path("the engine's result"), engine.calculate(self._parts()))
        return read_values(calculated, self._sheets_with_formulas)

    def _set_cell(self, cell: CellKey, attributes: str, content: str) -> None:
        sheet, position = cell
        self._cell_xml[sheet][position] = f'<c r="{address(position)}"{attributes}>{content}</c>'

    def _reserve(self, shape: BlockShape) -> Reference:
        """Return the next free block of this shape on the extra sheet."""
        block = CellBlock.at((self._next_free_row, 1), shape)
        self._next_free_row = block.bottom + 1
        return Reference(self._extra_sheet, block)

    def _parts(self) -> dict[str, bytes]:
        """Return the parts of the smallest .xlsx file that holds this workbook."""
        names = [*(sheet.name for sheet in self._book.sheets.values()), self._extra_sheet]
        sheet_parts = [f"worksheets/sheet{number}.xml" for number in range(1, len(names) + 1)]
        parts = {
            "[Content_Types].xml": _content_types_xml(sheet_parts),
            "_rels/.rels": _relationships_xml("officeDocument", ["xl/workbook.xml"]),
            "xl/_rels/workbook.xml.rels": _relationships_xml("worksheet", sheet_parts),
            "xl/workbook.xml": self._workbook_xml(names),
        }
        for name, part in zip(names, sheet_parts, strict=True):
            parts[f"xl/{part}"] = self._sheet_xml(name)
        return {part: xml.encode() for part, xml in parts.items()}

    def _workbook_xml(self, sheet_names: list[str]) -> str:
        sheets = "".join(
            f'<sheet name={quoteattr(name)} sheetId="{number}" r:id="r{number}"/>'
            for number, name in enumerate(sheet_names, 1)
        )
        uses_1904_dates = self._book.options.get("date1904", False)
        names = self._defined_names_xml() if self.includes_names else ""
        return (
            f'<workbook {_MAIN_NAMESPACE} xmlns:r="{_RELATIONSHIPS}">'
            f'<workbookPr date1904="{uses_1904_dates:d}"/>'
            f"<sheets>{sheets}</sheets>{names}</workbook>"
        )

    def _defined_names_xml(self) -> str:
        sheet_indices = {sheet: index for index, sheet in enumerate(self._book.sheets)}
        elements = []
        for (sheet, _), (name, definition) in self._book.names.items():
            scope = f' localSheetId="{sheet_indices[sheet]}"' if sheet else ""
            text = escape_text(definition)
            elements.append(f"<definedName name={quoteattr(name)}{scope}>{text}</definedName>")
        return f"<definedNames>{''.join(elements)}</definedNames>"

    def _sheet_xml(self, name: str) -> str:
        """Return the XML of one sheet. Its rows are hidden as in the real sheet, for SUBTOTAL."""
        hidden_rows = set() if name == self._extra_sheet else self._book.sheet(name).hidden_rows
        cells_by_row = defaultdict(list)
        for (row, _), xml in sorted(self._cell_xml[name].items()):
            cells_by_row[row].append(xml)
        rows = "".join(
            f'<row r="{row}" hidden="{row in hidden_rows:d}">{"".join(cells)}</row>'
            for row, cells in cells_by_row.items()
        )
        return f"<worksheet {_MAIN_NAMESPACE}><sheetData>{rows}</sheetData></worksheet>"


def may_be_random(formula: str) -> bool:
    """Return whether the text of a formula may call RAND, RANDBETWEEN or RANDARRAY."""
    return "RAND" in formula.upper()


def _content_types_xml(sheet_parts: list[str]) -> str:
    kinds = {"workbook.xml": "sheet.main"} | dict.fromkeys(sheet_parts, "worksheet")
    entries = "".join(
        f'<Override PartName="/xl/{part}" ContentType="{_CONTENT_TYPE}.{kind}+xml"/>'
        for part, kind in kinds.items()
    )
    return f'<Types xmlns="{_SCHEMAS}/package/2006/content-types">{entries}</Types>'


def _relationships_xml(kind: str, targets: list[str]) -> str:
    entries = "".join(
        f'<Relationship Id="r{number}" Type="{_RELATIONSHIPS}/{kind}" Target="{target}"/>'
        for number, target in enumerate(targets, 1)
    )
    return f'<Relationships xmlns="{_SCHEMAS}/package/2006/relationships">{entries}</Relationships>'
