"""Which formula reads which: their order, their circles, and what a change reaches."""

import bisect
import graphlib
from collections import defaultdict
from collections.abc import Iterable, Iterator, Mapping
from typing import Any, NamedTuple

from orbstat_xl.errors import CommandError
from orbstat_xl.recalc.tree import Call, Group, Nodes, Translation, only
from orbstat_xl.xlsx.references import Area, Key, Reference, cell_name
from orbstat_xl.xlsx.workbook import Formula

_POSITION_ONLY = ("ROW", "ROWS", "COLUMN", "COLUMNS", "AREAS", "ISREF", "SHEET", "OFFSET")
"""These look at where their first argument is, and not at what it holds."""


class _Run(NamedTuple):
    """Some of the formulas in one row or column. Ranges share these, so that the graph is small."""

    line: tuple[str, bool, int]
    start: int
    stop: int


def _inputs(nodes: Nodes, unread: tuple[str, ...]) -> Iterator[Reference | Call]:
    for node in nodes:
        if isinstance(node, Group):
            skipped = node.name in unread and isinstance(only(node.arguments[0]), Reference)
            for argument in node.arguments[skipped:]:
                yield from _inputs(argument, unread)
        elif not isinstance(node, str):
            yield node


class Graph:
    """Its steps are the formulas, each known by its first cell, and the calls of our functions."""

    def __init__(self, formulas: Mapping[Key, Formula], trees: Mapping[Key, Translation]) -> None:
        self._trees = trees
        self.opaque = {key for key, tree in trees.items() if tree.is_opaque}
        """The formulas that may read any cell."""
        self.reads: dict[Key | Call, set[Reference]] = {}
        self._owners = {
            (key[0], place): key for key, each in formulas.items() for place in each.area.places()
        }
        self._lines: dict[tuple[str, bool, int], list[int]] = defaultdict(list)
        for sheet, (row, column) in sorted(self._owners):
            self._lines[sheet, True, column].append(row)
            self._lines[sheet, False, row].append(column)
        if self._connect(_POSITION_ONLY):
            # INDEX(A:A, ROW()-1) in column A is no circle, since INDEX reads only what it picks.
            self.opaque |= {key for key, tree in trees.items() if tree.uses("INDEX")}
            if circle := self._connect((*_POSITION_ONLY, "INDEX")):
                raise CommandError(
                    f"There is a circular reference among {', '.join(map(cell_name, circle[:6]))}"
                    f"{', …' * (len(circle) > 6)}: make no formula depend on its own result."
                )

    def stages(self) -> Iterator[tuple[list[Key], list[Call]]]:
        """In turn: the formulas that are ready, in order, and then the calls that are."""
        sorter = graphlib.TopologicalSorter(self._needs)
        sorter.prepare()
        while sorter.is_active():
            cells, calls = [], []
            while ready := sorter.get_ready():
                calls += [step for step in ready if isinstance(step, Call)]
                cells += [step for step in ready if step in self._trees]
                sorter.done(*(step for step in ready if not isinstance(step, Call)))
            yield cells, sorted(calls, key=lambda call: call.cell)
            sorter.done(*calls)

    def readers(self, areas: Iterable[Reference]) -> set[Key]:
        """The formulas that read any of these cells, or may do."""
        return {
            step.cell if isinstance(step, Call) else step
            for area in areas
            for step, reads in self.reads.items()
            if step in self.opaque or any(map(area.meets, reads))
        }

    def reach(self, keys: Iterable[Key]) -> set[Key]:
        """These formulas, and all that depend on them or may do."""
        if not (found := set[Any](keys)):
            return set()
        feeds = defaultdict(list)
        for step, needs in self._needs.items():
            for need in needs:
                feeds[need].append(step)
        found |= self.opaque
        pending = list(found)
        while pending:
            new = [step for step in feeds[pending.pop()] if step not in found]
            found.update(new)
            pending += new
        return found & self._trees.keys()

    def _connect(self, unread: tuple[str, ...]) -> list[Key]:
        """Find what each step needs, and give the cells of a circle if there is one."""
        self._needs: dict[Any, set[Any]] = {}
        for key, tree in self._trees.items():
            self._add(key, _inputs(tree.nodes, unread))
            for call in tree.calls:
                parts = (*call.arguments, *(test for test, _ in call.conditions))
                self._add(call, (each for part in parts for each in _inputs(part, unread)))
        try:
            graphlib.TopologicalSorter(self._needs).prepare()
        except graphlib.CycleError as cycle:
            return sorted({step for step in cycle.args[1] if step in self._trees})
        return []

    def _add(self, step: Key | Call, inputs: Iterable[Reference | Call]) -> None:
        distinct = set(inputs)
        self.reads[step] = reads = {each for each in distinct if isinstance(each, Reference)}
        self._needs[step] = distinct - reads
        for sheet, area in reads:
            self._needs[step].update(self._within(sheet, area))

    def _within(self, sheet: str, area: Area) -> Iterator[Key | _Run]:
        """The formulas in an area, taken along its longer side."""
        top, left, bottom, right = area
        if top == bottom and left == right:
            if owner := self._owners.get((sheet, (top, left))):
                yield owner
            return
        is_tall = bottom - top >= right - left
        low, high = (top, bottom) if is_tall else (left, right)
        for across in range(left, right + 1) if is_tall else range(top, bottom + 1):
            if cells := self._lines.get(line := (sheet, is_tall, across)):
                start, stop = bisect.bisect_left(cells, low), bisect.bisect_right(cells, high)
                if start < stop:
                    yield self._run(_Run(line, start, stop))

    def _run(self, run: _Run) -> Key | _Run:
        """A run needs its two parts. It is cut at the roundest index, where others are cut too."""
        line, start, stop = run
        if stop - start == 1:
            sheet, is_tall, across = line
            along = self._lines[line][start]
            return self._owners[sheet, (along, across) if is_tall else (across, along)]
        if run not in self._needs:
            shift = (start ^ (stop - 1)).bit_length() - 1
            cut = (stop - 1) >> shift << shift
            parts = _Run(line, start, cut), _Run(line, cut, stop)
            self._needs[run] = set(map(self._run, parts))
        return run
