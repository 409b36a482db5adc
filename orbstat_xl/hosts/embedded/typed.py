"""A formula as a user types it, in the spelling of any locale."""

import re

from orbstat_xl.errors import CommandError
from orbstat_xl.hosts.embedded.references import TEXT

_KEPT = rf"({TEXT}|\{{(?:{TEXT}|[^}}\"])*\}})"


def in_english(formula: str) -> str:
    """A semicolon between arguments makes each comma a decimal one, but for those in {1,2;3,4}."""
    pieces = re.split(_KEPT, formula.strip().removeprefix("="))
    if pieces == [""]:
        raise CommandError('An empty formula cannot be calculated: try "=ORBIT_PERIOD(780)".')
    bare = "".join(pieces[::2])
    if ";" not in bare:
        return "".join(pieces)
    if re.search(r"(?<!\d),|,(?!\d)|\d[.,]\d+,", bare):
        raise CommandError("The formula has both commas and semicolons between arguments: use one.")
    pieces[::2] = [piece.replace(",", ".").replace(";", ",") for piece in pieces[::2]]
    return "".join(pieces)
