"""Runs the VBA of a built add-in in pyopenvba's interpreter and its model of a workbook."""

import datetime
import re

from pyopenvba import ExcelFile
from pyopenvba.apps.excel import ExcelApplication
from pyopenvba.interpreter import _values as vba
from pyopenvba.interpreter._objects import VBAObject, method, setter

from orbstat_xl.sheet.reading.cells import ERROR_NUMBERS

COM_ERROR_BASE = 0x800A0000 - 2**32
CODES = {number: code for code, number in ERROR_NUMBERS.items()}

# In place of the module orbstat_windows, and of the one function of xlwings' DLL.
STAND_INS = """
Private machine As Object
Public Sub Attach(given As Object)
    Set machine = given
End Sub
Public Function ProfileFolder() As String
    ProfileFolder = "C:\\Users\\" & ChrW(1046) & " b"
End Function
Public Function CurrentFolder() As String
    CurrentFolder = machine.Folder()
End Function
Public Function EnterFolder(ByVal folder As String) As Boolean
    EnterFolder = machine.Enter(folder)
End Function
Public Function LoadDll(ByVal path As String) As Boolean
    LoadDll = machine.Load(path)
End Function
Public Function FileText(ByVal path As String) As String
    FileText = machine.Contents(path)
End Function
Public Function XLPyDLLActivateAuto(result As Variant, ByVal command As String, mode) As Long
    result = machine.Start(command)
    If result = "" Then Set result = machine Else XLPyDLLActivateAuto = 1
End Function
"""


def across_com(value):
    """A VBA value as pywin32 would hand it to Python."""
    if value is vba.EMPTY:
        return None
    if isinstance(value, vba.VBAErrorValue):
        return COM_ERROR_BASE + value.number
    if isinstance(value, vba.VBADate):
        return datetime.datetime(1899, 12, 30) + datetime.timedelta(value.serial)
    if not isinstance(value, vba.VBAArray):
        return value
    if len(value.bounds) < 2:
        return tuple(map(across_com, value.items))
    height = value.bounds[0][1] - value.bounds[0][0] + 1  # VBA stores column after column
    return tuple(tuple(map(across_com, value.items[row::height])) for row in range(height))


def back_to_vba(value):
    if not isinstance(value, list):
        return value
    if not isinstance(value[0], list):
        return vba.VBAArray([(0, len(value) - 1)], items=value)
    columns = [cell for column in zip(*value, strict=True) for cell in column]
    return vba.VBAArray([(0, len(value) - 1), (0, len(value[0]) - 1)], items=columns)


def as_cells(value):
    """A wrapper's result, with an error as ("error", code) and an array as rows."""

    def cell(each):
        is_error = type(each) is int and each - COM_ERROR_BASE in CODES
        return ("error", CODES[each - COM_ERROR_BASE]) if is_error else each

    plain = across_com(value)
    if not isinstance(plain, tuple):
        return cell(plain)
    return [list(map(cell, row)) for row in (plain if isinstance(plain[0], tuple) else [plain])]


class Machine(VBAObject):
    """A PC with a user whose name is outside ASCII."""

    HOME = "C:\\Users\\Ж b"

    def __init__(self, server):
        self.server, self.folder, self.starts = server, "D:\\from another administration", []
        self.start_fault, self.dll_loads, self.crashes = "", True, 0
        self.files = {
            f"{self.HOME}\\.orbstat_xl\\orbstat_xl.conf": (
                f'"INTERPRETER_WIN","{self.HOME}\\env\\Scripts\\pythonw.exe"\r\n'
                f'"DLL_FOLDER","{self.HOME}\\env"\r\n'
            )
        }

    @method
    def Folder(self):
        return self.folder

    @method
    def Enter(self, folder):
        self.folder = folder
        return True

    @method
    def Load(self, path):
        self.dll = path
        return self.dll_loads

    @method
    def Contents(self, path):
        return self.files.get(path, "")

    @method
    def Start(self, command):
        self.starts.append((self.folder, command))
        return self.start_fault

    @method
    def CallUDF(self, module, name, arguments):
        if self.crashes:
            self.crashes -= 1
            raise vba.error(462)
        return back_to_vba(self.server.CallUDF(module, name, across_com(arguments)))


class LinkedBook(VBAObject):
    """A workbook with links to other files, which the interpreter's own cannot have."""

    def __init__(self, book):
        self.book, self.repointed = book, []

    @method
    def Saved(self):
        return True

    @setter("Saved")
    def set_saved(self, value):
        self.saved = value

    @method
    def LinkSources(self, kind):
        return back_to_vba(["D:\\data.xlsx", "D:\\old\\ORBSTAT_XL.xlam"])

    @method
    def ChangeLink(self, old, new, kind):
        self.repointed.append(old)

    @method
    def Worksheets(self):
        return self.book.Worksheets()


def start_excel(add_in, machine):
    excel = ExcelApplication()
    excel.add_workbook()
    with ExcelFile(add_in) as file:
        sources = file.vba_modules()
    for name, source in sources.items():
        if name not in ("orbstat_windows", "ThisWorkbook", "Sheet1"):
            excel.add_module(re.sub(r"Private Declare .*", "", source), name=name)
    excel.add_module(STAND_INS, name="stand_ins")
    excel.run("Attach", machine)
    return excel
