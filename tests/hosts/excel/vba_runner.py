"""Runs the VBA of a built add-in in pyopenvba's interpreter and its model of a workbook."""

import datetime
import functools
import importlib
import re

from pyopenvba import ExcelFile
from pyopenvba.apps.excel import ExcelApplication
from pyopenvba.interpreter import _values as vba
from pyopenvba.interpreter._objects import VBAObject, method, setter

from orbstat_xl.hosts.excel.wrappers import string_literal
from orbstat_xl.sheet.reading.cells import ERROR_NUMBERS
from tests.hosts import cases

COM_ERROR_BASE = 0x800A0000 - 2**32
CODES = {number: code for code, number in ERROR_NUMBERS.items()}

# In place of the module orbstat_windows, of the one function of xlwings' DLL, and of what the
# modules orbstat_wizard and orbstat_ribbon ask of Excel.
STAND_INS = """
Private machine As Object
Public Sub Attach(given As Object)
    Set machine = given
End Sub
Public Function ProfileFolder() As String
    ProfileFolder = machine.Profile()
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
Public Function FileExists(ByVal path As String) As Boolean
    FileExists = machine.Exists(path)
End Function
Public Sub RemoveFile(ByVal path As String)
    machine.Remove path
End Sub
Public Function OpenWithDefaultProgram(ByVal path As String) As Boolean
    OpenWithDefaultProgram = machine.Launch(path)
End Function
Public Function ShowWarning(ByVal message As String) As Boolean
    ShowWarning = machine.Show(message)
End Function
Public Function ShowDialog(ByVal message As String, ByVal style As Long) As Long
    ShowDialog = machine.Host().Dialog(message, style)
End Function
Public Function AskForText(ByVal prompt As String) As String
    AskForText = machine.Host().Prompt(prompt)
End Function
Public Function HostApplication() As Object
    Set HostApplication = machine.Host()
End Function
Public Function DescribeFunctions() As Boolean
    DescribeFunctions = machine.Host().TakeHelp()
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


class FakeCell(VBAObject):
    """A cell of which only the address is known."""

    def __init__(self, address):
        self.address = address

    @method
    def Cells(self, row, column):
        return self

    @method
    def Address(self, External=False):
        return self.address


class FakeApplication(VBAObject):
    """Excel's state as the module orbstat_wizard sees it. It is also its own "New" button."""

    def __init__(self):
        self.is_visible, self.wizard_is_open = True, False
        self.caller, self.active_cell = FakeCell("A1"), FakeCell("A1")
        self.takes_help, self.help_attempts = True, 0

    @method
    def Visible(self):
        return self.is_visible

    @method
    def CommandBars(self, name):
        assert name == "Standard"
        return self

    @method
    def Controls(self, number):
        assert number == 1
        return self

    @method
    def Enabled(self):
        return not self.wizard_is_open

    @method
    def Caller(self):
        return self.caller

    @method
    def ActiveCell(self):
        return self.active_cell

    @method
    def TakeHelp(self):
        self.help_attempts += 1
        return self.takes_help


class Machine(VBAObject):
    """What the VBA sees of Windows. `system` does the work: a FakeSystem, or a real one in Wine."""

    def __init__(self, system):
        self.system, self.messages, self.application = system, [], FakeApplication()

    @method
    def Host(self):
        return self.application

    @method
    def Show(self, message):
        self.messages.append(message)
        return True

    @method
    def Profile(self):
        return self.system.profile()

    @method
    def Folder(self):
        return self.system.folder()

    @method
    def Enter(self, folder):
        return self.system.enter(folder)

    @method
    def Load(self, path):
        return self.system.load(path)

    @method
    def Contents(self, path):
        return self.system.contents(path)

    @method
    def Exists(self, path):
        return self.system.exists(path)

    @method
    def Remove(self, path):
        self.system.remove(path)

    @method
    def Launch(self, path):
        return self.system.launch(path)

    @method
    def Start(self, command):
        return self.system.start(command)

    @method
    def CallUDF(self, module, name, arguments):
        try:
            return back_to_vba(self.system.call(module, name, across_com(arguments)))
        except RuntimeError as fault:
            raise vba.error(462, str(fault)) from fault


