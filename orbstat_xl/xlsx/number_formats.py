"""What a cell's number format says about its value: a time, a date or a percentage."""

import functools
import re

_NOT_A_PLACEHOLDER = re.compile(
    r"""
      "[^"]*"                       # text in quotes
    | [\\_*].                       # an escaped character, a space or a fill
    | \[(?!h+\]|m+\]|s+\])[^\]]*\]  # a colour, a condition or a locale, but not elapsed time
    | general | am/pm | a/p
    """,
    re.VERBOSE,
)


@functools.cache
def _placeholders(number_format: str) -> str:
    """Return a format's section for positive numbers, in lower case, without text or colours."""
    return _NOT_A_PLACEHOLDER.sub("", number_format.lower()).partition(";")[0]


def shows_time(number_format: str) -> bool:
    """Return whether a format shows a number as a time with no date, so that 0.125 reads 3:00."""
    placeholders = _placeholders(number_format)
    has_time = "h" in placeholders or "s" in placeholders or "[m" in placeholders
    has_date = "d" in placeholders or "y" in placeholders
    return has_time and not has_date


def shows_date(number_format: str) -> bool:
    """Return whether a format shows a number as a date, with or without a time of day."""
    has_date_letter = not set("dmy").isdisjoint(_placeholders(number_format))
    return has_date_letter and not shows_time(number_format)


def shows_percent(number_format: str) -> bool:
    """Return whether a format shows 0.5 as 50%."""
    return "%" in _placeholders(number_format)


def cell_format_code(number_format: str) -> str:
    """Return the code that Excel's CELL("format") gives for a number format, such as "F2".

    A custom format gets the code of the built-in format that is most like it.
    """
    if shows_time(number_format):
        return _time_code(number_format)
    if shows_date(number_format):
        return _date_code(number_format)
    return _number_code(number_format)


def _time_code(number_format: str) -> str:
    has_seconds = "s" in _placeholders(number_format)
    if re.search("am/pm|a/p", number_format.lower()):
        return "D6" if has_seconds else "D7"
    return "D8" if has_seconds else "D9"


def _date_code(number_format: str) -> str:
    placeholders = _placeholders(number_format)
    if "d" not in placeholders:
        return "D3"
    has_year = "y" in placeholders
    if placeholders.startswith("m"):
        return "D4" if has_year else "D5"
    return "D1" if has_year else "D2"


def _number_code(number_format: str) -> str:
    """Return a letter for the kind of number, the count of decimals, and marks for its style."""
    placeholders = _placeholders(number_format)
    digits = re.search(r"[0#][0#,]*\.?(?P<decimals>[0#]*)", placeholders)
    is_fraction = "/" in placeholders
    if not digits or is_fraction:
        return "G"
    positive_section, _, negative_section = number_format.lower().partition(";")
    applies = {
        "P": "%" in placeholders,
        "S": "e+" in placeholders,
        "C": "$" in positive_section,
        ",": "," in placeholders,
    }
    letter = next((letter for letter in applies if applies[letter]), "F")
    colour_mark = "-" if "[red]" in negative_section else ""
    parentheses_mark = "()" if "(" in placeholders else ""
    return f"{letter}{len(digits['decimals'])}{colour_mark}{parentheses_mark}"
