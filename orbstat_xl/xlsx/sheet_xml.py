"""A worksheet's XML: its cells with their places in the bytes, so that values can be replaced.

openpyxl cannot do this job: it writes no cached values, and saving with it loses charts.
"""

import json
import math
import re
from collections.abc import Mapping, Sequence, Set
from dataclasses import dataclass
from typing import NamedTuple, TypeAlias
from xml.parsers import expat
from xml.sax.saxutils import escape

from orbstat_xl.xlsx.package import local_name
from orbstat_xl.xlsx.references import Place, address, place_of


class CellError(NamedTuple):
    """An error value. Text that merely spells one is a `str`."""

    code: str


Value: TypeAlias = float | str | bool | CellError | None
Rows: TypeAlias = list[list[Value]]

_STORED_ERRORS = ("#NULL!", "#DIV/0!", "#VALUE!", "#REF!", "#NAME?", "#NUM!", "#N/A")
"""A file holds any newer error, such as #SPILL!, as #VALUE!."""
_TAG = re.compile(rb"""<([^\s/>]+)((?:[^>"']|"[^"]*"|'[^']*')*?)(/?)>""")
_VALUE_ATTRIBUTES = rb"""\s(?:t|vm)=(["']).*?\1"""
_NOT_XML = re.compile(r"[\x00-\x08\x0b-\x1f\ud800-\udfff\ufffe\uffff]|_(?=x[0-9A-Fa-f]{4}_)")


def shown(value: Value) -> str:
    """A value in a message, with all its digits."""
    if isinstance(value, CellError):
        return value.code
    if isinstance(value, str):
        return json.dumps(value, ensure_ascii=False)
    return "blank" if value is None else repr(value).removesuffix(".0").upper()


def escaped(text: str) -> str:
    """Text as a workbook's XML holds it."""
    return escape(_NOT_XML.sub(lambda match: f"_x{ord(match[0]):04X}_", text))


def unescaped(text: str) -> str:
    """Text with the characters that XML cannot hold put back."""
    return re.sub(r"_x([0-9A-Fa-f]{4})_", lambda match: chr(int(match[1], 16)), text)


@dataclass(slots=True)
class StoredCell:
    """A cell as the file has it."""

    start: int
    style: int
    spills: bool
    value: Value = None
    formula: str | None = None
    formula_start: int = 0
    formula_attributes: Mapping[str, str] | None = None


