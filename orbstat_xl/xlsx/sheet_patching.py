"""Writing new values into a worksheet's XML, while its formulas and styles stay as they are.

openpyxl cannot do this job: it writes no results of formulas, and saving with it loses charts.
"""

import re
from collections.abc import Mapping, Set

from orbstat_xl.xlsx.cell_values import CellValue, value_xml
from orbstat_xl.xlsx.references import RowColumn, address
from orbstat_xl.xlsx.sheet_xml import SheetXml

_START_TAG = re.compile(
    rb"""<(?P<name>[^\s/>]+)(?P<attributes>(?:[^>"']|"[^"]*"|'[^']*')*?)(?P<is_empty>/?)>"""
)
_VALUE_ATTRIBUTES = re.compile(rb"""\s(?:t|vm)=(["']).*?\1""")
"""The attributes of a cell that describe its value: the type, and the metadata of a newer error."""
_DYNAMIC_ARRAY_ATTRIBUTE = re.compile(rb"""\scm=(["']).*?\1""")


def patch_values(
    sheet: SheetXml, values: Mapping[RowColumn, CellValue], constants: Set[RowColumn]
) -> bytes:
    """Return a sheet's XML with new values in some cells.

    A cell keeps its formula, with the value as its saved result, unless it is among `constants`.
    Cells and rows that the XML does not have yet are added.
    """
    data_tag = _start_tag(sheet, sheet.sheet_data_offset)
    prefix = data_tag["name"].removesuffix(b"sheetData").decode()

    cells_by_row: dict[int, list[bytes]] = {row: [] for row in sheet.row_offsets}
    for position in sorted(sheet.cells.keys() | values.keys()):
        if position in values:
            cell = _cell_with_value(
                sheet, position, values[position], position in constants, prefix
            )
        else:
            cell = _element(sheet, sheet.cells[position].offset)
        cells_by_row.setdefault(position[0], []).append(cell)
    rows = [_row(sheet, row, cells, prefix) for row, cells in sorted(cells_by_row.items())]

    before_rows = sheet.content[: data_tag.end()]
    after_rows = sheet.content[sheet.content.index(b"</" + data_tag["name"], data_tag.end()) :]
    if values.keys() - sheet.cells.keys():
        before_rows = _with_dimension(before_rows, [*sheet.cells, *values])
    return b"".join([before_rows, *rows, after_rows])


def _start_tag(sheet: SheetXml, offset: int) -> re.Match[bytes]:
    tag = _START_TAG.match(sheet.content, offset)
    if tag is None:
        raise ValueError(f"no XML tag at byte {offset}")
    return tag


def _element(sheet: SheetXml, offset: int) -> bytes:
    """Return the whole XML element that begins at a byte offset."""
    tag = _start_tag(sheet, offset)
    if tag["is_empty"]:
        return tag[0]
    end_tag_offset = sheet.content.index(b"</" + tag["name"], tag.end())
    return sheet.content[offset : sheet.content.index(b">", end_tag_offset) + 1]


def _row(sheet: SheetXml, row: int, cells: list[bytes], prefix: str) -> bytes:
    """Return the XML of a row with these cells. An existing row keeps its height and style."""
    if row in sheet.row_offsets:
        attributes = _start_tag(sheet, sheet.row_offsets[row])["attributes"]
    else:
        attributes = f' r="{row}"'.encode()
    name = f"{prefix}row".encode()
    return b"<%b%b>%b</%b>" % (name, attributes, b"".join(cells), name)


def _cell_with_value(
    sheet: SheetXml, position: RowColumn, value: CellValue, is_constant: bool, prefix: str
) -> bytes:
    """Return the XML of a cell with a new value. A constant loses any formula that it had."""
    attributes, formula = f' r="{address(position)}"'.encode(), b""
    if stored := sheet.cells.get(position):
        attributes = _VALUE_ATTRIBUTES.sub(b"", _start_tag(sheet, stored.offset)["attributes"])
        if is_constant:
            attributes = _DYNAMIC_ARRAY_ATTRIBUTE.sub(b"", attributes)
        elif stored.formula is not None:
            formula = _element(sheet, stored.formula_offset)
    type_attribute, value_element = value_xml(value, is_constant, prefix)
    attributes += type_attribute.encode()
    name = f"{prefix}c".encode()
    return b"<%b%b>%b%b</%b>" % (name, attributes, formula, value_element.encode(), name)


def _with_dimension(xml: bytes, positions: list[RowColumn]) -> bytes:
    """Return the start of a sheet's XML, with a used range that covers all these positions."""
    last_row = max(row for row, _ in positions)
    last_column = max(column for _, column in positions)
    used_range = f"A1:{address((last_row, last_column))}"
    return re.sub(rb'(?<=dimension ref=")[^"]*', used_range.encode(), xml)
