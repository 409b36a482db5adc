"""One column's cells as numbers in our own unit, with their minutes, seconds and hemispheres."""

import re
from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from orbstat_xl.errors import WrongKind
from orbstat_xl.geometry.arrays import Floats
from orbstat_xl.itu.quantities import Quantity
from orbstat_xl.sheet.reading.cells import Cell, quote
from orbstat_xl.sheet.reading.fields import Field, Fields, hemisphere_letter
from orbstat_xl.sheet.reading.headers import CONVERSIONS
from orbstat_xl.sheet.reading.numbers import to_number
from orbstat_xl.sheet.reading.spellings import Token, tokens

_SIXTIETHS = {"minutes": (60, "min"), "seconds": (3600, "s")}
_ROUNDED_PI_DEG = 0.003  # half the last digit of 3.1416
_TWO_SIGNS = "has both a sign and a direction: give one or the other."


def title_tokens(title: str) -> tuple[Token, ...]:
    """Without the likes of "3 m" and "76°W", whose units are their own."""
    return tokens(re.sub(r"\d[\d.,]* ?(?:°|deg\w*)? ?\w*", " ", title))


@dataclass
class Conversion:
    """Of one field, over some of the table's rows."""

    fields: Fields
    field: Field
    quantity: Quantity
    rows: list[int]
    places: list[str]
    if_blank: float | None

    def numbers(self) -> Floats:
        """In the quantity's unit, and within its range."""
        header, quantity = self.field.header, self.quantity
        if not header.sure:
            title = self.fields.title(self.field.position)
            self.fields.note(f"{title} is taken as the {header.column.heading}.")
        unit = self._unit()
        factor, offset = CONVERSIONS.get(quantity.unit, {}).get(unit, (1, 0))
        if (factor, offset) != (1, 0):
            low, high = ((bound - offset) / factor for bound in (quantity.low, quantity.high))
            quantity = Quantity(unit, low - 1e-4, high + 1e-4, compass=quantity.compass)
        values = self._read(self.field.position, quantity) * factor + offset
        if unit == "rad":  # π is printed rounded, and must still reach the end of a range
            for end in (self.quantity.low, self.quantity.high):
                values[np.abs(values - end) < _ROUNDED_PI_DEG] = end
        values = self._with_minutes(values, packed=unit == "dms")
        values = values * self._signs(values)
        for at in np.flatnonzero(~np.isnan(values) & ~np.asarray(self.quantity.admits(values))):
            self.quantity.check(self._place(int(at)), values[at])
        return values

    def _cells(self, position: int) -> list[Cell]:
        return [self.fields.cells[position][at] for at in self.rows]

    def _place(self, at: int, piece: str = "") -> str:
        what = f"number of {piece} of " * bool(piece) + self.field.header.column.name
        return f"The {what} in {self.places[at]} of {self.fields.layout.name}"

    def _require(self, holds: ArrayLike, fault: str, piece: str = "") -> None:
        if not np.all(holds):
            raise WrongKind(f"{self._place(int(np.argmin(holds)), piece)} {fault}")

    def _read(self, position: int, quantity: Quantity, piece: str = "") -> Floats:
        cells = self._cells(position)
        if all(type(cell) is float for cell in cells) and np.all(quantity.admits(np.array(cells))):
            return np.array(cells, float)
        given = [cell is not None or self.if_blank is not None for cell in cells]
        self._require(given, "is blank: fill it in, or clear the rest of that entry.", piece)
        numbers = (
            self.if_blank if cell is None else to_number(self._place(at, piece), cell, quantity)
            for at, cell in enumerate(cells)
        )
        return np.fromiter(numbers, float)

    def _unit(self) -> str:
        header, ours, layout = self.field.header, self.quantity.unit, self.fields.layout
        known = CONVERSIONS.get(ours, {})
        if len(header.units) > 1 or not header.units <= {ours, *known}:
            raise WrongKind(
                f"{layout.name} has the header {quote(header.text)} over the {header.column.name}: "
                f"convert to {ours or 'plain numbers'}, and change the header to match."
            )
        if not header.units:
            self._heed_other_units({unit for unit, pair in known.items() if pair != (1, 0)})
        return min(header.units, default=ours)

    def _heed_other_units(self, foreign: set[str]) -> None:
        """A unit in a title, or over a like column, may be meant for this one too."""
        layout, own = self.fields.layout, self.fields.title(self.field.position)
        for title in layout.titles:
            if foreign & {each.unit for each in title_tokens(title)}:
                raise WrongKind(
                    f"In {layout.name}, the title {quote(title)} names a unit, but {own} has "
                    "none: put one in its header."
                )
        if any(foreign & each.header.units for each in self.fields.found):
            self.fields.note(f"{own} names no unit, and is taken as {self.quantity.unit}.")

    def _with_minutes(self, values: Floats, packed: bool) -> Floats:
        if "minutes" not in self.field.pieces:
            spelt = (isinstance(x, str) and "°" in x for x in self._cells(self.field.position))
            advice = "may be packed degrees and minutes: write 10°45', or use a column for each."
            self._require(not packed or list(spelt), advice)
            return values
        for piece, (share, unit) in _SIXTIETHS.items():
            if piece in self.field.pieces:
                parts = self._read(self.field.pieces[piece], Quantity(unit, -60, 60), piece)
                larger = values * share / 60
                whole = (np.abs(larger - np.round(larger)) < 1e-9) | (parts == 0)
                self._require(whole, "follows a fraction: give one or the other.", piece)
                fits = (np.abs(parts) < 60) & ((parts >= 0) | (values <= 0))
                self._require(fits, "must be from 0 to under 60.", piece)
                values = values + np.where(np.signbit(values), -np.abs(parts), parts) / share
        if (values < 0).any() and ((values > 0) & (values < 1)).any():
            name = self.field.header.column.name
            self.fields.note(f"a {name} of 0 degrees and some minutes is taken as positive.")
        return values

    def _signs(self, values: Floats) -> Floats | float:
        """−1 for the west and the south, from a column of hemispheres or from the header."""
        header, compass = self.field.header, self.quantity.compass
        if "hemisphere" not in self.field.pieces and not header.reversed:
            return 1.0
        cells = self._cells(self.field.position)
        lettered = np.array(
            [isinstance(x, str) and any(map(header.letter, tokens(x))) for x in cells]
        )
        if "hemisphere" in self.field.pieces:
            letters = np.array(
                [*map(hemisphere_letter, self._cells(self.field.pieces["hemisphere"]))]
            )
            known = np.isin(letters, list(compass)) | (values % 180 == 0)
            self._require(known, f"needs {' or '.join(compass)} beside it: write one.")
            self._require((values >= 0) & ~lettered, _TWO_SIGNS)
            return np.where(letters == compass[1], -1.0, 1.0)
        plain = values[~lettered]
        if (plain < 0).any() and not any(x.word in ("positive", "negative") for x in header.rest):
            self._require((values >= 0) | lettered | (plain > 0).any(), _TWO_SIGNS)
            self.fields.note(
                f"a negative number under {quote(header.text)} is taken as {compass[0]}."
            )
        return np.where(lettered, 1.0, -1.0)
