"""Installing the add-in for one user, with no administrator and no running Excel."""

import contextlib
import site
import sys
import sysconfig
from pathlib import Path

from orbstat_xl.errors import CommandError
from orbstat_xl.files import make_folder, write_atomically
from orbstat_xl.hosts.excel import places, server
from orbstat_xl.hosts.excel.doctor import ELSEWHERE, diagnose
from orbstat_xl.hosts.excel.xlam import build, is_current
from orbstat_xl.hosts.excel.xlwings_vba import DLL_NAMES
from orbstat_xl.hosts.findings import command_line

__all__ = ["build", "diagnose", "install", "uninstall"]

_LONGEST_COMMAND = 1900  # the DLL has room for 2047 letters, and more would end Excel


def install() -> list[str]:
    """Put the add-in where Excel finds it, tied to the Python that runs this."""
    if not places.on_windows():
        raise CommandError(ELSEWHERE)
    _require_lasting_python()
    settings = _settings()
    add_in, settings_file = places.add_in(), places.settings_file()
    for path in (add_in, settings_file):
        make_folder(path.parent)
    kept = is_current(add_in)  # it may carry an IT department's signature
    if not kept:
        try:
            build(add_in, overwrite=True)
        except CommandError as fault:
            if isinstance(fault.__cause__, PermissionError):
                raise _locked(add_in) from fault
            raise
    text = "".join(f'"{key}","{value}"\r\n' for key, value in settings.items())
    write_atomically(settings_file, text.encode(places.ENCODING), overwrite=True)
    return [
        f"{'Kept' if kept else 'Wrote'} {add_in}",
        f"Wrote {settings_file}",
        "Start Excel afresh, and try =ORB_VERSION() in a cell.",
    ]


def uninstall() -> list[str]:
    """Remove the files that `install` and the add-in wrote, and no others."""
    if not places.on_windows():
        raise CommandError(ELSEWHERE)
    removed = []
    for path in (places.add_in(), places.settings_file(), places.start_error_file()):
        if path.exists():
            try:
                path.unlink()
            except OSError as fault:
                raise _locked(path) from fault
            removed.append(f"Removed {path}")
    with contextlib.suppress(OSError):
        places.settings_file().parent.rmdir()
    return removed or ["The Excel add-in was not installed."]


def _settings() -> dict[str, Path | str]:
    """What the VBA reads."""
    python = Path(sys.executable)  # not resolved: in a venv it may be a link to the base Python
    if (windowless := python.with_name("pythonw.exe")).exists():
        python = windowless
    if len(command := server.command(python)) > _LONGEST_COMMAND:
        raise CommandError(f"The path of {server.__file__} is too long: use a shorter folder.")
    return {
        "INTERPRETER_WIN": python,
        "DLL_FOLDER": _dll_folder(python),
        "COMMAND": command,
        "DOCTOR": command_line("doctor excel"),
    }


def _locked(path: Path) -> CommandError:
    return CommandError(f"{path} is in use or read-only: close every Excel window, and try again.")


def _require_lasting_python() -> None:
    if "WindowsApps" in sys.base_prefix:
        raise CommandError(
            "The Microsoft Store's Python hides what it writes from Excel: use one from "
            "python.org, conda or uv."
        )
    if any(part.startswith("archive-v") for part in Path(sys.prefix).parts):
        raise CommandError(
            "This is a temporary environment of uvx, and Excel needs one that lasts: use "
            "`uv tool install`."
        )


def _dll_folder(python: Path) -> Path:
    """Beside conda's python.exe, above a venv's or uv's, or under `pip install --user`."""
    for folder in (python.parent, python.parent.parent, Path(site.getuserbase())):
        if all((folder / name).exists() for name in DLL_NAMES):
            return folder
    if sysconfig.get_platform() != "win-amd64":
        raise CommandError(
            'xlwings has no DLL for a 32-bit or ARM64 Python: use the "Windows installer (64-bit)" '
            "from python.org, which also suits a 32-bit Excel."
        )
    raise CommandError(
        f"{' and '.join(DLL_NAMES)} are not beside {python} or one folder up: reinstall xlwings "
        "from its Windows wheel (pip install --force-reinstall --only-binary xlwings xlwings)."
    )
