"""The declaration of a worksheet function: all that validation, the hosts and the manual need."""

import enum
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass
from typing import Any, NamedTuple

from orbstat_xl.itu.quantities import Quantity
from orbstat_xl.sheet.arguments import Argument, Number
from orbstat_xl.sheet.reading.messages import Message


class Mode(enum.Enum):
    """How a function's `compute` is called, and so how a range is handled.

    In every mode but RAW, the arguments are converted first, and are passed by name.
    """

    ARRAYS = enum.auto()
    """Each number is a float or a 1-D array, and the arrays have one length.

    A range needs only one call.
    """
    CURVE = enum.auto()
    """The arguments named in `Function.along` may be 1-D arrays, and other numbers are floats.

    A range needs one call for each combination of the other arguments, which is called a curve.
    """
    EACH = enum.auto()
    """Each number is a float. A range needs one call for each of its cells."""
    ROWS = enum.auto()
    """Each number is a float, and the result is a list of rows. A range of numbers is refused.

    The arguments must include those of ROW_AND_COLUMN, at any position. `compute` does not get
    them.
    """
    RAW = enum.auto()
    """The values are passed by position, exactly as the host sent them."""


MAX_CELLS = {
    Mode.ARRAYS: 2_000_000,
    Mode.CURVE: 2_000_000,
    Mode.EACH: 100_000,
    Mode.ROWS: 1,
    Mode.RAW: 1,
}
"""The maximum number of results in one call, unless the function sets its own limit.

Two million is about two whole columns. A call for each cell is slower, so its limit is lower.
"""


ROW_AND_COLUMN = tuple(
    Number(
        name,
        f"Number of the only {name} to return",
        Quantity("", 1, 1e6, whole=True),
        if_blank="all",
    )
    for name in ("row", "column")
)
"""The arguments `row` and `column`, which select one cell from a result that is a table.

With them, a sheet can show the table with one formula in each cell, and needs no array formula.
"""


class Example(NamedTuple):
    """An example call, whose result is known from a source outside this package."""

    arguments: tuple[Any, ...]
    """The values of the arguments. None skips an argument, and a list of rows is a table."""
    expected: float | str | bool
    tolerance: float
    """The maximum absolute difference from the expected number."""
    basis: str
    """Where the expected value comes from: a published table, a closed form, another method."""
    cell: tuple[int, int] | None = None
    """If the result is a table: the row and the column of the expected value, counted from 1."""

    def accepts(self, value: object) -> bool:
        """Tell whether a result equals the expected value, within the tolerance."""
        if isinstance(value, int | float) and not isinstance(self.expected, str):
            return abs(value - self.expected) <= self.tolerance
        return value == self.expected


@dataclass(frozen=True, eq=False)
class Function:
    """The declaration of a worksheet function.

    The checks of its input, its wrappers in Excel and Calc, its help and its entry in the reference
    are all made from this declaration.
    """

    name: str
    help: str
    """One sentence that says what the function returns, with the unit."""
    source: str
    """The Recommendation and its equation or section."""
    arguments: tuple[Argument, ...]
    compute: Callable[..., Any]
    """The method that returns the result. `mode` says how it is called."""
    example: Example
    mode: Mode = Mode.ARRAYS
    warn: Callable[..., str | None] | None = None
    """A function that takes the arguments of one valid cell, and returns a line per warning."""
    max_cells: int | None = None
    """The maximum number of results in one call. If it is None, MAX_CELLS gives the limit."""
    along: tuple[str, ...] = ()
    """In CURVE mode, the names of the arguments that may be arrays. The default is the first."""
    max_curves: int = 2000
    """The maximum number of times that one call on ranges may run `compute` on arrays."""
    messages: Callable[..., Iterable[Message]] | None = None
    """A function that takes the arguments of one cell, and returns messages about the input."""

    def takes_array(self, argument: Argument) -> bool:
        """Tell whether `compute` accepts an array of values for this argument."""
        if self.mode is Mode.CURVE:
            return argument.name in (self.along or (self.arguments[0].name,))
        return self.mode is Mode.ARRAYS

    @property
    def cell_limit(self) -> int:
        """The maximum number of results that one call may ask for."""
        return self.max_cells or MAX_CELLS[self.mode]

    @property
    def signature(self) -> str:
        """The call as the manual writes it, with optional arguments in brackets."""
        names = (
            f"[{argument.name}]" if argument.optional else argument.name
            for argument in self.arguments
        )
        return f"{self.name}({', '.join(names)})"

    @property
    def example_formula(self) -> str:
        """The example as a formula that gives one value."""
        call = formula_text(self.name, self.example.arguments)
        if self.example.cell is None:
            return f"={call}"
        row, column = self.example.cell
        return f"=INDEX({call},{row},{column})"

    def argument(self, name: str) -> Argument:
        """Return the function's argument that has this name."""
        return {argument.name: argument for argument in self.arguments}[name]


def formula_text(name: str, arguments: Sequence[Any]) -> str:
    """Return a call with constant arguments, in the English syntax that workbook files use."""
    return f"{name}({','.join(map(literal, arguments))})"


def literal(value: Any) -> str:
    """Return a value as a constant in a formula. A list of rows becomes an array: {1,2;3,4}."""
    if value is None:
        return ""
    if isinstance(value, str):
        return '"' + value.replace('"', '""') + '"'
    if isinstance(value, list):
        rows = (",".join(map(literal, row)) for row in value)
        return "{" + ";".join(rows) + "}"
    return str(value).upper().removesuffix(".0")
