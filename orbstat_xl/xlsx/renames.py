"""What must change in released templates: names that hid a function, and one outdated check.

This file also runs inside LibreOffice, so it keeps to the standard library of Python 3.8.
"""

from __future__ import annotations

import re
from collections.abc import Container, Iterable, Mapping

from .spelling import called_name, plain_names, tokens

RENAMED = {
    "delta_t": "delta_t_percent",
    "delta_t_max": "delta_t_max_percent",
    "area_lat": "area_lat_deg",
}

_CHECK = 'IFERROR(IF(ISNA({}),"PASS","FAIL"),"FAIL")'
OLD_CHECK, NEW_CHECK = map(_CHECK.format, ("GAIN_S580(0,3,11)", "SUBSAT_RECT(0,0,1,1,0,5,1)"))
"""0.1.0's SelfTest expects #N/A of a gain that now has a value. A rectangle has no fifth corner."""

_NAME = r"(?<![^!:])[\w.]+(?![^:])"  # alone, after a sheet, or at either end of a range


def new_names(defined: Iterable[tuple[str, str]], formulas: Iterable[str]) -> dict[str, str]:
    """What to rename in a workbook, given each of its names with its definition.

    Anyone may call a cell delta_t, or write a LAMBDA of that name. So a name changes only if it
    stands for cells, and the workbook calls the function that it hides.
    """
    definitions = [(name.lower(), text) for name, text in defined]
    suspects = {name for name, text in definitions if name in RENAMED and "LAMBDA(" not in text}
    if not suspects:
        return {}
    called = {called_name(token) for formula in formulas for token in tokens(formula)}
    found = {old: RENAMED[old] for old in sorted(suspects) if old.upper() in called}
    for old in found:
        while any(name == found[old] for name, _ in definitions):
            found[old] += "_"
    return found


def renamed(formula: str, names: Mapping[str, str]) -> str:
    """The formula with the new names. Calls, text and other workbooks' names are not touched."""

    def piece(token: str) -> str:
        if token.startswith('"') or "[" in token:
            return token
        return re.sub(_NAME, lambda found: names.get(found[0].lower(), found[0]), token)

    return "".join(map(piece, tokens(formula))) if names else formula


def corrected(formula: str, functions: Container[str]) -> str:
    """A formula as a file holds it, unless it is the outdated check."""
    is_old = "GAIN_S580" in formula.upper() and plain_names(formula, functions) == OLD_CHECK
    return NEW_CHECK if is_old else formula
