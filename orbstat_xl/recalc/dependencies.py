"""The dependency graph of a workbook: the order of its formulas, and what a change affects.

The order is a topological sort. A range of n formulas would need n edges for each formula that
reads it. So the formulas of each row and each column are grouped into segments, as in a segment
tree, and ranges share those segments. The graph then stays nearly linear in size.
"""

import bisect
import functools
import graphlib
from collections import defaultdict
from collections.abc import Iterable, Iterator, Mapping
from typing import NamedTuple, TypeAlias

from orbstat_xl.errors import CommandError
from orbstat_xl.recalc.expression import (
    AddinCall,
    Expression,
    Group,
    ParsedFormula,
    RelativeReference,
    single_node,
)
from orbstat_xl.xlsx.references import CellKey, Reference, full_address
from orbstat_xl.xlsx.workbook import Formula

Task: TypeAlias = CellKey | AddinCall
"""One thing to calculate: a formula, which is known by its first cell, or an add-in call."""

_USE_ONLY_POSITION = frozenset(
    ("ROW", "ROWS", "COLUMN", "COLUMNS", "AREAS", "ISREF", "SHEET", "OFFSET")
)
"""The functions that use where their first argument is, and not what it holds."""
_MAX_CELLS_IN_MESSAGE = 6


class CalculationStage(NamedTuple):
    """The formulas that can be calculated next, in order, and the add-in calls that can follow."""

    formulas: list[CellKey]
    addin_calls: list[AddinCall]


class _Line(NamedTuple):
    """One column or one row of a sheet."""

    sheet: str
    is_column: bool
    number: int


class _Segment(NamedTuple):
    """A slice of the list of the cells in one line that formulas fill."""

    line: _Line
    start: int
    stop: int


class _Operands(NamedTuple):
    """What some expressions read: ranges that stay, ranges that move with the row, and calls."""

    fixed_ranges: set[Reference]
    relative_ranges: set[RelativeReference]
    addin_calls: list[AddinCall]


_Vertex: TypeAlias = Task | _Segment


def formula_of(task: Task) -> CellKey:
    """Return the formula that a task is, or that it is a part of."""
    return task.cell if isinstance(task, AddinCall) else task


