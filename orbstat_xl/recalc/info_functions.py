"""Excel's functions that ask about the workbook itself, or about where their formula stands.

The engine sees only a few cells at a time, without their formats, and it may calculate a part of
a formula on another sheet. So these functions are answered here, or their arguments are rewritten,
before the engine gets the formula. So is INDEX, if the cell that it picks is known from its text.
"""

import re

from orbstat_xl.recalc.expression import (
    PARENTHESES,
    Expression,
    Group,
    Node,
    NotCalculable,
    OwnRow,
    excel_call,
    references_in,
    single_node,
)
from orbstat_xl.recalc.implicit_intersection import cell_in_line
from orbstat_xl.sheet.declaration import literal
from orbstat_xl.xlsx.formula_tokens import tokenise
from orbstat_xl.xlsx.number_formats import cell_format_code
from orbstat_xl.xlsx.references import Reference, column_letters, quote_sheet
from orbstat_xl.xlsx.workbook import Formula, Workbook, Worksheet

_NEEDS_EXCEL = re.compile(
    "CUBE.*|COPILOT|DETECTLANGUAGE|GETPIVOTDATA|IMAGE|INFO|PHONETIC|PY|RTD|STOCKHISTORY|TRANSLATE"
    "|WEBSERVICE"
)
_ASK_ABOUT_A_FORMULA = ("ANCHORARRAY", "FORMULATEXT", "ISFORMULA")
"""ANCHORARRAY(A1) is how a file stores A1#, the range that the formula in A1 spills into."""
_CELL_INFO_OF_THE_ENGINE = ("row", "col", "contents", "type")
"""What CELL can ask that the engine can answer from a cell's position and value alone."""
_FILE_PREFIXES = re.compile(r"^(_xl(fn|ws|pm)\.)+")


def known_result(book: Workbook, sheet: Worksheet, formula: Formula, call: Group) -> "Node | None":
    """Return the node that replaces a call in `formula`, or None if the engine can calculate it.

    Raises NotCalculable if only a spreadsheet program could calculate it.
    """
    if _NEEDS_EXCEL.fullmatch(call.name):
        raise NotCalculable(f"{call.name} works only in Excel")
    if call.arguments == [[]]:
        return _own_position(book, sheet, formula, call.name)
    if call.name == "CELL":
        return _cell_info(book, sheet, call.arguments)
    if call.name == "SINGLE" and isinstance(cells := single_node(call.arguments[-1]), Reference):
        return cell_in_line(cells, formula.block.top_left)
    if call.name in _ASK_ABOUT_A_FORMULA:
        return _formula_info(book, call)
    if call.name == "INDEX":
        return _cell_at_constant_index(call.arguments)
    return None


def arguments_for_engine(book: Workbook, sheet: Worksheet, call: Group) -> list[Expression]:
    """Return a call's arguments, rewritten where the engine would otherwise differ from Excel."""
    if call.name == "INDIRECT":
        address, *others = call.arguments
        return [_address_on_sheet(sheet, address, others), *others]
    if call.name == "SEQUENCE":  # The engine reads a skipped argument as 0, and Excel as 1.
        return [argument or ["1"] for argument in call.arguments]
    if call.name == "SUBTOTAL":
        code, *ranges = call.arguments
        sheets = (cells.sheet for argument in ranges for cells in references_in(argument))
        # Under a filter, hidden rows never count. The codes above 100 ask for just that.
        if any(book.sheet(name).has_filter for name in sheets):
            return [["100+", excel_call("MOD", code, ["100"])], *ranges]
    return call.arguments


def reads_unnamed_cells(call: Group) -> bool:
    """Return whether a call may read cells other than those that its arguments name."""
    if call.name in ("SUMIF", "AVERAGEIF") and len(call.arguments) > 2:
        # Excel resizes the range that is summed to the shape of the range that is tested.
        tested, summed = single_node(call.arguments[0]), single_node(call.arguments[2])
        if isinstance(tested, Reference) and isinstance(summed, Reference):
            return tested.block.shape != summed.block.shape
        return True
    return call.name in ("INDIRECT", "OFFSET")


