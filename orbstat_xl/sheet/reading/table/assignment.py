"""Deciding which quantity each column of a table holds.

A column is taken if its header is understood whole, or is a field of a known format. If a required
column is then still missing, it is taken from part of a header, or else from its position, and
that is a warning. With no header at all, the columns are in their default order.
"""

import itertools
from collections.abc import Sequence
from dataclasses import dataclass

from orbstat_xl.errors import WrongKind
from orbstat_xl.sheet.reading.cells import Cell, quote
from orbstat_xl.sheet.reading.grid import filled
from orbstat_xl.sheet.reading.messages import Severity, counted
from orbstat_xl.sheet.reading.numbers import DIRECTIONS, is_meant_as_number, rough_number
from orbstat_xl.sheet.reading.spellings import words
from orbstat_xl.sheet.reading.table.columns import LABEL, LABEL_WORDS, Column, Schema, field_name
from orbstat_xl.sheet.reading.table.headers import (
    Header,
    header_by_position,
    header_by_unit,
    read_header,
)
from orbstat_xl.sheet.reading.table.layout import Layout

SAMPLE_ROWS = 1000
"""The number of records from which a column's kind of content is judged, to bound the time."""

_MIN_POINTS_OF_A_PART = 3


@dataclass
class FoundColumn:
    """Where a quantity stands in a table."""

    header: Header
    position: int
    minutes: int | None = None
    """The position of its minutes of arc, if they have a column of their own."""
    seconds: int | None = None
    """The position of its seconds of arc, if they have a column of their own."""
    hemisphere: int | None = None
    """The position of its compass letters, if they have a column of their own."""

    @property
    def column(self) -> Column:
        """The declaration of the column."""
        return self.header.column

    @property
    def positions(self) -> list[int]:
        """Every position that holds a part of it."""
        parts = self.position, self.minutes, self.seconds, self.hemisphere
        return [position for position in parts if position is not None]


