"""A workbook under construction: its sheets, its defined names, and writing it as a file."""

import datetime
import functools
import io
import re
import zipfile
from collections.abc import Iterable, Mapping
from typing import Any

from openpyxl import Workbook
from openpyxl.workbook.defined_name import DefinedName
from openpyxl.worksheet.cell_range import CellRange
from openpyxl.writer.excel import ExcelWriter

from orbstat_xl.sheet.declaration import literal
from orbstat_xl.sheet.registry import FUNCTIONS
from orbstat_xl.templates.kit.data_sheet import DataSheet
from orbstat_xl.templates.kit.formulas import FALSE, call
from orbstat_xl.templates.kit.sheet import Sheet
from orbstat_xl.templates.kit.style import Styler
from orbstat_xl.xlsx.archive import patch_archive

_FIXED_DATE = datetime.datetime(2000, 1, 1)
"""The date in the file's properties. With the real date, every build would give another file."""

_FONT_PROPERTY_ORDER = (b"b", b"i", b"strike", b"sz", b"color", b"name", b"family", b"scheme")
"""The order that Microsoft's schema requires for the properties of a font."""


class Book:
    """A workbook under construction. Each sheet adds itself to it when the sheet is created."""

    def __init__(self, title: str) -> None:
        self.workbook = Workbook()
        self.workbook.remove(self.workbook.worksheets[0])
        properties = self.workbook.properties
        properties.title = title
        properties.creator = "orbstat_xl"
        properties.created = properties.modified = _FIXED_DATE
        self.sheets: dict[str, Sheet] = {}
        self.styler = Styler()

    @functools.cached_property
    def data(self) -> DataSheet:
        """The hidden sheet of working cells and chart points. It is created when first used."""
        return DataSheet(self)

    def define(self, name: str, reference: str) -> str:
        """Give a defined name to a cell or a range, and return the name.

        The name of a worksheet function is refused, because the defined name would hide it.
        """
        if name in self.workbook.defined_names or name.upper() in FUNCTIONS:
            raise ValueError(f"{name} is already the name of a cell or of a function")
        self.workbook.defined_names[name] = DefinedName(name, attr_text=reference)
        return name

    def fill(self, given: Mapping[str, Any]) -> "Book":
        """Put a user's data into the named inputs, and return this workbook.

        `given` has a value for each named cell, and a list of rows for each named range. A paste
        area grows to hold its rows. Text stays text, even if it begins with "=".
        """
        for name, value in given.items():
            [(sheet_name, address)] = self.workbook.defined_names[name].destinations
            rows = value if isinstance(value, list | tuple) else [[value]]
            self.sheets[sheet_name].write(name, CellRange(address.replace("$", "")), rows)
        return self

    def still_holds_example(self, names: Iterable[str]) -> str:
        """Return formula text that is true while these named inputs keep their present values."""
        tests = []
        for name in names:
            [(sheet_name, address)] = self.workbook.defined_names[name].destinations
            tests.append(f"{name}={literal(self.workbook[sheet_name][address].value)}")
        return f"IFERROR({call('AND', *tests)},{FALSE})"

    def move_to_end(self, sheet_name: str) -> None:
        """Make the named sheet the last one of the workbook."""
        names = self.workbook.sheetnames
        self.workbook.move_sheet(sheet_name, len(names) - 1 - names.index(sheet_name))

    def finish(self) -> None:
        """Write what depends on other sheets, and then the stamps and the print areas."""
        for sheet in self.sheets.values():
            sheet.complete()
        for sheet in self.sheets.values():
            sheet.finish()

    def to_bytes(self) -> bytes:
        """Finish the workbook, and return its .xlsx file, in which no formula has a result yet.

        Call this only once, because finishing adds cells.
        """
        self.finish()
        draft = io.BytesIO()
        ExcelWriter(self.workbook, zipfile.ZipFile(draft, "w")).save()
        return patch_archive(draft.getvalue(), _corrected)


def _corrected(part_name: str, content: bytes) -> bytes:
    """Return one part of openpyxl's file, corrected where it breaks Microsoft's schema."""
    if part_name != "xl/styles.xml":
        return content
    return re.sub(rb"(?<=<font>).*?(?=</font>)", _sort_font_properties, content)


def _sort_font_properties(font: re.Match[bytes]) -> bytes:
    """Return the XML elements inside one <font>, in the order that the schema requires."""
    elements = re.finditer(rb"<(?P<tag>\w+).*?/>", font[0])
    in_order = sorted(elements, key=lambda element: _FONT_PROPERTY_ORDER.index(element["tag"]))
    return b"".join(element[0] for element in in_order)
