"""Connecting a loaded workbook's plain names to our functions, which Calc 7.4 does not do."""

from __future__ import annotations

import contextlib
from collections.abc import Container, Iterator
from typing import Any

from ....xlsx.renames import NEW_CHECK, corrected, new_names, renamed
from ....xlsx.spelling import called_name, tokens

_FORMULA_CELLS = 16  # com.sun.star.sheet.CellFlags.FORMULA


def bind(document: Any, service: str, names: Container[str]) -> None:
    """Enter each unbound call again under its full name, and rename a name that hid a function.

    Any other workbook is left untouched.
    """
    entries = [(x, x.Content) for owner in (document, *document.Sheets) for x in owner.NamedRanges]
    formulas = [
        (block, column, row, formula)
        for sheet in document.Sheets
        for block in sheet.queryContentCells(_FORMULA_CELLS)
        for row, line in enumerate(block.getFormulaArray())
        for column, formula in enumerate(line)
    ]
    hiding = new_names(((x.Name, text) for x, text in entries), (each[-1] for each in formulas))

    def bound(formula: str) -> str:
        if corrected(formula[1:].replace(";", ","), names) == NEW_CHECK:
            formula = "=" + NEW_CHECK.replace(",", ";")
        return "".join(
            f"{service}.{name}("
            if (name := called_name(token)) and name in names and not token.startswith(service)
            else token
            for token in tokens(renamed(formula, hiding))
        )

    definitions = [(entry, text) for entry, old in entries if (text := bound(old)) != old]
    cells = [
        (block.getCellByPosition(column, row), text)
        for block, column, row, old in formulas
        if (text := bound(old)) != old
    ]
    if not (definitions or cells or hiding):
        return
    with _unnoticed(document):
        for entry, _ in entries:
            if new := hiding.get(entry.Name.lower()):
                entry.Name = new
        for entry, text in definitions:
            entry.Content = text
        for cell, text in cells:
            _enter(cell, text)
    document.calculateAll()
    document.setModified(False)


def _enter(cell: Any, formula: str) -> None:
    if not formula.startswith("{"):
        cell.setFormula(formula)
        return
    area = cell.Spreadsheet.createCursorByRange(cell)
    area.collapseToCurrentArray()
    corner, own = area.RangeAddress, cell.CellAddress
    if (corner.StartRow, corner.StartColumn) == (own.Row, own.Column):
        area.setArrayFormula(formula[1:-1])


@contextlib.contextmanager
def _unnoticed(document: Any) -> Iterator[None]:
    """Allow edits in a read-only file, with no calculation and no trace in the undo list."""
    settings = {"IsChangeReadOnlyEnabled": True, "IsUndoEnabled": False}
    before = {name: document.getPropertyValue(name) for name in settings}
    automatic = document.isAutomaticCalculationEnabled()
    for name, value in settings.items():
        document.setPropertyValue(name, value)
    document.enableAutomaticCalculation(False)
    try:
        yield
    finally:
        document.enableAutomaticCalculation(automatic)
        for name, value in before.items():
            document.setPropertyValue(name, value)
