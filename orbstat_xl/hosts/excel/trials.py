"""What `doctor` tries for real on Windows: starting Python as the add-in does, and a hidden Excel.

Neither goes through xlwings' `App`, which ends every other Excel with no window when it quits.
"""

import contextlib
import ctypes
import os
import signal
import sys
import threading
from collections.abc import Callable, Mapping
from concurrent.futures import Future
from pathlib import Path
from typing import Any, TypeVar

from orbstat_xl.hosts.excel import places
from orbstat_xl.hosts.excel.xlwings_vba import DLL_NAMES
from orbstat_xl.sheet.reading.cells import plain

TIME_LIMIT_S = 150.0
"""Longer than the two minutes after which the DLL itself gives up."""

_Result = TypeVar("_Result")


class _Variant(ctypes.Structure):
    _fields_ = (("kind", ctypes.c_ushort), ("pointer", ctypes.c_void_p), ("rest", ctypes.c_void_p))


def served_release(settings: Mapping[str, str]) -> str:
    """ORB_VERSION's answer, by the steps of `Started` in orbstat_server.bas."""

    def ask() -> str:
        import pythoncom

        server = pythoncom.ObjectFromAddress(_start(settings), pythoncom.IID_IDispatch)
        call = server.GetIDsOfNames("CallUDF"), 0, pythoncom.DISPATCH_METHOD, True
        return str(server.Invoke(*call, "orbstat_xl.udfs", "ORB_VERSION", ()))

    return _in_time(ask)


def _start(settings: Mapping[str, str]) -> int:
    """The address of the server's interface. The DLL ends the server when this process ends."""
    result, reason = _Variant(), places.start_error_file()
    reason.unlink(missing_ok=True)
    if sys.platform == "win32":
        dll = ctypes.WinDLL(str(Path(settings["DLL_FOLDER"], DLL_NAMES[sys.maxsize > 2**32])))
        with contextlib.chdir(Path(settings["INTERPRETER_WIN"]).parent):
            if not dll.XLPyDLLActivateAuto(ctypes.byref(result), settings["COMMAND"].encode(), 1):
                return int(result.pointer)
    if reason.exists():
        raise OSError(reason.read_text(places.ENCODING))
    raise OSError(ctypes.wstring_at(result.pointer).partition("\nCommand:")[0])


def calculate_in_excel(formulas: list[str]) -> list[Any]:
    """Each formula's value in a new, hidden Excel. No other Excel is touched."""
    started: list[int] = []

    def calculate() -> list[Any]:
        import win32process
        from win32com.client import DispatchEx

        excel = DispatchEx("Excel.Application")
        started.append(win32process.GetWindowThreadProcessId(excel.Hwnd)[1])
        try:
            excel.DisplayAlerts = False
            excel.Workbooks.Open(str(places.add_in()))  # one started by a program skips XLSTART
            cells = excel.Workbooks.Add().ActiveSheet.Range(f"A1:A{len(formulas)}")
            cells.Formula = [[formula] for formula in formulas]
            excel.Calculate()
            return [plain(x) if type(x) is int else x for [x] in cells.Value]  # an int is an error
        finally:
            excel.Quit()

    try:
        return _in_time(calculate)
    except TimeoutError:
        with contextlib.suppress(OSError, IndexError):
            os.kill(started[0], signal.SIGTERM)
        raise


def _in_time(work: Callable[[], _Result]) -> _Result:
    """Nothing interrupts a COM call, so it runs on a thread that can be left behind."""
    import pythoncom

    outcome: Future[_Result] = Future()

    def run() -> None:
        pythoncom.CoInitialize()
        try:
            outcome.set_result(work())
        except Exception as fault:
            outcome.set_exception(fault)

    worker = threading.Thread(target=run, daemon=True)
    worker.start()
    worker.join(TIME_LIMIT_S)
    if not outcome.done():
        raise TimeoutError(f"no answer in {TIME_LIMIT_S:g} s")
    return outcome.result()
