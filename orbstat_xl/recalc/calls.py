"""Running many calls of our functions: equal ones once, and like ones together."""

from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence
from typing import Any, NamedTuple

from orbstat_xl.recalc.tree import Call
from orbstat_xl.sheet.calling import call
from orbstat_xl.sheet.declaration import Function
from orbstat_xl.sheet.reading.cells import Result, error_code
from orbstat_xl.sheet.tables import Table
from orbstat_xl.xlsx.sheet_xml import CellError, Rows, Value

_BATCH = 500


class Outcome(NamedTuple):
    """What a call gave."""

    rows: Rows
    reason: str = ""
    """Why it has an error, if it has one."""

    @property
    def is_array(self) -> bool:
        """Whether it has several values."""
        return len(self.rows) > 1 or len(self.rows[0]) > 1


def as_argument(value: Value) -> Any:
    """A value as our functions take it."""
    return value.code if isinstance(value, CellError) else value


def run_all(given: Mapping[Call, list[Any]]) -> Iterator[tuple[Call, Outcome]]:
    """Each call's outcome. Ranges count as equal if they are the same list."""
    alike: dict[Any, dict[Any, list[Call]]] = defaultdict(lambda: defaultdict(list))
    for each, values in given.items():
        keys = tuple(id(x) if isinstance(x, list) else (type(x), x) for x in values)
        varying = _varying(each.function, values)
        rest = tuple(None if n in varying else key for n, key in enumerate(keys))
        alike[each.function, rest][keys].append(each)
    groups = [list(distinct.values()) for distinct in alike.values()]
    # Batches that cover the same rows follow one another, while a shared search is still cached.
    for start in range(0, max(map(len, groups), default=0), _BATCH):
        groups = [group for group in groups if len(group) > start]
        for batch in (group[start : start + _BATCH] for group in groups):
            results = _results(batch[0][0].function, [given[same[0]] for same in batch])
            for same, outcome in zip(batch, map(_outcome, results), strict=True):
                yield from ((each, outcome) for each in same)


def _varying(function: Function, values: Sequence[Any]) -> list[int]:
    """The positions of the numbers that could be a column in one call with others."""
    pairs = list(zip(function.arguments, values, strict=False))
    if any(isinstance(x, list) and not isinstance(argument, Table) for argument, x in pairs):
        return []
    return [
        position
        for position, (argument, value) in enumerate(pairs)
        if type(value) is float and function.takes_array(argument)
        if not isinstance(argument, Table)
    ]


def _results(function: Function, calls: list[list[Any]]) -> Iterator[Result]:
    if len(calls) > 1:
        columns = [
            [[x] for x in each] if any(x is not each[0] and x != each[0] for x in each) else each[0]
            for each in zip(*calls, strict=True)
        ]
        together = call(function, columns)
        if isinstance(together, list):  # or else it was refused as a whole, perhaps for its size
            return (row[0] for row in together)
    return (call(function, values) for values in calls)


def _outcome(result: Result) -> Outcome:
    rows = result if isinstance(result, list) else [[result]]
    refusal = next((str(x) for row in rows for x in row if error_code(x)), "")
    cells: Rows = [[CellError(code) if (code := error_code(x)) else x for x in row] for row in rows]
    return Outcome(cells, refusal.partition(" ")[2])
