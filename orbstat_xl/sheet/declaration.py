"""The declaration of a worksheet function: all that validation, the hosts and the manual need."""

import enum
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass
from typing import Any, NamedTuple

from orbstat_xl.itu.quantities import Quantity
from orbstat_xl.sheet.arguments import Argument, Number
from orbstat_xl.sheet.reading.messages import Message


class Mode(enum.Enum):
    """How `compute` is called. It always gets every argument, by name."""

    ARRAYS = enum.auto()
    """Numbers come as floats or as 1-D arrays of one length, so a range takes one call."""
    CURVE = enum.auto()
    """The same for the arguments in `along`. The others come as floats: each set is one curve."""
    EACH = enum.auto()
    """Numbers come as floats, so a range takes one call per cell."""
    ROWS = enum.auto()
    """Numbers come as floats, and the result is a list of rows. Nothing broadcasts.

    The last arguments are ONE_CELL, which `compute` does not get."""
    RAW = enum.auto()
    """The arguments come as the host gave them."""


MAX_CELLS = {
    Mode.ARRAYS: 2_000_000,
    Mode.CURVE: 2_000_000,
    Mode.EACH: 100_000,
    Mode.ROWS: 1,
    Mode.RAW: 1,
}
"""The most results that one call may ask for, unless the function sets its own limit."""


ONE_CELL = tuple(
    Number(name, f"The one {name} wanted", Quantity("", 1, 1e6, whole=True), if_blank="all")
    for name in ("row", "column")
)
"""With these, a table can be laid out with one formula per cell, and no array formula."""


class Example(NamedTuple):
    """A call with a result known from outside this package."""

    arguments: tuple[Any, ...]
    """None skips an argument, and a list of rows is a table."""
    expected: float | str | bool
    tolerance: float
    basis: str
    """Where the expected value comes from: a published table, a closed form, another method."""
    cell: tuple[int, int] | None = None
    """For a result of many cells: the row and the column to look at, from 1."""

    def accepts(self, value: object) -> bool:
        """Whether a result is the expected one."""
        if isinstance(value, int | float) and not isinstance(self.expected, str):
            return abs(value - self.expected) <= self.tolerance
        return value == self.expected


@dataclass(frozen=True, eq=False)
class Function:
    """A worksheet function."""

    name: str
    help: str
    """One sentence, with the unit of the result."""
    source: str
    """The Recommendation and its equation or section."""
    arguments: tuple[Argument, ...]
    compute: Callable[..., Any]
    example: Example
    mode: Mode = Mode.ARRAYS
    warn: Callable[..., str | None] | None = None
    """Called like `compute` for one valid cell: ORB_CHECK's warnings, one on each line."""
    max_cells: int | None = None
    along: tuple[str, ...] = ()
    """In CURVE mode, the arguments that may come as arrays. By default, the first."""
    max_curves: int = 2000
    """The most different curves that one call may ask for."""
    messages: Callable[..., Iterable[Message]] | None = None
    """Called like `compute`: notes and warnings about input that the method itself reads."""

    def takes_array(self, argument: Argument) -> bool:
        """Whether `compute` takes many values of this argument at once."""
        along = self.along or (self.arguments[0].name,)
        return self.mode is Mode.ARRAYS or (self.mode is Mode.CURVE and argument.name in along)

    @property
    def cell_limit(self) -> int:
        """The most results that one call may ask for."""
        return self.max_cells or MAX_CELLS[self.mode]

    @property
    def signature(self) -> str:
        """The call as the manual writes it, with optional arguments in brackets."""
        names = (f"[{each.name}]" if each.optional else each.name for each in self.arguments)
        return f"{self.name}({', '.join(names)})"

    @property
    def example_formula(self) -> str:
        """The example as a formula that gives one value."""
        call = formula_text(self.name, self.example.arguments)
        if self.example.cell is None:
            return f"={call}"
        return f"=INDEX({call},{self.example.cell[0]},{self.example.cell[1]})"

    def argument(self, name: str) -> Argument:
        """The argument of that name."""
        return {each.name: each for each in self.arguments}[name]


def formula_text(name: str, arguments: Sequence[Any]) -> str:
    """A call on constants, in the English spelling that workbook files use."""
    return f"{name}({','.join(map(literal, arguments))})"


def literal(value: Any) -> str:
    """A constant as a formula spells it."""
    if value is None:
        return ""
    if isinstance(value, str):
        return '"' + value.replace('"', '""') + '"'
    if isinstance(value, list):
        return "{" + ";".join(",".join(map(literal, row)) for row in value) + "}"
    return str(value).upper().removesuffix(".0")
