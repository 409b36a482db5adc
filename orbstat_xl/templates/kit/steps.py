"""The sheet that works a result through the Recommendation's equations, in plain formulas."""

import re
import textwrap
from collections.abc import Callable

from openpyxl.utils import get_column_letter
from openpyxl.worksheet.pagebreak import Break

from orbstat_xl.errors import show
from orbstat_xl.itu.quantities import Quantity
from orbstat_xl.templates.kit import style
from orbstat_xl.templates.kit.messages import (
    SHEET_NAME,
    band_points,
    first_error_or_warnings,
    show_status,
)
from orbstat_xl.templates.kit.page import Page
from orbstat_xl.templates.kit.sheet import Sheet

_WIDTHS_BY_HEADER = {
    "Quantity": 36,
    "Symbol": 9,
    "Value": 15,
    "Unit": 11,
    "Formula": 46,
    "Source": 17,
}
_VALUE_COLUMN, _SOURCE_COLUMN = 3, 6
_STATUS_ROW = 3
_CHARACTERS_PER_WIDTH = 1.15
"""A column's width counts digits in 11-point type. The rows are in 10-point type, so more fits."""
_ABOUT = (
    "This sheet uses only ordinary spreadsheet functions, and each formula is printed beside its "
    "value. You can therefore check the result without the add-in, or by hand."
)
_PRINTED_OPERATORS = {"pi()": "π", "sqrt": "√", "*": "·", ",": ", ", "+": " + "}
_SUPERSCRIPTS = {"2": "²", "3": "³"}


class Steps(Sheet):
    """A sheet on which each row defines a symbol, and shows its value and its formula.

    Formulas are written as for `expand_equation`, and may use the symbols of earlier rows. A row is
    empty while the status that `page` had when the row was written holds an error. The attribute
    `page` may be changed between rows.
    """

    def __init__(self, page: Page, title: str, note: str, name: str = "Steps") -> None:
        widths = list(_WIDTHS_BY_HEADER.values())
        super().__init__(page.book, name, title, f"{note} {_ABOUT}", widths)
        self.page = page
        self._rows_by_symbol: dict[str, int] = {}
        self._status_names: list[str] = []
        for column, header in enumerate(_WIDTHS_BY_HEADER, 1):
            self.put(self.row, column, header, "header")
        self.cells.print_title_rows = f"{self.row}:{self.row}"
        self.row += 1

    def section(self, heading: str, new_page: bool = False) -> None:
        """Start a group of rows under a heading, on a new printed page if `new_page` is set."""
        if new_page:
            self.cells.row_breaks.append(Break(id=self.row - 1))
        self.heading(self.row, 1, heading, len(self.widths))
        self.row += 1
        if self.page.status.name not in self._status_names:
            self._status_names.append(self.page.status.name)

    def complete(self) -> None:
        """Repeat the errors and the warnings of all the sections' statuses above the rows."""
        messages = first_error_or_warnings(self.book, self._status_names)
        show_status(self, _STATUS_ROW, messages, f"on the sheet {SHEET_NAME}", "status line")

    def constant(self, symbol: str, label: str, value: float, unit: str, source: str = "") -> None:
        """Add a row for a physical constant, or for a number that the Recommendation gives."""
        self._add_row(symbol, label, value, unit, "General", source=source)

    def given(self, symbol: str, name: str, if_blank: str = "") -> None:
        """Add a row for the page's input with this name. `if_blank` is a formula to replace it."""
        field = self.page.fields[name]
        assert isinstance(field.accepts, Quantity), f"{name} has no single unit"
        value, printed = field.number, ""
        if if_blank:
            value = f'IF({value}="",{self._expand(if_blank)},{value})'
            printed = f"If blank: {_as_printed(if_blank)}"
        formula = self.page.guarded(value)
        format = "0" if field.accepts.whole else "0.0#####"
        self._add_row(symbol, field.label, formula, field.accepts.unit, format, printed, "Input")

    def found(
        self,
        symbol: str,
        label: str,
        reference: str,
        unit: str,
        format: str = "0.0000",
        source: str = "Add-in's search",
    ) -> None:
        """Add a row for a result of our functions, given by its defined name or its address."""
        self._add_row(symbol, label, self.page.guarded(reference), unit, format, source=source)

    def step(
        self,
        symbol: str,
        label: str,
        formula: str,
        unit: str,
        source: str = "",
        format: str = "0.0000",
    ) -> None:
        """Add a row for one equation. `source` says where the Recommendation gives it."""
        value = self.page.guarded(self._expand(formula))
        self._add_row(symbol, label, value, unit, format, _as_printed(formula), source)

    def compare(
        self,
        symbol: str,
        ours: str,
        unit: str,
        tolerance: float | str,
        format: str = "0.0000",
        relative: bool = False,
    ) -> None:
        """Add two rows that compare a symbol with the form's result whose defined name is `ours`.

        The difference gets the name `steps_` followed by `ours`. Beside it stands "Agrees" or
        "Differs". The tolerance may be a formula. With `relative`, it is a fraction of the result.
        """
        # The form's value has no symbol of its own, so it is stored under the empty one.
        self.found("", "The value on the form", ours, unit, format, "orbstat_xl")
        difference = self.page.guarded(f"{self._local_cell(symbol)}-{self._local_cell('')}")
        row = self.row
        printed = f"{symbol} minus the value on the form"
        self._add_row("", "Difference", difference, unit, "0.000000", printed)
        self.book.define(f"steps_{ours}", self.address(row, _VALUE_COLUMN))

        allowed = f"({self._expand(tolerance) if isinstance(tolerance, str) else show(tolerance)})"
        if relative:
            allowed += f"*ABS({ours})"
        outcome = f'IF(ABS({self._local_cell("")})<={allowed},"Agrees","Differs")'
        cell = self.put(
            row, _SOURCE_COLUMN, f'=IF({self.page.status.trusted},{outcome},"")', "text"
        )
        self.colour_verdict(cell.coordinate, "Agrees")

    def cell(self, symbol: str) -> str:
        """Return the absolute address of a symbol's latest value, for use on another sheet."""
        return self.address(self._rows_by_symbol[symbol], _VALUE_COLUMN)

    def _local_cell(self, symbol: str) -> str:
        """Return the short address of a symbol's latest value, such as C12."""
        return f"{get_column_letter(_VALUE_COLUMN)}{self._rows_by_symbol[symbol]}"

    def _expand(self, equation: str) -> str:
        return expand_equation(equation, self._local_cell)

    def _add_row(
        self,
        symbol: str,
        label: str,
        value: object,
        unit: str,
        format: str,
        printed_formula: str = "",
        source: str = "",
    ) -> None:
        """Write the next row, and make it high enough for its longest text."""
        self._rows_by_symbol[symbol] = self.row
        self.put(self.row, _VALUE_COLUMN, value, "value", format)
        texts = (label, symbol, None, unit, printed_formula, source)
        for column, (text, width) in enumerate(zip(texts, self.widths, strict=True), 1):
            if text is not None:
                self.put(self.row, column, text or None, "status")
                lines = len(textwrap.wrap(text, int(_CHARACTERS_PER_WIDTH * width)))
                self.set_height(self.row, max(style.LINE_POINTS, band_points(lines)))
        self.row += 1


