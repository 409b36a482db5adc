"""Equations that are written once, and used both on a sheet of steps and in a table of many rows.

The sheet of steps shows an equation for one case, with its label and its source. The table applies
the same equation to every satellite, or to every point of the sky.
"""

from collections.abc import Collection
from typing import NamedTuple

from orbstat_xl.templates.kit.steps import Steps, expand_equation


class StepEquation(NamedTuple):
    """An equation that defines a symbol. The fields are the first arguments of `Steps.step`."""

    symbol: str
    label: str
    formula: str
    """Formula text in which `{symbol}` stands for the value of an earlier symbol."""
    unit: str = ""
    source: str = ""
    """Where the Recommendation gives the equation."""

    @property
    def header(self) -> str:
        """The header of the equation's column in a table: its symbol and its unit."""
        return f"{self.symbol} ({self.unit})" if self.unit else self.symbol

    def formula_in_table(self, steps: Steps, column_symbols: Collection[str]) -> str:
        """Return the formula for one row of a table.

        A symbol in `column_symbols` keeps its braces, so that the table takes it from the same row.
        Any other symbol is replaced by its cell on the sheet of steps. As on that sheet, `sin`,
        `cos` and `tan` in lower case take degrees.
        """

        def reference_of(symbol: str) -> str:
            return f"{{{symbol}}}" if symbol in column_symbols else steps.cell(symbol)

        return expand_equation(self.formula, reference_of)
