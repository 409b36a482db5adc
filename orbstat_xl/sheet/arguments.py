"""The kinds of single-value argument, and how each reads a cell."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Any

from orbstat_xl.errors import WrongKind, show
from orbstat_xl.itu.quantities import Quantity
from orbstat_xl.sheet.reading.cells import Cell, InputError, as_text, error_code, plain
from orbstat_xl.sheet.reading.choices import read_choice
from orbstat_xl.sheet.reading.numbers import DURATION_UNITS, to_number

_WIZARD_HELP = 255  # characters, in Excel


@dataclass(frozen=True, eq=False)
class Argument:
    """A named argument. On its own, this class takes any value as it comes."""

    name: str
    help: str
    default: float | str | None = field(default=None, kw_only=True)
    if_blank: str = field(default="", kw_only=True)
    """For an optional argument with no fixed default: what leaving it out means."""

    @property
    def optional(self) -> bool:
        """Whether it may be left out or blank."""
        return self.default is not None or bool(self.if_blank)

    @property
    def accepts(self) -> str:
        """Its unit and range, or its words."""
        return "any value"

    @property
    def takes_time(self) -> bool:
        """Whether a cell formatted as a time means a duration here, so that a host should look."""
        return False

    @property
    def default_text(self) -> str:
        """Its default in words, or nothing if it is required."""
        if self.default is None:
            return self.if_blank
        return f'"{self.default}"' if isinstance(self.default, str) else show(self.default)

    @property
    def full_help(self) -> str:
        """The help that a function wizard shows: meaning, unit, range and default."""
        default = f" If blank: {self.default_text}." if self.optional else ""
        room = _WIZARD_HELP - len(f"{self.help}: .{default}")
        accepts = self.accepts
        if len(accepts) > room:
            accepts = accepts[: room - 10].rpartition(" ")[0] + " and more"
        return f"{self.help}: {accepts}.{default}"

    def read(self, value: Any, others: Mapping[str, Any]) -> Any:
        """The host's value made ready for the method. `others` holds the call's raw arguments."""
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
        return f"a value ({self.accepts})"

    def _convert(self, cell: Cell, others: Mapping[str, Any]) -> Any:
        return cell


@dataclass(frozen=True, eq=False)
class Number(Argument):
    """A number, or text that spells one."""

    quantity: Quantity

    @property
    def accepts(self) -> str:
        return self.quantity.span

    @property
    def takes_time(self) -> bool:
        return self.quantity.unit in DURATION_UNITS

    def _convert(self, cell: Cell, others: Mapping[str, Any]) -> float:
        return to_number(self.name, cell, self.quantity)


class Text(Argument):
    """Free text, which a spreadsheet may have turned into a number."""

    @property
    def accepts(self) -> str:
        return "text"

    def _convert(self, cell: Cell, others: Mapping[str, Any]) -> str:
        return as_text(cell)


@dataclass(frozen=True, eq=False)
class Word(Argument):
    """One of a few words, in any case. A word that is a unit may have any of its spellings."""

    words: Mapping[str, str]
    """Each word with its meaning."""

    @property
    def accepts(self) -> str:
        return ", ".join(self.words)

    def _convert(self, cell: Cell, others: Mapping[str, Any]) -> str:
        return read_choice(self.name, cell, self.words)


@dataclass(frozen=True, eq=False)
class Measure(Argument):
    """A number whose unit is chosen by another argument."""

    unit: Word
    quantities: Mapping[str, Quantity]

    @property
    def accepts(self) -> str:
        return f"in {' or '.join(self.quantities)}, as {self.unit.name} says"

    @property
    def takes_time(self) -> bool:
        return any(each.unit in DURATION_UNITS for each in self.quantities.values())

    def _convert(self, cell: Cell, others: Mapping[str, Any]) -> float:
        unit = self.unit.read(others[self.unit.name], others)
        return to_number(self.name, cell, self.quantities[unit])


def output(words: Mapping[str, str]) -> Word:
    """The usual `output` argument. Its first word is the default."""
    return Word("output", "What to return", words, default=next(iter(words)))
