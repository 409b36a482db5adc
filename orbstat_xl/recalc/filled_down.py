"""Parsing the formulas of a sheet, so that one that is filled down is parsed only once.

A long table has the same formula in each row of a column, apart from the rows of its relative
references. Such cells share the `ParsedFormula` of the first of them.
"""

import string
from collections.abc import Iterator

from orbstat_xl.recalc.expression import ParsedFormula
from orbstat_xl.recalc.parser import parse_formula
from orbstat_xl.xlsx.formula_tokens import has_relative_row, tokenise
from orbstat_xl.xlsx.references import LAST_ROW, RowColumn
from orbstat_xl.xlsx.workbook import Formula, Workbook, Worksheet


def parse_sheet(book: Workbook, sheet: Worksheet) -> Iterator[tuple[RowColumn, ParsedFormula]]:
    """Yield the position of each formula of a sheet, with its parsed form, which may be shared."""
    original_by_column: dict[int, _Original] = {}
    for position, formula in sheet.formulas.items():
        _, column = position
        original = original_by_column.get(column)
        if original and original.has_copy(formula):
            parsed = original.parsed
        else:
            parsed = parse_formula(book, sheet, formula)
            if formula.kind == "ordinary" and _can_be_shared(parsed):
                original_by_column[column] = _Original(formula.text, parsed)
        yield position, parsed


def _can_be_shared(parsed: ParsedFormula) -> bool:
    """Return whether a parsed formula also serves for its copies in the rows below it.

    Each add-in call has its own result, and so belongs to one cell. Formulas that are indirect or
    not calculable are rare, and are left out for simplicity.
    """
    return not (
        parsed.is_tied_to_its_cell
        or parsed.needs_addin
        or parsed.is_indirect
        or parsed.why_not_calculable
    )


class _Original:
    """An ordinary formula that may have been filled down its column."""

    def __init__(self, text: str, parsed: ParsedFormula) -> None:
        self.parsed = parsed
        self._relative_rows: list[int] = []
        pieces = []
        for token in tokenise(text):
            if token.kind == "cells":
                sheet_prefix = token.text.removesuffix(token.body + token.suffix)
                address = ":".join(map(self._with_gap_for_row, token.body.split(":")))
                pieces += [sheet_prefix.replace("%", "%%"), address, token.suffix]
            else:
                pieces.append(token.text.replace("%", "%%"))
        self._text_with_gaps = "".join(pieces)
        """The formula as a format for the operator %, with %d in place of each relative row."""
        self._max_rows_down = LAST_ROW - max(self._relative_rows, default=0)

    def has_copy(self, formula: Formula) -> bool:
        """Return whether a formula in the same column is what filling this one down would give."""
        rows_down = formula.block.top - self.parsed.row
        if formula.kind != "ordinary" or not 0 < rows_down <= self._max_rows_down:
            return False
        moved_rows = tuple(row + rows_down for row in self._relative_rows)
        return formula.text == self._text_with_gaps % moved_rows

    def _with_gap_for_row(self, address: str) -> str:
        """Return one end of a reference with %d for its row if that is relative, and record it."""
        if not has_relative_row(address):
            return address
        column = address.rstrip(string.digits)
        self._relative_rows.append(int(address.removeprefix(column)))
        return f"{column}%d"
