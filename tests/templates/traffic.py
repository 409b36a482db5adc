"""Counting what one edit of a form sends to Python, from the formulas and their dependencies.

A spreadsheet program recalculates every formula that depends on an edited cell, directly or
through other cells. Each of those that calls our functions sends them its arguments. The counts
take in both branches of every IF, and each range once for each formula. An array that one call
passes on to another, such as ORB_JOIN, is not made of cells and is not counted.
"""

import functools
from typing import NamedTuple

from openpyxl.utils.cell import range_boundaries

from orbstat_xl.sheet.registry import FUNCTIONS
from orbstat_xl.xlsx.spelling import called_name, tokens


class Block(NamedTuple):
    """A rectangle of cells on one sheet, with both ends included."""

    sheet: str
    left: int
    top: int
    right: int
    bottom: int

    @property
    def size(self):
        return (self.right - self.left + 1) * (self.bottom - self.top + 1)

    def holds(self, sheet, row, column):
        return (
            sheet == self.sheet
            and self.top <= row <= self.bottom
            and self.left <= column <= self.right
        )


class Formula(NamedTuple):
    """What one cell's formula reads, and what it passes to our functions."""

    reads: set[Block]
    passed: set[Block]
    functions: set[str]


class Traffic(NamedTuple):
    """What one edit sends to Python."""

    formulas: list[Formula]
    """The formulas that are recalculated and that call our functions."""
    filled_cells: int
    """The cells that are sent if each range is cut off after its last filled row and column."""
    whole_cells: int
    """The cells that are sent if each range is sent whole."""

    @property
    def functions(self):
        return {name for formula in self.formulas for name in formula.functions}

    def sending(self, block):
        """Return the number of formulas that send this range."""
        return sum(block in formula.passed for formula in self.formulas)


class Dependencies:
    """The formulas of an openpyxl workbook, with the cells that each of them reads."""

    def __init__(self, workbook):
        self._workbook = workbook
        self._filled = {
            sheet.title: {at: cell for at, cell in sheet._cells.items() if cell.value is not None}
            for sheet in workbook
        }
        self._formulas = {
            (sheet, *at): self._parse(sheet, cell.value)
            for sheet, cells in self._filled.items()
            for at, cell in cells.items()
            if cell.data_type == "f"
        }
        self._readers = {}
        for place, formula in self._formulas.items():
            for block in formula.reads:
                self._readers.setdefault(block, []).append(place)
        self._ranges = [block for block in self._readers if block.size > 1]
        self._filled_size = functools.cache(self._measure_filled_part)

    def block(self, token, sheet=""):
        """Return the cells that a defined name or an address points to, or None for other text."""
        if token in self._workbook.defined_names:
            token = self._workbook.defined_names[token].value
        title, _, cells = token.rpartition("!")
        try:
            corners = range_boundaries(cells)
        except ValueError:
            return None
        return None if None in corners else Block(title.strip("'") or sheet, *corners)

    def after_edit(self, name):
        """Return what is sent to Python after an edit of the first cell with this defined name."""
        edited = self.block(name)
        pending, recalculated = [(edited.sheet, edited.top, edited.left)], set()
        while pending:
            sheet, row, column = place = pending.pop()
            blocks = [block for block in self._ranges if block.holds(*place)]
            blocks.append(Block(sheet, column, row, column, row))
            readers = {reader for block in blocks for reader in self._readers.get(block, ())}
            pending += readers - recalculated
            recalculated |= readers
        formulas = [self._formulas[at] for at in recalculated if self._formulas[at].functions]
        passed = [block for formula in formulas for block in formula.passed]
        filled_cells = sum(map(self._filled_size, passed))
        return Traffic(formulas, filled_cells, sum(block.size for block in passed))

    def _parse(self, sheet, text):
        """Find the references in a formula. Those inside the brackets of our calls are passed."""
        formula = Formula(set(), set(), set())
        open_brackets = []
        for token in tokens(text):
            if token == ")":
                open_brackets.pop()
            elif token.endswith("("):
                open_brackets.append(called_name(token))
                formula.functions.update(FUNCTIONS.keys() & open_brackets)
            elif not token.startswith('"') and (block := self.block(token, sheet)):
                formula.reads.add(block)
                if FUNCTIONS.keys() & open_brackets:
                    formula.passed.add(block)
        return formula

    def _measure_filled_part(self, block):
        """Return the size of a range up to its last filled row and column. It is at least 1."""
        filled = [at for at in self._filled[block.sheet] if block.holds(block.sheet, *at)]
        rows, columns = zip((block.top, block.left), *filled, strict=True)
        return block._replace(right=max(columns), bottom=max(rows)).size
