"""Splitting a formula of an .xlsx file into tokens, and finding the references among them.

This tokeniser knows the file format's grammar exactly. `spelling.tokens` splits more coarsely,
because it must also accept formulas in Calc's own notation.
"""

import functools
import re
import string
from typing import Literal, NamedTuple, TypeAlias

from orbstat_xl.xlsx.references import (
    LAST_COLUMN,
    LAST_ROW,
    CellBlock,
    Reference,
    RowColumn,
    column_letters,
    parse_address,
    unquote_sheet,
)
from orbstat_xl.xlsx.spelling import QUOTED_TEXT, SQUARE_BRACKETS

NUMBER = re.compile(r"[+-]?(\d+\.?\d*|\.\d+)([Ee][+-]?\d+)?")
"""A number as a formula writes it, with an optional sign."""

OPERATORS = frozenset("+-*/^&=<>%:@")
"""The characters of which operators are made. Each one is a token by itself."""

_THIS_WORKBOOK = "[0]"
"""What stands before the `!` of a name in the formula's own workbook. Others count from [1]."""

_COLUMN = r"\$?[A-Za-z]{1,3}"
_ROW = r"\$?[1-9][0-9]*"
_CELL = _COLUMN + _ROW
_CELLS = rf"{_CELL}(?::{_CELL})?|{_COLUMN}:{_COLUMN}|{_ROW}:{_ROW}"
_SHEET = rf"'(?:[^']|'')+'|(?!{_CELL}:)(?:\[[^\]]+\])?[\w.]*(?::[\w.]+)?"
"""A sheet's name, which may be in quotes, follow a workbook in brackets, or be First:Last."""

_TOKEN_PATTERN = rf"""
      [-(),+*/^&=<>]                     # the most frequent tokens are tried first, for speed
    | {QUOTED_TEXT}
    | \{{(?:{QUOTED_TEXT}|[^}}"])*\}}    # an array constant
    | \s+
    | (?:(?P<sheet>{_SHEET})!)?
      (?: (?P<error>\#(?:N/A|DIV/0!|[A-Za-z_]+[!?]))(?:{_CELLS})?
        | (?P<cells>{_CELLS})(?![\w.(\[!?])(?P<spill>\#)?
        | (?P<name>(?:[^\W\d]|\\)[\w.\\?]*)(?![\w.\\?\[])(?P<parenthesis>\()?
        | (?P<table>[\w.\\]*)(?P<columns>{SQUARE_BRACKETS}) )
    | [0-9.]+(?:[Ee][+-]?[0-9]+)?        # a number
    | .
"""
_TOKEN_WITH_GROUPS = re.compile(_TOKEN_PATTERN, re.VERBOSE | re.DOTALL)
_TOKEN = re.compile(re.sub(r"\?P<\w+>", "?:", _TOKEN_PATTERN), re.VERBOSE | re.DOTALL)

TokenKind: TypeAlias = Literal["plain", "space", "error", "cells", "name", "function", "table"]


class FormulaToken(NamedTuple):
    """One token of a formula.

    ========  ============================================  ==========  ==================
    kind      What it is                                    body        suffix
    ========  ============================================  ==========  ==================
    plain     A constant, an operator, `(`, `)` or a comma
    space     White space
    error     An error value                                its code
    cells     A reference to cells                          A1:B2       `#` for a spill
    name      A defined name, a variable, TRUE or FALSE     the name
    function  A function's name and its `(`                 the name
    table     A reference to a table, such as Sites[km]     the table   the brackets
    ========  ============================================  ==========  ==================
    """

    kind: TokenKind
    text: str
    """The whole token, as the formula has it."""
    sheet: str = ""
    """The sheet or the workbook that stands before a `!`, without quotes."""
    body: str = ""
    suffix: str = ""

    @property
    def is_in_other_workbook(self) -> bool:
        """Whether the token refers to cells or to a name of another workbook."""
        return "[" in self.sheet and self.sheet != _THIS_WORKBOOK


def tokenise(formula: str) -> list[FormulaToken]:
    """Return the tokens of a formula. Their texts, joined together, are the formula again."""
    return list(map(_classify, _TOKEN.findall(formula)))


@functools.lru_cache(maxsize=16_384)  # The formulas of a workbook repeat most of their tokens.
def _classify(text: str) -> FormulaToken:
    """Return the token for one piece of a formula, with its kind and its parts."""
    groups = _TOKEN_WITH_GROUPS.fullmatch(text)
    if groups is None or groups.lastgroup is None:
        return FormulaToken("space" if text.isspace() else "plain", text)
    sheet = unquote_sheet(groups["sheet"] or "")
    if groups["error"]:
        return FormulaToken("error", text, sheet, groups["error"])
    if groups["columns"]:
        return FormulaToken("table", text, sheet, groups["table"], groups["columns"])
    if groups["name"]:
        kind: TokenKind = "function" if groups["parenthesis"] else "name"
        return FormulaToken(kind, text, sheet, groups["name"])
    block = CellBlock.parse(groups["cells"])
    if block.bottom > LAST_ROW or block.right > LAST_COLUMN:  # XYZ1 is beyond the last column.
        return FormulaToken("name", text, sheet, groups["cells"])
    return FormulaToken("cells", text, sheet, groups["cells"], groups["spill"] or "")


@functools.lru_cache(maxsize=4096)
def parse_reference(text: str) -> Reference | None:
    """Return the range that a text such as Sheet!$A$1:$B$2 names, or None if it is anything else.

    The sheet is returned as the text spells it, and is "" if the text has none.
    """
    match tokenise(text.strip()):
        case [FormulaToken(kind="cells", suffix="") as token]:
            return Reference(token.sheet, CellBlock.parse(token.body))
    return None


def copy_formula(formula: str, origin: RowColumn, target: RowColumn) -> str:
    """Return a formula as it reads after it is copied from the cell `origin` to `target`."""
    rows_down, columns_right = target[0] - origin[0], target[1] - origin[1]
    pieces = []
    for token in tokenise(formula):
        if token.kind == "cells":
            sheet_prefix = token.text.removesuffix(token.body + token.suffix)
            ends = (_shift_address(end, rows_down, columns_right) for end in token.body.split(":"))
            pieces.append(sheet_prefix + ":".join(ends) + token.suffix)
        else:
            pieces.append(token.text)
    return "".join(pieces)


def has_relative_row(address: str) -> bool:
    """Return whether one end of a reference, such as "$B5", has a row with no $ before it."""
    before_row = address.rstrip(string.digits)
    return before_row != address and not before_row.endswith("$")


def _shift_address(text: str, rows_down: int, columns_right: int) -> str:
    """Move the parts of an address that have no $. They wrap round at the edges of the sheet."""
    row, column = parse_address(text)
    column_text = row_text = ""
    if column and text.startswith("$"):
        column_text = f"${column_letters(column)}"
    elif column:
        column_text = column_letters((column + columns_right - 1) % LAST_COLUMN + 1)
    if has_relative_row(text):
        row_text = str((row + rows_down - 1) % LAST_ROW + 1)
    elif row:
        row_text = f"${row}"
    return column_text + row_text
