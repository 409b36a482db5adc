"""A workbook's formulas, parsed and sorted, ready to be calculated once or several times."""

from orbstat_xl.errors import suggestion
from orbstat_xl.recalc.dependencies import DependencyGraph
from orbstat_xl.recalc.engine import FormulaEngine
from orbstat_xl.recalc.expression import ParsedFormula
from orbstat_xl.recalc.filled_down import parse_sheet
from orbstat_xl.recalc.scratch_workbook import ScratchWorkbook
from orbstat_xl.sheet.registry import FUNCTIONS
from orbstat_xl.xlsx.cell_values import CellError
from orbstat_xl.xlsx.references import CellKey, Reference
from orbstat_xl.xlsx.workbook import Formula, Workbook

NAME_ERROR = CellError("#NAME?")
"""What an engine gives for a function or a formula that it does not understand."""

_TRIAL_ARGUMENTS = {"LET": "_xlpm.x,1,_xlpm.x", "LAMBDA": "1)("}
"""The arguments with which to try the two functions that cannot be written with none."""


class FormulaModel:
    """All that stays the same from one calculation of a workbook to the next.

    Here and in the rest of this package, a formula is known by the first cell that it fills.
    """

    def __init__(self, book: Workbook, engine: FormulaEngine) -> None:
        self.book, self.engine = book, engine
        self.formulas: dict[CellKey, Formula] = {}
        self.parsed: dict[CellKey, ParsedFormula] = {}
        """The parsed form of each formula. The cells of one that is filled down may share it."""
        for sheet in book.sheets.values():
            for position, parsed in parse_sheet(book, sheet):
                self.formulas[sheet.name, position] = sheet.formulas[position]
                self.parsed[sheet.name, position] = parsed
        self.graph = DependencyGraph(self.formulas, self.parsed)
        self.not_calculable = self._formulas_with_unknown_functions()
        """The formulas that cannot be calculated whatever the inputs, each with the reason."""
        for cell, parsed in self.parsed.items():
            if parsed.why_not_calculable:
                self.not_calculable[cell] = parsed.why_not_calculable

    def result_range(self, formula: CellKey) -> Reference:
        """Return the range that a formula fills."""
        sheet, _ = formula
        return Reference(sheet, self.formulas[formula].block)

    def result_cells(self, formula: CellKey) -> list[CellKey]:
        """Return the cells that a formula fills, row by row."""
        if self.formulas[formula].kind == "ordinary":
            return [formula]
        return self.result_range(formula).cells()

    def _formulas_with_unknown_functions(self) -> dict[CellKey, str]:
        """Return the formulas that call a function which the engine lacks, each with the reason.

        Each function is tried alone, because an IFERROR in the real formula would hide the error.
        """
        openings = {
            name: calls[-1].opening
            for parsed in dict.fromkeys(self.parsed.values())
            for name, calls in parsed.excel_calls.items()
        }
        scratch = ScratchWorkbook(self.book)
        trials = {
            name: scratch.add_formula(f"{opening}{_TRIAL_ARGUMENTS.get(name, '')})").first_cell
            for name, opening in openings.items()
        }
        results = scratch.calculate(self.engine)
        reasons = {
            name: f"the engine has no function {name}.{suggestion(name, FUNCTIONS)}"
            for name, trial in trials.items()
            if results.get(trial) == NAME_ERROR
        }
        return {
            cell: reasons[name]
            for cell, parsed in self.parsed.items()
            if parsed.uses(*reasons)
            for name in parsed.excel_calls
            if name in reasons
        }
