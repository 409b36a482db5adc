"""Every worksheet function, by name. The hosts, the templates and the manual all start here."""

import functools
import importlib
import pkgutil
from collections.abc import Callable, Sequence
from typing import Any, TypeAlias

from orbstat_xl import __version__
from orbstat_xl.errors import WrongKind, suggestion
from orbstat_xl.sheet import functions
from orbstat_xl.sheet.arguments import Argument
from orbstat_xl.sheet.calling import check, notes
from orbstat_xl.sheet.declaration import Example, Function, Mode
from orbstat_xl.sheet.reading.cells import Result, as_rows, quote
from orbstat_xl.sheet.reading.numbers import normalise

_MODULES = [
    importlib.import_module(f"{functions.__name__}.{module.name}")
    for module in pkgutil.iter_modules(functions.__path__)
]

GROUPS: dict[str, tuple[Function, ...]] = {module.TITLE: module.FUNCTIONS for module in _MODULES}
"""The functions under the titles that the reference uses."""

DIAGNOSTICS = ("ORB_CHECK", "ORB_NOTES")
"""The functions that take another function's name, followed by that function's arguments."""

_CHECKED_NAME = Argument("name", "The name of the function to check, in quotes")
_MOST_ARGUMENTS = 20
_DIAGNOSTIC_ARGUMENTS = (
    _CHECKED_NAME,
    *(
        Argument(f"arg{number}", f"Argument {number} of that function", if_blank="left out")
        for number in range(1, _MOST_ARGUMENTS + 1)
    ),
)

_Diagnosis: TypeAlias = Callable[[Function, Sequence[Any]], Result]


def _diagnose(diagnosis: _Diagnosis, if_nothing: str, name: Any = None, *values: Any) -> Result:
    """Apply a diagnosis to the function that `name` gives, or to each one in a range of names.

    The result is `if_nothing` for a function that takes its arguments as they come.
    """

    def of_one(cell: Any) -> Result:
        typed = _CHECKED_NAME.read(cell, {})
        function = FUNCTIONS.get(normalise(str(typed)).upper().strip("=()"))
        if function is None:
            advice = suggestion(str(typed), FUNCTIONS) or ' Give one like "MINSEP_HEO".'
            return f"name is {quote(typed)}, not an orbstat_xl function.{advice}"
        return if_nothing if function.mode is Mode.RAW else diagnosis(function, values)

    names = as_rows("name", name)
    if _is_one_cell(names):
        return of_one(names[0][0])
    if not all(_is_one_cell(as_rows("An argument", value)) for value in values):
        raise WrongKind("name is a range, and so is another argument: give one name.")
    return [[str(of_one(cell)) for cell in row] for row in names]


def _is_one_cell(rows: Sequence[Sequence[Any]]) -> bool:
    return len(rows) == len(rows[0]) == 1


GROUPS["Checks"] = (
    Function(
        "ORB_CHECK",
        'Explains a function\'s result: "OK", a line for each warning, or the reason for its error '
        "with the fix.",
        "orbstat_xl",
        _DIAGNOSTIC_ARGUMENTS,
        functools.partial(_diagnose, check, "OK"),
        Example(("SLANT_RANGE", 90, 780), "OK", 0, "valid input"),
        Mode.RAW,
    ),
    Function(
        "ORB_NOTES",
        "Tells how a function's input was read and used, with a line for each fact. It is empty "
        "if there is nothing to tell.",
        "orbstat_xl",
        _DIAGNOSTIC_ARGUMENTS,
        functools.partial(_diagnose, notes, ""),
        Example(
            ("ORBIT_PERIOD", "1 414 km"),
            'apogee_km is "1 414 km", read as 1414.',
            0,
            "by its definition",
        ),
        Mode.RAW,
    ),
    Function(
        "ORB_VERSION",
        "The release of orbstat_xl that computes this workbook.",
        "orbstat_xl",
        (),
        lambda *_: __version__,
        Example((), __version__, 0, "this release"),
        Mode.RAW,
    ),
)

FUNCTIONS: dict[str, Function] = {each.name: each for group in GROUPS.values() for each in group}
