"""The values that a cell can hold, and how they are written in XML and in messages."""

import json
from typing import NamedTuple, TypeAlias

from orbstat_xl.xlsx.xml_text import escape_text


class CellError(NamedTuple):
    """An error value in a cell. A text that only looks like an error is a `str`.

    Attributes
    ----------
    code
        The error as Excel shows it, such as "#N/A".
    """

    code: str


CellValue: TypeAlias = float | str | bool | CellError | None
"""What a cell holds. None is a blank cell."""
ValueRows: TypeAlias = list[list[CellValue]]
"""The values of a range, row by row."""

_STORABLE_ERRORS = ("#NULL!", "#DIV/0!", "#VALUE!", "#REF!", "#NAME?", "#NUM!", "#N/A")
"""The errors that a cell's XML can hold. Excel stores a newer one, such as #SPILL!, as #VALUE!."""


def exact_digits(number: float) -> str:
    """Return the shortest text that is read back as exactly this number."""
    return repr(number).removesuffix(".0")


def describe_value(value: CellValue) -> str:
    """Return a value as a message quotes it: a number with all its digits, and text in quotes."""
    if value is None:
        return "blank"
    if isinstance(value, CellError):
        return value.code
    if isinstance(value, str):
        return json.dumps(value, ensure_ascii=False)
    return exact_digits(value).upper()


def value_xml(value: CellValue, is_constant: bool, prefix: str = "") -> tuple[str, str]:
    """Return the type attribute of a cell that has this value, and the element that holds it.

    A constant text is stored in another way than the text result of a formula, and an empty one
    leaves the cell blank. `prefix` is the namespace prefix of the sheet's elements, such as "x:".
    """
    if value is None or (is_constant and value == ""):
        return "", ""
    if isinstance(value, CellError):
        type_attribute = ' t="e"'
        text = value.code if value.code in _STORABLE_ERRORS else "#VALUE!"
    elif isinstance(value, bool):
        type_attribute, text = ' t="b"', str(int(value))
    elif isinstance(value, float):
        type_attribute, text = "", exact_digits(value)
    elif is_constant:
        text_element = f'<{prefix}t xml:space="preserve">{escape_text(value)}</{prefix}t>'
        return ' t="inlineStr"', f"<{prefix}is>{text_element}</{prefix}is>"
    else:
        type_attribute, text = ' t="str"', escape_text(value)
    return type_attribute, f"<{prefix}v>{text}</{prefix}v>"
