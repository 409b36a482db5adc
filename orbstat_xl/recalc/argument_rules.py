"""Finding the formulas that use one of Excel's functions with arguments of a certain kind.

The kind of an argument often depends on its value. So each rule has a test in the form of a
formula, which the engine calculates for every call that the rule covers.
"""

from collections import defaultdict
from collections.abc import Callable, Container, Iterable, Iterator, Mapping
from typing import NamedTuple

from orbstat_xl.recalc.dependencies import Task
from orbstat_xl.recalc.expression import Expression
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
    """A quick way to see that an argument is not of this kind, without the engine."""


class ArgumentRule(NamedTuple):
    """Some arguments of some functions, and the kind of argument to look for there."""

    functions: str
    """The names of the functions, separated by spaces."""
    positions: Container[int]
    """The positions of the arguments, counted from 0."""
    kind: ArgumentKind


class _Candidate(NamedTuple):
    """An argument in a formula that must be tested."""

    formula: CellKey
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
    candidates = [
        candidate
        for formula in formulas
        for candidate in _candidates_in(state, formula, rules_by_function)
    ]
    matches = {}
    for chunk in in_chunks(candidates):
        for candidate in _passing_their_test(state, chunk):
            matches[candidate.formula] = f"{candidate.function} {candidate.kind.description}"
    return matches


def _candidates_in(
    state: CalculationState, formula: CellKey, rules_by_function: Mapping[str, list[ArgumentRule]]
) -> Iterator[_Candidate]:
    """Yield the arguments in a formula that a rule covers, unless they can be ruled out."""
    for function, calls in state.model.parsed[formula].excel_calls.items():
        for _, positions, kind in rules_by_function.get(function, ()):
            for call in calls:
                for position, argument in enumerate(call.arguments):
                    if position in positions and not (
                        kind.is_ruled_out and kind.is_ruled_out(argument, state)
                    ):
                        yield _Candidate(formula, function, argument, kind)


def _passing_their_test(state: CalculationState, candidates: list[_Candidate]) -> list[_Candidate]:
    """Have the engine test some arguments, and return those that are of the kind looked for."""
    scratch = ScratchWorkbook(state.model.book)
    test_cells = []
    for candidate in candidates:
        # An argument that was skipped is tested as a blank cell.
        text = state.formula_text(scratch, candidate.argument) or scratch.add_values([[None]])
        test = f"OR(IFERROR({candidate.kind.test.format(text)},FALSE))"
        test_cells.append(scratch.add_formula(test).first_cell)
    tasks: list[Task] = []
    for formula in {candidate.formula for candidate in candidates}:
        tasks += [formula, *state.model.parsed[formula].addin_calls]
    results = state.run_engine(scratch, tasks)
    pairs = zip(candidates, test_cells, strict=True)
    return [candidate for candidate, cell in pairs if results.get(cell) is True]
