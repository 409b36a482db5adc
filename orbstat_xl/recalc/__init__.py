"""Workbooks calculated with no spreadsheet program.

`workbook` reads the file, and `translation` turns each formula into a tree. `graph` puts the cells
in order. `calculation` then alternates between the `engine`, which knows Excel's functions, and
`calls` of ours. `evidence` holds the outcome against the values that the file was saved with.
"""

from orbstat_xl.recalc.recalculation import Problem, Recalculation, evaluate, recalculate
from orbstat_xl.xlsx.relinking import relink

__all__ = ["Problem", "Recalculation", "evaluate", "recalculate", "relink"]
