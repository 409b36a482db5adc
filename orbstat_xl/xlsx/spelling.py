"""Removing the prefixes that spreadsheet programs put before the names of our functions.

Excel may save a call as `'C:/x.xlam'!NAME(`, `[1]!NAME(` or `_xludf.NAME(`, and Calc puts
`CALC_PREFIX` before it. The plain name, `NAME(`, is the only spelling that works everywhere.

This module also runs inside LibreOffice, so it uses only the standard library of Python 3.8.
"""

from __future__ import annotations

import re
from collections.abc import Callable, Container, Iterator, Mapping
from xml.sax.saxutils import escape

CALC_PREFIX = "ORG.ORBSTAT.FUNCTIONS."

QUOTED_TEXT = r'"(?:[^"]|"")*"'
"""The pattern of a text constant in a formula."""
SQUARE_BRACKETS = r"\[(?:'.|[^\[\]']|\[(?:'.|[^\[\]'])*\])*\]"
"""The pattern of a workbook's number or of a table's columns, which may nest one level deep."""

_QUOTED_SHEET = r"'(?:[^']|'')*'"
_ERROR = r"#(?:N/A|DIV/0!|[A-Z_]+[!?])"
_OPERAND = rf"(?:{_QUOTED_SHEET}|{SQUARE_BRACKETS}|[\w.$:!\\?])+"
_TOKEN = re.compile(rf"{QUOTED_TEXT}|{_ERROR}|{_OPERAND}\(?|.", re.DOTALL)
_PREFIXES = re.compile(rf"^(?:.*!)?(?:_XL(?:L|UDF|FN)\.)*(?:{re.escape(CALC_PREFIX)})?", re.DOTALL)

_FORMULA_TAGS = "f|formula[12]?|definedName|calculatedColumnFormula|totalsRowFormula"
_FORMULA_ELEMENT = re.compile(
    rf"(?P<start_tag><(?:\w+:)?(?:{_FORMULA_TAGS})(?:\s[^<>]*)?(?<!/)>)(?P<formula>[^<]+)"
)
_PART_WITH_FORMULAS = re.compile(r"xl/(?:workbook|(?:worksheets|tables|charts)/[^/]+)\.xml", re.I)
_ENTITY = re.compile(r"&(?P<number_sign>#x?)?(?P<name>\w+);")
_NAMED_ENTITIES = {"lt": "<", "gt": ">", "amp": "&", "quot": '"', "apos": "'"}


def tokens(formula: str) -> list[str]:
    """Split a formula, in Excel's or in Calc's notation, into pieces that join up to it again.

    A text constant is one piece. So is a reference or a name, with its sheet. The piece of a
    function has all its prefixes, and ends with the opening parenthesis.
    """
    return _TOKEN.findall(formula)


def called_name(token: str) -> str | None:
    """Return the function that a token calls, in capitals and with no prefix, or else None."""
    if token == "(" or not token.endswith("("):
        return None
    return _PREFIXES.sub("", token[:-1].upper())


def plain_names(formula: str, names: Container[str]) -> str:
    """Return a formula with no prefix on its calls of the functions in `names`."""
    pieces = []
    for token in tokens(formula):
        name = called_name(token)
        pieces.append(f"{name}(" if name and name in names else token)
    return "".join(pieces)


def formulas_in(parts: Mapping[str, bytes]) -> Iterator[str]:
    """Yield every formula in the parts of an .xlsx file: of cells, names, tables and charts."""
    for name, content in parts.items():
        if _PART_WITH_FORMULAS.fullmatch(name):
            yield from map(_formula_text, _FORMULA_ELEMENT.finditer(content.decode()))


def rewrite_part(name: str, content: bytes, rewrite: Callable[[str], str]) -> bytes:
    """Return one part of an .xlsx file with `rewrite` applied to each formula in it.

    All other bytes stay as they are.
    """
    if not _PART_WITH_FORMULAS.fullmatch(name):
        return content

    def rewrite_element(element: re.Match[str]) -> str:
        old_formula = _formula_text(element)
        new_formula = rewrite(old_formula)
        if new_formula == old_formula:
            return element[0]
        return element["start_tag"] + escape(new_formula)

    return _FORMULA_ELEMENT.sub(rewrite_element, content.decode()).encode()


def _formula_text(element: re.Match[str]) -> str:
    """Return the formula in an XML element, with characters in place of entities like &lt;."""
    return _ENTITY.sub(_entity_character, element["formula"])


def _entity_character(entity: re.Match[str]) -> str:
    """Return the character that an XML entity stands for: "<" for &lt;, &#60; and &#x3C;."""
    if entity["number_sign"]:
        base = 16 if entity["number_sign"] == "#x" else 10
        return chr(int(entity["name"], base))
    return _NAMED_ENTITIES.get(entity["name"], entity[0])