class SheetXml:
    """The cells of one worksheet."""

    def __init__(self, content: bytes, strings: Sequence[str]) -> None:
        self.cells: dict[Place, StoredCell] = {}
        self.hidden_rows: set[int] = set()
        self.is_filtered = False
        self._content, self._strings = content, strings
        self._row_starts: dict[int, int] = {}
        self._data_start = self._row = self._column = 0
        self._open: list[str] = []
        self._kind = ""
        self._text: list[str] = []
        self._parser = expat.ParserCreate()
        self._parser.buffer_text = True
        self._parser.StartElementHandler = self._start
        self._parser.EndElementHandler = self._end
        self._parser.CharacterDataHandler = self._characters
        self._parser.Parse(content, True)

    def _start(self, tag: str, attributes: dict[str, str]) -> None:
        name, at = local_name(tag), self._parser.CurrentByteIndex
        parent = self._open[-1] if self._open else ""
        self._open.append(name)
        if name == "sheetData":
            self._data_start = at
        elif name == "row" and parent == "sheetData":
            self._row, self._column = int(attributes.get("r", self._row + 1)), 0
            self._row_starts[self._row] = at
            if attributes.get("hidden") in ("1", "true"):
                self.hidden_rows.add(self._row)
        elif name == "filterColumn":
            self.is_filtered = True
        elif name == "c" and parent == "row":
            given = attributes.get("r")
            self._column = place_of(given)[1] if given else self._column + 1
            self._kind = attributes.get("t", "n")
            self._cell = StoredCell(at, int(attributes.get("s", 0)), "cm" in attributes)
            self.cells[self._row, self._column] = self._cell
        elif parent == "c":
            self._text = []
            if name == "f":
                self._cell.formula_start, self._cell.formula_attributes = at, attributes

    def _characters(self, text: str) -> None:
        if self._open[-1] in ("v", "f", "t") and "rPh" not in self._open:  # not a phonetic guide
            self._text.append(text)

    def _end(self, tag: str) -> None:
        name = self._open.pop()
        if self._open[-2:] == ["row", "c"]:
            text = "".join(self._text)
            if name == "f":
                self._cell.formula = text
            elif name == "is" or (name == "v" and (text.strip() or self._kind == "str")):
                self._cell.value = self._value(text)

    def _value(self, text: str) -> Value:
        match self._kind:
            case "n":
                return float(text) if math.isfinite(float(text)) else CellError("#NUM!")
            case "s":
                return self._strings[int(text)]
            case "b":
                return text.strip() in ("1", "true")
            case "e":
                return CellError(text.strip())
            case "d":
                from openpyxl.utils.datetime import from_ISO8601, to_excel  # slow to import

                return float(to_excel(from_ISO8601(text)))  # type: ignore[no-untyped-call]
        return unescaped(text)

    def with_values(self, values: Mapping[Place, Value], frozen: Set[Place]) -> bytes:
        """The XML with these cached values. Cells in `frozen` lose their formulas too."""
        data = self._tag(self._data_start)
        prefix = data[1].removesuffix(b"sheetData").decode()
        rows: dict[int, list[bytes]] = {row: [] for row in self._row_starts}
        for place in sorted(self.cells.keys() | values.keys()):
            if place in values:
                cell = self._filled(place, values[place], place in frozen, prefix)
            else:
                cell = self._element(self.cells[place].start)
            rows.setdefault(place[0], []).append(cell)
        body = [self._content[: data.end()]]
        for row, cells in sorted(rows.items()):
            start = self._row_starts.get(row)
            attributes = b' r="%d"' % row if start is None else self._tag(start)[2]
            name = f"{prefix}row".encode()
            body.append(b"<%b%b>%b</%b>" % (name, attributes, b"".join(cells), name))
        body.append(self._content[self._content.index(b"</" + data[1], data.end()) :])
        if values.keys() - self.cells.keys():
            last = address(tuple(map(max, zip(*self.cells, *values, strict=True))))
            body[0] = re.sub(rb'(dimension ref=")[^"]*', rb"\1A1:" + last.encode(), body[0])
        return b"".join(body)

    def _tag(self, start: int) -> re.Match[bytes]:
        tag = _TAG.match(self._content, start)
        if tag is None:
            raise ValueError(f"no XML tag at byte {start}")
        return tag

    def _element(self, start: int) -> bytes:
        tag = self._tag(start)
        if tag[3]:
            return tag[0]
        closing = self._content.index(b"</" + tag[1], tag.end())
        return self._content[start : self._content.index(b">", closing) + 1]

    def _filled(self, place: Place, value: Value, frozen: bool, prefix: str) -> bytes:
        stored = self.cells.get(place)
        attributes, formula = f' r="{address(place)}"'.encode(), b""
        if stored:
            attributes = re.sub(_VALUE_ATTRIBUTES, b"", self._tag(stored.start)[2])
            if frozen:
                attributes = re.sub(rb"""\scm=(["']).*?\1""", b"", attributes)
            elif stored.formula is not None:
                formula = self._element(stored.formula_start)
        kind, inner = value_xml(value, frozen, prefix)
        return (
            b"".join(
                [f"<{prefix}c".encode(), attributes, f"{kind}>".encode(), formula, inner.encode()]
            )
            + f"</{prefix}c>".encode()
        )


def value_xml(value: Value, frozen: bool, prefix: str = "") -> tuple[str, str]:
    """A cell's type attribute, and the element that holds its value."""
    if value is None or (frozen and value == ""):
        return "", ""
    if isinstance(value, CellError):
        kind, text = ' t="e"', value.code if value.code in _STORED_ERRORS else "#VALUE!"
    elif isinstance(value, bool):
        kind, text = ' t="b"', str(int(value))
    elif isinstance(value, float):
        kind, text = "", repr(value).removesuffix(".0")
    else:
        kind = ' t="str"'
        text = escaped(value)
        if frozen:
            string = f'<{prefix}t xml:space="preserve">{text}</{prefix}t>'
            return ' t="inlineStr"', f"<{prefix}is>{string}</{prefix}is>"
    return kind, f"<{prefix}v>{text}</{prefix}v>"
