"""The module that xlwings imports: one function for each entry of the registry.

`udfs.NAME(*args)` takes what Excel passes and never raises. A refusal is text: the error code, a
space and the reason.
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

try:
    import xlwings as xw
finally:
    # Even a failed import leaves a handler that, on exit, ends every Excel with no window on
    # Windows, and runs a macro in Excel on macOS. So no other module of ours imports xlwings.
    for _platform in filter(None, map(sys.modules.get, ("xlwings._xlwindows", "xlwings._xlmac"))):
        atexit.unregister(_platform.cleanup)

if TYPE_CHECKING:

    def __getattr__(name: str) -> Callable[..., Result]: ...


CATEGORY = "ITU-R (orbstat_xl)"


def _udf(function: Function) -> Callable[..., Result]:
    kind = inspect.Parameter.POSITIONAL_OR_KEYWORD
    signature = inspect.Signature(
        [inspect.Parameter(each.name, kind, default=None) for each in function.arguments]
    )

    def udf(*values: Any, **named: Any) -> Result:
        if named:
            try:
                bound = signature.bind(*values, **named)
            except TypeError as fault:
                return f"#VALUE! The call {fault}: write {function.signature}."
            bound.apply_defaults()
            values = bound.args
        return call(function, values)

    udf.__name__ = udf.__qualname__ = function.name
    udf.__doc__, udf.__annotations__ = function.help, {}  # xlwings would take them for converters
    udf.__signature__ = signature  # type: ignore[attr-defined]
    for each in function.arguments:
        xw.arg(each.name, ndim=2, err_to_str=True, doc=each.full_help)(udf)
    registered: Callable[..., Result] = xw.func(category=CATEGORY)(udf)
    return registered


globals().update({name: _udf(function) for name, function in FUNCTIONS.items()})
