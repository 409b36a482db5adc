"""Excel's tables, and the structured references that name their cells, such as Sites[latitude]."""

import re
from typing import NamedTuple

from orbstat_xl.xlsx.references import CellBlock, Reference

_SPECIFIER = re.compile(
    r"\[((?:'.|[^\]'])*)\]"  # one in brackets, in which ' escapes the next character
    r"|(?<=row\],)([^\[ ].*)"  # a column with no brackets of its own, as in [@latitude]
)


class ExcelTable(NamedTuple):
    """A range that has been formatted as a table, so that formulas can name its columns."""

    sheet: str
    block: CellBlock
    """All its cells, with the header and the totals."""
    headers: list[str]
    header_rows: int
    totals_rows: int

    def resolve(self, brackets: str, formula_row: int) -> Reference | None:
        """Return the cells that a structured reference selects, or None if there are none.

        `brackets` is the text after the table's name, such as "[[#Totals],[latitude]]".
        `formula_row` is the row of the formula, which "[#This Row]" and "@" refer to.
        """
        row_spans = self._row_spans(formula_row)
        specifiers = _specifiers(brackets)
        spans = [row_spans[word] for word in specifiers if word in row_spans]
        spans = spans or [row_spans["#data"]]
        top, bottom = spans[0][0], spans[-1][1]

        names = [re.sub("'(.)", r"\1", word) for word in specifiers if word not in row_spans]
        headers = [header.strip().lower() for header in self.headers]
        if top > bottom or not set(names) <= set(headers):
            return None
        columns = [self.block.left + headers.index(name) for name in names]
        columns = columns or [self.block.left, self.block.right]
        return Reference(self.sheet, CellBlock(top, min(columns), bottom, max(columns)))

    def _row_spans(self, formula_row: int) -> dict[str, tuple[int, int]]:
        """Return the first and the last row for each keyword. If it has no rows, first > last."""
        top, bottom = self.block.top, self.block.bottom
        first_data_row, last_data_row = top + self.header_rows, bottom - self.totals_rows
        return {
            "#all": (top, bottom),
            "#headers": (top, first_data_row - 1),
            "#data": (first_data_row, last_data_row),
            "#totals": (last_data_row + 1, bottom),
            "#this row": (max(formula_row, first_data_row), min(formula_row, last_data_row)),
        }


def _specifiers(brackets: str) -> list[str]:
    """Return the keywords and the column names of a structured reference, in lower case."""
    inside = re.sub(r"^@", "[#this row],", brackets[1:-1].strip())
    found = [in_brackets or bare for in_brackets, bare in _SPECIFIER.findall(inside)] or [inside]
    return [word.strip().lower() for word in found if word.strip()]