class Assignment:
    """The quantity that each column of a table holds, as far as that has been decided.

    In this class, a position is the index of a column in the range, and a `Column` is the
    declaration of a quantity, such as the longitude. To take a position is to assign a quantity to
    it. A position that has no quantity yet is spare.
    """

    def __init__(self, layout: Layout) -> None:
        self.layout, self.kind = layout, layout.kind
        columns = list(zip(*(line.cells for line in layout.records), strict=True))
        self.cells: list[tuple[Cell, ...]] = columns or [()] * len(layout.headers)
        """The cells of the records, by position."""
        self.texts = layout.headers or [""] * len(self.cells)
        """The text over each position."""
        self.spare = [position for position, cells in enumerate(self.cells) if filled(cells)]
        """The filled positions that have no role yet."""
        self.found: list[FoundColumn] = []

    def title(self, position: int) -> str:
        """Describe a position for a message, by its header or else by its number."""
        text = self.texts[position]
        return f"{self.layout.column_word} {quote(text) if text else position + 1}"

    def refusal(self, position: int, fault: str) -> WrongKind:
        """Make the error for a column that leaves doubt."""
        return WrongKind(f"In {self.layout.name}, {self.title(position)} {fault}")

    def header_at(self, position: int) -> Header | None:
        """Return what the text over a position names, in whole or in part, or None if nothing."""
        return read_header(self.texts[position], self.kind.columns)

    def has(self, column: Column) -> bool:
        """Tell whether a column has been found."""
        return any(found.column is column for found in self.found)

    def is_label(self, position: int) -> bool:
        """Tell whether a position names or numbers the records."""
        if self.texts[position]:
            header = self.header_at(position)
            return bool(header and header.column is LABEL)
        return position < min((found.position for found in self.found), default=0)

    def is_numeric(self, position: int) -> bool:
        """Tell whether at least half of the filled cells at a position are meant as numbers."""
        cells = filled(self.cells[position][:SAMPLE_ROWS])
        return 2 * sum(map(is_meant_as_number, cells)) >= len(cells)

    def take(self, header: Header, position: int) -> None:
        """Give a position its quantity."""
        self.found.append(FoundColumn(header, position))
        if position in self.spare:
            self.spare.remove(position)

    def take_fields(self, schema: Schema) -> None:
        """Take the fields of a known format. Other headers can only supply a missing column."""
        for position, text in enumerate(self.texts):
            column = schema.fields.get(field_name(text))
            if column and not self.has(column):
                self.take(Header(column, text), position)
        unknown = [position for position in self.spare if not schema.knows(self.texts[position])]
        self.take_missing(list(filter(self._is_whole, unknown)))
        self.take_missing(unknown)

    def take_whole_headers(self, positions: list[int]) -> None:
        """Take each of these positions whose header is understood whole."""
        # Where one label is needed, a column of names is preferred to one that numbers the rows.
        for position in sorted(positions, key=self._numbers_the_rows):
            header = self.header_at(position)
            if header is None or not header.is_whole:
                continue
            column = header.column
            if column.quantity is None:  # Of several such columns, the first counts.
                fits = not self.has(column) and (column is not LABEL or self._needs_label)
            else:  # A "Phase" of "A" or "B" is no angle.
                fits = column in self.kind.default_order or self.is_numeric(position)
            if fits:
                self.take(header, position)

    def take_missing(self, positions: list[int]) -> None:
        """Supply each missing required column from a header that names it, even only in part.

        Only those `positions` that are still spare count. Columns of numbers are preferred.
        """
        for required in filter(self._is_missing, self.kind.required_columns):
            choices = self.kind.choices_for(required)
            numeric, not_numeric = [], []
            for position in positions:
                header = self.header_at(position)
                if position not in self.spare or header is None or header.column not in choices:
                    continue
                if self.is_numeric(position):
                    numeric.append((header, position))
                elif header.column is required:
                    not_numeric.append((header, position))
            for header, position in numeric or not_numeric:
                self.take(header, position)

    def take_unit_headers(self) -> None:
        """Take a header that is only a unit, such as "GHz", for the one column that it fits."""
        for position in list(self.spare):
            header = header_by_unit(self.texts[position], self.kind.default_order)
            choices = self.kind.choices_for(header.column) if header else ()
            if header and not any(map(self.has, choices)) and self.is_numeric(position):
                self.take(header, position)

    def take_by_position(self, hemispheres: list[int]) -> None:
        """Take the missing columns in their default order, if the number of columns is right.

        `hemispheres` lists the positions that hold compass letters.
        """
        order = self.kind.default_order
        if self.kind.independent_rows:
            self._take_fixed_positions()
            return
        positions = self._default_positions()
        if len(positions) != len(order):
            if not self.layout.headers:
                self._take_pairs(positions, has_hemispheres=bool(hemispheres))
            return
        missing = [column for column in order if self._is_missing(column)]
        unknown = [position for position in positions if position in self.spare]
        if len(missing) != len(unknown):
            return
        if len(missing) == 2:  # Compass letters tell a latitude from a longitude.
            first_cell = self.cells[min(hemispheres) if len(hemispheres) == 2 else unknown[0]][0]
            first_words = words(str(first_cell)) or words(self.texts[unknown[0]])
            letters = {DIRECTIONS.get(word) for word in first_words}
            missing.sort(key=lambda column: not letters & set(column.compass))
        some_are_named = bool(self.found)
        for column, position in zip(missing, unknown, strict=True):
            names_label = column is not LABEL and words(self.texts[position]) & LABEL_WORDS
            if not (some_are_named and names_label):
                self._take_at(column, position)

    def blocks(self) -> list[dict[Column, FoundColumn]]:
        """Return the columns of each block, where the same columns are repeated side by side.

        Most tables have one block. A column that repeats outside a complete block is refused.
        """
        by_column: dict[Column, list[FoundColumn]] = {}
        for found in sorted(self.found, key=lambda found: found.position):
            by_column.setdefault(found.column, []).append(found)
        count = min(map(len, by_column.values()), default=1)
        for same in by_column.values():
            if len(same) > count:
                raise self._given_twice(same[0], same[1])
        blocks = [
            {column: same[index] for column, same in by_column.items()} for index in range(count)
        ]
        for block, following in itertools.pairwise(blocks):
            last = max(block.values(), key=lambda found: found.position)
            overlaps = any(found.position < last.position for found in following.values())
            if len(block) == 1 or overlaps or self.kind.independent_rows:
                raise self._given_twice(last, following[last.column])
        return blocks

    @property
    def _needs_label(self) -> bool:
        """Whether the name of a record is one of this kind of table's own columns."""
        return LABEL in self.kind.default_order

    def _numbers_the_rows(self, position: int) -> bool:
        """Tell whether a position is a label that counts up by one, or is headed as a point's."""
        if not self.is_label(position):
            return False
        return "point" in words(self.texts[position]) or is_index(
            self.cells[position][:SAMPLE_ROWS]
        )

    def _is_whole(self, position: int) -> bool:
        """Tell whether the header at a position is understood whole."""
        header = self.header_at(position)
        return bool(header and header.is_whole)

    def _is_missing(self, required: Column) -> bool:
        """Tell whether neither a required column nor any of its alternatives has been found."""
        return not any(map(self.has, self.kind.choices_for(required)))

    def _take_at(self, column: Column, position: int) -> None:
        """Assign a quantity to the column at an index, because of the column's place in the table.

        Nothing is assigned if the column's header names something else, or if the quantity is a
        number and the column holds none.
        """
        if not self.layout.headers:
            self.take(Header(column), position)
            return
        header = header_by_position(column, self.texts[position])
        has_numbers = any(map(is_meant_as_number, self.cells[position]))
        if header and (has_numbers or column.quantity is None):
            self.take(header, position)

    def _take_fixed_positions(self) -> None:
        """Take each column from its own place in the range. Under a header, only required ones."""
        for position, column in enumerate(self.kind.default_order[: len(self.cells)]):
            is_wanted = column in self.kind.required_columns and self._is_missing(column)
            if not self.layout.headers or (is_wanted and position in self.spare):
                self._take_at(column, position)

    def _default_positions(self) -> list[int]:
        """Return the indices of the columns that may hold the quantities, in their default order.

        Columns of text and of labels are left out, unless the table needs a label, or has exactly
        as many columns as quantities. So is a first column that numbers the parts of an area.
        """
        count = len(self.kind.default_order)
        taken = [found.position for found in self.found]
        if self._needs_label or len(self.spare) + len(taken) == count:
            return sorted(taken + self.spare)
        numeric = [
            position
            for position in self.spare
            if self.is_numeric(position) and not (self.texts[position] and self.is_label(position))
        ]
        has_one_more = not taken and len(numeric) == count + 1
        if self.kind.has_parts and has_one_more and _numbers_parts(self.cells[numeric[0]]):
            return numeric[1:]
        return sorted(taken + numeric)

    def _take_pairs(self, positions: list[int], has_hemispheres: bool) -> None:
        """Take a long table of two columns that is printed as several pairs side by side.

        The table is refused if its columns do not form pairs, or if they could also be degrees and
        minutes, or an index followed by other columns.

        `positions` are the indices of the columns of numbers. `has_hemispheres` says whether the
        table also has columns of compass letters, in which case it is refused too.
        """
        order, name = self.kind.default_order, self.layout.name
        if len(order) != 2 or len(positions) % 2 or not positions or has_hemispheres:
            found = counted(len(positions), "filled column")
            raise self.kind.refusal(name, f"has {found} where {len(order)} are needed")
        # If the columns were two angles in degrees and minutes, these two would hold the minutes.
        second_of_each_half = positions[1], positions[len(positions) // 2 + 1]
        if order[0].compass and all(map(self.may_hold_minutes, second_of_each_half)):
            raise self.kind.refusal(name, "may hold pairs of columns, or degrees and minutes")
        if len(self.layout.records) > 2 and is_index(self.cells[positions[0]]):
            raise self.kind.refusal(name, "may hold pairs of columns, or an index and more")
        self.layout.report(
            Severity.NOTE, f"{len(positions) // 2} pairs of columns were read one after another."
        )
        for column, position in zip(itertools.cycle(order), positions):
            self.take(Header(column), position)

    def may_hold_minutes(self, position: int) -> bool:
        """Tell whether a column could hold the minutes of arc of the column to its left.

        It could if all its numbers are under 60, and all those to its left are whole.
        """
        pairs = zip(self.cells[position - 1], self.cells[position], strict=True)
        numbers = [
            tuple(map(rough_number, pair)) for pair in pairs if all(map(is_meant_as_number, pair))
        ]
        fits = (degrees.is_integer() and abs(minutes) < 60 for degrees, minutes in numbers)
        return bool(numbers) and all(fits)

    def _given_twice(self, one: FoundColumn, other: FoundColumn) -> WrongKind:
        """Make the error for two columns that give the same quantity."""
        fault = (
            f"and {self.title(other.position)} both give the {one.column.name}: keep one of them."
        )
        if one.column.compass:  # Two longitudes or two latitudes may be the edges of a box.
            fault = f"{fault} {self.kind.further_advice}".rstrip()
        return self.refusal(one.position, fault)


def is_index(cells: Sequence[Cell]) -> bool:
    """Tell whether the filled cells count up by one, as the numbers of rows do."""
    cells = filled(cells)
    if len(cells) < 2:
        return list(map(rough_number, cells)) == [1]
    pairs = itertools.pairwise(map(rough_number, cells))
    return all(after == before + 1 for before, after in pairs)


def _numbers_parts(cells: tuple[Cell, ...]) -> bool:
    """Tell whether a column reads 1, 1, 1, 2, 2, 2 and so on, with enough rows for each part."""
    runs = [(label, len(list(run))) for label, run in itertools.groupby(map(rough_number, cells))]
    in_order = all(label == number for number, (label, _) in enumerate(runs, 1))
    return len(runs) > 1 and in_order and all(size >= _MIN_POINTS_OF_A_PART for _, size in runs)
