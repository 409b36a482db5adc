"""Finding the arguments of our calls. The engine is asked only for what is not plain to see."""

import datetime
import functools
import re
from collections.abc import Callable
from typing import Any, TypeAlias

from orbstat_xl.errors import CommandError
from orbstat_xl.recalc.calls import Outcome, as_argument
from orbstat_xl.recalc.draft import Answers, Draft
from orbstat_xl.recalc.intersection import is_single
from orbstat_xl.recalc.tree import Call, Group, Nodes, only, walk
from orbstat_xl.recalc.values import Values
from orbstat_xl.xlsx.formats import shows_time
from orbstat_xl.xlsx.references import NUMBER, TEXT, Area, Key, Reference, unquoted
from orbstat_xl.xlsx.workbook import MAX_ARRAY_CELLS

_Later: TypeAlias = Callable[[], Any]
_ADDRESS = re.compile(r"\$?('?)(?:\[[^\]]*\])?(.+)[!.](\$[A-Z]+\$\d+)")


class Questions:
    """Two drafts: the first tells single values and sizes, and the second whole arrays."""

    def __init__(
        self,
        values: Values,
        spelt: Callable[[Draft, Nodes], str],
        answer: Callable[[Draft], Answers],
        outcome: Callable[[Call], Outcome],
    ) -> None:
        self._values, self._spelt, self._answer, self._outcome = values, spelt, answer, outcome
        self._first, self._second = Draft(values.book), Draft(values.book)
        self._answers: Answers = {}
        self._arrays: list[tuple[list[list[Any]], Reference]] = []
        self._read = functools.cache(self._cells)
        self._result = functools.cache(self._result_of)
        self._asked: dict[str, _Later] = {}

    def arguments(self, calls: list[Call]) -> dict[Call, list[Any] | str | None]:
        """For each call its arguments; or why they cannot be had; or None if no IF leads to it."""
        pending = {
            call: (
                [self._test(*x) for x in call.conditions],
                [*map(self._argument, call.arguments)],
            )
            for call in calls
        }
        self._answers = self._answer(self._first)
        found: dict[Call, list[Any] | str | None] = {}
        for call, (tests, arguments) in pending.items():
            try:
                found[call] = [each() for each in arguments] if all(x() for x in tests) else None
            except CommandError as fault:
                found[call] = str(fault)
        answers = self._answer(self._second)
        for rows, cells in self._arrays:
            rows += self._values.rows(cells, lambda key: as_argument(answers.get(key)))
        return found

    def _test(self, test: Nodes, wanted: bool) -> _Later:
        """Whether the IF may take this branch."""
        text = self._spelt(self._first, test)
        cell = self._first.ask(f"OR(IF({text},{wanted:d},{not wanted:d}))").corner
        return lambda: self._answers.get(cell) is not False

    def _argument(self, nodes: Nodes) -> _Later:
        node = only(_passed_on(nodes))
        if isinstance(node, Reference):
            return lambda: self._read(node)
        if isinstance(node, Call):
            return lambda: self._result(node)
        text = self._spelt(self._first, nodes)
        if text not in self._asked or "RAND" in text.upper():
            self._asked[text] = functools.cache(_constant(text) or self._expression(nodes, text))
        return self._asked[text]

    def _expression(self, nodes: Nodes, text: str) -> _Later:
        """IF, INDEX and others give a reference, and then the cells' formats count."""
        ask, is_group = self._first.ask, isinstance(only(nodes), Group)
        read = (node.corner for node in walk(nodes) if isinstance(node, Reference))
        if is_single(nodes) and self._values.book.clocks.keys().isdisjoint(read):
            cell = ask(_blanks_kept(text) if is_group else text).corner
            return lambda: as_argument(self._answers.get(cell))
        where = ask(f'IF(ISREF({text}),CELL("address",{text}),"")').corner if is_group else None
        shape_in, first = self._first.ask_shape(text), ask(_blanks_kept(text)).corner

        def value() -> Any:
            shape = shape_in(self._answers)
            if found := where and _ADDRESS.fullmatch(str(self._answers.get(where))):
                sheet = unquoted(found[1] + found[2])
                if sheet.lower() in self._values.book.sheets:
                    return self._read(Reference(sheet, Area.at(Area.parse(found[3])[:2], shape)))
            if shape == (1, 1):
                return as_argument(self._answers.get(first))
            if shape[0] * shape[1] > MAX_ARRAY_CELLS // 2:
                raise CommandError("it calculates with a whole column: select just the table")
            cells = self._second.ask(_blanks_kept(self._spelt(self._second, nodes)), shape)
            self._arrays.append(([], cells))
            return self._arrays[-1][0]

        return value

    def _cells(self, cells: Reference) -> Any:
        return _bare(self._values.rows(cells, self._cell))

    def _cell(self, key: Key) -> Any:
        """A number that shows as a time is that duration, and one shown as a date is a date."""
        book, value = self._values.book, self._values.get(key)
        if not (isinstance(value, float) and key in book.clocks):
            return as_argument(value)
        try:
            span = datetime.timedelta(days=value)
            return span if shows_time(book.clocks[key]) else book.day_zero + span
        except OverflowError:
            return "#NUM!"

    def _result_of(self, call: Call) -> Any:
        return _bare([[as_argument(x) for x in row] for row in self._outcome(call).rows])


def _bare(rows: list[list[Any]]) -> Any:
    return rows[0][0] if len(rows) == len(rows[0]) == 1 else rows


def _blanks_kept(text: str) -> str:
    return f'IF(ISBLANK({text}),"",{text})'


def _passed_on(nodes: Nodes) -> Nodes:
    """The x of IF(x="","",x), which is how a template keeps Calc from reading a blank as 0."""
    match only(nodes):
        case Group("IF", [[tested, "=", '""'], ['""'], [Reference() as cells]]) if tested == cells:
            return [cells]
    return nodes


def _constant(text: str) -> _Later | None:
    if NUMBER.fullmatch(text):
        return lambda: float(text)
    if not text or re.fullmatch(TEXT, text):
        return lambda: text[1:-1].replace('""', '"')
    return None
