"""A table in which every cell is accounted for: used, recognised, named as set aside, or refused.

A reader asks for the columns that it needs. Whatever it does not ask for is named in the notes.
"""

from collections.abc import Callable, Iterator, Sequence
from typing import NamedTuple, TypeVar

import numpy as np

from orbstat_xl.errors import Refusal, WrongKind
from orbstat_xl.geometry.arrays import Floats
from orbstat_xl.sheet.reading.cells import Cell, quote
from orbstat_xl.sheet.reading.conversion import Conversion, title_tokens
from orbstat_xl.sheet.reading.fields import Field, Fields, is_index
from orbstat_xl.sheet.reading.grid import Grid, Reading
from orbstat_xl.sheet.reading.headers import Column, Header
from orbstat_xl.sheet.reading.layout import Form, Layout, filled, find_layout
from orbstat_xl.sheet.reading.numbers import is_data
from orbstat_xl.sheet.reading.pasted import splittings, text_lines
from orbstat_xl.sheet.reading.spellings import words
from orbstat_xl.sheet.reading.stated import take_stated

_T = TypeVar("_T")


def read_table(
    name: str, grid: Grid, forms: Sequence[Form], build: Callable[["Table"], _T]
) -> Reading[_T]:
    """What `build` makes of the cells: in the first form that a header names whole, or the last."""

    if not grid.lines:
        raise forms[-1].refusal(name, "is empty")
    lines = text_lines(grid)
    readings, refusals = {}, []
    for cells in (*(splittings(lines) if lines else ()), grid):
        form = next((each for each in forms[:-1] if _is_named(each, cells)), forms[-1])
        try:
            stated, rest = take_stated(name, cells, form.stated) if form.stated else (None, cells)
            table = Table(find_layout(name, form, rest), stated)
            reading = Reading(build(table), table.all_notes())
            if cells is not grid:
                table.require_even_rows()
            readings[table.fingerprint] = reading
        except Refusal as refusal:
            refusals.append(refusal)
    if len(readings) > 1:
        raise WrongKind(
            f"The lines of {name} can be parted into numbers in more than one way: put each "
            "number in a cell of its own, or a semicolon between them."
        )
    if not readings:
        raise refusals[0]
    return readings.popitem()[1]


def _is_named(form: Form, grid: Grid) -> bool:
    rows = [cells[:50] for _, cells in grid.lines[:50]]
    return any(form.named(cells) >= {*form.plain} for cells in (*rows, *zip(*rows, strict=True)))


class Spare(NamedTuple):
    """A column that holds no quantity. It is set aside, unless a reader has a use for it."""

    position: int
    header: str
    cells: list[Cell]
    may_label: bool


