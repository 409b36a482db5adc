"""Calculating a workbook in stages, because the engine cannot call our functions.

In each stage, the engine calculates the formulas that are ready, and then the arguments of the
add-in calls that are ready. Those calls run in Python, and later stages read their results.
"""

from collections.abc import Callable, Mapping
from typing import Any, TypeAlias

from orbstat_xl.recalc.arguments import evaluate_arguments
from orbstat_xl.recalc.batching import run_calls
from orbstat_xl.recalc.dependencies import CalculationStage
from orbstat_xl.recalc.expression import AddinCall, ParsedFormula, single_node
from orbstat_xl.recalc.expression_text import ExpressionText
from orbstat_xl.recalc.model import NAME_ERROR, FormulaModel
from orbstat_xl.recalc.scratch_workbook import ScratchWorkbook, in_chunks
from orbstat_xl.recalc.state import CalculationState
from orbstat_xl.xlsx.cell_values import CellError, CellValue, ValueRows
from orbstat_xl.xlsx.references import CellKey

FormulaProgress: TypeAlias = Callable[[int, int], None]
"""Takes the number of formulas that are done, and the number of all formulas."""

_MAX_PASSES = 12
"""The limit on passes over a workbook. A chain of n indirect formulas may need n + 1 passes."""


def calculate(
    model: FormulaModel,
    overrides: Mapping[CellKey, CellValue],
    progress: FormulaProgress | None = None,
) -> CalculationState:
    """Calculate every formula. The cells in `overrides` keep the values that are given there."""
    return _Calculator(model, overrides, progress).run()


