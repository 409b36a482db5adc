"""The results that a calculation has so far, and the way to give them to the engine."""

from collections.abc import Mapping, Sequence

from orbstat_xl.recalc.batching import CallResult
from orbstat_xl.recalc.dependencies import Task, formula_of
from orbstat_xl.recalc.expression import AddinCall, Expression
from orbstat_xl.recalc.expression_text import ExpressionText
from orbstat_xl.recalc.model import NAME_ERROR, FormulaModel
from orbstat_xl.recalc.scratch_workbook import EngineResults, ScratchWorkbook
from orbstat_xl.recalc.workbook_values import WorkbookValues
from orbstat_xl.xlsx.cell_values import CellValue
from orbstat_xl.xlsx.references import BlockShape, CellKey

_NOT_RUN = CallResult([[NAME_ERROR]])
"""What stands for the result of an add-in call that has not run."""


class CalculationState:
    """The values of the cells and the results of the add-in calls, during or after a calculation.

    The cells in `overrides` have the values given there, whatever the workbook holds in them.
    """

    def __init__(self, model: FormulaModel, overrides: Mapping[CellKey, CellValue]) -> None:
        self.model = model
        self.values = WorkbookValues(model.book, overrides)
        self.call_results: dict[AddinCall, CallResult] = {}
        self.not_calculated: dict[CellKey, str] = {}
        """The formulas that could not be calculated, each with the reason."""
        self.result_shapes: dict[CellKey, BlockShape] = {}
        """The size of each array result, which may differ from the size of its formula's block."""

    def result_of(self, call: AddinCall) -> CallResult:
        """Return the result of an add-in call, or #NAME? if it has not run."""
        return self.call_results.get(call, _NOT_RUN)

    def formula_text(
        self,
        scratch: ScratchWorkbook,
        expression: "Expression | ExpressionText",
        rows_down: int = 0,
    ) -> str:
        """Return an expression as text for a scratch workbook, after moving it so many rows down.

        The result of each add-in call in it is put into that workbook, and is named by its range.
        """

        def range_of_result(call: AddinCall) -> str:
            return str(scratch.add_values(self.result_of(call).rows))

        text = expression if isinstance(expression, ExpressionText) else ExpressionText(expression)
        return text.filled(range_of_result, rows_down)

    def run_engine(self, scratch: ScratchWorkbook, tasks: Sequence[Task]) -> EngineResults:
        """Give a scratch workbook the values that these tasks read, and have it calculated."""
        if not scratch.has_formulas:
            return {}
        graph, parsed = self.model.graph, self.model.parsed
        may_read_any_cell = not graph.indirect_formulas.isdisjoint(map(formula_of, tasks))
        scratch.includes_names = may_read_any_cell
        ranges = {cells for task in tasks for cells in graph.ranges_read[task]}
        for cell in self.values if may_read_any_cell else self.values.cells_covering(ranges):
            if cell in parsed and parsed[cell].uses("SUBTOTAL", "AGGREGATE"):
                scratch.set_subtotal(cell, self.values[cell])
            else:
                scratch.set_value(cell, self.values[cell])
        return scratch.calculate(self.model.engine)
