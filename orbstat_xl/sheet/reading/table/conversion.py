"""Converting the cells of one column to numbers in our unit, with any minutes and hemispheres."""

import math
import re
from collections.abc import Sequence

import numpy as np

from orbstat_xl.errors import OutOfRange, WrongKind
from orbstat_xl.geometry.arrays import Floats
from orbstat_xl.itu.quantities import Quantity
from orbstat_xl.sheet.reading.cells import Cell, quote
from orbstat_xl.sheet.reading.messages import Severity
from orbstat_xl.sheet.reading.numbers import (
    O_IS_WEST,
    has_letter_o,
    rough_number,
    to_number,
)
from orbstat_xl.sheet.reading.spellings import tokens
from orbstat_xl.sheet.reading.table.angle_parts import hemisphere_letter
from orbstat_xl.sheet.reading.table.assignment import Assignment, FoundColumn
from orbstat_xl.sheet.reading.table.columns import SAME_UNIT
from orbstat_xl.sheet.reading.table.headers import Match

_ROUNDED_PI_DEG = 0.003  # half the last digit of 3.1416 rad
_RANGE_SLACK = 1e-4  # in the header's unit, so that a rounded end of the range is accepted
_MAX_PLAUSIBLE_DEG = 720  # A sum of two angles stays within two turns.
_NOT_DEGREES = "check for a lost decimal sign, packed degrees and minutes, or metres."
_FRENCH_OR_SPANISH = re.compile("longitud|posici", re.IGNORECASE)  # There, O can only be west.
_TWO_SIGNS = "has both a sign and a direction: give one or the other."


