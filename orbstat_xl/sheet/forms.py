"""The work behind ORB_NUMBER and ORB_JOIN, which the templates are built on."""

from typing import Any

from orbstat_xl.errors import TooLarge
from orbstat_xl.itu.quantities import Quantity
from orbstat_xl.sheet.arguments import Argument, Number
from orbstat_xl.sheet.reading.cells import Cell, Unusable, as_rows, error_code, plain, quote
from orbstat_xl.sheet.reading.numbers import to_number

NUMBER_WIDTH = 14
"""Room for any number in a joined text."""

WIDTH = Number(
    "width", "Characters for each result", Quantity("", 1, 1000, whole=True), default=NUMBER_WIDTH
)
FIRST, COUNT = (
    Number(name, help, Quantity("", 1, 1e7, whole=True), if_blank=if_blank)
    for name, help, if_blank in (
        ("first", "Number of the first result to join", "1"),
        ("count", "How many results to join", "all the rest"),
    )
)
LONGEST_TEXT = 32_767
"""The most characters that a cell holds."""

_NOISE = 1e-12  # what is left of a true 0, and differs from one processor to the next


class Typed(Argument):
    """Whatever was typed, a time included."""

    @property
    def takes_time(self) -> bool:
        return True


def number(value: Cell, unit: Cell, low: float, high: float) -> float:
    """The cell as an argument with this unit and range would read it."""
    compass = "NSEW" * (unit == "deg")
    return to_number("value", value, Quantity(str(unit or ""), low, high, compass=compass))


def join(
    cells: Any = None, width: Any = None, first: Any = None, count: Any = None, *_: Any
) -> str:
    """Join `count` cells from number `first` on, row by row, each padded to the width.

    An error stands as its code.
    """
    size = _whole_number(WIDTH, width)
    start = max(_whole_number(FIRST, first) - 1, 0)
    chosen = [cell for row in as_rows("cells", cells) for cell in row][start:]
    items = [_spelt(plain(cell)) for cell in chosen[: _whole_number(COUNT, count) or None]]
    if len(longest := max(items, key=len, default="")) > size:
        raise TooLarge(f"{quote(longest)} needs a width of {len(longest)}: give that or more.")
    if len(items) * size > LONGEST_TEXT:
        raise TooLarge(f"A cell holds {LONGEST_TEXT // size} results of this width: give fewer.")
    return "".join(item.ljust(size) for item in items).rstrip()


def _whole_number(argument: Number, value: Any) -> int:
    """Read an argument from the host's value. A blank one with no default gives 0."""
    return int(argument.read(as_rows(argument.name, value)[0][0], {}) or 0)


def _spelt(cell: Cell) -> str:
    if isinstance(cell, float):
        # With no decimal separator, VALUE reads it in every locale.
        digits, _, power = f"{cell if abs(cell) > _NOISE else 0:.7g}".partition("e")
        whole, _, fraction = digits.partition(".")
        shift = int(power or 0) - len(fraction)
        return f"{int(whole + fraction)}" + f"E{shift}" * bool(shift)
    if isinstance(cell, Unusable):
        return cell.description
    # In brackets, since a text that begins with an error's code would be taken for that error.
    return f"({code})" if (code := error_code(cell)) else cell or ""
