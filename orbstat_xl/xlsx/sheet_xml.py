"""Reading the cells of a worksheet's XML, with their byte offsets, so that they can be patched."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from xml.parsers import expat

from orbstat_xl.xlsx.cell_values import CellError, CellValue
from orbstat_xl.xlsx.references import LAST_COLUMN, RowColumn, parse_address
from orbstat_xl.xlsx.xml_text import decode_character_codes, local_name

XML_TRUE = ("1", "true")
"""The two ways in which an XML attribute says yes."""


@dataclass(slots=True)
class StoredCell:
    """A cell as the file stores it."""

    offset: int
    """Where its element begins in the sheet's XML, in bytes."""
    style_index: int
    is_dynamic_array: bool
    """Whether its formula spills, so that Excel chooses the size of the result."""
    value: CellValue = None
    """The constant, or the saved result of the formula."""
    formula: str | None = None
    formula_offset: int = 0
    formula_attributes: Mapping[str, str] | None = None


@dataclass
class SheetXml:
    """The XML of one worksheet, and what was found in it. All offsets are in bytes."""

    content: bytes
    cells: dict[RowColumn, StoredCell] = field(default_factory=dict)
    hidden_rows: set[int] = field(default_factory=set)
    hidden_columns: set[int] = field(default_factory=set)
    has_filter: bool = False
    """Whether an AutoFilter is selecting rows."""
    row_offsets: dict[int, int] = field(default_factory=dict)
    sheet_data_offset: int = 0
    """Where the element sheetData begins, which holds all the rows."""


def read_sheet_xml(content: bytes, shared_strings: Sequence[str]) -> SheetXml:
    """Parse a worksheet's XML. `shared_strings` are the texts that its cells name by index."""
    return _SheetXmlParser(content, shared_strings).parse()


class _SheetXmlParser:
    """Handlers for expat, the only standard XML parser that reports byte offsets.

    In the XML, `c` is a cell, `f` its formula, `v` its value, and `is` an inline text, whose
    characters are in elements `t`.
    """

    def __init__(self, content: bytes, shared_strings: Sequence[str]) -> None:
        self._sheet = SheetXml(content)
        self._shared_strings = shared_strings
        self._open_elements = [""]
        self._row = self._column = 0
        self._cell: StoredCell | None = None
        """The cell whose element is open, if there is one."""
        self._cell_type = ""
        self._text_pieces: list[str] = []
        self._expat = expat.ParserCreate()

    def parse(self) -> SheetXml:
        """Run the parser over the whole XML, and return what it found."""
        self._expat.buffer_text = True
        self._expat.StartElementHandler = self._start_element
        self._expat.EndElementHandler = self._end_element
        self._expat.CharacterDataHandler = self._add_text
        self._expat.Parse(self._sheet.content, True)
        return self._sheet

    def _start_element(self, tag: str, attributes: dict[str, str]) -> None:
        name, parent = local_name(tag), self._open_elements[-1]
        self._open_elements.append(name)
        if name == "c" and parent == "row":
            self._start_cell(attributes)
        elif parent == "c" and self._cell:
            self._text_pieces = []
            if name == "f":
                self._cell.formula_offset = self._expat.CurrentByteIndex
                self._cell.formula_attributes = attributes
        elif name == "row" and parent == "sheetData":
            self._start_row(attributes)
        elif name == "sheetData":
            self._sheet.sheet_data_offset = self._expat.CurrentByteIndex
        elif name == "col" and attributes.get("hidden") in XML_TRUE:
            first, last = int(attributes["min"]), min(int(attributes["max"]), LAST_COLUMN)
            self._sheet.hidden_columns.update(range(max(first, 1), last + 1))
        elif name == "filterColumn":
            self._sheet.has_filter = True

    def _start_row(self, attributes: dict[str, str]) -> None:
        """Record a row. One with no number follows the row before it."""
        self._row, self._column = int(attributes.get("r", self._row + 1)), 0
        self._sheet.row_offsets[self._row] = self._expat.CurrentByteIndex
        if attributes.get("hidden") in XML_TRUE:
            self._sheet.hidden_rows.add(self._row)

    def _start_cell(self, attributes: dict[str, str]) -> None:
        """Record a cell. One with no address follows the cell before it."""
        address = attributes.get("r")
        self._column = parse_address(address)[1] if address else self._column + 1
        self._cell_type = attributes.get("t", "n")
        style_index, is_dynamic_array = int(attributes.get("s", 0)), "cm" in attributes
        self._cell = StoredCell(self._expat.CurrentByteIndex, style_index, is_dynamic_array)
        self._sheet.cells[self._row, self._column] = self._cell

    def _add_text(self, text: str) -> None:
        is_phonetic_guide = "rPh" in self._open_elements
        if self._open_elements[-1] in ("v", "f", "t") and not is_phonetic_guide:
            self._text_pieces.append(text)

    def _end_element(self, tag: str) -> None:
        name = self._open_elements.pop()
        if name == "c":
            self._cell = None
        elif self._cell and self._open_elements[-1] == "c":
            text = "".join(self._text_pieces)
            if name == "f":
                self._cell.formula = text
            elif name == "is" or (name == "v" and (text.strip() or self._cell_type == "str")):
                self._cell.value = self._cell_value(text)

    def _cell_value(self, text: str) -> CellValue:
        """Return the value that a text stands for, given the type attribute of the open cell."""
        match self._cell_type:
            case "n":
                number = float(text)
                return number if math.isfinite(number) else CellError("#NUM!")
            case "s":
                return self._shared_strings[int(text)]
            case "b":
                return text.strip() in XML_TRUE
            case "e":
                return CellError(text.strip())
            case "d":
                from openpyxl.utils.datetime import from_ISO8601, to_excel  # Slow to import.

                return float(to_excel(from_ISO8601(text)))  # type: ignore[no-untyped-call]
        return decode_character_codes(text)