class FakeSystem:
    """A PC whose server is the module `udfs` itself, and whose faults a test can choose."""

    HOME = "C:\\Users\\Ж b"
    PYTHON = f"{HOME}\\env\\Scripts\\pythonw.exe"

    def __init__(self):
        self.current, self.starts = "D:\\from another administration", []
        self.start_fault, self.dll_loads, self.failing = "", True, ()
        self.launched, self.has_browser = [], True
        self.files = {
            self.PYTHON: "",
            f"{self.HOME}\\.orbstat_xl\\orbstat_xl.conf": (
                f'"INTERPRETER_WIN","{self.PYTHON}"\r\n"DLL_FOLDER","{self.HOME}\\env"\r\n'
                f'"COMMAND","".\\pythonw.exe" serve"\r\n"DOCTOR",""{self.HOME}\\py.exe" doctor"\r\n'
            ),
        }

    def profile(self):
        return self.HOME

    def folder(self):
        return self.current

    def enter(self, folder):
        self.current = folder
        return True

    def load(self, path):
        self.dll = path
        return self.dll_loads

    def contents(self, path):
        return self.files.get(path, "")

    def exists(self, path):
        return path in self.files

    def remove(self, path):
        self.files.pop(path, None)

    def launch(self, path):
        self.launched.append(path)
        return self.has_browser

    def start(self, command):
        self.starts.append((self.current, command))
        return self.start_fault

    def call(self, module, name, arguments):
        if name in self.failing:
            raise RuntimeError("no answer")
        result = getattr(importlib.import_module(module), name)(*arguments)
        return result[0] if isinstance(result, list) and len(result) == 1 else result


class LinkedBook(VBAObject):
    """A workbook with links to other files, which the interpreter's own cannot have."""

    def __init__(self, book):
        self.book, self.repointed = book, []

    @method
    def FullName(self):
        return "D:\\mail\\study.xlsx"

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
    def Names(self):
        return self.book.Names()

    @method
    def Worksheets(self):
        return self.book.Worksheets()


@functools.cache
def _sources(add_in):
    with ExcelFile(add_in) as file:
        sources = {
            name: re.sub(r"Private Declare .*|(?s:Public Function DescribeFunctions.*)", "", source)
            for name, source in file.vba_modules().items()
            if name not in ("orbstat_windows", "ThisWorkbook", "Sheet1")
        }
    sources["orbstat_ribbon"] = sources["orbstat_ribbon"].replace("DoEvents", "")  # No windows.
    return sources | {
        name: sources[name].replace("Application.", "HostApplication().")
        for name in ("orbstat_wizard", "orbstat_ribbon")
    }


class Excel(ExcelApplication):
    """The interpreter, with the add-in's modules and one empty workbook."""

    def __init__(self, add_in, system):
        super().__init__()
        self.add_workbook()
        for name, source in (_sources(add_in) | {"stand_ins": STAND_INS}).items():
            self.add_module(source, name=name)
        self.machine = Machine(system)
        self.run("Attach", self.machine)

    def value(self, *statements):
        """The value of the last statement, which is an expression."""
        name = f"Trial{len(self.interpreter.modules)}"
        body = "\n".join([*statements[:-1], f"{name} = {statements[-1]}"])
        self.add_module(f"Function {name}()\n{body}\nEnd Function\n", name=f"Of{name}")
        return as_cells(self.interpreter.run(name, []))

    def call(self, function, arguments):
        """A wrapper's result for arguments in the form of `cases.calls`."""
        statements = ["Cells.Clear"]

        def put(row, column, value):
            if value in ERROR_NUMBERS:
                statements.append(f"Cells({row}, {column}).Value = CVErr({ERROR_NUMBERS[value]})")
            elif value is not None:
                text = string_literal(f"'{value}") if isinstance(value, str) else value
                statements.append(f"Cells({row}, {column}).Value = {text}")

        texts = cases.lay_out(arguments, put, 'Range("{}")'.format, string_literal)
        return self.value(*statements, f"{function.name}({', '.join(texts)})")
