"""The methods of ORB_NUMBER and ORB_JOIN, two functions that the templates are built on."""

from typing import Any

from orbstat_xl.errors import TooLarge
from orbstat_xl.itu.quantities import Quantity
from orbstat_xl.sheet.arguments import Argument, Number
from orbstat_xl.sheet.reading.cells import (
    MAX_CELL_LENGTH,
    Cell,
    UnusableValue,
    as_rows,
    error_code,
    plain,
    quote,
)
from orbstat_xl.sheet.reading.numbers import to_number

NUMBER_WIDTH = 14
"""The characters that the longest number takes in a joined text, such as -1234567E-300."""

LONGEST_TEXT = MAX_CELL_LENGTH
"""The maximum number of characters in a joined text."""

_WIDTH_RANGE = Quantity("", 1, 1000, whole=True)
_ITEM_RANGE = Quantity("", 1, 1e7, whole=True)
WIDTH = Number("width", "Characters for each result", _WIDTH_RANGE, default=NUMBER_WIDTH)
FIRST = Number("first", "Number of the first result to join", _ITEM_RANGE, if_blank="1")
COUNT = Number("count", "How many results to join", _ITEM_RANGE, if_blank="all the rest")

_ROUNDING_NOISE = 1e-12
"""A smaller number is joined as 0. It is the rounding error of a true 0, and varies by machine."""


class ValueOrTime(Argument):
    """An argument that takes any value, and takes a cell formatted as a time as a duration."""

    @property
    def takes_time(self) -> bool:
        """Whether the host must pass a time as a time, which it always must for this argument."""
        return True


def number(value: Cell, unit: Cell, low: float, high: float) -> float:
    """Read a cell as a number, as an argument with this unit and this range would read it."""
    compass = "NSEW" if unit == "deg" else ""
    return to_number("value", value, Quantity(str(unit or ""), low, high, compass=compass))


def join(
    cells: Any = None, width: Any = None, first: Any = None, count: Any = None, *_: Any
) -> str:
    """Join the cells of a range into one text, row by row, padding each to `width` characters.

    The text holds `count` cells, starting with number `first`. The arguments are not yet converted.
    """
    item_width = _read_whole_number(WIDTH, width)
    start = max(_read_whole_number(FIRST, first) - 1, 0)
    all_values = [value for row in as_rows("cells", cells) for value in row]
    chosen_values = all_values[start:][: _read_whole_number(COUNT, count) or None]
    items = [_item_text(plain(value)) for value in chosen_values]
    longest = max(items, key=len, default="")
    if len(longest) > item_width:
        raise TooLarge(f"{quote(longest)} needs a width of {len(longest)}: give that or more.")
    if len(items) * item_width > LONGEST_TEXT:
        max_items = LONGEST_TEXT // item_width
        raise TooLarge(f"A cell holds {max_items} results of this width: give fewer.")
    return "".join(item.ljust(item_width) for item in items).rstrip()


def _read_whole_number(argument: Number, value: Any) -> int:
    """Read an argument from the host's value. A blank one with no default gives 0."""
    return int(argument.read(as_rows(argument.name, value)[0][0], {}) or 0)


def _item_text(cell: Cell) -> str:
    """Return a cell as it stands in a joined text, before padding."""
    if isinstance(cell, float):
        return _without_decimal_sign(cell if abs(cell) > _ROUNDING_NOISE else 0)
    if isinstance(cell, UnusableValue):
        return cell.description
    if code := error_code(cell):
        return f"({code})"  # A text that began with the code would be taken for that error.
    return cell or ""


def _without_decimal_sign(value: float) -> str:
    """Write a number to 7 digits with no decimal sign, so that VALUE reads it in every locale.

    For example, 0.25 is written as 25E-2.
    """
    mantissa, _, exponent_text = f"{value:.7g}".partition("e")
    whole_digits, _, fraction_digits = mantissa.partition(".")
    digits = int(whole_digits + fraction_digits)
    exponent = int(exponent_text or 0) - len(fraction_digits)
    return f"{digits}E{exponent}" if exponent else str(digits)
