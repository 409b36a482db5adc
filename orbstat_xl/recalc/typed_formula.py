"""Converting a formula that was typed with decimal commas into the notation of a file."""

import re

from orbstat_xl.errors import CommandError
from orbstat_xl.xlsx.spelling import QUOTED_TEXT

_TEXT_PLACEHOLDER = "\0"
_ARRAY_CONSTANT = re.compile(r"\{.*?\}")
_NOT_A_DECIMAL_COMMA = re.compile(r"(?<!\d),|,(?!\d)|\d[.,]\d+,")
"""A comma that lacks a digit on one side, or that follows a number which already has decimals."""
_AMBIGUOUS_ARRAY = re.compile(r"\{[^}\\]*,[^}\\]*\}")
"""An array constant with commas and no backslash. Its commas may separate columns or decimals."""
_SEMICOLON_OUTSIDE_ARRAY = re.compile(r";(?![^{]*\})")


def to_file_notation(formula: str) -> str:
    r"""Return a typed formula with decimal points, commas between arguments, and no equals sign.

    In the other notation, a semicolon separates arguments, a comma is the decimal sign, and \
    separates the columns of an array constant. Text in quotes is never changed.
    """
    text = formula.strip().removeprefix("=")
    if not text:
        raise CommandError('An empty formula cannot be calculated: try "=ORBIT_PERIOD(780)".')
    pieces = re.split(f"({QUOTED_TEXT})", text)  # Every second piece is a text in quotes.
    code = _TEXT_PLACEHOLDER.join(pieces[::2])
    if not _uses_decimal_commas(code):
        return text
    _require_one_reading(code)
    code = code.replace(",", ".")
    code = _SEMICOLON_OUTSIDE_ARRAY.sub(",", code).replace("\\", ",")
    pieces[::2] = code.split(_TEXT_PLACEHOLDER)
    return "".join(pieces)


def _uses_decimal_commas(code: str) -> bool:
    """Return whether the commas of a formula, from which texts were removed, are decimal signs.

    They are if it has the separators of that notation, or has nothing that a comma could separate.
    """
    has_other_separators = ";" in _ARRAY_CONSTANT.sub("", code) or "\\" in code
    return has_other_separators or ("(" not in code and "{" not in code)


def _require_one_reading(code: str) -> None:
    """Refuse a formula with decimal commas in which some comma may be a separator."""
    if _NOT_A_DECIMAL_COMMA.search(_ARRAY_CONSTANT.sub("", code)):
        raise CommandError("The formula has both commas and semicolons between arguments: use one.")
    if array := _AMBIGUOUS_ARRAY.search(code):
        raise CommandError(
            f"The commas in {array[0]} have two readings: write decimal points there, "
            "and \\ between columns."
        )
