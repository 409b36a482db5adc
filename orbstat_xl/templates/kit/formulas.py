"""Building formula text, and computing constants when a template is built."""

import re
from collections.abc import Callable, Mapping
from typing import Any

from orbstat_xl.sheet import calling
from orbstat_xl.sheet.declaration import literal
from orbstat_xl.sheet.reading.cells import as_rows, error_code
from orbstat_xl.sheet.registry import FUNCTIONS

NEW_LINE = "CHAR(10)"
"""Formula text for a line break."""

TRUE, FALSE = "1=1", "1=0"
"""Formula text for the logical values. Calc would rewrite the words as TRUE() and FALSE()."""

_MAX_LITERAL_CHARACTERS = 250
"""Excel refuses a file in which a formula has more than 255 characters between two quotes."""

_LONG_NUMBER = "-12345.67"

_WORDS_AND_PLACEHOLDER = re.compile(
    r"(?P<words>[^{]*)(?:\{(?P<formula>.+?)(?::(?P<decimals>-?\d))?\})?"
)


def call(function: str, *arguments: object) -> str:
    """Return formula text that calls a function. Arguments are formula text, so quote any words."""
    return f"{function}({','.join(map(str, arguments))})"


def orb_check(function: str, *arguments: object) -> str:
    """Return formula text that asks ORB_CHECK about a call of one of our functions."""
    return call("ORB_CHECK", f'"{function}"', *arguments)


def append_lines(text: str, more: str) -> str:
    """Return formula text for `text` with `more` on a new line under it.

    Nothing is added if `more` is empty, is "OK", or is already in `text`.
    """
    adds_nothing = f'OR({more}="",{more}="OK",ISNUMBER(FIND({more},{text})))'
    return f'IF({adds_nothing},{text},IF({text}="","",{text}&{NEW_LINE})&{more})'


def optional(reference: str) -> str:
    """Return formula text that passes a cell to a function, as empty text if the cell is blank.

    Calc would otherwise pass a blank cell as 0.
    """
    return f'IF({reference}="","",{reference})'


def quoted(text: str) -> str:
    """Return formula text for a constant text. A long text is written as pieces joined by "&"."""
    starts = range(0, len(text) or 1, _MAX_LITERAL_CHARACTERS)
    return "&".join(literal(text[start : start + _MAX_LITERAL_CHARACTERS]) for start in starts)


def reworded(text: str, rewordings: Mapping[str, str]) -> str:
    """Return formula text for `text` with each key of `rewordings` replaced by its value."""
    for old, new in rewordings.items():
        text = call("SUBSTITUTE", text, quoted(old), quoted(new))
    return text


def sentence(text: str, resolve: Callable[[str], str] = str) -> str:
    """Return formula text for a sentence in which each `{formula}` is replaced by its value.

    `{formula:2}` rounds the value to 2 decimals. This uses ROUND, because the format codes of TEXT
    depend on the locale. `resolve` may rewrite each formula before it is used.
    """
    pieces = []
    for words, formula, decimals in _WORDS_AND_PLACEHOLDER.findall(text):
        if words:
            pieces.append(quoted(words))
        if formula:
            value = resolve(formula)
            pieces.append(f"ROUND({value},{decimals})" if decimals else f"({value})")
    return "&".join(pieces) or '""'


def longest_reading(text: str) -> str:
    """Return a sentence for `sentence`, with a stand-in for the value of each `{formula}`.

    The stand-in is the longest quoted text in that formula, or else a number. Use the result to
    find how many lines the sentence needs.
    """

    def stand_in(placeholder: re.Match[str]) -> str:
        quoted_texts: list[str] = re.findall(r'"([^"]*)"', placeholder[0])
        return max([_LONG_NUMBER, *quoted_texts], key=len)

    return re.sub(r"\{.+?\}", stand_in, text)


def computed(function: str, *arguments: Any, decimals: int = 3) -> list[Any]:
    """Call a worksheet function now, and return its results as one list, row by row.

    Use this for the constants of a table or a figure, which no input changes. An argument that is
    a list of values is passed as a column. Numbers are rounded to `decimals`, so that every machine
    builds the same file. #N/A becomes None, and any other error raises ValueError.
    """
    result = calling.call(FUNCTIONS[function], [_as_cells(argument) for argument in arguments])
    cells = [cell for row in as_rows(function, result) for cell in row]
    if errors := [cell for cell in cells if error_code(cell) not in (None, "#N/A")]:
        raise ValueError(f"{function}: {errors[0]}")
    return [_as_constant(cell, decimals) for cell in cells]


def _as_cells(argument: Any) -> Any:
    """Return a list of values as the rows of one column, and any other argument unchanged."""
    if isinstance(argument, list) and not isinstance(argument[0], list):
        return [[value] for value in argument]
    return argument


def _as_constant(cell: Any, decimals: int) -> Any:
    """Return a function's result as a value for a cell: None for an error, and numbers rounded."""
    if error_code(cell):
        return None
    if isinstance(cell, float):
        return round(cell, decimals) + 0.0  # Adding zero turns −0 into 0.
    return cell
