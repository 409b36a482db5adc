"""Finding the values of the arguments of add-in calls.

A constant, a reference and another call's result are read directly. Any other argument is left to
the engine, in two rounds. The first gives the single values, and the size of each array. The second
gives the arrays, whose cells can be reserved only when their size is known.
"""

import datetime
import functools
import re
from collections.abc import Callable
from typing import Any, NamedTuple, TypeAlias

from orbstat_xl.errors import CommandError
from orbstat_xl.recalc.expression import (
    AddinCall,
    BranchCondition,
    Expression,
    Group,
    references_in,
    single_node,
)
from orbstat_xl.recalc.scratch_workbook import EngineResults, ScratchWorkbook, may_be_random
from orbstat_xl.recalc.signatures import is_single_value
from orbstat_xl.recalc.state import CalculationState
from orbstat_xl.xlsx.cell_values import CellError, CellValue
from orbstat_xl.xlsx.formula_tokens import NUMBER
from orbstat_xl.xlsx.number_formats import shows_time
from orbstat_xl.xlsx.references import BlockShape, CellBlock, CellKey, Reference, unquote_sheet
from orbstat_xl.xlsx.spelling import QUOTED_TEXT
from orbstat_xl.xlsx.workbook import MAX_ARRAY_CELLS

_Deferred: TypeAlias = Callable[[], Any]
"""A function that returns a value, and that may be called once the first round has run."""

_MAX_CALCULATED_CELLS = MAX_ARRAY_CELLS // 2
"""The largest argument that the engine may calculate. It is just less than a whole column."""
_CELL_ADDRESS = re.compile(
    r"\$?(?P<quote>'?)(?:\[[^\]]*\])?(?P<sheet>.+)[!.](?P<cell>\$[A-Z]+\$\d+)"
)
"""A result of CELL("address"): `'[Book]Sheet'!$A$1` from formulon, or `$'Sheet'.$A$1` from Calc."""


class EvaluatedArguments(NamedTuple):
    """The arguments of some add-in calls."""

    by_call: dict[AddinCall, list[Any]]
    """The values for each call. A call in a branch that is not taken is left out."""
    failures: dict[CellKey, str]
    """The formulas with a call whose arguments could not be found, each with the reason."""


def evaluate_arguments(state: CalculationState, calls: list[AddinCall]) -> EvaluatedArguments:
    """Return the arguments of some add-in calls, whose precedents have all been calculated."""
    return _ArgumentEvaluator(state).evaluate(calls)


