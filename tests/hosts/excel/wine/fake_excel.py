"""Runs in a Windows Python: a COM server that stands in for Excel, as far as `doctor` drives it.

`register` makes Windows start it. The file mood.txt in the user's profile says how it behaves.
"""

import sys
import time
import winreg
from pathlib import Path

import pythoncom
import win32com.server.policy
import win32gui
from win32com.server.util import wrap

CLASS_ID = "{00024500-0000-0000-C000-000000000046}"


class Excel:
    """It is its own workbook, sheet and range."""

    _public_methods_ = ("Open", "Add", "Range", "Calculate", "CalculateFull", "Quit")
    _public_attrs_ = (
        *("Hwnd", "DisplayAlerts", "Version", "Build", "OperatingSystem"),
        *("Workbooks", "ActiveSheet", "UsedRange", "Formula", "Value"),
    )
    Version, Build, OperatingSystem = "16.0", 1, "Wine"

    def __init__(self):
        self.Hwnd = win32gui.CreateWindow("STATIC", "", 0, 0, 0, 0, 0, -3, 0, 0, None)
        self.Workbooks = self.ActiveSheet = self.UsedRange = wrap(self)
        self.DisplayAlerts = self.Formula = self.Value = True

    def Open(self, *_):
        return self.Workbooks

    Add = Range = Open

    def Calculate(self):
        if (Path.home() / "mood.txt").read_text() == "asks a question":
            time.sleep(600)
        from orbstat_xl.sheet.registry import FUNCTIONS

        known = {each.example_formula: each.example.expected for each in FUNCTIONS.values()}
        self.Value = [[known[text]] for [text] in self.Formula]
        if len(self.Value) == 1:  # Excel gives the value of a single cell by itself.
            [[self.Value]] = self.Value

    def CalculateFull(self):
        self.Value = [["Verdict", "PASS"], ["A check", "PASS"]]

    def Quit(self):
        win32gui.PostQuitMessage(0)


class Policy(win32com.server.policy.DefaultPolicy):
    def _CreateInstance_(self, class_id, interface):
        return wrap(Excel(), interface)


if sys.argv[1] == "register":
    for key, value in {
        r"Excel.Application\CLSID": CLASS_ID,
        rf"CLSID\{CLASS_ID}\LocalServer32": f'"{sys.executable}" "{__file__}" serve',
    }.items():
        winreg.SetValue(winreg.HKEY_CLASSES_ROOT, key, winreg.REG_SZ, value)
else:
    win32com.server.policy.DefaultPolicy = Policy
    factory = pythoncom.MakePyFactory(CLASS_ID)
    ticket = pythoncom.CoRegisterClassObject(
        CLASS_ID, factory, pythoncom.CLSCTX_LOCAL_SERVER, pythoncom.REGCLS_MULTIPLEUSE
    )
    pythoncom.PumpMessages()
    pythoncom.CoRevokeClassObject(ticket)