def expand_equation(equation: str, reference_of: Callable[[str], str]) -> str:
    """Return the formula text for an equation, with `reference_of` each `{symbol}` in its place.

    In the equation, `sin`, `cos` and `tan` in lower case take degrees, and their argument must not
    contain brackets. In upper case, they are the spreadsheet's functions, which take radians.
    """

    def with_radians(match: re.Match[str]) -> str:
        return f"{match['function'].upper()}(RADIANS({match['angle']}))"

    formula = re.sub(r"\b(?P<function>sin|cos|tan)\((?P<angle>[^()]*)\)", with_radians, equation)
    return re.sub(r"\{(?P<symbol>.+?)\}", lambda match: reference_of(match["symbol"]), formula)


def _as_printed(equation: str) -> str:
    """Return an equation as a reader would write it: `SQRT({a}^3*2)` becomes "√(a³·2)".

    Angles are understood to be in degrees, so conversions to radians are left out.
    """
    text = re.sub(r"[{}]|_xlfn\.", "", equation)
    conversions = 1
    while conversions:
        text, conversions = re.subn(r"(SIN|COS|TAN)\(RADIANS(\([^()]*\))\)", r"\1\2", text)
    function_name = r"(?<![A-Z])[A-Z][A-Z0-9]{1,9}(?=\()"
    text = re.sub(function_name, lambda name: name[0].lower(), text)
    for operator, printed in _PRINTED_OPERATORS.items():
        text = text.replace(operator, printed)
    text = re.sub(r"\^([23])(?![\d.])", lambda power: _SUPERSCRIPTS[power[1]], text)
    # A minus that follows a value is a subtraction, and gets spaces. Any other is a sign.
    return re.sub(r"(?<=[^\s(^·/<>=])-", " − ", text).replace("-", "−")
