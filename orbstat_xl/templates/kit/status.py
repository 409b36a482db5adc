"""The formulas behind a status cell: one message, for the first thing that is wrong."""

import functools
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import NamedTuple

from orbstat_xl.errors import show
from orbstat_xl.itu.quantities import Quantity
from orbstat_xl.sheet.arguments import Argument
from orbstat_xl.sheet.reading.messages import UNUSED_INPUT_PREFIX
from orbstat_xl.templates.kit.book import CHECK_INPUT, Accepts, Book
from orbstat_xl.templates.kit.formulas import NEW_LINE, call, optional, quoted
from orbstat_xl.templates.kit.messages import merged_lines

_NOT_CALCULATED = "This cannot be calculated: check that orbstat_xl is installed and enabled."
_TIME_ADVICE = (
    "LibreOffice reads 3:00 as 0.125, a fraction of a day: give the cell the format General, and "
    "type a plain number."
)


@dataclass(eq=False)
class Input:
    """An input cell of a form."""

    book: Book
    name: str
    label: str
    accepts: Accepts
    required: bool
    declared: Argument | None = None
    """The argument that it is passed as, whose function then judges it."""

    @functools.cached_property
    def number(self) -> str:
        """A working cell with the number that is read from it, or with empty text."""
        assert isinstance(self.accepts, Quantity), f"{self.name} has no single unit"
        unit, low, high = self.accepts[:3]
        read = call("ORB_NUMBER", self._passed, f'"{unit}"', show(low), show(high))
        return self.book.data.cell(f"{self.label}, as read", f'IFERROR({read},"")')

    def faults(self) -> dict[str, str]:
        """Tests of what it holds, each with its message."""
        faults = {f"ISERROR({self.name})": "holds an error: type a value in it."}
        if self.required:
            faults[self.is_blank] = "is blank: fill it in."
        if not self.declared and isinstance(self.accepts, Quantity):
            test = f'AND(NOT({self.is_blank}),{self.number}="")'
            faults[test] = f"must be a number ({self.accepts.span})."
        elif not self.declared and self.accepts:
            test = call("AND", *(f'{self.name}<>"{word}"' for word in ("", *self.accepts)))
            faults[test] = f"must be one of: {', '.join(map(str, self.accepts))}."
        return {test: f"“{self.label}” {message}" for test, message in faults.items()}

    def traps(self) -> dict[str, str]:
        """Tests for a format that makes the cell show one number and hold another."""
        format = f'IFERROR(LEFT(CELL("format",{self.name}),1),"")'
        if isinstance(self.accepts, Quantity) and self.accepts.unit == "%":
            return {
                f'AND(ISNUMBER({self.name}),{format}="P")': f"Warning: “{self.label}” is formatted "
                "as a percentage, so 6% is read as 0.06. Give it the format General, and type 6."
            }
        if self._unconverted:
            warning = f"Warning: “{self.label}” is formatted as a time. {_TIME_ADVICE}"
            return {f'AND({self._unconverted},{format}="D")': warning}
        return {}

    def doubts(self) -> list[str]:
        """A check for a time that `traps` misses: Calc's CELL knows only a few of their formats."""
        if not self._unconverted:
            return []
        warning = f"Warning: “{self.label}” is less than 1. Was it typed as a time? {_TIME_ADVICE}"
        return [f'IF({self._unconverted},IF(ABS({self.name})<1,{quoted(warning)},"OK"),"OK")']

    @functools.cached_property
    def _unconverted(self) -> str:
        """For a duration, a working cell: whether it reaches the functions as a bare number."""
        if not (self.declared and self.declared.takes_time):
            return ""
        x, hours = self.name, call("ORB_NUMBER", self._passed, '"h"')
        test = f"IFERROR(AND(ISNUMBER({x}),{x}<>0,{x}={hours}),1=0)"
        return self.book.data.cell(f"{self.label} is not read as a time", test)

    @property
    def is_blank(self) -> str:
        """The test for a cell with nothing in it, or only spaces."""
        return f'IFERROR(TRIM({self.name})="",1=0)'

    @property
    def _passed(self) -> str:
        return self.name if self.required else optional(self.name)


