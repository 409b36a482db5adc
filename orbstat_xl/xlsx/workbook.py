"""A workbook as a calculation needs it: its constants, formulas, names, tables and formats."""

import datetime
import functools
from collections.abc import Container
from dataclasses import dataclass, field
from typing import Literal, NamedTuple, TypeAlias
from xml.etree.ElementTree import Element

from orbstat_xl.errors import CommandError
from orbstat_xl.xlsx.cell_values import CellValue
from orbstat_xl.xlsx.excel_tables import ExcelTable
from orbstat_xl.xlsx.formula_tokens import copy_formula, parse_reference
from orbstat_xl.xlsx.number_formats import shows_date, shows_time
from orbstat_xl.xlsx.package import Package, relationship_id
from orbstat_xl.xlsx.references import (
    CellBlock,
    CellKey,
    Reference,
    RowColumn,
    address,
)
from orbstat_xl.xlsx.sheet_xml import XML_TRUE, SheetXml, StoredCell, read_sheet_xml
from orbstat_xl.xlsx.styles import CellStyle, read_styles
from orbstat_xl.xlsx.xml_text import decode_character_codes, local_name

MAX_ARRAY_CELLS = 2_000_000
"""The maximum number of cells that a sheet's array formulas may fill, since each takes memory."""

FormulaKind: TypeAlias = Literal["ordinary", "array", "dynamic array", "data table"]
"""An "array" formula fills a fixed block. Excel sizes the block of a "dynamic array" itself."""


class Formula(NamedTuple):
    """The formula of a cell, or of a block of cells."""

    text: str
    """The formula without its equals sign."""
    block: CellBlock
    """The cells that its result fills."""
    kind: FormulaKind = "ordinary"


class DefinedName(NamedTuple):
    """A name that a workbook gives to a range or to a formula."""

    name: str
    definition: str


@dataclass
class Worksheet:
    """The content of one sheet."""

    name: str
    constants: dict[RowColumn, CellValue] = field(default_factory=dict)
    formulas: dict[RowColumn, Formula] = field(default_factory=dict)
    """Each formula, by the first cell that it fills."""
    number_formats: dict[RowColumn, str] = field(default_factory=dict)
    """The number format of each cell for which it is not General."""
    hidden_rows: set[int] = field(default_factory=set)
    hidden_columns: set[int] = field(default_factory=set)
    has_filter: bool = False
    """Whether an AutoFilter of the sheet, or of a table on it, is selecting rows."""

    @functools.cached_property
    def result_cells(self) -> set[RowColumn]:
        """The positions of all the cells that formulas fill."""
        blocks = (formula.block for formula in self.formulas.values())
        return {position for block in blocks for position in block.positions()}


class StoredSheet(NamedTuple):
    """A worksheet as the file stores it."""

    part: str
    xml: SheetXml


@dataclass
class Workbook:
    """The content of a workbook."""

    sheets: dict[str, Worksheet]
    """The sheets in their order, by their names in lower case."""
    names: dict[tuple[str, str], DefinedName] = field(default_factory=dict)
    """The defined names, by scope and name in lower case. The scope is a sheet, or "" for all."""
    tables: dict[str, ExcelTable] = field(default_factory=dict)
    """The tables, by their names in lower case."""
    options: dict[str, bool] = field(default_factory=dict)
    """The options that the file states, such as date1904 and fullCalcOnLoad."""
    stored_sheets: dict[str, StoredSheet] = field(default_factory=dict)
    """The XML of each worksheet, by its exact name. A chart sheet has no entry."""
    saved_results: dict[CellKey, CellValue] = field(default_factory=dict)
    """The results that the file holds for its formulas."""
    styles: list[CellStyle] = field(default_factory=list)
    """The styles that the stored cells name by index."""

    @functools.cached_property
    def date_and_time_formats(self) -> dict[CellKey, str]:
        """The number format of each cell that shows a number as a date or as a time."""
        return {
            (sheet.name, position): number_format
            for sheet in self.sheets.values()
            for position, number_format in sheet.number_formats.items()
            if shows_date(number_format) or shows_time(number_format)
        }

    @property
    def date_epoch(self) -> datetime.datetime:
        """The date that the number 0 stands for in this workbook."""
        if self.options.get("date1904"):
            return datetime.datetime(1904, 1, 1)
        return datetime.datetime(1899, 12, 30)

    def sheet(self, name: str) -> Worksheet:
        """Return the sheet of this name, whatever its case."""
        return self.sheets[name.lower()]

    def definition(self, sheet: str, name: str) -> str:
        """Return the formula that a defined name stands for on a sheet, or "" if there is none."""
        found = self.names.get((sheet.lower(), name.lower())) or self.names.get(("", name.lower()))
        return found.definition if found else ""

    def reference(self, text: str) -> Reference | None:
        """Return the range of this workbook that a text such as Sheet!$A$1:$B$2 names, or None."""
        parsed = parse_reference(text)
        if parsed is None or parsed.sheet.lower() not in self.sheets:
            return None
        return Reference(self.sheet(parsed.sheet).name, parsed.block)


