"""The extension's UNO services: the worksheet functions, the menu, and the job for events."""

from __future__ import annotations

import json
import traceback
from collections.abc import Callable
from pathlib import Path
from typing import Any

import uno
import unohelper
from com.sun.star.sheet import ResultEvent, XVolatileResult
from com.sun.star.task import XJob, XJobExecutor
from org.orbstat import XFunctions

from .binding import bind_workbook
from .saved_file import remove_calc_prefixes
from .values import filled_part, from_calc, to_calc
from .worker_client import WorkerClient, WorkerFailure

_SETTINGS = json.loads(Path(__file__).with_name("settings.json").read_text("ascii"))
_FUNCTION_NAMES = frozenset(_SETTINGS["returns_text"])
_WORKER = WorkerClient(_SETTINGS["worker_command"], _SETTINGS["doctor_command"])


class FunctionsService(unohelper.Base, XFunctions):  # type: ignore[misc]
    """The UNO service that Calc calls. One method for each worksheet function is added below."""

    def __init__(self, context: Any) -> None:
        pass  # UNO passes its component context, which is not needed.


class ArrayResult(unohelper.Base, XVolatileResult):  # type: ignore[misc]
    """A result of several cells, from a function that is declared to return `any`.

    Python cannot return an array as `any`. It can return this object instead, which gives the
    array to Calc in an event.
    """

    def __init__(self, rows: Any) -> None:
        self._rows = rows

    def addResultListener(self, listener: Any) -> None:
        """Send the array to Calc, which calls this method as soon as it receives the object."""
        event = ResultEvent()
        event.Value = uno.Any("[][]any", self._rows)
        self._rows = None  # Calc keeps this object, so release the memory of the values.
        listener.modified(event)

    def removeResultListener(self, listener: Any) -> None:
        """Do nothing, because the listener is not stored."""


def _values_to_send(function_name: str, arguments: tuple[Any, ...]) -> list[Any]:
    """Return the arguments of a call as the worker takes them, with each table cut to size."""
    first_position = 1
    if function_name in _SETTINGS["diagnostics"]:
        # Its first argument names the function whose arguments follow.
        function_name, first_position = str(from_calc(arguments[0])).upper(), 0
    table_positions = _SETTINGS["table_positions"].get(function_name, ())
    return [
        from_calc(filled_part(value) if position in table_positions else value)
        for position, value in enumerate(arguments, first_position)
    ]


def _make_method(function_name: str, returns_text: bool) -> Callable[..., Any]:
    """Return the method of FunctionsService that passes one function's calls to the worker.

    `returns_text` is true for a worksheet function whose result is text. Its single result goes to
    Calc as a plain value. Any other function always returns rows of cells.
    """

    def method(self: FunctionsService, *arguments: Any) -> Any:
        try:
            rows = _WORKER.call(function_name, _values_to_send(function_name, arguments))
        except WorkerFailure as failure:
            # ORB_CHECK exists to explain errors, so it shows the reason.
            rows = [[str(failure) if function_name == "ORB_CHECK" else {"error": "#VALUE!"}]]
        cells = to_calc(rows)
        if not returns_text:
            return cells
        is_one_cell = len(cells) == len(cells[0]) == 1
        return cells[0][0] if is_one_cell else ArrayResult(cells)

    return method


for _name, _returns_text in _SETTINGS["returns_text"].items():
    setattr(FunctionsService, _name, _make_method(_name, _returns_text))


class DocumentEventJob(unohelper.Base, XJob):  # type: ignore[misc]
    """The UNO service that converts our functions' names when a workbook is loaded or saved.

    Calc needs the names with a prefix, and an .xlsx file needs them without it.
    """

    def __init__(self, context: Any) -> None:
        pass  # UNO passes its component context, which is not needed.

    def execute(self, arguments: Any) -> None:
        """Handle one of the document events that Jobs.xcu lists."""
        [environment] = [item.Value for item in arguments if item.Name == "Environment"]
        event = {item.Name: item.Value for item in environment}
        document = event.get("Model")
        if not document or not document.supportsService("com.sun.star.sheet.SpreadsheetDocument"):
            return
        try:
            if event["EventName"] in ("OnLoadFinished", "OnCreate"):
                bind_workbook(document, _SETTINGS["functions_service"], _FUNCTION_NAMES)
            elif document.URL.startswith("file:"):
                saved_path = Path(uno.fileUrlToSystemPath(document.URL))
                remove_calc_prefixes(saved_path, _FUNCTION_NAMES)
        except Exception:  # Calc would discard the exception without any message.
            traceback.print_exc()


class MenuService(unohelper.Base, XJobExecutor):  # type: ignore[misc]
    """The UNO service that the entries of the ITU-R menu call."""

    _is_running = False
    # The menu has its own worker, so that a fault in a command cannot stop the functions.
    _worker = WorkerClient(_SETTINGS["worker_command"], _SETTINGS["doctor_command"])

    def __init__(self, context: Any) -> None:
        self._context = context

    def trigger(self, command_name: str) -> None:
        """Run the named command, unless another one is still running."""
        # The worksheet functions must keep working even if this import fails.
        from .menu import MenuCommand

        if MenuService._is_running:
            return
        MenuService._is_running = True
        try:
            command = MenuCommand(self._context, _SETTINGS["functions_service"], _FUNCTION_NAMES)
            command.run(command_name, self._worker)
        finally:
            MenuService._is_running = False


# LibreOffice looks for a variable of this name.
g_ImplementationHelper = unohelper.ImplementationHelper()
for _implementation, _service_name in (
    (FunctionsService, _SETTINGS["functions_service"]),
    (DocumentEventJob, _SETTINGS["events_service"]),
    (MenuService, _SETTINGS["menu_service"]),
):
    g_ImplementationHelper.addImplementation(_implementation, _service_name, (_service_name,))
