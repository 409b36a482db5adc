"""The sheet that works a result through the Recommendation's equations, in plain formulas."""

import re
import textwrap

from openpyxl.worksheet.pagebreak import Break

from orbstat_xl.errors import show
from orbstat_xl.itu.quantities import Quantity
from orbstat_xl.templates.kit import style
from orbstat_xl.templates.kit.book import Sheet
from orbstat_xl.templates.kit.messages import merged_lines, show_status
from orbstat_xl.templates.kit.page import Page

_COLUMNS = {"Quantity": 36, "Symbol": 9, "Value": 15, "Unit": 11, "Formula": 46, "Source": 17}
_VALUE = 3
_ABOUT = (
    "Every formula on this sheet is a plain one, and is also printed beside its value, so the "
    "result can be checked with no add-in, or by hand."
)


class Steps(Sheet):
    """Rows that each define a symbol. In a formula, `{symbol}` stands for an earlier row's value.

    `sin`, `cos` and `tan` in lower case take degrees, with no brackets inside their own.
    A row is empty while the page's latest check finds fault. `page` may be changed between rows.
    """

    def __init__(self, page: Page, title: str, note: str, name: str = "Steps") -> None:
        super().__init__(page.book, name, title, f"{note} {_ABOUT}", list(_COLUMNS.values()))
        self.page = page
        self._cells: dict[str, str] = {}
        self._statuses: dict[str, None] = {}
        for column, header in enumerate(_COLUMNS, 1):
            self.put(self.row, column, header, "header")
        self.cells.print_title_rows = f"{self.row}:{self.row}"
        self.row += 1

    def section(self, heading: str, new_page: bool = False) -> None:
        """Start a group of rows."""
        if new_page:
            self.cells.row_breaks.append(Break(id=self.row - 1))
        self.heading(self.row, 1, heading, len(_COLUMNS))
        self.row += 1
        self._statuses[self.page.status.name] = None

    def complete(self) -> None:
        """Repeat above the rows whatever their status cells have to say."""
        said = merged_lines(self.book, "Statuses of the steps", list(self._statuses))
        show_status(self, 3, said, 3, "status line")

    def constant(self, symbol: str, label: str, value: float, unit: str, source: str = "") -> None:
        """A number that the Recommendation or nature gives."""
        self._row(symbol, label, value, unit, "General", "", source)

    def given(self, symbol: str, name: str, if_blank: str = "") -> None:
        """An input of the page, with the formula that replaces it when it is blank."""
        field = self.page.fields[name]
        assert isinstance(field.accepts, Quantity)
        value, shown = field.number, ""
        if if_blank:
            value = f'IF({value}="",{self._formula(if_blank)},{value})'
            shown = f"If blank: {_in_symbols(if_blank)}"
        formula = self.page.guarded(value)
        self._row(symbol, field.label, formula, field.accepts.unit, "0.0#####", shown, "Input")

    def found(
        self,
        symbol: str,
        label: str,
        reference: str,
        unit: str,
        format: str = "0.0000",
        source: str = "Our search",
    ) -> None:
        """A result of our functions that the steps start from, by its name or its address."""
        self._row(symbol, label, self.page.guarded(reference), unit, format, "", source)

    def step(
        self,
        symbol: str,
        label: str,
        formula: str,
        unit: str,
        source: str = "",
        format: str = "0.0000",
    ) -> None:
        """One equation. `source` gives its number in the Recommendation."""
        value = self.page.guarded(self._formula(formula))
        self._row(symbol, label, value, unit, format, _in_symbols(formula), source)

    def compare(
        self,
        symbol: str,
        ours: str,
        unit: str,
        tolerance: float | str,
        format: str = "0.0000",
        relative: bool = False,
    ) -> None:
        """End a chain with its difference from the named result, as the cell `steps_NAME`.

        The tolerance may be a formula.
        """
        self.found("", "The value on the form", ours, unit, format, "orbstat_xl")
        gap = self.page.guarded(f"{self._cells[symbol]}-{self._cells['']}")
        cell = f"C{self.row}"
        self.book.define(f"steps_{ours}", self.address(self.row, _VALUE))
        self._row("", "Difference", gap, unit, "0.000000", f"{symbol} less the form's value", "")
        allowed = (
            f"({self._formula(tolerance) if isinstance(tolerance, str) else show(tolerance)})"
            + f"*ABS({ours})" * relative
        )
        agrees = f'IF(ABS({cell})<={allowed},"Agrees","Differs")'
        word = self.put(self.row - 1, 6, f'=IF({self.page.status.trusted},{agrees},"")', "text")
        self.colour_verdict(word.coordinate, "Agrees")

    def cell(self, symbol: str) -> str:
        """The absolute address of a symbol's value, for use on another sheet."""
        return self.address(int(self._cells[symbol][1:]), _VALUE)

    def _formula(self, text: str) -> str:
        text = re.sub(
            r"\b(sin|cos|tan)(\([^()]*\))", lambda x: f"{x[1].upper()}(RADIANS{x[2]})", text
        )
        return re.sub(r"\{(.+?)\}", lambda symbol: self._cells[symbol[1]], text)

    def _row(
        self,
        symbol: str,
        label: str,
        value: object,
        unit: str,
        format: str,
        shown: str,
        source: str,
    ) -> None:
        self._cells[symbol] = self.put(self.row, _VALUE, value, "value", format).coordinate
        for column, text in enumerate((label, symbol, None, unit, shown, source), 1):
            if text is not None:
                self.put(self.row, column, text or None, "status")
                lines = len(textwrap.wrap(text, int(1.15 * self.widths[column - 1])))
                self.set_height(self.row, max(style.LINE_POINTS, 13 * lines + 2))
        self.row += 1


def _in_symbols(formula: str) -> str:
    """A formula for the eye. Angles are in degrees there, so the conversions are left out."""
    text = re.sub(r"[{}]|_xlfn\.", "", formula)
    while (shorter := re.sub(r"(SIN|COS|TAN)\(RADIANS(\([^()]*\))\)", r"\1\2", text)) != text:
        text = shorter
    text = re.sub(r"(?<![A-Z])[A-Z][A-Z0-9]{1,9}(?=\()", lambda name: name[0].lower(), text)
    for plain, pretty in {"pi()": "π", "sqrt": "√", "*": "·", ",": ", ", "+": " + "}.items():
        text = text.replace(plain, pretty)
    text = re.sub(r"\^([23])(?![\d.])", lambda x: "²³"[int(x[1]) - 2], text)
    return re.sub(r"(?<=[^\s(^·/<>=])-", " − ", text).replace("-", "−")
