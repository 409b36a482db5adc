"""What a cell's number format says about its value."""

import functools
import re

_DECORATION = re.compile(r'"[^"]*"|[\\_*].|\[(?!h+\]|m+\]|s+\])[^\]]*\]|general|am/pm|a/p')


@functools.cache
def _bare(format: str) -> str:
    """The part for positive numbers, in lower case, without its words and colours."""
    return _DECORATION.sub("", format.lower()).partition(";")[0]


def shows_time(format: str) -> bool:
    """Whether a number appears as a time with no date, so that 0.125 reads 3:00."""
    bare = _bare(format)
    return ("h" in bare or "s" in bare or "[m" in bare) and not ("d" in bare or "y" in bare)


def shows_date(format: str) -> bool:
    """Whether a number appears as a date."""
    return not set("dmy").isdisjoint(_bare(format)) and not shows_time(format)


def shows_percent(format: str) -> bool:
    """Whether 0.5 appears as 50%."""
    return "%" in _bare(format)


def format_code(format: str) -> str:
    """The answer to CELL("format"). A format of the user's own gets that of the nearest kind."""
    bare, lower = _bare(format), format.lower()
    if shows_time(format):
        return f"D{(7 if 'am/pm' in lower or 'a/p' in lower else 9) - ('s' in bare)}"
    if shows_date(format):
        if "d" not in bare:
            return "D3"
        codes = ("D4", "D5") if bare.startswith("m") else ("D1", "D2")
        return codes["y" not in bare]
    digits = re.search(r"[0#][0#,]*\.?([0#]*)", bare)
    if not digits or "/" in bare:
        return "G"
    positive, _, negative = lower.partition(";")
    marks = (("P", "%" in bare), ("S", "e+" in bare), ("C", "$" in positive), (",", "," in bare))
    letter = next((letter for letter, found in marks if found), "F")
    return f"{letter}{len(digits[1])}" + "-" * ("[red]" in negative) + "()" * ("(" in bare)
