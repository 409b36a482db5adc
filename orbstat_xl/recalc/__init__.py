"""Calculating a workbook with no spreadsheet program.

The work runs through these modules, in this order:

1. `parser` turns each formula into an `expression`, once for all the cells into which it is
   `filled_down`, and `dependencies` sorts the formulas.
2. `calculation` goes through them in stages. An `engine` calculates Excel's own functions, on a
   `scratch_workbook`. The calls of our functions ("add-in calls") get their `arguments` from it,
   and then run in Python, through `batching`.
3. `saved_value_check` compares the results with those that the file was saved with, and
   `diagnosis` decides which results cannot be used. `unchecked` finds those that neither the file
   nor the list of `verified` uses confirms.
4. `report` prints the outcome, and `saving` writes it into a copy of the file.
"""

from orbstat_xl.recalc.recalculation import Problem, Recalculation, recalculate
from orbstat_xl.recalc.single_formula import UncheckedWarning, evaluate
from orbstat_xl.xlsx.cell_values import CellError
from orbstat_xl.xlsx.relinking import relink

__all__ = [
    "CellError",
    "Problem",
    "Recalculation",
    "UncheckedWarning",
    "evaluate",
    "recalculate",
    "relink",
]
