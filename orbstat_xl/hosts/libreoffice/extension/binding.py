"""Connecting the formulas of a loaded workbook to our functions.

An .xlsx file calls a function by its plain name, such as SLANT_RANGE. Calc 7.4 does not look for
such a name among its extensions. So each formula is entered again with the full name of the UNO
method, such as org.orbstat.Functions.SLANT_RANGE.
"""

from __future__ import annotations

import contextlib
from collections.abc import Container, Iterator, Mapping
from typing import Any, NamedTuple

from ....xlsx.renames import NEW_CHECK, corrected, new_names, renamed
from ....xlsx.spelling import called_name, tokens

_FORMULA_CELLS = 16  # The value of com.sun.star.sheet.CellFlags.FORMULA.


class _LocatedFormula(NamedTuple):
    """A formula, and its position in a UNO cell range. Fetching the cell itself is slow."""

    cell_range: Any
    column: int
    row: int
    text: str


def bind_workbook(document: Any, service: str, function_names: Container[str]) -> None:
    """Make a workbook's formulas call the functions of our UNO service.

    A defined name of release 0.1.0 that hides a function is also renamed. A workbook that needs
    neither change is not touched.
    """
    definitions = [
        (defined_name, defined_name.Content)
        for owner in (document, *document.Sheets)
        for defined_name in owner.NamedRanges
    ]
    formulas = list(_cell_formulas(document))
    renamings = new_names(
        ((defined_name.Name, text) for defined_name, text in definitions),
        (formula.text for formula in formulas),
    )

    changed_definitions = []
    for defined_name, text in definitions:
        new_text = _bound_formula(text, service, function_names, renamings)
        if new_text != text:
            changed_definitions.append((defined_name, new_text))
    changed_cells = []
    for formula in formulas:
        new_text = _bound_formula(formula.text, service, function_names, renamings)
        if new_text != formula.text:
            cell = formula.cell_range.getCellByPosition(formula.column, formula.row)
            changed_cells.append((cell, new_text))
    if not (changed_definitions or changed_cells or renamings):
        return

    with silent_editing(document):
        for defined_name, _ in definitions:
            if new_name := renamings.get(defined_name.Name.lower()):
                defined_name.Name = new_name
        for defined_name, new_text in changed_definitions:
            defined_name.Content = new_text
        for cell, new_text in changed_cells:
            _enter_formula(cell, new_text)
    document.calculateAll()
    document.setModified(False)


def _cell_formulas(document: Any) -> Iterator[_LocatedFormula]:
    """Yield the formula of every cell in the workbook that has one."""
    for sheet in document.Sheets:
        for cell_range in sheet.queryContentCells(_FORMULA_CELLS):
            for row, texts in enumerate(cell_range.getFormulaArray()):
                for column, text in enumerate(texts):
                    yield _LocatedFormula(cell_range, column, row, text)


def _bound_formula(
    formula: str, service: str, function_names: Container[str], renamings: Mapping[str, str]
) -> str:
    """Return a formula with our functions under their full names, and with `renamings` applied.

    The one outdated check in release 0.1.0's SelfTest.xlsx is replaced too.
    """
    # UNO separates arguments with semicolons, and an .xlsx file with commas.
    xlsx_spelling = formula[1:].replace(";", ",")
    if corrected(xlsx_spelling, function_names) == NEW_CHECK:
        formula = "=" + NEW_CHECK.replace(",", ";")
    bound_tokens = []
    for token in tokens(renamed(formula, renamings)):
        name = called_name(token)
        is_unbound_call = name and name in function_names and not token.startswith(service)
        bound_tokens.append(f"{service}.{name}(" if is_unbound_call else token)
    return "".join(bound_tokens)


def _enter_formula(cell: Any, formula: str) -> None:
    """Put a formula into a cell. An array formula, in braces, is entered at its first cell only."""
    if not formula.startswith("{"):
        cell.setFormula(formula)
        return
    array = cell.Spreadsheet.createCursorByRange(cell)
    array.collapseToCurrentArray()
    array_address, cell_address = array.RangeAddress, cell.CellAddress
    first_cell = (array_address.StartRow, array_address.StartColumn)
    if (cell_address.Row, cell_address.Column) == first_cell:
        array.setArrayFormula(formula[1:-1])


@contextlib.contextmanager
def silent_editing(document: Any) -> Iterator[None]:
    """Allow edits even in a read-only file, without recalculation and without undo entries."""
    temporary_properties = {"IsChangeReadOnlyEnabled": True, "IsUndoEnabled": False}
    original_properties = {name: document.getPropertyValue(name) for name in temporary_properties}
    was_automatic = document.isAutomaticCalculationEnabled()
    for name, value in temporary_properties.items():
        document.setPropertyValue(name, value)
    document.enableAutomaticCalculation(False)
    try:
        yield
    finally:
        document.enableAutomaticCalculation(was_automatic)
        for name, value in original_properties.items():
            document.setPropertyValue(name, value)
