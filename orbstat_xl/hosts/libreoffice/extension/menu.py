"""Running a command of the ITU-R menu in Calc.

The command itself runs in a worker process. This module carries out each request that it makes.
`hosts/actions/dialogue.py` lists the requests and their answers.
"""

from __future__ import annotations

from collections.abc import Container
from pathlib import Path
from typing import Any

import uno
from com.sun.star.beans import PropertyValue

from .binding import silent_editing
from .dialogs import Dialogs
from .saved_file import remove_calc_prefixes
from .worker_client import WorkerClient

_SPREADSHEET = "com.sun.star.sheet.SpreadsheetDocument"
_XLSX_FILTER = "Calc MS Excel 2007 XML"
_ALL_CONTENTS = 1023  # Every value of com.sun.star.sheet.CellFlags.

_RESULT_SEPARATOR = 31
"""The code of the character that joins the results of a formula. No message contains it."""


class MenuRefusal(Exception):
    """A request cannot be carried out. The message is a sentence for the user."""


class MenuCommand:
    """One run of one command. Each `on_…` method answers one kind of request with some texts."""

    def __init__(self, context: Any, service: str, function_names: Container[str]) -> None:
        self._dialogs = Dialogs(context)
        self._service, self._function_names = service, function_names
        # The user may switch windows during long work, so the document is fixed at the start.
        document = self._dialogs.desktop.getCurrentComponent()
        is_workbook = document and document.supportsService(_SPREADSHEET)
        self._document: Any = document if is_workbook else None
        self._status_bar: Any = None

    def run(self, name: str, worker: WorkerClient) -> None:
        """Run the named command to its end. Whatever goes wrong is shown as a message."""
        try:
            kind, *details = worker.call("menu start", [name])
            while kind != "done":
                if kind != "progress":
                    self._clear_progress()
                answer = getattr(self, f"on_{kind}")(*details)
                kind, *details = worker.call("menu reply", answer or [])
        except Exception as error:  # Calc would discard the exception without any message.
            worker.close()
            self._dialogs.show_error(f"This command has failed. {error}")
        finally:
            self._clear_progress()

    def on_choose(self, question: str, *options: str) -> list[str]:
        """Offer a list, and return the number of the chosen option, counted from 1."""
        index = self._dialogs.choose(question, options)
        return [] if index is None else [str(index + 1)]

    def on_pick_files(self, title: str) -> list[str]:
        """Return the paths of the files that the user picks."""
        return self._dialogs.pick_files(title)

    def on_save_as(self, title: str, suggested: str, *formats: str) -> list[str]:
        """Return the path of a file to write. `formats` alternates descriptions and endings."""
        endings = {formats[index]: formats[index + 1] for index in range(0, len(formats), 2)}
        path = self._dialogs.pick_new_file(title, Path(suggested), endings)
        return [] if path is None else [path]

    def on_confirm(self, question: str) -> list[str]:
        """Ask a question, and return "yes" if the user agrees."""
        return ["yes"] if self._dialogs.confirm(question) else []

    def on_message(self, text: str) -> None:
        """Show a text until the user closes it."""
        self._dialogs.show_text(text)

    def on_error(self, text: str) -> None:
        """Show the reason why the command was refused."""
        self._dialogs.show_error(text)

    def on_progress(self, line: str) -> None:
        """Show a line in the status bar, and let Calc redraw its windows."""
        frame = self._dialogs.desktop.getCurrentFrame()
        if self._status_bar is None and frame:
            self._status_bar = frame.createStatusIndicator()
            self._status_bar.start(line, 0)
        if self._status_bar is not None:
            self._status_bar.setText(line)
        self._dialogs.toolkit.reschedule()

    def on_open_copy(self, path: str) -> None:
        """Open a workbook as a new document that is not saved yet."""
        as_template = (PropertyValue(Name="AsTemplate", Value=True),)
        url = uno.systemPathToFileUrl(path)
        self._dialogs.desktop.loadComponentFromURL(url, "_default", 0, as_template)

    def on_browse(self, path: str) -> None:
        """Decline to show a page of the manual, so that the worker starts the browser itself."""

    def on_snapshot(self, path_stem: str) -> list[str]:
        """Save a copy of the workbook as an .xlsx file, under a path that has no ending yet.

        The answer is the copy's path, the workbook's name, and the workbook's own folder.
        """
        if self._document is None:
            return []
        copy = Path(f"{path_stem}.xlsx")
        as_xlsx = (PropertyValue(Name="FilterName", Value=_XLSX_FILTER),)
        self._document.storeToURL(uno.systemPathToFileUrl(str(copy)), as_xlsx)
        remove_calc_prefixes(copy, self._function_names)
        if not self._document.URL.startswith("file:"):
            return [str(copy), self._document.Title, ""]
        original = Path(uno.fileUrlToSystemPath(self._document.URL))
        return [str(copy), original.name, str(original.parent)]

    def on_selection(self) -> list[str]:
        """Return the formula of the selected cell, its separator of arguments, and its position."""
        cell = self._selected_cell()
        if cell is None:
            return []
        return [cell.Formula, ";", str(cell.CellAddress.Row + 1), str(cell.CellAddress.Column + 1)]

    def on_diagnose(self, diagnostic: str, function: str, *arguments: str) -> list[str]:
        """Return each result of ORB_CHECK or ORB_NOTES, for a function and its arguments' formulas.

        Calc can calculate a formula only in a cell. So it is put for a moment into an unused cell
        of the same row. The workbook and its list of undo steps stay as they were.
        """
        selected = self._selected_cell()
        sheet, address = selected.Spreadsheet, selected.CellAddress
        if sheet.isProtected():
            raise MenuRefusal("The sheet is protected: switch off Tools > Protect Sheet first.")
        used_area = sheet.createCursor()
        used_area.gotoEndOfUsedArea(False)
        column = used_area.RangeAddress.EndColumn + 1
        scratch = sheet.getCellRangeByPosition(column, address.Row, column, address.Row)
        expression = ";".join([f'{self._service}.{diagnostic}("{function}"', *arguments]) + ")"

        was_modified = self._document.isModified()
        with silent_editing(self._document):
            try:
                scratch.setArrayFormula(f"=TEXTJOIN(CHAR({_RESULT_SEPARATOR});0;{expression})")
                self._document.calculate()
                [[joined]] = scratch.getDataArray()
            finally:
                scratch.clearContents(_ALL_CONTENTS)
        self._document.setModified(was_modified)
        # A cell that holds an error has no value.
        return joined.split(chr(_RESULT_SEPARATOR)) if isinstance(joined, str) else []

    def _selected_cell(self) -> Any:
        """Return the first cell of the selection, or None if no cell is selected."""
        selection = self._document.CurrentSelection if self._document else None
        if selection is None or not selection.supportsService("com.sun.star.table.CellRange"):
            return None
        return selection.getCellByPosition(0, 0)

    def _clear_progress(self) -> None:
        """Remove the line of progress from the status bar."""
        status_bar, self._status_bar = self._status_bar, None
        if status_bar is not None:
            status_bar.end()
