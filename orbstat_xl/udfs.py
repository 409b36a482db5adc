"""The user-defined functions (UDFs) that xlwings calls: one for each function in the registry.

`udfs.NAME(*arguments)` takes the values that Excel passes, and never raises an exception. If there
is no result, it returns a text made of the error code, a space and the reason.
"""

import atexit
import inspect
import sys
from collections.abc import Callable
from typing import TYPE_CHECKING, Any

from orbstat_xl.sheet.calling import call
from orbstat_xl.sheet.declaration import Function
from orbstat_xl.sheet.reading.cells import Result
from orbstat_xl.sheet.registry import FUNCTIONS


def _unregister_xlwings_cleanup() -> None:
    """Remove the exit handler that xlwings registers when it is imported, even if that fails.

    On Windows the handler ends every Excel that has no window, and on macOS it runs a macro in
    Excel. For this reason, no other module of ours may import xlwings.
    """
    for module_name in ("xlwings._xlwindows", "xlwings._xlmac"):
        if platform_module := sys.modules.get(module_name):
            atexit.unregister(platform_module.cleanup)


try:
    import xlwings as xw
finally:
    _unregister_xlwings_cleanup()

if TYPE_CHECKING:
    # The functions are created at run time, so a type checker needs this to accept their names.
    def __getattr__(name: str) -> Callable[..., Result]: ...


CATEGORY = "ITU-R (orbstat_xl)"
"""The category under which Excel's Function Wizard lists the functions."""


def register_with_xlwings(function: Callable[..., object]) -> None:
    """Let the add-in's VBA call a function of another module. It is no worksheet function."""
    xw.func(function)


def _make_udf(function: Function) -> Callable[..., Result]:
    """Return the Python function that xlwings calls for one declared worksheet function."""
    signature = inspect.Signature(
        [
            inspect.Parameter(argument.name, inspect.Parameter.POSITIONAL_OR_KEYWORD, default=None)
            for argument in function.arguments
        ]
    )

    def udf(*values: Any, **values_by_name: Any) -> Result:
        if values_by_name:
            try:
                bound = signature.bind(*values, **values_by_name)
            except TypeError as error:
                return f"#VALUE! The call {error}: write {function.signature}."
            bound.apply_defaults()
            values = bound.args
        return call(function, values)

    udf.__name__ = udf.__qualname__ = function.name
    udf.__doc__ = function.help
    udf.__annotations__ = {}  # xlwings would treat annotations as converters.
    udf.__signature__ = signature  # type: ignore[attr-defined]
    for argument in function.arguments:
        # Ask xlwings for every argument as a list of rows, with cell errors as text.
        xw.arg(argument.name, ndim=2, err_to_str=True, doc=argument.full_help)(udf)
    registered: Callable[..., Result] = xw.func(category=CATEGORY)(udf)
    return registered


globals().update({name: _make_udf(function) for name, function in FUNCTIONS.items()})
