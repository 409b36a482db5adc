"""The dialogs of the ITU-R menu. Each is modal, and shows its texts as plain text."""

from __future__ import annotations

from collections.abc import Sequence
from pathlib import Path
from typing import Any

import uno

_TITLE = "ITU-R"

# Sizes are in LibreOffice's dialog units: about a quarter of a character's width.
_DIALOG_WIDTH = 380
_DIALOG_OFFSET = 70  # From the top left corner of the workbook's window.
_MARGIN = 6
_LINE_HEIGHT = 9
_BUTTON_WIDTH, _BUTTON_HEIGHT = 50, 14
_CHARACTERS_PER_LINE = 95
_MIN_LINES, _MAX_LINES = 4, 24

_OK, _YES = 1, 2  # From com.sun.star.awt.MessageBoxResults.
_OK_BUTTON, _CANCEL_BUTTON = 1, 2  # From com.sun.star.awt.PushButtonType.
_BUTTONS_OK, _BUTTONS_YES_NO = 1, 3  # From com.sun.star.awt.MessageBoxButtons.
_DEFAULT_BUTTON_NO = 0x50000
_OPEN_PICKER, _SAVE_PICKER = 0, 1  # From com.sun.star.ui.dialogs.TemplateDescription.


class Dialogs:
    """Shows dialogs in front of LibreOffice's active window."""

    def __init__(self, context: Any) -> None:
        self._context = context
        self.desktop = self._create("com.sun.star.frame.Desktop")
        self.toolkit = self._create("com.sun.star.awt.Toolkit")

    def choose(self, question: str, options: Sequence[str]) -> int | None:
        """Offer a list, and return the index of the chosen option, or None if the user cancels."""
        model = self._create("com.sun.star.awt.UnoControlDialogModel")
        top = _add_control(model, "FixedText", _MARGIN, 2, Label=question, MultiLine=True)
        top = _add_control(model, "ListBox", top, _visible_lines(len(options) + 2))
        option_list = model.getByName("ListBox")
        option_list.StringItemList = tuple(options)
        option_list.SelectedItems = (0,)
        _add_buttons(model, top, [("OK", _OK_BUTTON), ("Cancel", _CANCEL_BUTTON)])
        dialog = self._dialog(model)
        try:
            is_accepted = dialog.execute() == _OK
            index = int(dialog.getControl("ListBox").getSelectedItemPos())
        finally:
            dialog.dispose()
        return index if is_accepted and index >= 0 else None

    def show_text(self, text: str) -> None:
        """Show a text of any length, which the user can scroll and copy."""
        line_count = sum(1 + len(line) // _CHARACTERS_PER_LINE for line in text.split("\n"))
        model = self._create("com.sun.star.awt.UnoControlDialogModel")
        lines = _visible_lines(line_count + 1)
        top = _add_control(
            model, "Edit", _MARGIN, lines, Text=text, MultiLine=True, ReadOnly=True, VScroll=True
        )
        _add_buttons(model, top, [("OK", _OK_BUTTON)])
        dialog = self._dialog(model)
        try:
            dialog.getControl("OK").setFocus()
            dialog.execute()
        finally:
            dialog.dispose()

    def show_error(self, text: str) -> None:
        """Show the reason why a command was refused."""
        self._message_box("ERRORBOX", _BUTTONS_OK, text)

    def confirm(self, question: str) -> bool:
        """Return whether the user answers yes. The Enter key answers no."""
        return self._message_box("QUERYBOX", _BUTTONS_YES_NO | _DEFAULT_BUTTON_NO, question) == _YES

    def pick_files(self, title: str) -> list[str]:
        """Return the paths of the files that the user picks, or none if the user cancels."""
        picker = self._file_picker(_OPEN_PICKER, title)
        picker.setMultiSelectionMode(True)
        if picker.execute() != _OK:
            return []
        return [uno.fileUrlToSystemPath(url) for url in picker.getSelectedFiles()]

    def pick_new_file(self, title: str, suggested: Path, endings: dict[str, str]) -> str | None:
        """Return the path of a file to write, or None if the user cancels.

        `endings` has the ending of each format, by its description. A name that has none of them
        gets the ending of the format that the user selected.
        """
        picker = self._file_picker(_SAVE_PICKER, title)
        for description, ending in endings.items():
            picker.appendFilter(description, f"*{ending}")
        picker.setCurrentFilter(next(iter(endings)))
        picker.setDisplayDirectory(uno.systemPathToFileUrl(str(suggested.parent)))
        picker.setDefaultName(suggested.stem)
        if picker.execute() != _OK:
            return None
        path = str(uno.fileUrlToSystemPath(picker.getSelectedFiles()[0]))
        if path.lower().endswith(tuple(endings.values())):
            return path
        return path + endings.get(picker.getCurrentFilter(), "")

    def _create(self, service: str) -> Any:
        """Return a new instance of a UNO service."""
        return self._context.ServiceManager.createInstanceWithContext(service, self._context)

    def _parent_window(self) -> Any:
        """Return the active window, or None if no document is open."""
        frame = self.desktop.getCurrentFrame()
        return frame.ContainerWindow if frame else None

    def _dialog(self, model: Any) -> Any:
        """Return a dialog that is ready to show the controls of this model."""
        dialog = self._create("com.sun.star.awt.UnoControlDialog")
        dialog.setModel(model)
        dialog.createPeer(self.toolkit, self._parent_window())
        return dialog

    def _message_box(self, kind: str, buttons: int, text: str) -> int:
        """Show a standard message box, and return the number of the button that closed it."""
        box_type = uno.Enum("com.sun.star.awt.MessageBoxType", kind)
        box = self.toolkit.createMessageBox(self._parent_window(), box_type, buttons, _TITLE, text)
        return int(box.execute())

    def _file_picker(self, template: int, title: str) -> Any:
        """Return a dialog for opening or for saving files."""
        picker = self._create("com.sun.star.ui.dialogs.FilePicker")
        picker.initialize((template,))
        picker.setTitle(title)
        return picker


def _visible_lines(line_count: int) -> int:
    """Return the height in lines of a control for this many lines. More than fit are scrolled."""
    return min(max(line_count, _MIN_LINES), _MAX_LINES)


def _add_control(model: Any, kind: str, top: int, lines: int, **properties: object) -> int:
    """Add a control across the whole width of a dialog, and return the top of the next one.

    `model` is the dialog's UNO model. `kind` is a UNO control such as "ListBox", and is also the
    control's name in the dialog. `top` is in the dialog's own units of length, and `lines` is the
    control's height in lines of text.
    """
    control = model.createInstance(f"com.sun.star.awt.UnoControl{kind}Model")
    control.PositionX, control.PositionY = _MARGIN, top
    control.Width, control.Height = _DIALOG_WIDTH - 2 * _MARGIN, lines * _LINE_HEIGHT
    for name, value in properties.items():
        setattr(control, name, value)
    model.insertByName(kind, control)
    return top + lines * _LINE_HEIGHT + _MARGIN


def _add_buttons(model: Any, top: int, buttons: Sequence[tuple[str, int]]) -> None:
    """Finish a dialog with a row of buttons, and give the dialog its title and its size.

    `model` is the dialog's UNO model, and `top` is the position of the row in the dialog's own
    units of length. Each button is given by its label and its UNO PushButtonType. The first button
    is the default.
    """
    left = _DIALOG_WIDTH - len(buttons) * (_BUTTON_WIDTH + _MARGIN)
    for index, (label, button_type) in enumerate(buttons):
        button = model.createInstance("com.sun.star.awt.UnoControlButtonModel")
        button.PositionX, button.PositionY = left + index * (_BUTTON_WIDTH + _MARGIN), top
        button.Width, button.Height = _BUTTON_WIDTH, _BUTTON_HEIGHT
        button.Label, button.PushButtonType, button.DefaultButton = label, button_type, index == 0
        model.insertByName(label, button)
    model.PositionX = model.PositionY = _DIALOG_OFFSET
    model.Title, model.Width, model.Height = _TITLE, _DIALOG_WIDTH, top + _BUTTON_HEIGHT + _MARGIN
