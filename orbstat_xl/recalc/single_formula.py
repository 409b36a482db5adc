"""Calculating one formula that belongs to no workbook."""

import warnings

from orbstat_xl.api import public
from orbstat_xl.errors import CommandError
from orbstat_xl.recalc.calculation import calculate
from orbstat_xl.recalc.diagnosis import explain_error, with_full_stop
from orbstat_xl.recalc.engine import FormulaEngine, start_engine
from orbstat_xl.recalc.model import FormulaModel
from orbstat_xl.recalc.state import CalculationState
from orbstat_xl.recalc.typed_formula import to_file_notation
from orbstat_xl.recalc.unchecked import unchecked_formulas
from orbstat_xl.xlsx.cell_values import ValueRows
from orbstat_xl.xlsx.references import LAST_COLUMN, BlockShape, CellBlock
from orbstat_xl.xlsx.workbook import Formula, Workbook, Worksheet

_SHEET = "Formula"
_COLUMN = 1000
"""The column of the formula. It is far from cells such as A1, which the formula may name."""
_CELL = (_SHEET, (1, _COLUMN))
_MAX_VALUES = 1_000_000


class UncheckedWarning(UserWarning):
    """A formula uses a function in a way for which the built-in engine is not verified."""


@public
def evaluate(formula: str) -> tuple[ValueRows, str]:
    """Calculate one formula, which may call Excel's functions and ours.

    If the engine is not verified for the formula, its result comes with an `UncheckedWarning`.

    Parameters
    ----------
    formula
        The formula, with or without its equals sign, such as "=ORBIT_PERIOD(780)/60". If
        semicolons separate its arguments, a comma is the decimal sign.

    Returns
    -------
    tuple of (list of list, str)
        The result as rows of values, in which an error is a `CellError`. Then the code and the
        reason of the first error, or "" if there is none.

    Raises
    ------
    CommandError
        If the formula cannot be calculated, or its result has more than a million values.
    """
    text = to_file_notation(formula)
    with start_engine("formulon") as engine:
        state = _calculate_in_block(text, (1, 1), engine)
        height, width = state.result_shapes[_CELL]
        if height * width > _MAX_VALUES or _COLUMN + width > LAST_COLUMN:
            raise CommandError(f"The result has {height} × {width} values: ask for fewer.")
        if height * width > 1:
            state = _calculate_in_block(text, (height, width), engine)
        if obstacle := state.not_calculated.get(_CELL):
            raise CommandError(f"The formula cannot be calculated: {with_full_stop(obstacle)}")
        for reason in unchecked_formulas(state, settled=set()).values():
            # The level points past this function and its decorator, to the caller.
            warnings.warn(reason, UncheckedWarning, stacklevel=3)
    return state.values.rows(state.model.result_range(_CELL)), explain_error(state, _CELL)


def _calculate_in_block(text: str, shape: BlockShape, engine: FormulaEngine) -> CalculationState:
    """Calculate a workbook that holds only one array formula, in a block of this shape."""
    _, position = _CELL
    formula = Formula(text, CellBlock.at(position, shape), "array")
    book = Workbook({_SHEET.lower(): Worksheet(_SHEET, formulas={position: formula})})
    return calculate(FormulaModel(book, engine), {})
