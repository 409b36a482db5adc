"""An input cell of a form, and the formulas that test what it holds."""

import functools
from dataclasses import dataclass

from orbstat_xl.errors import show
from orbstat_xl.itu.quantities import Quantity
from orbstat_xl.sheet.arguments import Argument
from orbstat_xl.templates.kit.book import Book
from orbstat_xl.templates.kit.formulas import FALSE, call, optional, quoted
from orbstat_xl.templates.kit.tables import Accepts

_TIME_ADVICE = (
    "LibreOffice reads 3:00 as 0.125, which is a fraction of a day. Set the cell's format to "
    "General, and type a plain number."
)


@dataclass(eq=False)
class Input:
    """An input cell of a form. `name` is its defined name, and `label` is what the form shows."""

    book: Book
    name: str
    label: str
    accepts: Accepts
    required: bool
    declared: Argument | None = None
    """The argument of a worksheet function that the cell is passed as, if there is one. That
    function then checks the value. Otherwise the form checks it against `accepts`."""

    @property
    def as_argument(self) -> str:
        """Formula text that passes the cell to one of our functions."""
        return self.name if self.required else optional(self.name)

    @property
    def is_blank(self) -> str:
        """Formula text that is true if the cell is empty or holds only spaces."""
        return f'IFERROR(TRIM({self.name})="",{FALSE})'

    @functools.cached_property
    def number(self) -> str:
        """The address of a working cell with the number that is read from this input.

        That cell holds empty text if the input is blank, or is not a number within its range.
        """
        quantity = self.accepts
        assert isinstance(quantity, Quantity), f"{self.name} has no single unit"
        limits = show(quantity.low), show(quantity.high)
        reading = call("ORB_NUMBER", self.as_argument, f'"{quantity.unit}"', *limits)
        return self.book.data.cell(f"{self.label}, as read", f'IFERROR({reading},"")')

    def value_errors(self) -> dict[str, str]:
        """Return tests, as formula text, for a value that cannot be used, each with its message."""
        errors = {f"ISERROR({self.name})": "contains an error: type a value in it."}
        if self.required:
            errors[self.is_blank] = "is blank: fill it in."
        if not self.declared and isinstance(self.accepts, Quantity):
            is_not_a_number = f'AND(NOT({self.is_blank}),{self.number}="")'
            errors[is_not_a_number] = f"must be a number ({self.accepts.span})."
        elif not self.declared and self.accepts:
            is_unknown = call("AND", *(f'{self.name}<>"{word}"' for word in ("", *self.accepts)))
            errors[is_unknown] = f"must be one of: {', '.join(map(str, self.accepts))}."
        return {test: f"“{self.label}” {message}" for test, message in errors.items()}

    def format_warnings(self) -> dict[str, str]:
        """Return tests for a number format that shows one number while the cell holds another.

        Each test is formula text, and comes with its warning.
        """
        # The code that CELL gives begins with P for a percentage, and with D for a date or a time.
        format_code = f'IFERROR(LEFT(CELL("format",{self.name}),1),"")'
        if isinstance(self.accepts, Quantity) and self.accepts.unit == "%":
            warning = (
                f"Warning: “{self.label}” is formatted as a percentage, so 6% is read as 0.06. "
                "Set the cell's format to General, and type 6."
            )
            return {f'AND(ISNUMBER({self.name}),{format_code}="P")': warning}
        if self._is_duration:
            warning = f"Warning: “{self.label}” is formatted as a time. {_TIME_ADVICE}"
            return {f'AND({self._is_read_as_plain_number},{format_code}="D")': warning}
        return {}

    def time_checks(self) -> list[str]:
        """For a duration, return a check that warns of a plain number below 1.

        Such a number may be a time, stored as a fraction of a day. `format_warnings` can miss it,
        because Calc's function CELL recognises only a few of the time formats.
        """
        if not self._is_duration:
            return []
        warning = f"Warning: “{self.label}” is less than 1. Was it typed as a time? {_TIME_ADVICE}"
        if_plain_number = f'IF(ABS({self.name})<1,{quoted(warning)},"OK")'
        return [f'IF({self._is_read_as_plain_number},{if_plain_number},"OK")']

    @property
    def _is_duration(self) -> bool:
        return self.declared is not None and self.declared.takes_time

    @functools.cached_property
    def _is_read_as_plain_number(self) -> str:
        """The address of a working cell that is true if a duration is read as the stored number.

        Where the program recognises a time such as 3:00, it is read as 3 although 0.125 is stored.
        """
        hours = call("ORB_NUMBER", self.as_argument, '"h"')
        test = f"AND(ISNUMBER({self.name}),{self.name}<>0,{self.name}={hours})"
        return self.book.data.cell(
            f"{self.label} is not read as a time", f"IFERROR({test},{FALSE})"
        )
