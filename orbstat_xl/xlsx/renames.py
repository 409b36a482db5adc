"""Migrating the templates of earlier releases: names that hid a function, and one outdated check.

A defined name such as delta_t hides the function DELTA_T, because spreadsheets ignore case.

This module also runs inside LibreOffice, so it uses only the standard library of Python 3.8.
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
"""The defined names of released templates that hide a function, each with its new name."""

_EXPECTS_NA = 'IFERROR(IF(ISNA({}),"PASS","FAIL"),"FAIL")'
OLD_CHECK = _EXPECTS_NA.format("GAIN_S580(0,3,11)")
"""A formula in the SelfTest of release 0.1.0. It expects #N/A for a gain that now has a value."""
NEW_CHECK = _EXPECTS_NA.format("SUBSAT_RECT(0,0,1,1,0,5,1)")
"""The formula that replaces OLD_CHECK. A rectangle has no fifth corner, so it gives #N/A."""

_NAME_IN_TOKEN = re.compile(r"(?<![^!:])[\w.]+(?![^:])")
"""A name that stands alone, follows a sheet's `!`, or is at either end of a range's `:`."""


def new_names(defined: Iterable[tuple[str, str]], formulas: Iterable[str]) -> dict[str, str]:
    """Return the defined names that a workbook must rename, in lower case, with their new names.

    `defined` holds each name of the workbook with its definition. A user may call a cell delta_t,
    or write a LAMBDA of that name. So a name is changed only if it is no LAMBDA, and one of the
    `formulas` calls the function that it hides.
    """
    definitions = [(name.lower(), text) for name, text in defined]
    candidates = {name for name, text in definitions if name in RENAMED and "LAMBDA(" not in text}
    if not candidates:
        return {}
    called = {called_name(token) for formula in formulas for token in tokens(formula)}
    names_in_use = {name for name, _ in definitions}
    replacements = {}
    for old_name in sorted(candidates):
        if old_name.upper() in called:
            new_name = RENAMED[old_name]
            while new_name in names_in_use:
                new_name += "_"
            replacements[old_name] = new_name
    return replacements


def renamed(formula: str, names: Mapping[str, str]) -> str:
    """Return a formula with its defined names replaced as `names` maps them, from lower case.

    Function calls, text constants, table columns and the names of other workbooks are not changed.
    """
    if not names:
        return formula

    def rename_in(token: str) -> str:
        if token.startswith('"') or "[" in token:
            return token
        return _NAME_IN_TOKEN.sub(lambda name: names.get(name[0].lower(), name[0]), token)

    return "".join(map(rename_in, tokens(formula)))


def corrected(formula: str, functions: Container[str]) -> str:
    """Return NEW_CHECK if a formula is OLD_CHECK, and otherwise the formula unchanged.

    `functions` are the names of our functions, whose prefixes are ignored in the comparison.
    """
    is_old_check = "GAIN_S580" in formula.upper() and plain_names(formula, functions) == OLD_CHECK
    return NEW_CHECK if is_old_check else formula