class DependencyGraph:
    """The precedents and the dependents of every formula and add-in call of a workbook.

    Raises CommandError if the workbook has a circular reference.
    """

    def __init__(
        self, formulas: Mapping[CellKey, Formula], parsed: Mapping[CellKey, ParsedFormula]
    ) -> None:
        self.indirect_formulas = {cell for cell in parsed if parsed[cell].is_indirect}
        """The formulas that may read any cell, since their text does not name all they read."""
        self.ranges_read: dict[Task, set[Reference]] = {}
        self._parsed = parsed
        self._precedents: dict[_Vertex, set[_Vertex]] = {}
        self._formula_filling = {
            (sheet, position): (sheet, first_position)
            for (sheet, first_position), formula in formulas.items()
            for position in formula.block.positions()
        }
        self._filled_in_line: dict[_Line, list[int]] = defaultdict(list)
        """For each column, the sorted rows that formulas fill. For each row, the columns."""
        for sheet, (row, column) in sorted(self._formula_filling):
            self._filled_in_line[_Line(sheet, True, column)].append(row)
            self._filled_in_line[_Line(sheet, False, row)].append(column)
        self.stages = self._find_stages()

    def formulas_reading(self, ranges: Iterable[Reference]) -> set[CellKey]:
        """Return the formulas that read, or may read, any cell of these ranges."""
        return {
            formula_of(task)
            for cells in ranges
            for task, read in self.ranges_read.items()
            if task in self.indirect_formulas or any(map(cells.overlaps, read))
        }

    def with_dependents(self, formulas: Iterable[CellKey]) -> set[CellKey]:
        """Return these formulas, and all those that depend on them or may depend on them."""
        reached: set[_Vertex] = set(formulas)
        if not reached:
            return set()
        reached = _reachable(reached | self.indirect_formulas, self._dependents)
        return {cell for cell in self._parsed if cell in reached}

    def formulas_behind(self, cells: Reference) -> set[CellKey]:
        """Return the formulas that fill a range, and all those that they depend on or may read."""
        reached = _reachable(self._vertices_within(cells), self._precedents)
        if not self.indirect_formulas.isdisjoint(reached):
            return set(self._parsed)
        return {cell for cell in self._parsed if cell in reached}

    @functools.cached_property
    def _dependents(self) -> dict[_Vertex, list[_Vertex]]:
        dependents = defaultdict(list)
        for vertex, precedents in self._precedents.items():
            for precedent in precedents:
                dependents[precedent].append(vertex)
        return dependents

    def _find_stages(self) -> list[CalculationStage]:
        """Build the edges of the graph, and return the stages in which it can be calculated."""
        try:
            self._build_edges(_USE_ONLY_POSITION)
            return self._sort()
        except graphlib.CycleError:
            # INDEX(A:A,ROW()-1) in column A is not circular, as INDEX reads only what it picks.
            parsed = self._parsed
            self.indirect_formulas |= {cell for cell in parsed if parsed[cell].uses("INDEX")}
        try:
            self._build_edges(_USE_ONLY_POSITION | {"INDEX"})
            return self._sort()
        except graphlib.CycleError as cycle:
            cells = sorted({vertex for vertex in cycle.args[1] if vertex in self._parsed})
            raise _circular_reference_error(cells) from None

    def _sort(self) -> list[CalculationStage]:
        """Return the stages. Each takes all the formulas that need no call of a later stage."""
        sorter = graphlib.TopologicalSorter(self._precedents)
        sorter.prepare()
        stages = []
        while sorter.is_active():
            formulas: list[CellKey] = []
            calls: list[AddinCall] = []
            while ready := sorter.get_ready():
                for vertex in ready:
                    if isinstance(vertex, AddinCall):
                        calls.append(vertex)
                        continue
                    if not isinstance(vertex, _Segment):
                        formulas.append(vertex)
                    sorter.done(vertex)
            stages.append(CalculationStage(formulas, sorted(calls, key=formula_of)))
            sorter.done(*calls)
        return stages

    def _build_edges(self, position_only: frozenset[str]) -> None:
        """Find the precedents of every task. The functions in `position_only` read no range."""
        self._precedents = {}
        operands_of = {
            parsed: _operands([parsed.expression], position_only)
            for parsed in set(self._parsed.values())
        }
        vertices_within = functools.cache(lambda cells: list(self._vertices_within(cells)))

        def add_task(task: Task, operands: _Operands, rows_down: int) -> None:
            moved_ranges = {cells.moved(rows_down) for cells in operands.relative_ranges}
            ranges = self.ranges_read[task] = operands.fixed_ranges | moved_ranges
            precedents = self._precedents[task] = set(operands.addin_calls)
            precedents.update(*map(vertices_within, ranges))

        for cell, parsed in self._parsed.items():
            add_task(cell, operands_of[parsed], parsed.rows_down_to(cell))
            for call in parsed.addin_calls:
                tests = [condition.test for condition in call.conditions]
                add_task(call, _operands(call.arguments + tests, position_only), rows_down=0)

    def _vertices_within(self, cells: Reference) -> Iterator[_Vertex]:
        """Yield the vertices of the dependency graph that cover the formulas in a range.

        There is one for each column that has formulas, or for each row if the range is wider than
        tall.
        """
        top, left, bottom, right = cells.block
        if top == bottom and left == right:
            if formula := self._formula_filling.get(cells.first_cell):
                yield formula
            return
        by_columns = bottom - top >= right - left
        line_numbers = range(left, right + 1) if by_columns else range(top, bottom + 1)
        first, last = (top, bottom) if by_columns else (left, right)
        for number in line_numbers:
            line = _Line(cells.sheet, by_columns, number)
            if filled := self._filled_in_line.get(line):
                start, stop = bisect.bisect_left(filled, first), bisect.bisect_right(filled, last)
                if start < stop:
                    yield self._vertex_of(_Segment(line, start, stop))

    def _vertex_of(self, segment: _Segment) -> _Vertex:
        """Return the vertex of a segment, after adding it and its two halves to the graph.

        The vertex of a single cell is its formula.
        """
        line, start, stop = segment
        if stop - start == 1:
            along = self._filled_in_line[line][start]
            position = (along, line.number) if line.is_column else (line.number, along)
            return self._formula_filling[line.sheet, position]
        if segment not in self._precedents:
            middle = _roundest_index(start, stop)
            halves = _Segment(line, start, middle), _Segment(line, middle, stop)
            self._precedents[segment] = set(map(self._vertex_of, halves))
        return segment


def _reachable(
    starts: Iterable[_Vertex], edges: Mapping[_Vertex, Iterable[_Vertex]]
) -> set[_Vertex]:
    """Return some vertices of a graph, and all those to which a path leads from any of them.

    `edges` holds, for each vertex, the vertices that are one step away from it.
    """
    reached = set(starts)
    to_visit = list(reached)
    while to_visit:
        for neighbour in edges.get(to_visit.pop(), ()):
            if neighbour not in reached:
                reached.add(neighbour)
                to_visit.append(neighbour)
    return reached


def _roundest_index(start: int, stop: int) -> int:
    """Return the index strictly between `start` and `stop` that has the most factors of two.

    Segments that overlap are then split at the same indices, and so share most of their halves.
    """
    last = stop - 1
    highest_differing_bit = (start ^ last).bit_length() - 1
    return last - last % (1 << highest_differing_bit)


def _operands(expressions: list[Expression], position_only: frozenset[str]) -> _Operands:
    """Return the ranges whose values some expressions read, and the add-in calls in them.

    A range that is the first argument of a function in `position_only` is not read.
    """
    operands = _Operands(set(), set(), [])
    to_visit = list(expressions)
    while to_visit:
        for node in to_visit.pop():
            if isinstance(node, str):
                continue
            if isinstance(node, Group):
                skips_first = node.name in position_only and isinstance(
                    single_node(node.arguments[0]), Reference
                )
                to_visit += node.arguments[1:] if skips_first else node.arguments
            elif isinstance(node, RelativeReference):
                operands.relative_ranges.add(node)
            elif isinstance(node, Reference):
                operands.fixed_ranges.add(node)
            else:
                operands.addin_calls.append(node)
    return operands


def _circular_reference_error(cells: list[CellKey]) -> CommandError:
    listed = [full_address(cell) for cell in cells[:_MAX_CELLS_IN_MESSAGE]]
    if len(cells) > _MAX_CELLS_IN_MESSAGE:
        listed.append("…")
    return CommandError(
        f"There is a circular reference among {', '.join(listed)}: "
        "make no formula depend on its own result."
    )
