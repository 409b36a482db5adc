"""The spellings that spreadsheet programs give our functions, and the way back to plain names.

This file also runs inside LibreOffice, so it keeps to the standard library of Python 3.8.
"""

from __future__ import annotations

import re
from collections.abc import Callable, Container, Iterator, Mapping
from xml.sax.saxutils import escape

CALC_PREFIX = "ORG.ORBSTAT.FUNCTIONS."

_TEXT = r'"(?:[^"]|"")*"'
_QUOTED = r"'(?:[^']|'')*'"
_BRACKETS = r"\[(?:'.|[^\[\]']|\[(?:'.|[^\[\]'])*\])*\]"
_ERROR = r"#(?:N/A|DIV/0!|[A-Z_]+[!?])"
_WORD = rf"(?:{_QUOTED}|{_BRACKETS}|[\w.$:!\\?])+"
_TOKEN = re.compile(rf"{_TEXT}|{_ERROR}|{_WORD}\(?|.", re.DOTALL)
_PREFIXES = re.compile(rf"^(?:.*!)?(?:_XL(?:L|UDF|FN)\.)*(?:{re.escape(CALC_PREFIX)})?", re.DOTALL)

_HOLDERS = "f|formula[12]?|definedName|calculatedColumnFormula|totalsRowFormula"
_FORMULA_ELEMENT = re.compile(rf"(<(?:\w+:)?(?:{_HOLDERS})(?:\s[^<>]*)?(?<!/)>)([^<]+)")
_FORMULA_PART = re.compile(r"xl/(?:workbook|(?:worksheets|tables|charts)/[^/]+)\.xml", re.I)
_ENTITIES = {"lt": "<", "gt": ">", "amp": "&", "quot": '"', "apos": "'"}


def tokens(formula: str) -> list[str]:
    """A formula in pieces that join up to it again. A call's piece ends with its bracket."""
    return _TOKEN.findall(formula)


def called_name(token: str) -> str | None:
    """The function that a token calls, in capitals and with no prefix."""
    if len(token) < 2 or not token.endswith("("):
        return None
    return _PREFIXES.sub("", token[:-1].upper())


def plain_names(formula: str, names: Container[str]) -> str:
    """The formula with each call of one of `names` spelt plainly. Text in quotes is not touched."""
    return "".join(
        f"{name}(" if (name := called_name(token)) and name in names else token
        for token in tokens(formula)
    )


def formulas_in(parts: Mapping[str, bytes]) -> Iterator[str]:
    """Every formula in the files of an .xlsx."""
    for name in filter(_FORMULA_PART.fullmatch, parts):
        yield from map(_formula, _FORMULA_ELEMENT.finditer(parts[name].decode()))


def rewrite_part(name: str, content: bytes, rewrite: Callable[[str], str]) -> bytes:
    """One file of an .xlsx with its formulas rewritten, and every other byte as it was."""
    if not _FORMULA_PART.fullmatch(name):
        return content

    def replace(match: re.Match[str]) -> str:
        formula = _formula(match)
        changed = rewrite(formula)
        return match[0] if changed == formula else match[1] + escape(changed)

    return _FORMULA_ELEMENT.sub(replace, content.decode()).encode()


def _formula(element: re.Match[str]) -> str:
    return re.sub(r"&(#x?)?(\w+);", _character, element[2])


def _character(entity: re.Match[str]) -> str:
    if entity[1]:
        return chr(int(entity[2], 16 if entity[1] == "#x" else 10))
    return _ENTITIES.get(entity[2], entity[0])
