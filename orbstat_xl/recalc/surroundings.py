"""Excel's functions that ask about the workbook itself, or about where their formula stands.

The engine sees only a few cells at a time, with no formats, and may work out part of a formula on
another sheet. So these functions are answered, or reworded, before it is given them.
"""

import re

from orbstat_xl.recalc.intersection import in_line
from orbstat_xl.recalc.tree import Group, Nodes, Obstacle, only, walk
from orbstat_xl.sheet.declaration import literal
from orbstat_xl.xlsx.formats import format_code
from orbstat_xl.xlsx.references import TOKEN, Reference, address, quoted
from orbstat_xl.xlsx.workbook import Formula, Workbook, Worksheet

_NEED_EXCEL = re.compile(
    "CUBE.*|COPILOT|DETECTLANGUAGE|GETPIVOTDATA|IMAGE|INFO|PHONETIC|PY|RTD|STOCKHISTORY|TRANSLATE"
    "|WEBSERVICE"
)


def answer(book: Workbook, sheet: Worksheet, formula: Formula, group: Group) -> Nodes:
    """What to put in the place of a call, or nothing if the engine can have it."""
    name, cells = group.name, only(group.arguments[-1])
    if _NEED_EXCEL.fullmatch(name):
        raise Obstacle(f"{name} works only in Excel")
    if group.arguments == [[]]:
        return _whereabouts(book, sheet, formula, name)
    if name == "CELL":
        return _cell(book, sheet, group.arguments)
    if name == "SINGLE" and isinstance(cells, Reference):
        return [in_line(cells, formula.area[:2])]
    if name not in ("ANCHORARRAY", "FORMULATEXT", "ISFORMULA"):
        return []
    if not isinstance(cells, Reference) or cells.area.size > 1:
        raise Obstacle(f"the engine takes {name.replace('ANCHORARRAY', '#')} of a plain cell only")
    owner, place = book.sheets[cells.sheet.lower()], cells.area[:2]
    found = owner.formulas.get(place)
    if name == "ISFORMULA":
        return [literal(place in owner.filled)]
    if name == "FORMULATEXT":
        return [literal(_as_shown(found)) if found else "#N/A"]
    return [Reference(cells.sheet, found.area) if found else "#REF!"]


def reworded(book: Workbook, sheet: Worksheet, group: Group) -> list[Nodes]:
    """A call's arguments, as the engine needs them."""
    first, *rest = group.arguments
    if group.name == "INDIRECT":
        local: Nodes = [literal(f"{quoted(sheet.name)}!"), "&", _call("", first)]
        first = [_call("IF", [_call("ISREF", [_call("INDIRECT", local, *rest)])], local, first)]
    if group.name == "SEQUENCE":  # the engine reads a skipped argument as 0
        return [each or ["1"] for each in group.arguments]
    ranges = (node for each in rest for node in walk(each) if isinstance(node, Reference))
    if group.name == "SUBTOTAL" and any(book.sheets[x.sheet.lower()].is_filtered for x in ranges):
        first = ["100+", _call("MOD", first, ["100"])]  # under a filter, hidden rows never count
    return [first, *rest]


def reads_unnamed_cells(group: Group) -> bool:
    """Whether a call may read cells other than those that it is given."""
    if group.name in ("SUMIF", "AVERAGEIF"):  # a third argument takes the size of the first
        ranges = [only(each) for each in group.arguments[::2]]
        return len({x.area.shape if isinstance(x, Reference) else id(x) for x in ranges}) > 1
    return group.name in ("INDIRECT", "OFFSET")


def _call(name: str, *arguments: Nodes) -> Group:
    return Group(name, list(arguments), f"{name}(")


def _whereabouts(book: Workbook, sheet: Worksheet, formula: Formula, name: str) -> Nodes:
    if name in ("ROW", "COLUMN") and formula.kind == "array":
        return [_call(name, [Reference(sheet.name, formula.area)])]
    if name in ("ROW", "COLUMN"):
        return [str(formula.area[name == "COLUMN"])]
    if name == "SHEET":
        return [str(list(book.sheets).index(sheet.name.lower()) + 1)]
    return [str(len(book.sheets))] if name == "SHEETS" else []


def _cell(book: Workbook, sheet: Worksheet, arguments: list[Nodes]) -> Nodes:
    wanted, cells = str(only(arguments[0])).strip('"').lower(), only(arguments[-1])
    if isinstance(cells, Reference):
        row, column = place = cells.area[:2]
        format = book.sheets[cells.sheet.lower()].formats.get(place, "")
        known = {"format": literal(format_code(format)), "row": str(row), "col": str(column)}
        if cells.sheet == sheet.name:
            known["address"] = literal(re.sub(r"(\D+)", r"$\1$", address(place)))
        if wanted in known:
            return [known[wanted]]
    if wanted not in ("row", "col", "contents", "type") or len(arguments) < 2:
        raise Obstacle("this use of CELL works only in a spreadsheet program")
    return []


def _as_shown(formula: Formula) -> str:
    """As Excel's formula bar has it."""
    text = TOKEN.sub(lambda token: re.sub(r"^(_xl(fn|ws|pm)\.)+", "", token[0]), formula.text)
    return f"{{={text}}}" if formula.kind == "array" else f"={text}"
