"""Finding the formulas that use one of Excel's functions with arguments of a certain kind.

The kind of an argument often depends on its value. So each rule has a test in the form of a
formula, which the engine calculates for every call that the rule covers.
"""

import functools
from collections import defaultdict
from collections.abc import Callable, Container, Iterable, Iterator, Mapping
from typing import NamedTuple

from orbstat_xl.recalc.dependencies import Task
from orbstat_xl.recalc.expression import Expression, ParsedFormula
from orbstat_xl.recalc.scratch_workbook import ScratchWorkbook, in_chunks
from orbstat_xl.recalc.state import CalculationState
from orbstat_xl.xlsx.references import CellKey


class ArgumentKind(NamedTuple):
    """A kind of argument, such as "several values at once", and the way to recognise it."""

    description: str
    """The words that follow a function's name in a message, such as "of a code above 126"."""
    test: str
    """A formula that gives TRUE, for any element, if the argument {0} is of this kind."""
    is_ruled_out: Callable[[Expression, CalculationState], bool] | None = None
    """A quick way to see that an argument is not of this kind, without the engine.

    Its answer must also hold for every copy of the argument, if the formula is filled down."""


class ArgumentRule(NamedTuple):
    """Some arguments of some functions, and the kind of argument to look for there."""

    functions: str
    """The names of the functions, separated by spaces."""
    positions: Container[int]
    """The positions of the arguments, counted from 0."""
    kind: ArgumentKind


class _Candidate(NamedTuple):
    """An argument in a formula that must be tested."""

    function: str
    argument: Expression
    kind: ArgumentKind


def find_matches(
    state: CalculationState, rules: Iterable[ArgumentRule], formulas: Iterable[CellKey]
) -> dict[CellKey, str]:
    """Return those of the formulas that match a rule, each with the function and the kind."""
    rules_by_function = defaultdict(list)
    for rule in rules:
        for function in rule.functions.split():
            rules_by_function[function].append(rule)

    @functools.cache  # The cells of a formula that is filled down have the same candidates.
    def candidates_in(parsed: ParsedFormula) -> list[_Candidate]:
        return list(_candidates_in(state, parsed, rules_by_function))

    to_test = [
        (formula, candidate)
        for formula in formulas
        for candidate in candidates_in(state.model.parsed[formula])
    ]
    matches = {}
    for chunk in in_chunks(to_test):
        for formula, candidate in _passing_their_test(state, chunk):
            matches[formula] = f"{candidate.function} {candidate.kind.description}"
    return matches


def _candidates_in(
    state: CalculationState,
    parsed: ParsedFormula,
    rules_by_function: Mapping[str, list[ArgumentRule]],
) -> Iterator[_Candidate]:
    """Yield the arguments in a formula that a rule covers, unless they can be ruled out."""
    for function, calls in parsed.excel_calls.items():
        for _, positions, kind in rules_by_function.get(function, ()):
            for call in calls:
                for position, argument in enumerate(call.arguments):
                    if position in positions and not (
                        kind.is_ruled_out and kind.is_ruled_out(argument, state)
                    ):
                        yield _Candidate(function, argument, kind)


def _passing_their_test(
    state: CalculationState, to_test: list[tuple[CellKey, _Candidate]]
) -> list[tuple[CellKey, _Candidate]]:
    """Have the engine test some arguments, and return those that are of the kind looked for.

    Each argument is given, and returned, in a pair with the formula that holds it.
    """
    scratch = ScratchWorkbook(state.model.book)
    test_cells = []
    for formula, candidate in to_test:
        rows_down = state.model.parsed[formula].rows_down_to(formula)
        text = state.formula_text(scratch, candidate.argument, rows_down)
        # An argument that was skipped is tested as a blank cell.
        test = candidate.kind.test.format(text or scratch.add_values([[None]]))
        test_cells.append(scratch.add_formula(f"OR(IFERROR({test},FALSE))").first_cell)
    tasks: list[Task] = []
    for formula in {formula for formula, _ in to_test}:
        tasks += [formula, *state.model.parsed[formula].addin_calls]
    results = state.run_engine(scratch, tasks)
    return [
        pair for pair, cell in zip(to_test, test_cells, strict=True) if results.get(cell) is True
    ]
