"""Calculating a workbook in stages, since the engine cannot call our functions.

At each stage the engine works out the formulas that are ready, and the arguments of the calls that
are. Those calls then run, and the next stage reads their results from a scratch sheet.
"""

import functools
from collections.abc import Callable, Iterator, Mapping, Sequence
from typing import Any, TypeAlias, TypeVar

from orbstat_xl.recalc.calls import Outcome, run_all
from orbstat_xl.recalc.draft import Draft
from orbstat_xl.recalc.model import UNREAD, Model
from orbstat_xl.recalc.questions import Questions
from orbstat_xl.recalc.tree import Call, Nodes, only, spelt
from orbstat_xl.recalc.values import Values
from orbstat_xl.xlsx.references import Key
from orbstat_xl.xlsx.sheet_xml import CellError, Rows, Value

Progress: TypeAlias = Callable[[int, int], None]
"""Told how many formulas are done, and out of how many."""

_PER_DRAFT = 2000  # the engine's time grows faster than the number of formulas that it holds
_MOST_PASSES = 12
_NOT_RUN = Outcome([[UNREAD]])
_T = TypeVar("_T")


def in_parts(steps: list[_T]) -> Iterator[list[_T]]:
    """As many at a time as one draft should hold."""
    return (steps[start : start + _PER_DRAFT] for start in range(0, len(steps), _PER_DRAFT))


class Calculation:
    """One calculation, in which the `given` cells take those values whatever they hold."""

    def __init__(
        self, model: Model, given: Mapping[Key, Value], progress: Progress | None = None
    ) -> None:
        self.model, self._given, self._progress = model, given, progress
        self.values = Values(model.book, given)
        self.obstacles: dict[Key, str] = {}
        """Why a formula could not be calculated."""
        self.shapes: dict[Key, tuple[int, int]] = {}
        """The size of an array formula's result, which need not be that of its area."""
        self._outcomes: dict[Call, Outcome] = {}
        self._arguments: dict[Call, list[Any] | None] = {}
        self._steps_done = 0
        self._settle()

    def reason(self, key: Key) -> str:
        """Why a formula gave an error, if more is known than its code."""
        tree = self.model.trees[key]
        reasons = (self._outcome(call).reason for call in tree.calls)
        return f"The {tree.undefined}" if tree.undefined else next(filter(None, reasons), "")

    def _outcome(self, call: Call) -> Outcome:
        return self._outcomes.get(call, _NOT_RUN)

    def _settle(self) -> None:
        """Go through the stages; and again, while a formula like INDIRECT may have run too soon."""
        opaque, stages = self.model.graph.opaque, list(self.model.graph.stages())
        watched = [cell for key in opaque for cell in self.model.filled_by(key).cells()]
        for _ in range(_MOST_PASSES):
            self.obstacles = dict(self.model.obstacles)
            before = list(map(self.values.get, watched))
            for cells, calls in stages:
                cells = [key for key in cells if key not in self._given]
                for some in [cells] if opaque else in_parts(cells):
                    self._calculate(some)
                self._call([call for call in calls if call.cell not in self._given])
            if len(stages) < 2 or before == list(map(self.values.get, watched)):
                return
        self.obstacles |= dict.fromkeys(opaque, "its result does not settle")

    def _calculate(self, keys: list[Key]) -> None:
        draft, entered, sizes = Draft(self.model.book), [], {}
        for key in keys:
            formula, tree = self.model.formulas[key], self.model.trees[key]
            if isinstance(call := only(tree.nodes), Call) and not tree.undefined:
                self._fill(key, self._outcome(call).rows)
                continue
            entered.append(key)
            for cell in self.model.filled_by(key).cells():
                self.values.pop(cell, None)
            as_array = not self.model.engine.intersects or bool(formula.kind)
            as_array |= any(self._outcome(call).is_array for call in tree.calls)
            text = self.spelt(draft, tree.nodes, singles=not self.model.engine.intersects)
            draft.enter(self.model.filled_by(key), text, as_array)
            if formula.kind:
                sizes[key] = draft.ask_shape(self.spelt(draft, tree.nodes))
        answers = self.answers(draft, entered)
        for key in entered:
            for cell in self.model.filled_by(key).cells():
                value = answers.get(cell)
                self.values[cell] = 0.0 if value is None else value
        self.shapes |= {key: shape(answers) for key, shape in sizes.items()}
        for key in entered:
            if why := self._unread(key):
                self.obstacles.setdefault(key, why)
        self._advance(len(keys))

    def _fill(self, key: Key, rows: Rows) -> None:
        """As in Excel, a single row or column is repeated, and any other gap is #N/A."""
        height, width = self.shapes[key] = len(rows), len(rows[0])
        area = self.model.formulas[key].area
        for place in area.places():
            row, column = (place[0] - area.top) * (height > 1), (place[1] - area.left) * (width > 1)
            is_inside = row < height and column < width
            self.values[key[0], place] = rows[row][column] if is_inside else CellError("#N/A")

    def _unread(self, key: Key) -> str:
        """#NAME? is a true result only if passed on, or for an undefined name that shows."""
        tree, is_unread = self.model.trees[key], self.values[key] == UNREAD
        if tree.undefined or not is_unread:
            return f"the {tree.undefined}" if tree.undefined and not is_unread else ""
        read = set(self.values.within(self.model.graph.reads[key])) - {key}
        inputs = [self.values[cell] for cell in read]
        inputs += [self._outcomes[call].rows[0][0] for call in tree.calls if call in self._outcomes]
        is_passed_on = UNREAD in inputs or UNREAD.code in self.model.formulas[key].text
        return "" if is_passed_on else "the engine cannot read it"

    def _call(self, calls: list[Call]) -> None:
        given = {}
        for some in in_parts(calls):
            answer = functools.partial(self.answers, steps=some)
            questions = Questions(self.values, self.spelt, answer, self._outcome)
            for call, values in questions.arguments(some).items():
                if isinstance(values, str):
                    self.obstacles[call.cell] = values
                elif values is not None and values != self._arguments.get(call):
                    given[call] = self._arguments[call] = values
        self._advance(len(calls) - len(given))
        for call, outcome in run_all(given):
            self._outcomes[call] = outcome
            self._advance(1)

    def spelt(self, draft: Draft, nodes: Nodes, singles: bool = False) -> str:
        """An expression's text for a draft, which is given the results of the calls in it."""
        return spelt(nodes, lambda call: str(draft.hold(self._outcome(call).rows)), singles)

    def answers(self, draft: Draft, steps: Sequence[Key | Call]) -> dict[Key, Value]:
        """Give a draft the values that these steps read, and have the engine calculate it."""
        if not draft.has_formulas:
            return {}
        graph, trees = self.model.graph, self.model.trees
        keys = (step.cell if isinstance(step, Call) else step for step in steps)
        draft.with_names = not graph.opaque.isdisjoint(keys)
        reads = {cells for step in steps for cells in graph.reads[step]}
        for cell in self.values if draft.with_names else self.values.within(reads):
            value = self.values[cell]
            if cell in trees and trees[cell].uses("SUBTOTAL", "AGGREGATE"):
                draft.put_subtotal(cell, value)
            else:
                draft.put(cell, value)
        return draft.calculated(self.model.engine)

    def _advance(self, steps: int) -> None:
        """A call counts as a step, as a formula does, since calls take most of the time."""
        formulas, total = len(self.model.formulas), len(self.model.graph.reads)
        for _ in range(min(steps, total - self._steps_done) if self._progress else 0):
            self._steps_done += 1
            if self._progress:
                self._progress(self._steps_done * formulas // total, formulas)
