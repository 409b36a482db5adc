"""What a calculation needs from a workbook: constants, formulas, names, tables and formats."""

import datetime
import functools
import re
from dataclasses import dataclass, field
from typing import NamedTuple
from xml.etree.ElementTree import Element

from orbstat_xl.errors import CommandError
from orbstat_xl.xlsx.formats import shows_date, shows_time
from orbstat_xl.xlsx.package import Package, link_id, local_name
from orbstat_xl.xlsx.references import (
    Area,
    Key,
    Place,
    Reference,
    address,
    moved,
    reference_in,
)
from orbstat_xl.xlsx.sheet_xml import SheetXml, Value, unescaped

MAX_ARRAY_CELLS = 2_000_000

_ASIAN_FORMATS = dict.fromkeys((*range(27, 37), *range(50, 59)), "yyyy-mm-dd") | {
    32: "h:mm",
    33: "h:mm:ss",
}


class Formula(NamedTuple):
    """A formula, without its equals sign."""

    text: str
    area: Area
    """The cells that it fills."""
    kind: str = ""
    """Nothing for an ordinary formula; else "array", "dataTable", or "spill" if Excel sizes it."""


class NamedTable(NamedTuple):
    """What Excel calls a table, for references like Sites[latitude]."""

    sheet: str
    area: Area
    headers: list[str]
    header_rows: int
    totals_rows: int

    def part(self, columns: str, row: int) -> Reference | None:
        """The cells that the text in brackets picks, as seen from a row."""
        top, left, bottom, right = self.area
        first, last = top + self.header_rows, bottom - self.totals_rows
        bands = {
            "#all": (top, bottom),
            "#headers": (top, first - 1),
            "#data": (first, last),
            "#totals": (last + 1, bottom),
            "#this row": (max(row, first), min(row, last)),
        }
        inside = re.sub(r"^@", "[#this row],", columns[1:-1].strip())
        items = re.findall(r"\[((?:'.|[^\]'])*)\]|(?<=row\],)([^\[ ].*)", inside) or [(inside, "")]
        words = [word for each in items if (word := "".join(each).strip().lower())]
        rows = [end for word in words for end in bands.get(word, ())] or [first, last]
        names = [re.sub("'(.)", r"\1", word) for word in words if word not in bands]
        headers = [header.strip().lower() for header in self.headers]
        if rows[0] > rows[-1] or not set(names) <= set(headers):
            return None
        picked = [left + headers.index(name) for name in names] or [left, right]
        return Reference(self.sheet, Area(rows[0], min(picked), rows[-1], max(picked)))


@dataclass
class Worksheet:
    """One sheet."""

    name: str
    constants: dict[Place, Value] = field(default_factory=dict)
    formulas: dict[Place, Formula] = field(default_factory=dict)
    formats: dict[Place, str] = field(default_factory=dict)
    hidden_rows: set[int] = field(default_factory=set)
    is_filtered: bool = False

    @functools.cached_property
    def filled(self) -> set[Place]:
        """The cells that hold the results of formulas."""
        return {place for formula in self.formulas.values() for place in formula.area.places()}


class Name(NamedTuple):
    """A defined name."""

    spelling: str
    definition: str


@dataclass
class Workbook:
    """The sheets, the defined names and the tables. The keys of these are in lower case."""

    sheets: dict[str, Worksheet]
    names: dict[tuple[str, str], Name] = field(default_factory=dict)
    """By sheet, or "" for the whole workbook, and by name."""
    tables: dict[str, NamedTable] = field(default_factory=dict)
    settings: dict[str, bool] = field(default_factory=dict)
    """The switches that the file states, such as date1904 and fullCalcOnLoad."""
    stored: dict[str, tuple[str, SheetXml]] = field(default_factory=dict)
    """Each sheet's part of the file, and its XML."""
    saved: dict[Key, Value] = field(default_factory=dict)
    """The results that the file holds for its formulas."""

    @functools.cached_property
    def clocks(self) -> dict[Key, str]:
        """The cells that show a number as a date or a time, with their formats."""
        return {
            (sheet.name, place): format
            for sheet in self.sheets.values()
            for place, format in sheet.formats.items()
            if shows_date(format) or shows_time(format)
        }

    @property
    def day_zero(self) -> datetime.datetime:
        """The date that the number 0 stands for."""
        return datetime.datetime(*(1904, 1, 1) if self.settings.get("date1904") else (1899, 12, 30))

    def definition(self, sheet: str, name: str) -> str:
        """What a defined name stands for on a sheet, or nothing if there is no such name."""
        found = self.names.get((sheet.lower(), name.lower())) or self.names.get(("", name.lower()))
        return found.definition if found else ""

    def reference(self, text: str) -> Reference | None:
        """What text like Sheet!$A$1:$B$2 points to, if that is all that it does."""
        found = reference_in(text)
        sheet = found and self.sheets.get(found.sheet.lower())
        return Reference(sheet.name, found.area) if found and sheet else None