def _address_on_sheet(
    sheet: Worksheet, address: Expression, other_arguments: list[Expression]
) -> Expression:
    """Return an expression that puts the sheet's name before INDIRECT's address, if it has none."""
    with_sheet: Expression = [
        literal(f"{quote_sheet(sheet.name)}!"),
        "&",
        Group(PARENTHESES, [address]),
    ]
    is_valid = excel_call("ISREF", [excel_call("INDIRECT", with_sheet, *other_arguments)])
    return [excel_call("IF", [is_valid], with_sheet, address)]


def _own_position(
    book: Workbook, sheet: Worksheet, formula: Formula, function: str
) -> "Node | None":
    """Return the result of ROW(), COLUMN(), SHEET() or SHEETS(), or None for another function."""
    if function in ("ROW", "COLUMN") and formula.kind == "array":
        return excel_call(function, [Reference(sheet.name, formula.block)])
    match function:
        case "ROW":
            return OwnRow(formula.block.top)
        case "COLUMN":
            return str(formula.block.left)
        case "SHEET":
            return str(list(book.sheets).index(sheet.name.lower()) + 1)
        case "SHEETS":
            return str(len(book.sheets))
    return None


def _cell_info(book: Workbook, sheet: Worksheet, arguments: list[Expression]) -> str | None:
    """Return the result of CELL as formula text, or None if the engine can calculate it."""
    info_type = str(single_node(arguments[0])).strip('"').lower()
    cells = single_node(arguments[-1])
    if isinstance(cells, Reference):
        row, column = position = cells.block.top_left
        number_format = book.sheet(cells.sheet).number_formats.get(position, "")
        known = {"format": literal(cell_format_code(number_format)), "row": row, "col": column}
        if cells.sheet == sheet.name:
            known["address"] = literal(f"${column_letters(column)}${row}")
        if info_type in known:
            return str(known[info_type])
    if info_type not in _CELL_INFO_OF_THE_ENGINE or len(arguments) < 2:
        raise NotCalculable("this use of CELL works only in a spreadsheet program")
    return None


def _formula_info(book: Workbook, call: Group) -> Node:
    """Return the result of ISFORMULA, FORMULATEXT or the spill operator # for one cell."""
    cell = single_node(call.arguments[-1])
    if not isinstance(cell, Reference) or cell.block.size > 1:
        shown_name = "#" if call.name == "ANCHORARRAY" else call.name
        raise NotCalculable(f"the engine takes {shown_name} of a plain cell only")
    sheet, position = book.sheet(cell.sheet), cell.block.top_left
    formula = sheet.formulas.get(position)
    if call.name == "ISFORMULA":
        return literal(position in sheet.result_cells)
    if call.name == "FORMULATEXT":
        return literal(_formula_bar_text(formula)) if formula else "#N/A"
    return Reference(cell.sheet, formula.block) if formula else "#REF!"


def _cell_at_constant_index(arguments: list[Expression]) -> Reference | None:
    """Return the cell that a call such as INDEX(A1:A500,7) picks, or None for any other INDEX.

    The engine's time for a formula grows with the size of its ranges, so this is much faster.
    """
    cells, *indices = map(single_node, arguments)
    numbers = [int(index) for index in indices if isinstance(index, str) and index.isdecimal()]
    if not isinstance(cells, Reference) or len(numbers) < len(indices):
        return None
    height, width = cells.block.shape
    match numbers:
        case [row, column]:
            pass
        case [row] if width == 1:
            column = 1
        case [column] if height == 1:
            row = 1
        case _:
            return None
    if not (1 <= row <= height and 1 <= column <= width):
        return None
    position = cells.block.top + row - 1, cells.block.left + column - 1
    return Reference.to_cell((cells.sheet, position))


def _formula_bar_text(formula: Formula) -> str:
    """Return a formula as Excel's formula bar shows it, without the prefixes of the file."""
    text = "".join(_FILE_PREFIXES.sub("", token.text) for token in tokenise(formula.text))
    return f"{{={text}}}" if formula.kind == "array" else f"={text}"
