"""Checking the engine against the results that a spreadsheet program saved in the file.

The saved results say nothing if a script has changed an input since, and nothing in a file marks
such an input. But a script library either drops the saved results, or asks for a full calculation
on loading. A spreadsheet program does neither, so only then are the saved results used.
"""

import math
from collections.abc import Mapping
from typing import NamedTuple

from orbstat_xl.recalc.calculation import calculate
from orbstat_xl.recalc.expression import RANDOM_FUNCTIONS
from orbstat_xl.recalc.state import CalculationState
from orbstat_xl.xlsx.cell_values import CellValue
from orbstat_xl.xlsx.references import CellKey, Reference

_VOLATILE_FUNCTIONS = (*RANDOM_FUNCTIONS, "NOW", "TODAY")

_RELATIVE_TOLERANCE = 1e-9
"""It allows for another order of rounding, and is far below any digit that a user reports."""
_SAVED_DIGITS_TOLERANCE = 1e-13
"""The error allowed in a result, as a fraction of its largest input, if inputs are saved results.

Calc saves 15 digits, and the difference of two such numbers has far fewer digits that are right."""


class Dispute(NamedTuple):
    """A cell for which the engine gives another value than the file holds, from the same inputs."""

    cell: CellKey
    engine_value: CellValue


class SavedValueCheck:
    """The comparison of a calculation with the results that are saved in the file.

    `changed_inputs` are the cells that were given new values for the calculation. With
    `ignore_saved`, the file is treated as if it had no results.
    """

    def __init__(
        self,
        state: CalculationState,
        changed_inputs: Mapping[CellKey, CellValue],
        ignore_saved: bool,
    ) -> None:
        self._model = model = state.model
        is_usable = not ignore_saved and not model.book.options.get("fullCalcOnLoad")
        self.saved = model.book.saved_results if is_usable else {}
        self.outdated: set[CellKey] = set()
        """The formulas whose saved results no longer apply, or are missing."""
        self.confirmed: set[CellKey] = set()
        """The formulas that gave their saved results again, from the same inputs."""
        self.disputes: dict[CellKey, Dispute] = {}
        """The formulas that do not give their saved results from the saved inputs."""
        if not self.saved:
            return
        graph = model.graph
        never_saved = graph.with_dependents(model.formulas.keys() - self.saved.keys())
        read_new_inputs = graph.formulas_reading(map(Reference.to_cell, changed_inputs))
        self.outdated = never_saved | graph.with_dependents(read_new_inputs)
        as_saved = {cell for cell in model.formulas if not self._first_difference(cell, state)}
        self.confirmed = as_saved - self.outdated
        if suspects := model.formulas.keys() - self.confirmed - never_saved:
            self._find_disputes(suspects, state)

    def _find_disputes(self, suspects: set[CellKey], state: CalculationState) -> None:
        """Calculate the workbook again from its saved inputs, and record the suspects that differ.

        Some formulas keep their saved results in this calculation, because a difference there is
        no fault of the engine: add-in calls, volatile functions, and what cannot be calculated.
        """
        model = self._model
        not_repeatable = {
            cell
            for cell, parsed in model.parsed.items()
            if parsed.addin_calls or parsed.uses(*_VOLATILE_FUNCTIONS)
        }
        have_rounded_inputs = model.graph.with_dependents(not_repeatable)
        kept = not_repeatable | state.not_calculated.keys()
        kept_cells = (cell for formula in kept for cell in model.result_cells(formula))
        repeated = calculate(model, {cell: self.saved.get(cell) for cell in kept_cells})
        for formula in suspects:
            cell = self._first_difference(formula, repeated)
            if cell and formula in have_rounded_inputs:
                tolerance = _SAVED_DIGITS_TOLERANCE * _largest_input(formula, repeated)
                cell = self._first_difference(formula, repeated, tolerance)
            if cell:
                self.disputes[formula] = Dispute(cell, repeated.values[cell])

    def _first_difference(
        self, formula: CellKey, state: CalculationState, absolute_tolerance: float = 0.0
    ) -> CellKey | None:
        """Return the first cell of a formula that differs from its saved result, or else None."""
        for cell in self._model.result_cells(formula):
            if cell in self.saved and not _agree(
                self.saved[cell], state.values[cell], absolute_tolerance
            ):
                return cell
        return None


def _agree(saved: CellValue, calculated: CellValue, absolute_tolerance: float) -> bool:
    """Return whether two values are of one type and equal. Numbers may differ by the tolerances."""
    if isinstance(saved, float) and isinstance(calculated, float):
        return math.isclose(
            saved, calculated, rel_tol=_RELATIVE_TOLERANCE, abs_tol=absolute_tolerance
        )
    return type(saved) is type(calculated) and saved == calculated


def _largest_input(formula: CellKey, state: CalculationState) -> float:
    """Return the largest magnitude among the numbers that a formula reads, or else 0."""
    cells = state.values.cells_covering(state.model.graph.ranges_read[formula])
    values = (state.values[cell] for cell in cells)
    return max((abs(value) for value in values if isinstance(value, float)), default=0.0)