class Table:
    """The records, with side-by-side blocks one after another."""

    def __init__(self, layout: Layout, stated: float | None) -> None:
        self.stated = stated
        self.name, self.form, self.layout = layout.name, layout.form, layout
        self._fields = fields = Fields(layout)
        self._unused = {*fields.spare, *(x.position for b in fields.blocks for x in b.values())}
        self._rows = [self._rows_of(block) for block in fields.blocks]
        self.note, self.title = fields.note, fields.title
        self.fingerprint = b""
        """Equal for two tables that gave the same numbers."""
        self.indices = [at for rows in self._rows for at in rows]
        """Of each record, among the layout's."""
        self.places = [
            f"{layout.row} {layout.records[at][0]}" + f" (block {count})" * (len(self._rows) > 1)
            for count, rows in enumerate(self._rows, 1)
            for at in rows
        ]
        """Where each record stands in the range, as messages name it: "row 7"."""
        self._check_titles()

    def _rows_of(self, block: dict[Column, Field]) -> list[int]:
        """A row that has only its number, or a remark beside the table, is no record."""
        cells = self._fields.cells
        own = [at for each in block.values() for at in (each.position, *each.pieces.values())]
        if len(self._fields.blocks) == 1:
            own += [
                at
                for at in self._fields.spare
                if self._fields.is_label(at) and not is_index(cells[at])
            ]
        return [
            at
            for at in range(len(self.layout.records))
            if any(cells[position][at] is not None for position in own)
        ]

    @property
    def words(self) -> set[str]:
        """The meanings of the words in the titles and the header."""
        return self.title_words | {word for text in self.layout.headers for word in words(text)}

    @property
    def title_words(self) -> set[str]:
        """The same for the titles alone."""
        return {word for text in self.layout.titles for word in words(text)}

    def has(self, *columns: Column) -> bool:
        """Whether it has them all."""
        return all(column in self._fields.blocks[0] for column in columns)

    def header(self, column: Column) -> Header:
        """The header of a column that the table must have."""
        if not self.has(column):
            raise self.lacks(column)
        return self._fields.blocks[0][column].header

    def lacks(self, column: Column) -> WrongKind:
        """The refusal for a missing column, with the headers that might have been meant for it."""
        others = [
            quote(self._fields.texts[at]) for at in sorted(self._unused) if self._fields.texts[at]
        ]
        among = f" among {', '.join(others[:8])}" if others else ""
        return self.form.refusal(self.name, f"has no {column.name}{among}")

    def cells(self, column: Column, used: bool = True) -> list[Cell]:
        """A column as it is. One that is merely checked stays among those set aside."""
        self.header(column)
        own = [block[column].position for block in self._fields.blocks]
        self._unused -= {*own} if used else set()
        return [
            self._fields.cells[p][at]
            for p, rows in zip(own, self._rows, strict=True)
            for at in rows
        ]

    def spare(self) -> Iterator[Spare]:
        """The columns that hold no quantity."""
        fields = self._fields
        start = min((each.position for each in fields.found), default=0)
        for position in sorted(fields.spare) if len(fields.blocks) == 1 else ():
            header, cells = fields.texts[position], fields.cells[position]
            unknown_first = position < start and not words(header)
            own = [cells[at] for at in self.indices]
            yield Spare(position, header, own, fields.is_label(position) or unknown_first)

    def use(self, column: Spare) -> None:
        """Count a spare column as used."""
        self._unused.discard(column.position)

    def numbers(self, column: Column, if_blank: float | None = None) -> Floats:
        """A column in our own unit, within its range."""
        self.header(column)
        assert column.quantity is not None
        found: list[Floats] = []
        for block, rows in zip(self._fields.blocks, self._rows, strict=True):
            self._unused.discard(block[column].position)
            places = self.places[sum(map(len, found)) :]
            own = Conversion(self._fields, block[column], column.quantity, rows, places, if_blank)
            found.append(own.numbers())
        self.fingerprint += np.concatenate(found).tobytes()
        return np.concatenate(found)

    def _check_titles(self) -> None:
        """Refuse what stands outside the header, but would change the meaning of the columns."""
        plain = self.form.plain
        for number, cells in self.layout.remarks:
            if lacking := [each.name for each in self.form.named(cells) if not self.has(each)]:
                raise WrongKind(
                    f"In {self.name}, {self.layout.row} {number} gives the {lacking[0]} outside "
                    "the table: give it a column, or leave it out of the range."
                )
        for title in self.layout.titles:
            said = title_tokens(title)
            order = [
                at
                for each in said
                for at, x in enumerate(plain)
                if x in self.form.named([each.text])
            ]
            if not self.layout.headers and len(order) == len(plain) and order != sorted(order):
                raise self.form.refusal(self.name, f"has the title {quote(title)}, but no header")
            signed = any(
                each.word in ("positive", "negative") or each.unit == "deg" for each in said
            )
            for own in self._fields.found:
                silent = not own.pieces and not any(map(own.header.letter, own.header.rest))
                if signed and silent and own.header._replace(rest=said).reversed:
                    raise WrongKind(
                        f"{self.name} has the title {quote(title)}: say in the header of the "
                        f'{own.header.column.name} which way it counts, as in "°W".'
                    )

    def require_even_rows(self) -> None:
        """A line of text with more numbers than its header has names was parted wrongly."""
        fields = self._fields
        named = any(fields.texts)
        extra = [at for at in fields.spare if not fields.texts[at] and not fields.is_label(at)]
        pieces = (
            at for each in fields.found for key, at in each.pieces.items() if key != "hemisphere"
        )
        if (
            extra
            or (len(fields.blocks) > 1 and not named)
            or not all(fields.texts[at] for at in pieces)
        ):
            raise self.form.refusal(self.name, "has lines with more numbers than it needs")

    def all_notes(self) -> tuple[str, ...]:
        """The guesses, and then all that was neither used nor a plain label or index."""
        fields, layout = self._fields, self.layout
        columns = [at for at in sorted(self._unused) if not fields.is_plain_label(at)]
        columns += [
            at for at, x in enumerate(layout.headers) if is_data(x) and at not in self._unused
        ]
        names = [quote(fields.texts[at]) if fields.texts[at] else str(at + 1) for at in columns]
        rows = [f"{number} ({quote(filled(cells)[0])})" for number, cells in layout.remarks]
        for kind, aside in ((layout.column, names), (layout.row, rows)):
            if aside:
                plural, verb = ("s", "are") if aside[1:] else ("", "is")
                self.note(f"{kind}{plural} {', '.join(aside)} {verb} set aside.")
        return tuple(dict.fromkeys(layout.notes))
