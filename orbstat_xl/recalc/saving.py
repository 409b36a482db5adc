"""Writing a copy of a workbook that holds the results of a calculation."""

import re
from collections.abc import Mapping, Set
from pathlib import Path

from orbstat_xl.sheet.registry import FUNCTIONS
from orbstat_xl.xlsx.cell_values import CellValue
from orbstat_xl.xlsx.chart_caches import charts_with_caches
from orbstat_xl.xlsx.package import Package
from orbstat_xl.xlsx.references import CellKey
from orbstat_xl.xlsx.relinking import relink_parts
from orbstat_xl.xlsx.sheet_patching import patch_values
from orbstat_xl.xlsx.workbook import Workbook
from orbstat_xl.xlsx.xml_text import remove_elements

_CALCULATION_OPTIONS = re.compile(rb"<(?:\w+:)?calcPr\b")
_FULL_CALCULATION_OPTION = re.compile(rb"""\sfullCalcOnLoad=(["']).*?\1""")
_BEFORE_CALCULATION_OPTIONS = re.compile(
    rb"<(?P<is_end>/)?(?P<prefix>\w+:)?(?:sheets|functionGroups|externalReferences|definedNames)"
    rb"\b[^<>]*(?(is_end)|/)>"
)
"""The end of any element that the schema puts between the list of sheets and calcPr."""


class WorkbookCopy:
    """A copy of a workbook file that is being edited. Parts that no edit touches are kept."""

    def __init__(self, package: Package, book: Workbook) -> None:
        self._package, self._book = package, book
        self._changed_parts: dict[str, bytes] = {}
        self._removed_parts: list[str] = []

    def set_values(self, values: Mapping[CellKey, CellValue], constants: Set[CellKey]) -> None:
        """Store the result of every formula, and make the cells in `constants` plain values."""
        for name, (part, xml) in self._book.stored_sheets.items():
            constant_positions = {position for sheet, position in constants if sheet == name}
            positions = self._book.sheet(name).result_cells | constant_positions
            if positions:
                new_values = {position: values[name, position] for position in positions}
                self._changed_parts[part] = patch_values(xml, new_values, constant_positions)

    def set_chart_points(self, values: Mapping[CellKey, CellValue], have_changed: bool) -> None:
        """Store in each chart the values that it plots. `have_changed` says if any may be new."""
        parts = self._package.parts
        self._changed_parts |= charts_with_caches(parts, self._book, values, have_changed)

    def remove_traces_of_addin_formulas(self) -> None:
        """Remove what refers to the formulas with add-in calls, now that they are values."""
        package = self._package
        calls_addin = rf"(?i)\b({'|'.join(FUNCTIONS)})\("
        for sheet_part, _ in self._book.stored_sheets.values():
            for table_part in package.related_parts(sheet_part, "table"):
                self._changed_parts[table_part] = remove_elements(
                    package.parts[table_part], "calculatedColumnFormula", calls_addin
                )
        # Excel calls a file corrupt if its calculation chain names a cell that has no formula.
        self._removed_parts += package.related_parts(package.workbook_part, "calcChain")

    def relink(self) -> None:
        """Give our functions their plain names, and rename the defined names that hide them."""
        relinked = relink_parts(self._package, self._changed_parts)
        self._changed_parts = relinked.parts
        self._removed_parts += relinked.removed_parts

    def request_full_calculation(self) -> None:
        """Mark the results as not final, so that Excel calculates them anew when it opens the copy.

        `recalc` then does not take them as Excel's own either, if it is run on the copy.
        """
        part = self._package.workbook_part
        xml = self._changed_parts.get(part, self._package.parts[part])
        if not _CALCULATION_OPTIONS.search(xml):
            *_, previous = _BEFORE_CALCULATION_OPTIONS.finditer(xml)
            element = b"<%bcalcPr/>" % (previous["prefix"] or b"")
            xml = xml[: previous.end()] + element + xml[previous.end() :]
        xml = _FULL_CALCULATION_OPTION.sub(b"", xml)
        self._changed_parts[part] = _CALCULATION_OPTIONS.sub(rb'\g<0> fullCalcOnLoad="1"', xml)

    def write(self, path: Path, overwrite: bool) -> None:
        """Write the copy to a file, whole or not at all."""
        self._package.save(path, overwrite, self._changed_parts, self._removed_parts)
