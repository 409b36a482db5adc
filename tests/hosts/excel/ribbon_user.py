"""A user who clicks the ribbon's buttons, with a fake Excel around the real VBA."""

import shutil
from pathlib import Path

from pyopenvba.interpreter import _values as vba
from pyopenvba.interpreter._objects import VBAObject, method, setter

from orbstat_xl.hosts.excel.ribbon import CALLBACK
from tests.hosts.excel.vba_runner import Excel, back_to_vba

YES, NO = 6, 7
YES_NO_BUTTONS = 4


class Button(VBAObject):
    def __init__(self, tag):
        self.tag = tag

    @method
    def Tag(self):
        return self.tag


class OpenFile(VBAObject):
    """The active workbook, where a command only needs its file."""

    def __init__(self, path, local, file_format=51):
        self.path, self.local, self.file_format = path, local, file_format

    @method
    def FileFormat(self):
        return self.file_format

    @method
    def SaveCopyAs(self, target):
        shutil.copy(self.path, self.local(target))

    @method
    def Name(self):
        return self.path.name

    @method
    def Path(self):
        return ""


def native_path(text):
    return Path(text.replace("\\", "/"))


class RibbonUser(VBAObject):
    """Stands for Excel's Application. Each dialog takes the next answer of a script.

    `local` turns a path from the Python side into one of this machine.
    """

    def __init__(self, add_in, system, folder, local=native_path):
        self.excel = Excel(add_in, system)
        self.excel.machine.application = self
        self.folder, self.local, self.book = folder, local, None

    def click(self, command, *answers):
        self.answers, self.shown, self.prompts = list(answers), [], []
        self.opened, self.status = [], []
        self.excel.run(CALLBACK, Button(command))
        assert self.answers == [], self.shown
        assert self.status[-1] is False, "the status bar must be given back to Excel"
        return self

    def open_file(self, path, file_format=51):
        self.book = OpenFile(path, self.local, file_format)

    def select_formula(self, formula, *statements):
        """Fill the interpreter's own workbook, and make C7 an active cell with this formula."""
        self.excel.value(*statements, "0")
        self.excel.add_module(
            "Function OwnBook()\nSet OwnBook = ActiveWorkbook\nEnd Function", name="own_book"
        )
        self.book, self.formula = self.excel.interpreter.run("OwnBook", []), formula

    @method
    def Dialog(self, message, style):
        self.shown.append(message)
        return self.answers.pop(0) if style & YES_NO_BUTTONS else 1

    @method
    def Prompt(self, prompt):
        self.prompts.append(prompt)
        return self.answers.pop(0)

    @method
    def GetOpenFilename(self, Title, MultiSelect):
        paths = self.answers.pop(0)
        return back_to_vba(list(map(str, paths))) if paths else False

    @method
    def GetSaveAsFilename(self, InitialFileName, FileFilter, Title):
        self.file_filter = FileFilter
        path = self.answers.pop(0)
        return str(path) if path else False

    @method
    def ActiveWorkbook(self):
        return vba.NOTHING if self.book is None else self.book

    @method
    def Workbooks(self):
        return self

    @method
    def Add(self, template):
        self.opened.append(Path(shutil.copy(self.local(template), self.folder)))

    @method
    def ActiveCell(self):
        return self

    @method
    def Formula(self):
        return self.formula

    @method
    def Row(self):
        return 7

    @method
    def Column(self):
        return 3

    @method
    def StatusBar(self):
        return self.status[-1]

    @setter("StatusBar")
    def set_status_bar(self, value):
        self.status.append(value)