def read_workbook(package: Package) -> Workbook:
    """Read a workbook from its parts. A sheet that is no worksheet, such as a chart, is empty."""
    book = Workbook({}, styles=read_styles(package))
    shared_strings = _read_shared_strings(package)
    relationships = package.relationships(package.workbook_part)
    sheet_elements = package.elements(package.workbook_part, "sheet")
    for element in sheet_elements:
        sheet = Worksheet(element.attrib["name"])
        book.sheets[sheet.name.lower()] = sheet
        kind, part = relationships[relationship_id(element)]
        if kind == "worksheet":
            xml = read_sheet_xml(package.parts[part], shared_strings)
            book.stored_sheets[sheet.name] = StoredSheet(part, xml)
            _add_cells(sheet, xml, book.styles)
            book.saved_results |= _take_saved_results(sheet)
            for table_part in package.related_parts(part, "table"):
                book.tables |= _read_table(package, table_part, sheet.name)
                sheet.has_filter |= bool(package.elements(table_part, "filterColumn"))
    book.names = _read_names(package, [element.attrib["name"] for element in sheet_elements])
    for tag in ("workbookPr", "calcPr"):
        for element in package.elements(package.workbook_part, tag):
            book.options |= {option: value in XML_TRUE for option, value in element.items()}
    return book


def read_values(package: Package, sheets: Container[str]) -> dict[CellKey, CellValue]:
    """Return what each cell of some sheets holds: its constant, or the result of its formula."""
    shared_strings = _read_shared_strings(package)
    relationships = package.relationships(package.workbook_part)
    values = {}
    for element in package.elements(package.workbook_part, "sheet"):
        name, part = element.attrib["name"], relationships[relationship_id(element)].target
        if name in sheets:
            cells = read_sheet_xml(package.parts[part], shared_strings).cells
            values.update({(name, position): cell.value for position, cell in cells.items()})
    return values


def _read_shared_strings(package: Package) -> list[str]:
    parts = package.related_parts(package.workbook_part, "sharedStrings")
    return [_string_text(item) for part in parts for item in package.elements(part, "si")]


def _string_text(item: Element) -> str:
    """Return the text of a shared string: its formatted runs, without phonetic guides."""
    runs = [item, *(child for child in item if local_name(child.tag) == "r")]
    pieces = (child.text or "" for run in runs for child in run if local_name(child.tag) == "t")
    return decode_character_codes("".join(pieces))


def _read_names(package: Package, sheet_names: list[str]) -> dict[tuple[str, str], DefinedName]:
    """Return the defined names, by their scope and their name in lower case."""
    names = {}
    for element in package.elements(package.workbook_part, "definedName"):
        name, sheet_index = element.attrib["name"], element.get("localSheetId")
        scope = "" if sheet_index is None else sheet_names[int(sheet_index)]
        definition = (element.text or "").removeprefix("=")
        names[scope.lower(), name.lower()] = DefinedName(name, definition)
    return names


def _add_cells(sheet: Worksheet, xml: SheetXml, styles: list[CellStyle]) -> None:
    """Fill a sheet from its XML. The saved results of formulas go among the constants for now."""
    sheet.hidden_rows, sheet.hidden_columns = xml.hidden_rows, xml.hidden_columns
    sheet.has_filter = xml.has_filter
    number_formats = {index: style.number_format for index, style in enumerate(styles)}
    shared_formulas: dict[str, Formula] = {}
    for position, cell in xml.cells.items():
        if number_format := number_formats.get(cell.style_index):
            sheet.number_formats[position] = number_format
        if cell.value is not None:
            sheet.constants[position] = cell.value
        if cell.formula is not None and (formula := _formula_of(cell, position, shared_formulas)):
            sheet.formulas[position] = formula


def _formula_of(
    cell: StoredCell, position: RowColumn, shared_formulas: dict[str, Formula]
) -> Formula | None:
    """Return a stored cell's formula, or None if its formula element is empty.

    Excel stores a formula that was filled down only once, as a shared formula. That first one is
    added to `shared_formulas`, and the later cells get copies of it.
    """
    attributes = cell.formula_attributes or {}
    stored_kind = attributes.get("t")
    text = decode_character_codes(cell.formula or "").removeprefix("=")
    if stored_kind in ("array", "dataTable"):
        shape = CellBlock.parse(attributes.get("ref", address(position))).shape
        kind: FormulaKind = "array" if stored_kind == "array" else "data table"
        kind = "dynamic array" if cell.is_dynamic_array else kind
        return Formula(text, CellBlock.at(position, shape), kind)
    if stored_kind == "shared" and text:
        shared_formulas[attributes["si"]] = Formula(text, CellBlock.at(position))
    elif stored_kind == "shared":
        first = shared_formulas[attributes["si"]]
        text = copy_formula(first.text, first.block.top_left, position)
    return Formula(text, CellBlock.at(position)) if text else None


def _take_saved_results(sheet: Worksheet) -> dict[CellKey, CellValue]:
    """Remove the saved results of a sheet's formulas from its constants, and return them.

    Any formula inside the block of an array formula, other than that one, is removed too.
    """
    blocks = [formula.block for formula in sheet.formulas.values()]
    if sum(block.size - 1 for block in blocks) > MAX_ARRAY_CELLS:
        raise CommandError(
            f"The array formulas of {sheet.name} fill more than {MAX_ARRAY_CELLS} cells: use fewer."
        )
    results = {}
    for block in blocks:
        for position in block.positions():
            if position in sheet.constants:
                results[sheet.name, position] = sheet.constants.pop(position)
            if position != block.top_left:
                sheet.formulas.pop(position, None)
    return results


def _read_table(package: Package, part: str, sheet: str) -> dict[str, ExcelTable]:
    """Return the table that a part defines, under its name in lower case."""
    element = package.elements(part, "table")[0]
    columns = package.elements(part, "tableColumn")
    table = ExcelTable(
        sheet,
        block=CellBlock.parse(element.attrib["ref"]),
        headers=[decode_character_codes(column.attrib["name"]) for column in columns],
        header_rows=int(element.get("headerRowCount", 1)),
        totals_rows=int(element.get("totalsRowCount", 0)),
    )
    return {element.attrib["displayName"].lower(): table}
