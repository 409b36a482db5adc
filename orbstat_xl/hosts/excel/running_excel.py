"""Finding out whether the user has Excel open.

An installer must not work while Excel is open: Excel locks the add-in, and loads a new one only
when it starts. This file uses only the standard library, so that install.cmd can run it as a script
before any package is installed. As a script, it exits with the status 1 if Excel is open.
"""

import ctypes
import os
import sys
from collections.abc import Iterator

CLOSE_EXCEL_MESSAGE = (
    "Excel is open, so nothing was changed. Save your work, close every Excel window, and try "
    "again. If you see no window, end Microsoft Excel in the Task Manager."
)

# Constants of the Windows API.
_TH32CS_SNAPPROCESS = 0x2
_MAX_PATH = 260


class _ProcessEntry(ctypes.Structure):
    """The structure PROCESSENTRY32W of the Windows API, which describes one process."""

    _fields_ = (
        ("size", ctypes.c_uint32),
        ("usage", ctypes.c_uint32),
        ("process_id", ctypes.c_uint32),
        ("default_heap_id", ctypes.c_void_p),
        ("module_id", ctypes.c_uint32),
        ("thread_count", ctypes.c_uint32),
        ("parent_process_id", ctypes.c_uint32),
        ("priority", ctypes.c_int32),
        ("flags", ctypes.c_uint32),
        ("file_name", ctypes.c_wchar * _MAX_PATH),
    )


def is_excel_running() -> bool:
    """Return whether Excel runs in this user's session. Other users of a server do not count."""
    return any(
        file_name.lower() == "excel.exe" and _session_id(process_id) == _session_id(os.getpid())
        for process_id, file_name in _processes()
    )


def _processes() -> Iterator[tuple[int, str]]:
    """Yield the identifier and the program's file name of every process on a Windows machine."""
    if sys.platform == "win32":
        kernel32 = ctypes.WinDLL("kernel32")
        kernel32.CreateToolhelp32Snapshot.restype = ctypes.c_void_p
        snapshot = ctypes.c_void_p(kernel32.CreateToolhelp32Snapshot(_TH32CS_SNAPPROCESS, 0))
        try:
            entry = _ProcessEntry(size=ctypes.sizeof(_ProcessEntry))
            has_entry = kernel32.Process32FirstW(snapshot, ctypes.byref(entry))
            while has_entry:
                yield entry.process_id, entry.file_name
                has_entry = kernel32.Process32NextW(snapshot, ctypes.byref(entry))
        finally:
            kernel32.CloseHandle(snapshot)
    else:
        yield from ()


def _session_id(process_id: int) -> int | None:
    """Return the Windows logon session of a process, or None if this user may not ask for it."""
    session_id, is_known = ctypes.c_uint32(), False
    if sys.platform == "win32":
        is_known = ctypes.windll.kernel32.ProcessIdToSessionId(process_id, ctypes.byref(session_id))
    return session_id.value if is_known else None


if __name__ == "__main__":
    sys.exit(CLOSE_EXCEL_MESSAGE if is_excel_running() else 0)
