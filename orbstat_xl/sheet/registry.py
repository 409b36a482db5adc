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
from orbstat_xl.sheet.reading.cells import Result, as_rows, is_one_cell, quote
from orbstat_xl.sheet.reading.numbers import normalise

_MODULES = [
    importlib.import_module(f"{functions.__name__}.{module.name}")
    for module in pkgutil.iter_modules(functions.__path__)
]

GROUPS: dict[str, tuple[Function, ...]] = {module.TITLE: module.FUNCTIONS for module in _MODULES}
"""The functions in groups, by the title under which the reference lists each group."""

DIAGNOSTICS = ("ORB_CHECK", "ORB_NOTES")
"""The functions that take another function's name, followed by that function's arguments."""

_CHECKED_NAME = Argument("name", "The name of the function to check, in quotes")
_MAX_ARGUMENTS = 20  # No other function may have more arguments than this.
_DIAGNOSTIC_ARGUMENTS = (
    _CHECKED_NAME,
    *(
        Argument(f"arg{number}", f"Argument {number} of that function", if_blank="left out")
        for number in range(1, _MAX_ARGUMENTS + 1)
    ),
)

_Diagnosis: TypeAlias = Callable[[Function, Sequence[Any]], Result]


def _diagnose(diagnosis: _Diagnosis, if_raw: str, name: Any = None, *values: Any) -> Result:
    """Run `check` or `notes` on the function that `name` gives, with `values` as its arguments.

    `name` may be a range of names. A function in RAW mode converts its own arguments, so it cannot
    be diagnosed, and gives the text `if_raw`.
    """

    def diagnose_one(name_cell: Any) -> Result:
        typed_name = _CHECKED_NAME.read(name_cell, {})
        function = FUNCTIONS.get(normalise(str(typed_name)).upper().strip("=()"))
        if function is None:
            advice = suggestion(str(typed_name), FUNCTIONS) or ' Give one like "MINSEP_HEO".'
            return f"name is {quote(typed_name)}, not an orbstat_xl function.{advice}"
        return if_raw if function.mode is Mode.RAW else diagnosis(function, values)

    name_rows = as_rows("name", name)
    if is_one_cell(name_rows):
        return diagnose_one(name_rows[0][0])
    if not all(is_one_cell(as_rows("An argument", value)) for value in values):
        raise WrongKind("name is a range, and so is another argument: give one name.")
    return [[str(diagnose_one(cell)) for cell in row] for row in name_rows]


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

FUNCTIONS: dict[str, Function] = {
    function.name: function for group in GROUPS.values() for function in group
}
"""Every worksheet function, by its name."""
