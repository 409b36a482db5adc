"""Runs in a Windows Python, and makes the add-in's calls to Windows for it, by lines of JSON.

Values cross COM as Excel's do: in raw VARIANTs, since pywin32 would lose an error's code.
"""

import ctypes
import json
import os
import sys
from ctypes import byref, c_int32, c_uint, c_void_p
from pathlib import Path

DOUBLE, DATE, TEXT, ERROR, BOOLEAN, VARIANT, ARRAY = 5, 7, 8, 10, 11, 12, 0x2000
ole = ctypes.WinDLL("oleaut32")
ole.SysAllocString.restype = ole.SafeArrayCreate.restype = c_void_p


class Content(ctypes.Union):
    _fields_ = (("double", ctypes.c_double), ("code", c_int32), ("pointer", c_void_p))


class Variant(ctypes.Structure):
    _fields_ = (("kind", ctypes.c_ushort), ("content", Content), ("rest", c_void_p))


class Parameters(ctypes.Structure):
    _fields_ = (("values", c_void_p), ("names", c_void_p), ("count", c_uint), ("named", c_uint))


def longs(*numbers):
    return (c_int32 * len(numbers))(*numbers)


def array(bounds, cells):
    block = c_void_p(ole.SafeArrayCreate(VARIANT, len(bounds) // 2, longs(*bounds)))
    for place, value in cells:
        ole.SafeArrayPutElement(block, longs(*place), byref(boxed(value)))
    return Variant(ARRAY | VARIANT, Content(pointer=block))


def boxed(value):
    if isinstance(value, list):
        cells = [((r, c), x) for r, row in enumerate(value, 1) for c, x in enumerate(row, 1)]
        return array((len(value), 1, len(value[0]), 1), cells)
    if isinstance(value, dict):
        return Variant(DATE, Content(double=value["date"]))
    if isinstance(value, str):
        return Variant(TEXT, Content(pointer=ole.SysAllocString(value)))
    if isinstance(value, int) and value < -(2**30):
        return Variant(ERROR, Content(code=value))
    return Variant() if value is None else Variant(DOUBLE, Content(double=value))


def unboxed(variant):
    kind, content = variant.kind, variant.content
    if kind == ARRAY | VARIANT:
        return elements(c_void_p(content.pointer), ())
    if kind == TEXT:
        return ctypes.wstring_at(content.pointer)
    return {DOUBLE: content.double, BOOLEAN: bool(content.code & 0xFFFF)}[kind]


def elements(block, place):
    if len(place) == ole.SafeArrayGetDim(block):
        ole.SafeArrayGetElement(block, longs(*place), byref(element := Variant()))
        return unboxed(element)
    ole.SafeArrayGetUBound(block, len(place) + 1, byref(last := c_int32()))
    return [elements(block, (*place, index)) for index in range(last.value + 1)]


class System:
    """Has the methods of FakeSystem in vba_runner.py."""

    def profile(self):
        return os.environ["USERPROFILE"]

    def folder(self):
        return str(Path.cwd())

    def enter(self, folder):
        os.chdir(folder)
        return True

    def load(self, path):
        self.dll = ctypes.WinDLL(path)
        return True

    def contents(self, path):
        return Path(path).read_bytes().decode("utf-16") if self.exists(path) else ""

    def exists(self, path):
        return Path(path).exists()

    def remove(self, path):
        Path(path).unlink(missing_ok=True)

    def launch(self, path):
        return ctypes.windll.shell32.ShellExecuteW(None, None, path, None, None, 1) > 32

    def start(self, command):
        if self.dll.XLPyDLLActivateAuto(byref(result := Variant()), command.encode("mbcs"), 1):
            return unboxed(result)
        self.server = c_void_p(result.content.pointer)
        return ""

    def call(self, module, name, arguments):
        null, member, result = (ctypes.c_byte * 16)(), c_int32(), Variant()
        self._method(5, null, byref(ctypes.c_wchar_p("CallUDF")), 1, 0, byref(member))
        listed = array((len(arguments), 0), [((at,), x) for at, x in enumerate(arguments)])
        backwards = (Variant * 3)(listed, boxed(name), boxed(module))
        given = Parameters(ctypes.addressof(backwards), None, 3, 0)
        self._method(6, member.value, null, 0, 1, byref(given), byref(result), None, None)
        return unboxed(result)

    def _method(self, index, *arguments):
        """One of IDispatch's: 5 is GetIDsOfNames, and 6 is Invoke."""
        method = ctypes.WINFUNCTYPE(ctypes.HRESULT, *[c_void_p] * len(arguments))(index, "")
        method(self.server, *arguments)


if __name__ == "__main__":
    ctypes.windll.ole32.CoInitialize(None)
    system = System()
    for line in sys.stdin:
        action, arguments = json.loads(line)
        try:
            print(json.dumps({"result": getattr(system, action)(*arguments)}), flush=True)
        except OSError as fault:
            print(json.dumps({"fault": str(fault)}), flush=True)