class _ArgumentEvaluator:
    """The two rounds of the engine for one list of calls. Equal arguments become one object."""

    def __init__(self, state: CalculationState) -> None:
        self._state, self._book = state, state.model.book
        self._first_round = ScratchWorkbook(self._book)
        self._first_results: EngineResults = {}
        self._second_round = ScratchWorkbook(self._book)
        self._arrays_to_fill: list[tuple[list[list[Any]], Reference]] = []
        """The lists that are still empty, each with its range in the second round."""
        self._deferred_by_text: dict[str, _Deferred] = {}
        self._range_argument = functools.cache(self._read_range)
        self._result_argument = functools.cache(self._read_result)

    def evaluate(self, calls: list[AddinCall]) -> EvaluatedArguments:
        """Return the arguments of those calls whose conditions hold."""
        calls = [call for call in calls if False not in map(self._holds, call.conditions)]
        conditions, arguments = {}, {}
        for call in calls:
            unknown = [condition for condition in call.conditions if self._holds(condition) is None]
            conditions[call] = list(map(self._defer_condition, unknown))
            arguments[call] = list(map(self._defer_argument, call.arguments))
        self._first_results = self._state.run_engine(self._first_round, calls)

        evaluated = EvaluatedArguments({}, {})
        for call in calls:
            try:
                if all(holds() for holds in conditions[call]):
                    evaluated.by_call[call] = [value() for value in arguments[call]]
            except CommandError as failure:
                evaluated.failures[call.cell] = str(failure)

        second_results = self._state.run_engine(self._second_round, calls)
        for rows, (sheet, block) in self._arrays_to_fill:
            for row in range(block.top, block.bottom + 1):
                cells = ((sheet, (row, column)) for column in range(block.left, block.right + 1))
                rows.append([_as_argument(second_results.get(cell)) for cell in cells])
        return evaluated

    def _holds(self, condition: BranchCondition) -> bool | None:
        """Return whether a condition holds, or None if only the engine can tell."""
        test_value: CellValue = None
        match single_node(condition.test):
            case Reference() as cells if cells.block.size == 1:
                test_value = self._state.values.get(cells.first_cell)
            case Group("ISERROR", [[AddinCall() as call]]):
                result = self._state.result_of(call)
                test_value = None if result.is_array else isinstance(result.rows[0][0], CellError)
        return test_value == condition.outcome if isinstance(test_value, bool) else None

    def _defer_condition(self, condition: BranchCondition) -> _Deferred:
        """Prepare to find whether an IF may take a branch. If its test is an error, it may."""
        test = self._state.formula_text(self._first_round, condition.test)
        is_taken = f"IF({test},1,0)" if condition.outcome else f"IF({test},0,1)"
        cell = self._first_round.add_formula(f"OR({is_taken})").first_cell
        return lambda: self._first_results.get(cell) is not False

    def _defer_argument(self, expression: Expression) -> _Deferred:
        """Prepare to find the value of one argument, with the engine only if that is needed."""
        node = single_node(_without_blank_guard(expression))
        if isinstance(node, Reference):
            return lambda: self._range_argument(node)
        if isinstance(node, AddinCall):
            return lambda: self._result_argument(node)
        text = self._state.formula_text(self._first_round, expression)
        if (constant := _constant_value(text)) is not None:
            return lambda: constant
        if text not in self._deferred_by_text or may_be_random(text):
            self._deferred_by_text[text] = functools.cache(self._defer_formula(expression, text))
        return self._deferred_by_text[text]

    def _defer_formula(self, expression: Expression, text: str) -> _Deferred:
        """Ask the first round about an argument that must be calculated. `text` is its formula.

        Functions such as IF and INDEX may return a reference. The cells are then read directly,
        so that a time or a date among them is recognised by its number format.
        """
        first_round = self._first_round
        may_be_reference = isinstance(single_node(expression), Group)
        cells_read = (cells.first_cell for cells in references_in(expression))
        if is_single_value(expression) and self._book.date_and_time_formats.keys().isdisjoint(
            cells_read
        ):
            cell = first_round.add_formula(_keeping_blanks(text) if may_be_reference else text)
            return lambda: _as_argument(self._first_results.get(cell.first_cell))

        address_cell = None
        if may_be_reference:
            address_formula = f'IF(ISREF({text}),CELL("address",{text}),"")'
            address_cell = first_round.add_formula(address_formula).first_cell
        shape_query = first_round.add_shape_query(text)
        first_value_cell = first_round.add_formula(_keeping_blanks(text)).first_cell

        def value() -> Any:
            shape = shape_query.read(self._first_results)
            if address_cell and (cells := self._returned_range(address_cell, shape)):
                return self._range_argument(cells)
            if shape == (1, 1):
                return _as_argument(self._first_results.get(first_value_cell))
            return self._array_from_second_round(expression, shape)

        return value

    def _returned_range(self, address_cell: CellKey, shape: BlockShape) -> Reference | None:
        """Return the range that begins at an address which the first round gave, or None."""
        address = _CELL_ADDRESS.fullmatch(str(self._first_results.get(address_cell)))
        if address is None:
            return None
        sheet = unquote_sheet(address["quote"] + address["sheet"])
        if sheet.lower() not in self._book.sheets:  # It is the scratch workbook's extra sheet.
            return None
        return Reference(sheet, CellBlock.at(CellBlock.parse(address["cell"]).top_left, shape))

    def _array_from_second_round(
        self, expression: Expression, shape: BlockShape
    ) -> list[list[Any]]:
        """Return an empty list, which gets the rows of an array when the second round has run."""
        if shape[0] * shape[1] > _MAX_CALCULATED_CELLS:
            raise CommandError("it calculates with a whole column: select just the table")
        text = self._state.formula_text(self._second_round, expression)
        rows: list[list[Any]] = []
        cells = self._second_round.add_formula(_keeping_blanks(text), shape)
        self._arrays_to_fill.append((rows, cells))
        return rows

    def _read_range(self, cells: Reference) -> Any:
        """Return a range as an argument: its rows, or the value itself if it is one cell."""
        return _unwrap_single(self._state.values.rows(cells, self._read_cell))

    def _read_cell(self, cell: CellKey) -> Any:
        """Return a cell as an argument. A number in a time or date format becomes that type."""
        value = self._state.values.get(cell)
        number_format = self._book.date_and_time_formats.get(cell)
        if not (isinstance(value, float) and number_format):
            return _as_argument(value)
        try:
            duration = datetime.timedelta(days=value)
            return duration if shows_time(number_format) else self._book.date_epoch + duration
        except OverflowError:
            return "#NUM!"

    def _read_result(self, call: AddinCall) -> Any:
        """Return the result of one add-in call as an argument of another."""
        rows = self._state.result_of(call).rows
        return _unwrap_single([list(map(_as_argument, row)) for row in rows])


def _as_argument(value: CellValue) -> Any:
    """Return a cell's value as our functions take it, with an error as the text of its code."""
    return value.code if isinstance(value, CellError) else value


def _unwrap_single(rows: list[list[Any]]) -> Any:
    """Return the only value of a 1 × 1 range, and any other range as it is."""
    return rows[0][0] if len(rows) == len(rows[0]) == 1 else rows


def _keeping_blanks(formula: str) -> str:
    """Return a formula that gives "" for a blank cell, where the formula itself would give 0."""
    return f'IF(ISBLANK({formula}),"",{formula})'


def _without_blank_guard(expression: Expression) -> Expression:
    """Return the reference x if an expression is IF(x="","",x), and otherwise the expression.

    The templates pass an optional input in that way, to stop Calc from reading a blank as 0.
    """
    match single_node(expression):
        case Group("IF", [[tested, "=", '""'], ['""'], [Reference() as cells]]) if tested == cells:
            return [cells]
    return expression


def _constant_value(formula: str) -> float | str | None:
    """Return the number or the text that a formula consists of, "" if it is empty, or else None."""
    if NUMBER.fullmatch(formula):
        return float(formula)
    if not formula or re.fullmatch(QUOTED_TEXT, formula):
        return formula[1:-1].replace('""', '"')
    return None
