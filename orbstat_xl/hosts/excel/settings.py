"""The settings file, which tells the add-in's VBA how to start Python.

Each line has the form "KEY","value". The keys are:

INTERPRETER_WIN
    The path of the Python interpreter.
DLL_FOLDER
    The folder that contains xlwings' DLLs.
COMMAND
    The command that starts the server, from inside the interpreter's folder.
DOCTOR
    The command that the add-in's error message tells the user to run.
MANUAL
    The address of the folder with the HTML manual, for the wizard's "Help on this function".
"""

import re
import site
import sys
import sysconfig
from collections.abc import Mapping
from pathlib import Path

from orbstat_xl.errors import CommandError
from orbstat_xl.files import write_atomically
from orbstat_xl.hosts.command_line import command_line
from orbstat_xl.hosts.excel import paths, server
from orbstat_xl.hosts.excel.xlwings_vba import DLL_NAMES
from orbstat_xl.manual import file_address, site_folder

REQUIRED_KEYS = frozenset({"INTERPRETER_WIN", "DLL_FOLDER", "COMMAND"})
"""The keys without which the add-in cannot start Python."""

_MAX_COMMAND_LENGTH = 1900
"""xlwings' DLL has a buffer of 2047 characters, and crashes Excel if the command is longer. The
difference leaves room for the class identifier and the counter that are added later."""


def read_settings() -> dict[str, str]:
    """Return the installed settings, or an empty dictionary if the file cannot be read."""
    try:
        text = paths.settings_file().read_text(paths.VBA_FILE_ENCODING)
    except (OSError, UnicodeError):
        return {}
    return dict(re.findall(r'"(\w+)","(.*)"', text))


def write_settings(settings: Mapping[str, str]) -> None:
    """Replace the settings file in one step."""
    text = "".join(f'"{key}","{value}"\r\n' for key, value in settings.items())
    write_atomically(paths.settings_file(), text.encode(paths.VBA_FILE_ENCODING), overwrite=True)


def settings_for_this_python() -> dict[str, str]:
    """Return the settings that make the add-in use the Python that is running now.

    Raises CommandError if Excel could not use this Python.
    """
    _require_permanent_python()
    python = Path(sys.executable)  # Do not resolve it: in a venv it may link to the base Python.
    windowless_python = python.with_name("pythonw.exe")
    if windowless_python.exists():
        python = windowless_python
    command = server.start_command(python)
    if len(command) > _MAX_COMMAND_LENGTH:
        raise CommandError(f"The path of {server.__file__} is too long: use a shorter folder.")
    return {
        "INTERPRETER_WIN": str(python),
        "DLL_FOLDER": str(_find_dll_folder(python)),
        "COMMAND": command,
        "DOCTOR": command_line("doctor excel"),
        "MANUAL": file_address(site_folder()),
    }


def _require_permanent_python() -> None:
    """Refuse a Python whose files are hidden from Excel, or may be deleted without notice."""
    if "WindowsApps" in sys.base_prefix:
        raise CommandError(
            "The Microsoft Store's Python hides what it writes from Excel: use one from "
            "python.org, conda or uv."
        )
    if any(part.startswith("archive-v") for part in Path(sys.prefix).parts):
        raise CommandError(
            "This is a temporary environment of uvx, and Excel needs a permanent one: use "
            "`uv tool install`."
        )


def _find_dll_folder(python: Path) -> Path:
    """Return the folder into which xlwings' DLLs were installed for this interpreter."""
    candidates = (
        python.parent,  # conda
        python.parent.parent,  # a venv, or uv
        Path(site.getuserbase()),  # pip install --user
    )
    for folder in candidates:
        if all((folder / name).exists() for name in DLL_NAMES):
            return folder
    if sysconfig.get_platform() != "win-amd64":
        raise CommandError(
            'xlwings has no DLL for a 32-bit or ARM64 Python: use the "Windows installer (64-bit)" '
            "from python.org, which also works with a 32-bit Excel."
        )
    raise CommandError(
        f"{' and '.join(DLL_NAMES)} are not beside {python} or one folder up: reinstall xlwings "
        "from its Windows wheel (pip install --force-reinstall --only-binary xlwings xlwings)."
    )
