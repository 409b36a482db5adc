"""Runs in a Python that has UNO, and works a running Calc for the tests, by lines of JSON."""

import json
import sys
import time
import traceback

import uno
import unohelper
from com.sun.star.awt import XCallback
from com.sun.star.beans import PropertyValue
from com.sun.star.connection import NoConnectException

ERRORS = {503: "#NUM!", 519: "#VALUE!", 524: "#REF!", 525: "#NAME?", 532: "#DIV/0!", 32767: "#N/A"}
FORMULA_CELLS = 16


def options(**named):
    return tuple(PropertyValue(Name=name, Value=value) for name, value in named.items())


def contents(cells):
    """In one request, but for the errors, which come as None."""
    return [
        [error(cells, column, row) if value is None else value for column, value in enumerate(line)]
        for row, line in enumerate(cells.getDataArray())
    ]


def item_id(menu, label):
    ids = [menu.getItemId(position) for position in range(menu.ItemCount)]
    return ids[[menu.getItemText(each).replace("~", "") for each in ids].index(label)]


def error(cells, column, row):
    code = cells.getCellByPosition(column, row).getError()
    return {"error": ERRORS.get(code, f"Err:{code}")}


class Later(unohelper.Base, XCallback):
    """Runs an action on Calc's main thread, as a click does, while the test goes on."""

    def __init__(self, action):
        self.action, self.has_ended = action, False

    def notify(self, _):
        try:
            self.action()
        finally:
            self.has_ended = True


class Calc:
    def __init__(self, pipe):
        local = uno.getComponentContext()
        resolver = local.ServiceManager.createInstance("com.sun.star.bridge.UnoUrlResolver")
        for _ in range(1200):
            try:
                context = resolver.resolve(f"uno:pipe,name={pipe};urp;StarOffice.ComponentContext")
                break
            except NoConnectException:
                time.sleep(0.1)
        self.services = context.ServiceManager
        self.desktop = self.services.createInstanceWithContext(
            "com.sun.star.frame.Desktop", context
        )
        self.book, self.menus = None, []

    def open(self, path=None, read_only=False, hidden=True):
        if self.book:
            self.book.close(True)
        url = uno.systemPathToFileUrl(path) if path else "private:factory/scalc"
        settings = options(Hidden=hidden, ReadOnly=read_only)
        self.book = self.desktop.loadComponentFromURL(url, "_blank", 0, settings)
        return self.book.isModified()

    def cells(self, name):
        if self.book.NamedRanges.hasByName(name):
            return self.book.NamedRanges.getByName(name).ReferredCells
        sheet, _, cells = name.rpartition("!")
        return self.book.Sheets[sheet or 0].getCellRangeByName(cells)

    def put(self, name, value):
        cells = self.cells(name)
        if value is None:
            cells.clearContents(1023)
        elif isinstance(value, str) and value.startswith("{="):
            cells.setArrayFormula(value[1:-1])
        elif isinstance(value, str) and value.startswith("="):
            cells.getCellByPosition(0, 0).setPropertyValue("FormulaLocal", value)
        else:
            cells.setDataArray(((value,),))

    def get(self, name):
        return contents(self.cells(name))

    def results(self):
        """The value of every formula, as [sheet, row, column, value]."""
        found = []
        for sheet in self.book.Sheets:
            for block in sheet.queryContentCells(FORMULA_CELLS):
                corner, name = block.RangeAddress, sheet.Name
                for row, values in enumerate(contents(block)):
                    for column, value in enumerate(values):
                        place = corner.StartRow + row + 1, corner.StartColumn + column + 1
                        found.append([name, *place, value])
        return found

    def calculate(self):
        self.book.calculateAll()

    def save(self, path=None):
        if path is None:
            self.book.store()
        else:
            settings = options(FilterName="Calc MS Excel 2007 XML" if "xlsx" in path else "calc8")
            self.book.storeAsURL(uno.systemPathToFileUrl(path), settings)

    def describe(self, name):
        wizard = self.services.createInstance("com.sun.star.sheet.FunctionDescriptions")
        entry = {each.Name: each.Value for each in wizard.getByName(name)}
        arguments = [[x.Name, x.Description, x.IsOptional] for x in entry["Arguments"] or []]
        return entry["Description"], arguments

    def select(self, name):
        self.book.CurrentController.select(self.cells(name))

    def follow(self):
        """Work on the document in the active window from now on, and return its file's URL."""
        self.book = self.desktop.getCurrentComponent()
        return self.book.URL

    def click(self, title, label):
        """Start the command of an entry that stands in the document's menu bar."""
        frame = self.book.CurrentController.Frame
        bar = frame.LayoutManager.getElement("private:resource/menubar/menubar").XMenuBar
        entries = bar.getPopupMenu(item_id(bar, title))
        self.menus.append((bar, entries))  # Releasing a menu's UNO object would empty the menu.
        url = entries.getCommand(item_id(entries, label))
        helper = self.services.createInstance("com.sun.star.frame.DispatchHelper")
        self.command = Later(lambda: helper.executeDispatch(frame, url, "", 0, ()))
        self.services.createInstance("com.sun.star.awt.AsyncCallback").addCallback(self.command, 0)

    def command_has_ended(self):
        return self.command.has_ended

    def clipboard(self):
        clipboard = self.services.createInstance(
            "com.sun.star.datatransfer.clipboard.SystemClipboard"
        )
        content = clipboard.getContents()
        flavours = content.getTransferDataFlavors()
        return content.getTransferData(next(x for x in flavours if "utf-16" in x.MimeType))

    def hide_tips(self):
        """Switch off the tip of the day, which would take the keyboard."""
        provider = self.services.createInstance("com.sun.star.configuration.ConfigurationProvider")
        settings = provider.createInstanceWithArguments(
            "com.sun.star.configuration.ConfigurationUpdateAccess",
            options(nodepath="/org.openoffice.Office.Common/Misc"),
        )
        settings.setPropertyValue("ShowTipOfTheDay", False)
        settings.commitChanges()

    def is_modified(self):
        return self.book.isModified()

    def names(self):
        return self.book.NamedRanges.ElementNames

    def quit(self):
        for book in list(self.desktop.Components):
            book.close(True)
        self.desktop.terminate()


if __name__ == "__main__":
    calc = Calc(sys.argv[1])
    for line in sys.stdin:
        action, arguments = json.loads(line)
        try:
            print(json.dumps({"result": getattr(calc, action)(*arguments)}), flush=True)
        except Exception:
            print(json.dumps({"fault": traceback.format_exc()}), flush=True)
