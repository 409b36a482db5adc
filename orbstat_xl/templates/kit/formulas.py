"""Formula text, and values that are worked out once, when a template is built."""

import re
from collections.abc import Callable
from typing import Any

from orbstat_xl.sheet import calling
from orbstat_xl.sheet.declaration import literal
from orbstat_xl.sheet.reading.cells import as_rows, error_code
from orbstat_xl.sheet.registry import FUNCTIONS

_LONGEST_LITERAL = 250  # Excel refuses a file with more than 255 characters between two quotes

NEW_LINE = "CHAR(10)"
"""Formula text for a line break."""


def call(function: str, *arguments: object) -> str:
    """A call as formula text. Arguments are formula text too, so words need their quotes."""
    return f"{function}({','.join(map(str, arguments))})"


def orb_check(function: str, *arguments: object) -> str:
    """ORB_CHECK on a call, as formula text."""
    return call("ORB_CHECK", f'"{function}"', *arguments)


def append_lines(text: str, more: str) -> str:
    """Return formula text for `text` with `more` on a new line under it.

    Nothing is added if `more` is empty, is "OK", or is already in `text`.
    """
    adds_nothing = f'OR({more}="",{more}="OK",ISNUMBER(FIND({more},{text})))'
    return f'IF({adds_nothing},{text},IF({text}="","",{text}&{NEW_LINE})&{more})'


def optional(reference: str) -> str:
    """A cell that may be blank, passed as empty text: Calc would hand a blank over as 0."""
    return f'IF({reference}="","",{reference})'


def quoted(text: str) -> str:
    """Text of any length, as formula text."""
    starts = range(0, len(text) or 1, _LONGEST_LITERAL)
    return "&".join(literal(text[start : start + _LONGEST_LITERAL]) for start in starts)


def sentence(text: str, resolve: Callable[[str], str] = str) -> str:
    """Formula text for words with `{formula}` in them, or `{formula:2}` to round to 2 decimals.

    It does without TEXT, whose format codes depend on the locale.
    """
    pieces = []
    for words, formula, decimals in re.findall(r"([^{]*)(?:\{(.+?)(?::(-?\d))?\})?", text):
        pieces += [quoted(words)] * bool(words)
        if formula:
            value = resolve(formula)
            pieces.append(f"ROUND({value},{decimals})" if decimals else f"({value})")
    return "&".join(pieces) or '""'


def computed(function: str, *arguments: Any, decimals: int = 3) -> list[Any]:
    """A function's results as constants, for what no input changes. A list stands for a column.

    They are rounded, so that every machine builds the same file. None stands for "no answer".
    """
    given = [
        [[cell] for cell in each]
        if isinstance(each, list) and not isinstance(each[0], list)
        else each
        for each in arguments
    ]
    cells = [x for row in as_rows(function, calling.call(FUNCTIONS[function], given)) for x in row]
    if faults := [cell for cell in cells if error_code(cell) not in (None, "#N/A")]:
        raise ValueError(f"{function}: {faults[0]}")
    return [
        None if error_code(x) else round(x, decimals) + 0.0 if isinstance(x, float) else x
        for x in cells
    ]
