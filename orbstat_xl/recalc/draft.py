"""A small workbook for the engine: some formulas, and the values that they read."""

from collections import defaultdict
from collections.abc import Callable
from pathlib import Path
from typing import TypeAlias
from xml.sax.saxutils import quoteattr

from orbstat_xl.recalc.engine import Engine, Parts
from orbstat_xl.xlsx.package import Package
from orbstat_xl.xlsx.references import Area, Key, Place, Reference, address
from orbstat_xl.xlsx.sheet_xml import Rows, Value, escaped, value_xml
from orbstat_xl.xlsx.workbook import Workbook, read_values

Answers: TypeAlias = dict[Key, Value]

_SCHEMAS = "http://schemas.openxmlformats.org"
_MAIN = f'xmlns="{_SCHEMAS}/spreadsheetml/2006/main"'
_LINKS = f"{_SCHEMAS}/officeDocument/2006/relationships"
_TYPE = "application/vnd.openxmlformats-officedocument.spreadsheetml"


class Draft:
    """It has the sheets of the real workbook, and a scratch sheet after them."""

    def __init__(self, book: Workbook) -> None:
        self.book = book
        self.has_formulas = self.with_names = False
        self._cells: dict[str, dict[Place, str]] = defaultdict(dict)
        self._scratch, self._free_row = "Scratch", 1
        while self._scratch.lower() in book.sheets:
            self._scratch += "_"
        self._held: dict[int | str, Reference] = {}
        self._alive: list[Rows] = []  # so that no other list takes the id of one that is held

    def put(self, key: Key, value: Value) -> None:
        """Give a cell a value, unless it has a formula."""
        if value is not None and key[1] not in self._cells[key[0]]:
            kind, inner = value_xml(value, frozen=value != "")
            self._cells[key[0]][key[1]] = f"{kind}>{inner}"

    def put_subtotal(self, key: Key, value: Value) -> None:
        """The same for a cell that other subtotals must leave out."""
        if isinstance(value, float):
            self.enter(Reference(key[0], Area.at(key[1])), f"SUBTOTAL(9,{self.hold([[value]])})")
        self.put(key, value)

    def enter(self, cells: Reference, formula: str, as_array: bool = True) -> None:
        """Give cells a formula."""
        ends = f"{address(cells.area[:2])}:{address(cells.area[2:])}"
        kind = f' t="array" ref="{ends}"' if as_array else ""
        self._cells[cells.sheet][cells.area[:2]] = f"><f{kind}>{escaped(formula)}</f>"
        self.has_formulas = True

    def hold(self, rows: Rows) -> Reference:
        """Put values on the scratch sheet. Written in a formula, they would lose two digits."""
        if id(rows) not in self._held:
            self._alive.append(rows)
            cells = self._held[id(rows)] = self._room((len(rows), len(rows[0])))
            for key, value in zip(cells.cells(), (x for row in rows for x in row), strict=True):
                self.put(key, value)
        return self._held[id(rows)]

    def ask(self, formula: str, shape: tuple[int, int] = (1, 1)) -> Reference:
        """Put a formula on the scratch sheet, and say where its result will be."""
        if formula not in self._held or "RAND" in formula.upper():  # each draws its own number
            self._held[formula] = self._room(shape)
            self.enter(self._held[formula], formula)
        return self._held[formula]

    def ask_shape(self, formula: str) -> Callable[[Answers], tuple[int, int]]:
        """Ask for the size of a formula's result, and give the way to read the answer."""
        cells = [self.ask(f"{name}({formula})").corner for name in ("ROWS", "COLUMNS")]

        def shape(answers: Answers) -> tuple[int, int]:
            height, width = (
                int(x) if isinstance(x := answers.get(at), float) else 1 for at in cells
            )
            return height, width

        return shape

    def calculated(self, engine: Engine) -> Answers:
        """The value of each cell, once an engine has been through it."""
        if not self.has_formulas:
            return {}
        return read_values(Package(Path("the engine's result"), engine.calculate(self._parts())))

    def _room(self, shape: tuple[int, int]) -> Reference:
        self._free_row += shape[0]
        return Reference(self._scratch, Area.at((self._free_row - shape[0], 1), shape))

    def _parts(self) -> Parts:
        names = [*(sheet.name for sheet in self.book.sheets.values()), self._scratch]
        sheets = {f"worksheets/sheet{number}.xml": name for number, name in enumerate(names, 1)}
        listed = "".join(
            f'<sheet name={quoteattr(name)} sheetId="{number}" r:id="r{number}"/>'
            for number, name in enumerate(names, 1)
        )
        types = {"workbook.xml": "sheet.main"} | dict.fromkeys(sheets, "worksheet")
        parts = {
            "[Content_Types].xml": f'<Types xmlns="{_SCHEMAS}/package/2006/content-types">'
            + "".join(
                f'<Override PartName="/xl/{part}" ContentType="{_TYPE}.{kind}+xml"/>'
                for part, kind in types.items()
            )
            + "</Types>",
            "_rels/.rels": _links("officeDocument", ["xl/workbook.xml"]),
            "xl/_rels/workbook.xml.rels": _links("worksheet", list(sheets)),
            "xl/workbook.xml": f'<workbook {_MAIN} xmlns:r="{_LINKS}">'
            f'<workbookPr date1904="{self.book.settings.get("date1904", False):d}"/>'
            f"<sheets>{listed}</sheets>{self._names() if self.with_names else ''}</workbook>",
        } | {f"xl/{part}": self._sheet(name) for part, name in sheets.items()}
        return {name: text.encode() for name, text in parts.items()}

    def _names(self) -> str:
        """For INDIRECT, and for a LAMBDA that calls itself."""
        scopes = {"": ""} | {x: f' localSheetId="{n}"' for n, x in enumerate(self.book.sheets)}
        entries = [(scopes[sheet], *name) for (sheet, _), name in self.book.names.items()]
        defined = (
            f"<definedName name={quoteattr(name)}{scope}>{escaped(text)}</definedName>"
            for scope, name, text in entries
        )
        return f"<definedNames>{''.join(defined)}</definedNames>"

    def _sheet(self, name: str) -> str:
        sheet = self.book.sheets.get(name.lower())
        rows = defaultdict(list)
        for place, content in sorted(self._cells[name].items()):
            rows[place[0]].append(f'<c r="{address(place)}"{content}</c>')
        hidden = sheet.hidden_rows if sheet else set()
        body = (
            f'<row r="{row}" hidden="{row in hidden:d}">{"".join(cells)}</row>'
            for row, cells in rows.items()
        )
        return f"<worksheet {_MAIN}><sheetData>{''.join(body)}</sheetData></worksheet>"


def _links(kind: str, targets: list[str]) -> str:
    links = "".join(
        f'<Relationship Id="r{number}" Type="{_LINKS}/{kind}" Target="{target}"/>'
        for number, target in enumerate(targets, 1)
    )
    return f'<Relationships xmlns="{_SCHEMAS}/package/2006/relationships">{links}</Relationships>'
