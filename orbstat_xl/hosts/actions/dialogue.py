"""What a command can ask of the spreadsheet program that it runs in.

Each request is a list of texts: its kind, and then its details. The host answers with a list of
texts, which is empty if the user cancels.

| Kind | Details | Answer |
|---|---|---|
| `choose` | the question, then each option | the option's number, from 1 |
| `pick_files` | the title | each path |
| `save_as` | the title, a file name, then a description and an ending for each format | the path |
| `confirm` | the question | "yes" |
| `message`, `error` | the text | anything |
| `progress` | a line for the status bar | anything, at once |
| `open_copy` | a workbook's path, to open as an unsaved copy | anything, once it is open |
| `browse` | an HTML file's path, to show in the browser | "yes", or nothing if it did not |
| `snapshot` | a path, with no ending, for a copy of the workbook | the texts of a `Snapshot` |
| `selection` | | the texts of a `SelectedCell` |
| `diagnose` | ORB_CHECK or ORB_NOTES, a function, then each argument's formula | each result |
| `done` | | The command has ended. |
"""

from collections.abc import Callable, Mapping, Sequence
from pathlib import Path
from typing import NamedTuple, TypeVar

from orbstat_xl.errors import CommandError

_T = TypeVar("_T")


class Cancelled(Exception):
    """The user has cancelled a dialog, which ends the command with no message."""


class Snapshot(NamedTuple):
    """A copy of the active workbook, with its inputs as they now stand."""

    path: Path
    name: str
    """The name of the workbook itself."""
    folder: str
    """The folder of the workbook itself, or nothing if it was never saved."""


class SelectedCell(NamedTuple):
    """The active cell. Its formula is empty if there is no such cell."""

    formula: str = ""
    """With the English names of functions."""
    separator: str = ","
    """The sign between the arguments of a function in that formula."""
    row: str = "1"
    column: str = "1"


class Dialogue:
    """A command's way to talk to the user. A method returns when the host has answered.

    `ask` sends a request and returns its answer. `progress` takes a line, and does not wait.
    """

    def __init__(
        self, ask: Callable[[list[str]], Sequence[str]], progress: Callable[[str], None]
    ) -> None:
        self._ask, self.progress = ask, progress

    def choose(self, question: str, options: Mapping[str, _T]) -> _T:
        """Offer some labels, and return the value of the one that the user chooses."""
        while True:
            [answer, *_] = self._required("choose", question, *options)
            if answer.strip().isdecimal() and 1 <= int(answer) <= len(options):
                return list(options.values())[int(answer) - 1]
            self.error(f"Type a number from 1 to {len(options)}.")

    def pick_files(self, title: str) -> list[Path]:
        """Let the user pick one or more files that exist."""
        return [Path(name) for name in self._required("pick_files", title)]

    def save_as(self, title: str, suggested: Path, formats: Mapping[str, str]) -> Path:
        """Ask where to write a file. `formats` has a description for each ending.

        The user has agreed to replace the file, if it exists.
        """
        details = [text for ending, about in formats.items() for text in (about, ending)]
        while True:
            path = Path(self._required("save_as", title, str(suggested), *details)[0])
            if path.suffix.lower() not in formats:
                path = path.with_name(path.name + next(iter(formats)))
            if not path.exists() or self.confirm(f"{path} exists already. Replace it?"):
                return path

    def confirm(self, question: str) -> bool:
        """Ask a question that is answered by yes or no."""
        return list(self._ask(["confirm", question])) == ["yes"]

    def message(self, text: str) -> None:
        """Show a text until the user closes it."""
        self._ask(["message", text])

    def error(self, text: str) -> None:
        """Show the reason why something was refused."""
        self._ask(["error", text])

    def open_copy(self, workbook: Path) -> None:
        """Open a workbook as a new one that is not saved yet."""
        self._ask(["open_copy", str(workbook)])

    def browse(self, page: Path) -> bool:
        """Ask the host to show an HTML file in the browser, and return whether it has done so.

        Excel must start the browser itself. When Excel closes, Windows ends our Python process and
        every program that it has started, so the user would lose all of the browser's windows.
        """
        return list(self._ask(["browse", str(page)])) == ["yes"]

    def snapshot(self, folder: Path) -> Snapshot:
        """Save a copy of the active workbook in a folder. The workbook itself is not changed."""
        answer = self._ask(["snapshot", str(folder / "workbook")])
        if not answer:
            raise CommandError("No workbook is open: open the form first.")
        path, name, own_folder = answer
        return Snapshot(Path(path), name, own_folder)

    def selected_cell(self) -> SelectedCell:
        """Return the active cell's formula and position."""
        return SelectedCell(*self._ask(["selection"]))

    def diagnose(self, diagnostic: str, function: str, arguments: Sequence[str]) -> list[str]:
        """Return each result of ORB_CHECK or ORB_NOTES for a call of one of our functions.

        The arguments are formulas, which the host evaluates on the active sheet. The result is
        empty if the host cannot evaluate them.
        """
        return list(self._ask(["diagnose", diagnostic, function, *arguments]))

    def _required(self, *request: str) -> Sequence[str]:
        answer = self._ask(list(request))
        if not answer:
            raise Cancelled
        return answer
