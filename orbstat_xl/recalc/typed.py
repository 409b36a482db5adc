"""A formula as a user types it, with decimal points or with decimal commas."""

import re

from orbstat_xl.errors import CommandError
from orbstat_xl.xlsx.references import TEXT


def in_english(formula: str) -> str:
    """A semicolon between arguments makes each comma a decimal one, and \\ then parts columns."""
    text = formula.strip().removeprefix("=")
    if not text:
        raise CommandError('An empty formula cannot be calculated: try "=ORBIT_PERIOD(780)".')
    pieces = re.split(f"({TEXT})", text)
    code = "\0".join(pieces[::2])
    outside = re.sub(r"\{.*?\}", "", code)
    if ";" not in outside and "\\" not in code and ("(" in code or "{" in code):
        return text
    if re.search(r"(?<!\d),|,(?!\d)|\d[.,]\d+,", outside):
        raise CommandError("The formula has both commas and semicolons between arguments: use one.")
    if found := re.search(r"\{[^}\\]*,[^}\\]*\}", code):
        raise CommandError(
            f"The commas in {found[0]} have two readings: write decimal points there, "
            "and \\ between columns."
        )
    code = re.sub(r";(?![^{]*\})", ",", code.replace(",", ".")).replace("\\", ",")
    pieces[::2] = code.split("\0")
    return "".join(pieces)
