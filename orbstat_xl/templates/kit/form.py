"""The form of the templates that are not yet built on `Page`."""

from typing import Any

from orbstat_xl.itu.quantities import Quantity
from orbstat_xl.sheet.arguments import Number, Word
from orbstat_xl.sheet.registry import FUNCTIONS
from orbstat_xl.templates.kit.book import Accepts, Book, Sheet
from orbstat_xl.templates.kit.formulas import optional, orb_check

_WIDTHS = (39, 13, 15, 2, 39, 13, 15)
_INPUTS, _RESULTS = 1, 5
_STATUS_ROWS = 3


class Form(Sheet):
    """Write the inputs, then `count_blanks`, then the results, which stay empty while any is."""

    def __init__(self, book: Book, name: str, title: str, note: str) -> None:
        super().__init__(book, name, title, f"{note} Fill in the yellow cells.", _WIDTHS)
        self._next = {_INPUTS: self.row, _RESULTS: self.row}
        self._top = self.row
        self._required: list[str] = []
        self._blanks = ""

    def inputs(self, heading: str) -> None:
        """Start a block of inputs."""
        self._block(_INPUTS, heading)

    def results(self, heading: str) -> None:
        """Start a block of results."""
        self._block(_RESULTS, heading)

    def input(
        self,
        name: str,
        label: str,
        value: Any,
        accepts: Accepts,
        *,
        unit: str | None = None,
        required: bool = True,
        help: str = "",
    ) -> str:
        """A named input cell. Gives the text by which formulas should pass it."""
        if unit is None:
            unit = accepts.unit if isinstance(accepts, Quantity) else ""
        cell = self._entry(_INPUTS, name, label, value, unit, "input", "General")
        self.validate(cell, accepts, help)
        if required:
            self._required.append(name)
        return name if required else optional(name)

    def argument(
        self,
        function: str,
        argument: str,
        value: Any,
        label: str = "",
        name: str = "",
        needed: bool = True,
    ) -> str:
        """An input cell that takes its label, unit, range and help from a declaration.

        One that is `needed` only for some choices is left for the function to miss.
        """
        declared = FUNCTIONS[function].argument(argument)
        if not isinstance(declared, Number | Word):
            raise TypeError(f"{argument} of {function} has no single range")
        return self.input(
            name or argument,
            (label or declared.help) + " (optional)" * bool(declared.if_blank),
            value,
            declared.quantity if isinstance(declared, Number) else list(declared.words),
            required=needed and not declared.if_blank,
            help=declared.full_help
            if declared.if_blank
            else f"{declared.help}: {declared.accepts}.",
        )

    def arguments(self, function: str, prefix: str = "", /, **values: Any) -> list[str]:
        """Several `argument` cells in a row, with a prefix to their names."""
        return [
            self.argument(function, key, value, name=prefix + key) for key, value in values.items()
        ]

    def count_blanks(self, name: str, also: tuple[str, ...] = ()) -> None:
        """Count the blanks among the required inputs so far, and those of other forms' counts.

        The results written from here on wait for that count to be 0.
        """
        formula = "+".join([*(f'IF({each}="",1,0)' for each in self._required), *also])
        self._entry(_RESULTS, name, "Required inputs left blank", f"={formula}", "", "value", "0")
        self._blanks = name

    def guarded(self, formula: str, otherwise: str = '""') -> str:
        """A cell's formula that is worked out only when no required input is blank."""
        return f"=IF({self._blanks}>0,{otherwise},{formula})"

    def plotted(self, formula: str) -> str:
        """A cell's formula for a chart, which leaves the point out where there is no number."""
        return self.guarded(f"IFERROR({formula},NA())", "NA()")

    def result(self, name: str, label: str, formula: str, unit: str, format: str = "0.00") -> str:
        """A named result cell."""
        self._entry(_RESULTS, name, label, self.guarded(formula), unit, "result", format)
        return name

    def verdict(self, name: str, label: str, passes: str, limit: str = "") -> str:
        """A named cell that shows PASS or FAIL. Any number is less than a `limit` typed as text."""
        formula = f'IF({passes},"PASS","FAIL")'
        formula = self.guarded(
            f'IF(ISNUMBER({limit}),{formula},"Limit is text")' if limit else formula
        )
        self.colour_verdict(
            self._entry(_RESULTS, name, label, formula, "", "result", "General"), "PASS"
        )
        return name

    def status(self, name: str, function: str, *arguments: object) -> None:
        """ORB_CHECK's word on a call."""
        self.message(name, orb_check(function, *arguments))

    def message(self, name: str, check: str) -> None:
        """A named box for a formula that gives "OK" or a sentence."""
        row = self._next[_RESULTS]
        cell = self.put(
            row, _RESULTS, self.guarded(check, '"Fill in the empty yellow cells."'), "status"
        )
        self.cells.merge_cells(None, row, _RESULTS, row + _STATUS_ROWS - 1, _RESULTS + 2)
        self.colour_verdict(cell.coordinate, "OK")
        self.book.define(name, self.address(row, _RESULTS))
        self._advance(_RESULTS, _STATUS_ROWS)

    def where(self, name: str) -> str:
        """The cell behind a name, as a chart needs it."""
        return str(self.book.workbook.defined_names[name].attr_text)

    def _block(self, side: int, heading: str) -> None:
        self._advance(side, self._next[side] > self._top)
        self.heading(self._next[side], side, heading, 3)
        self._advance(side, 1)

    def _entry(
        self, side: int, name: str, label: str, value: Any, unit: str, look: str, format: str
    ) -> str:
        row = self._next[side]
        self.put(row, side, label, "label")
        cell = self.put(row, side + 1, value, look, format)
        self.put(row, side + 2, unit or None, "unit")
        self.book.define(name, self.address(row, side + 1))
        self._advance(side, 1)
        return cell.coordinate

    def _advance(self, side: int, rows: int) -> None:
        self._next[side] += rows
        self.row = max(self.row, self._next[side] + 1)
