"""Giving every column of a table its job: a quantity, a piece of one, a label, or none."""

import itertools
import math
from dataclasses import dataclass

from orbstat_xl.errors import WrongKind
from orbstat_xl.sheet.reading.cells import Cell, quote
from orbstat_xl.sheet.reading.headers import (
    LABEL,
    LABEL_WORDS,
    Column,
    Header,
    read_header,
    unnamed_header,
)
from orbstat_xl.sheet.reading.layout import Layout, filled
from orbstat_xl.sheet.reading.numbers import DIRECTIONS, compass_letter, is_data
from orbstat_xl.sheet.reading.spellings import tokens, words

_PIECES = {"min": "minutes", "m": "minutes", "s": "seconds"}


@dataclass
class Field:
    """The positions that hold one quantity."""

    header: Header
    position: int
    pieces: dict[str, int]
    """Those of its "minutes", "seconds" and "hemisphere"."""


def hemisphere_letter(cell: Cell) -> str:
    """N, S, E or W. In a column that has no W, "O" is ouest or oeste."""
    if not isinstance(cell, str):
        return ""
    return "W" if cell.upper() == "O" else compass_letter(cell)


class Fields:
    """The jobs of a table's columns. A layout that leaves doubt is refused."""

    def __init__(self, layout: Layout) -> None:
        self.layout, self._form = layout, layout.form
        self.cells = list(zip(*(cells for _, cells in layout.records), strict=True))
        """By position."""
        self.texts = layout.headers or [""] * len(self.cells)
        self.spare = [at for at, cells in enumerate(self.cells) if filled(cells)]
        """The positions that hold no quantity."""
        self.found: list[Field] = []
        hemispheres = {at: axis for at in self.spare if (axis := self._axis(at))}
        self.spare = [at for at in self.spare if at not in hemispheres]
        if layout.headers:
            self._by_header()
            self._by_merged_header()
        self._by_place(hemispheres)
        for axis in set(hemispheres.values()):
            self._add_hemispheres(axis, [at for at in hemispheres if hemispheres[at] == axis])
        self.blocks = self._blocks()
        """The field of each column, for each of the blocks that stand side by side."""

    def title(self, position: int) -> str:
        """A column as messages name it."""
        text, kind = self.texts[position], self.layout.column
        return f"{kind} {quote(text) if text else position + 1}"

    def is_label(self, position: int) -> bool:
        """Whether it names or numbers the records."""
        if self.texts[position]:
            header = read_header(self.texts[position], self._form.columns)
            return bool(header and header.column is LABEL)
        return position < min((each.position for each in self.found), default=0)

    def is_plain_label(self, position: int) -> bool:
        """Whether it is a label that cannot be a quantity: names, or an unbroken count.

        A database's identifier may also be the same throughout, or count from 1 again and again.
        """
        numbers = [*map(_rough, self.cells[position])]
        is_plain = all(map(math.isnan, numbers)) or is_index(self.cells[position])
        if any(x.position == position and not x.header.column.quantity for x in self.found):
            recounts = all(b in (1, a + 1) for a, b in itertools.pairwise([0, *numbers]))
            return is_plain or recounts or len(set(numbers)) == 1
        return is_plain and self.is_label(position)

    def _refuse(self, position: int, fault: str) -> WrongKind:
        return WrongKind(f"In {self.layout.name}, {self.title(position)} {fault}")

    def note(self, text: str) -> None:
        """Have ORB_CHECK tell of a guess."""
        self.layout.notes.append(f"in {self.layout.name}, {text}")

    def _is_numeric(self, position: int) -> bool:
        cells = filled(self.cells[position][:1000])
        return 2 * sum(map(is_data, cells)) >= len(cells)

    def _take(self, header: Header, position: int) -> None:
        self.found.append(Field(header, position, {}))
        self.spare.remove(position)

    def _axis(self, position: int) -> str:
        """ "EW" or "NS", for a column of hemispheres."""
        cells, text = filled(self.cells[position][:1000]), self.texts[position]
        header = read_header(text, self._form.columns)
        said = words(text)
        if header and header.column is LABEL and said & LABEL_WORDS:
            return ""
        letters = [hemisphere_letter(cell) for cell in cells]
        opens_row = position == self.spare[0] and not said
        for axis in ("EW", "NS"):
            most = 2 * sum(letter in axis for letter in letters if letter) > len(cells)
            names_parts = opens_row and any(len(str(cell)) > 1 for cell in cells)
            both = set(axis) <= {DIRECTIONS.get(word) for word in said}
            if (most and not names_parts) or (both and not header):
                return axis
        if set(cells) <= {"+", "-", "−"} or ("hemisphere" in said and not header):
            raise self._refuse(
                position, "holds signs: write E, W, N or S there, or put the sign on the number."
            )
        return ""

    def _by_header(self) -> None:
        pieces = {at: found for at in self.spare if (found := self._piece(at))}
        for at in [at for at in self.spare if at not in pieces]:
            self._take_if_named(at)
        for at, (piece, rest) in pieces.items():
            named = read_header(rest, self._form.columns)
            owners = [
                each
                for each in self.found
                if (each.header.column is named.column if named else each.position < at)
            ]
            owner = min(owners, key=lambda x: (x.position > at, abs(at - x.position)), default=None)
            if owner and owner.header.column.unit == "deg" and (named or not words(rest)):
                self._add_piece(owner, piece, at)
            else:
                self._take_if_named(at)
        # A lone "min" may be a minimum, and "m" a height.
        angles = [each for each in self.found if each.header.column.compass or each.pieces]
        for at in (each.pieces["minutes"] for each in angles if each.pieces):
            if not words(pieces[at][1]) and not (angles[1:] and all(x.pieces for x in angles)):
                raise self._refuse(at, 'may hold minutes: name their angle, as in "Lat min".')

    def _take_if_named(self, position: int) -> None:
        header = read_header(self.texts[position], self._form.columns)
        if header is None or (header.column is LABEL and LABEL not in self._form.plain):
            return
        column = header.column
        if column is LABEL and any(each.header.column is LABEL for each in self.found):
            return
        fits = header.sure and (not column.quantity or self._is_numeric(position))
        if column in self._form.plain or fits:
            self._take(header, position)

    def _piece(self, position: int) -> tuple[str, str] | None:
        """ "minutes" or "seconds" with the rest of the header, if it may be such a column."""
        text = self.texts[position]
        given, header = tokens(text), read_header(text, self._form.columns)
        units = [each for each in given if each.unit]
        if len(units) != 1 or units[0].unit not in _PIECES:
            return None
        if header and units[0] not in header.rest:
            return None  # it is part of a name, as in "Lon min", or a symbol
        return _PIECES[units[0].unit], " ".join(x.text for x in given if x is not units[0])

    def _add_piece(self, owner: Field, piece: str, position: int) -> None:
        if piece in owner.pieces or (piece == "seconds" and "minutes" not in owner.pieces):
            raise self._refuse(
                position, f"holds {piece} that fit no angle: order it as degrees, minutes, seconds."
            )
        owner.pieces[piece] = position
        self.spare.remove(position)

    def _by_merged_header(self) -> None:
        """A name may span its degrees, minutes and seconds, with nothing over the last two."""
        angles = [each for each in self.found if each.header.column.compass]
        for piece, step in (("minutes", 1), ("seconds", 2)):
            fitting = [
                each
                for each in angles
                if len(each.pieces) == step - 1
                and (at := each.position + step) in self.spare
                and not words(self.texts[at])
                and self._may_be_minutes(at)
            ]
            unnamed = [each for each in fitting if not self.texts[each.position + step]]
            if fitting and len(unnamed) == len(angles):
                for each in fitting:
                    self.note(f"{self.title(each.position + step)} is taken as {piece}.")
                    self._add_piece(each, piece, each.position + step)
            elif unnamed or (fitting and len(fitting) == len(angles)):
                raise self._refuse(
                    (unnamed or fitting)[0].position + step,
                    f'may hold {piece}: head it "{piece}", or leave it out of the range.',
                )

    def _may_be_minutes(self, position: int) -> bool:
        """Whether it holds numbers under 60 beside whole numbers."""
        pairs = zip(self.cells[position - 1], self.cells[position], strict=True)
        numbers = [(_rough(a), _rough(b)) for a, b in pairs if is_data(a) and is_data(b)]
        return bool(numbers) and all(a.is_integer() and abs(b) < 60 for a, b in numbers)

    def _by_place(self, hemispheres: dict[int, str]) -> None:
        """Columns that no header names are taken in the plain order, if their number is right."""
        plain, layout = self._form.plain, self.layout
        missing = [each for each in plain if each not in (x.header.column for x in self.found)]
        places = self._plain_places()
        if not layout.headers and len(places) != len(plain):
            self._by_pairs(places, bool(hemispheres))
        elif len(places) == len(plain) and (
            len(plain) < 4 or len(plain) == len(missing + self.found)
        ):
            unknown = [at for at in places if at in self.spare]
            if len(unknown) != len(missing):
                pairs = zip(plain, places, strict=True)
                missing = [each for each, at in pairs if at in unknown and each in missing]
                unknown = [places[plain.index(each)] for each in missing]
            if len(missing) == 2:  # letters tell a latitude from a longitude
                first = self.cells[min(hemispheres) if len(hemispheres) == 2 else unknown[0]][0]
                letters = {DIRECTIONS.get(word) for word in words(str(first))}
                missing.sort(key=lambda each: not letters & set(each.compass))
            named = bool(self.found)
            for column, at in zip(missing, unknown, strict=True):
                is_label = named and column is not LABEL and words(self.texts[at]) & LABEL_WORDS
                if not is_label and (header := unnamed_header(column, self.texts[at])):
                    self._take(header, at)

    def _plain_places(self) -> list[int]:
        """The positions that may hold the plain columns."""
        count = len(self._form.plain)
        taken = [each.position for each in self.found]
        if len(self.cells) == count == len(self.spare) + len(taken):
            return list(range(count))
        if LABEL in self._form.plain or len(self.spare) + len(taken) == count:
            return sorted(taken + self.spare)
        numeric = [
            at
            for at in self.spare
            if self._is_numeric(at) and not (self.texts[at] and self.is_label(at))
        ]
        if self._form.has_parts and not taken and len(numeric) == count + 1:
            runs = [(key, len([*run])) for key, run in itertools.groupby(self.cells[numeric[0]])]
            if all(key == at and size > 2 for at, (key, size) in enumerate(runs, 1)) and runs[1:]:
                self.note(f"{self.title(numeric[0])} is taken to number the parts.")
                return numeric[1:]
        return sorted(taken + numeric)

    def _by_pairs(self, places: list[int], has_hemispheres: bool) -> None:
        """A long table of two columns is often printed as several pairs."""
        plain, name = self._form.plain, self.layout.name
        if len(plain) != 2 or len(places) % 2 or not places or has_hemispheres:
            found = f"{len(places)} filled column{'s' * (len(places) != 1)}"
            raise self._form.refusal(name, f"has {found} where {len(plain)} are needed")
        halves = (places[1], places[len(places) // 2 + 1])
        if plain[0].compass and all(map(self._may_be_minutes, halves)):
            raise self._form.refusal(name, "may hold pairs of columns, or degrees and minutes")
        if len(self.layout.records) > 2 and is_index(self.cells[places[0]]):
            raise self._form.refusal(name, "may hold pairs of columns, or an index and more")
        for column, at in zip(itertools.cycle(plain), places):
            self._take(Header(column), at)

    def _add_hemispheres(self, axis: str, positions: list[int]) -> None:
        owners = [each for each in self.found if each.header.column.compass == axis]
        if len(owners) != len(positions):
            raise self._refuse(
                positions[0], "holds hemispheres that fit no column: give one for each coordinate."
            )
        for owner, at in zip(sorted(owners, key=lambda x: x.position), positions, strict=True):
            owner.pieces["hemisphere"] = at
            letters = {str(cell).upper()[0] for cell in filled(self.cells[at])}
            said = {each.text.upper() for each in tokens(self.texts[at])}
            if "O" in letters and ("W" in letters | said or "E" not in letters | said):
                raise self._refuse(at, 'has "O", which may be east or west: write E and W.')

    def _blocks(self) -> list[dict[Column, Field]]:
        by_column: dict[Column, list[Field]] = {}
        for each in sorted(self.found, key=lambda x: x.position):
            by_column.setdefault(each.header.column, []).append(each)
        count = min(map(len, by_column.values()), default=1)
        for column, own in by_column.items():
            sure = [each for each in own if each.header.sure]
            if len(own) > count and len(sure) != count:
                raise self._twice(own[0], own[1])
            if len(own) > count:  # "Longitude" beside "Longitude of the gateway"
                by_column[column] = sure
                self.spare += [x.position for x in own if x not in sure]
                self.spare += [at for x in own if x not in sure for at in x.pieces.values()]
        blocks = [{key: own[at] for key, own in by_column.items()} for at in range(count)]
        for one, other in itertools.pairwise(blocks):
            last = max(one.values(), key=lambda x: x.position)
            if len(one) == 1 or any(each.position < last.position for each in other.values()):
                raise self._twice(*next(iter(by_column.values()))[:2])
        if count > 1:
            self.note(f"the {count} groups of {self.layout.column}s are read one after another.")
        return blocks

    def _twice(self, one: Field, other: Field) -> WrongKind:
        return self._refuse(
            one.position,
            f"and {self.title(other.position)} both give the {one.header.column.name}: leave one "
            "out of the range, or rename it.",
        )


def is_index(cells: tuple[Cell, ...]) -> bool:
    """Whether the cells count up by one."""
    numbers = [_rough(cell) for cell in filled(cells)]
    return numbers == [1] or (
        len(numbers) > 1 and all(b == a + 1 for a, b in itertools.pairwise(numbers))
    )


def _rough(cell: Cell) -> float:
    """A cell's number, well enough to judge the look of a column."""
    try:
        return cell if isinstance(cell, float) else float(str(cell).strip("°'′").replace(",", "."))
    except ValueError:
        return float("nan")