class _Calculator:
    """One run of the calculation."""

    def __init__(
        self,
        model: FormulaModel,
        overrides: Mapping[CellKey, CellValue],
        progress: FormulaProgress | None,
    ) -> None:
        self._model, self._overrides, self._progress = model, overrides, progress
        self._state = CalculationState(model, overrides)
        self._last_arguments: dict[AddinCall, list[Any]] = {}
        self._texts: dict[ParsedFormula, ExpressionText] = {}
        """The text of each expression, which all the cells that share it can use."""
        self._tasks_done = 0

    def run(self) -> CalculationState:
        """Go through all the stages, and return the results.

        An indirect formula may read a cell that a later stage calculates. So the stages are
        repeated until the results of the indirect formulas no longer change.
        """
        model, state = self._model, self._state
        indirect, stages = model.graph.indirect_formulas, model.graph.stages
        watched = [cell for formula in indirect for cell in model.result_cells(formula)]
        for _ in range(_MAX_PASSES):
            state.not_calculated = dict(model.not_calculable)
            before = list(map(state.values.get, watched))
            for stage in stages:
                self._run_stage(stage)
            if len(stages) < 2 or before == list(map(state.values.get, watched)):
                return state
        state.not_calculated |= dict.fromkeys(indirect, "its result does not settle")
        return state

    def _run_stage(self, stage: CalculationStage) -> None:
        formulas = [cell for cell in stage.formulas if cell not in self._overrides]
        # Only within one scratch workbook can the engine find the order of indirect formulas.
        for chunk in [formulas] if self._model.graph.indirect_formulas else in_chunks(formulas):
            self._calculate_formulas(chunk)
            self._report_progress(len(chunk))
        self._run_calls([call for call in stage.addin_calls if call.cell not in self._overrides])

    def _calculate_formulas(self, formulas: list[CellKey]) -> None:
        """Calculate some formulas. One that is only an add-in call needs no engine."""
        for_engine = []
        for formula in formulas:
            parsed = self._model.parsed[formula]
            call = single_node(parsed.expression)
            if isinstance(call, AddinCall) and not parsed.undefined_name_message:
                self._fill_block(formula, self._state.result_of(call).rows)
            else:
                for_engine.append(formula)
        self._calculate_with_engine(for_engine)

    def _fill_block(self, formula: CellKey, rows: ValueRows) -> None:
        """Put a result into the cells of a formula's block.

        As in Excel, a single row or column is repeated, and any other cell left over gets #N/A.
        """
        height, width = self._state.result_shapes[formula] = len(rows), len(rows[0])
        block = self._model.formulas[formula].block
        for cell in self._model.result_cells(formula):
            _, (row, column) = cell
            row_index = row - block.top if height > 1 else 0
            column_index = column - block.left if width > 1 else 0
            is_inside = row_index < height and column_index < width
            value = rows[row_index][column_index] if is_inside else CellError("#N/A")
            self._state.values[cell] = value

    def _calculate_with_engine(self, formulas: list[CellKey]) -> None:
        """Calculate some formulas in one scratch workbook, and store their results."""
        model, state = self._model, self._state
        scratch = ScratchWorkbook(model.book)
        cells = [cell for formula in formulas for cell in model.result_cells(formula)]
        for cell in cells:
            state.values.pop(cell, None)  # It may hold the result of an earlier pass.
        shape_queries = {}
        for formula in formulas:
            self._enter_formula(scratch, formula)
            if model.formulas[formula].kind != "ordinary":
                text = state.formula_text(scratch, model.parsed[formula].expression)
                shape_queries[formula] = scratch.add_shape_query(text)

        results = state.run_engine(scratch, formulas)

        for cell in cells:
            value = results.get(cell)
            state.values[cell] = 0.0 if value is None else value  # Excel shows a blank result as 0.
        for formula, query in shape_queries.items():
            state.result_shapes[formula] = query.read(results)
        for formula in formulas:
            if reason := self._why_result_is_invalid(formula):
                state.not_calculated.setdefault(formula, reason)

    def _enter_formula(self, scratch: ScratchWorkbook, formula: CellKey) -> None:
        """Put a formula into its own cells of a scratch workbook, in the form the engine needs."""
        model, state = self._model, self._state
        parsed = model.parsed[formula]
        only_takes_arrays = not model.engine.is_spreadsheet_program
        as_array = (
            only_takes_arrays
            or model.formulas[formula].kind != "ordinary"
            or any(state.result_of(call).is_array for call in parsed.addin_calls)
        )
        cells = model.result_range(formula)
        if parsed not in self._texts:
            self._texts[parsed] = ExpressionText(
                parsed.expression, own_sheet=cells.sheet, with_at_signs=only_takes_arrays
            )
        text = state.formula_text(scratch, self._texts[parsed], parsed.rows_down_to(formula))
        scratch.set_formula(cells, text, as_array)

    def _why_result_is_invalid(self, formula: CellKey) -> str:
        """Return why the engine's result for a formula cannot be used, or "" if it can.

        #NAME? is a valid result only if the formula has an undefined name, or passes on that error
        from elsewhere. With an undefined name, any other result is invalid, since it hides a typo.
        """
        undefined_name = self._model.parsed[formula].undefined_name_message
        is_name_error = self._state.values[formula] == NAME_ERROR
        if undefined_name:
            return "" if is_name_error else f"the {undefined_name}"
        if is_name_error and not self._reads_name_error(formula):
            return "the engine cannot read it"
        return ""

    def _reads_name_error(self, formula: CellKey) -> bool:
        """Return whether #NAME? is in a formula's text, its precedents or its add-in calls."""
        model, state = self._model, self._state
        precedents = set(state.values.cells_covering(model.graph.ranges_read[formula])) - {formula}
        inputs = [state.values[cell] for cell in precedents]
        for call in model.parsed[formula].addin_calls:
            if call in state.call_results:
                inputs.append(state.call_results[call].rows[0][0])
        return NAME_ERROR in inputs or NAME_ERROR.code in model.formulas[formula].text

    def _run_calls(self, calls: list[AddinCall]) -> None:
        """Run those add-in calls that are needed, unless an earlier pass had the same arguments."""
        to_run = {}
        for chunk in in_chunks(calls):
            evaluated = evaluate_arguments(self._state, chunk)
            self._state.not_calculated |= evaluated.failures
            for call, arguments in evaluated.by_call.items():
                if arguments != self._last_arguments.get(call):
                    to_run[call] = self._last_arguments[call] = arguments
        self._report_progress(len(calls) - len(to_run))
        for call, result in run_calls(to_run):
            self._state.call_results[call] = result
            self._report_progress(1)

    def _report_progress(self, tasks_finished: int) -> None:
        """Report progress in formulas, but measure it in tasks, since add-in calls are slow."""
        if self._progress is None:
            return
        formula_count, task_count = len(self._model.formulas), len(self._model.graph.ranges_read)
        for _ in range(min(tasks_finished, task_count - self._tasks_done)):
            self._tasks_done += 1
            self._progress(self._tasks_done * formula_count // task_count, formula_count)
