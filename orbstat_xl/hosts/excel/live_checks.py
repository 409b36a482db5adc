"""The checks of `doctor` that start other programs: the Python server, and a hidden Excel.

They do not use xlwings' class `App`, because it ends every other windowless Excel when it quits.
"""

import contextlib
import ctypes
import itertools
import sys
import threading
from collections.abc import Callable, Mapping
from concurrent.futures import Future
from pathlib import Path
from typing import Any, TypeVar

from orbstat_xl.hosts.excel import paths
from orbstat_xl.hosts.excel.xlwings_vba import DLL_NAMES
from orbstat_xl.sheet.reading.cells import plain

TIME_LIMIT_S = 150.0
"""How long a check may take. It is longer than the two minutes for which xlwings' DLL waits for
Python, so that the user sees the DLL's own reason for a failed start."""

_QUIT_TIME_MS = 15_000
"""How long our hidden Excel gets to quit before it is ended. Excel offers its safe mode after it
was ended by force, so this is much longer than quitting normally takes."""

_START_IF_NEEDED = 1
"""The mode in which xlwings' DLL starts the server unless it is already running."""

_start_counter = itertools.count(1)

_Result = TypeVar("_Result")


class _Variant(ctypes.Structure):
    """A COM VARIANT that holds a pointer, either to an interface or to a text."""

    _fields_ = (("type", ctypes.c_ushort), ("pointer", ctypes.c_void_p), ("rest", ctypes.c_void_p))


def ask_server_for_version(settings: Mapping[str, str]) -> str:
    """Start the Python server as the add-in does, and return its answer to ORB_VERSION()."""

    def ask() -> str:
        import pythoncom

        server = pythoncom.ObjectFromAddress(_start_server(settings), pythoncom.IID_IDispatch)
        method_id, locale_id, wants_result = server.GetIDsOfNames("CallUDF"), 0, True
        arguments = ("orbstat_xl.udfs", "ORB_VERSION", ())
        return str(
            server.Invoke(method_id, locale_id, pythoncom.DISPATCH_METHOD, wants_result, *arguments)
        )

    return _run_with_time_limit(ask)


def _start_server(settings: Mapping[str, str]) -> int:
    """Start the server through xlwings' DLL, and return the address of its COM interface.

    These are the steps of StartServer in orbstat_server.bas. The DLL ends the server when the
    current process ends. Raises OSError, with the reason, if the server does not start.
    """
    result, error_file = _Variant(), paths.start_error_file()
    error_file.unlink(missing_ok=True)
    if sys.platform == "win32":
        dll_32_bit, dll_64_bit = DLL_NAMES
        dll_name = dll_64_bit if sys.maxsize > 2**32 else dll_32_bit
        dll = ctypes.WinDLL(str(Path(settings["DLL_FOLDER"], dll_name)))
        # The DLL reuses the server of an equal command, so the counter makes each one different.
        command = f"{settings['COMMAND']} {next(_start_counter)}".encode()
        with contextlib.chdir(Path(settings["INTERPRETER_WIN"]).parent):
            failed = dll.XLPyDLLActivateAuto(ctypes.byref(result), command, _START_IF_NEEDED)
        if not failed:
            return int(result.pointer)
    if error_file.exists():
        raise OSError(error_file.read_text(paths.VBA_FILE_ENCODING))
    dll_message = ctypes.wstring_at(result.pointer)
    raise OSError(dll_message.partition("\nCommand:")[0])


def calculate_in_excel(formulas: list[str]) -> list[Any]:
    """Return the value of each formula, calculated in a new, hidden Excel."""

    def calculate(excel: Any) -> list[Any]:
        cells = excel.Workbooks.Add().ActiveSheet.Range(f"A1:A{len(formulas)}")
        cells.Formula = [[formula] for formula in formulas]
        excel.Calculate()
        # COM gives the value of a single cell by itself, and not in a list of rows.
        rows = cells.Value if len(formulas) > 1 else [[cells.Value]]
        # It gives a number as a float, and a cell error as an int.
        return [plain(value) if type(value) is int else value for [value] in rows]

    return _run_in_hidden_excel(calculate)


def calculate_workbook(path: Path) -> tuple[str, list[tuple[Any, ...]]]:
    """Calculate a workbook in a new, hidden Excel, without changing its file.

    Returns a text that describes Excel's version, and the rows of the workbook's active sheet.
    """

    def calculate(excel: Any) -> tuple[str, list[tuple[Any, ...]]]:
        update_links, read_only = 0, True
        workbook = excel.Workbooks.Open(str(path), update_links, read_only)
        excel.CalculateFull()
        version = f"{excel.Version}, build {excel.Build}, on {excel.OperatingSystem}"
        return version, list(workbook.ActiveSheet.UsedRange.Value)

    return _run_in_hidden_excel(calculate)


def _run_in_hidden_excel(use_excel: Callable[[Any], _Result]) -> _Result:
    """Start a hidden Excel with the add-in, and return the result of `use_excel(application)`.

    That Excel has ended when this function returns, even if it did not answer in time. Otherwise it
    would lock the add-in, and might open the user's next workbook unseen. It ends no other Excel.
    """
    import win32api
    import win32con
    import win32event
    import win32process
    from win32com.client import DispatchEx

    process_handles = []

    def start_and_use_excel() -> _Result:
        excel = DispatchEx("Excel.Application")
        try:
            _, process_id = win32process.GetWindowThreadProcessId(excel.Hwnd)
            rights = win32con.SYNCHRONIZE | win32con.PROCESS_TERMINATE
            process_handles.append(win32api.OpenProcess(rights, False, process_id))
            excel.DisplayAlerts = False
            # An Excel that is started by a program does not open the files in XLSTART.
            excel.Workbooks.Open(str(paths.add_in_file()))
            return use_excel(excel)
        finally:
            excel.Quit()

    try:
        return _run_with_time_limit(start_and_use_excel)
    finally:
        for handle in process_handles:
            if win32event.WaitForSingleObject(handle, _QUIT_TIME_MS) == win32event.WAIT_TIMEOUT:
                with contextlib.suppress(win32api.error):  # It may have ended just now.
                    win32api.TerminateProcess(handle, 1)
                win32event.WaitForSingleObject(handle, _QUIT_TIME_MS)


def _run_with_time_limit(com_calls: Callable[[], _Result]) -> _Result:
    """Return the result of a function that makes COM calls, or raise TimeoutError.

    A COM call cannot be interrupted, so the function runs on a thread that can be abandoned.
    """
    import pythoncom

    outcome: Future[_Result] = Future()

    def run() -> None:
        pythoncom.CoInitialize()
        try:
            outcome.set_result(com_calls())
        except Exception as error:
            outcome.set_exception(error)

    thread = threading.Thread(target=run, daemon=True)
    thread.start()
    thread.join(TIME_LIMIT_S)
    if not outcome.done():
        raise TimeoutError(f"no answer in {TIME_LIMIT_S:g} s")
    return outcome.result()