def read_workbook(package: Package) -> Workbook:
    """Read all the worksheets. Any other sheet counts as an empty one."""
    book, links = Workbook({}), package.links(package.book)
    strings, formats = _strings(package), _formats(package)
    listed = package.elements(package.book, "sheet")
    for entry in listed:
        name, (kind, part) = entry.attrib["name"], links[link_id(entry)]
        sheet = book.sheets[name.lower()] = Worksheet(name)
        if kind == "worksheet":
            book.stored[name] = part, SheetXml(package.parts[part], strings)
            _read_cells(sheet, book.stored[name][1], formats)
            book.saved |= _take_results(sheet)
            for table in package.linked(part, "table"):
                book.tables |= _table(package, table, name)
                sheet.is_filtered |= bool(package.elements(table, "filterColumn"))
    for entry in package.elements(package.book, "definedName"):
        scope, name = entry.get("localSheetId"), entry.attrib["name"]
        owner = "" if scope is None else listed[int(scope)].attrib["name"].lower()
        book.names[owner, name.lower()] = Name(name, (entry.text or "").removeprefix("="))
    for element in ("workbookPr", "calcPr"):
        for entry in package.elements(package.book, element):
            book.settings |= {name: value in ("1", "true") for name, value in entry.items()}
    return book


def read_values(package: Package) -> dict[Key, Value]:
    """What every cell holds, be it a constant or a result."""
    links, strings = package.links(package.book), _strings(package)
    return {
        (entry.attrib["name"], place): cell.value
        for entry in package.elements(package.book, "sheet")
        for place, cell in SheetXml(package.parts[links[link_id(entry)][1]], strings).cells.items()
    }


def _strings(package: Package) -> list[str]:
    parts = package.linked(package.book, "sharedStrings")
    return [_string(item) for part in parts for item in package.elements(part, "si")]


def _string(item: Element) -> str:
    runs = [item, *(child for child in item if local_name(child.tag) == "r")]
    return unescaped("".join(t.text or "" for run in runs for t in run if local_name(t.tag) == "t"))


def _formats(package: Package) -> dict[int, str]:
    """The number format of each cell style that has one."""
    for part in package.linked(package.book, "styles"):
        from openpyxl.styles.numbers import BUILTIN_FORMATS  # slow to import

        own = [each for group in package.elements(part, "numFmts") for each in group]
        codes = _ASIAN_FORMATS | BUILTIN_FORMATS
        codes |= {int(each.attrib["numFmtId"]): each.attrib["formatCode"] for each in own}
        styles = [each for group in package.elements(part, "cellXfs") for each in group]
        numbers = enumerate(int(style.get("numFmtId", 0)) for style in styles)
        return {index: codes[number] for index, number in numbers if number and number in codes}
    return {}


def _read_cells(sheet: Worksheet, xml: SheetXml, formats: dict[int, str]) -> None:
    sheet.hidden_rows, sheet.is_filtered = xml.hidden_rows, xml.is_filtered
    shared: dict[str, tuple[str, Place]] = {}
    for place, cell in xml.cells.items():
        if cell.style in formats:
            sheet.formats[place] = formats[cell.style]
        if cell.value is not None:
            sheet.constants[place] = cell.value
        attributes = cell.formula_attributes or {}
        text, kind = unescaped(cell.formula or "").removeprefix("="), attributes.get("t")
        if kind in ("array", "dataTable"):
            area = Area.parse(attributes.get("ref", address(place)))
            kind = "spill" if cell.spills else kind
            sheet.formulas[place] = Formula(text, Area.at(place, area.shape), kind)
        elif text:
            sheet.formulas[place] = Formula(text, Area.at(place))
            if kind == "shared":
                shared[attributes["si"]] = text, place
        elif kind == "shared":
            sheet.formulas[place] = Formula(moved(*shared[attributes["si"]], place), Area.at(place))


def _take_results(sheet: Worksheet) -> dict[Key, Value]:
    """Take the saved results of formulas out from among the constants."""
    areas = [formula.area for formula in sheet.formulas.values()]
    if sum(area.size - 1 for area in areas) > MAX_ARRAY_CELLS:
        raise CommandError(
            f"The array formulas of {sheet.name} fill more than {MAX_ARRAY_CELLS} cells: use fewer."
        )
    results = {}
    for area in areas:
        for place in area.places():
            if place in sheet.constants:
                results[sheet.name, place] = sheet.constants.pop(place)
            if place != area[:2]:
                sheet.formulas.pop(place, None)
    return results


def _table(package: Package, part: str, sheet: str) -> dict[str, NamedTable]:
    table = package.elements(part, "table")[0]
    found = NamedTable(
        sheet,
        Area.parse(table.attrib["ref"]),
        [unescaped(each.attrib["name"]) for each in package.elements(part, "tableColumn")],
        int(table.get("headerRowCount", 1)),
        int(table.get("totalsRowCount", 0)),
    )
    return {table.attrib["displayName"].lower(): found}
