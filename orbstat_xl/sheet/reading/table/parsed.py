"""A table whose rows and columns have their roles, as the reader of each kind of table uses it.

A reader asks for the columns that it needs. Whatever it does not ask for is reported.
"""

import itertools
import math
from collections.abc import Callable, Iterable, Iterator, Sequence
from typing import NamedTuple, TypeVar

import numpy as np

from orbstat_xl.errors import OutOfRange, Refusal, WrongKind, show
from orbstat_xl.geometry.arrays import Bools, Floats, Values
from orbstat_xl.sheet.reading.cells import Cell, quote
from orbstat_xl.sheet.reading.grid import SPARE_LINES, Grid, Line, Reading, filled, require_size
from orbstat_xl.sheet.reading.messages import Message, Severity, short_list
from orbstat_xl.sheet.reading.numbers import rough_number
from orbstat_xl.sheet.reading.spellings import words
from orbstat_xl.sheet.reading.table import angle_parts
from orbstat_xl.sheet.reading.table.assignment import SAMPLE_ROWS, Assignment, FoundColumn, is_index
from orbstat_xl.sheet.reading.table.columns import Column, TableKind
from orbstat_xl.sheet.reading.table.conversion import ColumnConverter
from orbstat_xl.sheet.reading.table.headers import Header
from orbstat_xl.sheet.reading.table.layout import Layout, find_layout
from orbstat_xl.sheet.reading.table.orientation import MAX_HEADER_ROW, columns_in_header
from orbstat_xl.sheet.reading.table.prose import ReadColumn, prose_messages
from orbstat_xl.sheet.reading.table.row_types import joined_text
from orbstat_xl.sheet.reading.table.text_lines import refuse_joined_numbers, splittings, text_lines
from orbstat_xl.sheet.reading.table.unused import report_unused_columns

_T = TypeVar("_T")

_FEW_LINES = 10  # So few lines may be one record, with a decimal comma in each number.


def read_table(
    name: str,
    grid: Grid,
    kind: TableKind,
    build: Callable[["ParsedTable"], _T],
    max_records: int,
) -> Reading[_T]:
    """Read a range as a table of one kind, and return its value with the notes and warnings.

    If the range holds lines of text, each likely separator is tried, so `build` may run several
    times. A table that cannot be read raises a Refusal.

    Parameters
    ----------
    name
        The name of the argument or the file, for messages.
    grid
        The cells of the range.
    kind
        The columns that the table may have.
    build
        A function that takes the columns that it needs from the table, and returns the value.
    max_records
        A table with more records than this is refused.
    """

    def read_cells(cells: Grid) -> tuple[ParsedTable, _T]:
        table = ParsedTable(find_layout(name, kind, cells), max_records)
        return table, build(table)

    return read_in_any_splitting(name, grid, kind, read_cells, max_records)


def read_in_any_splitting(
    name: str,
    grid: Grid,
    kind: TableKind,
    read_cells: Callable[[Grid], tuple["ParsedTable", _T]],
    max_records: int,
) -> Reading[_T]:
    """Return what `read_cells` makes of a range. Lines of text are first split into cells.

    Each likely separator is tried. The lines are refused if two of them give different numbers.
    """
    if not grid.lines:
        raise kind.refusal(name, "is empty")
    refuse_joined_numbers(name, grid, kind)  # as when the pasted line "55,7" has become 55.7
    lines = text_lines(grid) or []  # One cell may hold many lines of text.
    # The limit on records is applied early, with an allowance for titles and footnotes.
    require_size(name, max(len(lines), len(grid.lines)) - SPARE_LINES, max_records)
    readings: dict[bytes, Reading[_T]] = {}
    refusals = []
    splitters = list(splittings(name, lines, kind))
    # A few lines such as "55,7" may also be one number each, so the cells are tried unsplit too.
    # That cannot be so in a list with a result for each row, such as that of the GSO networks.
    if not splitters or (len(lines) <= _FEW_LINES and not kind.independent_rows):
        splitters.append(lambda: grid)
    for split in splitters:
        try:
            cells = split()
            table, value = read_cells(cells)
            split_cells = None if cells is grid else cells
            readings.setdefault(table.fingerprint, Reading(value, table.finish(), split_cells))
        except Refusal as refusal:
            refusals.append(refusal)
    if len(readings) > 1:
        raise WrongKind(
            f"The lines of {name} can be split into numbers in more than one way: put each "
            "number in a cell of its own, or a semicolon between them."
        )
    if not readings:
        raise refusals[0]
    return readings.popitem()[1]