class ColumnConverter:
    """A converter from the cells of one column to numbers in our unit.

    The constructor refuses a unit that cannot be converted, and reports any doubt about the column
    as a whole. A blank cell gives `if_blank`, or is refused if that is None.
    """

    def __init__(self, assignment: Assignment, found: FoundColumn, if_blank: float | None) -> None:
        assert found.column.quantity is not None
        self._assignment, self._layout = assignment, assignment.layout
        self._found, self._header = found, found.header
        self._cells = assignment.cells[found.position]
        self._if_blank = if_blank
        self._quantity = found.column.quantity
        self._unit = self._stated_unit()
        self._conversion = found.column.conversions[self._unit]
        self._given_quantity = self._quantity_in_stated_unit()
        self._negative_is_opposite = self._check_negative_numbers()
        self._report_doubts()

    def numbers(self, records: Sequence[int], places: Sequence[str]) -> Floats:
        """Return the numbers of these records. The first bad cell is refused by its place."""
        is_plain = self._found.positions == [self._found.position] and not self._header.is_reversed
        if is_plain and self._unit == self._quantity.unit:
            cells = [self._cells[record] for record in records]
            if all(type(cell) is float for cell in cells):
                numbers = np.array(cells, float)
                if np.all(self._quantity.admits(numbers)):
                    return numbers
        return np.fromiter(map(self.number, records, places), float, len(records))

    def number(self, record: int, place: str) -> float:
        """Return the number of one record, in our unit and within its range.

        A blank cell gives the column's default, and is refused if there is none. A cell that is not
        a number, or is out of range, is refused. `place` names the record in the error.
        """
        label = f"The {self._found.column.name} in {place} of {self._layout.name}"
        cell = self._cells[record]
        if cell is None and self._if_blank is not None:
            return self._if_blank
        if self._is_too_large_for_degrees(cell) and not self._quantity.any_turn:
            raise OutOfRange(
                f"{label} is {quote(cell)}, but it must be {self._quantity.span}: {_NOT_DEGREES}"
            )
        value = _read(label, cell, self._given_quantity)
        value = value * self._conversion.factor + self._conversion.offset
        if self._unit == "rad":  # π is printed rounded, and must still reach 180° or a pole.
            ends = self._quantity.low, 180, self._quantity.high
            value = next((end for end in ends if abs(value - end) < _ROUNDED_PI_DEG), value)
        value = self._add_minutes_and_seconds(value, record, label)
        value *= self._sign(value, record, label)
        self._quantity.check(label, value)
        return value

    def _stated_unit(self) -> str:
        """Return the unit that the header states, or our own if it states none.

        A header with several units, or with a unit that does not fit the column, is refused.
        """
        column, units = self._found.column, self._header.units
        if len(units) > 1 or not self._header.has_valid_units:
            raise WrongKind(
                f"{self._layout.name} has the header {quote(self._header.text)} over the "
                f"{column.name}: convert to {column.unit or 'plain numbers'}, and change the "
                "header to match."
            )
        return min(units, default=column.unit)

    def _quantity_in_stated_unit(self) -> Quantity:
        """Return the range of the column in the unit that its header states."""
        if self._conversion == SAME_UNIT:
            return self._quantity
        factor, offset = self._conversion
        low, high = ((end - offset) / factor for end in (self._quantity.low, self._quantity.high))
        compass = self._quantity.compass
        return Quantity(self._unit, low - _RANGE_SLACK, high + _RANGE_SLACK, compass=compass)

    def _check_negative_numbers(self) -> bool:
        """Tell whether a negative number under a header such as "°W" means the other direction.

        It does if the header says so, or if the column has positive numbers too. If all are
        negative, they may carry their own sign, and are refused.
        """
        if not self._header.is_reversed or self._header.has_sign_words:
            return True
        numbers = [rough_number(cell) for cell in self._cells]
        has_both_signs = any(number > 0 for number in numbers) and any(
            number < 0 for number in numbers
        )
        if has_both_signs:
            direction = self._quantity.compass[0]
            self._warn(
                f"a negative number under {quote(self._header.text)} was taken as {direction}."
            )
        return has_both_signs

    def _report_doubts(self) -> None:
        """Warn of whatever had to be assumed about the column."""
        column, title = self._found.column, self._assignment.title(self._found.position)
        if self._header.match is Match.PARTIAL:
            self._warn(f"{title} is not fully understood, and was taken as the {column.heading}.")
        elif self._header.match is Match.POSITION:
            self._warn(f"{title} was taken as the {column.heading}, because of its position.")
        like_columns = [
            found for found in self._assignment.found if found.column.unit == column.unit
        ]
        neighbours_units = {unit for found in like_columns for unit in found.header.units}
        if not self._header.units and neighbours_units & column.other_units:
            self._warn(f"{title} names no unit, and was taken as {column.unit}.")
        if column.compass == "EW" and self._has_doubtful_o():
            self._warn(f"{title} has the letter O. {O_IS_WEST}")
        if self._may_repeat_first_letter():
            positive = column.compass[0]
            self._warn(
                f"{title} starts with {quote(self._cells[0])}, but its numbers with no letter were "
                f"taken as {positive}. Give each number its letter or its sign."
            )
        if too_large := next(filter(self._is_too_large_for_degrees, self._cells), None):
            self._warn(
                f"{title} holds {quote(too_large)}, which is far more than 360°: {_NOT_DEGREES}"
            )
        if self._found.minutes is not None and self._found.hemisphere is None:
            degrees = [rough_number(cell) for cell in self._cells]
            minutes = map(rough_number, self._assignment.cells[self._found.minutes])
            angles = zip(degrees, minutes, strict=True)
            has_unsigned_zero = any(degree == 0 and minute > 0 for degree, minute in angles)
            if has_unsigned_zero and any(degree < 0 for degree in degrees):
                self._warn(f"a {column.name} of 0 degrees and some minutes was taken as positive.")

    def _has_doubtful_o(self) -> bool:
        """Tell whether the header or a cell has an O that may be west (ouest) or east (Ost)."""
        header_has_o = any(token.text == "O" for token in self._header.extras)
        if header_has_o and not _FRENCH_OR_SPANISH.search(self._header.text):
            return True
        return any(map(has_letter_o, self._cells))

    def _may_repeat_first_letter(self) -> bool:
        """Tell whether the W or S of the first cell may also be meant for numbers below it.

        Printed tables often give the letter only once. A column that uses minus signs does not.
        """
        compass, first = self._quantity.compass, self._cells[0] if self._cells else None
        has_direction = self._found.hemisphere is not None or self._header.is_reversed
        if not compass or has_direction or not isinstance(first, str):
            return False
        letters = {self._header.compass_letter(token) for token in tokens(first)}
        plain_numbers = [number for number in map(rough_number, self._cells) if abs(number) > 0]
        return compass[1] in letters and bool(plain_numbers) and min(plain_numbers) > 0

    def _is_too_large_for_degrees(self, cell: Cell) -> bool:
        """Tell whether a cell in a column of degrees is a number far beyond one turn."""
        return self._unit == "deg" and abs(rough_number(cell)) > _MAX_PLAUSIBLE_DEG

    def _warn(self, text: str) -> None:
        """Add a warning about the table."""
        self._layout.report(Severity.WARNING, text)

    def _add_minutes_and_seconds(self, degrees: float, record: int, label: str) -> float:
        """Add the minutes and seconds that stand in columns of their own.

        They are refused if they are 60 or more, are negative in a positive angle, or follow a
        fraction. A cell that may hold packed degrees and minutes, such as 1045, is refused too.

        `record` is the index of the row among the records, and `label` names the angle in an error.
        The result is in degrees, and has the sign of `degrees`.
        """
        is_dms_in_one_column = self._unit == "dms" and self._found.minutes is None
        if is_dms_in_one_column and "°" not in str(self._cells[record]):
            raise WrongKind(
                f"{label} may be packed degrees and minutes: write 10°45', or give each a column."
            )
        for position, word, unit, per_degree in (
            (self._found.minutes, "minutes", "min", 60),
            (self._found.seconds, "seconds", "s", 3600),
        ):
            if position is None:
                continue
            own_label = label.replace("The ", f"The number of {word} of ", 1)
            part = _read(
                own_label, self._assignment.cells[position][record], Quantity(unit, -60, 60)
            )
            larger_units = degrees * per_degree / 60
            if part and abs(larger_units - round(larger_units)) > 1e-9:
                raise WrongKind(
                    f"{own_label} follows a number with decimals: use either decimals, or minutes "
                    "and seconds."
                )
            if abs(part) >= 60 or (part < 0 < degrees):
                raise WrongKind(f"{own_label} must be from 0 to under 60.")
            is_negative = math.copysign(1, degrees) < 0
            degrees += (-abs(part) if is_negative else part) / per_degree
        return degrees

    def _sign(self, value: float, record: int, label: str) -> float:
        """Return the factor, 1 or −1, that a column of hemispheres or the header puts on a value.

        It is −1 for the west or the south. It is 1 if neither gives a direction, or if the cell's
        own compass letter overrides the header. A missing hemisphere is refused where it matters,
        and so is a value whose direction is given twice.

        `record` is the index of the row among the records, and `label` names the value in an error.
        """
        compass, cell = self._quantity.compass, self._cells[record]
        if self._found.hemisphere is None and not self._header.is_reversed:
            return 1.0
        has_letter = isinstance(cell, str) and (
            has_letter_o(cell) or any(map(self._header.compass_letter, tokens(cell)))
        )
        if self._found.hemisphere is not None:
            letter = hemisphere_letter(self._assignment.cells[self._found.hemisphere][record])
            if letter not in list(compass) and value % 180:
                raise WrongKind(f"{label} needs {' or '.join(compass)} beside it: write one.")
            if value < 0 or has_letter:
                raise WrongKind(f"{label} {_TWO_SIGNS}")
            return -1.0 if letter == compass[1] else 1.0
        if has_letter:
            return 1.0
        if value < 0 and not self._negative_is_opposite:
            raise WrongKind(f"{label} {_TWO_SIGNS}")
        return -1.0


def _read(label: str, cell: Cell, quantity: Quantity) -> float:
    """Read a cell that must not be blank."""
    if cell is None:
        raise WrongKind(f"{label} is blank: fill it in, or clear the rest of that entry.")
    return to_number(label, cell, quantity)
