"""Every worksheet function, by name. The hosts, the templates and the manual all start here."""

import importlib
import pkgutil
from collections.abc import Sequence
from typing import Any

from orbstat_xl import __version__
from orbstat_xl.errors import WrongKind, suggestion
from orbstat_xl.sheet import functions
from orbstat_xl.sheet.arguments import Argument
from orbstat_xl.sheet.calling import check
from orbstat_xl.sheet.declaration import Example, Function, Mode
from orbstat_xl.sheet.reading.cells import Result, as_rows, quote
from orbstat_xl.sheet.reading.numbers import normalise

_MODULES = [
    importlib.import_module(f"{functions.__name__}.{module.name}")
    for module in pkgutil.iter_modules(functions.__path__)
]

GROUPS: dict[str, tuple[Function, ...]] = {module.TITLE: module.FUNCTIONS for module in _MODULES}
"""The functions under the titles that the reference uses."""

_CHECKED_NAME = Argument("name", "The name of the function to check, in quotes")
_MOST_ARGUMENTS = 20


def _check(name: Any = None, *values: Any) -> Result:
    names = as_rows("name", name)
    if _is_one_cell(names):
        return _check_one(names[0][0], values)
    if not all(_is_one_cell(as_rows("An argument", value)) for value in values):
        raise WrongKind("name is a range, and so is another argument: give one name.")
    return [[str(_check_one(each, values)) for each in row] for row in names]


def _is_one_cell(rows: Sequence[Sequence[Any]]) -> bool:
    return len(rows) == len(rows[0]) == 1


def _check_one(name: Any, values: Sequence[Any]) -> Result:
    typed = _CHECKED_NAME.read(name, {})
    function = FUNCTIONS.get(normalise(str(typed)).upper().strip("=()"))
    if function is None:
        advice = suggestion(str(typed), FUNCTIONS) or ' Give one like "MINSEP_HEO".'
        return f"name is {quote(typed)}, not an orbstat_xl function.{advice}"
    return "OK" if function.mode is Mode.RAW else check(function, values)


GROUPS["Checks"] = (
    Function(
        "ORB_CHECK",
        'Explains a function\'s result: "OK", a warning, or the reason for its error with the fix.',
        "orbstat_xl",
        (
            _CHECKED_NAME,
            *(
                Argument(f"arg{number}", f"Argument {number} of that function", if_blank="left out")
                for number in range(1, _MOST_ARGUMENTS + 1)
            ),
        ),
        _check,
        Example(("SLANT_RANGE", 90, 780), "OK", 0, "valid input"),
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