class Status(NamedTuple):
    """A status cell, and the names by which other formulas ask about it."""

    name: str
    formula: str
    ok: str
    """True when there are results to show."""
    trusted: str
    """True when, besides, no input has a misleading format.

    No call may depend on it: CELL is volatile, so every edit would repeat the call, and opening
    the file without the add-in would wipe out its saved result."""
    all_used: str
    """True unless there is a warning about input that was not used."""
    notes: str
    """The cell with the notes on how the input was read."""

    def passing(self, word: str) -> str:
        """Return formula text for a passing verdict, or CHECK INPUT if input was not used."""
        return f"IF({self.all_used},{quoted(word)},{quoted(CHECK_INPUT)})"


def build_status(
    book: Book,
    name: str,
    checks: Sequence[str],
    inputs: Sequence[Input],
    known: Sequence[Input],
    blanks: str,
    after: Status | None,
    tables: Mapping[str, str],
) -> Status:
    """Write the working cells of a status. `known` are all the inputs that a check may name."""
    cell = book.data.cell
    if blanks:
        tests = [*(each.is_blank for each in known if each.required), *tables]
        cell("Required inputs left blank", "+".join(f"IF({x},1,0)" for x in tests) or "0", blanks)

    so_far = cell(f"{name}: before its inputs", f'IF({after.ok},"OK","")' if after else '"OK"')
    for faults in filter(None, [*(each.faults() for each in inputs), tables]):
        so_far = cell(f"{name}: inputs", f'IF({so_far}="OK",{_first(faults, "OK")},{so_far})')
    for check in [*checks, *(doubt for each in inputs for doubt in each.doubts())]:
        said = cell(
            f"{name}: check",
            f'IF({_passes(so_far)},IFERROR({check},{quoted(_NOT_CALCULATED)}),"OK")',
        )
        second_warning = f'AND({so_far}<>"OK",{_passes(said)})'
        merged = f"IF({second_warning},{so_far}&{NEW_LINE}&{said},{said})"
        so_far = cell(f"{name}: so far", f'IF(OR({said}="OK",{said}={so_far}),{so_far},{merged})')
    ok = cell(f"{name}: there are results", _passes(so_far), f"{name}_ok")

    traps = {test: message for each in inputs for test, message in each.traps().items()}
    message = _in_the_forms_words(so_far, known)
    trusted = f"AND({ok},{after.trusted})" if after else ok
    if traps:
        trap = cell(f"{name}: formats", _first(traps, ""))
        message, trusted = f'IF({trap}="",{message},{trap})', f'AND({trusted},{trap}="")'
    all_used = f"ISERROR(FIND({quoted(UNUSED_INPUT_PREFIX)},{so_far}))"
    if after:
        all_used = f"AND({all_used},{after.all_used})"
    notes = _in_the_forms_words(_notes_of(book, name, checks, ok), known)
    return Status(
        name,
        message,
        ok,
        trusted=cell(f"{name}: they hold", trusted, f"{name}_holds"),
        all_used=cell(f"{name}: all input was used", all_used),
        notes=cell(f"{name}: notes", notes),
    )


def _notes_of(book: Book, name: str, checks: Sequence[str], ok: str) -> str:
    """Ask ORB_NOTES about each call that the checks pass to ORB_CHECK, and join the answers."""
    formulas = [
        check.replace("ORB_CHECK(", "ORB_NOTES(") for check in checks if "ORB_CHECK(" in check
    ]
    cells = [
        book.data.cell(f"{name}: notes of a check", f'IF({ok},IFERROR({formula},""),"")')
        for formula in formulas
    ]
    return merged_lines(book, f"{name}: notes so far", cells)


def _passes(message: str) -> str:
    return f'OR({message}="OK",LEFT({message},8)="Warning:")'


def _first(faults: Mapping[str, str], otherwise: str) -> str:
    formula = quoted(otherwise)
    for test, message in reversed(list(faults.items())):
        formula = f"IF({test},{quoted(message)},{formula})"
    return formula


def _in_the_forms_words(message: str, inputs: Sequence[Input]) -> str:
    """With labels in place of such names as apogee_km, which the form does not show."""
    labels = {x.declared.name: x.label for x in inputs if x.declared and "_" in x.declared.name}
    for name in sorted(labels, key=len, reverse=True):
        message = call("SUBSTITUTE", message, quoted(name), quoted(f"“{labels[name]}”"))
    return message
