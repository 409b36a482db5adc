"""The kinds of argument that take a single value, and how each kind converts a cell."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Any

from orbstat_xl.errors import WrongKind, show
from orbstat_xl.itu.quantities import Quantity
from orbstat_xl.sheet.reading.cells import Cell, InputError, as_text, error_code, plain
from orbstat_xl.sheet.reading.choices import read_choice
from orbstat_xl.sheet.reading.numbers import SECONDS_PER_UNIT, to_number

_MAX_HELP_LENGTH = 255
"""The maximum number of characters that Excel's function wizard shows for an argument."""

_CUT_SHORT = " and more"


@dataclass(frozen=True, eq=False)
class Argument:
    """An argument of a worksheet function.

    This base class passes any cell on unchanged. Its subclasses convert and check the cell.
    """

    name: str
    help: str
    """What the argument means, with no final full stop."""
    default: float | str | None = field(default=None, kw_only=True)
    """The value that a blank cell stands for."""
    if_blank: str = field(default="", kw_only=True)
    """What a blank means, in words, if the argument is optional but has no fixed default."""

    @property
    def optional(self) -> bool:
        """Whether the argument may be omitted or blank."""
        return self.default is not None or bool(self.if_blank)

    @property
    def accepts(self) -> str:
        """The values that the argument accepts, as help texts describe them."""
        return "any value"

    @property
    def takes_time(self) -> bool:
        """Whether the host must pass a cell that is formatted as a time, like 3:00, as a time."""
        return False

    @property
    def default_text(self) -> str:
        """The default as help texts show it. It is empty for a required argument."""
        if self.default is None:
            return self.if_blank
        return f'"{self.default}"' if isinstance(self.default, str) else show(self.default)

    @property
    def full_help(self) -> str:
        """The help for a function wizard: the meaning, the accepted values and the default.

        A long list of accepted values is cut after a whole word, so that the help fits the wizard.
        """
        default = f" If blank: {self.default_text}." if self.optional else ""
        available_length = _MAX_HELP_LENGTH - len(f"{self.help}: .{default}")
        accepts = self.accepts
        if len(accepts) > available_length:
            start = accepts[: available_length - len(_CUT_SHORT) - 1]
            accepts = start.rpartition(" ")[0] + _CUT_SHORT
        return f"{self.help}: {accepts}.{default}"

    def read(self, value: Any, others: Mapping[str, Any]) -> Any:
        """Convert the value that the host sent into the value that the method takes.

        A blank gives the default. `others` holds the call's other values by argument name, not yet
        converted. Raises a Refusal if the value is not acceptable, or is a cell error.
        """
        cell = value if type(value) is float else plain(value)
        if cell is None:
            if not self.optional:
                raise WrongKind(f"{self.name} is blank, but it is required: give {self._wanted}.")
            return float(self.default) if isinstance(self.default, int) else self.default
        if code := error_code(cell):
            raise InputError(self.name, code)
        return self._convert(cell, others)

    @property
    def _wanted(self) -> str:
        """What the error for a blank cell asks the user to give."""
        return f"a value ({self.accepts})"

    def _convert(self, cell: Cell, others: Mapping[str, Any]) -> Any:
        """Convert a cell that is neither blank nor an error. Subclasses override this."""
        return cell


@dataclass(frozen=True, eq=False)
class Number(Argument):
    """An argument that takes a number, or a text such as "1 414 km" that spells one."""

    quantity: Quantity
    """The unit of the number, and its range."""

    @property
    def accepts(self) -> str:
        """The range and the unit of the number, in words."""
        return self.quantity.span

    @property
    def takes_time(self) -> bool:
        """Whether the number is a duration, which a cell may hold as a time such as 3:00."""
        return self.quantity.unit in SECONDS_PER_UNIT

    def _convert(self, cell: Cell, others: Mapping[str, Any]) -> float:
        return to_number(self.name, cell, self.quantity)


class Text(Argument):
    """An argument that takes any text. A number is converted to the text that spells it."""

    @property
    def accepts(self) -> str:
        """The values that the argument accepts, as help texts describe them."""
        return "text"

    def _convert(self, cell: Cell, others: Mapping[str, Any]) -> str:
        return as_text(cell)


@dataclass(frozen=True, eq=False)
class Word(Argument):
    """An argument that takes one word from a fixed list, in upper or lower case.

    A word that is a unit may be typed in any of its spellings, such as "hours" for "h".
    """

    words: Mapping[str, str]
    """The explanation of each accepted word."""

    @property
    def accepts(self) -> str:
        """The accepted words, separated by commas."""
        return ", ".join(self.words)

    def _convert(self, cell: Cell, others: Mapping[str, Any]) -> str:
        return read_choice(self.name, cell, self.words)


@dataclass(frozen=True, eq=False)
class Measure(Argument):
    """An argument that takes a number whose unit is chosen by another argument."""

    unit: Word
    """The argument that chooses the unit."""
    quantities: Mapping[str, Quantity]
    """The unit and the range of the number, for each word of the argument `unit`."""

    @property
    def accepts(self) -> str:
        """The possible units, and the name of the argument that chooses among them."""
        return f"in {' or '.join(self.quantities)}, as {self.unit.name} says"

    @property
    def takes_time(self) -> bool:
        """Whether the number may be a duration, which a cell may hold as a time such as 3:00."""
        return any(quantity.unit in SECONDS_PER_UNIT for quantity in self.quantities.values())

    def _convert(self, cell: Cell, others: Mapping[str, Any]) -> float:
        unit = self.unit.read(others[self.unit.name], others)
        return to_number(self.name, cell, self.quantities[unit])


def output(words: Mapping[str, str]) -> Word:
    """Return the argument `output`, which chooses one of a function's results.

    `words` explains each choice. The first choice is the default.
    """
    return Word("output", "What to return", words, default=next(iter(words)))
