"""Printing values as text, and rows of text as aligned columns."""

import re
from collections.abc import Sequence

from orbstat_xl.errors import show
from orbstat_xl.xlsx.cell_values import CellError, CellValue

_SIMPLE_FORMAT = re.compile(r"[+#,]*0\.?(?P<decimals>0*)(?P<style>%|E\+0+)?")
"""A number format with a fixed count of decimals, such as 0.00, 0.0% or 0.00E+00."""
_PRINTED_NUMBER = re.compile(r"[-+]?[\d.]+(%|e[-+]\d+)?", re.IGNORECASE)


def value_text(value: CellValue, number_format: str = "") -> str:
    """Return a cell's value as one line of text. A number gets the decimals of its format."""
    if value is None:
        return "(not calculated)"
    if isinstance(value, CellError):
        return value.code
    if isinstance(value, str):
        return " ".join(value.split())
    if isinstance(value, bool):
        return str(value).upper()
    return _number_text(value, number_format)


def aligned_lines(rows: Sequence[Sequence[str]]) -> list[str]:
    """Return rows of text as lines. Words are aligned to the left, and numbers to the right."""
    columns = []
    for texts in zip(*rows, strict=True):
        width = max(map(len, texts))
        has_number = any(map(_PRINTED_NUMBER.fullmatch, texts))
        columns.append([text.rjust(width) if has_number else text.ljust(width) for text in texts])
    return ["  ".join(texts).rstrip() for texts in zip(*columns, strict=True)]


def _number_text(number: float, number_format: str) -> str:
    """Return a number in a simple format. In any other format, it gets ten significant digits.

    So does a number that the format would round to zero, unless the format has its own sign, as
    those of differences do.
    """
    simple = _SIMPLE_FORMAT.fullmatch(number_format.partition(";")[0])
    if simple is None:
        return show(number)
    python_type = simple["style"][0] if simple["style"] else "f"
    text = f"{number:z.{len(simple['decimals'])}{python_type}}"
    is_rounded_to_zero = number != 0 and float(text.rstrip("%")) == 0
    return show(number) if is_rounded_to_zero and "-" not in number_format else text
