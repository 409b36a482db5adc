"""Deciding which results of a calculation cannot be used, and explaining each error."""

from typing import NamedTuple

from orbstat_xl.recalc.expression import RANDOM_FUNCTIONS
from orbstat_xl.recalc.saved_value_check import SavedValueCheck
from orbstat_xl.recalc.scratch_workbook import ScratchWorkbook
from orbstat_xl.recalc.state import CalculationState
from orbstat_xl.xlsx.cell_values import CellError, describe_value
from orbstat_xl.xlsx.references import CellBlock, CellKey, Reference, address

_USUAL_CAUSES = {
    "#DIV/0!": "It divides by zero, or by a blank.",
    "#REF!": "It refers to a cell that does not exist.",
}
_GENERAL_CAUSE = "It reads an error, or a value that it cannot take."
_SPILL_RESIZED = "its result has changed size, and only Excel can spill it anew"


class RejectedResult(NamedTuple):
    """Why the engine's result for a formula is not used."""

    reason: str
    keeps_saved_value: bool = False
    """Whether the cell keeps the result that the file holds. If not, it has no value."""


def rejected_results(
    state: CalculationState, check: SavedValueCheck
) -> dict[CellKey, RejectedResult]:
    """Return the formulas whose results cannot be trusted, with all that depend on them."""
    graph = state.model.graph
    resized_spills = _resized_spills(state)
    causes = dict.fromkeys(resized_spills, _SPILL_RESIZED)
    causes |= dict.fromkeys(_hidden_circular_references(state), "the engine finds it circular")
    causes |= state.not_calculated

    read_a_spill = graph.formulas_reading(resized_spills.values())
    for cell in graph.with_dependents(causes.keys() | read_a_spill) - causes.keys():
        relation = "may read" if cell in graph.indirect_formulas else "depends on"
        causes[cell] = f"it {relation} a cell that could not be"
    rejected = {
        cell: RejectedResult(f"Not calculated: {with_full_stop(cause)}")
        for cell, cause in causes.items()
    }
    # A dispute replaces a mere doubt, because it says more, and may leave a value in the cell.
    disputed = graph.with_dependents(check.disputes) - graph.with_dependents(state.not_calculated)
    return rejected | {cell: _rejected_for_dispute(cell, check) for cell in disputed}


def explain_error(state: CalculationState, formula: CellKey) -> str:
    """Return the code and the reason of the first error in a formula's result, or "" if none."""
    error = _first_error(state, formula)
    if error is None:
        return ""
    parsed = state.model.parsed[formula]
    if parsed.undefined_name_message:
        return f"{error.code} The {parsed.undefined_name_message}"
    call_reasons = (state.result_of(call).error_reason for call in parsed.addin_calls)
    usual_cause = _USUAL_CAUSES.get(error.code, _GENERAL_CAUSE)
    return f"{error.code} {next(filter(None, call_reasons), usual_cause)}"


def with_full_stop(text: str) -> str:
    """Return a text with a full stop at its end, unless it has one or ends with a question."""
    return text if text.endswith((".", "?")) else f"{text}."


def _first_error(state: CalculationState, formula: CellKey) -> CellError | None:
    """Return the first error in a formula's result. The #N/A that pads its block is ignored."""
    cells = [formula]
    if formula in state.result_shapes:
        sheet, block = state.model.result_range(formula)
        height, width = map(min, block.shape, state.result_shapes[formula])
        cells = Reference(sheet, CellBlock.at(block.top_left, (height, width))).cells()
    for cell in cells:
        if isinstance(value := state.values[cell], CellError):
            return value
    return None


def _resized_spills(state: CalculationState) -> dict[CellKey, Reference]:
    """Return the dynamic arrays whose size has changed, each with the range it would now fill."""
    resized = {}
    for cell, shape in state.result_shapes.items():
        formula = state.model.formulas[cell]
        if formula.kind == "dynamic array" and shape != formula.block.shape:
            sheet, position = cell
            resized[cell] = Reference(sheet, CellBlock.at(position, shape))
    return resized


def _hidden_circular_references(state: CalculationState) -> list[CellKey]:
    """Return the indirect formulas that are circular, although their text does not show it.

    The engine gives 0 for such a formula. So each indirect formula with the result 0 is calculated
    again in another cell, where it is outside the circle. A true 0 is then 0 again.
    """
    model, scratch = state.model, ScratchWorkbook(state.model.book)
    repeats = {}
    for cell in model.graph.indirect_formulas:
        parsed = model.parsed[cell]
        if state.values[cell] == 0 and not parsed.uses(*RANDOM_FUNCTIONS):
            repeats[cell] = scratch.add_formula(state.formula_text(scratch, parsed.expression))
    results = state.run_engine(scratch, list(repeats))
    return [cell for cell, repeat in repeats.items() if results.get(repeat.first_cell) != 0]


def _rejected_for_dispute(formula: CellKey, check: SavedValueCheck) -> RejectedResult:
    """Return the rejection of a formula that differs from the file, or depends on one that does."""
    reason = "It depends on a cell where the engine and the file disagree."
    if dispute := check.disputes.get(formula):
        saved = describe_value(check.saved[dispute.cell])
        where = "" if dispute.cell == formula else f" in {address(dispute.cell[1])}"
        calculated = describe_value(dispute.engine_value)
        reason = f"The file has {saved}{where}, but the engine gives {calculated}."
    if formula in check.outdated:
        return RejectedResult(f"{reason} Its inputs have changed, so it is left with no value.")
    return RejectedResult(f"{reason} The saved value is kept.", keeps_saved_value=True)