def header_names_columns(grid: Grid, kind: TableKind, columns: Sequence[Column]) -> bool:
    """Tell whether the header of the cells names each of these columns, or an alternative to it."""
    top = grid.top(MAX_HEADER_ROW)
    lines = (text_lines(top) or [])[:MAX_HEADER_ROW]
    splitters = list(splittings("", lines, kind, as_sample=True)) or [lambda: top]
    for split in splitters:
        named = columns_in_header(kind, split())
        if all(not named.isdisjoint(kind.choices_for(column)) for column in columns):
            return True
    return False


class SpareColumn(NamedTuple):
    """A column that holds no quantity. It is reported, unless a reader has a use for it."""

    position: int
    header: str
    cells: list[Cell]
    may_be_label: bool
    """Whether its header or its position suggests that it names or numbers the records."""


class ParsedTable:
    """The records of a table, from which a reader takes the columns that it needs.

    A long table may be printed as several blocks of the same columns, side by side. The records of
    each block then follow those of the block to its left.
    """

    def __init__(self, layout: Layout, max_records: int) -> None:
        require_size(layout.name, len(layout.records), max_records)
        self.name, self.kind, self.layout = layout.name, layout.kind, layout
        self._assignment = _assign_columns(layout)
        self._blocks = self._assignment.blocks()
        found_positions = (found.position for found in self._assignment.found)
        self._unused = {*self._assignment.spare, *found_positions}
        self._records = [self._records_of(block) for block in self._blocks]
        """For each block, the indices of the layout's records that have a value in it."""
        self.indices = [index for records in self._records for index in records]
        """The index of each record among the records of the layout."""
        require_size(layout.name, len(self.indices), max_records)
        self.places = [
            f"{layout.row_word} {layout.records[index].number}"
            + (f" (block {number})" if len(self._blocks) > 1 else "")
            for number, records in enumerate(self._records, 1)
            for index in records
        ]
        """Where each record stands in the range, as messages name it: "row 7"."""
        self.fingerprint = b""
        """This is equal for two tables that gave the same numbers."""
        self._report_rows_without_values()
        self._warn_of_titled_blocks()

    @property
    def row_numbers(self) -> list[int]:
        """The number of each record's row in the range, counted from 1."""
        return [self.layout.records[index].number for index in self.indices]

    def note(self, text: str) -> None:
        """Add a note about how the table was read."""
        self.layout.report(Severity.NOTE, text)

    def warn(self, text: str) -> None:
        """Add a warning: a reason to think that the result may be wrong."""
        self.layout.report(Severity.WARNING, text)

    def warn_unused(self, text: str) -> None:
        """Add a warning about input that was not used."""
        self.layout.report(Severity.UNUSED_INPUT, text)

    def require(self, holds: Bools, fault: str, *values: Floats) -> None:
        """Raise OutOfRange for the first record for which `holds` is false, naming its row.

        Each `{}` in `fault` is replaced by that record's entry in one of `values`.
        """
        if not holds.all():
            row = int(np.argmin(holds))
            fault = fault.format(*(show(column[row]) for column in values))
            raise OutOfRange(f"In {self.places[row]} of {self.name}, {fault}")

    def title(self, position: int) -> str:
        """Describe a position for a message, by its header or else by its number."""
        return self._assignment.title(position)

    def keep_records(self, kept: Sequence[bool] | Bools) -> None:
        """Drop each record for which `kept` is false, so that its cells are never read."""
        marks = iter(kept)
        self._records = [[index for index in records if next(marks)] for records in self._records]
        self.indices = list(itertools.compress(self.indices, kept))
        self.places = list(itertools.compress(self.places, kept))

    def has(self, *columns: Column) -> bool:
        """Tell whether the table has all these columns."""
        return all(column in self._blocks[0] for column in columns)

    def first_of(self, columns: Iterable[Column]) -> Column | None:
        """Return the first of these columns that the table has, or None if it has none."""
        return next(filter(self.has, columns), None)

    def header(self, column: Column) -> Header:
        """Return the header of a column. A table that lacks the column is refused."""
        if not self.has(column):
            raise self.missing(column)
        return self._blocks[0][column].header

    def missing(self, column: Column) -> WrongKind:
        """Make the error for a missing column, with the headers that might have been meant."""
        texts = self._assignment.texts
        choices = self.kind.choices_for(column)
        related = [found.position for found in self._assignment.found if found.column in choices]
        positions = sorted({*self._assignment.spare, *related})
        others = [quote(texts[position]) for position in positions if texts[position]]
        among = f" among {short_list(others, 8)}" if others else ""
        if self.layout.schema:
            fields = [name for name, own in self.layout.schema.fields.items() if own is column]
            wanted = f"the field {fields[0]}" if fields else f"a column for the {column.name}"
            return WrongKind(f"{self.name} has no {column.name}: add {wanted}, with its values.")
        return self.kind.refusal(self.name, f"has no {column.name}{among}")

    def unknown_headers_hint(self) -> str:
        """Return a sentence that lists the headers that were not understood, for an error's end."""
        unknown = [
            quote(column.header)
            for column in self.spare_columns()
            if column.header and not column.may_be_label
        ]
        return f" These headers were not understood: {short_list(unknown)}." if unknown else ""

    @property
    def block_count(self) -> int:
        """The number of blocks of the same columns that stand side by side."""
        return len(self._blocks)

    def cells(self, column: Column) -> list[Cell]:
        """Return a column's cells as they are, and count the column as used."""
        cells = self.peek(column)
        self._unused -= {block[column].position for block in self._blocks}
        return cells

    def peek(self, column: Column) -> list[Cell]:
        """Return a column's cells as they are, without counting the column as used.

        If the table has no such column, it is refused.
        """
        if not self.has(column):
            raise self.missing(column)
        return [
            self._assignment.cells[block[column].position][index]
            for block, records in zip(self._blocks, self._records, strict=True)
            for index in records
        ]

    def numbers(self, column: Column, if_blank: float | None = None) -> Floats:
        """Return a column in our unit. A bad cell is refused, as is a blank with no `if_blank`.

        If groups of columns stand side by side, their values follow each other. The numbers also
        go into `fingerprint`, which tells whether two ways to split pasted lines give one result.
        """
        self.cells(column)  # This counts the column as used.
        found: list[Floats] = []
        for block, records in zip(self._blocks, self._records, strict=True):
            start = sum(map(len, found))
            converter = ColumnConverter(self._assignment, block[column], if_blank)
            found.append(converter.numbers(records, self.places[start : start + len(records)]))
        numbers = np.concatenate(found)
        self.fingerprint += numbers.tobytes()
        return numbers

    def numbers_or_zero(self, column: Column) -> Floats:
        """Return a column in which a blank means 0. A blank among other numbers is a warning."""
        numbers = self.numbers(column, if_blank=np.nan)
        is_blank = np.isnan(numbers)
        if is_blank.any() and numbers[~is_blank].any():
            place = self.places[is_blank.argmax()]
            self.warn(f"the blank {column.name} in {place} was taken as 0.")
        return np.nan_to_num(numbers)

    def numbers_or_faults(self, column: Column, optional: bool) -> list[float | Refusal | None]:
        """Return, for each record, its number, or else the reason why it has none.

        A blank cell of an optional column gives None.
        """
        self.cells(column)  # This counts the column as used.
        [block] = self._blocks
        converter = ColumnConverter(self._assignment, block[column], math.nan if optional else None)
        found: list[float | Refusal | None] = []
        for record, place in zip(self.indices, self.places, strict=True):
            try:
                number = converter.number(record, place)
                found.append(None if math.isnan(number) else number)
            except Refusal as refusal:
                found.append(refusal.with_traceback(None))
        self.fingerprint += repr([item for item in found if isinstance(item, float)]).encode()
        return found

    def accept_if_equal(self, column: Column, expected: Floats, tolerance: Values) -> None:
        """Count an unused column as used, if it only repeats what other columns have given.

        `expected` has the value that each record should have in this column, and `tolerance` is the
        difference that is allowed, both in our unit. A column that disagrees stays unused, and so
        gives a warning.
        """
        if not self.has(column) or self._blocks[0][column].position not in self._unused:
            return
        header = self.header(column)
        if len(header.units) > 1 or not header.has_valid_units:
            return
        factor, offset = column.conversions[min(header.units, default=column.unit)]
        stated = np.array([rough_number(cell) for cell in self.peek(column)]) * factor + offset
        if (np.abs(stated - expected) <= tolerance).all():
            self.cells(column)  # This counts the column as used.
            self.note(f"the {column.name} agrees with the other columns, and is not needed.")

    def spare_columns(self) -> Iterator[SpareColumn]:
        """Yield the columns that hold no quantity. A table of several blocks yields none."""
        if len(self._blocks) > 1:
            return
        assignment = self._assignment
        first_quantity = min((found.position for found in assignment.found), default=0)
        for position in sorted(assignment.spare):
            header = assignment.texts[position]
            cells = [assignment.cells[position][index] for index in self.indices]
            is_unknown_first = position < first_quantity and not words(header)
            may_be_label = assignment.is_label(position) or is_unknown_first
            yield SpareColumn(position, header, cells, may_be_label)

    def ignored_texts(self) -> list[str]:
        """Return the titles and footnotes, and the different texts in the unused columns."""
        texts = [joined_text(line.cells) for line in self.layout.prose]
        for column in self.spare_columns():
            texts += [cell for cell in column.cells[:SAMPLE_ROWS] if isinstance(cell, str)]
        return list(dict.fromkeys(texts))

    def use(self, column: SpareColumn) -> None:
        """Count a spare column as used."""
        self._unused.discard(column.position)

    def use_prose(self, line: Line) -> None:
        """Count a title or a footnote as used, so that it is not reported as ignored."""
        self.layout.prose.remove(line)

    def finish(self) -> tuple[Message, ...]:
        """Report whatever the reader did not use, and return all the messages."""
        layout = self.layout
        if layout.schema:
            layout.messages.insert(0, Message.note(f"{self.name} is {layout.schema.title}."))
        report_unused_columns(self._assignment, sorted(self._unused))
        # A title can cast doubt on a unit or a direction, unless a schema or a column fixes it.
        open_to_doubt = [
            found
            for found in self._assignment.found
            if found.position not in self._unused and found.hemisphere is None and not layout.schema
        ]
        columns = [
            ReadColumn(found.header, self._assignment.cells[found.position])
            for found in open_to_doubt
        ]
        prose = prose_messages(
            self.name,
            self.kind,
            layout.prose,
            columns,
            has_header=bool(layout.headers),
            first_record_row=layout.records[0].number if layout.records else 0,
        )
        return tuple(dict.fromkeys([*layout.messages, *prose]))

    def _records_of(self, block: dict[Column, FoundColumn]) -> list[int]:
        """Return the records that have a value, or a name, in a block of columns."""
        assignment = self._assignment
        positions = [position for found in block.values() for position in found.positions]
        if len(self._blocks) == 1:
            labels = filter(assignment.is_label, assignment.spare)
            positions += [label for label in labels if not is_index(assignment.cells[label])]
        columns = [assignment.cells[position] for position in positions]
        return [
            index
            for index in range(len(self.layout.records))
            if any(column[index] is not None for column in columns)
        ]

    def _warn_of_titled_blocks(self) -> None:
        """Warn if blocks of columns have different titles, because they may be separate tables."""
        if len(self._blocks) == 1:
            return
        for line in list(self.layout.prose):
            if len(set(filled(line.cells))) > 1:
                self.use_prose(line)
                self.warn_unused(
                    f"{self.layout.place(line)} was ignored, and the groups of columns were joined "
                    "into one table. If they are separate tables, select only one."
                )

    def _report_rows_without_values(self) -> None:
        """Report the rows that have only their number, or only a remark beside the table."""
        taken = set(self.indices)
        records = enumerate(self.layout.records)
        empty = [str(line.number) for index, line in records if index not in taken]
        if empty and taken:
            self.note(f"these {self.layout.row_word}s have no values: {short_list(empty)}.")


def _assign_columns(layout: Layout) -> Assignment:
    """Find the quantity in each column, by the rules in their order."""
    assignment = Assignment(layout)
    if layout.schema:
        assignment.take_fields(layout.schema)
        return assignment
    hemispheres = angle_parts.find_hemispheres(assignment)
    assignment.spare = [position for position in assignment.spare if position not in hemispheres]
    if layout.headers:
        subdivisions = angle_parts.find_subdivisions(assignment)
        others = [position for position in assignment.spare if position not in subdivisions]
        assignment.take_whole_headers(others)
        assignment.take_missing(others)
        assignment.take_unit_headers()
        angle_parts.attach_subdivisions(assignment, subdivisions)
        assignment.take_missing(list(subdivisions))
        angle_parts.attach_under_merged_headers(assignment)
    assignment.take_by_position(list(hemispheres))
    angle_parts.attach_hemispheres(assignment, hemispheres)
    return assignment
