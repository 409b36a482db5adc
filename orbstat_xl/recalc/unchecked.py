"""Finding the results that are calculated, but that neither our tests nor the file confirm."""

from collections.abc import Set

from orbstat_xl.recalc.argument_rules import find_matches
from orbstat_xl.recalc.state import CalculationState
from orbstat_xl.recalc.verified import UNVERIFIED_ARGUMENTS, VERIFIED_FUNCTIONS
from orbstat_xl.xlsx.references import CellKey

_NEEDS_ARRAY_ENTRY = (
    "Unchecked: unless it is entered as an array formula, the IF inside SUMPRODUCT reads only one "
    "cell of its range in Excel and here, but the whole range in Calc."
)


def unchecked_formulas(state: CalculationState, settled: Set[CellKey]) -> dict[CellKey, str]:
    """Return the formulas with a use that is not verified, and their dependents, with reasons.

    The formulas in `settled` are left out: a saved result confirms them, or they have a problem.
    """
    parsed, graph = state.model.parsed, state.model.graph
    candidates = [cell for cell in parsed if cell not in settled]
    reasons = {cell: _NEEDS_ARRAY_ENTRY for cell in candidates if parsed[cell].may_need_array_entry}
    if not state.model.engine.is_spreadsheet_program:
        for cell, use in _unverified_uses(state, candidates).items():
            reasons[cell] = f"Unchecked: the built-in engine is not verified for {use}."
    for cell in graph.with_dependents(reasons) - reasons.keys() - settled:
        relation = "may read" if cell in graph.indirect_formulas else "depends on"
        reasons[cell] = f"Unchecked: it {relation} an unchecked cell."
    return {cell: reasons[cell] for cell in candidates if cell in reasons}


def _unverified_uses(state: CalculationState, formulas: list[CellKey]) -> dict[CellKey, str]:
    """Return those of the formulas that go beyond what is verified, each with what it uses."""
    uses = {}
    for cell in formulas:
        if unverified := state.model.parsed[cell].excel_calls.keys() - VERIFIED_FUNCTIONS:
            uses[cell] = ", ".join(sorted(unverified))
    others = (cell for cell in formulas if cell not in uses)
    return uses | find_matches(state, UNVERIFIED_ARGUMENTS, others)
