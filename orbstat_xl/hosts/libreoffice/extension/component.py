"""The two UNO services: the functions, and the job that runs when a workbook is loaded or saved."""

from __future__ import annotations

import json
import traceback
from collections.abc import Callable
from pathlib import Path
from typing import Any

import uno
import unohelper
from com.sun.star.sheet import ResultEvent, XVolatileResult
from com.sun.star.task import XJob
from org.orbstat import XFunctions

from .binding import bind
from .link import Link, WorkerFailure
from .saved_file import make_plain
from .values import from_calc, to_calc

_SETTINGS = json.loads(Path(__file__).with_name("settings.json").read_text("ascii"))
_NAMES = frozenset(_SETTINGS["functions"])
_LINK = Link(_SETTINGS["worker"], _SETTINGS["doctor"])


class Functions(unohelper.Base, XFunctions):  # type: ignore[misc]
    """Has one method for each worksheet function."""

    def __init__(self, context: Any) -> None:
        pass


class ArrayResult(unohelper.Base, XVolatileResult):  # type: ignore[misc]
    """Python cannot return an array as `any`, but it can put one into an event."""

    def __init__(self, rows: Any) -> None:
        self._rows = rows

    def addResultListener(self, listener: Any) -> None:
        """Calc calls this at once, and takes the value before it goes on."""
        event = ResultEvent()
        event.Value, self._rows = uno.Any("[][]any", self._rows), None
        listener.modified(event)

    def removeResultListener(self, listener: Any) -> None:
        """There is nothing more to send."""


def _method(name: str, returns_any: bool) -> Callable[..., Any]:
    def method(self: Functions, *arguments: Any) -> Any:
        try:
            rows = to_calc(_LINK.call(name, [from_calc(each) for each in arguments]))
        except WorkerFailure as failure:
            rows = to_calc([[str(failure) if name == "ORB_CHECK" else {"error": "#VALUE!"}]])
        if not returns_any:
            return rows
        return rows[0][0] if len(rows) == len(rows[0]) == 1 else ArrayResult(rows)

    return method


for _name, _returns_any in _SETTINGS["functions"].items():
    setattr(Functions, _name, _method(_name, _returns_any))


class Events(unohelper.Base, XJob):  # type: ignore[misc]
    """Calc spells our functions with a prefix, and .xlsx files must not."""

    def __init__(self, context: Any) -> None:
        pass

    def execute(self, arguments: Any) -> None:
        """Called by Calc for the events that Jobs.xcu lists."""
        [environment] = [each.Value for each in arguments if each.Name == "Environment"]
        event = {each.Name: each.Value for each in environment}
        document = event.get("Model")
        if not document or not document.supportsService("com.sun.star.sheet.SpreadsheetDocument"):
            return
        try:
            if event["EventName"] == "OnLoadFinished":
                bind(document, _SETTINGS["service"], _NAMES)
            elif document.URL.startswith("file:"):
                make_plain(Path(uno.fileUrlToSystemPath(document.URL)), _NAMES)
        except Exception:  # Calc would swallow it without a trace
            traceback.print_exc()


g_ImplementationHelper = unohelper.ImplementationHelper()
for _service, _key in ((Functions, "service"), (Events, "job")):
    g_ImplementationHelper.addImplementation(_service, _SETTINGS[_key], (_SETTINGS[_key],))
